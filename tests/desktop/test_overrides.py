import inspect
import pkgutil
import subprocess
import sys
from importlib import import_module

import outlast_desktop
from outlast_desktop.overrides import qt_override

FAULTY_WIDGET = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget
from outlast_desktop.overrides import qt_override
class Faulty(QWidget):
    @qt_override
    def resizeEvent(self, event):
        [][1]
sys.excepthook = lambda kind, error, trace: print(kind.__name__)
app, widget = QApplication([]), Faulty()
QTimer.singleShot(0, widget.show)
QTimer.singleShot(1, app.quit)
app.exec()
"""


def test_an_error_in_a_method_that_qt_calls_is_reported_and_is_no_crash():
    ran = subprocess.run([sys.executable, "-c", FAULTY_WIDGET], capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stdout.split()) == (0, ["IndexError"])


def overrides():
    for found in pkgutil.walk_packages(outlast_desktop.__path__, "outlast_desktop."):
        for _, kind in inspect.getmembers(import_module(found.name), inspect.isclass):
            if kind.__module__ != found.name:
                continue
            of_qt = [base for base in kind.__mro__ if base.__module__.startswith("PySide6")]
            for name, method in vars(kind).items():
                if (
                    inspect.isfunction(method)
                    and name[0] != "_"
                    and any(hasattr(base, name) for base in of_qt)
                ):
                    yield method


def test_every_method_that_qt_may_call_is_guarded():
    guard, methods = qt_override(print).__code__, list(overrides())
    assert len(methods) > 40
    assert [method.__qualname__ for method in methods if method.__code__ is not guard] == []
