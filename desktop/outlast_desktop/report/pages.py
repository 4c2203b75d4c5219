"""Sets headings, paragraphs, tables and charts down the pages of a PDF. All text is plain."""

from collections.abc import Sequence

from PySide6.QtCore import QIODevice, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPageLayout, QPageSize, QPainter, QPdfWriter

from outlast.reporting.table import Table, shown
from outlast_desktop.charts.marks import Chart
from outlast_desktop.charts.picture import paint_chart
from outlast_desktop.theme import LIGHT

_MARGIN = 56
_GAP = 16
_PAD = 4
_WRAPPED = Qt.TextFlag.TextWordWrap.value
_RIGHT = Qt.AlignmentFlag.AlignRight.value


class Pages:
    """Lays out a PDF, with lengths in pixels at 96 to the inch. Call `finish` at the end."""

    def __init__(self, output: QIODevice, title: str, footer: str) -> None:
        self._writer = QPdfWriter(output)
        self._writer.setResolution(96)
        self._writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
        self._writer.setPageMargins(QMarginsF())
        self._writer.setTitle(title)
        self._writer.setCreator("Outlast")
        self._painter = QPainter(self._writer)
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._footer, self._number = footer, 0
        self._begin_page()

    def finish(self) -> None:
        self._painter.end()

    def new_page(self, *, landscape: bool = False) -> None:
        way = QPageLayout.Orientation
        self._writer.setPageOrientation(way.Landscape if landscape else way.Portrait)
        self._turn()

    def heading(self, text: str, size: int = 17, rows_kept: int = 3) -> None:
        """Add a heading, on the next page unless `rows_kept` rows fit under it."""
        self._make_room(40 + 19 * rows_kept)
        self._y += 12 if self._y > _MARGIN else 0
        self.paragraph(text, size, bold=True)

    def paragraph(self, text: str, size: int = 12, color: str = LIGHT.text, *, bold: bool = False) -> None:
        self._use(size, color, bold)
        height = self._height(text, self._width)
        self._make_room(height)
        self._painter.drawText(QRectF(_MARGIN, self._y, self._width, height), _WRAPPED, text)
        self._y += height + 7

    def figures(self, figures: Sequence[tuple[str, str, str]]) -> None:
        """Add figures side by side, each a title, a value and what it means."""
        width = (self._width + 8) / len(figures) - 8
        self._use(9, LIGHT.muted)
        height = max(self._height(meaning, width - 20) for _, _, meaning in figures) + 62
        self._make_room(height)
        for place, texts in enumerate(figures):
            box = QRectF(_MARGIN + place * (width + 8), self._y + 4, width, height)
            self._painter.fillRect(box, QColor(LIGHT.window))
            for text, top, size, color in zip(
                texts, (9, 25, 53), (10, 19, 9), (LIGHT.text, LIGHT.accent, LIGHT.muted), strict=True
            ):
                self._use(size, color, size > 10)
                self._painter.drawText(box.adjusted(10, top, -10, 0), _WRAPPED, text)
        self._y += height + 4 + _GAP

    def charts(self, charts: Sequence[Chart], height: float, across: int = 2) -> None:
        width = (self._width + _GAP) / across - _GAP
        for first in range(0, len(charts), across):
            self._make_room(height)
            for place, chart in enumerate(charts[first : first + across]):
                paint_chart(
                    self._painter, chart, QRectF(_MARGIN + place * (width + _GAP), self._y, width, height)
                )
            self._y += height + _GAP

    def pairs(self, rows: Sequence[tuple[str, str]], size: int = 10) -> None:
        for number, row in enumerate(rows):
            self._use(size, LIGHT.text)
            self._row(row, (0.28 * self._width, 0.72 * self._width), (0, 0), shaded=number % 2 == 0)
        self._y += 4

    def table(self, table: Table) -> None:
        """Add a table in the largest type that fits, with its headings on each page."""
        titles = [column.title for column in table.columns]
        rows = [
            [shown(cell, column.kind) for cell, column in zip(row, table.columns, strict=True)]
            for row in table.rows
        ]
        for size in range(10, 4, -1):
            self._use(size, LIGHT.text, True)
            measure = self._painter.fontMetrics().horizontalAdvance
            widths = [
                min(max(map(measure, [*title.split(), *cells])), 160) + 2 * _PAD + 2.0
                for title, *cells in zip(titles, *rows, strict=True)
            ]
            if sum(widths) <= self._width:
                break
        widths = [width * self._width / sum(widths) for width in widths]
        sides = [
            0 if index == 0 or column.kind == "text" else _RIGHT for index, column in enumerate(table.columns)
        ]
        for number, row in enumerate(rows):
            if self._make_room(60 if number == 0 else 2 * size + _PAD) or number == 0:
                self._use(size, LIGHT.muted, True)
                self._row(titles, widths, [side | Qt.AlignmentFlag.AlignBottom.value for side in sides])
            self._use(size, LIGHT.text)
            self._row(row, widths, sides, shaded=number % 2 == 0, pad=1.5 if len(rows) > 20 else 3)
        self._y += _GAP

    def _row(
        self,
        cells: Sequence[str],
        widths: Sequence[float],
        sides: Sequence[int],
        *,
        shaded: bool = False,
        pad: float = 3,
    ) -> None:
        height = (
            max(self._height(cell, width - 2 * _PAD) for cell, width in zip(cells, widths, strict=True))
            + 2 * pad
        )
        self._make_room(height)
        if shaded:
            self._painter.fillRect(QRectF(_MARGIN, self._y, self._width, height), QColor(LIGHT.window))
        x: float = _MARGIN
        for cell, width, side in zip(cells, widths, sides, strict=True):
            self._painter.drawText(
                QRectF(x + _PAD, self._y + pad, width - 2 * _PAD, height - 2 * pad), _WRAPPED | side, cell
            )
            x += width
        self._y += height

    def _make_room(self, height: float) -> bool:
        """Start a new page if `height` does not fit, and return whether it did."""
        is_full = self._y + height > self._writer.height() - _MARGIN and self._y > _MARGIN
        if is_full:
            self._turn()
        return is_full

    def _turn(self) -> None:
        font, pen = self._painter.font(), self._painter.pen()
        self._writer.newPage()
        self._begin_page()
        self._painter.setFont(font)
        self._painter.setPen(pen)

    def _begin_page(self) -> None:
        self._number += 1
        self._y: float = _MARGIN
        self._width = self._writer.width() - 2 * _MARGIN
        self._use(9, LIGHT.muted)
        foot = QRectF(_MARGIN, self._writer.height() - _MARGIN + 14, self._width, 14)
        self._painter.drawText(foot, 0, self._footer)
        self._painter.drawText(foot, _RIGHT, f"Page {self._number}")

    def _use(self, size: int, color: str, bold: bool = False) -> None:
        font = QFont()
        font.setPixelSize(size)
        font.setBold(bold)
        font.setFeature(QFont.Tag("liga"), 0)  # a search for "benefit" would miss one with a joined "fi"
        self._painter.setFont(font)
        self._painter.setPen(QColor(color))

    def _height(self, text: str, width: float) -> float:
        return self._painter.boundingRect(QRectF(0, 0, width, 0), _WRAPPED, text).height()
