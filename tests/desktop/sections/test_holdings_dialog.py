from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLabel, QMessageBox, QPushButton

from outlast.importers.holdings.reading import read_holdings
from outlast.importers.holdings.statement import STOCKS
from outlast.plan import edited
from outlast_desktop.dialogs.holdings_rows import ACCOUNT, COUNTS, HOLDS
from outlast_desktop.dialogs.import_holdings import HoldingsDialog, revise_from_holdings
from outlast_desktop.forms.form import Form
from outlast_desktop.sections import accounts
from outlast_desktop.widgets.fields import ChoiceBox
from outlast_desktop.window.downloads import import_download
from tests.desktop.driving import answering, named, open_panel, pick, press, words
from tests.plans import couple_plan

SAMPLES = Path(__file__).parents[2] / "data" / "holdings"


def shown(qtbot, content, data=None):
    dialog = HoldingsDialog(read_holdings(content), data or couple_plan().to_data(), None)
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def update_brokerage(dialog):
    pick(dialog.rows[0].target, ("update", 0))
    press(named(dialog, "Import"))


def test_the_button_imports_in_one_step_of_undo(qtbot, monkeypatch):
    document, panel = open_panel(qtbot, couple_plan())
    form = Form(document, ())
    form.setParent(panel)
    accounts.build(form)
    monkeypatch.setattr(
        QFileDialog, "getOpenFileName", lambda *_: (str(SAMPLES / "etrade_portfolio.csv"), "")
    )
    with answering(update_brokerage) as seen:
        next(each for each in form.findChildren(QPushButton) if "broker" in each.text()).click()
    assert "Matches the file's total" in seen[0]
    account = document.plan.accounts[0]
    assert (account.balance, account.basis, account.last_four) == (182949.96, 158583.79, "1001")
    assert document.undo_stack.count() == 1
    document.undo_stack.undo()
    assert document.plan == couple_plan()


def test_data_are_revised_without_the_document(qtbot):
    document, panel = open_panel(qtbot, couple_plan())
    statement = read_holdings((SAMPLES / "etrade_portfolio.csv").read_bytes())
    with answering(update_brokerage, "Cancel"):
        revised = revise_from_holdings(panel, document.data, statement)
        assert revise_from_holdings(panel, document.data, statement) is None
    assert revised["accounts"][0]["balance"] == 182949.96
    assert document.data == couple_plan().to_data()


def test_nothing_is_imported_until_all_is_answered(qtbot):
    dialog = shown(qtbot, (SAMPLES / "vanguard_brokerage.csv").read_bytes())
    steps = [
        (dialog.rows[0].target, ("update", 0), "which account"),
        (dialog.rows[1].target, ("skip", 0), "which account"),
        (dialog.rows[2].target, ("add", 1), "which account"),
        (dialog.rows[2].kind, "roth", "the kind of"),
    ]
    for box, answer, question in steps:
        assert question in dialog.problem.text()
        assert not dialog.import_button.isEnabled()
        pick(box, answer)
    assert dialog.import_button.isEnabled()
    assert [(each["kind"], each["balance"], each["owner"]) for each in dialog.revised["accounts"]] == [
        ("taxable", 388703.44, 0),
        ("traditional", 750_000, 0),
        ("roth", 90_000, 1),
        ("roth", 80102.24, 1),
    ]


def test_names_stay_text_and_a_wrong_total_shows(qtbot):
    dialog = shown(qtbot, b"Account: <b>Mine</b>\nDescription,Value\n<i>Odd</i>,500\nTotal,900\n")
    assert all(text in words(dialog) for text in ("<b>Mine</b>", "The file's total is $900"))
    assert {label.textFormat() for label in dialog.findChildren(QLabel)} == {Qt.TextFormat.PlainText}


def test_a_refused_file_changes_nothing(qtbot):
    document, panel = open_panel(qtbot, couple_plan())
    import_download(panel, document, SAMPLES / "transactions_only.qfx")
    assert "only transactions" in panel.findChild(QMessageBox).text()
    assert document.undo_stack.count() == 0


def choose(dialog, row, column, value):
    index = dialog.holdings.index(row, column)
    dialog.table.setCurrentIndex(index)
    editor = dialog.table.indexWidget(index)
    assert isinstance(editor, ChoiceBox)
    pick(editor, value)


def cells(dialog):
    model = dialog.holdings
    return [
        [model.index(row, n).data() for n in range(model.columnCount())] for row in range(model.rowCount())
    ]


def test_every_row_can_be_changed_and_the_answers_are_kept(qtbot):
    content = b"""Account,Description,Value
Joint,Oak Odd Fund,10000
Joint,Oak Bond,20000
Joint,Harbor,30000
My IRA,VTI,5000
My IRA,Oak Treasury,25000
"""
    dialog = shown(qtbot, content)
    assert [row[0] for row in cells(dialog)] == ["Counted"] * 2 + ["May be counted already"] + ["Counted"] * 2
    pick(dialog.rows[0].target, ("update", 0))
    pick(dialog.rows[1].target, ("update", 1))
    assert "Harbor" in dialog.problem.text()
    dialog.holdings.setData(
        dialog.holdings.index(2, COUNTS), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole
    )
    assert "Oak Odd Fund" in dialog.problem.text()
    choose(dialog, 0, HOLDS, STOCKS)
    choose(dialog, 3, ACCOUNT, 0)
    assert "goes from $750,000 to $25,000" in words(dialog)
    revised = dialog.revised
    assert [(each["balance"], each["allocation"]) for each in revised["accounts"][:2]] == [
        (35000, None),
        (25000, None),
    ]
    assert revised["portfolio"]["allocation"] == {"stocks": 0.25, "bonds": 0.75}
    again = shown(qtbot, content, revised)
    assert (cells(again), again.revised) == (cells(dialog), revised)


def test_the_rows_show_what_is_counted_asked_and_guessed(qtbot):
    dialog = shown(qtbot, b"Account,Description,Value\nIRA,Odd,7\nIRA,Oak Target 2045,20\n,Grand Total,27\n")
    model, roles = dialog.holdings, Qt.ItemDataRole
    dialog.grab()
    assert [model.index(row, COUNTS).data(roles.CheckStateRole) for row in range(3)] == [
        Qt.CheckState.Checked,
        Qt.CheckState.Checked,
        Qt.CheckState.Unchecked,
    ]
    assert not model.flags(model.index(2, COUNTS)) & Qt.ItemFlag.ItemIsUserCheckable
    assert [row[HOLDS][:7] for row in cells(dialog)] == ["Choose…", "A guess", ""]
    dialog.table.setCurrentIndex(model.index(1, HOLDS))
    dialog.table.commitData(dialog.table.indexWidget(model.index(1, HOLDS)))
    assert cells(dialog)[1][HOLDS].startswith("A guess")
    choose(dialog, 0, HOLDS, "not sure")
    pick(dialog.rows[0].target, ("skip", 0))
    assert dialog.problem.text() == "Every account is skipped."
    dialog.accept()
    assert dialog.isVisible()


def test_a_household_s_list_finds_its_owners_and_remembers_a_skip(qtbot):
    content = b"Name,Balance\nPat HSA,9000\nSam HSA,4100\nHouse,500000\n"
    data = edited(couple_plan(), {("people", 0, "name"): "Pat", ("people", 1, "name"): "Sam"}).to_data()
    dialog = shown(qtbot, content, data)
    assert [row.target.value() for row in dialog.rows[:2]] == [("add", 0), ("add", 1)]
    assert not dialog.rows[2].target.isEnabled()
    pick(dialog.rows[1].target, ("skip", 0))
    assert [each["balance"] for each in dialog.revised["accounts"][3:]] == [9000]
    again = shown(qtbot, content, dialog.revised)
    assert [row.target.value() for row in again.rows[:2]] == [("update", 3), ("skip", 0)]
    again.holdings.setData(
        again.holdings.index(0, COUNTS), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole
    )
    assert again.problem.text() == "Every account is skipped."
