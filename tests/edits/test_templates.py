"""Ready-made items, and taking a pension in another way."""

import pytest

from outlast import simulate
from outlast.edits import templates
from outlast.edits.federal_pension import FersEstimate, fers_pension
from outlast.edits.part_time import part_time
from outlast.edits.pension import with_offer
from outlast.plan import edited
from tests.plans import person, still_plan

IRA = {"kind": "traditional", "balance": 200_000}


def with_items(plan, additions):
    return edited(plan, {(key,): plan.to_data()[key] + items for key, items in additions.items()})


def test_taking_an_offer_keeps_every_other_option_as_it_was():
    offers = [{"name": "Joint", "amount": 9_000, "survivor_share": 0.5}, {"name": "Later", "from_age": 68}]
    pension = {"kind": "pension", "by_age": {"65": 10_000, "68": 13_000}, "offers": offers}
    plan = still_plan(people=[person(plan_to=70), person(plan_to=72)], incomes=[pension])

    def incomes(*names):
        taken = plan
        for name in names:
            taken = with_offer(taken, 0, name)
        return list(simulate(taken).ledger().income[[0, 3, 6]].round())

    assert incomes("Joint") == incomes("Later", "Joint") == [9_000, 9_000, 4_500]
    assert incomes("Later") == incomes("Joint", "Later") == [0, 13_000, 0]
    assert incomes() == incomes("Later", "Joint", "As first entered") == [10_000, 10_000, 0]


def test_an_annuity_from_an_ira_is_taxed_as_it_pays():
    plan = still_plan(accounts=[IRA], tax={})
    ledger = simulate(with_items(plan, templates.annuity(plan, 100_000, 600, 65, 0, 0, account=0))).ledger()
    assert (ledger.agi[0], ledger.balances[0, 0]) == pytest.approx((7_200, 100_000))


def test_an_annuity_from_taxed_money_gives_its_price_back_untaxed():
    plan = still_plan(people=[person(plan_to=100)], accounts=[{"balance": 200_000}], tax={})
    ledger = simulate(with_items(plan, templates.annuity(plan, 100_000, 600, 65, 0, 0))).ledger()
    assert ledger.income == pytest.approx(7_200) and ledger.agi[-1] == pytest.approx(7_200)
    assert (ledger.income - ledger.agi).sum() == pytest.approx(100_000, rel=0.003)


def test_a_529_pays_what_it_holds_of_the_college_years_that_are_left():
    plan = still_plan(accounts=[{"balance": 200_000}], tax={})
    ledger = simulate(with_items(plan, templates.college(plan, 30_000, 2024, 4, 40_000))).ledger()
    assert (ledger.spending.sum(), ledger.income.sum(), ledger.agi.sum()) == pytest.approx(
        (80_000, 40_000, 0)
    )


def test_going_part_time_lowers_the_pay_and_keeps_the_cover():
    plan = still_plan(people=[person(55, retire_at=60, salary=80_000)], tax={"aca_benchmark": 9_000})
    ledger = simulate(part_time(plan, 0, 58, 40_000, 30_000)).ledger()
    assert (
        ledger.income[2:6] == pytest.approx([80_000, 40_000, 40_000, 0]) and not ledger.aca_premium[:5].any()
    )


@pytest.mark.parametrize(
    ("service", "age", "share_of_pay"),
    [(32, 57, 0.32), (32, 61, 0.36), (32, 62, 0.407), (20, 57, 0.2 * 0.75), (20, 60, 0.23), (10, 62, 0.15)],
)
def test_a_federal_pension_goes_by_service_and_age(service, age, share_of_pay):
    at_57 = 0.01 * service * (1 if service >= 30 else 0.75)
    assert FersEstimate(100_000 * at_57, 57, service).amount_at(age) == pytest.approx(100_000 * share_of_pay)


def test_a_federal_pension_has_a_supplement_and_a_survivor_s_half():
    people = [person(57, plan_to=63, social_security={"pia": 3_000}), person(55, plan_to=64)]
    plan = still_plan(people=people)
    plan = with_items(plan, fers_pension(plan, 0, FersEstimate(48_000, 57, 32)))
    income = simulate(plan).ledger().income
    assert income[[0, 5]] == pytest.approx([43_200 + 12 * 2_100 * 32 / 40, 43_200])
    assert income[6] == pytest.approx(24_000, rel=0.005)
    assert simulate(with_offer(plan, 0, "No survivor's pension")).ledger().income[5:7] == pytest.approx(
        [48_000, 0]
    )
