"""The months and calendar years of a plan, and when cash moves in them."""

from dataclasses import dataclass
from functools import partial

from outlast.plan import Plan


@dataclass(frozen=True)
class PlanMonth:
    index: int  # from the start of the plan
    of_year: int  # 1 is January
    opens_year: bool
    # The months whose cash flows move in this one, before or after its return. Mostly empty when pooled.
    cash_before: range
    cash_after: range
    settles_tax: bool
    rest_of_year: range  # from this month on


@dataclass(frozen=True)
class PlanYear:
    index: int
    number: int
    span: range
    months: tuple[PlanMonth, ...]


def calendar_years(plan: Plan) -> tuple[PlanYear, ...]:
    """The plan's years. Its first month acts as a January, and its last as a December."""
    start, length = plan.start_month, plan.months
    years = []
    for index, number in enumerate(range(start // 12, (start + length - 1) // 12 + 1)):
        span = range(max(number * 12 - start, 0), min(number * 12 + 12 - start, length))
        months = tuple(
            _month(month, (start + month) % 12 + 1, span, plan.withdrawals.timing) for month in span
        )
        years.append(PlanYear(index, number, span, months))
    return tuple(years)


def _month(index: int, of_year: int, year: range, timing: str) -> PlanMonth:
    first, last, never = index == year[0], index == year[-1], range(0)
    month = partial(PlanMonth, index, of_year, first, rest_of_year=range(index, year.stop))
    if timing == "year_start":
        return month(year if first else never, never, settles_tax=first)
    if timing == "year_end":
        return month(never, year if last else never, settles_tax=last)
    return month(never, range(index, index + 1), settles_tax=last)
