"""TIPS ladders, against the closed form of an annuity."""

import numpy as np
import pytest

from outlast import PlanError, simulate
from outlast.edits.accounts import with_account, without_account
from outlast.edits.remove_person import remove_person
from outlast.edits.roll_forward import roll_forward
from outlast.plan import edited, parse_plan
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.warnings import plan_warnings
from tests.plans import imbalance, person, still_market, still_plan

GROWTH = 1.02 ** (1 / 12)
TEN_YEARS = sum(1_000 / GROWTH**month for month in range(1, 121))  # $1,000 a month, at 2%


def laddered(kind="roth", balance=200_000, ladder=None, **parts):
    terms = {"amount": 12_000, "until_age": 75, "real_yield": 0.02} | (ladder or {})
    accounts = [{"name": "Held", "kind": kind, "balance": balance}]
    return still_plan(**{"accounts": accounts, "ladders": [terms]} | parts)


def test_it_costs_the_present_value_of_its_payments_and_then_pays_them():
    plan = laddered()
    ledger = simulate(plan).ledger()
    assert plan.cost_of_ladder(plan.ladders[0]) == pytest.approx(TEN_YEARS)
    assert ledger.in_ladders[4] == pytest.approx(sum(1_000 / GROWTH**month for month in range(1, 61)))
    assert ledger.end_balance[9] == pytest.approx(200_000 - TEN_YEARS + 120_000)
    assert ledger.in_ladders[9] == 0 and imbalance(ledger).max() < 0.01


@pytest.mark.parametrize("start", ["2026-01", "2026-10"])
def test_it_follows_each_future_s_prices_and_not_its_markets(start):
    market = still_market(0.05, volatility=0.3) | {"inflation": {"mean": 0.04, "volatility": 0.03}}
    plan = laddered(people=[person(plan_to=75)], spending={"amount": 12_000}, market=market, start=start)
    changes = {("accounts", 0, "balance"): plan.cost_of_ladder(plan.ladders[0]), ("simulation", "paths"): 50}
    result = simulate(edited(plan, changes))
    assert result.success_probability == 1 and result.outcomes.final_wealth.max() < 0.01


def test_a_later_ladder_earns_its_yield_until_it_starts():
    ledger = simulate(laddered(ladder={"from_age": 70, "until_age": 80})).ledger()
    assert ledger.in_ladders[0] == pytest.approx(TEN_YEARS / 1.02**4)


@pytest.mark.parametrize("rule", ["ordered", "proportional", "optimized"])
def test_it_is_sold_early_only_when_nothing_else_is_left(rule):
    accounts = [{"kind": "roth", "balance": TEN_YEARS}, {"kind": "taxable", "balance": 36_000}]
    plan = laddered(accounts=accounts, spending={"amount": 30_000}, withdrawals={"rule": rule})
    plan = edited(plan, {("withdrawals", "may_cut"): False}) if plan.is_optimized else plan
    ledger = simulate(plan).ledger()
    untouched = [sum(1_000 / GROWTH**month for month in range(1, left + 1)) for left in (108, 96, 84)]
    assert ledger.in_ladders[:2] == pytest.approx(untouched[:2])
    assert ledger.in_ladders[2] < untouched[2] - 17_000 and not ledger.shortfall[:4].any()


def test_in_a_taxable_account_buying_realizes_gains_and_its_growth_is_treasury_interest():
    tax = {"model": "us", "state": {"rate": 0.05}}
    accounts = [{"balance": 200_000, "basis": 100_000}]
    ledger = simulate(laddered(accounts=accounts, tax=tax)).ledger()
    assert ledger.returns[0].income.treasury_interest == pytest.approx(ledger.growth[0])
    assert ledger.returns[0].income.gains == pytest.approx(TEN_YEARS / 2)
    assert ledger.agi[1] == pytest.approx(ledger.growth[1]) and ledger.state_tax[1] == 0
    owned = simulate(laddered(accounts=accounts, tax=tax, ladder={"owned": True})).ledger()
    assert owned.returns[0].income.gains == 0


def test_an_rmd_counts_the_ladder_and_sells_it_if_it_must():
    plan = laddered(
        "traditional", TEN_YEARS / 1.02**5, {"from_age": 85, "until_age": 95}, people=[person(80)]
    )
    ledger = simulate(plan).ledger()
    assert ledger.withdrawals[0, 0] == pytest.approx(plan.savings / 20.2)  # the Uniform Lifetime Table, at 80


def test_an_account_that_cannot_pay_buys_what_it_can_and_says_so():
    plan = laddered(balance=TEN_YEARS / 2)
    assert simulate(plan).ledger().end_balance[9] == pytest.approx(60_000)
    assert any("$6,000 a year" in warning.message for warning in plan_warnings(plan))


def test_it_must_name_an_account():
    with pytest.raises(
        PlanError, match=r"ladders\[0\].account: is not one of the plan's accounts: use 0 to 0"
    ):
        laddered(ladder={"account": 1})


def test_the_checklist_says_to_buy_it_until_the_plan_is_brought_up_to_date():
    plan = laddered()
    result = simulate(plan)
    assert ("Buy a TIPS ladder", "Held", round(TEN_YEARS)) in [
        row[:3] for row in Checklist(result.plan).table().rows
    ]
    later = simulate(roll_forward(plan, plan.start_month + 36, [result.ledger().end_balance[2]]))
    assert not Checklist(later.plan).table().rows
    np.testing.assert_allclose(later.ledger().end_balance, result.ledger().end_balance[3:])
    assert not roll_forward(plan, plan.start_month + 120, [0]).ladders


def test_it_stays_with_its_account_when_others_come_and_go():
    accounts = [{"name": "Theirs", "owner": 1}, {"name": "Mine", "balance": 1e6}]
    plan = still_plan(
        people=[person(), person()], accounts=accounts, ladders=[{"account": 1}, {"account": 0}]
    )

    def holders(changed):
        return [changed.accounts[ladder.account].name for ladder in changed.ladders]

    assert holders(parse_plan(with_account(plan.to_data(), 1, {"name": "New"}))) == ["Mine", "Theirs"]
    assert holders(parse_plan(without_account(plan.to_data(), 0))) == ["Mine"]
    assert holders(remove_person(plan, 1, keep_belongings=False)) == ["Mine"]
