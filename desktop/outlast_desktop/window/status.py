"""The foot of the window."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QPushButton, QStatusBar

from outlast import wording
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.theme import styled
from outlast_desktop.widgets.parts import text_label
from outlast_desktop.widgets.task_bar import TaskBar
from outlast_desktop.window.live_runner import LiveResult, LiveRunner

_MESSAGE_MS = 12_000


class StatusBar(QStatusBar):
    limits_requested = Signal()

    def __init__(self, runner: LiveRunner, exporter: Worker) -> None:
        super().__init__(sizeGripEnabled=False)
        self.setContentsMargins(8, 0, 8, 0)
        advice = text_label(wording.NOT_ADVICE, "help", wrap=False)
        advice.setMinimumWidth(1)
        self.addWidget(advice)
        self.limits = styled(QPushButton("What is not modeled"), "link")
        self.limits.clicked.connect(self.limits_requested)
        self.addWidget(self.limits)
        self.exporting = TaskBar(exporter, "Exporting…", keeps_place=False)
        self.running = TaskBar(runner.worker, "Running…", keeps_place=False)
        for bar in (self.exporting, self.running):
            bar.setFixedWidth(280)
            self.addPermanentWidget(bar)
            bar.hide()
        self.extent = text_label("", "help", wrap=False)
        self.addPermanentWidget(self.extent)
        self._expiry = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._expiry.timeout.connect(self.clearMessage)
        self.messageChanged.connect(self._time_message)
        runner.arrived.connect(self._describe)

    def _time_message(self) -> None:
        self._expiry.start()

    def _describe(self, outcome: LiveResult) -> None:
        result = outcome.result
        extent = wording.counted(result.paths, "start date" if result.path_labels else "future")
        self.extent.setText(f"Preview on {extent}" if outcome.is_preview else extent)
