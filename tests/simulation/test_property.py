"""Homes, rentals, loans and repeating events. Figures are closed forms, or worked from sections 121 and 1014."""

import numpy as np
import pytest

from outlast import simulate
from outlast.dates import absolute_month
from outlast.edits.downsize import NextHome, downsize, with_costs_on_home
from outlast.edits.roll_forward import dropped_by_roll_forward, roll_forward
from outlast.plan import PlanError, edited
from outlast.reporting import sentences
from outlast.reporting.warnings import plan_warnings
from outlast.simulation.batching import simulate_batched
from tests.plans import imbalance, person, still_market, still_plan

BANK = {"balance": 2e6}
LOAN = {"balance": 200_000, "rate": 0.06, "years": 30}
PAYMENT = 200_000 * 0.005 / (1 - 1.005**-360)
RENTAL = {"kind": "rental", "value": 500_000, "basis": 350_000, "building": 275_000, "rented_since": 2016}


def balance_after(payments):
    return 200_000 * 1.005**payments - PAYMENT * (1.005**payments - 1) / 0.005


def plan_of(*properties, people=(), tax=None, **parts):
    given = {"people": list(people) or [person(60, plan_to=75)], "accounts": [BANK]} | parts
    return still_plan(properties=list(properties), tax={"model": "us"} | (tax or {}), **given)


def ledger_of(*properties, **parts):
    ledger = simulate(plan_of(*properties, **parts)).ledger()
    assert np.max(imbalance(ledger)) < 0.01
    return ledger


@pytest.mark.parametrize("timing", ["monthly", "year_start", "year_end"])
def test_a_later_loan_is_set_by_the_prices_of_its_own_future(timing):
    market = still_market(0.03, 0.03)
    market["inflation"]["volatility"] = 0.02
    home = {"value": 300_000, "buy_at": 63, "loan": LOAN}
    plan = plan_of(home, market=market, withdrawals={"timing": timing}, simulation={"paths": 20})
    paths = simulate(plan, keep_paths=True).full_paths
    price = -paths.events[3] / 100_000
    assert price.std() > 0.005
    assert not paths.debt[:3].any() and not paths.property_value[:3].any()
    assert paths.spending[8] == pytest.approx(12 * PAYMENT * price)
    assert paths.debt[8] == pytest.approx(balance_after(72) * price)
    assert paths.property_value[8] == pytest.approx(300_000 * paths.price_index[8])


@pytest.mark.parametrize(("state", "sold", "gain"), [("PA", 64, 150_000), ("PA", 62, 0), ("TX", 64, 0)])
def test_a_survivor_has_a_step_up_and_for_two_years_the_joint_exclusion(state, sold, gain):
    home = {"value": 1e6, "basis": 200_000, "sell_at": sold, "selling_cost": 0}
    people = [person(60, plan_to=70), person(60, plan_to=61)]
    assert ledger_of(home, people=people, tax={"state": {"code": state}}).agi.sum() == pytest.approx(gain)


def test_the_step_up_follows_each_futures_own_death():
    home = {"value": 1.2e6, "basis": 200_000, "sell_at": 85, "selling_cost": 0}
    plan = plan_of(home, people=[person(80), person(80)], simulation={"paths": 200, "lifespan": "random"})
    paths = simulate(plan, keep_paths=True).full_paths
    living, had_both = paths.alive[5].sum(axis=0), paths.alive[3].all(axis=0)
    expected = np.select([living == 2, (living == 1) & ~had_both], [500_000, 250_000], 0)
    assert len(set(expected)) == 3
    assert paths.agi[5] == pytest.approx(expected)


def test_only_a_main_home_of_two_years_has_the_exclusion():
    cabin = {"value": 300_000, "basis": 100_000, "sell_at": 62, "selling_cost": 0}
    assert ledger_of(cabin).agi[2] == 0
    assert ledger_of({"value": 1}, cabin).agi[2] == pytest.approx(200_000)
    brief = cabin | {"buy_at": 61, "growth": 0.1}
    assert ledger_of(brief).agi[2] == pytest.approx(30_000)


def test_a_rental_loss_waits_for_the_sale_which_recaptures_depreciation():
    rental = RENTAL | {"rent": 4_000, "sell_at": 63, "selling_cost": 0}
    ledger = ledger_of(rental, incomes=[{"kind": "pension", "amount": 150_000}])  # too much for the allowance
    assert ledger.agi[:3] == pytest.approx(150_000)
    # Thirteen years of 10,000: half of January 2016, and half of January 2029, make one month.
    sale = ledger.returns[3].income
    assert (sale.gains, sale.unrecaptured_gain) == pytest.approx((280_000, 130_000))
    assert ledger.agi[3] == pytest.approx(150_000 + 280_000 - 3 * 6_000 - 10_000 / 24)
    assert ledger.agi[4] == pytest.approx(150_000)


def test_a_rental_loss_is_set_against_later_rent():
    rental = {"kind": "rental", "value": 300_000, "rent": 1_000, "loan": LOAN | {"years": 1}}
    interest = 12 * 200_000 * 0.005 / (1 - 1.005**-12) - 200_000
    assert ledger_of(rental).agi.cumsum() == pytest.approx(np.maximum(1_000 * np.arange(1, 16) - interest, 0))


def test_interest_is_deducted_on_the_first_750_000():
    home = {"value": 2e6, "loan": {"balance": 1.5e6, "rate": 0.06, "years": 120}}
    ledger = ledger_of(home, incomes=[{"kind": "pension", "amount": 200_000}])
    lines = {line.label: line.amount for line in ledger.worksheet(0)}
    assert lines["Itemized deductions"] == pytest.approx(45_000)


def test_salary_pays_for_the_home_and_loans_but_not_for_a_rental_or_a_purchase():
    held = {"value": 1, "upkeep": 1_000}, RENTAL | {"upkeep": 200}, {"value": 1, "upkeep": 30, "buy_at": 61}
    people = [person(60, retire_at=63, plan_to=65, salary=90_000)]
    ledger = ledger_of(*held, people=people, loans=[{"balance": 40_000, "years": 4}])
    assert ledger.spending == pytest.approx([200, 230, 230, 11_230, 1_230])


def test_a_plan_rolled_to_october_goes_on_as_the_original_does():
    home = {"value": 800_000, "basis": 100_000, "property_tax": 9_000, "loan": LOAN, "sell_at": 65}
    plan = plan_of(
        home,
        RENTAL | {"rent": 30_000, "buy_at": 60.25, "loan": LOAN},
        loans=[{"name": "Car", "balance": 3_000, "years": 0.5}],
        incomes=[{"kind": "pension", "amount": 90_000}],
        events=[{"amount": -5_000, "every": 2}],
    )
    october = absolute_month("2026-10")
    rolled = roll_forward(plan, october, [1.7e6], success=0.5)
    assert dropped_by_roll_forward(plan, october) == ["Car"]
    assert rolled.properties[0].loan.balance == pytest.approx(balance_after(9))
    first, later = simulate(plan).ledger(), simulate(rolled).ledger()
    assert later.debt == pytest.approx(first.debt, abs=0.1)
    for line in ("spending", "events", "federal_tax"):
        assert getattr(later, line)[1:] == pytest.approx(getattr(first, line)[1:], abs=60)
    assert sentences.since_last_time(simulate(rolled)) == (
        "Since January 2026, savings are down $300,000, and the chance of lasting has gone from 50% to 100%."
    )


def test_a_sale_earlier_in_the_first_year_is_still_taxed():
    home = {"value": 1e6, "basis": 100_000, "sell_at": 60.25, "selling_cost": 0}
    ledger = ledger_of(home, start="2026-10")
    assert (ledger.agi[0], ledger.events[0], ledger.property_value[0]) == (650_000, 0, 0)
    assert ledger.federal_tax[0] == pytest.approx(ledger_of(home).federal_tax[0])


def test_equity_is_in_net_worth_and_never_pays_a_bill():
    result = simulate(
        plan_of({"value": 400_000}, accounts=[{"balance": 25_000}], spending={"amount": 10_000})
    )
    assert (result.success_probability, result.equity_when_short) == (0, 400_000)
    assert result.net_worth.real[50][[0, -1]] == pytest.approx([415_000, 400_000])
    assert 400_000 < result.mortality_weighted_bequest < 401_000
    assert "about $400,000 of equity" in " ".join(sentences.details(result))


def test_heirs_inherit_no_debt():
    assert simulate(plan_of(accounts=[{"balance": 230_000}], loans=[LOAN])).bequest[50] == 0


def test_the_optimizer_converts_nothing_in_the_year_of_a_large_gain():
    def conversions(sold):
        accounts = [{"balance": 300_000}, {"kind": "traditional", "balance": 900_000}]
        plan = plan_of(RENTAL | {"sell_at": sold}, accounts=accounts, withdrawals={"rule": "optimized"})
        result = simulate(plan)
        assert result.fallbacks == 0
        return result.ledger().conversion[2]

    assert conversions(None) > 20_000 > 100 > conversions(62)


def test_plans_with_a_purchase_give_the_same_in_a_batch():
    plan = plan_of(
        {"value": 300_000, "buy_at": 63, "sell_at": 70, "loan": LOAN}, market=still_market(0.04, 0.03)
    )
    plans = [edited(plan, {("accounts", 0, "balance"): balance}) for balance in (1e6, 2e6)]
    for index, outcomes in simulate_batched(plans):
        assert outcomes.bequest == pytest.approx(simulate(plans[index]).outcomes.bequest)


def test_downsizing_sells_buys_and_moves():
    plan = plan_of({"value": 900_000, "basis": 700_000, "upkeep": 9_000}, tax={"state": {"code": "NY"}})
    moved = downsize(plan, 0, 65, NextHome(400_000, 4_000, state="FL"))
    ledger = simulate(moved).ledger()
    assert (ledger.events[5], ledger.property_value[5]) == pytest.approx((446_000, 400_000))
    assert (*ledger.spending[4:6], moved.state_in(2030), moved.state_in(2031)) == (
        9_000,
        pytest.approx(4_000),
        "NY",
        "FL",
    )
    assert simulate(downsize(plan, 0, 65, NextHome(rent=24_000))).ledger().spending[5] == pytest.approx(
        24_000
    )


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"properties": [{"rent": 1}]}, "rent: applies only to rental properties"),
        ({"properties": [{"buy_at": 70, "sell_at": 69}]}, "sell_at: must be above the age of buying"),
        ({"properties": [RENTAL | {"building": 4e5}]}, "building: is more than the whole property"),
        ({"properties": [RENTAL | {"rented_since": 2030}]}, "rented_since: must be 2026 or earlier"),
        ({"loans": [{"balance": 5}]}, "years: must leave at least one"),
        ({"events": [{"at_age": 70, "every": 1, "until_age": 70}]}, "until_age: must be above"),
        ({"checkins": [{"month": "2030-01"}]}, "month: is after the plan starts"),
    ],
)
def test_bad_input_names_its_field(parts, message):
    with pytest.raises(PlanError, match=message):
        still_plan(**parts)


def test_likely_slips_are_warned_of():
    plan = plan_of(
        {"value": 1e6, "sell_at": 70, "loan": LOAN}, {"kind": "rental"}, expenses=[{"name": "Mortgage"}]
    )
    assert {("properties", 0, "basis"), ("properties", 1, "building"), ("expenses", 0, "amount")} <= {
        warning.path for warning in plan_warnings(plan)
    }


def test_a_sale_frees_only_its_own_gain_of_the_losses_while_another_rental_is_kept():
    rental = {"kind": "rental", "value": 200_000, "basis": 170_000, "selling_cost": 0}
    # An income of $200,000 leaves no allowance for rental losses.
    parts = {"tax": {"rental_loss_carried": 80_000}, "incomes": [{"amount": 200_000}]}
    agi = ledger_of(rental | {"sell_at": 61}, rental | {"sell_at": 63}, **parts).agi
    assert agi[:5] - 200_000 == pytest.approx([0, 0, 0, 30_000 - 50_000, 0])


def test_a_later_purchase_s_basis_is_the_price_of_its_day():
    rental = {"kind": "rental", "value": 200_000, "selling_cost": 0, "buy_at": 65, "sell_at": 70}
    ledger = ledger_of(rental, market=still_market(0, 0.04), withdrawals={"timing": "year_start"})
    assert ledger.agi[10] == pytest.approx(200_000 * (1.04**10 - 1.04**5))


def test_a_home_s_costs_never_take_spending_below_nothing():
    plan = plan_of({"value": 1}, spending={"amount": 50_000, "essential": 6_000, "rule": "guardrails"})
    spending = with_costs_on_home(plan, 0, 5_000, 4_000).spending
    assert (spending.amount, spending.essential) == (41_000, 0)


def test_a_sold_rental_s_loan_is_deducted_no_more():
    ledger = ledger_of(RENTAL | {"rent": 40_000, "loan": LOAN, "sell_at": 62}, incomes=[{"amount": 50_000}])
    assert ledger.agi[3:] == pytest.approx(50_000)
