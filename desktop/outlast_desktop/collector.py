"""Garbage collection on the window's thread alone. On a worker's it could destroy a widget, and crash."""

import gc

from PySide6.QtCore import QObject, QTimer

from outlast_desktop.worker import any_job_runs

_INTERVAL_MS = 500
_TICKS_BETWEEN_FULL_COLLECTIONS = 60


class Collector(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self._is_frozen = False
        self._ticks = 0
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.start()

    def _collect(self) -> None:
        if not self._is_frozen:
            self._is_frozen = True
            gc.freeze()  # what the launch made lasts for good, and walking it would pause the window
        self._ticks += 1
        if self._ticks >= _TICKS_BETWEEN_FULL_COLLECTIONS and not any_job_runs():
            self._ticks = 0
            gc.collect()
        else:
            gc.collect(1)
