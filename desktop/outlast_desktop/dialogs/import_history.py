"""Shows how a file of returns was read, and takes corrections, before it is stored."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from outlast import wording
from outlast.importers.return_history.columns import UNITS, Choice, ColumnReading
from outlast.importers.return_history.dated_table import DatedTable
from outlast.importers.return_history.headers import Role
from outlast.importers.return_history.reading import HistoryImport, read_history
from outlast.reporting.table import Cell
from outlast.wording import shorten
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import styled
from outlast_desktop.widgets.fields import ChoiceBox, NumberField, ParsedField
from outlast_desktop.widgets.parts import plain_label, side_by_side, text_label
from outlast_desktop.widgets.table import TableView

_ROLES = [(role, role.capitalize()) for role in ("stocks", "bonds", "cash", "inflation", "skip")]
_HEADINGS = {
    "Column": 5,
    "Holds": 3,
    "Asset name": 5,
    "Written as": 8,
    "Real or nominal": 4,
    "Compounds at": 4,
}


class ColumnControls:
    """One column's row in the dialog."""

    def __init__(self, header: str) -> None:
        self.label = plain_label(shorten(header, 40))
        self.role = ChoiceBox(_ROLES)
        self.name = ParsedField(str.strip, str)
        self.unit = ChoiceBox((unit, words[0].upper() + words[1:]) for unit, words in UNITS.items())
        self.unit.setPlaceholderText("Choose…")
        self.real = ChoiceBox(((False, "Nominal"), (True, "Real")))
        self.rate = plain_label(role="muted")
        self.remark = plain_label(role="help")
        self.widgets = (self.label, self.role, self.name, self.unit, self.real, self.rate)
        for widget, heading in zip(self.widgets[1:-1], list(_HEADINGS)[1:-1], strict=True):
            widget.setAccessibleName(f"{header}: {heading}")

    def show(self, column: ColumnReading, rate: float | None, guess: Cell) -> None:
        is_asset = column.role not in ("skip", "inflation")
        self.role.set_value(column.role)
        self.name.set_value(column.name)
        self.unit.set_value(column.unit)
        self.unit.setToolTip(column.why.capitalize())
        self.real.set_value(column.real)
        self.rate.setText("" if rate is None else f"{wording.percent(rate, 1)} a year")
        skipped = f"Skipped: {column.why}." if column.role == "skip" and column.why else ""
        self.remark.setText(f"A guess: {guess}." if guess else skipped)
        self.remark.setVisible(bool(guess or skipped))
        styled(self.remark, "warning" if guess else "help")
        self.name.setVisible(is_asset)
        self.real.setVisible(is_asset)
        self.unit.setVisible(column.role != "skip")
        styled(self.unit, "invalid" if column.unit is None and column.figures is not None else "")


class ImportDialog(QDialog):
    """Previews a file of returns. Once it is accepted, `reading` has a history."""

    def __init__(self, table: DatedTable, name: str, assets: Mapping[str, Role], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a history of returns")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(920, 660)
        self._name = shorten(name)
        self._read = partial(read_history, table, name, assets=assets)
        self._choices: dict[str, Choice] = {}
        self.reading: HistoryImport = self._read()
        self.columns = {header: ColumnControls(header) for header in table.headers.values()}
        self.inflation = NumberField("percent", optional=True, within=(-0.5, 0.5))
        self.inflation.setPlaceholderText("The US record")
        self.inflation.setAccessibleName("Steady inflation")
        self.inflation.setFixedWidth(150)
        self.inflation.committed.connect(self._refresh)
        self.inflation.problem_changed.connect(self._refresh)
        self._inflation_row = QWidget()
        self._inflation_row.setLayout(
            side_by_side(text_label("Inflation, a year", wrap=False), self.inflation, None)
        )
        self._notes, self.problem = plain_label(role="help"), plain_label(role="error")
        self.rows = TableView(self)
        self.rows.setAccessibleName("What will be stored")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = styled(
            buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole), "primary"
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(f"{shorten(name)}: {self.reading.summary}", "heading"))
        layout.addWidget(
            plain_label(
                "Check each column. Returns should include dividends and interest. Real ones are after inflation.",
                "help",
            )
        )
        for widget in (self._column_grid(), self._inflation_row, self._notes, self.problem):
            layout.addWidget(widget)
        layout.addWidget(plain_label("What will be stored, before inflation is taken off", "heading"))
        layout.addWidget(self.rows, 1)
        layout.addWidget(buttons)
        self._refresh()

    def _column_grid(self) -> QScrollArea:
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 4, 4, 4)
        grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        for index, (heading, stretch) in enumerate(_HEADINGS.items()):
            grid.addWidget(plain_label(heading, "help"), 0, index)
            grid.setColumnStretch(index, stretch)
        for row, (header, controls) in enumerate(self.columns.items(), 1):
            for index, widget in enumerate(controls.widgets):
                widget.setMinimumWidth(1)
                grid.addWidget(widget, 2 * row, index)
            grid.addWidget(controls.remark, 2 * row + 1, 1, 1, len(_HEADINGS) - 1)
            controls.role.chosen.connect(partial(self._choose, header, "role"))
            controls.name.committed.connect(partial(self._choose, header, "name"))
            controls.unit.chosen.connect(partial(self._choose, header, "unit"))
            controls.real.chosen.connect(partial(self._choose, header, "real"))
        area = QScrollArea()
        area.setWidgetResizable(True)
        area.setWidget(holder)
        area.setFixedHeight(min(holder.sizeHint().height() + 4, 300))
        return area

    def _choose(self, header: str, key: str, value: Any) -> None:
        self._choices[header] = replace(self._choices.get(header, Choice()), **{key: value})
        self._refresh()

    def _refresh(self) -> None:
        reading = self.reading = self._read(self._choices, inflation=self.inflation.value())
        for column, guess in zip(reading.columns, reading.preview().values("guess"), strict=True):
            self.columns[column.header].show(column, reading.yearly_rate(column), guess)
        needs_inflation = all(column.role != "inflation" for column in reading.columns)
        self._inflation_row.setVisible(needs_inflation)
        self._notes.setText(
            " ".join([*reading.notes, *(f"A guess: {each}" for each in reading.table.guesses)])
        )
        self._notes.setVisible(bool(self._notes.text()))
        problem = (needs_inflation and self.inflation.problem) or (
            reading.problem and f"{self._name}: {reading.problem}."
        )
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.rows.show_table(reading.stored_rows())
        self.import_button.setEnabled(not problem)

    @qt_override
    def accept(self) -> None:
        for field in self.findChildren(ParsedField):
            field.commit()
        if self.import_button.isEnabled():
            super().accept()

    @qt_override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field shows its effect; it must not also accept what has not been seen.
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
