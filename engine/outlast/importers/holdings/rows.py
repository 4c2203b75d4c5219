"""Reads one row of a table: its money, its account, and what its cells say that it is."""

import re
from dataclasses import replace

from outlast.importers.bounds import TableError
from outlast.importers.holdings.amounts import read_amount
from outlast.importers.holdings.asset_classes import names_an_investment, read_position
from outlast.importers.holdings.entries import Entry, Holds
from outlast.importers.holdings.headers import Header, is_blank
from outlast.importers.holdings.labels import (
    AccountLabel,
    day_in_title,
    label_of_cells,
    read_label,
    without_long_numbers,
)
from outlast.importers.holdings.statement import CASH, Position
from outlast.importers.holdings.totals import ONLY_TOTAL, SAYS_TOTAL, SECTION, words_of
from outlast.importers.table_reader import TableRow
from outlast.wording import shorten

_TICKER = re.compile(r"[a-z]{1,5}(?:[./-][a-z]{1,3})?\**|[a-z]*\d[0-9a-z]{4,}", re.I)
_LOT = re.compile(r"(?:(?:tax )?lot|bought|purchased|acquired)\b[ #:]*(?:\d{1,3}\b)?[ ,:-]*", re.I)
_HOW_BOUGHT = ("cash", "margin", "short")


class RowReader:
    """Turns a table's rows into entries."""

    def __init__(self, mark: str) -> None:
        self._mark = mark
        self._labels: dict[tuple[str, ...], AccountLabel] = {}
        self.gaps: list[str] = []  # holdings that have no value

    def read(self, header: Header, row: TableRow, current: AccountLabel, section: str) -> Entry | None:
        """Return a row's entry, or None if it holds no money. `current` is the account of a row that names none."""
        if any(not is_blank(cell) for cell in row.cells[len(header.titles) :]):
            raise TableError(
                f"row {row.number}: has more cells than its header: put quotation marks around any cell "
                "with a comma in it, or download the file again"
            )
        entry = self._identified(header, row, current, section)
        value = self._amount(header, row, "value")
        if words := self._total_words(header, row, entry):
            entry.role, entry.total_words = "subtotal", words
            entry.holds = "accounts" if header.holds == "accounts" else entry.holds
            if entry.is_nameless or entry.holds == "accounts" or not SAYS_TOTAL.search(words_of(entry.words)):
                entry.position = replace(entry.position, symbol="", name=words.strip().capitalize())
            if entry.has_own_label and SAYS_TOTAL.search(words_of(entry.label.name)):
                entry.label, entry.has_own_label = current, False
        elif header.cell(row, "level").lower() in ("lot", "tax lot"):
            entry.role = "lot"
        elif value is None:
            value = self._stray_value(header, row, entry.position)
        if value is None:
            return None
        if entry.role == "holding" and header.cell(row, "currency").upper() not in ("", "USD", "US$", "$"):
            raise TableError(f"row {row.number}: is not in US dollars: convert its value, or remove the row")
        entry.position = replace(
            entry.position, value=value, cost=self._cost(header, row, value), row=row.number
        )
        return entry

    def _amount(self, header: Header, row: TableRow, role: str) -> float | None:
        return read_amount(header.cell(row, role), self._mark)

    def _identified(self, header: Header, row: TableRow, current: AccountLabel, section: str) -> Entry:
        symbol, name, category = (header.cell(row, role) for role in ("symbol", "name", "category"))
        acquired, day = header.cell(row, "acquired").lower(), header.cell(row, "as_of")
        is_priced = bool(self._amount(header, row, "quantity") or self._amount(header, row, "price"))
        own, name, category = self._account(header, row, name, category)
        first = symbol or name
        if first and (first == day_in_title(first) or _LOT.fullmatch(first.replace(day_in_title(first), ""))):
            symbol, name, acquired = "", "", f"lot {row.number}"
        holds: Holds = "other" if header.holds == "other" else "positions"
        if (
            header.holds == "positions"
            and header.title("category") == "type"
            and category.lower() in _HOW_BOUGHT
        ):
            category = ""
        if header.holds == "accounts" and not SECTION.fullmatch(words_of(category)):
            holds = "accounts"
        elif not (symbol or name) and own and "quantity" not in header.columns and own.name in row.cells:
            holds = "accounts" if own.name == header.cell(row, "name") else holds
        if holds == "accounts":
            day = day or next(filter(None, map(day_in_title, row.cells)), "")
        elif not (symbol or name or acquired):
            free = [
                cell for cell in row.cells if not is_blank(cell) and read_amount(cell, self._mark) is None
            ]
            if header.holds == "other":
                name = " ".join(cell for cell in free if cell not in (day, header.cell(row, "owner")))
            else:
                name = category or (free[0] if free and not own and free[0] != day else "")
        is_nameless = not (symbol or name) and (holds != "accounts" or own is None)
        unnamed = f"{'A lot' if acquired else 'The amount'} in row {row.number}" if is_nameless else ""
        position = read_position(symbol, name or unnamed, 0.0, None, category or section)
        owner = read_label(header.cell(row, "owner")).name
        return Entry(
            position,
            own or (replace(current, owner=owner) if owner else current),
            table=0,
            holds=holds,
            has_own_label=own is not None,
            has_ticker=_is_ticker(position.symbol),
            is_priced=is_priced and not SAYS_TOTAL.search(words_of(symbol)),
            is_nameless=is_nameless,
            day=day,
            day_may_be_purchase=header.title("as_of") == "date",
            acquired=acquired,
            is_roth="roth" in header.cell(row, "source").lower(),
        )

    def _account(
        self, header: Header, row: TableRow, name: str, category: str
    ) -> tuple[AccountLabel | None, str, str]:
        """The account that a row's own cells name, and what is left of its name and category."""
        number, account, registration, kind = (
            header.cell(row, role) for role in ("number", "account", "registration", "type")
        )
        if header.title("number").startswith("fund"):
            number = number.split("-", 1)[-1]  # the fund's own number comes first
        if registration.lower() in _HOW_BOUGHT:
            registration = ""
        is_a_type = kind and not SECTION.fullmatch(words_of(kind)) and header.holds != "other"
        if is_a_type and (header.holds == "accounts" or read_label(kind).is_an_account):
            registration, category = f"{registration} {kind}".strip(), "" if category == kind else category
        lists_funds = header.holds == "positions" and "name" not in header.columns
        if lists_funds and number and names_an_investment(account) and not read_label(account).kind:
            account, name = "", account
        is_plain_list = header.columns.keys().isdisjoint(("symbol", "quantity", "number", "account"))
        if is_plain_list and registration and name and not names_an_investment(name):
            account, name = name, ""
        if not (number or account or registration):
            return None, name, category
        cells = (number, account, registration, header.cell(row, "owner"))
        if cells not in self._labels:
            self._labels[cells] = label_of_cells(*cells)
        return self._labels[cells], name, category

    def _total_words(self, header: Header, row: TableRow, entry: Entry) -> str:
        """The words that make a row a total, if it is one. A Total Bond Market fund is not."""
        first = next(cell for cell in row.cells if not is_blank(cell))
        if words_of(first) in ("total ", "totals ", "grand total "):
            return words_of(first)
        if self._amount(header, row, "price"):
            return ""
        has_quantity = self._amount(header, row, "quantity") is not None
        own_words = set(words_of(f"{entry.label.name} {entry.label.number}").split())
        names = (
            entry.label.name
            if entry.has_own_label and (entry.is_nameless or entry.holds == "accounts")
            else ""
        )
        for text in (header.cell(row, "symbol"), header.cell(row, "name"), first, names):
            words = words_of(text)
            if not SAYS_TOTAL.search(words) or (entry.has_ticker and entry.position.mix):
                continue
            if text == names or (text == first and entry.holds == "accounts"):
                return (
                    words if ONLY_TOTAL.fullmatch(words) else "total " if entry.is_nameless else "subtotal "
                )
            rest = "".join(f"{word} " for word in words.split() if word not in own_words)
            if ONLY_TOTAL.fullmatch(rest) and "international" not in rest:  # Total International is a fund
                return rest
            if (
                "quantity" in header.columns
                and not has_quantity
                and not re.search("^all |index|market", words)
            ):
                return words
        return ""

    def _stray_value(self, header: Header, row: TableRow, position: Position) -> float | None:
        """The value of a row whose cell for it holds no amount."""
        label = shorten(without_long_numbers(position.label))
        if text := header.cell(row, "value"):
            raise TableError(
                f'row {row.number}: the value of {label} is "{shorten(without_long_numbers(text))}": '
                "make it an amount in US dollars"
            )
        # Rows for cash are often short, with their one amount under another header.
        cells = (cell for index, cell in enumerate(row.cells) if index != header.columns.get("number"))
        amounts = [amount for cell in cells if (amount := read_amount(cell, self._mark))]
        if position.mix == CASH and len(amounts) == 1:
            return amounts[0]
        self.gaps.append(f"Row {row.number}: {label} has no value, and is left out.")
        return None

    def _cost(self, header: Header, row: TableRow, value: float) -> float | None:
        if (cost := self._amount(header, row, "cost")) is not None:
            return cost
        if (gain := self._amount(header, row, "gain")) is not None:
            return value - gain
        paid, quantity, price = (self._amount(header, row, role) for role in ("paid", "quantity", "price"))
        if not (paid and quantity):
            return None
        # Bonds are priced per 100, and options per share of a contract for 100.
        at_price = quantity * (price or paid)
        scales = (1.0, 0.01, 100.0) if price else (1.0,)
        return quantity * paid * min(scales, key=lambda scale: abs(at_price * scale - value))


def _is_ticker(symbol: str) -> bool:
    words = words_of(symbol)
    is_a_word = SECTION.fullmatch(words) or SAYS_TOTAL.search(words)
    return (
        bool(_TICKER.fullmatch(symbol)) and not is_a_word and not re.match(r"(?:ira|roth|hsa|joint) $", words)
    )
