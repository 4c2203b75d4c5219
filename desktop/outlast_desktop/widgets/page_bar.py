"""A row of buttons that choose a page. A list takes their place where they do not fit."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QPushButton, QWidget

from outlast_desktop.overrides import qt_override
from outlast_desktop.widgets.parts import side_by_side


class PageBar(QWidget):
    chosen = Signal(str)

    def __init__(self, titles: Iterable[str]) -> None:
        super().__init__()
        self.buttons = {title: QPushButton(title) for title in titles}
        self.list = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.list.setAccessibleName("Page")
        self.list.addItems(list(self.buttons))
        self.list.hide()
        group = QButtonGroup(self)
        for place, button in enumerate(self.buttons.values()):
            button.setCheckable(True)
            button.setChecked(place == 0)
            group.addButton(button, place)
        group.idToggled.connect(self._follow_button)  # the arrow keys check a button without a click
        self.list.currentTextChanged.connect(self._follow_list)
        self._row = QWidget()
        self._row.setLayout(side_by_side(*self.buttons.values()))
        self._row.setMinimumWidth(1)
        self.setLayout(side_by_side(self._row, self.list, None, spacing=0))

    @property
    def current(self) -> str:
        return self.list.currentText()

    def choose(self, title: str) -> None:
        self.list.setCurrentText(title)

    def _follow_button(self, place: int, checked: bool) -> None:
        if checked:
            self.list.setCurrentIndex(place)

    def _follow_list(self, title: str) -> None:
        self.buttons[title].setChecked(True)
        self.chosen.emit(title)

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        is_narrow = self._row.sizeHint().width() > self.width()
        self._row.setHidden(is_narrow)
        self.list.setVisible(is_narrow)
