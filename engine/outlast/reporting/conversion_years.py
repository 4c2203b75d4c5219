"""A plan's conversions by year, the tax that they move, and the Roth ladder that they build."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outlast.arrays import Floats
from outlast.law.accounts.distributions import ROTH_YEARS
from outlast.plan import Plan
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Column, Table
from outlast.reporting.this_year.steps import DUST
from outlast.simulation.accounts.state import penalties_end


@dataclass(frozen=True, eq=False)
class ConversionYears:
    """The steady future, with the conversions and without, in today's dollars."""

    converted: PathLedger
    unconverted: PathLedger

    @cached_property
    def table(self) -> Table:
        moves, others = self.converted.moves(), self.unconverted.moves()
        tax, other_tax = (np.array(each.values("total_tax")) for each in (moves, others))
        columns = {
            Column("year", "Year", "integer"): moves.values("year"),
            Column("age", "Age", "integer"): moves.values("age"),
            Column("conversion", "Convert", "dollars"): moves.values("conversion"),
            Column("tax_with", "Tax and premiums if you do", "dollars"): tax,
            Column("tax_without", "If you do not", "dollars"): other_tax,
            Column("extra_tax", "Difference", "dollars"): tax - other_tax,
        }
        return Table.of_columns("Conversions by year, in the steady future", columns.items())

    @property
    def conversions(self) -> dict[int, float]:
        years = zip(self.converted.ledger.year.tolist(), self._column("conversion").tolist(), strict=True)
        return {year: round(amount, 2) for year, amount in years if amount >= DUST}

    @property
    def tax_paid_and_saved(self) -> tuple[float, float]:
        """The extra tax of the years that pay more, and the saving of those that pay less."""
        extra = self._column("extra_tax")
        return float(extra[extra > 0].sum()), float(-extra[extra < 0].sum())

    def ladder(self, plan: Plan) -> Table:
        """What can be reached without penalty, in each year of retirement in which some money still bears one."""
        ledger, whole = self.converted.ledger, self.converted.table()
        opening = np.append(1.0, ledger.price_index[:-1])
        seasoned = np.append(np.zeros(ROTH_YEARS), ledger.conversion)[: len(opening)] / opening
        columns = {
            Column("year", "Year", "integer"): whole.values("year"),
            Column("age", "Age", "integer"): whole.values("age"),
            Column("conversion", "Convert", "dollars"): whole.values("conversion"),
            Column("seasoned", "Conversions now free of penalty", "dollars"): seasoned,
            Column("penalty_free", "Free of penalty in January", "dollars"): whole.values("penalty_free"),
            Column("withdrawn", "Needed from savings", "dollars"): ledger.withdrawals.sum(axis=1) / opening,
            Column("penalty", "Penalty", "dollars"): whole.values("penalty"),
        }
        table = Table.of_columns("Your Roth ladder", columns.items())
        retires = (plan.start_month + max(plan.month_of("retirement"), 0)) // 12
        last = max(
            (penalties_end(plan, own)[0] for own in plan.accounts if own.kind == "traditional"), default=0
        )
        is_early = plan.uses_us_law and last > max(
            min(plan.month_of("retirement", who) for who in plan.everyone), 0
        )
        years = range(retires, (plan.start_month + last - 1) // 12 + 1) if is_early else ()
        # One year is no ladder.
        return replace(table, rows=[row for row in table.rows if row[0] in years and len(years) > 1])

    def _column(self, key: str) -> Floats:
        return np.array(self.table.values(key), np.float64)
