"""A result in plain sentences, for the window, the report and the command line. One with nothing to say is empty."""

import numpy as np

from outlast import wording
from outlast.dates import absolute_month
from outlast.plan import Plan
from outlast.plan.schema.types import switched_on
from outlast.simulation import Result
from outlast.simulation.timeline import Timeline

# Standard errors in the "give or take", which then holds the true chance 19 times in 20.
MARGIN = 1.96
_MOST_DATES = 6


def headline(result: Result) -> str:
    """The chance of lasting, as in "Your money lasts in 87 of 100 futures, give or take 1"."""
    paths, failures = result.paths, int(result.outcomes.failed.sum())
    essentials = result.plan.may_cut_spending
    lasts = "Your essentials are covered" if essentials and result.cuts.probability else "Your money lasts"
    unit, link = ("start date", "from") if result.path_labels else ("future", "in")
    if failures in (0, paths):
        tested = f"all {paths:,} {unit}s" if paths > 1 else f"the one {unit}"
        return f"{'Your money runs short' if failures else lasts} {link} {tested} tested"
    if result.path_labels:
        return f"{lasts} from {paths - failures:,} of {paths:,} start dates in history"
    chance = wording.in_hundred(result.success_probability)
    decimals = len(chance.partition(".")[2])
    margin = max(100 * MARGIN * result.standard_error, 10.0**-decimals)
    return f"{lasts} in {chance} of 100 futures, give or take {margin:.{decimals}f}"


def odds(plan: Plan, success: float, decimals: int = 1) -> str:
    """A chance as a phrase: "in 95 of 100 futures"."""
    share = (
        wording.number(100 * success, decimals)
        if 0.1**decimals <= 100 * success <= 100 - 0.1**decimals
        else wording.in_hundred(success)
    )
    return f"from {share}% of start dates" if plan.replays_history else f"in {share} of 100 futures"


def details(result: Result) -> list[str]:
    """The sentences that follow the headline, the most pressing first."""
    sentences = (
        cuts(result),
        since_last_time(result),
        failures(result),
        reverse_mortgage(result),
        equity_left(result),
        failing_starts(result),
        what_is_left(result),
        fallbacks(result),
    )
    return [sentence for sentence in sentences if sentence]


def failures(result: Result) -> str:
    """How bad the failures are: when they come, and what is left to live on."""
    outcomes = result.outcomes
    if not outcomes.failed.any():
        return ""
    months = outcomes.failure_month[outcomes.failed]
    early, typical = (int(month) for month in np.quantile(months, (0.1, 0.5), method="lower"))
    years_short = float(np.median(outcomes.end_month[outcomes.failed] - months)) / 12
    to_go = wording.counted(round(years_short), "year") if years_short >= 1 else "under a year"
    sentence = f"If it runs short, that is typically {_when(result, typical)}, with {to_go} to go"
    if _age(result, early) < _age(result, typical):
        sentence += f", and seldom before {_age(result, early)}"
    left = _spending_after_failure(result)
    if left is None:
        return f"{sentence}."
    if left < 1:
        return f"{sentence}. Nothing is left to spend after that."
    has_others = switched_on(result.plan.expenses) or result.plan.has_property_or_debt
    purpose = "for spending and all your other expenses" if has_others else "to spend"
    return f"{sentence}. You would then have about {wording.about_dollars(left)} a year {purpose}."


def reverse_mortgage(result: Result) -> str:
    if not (share := result.reverse_mortgage_probability):
        return ""
    age = int(result.reverse_mortgage_age)
    return f"The reverse mortgage is used {odds(result.plan, share, 0)}, typically from age {age}."


def equity_left(result: Result) -> str:
    equity = result.equity_when_short
    if not equity >= 1:
        return ""
    return f"You would still have about {wording.about_dollars(equity)} of equity in property, unsold."


def since_last_time(result: Result) -> str:
    """What has changed since the latest check-in."""
    plan = result.plan
    earlier = [checkin for checkin in plan.checkins if checkin.month < plan.start]
    if not earlier:
        return ""
    last = max(earlier, key=lambda checkin: checkin.month)
    change = round(plan.savings - last.wealth)
    moved = f"{'up' if change > 0 else 'down'} {wording.dollars(abs(change))}" if change else "unchanged"
    sentence = f"Since {wording.month_name(absolute_month(last.month))}, savings are {moved}"
    if last.success is None:
        return f"{sentence}."
    before, now = wording.chance(last.success), wording.chance(result.success_probability)
    chance = f"is still {now}" if before == now else f"has gone from {before} to {now}"
    return f"{sentence}, and the chance of lasting {chance}."


def cuts(result: Result) -> str:
    """How likely, deep, long and early spending cuts are, under a rule that may make them."""
    plan, found = result.plan, result.cuts
    if not plan.may_cut_spending:
        return ""  # its only cuts are its failures
    amount = f"{wording.dollars(plan.spending.amount)} a year"
    if not found.probability:
        return f"Spending is never cut below {amount}." if plan.spending.amount else ""
    return (
        f"Your full {amount} is always paid in {wording.in_hundred(result.full_spending_probability)} of 100 futures. "
        f"Cuts typically start at age {int(found.first_age)}, last {wording.counted(round(found.years), 'year')}, "
        f"and take away {wording.chance(found.depth)} of it at worst."
    )


def failing_starts(result: Result) -> str:
    """The start dates that fail in a run through history. Neighbors are given as a range."""
    labels, failed = result.path_labels, result.outcomes.failed
    if not labels or not failed.any() or failed.all():
        return ""
    edges = np.flatnonzero(np.diff(failed, prepend=False, append=False)).reshape(-1, 2)
    ranges = [labels[a] if b - a == 1 else f"{labels[a]} to {labels[b - 1]}" for a, b in edges]
    if len(ranges) > _MOST_DATES:
        others = int(np.diff(edges[_MOST_DATES:]).sum())
        ranges = [*ranges[:_MOST_DATES], wording.counted(others, "later date")]
    worst = (
        f" The worst is {labels[int(result.outcomes.failure_month.argmin())]}." if failed.sum() > 1 else ""
    )
    return f"It runs short when started in {wording.listed(ranges)}.{worst}"


def what_is_left(result: Result) -> str:
    poor, median = (result.terminal_wealth.real[level] for level in (10, 50))
    if median < 1:
        return ""
    of_what = " of savings" if result.plan.has_property_or_debt else ""
    sentence = f"You typically end with {wording.about_dollars(median)}{of_what} in today's dollars"
    if poor < 1 or wording.about_dollars(poor) == wording.about_dollars(median):
        return f"{sentence}."
    return f"{sentence}, and with under {wording.about_dollars(poor)} in one future of ten."


def is_salary_left_out(plan: Plan) -> bool:
    """Whether the plan starts with a salary that is not in the ledger."""
    has_salary = any(plan.people[person].salary and plan.is_working(person) for person in plan.everyone)
    return has_salary and not plan.budgets_working_years and Timeline(plan).spending_starts[0] > 0


def working_years(plan: Plan) -> str:
    """Why a ledger shows no salary at first."""
    if not is_salary_left_out(plan):
        return ""
    return "Until retirement spending starts, salary is left out, with the living costs and tax that it pays."


def part_year(plan: Plan) -> str:
    """Why a ledger's first row is small, and may differ from this year's checklist."""
    if not plan.months_gone:
        return ""
    return (
        f"The first row starts in {wording.month_name(plan.start_month)}. It assumes that earlier months went as "
        "usual: for this year, go by the checklist."
    )


def fallbacks(result: Result) -> str:
    return fell_back(result.fallbacks) if result.fallbacks else ""


def fell_back(years: int) -> str:
    return (
        f"The optimizer found no plan in {wording.counted(years, 'simulated year')}, "
        "where accounts were spent in order instead."
    )


def _age(result: Result, month: int) -> int:
    return int(result.plan.age_in(month))


def _when(result: Result, month: int) -> str:
    return f"at age {_age(result, month)} (in {(result.plan.start_month + month) // 12})"


def _spending_after_failure(result: Result) -> float | None:
    """The median of real spending in the whole years that follow a failure."""
    outcomes, plan = result.outcomes, result.plan
    januaries = (result.years * 12 - plan.start_month)[:, None]
    failed = np.flatnonzero(outcomes.failed)
    after = (januaries > outcomes.failure_month[failed]) & (januaries + 12 <= outcomes.end_month[failed])
    return float(np.median(outcomes.spending[:, failed][after])) if after.any() else None
