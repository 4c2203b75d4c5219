"""The button that opens and closes a collapsible part of a form."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QSizePolicy

from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import colors
from outlast_desktop.widgets.list_columns import CHEVRON, MARGIN, ListColumn, paint_cells
from outlast_desktop.widgets.parts import side_by_side


class CollapsibleHeader(QAbstractButton):
    """A title over a one-line summary; a row of `columns`; or, if `slim`, a quiet line. Checked while open."""

    def __init__(
        self, *, slim: bool = False, large: bool = False, columns: Sequence[ListColumn] = ()
    ) -> None:
        super().__init__()
        self.title = ""
        self.summary = ""
        self.cells: tuple[str, ...] = ()
        self.switch: QCheckBox | None = None
        self.problem: str | None = None
        self._columns = columns
        self._slim, self._scale = slim, 1.1 if large else 1.0
        self.setCheckable(True)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def add_switch(self) -> QCheckBox:
        """Put a check box before the title. The row is grayed while it is off."""
        self.switch = QCheckBox()
        self.switch.toggled.connect(lambda: self.update())  # noqa: PLW0108  (`toggled` would pass it a flag)
        line = side_by_side(self.switch, None)
        line.setContentsMargins(MARGIN - 3, 0, 0, 0)
        self.setLayout(line)
        return self.switch

    def set_words(self, title: str, *details: str) -> None:
        if (title, *details) != self.cells:
            self.cells, self.title, self.summary = (title, *details), title, " · ".join(filter(None, details))
            self.setAccessibleName(title)
            self.setAccessibleDescription(self.problem or self.summary)
            self.update()

    def set_problem(self, problem: str | None) -> None:
        if problem != self.problem:
            self.problem = problem
            self.setAccessibleDescription(problem or self.summary)
            self.update()

    @qt_override
    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        if self._columns:
            return QSize(200, line + 14)
        return QSize(200, line + 10 if self._slim else round(line * (1 + self._scale**4)) + 16)

    @qt_override
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.setChecked(event.key() == Qt.Key.Key_Right)
        else:
            super().keyPressEvent(event)

    @qt_override
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.update()
        super().changeEvent(event)

    @qt_override
    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colors()
        by_keyboard = self.hasFocus() and self.window().testAttribute(
            Qt.WidgetAttribute.WA_KeyboardFocusChange
        )
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.problem or self.underMouse() or by_keyboard:
                painter.setPen(QColor(theme.accent) if by_keyboard else QColor(Qt.GlobalColor.transparent))
                painter.setBrush(QColor(theme.error_tint if self.problem else theme.tint))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 7, 7)
            if self._slim:
                ink = theme.error if self.problem else theme.accent
                title = f"{self.title}: one needs fixing" if self.problem else self.title
                self._chevron(painter, 9, ink)
                self._line(painter, self.rect().adjusted(20, 0, 0, 0), title, self.font(), ink)
                return
            self._chevron(painter, self.width() - CHEVRON * 0.7, theme.muted)
            if self._columns:
                self._row(painter)
                return
            bold = QFont(self.font())
            bold.setWeight(QFont.Weight.DemiBold)
            bold.setPointSizeF(bold.pointSizeF() * self._scale)
            words = self.rect().adjusted(12, 7, -CHEVRON - 6, -7)
            half = words.height() // 2
            self._line(painter, words.adjusted(0, 0, 0, -half), self.title, bold, theme.text)
            under, ink = (f"⚠ {self.problem}", theme.error) if self.problem else (self.summary, theme.muted)
            self._line(painter, words.adjusted(0, half, 0, 0), under, self.font(), ink)

    def _row(self, painter: QPainter) -> None:
        theme, is_off = colors(), self.switch is not None and not self.switch.isChecked()
        columns, cells, inks = self._columns, self.cells, [theme.text] * len(self.cells)
        if self.problem or is_off:
            rest = ListColumn("", sum(column.share for column in columns[1:]))
            columns, cells = (
                (columns[0], rest),
                (self.title, f"⚠ {self.problem}" if self.problem else "Off: left out of the results"),
            )
            inks = [theme.error if self.problem else theme.muted] * 2
        paint_cells(painter, self.rect(), columns, cells, inks, indented=self.switch is not None)

    def _chevron(self, painter: QPainter, x: float, ink: str) -> None:
        corners = ((-4, -2), (0, 2), (4, -2)) if self.isChecked() else ((-2, -4), (2, 0), (-2, 4))
        painter.setPen(QPen(QColor(ink), 1.6, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.drawPolyline([QPointF(x + across, self.height() / 2 + down) for across, down in corners])

    @staticmethod
    def _line(painter: QPainter, box: QRect, text: str, font: QFont, ink: str) -> None:
        painter.setFont(font)
        painter.setPen(QColor(ink))
        shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shown)
