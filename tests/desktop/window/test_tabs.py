"""What each tab shows, on plans that can be worked by hand."""

import numpy as np
import pytest
from PySide6.QtCore import Qt, QUrl

from outlast import simulate
from outlast.plan.io.parsing import edited
from outlast_desktop.charts.reading import readout, table_behind
from outlast_desktop.views import result_charts
from tests.plans import person, still_market, still_plan


def rows(card):
    return table_behind(card.chart).records()


def ledger_shown(qtbot, window):
    view = window.results.tabs.open("Year by year")
    qtbot.waitUntil(lambda: view.ledger is not None and not view.worker.is_busy, timeout=30_000)
    return view


def test_the_overview_follows_the_dollars_switch(open_window, simple_plan):
    window = open_window(
        edited(simple_plan, {("market",): still_market(0.1, 0.1), ("spending", "amount"): 0})
    )
    overview = window.results.tabs.view("Answers")
    assert rows(overview.wealth)[-1]["Typical"] == pytest.approx(100_000)
    window.results.switch_dollars()
    assert rows(overview.wealth)[-1]["Typical"] == pytest.approx(100_000 * 1.1**10)
    assert overview.wealth.chart.y.title == "Future dollars"
    assert window.results.tabs.open("Risk").tiles[0].value.text() == "$259k"
    assert readout(overview.wealth.chart, 99, 0).heading == "In 2035, at 74"


def test_the_ruin_curve_has_alive_and_short_under_it(open_window, simple_plan):
    window = open_window(edited(simple_plan, {("spending", "amount"): 22_000}))
    ruin = rows(window.results.tabs.view("Answers").ruin)
    assert [row["Your age"] for row in ruin if row["If you live this long"] == 1] == list(range(69, 75))
    assert 0.7 < ruin[-1]["Short and still alive"] < 0.95  # a woman's chance of living from 65 to 74


def test_only_the_tab_in_view_does_any_work(qtbot, window):
    tabs = window.results.tabs
    risk = tabs.open("Risk")
    tabs.open("Answers")
    before = risk.cards[0].chart
    window.document.set_value(("spending", "amount"), 20_000)
    qtbot.waitUntil(lambda: window.runner.is_current)
    assert risk.cards[0].chart is before
    tabs.open("Risk")
    assert rows(risk.cards[0])[0]["Ran short"] == 1


def test_choosing_a_year_shows_its_tax_worksheet(qtbot, open_window, simple_plan):
    changes = {("tax",): {"model": "us"}, ("incomes",): [{"kind": "pension", "amount": 40_000}]}
    view = ledger_shown(qtbot, open_window(edited(simple_plan, changes)))
    assert not view.worksheet.isVisible()
    view.years.view.selectRow(0)
    sheet = {row["form_line"]: row["amount"] for row in view.worksheet.view.table.records()}
    # 2026, single, 65: deductions of 16,100 + 2,050 + 6,000; then 10% to 12,400 and 12% above.
    assert sheet["1040, line 15"] == pytest.approx(15_850)
    assert sheet["1040, line 16"] == pytest.approx(1_654)
    view.bar.buttons["Charts"].click()
    assert rows(view.cards[3])[0]["federal_tax"] == pytest.approx(1_654)
    assert rows(view.cards[0])[0]["income"] == pytest.approx(40_000)


def test_year_by_year_starts_on_the_steady_future_and_offers_random_ones(qtbot, open_window, simple_plan):
    risky = {("market",): still_market(0.05, volatility=0.1), ("simulation", "paths"): 101}
    window = open_window(edited(simple_plan, risky))
    tabs, result = window.results.tabs, window.runner.outcome.result
    strategy = tabs.open("This year")
    qtbot.waitUntil(lambda: strategy.answer is not None)
    view = ledger_shown(qtbot, window)
    assert view.years.view.table.values("end_balance") == strategy.table.view.table.values("end_balance")
    view.choice.setCurrentText("A typical random future")
    ending = ledger_shown(qtbot, window).years.view.table.values("end_balance")[-1]
    assert ending == pytest.approx(np.median(result.outcomes.wealth[-1]))
    assert "chosen_ledger" not in tabs.tables_of(result)
    qtbot.keyClicks(view.choice, "The w")
    ending = ledger_shown(qtbot, window).years.view.table.values("end_balance")[-1]
    assert ending == pytest.approx(result.outcomes.wealth[-1].min())
    assert "chosen_ledger" in tabs.tables_of(result)


def test_a_worst_start_date_leads_to_its_path_and_its_ledger(qtbot, open_window):
    plan = still_plan(
        accounts=[{"kind": "roth", "balance": 1_000_000}],
        spending={"amount": 45_000},
        portfolio={"allocation": {"stocks": 0.5, "bonds": 0.5}},
        market={"model": "history"},
    )
    window = open_window(plan)
    worst = window.results.tabs.open("Risk").worst_starts
    assert worst.table.view.table.rows[0][0] == "1966"  # as in Bengen's study
    worst.table.view.selectRow(1)
    start = worst.table.view.table.rows[1][0]
    path = [row[start] for row in rows(worst.chart)][1:]
    worst.ledger_button.click()
    view = ledger_shown(qtbot, window)
    assert view.choice.currentText() == f"Starting in {start}"
    assert view.years.view.table.values("end_balance") == pytest.approx(path)
    assert "chosen_ledger" in window.results.tabs.tables_of(window.runner.outcome.result)


def test_clicking_a_warning_reveals_its_field(qtbot, window):
    tabs = window.results.tabs
    qtbot.waitUntil(lambda: bool(tabs.warnings))  # $8,000 a year looks like a monthly amount
    link = window.results.answer.warnings
    assert link.text().startswith(f"{len(tabs.warnings)} warning")
    link.click()
    qtbot.mouseClick(tabs.current.warnings.cards[0], Qt.MouseButton.LeftButton)
    assert "8,000" in window.focusWidget().text()


def test_a_warning_fills_in_what_it_offers(qtbot, open_window):
    window = open_window(still_plan(people=[person(60, retire_at=62, plan_to=64, salary=40_000)] * 2))
    qtbot.waitUntil(lambda: bool(window.results.tabs.warnings))
    (card,) = (
        card
        for card in window.results.tabs.open("Warnings and assumptions").warnings.cards
        if not card.offer.isHidden()
    )
    card.offer.click()
    assert window.document.plan.spending.while_working == 80_000


def test_assumptions_keep_names_as_text_and_lead_to_their_fields(qtbot, open_window, simple_plan):
    window = open_window(edited(simple_plan, {("accounts", 0, "name"): "<h1>Mine"}))
    view = window.results.tabs.open("Warnings and assumptions")
    qtbot.waitUntil(lambda: not view.worker.is_busy)
    assert "<h1>Mine: Balance" in view.page.toPlainText()
    index = [line.path for line in view.lines].index(("accounts", 0, "balance"))
    view.page.anchorClicked.emit(QUrl(f"line:{index}"))
    assert "100,000" in window.focusWidget().text()


def test_years_that_almost_nobody_reaches_are_not_charted():
    result = simulate(still_plan(people=[person(90)], simulation={"paths": 500, "lifespan": "random"}))
    ages = result_charts.ruin_chart(result).marks[1].x
    assert len(ages) == np.sum(result.alive >= 0.02) < len(result.years)


@pytest.mark.parametrize(
    "parts",
    [
        {"people": [person(90)], "simulation": {"paths": 1}},
        {"people": [person(94, plan_to=94 + 1 / 12)], "spending": {"amount": 1}},
        {"people": [person(118, plan_to=120)], "simulation": {"paths": 20, "lifespan": "random"}},
        {"people": [person(90)], "accounts": [{"balance": 1e9}], "market": still_market(0.25)},
    ],
    ids=["no money", "one month", "the oldest", "a fortune"],
)
def test_the_edges_can_be_shown_and_printed(qtbot, open_window, tmp_path, parts):
    window = open_window(still_plan(**parts))
    for title in ("Answers", "Risk", "Warnings and assumptions"):
        window.results.tabs.open(title).grab()
    view = ledger_shown(qtbot, window)
    assert view.years.view.table.values("year")[0] == 2026
    window.exports.write_report(tmp_path / "report.pdf")
    qtbot.waitUntil((tmp_path / "report.pdf").exists, timeout=30_000)
