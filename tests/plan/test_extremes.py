"""Whatever the reader accepts, the engine can run: plans with values pushed to their bounds."""

import random

import numpy as np
import pytest

from outlast import PlanError, parse_plan, simulate
from outlast.plan.data import with_value
from outlast.reporting.summary import result_tables
from tests.plan.samples import frozen_data, values_in
from tests.plans import couple_plan, person

pytestmark = pytest.mark.filterwarnings("error")

EDGES = [0, 1e-300, 1e-9, 0.1, 0.2, 0.3, 0.5, 0.9, 0.99, 1, -0.1, -0.5, -0.99, -1, 2.0001, 10, 12]
EDGES += [59.5, 62, 70, 119.95, 120, 1000, 1440, 9999, 1e6, 1e12, -1e12, None, "retirement"]
DATES = {
    "start": ["2024-01", "2026-12", "2060-06", "2100-12"],
    "born": ["1907-01-01", "1960-01-01", "1964-02-29", "2005-12-31", "2024-01-01"],
}
PARTS = ["spending", "withdrawals", "conversions", "market", "tax", "portfolio"]


def extreme_plan(seed):
    """One frozen file with parts of the others, and then as many edge values as the reader will take."""
    chance, files = random.Random(seed), frozen_data()
    data = max(files, key=lambda file: len(file["people"])) if seed % 2 else chance.choice(files)
    data = data | {"scenarios": [], "simulation": {"paths": 4, "lifespan": "fixed"}}
    for step in range(chance.choice([20, 100, 300])):
        if step < len(PARTS):
            path, value = (PARTS[step],), chance.choice(files)[PARTS[step]]
        elif step == len(PARTS):
            path, value = ("simulation", "lifespan"), chance.choice(["fixed", "random"])
        else:
            path, value = chance.choice([found for found in values_in(data) if _may_change(*found)])
            value = not value if isinstance(value, bool) else chance.choice(DATES.get(path[-1], EDGES))
        try:
            parse_plan(changed := with_value(data, path, value))
        except PlanError:
            continue
        data = changed
    return parse_plan(data)


def _may_change(path, value):
    if isinstance(value, dict | list) or path[0] == "simulation":
        return False
    return path[-1] in DATES or not isinstance(value, str)


@pytest.mark.parametrize("seed", range(6))
def test_an_extreme_plan_runs_to_finite_figures(seed):
    assert_runs(extreme_plan(seed))


def both_assets(**figures):
    return [{"name": "stocks", "yield": 0.3, **figures}, {"name": "bonds", "real": True, **figures}]


@pytest.mark.parametrize(
    "market",
    [
        {"inflation": {"mean": -0.5, "volatility": 0.1, "reversion": 0}},
        {
            "inflation": {"mean": 0.5, "volatility": 0.1, "reversion": 0},
            "assets": both_assets(mean=1, volatility=1),
        },
        {"model": "student_t", "degrees_of_freedom": 2.0001, "assets": both_assets(mean=-0.99, volatility=1)},
        {"model": "mixture", "rates": {"persistence": [[0.999, 2], [0, 0.999]], "slope_below": 0.1}},
    ],
)
def test_a_century_of_an_extreme_market_runs_to_finite_figures(market):
    accounts = [
        {"kind": kind, "balance": 1e6, "collar": kind == "roth"}
        for kind in ("taxable", "traditional", "roth")
    ]
    parts = {"people": [person(20, plan_to=120)], "accounts": accounts, "simulation": {"paths": 20}}
    assert_runs(couple_plan(market=market, incomes=[], **parts))


def assert_runs(plan):
    result = simulate(plan)
    outcomes = result.outcomes
    assert 0 <= result.success_probability <= 1
    for name in ("final_wealth", "bequest", "lifetime_tax", "max_drawdown", "spending_volatility"):
        assert np.isfinite(getattr(outcomes, name)).all(), name
    assert (outcomes.final_wealth >= 0).all()
    for fan in (result.wealth, result.spending):
        assert np.isfinite([*fan.real.values(), *fan.nominal.values()]).all()
    for row in result_tables(result)["ledger"].rows:
        assert np.isfinite([cell for cell in row if isinstance(cell, float)]).all()
