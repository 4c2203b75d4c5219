from typing import get_args

import pytest

from outlast import load_plan, save_plan, simulate
from outlast.edits.scenarios import with_scenario_saved
from outlast.plan import edited
from outlast.questions.answers import ANSWERS
from outlast.questions.catalog import QUESTIONS
from outlast.questions.core.question import OptionKind
from outlast.questions.core.trials import SUCCESS
from outlast.questions.this_year import THIS_YEAR
from outlast.simulation.runner import clear_results
from outlast_desktop.charts.marks import Bars, Cells, Line
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.views.questions.controls import CONTROLS
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.views.questions.view import QuestionsView
from outlast_desktop.widgets.table import TableCard
from tests.desktop.driving import pick, type_in
from tests.plans import person
from tests.questions.plans import YEARS_OF_SPENDING, short_couple, short_plan


@pytest.fixture
def settle(qtbot):
    return lambda view: qtbot.waitUntil(
        lambda: not any(worker.is_busy for worker in view.findChildren(Worker)), timeout=120_000
    )


@pytest.fixture
def opened(qtbot, settle):
    def opened(name, plan, reruns=True):
        """As the window does, it presents a result after each edit."""
        clear_results()
        document = PlanDocument(plan)
        view = QuestionsView(document)
        document.setParent(view)
        qtbot.addWidget(view)
        if reruns:
            document.plan_changed.connect(lambda changed: view.present(simulate(changed)))
        page = view.switch.open(name)
        view.resize(900, 520)
        view.show()
        view.present(simulate(plan))
        settle(view)
        return view, page, document

    return opened


def marks(card, kind):
    return [mark for mark in card.chart.marks if isinstance(mark, kind)]


def test_safe_spending_applies_in_one_undoable_step(opened, settle):
    plan = with_scenario_saved(short_plan(), "Kept")
    view, page, document = opened("How much to spend", plan)
    at_95 = page.answer.amount
    type_in(page.options["target"].field, "80%")
    settle(view)
    amount, shown = page.answer.amount, page.answer.success
    assert amount > at_95 and f"${amount:,.0f}" in page.headline.text()
    assert list(view.tables()) == ["safe_spending"]

    page.offer.button.click()
    settle(view)
    plan = edited(plan, {("advice", "target"): 0.8})
    assert document.plan == edited(plan, {("spending", "amount"): amount})
    assert view.result.success_probability == shown
    assert not page.offer.button.isEnabled() and "your plan now" in page.offer.label.text()
    document.undo_stack.undo()
    assert document.plan == plan


def test_the_pages_share_one_target(opened):
    view, spending, _ = opened("How much to spend", short_plan())
    type_in(spending.options["target"].field, "80%")
    retirement = view.switch.open("When to retire")
    assert retirement.options["target"].field.value() == 0.8
    type_in(retirement.options["target"].field, "70%")
    assert spending.options["target"].field.value() == 0.7


def test_a_narrow_window_lists_the_questions_and_clips_no_button(opened):
    view, _, _ = opened("Four futures", short_plan())
    assert not view.list.isVisible()
    view.resize(500, 300)
    assert not any(button.isVisible() for button in view.switch.buttons.values())
    assert view.list.currentText() == "Four futures"
    pick(view.list, "Scenarios")
    assert view.switch.built["Scenarios"].isVisible()


def test_a_bad_target_is_refused_in_words(opened):
    _, page, _ = opened("How much to spend", short_plan())
    type_in(page.options["target"].field, "150%")
    assert page.problems.isVisible() and "100%" in page.problems.text() and page.answer.target == 0.95


def test_an_edit_withdraws_the_answer_until_there_is_a_new_one(opened):
    view, page, document = opened("How much to spend", short_plan(), reruns=False)
    document.set_value(("accounts", 0, "balance"), 1)
    page.offer.button.click()
    assert document.plan.accounts[0].balance == 1 and document.undo_stack.count() == 1
    assert page.answer is None and not view.tables()


def test_cancel_and_resume(opened, settle):
    view, page, _ = opened("Four futures", short_plan())
    tornado = view.switch.open("What matters")
    tornado.worker.cancel()
    assert tornado.resume.isVisible() and "Stopped" in tornado.headline.text()
    tornado.resume.click()
    settle(view)
    assert tornado.is_answered and not tornado.resume.isVisible()
    assert [line.label.split()[0] for line in marks(page.card, Line)] == [
        "Good",
        "Typical",
        "Poor",
        "Very",
    ]
    assert all(line.label.endswith("%") for line in marks(page.card, Line))


def test_the_retirement_heatmap_prints_every_value_and_a_cell_applies(opened, settle):
    view, page, document = opened("When to retire", short_couple())
    (cells,) = marks(page.card, Cells)
    assert all(text.endswith("%") for row in cells.texts for text in row)
    pick(page.options["wealth"].case, 10)
    pick(page.options["wealth"].age, 68)
    page.card.picked.emit(4, 2)
    settle(view)
    (wealth,) = marks(page.card, Cells)
    assert wealth.outlined == (4, 2) and all(text.startswith("$") for row in wealth.texts for text in row)
    ages = [axis.values[index] for axis, index in zip(page.answer.grid.axes, (4, 2), strict=True)]
    page.offer.button.click()
    assert [who.retire_at for who in document.plan.people] == ages
    assert view.result.success_probability == cells.values[2][4]
    assert view.result.wealth.real[10][7] == pytest.approx(wealth.values[2][4], abs=1)


def test_pages_with_nothing_to_pick(opened, settle):
    view, page, _ = opened("When to retire", short_plan(people=[person(plan_to=70)]))
    assert page.headline.text() == "You have retired already." and not page.card.isVisible()
    claiming = view.switch.open("When to claim")
    settle(view)
    assert "no Social Security" in claiming.headline.text() and not claiming.offer.isVisible()


def test_claiming_for_one(opened):
    _, page, document = opened(
        "When to claim", short_plan(people=[person(68, social_security={"pia": 2_000})])
    )
    assert len(marks(page.card, Cells)[0].texts) == 1 and page.card.chart.x.names == ["68", "69", "70"]
    advised = page.answer.data()["advised"]["people[0].social_security.claim_at"]
    page.offer.button.click()
    assert document.plan.people[0].social_security.claim_at == advised


def test_a_bar_of_the_tornado_applies_and_failed_runs_are_shown(opened, settle):
    plan = short_plan(expenses=[{"name": "Trip", "amount": 1_000, "from_age": 64, "until_age": 65}])
    view, page, document = opened("What matters", plan)
    assert "Could not run Trip" in page.problems.text()
    lowered = marks(page.card, Bars)[0]
    end = lowered.base + lowered.size[0]
    page.card.picked.emit(end, 0)
    settle(view)
    page.offer.button.click()
    assert document.plan.people[0].retire_at == 61
    assert view.result.success_probability == pytest.approx(end)


def test_two_inputs_take_a_typed_range(opened, settle):
    view, page, _ = opened("Two inputs", short_plan())
    pick(page.options["axes"].steps, 3)
    pick(page.options["axes"].down.input, "market.assets[0].mean")
    type_in(page.options["axes"].down.ends[0], "1%")
    settle(view)
    assert page.card.chart.y.names == ["1%", "5%", "9%"]
    type_in(page.options["axes"].down.ends[1], "500%")
    assert "100%" in page.problems.text()
    pick(page.options["axes"].across.input, "market.assets[0].mean")
    settle(view)
    assert len({axis.parameter.key for axis in page.answer.grid.axes}) == 2


def test_scenarios_are_saved_renamed_loaded_and_removed_with_undo(opened, settle, tmp_path):
    plan = short_plan()
    view, page, document = opened("Scenarios", plan)
    type_in(page.name, "<b>Usual</b>")
    document.set_value(("spending", "amount"), 70_000)
    settle(view)
    assert page.table.table.values("scenario") == ["Current plan", "<b>Usual</b>"]
    assert page.differences.view.table.rows == [("Spending", "$70,000 a year", "$60,000 a year")]
    assert len(page.scatter.chart.marks) == len(marks(page.fans, Line)) == 2
    type_in(page.name, "<b>Usual</b>")
    assert "choose another name" in page.problems.text() and len(document.plan.scenarios) == 1

    shown = page.table.table.values("success")[1]
    page.table.selectRow(1)
    page.actions_on_one["Rename"].click()
    type_in(page.new_name, "Usual")
    settle(view)
    page.actions_on_one["Load"].click()
    settle(view)
    assert document.plan.spending.amount == 60_000 and view.result.success_probability == shown
    save_plan(document.plan, tmp_path / "plan.outlast")
    assert load_plan(tmp_path / "plan.outlast").scenarios[0].name == "Usual"
    page.actions_on_one["Remove"].click()
    assert not document.plan.scenarios and document.undo_stack.count() == 5
    document.undo_stack.setIndex(0)
    assert document.plan == plan


def test_a_question_with_no_page_of_its_own_gets_controls_tables_and_an_offer(qtbot, settle):
    document = PlanDocument(short_plan())
    page = QuestionPage(document, YEARS_OF_SPENDING)
    document.setParent(page)
    qtbot.addWidget(page)
    document.plan_changed.connect(lambda changed: page.present(simulate(changed)))
    page.show()
    page.present(simulate(document.plan))
    type_in(page.options["share"].field, "40%")
    settle(page)
    assert page.headline.text() == "4 years cost $240,000."
    assert page.findChild(TableCard).view.table == page.tables()["cost"]
    page.offer.button.click()
    assert document.plan.spending.amount == 1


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
    view, page, document = opened("Scenarios", plan)
    assert "Could not run “Optimized” (simulation.paths: is too many futures" in page.problems.text()
    assert [success is None for success in page.table.table.values("success")] == [False, True, False]
    page.table.selectRow(1)
    page.actions_on_one["Load"].click()
    assert document.plan == plan and "too many futures" in page.problems.text()
    assert page.actions_on_one["Remove"].isVisible()
    page.actions_on_one["Remove"].click()
    settle(view)
    assert [scenario.name for scenario in document.plan.scenarios] == ["Lean"] and not page.problems.text()


def test_a_grid_comes_quickly_and_then_agrees_with_the_headline(opened):
    plan = short_plan(simulation={"paths": 1_100})
    _, page, _ = opened("Two inputs", plan)
    grid = page.answer.grid
    assert grid.value(grid.current, SUCCESS) == simulate(plan).success_probability
    assert "This uses the first" not in page.notes.text()
