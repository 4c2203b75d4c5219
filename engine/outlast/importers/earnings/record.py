"""An earnings record, and the checks that hold whatever it was read from."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from outlast import wording
from outlast.importers.bounds import TableError
from outlast.reporting.table import Column, Table

FIRST_YEAR = 1937
MOST_YEARS = 120


@dataclass(frozen=True)
class EarningsRow:
    """One year's earnings, or the total of several, with its place in the file."""

    place: str  # where the user can find it
    first: int
    last: int
    amount: float | None  # None until it is posted


@dataclass(frozen=True)
class EarningsRecord:
    """A person's earnings by year, and what else their statement says."""

    earnings: dict[int, float]  # taxed for Social Security, oldest first
    notes: tuple[str, ...]
    is_spread: bool  # whether some years are known only by their total
    born: date | None = None
    estimate: float | None = None  # the statement's, a month at full retirement age

    @property
    def summary(self) -> str:
        years = wording.counted(len(self.earnings), "year")
        born = f", for someone born on {self.born:%B} {self.born.day}, {self.born.year}" if self.born else ""
        return f"{years} of earnings, {_span(min(self.earnings), max(self.earnings))}{born}."

    def table(self) -> Table:
        columns = (Column("year", "Year"), Column("earnings", "Earnings", "dollars"))
        rows = [(str(year), amount) for year, amount in reversed(self.earnings.items())]
        return Table("Earnings taxed for Social Security", columns, rows)


def record_of(
    rows: Iterable[EarningsRow], born: date | None = None, estimate: float | None = None
) -> EarningsRecord:
    by_year: dict[int, float | None] = {}
    spread = []
    for row in rows:
        span = _span(row.first, row.last)
        if not FIRST_YEAR <= row.first <= row.last < FIRST_YEAR + 2 * MOST_YEARS:
            raise TableError(f"{row.place}: {span} cannot be years of work: correct them")
        years = range(row.first, row.last + 1)
        each = None if row.amount is None else round(row.amount / len(years), 2)
        for year in years:
            if by_year.setdefault(year, each) != each:
                raise TableError(
                    f"{row.place}: {year} is given twice, with two amounts: keep one person's record"
                )
        if row.amount and len(years) > 1:
            spread.append(span)
    earnings = {year: amount for year, amount in sorted(by_year.items()) if amount is not None}
    if not earnings:
        raise TableError("has no year with posted earnings: get the whole earnings record from ssa.gov")
    if len(earnings) > MOST_YEARS:
        raise TableError(f"has over {MOST_YEARS} years: keep one person's record")
    notes = []
    if spread:
        notes.append(f"Totals were spread evenly over {wording.listed(dict.fromkeys(spread))}.")
    if unposted := sorted(by_year.keys() - earnings.keys()):
        notes.append(f"Not yet posted, and left out: {_years(unposted)}.")
    if missing := [year for year in range(min(earnings), max(earnings)) if year not in by_year]:
        notes.append(f"No row was found for {_years(missing)}, so nothing counts as earned then.")
    return EarningsRecord(earnings, tuple(notes), bool(spread), born, estimate)


def _span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first} to {last}"


def _years(years: list[int]) -> str:
    firsts = (year for year in years if year - 1 not in years)
    lasts = (year for year in years if year + 1 not in years)
    return wording.listed(map(_span, firsts, lasts))
