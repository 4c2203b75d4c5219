from typing import get_args

import pytest

from outlast import simulate
from outlast.edits.scenarios import with_scenario_saved, without_scenarios
from outlast.plan import edited
from outlast.questions.answers import ANSWERS
from outlast.questions.catalog import QUESTIONS
from outlast.questions.core.question import OptionKind
from outlast.questions.core.trials import SUCCESS
from outlast.questions.this_year import THIS_YEAR
from outlast_desktop.charts.marks import Bars, Cells, Line
from outlast_desktop.views.questions.controls import CONTROLS
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.widgets.table import TableCard
from tests.desktop.driving import pick, type_in
from tests.plans import person
from tests.questions.plans import YEARS_OF_SPENDING, short_couple, short_plan


def marks(card, kind):
    return [mark for mark in card.chart.marks if isinstance(mark, kind)]


def test_safe_spending_applies_in_one_undoable_step(opened, settle):
    plan = with_scenario_saved(short_plan(), "Kept")
    page = opened("How much to spend", plan)
    at_95 = page.answer.amount
    type_in(page.options["target"].field, "80%")
    settle(page)
    amount, shown = page.answer.amount, page.answer.success
    assert amount > at_95 and f"${amount:,.0f}" in page.headline.text()
    assert list(page.tables()) == ["safe_spending"]

    page.offer.button.click()
    settle(page)
    plan = edited(plan, {("advice", "target"): 0.8})
    assert without_scenarios(page.document.plan) == without_scenarios(
        edited(plan, {("spending", "amount"): amount})
    )
    assert page.result.success_probability == shown
    assert not page.offer.button.isEnabled() and "your plan now" in page.offer.label.text()
    page.document.undo_stack.undo()
    assert without_scenarios(page.document.plan) == without_scenarios(plan)


def test_another_household_never_sees_the_last_one_s_grid(opened):
    page = opened("Change two things", short_plan(), reruns=False)
    assert page.card.isVisible()
    page.document.load(short_couple())
    assert not page.card.isVisible()


def test_a_chance_has_one_color_in_every_grid(opened):
    pages = [opened(title, short_couple()) for title in ("When to claim", "Change two things")]
    pick(pages[0].measure, SUCCESS)
    claims, others = (marks(page.card, Cells)[0] for page in pages)
    assert claims.band_names == others.band_names


def test_a_bad_target_is_refused_in_words(opened):
    page = opened("How much to spend", short_plan())
    type_in(page.options["target"].field, "150%")
    assert page.problems.isVisible() and "100%" in page.problems.text() and page.answer.target == 0.95


def test_an_edit_withdraws_the_answer_until_there_is_a_new_one(opened):
    page = opened("How much to spend", short_plan(), reruns=False)
    page.document.set_value(("accounts", 0, "balance"), 1)
    page.offer.button.click()
    assert page.document.plan.accounts[0].balance == 1 and page.document.undo_stack.count() == 1
    assert page.answer is None and not page.tables()


def test_cancel_and_resume(opened, settle):
    page = opened("Four futures", short_plan())
    tornado = opened("What matters", short_plan(), waits=False)
    tornado.worker.cancel()
    assert tornado.resume.isVisible() and "Stopped" in tornado.headline.text()
    tornado.resume.click()
    settle(tornado)
    assert tornado.is_answered and not tornado.resume.isVisible()
    assert [line.label.split()[0] for line in marks(page.card, Line)] == [
        "Good",
        "Typical",
        "Poor",
        "Very",
    ]
    assert all(line.label.endswith("%") for line in marks(page.card, Line))


def test_the_retirement_heatmap_prints_every_value_and_a_cell_applies(opened, settle):
    page = opened("When to retire", short_couple())
    (cells,) = marks(page.card, Cells)
    assert all(text.endswith("%") for row in cells.texts for text in row)
    pick(page.options["wealth"].case, 10)
    pick(page.options["wealth"].age, 68)
    page.card.picked.emit(4, 2)
    settle(page)
    (wealth,) = marks(page.card, Cells)
    assert wealth.outlined == (4, 2) and all(text.startswith("$") for row in wealth.texts for text in row)
    ages = [axis.values[index] for axis, index in zip(page.answer.grid.axes, (4, 2), strict=True)]
    page.offer.button.click()
    assert [who.retire_at for who in page.document.plan.people] == ages
    assert page.result.success_probability == cells.values[2][4]
    assert page.result.wealth.real[10][7] == pytest.approx(wealth.values[2][4], abs=1)


def test_pages_with_nothing_to_pick(opened, settle):
    page = opened("When to retire", short_plan(people=[person(plan_to=70)]))
    assert page.headline.text() == "You have retired already." and not page.card.isVisible()
    claiming = opened("When to claim", short_plan())
    settle(page)
    assert "no Social Security" in claiming.headline.text() and not claiming.offer.isVisible()


def test_claiming_for_one(opened):
    page = opened("When to claim", short_plan(people=[person(68, social_security={"pia": 2_000})]))
    assert len(marks(page.card, Cells)[0].texts) == 1 and page.card.chart.x.names == ["68", "69", "70"]
    advised = page.answer.data()["advised"]["people[0].social_security.claim_at"]
    page.offer.button.click()
    assert page.document.plan.people[0].social_security.claim_at == advised


def test_a_bar_of_the_tornado_applies_and_failed_runs_are_shown(opened, settle):
    plan = short_plan(expenses=[{"name": "Trip", "amount": 1_000, "from_age": 64, "until_age": 65}])
    page = opened("What matters", plan)
    assert "Could not run Trip" in page.problems.text()
    lowered = marks(page.card, Bars)[0]
    end = lowered.base + lowered.size[0]
    page.card.picked.emit(end, 0)
    settle(page)
    page.offer.button.click()
    assert page.document.plan.people[0].retire_at == 61
    assert page.result.success_probability == pytest.approx(end)


def test_two_inputs_take_a_typed_range(opened, settle):
    page = opened("Change two things", short_plan())
    pick(page.options["axes"].steps, 3)
    pick(page.options["axes"].down.input, "market.assets[0].mean")
    type_in(page.options["axes"].down.ends[0], "1%")
    settle(page)
    assert page.card.chart.y.names == ["1%", "5%", "9%"]
    type_in(page.options["axes"].down.ends[1], "500%")
    assert "100%" in page.problems.text()
    pick(page.options["axes"].across.input, "market.assets[0].mean")
    settle(page)
    assert len({axis.parameter.key for axis in page.answer.grid.axes}) == 2


def test_a_question_with_no_page_of_its_own_gets_controls_tables_and_an_offer(show, settle):
    page = show(lambda document: QuestionPage(document, YEARS_OF_SPENDING), short_plan())
    type_in(page.options["share"].field, "40%")
    settle(page)
    assert page.headline.text() == "4 years cost $240,000."
    assert page.findChild(TableCard).view.table == page.tables()["cost"]
    page.offer.button.click()
    assert page.document.plan.spending.amount == 1


def test_every_question_has_a_page_and_every_kind_of_option_a_control():
    assert set(CONTROLS) == set(get_args(OptionKind)) - {"plan", "paths"}
    for question in QUESTIONS:
        has_no_page = question in (ANSWERS, THIS_YEAR) or any(
            option.kind == "plan" for option in question.options
        )
        assert (question.tab is None) == has_no_page  # those two have tabs of their own


def test_a_scenario_that_cannot_be_loaded_is_listed_with_why_and_can_be_removed(opened, settle):
    saved = [
        {
            "name": "Optimized",
            "plan": short_plan(
                withdrawals={"rule": "optimized"}, people=[person(20, retire_at=63, plan_to=119)]
            ).to_data(),
        },
        {"name": "Lean", "plan": short_plan(spending={"amount": 1}).to_data()},
    ]
    plan = short_plan(scenarios=saved, simulation={"paths": 21_000}, people=[person(plan_to=66)])
    page = opened("Scenarios", plan)
    assert "Could not run “Optimized” (simulation.paths: is too many futures" in page.problems.text()
    assert [success is None for success in page.table.table.values("success")] == [False, True, False]
    page.table.selectRow(1)
    page.actions_on_one["Edit"].click()
    assert page.document.plan == plan and "too many futures" in page.problems.text()
    assert page.actions_on_one["Remove"].isVisible()
    page.actions_on_one["Remove"].click()
    settle(page)
    assert [scenario.name for scenario in page.document.plan.scenarios] == [
        "Lean"
    ] and not page.problems.text()


def test_a_grid_comes_quickly_and_then_agrees_with_the_headline(opened):
    plan = short_plan(simulation={"paths": 1_100})
    page = opened("Change two things", plan)
    grid = page.answer.grid
    assert grid.value(grid.current, SUCCESS) == simulate(plan).success_probability
    assert "This uses the first" not in page.notes.text()
