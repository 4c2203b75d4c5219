"""Every dollar of every year: for one path, or on request for all of them."""

from dataclasses import dataclass, field, fields, replace
from functools import reduce
from typing import Any, Literal, TypeAlias

import numpy as np

from outlast.arrays import Amount, Floats, Ints, add, safe_ratio, select_paths
from outlast.law.federal.worksheet import WorksheetLine
from outlast.plan.schema.accounts import AccountKind
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.cash import TaxReturn
from outlast.simulation.household import Household
from outlast.simulation.tax.rates import rates_of
from outlast.simulation.tax.worksheet import tax_worksheet

Group: TypeAlias = Literal[
    "balance", "market", "saving", "income", "events", "spending", "tax", "note", "detail"
]
Moment: TypeAlias = Literal["opening", "flowing", "settling", "closing"]


@dataclass(frozen=True)
class LedgerLine:
    """One figure of each year. The CSV files, tables, charts, report and balance check all follow from it."""

    title: str
    group: Group  # a note is among the main lines, and a detail only in the whole ledger
    sign: int = 0  # what it does to the balance: 1, -1, or 0 if other lines already hold it
    moment: Moment = "flowing"  # whose prices turn it into today's dollars
    is_rate: bool = False
    phrase: str = ""  # in a sentence, if that is not its title in small letters
    on_worksheet: str = ""  # if that is not its title
    key: str = ""  # its attribute of `Ledger` and of `YearTotals` or `Charges`, and its CSV column


def _line(title: str, group: Group, sign: int = 0, **options: Any) -> Any:
    return field(metadata={"line": LedgerLine(title, group, sign, **options)})


@dataclass(kw_only=True)
class Ledger:
    """Every figure of every year, in nominal dollars.

    Arrays have a row a year and, for many paths, a last axis of paths.
    The end balance is the start balance plus each line times its sign.
    """

    account_names: tuple[str, ...]
    account_kinds: tuple[AccountKind, ...]
    year: Ints
    ages: Floats  # (years, people): in the year's last month, whether alive or not
    returns: tuple[TaxReturn, ...]  # kept for one path only

    alive: Floats  # (years, people): 1 if alive in the year's first month
    price_index: Floats  # at the year's end
    start_balance: Floats = _line("Start balance", "balance", moment="opening")
    growth: Floats = _line("Growth", "market", +1)
    fees: Floats = _line("Fees", "market", -1)
    contributions: Floats = _line("Contributions", "saving", +1)
    income: Floats = _line("Pay after saving, and other income", "income", +1)
    social_security: Floats = _line("Social Security", "income", +1)
    events: Floats = _line("One-time events", "events", +1)
    spending: Floats = _line("Total spending", "spending", -1)
    shortfall: Floats = _line("Shortfall", "note")
    rmd: Floats = _line("RMD", "detail")
    conversion: Floats = _line("Roth conversion", "note", moment="settling")
    federal_tax: Floats = _line("Federal tax", "tax", -1)
    state_tax: Floats = _line("State tax", "tax", -1, on_worksheet="State income tax")
    payroll_tax: Floats = _line("Payroll tax", "tax", -1)
    penalty: Floats = _line(
        "Penalties", "tax", -1, phrase="early-withdrawal penalties", on_worksheet="Early-withdrawal penalty"
    )
    irmaa: Floats = _line(
        "Medicare surcharges",
        "tax",
        -1,
        phrase="Medicare surcharges",
        on_worksheet="Medicare surcharges (IRMAA)",
    )
    aca_premium: Floats = _line(
        "Marketplace premiums",
        "tax",
        -1,
        phrase="health premiums",
        on_worksheet="Marketplace premium, after the credit",
    )
    end_balance: Floats = _line("End balance", "balance", moment="closing")
    saved: Floats = _line("Reinvested", "detail")  # surplus cash put into the accounts
    # Of the whole return, salary outside the plan included. The rates are federal and state together.
    agi: Floats = _line("Adjusted gross income", "detail")
    marginal_rate: Floats = _line("Income tax on more income", "detail", is_rate=True)
    effective_rate: Floats = _line("Effective rate", "detail", is_rate=True)
    qcd: Floats = _line("Given from IRAs", "detail")  # part of both withdrawals and spending
    property_value: Floats = _line("Property", "detail", moment="closing")
    debt: Floats = _line("Debt", "detail", moment="closing")
    harvested_gains: Floats = _line("Gains harvested", "detail", moment="closing")
    harvested_losses: Floats = _line("Losses harvested", "detail", moment="closing")
    in_ladders: Floats = _line("In ladders", "detail", moment="closing")  # part of the end balance
    penalty_free: Floats = _line("Free of penalty", "detail", moment="opening")  # part of the start balance
    all_in_rate: Floats = _line("Tax and premiums on $1,000 more", "detail", is_rate=True)
    borrowed: Floats = _line("Reverse mortgage draws", "events", +1)
    # Parts of the spending. The rest is living costs.
    medical_costs: Floats = _line("Medicare, medical costs and care", "detail")
    housing: Floats = _line("Homes and loans", "detail")
    other_expenses: Floats = _line("Other listed expenses", "detail")
    # (years, accounts)
    withdrawals: Floats  # RMDs included, conversions not
    conversions: Floats
    deposits: Floats  # the part of `saved` that goes into retirement accounts and HSAs
    balances: Floats

    @property
    def total_tax(self) -> Floats:
        """Taxes, penalties and health costs."""
        return total_of(self, "tax")

    def of_kind(self, by_account: Floats, kind: AccountKind) -> Floats:
        """`withdrawals` or `balances`, summed over one kind of account."""
        total: Floats = by_account[:, [own == kind for own in self.account_kinds]].sum(axis=1)
        return total

    def worksheet(self, row: int) -> list[WorksheetLine]:
        """One year's tax, line by line, on the ledger of one path."""
        labels = {line.key: line.on_worksheet or line.title for line in lines_in("tax")}
        return tax_worksheet(self.returns[row], float(self.total_tax[row]), labels)


LEDGER_LINES: tuple[LedgerLine, ...] = tuple(
    replace(each.metadata["line"], key=each.name) for each in fields(Ledger) if each.metadata
)
_BY_ACCOUNT = ("withdrawals", "conversions", "deposits", "balances")
_BY_PATH = ("alive", "price_index", *(line.key for line in LEDGER_LINES), *_BY_ACCOUNT)


def lines_in(*groups: Group) -> list[LedgerLine]:
    return [line for line in LEDGER_LINES if line.group in groups]


def total_of(ledger: Ledger, group: Group) -> Floats:
    total: Floats = reduce(np.add, (getattr(ledger, line.key) for line in lines_in(group)))
    return total


class LedgerRecorder:
    """Copies a household's totals at the end of each year."""

    def __init__(self, household: Household) -> None:
        self._household = household
        self._returns: list[TaxReturn] = []
        self._penalty_free: Amount = 0.0
        account_index, plan = household.schedule.account_index, household.plan
        rows = {
            "alive": (len(plan.people),),
            **dict.fromkeys(_BY_ACCOUNT, (len(account_index.kinds),)),
        }
        years, paths = len(household.schedule.years), household.lives.paths
        self._columns = {name: np.zeros((years, *rows.get(name, ()), paths)) for name in _BY_PATH}

    def before_year(self) -> None:
        year, accounts = self._household.year, self._household.cash.accounts
        free = accounts.funds(year.span.start).penalty_free
        self._penalty_free = add(
            *(free.get(index, balance) for index, balance in enumerate(accounts.balances))
        )

    def after_year(self) -> None:
        household, columns = self._household, self._columns
        year, totals, accounts = household.year, household.cash.totals, household.cash.accounts
        assert totals.tax_return is not None
        known = vars(totals) | vars(totals.paid) | rates_of(totals.tax_return)
        known |= {"rmd": accounts.required.total, "end_balance": accounts.wealth}
        known |= {
            "in_ladders": add(*accounts.ladders.by_account.values()),
            "penalty_free": self._penalty_free,
        }
        known |= self._parts_of_spending()
        for line in LEDGER_LINES:
            columns[line.key][year.index] = known[line.key]
        columns["price_index"][year.index] = household.draws.prices[year.span.stop]
        columns["balances"][year.index] = accounts.balances
        for name in ("withdrawals", "conversions", "deposits"):
            for account, amount in getattr(totals, name).items():
                columns[name][year.index, account] = amount
        for person in household.plan.everyone:
            columns["alive"][year.index, person] = household.lives.alive(person, year.span.start)
        if household.lives.paths == 1:
            self._returns.append(select_paths(totals.tax_return, 0))

    def _parts_of_spending(self) -> dict[str, Amount]:
        """Return the listed costs by kind. In a year that falls short, each is cut alike."""
        household, totals = self._household, self._household.cash.totals
        year, schedule = household.whole_year(), household.schedule
        housing = year.value(schedule.housing)
        others = year.value(schedule.expenses) - housing - year.value(schedule.medical)
        parts = {"medical_costs": household.medical_costs(), "housing": housing, "other_expenses": others}
        due = np.maximum(totals.spending + totals.shortfall, add(*parts.values()))
        return {name: amount * safe_ratio(totals.spending, due) for name, amount in parts.items()}

    def finish(self) -> Ledger:
        plan, years = self._household.plan, self._household.schedule.years
        account_index: AccountIndex = self._household.schedule.account_index
        ages = [[plan.age_in(year.span[-1], person) for person in plan.everyone] for year in years]
        numbers = np.array([year.number for year in years])
        return Ledger(
            account_names=account_index.names,
            account_kinds=account_index.kinds,
            year=numbers,
            ages=np.array(ages),
            returns=tuple(self._returns),
            **self._columns,
        )


def joined(parts: list[Ledger], years: int) -> Ledger:
    """The first `years` rows of the ledgers of several sets of paths, side by side."""
    first = parts[0]
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(part, name)[:years] for part in parts], axis=-1) for name in _BY_PATH
    }
    return replace(first, year=first.year[:years], ages=first.ages[:years], returns=(), **columns)


def only_path(ledger: Ledger) -> Ledger:
    """The ledger of a run of one path, without its path axis or the years after its end."""
    years = len(ledger.returns)
    columns = {name: getattr(ledger, name)[:years, ..., 0] for name in _BY_PATH}
    return replace(ledger, year=ledger.year[:years], ages=ledger.ages[:years], **columns)
