"""The choice of past returns, and of years within them."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from outlast import wording
from outlast.edits.market import MarketRevision, history_of
from outlast.importers.bounds import TableError
from outlast.importers.return_history.dated_table import read_tables
from outlast.plan.schema.history import bundled_history
from outlast_desktop.dialogs.import_history import ImportDialog
from outlast_desktop.forms.fill import add_fields
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.inputs import ChoiceInput, TypedInput
from outlast_desktop.forms.rows import FieldRow
from outlast_desktop.sections.markets.revising import Reviser
from outlast_desktop.tasks.reading import read_in_background
from outlast_desktop.widgets.parts import link_button, show_message, side_by_side

_SOURCES = {
    "yearly": "The S&P 500, 10-year Treasuries, Treasury bills and corporate bonds, from Aswath Damodaran.",
    "monthly": "Stocks and 10-year Treasuries, from Robert Shiller. Prices are monthly averages.",
}


def add_past(form: Form, revise: Reviser) -> None:
    def choose(data: str) -> None:
        if data == "own" and not form.value("own_history"):
            ask_for_history(form, revise)
        else:
            revise.after_typing("Change Data", lambda revision: revision.use_data(data))

    def is_own() -> bool:
        return bool(form.value("data") == "own")

    def understates_risk() -> bool:
        return form.value("data") == "monthly" and (form.value("block") or 12) < 12

    choices = [(key, bundled_history(key).name) for key in ("yearly", "monthly")]
    form.field(
        "data",
        lambda document, path: ChoiceInput(document, path, [*choices, ("own", "My own history")]),
        help=partial(_describe, form),
        explains=True,
        write=choose,
    )
    form.place(
        "own_history",
        lambda: FieldRow(
            TypedInput(form.document, (*form.path, "own_history", "name")), "Name of this history"
        ),
    )
    links = form.add(Form(form.document, form.path))
    forget = link_button(
        "Remove it", partial(revise.after_typing, "Remove history", MarketRevision.forget_own_history)
    )
    forget.setAccessibleName("Remove my own history from the plan")
    links.column.addLayout(
        side_by_side(
            link_button("Import my own from a file…", partial(ask_for_history, form, revise)), None, forget
        )
    )
    links.show_when(forget, is_own)
    add_fields(form, "first_year", "last_year")
    if form.value("model") == "bootstrap":
        form.field("block")
        form.note(
            "With these monthly averages, blocks under 12 understate risk.", "warning", understates_risk
        )


def _describe(form: Form) -> str:
    if form.value("data") in _SOURCES:
        return _SOURCES[form.value("data")]
    history = history_of(form.value())
    if history is None:
        return ""
    rows = wording.counted(len(history.inflation), f"{history.frequency} row")
    return f"{rows}, {history.years[0]} to {history.years[-1]}. They are saved inside the plan."


def ask_for_history(parent: QWidget, revise: Reviser) -> None:
    kinds = "Tables (*.csv *.xlsx *.tsv *.txt);;All files (*)"
    chosen, _ = QFileDialog.getOpenFileName(parent, "Import a history of returns", "", kinds)
    if not chosen:
        return
    path = Path(chosen)
    try:
        tables = read_in_background(path, read_tables)
    except TableError as error:
        show_message(parent.window(), f"{path.name} could not be imported.", f"{path.name}: {error}.")
        return
    by_sheet = {table.sheet: table for table in tables}
    sheet = tables[0].sheet
    if len(tables) > 1:
        question = "Which sheet holds the returns?"
        sheet, answered = QInputDialog.getItem(parent, "Outlast", question, list(by_sheet), editable=False)
        if not answered:
            return
    revise.document.finish_typing()
    assets = {asset["name"]: asset["kind"] for asset in revise.document.value(("market", "assets"))}
    dialog = ImportDialog(by_sheet[sheet], path.stem, assets, parent.window())
    dialog.accepted.connect(lambda: revise("Import history", dialog.reading.store))
    dialog.open()
