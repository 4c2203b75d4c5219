import pytest
from PySide6.QtCore import Qt

from tests.plans import retiree, still_market


@pytest.fixture
def page(opened):
    return opened("Compare strategies", retiree(market=still_market(0.03, inflation=0.03)), waits=False)


def test_one_click_applies_the_winner_and_undo_takes_it_back(qtbot, page, settle):
    document = settle(page).document
    before, promised = document.plan, page.answer.comparison.runs["advised"].median_bequest
    assert page.headline.text() == "The best strategy is “Advised”."
    assert set(page.tables()) >= {"strategies", "strategy_years"}
    qtbot.mouseClick(page.offer.button, Qt.MouseButton.LeftButton)
    assert page.result.bequest[50] == pytest.approx(promised)
    assert settle(page).headline.text().startswith("Your strategy is already the best")
    assert not page.offer.button.isEnabled()
    document.undo_stack.undo()
    assert document.plan == before


def test_any_row_can_be_looked_at_and_applied(qtbot, page, settle):
    settle(page)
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
    assert [mark.name for mark in detail.charts[2].chart.marks] == ["Optimized", "One account after another"]
    qtbot.keyClicks(detail.against, "Al")
    qtbot.keyClicks(detail.account, "N")
    assert [mark.name for mark in detail.charts[2].chart.marks] == ["Optimized", "All accounts at once"]
    assert detail.charts[5].chart.title == "Balance: New Roth (You)"
    settle(page).offer.button.click()
    assert page.document.plan.withdrawals.rule == "optimized"


def test_a_stale_winner_cannot_undo_an_edit(qtbot, page, settle):
    document = settle(page).document
    document.finishing_typing.connect(lambda: document.set_value(("spending", "amount"), 12_000))
    page.offer.button.click()
    assert (document.plan.spending.amount, document.plan.conversions.rule) == (12_000, "none")
    assert "strategies" not in page.tables()


def test_nothing_is_applied_over_an_invalid_field(qtbot, page, settle):
    settle(page)
    page.document.set_value(("spending", "amount"), -1)
    assert not page.offer.button.isEnabled()


def test_a_canceled_comparison_names_no_winner_and_can_be_finished(qtbot, page, settle):
    page.worker.cancel()
    assert page.headline.text() == "Stopped before the answer was in."
    assert not page.offer.button.isVisible()
    page.resume.click()
    assert settle(page).offer.button.isVisible()


def test_leaving_the_page_stops_the_work_and_coming_back_finishes_it(qtbot, page, settle):
    page.hide()
    assert not page.worker.is_busy
    page.show()
    assert settle(page).answer.comparison.is_complete
