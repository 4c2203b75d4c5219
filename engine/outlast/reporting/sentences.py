"""A result in plain sentences, for the window, the report and the command line. One with nothing to say is empty."""

import numpy as np

from outlast import wording
from outlast.arrays import safe_ratio
from outlast.dates import absolute_month
from outlast.plan import Plan
from outlast.plan.walk import account_names
from outlast.simulation import Result
from outlast.simulation.schedule.timeline import Timeline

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
    if not chance.isdigit():
        return f"{lasts} in {chance} of 100 futures"
    return (
        f"{lasts} in {chance} of 100 futures, give or take {max(100 * MARGIN * result.standard_error, 1):.0f}"
    )


def odds(plan: Plan, success: float, decimals: int = 1) -> str:
    """A chance as a phrase: "in 95 of 100 futures"."""
    share = wording.in_hundred(success, decimals).removesuffix(".0")
    return f"from {share}% of start dates" if plan.replays_history else f"in {share} of 100 futures"


def when(plan: Plan, month: int) -> str:
    """Return a month's year, with the ages of those whom the plan has alive: "2041, at 77 and 74"."""
    year = (plan.start_month + month) // 12
    alive = [
        person
        for person, who in enumerate(plan.people)
        if plan.has_random_lifespans or month < plan.month_of(who.plan_to, person)
    ]
    ages = wording.listed(str(int(plan.age_in(month, person))) for person in alive)
    if len(alive) == len(plan.people):
        return f"{year}, at {ages}"
    if not alive:
        return str(year)
    name = plan.name_of(alive[0])
    return f"{year}, when {'you are' if name == 'You' else f'{name} is'} {ages}"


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
    plan = result.plan
    lead = "It runs short" if outcomes.failed.all() else "If it runs short, that is"
    sentence = f"{lead} typically in {when(plan, typical)}"
    if (year := (plan.start_month + early) // 12) < (plan.start_month + typical) // 12:
        sentence += f", and seldom before {year}"
    paid = _share_paid_after_failure(result)
    if paid is None or paid > 0.995:
        return f"{sentence}."
    if paid < 0.005:
        return f"{sentence}. Nothing is left to spend after that."
    return f"{sentence}. Income would then pay about {wording.percent(paid, 0)} of your costs."


def reverse_mortgage(result: Result) -> str:
    if not (share := result.reverse_mortgage_probability):
        return ""
    first = when(result.plan, result.plan.month_of(result.reverse_mortgage_age))
    return f"The reverse mortgage is used {odds(result.plan, share, 0)}, typically from {first}."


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
    known = len(plan.accounts) if last.accounts is None else last.accounts
    change = round(sum(account.balance for account in plan.accounts[:known]) - last.wealth)
    moved = f"{'up' if change > 0 else 'down'} {wording.dollars(abs(change))}" if change else "unchanged"
    sentence = f"Since {wording.month_name(absolute_month(last.month))}, savings are {moved}"
    if newly_listed := account_names(plan)[known:]:
        sentence += f", not counting {wording.listed(newly_listed)}"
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
        f"Cuts typically start in {when(plan, plan.month_of(found.first_age))}. They last "
        f"{wording.counted(round(found.years), 'year')}, and take away {wording.chance(found.depth)} of it at worst."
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
    sentence = f"You typically end with {wording.left_over(median)}{of_what} in today's dollars"
    if poor < 1_000 or wording.left_over(poor) == wording.left_over(median):
        return f"{sentence}."
    return f"{sentence}, and with under {wording.left_over(poor)} in one future of ten."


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


def _share_paid_after_failure(result: Result) -> float | None:
    """Return the median share of the bills that is paid, in the whole years that follow a failure."""
    outcomes, plan = result.outcomes, result.plan
    januaries = (result.years * 12 - plan.start_month)[:, None]
    failed = np.flatnonzero(outcomes.failed)
    after = (januaries > outcomes.failure_month[failed]) & (januaries + 12 <= outcomes.end_month[failed])
    if not after.any():
        return None
    paid = (outcomes.nominal_spending[:, failed] / outcomes.prices[:, failed])[after]
    return float(np.median(1 - safe_ratio(unpaid := outcomes.shortfall[:, failed][after], paid + unpaid)))
