"""Ready-made items that ask a few questions first."""

import pytest
from PySide6.QtWidgets import QMenu

from outlast.plan import edited
from tests.desktop.driving import answering, fill, open_panel, words
from tests.plans import couple_plan

PART_TIME, ROLLOVER = "Going part-time before retiring…", "A rollover into an IRA…"


def add(panel, path, entry):
    menus = panel.reveal((path,)).parent().findChildren(QMenu)
    next(action for menu in menus for action in menu.actions() if action.text() == entry).trigger()


def test_a_rollover_goes_into_the_pretax_account(qtbot):
    document, panel = open_panel(qtbot, couple_plan())
    with answering(lambda dialog: fill(dialog, {"Amount": "80k", "At its owner's age": "70"}, "Add")):
        add(panel, "events", ROLLOVER)
    event = document.plan.events[-1]
    assert (event.amount, event.at_age, event.account) == (80_000, 70, 1)


def test_a_federal_pension_keeps_nine_tenths_for_a_survivors_half(qtbot):
    document, panel = open_panel(qtbot, couple_plan())
    answers = {"Pension": "48000 a year", "If you retire at age": "62", "Years of service by then": "30"}
    with answering(lambda dialog: fill(dialog, answers, "Add")):
        add(panel, "incomes", "A federal pension (FERS)…")
    [pension] = [each for each in document.plan.incomes if each.offers]
    assert pension.amount_at(62) == pytest.approx(0.9 * 48_000, abs=1)


def test_part_time_must_come_before_retirement_and_pay_less(qtbot):
    document, panel = open_panel(qtbot, couple_plan())

    def answer(dialog):
        fill(dialog, {"From age": "80", "Part-time pay": "900k"}, "Add")
        assert "not before retirement" in words(dialog)
        fill(dialog, {"From age": "61", "Part-time pay": "900k"}, "Add")
        assert "no less than the salary" in words(dialog)
        fill(dialog, {"From age": "61", "Part-time pay": "50k"}, "Add")

    with answering(answer):
        add(panel, "incomes", PART_TIME)
    assert document.plan.people[0].salary == 50_000


@pytest.mark.parametrize(
    ("path", "entry", "advice"),
    [("events", ROLLOVER, "Add the IRA first"), ("incomes", PART_TIME, "Enter the salary first")],
)
def test_one_that_cannot_be_added_says_what_is_missing(qtbot, path, entry, advice):
    bare = {("accounts",): [{"balance": 1}], ("people", 0, "salary"): 0, ("people", 1, "salary"): 0}
    document, panel = open_panel(qtbot, edited(couple_plan(), bare))
    with answering("OK") as seen:
        add(panel, path, entry)
    assert advice in seen[0]
    assert document.undo_stack.count() == 0
