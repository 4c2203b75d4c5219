"""Every row of money in a download, each with a tick, an account and a class that the user can change."""

from typing import Any, TypeAlias

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from outlast import wording
from outlast.importers.holdings import preview
from outlast.importers.holdings.answers import NOT_SURE, ImportAnswers
from outlast.importers.holdings.statement import (
    BONDS,
    CASH,
    ROLE_NAMES,
    STOCKS,
    AssetMix,
    Position,
    Statement,
)
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import colors
from outlast_desktop.widgets.fields import ChoiceBox

_Index: TypeAlias = QModelIndex | QPersistentModelIndex
_Role, _Flag, _Check = Qt.ItemDataRole, Qt.ItemFlag, Qt.CheckState
_HEADINGS = ("Count it", "Holding", "Value", "Account", "Holds")
COUNTS, HOLDING, VALUE, ACCOUNT, HOLDS = range(len(_HEADINGS))
_CLASSES: list[tuple[AssetMix | str, str]] = [
    *((mix, preview.mix_words(mix)) for mix in (STOCKS, BONDS, CASH)),
    *((AssetMix(n / 100, (100 - n) / 100), f"{n}% stocks, {100 - n}% bonds") for n in range(95, 0, -5)),
    (NOT_SURE, "Not sure"),
]
_TICKS = {"holding": _Check.Checked, "doubt": _Check.PartiallyChecked}


class RowsModel(QAbstractTableModel):
    answered = Signal()

    def __init__(self, statement: Statement, answers: ImportAnswers, parent: QWidget) -> None:
        super().__init__(parent)
        self._statement, self._answers = statement, answers
        self.lines = answers.lines(statement)

    def needs_class(self, position: Position) -> bool:
        is_open = position.mix is None and not self._answers.is_not_sure(position.key)
        return is_open and position.role == "holding" and bool(position.value) and not position.is_whole

    def choices(self, column: int) -> list[tuple[Any, str]]:
        return _CLASSES if column == HOLDS else list(enumerate(each.label for each in self._statement.listed))

    @qt_override
    def rowCount(self, parent: _Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.lines)

    @qt_override
    def columnCount(self, parent: _Index | None = None) -> int:
        return len(_HEADINGS)

    @qt_override
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return _alignment(section)
        return _HEADINGS[section] if role == _Role.DisplayRole and orientation.name == "Horizontal" else None

    @qt_override
    def flags(self, index: _Index) -> Qt.ItemFlag:
        line, flags = self.lines[index.row()], _Flag.ItemIsEnabled | _Flag.ItemIsSelectable
        if index.column() == COUNTS and line.account is not None:
            return flags | _Flag.ItemIsUserCheckable
        is_open = index.column() == ACCOUNT or (index.column() == HOLDS and line.position.role == "holding")
        return flags | _Flag.ItemIsEditable if is_open else flags

    @qt_override
    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        line, column = self.lines[index.row()], index.column()
        position = line.position
        if role == _Role.DisplayRole:
            account = "–" if line.account is None else self._statement.listed[line.account].label
            holds = "Choose…" if self.needs_class(position) else preview.class_words(position)
            cells = ROLE_NAMES[position.role], position.label, wording.dollars(position.value), account, holds
            return "" if column == HOLDS and position.role != "holding" else cells[column]
        if role == _Role.CheckStateRole and column == COUNTS:
            return _TICKS.get(position.role, _Check.Unchecked)
        if role == _Role.TextAlignmentRole:
            return _alignment(column)
        if role == _Role.ForegroundRole:
            asks = column == HOLDS and (position.is_guess or self.needs_class(position))
            if asks or position.role == "doubt":
                return QColor(colors().warning)
            return None if position.role == "holding" else QColor(colors().muted)
        return None

    @qt_override
    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        line = self.lines[index.row()]
        if index.column() == COUNTS:
            self._answers.set_counted(line, _Check(value) == _Check.Checked)
        elif index.column() == ACCOUNT:
            self._answers.set_account(line, self._statement.listed[value])
        else:
            self._answers.set_mix(line.position.key, value if isinstance(value, AssetMix) else None)
        self.lines = self._answers.lines(self._statement)
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.lines) - 1, HOLDS))
        self.answered.emit()
        return True


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column == VALUE else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class _Chooser(QStyledItemDelegate):
    def __init__(self, rows: RowsModel) -> None:
        super().__init__(rows)
        self._rows = rows

    @qt_override
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: _Index) -> QWidget:
        box = ChoiceBox(self._rows.choices(index.column()), parent)
        box.setPlaceholderText("Choose…")
        box.chosen.connect(lambda: self.commitData.emit(box))
        return box

    @qt_override
    def setEditorData(self, editor: QWidget, index: _Index) -> None:
        assert isinstance(editor, ChoiceBox)
        line = self._rows.lines[index.row()]
        held = None if line.position.is_guess else line.position.mix  # passing through confirms no guess
        editor.set_value(line.account if index.column() == ACCOUNT else held)

    @qt_override
    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: _Index) -> None:
        assert isinstance(editor, ChoiceBox)
        line = self._rows.lines[index.row()]
        is_new = editor.value() != (line.account if index.column() == ACCOUNT else line.position.mix)
        if editor.value() is not None and (is_new or line.position.is_guess):
            self._rows.setData(index, editor.value())


def rows_view(rows: RowsModel) -> QTableView:
    view = QTableView()
    view.setAccessibleName("Rows of the file")
    view.setModel(rows)
    chooser = _Chooser(rows)
    for column in (ACCOUNT, HOLDS):
        view.setItemDelegateForColumn(column, chooser)
    view.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
    view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)
    view.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # tickers and last digits come last
    view.setShowGrid(False)
    view.setAlternatingRowColors(True)
    view.verticalHeader().hide()
    letter = view.fontMetrics().horizontalAdvance("0")
    for column, letters in {COUNTS: 24, VALUE: 13, ACCOUNT: 22, HOLDS: 28}.items():
        view.setColumnWidth(column, letters * letter)
    view.horizontalHeader().setSectionResizeMode(HOLDING, QHeaderView.ResizeMode.Stretch)
    return view
