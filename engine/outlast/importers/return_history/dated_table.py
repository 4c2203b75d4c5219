"""Finds the header and the dates in a file of returns, and puts its rows in order with none missing."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import compress, pairwise, takewhile
from typing import Literal, TypeAlias

from outlast import wording
from outlast.importers.bounds import TableError
from outlast.importers.cells import ParsedDate, read_date, read_figure, read_month
from outlast.importers.return_history.headers import PRICE
from outlast.importers.table_reader import Sheet, TableRow, read_sheets
from outlast.plan import limits
from outlast.wording import shorten

Frequency: TypeAlias = Literal["yearly", "monthly"]

_DATE_HEADER = re.compile(r"\b(year|date|month|period|yr|time)\b", re.I)
_SUMMARY = re.compile(
    r"(average|avg|mean|median|total|sum|std|standard|min|max|arithmetic|geometric|#)", re.I
)
_AVERAGES = re.compile(r"\b(averages?|summary|statistics|annualized)\b", re.I)
_SPAN = re.compile(r"[0-9]{4} ?(-|–|to) ?[0-9]{4}")
_LONGEST_HEADER = 500
_LAST_TRADING_DAY = 26  # at the earliest
_UNITS = re.compile(r"\W*(in )?(percent|pct|fraction|real|nominal|year|date|y{4}\S*)?\W*", re.I)


@dataclass(frozen=True)
class DatedTable:
    """The rows of a history in order of date, with no gaps."""

    headers: dict[int, str]  # by column, less those that hold the dates
    rows: tuple[TableRow, ...]  # oldest first
    frequency: Frequency
    first: int  # an absolute month
    notes: tuple[str, ...]
    headings: dict[int, str]  # by column, what stands over it and its neighbors
    remarks: tuple[str, ...]  # titles and footnotes
    day_one: bool  # whether each row is dated at the start of its year or month
    sheet: str
    guesses: tuple[str, ...] = ()
    was_daily: bool = False  # its rows are each month's last prices

    @property
    def months_a_row(self) -> int:
        return 12 if self.frequency == "yearly" else 1

    def label(self, index: int) -> str:
        return _label(self.first + index * self.months_a_row, self.months_a_row)


def read_table(content: bytes, sheet: str | None = None) -> DatedTable:
    """The table in a file. Of a workbook's several, the one on `sheet`, or else the likeliest, as a guess."""
    first, *others = read_tables(content, sheet)
    if not others:
        return first
    names = wording.listed(f'"{shorten(table.sheet)}"' for table in others)
    return replace(first, guesses=(f'The sheet "{shorten(first.sheet)}" was read, and not {names}.',))


def read_tables(content: bytes, named: str | None = None) -> list[DatedTable]:
    """The table on each sheet that has one, the likeliest first."""
    sheets = read_sheets(content)
    wanted = [sheet for sheet in sheets if named is None or sheet.name.casefold() == named.casefold()]
    if not wanted:
        names = wording.listed((f'"{shorten(sheet.name)}"' for sheet in sheets if sheet.name), "or")
        raise TableError(f"has no such sheet: choose {names}" if names else "has no sheets to choose from")
    tables, refusals = [], []
    for sheet in sorted(wanted, key=lambda sheet: ("return" not in sheet.name.lower(), -len(sheet.rows))):
        try:
            tables.append(_table_on(sheet))
        except TableError as error:
            refusals.append(f'sheet "{shorten(sheet.name)}": {error}' if sheets[1:] else str(error))
    if not tables:
        raise TableError(refusals[0])
    unread = tuple(f"Passed over {refusal}." for refusal in refusals[:3])
    return [replace(table, notes=table.notes + unread) for table in tables]


def _table_on(sheet: Sheet) -> DatedTable:
    rows, encoding = list(sheet.rows), sheet.encoding
    if not rows:
        raise TableError("is empty: it needs a header, then a row for each year or month")
    column = _date_column(rows)
    start = next(index for index, row in enumerate(rows) if _is_data(row, column))
    while start and _any_date(rows[start - 1].cell(column)):  # rows whose figures are all missing
        start -= 1
    header, titles = _header(rows, start, column)
    over = next((row for row in titles if row.number == header.number - 1 and not row.cell(column)), None)
    for row in filter(None, (over, header)):
        if max(map(len, row.cells)) > _LONGEST_HEADER:
            raise TableError(f"row {row.number}: has a name of over {_LONGEST_HEADER} letters: shorten it")
    month_column = _month_column(header, rows[start], column)
    dated, left_out = _dated_rows(rows[start:], header, column)
    dates = _dates(dated, column, month_column)
    is_daily = len(dated) > 3 * len(set(dates)) and (
        any(PRICE.search(cell.replace("_", " ")) for cell in header.cells)
        or _are_prices(dated, {column, month_column})
    )
    if is_daily:
        open_days = [_has_figures(row, column) for row in dated]
        dated, dates = _month_ends(list(compress(dated, open_days)), list(compress(dates, open_days)))
    months, step, guessed = _months(dated, dates)
    notes = (
        []
        if encoding.startswith("utf")
        else [f"The text was read as {encoding}: check any accents in names."]
    )
    if skipped := [str(row.number) for row in (*titles, *left_out)]:
        shown = wording.listed(skipped[:6] + (["others"] if len(skipped) > 6 else []))
        notes.append(f"Left out as titles, notes or totals: {'rows' if skipped[1:] else 'row'} {shown}.")
    if guessed:
        notes.append("Two-digit years were taken as the latest that are not in the future.")
    if is_daily:
        notes.append("Of the prices in each whole month, the last was used.")
    headings = _headings(over, len(header.cells))
    remarks = (row for row in (*titles, *left_out) if row is not over and not _has_figures(row, -1))
    return DatedTable(
        headers=_headers(header, dated, {column, month_column}, headings),
        rows=tuple(row for _, row in months),
        frequency="yearly" if step == 12 else "monthly",
        first=months[0][0],
        notes=tuple(notes),
        headings=headings,
        remarks=(sheet.name, *(" ".join(row.cells) for row in remarks)),
        day_one=all(when.month == 1 if step == 12 else when.day == 1 for when in dates),
        sheet=sheet.name,
        was_daily=is_daily,
    )


def _headings(row: TableRow | None, width: int) -> dict[int, str]:
    """A heading runs to the right until the next, as merged cells do."""
    headings: dict[int, str] = {}
    for column in range(width if row else 0):
        headings[column] = (row and row.cell(column)) or headings.get(column - 1, "")
    return headings


def _any_date(cell: str) -> ParsedDate | None:
    return read_date(cell) or read_date(cell, day_first=True)


def _has_figures(row: TableRow, date_column: int) -> bool:
    return any(read_figure(cell) for index, cell in enumerate(row.cells) if index != date_column)


def _is_data(row: TableRow, column: int) -> bool:
    return _any_date(row.cell(column)) is not None and _has_figures(row, column)


def _date_column(rows: list[TableRow]) -> int:
    """The first column that is mostly dates. Index levels can look like years, so a telling header wins."""
    sample = rows[:100]
    counts = [
        sum(_is_data(row, column) for row in sample) for column in range(max(len(r.cells) for r in sample))
    ]
    likely = [column for column, count in enumerate(counts) if count and count >= 0.7 * max(counts)]
    if not likely:
        raise TableError(
            "has no rows with a date and returns: give each row a year or month, such as 1995 or 1995-06, "
            "and separate the columns with commas, semicolons or tabs"
        )
    named = (column for column in likely if any(_DATE_HEADER.search(row.cell(column)) for row in sample))
    return next(named, likely[0])


def _header(rows: list[TableRow], start: int, column: int) -> tuple[TableRow, list[TableRow]]:
    """The header, with any line of units under it, and the titles and notes around it."""
    above = rows[:start]
    for row in takewhile(lambda row: _has_figures(row, column) or len(row.cells) < 2, reversed(above)):
        if re.search(r"[0-9]", row.cell(column)) and _has_figures(row, column) and row is not above[0]:
            raise _undated(row, column)
    wide = [
        row for row in above if sum(map(bool, row.cells)) > 1 or (len(row.cells) > 1 and not row.cell(column))
    ]
    if not wide:
        raise TableError(
            f"row {rows[start].number}: the figures have no header above them: add a row that names each "
            "column, such as year, stocks, bonds, inflation"
        )
    used = wide[-2:] if all(_UNITS.fullmatch(cell) for cell in wide[-1].cells) else wide[-1:]
    if _has_figures(used[-1], column) and len(wide) > 1:
        raise _undated(used[-1], column)
    used = _stacked(above, used[0], column) + used
    width = max(len(row.cells) for row in used)
    words = ([row.cell(i) for row in used if re.search(r"[\w%]", row.cell(i))] for i in range(width))
    cells = tuple(map(" ".join, words))
    return TableRow(used[0].number, cells), [
        row for row in above if all(row.number != each.number for each in used)
    ]


def _stacked(above: list[TableRow], last: TableRow, column: int) -> list[TableRow]:
    """The rows over a header whose names repeat, if they hold the first words of those names."""
    repeated = [n for n, cell in enumerate(last.cells) if cell and last.cells.count(cell) > 1]
    stack: list[TableRow] = []
    for row in reversed(above[: above.index(last)]):
        if not any(row.cells[column + 1 :]):
            break
        stack.insert(
            0, TableRow(row.number, tuple("" if n == column else c for n, c in enumerate(row.cells)))
        )
    # One row may instead hold headings, each over several columns.
    has_own_words = len(stack) > 1 and all(stack[-1].cell(n) for n in repeated)
    return stack if repeated and has_own_words else []


def _month_column(header: TableRow, first: TableRow, column: int) -> int | None:
    when = _any_date(first.cell(column))
    named = (
        i for i, cell in enumerate(header.cells) if i != column and cell.lower() in ("month", "mo", "mon")
    )
    return next(named, None) if when and when.month is None else None


def _dated_rows(rows: list[TableRow], header: TableRow, column: int) -> tuple[list[TableRow], list[TableRow]]:
    dated: list[TableRow] = []
    left_out: list[TableRow] = []
    in_averages = False
    for index, row in enumerate(rows):
        if when := _any_date(row.cell(column)):
            first = _any_date(dated[0].cell(column)) if left_out and left_out[-1] is rows[index - 1] else None
            if first and first.month and not when.month and when.year <= first.year + 1:
                return dated, left_out + rows[index:]  # the same history again, by year
            dated.append(row)
        elif not _has_figures(row, column) or row.cells == header.cells:
            in_averages = in_averages or bool(_AVERAGES.search(" ".join(row.cells)))
            left_out.append(row)
        elif in_averages or _SUMMARY.match("".join(row.cells)) or _SPAN.fullmatch(row.cell(column)):
            left_out.append(row)
        else:
            raise _undated(row, column)
    return dated, left_out


def _undated(row: TableRow, column: int) -> TableError:
    found = f'"{shorten(row.cell(column), 30)}" is not a date' if row.cell(column) else "has no date"
    return TableError(f"row {row.number}: {found}: write it as 1995 or 1995-06, or remove the row")


def _headers(
    header: TableRow, rows: list[TableRow], dates: set[int | None], headings: dict[int, str]
) -> dict[int, str]:
    for row in rows:
        if any(read_figure(cell) for cell in row.cells[len(header.cells) :]):
            raise TableError(
                f"row {row.number}: has more figures than the header in row {header.number} has names: name every "
                "column, and if commas mark decimals, separate the columns with semicolons"
            )
    headers: dict[int, str] = {}
    for column, name in enumerate(header.cells):
        if column in dates or not (name or any(row.cell(column) for row in rows)):
            continue
        if name in headers.values() and headings.get(column, "") != headings.get(
            header.cells.index(name), ""
        ):
            name = f"{name} ({headings[column]})"
        if name in headers.values():
            raise TableError(f'row {header.number}: two columns are called "{shorten(name)}": rename one')
        headers[column] = name or f"column {column + 1}"
    return headers


def _dates(rows: list[TableRow], column: int, month_column: int | None) -> list[ParsedDate]:
    """Each row's date. Only one order of day and month can make an unbroken run of months, and years need neither."""
    readings = []
    for day_first in (False, True):
        dates = [_when(row, column, month_column, day_first) for row in rows]
        # When both orders fail, the one that fails less has the truer story.
        readings.append((None in dates, -len(set(dates)), day_first, dates))
    dates = min(readings)[-1]
    known = []
    for row, when in zip(rows, dates, strict=True):
        if when is None:
            raise _undated(row, column if month_column is None else month_column)
        known.append(when)
    return known


def _are_prices(rows: list[TableRow], dates: set[int | None]) -> bool:
    """Whether every column's figures are above zero, and each is near the one before, as no returns are."""
    for column in set(range(max(len(row.cells) for row in rows))) - dates:
        figures = [figure for row in rows if (figure := read_figure(row.cell(column)))]
        values = [
            0.0 if figure.percent else figure.value(".") or figure.value(",") or 0.0 for figure in figures
        ]
        if values and (max(values) < 2 or not all(0 < 0.6 * a < b < a / 0.6 for a, b in pairwise(values))):
            return False
    return True


def _month_ends(rows: list[TableRow], dates: list[ParsedDate]) -> tuple[list[TableRow], list[ParsedDate]]:
    """The last row of each month, less a final month that is not over."""
    ordered = sorted(
        zip(dates, rows, strict=True), key=lambda pair: (pair[0].year, pair[0].month or 0, pair[0].day or 0)
    )
    ends = list({when: (when, row) for when, row in ordered}.values())
    if ends[1:] and (ends[-1][0].day or 0) < _LAST_TRADING_DAY:
        ends.pop()
    return [row for _, row in ends], [when for when, _ in ends]


def _months(rows: list[TableRow], known: list[ParsedDate]) -> tuple[list[tuple[int, TableRow]], int, bool]:
    """Each row's absolute month in order, the months in a row, and whether a century was guessed."""
    if len(rows) > limits.HISTORY_ROWS:
        raise TableError(f"has over {limits.HISTORY_ROWS:,} rows: keep one a year or one a month")
    if len(rows) < 2:
        raise TableError(f"row {rows[0].number}: is the only row of returns: give two years or more")
    months = [when.year * 12 + (when.month or 1) - 1 for when in known]
    steps = Counter(later - earlier for earlier, later in pairwise(sorted(months)))
    usual = max(steps, key=lambda step: (steps[step], step in (1, 12), -step))
    step = 12 if usual >= 11 or all(when.month is None for when in known) else 1
    if step == 1 and (usual in (3, 6) or (usual == 0 and steps[0] > 2 * steps[1] + 1)):
        pace = {0: "more than one a month", 3: "a quarter apart", 6: "half a year apart"}[usual]
        raise TableError(f"row {rows[1].number}: the rows are {pace}: give one a month or one a year")
    ordered = sorted(zip((m - m % step for m in months), rows, strict=True), key=lambda pair: pair[0])
    guessed = any(when.century_guessed for when in known)
    _check_unbroken(ordered, step, "write the years with four digits, or " if guessed else "")
    return ordered, step, guessed


def _when(row: TableRow, column: int, month_column: int | None, day_first: bool) -> ParsedDate | None:
    when = read_date(row.cell(column), day_first)
    if when is None or month_column is None:
        return when
    month = read_month(row.cell(month_column))
    return ParsedDate(when.year, month) if month else None


def _check_unbroken(ordered: list[tuple[int, TableRow]], step: int, hint: str) -> None:
    for (earlier, before), (later, row) in pairwise(ordered):
        if later == earlier:
            raise TableError(
                f"row {row.number}: {_label(later, step)} is also in row {before.number}: {hint}remove one of them"
            )
        if later - earlier > step:
            missing = " to ".join(dict.fromkeys((_label(earlier + step, step), _label(later - step, step))))
            raise TableError(
                f"row {row.number}: there is a gap before {_label(later, step)}, with nothing for {missing}: "
                f"{hint}add what is missing, or keep only one side of the gap"
            )


def _label(month: int, step: int) -> str:
    return str(month // 12) if step == 12 else wording.month_name(month)
