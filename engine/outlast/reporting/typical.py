"""The one future that stands for a result in tables and exports."""

import numpy as np

from outlast.simulation.results.result import Result

_NEAR_THE_MEDIAN = 0.004  # the share of futures on each side of it
_FEWEST_AROUND = 4  # so that a long life is among them


def typical_path(result: Result) -> int:
    """Return the path that ends near the median and keeps closest to it all along, among the longer lives.

    Another may get there by a boom and a bust, and would mislead.
    """
    outcomes, fan = result.outcomes, result.wealth.real
    middle, around = round((result.paths - 1) / 2), int(_NEAR_THE_MEDIAN * result.paths)
    if result.plan.has_random_lifespans:
        around = max(around, _FEWEST_AROUND)
    near = result.ranking[max(middle - around, 0) : middle + around + 1]
    near = near[outcomes.end_month[near] >= np.quantile(outcomes.end_month[near], 0.75, method="higher")]
    spread = np.maximum(fan[75] - fan[25], 1.0)
    distance = (outcomes.wealth[:, near] - fan[50][:, None]) / spread[:, None]
    weights = 1 / np.arange(1, len(spread) + 1)[:, None]  # the near years are the ones to act on
    return int(near[np.nansum(weights * distance**2, axis=0).argmin()])
