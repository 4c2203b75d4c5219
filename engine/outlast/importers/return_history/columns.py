"""What each column of a file of returns holds, and in what unit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from outlast.arrays import Floats
from outlast.importers.cells import ParsedNumber, read_date, read_figure
from outlast.importers.return_history import headers
from outlast.importers.return_history.dated_table import DatedTable
from outlast.importers.return_history.headers import Role as Role
from outlast.plan import limits
from outlast.wording import shorten

ColumnUnit: TypeAlias = Literal["percent", "fraction", "yearly_percent", "factor", "index"]

UNITS: dict[ColumnUnit, str] = {
    "percent": "percent (7 is 7%)",
    "fraction": "fraction (0.07 is 7%)",
    "yearly_percent": "percent at a yearly rate",
    "factor": "factor (1.07 is 7%)",
    "index": "index level",
}

_PERCENT = re.compile(r"%(?<![0-9]%)|\bper ?cent\b|\bpct\b", re.I)
_NOT_THE_NAME = re.compile(
    rf"{headers.REAL.pattern}|{_PERCENT.pattern}|\bnominal\b|\bin(?= %| percent)", re.I
)
_FIGURE_AND_UNIT = re.compile(r"([A-Z]{3} ?)?[-+]?[0-9][0-9.,]* ?[^0-9]{0,8}")
# The least and the most that the average size of a return can believably be, by months in a row.
_BELIEVABLE = {
    12: {"stocks": (0.01, 0.6), "bonds": (0.004, 0.25), "cash": (2e-4, 0.2), "inflation": (0.003, 0.2)},
    1: {"stocks": (0.002, 0.2), "bonds": (8e-4, 0.06), "cash": (1e-5, 0.014), "inflation": (3e-4, 0.014)},
}


@dataclass(frozen=True)
class Choice:
    """What the user says of a column. None leaves it to the file."""

    role: Role | None = None
    name: str | None = None
    unit: ColumnUnit | None = None
    real: bool | None = None


@dataclass(frozen=True, eq=False)
class ColumnReading:
    """How one column of a history is to be read."""

    header: str
    role: Role
    name: str
    real: bool
    unit: ColumnUnit | None = None
    why: str = ""  # the evidence for the unit
    problem: str = ""
    figures: Floats | None = None
    guesses: tuple[str, ...] = ()  # what neither the file nor the user has settled

    def guessing(self, guess: str) -> "ColumnReading":
        return replace(self, guesses=(*self.guesses, guess))

    def rates(self, months_a_row: int) -> Floats:
        """The return over each row, as a fraction. An index has none for its first."""
        assert self.figures is not None
        if self.unit == "index":
            return self.figures[1:] / self.figures[:-1] - 1
        if self.unit == "yearly_percent":
            return (1 + self.figures / 100).clip(0) ** (months_a_row / 12) - 1
        if self.unit == "factor":
            return self.figures - 1
        return self.figures / 100 if self.unit == "percent" else self.figures


def read_columns(
    table: DatedTable, choices: Mapping[str, Choice], assets: Mapping[str, Role], file_name: str = ""
) -> list[ColumnReading]:
    """Work out what each column holds, and in what unit.

    `choices` are by header. A column takes the spelling and kind of the one of `assets` that it names.
    """
    figures = {column: [read_figure(row.cell(column)) for row in table.rows] for column in table.headers}
    mark = _decimal_mark([figure for column in figures.values() for figure in column if figure])
    meanings = _meanings(table, file_name)
    readings = []
    for column, header in table.headers.items():
        choice, meaning = choices.get(header, Choice()), meanings[column]
        reading = _with_basis(_identified(header, meaning, choice, assets), table, column, choice.real)
        if choice.role is None and _is_not_returns(table, column, figures[column]):
            reading = replace(reading, role="skip", why="it holds no returns", guesses=())
        elif choice.role is None and meaning.skipped_as:
            reading = replace(reading, role="skip", why=meaning.skipped_as, guesses=())
        if reading.role != "skip":
            reading = _with_figures(reading, table, column, figures[column], mark, choice.unit)
        readings.append(reading)
    settled = []
    for reading in readings:
        reading = _settled(reading, readings, table.months_a_row)
        settled.append(reading if choices.get(reading.header, Choice()).role else _doubted(reading, table))
    return [_with_bill_rate(reading, settled) for reading in settled]


def _meanings(table: DatedTable, file_name: str) -> dict[int, headers.ColumnRole]:
    """What each header means among the others: a column that repeats another in a second form is skipped."""
    names = {column: header.replace("_", " ") for column, header in table.headers.items()}
    over = {column: table.headings.get(column, "") for column in names}
    meanings = {column: headers.meaning_of(name, over[column]) for column, name in names.items()}

    def skip(columns: Iterable[int], why: str) -> None:
        meanings.update({column: replace(meanings[column], skipped_as=why) for column in columns})

    filled = (column for column in names if any(row.cell(column) for row in table.rows))
    if prices := [column for column in filled if headers.PRICE.search(names[column])]:
        adjusted = [column for column in prices if headers.ADJUSTED_PRICE.search(names[column])]
        if len(adjusted or prices) == 1 and meanings[(adjusted or prices)[0]].guess:
            # A download is named for its fund.
            meanings[(adjusted or prices)[0]] = replace(headers.meaning_of(file_name), skipped_as="")
        skip(
            (column for column, name in names.items() if headers.is_quote(name)), "the closing price is used"
        )
        skip(set(prices).difference(adjusted or prices), "the adjusted price is used")
    levels = {column for column, name in names.items() if headers.TOTAL_RETURN_LEVEL.search(name)}
    if (
        levels
        and any(headers.PRICE_INDEX.search(name) for name in names.values())
        and len(levels) < len(names) / 4
    ):
        # Shiller's sheet also has the many series that its total returns are made from.
        skip(
            (c for c in names if c not in levels and meanings[c].role != "inflation"),
            "the total returns are used",
        )
    used = {c for c, meaning in meanings.items() if not meaning.skipped_as and meaning.role != "inflation"}
    grown = {column for column in used if headers.GROWTH.search(f"{over[column]} {names[column]}")}
    real = {column for column in used if headers.says_real(over[column])}
    if used - grown:
        skip(grown, "it is what a sum grew to")
    if used - grown - real:
        skip(real, "the nominal returns are used")
    return meanings


def _identified(
    header: str, meaning: headers.ColumnRole, choice: Choice, assets: Mapping[str, Role]
) -> ColumnReading:
    words = header.replace("_", " ")
    name = (
        re.sub(r"[(\[][\s,]*[)\]]", "", _NOT_THE_NAME.sub("", words))
        if _NOT_THE_NAME.search(words)
        else header
    )
    name = headers.EXCESS.sub("Market", name)
    name = choice.name or " ".join(name.split()).strip(" ,-:")[: limits.NAME_LENGTH] or header
    name = next((known for known in assets if _folded(known) == _folded(name)), name)
    known = choice.role or assets.get(name)
    reading = ColumnReading(header, known or meaning.role, name, real=False)
    return reading.guessing(meaning.guess) if meaning.guess and not known else reading


def _with_basis(reading: ColumnReading, table: DatedTable, column: int, said: bool | None) -> ColumnReading:
    """Return a reading marked real or nominal, by the user's words, or else the header's, a heading's or a title's."""
    if reading.role in ("inflation", "skip"):
        return reading
    for real in (said, headers.says_real(reading.header), headers.says_real(table.headings.get(column, ""))):
        if real is not None:
            return replace(reading, real=real)
    remarks = " ".join(table.remarks)
    real = headers.says_real(remarks)
    if real is False or not headers.REAL.search(remarks):
        return reading
    if any(map(headers.says_real, (*table.headers.values(), *table.headings.values()))):
        real = False  # the remark is then about the columns that are marked
    if real:
        return replace(reading, real=True).guessing("taken as real, from a title or a note")
    return reading.guessing("taken as nominal, though a title or a note speaks of real returns")


def _doubted(reading: ColumnReading, table: DatedTable) -> ColumnReading:
    if reading.role != "bonds" or reading.unit is None or reading.figures is None:
        return reading
    rates = reading.rates(table.months_a_row)
    if len(rates) >= 12 and rates.min() > 0:
        return reading.guessing("taken as returns, though it never shows a loss, as with yields")
    return reading


def _with_bill_rate(reading: ColumnReading, readings: Sequence[ColumnReading]) -> ColumnReading:
    """Turn the market's return over bills into its whole return."""
    if (
        not headers.EXCESS.search(reading.header.replace("_", " "))
        or reading.figures is None
        or reading.problem
    ):
        return reading
    bills = next((other for other in readings if headers.RISK_FREE.search(other.header)), None)
    if bills and bills.problem:
        return reading
    if bills is None or bills.figures is None or bills.unit != reading.unit:
        return replace(
            reading,
            problem=f'"{shorten(reading.header)}": is the return over the bill rate: keep a column called RF, in '
            "the same unit, so that it can be added back, or skip this one",
        )
    return replace(
        reading, figures=reading.figures + bills.figures, why=f"{reading.why}, plus {bills.header}"
    )


def _folded(name: str) -> str:
    return name.casefold().replace("_", " ")


def _decimal_mark(figures: Sequence[ParsedNumber]) -> str:
    """The mark that more of the file's figures can be read with. A tie, as with 1,234 alone, goes to the one used."""
    marked = [figure for figure in figures if "," in figure.digits or "." in figure.digits]
    return max(
        ".,", key=lambda m: (sum(f.value(m) is not None for f in marked), sum(m in f.digits for f in marked))
    )


def _is_not_returns(table: DatedTable, column: int, figures: Sequence[ParsedNumber | None]) -> bool:
    """Whether a column holds remarks, row numbers or a second set of dates."""
    cells = [row.cell(column) for row in table.rows]
    if not any(figures):
        # Figures with a unit that is not understood, such as "12 bp", are a question and not a remark.
        return not all(_FIGURE_AND_UNIT.fullmatch(cell) for cell in cells)
    if all(cell.isdecimal() and len(cell) < 10 for cell in cells) and len(cells) > 3:
        return set(np.abs(np.diff([int(cell) for cell in cells]))) == {1} and len(set(cells)) == len(cells)
    return table.headers[column].lower() in ("year", "month", "day", "date") and all(map(read_date, cells))


def _with_figures(
    reading: ColumnReading,
    table: DatedTable,
    column: int,
    figures: Sequence[ParsedNumber | None],
    mark: str,
    unit: ColumnUnit | None,
) -> ColumnReading:
    values = []
    signs = any(figure and figure.percent for figure in figures)
    for index, (row, figure) in enumerate(zip(table.rows, figures, strict=True)):
        value, cell = figure.value(mark) if figure else None, shorten(row.cell(column), 30)
        if figure is None:
            cause = f'"{cell}" is not a number' if cell else f"there is no figure for {table.label(index)}"
            at_an_end = index in (0, len(figures) - 1)
            cause += f": fill it in, {'remove the row, ' if at_an_end else ''}or skip this column"
        elif value is None:
            cause = (
                f'"{cell}" does not use "{mark}" for decimals, as the other figures do: write them all alike'
            )
        elif signs and value and not figure.percent and unit is None:
            cause = f'"{cell}" has no % sign, but others in the column have: add it, or give the unit'
        elif unit == "index" and value <= 0:
            cause = f'"{cell}" cannot be an index level, which is above 0: choose another unit'
        else:
            values.append(value)
            continue
        return replace(reading, unit=unit, problem=f'row {row.number}, "{shorten(reading.header)}": {cause}')
    reading = replace(reading, figures=np.array(values))
    if unit:
        return replace(reading, unit=unit, why="as you said")
    words = f"{table.headings.get(column, '')} {reading.header}".replace("_", " ")
    is_price = headers.PRICE.search(reading.header.replace("_", " ")) or table.was_daily
    is_cpi = reading.role == "inflation" and headers.PRICE_INDEX.search(words) and not _PERCENT.search(words)
    is_level = headers.TOTAL_RETURN_LEVEL.search(reading.header) or (
        is_cpi and min(values) > 5 and _is_steady(values)
    )
    if (is_price or is_level or headers.GROWTH.search(words)) and not signs and min(values) > 0:
        reading = replace(reading, unit="index", why="from the header")
        if is_price and not headers.ADJUSTED_PRICE.search(words):
            return reading.guessing("taken to include dividends, though a plain price leaves them out")
        return reading
    marked = signs or bool(_PERCENT.search(words))
    if table.months_a_row == 1 and headers.YEARLY_RATE.search(words):
        return _as_yearly_rates(reading, marked)
    if marked:
        units = _believable_units(reading, table.months_a_row, marked=True)
        if "percent" not in units and np.any(values):
            return reading
        return replace(reading, unit="percent", why="from the % signs" if signs else "from the header")
    units = _believable_units(reading, table.months_a_row)
    return _guessed_unit(reading, units[0], "from the size of the figures") if len(units) == 1 else reading


def _is_steady(values: Sequence[float]) -> bool:
    """Whether each is near the one before, as levels of prices are and rates of inflation are not."""
    return bool(np.abs(np.diff(np.log(values))).max() < 0.17)


def _guessed_unit(reading: ColumnReading, unit: ColumnUnit, why: str) -> ColumnReading:
    return replace(reading, unit=unit, why=why).guessing(f"read as {UNITS[unit]}, {why}")


def _as_yearly_rates(reading: ColumnReading, marked: bool) -> ColumnReading:
    """Monthly rows under a header that speaks of years."""
    if reading.role in ("inflation", "cash"):
        if marked:
            return replace(reading, unit="yearly_percent", why="from the header")
        if _believable_units(reading, 12) == ["percent"]:
            return _guessed_unit(reading, "yearly_percent", "from the header and the size of the figures")
    return replace(
        reading,
        problem=f'"{shorten(reading.header)}": the rows are months, but its header speaks of years: give each '
        "month's own return, or give the unit",
    )


def _believable_units(reading: ColumnReading, months_a_row: int, marked: bool = False) -> list[ColumnUnit]:
    figures = reading.figures
    assert figures is not None
    size = float(np.abs(figures).mean())
    least, most = _BELIEVABLE[months_a_row][reading.role]
    if not size:
        return ["percent", "fraction"]
    if not marked and _may_be_levels(figures, reading.role, months_a_row):
        return []
    units: list[ColumnUnit] = ["percent"] if least <= size / 100 <= most else []
    return [*units, "fraction"] if size <= most and figures.min() >= -1 else units


def _may_be_levels(figures: Floats, role: Role, months_a_row: int) -> bool:
    """Whether figures may be prices or growth factors, which would pass for percentages."""
    if figures.min() <= 0 or figures.mean() < 0.6:
        return False
    factors = 0.97 < figures.mean() < 1.25 and figures.min() > 0.4 and figures.max() < 2
    climbing = len(figures) >= 8 and (np.diff(figures) > 0).mean() >= 0.85
    never_falls = role == "stocks" and len(figures) >= 12
    return bool(factors or climbing or never_falls or figures.mean() > (25 if months_a_row == 12 else 5))


def _settled(reading: ColumnReading, readings: Sequence[ColumnReading], months_a_row: int) -> ColumnReading:
    """Give a column of unclear unit that of the rest of the file, or else a problem that asks for it."""
    if reading.unit or reading.problem or reading.figures is None:
        return reading
    others = {other.unit for other in readings if other.unit in ("percent", "fraction")}
    size = float(np.abs(reading.figures).mean())
    if len(_believable_units(reading, months_a_row)) == 2 and not _PERCENT.search(reading.header):
        # Among percentages, 0.03 is as likely a stray fraction as a very low rate.
        if not size or others == {"fraction"}:
            return _guessed_unit(reading, "fraction", "like the other columns")
        if others == {"percent"} and size > 0.08 * months_a_row / 12:
            return _guessed_unit(reading, "percent", "like the other columns")
    period = "a year" if months_a_row == 12 else "a month"
    return replace(
        reading,
        problem=f'"{shorten(reading.header)}": its figures are about {size:.3g} {period}, which leaves it unclear '
        "whether they are percent, fractions, yearly rates or index levels: give the unit",
    )
