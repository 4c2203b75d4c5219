"""What the optimizer knows of lifespans, cuts, the poverty line, ladders and harvesting."""

import numpy as np
import pytest

from outlast import parse_plan, simulate
from outlast.plan import edited
from outlast.simulation.results.ledger import total_of
from tests.plans import cases, person, still_market, still_plan
from tests.simulation.random_plans import random_plan

UNCUT = {"rule": "optimized", "may_cut": False}


def rival(name):
    return parse_plan(
        next(case for case in cases("optimizer_rivals.json") if name in case["name"])["plan"][1]
    )


def test_without_cuts_it_spends_in_full_until_the_money_is_gone():
    plan = still_plan(
        people=[person(plan_to=70)],
        accounts=[{"balance": 45_000}],
        spending={"amount": 10_000},
        withdrawals=UNCUT,
    )
    result, cutting = simulate(plan), simulate(edited(plan, {("withdrawals", "may_cut"): True}))
    assert result.ledger().spending == pytest.approx([10_000] * 4 + [5_000])
    assert (result.success_probability, result.full_spending_probability, result.fallbacks) == (0, 0, 0)
    assert (cutting.success_probability, cutting.full_spending_probability) == (1, 0)


def test_weighing_lifespans_takes_free_conversions_at_once():
    plan = edited(rival("free conversions"), {("simulation", "paths"): 4})
    ledger = simulate(plan, keep_paths=True).full_paths
    assert ledger.conversion[0].min() > 18_000 and ledger.federal_tax[0].max() < 1


@pytest.mark.parametrize("start", ["2027-01", "2027-10"])
def test_income_stays_above_the_poverty_line_while_there_is_money_to_convert(start):
    plan = edited(rival("poverty line"), {("simulation", "paths"): 60, ("start",): start})
    ledger = simulate(plan, keep_paths=True).full_paths
    pays_in_full = ledger.aca_premium[1:7] / ledger.price_index[1:7] > 6_000
    has_money = ledger.of_kind(ledger.balances, "traditional")[1:7] > 20_000
    assert has_money.sum() > 100 and not (pays_in_full & has_money).any()


def test_with_harvesting_it_leaves_room_for_free_gains_that_would_be_taxed_later():
    plan = still_plan(
        people=[person(60, plan_to=85)],
        accounts=[{"balance": 900_000, "basis": 100_000}, {"kind": "traditional", "balance": 200_000}],
        incomes=[{"amount": 70_000, "from_age": 66}],
        expenses=[{"amount": 130_000, "from_age": 66}],
        market=still_market(0.04, 0.02),
        tax={"model": "us", "heir_tax_rate": 0.1},
        withdrawals=UNCUT,
    )
    plain, harvesting = simulate(plan), simulate(edited(plan, {("withdrawals", "harvest_gains"): True}))
    assert harvesting.ledger().harvested_gains[:6].sum() > 100_000
    assert harvesting.bequest[50] > plain.bequest[50] + 10_000


def test_it_counts_on_a_ladder_s_payments():
    plan = still_plan(
        people=[person(plan_to=75)],
        accounts=[{"kind": "traditional", "balance": 100_000}],
        ladders=[{"amount": 10_000}],
        spending={"amount": 10_000},
        withdrawals={"rule": "optimized"},
    )
    assert total_of(simulate(plan).ledger(), "spending") == pytest.approx(10_000, abs=1)


@pytest.mark.parametrize("seed", range(5))
def test_random_plans_that_weigh_lifespans_and_harvest_always_find_a_plan(seed):
    rule = UNCUT | {"weigh_lifespans": True, "harvest_gains": seed % 2 == 0, "harvest_losses": seed % 3 == 0}
    plan = random_plan(
        seed, withdrawals=rule, simulation={"paths": 4, "lifespan": "random"}, spending={"amount": 6e4}
    )
    result = simulate(plan)
    assert result.fallbacks == 0 and np.isfinite(result.outcomes.bequest).all()
