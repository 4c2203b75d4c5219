"""Scenarios in the real window: they are changes to the plan, and follow its edits."""

import pytest

from outlast import load_plan
from outlast_desktop.tasks.worker import Worker
from tests.desktop.driving import named, press, type_in, words

SPENDING = ("spending", "amount")


@pytest.fixture
def settle(qtbot, window):
    def is_idle():
        return window.runner.is_current and not any(each.is_busy for each in window.findChildren(Worker))

    return lambda: qtbot.waitUntil(is_idle, timeout=60_000)


@pytest.fixture
def page(window, settle):
    """With one scenario, which spends $5,000 where the plan spends $8,000."""
    page = window.results.tabs.open("Scenarios")
    type_in(page.name, "<b>Lean</b>")
    assert "editing the scenario “<b>Lean</b>”" in words(window.results)
    window.document.set_value(SPENDING, 5_000)
    press(named(window.results, "Done with this scenario"))
    settle()
    return page


def test_a_scenario_is_edited_in_the_forms_and_leaves_the_plan_alone(window, page, simple_plan):
    assert window.document.plan.spending.amount == 8_000 and "editing" not in words(window.results)
    assert page.table.table.values("median_bequest") == [20_000, 50_000]
    assert page.differences.view.table.rows == [("Spending", "$8,000 a year", "$5,000 a year")]
    type_in(page.name, "<b>Lean</b>")
    assert "choose another name" in page.problems.text()
    window.document.undo_stack.setIndex(0)
    assert window.document.plan == simple_plan


def test_a_new_account_reaches_the_scenario_and_stays_when_it_becomes_the_plan(window, page, settle):
    document = window.document
    document.set_value(("accounts",), [*document.value(("accounts",)), {"kind": "roth", "balance": 30_000}])
    settle()
    assert page.table.table.values("median_bequest") == [50_000, 80_000]
    page.table.selectRow(1)
    settle()
    press(page.offer.button)
    assert (document.plan.savings, document.plan.spending.amount) == (130_000, 5_000)


def test_an_input_that_passes_through_a_scenario_s_value_does_not_take_it_along(window, page):
    for amount in (5_000, 9_000):
        window.document.set_value(SPENDING, amount)
    assert window.document.plan.scenarios[0].plan.spending.amount == 5_000


def test_a_save_while_a_scenario_is_edited_writes_the_whole_plan(window, page, tmp_path):
    page.table.selectRow(1)
    press(page.actions_on_one["Edit"])
    window.document.set_value(SPENDING, 4_000)
    window.document.path = tmp_path / "plan.outlast"
    assert window.files.save()
    saved = load_plan(tmp_path / "plan.outlast")
    assert (saved.spending.amount, saved.scenarios[0].plan.spending.amount) == (8_000, 4_000)


def test_a_scenario_is_renamed_and_removed(window, page, settle):
    page.table.selectRow(1)
    press(page.actions_on_one["Rename"])
    type_in(page.new_name, "Lean")
    settle()
    assert page.table.table.values("scenario") == ["Current plan", "Lean"]
    press(page.actions_on_one["Remove"])
    assert not window.document.plan.scenarios
