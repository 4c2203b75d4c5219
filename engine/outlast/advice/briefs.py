"""The few figures of a plan's own run that advice is explained by, and whether they meet a target."""

import math
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Bools, Floats, Ints
from outlast.plan import Plan
from outlast.plan.walk import run_key
from outlast.progress import Progress, no_progress
from outlast.simulation import Outcomes, Result, simulate_outcomes
from outlast.simulation.runner import Memo

_BRIEFS: Memo["Brief"] = Memo(40)
_SPARE_FUTURES = 20  # among the hardest, for a target that allows few failures
_AMPLE = 1e15  # dollars: the margin of a future in which spending never starts


@dataclass(frozen=True, eq=False)
class Brief:
    """A run on all of a plan's futures, in today's dollars."""

    success: float
    in_full: float  # the share of futures with no failure and no cut
    median_bequest: float
    starting_wealth: float | None  # the median when spending starts
    margins: Floats

    @classmethod
    def of(cls, outcomes: Outcomes) -> "Brief":
        started = outcomes.starting_wealth[~np.isnan(outcomes.starting_wealth)]
        return cls(
            outcomes.success_probability,
            outcomes.full_spending_probability,
            float(np.median(outcomes.bequest)),
            float(np.median(started)) if len(started) else None,
            margins(outcomes),
        )

    @property
    def failed(self) -> Bools:
        return self.margins < 0

    def hardest(self, target: float) -> Ints:
        """Return the futures that most likely decide whether a target is met: twice as many as may fail."""
        count = 2 * failures_allowed(len(self.margins), target) + _SPARE_FUTURES
        return np.sort(np.argsort(self.margins, kind="stable")[:count])


def brief_of(plan: Plan, progress: Progress = no_progress) -> Brief:
    return _BRIEFS.get(run_key(plan), lambda: Brief.of(simulate_outcomes(plan, progress=progress)))


def remember(result: Result) -> Brief:
    """Return the brief of a run that has been made already, and save `brief_of` from making it again."""
    return _BRIEFS.get(run_key(result.plan), lambda: Brief.of(result.outcomes))


def advice_key(plan: Plan) -> str:
    """Return what advice depends on. Unlike a run, it weighs what is on offer, and names people and accounts."""
    return plan.model_dump_json(exclude={"name", "advice", "scenarios", "checkins", "import_answers"})


def margins(outcomes: Outcomes) -> Floats:
    """Return each future's lowest savings once spending has started or, as a negative, all that it left unpaid.

    Unlike a count of failures, these move smoothly with a change to the plan.
    """
    lowest = np.fmin.reduce(outcomes.wealth + 0 * outcomes.cut, axis=0, initial=_AMPLE)
    unpaid = outcomes.shortfall.sum(axis=0, dtype=np.float64)
    found: Floats = np.where(outcomes.failed, -unpaid, np.maximum(lowest, 0.0))
    return found


def margin_at(by_path: Floats, target: float, around: int = 0) -> float:
    """Return the margin of the worst future that must last, or the mean with so many on each side of it."""
    rank = failures_allowed(len(by_path), target)
    around = min(around, rank, len(by_path) - 1 - rank)
    return float(np.sort(by_path)[rank - around : rank + around + 1].mean())


def failures_allowed(count: int, target: float) -> int:
    return count - max(math.ceil(target * count - 1e-9), 1)


def meets(success: float, target: float) -> bool:
    return success >= target - 1e-12


def check_target(target: float) -> None:
    if not 0 < target <= 1:
        raise ValueError(f"target must be above 0 and at most 1, not {target}")
