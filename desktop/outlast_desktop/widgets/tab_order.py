"""Tab moves through controls in the order of their layout. Qt's own order is that in which they were made."""

from collections.abc import Iterator
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QGridLayout,
    QLayout,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QWidget,
)


def move_focus(window: QWidget, forward: bool) -> bool:
    """Move the focus to the next control, or the one before. False if the focus is on none of them."""
    stops, focused = list(_in_layout(window.layout())), window.focusWidget()
    if focused not in stops:
        return False
    stop = stops[(stops.index(focused) + (1 if forward else -1)) % len(stops)]
    window.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # or the focus is not drawn
    stop.setFocus(Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason)
    return True


def _in_layout(layout: QLayout | None) -> Iterator[QWidget]:
    if layout is None:
        return
    places = list(range(layout.count()))
    if isinstance(layout, QGridLayout):
        position: Any = layout.getItemPosition
        places.sort(key=position)
    for item in filter(None, map(layout.itemAt, places)):
        yield from _in_widget(item.widget()) if item.widget() else _in_layout(item.layout())


def _in_widget(widget: QWidget | None) -> Iterator[QWidget]:
    if widget is None or not (widget.isVisible() and widget.isEnabled()):
        return
    if isinstance(widget, QScrollArea):
        yield from _in_widget(widget.widget())
    elif isinstance(widget, QTabWidget):
        for part in (widget.tabBar(), widget.cornerWidget(), widget.currentWidget()):
            yield from _in_widget(part)
    elif isinstance(widget, QSplitter):
        for place in range(widget.count()):
            yield from _in_widget(widget.widget(place))
    elif isinstance(widget, QAbstractButton) and widget.group():
        if widget.isChecked():  # the arrow keys reach the others
            yield widget
    elif widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield widget
        if isinstance(widget, QAbstractButton):  # a list's row may hold a check box
            yield from _in_layout(widget.layout())
    else:
        yield from _in_layout(widget.layout())
