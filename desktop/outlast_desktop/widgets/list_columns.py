"""The columns that let a list of accounts or incomes be scanned as a table."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import colors

# The room at a row's ends, and for a check box.
CHEVRON, MARGIN, _SWITCH = 26, 12, 22


@dataclass(frozen=True)
class ListColumn:
    title: str
    share: int  # of the width
    is_amount: bool = False


def paint_cells(
    painter: QPainter,
    row: QRect,
    columns: Sequence[ListColumn],
    cells: Sequence[str],
    inks: Sequence[str],
    *,
    indented: bool,
) -> None:
    """Write one line of a list's table."""
    room = row.adjusted(MARGIN + _SWITCH * indented, 0, -CHEVRON, 0)
    left, whole = room.left(), sum(column.share for column in columns)
    for column, text, ink in zip(columns, cells, inks, strict=False):
        width = room.width() * column.share // whole
        box = QRect(left, room.top(), width - (MARGIN if column.is_amount else 4), room.height())
        side = Qt.AlignmentFlag.AlignRight if column.is_amount else Qt.AlignmentFlag.AlignLeft
        painter.setPen(QColor(ink))
        painter.drawText(
            box,
            side | Qt.AlignmentFlag.AlignVCenter,
            painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width()),
        )
        left += width


class ListHeadings(QWidget):
    """The titles over a list's columns."""

    def __init__(self, columns: Sequence[ListColumn], indented: bool) -> None:
        super().__init__()
        self._columns, self._indented = columns, indented
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    @qt_override
    def sizeHint(self) -> QSize:
        return QSize(200, self.fontMetrics().height())

    @qt_override
    def paintEvent(self, event: QPaintEvent) -> None:
        titles = [column.title for column in self._columns]
        with QPainter(self) as painter:
            paint_cells(
                painter,
                self.rect().adjusted(1, 0, -1, 0),
                self._columns,
                titles,
                [colors().muted] * len(titles),
                indented=self._indented,
            )
