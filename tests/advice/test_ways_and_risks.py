"""The ways to close a gap, what could go wrong, and what an Apply shows. With no growth, each is worked by hand."""

import pytest

from outlast import simulate
from outlast.advice.risks import risks_to
from outlast.advice.ways import ways_to_close
from outlast.plan import edited
from outlast.questions.answers import answers
from outlast.questions.claiming import when_to_claim
from outlast.questions.core.proposals import Proposal
from tests.advice.households import HOUSEHOLDS, claimant
from tests.plans import person, still_plan
from tests.questions.plans import short_couple, short_plan


def worker(**parts):
    """Savings pay for 8 of 10 years, and a year of work spares one."""
    plan = {
        "people": [person(60, retire_at=61, plan_to=71, salary=40_000)],
        "accounts": [{"kind": "roth", "balance": 320_000}],
        "spending": {"amount": 40_000, "while_working": 40_000},
    }
    return still_plan(**plan | parts)


def test_each_way_is_the_least_that_closes_the_gap():
    less, longer, both = ways_to_close(worker(), 0.9)
    assert [way.kind for way in (less, longer, both)] == ["spend_less", "work_longer", "both"]
    assert less.plan.spending.amount == pytest.approx(32_000, abs=50)
    assert (longer.change, longer.plan.people[0].retire_at) == ("Retire at 63, not 61", 63)
    # At $36,000, savings pay for 8.9 years.
    assert (both.plan.spending.amount, both.plan.people[0].retire_at) == (pytest.approx(36_000, abs=50), 62.5)
    assert both.median_bequest == pytest.approx(320_000 - 8.5 * 36_000, abs=500)
    assert {way.plan.spending.while_working for way in (less, longer, both)} == {40_000}


def test_a_plan_that_meets_its_target_has_no_ways():
    assert ways_to_close(worker(accounts=[{"kind": "roth", "balance": 4e5}]), 0.9) == []


@pytest.mark.parametrize(
    ("home", "use", "needs_a_cut"),
    [
        ({"value": 500_000}, "Stay in your home", False),
        ({"value": 30_000}, "Stay in your home", True),
        ({"value": 500_000, "reverse_mortgage": {"share": 0.05}}, "Move to a home of $300,000", False),
    ],
)
def test_a_home_closes_the_gap_alone_or_beside_a_cut(home, use, needs_a_cut):
    plan = worker(properties=[{"kind": "home", "basis": home["value"]} | home])
    [way] = [way for way in ways_to_close(plan, 0.9) if way.kind == "home"]
    assert way.change.startswith(use)
    assert (way.plan.spending.amount < plan.spending.amount) == needs_a_cut


def test_the_mix_that_lasts_best_is_a_way_for_a_plan_that_is_all_in_stocks():
    plan = short_plan(
        portfolio={"allocation": {"stocks": 1}}, spending={"amount": 52_000}, simulation={"paths": 400}
    )
    [way] = [way for way in ways_to_close(plan, 0.99) if way.kind == "mix"]
    assert way.plan.portfolio.allocation["stocks"] < 1
    assert way.success_probability == simulate(way.plan).success_probability


@pytest.mark.parametrize("start", ["2026-01", "2026-10"])
def test_each_risk_is_the_plan_s_chance_with_that_one_change(start):
    people = [claimant(62, 2_800, 67, plan_to=85), claimant(67, 1_200, 67, plan_to=85)]
    plan = short_couple(people=people, start=start, tax={}, spending={"amount": 62_000})
    in_five_years = 72 + (int(start[5:]) - 1) / 12
    changes = {
        "death_0": {("people", 0, "plan_to"): 70},
        "death_1": {("people", 1, "plan_to"): in_five_years},
        "benefit_cut": {("tax", "social_security_cut"): {"from_year": 2033, "share": 0.22}},
        "crash": {("market", "stress"): [{"kind": "crash"}]},
    }
    found = {risk.kind: risk.success_probability for risk in risks_to(plan)}
    assert list(found) == ["death_0", "death_1", "benefit_cut", "care", "crash"]
    for kind, change in changes.items():
        assert found[kind] == simulate(edited(plan, change)).success_probability, kind
    assert len({simulate(plan).success_probability, *found.values()}) > 3


def test_one_person_with_no_benefit_risks_only_care_and_a_crash():
    assert [risk.kind for risk in risks_to(short_plan())] == ["care", "crash"]


def test_the_likeliest_care_is_made_certain_even_if_it_would_start_after_the_plan_ends():
    spells = [
        {"kind": "long_term_care", "cost": cost, "months": 12, "from_age": 90, "probability": probability}
        for cost, probability in ((1, 0.1), (200_000, 0.2))
    ]
    plan = edited(worker(accounts=[{"kind": "roth", "balance": 5e5}]), {("market", "stress"): spells})
    assert simulate(plan).success_probability == 1
    assert next(risk for risk in risks_to(plan) if risk.kind == "care").success_probability == 0


def test_the_first_view_names_the_worst_risk():
    found = answers(short_plan())
    assert min(found.details.risks, key=lambda risk: risk.success_probability).event in found.found["risks"]


def test_an_apply_shows_three_figures_and_says_why_a_fall_in_the_chance_is_advised():
    own = worker(accounts=[{"kind": "roth", "balance": 500_100}])
    richer, poorer = (edited(own, {("accounts", 0, "balance"): balance}) for balance in (600_100, 300_100))
    assert Proposal("", richer, despite_chance="Because.").effect(own, 0.9) == (
        "Chance of lasting: 100%, as now. Safe spending: from $50,010 to $60,010. "
        "Typically left to heirs: from $100,000 to $200,000."
    )
    assert Proposal("", poorer, despite_chance="Because.").effect(own, 0.9).endswith("Because.")


def test_a_page_that_applies_one_step_names_the_others_and_applies_only_its_own():
    plan = HOUSEHOLDS["one person, in October"]
    proposal = when_to_claim(plan, 2).proposal
    assert "convert to a Roth" in proposal.caveat and proposal.plan.conversions == plan.conversions
