"""What coverage before Medicare costs in each state: the benchmark plan's premium, and Medicaid's limit."""

from functools import cache

import numpy as np

from outlast.arrays import Amount, Count
from outlast.law.files import Extracted, read

_EXPANSION_LIMIT = 1.38  # 42 U.S.C. 1396a(a)(10)(A)(i)(VIII) and (e)(14)(I)
ADULT_RATES_AGE, MOST_CHILDREN_CHARGED = 21, 3  # 45 CFR 147.102(c)(1)
CHIP_AGE, _USUAL_CHIP_LIMIT = 19, 2.5


class _Marketplace(Extracted):
    first_year: int
    benchmarks: dict[str, tuple[float, ...]]
    default_curve: tuple[float, ...]
    curves: dict[str, tuple[float, ...]]
    medicaid_limits: dict[str, float]
    chip_limits: dict[str, float]


@cache
def _marketplace() -> _Marketplace:
    return read("marketplace", _Marketplace)


def last_benchmark_year() -> int:
    law = _marketplace()
    return law.first_year + min(map(len, law.benchmarks.values())) - 1


def benchmark_premium(state: str, age: Amount | Count, year: int) -> Amount:
    """One person's monthly premium for the second-cheapest silver plan in the state's median rating area.

    A year after `last_benchmark_year` gets that year's premium, for the caller to index.
    """
    law = _marketplace()
    by_year = law.benchmarks[_known(state)]
    return by_year[min(max(year - law.first_year, 0), len(by_year) - 1)] * age_factor(state, age)


def age_factor(state: str | None, age: Amount | Count) -> Amount:
    """A premium as a multiple of a young child's. With no state, it is by the federal curve."""
    law = _marketplace()
    curve = law.curves.get(state or "", law.default_curve)
    factor = np.take(curve, np.asarray(age).astype(np.int64), mode="clip")
    return factor if factor.ndim else float(factor)


def medicaid_limit(state: str) -> float:
    """The highest income at which any adult under 65 gets Medicaid, as a multiple of the poverty line, or 0."""
    return _marketplace().medicaid_limits[_known(state)]


def chip_limit(state: str | None) -> float:
    """Return the highest income at which a child gets CHIP or Medicaid, as a multiple of the poverty line."""
    return _marketplace().chip_limits.get(state or "", _USUAL_CHIP_LIMIT)


def _known(state: str) -> str:
    if state not in _marketplace().benchmarks:
        raise ValueError(
            f"state must be the two capital letters of a state or DC, such as 'CA', not {state!r}."
        )
    return state
