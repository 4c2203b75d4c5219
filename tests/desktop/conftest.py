"""Every desktop test runs offscreen, in the app's theme, with folders of its own, and must leave no thread running."""

import gc
import os
import sys

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtGui import QFont, QFontInfo

from outlast_desktop.tasks.worker import stop_all_jobs
from outlast_desktop.theme import apply_theme
from tests.desktop.offscreen import offscreen_variables

os.environ.update(
    offscreen_variables(sys.platform, os.environ)
)  # the processes that tests start inherit these
# Offscreen, Qt asks for a family that only Linux has, and would otherwise take any other.
QFont.insertSubstitution("Sans Serif", "Arial")


@pytest.fixture
def needs_font(qapp):
    """Fails a test that measures or reads text, with the reason, if there is no font to draw it in."""
    if not QFontInfo(QFont()).family():
        cure = "install one, or on Windows set QT_QPA_FONTDIR to a folder of .ttf files"
        pytest.fail(f"Qt finds no font: {cure}.", pytrace=False)


@pytest.fixture(autouse=True)
def home(qapp, tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("OUTLAST_HOME", str(folder))
    monkeypatch.setattr(
        "outlast_desktop.views.answers_card.PAUSE_MS", 600_000
    )  # the tests of it set their own
    apply_theme("light")
    gc.disable()  # as in the app: a collection on a worker would destroy widgets from the wrong thread
    yield folder
    leaked = stop_all_jobs()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    assert not leaked, "a worker's thread was still running after the test's widgets were closed"
