"""A conversion beside the withdrawal that pays its tax."""

import numpy as np
import pytest

from outlast import simulate
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.simulation import simulate_outcomes
from outlast.simulation.tax import gross_up
from tests.plans import person, still_plan

# In 2026, single and 66: the top of the 12% bracket, the standard deduction, that for age and that for seniors.
TOP_AGI = 50_400 + 16_100 + 2_050 + 6_000


def first_year(traditional, other, **parts):
    accounts = [{"kind": "traditional", "balance": traditional}, {"kind": other, "balance": 200_000}]
    plan = still_plan(
        people=[person(66, plan_to=68)],
        accounts=accounts,
        spending={"amount": 0},
        tax={"model": "us"},
        conversions={"rule": "fill_bracket", "rate": 0.12},
        **parts,
    )
    return simulate(plan).ledger()


@pytest.mark.parametrize(("traditional", "other"), [(74_000, "roth"), (60_000, "hsa")])
def test_money_that_all_fits_in_the_bracket_is_all_converted(traditional, other):
    assert first_year(traditional, other).conversion[0] == pytest.approx(traditional)


def test_it_is_not_all_converted_if_the_money_that_would_pay_the_tax_does_not_fit():
    ledger = first_year(74_000, "hsa")
    assert ledger.agi[0] == pytest.approx(TOP_AGI, abs=0.01)
    assert ledger.balances[0, 0] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    "withdrawals", [{"rule": "proportional"}, {"order": ["roth"]}, {"order": ["traditional"]}]
)
def test_the_bracket_is_filled_whichever_accounts_pay_the_tax(withdrawals):
    assert first_year(500_000, "roth", withdrawals=withdrawals).agi[0] == pytest.approx(TOP_AGI, abs=0.01)


def test_an_itemizer_fills_the_bracket_though_state_tax_moves_the_deduction():
    gifts = [{"amount": 20_000, "charity": True}]
    plan = still_plan(
        people=[person(66, plan_to=68)],
        accounts=[{"kind": "traditional", "balance": 900_000}],
        spending={"amount": 0},
        expenses=gifts,
        tax={"model": "us", "state": {"code": "CA"}},
        conversions={"rule": "fill_bracket", "rate": 0.22},
    )
    lines = {line.label: line.amount for line in simulate(plan).ledger().worksheet(0)}
    assert lines["Itemized deductions"] > 22_000
    assert lines["Taxable income"] == pytest.approx(105_700, abs=0.01)


def test_setting_settled_futures_aside_changes_no_result(monkeypatch):
    changes = {("conversions",): {"rule": "fill_bracket", "rate": 0.22}, ("simulation", "paths"): 60}
    plan = edited(load_example("california_couple"), changes)
    together = simulate_outcomes(plan, np.arange(60)[::-1]).bequest
    monkeypatch.setattr(gross_up, "_FEWEST_TO_DROP", 1)
    np.testing.assert_allclose(simulate_outcomes(plan, np.arange(60)[::-1]).bequest, together, atol=0.01)
