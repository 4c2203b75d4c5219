"""The earliest retirement that meets a target, in half years."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from outlast.advice.briefs import brief_of, failures_allowed, meets
from outlast.plan import Plan, edited
from outlast.plan.surrogates import for_search
from outlast.plan.walk import run_key
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.simulation import simulate_batched
from outlast.simulation.runner import Memo

LATEST_AGE = 75
Ages: TypeAlias = Mapping[int, float]  # of retirement, by person

_MOST_AT_ONCE, _WIDTH = 5, 4_000  # the plans, and the futures, of one batch
_USUAL_RUNS = 4
_FOUND: Memo["EarliestRetirement"] = Memo(20)
_DELAYS: Memo[Ages | None] = Memo(20)


@dataclass(frozen=True)
class EarliestRetirement:
    """The earliest ages that meet the target, or the best that was tried."""

    ages: Ages  # the earliest that meet the target, or else the latest tried
    success: float
    is_reached: bool


def workers(plan: Plan) -> list[int]:
    return [person for person in plan.everyone if plan.is_working(person)]


def latest_age(plan: Plan, person: int) -> float:
    who, now = plan.people[person], plan.age_in(0, person)
    latest = max(LATEST_AGE, who.retire_at) if now >= LATEST_AGE else LATEST_AGE
    return latest if plan.has_random_lifespans else min(latest, max(math.floor(who.plan_to), now))


def retiring_at(plan: Plan, ages: Ages) -> Plan:
    return edited(plan, {("people", person, "retire_at"): age for person, age in ages.items()})


def earliest_retirement(
    plan: Plan, people: Sequence[int], target: float, progress: Progress = no_progress
) -> EarliestRetirement:
    """Return the earliest ages that meet the target, when these people's planned dates move together."""

    def find() -> EarliestRetirement:
        options, searched = _options(plan, people), for_search(plan)
        ages = _earliest(searched, options, target, non_decreasing(progress)) or options[-1]
        success = brief_of(retiring_at(searched, ages), lambda _: progress(1.0)).success
        return EarliestRetirement(ages, success, meets(success, target))

    return _FOUND.get((run_key(plan), tuple(people), target), find)


def least_delay(plan: Plan, target: float, progress: Progress = no_progress) -> Ages | None:
    """Return the ages that meet the target for the least extra work, by either person or both. None if none do."""

    def delay(ages: Ages) -> float:
        return sum(age - plan.people[person].retire_at for person, age in ages.items())

    def find() -> Ages | None:
        everyone, best = sorted(workers(plan), key=lambda who: -plan.people[who].salary), None
        groups = [[person] for person in everyone] + ([sorted(everyone)] if everyone[1:] else [])
        for index, people in enumerate(groups):
            options = [ages for ages in _options(plan, people) if best is None or delay(ages) < delay(best)]
            step = non_decreasing(substep(progress, index, len(groups)))
            best = _earliest(for_search(plan), options, target, step, likely=best is None) or best
        return best

    return _DELAYS.get((run_key(plan), target), find)


def _options(plan: Plan, people: Sequence[int]) -> list[Ages]:
    def age_of(person: int, half_years: int) -> float:
        age = (math.floor(2 * plan.people[person].retire_at) + half_years) / 2
        return round(min(max(age, plan.age_in(0, person)), latest_age(plan, person)), 6)

    moves = range(-2 * LATEST_AGE - 100, 2 * LATEST_AGE + 1)
    ages = sorted({tuple(age_of(person, move) for person in people) for move in moves})
    return [dict(zip(people, each, strict=True)) for each in ages]


def _earliest(
    plan: Plan, options: list[Ages], target: float, progress: Progress, likely: bool = True
) -> Ages | None:
    """Search on the hardest futures, and try the answer on all. It takes a later retirement to be no worse.

    If no option is `likely` to be enough, the last is tried first.
    """
    brief, too_early, runs = brief_of(plan, substep(progress, 0, _USUAL_RUNS)), -1, 0
    allowed = failures_allowed(len(brief.margins), target)
    if not meets(brief.success, target):
        too_early += sum(
            all(age <= plan.people[who].retire_at for who, age in ages.items()) for ages in options
        )
    while True:
        paths, enough = brief.hardest(target), len(options)
        while enough - too_early > 1:
            runs, at_once = runs + 1, min(max(_WIDTH // len(paths), 1), _MOST_AT_ONCE)
            tries = np.unique(np.linspace(too_early, enough, at_once + 2)[1:-1].round().astype(int)).tolist()
            tries = (
                [index for index in tries if too_early < index < enough]
                if likely or runs > 1
                else [enough - 1]
            )
            step = substep(progress, min(runs, _USUAL_RUNS - 2), _USUAL_RUNS)
            ended = simulate_batched([retiring_at(plan, options[index]) for index in tries], step, paths)
            lasting = [tries[place] for place, outcomes in ended if outcomes.failed.sum() <= allowed]
            enough = min(lasting, default=enough)
            too_early = max([too_early, *(index for index in tries if index < enough)])
        if enough == len(options):
            return None
        brief = brief_of(retiring_at(plan, options[enough]), substep(progress, _USUAL_RUNS - 1, _USUAL_RUNS))
        if meets(brief.success, target):
            return options[enough]
        too_early = enough
