"""A private copy of unsaved work, kept so that a crash loses none of it."""

import json
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from outlast.files import write_atomically
from outlast.plan import Plan, parse_plan
from outlast.version import __version__
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.settings import autosave_folder

DELAY_MS = 1000


class Autosave(QObject):
    """Keeps one window's unsaved work in a file of its own, with a lock beside it while it runs."""

    failed = Signal(str)

    def __init__(self, document: PlanDocument, parent: QObject) -> None:
        super().__init__(parent)
        # Of the plan's file as it was last read or written, to notice another program's changes.
        self.fingerprint: str | None = None
        self._document = document
        self._file = autosave_folder() / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self._file)
        # Off the window's thread, since a slow disk would freeze it. One thread keeps the writes in order.
        self._disk = ThreadPoolExecutor(1, "autosave")
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write)
        self._closed = False
        document.data_changed.connect(self._changed)
        document.file_changed.connect(self._changed)

    def write(self) -> "Future[bool]":
        """Bring the copy up to date now. The future tells whether it was written."""
        self._timer.stop()
        document = self._document
        # The lock comes first: a file without one is taken for a crashed window's.
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        state = {
            "version": __version__,
            "path": str(document.path) if document.path else None,
            "fingerprint": self.fingerprint,
            "data": document.data if document.invalid and document.scenario_name is None else None,
        }
        return self._disk.submit(self._write, state, document.whole_plan)

    def close(self) -> None:
        """Remove the copy, on a clean exit."""
        self._closed = True
        self._timer.stop()
        self._disk.shutdown()
        _remove(self._file)
        self._lock.unlock()

    def _changed(self) -> None:
        if self._closed:
            return
        if self._document.undo_stack.isClean():
            self._timer.stop()
            if self._lock.isLocked():
                self._disk.submit(_remove, self._file)
        elif not self._timer.isActive():
            self._timer.start()

    def _write(self, state: dict[str, Any], plan: Plan) -> bool:
        try:
            write_atomically(self._file, json.dumps(state | {"plan": plan.to_data()}).encode())
        except OSError as error:
            self.failed.emit(error.strerror or str(error))
            return False
        return True


@dataclass(frozen=True)
class Leftover:
    """The unsaved work of a window that did not close properly."""

    file: Path
    written: datetime
    plan: Plan
    # The edits after `plan`, if they had left it invalid.
    data: dict[str, Any] | None
    path: Path | None
    fingerprint: str | None

    def discard(self) -> None:
        _remove(self.file)


def leftovers() -> Iterator[Leftover]:
    """The work that crashed windows left, newest first.

    Each is locked until the next is asked for, so that two windows never offer the same one.
    """
    for file in autosave_folder().glob("*.lock"):
        # Taking a dead window's lock and letting it go clears it away.
        if (stale := _lock_of(file)).tryLock(0):
            stale.unlock()
    found = filter(None, map(_read, autosave_folder().glob("*.json")))
    for leftover in sorted(found, key=lambda each: each.written, reverse=True):
        lock = _lock_of(leftover.file)
        if lock.tryLock(0):
            try:
                if leftover.file.exists():
                    yield leftover
            finally:
                lock.unlock()


def _read(file: Path) -> Leftover | None:
    try:
        state = json.loads(file.read_bytes())
        return Leftover(
            file,
            datetime.fromtimestamp(file.stat().st_mtime),
            parse_plan(state["plan"]),
            state["data"] if state["version"] == __version__ else None,
            Path(state["path"]) if state["path"] else None,
            state["fingerprint"],
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None  # left where it is: a newer Outlast may be able to read it


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old it is
    return lock


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
