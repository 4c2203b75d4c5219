"""Reads a Social Security earnings record, and shows what it gives before it is stored."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from outlast.edits.earnings_record import cautions, owner_of_record, with_earnings_record
from outlast.importers.bounds import TableError
from outlast.importers.earnings.comparison import BenefitComparison, compare_in_plan
from outlast.importers.earnings.reading import read_earnings
from outlast.importers.earnings.record import EarningsRecord
from outlast.plan import Plan, PlanError
from outlast.wording import shorten
from outlast_desktop.document.plan_document import PlanDocument, describe_problem
from outlast_desktop.tasks.reading import read_in_background
from outlast_desktop.theme import styled
from outlast_desktop.widgets.fields import ChoiceBox
from outlast_desktop.widgets.parts import (
    column,
    plain_label,
    scrolling,
    show_message,
    side_by_side,
    text_label,
)
from outlast_desktop.widgets.table import TableView

_HELP = (
    "Sign in at ssa.gov/myaccount. Either download your statement as an XML file and open it here, or copy "
    "the table of your earnings and paste it below. Nothing leaves this computer."
)


def import_earnings(
    document: PlanDocument,
    parent: QWidget,
    record: EarningsRecord | None = None,
    *,
    person: int | None = None,
) -> "EarningsDialog | None":
    """Open the dialog, on `record` if there is one. `person` is whose a record with no birth date is."""
    document.finish_typing()
    if document.invalid:
        problem = describe_problem(document.data, document.invalid[0])
        show_message(parent.window(), "Correct the plan first.", problem)
        return None
    dialog = EarningsDialog(document.plan, parent.window(), person)
    if record:
        dialog.show_record(record)

    def apply() -> None:
        if dialog.revised:
            document.apply(dialog.revised, "Import earnings record")

    dialog.accepted.connect(apply)
    dialog.open()
    return dialog


class EarningsDialog(QDialog):
    """Previews a record. `revised` is the plan that holds it, once nothing stands in the way."""

    def __init__(self, plan: Plan, parent: QWidget, person: int | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import your Social Security earnings")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(760, 640)
        self._plan, self._asked_for = plan, person
        self._record: EarningsRecord | None = None
        self.revised: Plan | None = None
        self.pasted = QPlainTextEdit(placeholderText="Paste the table here", tabChangesFocus=True)
        self.pasted.setAccessibleName("Pasted table of earnings")
        self.pasted.setFixedHeight(4 * self.fontMetrics().height())
        self.pasted.textChanged.connect(self._read_pasted)
        open_button = QPushButton("Open a file…", autoDefault=False)
        open_button.clicked.connect(self._ask_for_file)
        self.person = ChoiceBox((each, shorten(plan.name_of(each), 30)) for each in plan.everyone)
        self.person.setPlaceholderText("Choose…")
        self.person.setAccessibleName("Whose record it is")
        self.person.setMinimumContentsLength(16)
        self.person.chosen.connect(self._compare)
        self.summary, self.problem = plain_label(role="heading"), plain_label(role="error")
        self.reasons, self.cautions, self.notes = (
            plain_label(),
            plain_label(role="warning"),
            plain_label(role="help"),
        )
        self.years, self.benefits = TableView(self), TableView(self, fitted=True)
        self.years.setAccessibleName("Earnings by year")
        self.benefits.setAccessibleName("Benefit at full retirement age")
        self._preview = self._lay_out_preview()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = styled(
            buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole), "primary"
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(20, 16, 20, 16)
        layout.setSpacing(10)
        layout.addWidget(plain_label(_HELP))
        layout.addLayout(side_by_side(self.pasted, open_button, spacing=12))
        layout.addWidget(self.problem)
        layout.addWidget(self._preview, 1)
        layout.addStretch()
        layout.addWidget(buttons)
        self.show_record(None)

    def _lay_out_preview(self) -> QWidget:
        result = QWidget()
        down = column(result, 10)
        down.addLayout(side_by_side(text_label("This record belongs to", wrap=False), self.person, None))
        for widget in (self.benefits, self.reasons, self.cautions, self.notes):
            down.addWidget(widget)
        down.addStretch()
        across = QHBoxLayout()
        across.setSpacing(16)
        across.addWidget(self.years, 1)
        across.addWidget(scrolling(result), 2)
        preview = QWidget()
        layout = column(preview, 8)
        layout.addWidget(self.summary)
        layout.addLayout(across)
        return preview

    def open_file(self, path: Path) -> None:
        self.pasted.clear()
        try:
            self.show_record(read_in_background(path, read_earnings))
        except TableError as error:
            self.show_record(None, f"{shorten(path.name)}: {error}.")

    def _ask_for_file(self) -> None:
        kinds = "Earnings records (*.xml *.txt *.csv *.xlsx);;All files (*)"
        if chosen := QFileDialog.getOpenFileName(self, "Open your earnings record", "", kinds)[0]:
            self.open_file(Path(chosen))

    def _read_pasted(self) -> None:
        text = self.pasted.toPlainText()
        try:
            self.show_record(read_earnings(text.encode(errors="replace")) if text.strip() else None)
        except TableError as error:
            self.show_record(None, f"The pasted text: {error}.")

    def show_record(self, record: EarningsRecord | None, problem: str = "") -> None:
        self._record = record
        self._preview.setVisible(record is not None)
        if record is None:
            self._show_outcome(None, problem)
            return
        self.summary.setText(record.summary)
        self.years.show_table(record.table())
        self.notes.setText(" ".join(record.notes))
        owner = owner_of_record(self._plan, record.born)
        self.person.set_value(self._asked_for if owner is None and not record.born else owner)
        self._compare()

    def _compare(self) -> None:
        record, person = self._record, self.person.value()
        if record is None:
            return
        benefit: BenefitComparison | None = None
        if person is None:
            cause = "Its date of birth is not that of one person in the plan. " if record.born else ""
            self._show_outcome(None, f"{cause}Choose whose record this is.")
        else:
            try:
                revised = with_earnings_record(self._plan, person, record.earnings)
            except PlanError as problem:
                self._show_outcome(None, describe_problem(self._plan.to_data(), problem))
            else:
                benefit = compare_in_plan(record, revised, person)
                self.benefits.show_table(benefit.table())
                self._show_outcome(revised, "")
        self.benefits.setVisible(benefit is not None)
        self.reasons.setText(" ".join(benefit.reasons) if benefit else "")
        self.cautions.setText(" ".join(cautions(self._plan, person, record.born)) if benefit else "")
        for label in (self.reasons, self.cautions):
            label.setVisible(bool(label.text()))

    def _show_outcome(self, revised: Plan | None, problem: str) -> None:
        self.revised = revised
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.import_button.setEnabled(revised is not None)
