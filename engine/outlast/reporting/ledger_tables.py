"""One path's ledger as tables."""

from collections.abc import Iterable, Iterator
from typing import Any, get_args

import numpy as np

from outlast.arrays import Floats
from outlast.plan.schema.accounts import AccountKind
from outlast.progress import Progress, no_progress
from outlast.reporting.deflators import deflators
from outlast.reporting.table import Column, Table
from outlast.reporting.typical import typical_path
from outlast.simulation import Result
from outlast.simulation.results.ledger import LEDGER_LINES, LedgerLine, Moment, lines_in
from outlast.wording import KIND_NAMES, distinct

_LINES = {line.key: line for line in LEDGER_LINES}
_KINDS: tuple[AccountKind, ...] = get_args(AccountKind)
_WORKSHEET = (
    Column("form_line", "On the form"),
    Column("item", "Item"),
    Column("amount", "Amount", "dollars"),
)


class PathLedger:
    """A path of a result, by default the typical one, run again and itemized.

    Dollars are nominal unless `real`. Then growth is what is left after inflation, so that rows still add up.
    """

    def __init__(
        self,
        result: Result,
        path: int | None = None,
        *,
        real: bool = False,
        progress: Progress = no_progress,
    ) -> None:
        self.path = typical_path(result) if path is None else path
        self.ledger = result.ledger(self.path, progress=progress)
        self.result, self.real = result, real
        self._plan = result.plan
        self._prices = deflators(result, self.path)

    def table(self, *, without_empty: bool = False) -> Table:
        """The whole ledger. `without_empty` leaves out the columns that are zero in every year."""
        ledger = self.ledger
        columns = [
            *self._lines(LEDGER_LINES),
            *self._by_account("withdrawal", "From", self._at(ledger.withdrawals.T)),
            *self._by_account("balance", "In", self._at(ledger.balances.T, "closing")),
            (Column("price_index", "Price index", "number"), ledger.price_index),
        ]
        return self._table("Year by year", [each for each in columns if not without_empty or _any(each[1])])

    def main_lines(self) -> Table:
        """The few lines that fit on a screen: what comes in, what goes out, and what is left."""
        ledger = self.ledger
        columns = [
            *self._lines(lines_in("income")),
            _dollars(
                "withdrawn", "Net from savings", self._at(ledger.withdrawals.sum(axis=1) - ledger.saved)
            ),
            *self._lines(lines_in("events")),
            _dollars(
                "spending", "Spending, besides health", self._at(ledger.spending - ledger.medical_costs)
            ),
            *self._health_and_tax(),
            *self._lines(lines_in("note")),
        ]
        table = self._table(
            "Year by year", [*(each for each in columns if _any(each[1])), self._line(_LINES["end_balance"])]
        )
        if not self._plan.is_couple:
            return table
        rows = [(row[0], ", ".join(str(age or "–") for age in row[1:3]), *row[3:]) for row in table.rows]
        return Table(table.title, (table.columns[0], Column("ages", "Ages"), *table.columns[3:]), rows)

    def moves(self) -> Table:
        """What to do each year: withdrawals and IRA deposits, for the accounts that have any, and the conversion."""
        ledger = self.ledger
        by_account = [
            *self._by_account("withdrawal", "From", self._at(ledger.withdrawals.T)),
            *self._by_account("deposit", "Into", self._at(ledger.deposits.T)),
        ]
        return self._table(
            "The plan for every year",
            [
                *(each for each in by_account if _any(each[1])),
                _dollars("conversion", "Convert to Roth", self._at(ledger.conversion, "settling")),
                _dollars("reinvested", "Reinvest", self._at(ledger.saved - ledger.deposits.sum(axis=1))),
                self._total_tax(),
                *self._lines(lines_in("spending")),
                self._line(_LINES["end_balance"]),
            ],
        )

    def sources(self) -> Table:
        """Where each year's cash comes from. It pays spending and tax, and the rest is reinvested."""
        ledger = self.ledger
        return self._table(
            "Where the money comes from",
            [
                *self._lines(lines_in("income")),
                _dollars("events", "One-time receipts", self._at(ledger.events.clip(min=0))),
                *self._by_kind(ledger.withdrawals, "flowing"),
                *self._lines([_LINES["borrowed"]] if _any(ledger.borrowed) else []),
                self._line(_LINES["shortfall"]),
            ],
        )

    def uses(self) -> Table:
        ledger = self.ledger
        living = ledger.spending - ledger.medical_costs - ledger.housing - ledger.other_expenses
        return self._table(
            "Where the money goes",
            [
                _dollars("spending", "Living costs", self._at(living)),
                *self._lines([_LINES["housing"], _LINES["other_expenses"]]),
                _dollars("events", "One-time costs", self._at((-ledger.events).clip(min=0))),
                *self._health_and_tax(),
                self._line(_LINES["saved"]),
            ],
        )

    def balances(self) -> Table:
        return self._table("Balances by kind of account", self._by_kind(self.ledger.balances, "closing"))

    def taxes(self) -> Table:
        return self._table("Taxes, surcharges and marketplace premiums", self._lines(lines_in("tax")))

    def worksheet(self, row: int) -> Table:
        """One year's tax, line by line. Like a real return, it is always in that year's dollars."""
        return Table(f"Tax worksheet for {self.ledger.year[row]}", _WORKSHEET, self.ledger.worksheet(row))

    def worksheets(self) -> Table:
        rows = [
            (int(year), *line)
            for row, year in enumerate(self.ledger.year)
            for line in self.ledger.worksheet(row)
        ]
        return Table("Tax worksheets", (Column("year", "Year", "integer"), *_WORKSHEET), rows)

    def _table(self, title: str, columns: Iterable[tuple[Column, Any]]) -> Table:
        """A table led by the year and each person's age, which is empty after their death."""
        ledger, plan = self.ledger, self._plan
        ages = [
            (
                Column(key, f"Age ({plan.name_of(person)})" if plan.is_couple else "Age", "integer"),
                [
                    int(age) if alive else None
                    for age, alive in zip(ledger.ages[:, person], ledger.alive[:, person], strict=True)
                ],
            )
            for person, key in enumerate(("age", "partner_age")[: len(plan.people)])
        ]
        return Table.of_columns(title, [(Column("year", "Year", "integer"), ledger.year), *ages, *columns])

    def _at(self, nominal: Floats, moment: Moment = "flowing") -> Floats:
        """Amounts with years on their last axis, in the chosen dollars."""
        prices: Floats = getattr(self._prices, moment)[: nominal.shape[-1]]
        return nominal / prices if self.real else nominal

    def _lines(self, lines: Iterable[LedgerLine]) -> list[tuple[Column, Floats]]:
        return [self._line(line) for line in lines]

    def _line(self, line: LedgerLine) -> tuple[Column, Floats]:
        ledger, values = self.ledger, getattr(self.ledger, line.key)
        if line.is_rate:
            return Column(line.key, line.title, "percent"), values
        if line.key == "growth" and self.real:
            change = self._at(ledger.end_balance, "closing") - self._at(ledger.start_balance, "opening")
            moved = ledger.end_balance - ledger.start_balance - ledger.growth
            return _dollars(line.key, "Growth after inflation", change - self._at(moved))
        return _dollars(line.key, line.title, self._at(values, line.moment))

    def _total_tax(self) -> tuple[Column, Floats]:
        return _dollars("total_tax", "Tax and premiums", self._at(self.ledger.total_tax))

    def _health_and_tax(self) -> list[tuple[Column, Floats]]:
        premiums = self.ledger.irmaa + self.ledger.aca_premium
        return [
            _dollars("health", "Health", self._at(premiums + self.ledger.medical_costs)),
            _dollars("tax", "Tax", self._at(self.ledger.total_tax - premiums)),
        ]

    def _by_kind(self, by_account: Floats, moment: Moment) -> list[tuple[Column, Floats]]:
        return [
            _dollars(kind, KIND_NAMES[kind], self._at(self.ledger.of_kind(by_account, kind), moment))
            for kind in _KINDS
        ]

    def _by_account(self, key: str, word: str, amounts: Floats) -> Iterator[tuple[Column, Floats]]:
        for name, values in zip(distinct(self.ledger.account_names), amounts, strict=True):
            yield _dollars(f"{key}: {name}", f"{word} {name}", values)


def _dollars(key: str, title: str, values: Floats) -> tuple[Column, Floats]:
    return Column(key, title, "dollars"), values


def _any(values: Floats) -> bool:
    return bool(np.abs(values).max() >= 0.005)
