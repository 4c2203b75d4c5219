"""Retirement ages, claiming ages, and any two inputs."""

import numpy as np
import pytest

from outlast import simulate, wording
from outlast.advice.retirement import least_delay
from outlast.plan import edited
from outlast.plan.surrogates import with_random_lifespans
from outlast.progress import Cancelled
from outlast.questions.claiming import when_to_claim
from outlast.questions.core import trials
from outlast.questions.core.grid import GridAxis, band_edges
from outlast.questions.core.plan_parameters import parameters_of
from outlast.questions.core.trials import MEAN_BEQUEST, SUCCESS, Measure
from outlast.questions.heatmap import heatmap
from outlast.questions.retirement import find_retirement, when_to_retire
from outlast.simulation.runner import Failure
from tests.plans import person, still_plan
from tests.questions.plans import FLEXIBLE_RULES, short_couple, short_plan


def axis(plan, key, *span):
    parameter = next(parameter for parameter in parameters_of(plan) if parameter.key == key)
    return GridAxis.between(parameter, *span) if span else GridAxis.around(parameter, 3)


def assert_cells_match_plain_runs(grid, places):
    for place in places:
        result = simulate(grid.propose(place).plan)
        assert grid.value(place, SUCCESS) == result.success_probability
        assert grid.value(place, Measure("median_bequest")) == pytest.approx(result.bequest[50], abs=1)
        born = grid.plan.people[0].born.year
        for level in (90, 50, 10, 1):
            wealth = result.wealth.real[level][list(result.years).index(born + 68)]
            assert grid.value(place, Measure("wealth", level, 68)) == pytest.approx(wealth, abs=1)


def saver(spending, **parts):
    """Retiring at A leaves 100,000 + 20,000 (A - 60) for 80 - A years."""
    return still_plan(
        people=[person(60, retire_at=62, plan_to=80)],
        accounts=[{"kind": "roth", "balance": 100_000, "contribution": 20_000}],
        spending={"amount": spending},
        **parts,
    )


@pytest.mark.parametrize(("spending", "age"), [(4_000, 60), (20_000, 67.5), (29_000, 70), (79_000, 75)])
def test_the_earliest_age_by_hand(spending, age):
    answer = find_retirement(saver(spending))
    assert answer.ages == {0: age} and answer.proposal.plan.people[0].retire_at == age
    assert ("now" if age == 60 else f"at {wording.age(age)} (in {1966 + int(age)})") in answer.headline


def test_either_of_two_may_be_the_one_to_work_longer():
    """The plan is $14,000 short. Half a year's work saves $5,000 of hers, or $15,000 of his."""
    plan = still_plan(
        people=[person(60, retire_at=62, plan_to=80), person(60, retire_at=62, plan_to=80)],
        accounts=[
            {"kind": "roth", "balance": 6_000, "contribution": 10_000},
            {"kind": "roth", "owner": 1, "contribution": 30_000},
        ],
        spending={"amount": 10_000, "from_age": 70},
    )
    answer = when_to_retire(plan)
    assert (answer.ages, answer.alone) == ({0: 62.5, 1: 62.5}, {0: 63.5, 1: 62.5})
    assert "until 63½ (You) or 62½ (Partner)" in " ".join(answer.notes)
    assert least_delay(plan, 0.95) == {1: 62.5}


def test_no_age_is_late_enough():
    answer = find_retirement(saver(81_000))
    assert (answer.is_reached, answer.proposal, answer.success) == (False, None, 0)
    assert answer.headline.startswith("Even working to 75")


def test_someone_who_has_retired():
    answer = when_to_retire(still_plan())
    assert (answer.headline, answer.grid) == ("You have retired already.", None)


def test_a_fixed_start_of_spending_is_pointed_out():
    plan = edited(saver(20_000), {("spending", "from_age"): 70})
    assert any("whenever you retire" in note for note in find_retirement(plan).notes)


def test_a_couple_gets_both_ages_and_working_longer_never_hurts():
    answer = when_to_retire(short_couple(), 0.9)
    grid = answer.grid
    assert [each.parameter.key for each in grid.axes] == ["people[0].retire_at", "people[1].retire_at"]
    assert all(1 < len(each.values) <= 10 and max(each.values) <= 75 for each in grid.axes)
    success = np.reshape(
        [grid.value(place, SUCCESS) for place in grid.places], (len(grid.axes[0].values), -1)
    )
    assert (np.diff(success, axis=0) >= 0).all() and (np.diff(success, axis=1) >= 0).all()
    assert success.min() < 0.5 < 0.9 <= success.max()
    assert_cells_match_plain_runs(grid, grid.places[::17])

    x, y = grid.place_of(answer.proposal.settings)
    assert success[x, y] == answer.success >= 0.9 > success[x - 1, y - 1]


@pytest.mark.parametrize("spending", [{"amount": 60_000}, FLEXIBLE_RULES[3]], ids=["constant", "guardrails"])
def test_one_person_gets_age_against_spending(spending):
    grid = when_to_retire(short_plan(spending=spending)).grid
    assert grid.axes[1].parameter.is_spending_level and len(grid.places) == 100
    assert grid.current is not None
    assert_cells_match_plain_runs(grid, grid.places[3::23])


def test_a_retired_partner_stays_retired():
    plan = edited(short_couple(), {("people", 1, "retire_at"): 60})
    answer = find_retirement(plan, 0.5)
    assert list(answer.ages) == [0] and answer.proposal.plan.people[1].retire_at == 60


def test_two_inputs_under_stress_and_us_tax():
    plan = short_couple(tax={"model": "us"}, market={"stress": [{"kind": "crash"}]})
    grid = heatmap(
        plan, [axis(plan, "people[0].retire_at"), axis(plan, "market.assets[0].mean", 0.02, 0.1, 2)]
    ).grid
    assert grid.axes[1].values == (0.02, 0.1)
    assert_cells_match_plain_runs(grid, grid.places)


def test_a_quick_grid_runs_the_first_futures_and_says_so():
    plan = short_plan()
    grid = heatmap(plan, [axis(plan, "spending.amount"), axis(plan, "tax.rate")], max_paths=20).grid
    assert grid.value(grid.current, SUCCESS) == np.mean(~simulate(plan).outcomes.failed[:20])
    assert grid.notes == [
        "This uses the first 20 of your 60 futures, so it may differ a little from a full run."
    ]


def test_a_cell_that_is_no_valid_plan_is_reported():
    plan = short_plan(expenses=[{"amount": 1_000, "from_age": 64, "until_age": 66}])
    grid = heatmap(plan, [axis(plan, "expenses[0].from_age", 64, 66, 2), axis(plan, "spending.amount")]).grid
    assert [isinstance(grid.cells[place], Failure) for place in grid.places] == [False] * 3 + [True] * 3
    assert len(grid.failures) == 1 and "2 more cells" in grid.failures[0] and "until_age" in grid.failures[0]


def test_one_run_that_breaks_loses_no_other(monkeypatch):
    whole = trials.simulate_batched

    def breaking(plans, progress):
        if any(plan.spending.amount > 60_000 for plan in plans):
            raise FloatingPointError("overflow")
        return whole(plans, progress)

    monkeypatch.setattr(trials, "simulate_batched", breaking)
    plan = short_plan()
    grid = heatmap(plan, [axis(plan, "spending.amount")]).grid
    assert [grid.value(place, SUCCESS) is None for place in grid.places] == [False, False, True]
    assert "overflow" in grid.failures[0]


def test_a_grid_fills_in_and_can_be_canceled():
    plan, seen = short_plan(), []

    def watch(fraction):
        if seen and seen[-1]:
            raise Cancelled

    axes = [axis(plan, "spending.amount"), axis(plan, "tax.rate")]
    with pytest.raises(Cancelled):
        heatmap(plan, axes, progress=watch, publish=lambda answer: seen.append(len(answer.grid.cells)))
    assert seen == [0, 3]


def test_the_bands():
    plan = short_plan()
    assert band_edges(Measure("wealth"), plan) == [400_000, 500_000, 750_000, 1_250_000]
    assert band_edges(SUCCESS, plan) == [0.5, 0.75, 0.9, 0.95]
    for target in (0.01, 0.8, 1):
        edges = band_edges(SUCCESS, plan, target)
        assert edges == sorted(set(edges)) and edges[-1] == target


def test_wealth_at_the_last_age_is_final_wealth():
    plan = saver(1_000)
    grid = heatmap(plan, [axis(plan, "spending.amount")]).grid
    assert grid.value(grid.current, Measure("wealth", 50, 80)) == pytest.approx(140_000 - 18 * 1_000)


def claimant(age, **claim):
    return person(age, social_security={"pia": 1_000, **claim})


def test_the_bequest_counts_each_benefit_until_death():
    plan = still_plan(people=[claimant(62)], withdrawals={"timing": "year_end"}, simulation={"paths": 40})
    answer = when_to_claim(plan)
    grid = answer.grid
    assert grid.axes[0].values == tuple(range(62, 71))
    months = simulate(with_random_lifespans(plan)).outcomes.end_month
    # Born in 1964: 70% of the full benefit at 62, all of it at 67, and 124% at 70.
    for age, benefit in ((62, 700), (67, 1_000), (70, 1_240)):
        paid = benefit * np.maximum(months - 12 * (age - 62), 0).mean()
        assert grid.value((age - 62,), MEAN_BEQUEST) == pytest.approx(paid)
    assert answer.safest == answer.richest and answer.headline.startswith("Enter what you plan to spend")
    assert answer.proposal.plan == plan


def test_every_pair_still_open_is_tried():
    plan = short_plan(people=[claimant(68), person(67)], spending={"amount": 38_000})
    answer = when_to_claim(plan)
    grid = answer.grid
    assert [each.values for each in grid.axes] == [(68, 69, 70), (67, 68, 69, 70)]
    for place in (answer.safest, answer.richest):
        result = simulate(with_random_lifespans(grid.propose(place).plan))
        assert grid.value(place, SUCCESS) == result.success_probability
        assert grid.value(place, MEAN_BEQUEST) == pytest.approx(result.outcomes.bequest.mean(), abs=1)
    assert grid.value(answer.safest, SUCCESS) == max(grid.value(place, SUCCESS) for place in grid.places)
    assert grid.value(answer.richest, MEAN_BEQUEST) == max(
        grid.value(place, MEAN_BEQUEST) for place in grid.places
    )


def test_a_benefit_already_claimed_is_left_alone():
    paid = person(66, social_security={"benefit": 1_500, "claim_at": 64})
    answer = when_to_claim(short_plan(people=[paid, claimant(69)], market={"model": "history"}))
    assert [each.parameter.key for each in answer.grid.axes] == ["people[1].social_security.claim_at"]
    assert any("History" in note for note in answer.notes) and not answer.grid.failures
    assert when_to_claim(short_plan(people=[paid])).headline == "There is no claiming age left to choose."
    assert when_to_claim(short_plan(people=[claimant(71)])).grid is None
    assert when_to_claim(short_plan()).headline == "The plan has no Social Security."
