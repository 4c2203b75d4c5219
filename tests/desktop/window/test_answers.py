"""The first page, the year's flow, and what makes the window comfortable to work in."""

import numpy as np
import pytest
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from outlast.plan import edited
from outlast_desktop import settings
from outlast_desktop.document.plan_document import PlanDocument
from tests.desktop.driving import activate, named, pick, press, type_in, words
from tests.plans import couple_plan

SPENDING = ("spending", "amount")


@pytest.fixture
def card(qtbot, monkeypatch, request):
    monkeypatch.setattr("outlast_desktop.views.answers_card.PAUSE_MS", 50)
    card = request.getfixturevalue("window").results.tabs.view("Answers").card
    qtbot.waitUntil(lambda: card.finished is not None, timeout=60_000)
    return card


def test_an_edit_marks_the_lines_out_of_date_until_the_next_pause(qtbot, card, window):
    line = card.lines[1]
    assert line.text.text() == "$10,000 a year. That is $2,000 more than you plan."
    window.document.set_value(SPENDING, 12_000)
    assert (line.link.text(), card.finished) == ("Out of date", None) and "$2,000 more" in line.text.text()
    qtbot.waitUntil(lambda: card.finished is not None, timeout=60_000)
    assert (line.link.text(), line.text.text()) == (
        "See why",
        "$10,000 a year. That is $2,000 less than you plan.",
    )
    assert window.results.answer.verdict.text() == "Not on track"


def test_another_plan_never_shows_the_last_one_s_answers(card, window, simple_plan):
    window.document.load(edited(simple_plan, {SPENDING: 1_000}))
    assert "$" not in words(card)


@pytest.mark.parametrize(
    ("topic", "page"), [("What you can spend", "How much to spend"), ("The outlook", "Risk")]
)
def test_see_why_opens_the_evidence_and_leads_back(card, window, topic, page):
    tabs = window.results.tabs
    press(named(card, f"See why: {topic}"))
    assert tabs.current is tabs.view(page) and not card.isVisible()
    press(named(tabs, "← Back to your answers"))
    assert card.isVisible() and tabs.count() == 5


def test_a_way_to_close_the_gap_is_tried_with_one_click_but_never_over_an_edit(qtbot, card, window):
    window.document.set_value(SPENDING, 12_000)
    qtbot.waitUntil(lambda: card.finished is not None, timeout=60_000)
    link = named(card, "Try it: Spend less")
    window.document.set_value(("accounts", 0, "balance"), 90_000)
    assert not link.isEnabled()
    qtbot.waitUntil(lambda: card.finished is not None, timeout=60_000)
    press(named(card, "Try it: Spend less"))
    assert (window.document.plan.savings, window.document.plan.spending.amount) == (90_000, 9_000)


def test_the_fan_and_the_ruin_curve_are_in_the_first_view(card, window, needs_font):
    window.resize(1366, 768)
    window.inputs.reveal(SPENDING)
    QApplication.processEvents()
    view = window.results.tabs.current
    for chart in (view.wealth, view.ruin):
        assert chart.visibleRegion().boundingRect() == chart.rect()


def test_the_largest_text_leaves_the_window_on_a_small_screen(window, needs_font):
    window.resize(1366, 768)
    QApplication.processEvents()
    window.results.tabs.open("Risk")
    sizes = {action.text(): action for action in window.findChildren(QAction)}
    try:
        sizes["Larges&t"].trigger()
        QTest.qWait(50)
        assert window.height() == 768
    finally:
        sizes["&Normal"].trigger()


def test_explore_lists_its_pages_where_their_buttons_do_not_fit(window):
    window.resize(800, 600)
    tabs = window.results.tabs
    tabs.open("Four futures")
    QApplication.processEvents()
    bar = tabs.explore_bar
    assert not any(button.isVisible() for button in bar.buttons.values())
    assert bar.list.isVisible() and bar.list.currentText() == "Four futures"
    bar.list.setCurrentText("Risk")
    assert tabs.current is tabs.view("Risk")


def test_stopped_answers_can_be_taken_up_again(qtbot, card, window):
    window.document.set_value(SPENDING, 9_000)
    qtbot.waitSignal(card.worker.busy_changed, timeout=60_000).wait()
    window.cancel_work()
    press(card.resume)
    qtbot.waitUntil(lambda: card.finished is not None, timeout=60_000)
    assert card.resume.isHidden()


def test_one_target_holds_on_every_page_and_is_saved_with_the_plan(card, window):
    type_in(card.target, "80%")
    assert card.lines[0].link.text() == "Out of date"
    pages = [window.results.tabs.open_evidence(name) for name in ("safe-spending", "improve")]
    assert [page.options["target"].value() for page in pages] == [0.8, 0.8]
    type_in(pages[1].options["target"].field, "90%")
    assert card.target.value() == window.document.plan.advice.target == 0.9
    window.document.undo_stack.undo()
    assert card.target.value() == 0.8


def test_a_plan_with_no_target_has_the_one_that_an_earlier_release_kept(simple_plan):
    assert PlanDocument(simple_plan).target == 0.95
    settings.remember("target", "0.85")
    assert PlanDocument(simple_plan).target == 0.85
    assert PlanDocument(edited(simple_plan, {("advice", "target"): 0.7})).target == 0.7


def test_a_year_s_sources_add_up_to_its_uses(qtbot, open_window):
    window = open_window(couple_plan(simulation={"paths": 3}))
    view = window.results.tabs.open("Year by year")
    qtbot.waitUntil(lambda: view.ledger is not None)
    view.bar.choose("A year's money")
    flow = view.flow
    for year in range(flow.year.minimum(), flow.year.maximum() + 1):
        flow.year.setValue(year)
        came, went = (
            sum(part.dollars for part in side) for side in (flow.diagram.sources, flow.diagram.uses)
        )
        assert came == pytest.approx(went, abs=5), year
    assert came > 0 and not flow.grab().isNull()


def test_year_by_year_shows_tax_and_the_end_balance_without_scrolling(qtbot, open_window, needs_font):
    window = open_window(couple_plan(simulation={"paths": 3}))
    window.resize(1366, 768)
    view = window.results.tabs.open("Year by year")
    qtbot.waitUntil(lambda: view.ledger is not None)
    table = view.years.view
    assert {"tax", "end_balance"} <= {column.key for column in table.table.columns}
    qtbot.waitUntil(lambda: table.horizontalScrollBar().maximum() == 0)
    press(view.all_columns)
    assert "all_in_rate" in {column.key for column in table.table.columns}
    view.bar.choose("Charts")
    bars = view.cards[0].chart.marks[0]
    assert set(np.diff(bars.at)) == {1}


def test_no_tab_is_clipped_in_a_small_window(qtbot, window, needs_font):
    window.resize(1024, 700)
    bar = window.results.tabs.tabBar()
    qtbot.waitUntil(lambda: window.width() == 1024 and bar.width() >= bar.sizeHint().width())
    assert window.results.dollars.isVisible()


def test_an_open_section_has_more_room_and_the_help_of_the_field_in_focus(window, needs_font):
    window.resize(1366, 768)
    activate(window)
    resting = window.inputs.width()
    window.inputs.reveal(("accounts", 0, "balance"))
    assert window.inputs.width() > resting
    assert words(window.inputs).count("At the start of the plan.") == 1
    assert window.inputs.help.label.text() == "Balance: At the start of the plan."
    press(named(window.inputs, "Accounts"))
    assert window.inputs.width() == resting


def test_an_item_that_is_switched_off_shows_what_it_cost(qtbot, open_window, simple_plan):
    window = open_window(edited(simple_plan, {("expenses",): [{"name": "Boat", "amount": 5_000}]}))
    press(named(window.inputs, "Spending"))
    press(named(window.inputs, "Include Boat"))
    qtbot.waitUntil(lambda: window.results.answer.badge.text() == "100%, up 100")
    assert window.document.plan.expenses[0].amount == 5_000
    window.document.undo_stack.undo()
    assert named(window.inputs, "Include Boat").isChecked()


def test_a_unit_chosen_after_typing_is_that_of_what_was_typed(window):
    field = window.inputs.reveal(SPENDING)
    unit = field.parent().period
    pick(unit, 1)
    assert (window.document.value(SPENDING), field.text()) == (8_000, "$666.67")
    pick(unit, 12)
    type_in(field, "1400")
    pick(unit, 1)
    assert (window.document.value(SPENDING), field.text()) == (16_800, "$1,400")


def test_text_and_its_fields_grow_together(window, needs_font):
    field = window.inputs.reveal(SPENDING)
    before = field.fontMetrics().height(), field.parent().minimumWidth()
    sizes = {action.text(): action for action in window.findChildren(QAction)}
    try:
        sizes["Larges&t"].trigger()
        QApplication.processEvents()
        assert (field.fontMetrics().height(), field.parent().minimumWidth()) == pytest.approx(
            [1.5 * each for each in before], rel=0.1
        )
        assert settings.text_size() == 1.5
    finally:
        sizes["&Normal"].trigger()
