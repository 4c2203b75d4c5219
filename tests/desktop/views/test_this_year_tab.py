import pytest
from PySide6.QtCore import Qt

from outlast import simulate
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.views.this_year.view import ThisYearView
from outlast_desktop.window.main import MainWindow
from tests.desktop.driving import named, type_in
from tests.plans import person, retiree, still_market, still_plan

PATIENCE = 30_000


@pytest.fixture
def view(qtbot):
    document = PlanDocument(retiree(market=still_market(0.03, inflation=0.03)))
    view = ThisYearView(document)
    document.setParent(view)
    document.plan_changed.connect(lambda plan: view.present(simulate(plan)))
    qtbot.addWidget(view)
    view.resize(900, 520)
    view.show()
    view.present(simulate(document.plan))
    return view


def settle(qtbot, page):
    qtbot.waitUntil(lambda: not any(each.is_busy for each in page.findChildren(Worker)), timeout=PATIENCE)
    return page


def test_this_year_has_sentences_a_chart_and_a_table_that_follows_the_dollars_switch(qtbot, view):
    view.document.set_value(("accounts", 0, "name"), "<b>Bank")
    page = settle(qtbot, view)
    line = page.later[0].lines[0]
    assert (line.text(), line.textFormat()) == ("Take $10,500 from <b>Bank.", Qt.TextFormat.PlainText)
    assert [mark.name for mark in page.chart.chart.marks] == ["From taxable", "Tax and premiums"]
    assert view.tables()["yearly_plan"].values("spending") == pytest.approx([10_000] * 5)
    view.present(view.result, real=False)
    assert view.tables()["yearly_plan"].values("spending")[-1] == pytest.approx(10_000 * 1.03**4.54, rel=1e-3)


def test_this_year_shows_the_advised_sum_and_its_deadline_beside_the_checklist(qtbot, view):
    page = settle(qtbot, view)
    assert page.answer.checklist.steps[0].conversion == 0
    [(step, _, advised, planned, by)] = page.lists["advised_this_year"].view.table.rows
    assert (step, planned, by) == ("Convert to a Roth", 0, "Dec 31, 2026") and advised > 19_000


def test_in_the_window_the_optimizer_s_steps_come_first_from_a_preview(qtbot):
    window = MainWindow(retiree(simulation={"paths": 1000}))
    qtbot.addWidget(window, before_close_func=lambda window: window.document.undo_stack.setClean())
    window.show()
    page = window.results.tabs.open("This year")
    qtbot.waitUntil(lambda: page.answer is not None, timeout=PATIENCE)
    shown = []
    window.runner.arrived.connect(lambda outcome: shown.append(page.result.paths))
    window.document.set_value(("withdrawals",), {"rule": "optimized"})
    assert not page.later[0].isEnabled()
    qtbot.waitUntil(lambda: window.runner.is_current and not page.worker.is_busy, timeout=PATIENCE)
    assert shown[0] < shown[-1] == 1000
    steps = page.answer.checklist.steps[0]
    assert steps.withdrawals["IRA"] + steps.conversion == pytest.approx(20_000, abs=1)


def test_this_year_asks_for_what_an_rmd_depends_on_and_follows_the_answer(qtbot, view):
    page = settle(qtbot, view)
    assert page.so_far.isHidden() and page.lists["rmds"].isHidden()
    ira = {"name": "IRA", "kind": "traditional", "balance": 200_000}
    view.document.apply(
        still_plan(start="2026-10", people=[person(75, plan_to=78)], accounts=[ira]), "Change"
    )
    type_in(named(page.so_far, "IRA: balance last December 31"), "246k")
    type_in(named(page.so_far, "IRA: taken so far"), "4,000")
    page = settle(qtbot, page)
    assert page.lists["checklist"].view.table.rows[0][:4] == ("Withdraw", "IRA", 6_000, "Dec 31, 2026")
    assert view.tables()["rmds"].values("left") == [6_000]


def test_a_line_shows_its_estimate_until_it_is_typed(qtbot, view):
    pension = {"kind": "pension", "amount": 60_000}
    view.document.apply(
        still_plan(start="2026-12", people=[person(60, plan_to=63)], incomes=[pension], tax={}), "Change"
    )
    field = named(settle(qtbot, view).so_far, "Pensions")
    assert field.placeholderText() == "About $55,000"
    type_in(field, "50k")
    type_in(named(view.so_far, "Income tax paid"), "3,000")
    # The tax on $55,000, less the standard deduction, is $4,420.
    assert settle(qtbot, view).lists["checklist"].view.table.rows[-1][2:4] == (1_420, "Apr 15, 2027")
    assert view.later[0].heading.text() == "Next year, 2027"
