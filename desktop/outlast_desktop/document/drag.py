"""An edit that is under way, and whose every possible value is known."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from outlast.plan import Plan, PlanError, parse_plan


@dataclass(frozen=True)
class Drag:
    span: range
    position: Callable[[], int]
    data_at: Callable[[int], Any]  # it touches no widget

    def plans(self, count: int) -> dict[int, Plan]:
        """The plan at so many positions, evenly spread, less any at which it is not valid."""
        plans = {}
        for position in np.unique(
            np.linspace(self.span[0], self.span[-1], count).round().astype(int)
        ).tolist():
            with suppress(PlanError):
                plans[position] = parse_plan(self.data_at(position))
        return plans
