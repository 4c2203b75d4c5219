"""How narrowly each future lasts or fails. Unlike a count of failures it moves smoothly, so few runs find a limit."""

from collections.abc import Callable

import numpy as np

from outlast.advice.briefs import meets
from outlast.arrays import Floats, Ints, select_paths
from outlast.plan import Plan
from outlast.plan.stand_ins import with_level_spending, with_simple_rule
from outlast.progress import Progress, substep
from outlast.questions.core.spending_limits import HIGHEST, STEP, exact_level, futures_needed
from outlast.simulation import Outcomes, Result, simulate, simulate_outcomes

_MOST_TRIES = 14
_RANKS_AROUND = 0.015  # the share of futures on each side of the target's own that a smoothed margin takes in
_FEWEST_NEAR, _SHARE_NEAR = 50, 0.025  # futures on each side that are run with the optimizer


def margins(outcomes: Outcomes, level: float) -> Floats:
    """A future's lowest savings once spending has started or, as a negative, all that it was short."""
    level = max(level, 1.0)
    lowest = np.fmin.reduce(outcomes.wealth + 0 * outcomes.cut, axis=0, initial=1_000 * level)
    short = level * np.nansum(outcomes.cut, axis=0, dtype=np.float64)
    # One that fails with no spending unpaid would do so at any level.
    return np.where(outcomes.failed, np.where(short > 0, -short, -10 * level), lowest)


def margins_of(plan: Plan, progress: Progress, paths: Ints | None = None) -> Floats:
    return margins(simulate_outcomes(plan, paths, progress=progress), plan.spending.amount)


def margin_at(by_path: Floats, target: float, smoothed: bool = True) -> float:
    """The margin of the worst future that must last, or the mean of those around it. The target is met from 0."""
    rank = len(by_path) - futures_needed(len(by_path), target)
    around = min(round(_RANKS_AROUND * len(by_path)), rank, len(by_path) - 1 - rank) * smoothed
    return float(np.sort(by_path)[rank - around : rank + around + 1].mean())


def near_the_target(by_path: Floats, target: float) -> tuple[Ints, float]:
    """The futures whose margins decide whether a target is met, and the share of them that must then last."""
    count = len(by_path)
    rank, around = count - futures_needed(count, target), max(round(_SHARE_NEAR * count), _FEWEST_NEAR)
    first, stop = max(rank - around, 0), min(rank + around + 1, count)
    return np.sort(np.argsort(by_path, kind="stable")[first:stop]), (stop - rank) / (stop - first)


def find_zero(
    margin: Callable[[float], float], start: float, rising: bool, tolerance: float = 0.002
) -> tuple[float, float] | None:
    """Where a margin that is nearly linear in a positive amount is zero, and its slope there. None if nowhere near."""
    sign = 1 if rising else -1
    last, last_margin = start, margin(start)
    trial = start * 1.1 ** (-sign if last_margin >= 0 else sign)
    low, high = (0.0, last) if sign * last_margin >= 0 else (last, np.inf)
    for _ in range(_MOST_TRIES):
        found = margin(trial)
        low, high = (low, trial) if sign * found >= 0 else (trial, high)
        slope = (found - last_margin) / (trial - last)
        step = trial - found / slope if sign * slope > 0 else np.nan
        if abs(step - trial) <= tolerance * trial:
            return step, slope
        if high - low <= tolerance * trial:
            return trial, sign * max(abs(slope), 1e-9)
        if not max(low, trial / 4) < step < min(high, trial * 4):
            step = trial * 4 if high == np.inf else trial / 4 if not low else (low + high) / 2
        last, last_margin, trial = trial, found, step
    return None


def first_guess(plan: Plan) -> float:
    return plan.spending.amount or max(0.04 * plan.savings, 20_000.0)


def lasting_level(plan: Plan, target: float, progress: Progress) -> int | None:
    """The most level spending that lasts in `target` of the futures, or None if nothing does."""

    def margin(level: float) -> float:
        return margin_at(margins_of(with_level_spending(plan, min(level, HIGHEST)), progress), target)

    found = find_zero(margin, first_guess(plan), rising=False, tolerance=0.01)
    return exact_level(with_level_spending(plan), target, found[0] if found else first_guess(plan), progress)


def level_with_optimizer(
    plan: Plan, target: float, simple_level: int, progress: Progress
) -> tuple[int, Result]:
    """Nearly the most that lasts under the optimizer, and its run, given what lasts under the rule that stands in.

    The optimizer is slow, so the level is read off the futures near the target, and then tried on all.
    """
    at_simple = with_level_spending(plan, max(simple_level, STEP))
    amount, scales = at_simple.spending.amount, np.array([1.0, 1.03])
    near, share = near_the_target(margins_of(with_simple_rule(at_simple), substep(progress, 0, 40)), target)
    outcomes = simulate_outcomes(
        at_simple, np.tile(near, 2), scales.repeat(len(near)), substep(progress, 0, 4)
    )
    low, high = (
        margin_at(
            margins(select_paths(outcomes, np.arange(len(near)) + index * len(near)), amount * scale), share
        )
        for index, scale in enumerate(scales)
    )
    slope = max(low - high, 1.0) / (amount * (scales[1] - scales[0]))
    level, caution = amount + float(np.clip(low / slope, -0.2 * amount, 0.2 * amount)), 0.001
    while True:
        level = max(int(level * (1 - caution)) // STEP * STEP, 0)
        result = simulate(
            with_level_spending(plan, level), progress=lambda done: progress(0.25 + 0.75 * done)
        )
        if meets(result.success_probability, target) or not level:
            return int(level), result
        missed = margin_at(margins(result.outcomes, level), target, smoothed=False)
        level, caution = level + max(missed / slope, -0.2 * level), caution * 2
