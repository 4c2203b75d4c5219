"""The Affordable Care Act's premium credit (Form 8962), unrounded."""

from collections.abc import Iterable

import numpy as np

from outlast.arrays import Amount, Count, smaller
from outlast.law.years import law_for

# A return reports whole dollars, so income that is held exactly at a limit still qualifies.
_ROUNDING = 0.5


def poverty_line(year: int, people: Count, index: Amount = 1.0, state: str | None = None) -> Amount:
    """The line used for that coverage year, which is the one published the year before."""
    law = law_for(year).premium_credit
    elsewhere = law.poverty_line_first_person, law.poverty_line_each_other
    first_person, each_other = law.state_poverty_lines.get(state or "", elsewhere)
    return (first_person + (people - 1) * each_other) * index


def credit_cliff(year: int, people: Count, index: Amount = 1.0, state: str | None = None) -> Amount:
    """The highest MAGI that gets a credit: infinite in a year with no cliff."""
    law = law_for(year).premium_credit
    return law.band_edges[-1] * poverty_line(year, people, index, state) if law.cliff else np.inf


def band_tops(year: int) -> list[float]:
    """Return the multiples of the poverty line at which the credit's slope changes, or just under where it jumps."""
    law = law_for(year).premium_credit
    bands = zip(law.band_edges[1:-1], law.share_at_band_end, law.share_at_band_start[1:], strict=False)
    return [round(edge - 0.01, 2) if after > before else edge for edge, before, after in bands]


def expected_contribution(
    year: int, magi: Amount, people: Count, index: Amount = 1.0, state: str | None = None
) -> Amount:
    """What the household pays in a year before the credit pays the rest: infinite where there is no credit."""
    law = law_for(year).premium_credit
    line = poverty_line(year, people, index, state)
    edges = np.array(law.band_edges)
    at_start, at_end = np.array(law.share_at_band_start), np.array(law.share_at_band_end)
    multiple = np.minimum(magi / line, edges[-1])
    band = np.searchsorted(edges[1:-1], multiple, side="right")
    share = at_start[band] + (multiple - edges[band]) * ((at_end - at_start) / np.diff(edges))[band]
    qualifies = (magi >= line - _ROUNDING) & (magi < credit_cliff(year, people, index, state) + _ROUNDING)
    contribution = np.where(qualifies, share * magi, np.inf)
    return contribution if contribution.ndim else float(contribution)


def household_income(agi: Amount, benefits: Amount, taxable_benefits: Amount) -> Amount:
    """The MAGI that the credit goes by, which counts all of Social Security."""
    return agi + (benefits - taxable_benefits)


def net_premium(expected: Amount, coverage: Iterable[tuple[Amount, Amount]]) -> Amount:
    """What is paid after the credit, given the `expected_contribution` and the (months, benchmark) of each spell."""
    eligible = np.isfinite(expected)
    a_month = np.where(eligible, expected, 0.0) / 12
    premiums = (
        np.where(eligible, smaller(benchmark, a_month * months), benchmark) for months, benchmark in coverage
    )
    return sum(premiums, 0.0)
