"""The user's own history of returns, from a CSV file or a workbook: how it was read, and what is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.dates import format_month
from outlast.edits.market import MarketRevision
from outlast.importers.bounds import TableError
from outlast.importers.return_history.columns import UNITS, Choice, ColumnReading, read_columns
from outlast.importers.return_history.dated_table import DatedTable
from outlast.importers.return_history.headers import Role
from outlast.importers.return_history.us_inflation import recent_average, us_inflation
from outlast.markets.market_draws import WIPED_OUT
from outlast.markets.prices import HIGHEST_INFLATION, LOWEST_INFLATION
from outlast.plan import limits
from outlast.plan.schema.history import ReturnHistory
from outlast.reporting.table import Cell, Column, Table
from outlast.wording import shorten

_HIGHEST_RETURN = 10.0


@dataclass(frozen=True)
class HistoryImport:
    """How a file of returns was read. `history` is None for as long as there is a `problem`."""

    table: DatedTable
    columns: tuple[ColumnReading, ...]
    history: ReturnHistory | None
    problem: str
    notes: tuple[str, ...]

    @property
    def summary(self) -> str:
        table, count = self.table, len(self.table.rows)
        return f"{count:,} {table.frequency} rows, {table.label(0)} to {table.label(count - 1)}."

    @property
    def guesses(self) -> list[str]:
        """Each thing that was taken for granted, as a sentence."""
        by_column = (
            f'"{shorten(column.header)}" was {guess}.'
            for column in self.columns
            for guess in self._guesses(column)
        )
        return [*self.table.guesses, *by_column]

    def _guesses(self, column: ColumnReading) -> tuple[str, ...]:
        if column.role == "skip":
            return ()
        if column.unit != "index" or not self.table.day_one:
            return column.guesses
        end = "start" if _opens_each_year(self.table, self.columns) else "end"
        period = "year" if self.table.months_a_row == 12 else "month"
        return (*column.guesses, f"taken as the level at the {end} of each {period}")

    def yearly_rate(self, column: ColumnReading) -> float | None:
        """What a column compounds to in a year, as read: the quickest check on its unit."""
        if column.unit is None or column.figures is None:
            return None
        return _compound(column.rates(self.table.months_a_row), self.table.months_a_row)

    def preview(self) -> Table:
        titles = {"column": "Column", "used_as": "Used as", "read_as": "Read as", "basis": "Real or nominal"}
        columns = (
            *(Column(key, title) for key, title in titles.items()),
            Column("compound", "Compounds at", "percent"),
            Column("worst", "Lowest row", "percent"),
            Column("best", "Highest row", "percent"),
            Column("guess", "Guessed"),
        )
        rows = [
            (*self._described(column), "; ".join(self._guesses(column)) or None) for column in self.columns
        ]
        return Table("How each column was read", columns, rows)

    def _described(self, column: ColumnReading) -> tuple[Cell, ...]:
        if column.role == "skip":
            return (column.header, "skipped", column.why, None, None, None, None)
        use = "inflation" if column.role == "inflation" else f"{column.name} ({column.role})"
        basis = None if column.role == "inflation" else "real" if column.real else "nominal"
        if column.unit is None or column.figures is None:
            return (column.header, use, "unclear", basis, None, None, None)
        rates = column.rates(self.table.months_a_row)
        unit = f"{UNITS[column.unit]}, {column.why}"
        return (
            column.header,
            use,
            unit,
            basis,
            self.yearly_rate(column),
            float(rates.min()),
            float(rates.max()),
        )

    def store(self, revision: MarketRevision, model: str | None = None) -> None:
        """Put this history in a plan, and in use."""
        if self.history is None:
            raise TableError(self.problem)
        revision.use_own_history(self.history, {c.name: c.role for c in _assets(self.columns)}, model)

    def stored_rows(self) -> Table:
        """What would be stored: nominal returns over each row."""
        named = [*self.history.returns.items(), ("inflation", self.history.inflation)] if self.history else []
        first = _first_row(self.table, self.columns)
        dates = map(
            self.table.label, range(first, first + len(self.history.inflation)) if self.history else ()
        )
        columns = ((Column(name, name, "percent"), rates) for name, rates in named)
        return Table.of_columns("What will be stored", [(Column("date", "Date"), dates), *columns])


def read_history(
    table: DatedTable,
    name: str,
    choices: Mapping[str, Choice] | None = None,
    assets: Mapping[str, Role] | None = None,
    inflation: float | None = None,
) -> HistoryImport:
    """Read a dated table as a history of returns.

    `choices` are by header, and `assets` are the plan's, by name, with their kinds.

    Without a column of inflation, it is the yearly rate `inflation`, or failing that the bundled US record.
    """
    columns = tuple(read_columns(table, choices or {}, assets or {}, name))
    notes, guesses = list(table.notes), list(table.guesses)
    try:
        history = _assembled(table, name, columns, inflation, notes, guesses)
    except TableError as error:
        return HistoryImport(table, columns, None, str(error), tuple(notes))
    return HistoryImport(replace(table, guesses=tuple(guesses)), columns, history, "", tuple(notes))


def _assets(columns: tuple[ColumnReading, ...]) -> list[ColumnReading]:
    return [column for column in columns if column.role not in ("skip", "inflation")]


def _has_levels(columns: Iterable[ColumnReading]) -> bool:
    return any(column.unit == "index" for column in columns if column.role != "skip")


def _opens_each_year(table: DatedTable, columns: tuple[ColumnReading, ...]) -> bool:
    """Whether prices are January's. Monthly downloads, though dated the 1st, hold the month's last price."""
    return table.day_one and table.months_a_row == 12 and _has_levels(_assets(columns))


def _first_row(table: DatedTable, columns: tuple[ColumnReading, ...]) -> int:
    """The first row that has a return: a closing level has none until the next."""
    return int(_has_levels(columns) and not _opens_each_year(table, columns))


def _assembled(
    table: DatedTable,
    name: str,
    columns: tuple[ColumnReading, ...],
    steady: float | None,
    notes: list[str],
    guesses: list[str],
) -> ReturnHistory:
    _check_columns(columns)
    lost = _first_row(table, columns)
    count, step = len(table.rows) - _has_levels(columns), table.months_a_row
    if count * step < 12:
        raise TableError(f"has only {wording.counted(count, 'month')} of returns: give a year or more")
    if lost:
        notes.append(
            f"Returns start with {table.label(1)}, since an index needs a first row to measure from."
        )

    def rates_of(column: ColumnReading) -> Floats:
        return column.rates(step)[0 if column.unit == "index" else lost :][:count]

    def within(rates: Floats, column: ColumnReading, lowest: float, highest: float) -> Floats:
        for index in np.flatnonzero((rates < lowest) | (rates > highest))[:1]:
            raise TableError(
                f'row {table.rows[lost + index].number}, "{shorten(column.header)}": {wording.percent(rates[index])} '
                f"is outside {wording.percent(lowest)} to {wording.percent(highest)}: check the figure and the unit"
            )
        if _compound(rates, step) > highest:
            raise TableError(
                f'"{shorten(column.header)}": compounds at over {wording.percent(highest)} a year: check the unit'
            )
        return rates

    given = next((column for column in columns if column.role == "inflation"), None)
    if given:
        inflation = within(rates_of(given), given, LOWEST_INFLATION, HIGHEST_INFLATION)
    else:
        inflation = _stand_in_inflation(table, lost, count, steady, notes, guesses)
    returns = {}
    for column in _assets(columns):
        rates = rates_of(column)
        nominal = (1 + rates) * (1 + inflation) - 1 if column.real else rates
        returns[column.name] = _stored(within(nominal, column, -1, _HIGHEST_RETURN))
    return ReturnHistory(
        name=shorten(name, limits.NAME_LENGTH - 3),
        frequency=table.frequency,
        first=format_month(table.first + lost * step),
        inflation=_stored(inflation),
        returns=returns,
    )


def _check_columns(columns: tuple[ColumnReading, ...]) -> None:
    inflation = [f'"{shorten(column.header)}"' for column in columns if column.role == "inflation"]
    if len(inflation) > 1:
        raise TableError(f"{wording.listed(inflation)} each look like inflation: skip all but one")
    assets = _assets(columns)
    if not assets:
        skipped = [
            f' ("{shorten(c.header)}" is skipped: {c.why})' for c in columns if c.role == "skip" and c.why
        ]
        raise TableError(f"has no column of returns{''.join(skipped[:1])}: add one for each asset")
    if len(assets) > limits.ASSETS:
        raise TableError(f"has {len(assets)} columns of returns: skip all but {limits.ASSETS}")
    for column in columns:
        if column.problem:
            raise TableError(column.problem)
    headers: dict[str, str] = {}
    for column in assets:
        if len(column.name) > limits.NAME_LENGTH:
            raise TableError(
                f'"{shorten(column.header)}": its name is over {limits.NAME_LENGTH} letters: shorten it'
            )
        if headers.setdefault(column.name, column.header) != column.header:
            raise TableError(
                f'"{shorten(headers[column.name])}" and "{shorten(column.header)}" would both be the asset '
                f'"{shorten(column.name)}": skip one, or rename it'
            )


def _stand_in_inflation(
    table: DatedTable, lost: int, count: int, steady: float | None, notes: list[str], guesses: list[str]
) -> Floats:
    step = table.months_a_row
    if steady is not None:
        if not LOWEST_INFLATION <= steady <= HIGHEST_INFLATION:
            raise TableError("the rate of inflation must be from -50% to 100% a year")
        notes.append(
            f"There is no column of inflation, so it is {wording.percent(steady)} a year throughout."
        )
        return np.full(count, (1 + steady) ** (step / 12) - 1)
    start, record = us_inflation(table.frequency)
    first = (table.first - start) // step + lost
    if first < 0:
        raise TableError(
            f"has no column of inflation, and the bundled US record starts in {start // 12}: add a column called "
            "inflation, or give a steady rate"
        )
    notes.append("There is no column of inflation, so the US record for the same dates is used.")
    known, average = record[first : first + count], recent_average(record, step)
    if len(known) < count:
        guesses.append(
            f"Inflation from {table.label(lost + len(known))} on, past the end of the US record, was taken as "
            f"{wording.percent((1 + average) ** (12 / step) - 1)} a year, the average of its last ten years."
        )
    return np.concatenate([known, np.full(count - len(known), average)])


def _compound(rates: Floats, months_a_row: int) -> float:
    return float(np.expm1(min(np.log((1 + rates).clip(WIPED_OUT)).mean() * 12 / months_a_row, 100)))


def _stored(rates: Floats) -> tuple[float, ...]:
    """The rates, rounded so that 4.38% and 0.0438 are stored alike."""
    return tuple(round(rate, 10) + 0.0 for rate in rates.tolist())
