"""The settings that each choice offers, from the ages and dates in the law."""

import pytest

from outlast.advice.advised import advise
from outlast.advice.claims import claiming_ages
from outlast.advice.conversions import fixed_amounts, income_limits, last_ages
from outlast.advice.trade_offs import all_choices
from tests.plans import person, retiree, still_plan

BENEFIT = {"social_security": {"pia": 2_000}}


@pytest.mark.parametrize(("age", "ages"), [(60, range(62, 71)), (68, (68, 69, 70)), (70, ()), (73, ())])
def test_a_benefit_can_be_claimed_from_62_until_70(age, ages):
    assert claiming_ages(still_plan(people=[person(age, **BENEFIT)]), 0) == list(ages)


@pytest.mark.parametrize(("retire_at", "waits_from"), [(64, 64), (69, 67)])
def test_waiting_counts_from_when_pay_stops_holding_the_benefit_back(retire_at, waits_from):
    claim = {"pia": 2_000, "claim_at": 70}
    plan = still_plan(people=[person(60, retire_at=retire_at, salary=90_000, social_security=claim)])
    assert all_choices(plan)["claim_0"].wait(plan) == range(12 * (waits_from - 60), 120)


@pytest.mark.parametrize(("retire_at", "ends"), [(60, [65, 70, 75, None]), (67, [70, 75, None])])
def test_conversions_end_only_at_ages_that_come_after_they_start(retire_at, ends):
    assert last_ages(still_plan(people=[person(60, retire_at=retire_at, salary=1)])) == ends


def test_no_fixed_conversion_is_under_a_thousand_dollars():
    plan = still_plan(accounts=[{"kind": "traditional", "balance": 5_000}])
    assert fixed_amounts(plan) == ["fixed:1000", "fixed:5000"]


def test_a_setting_that_a_choice_does_not_have_is_not_locked_in():
    assert not advise(retiree(), {"order": "no such order", "claim_1": "70"}).locked


@pytest.mark.parametrize(("age", "limits"), [(60, [None, "aca", "irmaa"]), (66, [None, "irmaa"])])
def test_the_aca_s_limit_is_tried_only_before_medicare(age, limits):
    assert income_limits(still_plan(people=[person(age)], tax={"aca_benchmark": 9_000})) == limits


def test_no_ladder_is_bought_in_an_account_that_72t_payments_tie_up():
    tied = {"kind": "traditional", "balance": 900_000, "sepp": {"from_age": 58}}
    claim = {"pia": 2_000, "claim_at": 70}
    plan = still_plan(
        people=[person(58, social_security=claim)], accounts=[tied, {"balance": 800_000}], tax={}
    )
    assert all_choices(plan)["ladder"].applied(plan, "100").ladders[0].account == 1
