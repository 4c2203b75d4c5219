"""Edits, and the runs that follow them."""

import random
import threading
import time

import pytest
from PySide6.QtCore import Qt

from outlast import PlanError, simulate
from outlast.plan.io.parsing import edited
from outlast_desktop.tasks.worker import any_job_runs, stop_all_jobs
from outlast_desktop.window import live_runner as runner
from outlast_desktop.window.headline import describe_change
from tests.plans import couple_plan

SPENDING = ("spending", "amount")


def settle(qtbot, window):
    qtbot.waitUntil(lambda: window.runner.is_current and not window.runner.is_running, timeout=60_000)
    return window.runner.outcome.result


@pytest.fixture
def gate(monkeypatch):
    """Once cleared, runs go on reporting progress until it is set again."""
    is_open = threading.Event()
    is_open.set()

    def held(plan, progress):
        while not is_open.is_set():
            progress(0.5)
            time.sleep(0.002)
        return simulate(plan, progress=progress)

    monkeypatch.setattr(runner, "simulate", held)
    return is_open


@pytest.mark.parametrize(
    ("before", "after", "text"),
    [
        (0.83, 0.87, "87%, up 4"),
        (0.874, 0.876, "88%, up 1"),
        (0.866, 0.874, "87%, no change"),
        (1.0, 0.996, "over 99%, no change"),
    ],
)
def test_the_change_is_between_the_figures_shown(before, after, text):
    assert describe_change(before, after)[0] == text


def test_an_edit_says_what_it_changed_and_undo_takes_it_back(qtbot, window):
    answer = window.results.answer
    assert not answer.badge.isVisible()
    window.document.set_value(SPENDING, 20_000)
    settle(qtbot, window)
    assert "runs short" in answer.headline.text()
    assert answer.badge.text() == "0%, down 100"
    window.document.undo_stack.undo()
    settle(qtbot, window)
    assert answer.badge.text() == "100%, up 100"


def test_a_drag_is_compared_with_what_came_before_it_and_a_new_plan_with_nothing(qtbot, window, simple_plan):
    drag = object()
    for amount in (20_000, 30_000):
        window.document.set_values({SPENDING: amount}, "Drag", drag)
        settle(qtbot, window)
    assert window.results.answer.badge.text() == "0%, down 100"
    window.document.load(simple_plan)
    settle(qtbot, window)
    assert not window.results.answer.badge.isVisible()


def test_a_drag_shows_previews_without_runs_and_ends_on_a_full_one(qtbot, open_window, simple_plan, gate):
    window = open_window(edited(simple_plan, {("simulation", "paths"): 600}))
    slider, answer = window.inputs.sliders.spending.slider, window.results.answer
    gate.clear()
    slider.setSliderDown(True)
    slider.setSliderPosition(9)
    qtbot.waitUntil(lambda: window.runner.outcome.plan.spending.amount == 9_000, timeout=60_000)
    assert (answer.badge.text(), window.runner.worker.is_busy) == ("Preview", False)
    assert window.runner.outcome.result.terminal_wealth.real[50] == pytest.approx(10_000, abs=1)
    slider.setSliderPosition(7)
    qtbot.waitUntil(lambda: window.runner.outcome.plan.spending.amount == 7_000)
    assert window.runner.outcome.result.terminal_wealth.real[50] == pytest.approx(30_000, abs=1)
    gate.set()
    slider.setSliderDown(False)
    assert settle(qtbot, window).paths == 600


def test_a_press_that_moves_nothing_runs_nothing_again(qtbot, open_window, simple_plan):
    window = open_window(edited(simple_plan, {("simulation", "paths"): 600}))
    slider, before = window.inputs.sliders.spending.slider, window.runner.outcome
    slider.setSliderDown(True)
    qtbot.waitUntil(lambda: not any_job_runs())
    slider.setSliderDown(False)
    assert (window.runner.outcome, window.runner.is_running) == (before, False)


def test_a_new_name_needs_no_run(qtbot, window, gate):
    gate.clear()
    window.document.set_value(("accounts", 0, "name"), "Mine")
    assert settle(qtbot, window).plan.accounts[0].name == "Mine"


def test_an_invalid_field_leaves_the_old_results_marked_out_of_date(qtbot, window):
    answer, before = window.results.answer, window.runner.outcome
    window.document.set_value(("accounts", 0, "balance"), -5)
    assert answer.badge.text() == "Out of date"
    assert "Balance" in answer.trouble.text()
    assert window.results.veil.isVisible()
    assert window.runner.outcome is before
    answer.button.click()
    assert window.inputs.sections["Accounts"].header.isChecked()
    window.document.undo_stack.undo()
    assert not window.results.veil.isVisible()
    assert not answer.badge.isVisible()


def test_a_long_run_shows_progress_and_can_be_canceled_and_run_again(qtbot, gate, window):
    gate.clear()
    window.document.set_value(SPENDING, 9_000)
    qtbot.waitUntil(lambda: window.results.answer.badge.text() == "Updating…")
    assert window.status.running.isVisible()
    qtbot.mouseClick(window.status.running.cancel_button, Qt.MouseButton.LeftButton)
    assert window.results.answer.badge.text() == "Out of date"
    assert not window.status.running.isVisible()
    gate.set()
    window.results.answer.button.click()
    assert settle(qtbot, window).terminal_wealth.real[50] == pytest.approx(10_000)


def test_closing_in_the_middle_of_a_run_ends_its_thread(qtbot, gate, open_window, simple_plan):
    gate.clear()
    window = open_window(simple_plan, wait=False)
    qtbot.waitUntil(window.status.running.isVisible)
    assert window.close()
    assert stop_all_jobs() == 0


def test_a_plan_that_the_engine_refuses_says_why(qtbot, window, monkeypatch):
    def refuse(plan, progress):
        raise PlanError("is too long for this history")

    monkeypatch.setattr(runner, "simulate", refuse)
    window.document.set_value(SPENDING, 9_000)
    qtbot.waitUntil(lambda: "too long for this history" in window.results.answer.trouble.text())
    assert window.results.answer.badge.text() == "Out of date"


def test_a_run_is_not_thrown_away_just_before_its_first_result(qtbot, gate, window):
    seen = []
    window.runner.arrived.connect(lambda outcome: seen.append(outcome.plan.spending.amount))
    gate.clear()
    for amount in (1_000, 2_000, 3_000):
        window.document.set_value(SPENDING, amount)
        qtbot.waitUntil(lambda: window.runner.worker.is_busy)
    gate.set()
    settle(qtbot, window)
    assert seen == [1_000, 3_000]


def test_the_optimizer_gives_a_preview_on_fewer_futures_first(qtbot, open_window, simple_plan):
    plan = edited(simple_plan, {("withdrawals",): {"rule": "optimized"}, ("simulation", "paths"): 400})
    window, seen = open_window(plan, wait=False), []
    window.runner.arrived.connect(lambda _: seen.append(window.status.extent.text()))
    settle(qtbot, window)
    assert seen == ["Preview on 100 futures", "400 futures"]


def test_a_storm_of_edits_ends_on_the_right_result(qtbot, open_window):
    people = [{"born": "1950-03-14", "plan_to": 88}, {"born": "1951-09-02", "plan_to": 87}]
    window = open_window(couple_plan(people=people, expenses=[], events=[], simulation={"paths": 1000}))
    chance, document, tabs = random.Random(7), window.document, window.results.tabs
    moves = (
        lambda: document.set_value(SPENDING, chance.randrange(80_000, 160_000)),
        lambda: document.set_value(("accounts", 0, "balance"), chance.choice([-1, 200_000, 400_000])),
        lambda: document.set_value(("people", 0, "plan_to"), chance.randrange(80, 92)),
        document.undo_stack.undo,
        document.undo_stack.redo,
        window.cancel_work,
        window.results.switch_dollars,
        lambda: tabs.open(chance.choice(("Answers", "Risk", "Year by year", "Warnings and assumptions"))),
    )
    for move in chance.choices(moves, k=80):
        move()
        qtbot.wait(chance.choice([0, 0, 5, 40]))
    document.set_values({SPENDING: 123_456, ("accounts", 0, "balance"): 300_000}, "Last")
    window.results.dollars.setCurrentIndex(0)
    overview = tabs.open("Answers")
    result, expected = settle(qtbot, window), simulate(document.plan)
    assert result.plan_hash == expected.plan_hash
    median = next(mark for mark in overview.wealth.chart.marks if getattr(mark, "name", "") == "Typical")
    assert list(median.y[1:]) == list(expected.wealth.real[50])
    assert not window.results.veil.isVisible()
