"""Batching and checkpoints change no result, and stand aside for what they do not know."""

import numpy as np
import pytest

from outlast import simulate
from outlast.plan import Plan, edited
from outlast.plan.fields import fields_of
from outlast.simulation.batching import group_into_batches, simulate_batched
from outlast.simulation.checkpoint import clear_checkpoint
from outlast.simulation.household import Household
from outlast.simulation.run import simulate_outcomes
from outlast.simulation.schedule.schedule import Schedule
from tests.plans import couple_plan, person, still_plan, variations
from tests.simulation.random_plans import assert_same, random_plan


@pytest.mark.parametrize("seed", range(80, 92))
def test_reusing_the_working_years_changes_nothing(seed):
    plan = random_plan(seed)
    plan = edited(plan, {("spending", "from_age"): plan.age_in(50), ("simulation", "paths"): 160})
    shared = {"from_age": plan.age_in(50), "while_working": plan.spending.while_working}
    other = edited(plan, {("spending",): {"rule": "guardrails", "amount": 70_000, **shared}})
    clear_checkpoint()
    simulate(plan)
    reported = []
    resumed = simulate(other, progress=reported.append).outcomes
    some = simulate_outcomes(other, np.array([3, 3, 9]))
    clear_checkpoint()
    fresh = simulate(other).outcomes
    assert reported[0] > 0, "the run did not resume"
    for name, values in vars(fresh).items():
        np.testing.assert_array_equal(getattr(resumed, name), values, err_msg=name)
    assert some.bequest == pytest.approx(fresh.bequest[[3, 3, 9]], abs=0.05)


@pytest.mark.parametrize("seed", range(100, 108))
def test_plans_run_together_end_as_they_do_alone(seed):
    plan = random_plan(seed)
    last = len(plan.people) - 1
    changes = [
        {},
        {("people", last, "retire_at"): plan.people[last].retire_at + 1},
        {("people", 0, "social_security"): {"pia": 2_000, "claim_at": 63}},
        {("portfolio", "aum_fee"): 0.004, ("tax", "heir_tax_rate"): 0.4},
        {("accounts", index, "balance"): 250_000 for index in range(len(plan.accounts))},
        {("spending", "amount"): 33_000, ("incomes",): []},
        {("market", "inflation", "mean"): 0.05, ("market", "assets", 0, "mean"): 0.02},
    ]
    plans = [edited(plan, change) for change in changes]
    together = dict(simulate_batched(plans))
    for index, alone in enumerate(plans):
        assert_same(together[index], simulate_outcomes(alone))


@pytest.mark.parametrize("timing", ["monthly", "year_start"])
def test_conversion_and_harvesting_rules_share_a_batch_on_some_of_the_futures(timing):
    tax = {"state": {"code": "CA"}, "aca_estimate": True}
    plan = working_couple(start="2026-10", tax=tax, simulation={"paths": 9}, withdrawals={"timing": timing})
    rules = [
        {"rate": 0.12},
        {"rate": 0.24, "magi_limit": "aca", "from_age": "retirement"},
        {"rate": 0.32, "magi_limit": "irmaa", "until_age": 65},
        {"rate": 0.22, "magi_limit": 90_000},
    ]
    plans = [
        edited(
            plan,
            {
                ("conversions",): {"rule": "fill_bracket"} | rule,
                ("withdrawals", "harvest_gains"): index % 2 == 0,
                ("withdrawals", "harvest_losses"): index < 2,
            },
        )
        for index, rule in enumerate(rules)
    ]
    paths = np.array([7, 2, 3])
    assert group_into_batches(plans, paths) == [[0, 1, 2, 3]]
    together = dict(simulate_batched(plans, paths=paths))
    for index, alone in enumerate(plans):
        assert_same(together[index], simulate_outcomes(alone, paths))
    assert len({round(outcomes.lifetime_tax[0]) for outcomes in together.values()}) == 4


def test_a_row_of_retirement_ages_shares_one_batch():
    plans = [edited(couple_plan(), {("people", 1, "retire_at"): age}) for age in range(62, 72)]
    assert group_into_batches(plans) == [list(range(10))]


def working_couple(**parts):
    """Two years from retirement, and short, so that many runs of it are quick."""
    people = [
        person(60, retire_at=62, plan_to=68, salary=90_000, social_security={"pia": 2_000, "claim_at": 64}),
        person(64, retire_at=67, plan_to=70, salary=40_000, social_security={"benefit": 900}),
    ]
    accounts = [
        {"balance": 90_000, "basis": 20_000},
        {"kind": "traditional", "workplace": True, "balance": 300_000, "contribution": 9_000},
        {"kind": "hsa", "owner": 1, "balance": 20_000},
    ]
    events = [{"amount": 20_000, "at_age": 63}]
    short = {"start": "2026-01", "people": people, "accounts": accounts, "events": events}
    return couple_plan(**short | {"simulation": {"paths": 4}} | parts)


def resumed_and_fresh(first, second):
    """The second plan's outcomes after a run of the first, its outcomes alone, and whether it resumed."""
    simulate_outcomes(second)  # makes any table that its rule needs, which reports progress of its own
    clear_checkpoint()
    simulate_outcomes(first)
    reported = []
    resumed = simulate_outcomes(second, progress=reported.append)
    clear_checkpoint()
    return resumed, simulate_outcomes(second), reported[0] > 0


@pytest.mark.parametrize("model", ["normal", "student_t", "bootstrap", "mixture"])
def test_every_batchable_field_gives_in_a_batch_what_it_gives_alone(model):
    stresses = [{"kind": kind} for kind in ("crash", "lost_decade", "bad_first_years", "high_inflation")]
    plan = working_couple(market={"model": model, "stress": stresses * (model == "normal")})

    def wanted(ref):
        return ref.meets(ref.spec.batchable) and (model == "normal" or ref.path[0] == "market")

    refs, plans = zip(*variations(plan, wanted), strict=True)
    assert len(group_into_batches(plans)) == 1 < len(plans)
    for index, outcomes in simulate_batched(plans):
        assert outcomes.bequest == pytest.approx(simulate_outcomes(plans[index]).bequest), refs[index].path


def test_any_other_field_keeps_plans_apart():
    plan = working_couple()
    for ref, changed in variations(plan, lambda ref: not ref.meets(ref.spec.batchable)):
        assert group_into_batches([plan, changed]) == [[0], [1]], ref.path


def test_a_batch_that_needs_what_is_not_a_table_is_run_plan_by_plan(monkeypatch):
    build, open_year = Schedule.__init__, Household.open_year

    def build_with_a_bonus(schedule, plan):
        build(schedule, plan)
        schedule.bonus = plan.people[0].salary / 10

    def pay_the_bonus(household, year):
        open_year(household, year)
        household.cash.save(household.schedule.bonus)

    monkeypatch.setattr(Schedule, "__init__", build_with_a_bonus)
    monkeypatch.setattr(Household, "open_year", pay_the_bonus)
    plans = [edited(working_couple(), {("people", 0, "salary"): pay}) for pay in (50_000, 150_000)]
    assert group_into_batches(plans) == [[0, 1]]
    together = dict(simulate_batched(plans))
    clear_checkpoint()
    for index, plan in enumerate(plans):
        assert_same(together[index], simulate_outcomes(plan))
    clear_checkpoint()


@pytest.mark.parametrize(
    "rule",
    [
        pytest.param(rule, marks=[pytest.mark.slow] if rule == "constant" else [])  # it varies every field
        for rule in fields_of(Plan)["spending"].variants
    ],
)
def test_a_run_resumes_after_a_change_to_retirement_only_and_after_no_other(rule):
    plan = working_couple(spending={"rule": rule, "amount": 70_000})
    for ref, changed in variations(plan, lambda ref: rule == "constant" or ref.path[0] == "spending"):
        resumed, fresh, did_resume = resumed_and_fresh(plan, changed)
        assert did_resume == ref.meets(ref.spec.retirement_only), ref.path
        assert_same(resumed, fresh)


@pytest.mark.parametrize(("holder", "can_resume"), [("tax_history", True), ("spending", False)])
def test_state_that_the_checkpoint_never_heard_of_is_not_lost(holder, can_resume, monkeypatch):
    open_year = Household.open_year

    def with_a_growing_gift(household, year):
        open_year(household, year)
        state = vars(getattr(household, holder))
        state["gift"] = state.get("gift", 0.0) + 0.01 * household.cash.accounts.holdings.wealth
        household.cash.save(state["gift"])

    monkeypatch.setattr(Household, "open_year", with_a_growing_gift)
    resumed, fresh, did_resume = resumed_and_fresh(
        working_couple(), working_couple(spending={"amount": 50_000})
    )
    clear_checkpoint()
    assert_same(resumed, fresh)
    assert did_resume == can_resume


def test_plans_whose_work_puts_off_rmds_for_different_times_end_as_they_do_alone():
    def working_until(age):
        account = {"kind": "traditional", "workplace": True, "balance": 2e6}
        return still_plan(
            people=[person(72, retire_at=age, plan_to=82)], accounts=[account], tax={"model": "us"}
        )

    plans = [working_until(age) for age in (74, 78)]
    together = dict(simulate_batched(plans))
    for index, plan in enumerate(plans):
        assert together[index].lifetime_tax == pytest.approx(simulate_outcomes(plan).lifetime_tax)
