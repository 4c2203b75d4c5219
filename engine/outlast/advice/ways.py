"""The ways to close the gap of a plan that is short of its target even when it takes the advice."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from outlast import wording
from outlast.advice.briefs import brief_of, meets
from outlast.advice.choice import PlanChoice
from outlast.advice.retirement import Ages, least_delay, retiring_at, workers
from outlast.advice.spending_limits import STEP, safe_spending
from outlast.advice.trade_offs import Bridge, StockShare
from outlast.edits.downsize import NextHome, downsize
from outlast.edits.spending import spending_level, with_spending_level
from outlast.plan import Plan, edited, limits
from outlast.plan.ownership import is_main_home, ownership_of
from outlast.plan.surrogates import for_search
from outlast.progress import Progress, no_progress, substep
from outlast.simulation.schedule.timeline import Timeline

_Change: TypeAlias = tuple[str, Plan]  # in words, and made
_LEAST_ADDED = 0.02  # to the chance of lasting
_MIX_FUTURES = 2_000
# A plan that mostly fails lasts most often with everything in stocks, which is a gamble and no advice.
_MOST_STOCKS = 80
_SMALLER_HOME = 0.6  # of the value
_MONTHS_TO_MOVE = 12


@dataclass(frozen=True)
class Way:
    """One way to close the gap to the target, with the plan that it makes."""

    kind: str
    change: str
    plan: Plan
    success_probability: float
    median_bequest: float


def ways_to_close(plan: Plan, target: float, progress: Progress = no_progress) -> list[Way]:
    """Return each way that applies to a plan that is short. But for spending less, each adds two points or more."""
    own = brief_of(plan, lambda _: progress(0.0))
    if meets(own.success, target):
        return []
    ways = []
    for index, (kind, find) in enumerate(_WAYS.items()):
        step = substep(progress, index, len(_WAYS))
        if found := find(plan, target, substep(step, 0, 2)):
            brief = brief_of(found[1], substep(step, 1, 2))
            if find is _spend_less or brief.success - own.success >= _LEAST_ADDED - 1e-9:
                ways.append(Way(kind, *found, brief.success, brief.median_bequest))
    return ways


def _spend_less(plan: Plan, target: float, progress: Progress) -> _Change | None:
    level = safe_spending(plan, target, progress)
    return None if level is None or level >= spending_level(plan) else _spending(plan, level)


def _spending(plan: Plan, level: float) -> _Change:
    amount, cut = wording.dollars(level), wording.dollars(spending_level(plan) - level)
    if plan.has_flexible_spending:
        words = f"Be ready to cut to {amount} a year, which is {cut} below your essentials"
    else:
        words = f"Spend {amount} a year{' once you retire' if workers(plan) else ''}, which is {cut} less"
    return words, with_spending_level(plan, level)


def _work_longer(plan: Plan, target: float, progress: Progress) -> _Change | None:
    if not (ages := least_delay(plan, target, progress)):
        return None
    words = _delay_words(plan, ages)
    return words[0].upper() + words[1:], retiring_at(plan, ages)


def _delay_words(plan: Plan, ages: Ages) -> str:
    def words(person: int, age: float) -> str:
        name = plan.name_of(person)
        who = "retire" if name == "You" or not plan.is_couple else f"have {name} retire"
        return f"{who} at {wording.age(age)}, not {wording.age(plan.people[person].retire_at)}"

    return ", and ".join(words(person, age) for person, age in ages.items())


def _both(plan: Plan, target: float, progress: Progress) -> _Change | None:
    level = safe_spending(plan, target, lambda _: progress(0.0)) if workers(plan) else None
    if level is None or level >= spending_level(plan):
        return None
    words, leaner = _spending(plan, (level + spending_level(plan)) / 2 // STEP * STEP)
    ages = least_delay(leaner, target, progress)
    if not ages or any(age <= plan.people[person].retire_at for person, age in ages.items()):
        return None
    return f"{words}, and {_delay_words(plan, ages)}", retiring_at(leaner, ages)


def _mix(plan: Plan, target: float, progress: Progress) -> _Change | None:
    """Return the share of stocks that lasts best, and then the ladder that does with it."""

    def chance(tried: Plan) -> float:
        return brief_of(for_search(tried, _MIX_FUTURES), lambda _: progress(0.5)).success

    def climb(start: Plan, choice: PlanChoice, settings: Iterable[str]) -> _Change | None:
        """Go through the settings for as long as each lasts at least as often as the one before."""
        best, highest = None, chance(start)
        for setting in settings:
            if (found := chance(tried := choice.applied(start, setting))) < highest:
                break
            if found > highest:
                best, highest = (choice.words(tried, setting), tried), found
        return best

    stocks, bridge = StockShare(plan), Bridge(plan)
    shares = [each for each in stocks.settings if int(each) <= _MOST_STOCKS]
    more = [each for each in shares if int(each) > float(stocks.own)]
    fewer = [each for each in reversed(shares) if int(each) < float(stocks.own)]
    mixed = climb(plan, stocks, more) or climb(plan, stocks, fewer)
    changes = list(filter(None, [mixed, climb(mixed[1] if mixed else plan, bridge, bridge.settings)]))
    return (". ".join(words for words, _ in changes), changes[-1][1]) if changes else None


def _home(plan: Plan, target: float, progress: Progress) -> _Change | None:
    """Return the first use of the home that meets the target, or else the one that needs the least cut beside it."""
    changes, levels = [change for find in (_reverse_mortgage, _smaller_home) if (change := find(plan))], []
    for place, (words, changed) in enumerate(changes):
        step = substep(progress, place, len(changes))
        if meets(brief_of(changed, substep(step, 0, 4)).success, target):
            return words, changed
        levels.append(safe_spending(changed, target, substep(step, 1, 2)) or 0.0)
    if not changes or max(levels) <= (safe_spending(plan, target, lambda _: progress(1.0)) or 0.0):
        return None
    words, changed = changes[levels.index(max(levels))]
    cut, leaner = _spending(changed, max(levels))
    return f"{words}. {cut}", leaner


def _reverse_mortgage(plan: Plan) -> _Change | None:
    for index, held in enumerate(plan.properties):
        is_kept = held.kind == "home" and not held.off and held.sell_at is None
        if (
            is_kept
            and is_main_home(plan, ownership_of(plan, held), plan.months - 1)
            and not held.reverse_mortgage
        ):
            words = "Stay in your home, and draw on a reverse mortgage if savings run out"
            return words, edited(plan, {("properties", index, "reverse_mortgage"): {}})
    return None


def _smaller_home(plan: Plan) -> _Change | None:
    """Return a move to a smaller home when spending starts, unless the plan sells its main one anyway."""
    homes = [index for index, held in enumerate(plan.properties) if held.kind == "home" and not held.off]
    month = max(int(Timeline(plan).spending_starts[0]), _MONTHS_TO_MOVE)
    if not homes or month >= plan.months or plan.age_in(month) > limits.OLDEST_AGE:
        return None
    ownership = ownership_of(plan, home := plan.properties[homes[0]])
    if home.sell_at is not None or ownership.is_purchase or not home.value:
        return None
    costs = (float(ownership.value(month)), home.upkeep, home.property_tax)
    price, upkeep, tax = (min(round(_SMALLER_HOME * each, 2), limits.DOLLARS) for each in costs)
    smaller = NextHome(price, upkeep, tax)
    words = f"Move to a home of {wording.about_dollars(smaller.price)} in {(plan.start_month + month) // 12}"
    return words, downsize(plan, homes[0], plan.age_in(month), smaller)


_WAYS: dict[str, Callable[[Plan, float, Progress], _Change | None]] = {
    "spend_less": _spend_less,
    "work_longer": _work_longer,
    "both": _both,
    "mix": _mix,
    "home": _home,
}
