"""The primary insurance amount (PIA), worked out from a record of earnings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from numbers import Integral, Real

from outlast.law.files import Extracted, LawData, read
from outlast.law.social_security.benefits import EARLIEST_CLAIM_AGE, birth_month
from outlast.law.statutory import statutory

_INDEX_LAG = 2  # a year's formula goes by the wage index of two years before
_ROUNDING = 1e-6  # keeps an exact amount from being rounded down for a float's error


class _YearlySeries(LawData):
    first_year: int
    values: tuple[float, ...]

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.values) - 1

    def of(self, year: int) -> float:
        return self.values[year - self.first_year]


class _WageSeries(Extracted):
    wage_index: _YearlySeries
    taxable_maximum: _YearlySeries
    credit: _YearlySeries
    cola: _YearlySeries


@cache
def _series() -> _WageSeries:
    return read("wage_series", _WageSeries)


@dataclass(frozen=True)
class PrimaryInsurance:
    """The primary insurance amount (PIA), with the average earnings and credits behind it."""

    pia: float  # dollars a month at full retirement age; 0 with too few credits
    aime: int  # average indexed monthly earnings
    credits: int


def social_security_pia(*, born: str | date, earnings: Mapping[int, float], as_of: int) -> PrimaryInsurance:
    """The benefit that a record has earned, in the dollars of the year `as_of`, if no more is earned.

    `born` is a date, or text such as "1964-03-14". `earnings` are each year's covered earnings, in that year's
    dollars. Only figures published by January of `as_of` are used, so someone under 62 gets that year's formula.
    Raises ValueError, naming the argument, on bad input.
    """
    birthday, first_year = _birthday(born), _series().cola.first_year
    if not _is_year(as_of) or as_of < max(birthday.year, first_year):
        raise ValueError(f"as_of must be a year from {max(birthday.year, first_year)} on, not {as_of!r}.")
    if not isinstance(earnings, Mapping):
        raise ValueError(f"earnings must map years to dollars, such as {{1990: 31000}}, not {earnings!r}.")
    for year, amount in earnings.items():
        if not _is_year(year):
            raise ValueError(f"The years of earnings must be whole numbers such as 1990, not {year!r}.")
        if isinstance(amount, bool) or not isinstance(amount, Real) or not 0 <= float(amount) < math.inf:
            raise ValueError(f"earnings in {year} must be a finite number, 0 or more, not {amount!r}.")
        if amount and not birthday.year <= year <= as_of:
            when = "before the year of birth" if year < birthday.year else f"after as_of, which is {as_of}"
            raise ValueError(f"earnings in {year} are {when}.")
    return _primary_insurance(birthday, earnings, int(as_of))


def projected_pia(
    born: date, record: Mapping[int, float], future: Mapping[int, float], as_of: int
) -> PrimaryInsurance:
    """The benefit in the dollars of `as_of`, with `future` earnings in those dollars for years the record lacks.

    As on an SSA statement, wages and prices are taken to stand still: those earnings count at face value, up to
    the taxable maximum of `as_of`, under a formula that grows no further.
    """
    earned = {year: amount for year, amount in record.items() if amount}
    return _primary_insurance(born, {**future, **earned}, as_of)


def _primary_insurance(born: date, earnings: Mapping[int, float], as_of: int) -> PrimaryInsurance:
    law, series = statutory().pia_formula, _series()
    as_of = min(as_of, series.taxable_maximum.last_year)
    eligible = birth_month(born) // 12 + EARLIEST_CLAIM_AGE
    index_year, first_year = min(eligible, as_of) - _INDEX_LAG, series.wage_index.first_year
    wage_index = series.wage_index.of(index_year)
    indexed, credits = [], 0
    for year, amount in earnings.items():
        if year >= first_year:
            known = min(year, as_of)
            covered = min(amount, series.taxable_maximum.of(known))
            indexed.append(round(covered * (wage_index / series.wage_index.of(min(year, index_year))), 2))
            credit = series.credit.of(known) if known >= series.credit.first_year else law.early_credit
            credits += min(int(covered // credit), law.credits_a_year)
    elapsed = min(eligible - first_year, law.elapsed_years)  # also the credits needed
    counted = elapsed - law.dropped_years
    aime = math.floor(sum(sorted(indexed, reverse=True)[:counted]) / (12 * counted) + _ROUNDING)
    pia = _formula(aime, wage_index)
    for year in range(eligible, as_of):
        pia = _down_to_dime(pia * (1 + series.cola.of(year) / 100))
    return PrimaryInsurance(pia if credits >= elapsed else 0.0, aime, credits)


def _formula(aime: int, wage_index: float) -> float:
    law = statutory().pia_formula
    growth = wage_index / _series().wage_index.of(law.base_year)
    bends = [round(bend * growth) for bend in law.bend_points]
    bands = zip(law.rates, [0, *bends], [*bends, math.inf], strict=True)
    return _down_to_dime(sum(rate * max(min(aime, end) - start, 0) for rate, start, end in bands))


def _down_to_dime(amount: float) -> float:
    return math.floor(amount * 10 + _ROUNDING) / 10


def _is_year(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _birthday(born: str | date) -> date:
    try:
        birthday = born if isinstance(born, date) else date.fromisoformat(born)
    except (TypeError, ValueError):
        raise ValueError(f"born must be a date such as '1964-03-14', not {born!r}.") from None
    earliest = _series().cola.first_year - EARLIEST_CLAIM_AGE
    if birthday.year <= earliest:
        raise ValueError(f"born must be after {earliest}: earlier benefits have another formula.")
    return birthday


def cost_of_living_rise(year: int) -> float | None:
    """Return the rise in the benefits paid from a year's January, or None if it is not published."""
    cola = _series().cola
    return cola.of(year - 1) / 100 if cola.first_year < year <= cola.first_year + len(cola.values) else None
