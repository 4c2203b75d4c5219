"""The main window: inputs on the left, results on the right."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QVBoxLayout, QWidget

from outlast.plan import Plan
from outlast.plan.io.examples import DEFAULT_EXAMPLE, load_example
from outlast.version import __version__
from outlast_desktop import settings
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.sections.panel import InputsPanel
from outlast_desktop.tasks.worker import Worker, heartbeat, stop_workers
from outlast_desktop.widgets.parts import show_message
from outlast_desktop.widgets.tab_order import move_focus
from outlast_desktop.window.downloads import import_download, is_download
from outlast_desktop.window.exports import Exports
from outlast_desktop.window.file_actions import FileActions
from outlast_desktop.window.live_runner import LiveResult, LiveRunner
from outlast_desktop.window.menus import add_edit_menu, add_file_menu, add_help_menu, add_view_menu
from outlast_desktop.window.results import ResultsPane
from outlast_desktop.window.status import StatusBar
from outlast_desktop.window.welcome import Welcome

if TYPE_CHECKING:
    from outlast_desktop.window.manual import Manual

_FIRST_SIZE = QSize(1366, 800)
_MS_BETWEEN_TRIES = 100
_FORM_DIGITS, _RESULTS_DIGITS = 72, 100  # the width of a form that is being edited, and what it must leave
_TITLE_BAR = QSize(0, 36)


class MainWindow(QMainWindow):
    def __init__(self, plan: Plan | None = None) -> None:
        super().__init__()
        self.manual: Manual | None = None
        self._waiting: list[Callable[[], object]] = []
        self._resting_width: int | None = None  # of the inputs, while they are widened
        self._retry = QTimer(self, singleShot=True)
        self._retry.timeout.connect(self._act_if_free)
        self.document = PlanDocument(plan or load_example(DEFAULT_EXAMPLE), parent=self)
        self.runner = LiveRunner(self.document, self)
        self.runner.run()  # while the rest is built
        self.files = FileActions(self, self.document)
        self.inputs = InputsPanel(self.document)
        self.welcome = Welcome(self.document, self.files)
        self.results = ResultsPane(self.document, self.runner)
        self.results.tabs.open("Answers")
        self.exports = Exports(self, self.document, self.runner, self.results.tabs)
        self.status = StatusBar(self.runner, self.exports.worker)
        self.status.limits_requested.connect(self.show_limits)
        self.setStatusBar(self.status)
        self._lay_out()
        add_file_menu(self, self.files, self.exports, self.document)
        add_edit_menu(self, self.document, self.runner.run, self.cancel_work)
        add_view_menu(self, self.results, self.switch_side)
        add_help_menu(self, self.show_manual, self.show_limits, self.show_about)
        self.setAcceptDrops(True)
        self.files.reveal_requested.connect(self.inputs.reveal)
        self.results.field_requested.connect(self.inputs.reveal)
        self.inputs.editing_changed.connect(self._make_room)
        self.inputs.sliders.drag_started.connect(self.runner.start_drag)
        self.inputs.sliders.drag_ended.connect(self.runner.end_drag)
        self.runner.arrived.connect(self._pass_result)
        self.document.file_changed.connect(self._retitle)
        self.document.plan_changed.connect(self._retitle)
        self._retitle()
        self.welcome.start_button.setFocus()

    def _lay_out(self) -> None:
        left = QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.welcome)
        column.addWidget(self.inputs, 1)
        self.splitter = QSplitter(Qt.Orientation.Horizontal)
        self.splitter.addWidget(left)
        self.splitter.addWidget(self.results)
        self.splitter.setStretchFactor(1, 1)
        self.setCentralWidget(self.splitter)
        if not self.restoreGeometry(settings.stored_bytes("geometry")):
            self.resize(_FIRST_SIZE.boundedTo(self.screen().availableSize() - _TITLE_BAR))
        if not self.splitter.restoreState(settings.stored_bytes("splitter")):
            self.splitter.setSizes([self.inputs.sizeHint().width(), 1])
        self.splitter.setChildrenCollapsible(False)
        self.results.dollars.setCurrentText(settings.stored_text("dollars"))

    def _make_room(self, is_editing: bool) -> None:
        """Widen the inputs while a section is open, as far as the results can spare."""
        left, right = self.splitter.sizes()
        if is_editing:
            digit = self.fontMetrics().horizontalAdvance("0" * 100) / 100
            wanted = max(left, round(min(_FORM_DIGITS * digit, left + right - _RESULTS_DIGITS * digit)))
        else:
            wanted = self._resting_width or left
        self._resting_width = left if is_editing else None
        self.splitter.setSizes([wanted, left + right - wanted])

    def begin(self, path: Path | None) -> None:
        """Offer what a crash left behind, and open the plan that was asked for."""

        def recover_or_open() -> None:
            if not self.files.offer_recovery() and path is not None:
                self.files.open(path)

        self._when_free(recover_or_open)

    def open_soon(self, path: Path) -> None:
        """Open a plan that was dropped or double-clicked, unless the window already has it as it is."""
        self._when_free(lambda: self.files.is_open(path) or self.files.open(path))

    def _when_free(self, action: Callable[[], object]) -> None:
        """Queue an action until no dialog shows: a dialog's answer belongs to the plan that it was opened on."""
        self._waiting.append(action)
        self._retry.start(0)

    def _act_if_free(self) -> None:
        if self._waiting and QApplication.activeModalWidget() is None:
            self._waiting.pop(0)()
        if self._waiting:
            self._retry.start(_MS_BETWEEN_TRIES)

    def cancel_work(self) -> None:
        for worker in self.findChildren(Worker):
            worker.cancel()

    def switch_side(self) -> None:
        focused = self.focusWidget()
        if focused is not None and self.results.isAncestorOf(focused):
            next(iter(self.inputs.sections.values())).header.setFocus(Qt.FocusReason.TabFocusReason)
        else:
            self.results.tabs.setFocus(Qt.FocusReason.TabFocusReason)

    def show_manual(self, page: str, anchor: str = "") -> None:
        from outlast_desktop.window.manual import Manual  # not at launch

        self.manual = self.manual or Manual(self)
        self.manual.open_at(page, anchor)

    def show_limits(self) -> None:
        self.show_manual("not-modeled")

    def show_about(self) -> None:
        detail = (
            "A retirement planner for US households. It works offline, and your plans stay on this computer.\n\n"
            "Free software under the MIT license. It uses Qt and PySide6 under the LGPL."
        )
        show_message(self, f"Outlast {__version__}", detail).setIconPixmap(
            QApplication.windowIcon().pixmap(64)
        )

    def _pass_result(self, outcome: LiveResult) -> None:
        if not outcome.is_preview:
            self.document.last_answer = outcome.plan, outcome.result.success_probability
            self.inputs.show_result(outcome.result)

    def _retitle(self) -> None:
        path = self.document.path
        name = path.name if path else self.document.plan.name or "New plan"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Outlast")
        self.setWindowFilePath(str(path or ""))
        self.setWindowModified(self.document.is_modified)

    @qt_override
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        _accept_as_copy(event)

    @qt_override
    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        _accept_as_copy(event)

    @qt_override
    def dropEvent(self, event: QDropEvent) -> None:
        path = _accept_as_copy(event)
        if path and is_download(path):
            self._when_free(lambda: import_download(self, self.document, path))
        elif path:
            self.open_soon(path)

    @qt_override
    def focusNextPrevChild(self, next: bool) -> bool:
        return move_focus(self, next) or super().focusNextPrevChild(next)

    @qt_override
    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.UpdateRequest:
            heartbeat.pause_tasks()
        elif event.type() == QEvent.Type.WindowActivate:
            self._when_free(self.files.notice_changes)
        return super().event(event)

    @qt_override
    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.confirm_discard():
            event.ignore()
            return
        settings.remember("geometry", self.saveGeometry())
        self._make_room(False)
        settings.remember("splitter", self.splitter.saveState())
        settings.remember("dollars", self.results.dollars.currentText())
        if self.manual is not None:
            self.manual.close()
        self._waiting.clear()
        self.runner.stop()
        self.results.stop()
        stop_workers(self)
        self.files.close()


def _accept_as_copy(event: QDropEvent) -> Path | None:
    """The one file that is dragged. A file manager may delete one that it hears was moved."""
    urls = event.mimeData().urls()
    if len(urls) != 1 or not urls[0].isLocalFile():
        return None
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
    return Path(urls[0].toLocalFile())
