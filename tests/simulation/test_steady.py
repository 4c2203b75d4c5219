"""The steady future, from which amounts to act on are read."""

import math

import numpy as np
import pytest

from outlast import simulate
from outlast.plan import edited
from outlast.reporting.this_year.checklist import Checklist
from outlast.simulation.results.steady import steady_future
from tests.plans import imbalance, person, still_market, still_plan
from tests.simulation.random_plans import random_plan


@pytest.mark.parametrize("is_real", [False, True])
def test_savings_grow_at_the_median_rate_of_a_lognormal_year_whatever_the_stress(is_real):
    market = still_market(0.08, 0.03, volatility=0.2, real=is_real)
    stress = [{"kind": "crash"}, {"kind": "long_term_care", "probability": 1}]
    plan = still_plan(
        people=[person(plan_to=70)], accounts=[{"balance": 1e5}], market=market | {"stress": stress}
    )
    median = math.exp(math.log(1.08) - math.log(1 + (0.2 / 1.08) ** 2) / 2) * (1.03 if is_real else 1)
    ledger = steady_future(plan).ledger()
    assert ledger.end_balance == pytest.approx(1e5 * median ** np.arange(1, 6))
    assert ledger.price_index == pytest.approx(1.03 ** np.arange(1, 6))


def test_under_history_it_grows_as_the_chosen_years_did_on_the_whole():
    market = {"model": "history", "data": "yearly", "first_year": 1966, "last_year": 1995}
    plan = still_plan(accounts=[{"balance": 1e5}], market=market, portfolio={"allocation": {"stocks": 1}})
    steady, only_start = steady_future(plan), simulate(plan)
    assert steady.terminal_wealth.real[50] == pytest.approx(only_start.terminal_wealth.real[50])
    assert steady.path_labels is None


def test_under_random_lifespans_each_lives_to_the_age_planned_to():
    people = [person(65, plan_to=70), person(80, plan_to=75)]  # his is past, so he has this year
    plan = still_plan(start="2026-10", people=people, simulation={"paths": 2, "lifespan": "random"})
    assert steady_future(plan).ledger().alive.sum(axis=0).tolist() == [5, 1]


@pytest.mark.parametrize("seed", range(12))
def test_this_year_depends_on_neither_the_seed_nor_the_number_of_futures(seed):
    plan = random_plan(seed, **({"withdrawals": {"rule": "optimized"}} if seed == 3 else {}))
    other = edited(plan, {("simulation", "seed"): 99, ("simulation", "paths"): 7})
    assert Checklist(plan).this_year() == Checklist(other).this_year()
    assert imbalance(steady_future(plan).ledger()).max() < 0.01
