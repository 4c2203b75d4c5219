"""A row of money as it is found, with the evidence for what it is."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from outlast.importers.holdings.labels import AccountLabel
from outlast.importers.holdings.statement import Position, Role

Holds: TypeAlias = Literal["positions", "accounts", "other"]


@dataclass(eq=False)
class Entry:
    """A row that holds money, while its role is being settled."""

    position: Position
    label: AccountLabel
    table: int  # which of the sheet's tables it is in
    holds: Holds = "positions"
    role: Role = "holding"
    has_own_label: bool = False  # its own cells name its account
    has_ticker: bool = False
    is_priced: bool = False  # it gives a quantity or a price
    is_nameless: bool = False
    total_words: str = ""  # those that make it a total, as `words_of` gives them
    day: str = ""  # the date of its value, as written
    day_may_be_purchase: bool = False  # the column says only "Date"
    acquired: str = ""
    is_roth: bool = False

    @property
    def value(self) -> float:
        return self.position.value

    @property
    def is_security(self) -> bool:
        return self.has_ticker or self.is_priced

    @property
    def words(self) -> str:
        return self.label.name or self.label.registration if self.holds == "accounts" else self.position.label


def counted(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.role == "holding"]


def by_account(entries: list[Entry]) -> list[list[Entry]]:
    groups: dict[str, list[Entry]] = {}
    for entry in counted(entries):
        groups.setdefault(entry.label.key, []).append(entry)
    return list(groups.values())
