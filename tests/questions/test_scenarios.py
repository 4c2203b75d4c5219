import pytest

from outlast import load_plan, save_plan, simulate
from outlast.edits.scenarios import (
    as_loaded,
    with_scenario_removed,
    with_scenario_renamed,
    with_scenario_saved,
    with_scenario_updated,
)
from outlast.plan import PlanError, edited, limits
from outlast.questions import scenarios as module
from outlast.questions.scenarios import compare_scenarios
from tests.plans import person
from tests.questions.plans import short_plan


def three():
    """The current plan spends 70,000, and was given more futures and another seed after the others were saved."""
    plan = with_scenario_saved(short_plan(), "Usual")
    plan = with_scenario_saved(edited(plan, {("spending", "amount"): 45_000}), "Lean")
    return edited(plan, {("spending", "amount"): 70_000, ("simulation",): {"paths": 80, "seed": 7}})


def names(plan):
    return [scenario.name for scenario in plan.scenarios]


def test_they_are_kept_in_the_file(tmp_path):
    save_plan(three(), tmp_path / "plan.outlast")
    loaded = load_plan(tmp_path / "plan.outlast")
    assert names(loaded) == ["Usual", "Lean"]
    assert [scenario.plan.spending.amount for scenario in loaded.scenarios] == [60_000, 45_000]


def test_rename_update_remove_and_load():
    plan = three()
    assert names(with_scenario_renamed(plan, 0, " As  planned ")) == ["As planned", "Lean"]
    assert with_scenario_renamed(plan, 0, "Usual") == plan
    assert names(with_scenario_removed(plan, 0)) == ["Lean"]
    assert with_scenario_updated(plan, 1, plan).scenarios[1].plan.spending.amount == 70_000
    assert as_loaded(plan, 1) == edited(plan, {("spending", "amount"): 45_000})


@pytest.mark.parametrize(("name", "words"), [("Lean", "another name"), ("  ", "needs a name")])
def test_a_name_must_be_new(name, words):
    with pytest.raises(PlanError, match=words):
        with_scenario_saved(three(), name)
    with pytest.raises(PlanError, match=words):
        with_scenario_renamed(three(), 0, name)


def test_there_is_a_most():
    full = short_plan(scenarios=[{"name": str(n), "plan": short_plan()} for n in range(limits.SCENARIOS)])
    with pytest.raises(PlanError, match="remove one"):
        with_scenario_saved(full, "More")


def test_each_gives_what_it_does_when_loaded_on_the_same_futures():
    plan = three()
    answer = compare_scenarios(plan)
    for variant, alone in zip(answer.variants, (plan, as_loaded(plan, 0), as_loaded(plan, 1)), strict=True):
        result = simulate(alone)
        assert (result.paths, result.seed) == (80, 7)
        assert variant.summary.success == result.success_probability
        assert variant.summary.final_wealth == result.terminal_wealth.real
    assert answer.differences == {"Spending": ["$70,000 a year", "$60,000 a year", "$45,000 a year"]}
    assert answer.best is None and answer.headline.startswith("The chance of lasting runs from")


@pytest.mark.parametrize(
    ("savings", "also", "best"),
    [
        (600_000, {}, "Wait"),
        (20_000, {}, "Current plan"),  # they would be gone years before 70
        (600_000, {("spending", "amount"): 29_000}, None),
        (600_000, {("people", 0, "retire_at"): 63}, None),
        (600_000, {("portfolio", "allocation"): {"stocks": 1}}, None),
    ],
)
def test_the_score_names_the_best_only_among_plans_that_differ_in_choices(savings, also, best):
    plan = short_plan(
        people=[person(62, social_security={"pia": 2_500, "claim_at": 62})],
        accounts=[{"kind": "roth", "balance": savings}],
        spending={"amount": 40_000},
    )
    waiting = edited(plan, {("people", 0, "social_security", "claim_at"): 70} | also)
    answer = compare_scenarios(edited(plan, {("scenarios",): [{"name": "Wait", "plan": waiting.to_data()}]}))
    assert answer.data()["best"] == best
    assert ("the choice is yours" in answer.notes[0]) == (best is None)


def test_mirrored_pairs_are_dropped_for_a_market_that_has_none():
    saved = [{"name": "Past", "plan": short_plan(market={"model": "bootstrap"})}]
    answer = compare_scenarios(short_plan(simulation={"paths": 20, "antithetic": True}, scenarios=saved))
    assert answer.is_finished and not answer.failures


def test_only_what_changed_runs_again_and_a_failure_is_reported(monkeypatch):
    earlier = compare_scenarios(three())

    def broken(plan, progress):
        raise MemoryError

    monkeypatch.setattr(module, "simulate", broken)
    answer = compare_scenarios(edited(three(), {("spending", "amount"): 1}))
    assert answer.failures == ["Could not run “Current plan” (MemoryError)."]
    assert [variant.summary for variant in answer.variants[1:]] == [
        each.summary for each in earlier.variants[1:]
    ]
