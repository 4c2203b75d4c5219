"""`outlast --self-test FOLDER`: checks an installation by doing the app's main job in the real window."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMessageBox

from outlast import wording
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.process_pool import expect_long_job, tasks_done_elsewhere, use_all_cores
from outlast_desktop.tasks.worker import stop_all_jobs
from outlast_desktop.theme import icon_file
from outlast_desktop.window.main import MainWindow

_FIRST_PATHS, _PATHS = 200, 20
_SECONDS_A_STEP = 180


class _Failure(Exception):
    pass


def self_test(folder: Path, make_application: Callable[[], QApplication]) -> int:
    """Run the self-test. Its verdict also goes to self-test.txt, since a windowed build has no console."""
    errors: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: errors.append(error)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["OUTLAST_HOME"] = home  # the user's settings and autosaves stay as they are
        make_application()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            verdict, status = f"Self-test passed: {_exercise(folder, errors)}", 0
        except Exception as error:
            verdict, status = f"Self-test failed: {type(error).__name__.strip('_')}: {error}", 1
        stop_all_jobs()
    with suppress(OSError):
        (folder / "self-test.txt").write_text(verdict + "\n", encoding="utf-8")
    print(verdict, file=sys.stderr if status else sys.stdout)
    return status


def _exercise(folder: Path, errors: list[BaseException]) -> str:
    use_all_cores()
    expect_long_job()
    window = MainWindow(edited(load_example("conservative_retiree"), {("simulation", "paths"): _FIRST_PATHS}))
    window.show()

    def wait(step: str, is_done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _SECONDS_A_STEP
        while True:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
            if errors or window.runner.failure:
                raise _Failure(f"{step}: {errors[0] if errors else window.runner.failure!r}")
            if message := window.findChild(QMessageBox):
                raise _Failure(f"{step}: {message.text()}")
            if is_done():
                return
            if time.monotonic() > deadline:
                raise _Failure(f"{step}: no answer in {_SECONDS_A_STEP} seconds")
            time.sleep(0.005)

    if QImage(str(icon_file("outlast.svg"))).isNull():
        raise _Failure("the icon cannot be read: Qt's SVG plugin is missing")
    wait("running the example", lambda: window.runner.is_current)
    wait("answering the questions", lambda: window.results.tabs.answers is not None)
    shown_until = time.monotonic() + 0.5  # the charts are drawn in turn
    wait("drawing the charts", lambda: time.monotonic() > shown_until)
    window.grab().save(str(folder / "window.png"))
    for section, card in window.inputs.sections.items():
        card.header.setChecked(True)
        wait(f"opening {section}", lambda: True)
    for title in window.results.tabs.titles[::-1]:
        window.results.tabs.open(title)
        wait(f"opening {title}", lambda: True)
    window.show_limits()
    if window.manual is None or not window.manual.page.toPlainText():
        raise _Failure("the guide is missing")

    window.document.set_values(
        {("withdrawals",): {"rule": "optimized"}, ("simulation", "paths"): _PATHS}, "Optimize"
    )
    wait("running the optimizer", lambda: window.runner.is_current)
    assert window.runner.outcome is not None
    if fallbacks := window.runner.outcome.result.fallbacks:
        raise _Failure(f"the optimizer fell back {fallbacks} times")
    wait("answering with the optimizer", lambda: window.results.tabs.answers is not None)
    window.exports.write_csv(folder, replace=True)
    wait("exporting CSV", lambda: not window.exports.worker.is_busy)
    window.exports.write_report(folder / "report.pdf")
    wait("exporting the report", lambda: not window.exports.worker.is_busy)
    window.document.undo_stack.setClean()
    window.close()
    shared = wording.counted(tasks_done_elsewhere(), "task")
    return window.results.answer.headline.text() + (
        f". {shared} ran on a second process" if tasks_done_elsewhere() else ""
    )
