"""Take the guide's pictures, of the example couple in California. It needs a screen of at least 1366 by 768.

python packaging/screenshots.py
"""

import os
import tempfile
from collections.abc import Callable
from datetime import date
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from outlast.plan.io.examples import load_example
from outlast.process_pool import use_all_cores
from outlast_desktop.app import application
from outlast_desktop.tasks.worker import any_job_runs
from outlast_desktop.views.years import YearsView
from outlast_desktop.window.main import MainWindow

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "guide" / "images"
TODAY = date(2026, 10, 1)  # the worked example quotes figures for this month


def wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def take(widget: QWidget, name: str, is_ready: Callable[[], object] = lambda: True) -> None:
    wait(500)
    while any_job_runs() or not is_ready():
        wait(100)
    wait(700)  # charts are drawn in turn
    widget.grab().save(str(IMAGES / f"{name}.png"))


def main() -> None:
    application()
    use_all_cores()
    window = MainWindow(load_example("california_couple", TODAY))
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    tabs = window.results.tabs
    take(window, "answers", lambda: tabs.answers)
    for name in ("claim", "roth"):
        tabs.open_evidence(name)
        take(window.results, name)
    years = tabs.open("Year by year")
    assert isinstance(years, YearsView)
    years.bar.choose("A year's money")
    take(window.results, "flow")
    window.inputs.reveal(("accounts", 2, "balance"))
    take(window.inputs, "accounts")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["OUTLAST_HOME"] = home
        main()
