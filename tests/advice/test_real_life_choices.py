"""The advice on a pension, a former spouse's record and the house."""

import pytest

from outlast.advice.advised import advise
from outlast.advice.pensions import pension_options
from outlast.advice.ways import ways_to_close
from outlast.progress import no_progress
from outlast.questions.answers import answers
from outlast.questions.claiming import when_to_claim
from tests.plans import person, still_plan

BANK = {"balance": 500_000}


def widow(own, late, **claim):
    record = {"pia": own, "former_spouse": {"status": "died", "pia": late}, **claim}
    return still_plan(
        people=[person(60, social_security=record)], accounts=[BANK], spending={"amount": 38_000}
    )


def test_a_widow_with_the_larger_record_takes_the_survivor_s_benefit_first(all_futures):
    settings = advise(widow(2_400, 2_000, claim_at=62, survivor_claim_at=67)).settings
    assert (settings["survivor_claim_0"], settings["claim_0"]) == ("60", "70")


def test_one_with_the_smaller_record_takes_her_own_first(all_futures):
    answer = when_to_claim(widow(1_700, 2_400, claim_at=70))
    assert answer.headline.startswith("Claim at 62 (your own) and 67 (as a survivor).")
    assert list(answer.data()["advised"].values()) == [62, 67]


def test_a_divorced_spouse_has_one_claim_and_never_waits_past_full_age():
    record = {"pia": 450, "claim_at": 70, "former_spouse": {"status": "divorced", "pia": 3_900}}
    plan = still_plan(
        people=[person(60, social_security=record)], accounts=[BANK], spending={"amount": 38_000}
    )
    settings = advise(plan).settings
    assert float(settings["claim_0"]) <= 67 and "survivor_claim_0" not in settings


@pytest.mark.parametrize(("savings", "setting"), [(500_000, "Later"), (20_000, "current")])
def test_a_pension_is_not_put_off_past_the_end_of_savings(savings, setting):
    pension = {
        "kind": "pension",
        "amount": 12_000,
        "offers": [{"name": "Later", "amount": 60_000, "from_age": 68}],
    }
    plan = still_plan(incomes=[pension], accounts=[{"balance": savings}], spending={"amount": 40_000})
    assert advise(plan).settings["pension_0"] == setting


def test_the_answers_say_what_each_option_leaves_a_survivor():
    joint = {"name": "Joint", "amount": 45_000, "survivor_share": 1}
    pension = {"name": "Al's pension", "kind": "pension", "amount": 50_000, "offers": [joint]}
    plan = still_plan(
        people=[person(name="Al"), person(name="Bo")], incomes=[pension], spending={"amount": 45_000}
    )
    assert [row[1:] for row in pension_options(plan, no_progress).rows] == [
        ["As first entered", 50_000, 0, 0, 1, 0, 1],
        ["Joint", 45_000, 0, 45_000, 1, 1, 1],
    ]
    assert answers(plan).found["pension"] == (
        "Take Al's pension as “Joint”: $45,000 a year from 65. If Al dies first, $45,000 a year goes on. "
        "If Bo dies first, it stays the same."
    )


@pytest.mark.parametrize(("upkeep", "words"), [(0, "reverse mortgage"), (20_000, "Move to a home")])
def test_the_house_closes_a_gap_in_the_way_that_lasts(upkeep, words):
    plan = still_plan(
        people=[person(70, plan_to=80)],
        incomes=[{"amount": 30_000}],
        accounts=[{"balance": 20_000}],
        spending={"amount": 36_000 - upkeep / 2},
        properties=[{"value": 300_000, "upkeep": upkeep, "selling_cost": 0}],
    )
    [way] = (way for way in ways_to_close(plan, 0.9) if way.kind == "home")
    assert words in way.change and way.success_probability == 1
