import numpy as np
import pytest

from outlast.policies.rebalancing import Threshold, target_weights
from outlast.simulation.accounts.holdings import Holdings
from tests.plans import couple_plan


def test_a_glide_path_is_flat_at_its_ends_and_straight_between():
    points = [{"age": "retirement", "allocation": {"stocks": 1}}, {"age": 73, "allocation": {"bonds": 1}}]
    plan = couple_plan(portfolio={"glide_path": points})
    stocks = target_weights(plan)[:, 0]
    assert stocks[[plan.month_of(age) for age in (60, 63, 65.5, 73, 90)]] == pytest.approx([1, 1, 0.75, 0, 0])
    assert (target_weights(plan, {"stocks": 0.2, "bonds": 0.8}) == [0.2, 0.8]).all()


def test_drift_is_in_points_of_weight_either_way():
    positions = np.array([[60.0, 64, 66, 54, 0], [40, 36, 34, 46, 0]])
    holdings = Holdings([1.0], np.array([[[0.6], [0.4]]]), paths=5)
    holdings.positions(0)[:], holdings.balances[0] = positions, positions.sum(axis=0)
    due = Threshold(0.05).paths_due(holdings, 0)
    assert due.tolist() == [2, 3]
