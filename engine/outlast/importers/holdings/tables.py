"""Finds the rows of money among the tables, titles and small print of a download, and whose each is."""

import re
from collections.abc import Sequence
from dataclasses import replace

from outlast.importers.bounds import TableError
from outlast.importers.holdings.accounts import as_statement
from outlast.importers.holdings.amounts import decimal_mark, read_amount
from outlast.importers.holdings.entries import Entry
from outlast.importers.holdings.headers import Header, is_blank, read_header
from outlast.importers.holdings.labels import AccountLabel, day_in_title, label_of_cells, read_title
from outlast.importers.holdings.roles import assign_roles
from outlast.importers.holdings.rows import RowReader
from outlast.importers.holdings.statement import CASH, ONLY_TRANSACTIONS, NoHoldings, Position, Statement
from outlast.importers.holdings.totals import ONLY_TOTAL, SAYS_TOTAL, SECTION, words_of
from outlast.importers.table_reader import TableRow

_FACT = re.compile(
    r"(?:account|acct|plan|nick) ?(number|no\.?|#|id|name|type|registration|)(?: ?:|\t)\s*(.+)", re.I
)
_LONGEST_LABEL = 100


def read_tables(rows: Sequence[TableRow]) -> Statement:
    walk = _TableWalk(decimal_mark(rows))
    for row in rows:
        walk.read(row)
    return walk.finish()


class _TableWalk:
    """Reads rows from the top, and remembers which table and account it is in."""

    def __init__(self, mark: str) -> None:
        self._mark = mark
        self._header: Header | None = None
        self._headers: list[Header] = []
        self._label = AccountLabel()
        self._label_is_used = False
        self._line_above = ""  # one with no number and no kind, which may yet prove to name an account
        self._section = ""
        self._day = ""
        self._owner = ""  # the line over a list of accounts
        self._types: dict[str, tuple[str | None, str]] = {}  # the kind and owner first seen with each number
        self._entries: list[Entry] = []
        self._reader = RowReader(mark)
        self._cash_lines: dict[str, Entry] = {}  # cash that is stated beside a table, by account

    def read(self, row: TableRow) -> None:
        header, above = self._header, self._line_above
        self._line_above = ""
        given = [cell for cell in row.cells if not is_blank(cell)]
        if not given:
            return
        found = read_header(row.cells) if len(given) > 1 else None
        if found and (found.holds != "other" or len(given) > 2 or "value" in found.columns):
            self._open(found, row, above)
        elif (header and header.holds == "positions" and self._is_entry(header, row, given)) or (
            header and self._is_listed(header, row, given)
        ):
            self._read_entry(header, row)
        elif len(given) <= 2 or (len(given) <= 4 and (not header or header.holds == "positions")):
            self._read_line(row, given, above)

    def _open(self, header: Header, row: TableRow, above: str) -> None:
        if header.rivals and header.holds in ("positions", "accounts"):
            raise TableError(
                f"row {row.number}: has {len(header.rivals)} columns of values, as when tables stand side by "
                "side: put one table under the other, or keep only the latest column"
            )
        if header.holds == "positions" and above and self._label_is_used:
            self._start(read_title(above))
        elif header.holds == "positions" and above and self._label == AccountLabel():
            self._label = read_title(above)
        elif header.holds == "accounts":
            self._owner = read_title(above).name if self._headers or " " not in above else ""
        self._header = header
        self._headers.append(header)

    def _is_listed(self, header: Header, row: TableRow, given: list[str]) -> bool:
        """Whether a row belongs to a table of accounts, or to one of money by something else."""
        if header.holds == "accounts":
            return self._amount(header, row, "value") is not None
        if header.holds != "other" or header.rivals or len(row.cells) > len(header.titles):
            return False
        return self._amount(header, row, "value") is not None and not _FACT.fullmatch("\t".join(given))

    def _amount(self, header: Header, row: TableRow, role: str) -> float | None:
        return read_amount(header.cell(row, role), self._mark)

    def _is_entry(self, header: Header, row: TableRow, given: list[str]) -> bool:
        if len(given) == 2 and _FACT.fullmatch("\t".join(given)):
            return False
        if self._amount(header, row, "value") is not None or self._amount(header, row, "quantity"):
            return True
        # A value that is mistyped must be refused, not passed over as small print.
        if len(given) > 1 and re.fullmatch(r"[-+($]*\d[^ /:]*", header.cell(row, "value")):
            return not re.fullmatch(r"\d+-[\d-]+", header.cell(row, "value"))
        return len(given) > 1 and any(
            re.search(r"[$€£]|\d[.,]\d\d$", cell) and read_amount(cell.strip("€£"), self._mark)
            for cell in given[1:]
        )

    def _start(self, label: AccountLabel) -> None:
        self._label, self._label_is_used, self._section = label, False, ""

    def _read_line(self, row: TableRow, given: list[str], above: str) -> None:
        """Take in a line outside any table: an account's label, its total, a section's title or small print."""
        text = "\t".join(given)
        if len(text) > _LONGEST_LABEL * 2:
            return
        if not re.search(r"generated|exported|downloaded|printed|^\*", text, re.I):
            self._day = day_in_title(text) or self._day
        words, _, figure = text.replace(":", "\t").replace("\t\t", "\t").partition("\t")
        figure = figure.partition("\t")[0]
        amount = read_amount(figure.strip(), self._mark)
        if (
            amount is not None
            and SAYS_TOTAL.search(words_of(words))
            and ONLY_TOTAL.fullmatch(words_of(words))
        ):
            if above:
                self._start(read_title(above))
            total = Position("", words, amount, row=row.number)
            self._entries.append(Entry(total, self._label, -1, role="subtotal", total_words=words_of(words)))
        elif amount is not None and re.fullmatch(r"(?:available )?cash (?:balance )?", words_of(words)):
            cash = Position("", "Cash", amount, mix=CASH, row=row.number)
            self._cash_lines[self._label.key] = Entry(cash, self._label, -1, day=self._day)
        elif fact := _FACT.fullmatch(text):
            self._read_fact(fact[1].lower(), fact[2].replace("\t", " "))
        elif SECTION.fullmatch(words_of(text)):
            self._section = text
        elif len(text) <= _LONGEST_LABEL and not re.search(r"^\*|[a-z]\.$", text, re.I):
            text = " ".join(cell for cell in given if not re.search(r"\$|\d[.,]\d\d$", cell))
            label = read_title(text)
            if re.search(r"\b(?:call|phone|box|street|suite|generated|exported|downloaded)\b", text, re.I):
                return
            if label.number or (label.kind and (self._label_is_used or not self._label.number)):
                self._start(label)
            elif label.kind and not self._label.kind:
                self._label = replace(self._label, registration=label.name)
            elif label.name and not re.search(r"\d|holdings|positions|summary|continued|page", text, re.I):
                self._line_above = text

    def _read_fact(self, which: str, text: str) -> None:
        if self._label_is_used:
            self._start(AccountLabel())
        old, new = (
            self._label,
            label_of_cells("", text, "") if which == "name" else label_of_cells(text, "", ""),
        )
        if which in ("type", "registration"):
            self._label = replace(old, registration=new.name)
        else:
            self._label = replace(old, name=new.name or old.name, number=new.number or old.number)

    def _read_entry(self, header: Header, row: TableRow) -> None:
        entry = self._reader.read(header, row, self._label, self._section)
        if entry is None:
            return
        entry.table, entry.day = len(self._headers), entry.day or self._day
        if entry.holds == "accounts" and not entry.label.owner:
            entry.label = replace(entry.label, owner=self._owner)
        entry.label = self._told_apart(entry.label)
        if entry.holds == "accounts" and not entry.total_words:
            # A summary of one account names the table that follows it.
            is_alone = not self._entries or self._entries[-1].table != entry.table
            self._start(entry.label if is_alone else AccountLabel())
        elif entry.holds == "positions" and not entry.total_words:
            if entry.label.key != self._label.key:
                self._start(entry.label)
            self._label_is_used = True
        self._entries.append(entry)

    def _told_apart(self, label: AccountLabel) -> AccountLabel:
        """Return a label that tells apart accounts with the same digits, by their kinds or owners."""
        if not (label.number and label.kind):
            return label
        own = label.kind, label.owner.casefold()
        first = self._types.setdefault(label.number, own)
        differs = first[0] != own[0] or (first[1] and own[1] and first[1] != own[1])
        return replace(label, part=" ".join(own)) if differs else label

    def finish(self) -> Statement:
        assign_roles(self._entries)
        held = [entry for entry in self._entries if entry.role in ("holding", "doubt")]
        if not held:
            raise NoHoldings(self._why_empty())
        for key, cash in self._cash_lines.items():
            own = [entry for entry in held if entry.label.key == key]
            if not own or any(entry.position.mix == CASH for entry in own):
                cash.role = "repeat" if own else "left_out"
            self._entries.append(cash)
        return as_statement(self._entries, self._reader.gaps)

    def _why_empty(self) -> str:
        tables = {header.holds for header in self._headers}
        if self._reader.gaps:
            return "gives no value for any holding: download it again with a column for the market value"
        if "positions" in tables:
            return "has no holdings under its header: download your positions again"
        if "transactions" in tables:
            return ONLY_TRANSACTIONS
        return (
            "has no table of holdings: it needs a header with a column for the value, such as Market Value, "
            "and one for the holding, such as Symbol or Description"
        )
