"""The most that each future can spend, found by trial to the nearest $10."""

import math

import numpy as np

from outlast.arrays import Bools, Ints
from outlast.edits.spending import per_dollar, with_spending_level
from outlast.markets.draw import path_count
from outlast.plan import Plan, limits
from outlast.progress import Progress
from outlast.simulation import simulate_outcomes

STEP = 10  # dollars: every level tried is a multiple of it


HIGHEST = int(limits.DOLLARS)


# From nothing to the most that a plan can state, each level 6% above the last.
EVERY_SIZE: Ints = (
    np.unique(np.append(0, np.geomspace(STEP, HIGHEST, 436) / STEP).round()).astype(np.int64) * STEP
)


# A run this wide costs little more than a run of one path.
_FREE_WIDTH = 1_300


_NEARLY_ALL = 0.85


class SpendingLimits:
    """Tracks, for each path, the highest level known to last and the lowest known to fail.

    It takes a future that lasts at one level to last at every lower one.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = per_dollar(plan)
        self.count = path_count(plan)
        self.lasts: Ints = np.full(self.count, -STEP, np.int64)
        self.fails: Ints = np.full(self.count, HIGHEST + STEP, np.int64)

    def narrow(self, levels: Ints, progress: Progress, max_paths: int | None = None) -> bool:
        """One run, on the first `max_paths` that are undecided at any of the rising `levels`. False if none is."""
        first = np.searchsorted(levels, self.lasts[:max_paths], "right")
        undecided = np.searchsorted(levels, self.fails[:max_paths]) - first
        paths = np.flatnonzero(undecided > 0)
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

    def start_from(self, level: float, failed: Bools) -> None:
        """Take in a run of every future at one level."""
        self.lasts[~failed] = math.floor(level / STEP) * STEP
        self.fails[failed] = math.ceil(level / STEP) * STEP

    def success_at(self, level: int) -> float | None:
        """The success at a level, or None while any path is undecided."""
        lasting = self.lasts >= level
        return float(lasting.mean()) if (lasting | (self.fails <= level)).all() else None

    def bracket(self, needed: int) -> tuple[int, int]:
        """A level at which `needed` futures last, and one at which they do not."""
        rank = self.count - needed
        return int(np.partition(self.lasts, rank)[rank]), int(np.partition(self.fails, rank)[rank])


def levels_between(low: int, high: int, most: int = 2_000) -> Ints:
    """At most so many levels, strictly between two others."""
    if high > HIGHEST:
        return EVERY_SIZE[np.searchsorted(EVERY_SIZE, low, "right") :]
    stride = STEP * max(-((low - high) // (STEP * most)), 1)
    return np.arange(low + STEP, high, stride, dtype=np.int64)


def futures_needed(count: int, target: float) -> int:
    return max(math.ceil(target * count - 1e-9), 1)


def exact_level(plan: Plan, target: float, guess: float, progress: Progress) -> int | None:
    """The most that lasts in `target` of the futures, or None if nothing does. A good `guess` makes it quick."""
    found = SpendingLimits(plan)
    needed, above = futures_needed(found.count, target), 0.015
    while found.bracket(needed)[1] > HIGHEST:
        if (level := round(max(guess, 100.0) * (1 + above), -1)) >= HIGHEST:
            return HIGHEST
        found.start_from(level, simulate_outcomes(with_spending_level(plan, level), progress=progress).failed)
        above *= 4
    for floor in (int(0.97 * guess) // STEP * STEP, -STEP):
        while found.narrow(levels_between(*np.maximum(found.bracket(needed), floor).tolist()), progress):
            pass
    return lasts if (lasts := found.bracket(needed)[0]) >= 0 else None
