"""What a download says: its accounts, their holdings, and its own totals."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self, TypeAlias

from outlast import wording
from outlast.importers.bounds import TableError
from outlast.plan import limits
from outlast.plan.schema.accounts import AccountKind

ONLY_TRANSACTIONS = "holds only transactions, not what you own: download your positions (or holdings) instead"
TOO_MANY_ACCOUNTS = f"has over {limits.ACCOUNTS} accounts, more than a plan holds: download fewer"


Role: TypeAlias = Literal["holding", "account", "lot", "subtotal", "earlier", "repeat", "left_out", "doubt"]
ROLE_NAMES: dict[Role, str] = {
    "holding": "Counted",
    "account": "An account's sum",
    "lot": "A lot",
    "subtotal": "A total",
    "earlier": "An earlier date",
    "repeat": "Listed twice",
    "left_out": "Left out",
    "doubt": "May be counted already",
}


class NoHoldings(TableError):
    """A file, or one sheet of a workbook, that lists no positions."""


class AssetMix(NamedTuple):
    """Shares of stocks, bonds and cash."""

    stocks: float = 0.0
    bonds: float = 0.0
    cash: float = 0.0


STOCKS, BONDS, CASH = AssetMix(stocks=1.0), AssetMix(bonds=1.0), AssetMix(cash=1.0)


@dataclass(frozen=True)
class Position:
    """A row of the file that holds money. Only one whose role is "holding" is added to a balance."""

    symbol: str
    name: str
    value: float
    cost: float | None = None
    mix: AssetMix | None = None  # None: it could not be classified
    is_guess: bool = False  # its mix is only proposed
    row: int = 0  # 0 in a file that has no rows
    role: Role = "holding"
    is_whole: bool = False  # it is all of an account whose holdings are not listed

    @property
    def key(self) -> str:
        """What an answer about it is filed under. One answer serves every account that holds it."""
        return (self.symbol or self.name).upper()

    @property
    def label(self) -> str:
        return f"{self.name} ({self.symbol})" if self.name and self.symbol else self.name or self.symbol


@dataclass
class BrokerAccount:
    """One account in a download, with its rows."""

    name: str
    last_four: str | None
    kind: AccountKind | None
    account_type: str | None  # a name in `account_types`, if the file tells which
    rows: list[Position] = field(default_factory=list)
    stated_total: float | None = None
    joint: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ...{self.last_four}" if self.last_four else self.name

    @property
    def positions(self) -> list[Position]:
        return [row for row in self.rows if row.role == "holding"]

    @property
    def balance(self) -> float:
        return round(math.fsum(position.value for position in self.positions), 2)

    @property
    def basis(self) -> float | None:
        """What was paid, with cash at face value. None if a cost is missing, or gains are not taxed."""
        costs = [each.value if each.mix == CASH else each.cost for each in self.positions if each.value]
        if self.kind not in ("taxable", None) or None in costs:
            return None
        return round(math.fsum(cost or 0.0 for cost in costs), 2)

    @property
    def unclassified(self) -> list[Position]:
        return [position for position in self.positions if position.mix is None and position.value]

    @property
    def mix(self) -> AssetMix | None:
        """Shares of the balance. None until every holding is classified."""
        balance = self.balance
        if self.unclassified or balance <= 0:
            return None
        parts = [[each.value * share for share in each.mix] for each in self.positions if each.mix]
        return AssetMix(*(round(math.fsum(column) / balance, 6) for column in zip(*parts, strict=True)))

    @property
    def agrees(self) -> bool | None:
        """Whether the holdings add up to the file's total for the account, if it gives one."""
        return None if self.stated_total is None else same_total(self.stated_total, self.balance)

    def of_kind(self, kind: AccountKind | None) -> Self:
        return self if kind in (None, self.kind) else replace(self, kind=kind, account_type=None)


@dataclass
class Statement:
    """All that was read from a download."""

    listed: list[BrokerAccount]  # with any of which nothing is counted
    stated_total: float | None = None  # of all accounts
    notes: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # what may be missing, or counted twice
    is_summary: bool = False  # it gives balances, but no holdings
    loose: list[Position] = field(default_factory=list)  # rows of no one account

    @property
    def accounts(self) -> list[BrokerAccount]:
        return [account for account in self.listed if account.positions]

    @property
    def in_doubt(self) -> list[Position]:
        """The rows that the user must say whether to count."""
        return [row for account in self.listed for row in account.rows if row.role == "doubt"]

    @property
    def balance(self) -> float:
        return round(math.fsum(account.balance for account in self.accounts), 2)

    @property
    def agrees(self) -> bool | None:
        return None if self.stated_total is None else same_total(self.stated_total, self.balance)

    def discrepancies(self) -> list[str]:
        """A sentence for each reason to doubt a balance."""
        parts: list[tuple[str, BrokerAccount | Statement]] = [(each.label, each) for each in self.accounts]
        return self.gaps + [
            f"{label}: the holdings add up to {wording.dollars(part.balance)}, "
            f"but the file's total is {wording.dollars(part.stated_total or 0.0)}."
            for label, part in [*parts, ("All accounts", self)]
            if part.agrees is False
        ]


def same_total(stated: float, summed: float) -> bool:
    return abs(stated - summed) <= 1.0  # a broker adds before it rounds
