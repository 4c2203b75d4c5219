"""Dialogs that ask a few things, before any of it is part of a plan."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QFrame, QGridLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from outlast_desktop.forms.rows import control_width
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import styled
from outlast_desktop.widgets.fields import ChoiceBox, ParsedField
from outlast_desktop.widgets.parts import plain_label, side_by_side

_Control = TypeVar("_Control", bound=QWidget)
_Result = TypeVar("_Result")
_WIDTH_DIGITS = 76
_TALLEST = 1_000


class DialogForm(QWidget):
    """Titled controls, one under another."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(16)
        self._grid.setColumnStretch(0, 1)
        self._rows: dict[QWidget, tuple[QLabel, QLabel]] = {}
        self._reasons: dict[QWidget, QLabel] = {}
        self._required: list[QWidget] = []
        self.holds_answers = False

    def ask(self, title: str, control: _Control, help: str = "", *, required: bool = False) -> _Control:
        words, reason = plain_label(title), plain_label(role="error")
        under = plain_label(role="help")
        under.setContentsMargins(0, 0, 0, 8)
        control.setAccessibleName(title)
        control.setFixedWidth(control_width(self))
        row = self._grid.rowCount()
        self._grid.addWidget(words, row, 0)
        self._grid.addWidget(control, row, 1)
        self._grid.addWidget(reason, row + 1, 0, 1, 2)
        self._grid.addWidget(under, row + 2, 0, 1, 2)
        reason.hide()
        self._rows[control] = (words, under)
        self._reasons[control] = reason
        self.set_help(control, help)
        self._required += [control] if required else []
        if isinstance(control, ChoiceBox) and required:
            control.setPlaceholderText("Choose…")
            control.set_value(None)
            control.chosen.connect(lambda: self.mark(control, None))
        if isinstance(control, ParsedField):
            control.problem_changed.connect(partial(self.mark, control))
            control.committed.connect(lambda: self._take_answer(control))
        return control

    def set_help(self, control: QWidget, help: str) -> None:
        under = self._rows[control][1]
        under.setText(help)
        under.setMaximumHeight(_TALLEST if help else 6)
        control.setAccessibleDescription(help)

    def _take_answer(self, field: ParsedField) -> None:
        self.holds_answers = True
        self.mark(field, None)

    def show_row(self, control: QWidget, shown: bool) -> None:
        for widget in (control, *self._rows[control]):
            widget.setHidden(not shown)
        if not shown:
            self.mark(control, None)

    def mark(self, control: QWidget, reason: str | None) -> None:
        styled(control, "invalid" if reason else "")
        self._reasons[control].setText(reason or "")
        self._reasons[control].setHidden(not reason)

    def refuse(self, control: QWidget, reason: str) -> None:
        self.mark(control, reason)
        control.setFocus()

    def focus_first(self) -> None:
        if shown := self.shown():
            shown[0].setFocus(Qt.FocusReason.TabFocusReason)
            if isinstance(shown[0], ParsedField):
                shown[0].selectAll()  # Qt does not, while the dialog is still opening

    def shown(self) -> list[QWidget]:
        return [control for control in self._rows if not control.isHidden()]

    @qt_override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Many people end each field with Enter. Before the last, that must not send off a half-filled page.
        shown, focused = self.shown(), self.focusWidget()
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or focused not in shown[:-1]:
            super().keyPressEvent(event)
        elif not getattr(focused, "problem", None):
            self.focusNextChild()

    def is_complete(self) -> bool:
        """Read every field. Each one that is refused or missing is marked, and the first takes the focus."""
        wrong = []
        for field in self._rows:
            if isinstance(field, ParsedField | ChoiceBox) and not field.isHidden():
                refusal = field.problem if isinstance(field, ParsedField) and not field.commit() else None
                missing = (
                    "Please fill this in." if field in self._required and field.value() is None else None
                )
                self.mark(field, refusal or missing)
                wrong += [field] if refusal or missing else []
        if wrong:
            wrong[0].setFocus()
        return not wrong


class Dialog(QDialog):
    """A heading and a paragraph, then `body`, then buttons. The last button added is the default."""

    def __init__(self, parent: QWidget | None, heading: str, detail: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Outlast")
        self.setAccessibleName(heading)
        self.heading, self.detail = plain_label(heading, "title"), plain_label(detail)
        self.detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body = QVBoxLayout()
        self.buttons = side_by_side(None, spacing=8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 20, 24, 18)
        layout.setSpacing(12)
        layout.addWidget(self.heading)
        layout.addWidget(self.detail)
        layout.addLayout(self.body)
        layout.addStretch()
        layout.addLayout(self.buttons)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _WIDTH_DIGITS))

    def card(self, content: QWidget) -> QFrame:
        frame = styled(QFrame(), "card")
        inside = QVBoxLayout(frame)
        inside.setContentsMargins(16, 12, 16, 6)
        inside.addWidget(content)
        self.body.addWidget(frame)
        return frame

    def button(self, text: str, action: Callable[[], object]) -> QPushButton:
        button = QPushButton(text.replace("&", "&&"))
        self.buttons.addWidget(button)
        button.setDefault(True)
        button.clicked.connect(lambda: action())  # noqa: PLW0108  (`clicked` would pass it a flag)
        return button

    @qt_override
    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        # A window does not follow the height of its wrapped text by itself.
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self.setFixedHeight(self.heightForWidth(self.width()))
            self._keep_buttons_on_screen()
        return handled

    @qt_override
    def reject(self) -> None:
        # Escape also backs out of a field, so one press too many must not cost every answer.
        if any(dialog_form.holds_answers for dialog_form in self.findChildren(DialogForm)):
            heading, detail = "Discard what you have typed?", "It is not yet part of a plan."
            if ask_choice(self, heading, detail, "Discard", "Keep typing", cancel=None) != 0:
                return
        super().reject()

    def _keep_buttons_on_screen(self) -> None:
        room, frame = self.screen().availableGeometry(), self.frameGeometry()
        if frame.bottom() > room.bottom():
            self.move(frame.left(), room.bottom() - frame.height() + 1)

    def run(self) -> bool:
        try:
            return self.exec() == QDialog.DialogCode.Accepted
        finally:
            self.deleteLater()


def ask_choice(
    parent: QWidget | None, heading: str, detail: str, *choices: str, cancel: str | None = "Cancel"
) -> int | None:
    """The index of the user's choice, or None if they back out. The last is the default."""
    dialog = Dialog(parent, heading, detail)
    chosen: list[int] = []
    buttons = [dialog.button(cancel, dialog.reject)] if cancel else []
    for index, choice in enumerate(choices):
        buttons.append(dialog.button(choice, partial(chosen.append, index)))
        buttons[-1].clicked.connect(dialog.accept)
    buttons[-1].setFocus()
    return chosen[0] if dialog.run() else None


def fill_in(
    dialog: Dialog,
    dialog_form: DialogForm,
    action: str,
    make: Callable[[], _Result | None],
    cancel: str = "Cancel",
) -> _Result | None:
    """What `make` gives for the user's answers, or None if they back out. It gives None to refuse them."""
    made: list[_Result] = []

    def finish() -> None:
        if dialog_form.is_complete() and (result := make()) is not None:
            made.append(result)
            dialog.accept()

    dialog.button(cancel, dialog.reject)
    dialog.button(action, finish)
    QTimer.singleShot(0, dialog_form, dialog_form.focus_first)
    return made[0] if dialog.run() else None
