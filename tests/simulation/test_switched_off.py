"""An item that is switched off is as good as removed."""

import numpy as np
import pytest

from outlast import simulate
from outlast.plan import parse_plan
from outlast.reporting.milestones import milestones
from outlast.reporting.warnings import plan_warnings
from tests.simulation.random_plans import random_plan, switchable_lists


@pytest.mark.parametrize("seed", range(12))
def test_results_and_warnings_are_those_of_the_plan_without_it(seed):
    parts = {"withdrawals": {"rule": "optimized"}, "simulation": {"paths": 2}} if seed % 8 == 0 else {}
    parts["spending"] = {"amount": 60_000}
    off, removed = (random_plan(seed, **parts).to_data() for _ in range(2))
    for items, others in zip(switchable_lists(off), switchable_lists(removed), strict=True):
        for item in items[seed % 2 :: 2]:
            item["off"] = True
        others[:] = [item for item in items if not item["off"]]
    plans = parse_plan(off), parse_plan(removed)
    first, second = (simulate(plan).outcomes for plan in plans)
    for name, values in vars(first).items():
        np.testing.assert_array_equal(values, getattr(second, name), name)
    assert len(plan_warnings(plans[0])) == len(plan_warnings(plans[1]))
    assert milestones(plans[0]) == milestones(plans[1])
