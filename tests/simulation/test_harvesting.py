"""Harvesting gains and losses. The figures are those of 2026: a $16,100 deduction, and 0% on gains to $49,450."""

import numpy as np
import pytest

from outlast import simulate
from outlast.plan import edited
from tests.plans import person, still_market, still_plan
from tests.simulation.random_plans import random_plan


def first_year(basis=250_000, withdrawals=None, tax=None, age=60, **parts):
    plan = {
        "people": [person(age, plan_to=age + 4)],
        "accounts": [{"balance": 500_000, "basis": basis}, {"kind": "traditional", "balance": 100_000}],
        "withdrawals": {"harvest_gains": True} | (withdrawals or {}),
        "tax": {"model": "us"} | (tax or {}),
    }
    return simulate(still_plan(**plan | parts)).ledger()


@pytest.mark.parametrize("timing", ["monthly", "year_start", "year_end"])
@pytest.mark.parametrize("start", ["2026-01", "2026-10"])
def test_gains_fill_what_a_conversion_leaves_of_the_band(timing, start):
    ledger = first_year(
        withdrawals={"timing": timing}, conversions={"rule": "fixed", "amount": 10_000}, start=start
    )
    assert ledger.harvested_gains[0] == pytest.approx(65_550 - 10_000, abs=1)
    assert ledger.federal_tax[0] == pytest.approx(0, abs=0.01)


def test_no_more_is_harvested_than_there_is_and_it_raises_the_basis():
    assert first_year(basis=400_000).harvested_gains[:3] == pytest.approx([65_550, 34_450, 0], abs=1)


def test_it_stops_where_a_state_would_tax_it():
    assert first_year(tax={"state": {"rate": 0.05, "deduction": 8_000}}).agi[0] == pytest.approx(8_000, abs=1)


def test_it_stops_where_it_would_make_benefits_taxable_beyond_the_deduction():
    benefits = person(62, plan_to=66, social_security={"benefit": 2_500, "claim_at": 62})
    # $4,500 + 85% of provisional income over $34,000 reaches $16,100.
    wanted = 34_000 + (16_100 - 4_500) / 0.85 - 15_000
    assert first_year(people=[benefits]).harvested_gains[0] == pytest.approx(wanted, abs=1)


def test_it_lifts_income_to_the_poverty_line_and_no_further():
    ledger = first_year(tax={"aca_benchmark": 10_000}, accounts=[{"balance": 5e5, "basis": 4.8e5}])
    assert ledger.agi[0] == pytest.approx(15_650, abs=1) and ledger.aca_premium[0] < 500


def test_it_does_not_use_up_a_carried_loss():
    accounts = [{"balance": 100_000, "basis": 150_000}, {"balance": 100_000, "basis": 50_000}]
    ledger = first_year(withdrawals={"harvest_losses": True}, accounts=accounts)
    assert (ledger.harvested_losses[0], ledger.harvested_gains[0]) == (50_000, 0)


def test_a_survivor_has_the_single_band():
    ledger = first_year(people=[person(60, plan_to=64), person(60, plan_to=61)], basis=0)
    assert ledger.harvested_gains[0] == pytest.approx(2 * 65_550, abs=1)
    assert 65_000 < ledger.harvested_gains[1] < 68_000  # 2027's figures are a little higher


@pytest.mark.parametrize("seed", range(12))
def test_harvested_gains_never_add_to_the_first_year_s_charges(seed):
    plain = edited(random_plan(seed), {("withdrawals", "harvest_gains"): False})
    if plain.spending.rule == "risk_guardrails":  # it would spend what later years save
        plain = edited(plain, {("spending", "rule"): "guardrails"})
    harvesting = edited(plain, {("withdrawals", "harvest_gains"): True})
    before, after = (simulate(plan, keep_paths=True).full_paths.total_tax[0] for plan in (plain, harvesting))
    assert np.all(after <= before + 0.01)


def test_it_stops_under_medicare_s_first_surcharge():
    """Exempt interest is taxed nowhere, but counts toward the surcharge of two years on, which starts at $109,000."""
    market = still_market(0.04, kind="bonds", interest="exempt", **{"yield": 0.04})
    ledger = first_year(age=66, market=market, accounts=[{"balance": 2e6, "basis": 1e6}])
    assert 20_000 < ledger.harvested_gains[0] < 35_000 and not ledger.irmaa.any()
