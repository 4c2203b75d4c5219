"""Labels, messages and layouts. Text is always shown as it is, never as markup."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from outlast_desktop.theme import styled


def plain_label(text: str = "", role: str = "") -> QLabel:
    """Wrapping text that never widens its form, however long a word."""
    label = text_label(text, role)
    label.setMinimumWidth(1)
    return label


def link_button(text: str, action: Callable[[], object] | None = None) -> QPushButton:
    button = styled(QPushButton(text), "link")
    button.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
    button.setAutoDefault(False)
    if action:
        button.clicked.connect(lambda: action())  # noqa: PLW0108  (`clicked` would pass it a flag)
    return button


def column(owner: QWidget, spacing: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(
        Qt.FocusPolicy.NoFocus
    )  # Tab goes straight to the controls, and brings them into view
    area.setWidget(content)
    return area


def side_by_side(*widgets: QWidget | None, spacing: int = 6) -> QHBoxLayout:
    """A row of widgets. None stands for the space left over."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout


def text_label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    return styled(label, role)


def show_message(parent: QWidget | None, heading: str, detail: str) -> QMessageBox:
    """Open a message, without waiting for it to be closed."""
    box = QMessageBox(QMessageBox.Icon.Information, "Outlast", "", QMessageBox.StandardButton.Ok, parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{heading}\n\n{detail}")
    box.open()
    return box


def labeled(title: str, control: QWidget) -> QHBoxLayout:
    label = text_label(title, "muted", wrap=False)
    label.setBuddy(control)
    control.setAccessibleName(title)
    return side_by_side(label, control)
