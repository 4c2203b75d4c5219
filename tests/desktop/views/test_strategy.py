import pytest
from PySide6.QtCore import Qt

from outlast import simulate
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.views.strategy.view import StrategyView
from outlast_desktop.window.main import MainWindow
from tests.desktop.driving import named, type_in
from tests.plans import person, retiree, still_market, still_plan

PATIENCE = 30_000
THIS_YEAR, COMPARE = "This year", "Compare strategies"


@pytest.fixture
def view(qtbot):
    document = PlanDocument(retiree(market=still_market(0.03, inflation=0.03)))
    view = StrategyView(document)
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


def compared(qtbot, view):
    qtbot.mouseClick(view.switch.buttons[COMPARE], Qt.MouseButton.LeftButton)
    return settle(qtbot, view.switch.built[COMPARE])


def test_this_year_has_sentences_a_chart_and_a_table_that_follows_the_dollars_switch(qtbot, view):
    view.document.set_value(("accounts", 0, "name"), "<b>Bank")
    page = settle(qtbot, view.switch.built[THIS_YEAR])
    line = page.later.lines[0]
    assert (line.text(), line.textFormat()) == ("Take $10,000 from <b>Bank.", Qt.TextFormat.PlainText)
    assert [mark.name for mark in page.chart.chart.marks] == ["From taxable", "Tax and premiums"]
    assert view.tables()["yearly_plan"].values("spending") == pytest.approx([10_000] * 5)
    view.present(view.result, real=False)
    assert view.tables()["yearly_plan"].values("spending")[-1] == pytest.approx(10_000 * 1.03**4.54, rel=1e-3)
    assert COMPARE not in view.switch.built


def test_this_year_shows_the_advised_sum_and_its_deadline_beside_the_checklist(qtbot, view):
    page = settle(qtbot, view.switch.built[THIS_YEAR])
    assert page.answer.checklist.steps[0].conversion == 0
    [(step, _, advised, planned, by)] = page.lists["advised_this_year"].view.table.rows
    assert (step, planned, by) == ("Convert to a Roth", 0, "Dec 31, 2026") and advised > 19_000


def test_one_click_applies_the_winner_and_undo_takes_it_back(qtbot, view):
    page, document = compared(qtbot, view), view.document
    before, promised = document.plan, page.answer.comparison.runs["advised"].median_bequest
    assert page.headline.text() == "The best strategy is “Advised”."
    assert set(view.tables()) >= {"strategies", "strategy_years"}
    qtbot.mouseClick(page.offer.button, Qt.MouseButton.LeftButton)
    assert view.result.bequest[50] == pytest.approx(promised)
    assert settle(qtbot, page).headline.text().startswith("Your strategy is already the best")
    assert not page.offer.button.isEnabled()
    document.undo_stack.undo()
    assert document.plan == before


def test_any_row_can_be_looked_at_and_applied(qtbot, view):
    page = compared(qtbot, view)
    page.table.view.selectRow(5)
    detail = page.head_to_head
    assert [card.chart.title for card in detail.charts] == [
        "Left to heirs, future by future",
        "Lifetime spending, future by future",
        "Tax and premiums by age",
        "Roth conversions",
        "Withdrawals: All traditional accounts",
        "Balance: All traditional accounts",
    ]
    assert [mark.name for mark in detail.charts[2].chart.marks] == ["Optimized", "Accounts in order"]
    qtbot.keyClicks(detail.against, "Al")
    qtbot.keyClicks(detail.account, "N")
    assert [mark.name for mark in detail.charts[2].chart.marks] == ["Optimized", "All accounts at once"]
    assert detail.charts[5].chart.title == "Balance: New Roth (You)"
    settle(qtbot, page).offer.button.click()
    assert view.document.plan.withdrawals.rule == "optimized"


def test_a_stale_winner_cannot_undo_an_edit(qtbot, view):
    page, document = compared(qtbot, view), view.document
    document.finishing_typing.connect(lambda: document.set_value(("spending", "amount"), 12_000))
    page.offer.button.click()
    assert (document.plan.spending.amount, document.plan.conversions.rule) == (12_000, "none")
    assert "strategies" not in view.tables()


def test_nothing_is_applied_over_an_invalid_field(qtbot, view):
    page = compared(qtbot, view)
    view.document.set_value(("spending", "amount"), -1)
    assert not page.offer.button.isEnabled()


def test_a_canceled_comparison_names_no_winner_and_can_be_finished(qtbot, view):
    page = view.switch.open(COMPARE)
    page.worker.cancel()
    assert page.headline.text() == "Stopped before the answer was in."
    assert not page.offer.button.isVisible()
    page.resume.click()
    assert settle(qtbot, page).offer.button.isVisible()


def test_leaving_the_page_stops_the_work_and_coming_back_finishes_it(qtbot, view):
    view.switch.buttons[COMPARE].click()
    view.switch.buttons[THIS_YEAR].click()
    assert not view.switch.built[COMPARE].worker.is_busy
    assert compared(qtbot, view).answer.comparison.is_complete


def test_in_the_window_the_optimizer_s_steps_come_first_from_a_preview(qtbot):
    window = MainWindow(retiree(simulation={"paths": 1000}))
    qtbot.addWidget(window, before_close_func=lambda window: window.document.undo_stack.setClean())
    window.show()
    page = window.results.tabs.open("Strategy").switch.built[THIS_YEAR]
    qtbot.waitUntil(lambda: page.answer is not None, timeout=PATIENCE)
    shown = []
    window.runner.arrived.connect(lambda outcome: shown.append(page.result.paths))
    window.document.set_value(("withdrawals",), {"rule": "optimized"})
    assert not page.later.isEnabled()
    qtbot.waitUntil(lambda: window.runner.is_current and not page.worker.is_busy, timeout=PATIENCE)
    assert shown[0] < shown[-1] == 1000
    steps = page.answer.checklist.steps[0]
    assert steps.withdrawals["IRA"] + steps.conversion == pytest.approx(20_000, abs=1)


def test_this_year_asks_for_what_an_rmd_depends_on_and_follows_the_answer(qtbot, view):
    page = settle(qtbot, view.switch.built[THIS_YEAR])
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
