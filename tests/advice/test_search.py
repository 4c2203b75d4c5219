"""The rules of the search: on made-up scores, where the answer is plain, and on households."""

import numpy as np
import pytest

from outlast.advice import score, search
from outlast.advice.advised import advise
from outlast.advice.choice import PlanChoice
from outlast.advice.doubts import if_in_poor_health
from outlast.advice.score import Lifetimes
from outlast.advice.search import ChoiceSearch
from outlast.plan import edited
from outlast.progress import no_progress
from outlast.questions.claiming import when_to_claim
from outlast.questions.improve import improve
from tests.advice.households import claimant, household, ira
from tests.plans import person, retiree, still_plan


class Dial(PlanChoice):
    """A choice of 0 to 4, kept as the amount of an income."""

    own, settings = "0", list("01234")

    def __init__(self, index):
        self.index = index

    def applied(self, plan, setting):
        return edited(plan, {("incomes", self.index, "amount"): int(setting)})

    def distance(self, setting, lives):
        return int(setting)


@pytest.fixture
def searched(monkeypatch):
    def searched(percent, noise=0.0):
        """Search two dials, whose gain in percent of spending is a function of their settings."""

        def lifetimes(plan):
            dials, ones = [int(each.amount) for each in plan.incomes], np.ones(score.FUTURES)
            gains = percent(*dials) + any(dials) * noise * np.random.default_rng(1).normal(size=len(ones))
            gains += percent(*dials) - gains.mean()
            return Lifetimes(-gains / 100, ones, ones, 0 * ones, 0 * ones, 0 * ones, ones, ones)

        monkeypatch.setattr(search, "lifetimes_of", lambda plans, _: list(map(lifetimes, plans)))
        plan = still_plan(incomes=[{"amount": 0}] * 2, spending={"amount": 1})
        return "".join(
            ChoiceSearch(plan, {"a": Dial(0), "b": Dial(1)}, {}, no_progress).run().settings.values()
        )

    return searched


@pytest.mark.parametrize(
    ("percent", "expected"),
    [
        pytest.param(lambda a, b: 0.02 * a, "00", id="under 0.1% is no step"),
        pytest.param(lambda a, b: [0, -1, -1, -1, 1][a], "40", id="every setting is tried"),
        pytest.param(lambda a, b: [0, 0.5, 0.92, 0.95, 1][a], "20", id="a tie goes to the nearest"),
        pytest.param(
            lambda a, b: [0, 0.5, 0.93, 1, 0][a] + [0, 0.5, 0.93, 1, 0][b], "23", id="ties share one 0.1%"
        ),
        pytest.param(lambda a, b: (b == 1) + (a == 3 and b == 1), "31", id="it goes round again"),
        pytest.param(
            lambda a, b: max(a == 1, 2 * (b == 2)) + 0.01 * (a == 1), "02", id="an idle step is dropped"
        ),
    ],
)
def test_rule(searched, percent, expected):
    assert searched(percent) == expected


def test_a_gain_within_the_noise_is_no_step(searched):
    assert (searched(lambda a, b: a == 1), searched(lambda a, b: a == 1, noise=30)) == ("10", "00")


@pytest.mark.parametrize(("savings", "latest"), [(0, 62), (65_000, 64), (125_000, 66)])
@pytest.mark.parametrize("planned", [62, 70])
def test_a_benefit_is_never_put_off_past_the_end_of_savings(savings, latest, planned):
    plan = still_plan(
        people=[claimant(62, 1_500, planned)],
        accounts=[{"kind": "roth", "balance": savings}],
        spending={"amount": 30_000},
    )
    advised = advise(plan)
    assert int(advised.settings["claim_0"]) == latest
    assert bool(advised.findings.forced) == (planned == 70)


def test_poor_health_brings_the_claim_forward_and_the_advice_says_so(all_futures):
    plan = household([claimant(62, 2_000, 67, sex="male")], [{"kind": "roth", "balance": 15e5}], 40_000)
    well, ill = advise(plan), advise(edited(plan, {("people", 0, "life_table"): "poor_health"}))
    assert float(ill.settings["claim_0"]) < float(well.settings["claim_0"])
    assert f"poor health, {ill.settings['claim_0']} is better" in if_in_poor_health(well, no_progress)[0]
    assert "is about as good" in when_to_claim(plan, 2).notes[0]


def test_the_higher_earner_waits_for_the_survivor_s_sake(all_futures):
    earner = claimant(66, 3_000, 67, sex="male", life_table="poor_health")
    alone = household([earner], [{"kind": "roth", "balance": 6e5}], 55_000)
    married = edited(alone, {("people",): [earner, claimant(62, 300, 62)]})
    assert float(advise(alone).settings["claim_0"]) < float(advise(married).settings["claim_0"])


@pytest.mark.parametrize(
    ("tax", "setting"), [({"model": "flat", "rate": 0.05}, "fixed:"), ({"model": "none"}, None)]
)
def test_a_flat_tax_tries_fixed_amounts_and_no_tax_none(tax, setting):
    found = advise(retiree(tax=tax)).settings.get("conversions")
    assert (found and found[:6]) == setting


def test_a_step_that_replaces_the_user_s_schedule_says_so():
    schedule = {"rule": "schedule", "schedule": [{"age": 65, "amount": 300_000}]}
    [step] = [each for each in advise(retiree(conversions=schedule)).steps if each.key == "conversions"]
    assert step.change.endswith("in place of your own schedule")


def test_an_optimized_plan_keeps_its_optimizer():
    advised = advise(retiree(people=[claimant(65, 2_000, 66)], withdrawals={"rule": "optimized"}))
    assert advised.plan.is_optimized and advised.settings.keys() == {"claim_0", "harvest"}


def test_an_inherited_account_is_emptied_evenly_where_the_last_year_would_be_taxed_hard():
    heir = ira(900_000, inherited={"died": 2025, "pace": "minimum"})
    plan = household([person(70)], [{"balance": 8e5}, heir], 40_000)
    assert advise(plan).settings["inherited_1"] == "even"


def test_a_plan_with_no_spending_is_asked_for_it():
    answer = improve(retiree(spending={}))
    assert not answer.advised.steps and answer.headline.startswith("Enter what you plan to spend")
