"""The earliest retirement that meets a target, in half years."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from outlast.advice.briefs import brief_of, failures_allowed, meets
from outlast.plan import Plan, edited
from outlast.plan.stand_ins import for_search
from outlast.plan.walk import run_key
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.simulation import simulate_batched
from outlast.simulation.runner import Memo

LATEST_AGE = 75
Ages: TypeAlias = Mapping[int, float]  # of retirement, by person

_MOST_AT_ONCE, _WIDTH = 5, 4_000  # the plans, and the futures, of one batch
_USUAL_RUNS = 4
_FOUND: Memo["EarliestRetirement"] = Memo(20)


@dataclass(frozen=True)
class EarliestRetirement:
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

    def age_of(person: int, half_years: int) -> float:
        age = (math.floor(2 * plan.people[person].retire_at) + half_years) / 2
        return round(min(max(age, plan.age_in(0, person)), latest_age(plan, person)), 6)

    def find() -> EarliestRetirement:
        moves = range(-2 * LATEST_AGE - 100, 2 * LATEST_AGE + 1)
        ages = sorted({tuple(age_of(person, move) for person in people) for move in moves})
        options = [dict(zip(people, each, strict=True)) for each in ages]
        return _search(for_search(plan), options, target, non_decreasing(progress))

    return _FOUND.get((run_key(plan), tuple(people), target), find)


def least_delay(plan: Plan, target: float, progress: Progress = no_progress) -> Ages | None:
    """Return the ages that meet the target for the least extra work, by either person or both. None if none do."""
    everyone = workers(plan)
    groups = [[person] for person in everyone] + ([everyone] if everyone[1:] else [])
    found = (
        earliest_retirement(plan, people, target, substep(progress, index, len(groups)))
        for index, people in enumerate(groups)
    )
    return min(
        (each.ages for each in found if each.is_reached),
        key=lambda ages: sum(age - plan.people[person].retire_at for person, age in ages.items()),
        default=None,
    )


def _search(
    plan: Plan, options: list[dict[int, float]], target: float, progress: Progress
) -> EarliestRetirement:
    """Search on the hardest futures, and try the answer on all. It takes a later retirement to be no worse."""
    brief, too_early, runs = brief_of(plan, substep(progress, 0, _USUAL_RUNS)), -1, 0
    allowed = failures_allowed(len(brief.margins), target)
    if not meets(brief.success, target):
        is_sooner = [all(age <= plan.people[who].retire_at for who, age in ages.items()) for ages in options]
        too_early = min(sum(is_sooner), len(options) - 1) - 1
    while True:
        paths, enough = brief.hardest(target), len(options)
        while enough - too_early > 1:
            runs, at_once = runs + 1, min(max(_WIDTH // len(paths), 1), _MOST_AT_ONCE)
            tries = np.unique(np.linspace(too_early, enough, at_once + 2)[1:-1].round().astype(int)).tolist()
            tries = [index for index in tries if too_early < index < enough]
            step = substep(progress, min(runs, _USUAL_RUNS - 2), _USUAL_RUNS)
            ended = simulate_batched([retiring_at(plan, options[index]) for index in tries], step, paths)
            lasting = [tries[place] for place, outcomes in ended if outcomes.failed.sum() <= allowed]
            enough = min(lasting, default=enough)
            too_early = max([too_early, *(index for index in tries if index < enough)])
        found = min(enough, len(options) - 1)
        brief = brief_of(retiring_at(plan, options[found]), substep(progress, _USUAL_RUNS - 1, _USUAL_RUNS))
        if meets(brief.success, target) or found == len(options) - 1:
            return EarliestRetirement(options[found], brief.success, meets(brief.success, target))
        too_early = found
