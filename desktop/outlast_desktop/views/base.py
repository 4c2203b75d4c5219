"""What every page of results shares."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from outlast.reporting.table import Table
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import stop_workers
from outlast_desktop.widgets.parts import scrolling


class ResultsView(QWidget):
    """A page. The window gives it each result, and it does its work in `refresh`, only while it is in view."""

    field_requested = Signal(object)  # the path of a field, for the window to reveal

    # Whether it is cheap enough to refresh for previews too, as they come while a slider is dragged.
    shows_previews = False

    def __init__(self, document: PlanDocument, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.result: Result | None = None
        self.real = True  # today's dollars, or future ones
        self._is_behind = False

    def present(self, result: Result, real: bool = True) -> None:
        if result is not self.result or real != self.real:
            self.result, self.real, self._is_behind = result, real, True
            self._catch_up()

    def refresh(self, result: Result) -> None:
        """Show a result that is new, or the same one in the other kind of dollars."""

    def tables(self) -> Mapping[str, Table]:
        """The tables that this view adds to File > Export CSV, by file name."""
        return {}

    def _catch_up(self) -> None:
        if self._is_behind and self.result is not None and self.isVisible():
            self._is_behind = False
            self.refresh(self.result)

    @qt_override
    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    @qt_override
    def closeEvent(self, event: QCloseEvent) -> None:
        stop_workers(self)


def scrolling_column(owner: QWidget) -> QVBoxLayout:
    """Fill a widget with a page that scrolls when it must. Returns the layout to put things in."""
    page = QWidget()
    column = QVBoxLayout(page)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(10)
    frame = QVBoxLayout(owner)
    frame.setContentsMargins(0, 0, 0, 0)
    frame.addWidget(scrolling(page))
    return column
