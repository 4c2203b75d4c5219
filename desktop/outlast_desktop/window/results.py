"""The right side of the window: the answer, over the tabs."""

from importlib import import_module
from typing import cast

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from outlast.plan import Plan
from outlast.progress import Progress
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import Job, Worker
from outlast_desktop.theme import colors
from outlast_desktop.window.headline import HeadlineCard
from outlast_desktop.window.live_runner import LiveRunner
from outlast_desktop.window.tabs import ResultTabs

_LAG_MS = 600  # results of an earlier plan are dimmed after this long
_CALM_MS = 300  # warnings take a run, so they wait for a pause in the editing


class _StaleOverlay(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    @qt_override
    def paintEvent(self, event: QPaintEvent) -> None:
        color = QColor(colors().window)
        color.setAlphaF(0.6)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), color)


class ResultsPane(QWidget):
    field_requested = Signal(object)

    def __init__(self, document: PlanDocument, runner: LiveRunner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self._is_lagging = False
        self.answer, self.tabs, self.veil = (
            HeadlineCard(document, runner),
            ResultTabs(document),
            _StaleOverlay(),
        )
        self.dollars = QComboBox()
        self.dollars.addItems(["Today's dollars", "Future dollars"])
        self.dollars.setAccessibleName("Dollars to show")
        self.dollars.setToolTip(
            "Today's dollars take inflation out, so that every year can be compared with now."
        )
        self.dollars.currentIndexChanged.connect(self._present)
        self.tabs.setCornerWidget(self.dollars)
        self._layout = layout = QGridLayout(self)
        layout.setContentsMargins(4, 10, 10, 10)
        layout.setSpacing(0)
        layout.setRowMinimumHeight(1, 6)
        layout.setRowStretch(2, 1)
        layout.addWidget(self.answer, 0, 0)
        layout.addWidget(self.tabs, 2, 0)
        layout.addWidget(self.veil, 2, 0)
        self.veil.hide()
        self._lag = QTimer(self, singleShot=True, interval=_LAG_MS)
        self._lag.timeout.connect(self._admit_lag)
        self._calm = QTimer(self, singleShot=True, interval=_CALM_MS)
        self._calm.timeout.connect(self._check)
        self._checker = Worker(self)
        self._checker.finished.connect(self.tabs.show_warnings)
        self._checker.finished.connect(self._place_dollars)
        self._checker.finished.connect(self._preload, Qt.ConnectionType.SingleShotConnection)
        self._loader = Worker(self)
        self.answer.field_requested.connect(self.field_requested)
        self.tabs.field_requested.connect(self.field_requested)
        runner.arrived.connect(self._arrive)
        runner.state_changed.connect(self._show_state)

    def switch_dollars(self) -> None:
        self.dollars.setCurrentIndex(1 - self.dollars.currentIndex())

    def stop(self) -> None:
        self._calm.stop()

    def _arrive(self) -> None:
        self._lag.stop()
        self._is_lagging = False
        self._present()
        self._calm.start()

    def _present(self) -> None:
        if self._runner.outcome is not None:
            self.tabs.show_outcome(self._runner.outcome, self.dollars.currentIndex() == 0)

    def _show_state(self) -> None:
        runner = self._runner
        if not (runner.is_running and runner.outcome and runner.outcome.plan is not self._document.plan):
            self._lag.stop()
            self._is_lagging = False
        elif not self._lag.isActive():
            self._lag.start()
        self.answer.refresh(self._is_lagging)
        self.veil.setVisible(self.answer.is_stale)

    def _admit_lag(self) -> None:
        self._is_lagging = True
        self._show_state()

    def _preload(self) -> None:
        self._loader.submit(preload)

    def _check(self) -> None:
        if self._runner.is_current and (outcome := self._runner.outcome):
            self._checker.submit(lambda job: _warnings(outcome.plan, job.progress))

    def _place_dollars(self) -> None:
        """Beside the tabs if all of them then fit, and otherwise above."""
        fits = self.tabs.tabBar().sizeHint().width() + self.dollars.sizeHint().width() < self.tabs.width()
        if fits and self.tabs.cornerWidget() is None:
            self._layout.removeWidget(self.dollars)
            self.tabs.setCornerWidget(self.dollars)
        elif not fits and self.tabs.cornerWidget() is not None:
            self.tabs.setCornerWidget(cast(QWidget, None))
            self._layout.addWidget(self.dollars, 1, 0, Qt.AlignmentFlag.AlignRight)
        self.dollars.show()

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_dollars()


def _warnings(plan: Plan, progress: Progress) -> object:
    from outlast.reporting.warnings import plan_warnings  # not at launch

    return plan_warnings(plan, runs=True, progress=progress)


# None of these uses Qt, so they may load on any thread.
_MODULES = (
    "outlast.reporting.summary",
    "outlast.reporting.assumptions",
    "outlast.reporting.this_year.checklist",
    "outlast.questions.catalog",
    "outlast.importers.return_history.dated_table",
    "outlast.importers.return_history.columns",
    "outlast.markets.moments",
    "highspy",
)


def preload(job: Job) -> None:
    for name in _MODULES:
        job.progress(0.0)
        import_module(name)
