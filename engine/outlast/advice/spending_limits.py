"""Safe spending: the most that lasts in a target share of the futures, found by trial to the nearest $10."""

import itertools
import math

import numpy as np

from outlast.advice.briefs import brief_of, failures_allowed, margin_at, margins, meets
from outlast.arrays import Bools, Ints
from outlast.edits.spending import per_dollar, spending_level, with_spending_level
from outlast.markets.draw import path_count
from outlast.plan import Plan, limits
from outlast.plan.surrogates import for_search
from outlast.plan.walk import run_key
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.simulation import simulate_outcomes
from outlast.simulation.runner import Memo

STEP = 10  # dollars: every level tried is a multiple of it


HIGHEST = int(limits.DOLLARS)


# A run this wide costs little more than a run of one path.
_FREE_WIDTH = 2_000
_NEARLY_ALL = 0.85
_USUAL_RUNS = 6
_FEWEST_NEAR, _SHARE_NEAR = 50, 0.025  # futures on each side of the target that are run with the optimizer
_LIMITS: Memo[int | None] = Memo(40)


def safe_spending(plan: Plan, target: float, progress: Progress = no_progress) -> float | None:
    """Return the level of spending that just meets the target, or None if no level does, or any does."""
    level = spending_limit(plan, target, progress)
    return None if level is None or level >= HIGHEST else float(level)


def spending_limit(plan: Plan, target: float, progress: Progress = no_progress) -> int | None:
    """Return the most that meets the target: HIGHEST if any level does, and None if even nothing does not."""

    def find() -> int | None:
        if not is_fitted_to_the_optimizer(plan):
            return _search(for_search(plan), target, non_decreasing(progress))
        level = _search(for_search(plan), target, substep(progress, 0, 4))
        if level is None or level >= HIGHEST:
            return level
        return _with_optimizer(plan, target, level, lambda done: progress(0.25 + 0.75 * done))

    return _LIMITS.get((run_key(per_dollar(plan)), target), find)


def is_fitted_to_the_optimizer(plan: Plan) -> bool:
    """Return whether safe spending is the optimizer's own. One that may cut has no single level that lasts."""
    return plan.is_optimized and not plan.may_cut_spending


def _search(plan: Plan, target: float, progress: Progress) -> int | None:
    """Find the limit of the hardest futures, and try it on all. If too many fail there, search among those."""
    runs = (substep(progress, min(run, _USUAL_RUNS - 1), _USUAL_RUNS) for run in itertools.count())
    found, level, brief = SpendingLimits(plan), spending_level(plan), brief_of(plan, next(runs))
    allowed = failures_allowed(found.count, target)
    while True:
        found.take(level, brief.failed)
        paths, reach = brief.hardest(target), 2.0
        while True:
            low, high = found.bracket(allowed, paths)
            if high > HIGHEST:
                high, reach = min(int(max(low, 20_000) * reach), high), min(reach**2, 1e3)
            if not found.narrow(levels_between(low, high), next(runs), paths):
                break
        if low < 0:
            return None
        level, brief = low, brief_of(with_spending_level(plan, float(low)), next(runs))
        if meets(brief.success, target):
            return low


def _with_optimizer(plan: Plan, target: float, simple_level: int, progress: Progress) -> int:
    """Return nearly the most that lasts under the optimizer, given what lasts under the rule that stands in.

    The optimizer is slow, so the level is read off the futures near the target, and then tried on all.
    """
    amount, scales = float(max(simple_level, STEP)), np.array([1.0, 1.03])
    at_simple = with_spending_level(plan, amount)
    by_path = brief_of(for_search(at_simple), substep(progress, 0, 40)).margins
    rank, around = (
        failures_allowed(len(by_path), target),
        max(round(_SHARE_NEAR * len(by_path)), _FEWEST_NEAR),
    )
    first, stop = max(rank - around, 0), min(rank + around + 1, len(by_path))
    near, share = np.sort(np.argsort(by_path, kind="stable")[first:stop]), (stop - rank) / (stop - first)
    outcomes = simulate_outcomes(
        at_simple, np.tile(near, 2), scales.repeat(len(near)), substep(progress, 0, 4)
    )
    low, high = (margin_at(each, share, around=2) for each in np.split(margins(outcomes), 2))
    slope = max(low - high, 1.0) / (amount * (scales[1] - scales[0]))
    level, caution = amount + float(np.clip(low / slope, -0.2 * amount, 0.2 * amount)), 0.001
    while True:
        level = max(int(level * (1 - caution)) // STEP * STEP, 0)
        brief = brief_of(with_spending_level(plan, level), lambda done: progress(0.25 + 0.75 * done))
        if meets(brief.success, target) or not level:
            return int(level)
        level, caution = level + max(margin_at(brief.margins, target) / slope, -0.2 * level), caution * 2


class SpendingLimits:
    """Tracks, for each path, the highest level known to last and the lowest known to fail.

    It takes a future that lasts at one level to last at every lower one.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = per_dollar(plan)
        self.count = path_count(plan)
        self.lasts: Ints = np.full(self.count, -STEP, np.int64)
        self.fails: Ints = np.full(self.count, HIGHEST + STEP, np.int64)

    def narrow(self, levels: Ints, progress: Progress, paths: Ints | None = None) -> bool:
        """Run, once, those of the `paths` that are undecided at any of the rising `levels`. False if none is."""
        first = np.searchsorted(levels, self.lasts, "right")
        undecided = np.searchsorted(levels, self.fails) - first
        paths = np.flatnonzero(undecided > 0) if paths is None else paths[undecided[paths] > 0]
        if not len(paths):
            return False
        tries = np.minimum(undecided[paths], max(_FREE_WIDTH // len(paths), 1))
        if tries.max() == 1 and len(paths) > _NEARLY_ALL * self.count:
            # A run of them all needs no copy of the draws, and later runs start from its working years.
            paths, tries = np.arange(self.count), np.ones(self.count, np.int64)
            first = np.minimum(np.searchsorted(levels, self.lasts, "right"), len(levels) - 1)
            undecided = np.maximum(np.searchsorted(levels, self.fails) - first, 1)
        columns, among = np.repeat(paths, tries), np.repeat(tries, tries)
        turn = np.arange(1, len(columns) + 1) - np.repeat(np.cumsum(tries) - tries, tries)
        tried = levels[first[columns] + (undecided[columns] + 1) * turn // (among + 1) - 1]
        failed = simulate_outcomes(self._plan, columns, tried.astype(np.float64), progress).failed
        np.minimum.at(self.fails, columns[failed], tried[failed])
        held = ~failed & (tried < self.fails[columns])
        np.maximum.at(self.lasts, columns[held], tried[held])
        return True

    def take(self, level: float, failed: Bools) -> None:
        """Take in a run of every future at one level."""
        below, above = math.floor(level / STEP) * STEP, math.ceil(level / STEP) * STEP
        self.fails = np.where(failed, np.minimum(self.fails, above), self.fails)
        self.lasts = np.where(failed, self.lasts, np.maximum(self.lasts, below))
        # A tax cliff can fail a future below a level at which it lasts. The failure counts.
        self.lasts[self.lasts >= self.fails] = -STEP

    def success_at(self, level: int) -> float | None:
        """The success at a level, or None while any path is undecided."""
        lasting = self.lasts >= level
        return float(lasting.mean()) if (lasting | (self.fails <= level)).all() else None

    def bracket(self, allowed: int, paths: Ints) -> tuple[int, int]:
        """Return a level at which at most `allowed` of the `paths` fail, and one at which more do."""
        low, high = (np.partition(levels[paths], allowed)[allowed] for levels in (self.lasts, self.fails))
        return int(low), int(high)


def levels_between(low: int, high: int, most: int = 2_000) -> Ints:
    """Return at most so many levels, strictly between two others."""
    stride = STEP * max(-((low - high) // (STEP * most)), 1)
    return np.arange(low + STEP, high, stride, dtype=np.int64)
