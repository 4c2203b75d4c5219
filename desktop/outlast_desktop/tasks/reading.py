"""Reads a user's file off the window's thread, so that the window keeps drawing."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication

from outlast.importers.bounds import TableError
from outlast.importers.table_reader import read_file
from outlast_desktop.tasks.worker import Job, Worker

_Read = TypeVar("_Read")


def read_in_background(path: Path, reader: Callable[[bytes], _Read]) -> _Read:
    """What `reader` makes of the file. Clicks and keys wait until it is done. Raises TableError."""
    read: list[_Read] = []
    refusal = TableError("could not be read: save it again as CSV")

    def task(_: Job) -> None:
        nonlocal refusal
        try:
            read.append(reader(read_file(path)))
        except TableError as error:
            refusal = error

    loop = QEventLoop()
    worker = Worker(loop)
    worker.submit(task)
    worker.busy_changed.connect(loop.quit)
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    finally:
        QApplication.restoreOverrideCursor()
        worker.stop()
    if not read:
        raise refusal
    return read[0]
