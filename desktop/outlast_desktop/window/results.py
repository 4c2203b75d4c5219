"""The right side of the window: the answer, over the tabs."""

from importlib import import_module

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QPushButton, QWidget

from outlast.plan import Plan
from outlast.progress import Progress
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import Job, Worker
from outlast_desktop.theme import colors, styled
from outlast_desktop.widgets.parts import column, plain_label, side_by_side
from outlast_desktop.window.headline import HeadlineCard
from outlast_desktop.window.live_runner import LiveRunner
from outlast_desktop.window.tabs import WARNINGS, ResultTabs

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


class _ScenarioBanner(QFrame):
    """Says that the forms and the results are a scenario's, while they are."""

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        styled(self, "caution")
        self._document = document
        self.label, self.done = plain_label(), styled(QPushButton("Done"), "primary")
        self.done.setAccessibleName("Done with this scenario")
        self.done.clicked.connect(document.leave_scenario)
        self.setLayout(row := side_by_side(self.label, self.done))
        row.setContentsMargins(12, 5, 8, 5)
        row.setStretch(0, 1)
        document.plan_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        name = self._document.scenario_name
        self.label.setText(f"You are editing the scenario “{name}”. Your plan itself stays as it is.")
        self.setVisible(name is not None)


class ResultsPane(QWidget):
    field_requested = Signal(object)

    def __init__(self, document: PlanDocument, runner: LiveRunner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self._is_lagging = False
        self.dollars = QComboBox()
        self.dollars.addItems(["Today's dollars", "Future dollars"])
        self.dollars.setAccessibleName("Dollars to show")
        self.dollars.setToolTip(
            "Today's dollars take inflation out, so that every year can be compared with now."
        )
        self.dollars.currentIndexChanged.connect(self._present)
        self.answer, self.banner = HeadlineCard(document, runner, self.dollars), _ScenarioBanner(document)
        self.tabs, self.veil = ResultTabs(document), _StaleOverlay()
        self.answer.warnings.clicked.connect(lambda: self.tabs.open(WARNINGS))
        self.banner.done.clicked.connect(lambda: self.tabs.open("Scenarios"))
        stacked = QGridLayout()
        stacked.addWidget(self.tabs, 0, 0)
        stacked.addWidget(self.veil, 0, 0)
        layout = column(self, 6)
        layout.setContentsMargins(4, 10, 10, 10)
        layout.addWidget(self.banner)
        layout.addWidget(self.answer)
        layout.addLayout(stacked, 1)
        self.veil.hide()
        self._lag = QTimer(self, singleShot=True, interval=_LAG_MS)
        self._lag.timeout.connect(self._admit_lag)
        self._calm = QTimer(self, singleShot=True, interval=_CALM_MS)
        self._calm.timeout.connect(self._check)
        self._checker = Worker(self)
        self._checker.finished.connect(self.tabs.show_warnings)
        self._checker.finished.connect(self.answer.show_warnings)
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
