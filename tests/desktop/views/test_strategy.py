import pytest
from PySide6.QtCore import Qt

from outlast import simulate
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.views.strategy.view import StrategyView
from tests.plans import retiree, still_market

PATIENCE = 30_000
IMPROVE, COMPARE = "Improve my plan", "Compare strategies"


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
    view.switch.buttons[IMPROVE].click()
    assert not view.switch.built[COMPARE].worker.is_busy
    assert compared(qtbot, view).answer.comparison.is_complete
