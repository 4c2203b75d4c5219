"""Files dropped on the window, coming back to an old plan, and downsizing."""

from datetime import date
from threading import get_ident

import pytest
from PySide6.QtWidgets import QFileDialog

from outlast import simulate
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast_desktop.dialogs.import_earnings import EarningsDialog
from outlast_desktop.dialogs.roll_forward import offer_update
from outlast_desktop.views.result_charts import wealth_chart
from outlast_desktop.window.downloads import import_download
from tests.desktop.driving import answering, fill, named, open_panel, pick, press
from tests.plans import DATA, couple_plan

POSITIONS = DATA / "holdings" / "etrade_portfolio.csv"
HOME = {"name": "Home", "value": 500_000, "loan": {"balance": 120_000, "years": 20}}


def update_first_account(dialog):
    pick(dialog.rows[0].target, ("update", 0))
    press(named(dialog, "Import"))


def test_a_download_and_a_check_in_bring_an_old_plan_up_to_date_in_one_step(qtbot, monkeypatch):
    old = edited(
        load_example("couple", date(2024, 3, 1)), {("properties",): [HOME], ("simulation", "paths"): 50}
    )
    document, panel = open_panel(qtbot, old)
    document.last_answer = old, 0.5
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(POSITIONS), ""))

    def update(dialog):
        with answering(update_first_account):
            press(named(dialog, "Fill in from my broker's download…"))
        fill(dialog, {"Value of Home": "550k"}, "Update the plan")

    with answering(update):
        offer_update(panel, document)
    plan, home = document.plan, document.plan.properties[0]
    assert (plan.accounts[0].balance, plan.accounts[0].last_four) == (182949.96, "1001")
    assert (home.value, home.basis) == (550_000, 500_000)
    assert home.loan.balance == pytest.approx(120_000 - 500 * (plan.start_month - old.start_month))
    assert [(each.month, each.wealth, each.success) for each in plan.checkins] == [
        ("2024-03", old.savings, 0.5)
    ]
    marks = {getattr(mark, "name", ""): mark for mark in wealth_chart(simulate(plan), True).marks}
    assert (marks["Check-ins"].x, marks["Check-ins"].y) == ([old.age_in(0)], [old.savings])
    assert marks["Net worth"].y[0] == pytest.approx(plan.savings + 550_000 - home.loan.balance)
    document.undo_stack.undo()
    assert document.plan == old


def test_each_kind_of_download_finds_its_dialog(qtbot):
    document, panel = open_panel(qtbot, load_example("couple"))
    with answering(update_first_account):
        import_download(panel, document, POSITIONS)
    assert document.plan.accounts[0].balance == 182949.96
    for name in ("ssa_statement.xml", "earnings_pdf_ranges.txt"):
        import_download(panel, document, DATA / "imports" / name)
        (dialog,) = [each for each in panel.findChildren(EarningsDialog) if each.isVisible()]
        assert "years of earnings" in dialog.summary.text()
        dialog.reject()


def test_a_dropped_file_is_read_once_and_off_the_windows_thread(qtbot, monkeypatch):
    document, panel = open_panel(qtbot, load_example("couple"))
    threads = []
    monkeypatch.setattr(
        "outlast_desktop.tasks.reading.read_file",
        lambda path: threads.append(get_ident()) or path.read_bytes(),
    )
    with answering(update_first_account):
        import_download(panel, document, POSITIONS)
    assert len(threads) == 1
    assert threads != [get_ident()]


def test_downsizing_is_one_dialog_and_one_step(qtbot):
    document, panel = open_panel(qtbot, couple_plan(properties=[HOME]))
    panel.reveal(("properties",))

    def move(dialog):
        pick(named(dialog, "State"), "FL")
        fill(
            dialog,
            {
                "Move at age (You)": "80",
                "Upkeep and insurance now": "5k",
                "Property tax now": "4k",
                "Price": "300k",
            },
            "Add the move",
        )

    with answering(move):
        press(named(panel, "Downsize or move…"))
    sold, bought = document.plan.properties
    assert (sold.upkeep, sold.property_tax) == (5_000, 4_000)
    assert document.plan.spending.amount == couple_plan().spending.amount - 9_000
    assert (sold.sell_at, bought.buy_at, bought.value, document.plan.state_codes) == (80, 80, 300_000, ["FL"])
    assert document.undo_stack.count() == 1
