"""The widget that draws a chart."""

import html

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontInfo,
    QFontMetricsF,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

# isort: split
import pyqtgraph as pg  # after PySide6, or it may pick another binding

from outlast_desktop import theme
from outlast_desktop.charts import reading, scales
from outlast_desktop.charts.draw_queue import queue_draw
from outlast_desktop.charts.items import MarkItems
from outlast_desktop.charts.marks import Axis, Cells, Chart
from outlast_desktop.charts.overlay import ChartOverlay
from outlast_desktop.overrides import qt_override


class _Axis(pg.AxisItem):  # type: ignore[misc]
    @qt_override
    def boundingRect(self) -> QRectF:
        # With a grid, pyqtgraph would drop the figures at both ends for overhanging.
        return QRectF(super().boundingRect().adjusted(-40, -15, 40, 15))

    @qt_override
    def paint(self, painter: QPainter, *details: object) -> None:
        painter.setClipRect(self.boundingRect())  # an SVG file would keep the other axis's clip
        super().paint(painter, *details)


class Plot(pg.GraphicsView):  # type: ignore[misc]
    picked = Signal(float, float)  # the x and y of the readout, on a click or Enter

    chart: Chart | None = None
    readout: reading.Readout | None = None
    _drawn: Chart | None = None  # `chart`, once it has had its turn

    def __init__(self, parent: QWidget | None = None, fixed_colors: theme.Colors | None = None) -> None:
        super().__init__(parent)
        self._fixed_colors = fixed_colors
        self._font = self._small_font()
        self._stop = -1
        # A PlotItem would also build menus and two more axes, at several times the cost.
        self._view = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0)
        self._view.disableAutoRange()
        self._grid = pg.GraphicsLayout()
        self._grid.setSpacing(0)
        self._left, self._bottom = _Axis("left"), _Axis("bottom")
        for item, row, column in ((self._left, 0, 0), (self._view, 0, 1), (self._bottom, 1, 1)):
            self._grid.addItem(item, row, column)
        for axis in (self._left, self._bottom):
            axis.linkToView(self._view)
            axis.setStyle(tickLength=0, hideOverlappingLabels=False, autoExpandTextSpace=False)
            axis.enableAutoSIPrefix(False)
            axis.setZValue(-1000)
        self._items = MarkItems(self._view)
        self._grid.hide()
        self.setCentralItem(self._grid)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        # This class asks for each repaint itself. Left to the scene, every chart would be painted twice.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.setBackground(self._colors.surface)

    @property
    def _colors(self) -> theme.Colors:
        return self._fixed_colors or theme.colors()

    def _small_font(self) -> QFont:
        font = QFont(self.font())
        font.setPixelSize(11 if self._fixed_colors else round(QFontInfo(font).pixelSize() * 0.92))
        return font

    def show_chart(self, chart: Chart) -> None:
        self.chart, self.readout = chart, None
        self.setAccessibleName(f"Chart: {chart.title}")
        self.setAccessibleDescription("The arrow keys read it out. Its menu shows it as a table.")
        queue_draw(self, self._draw)

    def _catch_up(self) -> None:
        if self._drawn is not self.chart:
            self._draw()

    def _draw(self) -> None:
        assert self.chart is not None
        chart = self._drawn = self.chart
        self.setBackground(self._colors.surface)
        self._spans = scales.spans(chart)
        self._items.draw(chart, self._colors, self.devicePixelRatioF())
        self._view.invertY(bool(chart.y.names))
        across, up = self._spans
        self._view.setRange(xRange=(across.low, across.high), yRange=(up.low, up.high), padding=0)
        self._grid.show()
        self._arrange()

    def paint_into(self, painter: QPainter, target: QRectF, pixel: float = 1.0) -> None:
        """Draw the chart on a page or an image, whose pixels are `pixel` times finer than its units."""
        self._catch_up()
        assert self.chart is not None
        area, (across, up) = self._area(), self._spans
        # Marks go into an SVG file in pixels: in dollars and years, many programs would stretch their pens too.
        stretch = area.width() / (across.high - across.low), area.height() / (up.high - up.low)
        self._items.draw(self.chart, self._colors, pixel, stretch)
        self.render(painter, target, self.viewport().rect())

    def place(self, x: float, y: float) -> QPointF:
        """A chart's point in this widget's pixels."""
        self._catch_up()
        return self._place(x, y)

    def _place(self, x: float, y: float) -> QPointF:
        area, (across, up) = self._area(), self._spans
        right, down = (x - across.low) / (across.high - across.low), (y - up.low) / (up.high - up.low)
        down = down if self._view.yInverted() else 1 - down
        return QPointF(area.left() + right * area.width(), area.top() + down * area.height())

    def _area(self) -> QRectF:
        return QRectF(self._view.geometry())

    def _arrange(self) -> None:
        """Fit the legend and the axes to the widget's size."""
        if (chart := self._drawn) is None:
            return
        metrics, (across, up) = QFontMetricsF(self._font), self._spans
        line = metrics.height()
        self._overlay = ChartOverlay(chart, self._colors, self._font, self.width())
        top = self._overlay.legend_height + line * 0.7
        tall = self.height() - top - 2.6 * line
        up_ticks = [
            (at, metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width() * 0.4))
            for at, text in scales.ticks(
                chart.y, up, int(tall / line / 0.9) if chart.y.names else min(int(tall / line / 1.7), 9)
            )
        ]
        left = max((metrics.horizontalAdvance(text) for _, text in up_ticks), default=0) + 10
        left += line + 4 if chart.y.title else 0
        across_ticks = scales.ticks(chart.x, across, 12)
        widest = max((metrics.horizontalAdvance(text) for _, text in across_ticks), default=0)
        most = int((self.width() - left) / (widest + (8 if chart.x.names else 16)))
        self._dress(self._left, chart.y, up_ticks)
        self._dress(
            self._bottom, chart.x, scales.ticks(chart.x, across, most if chart.x.names else min(most, 12))
        )
        gridded = not any(isinstance(mark, Cells) for mark in chart.marks)
        self._left.setGrid(255 if gridded and not chart.y.names else False)
        self._bottom.setGrid(255 if gridded and chart.y.names else False)
        self._left.setWidth(left)
        self._bottom.setHeight(line * (2 if chart.x.title else 1) + 8)
        self._grid.setContentsMargins(3, top, 4 if chart.x.names else widest / 2 + 2, 3)
        self._grid.layout.activate()
        self.viewport().update()

    def _dress(self, item: pg.AxisItem, axis: Axis, ticks: list[tuple[float, str]]) -> None:
        look = (axis.title, self._colors, self._font.pixelSize())
        if item.data(0) != repr(look):
            item.setData(0, repr(look))
            item.setPen(QPen(Qt.PenStyle.NoPen) if item is self._left else self._colors.outline)
            item.setTickFont(self._font)
            item.label.setFont(self._font)
            item.setTickPen(self._colors.border)
            item.setTextPen(self._colors.muted)
            item.setLabel(html.escape(axis.title), color=self._colors.muted)
        item.setTicks([ticks])

    def _read_at(self, point: tuple[float, float] | None) -> None:
        self._catch_up()
        readout = reading.readout(self.chart, *point) if self.chart and point else None
        if readout != self.readout:
            self.readout = readout
            self.viewport().update()

    def _pick(self) -> None:
        if self.readout is not None:
            self.picked.emit(self.readout.x, self.readout.y or 0.0)

    @qt_override
    def sizeHint(self) -> QSize:
        return QSize(320, 160)

    @qt_override
    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        if self._drawn is None:
            return
        painter.save()
        painter.setClipRect(rect)  # or an SVG file keeps the marks' clip, and loses the legend
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._overlay.paint(painter, self._area(), self._place)
        if self.readout is not None:
            y = self._spans[1].high if self.readout.y is None else self.readout.y
            self._overlay.paint_readout(
                painter, self.readout, self._place(self.readout.x, y), QRectF(self.rect())
            )
        painter.restore()

    @qt_override
    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._arrange()

    @qt_override
    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and self._drawn:
            self._font = self._small_font()
            self._arrange()
        restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange)
        if restyled and self.chart and self.backgroundBrush().color() != QColor(self._colors.surface):
            self._draw()

    @qt_override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._view.mapSceneToView(event.position())
        self._read_at((point.x(), point.y()) if self._area().contains(event.position()) else None)

    @qt_override
    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._pick()

    @qt_override
    def leaveEvent(self, event: QEvent) -> None:
        self._read_at(None)

    @qt_override
    def focusOutEvent(self, event: QEvent) -> None:
        self._read_at(None)

    @qt_override
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the page scrolls, and the chart does not zoom

    @qt_override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        stops = reading.stops(self.chart) if self.chart else []
        row = len(self.chart.x.names) if self.chart and self.chart.x.names and self.chart.y.names else 1
        steps = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -row, Qt.Key.Key_Down: row}
        if stops and event.key() in steps:
            self._stop = min(max(self._stop + steps[Qt.Key(event.key())], 0), len(stops) - 1)
            self._read_at(stops[self._stop])
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._pick()
        else:
            event.ignore()
