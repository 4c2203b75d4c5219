"""`outlast [PLAN]`: opens the window."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from outlast.process_pool import use_all_cores
from outlast.version import __version__
from outlast_desktop import settings
from outlast_desktop.errors import ErrorReporter
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.collector import Collector
from outlast_desktop.tasks.worker import stop_all_jobs
from outlast_desktop.theme import apply_text_size, apply_theme, icon_file
from outlast_desktop.window.main import MainWindow

# Painting calls into Python hundreds of times, and each call may wait this long for a busy worker.
_SWITCH_SECONDS = 0.0002


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    options = _parser().parse_args(arguments)
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        print("outlast: there is no display to open a window on. Try outlast-cli --help.", file=sys.stderr)
        return 1
    if options.self_test:
        from outlast_desktop.self_test import self_test

        return self_test(options.self_test, application)
    app = application(arguments)
    use_all_cores()
    ErrorReporter(app).install()
    window = MainWindow()
    if sys.platform == "darwin":  # elsewhere, the filter would only slow every event down
        app.installEventFilter(FileOpener(window))
    window.show()
    window.begin(options.plan)
    try:
        return app.exec()
    finally:
        stop_all_jobs()


def application(arguments: Sequence[str] = ()) -> QApplication:
    # macOS sends each argument as a file to open too. Qt drops those that it was itself given.
    app = QApplication([*sys.argv[:1], *arguments])
    app.setApplicationName("Outlast")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("outlast")
    app.setWindowIcon(QIcon(str(icon_file("outlast.svg"))))
    apply_text_size(settings.text_size(), settings.appearance())
    follow_the_system(app)
    Collector(app)
    sys.setswitchinterval(_SWITCH_SECONDS)
    return app


def follow_the_system(app: QApplication) -> None:
    """Take its light or dark look, now and as it changes, unless the user has chosen one."""
    apply_theme(settings.appearance())
    app.styleHints().colorSchemeChanged.connect(lambda: apply_theme(settings.appearance()))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="outlast", description="Will the money last? Opens the Outlast window."
    )
    parser.add_argument(
        "plan", metavar="PLAN", nargs="?", type=Path, help="a plan file; without one, an example"
    )
    parser.add_argument("--version", action="version", version=f"Outlast {__version__}")
    parser.add_argument(
        "--self-test",
        metavar="FOLDER",
        type=Path,
        help="check this installation: run an example with the optimizer, export it into FOLDER, and exit",
    )
    return parser


class FileOpener(QObject):
    """Opens the plans that macOS sends as events when they are double-clicked."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    @qt_override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.open_soon(Path(event.file()))
            return True
        return False
