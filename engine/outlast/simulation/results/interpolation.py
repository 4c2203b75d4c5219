"""Previews along one input: a few stops are run side by side, and what lies between them is interpolated."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import fields

import numpy as np

from outlast.arrays import Ints
from outlast.plan import Plan
from outlast.progress import Progress
from outlast.simulation.batching import group_into_batches, simulate_batched
from outlast.simulation.results.outcomes import Outcomes
from outlast.simulation.results.result import Result, summarize
from outlast.simulation.schedule.schedule import Schedule

STOPS = 13
_FUTURES = 300
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def can_interpolate(plan: Plan) -> bool:
    """Return whether a plan's stops can share a batch, and would be much less work than its own run."""
    return (
        plan.simulation.paths >= 2 * _FUTURES
        and not plan.replays_history
        and len(group_into_batches([plan] * 2, np.arange(1))) == 1
    )


class Interpolation:
    """Results at a few values of one input, from which those between are estimated."""

    def __init__(self, known: Result, stops: Mapping[int, Plan], progress: Progress) -> None:
        """Run the plan at each of two or more stops, on futures spread evenly from `known`'s worst to its best."""
        self._positions = sorted(stops)
        self._years = Schedule(known.plan).years
        ranks = ((np.arange(_FUTURES) + 0.5) * known.paths / _FUTURES).astype(int)
        paths: Ints = known.ranking[ranks]
        ended = dict(simulate_batched([stops[each] for each in self._positions], progress, paths, risk=True))
        self._outcomes = [ended[index] for index in range(len(stops))]

    def at(self, position: int, plan: Plan) -> Result:
        """Return a preview of the result of `plan`, which is that of a position between the stops."""
        above = min(max(bisect_right(self._positions, position), 1), len(self._positions) - 1)
        low, high = self._positions[above - 1 : above + 1]
        weight = min(max((position - low) / (high - low), 0.0), 1.0)
        outcomes = _between(self._outcomes[above - 1], self._outcomes[above], weight)
        sampled = plan.simulation.model_copy(update={"paths": _FUTURES, "antithetic": False})
        return summarize(plan.model_copy(update={"simulation": sampled}), self._years, outcomes, [], [{}])


def _between(low: Outcomes, high: Outcomes, weight: float) -> Outcomes:
    # A future cannot fail by half, so that share of the futures, spread evenly, takes the higher stop's dates.
    is_high = np.arange(len(low.end_month)) * _GOLDEN_RATIO % 1 < weight
    series = []
    for field in fields(Outcomes):
        first, second = getattr(low, field.name), getattr(high, field.name)
        picked = np.where(is_high, second, first)
        if first.dtype == np.float64:  # the others say whether and when a future fell short
            blended = first + weight * (second - first)
            picked = np.where(np.isnan(blended), picked, blended)
        series.append(picked)
    return Outcomes(*series)
