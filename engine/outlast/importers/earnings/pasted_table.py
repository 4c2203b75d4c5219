"""The table of earnings as it is copied from ssa.gov or its PDF, with or without the page around it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from outlast.importers.bounds import TableError
from outlast.importers.earnings.record import EarningsRecord, EarningsRow, record_of
from outlast.wording import shorten

_FIRST_MEDICARE_YEAR = 1966
_YEARS = re.compile(r"((?:19|20)[0-9]{2})(?: ?(?:[-–—]|to) ?([0-9]{4}))?")
_NOT_POSTED = re.compile(r"not (?:yet )?(?:recorded|posted)|-1\b")
_NO_MEDICARE = re.compile(r"(?:medicare )?began (?:in )?1966")
_TOKEN = re.compile(
    rf"{_NOT_POSTED.pattern}|{_NO_MEDICARE.pattern}|{_YEARS.pattern}(?![\w.])|[-−(]?(?:\$ ?\S|[0-9])[\w,.]*|[^\W\d]+"
)
_AMOUNT = re.compile(r"\$? ?((?:[0-9]{1,3}(?:,[0-9]{3}){1,2}|[0-9]{1,9})(?:\.[0-9]{1,2})?)[,.]?")


@dataclass
class _Row:
    line: int
    years: re.Match[str]
    opens_line: bool
    words_before: list[str]  # back to the last row, or to the last year in the page's own text
    cells: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"line {self.line}"


def read_pasted(lines: Iterable[tuple[int, str]]) -> EarningsRecord:
    """Return the record in numbered lines that are tidied to single spaces."""
    rows = list(_rows(lines))
    filled = [index for index, row in enumerate(rows) if row.cells]
    if not filled:
        raise TableError(
            "has no table of earnings: copy the whole earnings record from ssa.gov, with rows such as "
            '"2024 $72,354 $72,354", or use the statement\'s XML file'
        )
    table = rows[filled[0] : filled[-1] + 1]
    _check_nothing_lost(rows, table)
    header = " ".join(table[0].words_before).rpartition("year")[2]
    column = int(0 <= header.find("medicare") < header.find("social security"))
    table = [row for row in table if row.cells]
    _drop_ages(table, header)
    has_medicare = any(len(row.cells) > 1 for row in table)
    if "medicare" in header and "social security" not in header and not has_medicare:
        raise TableError("has only Medicare earnings: copy the column of Social Security earnings too")
    return record_of(_read(row, column, has_medicare) for row in table)


def _rows(lines: Iterable[tuple[int, str]]) -> Iterator[_Row]:
    """Each year in the text, with the cells that come straight after it."""
    row: _Row | None = None
    words: list[str] = []
    for number, line in lines:
        tokens = [match[0] for match in _TOKEN.finditer(line.lower())]
        is_one_row = len(tokens) in (2, 3) and _YEARS.fullmatch(tokens[0])  # in which 1999 is an amount
        for index, token in enumerate(tokens):
            if not (index and is_one_row) and (years := _YEARS.fullmatch(token)):
                yield from [row] if row else []
                row, words = _Row(number, years, not index, words), []
            elif row and not words and _is_cell(token):
                row.cells.append(token)
            else:
                words.append(token)
    yield from [row] if row else []


def _drop_ages(table: list[_Row], header: str) -> None:
    """Take out a column of ages, which the header names or which rise with the years."""
    for index in range(max(len(row.cells) for row in table)):
        rows = [row for row in table if index < len(row.cells)]
        ages = [int(cell) for row in rows if re.fullmatch(r"[1-9][0-9]?", cell := row.cells[index])]
        if len(ages) < len(rows):
            continue
        births = {int(row.years[1]) - age for row, age in zip(rows, ages, strict=True)}
        if re.search(r"\bage\b", header) or (len(rows) > 1 and len(births) == 1):
            for row in rows:
                del row.cells[index]
            return


def _is_cell(token: str) -> bool:
    return bool(not token[0].isalpha() or _NOT_POSTED.fullmatch(token) or _NO_MEDICARE.fullmatch(token))


def _check_nothing_lost(rows: list[_Row], table: list[_Row]) -> None:
    """Refuse a row that is damaged, which would otherwise pass for the page's own text."""
    known = {int(row.years[1]) for row in table if row.cells}
    inside = set(map(id, table))
    for row, after in zip(rows, [*rows[1:], None], strict=True):
        year = int(row.years[1])
        touches = row.opens_line and len((after if after is table[0] else row).words_before) < 5
        continues = year not in known and not known.isdisjoint((year - 1, year + 1))
        if not row.cells and continues and (id(row) in inside or (touches and row.line >= table[0].line - 3)):
            raise TableError(f"{row.place}: there is no amount for {year}: fill it in, or remove the row")
    for row in table[1:]:
        if stray := [word for word in row.words_before[:3] if word.startswith("$")]:
            raise TableError(
                f'before {row.place}: "{shorten(stray[0], 30)}" belongs to no year: copy the table again'
            )


def _read(row: _Row, column: int, has_medicare: bool) -> EarningsRow:
    first, last = int(row.years[1]), int(row.years[2] or row.years[1])
    cells = [cell for cell in row.cells if not _NO_MEDICARE.fullmatch(cell)]
    may_be_alone = not has_medicare or first < _FIRST_MEDICARE_YEAR or all(map(_NOT_POSTED.fullmatch, cells))
    if len(cells) != 2 and not (len(cells) == 1 and may_be_alone):
        raise TableError(
            f"{row.place}: {first} needs two amounts, for Social Security and for Medicare, and has "
            f"{len(cells)}: copy the table again"
        )
    cell = cells[min(column, len(cells) - 1)]
    if _NOT_POSTED.fullmatch(cell):
        return EarningsRow(row.place, first, last, None)
    if not (amount := _AMOUNT.fullmatch(cell)):
        raise TableError(f'{row.place}: "{shorten(cell, 30)}" is not an amount: write it as $72,354')
    return EarningsRow(row.place, first, last, float(amount[1].replace(",", "")))
