"""Salary in the ledger, and contributions that no salary pays."""

import pytest

from outlast import simulate
from outlast.plan import edited
from outlast.questions.safe_spending import how_much_to_spend
from outlast.reporting.take_home import working_spending
from outlast.reporting.warnings import plan_warnings
from tests.plans import person, still_plan

US = {"model": "us"}


def ledger_of(*people, **parts):
    return simulate(still_plan(people=list(people), **parts)).ledger()


def test_retirement_spending_waits_for_the_higher_earner_and_a_survivor_needs_less_until_then():
    ledger = ledger_of(
        person(60, retire_at=61, plan_to=62, salary=30_000),
        person(60, retire_at=63, plan_to=65, salary=90_000),
        spending={"amount": 40_000, "while_working": 60_000, "survivor_share": 0.5},
    )
    assert ledger.spending == pytest.approx([60_000, 60_000, 30_000, 20_000, 20_000])
    assert ledger.saved[:3] == pytest.approx([60_000, 30_000, 60_000])


def test_spending_while_working_is_essential_and_no_search_changes_it():
    plan = still_plan(
        people=[person(60, retire_at=62, plan_to=64, salary=50_000)],
        accounts=[{"balance": 30_000}],
        spending={"amount": 1, "while_working": 60_000},
    )
    assert how_much_to_spend(plan).amount == 5_000
    flexible = {"rule": "percent", "amount": 0, "while_working": 70_000}
    assert simulate(edited(plan, {("spending",): flexible})).success_probability == 0


def test_the_sum_is_pay_less_tax_saving_and_listed_costs():
    plan = still_plan(
        start="2026-10",
        people=[person(55, retire_at=65, salary=100_000)],
        accounts=[{"kind": "traditional", "contribution": 10_000, "employer_match": 5_000}],
        expenses=[{"amount": 6_000}, {"amount": 9_000, "from_age": 65}],
        tax=US,
    )
    assert working_spending(plan) == 65_300  # 100,000 - 10,000 - 10,970 - 7,650 - 6,000, rounded down


def test_two_earners_are_offered_the_sum():
    plan = still_plan(people=[person(55, retire_at=60, salary=40_000)] * 2)
    assert [warning.offer for warning in plan_warnings(plan) if warning.offer] == [80_000]
    assert not any(
        warning.offer for warning in plan_warnings(edited(plan, {("spending", "while_working"): 80_000}))
    )


@pytest.mark.parametrize(("bank", "moved"), [(50_000, 7_000), (3_000, 3_000), (0, 0)])
def test_a_retirees_contribution_is_a_transfer_as_far_as_it_can_be_paid(bank, moved):
    accounts = [
        {"balance": bank},
        {"kind": "roth", "contribution": 7_000, "employer_match": 900, "contribute_until": 61},
    ]
    ledger = ledger_of(person(60, plan_to=62), accounts=accounts)
    assert (ledger.saved[0], ledger.balances[0, 1], ledger.end_balance[0]) == pytest.approx(
        (moved, moved, bank)
    )
    assert not (ledger.contributions.any() or ledger.shortfall.any())


@pytest.mark.parametrize(
    ("kind", "age", "wages", "deducted"),
    [
        ("traditional", 60, 3_000, 3_000),
        ("traditional", 60, 0, 0),
        ("hsa", 60, 0, 4_000),
        ("hsa", 66, 0, 0),
        ("roth", 60, 9_000, 0),
    ],
)
def test_what_a_transfer_deducts(kind, age, wages, deducted):
    ledger = ledger_of(
        person(age, plan_to=68),
        accounts=[{"kind": kind, "contribution": 4_000, "contribute_until": 67}],
        incomes=[{"kind": "pension", "amount": 50_000}, {"kind": "work", "amount": wages}],
        tax=US,
    )
    assert ledger.agi[0] == pytest.approx(50_000 + wages - deducted)


@pytest.mark.parametrize(("salary", "new_money"), [(5_000, 5_000), (0, 8_000)])
def test_only_a_stated_salary_caps_new_money(salary, new_money):
    accounts = [{"balance": 50_000}, {"kind": "roth", "contribution": 8_000}]
    ledger = ledger_of(
        person(60, retire_at=62, plan_to=63, salary=salary), accounts=accounts, spending={"from_age": 50}
    )
    assert (ledger.contributions[0], ledger.balances[0, 1]) == pytest.approx((new_money, 8_000))


def test_guardrails_set_their_level_again_when_the_last_salary_stops():
    ledger = ledger_of(
        person(60, plan_to=65),
        person(60, retire_at=61, plan_to=65, salary=50_000),
        accounts=[{"balance": 1_000_000}],
        spending={"rule": "guardrails", "amount": 0, "initial_rate": 0.04},
    )
    assert ledger.spending[:3] == pytest.approx([90_000, 38_400, 38_400])
