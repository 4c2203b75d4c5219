"""A table of results on the screen. It copies into a spreadsheet and exports to CSV."""

import textwrap

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QResizeEvent, QStandardItemModel
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QMenu,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from outlast.reporting.csv_files import clipboard_text
from outlast.reporting.table import Column, Table, shown
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import styled
from outlast_desktop.widgets.exporting import export_table
from outlast_desktop.widgets.parts import text_label

_DISPLAY = Qt.ItemDataRole.DisplayRole.value
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole.value
_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_ROWS_MEASURED = 130
_PADDING = 20
_NARROWEST_TEXT = 190


def copy_table(table: Table, *, headed: bool = True) -> None:
    QApplication.clipboard().setText(clipboard_text(table, headed=headed))


class _Model(QStandardItemModel):
    """A model whose texts Qt holds: one written in Python would be called thousands of times a repaint."""

    table = Table("", (), ())

    def fill(self, table: Table, texts: list[list[str]]) -> None:
        """Replace the contents. `texts` are the cells, column by column."""
        self.beginResetModel()
        blocked = self.blockSignals(True)
        self.table = table
        self.setRowCount(len(table.rows))
        self.setColumnCount(len(table.columns))
        for place, column in enumerate(table.columns):
            side = _LEFT if place == 0 or column.kind == "text" else _RIGHT
            self.setHeaderData(place, Qt.Orientation.Horizontal, _heading(column), _DISPLAY)
            self.setHeaderData(place, Qt.Orientation.Horizontal, side, _ALIGNMENT)
            for row, text in enumerate(texts[place]):
                cell = self.index(row, place)
                self.setData(cell, text, _DISPLAY)
                self.setData(cell, side, _ALIGNMENT)
        for row, text in enumerate(texts[0] if texts else ()):
            self.setHeaderData(row, Qt.Orientation.Vertical, text, _DISPLAY)
        self.blockSignals(blocked)
        self.endResetModel()


def _heading(column: Column) -> str:
    """A column's title, on two lines if it is long, so that columns of figures stay narrow."""
    title = column.title
    if len(title) <= 8 or column.kind == "text":
        return title
    tries = (
        textwrap.wrap(title, width, break_long_words=False)
        for width in range(len(title) // 2, len(title) + 1)
    )
    return "\n".join(next(lines for lines in tries if len(lines) <= 2))


class TableView(QTableView):
    """Shows a table. With `pinned`, the first column stays in view.

    With `fitted`, it is as tall as its rows.
    """

    row_chosen = Signal(int)

    def __init__(self, parent: QWidget | None = None, *, pinned: bool = False, fitted: bool = False) -> None:
        super().__init__(parent)
        self._pinned, self._fitted = pinned, fitted
        self._texts: list[list[str]] = []
        self._widths: list[int] = []
        self._model = _Model(self)
        self.setModel(self._model)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.verticalHeader().setVisible(pinned)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        if fitted:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.selectionModel().currentRowChanged.connect(self._announce_row)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table) -> None:
        """Show a table, keeping the chosen row and the scroll position, without raising `row_chosen`."""
        row, across, down = (
            self.currentIndex().row(),
            self.horizontalScrollBar().value(),
            self.verticalScrollBar().value(),
        )
        self._texts = [
            [shown(cells[place], column.kind) for cells in table.rows]
            for place, column in enumerate(table.columns)
        ]
        self._widths = list(map(self._width_of, table.columns, self._texts))
        if self._pinned and self._widths:
            self._widths[0] = 0
        self._model.fill(table, self._texts)
        self.setAccessibleName(table.title)
        self.setColumnHidden(0, self._pinned)
        self._fit()
        if 0 <= row < len(table.rows):
            blocked = self.blockSignals(True)
            self.selectRow(row)
            self.blockSignals(blocked)
        self.horizontalScrollBar().setValue(across)
        self.verticalScrollBar().setValue(down)

    def copy(self) -> None:
        """The chosen rows under their headings, or the whole table if one row or none is chosen."""
        chosen = sorted(
            index.row() for index in self.selectionModel().selectedRows(len(self.table.columns) - 1)
        )
        rows = [self.table.rows[row] for row in chosen] if len(chosen) > 1 else self.table.rows
        copy_table(Table(self.table.title, self.table.columns, rows))

    def export(self) -> None:
        export_table(self, self.table)

    def _announce_row(self, current: QModelIndex) -> None:
        if current.isValid():
            self.row_chosen.emit(current.row())

    def _width_of(self, column: Column, cells: list[str]) -> int:
        texts = sorted(cells, key=len)[-3:] + _heading(column).split("\n")
        return min(max(map(self.fontMetrics().horizontalAdvance, texts)), 520) + _PADDING

    def _fit(self) -> None:
        """Share out the spare width, or take what is missing from the longest column of text, which wraps."""
        widths, columns = list(self._widths), self.table.columns
        spare = self.viewport().width() - sum(widths)
        wordy = [
            index
            for index, column in enumerate(columns)
            if column.kind == "text" and widths[index] > _NARROWEST_TEXT
        ]
        if spare < 0 and wordy:
            widest = max(wordy, key=widths.__getitem__)
            taken = min(-spare, widths[widest] - _NARROWEST_TEXT)
            widths[widest], spare = widths[widest] - taken, spare + taken
        for column, width in enumerate(widths):
            if width:
                self.setColumnWidth(column, width + max(spare, 0) * width // sum(widths))
        for row in range(min(len(self.table.rows), _ROWS_MEASURED) if wordy else 0):
            self.setRowHeight(row, max(self._height_of(row, column) for column in wordy))
        if self._fitted:
            bar = self.horizontalScrollBar().sizeHint().height() if spare < 0 else 0
            rest = self.horizontalHeader().sizeHint().height() + bar + 2 * self.frameWidth()
            self.setFixedHeight(self.verticalHeader().length() + rest)

    def _height_of(self, row: int, column: int) -> int:
        room, text = self.columnWidth(column) - _PADDING + 4, self._texts[column][row]
        return (
            self.fontMetrics().boundingRect(0, 0, room, 0, Qt.TextFlag.TextWordWrap, text or " ").height()
            + 10
        )

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    @qt_override
    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and self._widths:
            self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
            self.show_table(self.table)

    @qt_override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    @qt_override
    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("&Copy", self.copy)
        menu.addAction("&Export CSV…", self.export)
        menu.popup(event.globalPos())


class TableCard(QFrame):
    def __init__(self, parent: QWidget | None = None, *, pinned: bool = False, fitted: bool = False) -> None:
        super().__init__(parent)
        styled(self, "card")
        self._title, self._note = text_label("", "heading"), text_label("", "help")
        self._note.hide()
        self.view = TableView(self, pinned=pinned, fitted=fitted)
        self.header = QHBoxLayout()
        self.header.addWidget(self._title, 1)
        for text, act in (("Copy", self.view.copy), ("Export CSV…", self.view.export)):
            button = styled(QPushButton(text), "link")
            button.clicked.connect(act)
            self.header.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 12)
        layout.setSpacing(5)
        layout.addLayout(self.header)
        layout.addWidget(self._note)
        layout.addWidget(self.view, 1)

    def show_table(self, table: Table, note: str = "") -> None:
        self._title.setText(table.title)
        self._note.setText(note)
        self._note.setVisible(bool(note))
        self.view.show_table(table)
