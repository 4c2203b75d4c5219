"""Money as a flow: ribbons from its sources, through their sum, to its uses."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QWidget

from outlast import wording
from outlast_desktop.charts.items import paint_of
from outlast_desktop.charts.marks import Color
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import colors

_BAR, _MARGIN = 10, 4


class FlowPart(NamedTuple):
    name: str
    dollars: float
    color: Color


class FlowDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sources: Sequence[FlowPart] = ()
        self.uses: Sequence[FlowPart] = ()
        self.setAccessibleName("Where the money comes from, and where it goes")

    def show_flow(self, sources: Sequence[FlowPart], uses: Sequence[FlowPart]) -> None:
        self.sources, self.uses = sources, uses
        came, went = (
            wording.listed(f"{part.name} {wording.dollars(part.dollars)}" for part in side)
            for side in (sources, uses)
        )
        self.setAccessibleDescription(f"From {came}. To {went}.")
        self.setMinimumHeight((max(len(sources), len(uses)) + 3) * 2 * self.fontMetrics().height())
        self.update()

    @qt_override
    def paintEvent(self, event: QPaintEvent) -> None:
        total = max(sum(part.dollars for part in side) for side in (self.sources, self.uses))
        if not total:
            return
        metrics = self.fontMetrics()
        gap = 2.0 * metrics.height()  # so that the thinnest ribbon has room for its two lines of label
        tall = self.height() - gap * max(len(self.sources), len(self.uses))
        words = max(
            metrics.horizontalAdvance(text)
            for part in (*self.sources, *self.uses)
            for text in (part.name, wording.dollars(part.dollars))
        )
        middle = QRectF((self.width() - _BAR) / 2, (self.height() - tall) / 2, _BAR, tall)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_side(painter, self.sources, middle, words + 2 * _MARGIN, tall / total, gap)
            self._paint_side(
                painter, self.uses, middle, self.width() - words - 2 * _MARGIN - _BAR, tall / total, gap
            )
            painter.fillRect(middle, QColor(colors().muted))

    def _paint_side(
        self, painter: QPainter, parts: Sequence[FlowPart], middle: QRectF, x: float, scale: float, gap: float
    ) -> None:
        is_left, joined = x < middle.left(), middle.top()
        y = (self.height() - middle.height() - gap * (len(parts) - 1)) / 2
        for part in parts:
            bar = QRectF(x, y, _BAR, max(part.dollars * scale, 1.0))
            ends = (bar.right(), middle.left()) if is_left else (bar.left(), middle.right())
            painter.fillPath(
                _ribbon(QPointF(ends[0], y), QPointF(ends[1], joined), bar.height()),
                paint_of(part.color, colors(), 0.35),
            )
            painter.fillRect(bar, paint_of(part.color, colors()))
            left, right = (0.0, x - _MARGIN) if is_left else (bar.right() + _MARGIN, self.width())
            side = Qt.AlignmentFlag.AlignRight if is_left else Qt.AlignmentFlag.AlignLeft
            painter.setPen(QColor(colors().text))
            label = QRectF(left, bar.center().y() - gap / 2, right - left, gap)
            painter.drawText(
                label, side | Qt.AlignmentFlag.AlignVCenter, f"{part.name}\n{wording.dollars(part.dollars)}"
            )
            y, joined = bar.bottom() + gap, joined + part.dollars * scale


def _ribbon(start: QPointF, end: QPointF, width: float) -> QPainterPath:
    half, down = (start.x() + end.x()) / 2, QPointF(0, width)
    bends = QPointF(half, start.y()), QPointF(half, end.y())
    path = QPainterPath(start)
    path.cubicTo(*bends, end)
    path.lineTo(end + down)
    path.cubicTo(bends[1] + down, bends[0] + down, start + down)
    return path
