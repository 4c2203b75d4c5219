"""The changes that the forms make to a whole plan, and the examples."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outlast.dates import absolute_month
from outlast.edits import templates
from outlast.edits.allocation import fitted, stock_share, with_stock_share
from outlast.edits.first_plan import (
    HomeAnswers,
    MoneyAnswers,
    PensionAnswers,
    PersonAnswers,
    assumed_in,
    first_plan,
)
from outlast.edits.remove_person import belongings, remove_person, widowed
from outlast.edits.roll_forward import dropped_by_roll_forward, roll_forward
from outlast.plan import PlanError, edited
from outlast.plan.io.examples import DEFAULT_EXAMPLE, example_titles, load_example
from outlast.plan.walk import ref_at, walk
from outlast.reporting.warnings import plan_warnings
from outlast.simulation import simulate
from tests.plans import couple_plan, person, still_plan
from tests.simulation.random_plans import random_plan

seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)
shares = st.integers(0, 100).map(lambda points: points / 100)


def with_items(plan, additions):
    return edited(plan, {(key,): plan.to_data()[key] + items for key, items in additions.items()})


def final_wealth(plan):
    return simulate(plan).terminal_wealth.nominal[50]


@pytest.mark.parametrize("key", example_titles())
def test_an_example_starts_this_month_with_people_of_the_same_ages(key):
    days = [date(2026, month, 28) for month in range(1, 13)] + [date(2061, 7, 4)]
    plans = [load_example(key, day) for day in days]
    assert [plan.start_month for plan in plans] == [absolute_month(day) for day in days]
    assert len({(plan.age_in(0), plan.age_in(0, -1), plan.month_of(90)) for plan in plans}) == 1


@pytest.mark.parametrize("month", [1, 4, 8, 12])
def test_the_plan_that_a_new_user_first_sees_has_no_warnings(month):
    plan = load_example(DEFAULT_EXAMPLE, date(2027, month, 1))
    assert plan_warnings(plan, runs=True) == []


def test_moving_the_start_drops_only_what_is_past():
    events = [{"name": "Car", "amount": -1}, {"name": "Gift", "amount": 1, "at_age": 60}, {"at_age": 61}]
    plan = couple_plan(events=events, tax={"income_so_far": 5, "prior_magi": [1, 2]})
    richer = edited(plan, {("accounts", 0, "balance"): 9e6})
    plan = edited(plan, {("scenarios",): [{"name": "Richer", "plan": richer.to_data()}]})
    month = absolute_month("2029-03")  # the month of the 61st birthday
    moved = roll_forward(plan, month, [1.0, 2.0, 3.0])
    assert dropped_by_roll_forward(plan, month) == [
        "Car",
        "Gift",
        "Income in the two years before",
        "Income so far this year",
    ]
    assert (moved.start, moved.events, moved.tax.prior_magi) == ("2029-03", plan.events[2:], None)
    scenario = moved.scenarios[0].plan
    assert (scenario.start, [account.balance for account in scenario.accounts]) == ("2029-03", [9e6, 2, 3])


def test_a_plan_cannot_be_moved_past_its_end():
    with pytest.raises(PlanError, match="plan_to"):
        roll_forward(still_plan(), absolute_month("2060-01"), [])


def test_the_stock_share_keeps_the_proportions_of_the_rest():
    plan = couple_plan(portfolio={"allocation": {"stocks": 0.6, "bonds": 0.3, "cash": 0.1}})
    assert with_stock_share(plan, 0.2).portfolio.allocation == {"stocks": 0.2, "bonds": 0.6, "cash": 0.2}


@seeded
@given(shares, shares, shares)
def test_a_glide_path_starts_at_the_stock_share_asked_for(young, old, wanted):
    path = [{"age": age, "allocation": {"stocks": s, "bonds": 1 - s}} for age, s in ((50, young), (80, old))]
    plan = with_stock_share(couple_plan(portfolio={"glide_path": path}), wanted)
    assert stock_share(plan) == pytest.approx(wanted, abs=1e-6)


@seeded
@given(st.dictionaries(st.sampled_from("abcz"), st.floats(-1, 2)), st.sampled_from([None, "a", "b"]))
def test_any_mix_can_be_made_to_add_up(mix, keep):
    whole = fitted(mix, keep, ["a", "b", "c"])
    assert sum(whole.values()) == pytest.approx(1, abs=1e-7) and min(whole.values()) > 0 and "z" not in whole
    if 0 <= mix.get(keep, -1) <= 1:
        assert whole.get(keep, 0) == pytest.approx(mix[keep], abs=1e-8)


@pytest.mark.parametrize("leaves", [0, 1])
def test_what_stays_when_one_of_a_couple_goes_keeps_its_dates(leaves):
    def dates(plan):
        income, expense, event = plan.incomes[0], plan.expenses[0], plan.events[0]
        ages = (
            (income.from_age, income.owner),
            (expense.from_age, 0),
            (expense.until_age, 0),
            (event.at_age, 0),
        )
        return [plan.month_of(*age) for age in ages]

    plan = couple_plan()
    alone = remove_person(plan, leaves, keep_belongings=True)
    assert (alone.people, alone.savings, dates(alone)) == (
        (plan.people[1 - leaves],),
        plan.savings,
        dates(plan),
    )
    assert remove_person(plan, leaves, keep_belongings=False).savings == (90_000, 1_050_000)[leaves]


def test_an_annuity_costs_its_price_and_pays_for_life():
    plan = with_items(
        own := still_plan(accounts=[{"balance": 100_000}]), templates.annuity(own, 80_000, 500, 70, 0, 0)
    )
    assert final_wealth(plan) == pytest.approx(20_000 + 25 * 12 * 500)


@seeded
@given(st.lists(st.tuples(st.integers(16, 119), st.integers(16, 90), st.booleans()), min_size=1, max_size=2))
def test_any_answers_that_the_guided_start_accepts_make_a_plan(people):
    answers = [
        PersonAnswers(
            f"{2026 - age}-01-31",
            retire,
            "male",
            monthly_benefit=1000,
            claimed_at=62 if paid and age > 62 else None,
        )
        for age, retire, paid in people
    ]
    plan = first_plan(
        absolute_month("2026-12"),
        answers,
        MoneyAnswers(50_000, 301, 20, 1, 5, state="PA"),
        PensionAnswers(100),
        HomeAnswers(9e5),
    )
    assert (plan.savings, len(plan.expenses)) == (327, len(people))
    assert all(ref_at(plan, path).applies for path, _ in assumed_in(plan))


@pytest.mark.parametrize("leaver", [0, 1])
@pytest.mark.parametrize("owner", [0, 1])
def test_a_joint_account_stays_whoever_leaves(leaver, owner):
    accounts = [
        {"name": "Ours", "balance": 500_000, "basis": 1, "joint": True, "owner": owner},
        {"name": "Theirs", "kind": "roth", "balance": 7, "owner": leaver},
    ]
    plan = couple_plan(accounts=accounts, incomes=[])
    assert belongings(plan, leaver) == ["Theirs"]
    (left,) = remove_person(plan, leaver, keep_belongings=False).accounts
    assert (left.name, left.balance, left.basis, left.owner, left.joint) == ("Ours", 500_000, 1, 0, False)


@pytest.mark.parametrize("seed", range(30))
def test_removing_a_spouse_loses_nothing_that_was_not_listed_and_moves_no_date(seed):
    plan = random_plan(seed)
    plan = plan if plan.is_couple else couple_plan()
    leaver = seed % 2

    def items(plan):
        return len((*plan.accounts, *plan.incomes, *plan.expenses, *plan.events, *plan.market.stress))

    def dates(plan):
        ages = (ref for ref in walk(plan) if ref.spec.unit == "age" and ref.value and ref.path[0] != "people")
        return {ref.path: plan.month_of(ref.value, ref.person) for ref in ages}

    assert items(remove_person(plan, leaver, keep_belongings=False)) == items(plan) - len(
        belongings(plan, leaver)
    )
    assert dates(remove_person(plan, leaver, keep_belongings=True)) == dates(plan)


def test_a_survivor_keeps_their_part_of_a_pension_and_pays_one_premium():
    plan = still_plan(
        people=[person(70, social_security={"benefit": 3_000, "claim_at": 67}), person(70)],
        accounts=[{"kind": "traditional", "balance": 100}],
        incomes=[{"amount": 20_000, "survivor_share": 0.5}],
        expenses=[{"owner": owner, "amount": 4_800, "medical": True} for owner in (0, 1)],
        spending={"amount": 40_000, "survivor_share": 0.75},
    )
    alone = widowed(plan, 0)
    assert (alone.savings, alone.incomes[0].amount, alone.spending.amount) == (100, 10_000, 30_000)
    assert len(alone.expenses) == len(remove_person(plan, 0, keep_belongings=True).expenses) == 1
    assert simulate(alone).ledger().social_security[0] == pytest.approx(36_000)
