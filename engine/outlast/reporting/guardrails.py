"""The savings at which guardrails first cut or raise spending."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import any_path
from outlast.plan import Plan
from outlast.plan.schema.spending import GuardrailsSpending
from outlast.policies.spending import SAFE_RATE, Guardrails, Resources
from outlast.simulation.results.result import Result
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.wording import about_dollars


@dataclass(frozen=True)
class GuardrailThresholds:
    """The savings, in today's dollars, at which the first cut and raise come if income stays level.

    None where it cannot happen.
    """

    starting_wealth: float  # the median when guardrails begin to act
    income: float  # a year
    cut_below: float | None
    raise_above: float | None


def guardrail_thresholds(plan: Plan, result: Result) -> GuardrailThresholds | None:
    """A plan's thresholds, or None if it has no guardrails or they never begin to act."""
    rule, schedule = plan.spending, Schedule(plan)
    first = _first_review_without_salary(schedule)
    if not isinstance(rule, GuardrailsSpending) or first is None:
        return None
    wealth = result.outcomes.starting_wealth
    year = next(year for year in schedule.years if first in year.span)
    if first > schedule.spending_starts[0]:
        wealth = result.outcomes.wealth[year.index - 1 : year.index]
    if np.isnan(wealth).all():
        return None
    period = Period(range(first, year.span.stop), 0, np.ones(1), np.ones(1))
    years = float(period.count(schedule.spending_time))
    income = float(np.sum(period.value(schedule.spendable_income))) / years
    share = 12 * float(schedule.shared_spending_time.total(range(first, first + 1), 0))
    median, policy = float(np.nanmedian(wealth)), Guardrails(rule, 1.0)
    policy.review(Resources(np.array([median]), income, share, 0.0), starting=True, due=False)
    spending, rate = float(np.sum(policy.level)) * share, float(np.sum(policy.starting_rate))
    drawn = spending - income
    can_cut = drawn > 0 and rule.cut > 0 and spending > rule.essential_level * share
    can_raise = drawn > 0 and rule.raise_ > 0 and rule.lower_band < 1
    return GuardrailThresholds(
        median,
        income,
        drawn / max(rate * (1 + rule.upper_band), SAFE_RATE) if can_cut else None,
        drawn / (rate * (1 - rule.lower_band)) if can_raise else None,
    )


def _first_review_without_salary(schedule: Schedule) -> int | None:
    start = int(schedule.spending_starts[0])
    reviews = [start, *(year.span.start for year in schedule.years if year.span.start > start)]
    acting = (month for month in reviews if month < schedule.plan.months)
    return next((month for month in acting if not _is_salary_paid(schedule, month)), None)


def _is_salary_paid(schedule: Schedule, month: int) -> bool:
    return any_path(
        Period(range(month, month + 1), 0, np.ones(1), np.ones(1)).value(schedule.spendable_salary)
    )


def guardrail_words(plan: Plan, result: Result | None) -> str:
    if result is None or result.plan != plan:
        return "Working out the savings at which the first cut and the first raise come…"
    rails = guardrail_thresholds(plan, result)
    if rails is None:
        return "Guardrails wait until spending has started and no salary is paid, which never happens in this plan."
    cut, rise = rails.cut_below, rails.raise_above
    income = f"{about_dollars(rails.income)} a year of income"
    if cut is None and rise is None and rails.income:
        return f"No cut or raise can come at first, with {income}. A cut may come if that income falls."
    return "\n".join(
        (
            "No cut can come at first." if cut is None else f"First cut: below {about_dollars(cut)}",
            "No raise can come at first." if rise is None else f"First raise: above {about_dollars(rise)}",
            f"These are savings in today's dollars. Guardrails begin once no salary is paid, with about "
            f"{about_dollars(rails.starting_wealth)} saved and {income}. Both figures rise when income falls, and "
            "fall when it rises.",
        )
    )
