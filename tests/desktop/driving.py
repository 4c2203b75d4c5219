"""Working the input side with keys and clicks, as a user does."""

from contextlib import contextmanager
from datetime import date

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QWidget

from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.sections.panel import InputsPanel


def open_panel(qtbot, plan):
    document = PlanDocument(plan)
    panel = InputsPanel(document)
    document.setParent(panel)
    qtbot.addWidget(panel)
    panel.resize(430, 690)
    panel.show()
    activate(panel)
    return document, panel


def activate(window):
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)


def type_in(field, text, key=Qt.Key.Key_Return):
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)
    if key:
        QTest.keyClick(field, key)


def pick(box, value):
    box.showPopup()
    row = [choice for choice, _ in box.choices].index(value)
    box.view().setCurrentIndex(box.model().index(row, 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def press(button):
    assert button.isVisible() and button.isEnabled()
    QTest.keyClick(button, Qt.Key.Key_Space)


def named(window, name, kind=QWidget):
    """The one control in view with that accessible name or, for a button, that text."""
    found = [
        widget
        for widget in window.findChildren(kind)
        if widget.isVisible()
        and name in (widget.accessibleName(), isinstance(widget, QAbstractButton) and widget.text())
    ]
    assert len(found) == 1, f"{len(found)} controls are called {name}"
    return found[0]


def words(window):
    return "\n".join(label.text() for label in window.findChildren(QLabel) if label.isVisible())


def fill(dialog, answers, button=None):
    for name, text in answers.items():
        control = named(dialog, name)
        if isinstance(control, QComboBox):
            pick(control, next(value for value, label in control.choices if label == text))
        else:
            type_in(control, text, key=Qt.Key.Key_Tab if len(answers) > 1 else None)
    if button:
        press(named(dialog, button))


@contextmanager
def answering(*answers):
    """Answer each dialog in turn, by a button's text or a function. Yields the words of those seen."""
    left, seen, failures = list(answers), [], []

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None or QApplication.overrideCursor():  # clicks wait while a file is read
            return
        seen.append(words(dialog))
        try:
            assert left, f"an unexpected dialog: {seen[-1]}"
            step = left.pop(0)
            step(dialog) if callable(step) else press(named(dialog, step))
            assert not dialog.isVisible(), f"the dialog stayed open: {words(dialog)}"
        except Exception as failure:
            failures.append(failure)
            dialog.done(0)  # rejecting may ask a question of its own

    timer = QTimer(interval=1, timeout=answer)
    timer.start()
    try:
        yield seen
    finally:
        timer.stop()
    if failures:
        raise failures[0]
    assert not left, "a dialog that was expected never came"


def born(age):
    today = date.today()
    return f"{today.month}/1/{today.year - age}"
