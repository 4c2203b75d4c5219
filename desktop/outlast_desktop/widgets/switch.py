"""A row of buttons that choose which page is in view."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QPushButton, QStackedWidget, QWidget

_Page = TypeVar("_Page", bound=QWidget)


class Switch(QStackedWidget, Generic[_Page]):
    """It holds the pages, each built when it is first wanted. Its owner lays out the `buttons`, and opens a page."""

    opened = Signal(object)  # the page

    def __init__(self, builders: Mapping[str, Callable[[], _Page]]) -> None:
        super().__init__()
        self.built: dict[str, _Page] = {}
        self.buttons = {title: QPushButton(title) for title in builders}
        self._builders = builders
        self._group = QButtonGroup(self)
        for button in self.buttons.values():
            button.setCheckable(True)
            self._group.addButton(button)
        self._group.buttonClicked.connect(self._follow_click)

    def open(self, title: str) -> _Page:
        if title not in self.built:
            self.built[title] = self._builders[title]()
            self.addWidget(self.built[title])
        page = self.built[title]
        self.buttons[title].setChecked(True)
        self.setCurrentWidget(page)
        self.opened.emit(page)
        return page

    def _follow_click(self, clicked: QPushButton) -> None:
        self.open(next(title for title, button in self.buttons.items() if button is clicked))
