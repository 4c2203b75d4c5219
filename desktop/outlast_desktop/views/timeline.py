"""A plan's milestones, side by side in the order in which they come."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from outlast.plan import Plan
from outlast.reporting.milestones import Milestone, milestones
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import colors, styled
from outlast_desktop.widgets.parts import column, plain_label, side_by_side, text_label

_DIGITS_A_STOP = 13


class _Track(QWidget):
    """A stretch of the line, with a dot at its start."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(10)

    @qt_override
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(0, 4, self.width(), 2, QColor(colors().border))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colors().accent))
            painter.drawEllipse(0, 1, 8, 8)


class _Stop(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.year, self.ages, self.events = (
            text_label(wrap=False),
            plain_label(role="help"),
            plain_label(role="small"),
        )
        self.events.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.events.setContentsMargins(0, 0, 6, 0)
        self.ages.setWordWrap(False)
        layout = column(self)
        layout.addLayout(heading := side_by_side(styled(self.year, "strong"), self.ages, spacing=5))
        heading.setStretch(1, 1)
        layout.addWidget(_Track())
        layout.addWidget(self.events, 1)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)


class TimelineCard(QFrame):
    """It wraps into more rows when narrow, and hides when nothing is to come."""

    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")
        self.setAccessibleName("Timeline")
        self.milestones: list[Milestone] = []
        self._stops: list[_Stop] = []
        self._placed: tuple[int, list[int]] = (0, [])
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(12, 7, 8, 7)
        self._grid.setHorizontalSpacing(0)

    def show_plan(self, plan: Plan) -> None:
        self.milestones = milestones(plan)
        self.setVisible(bool(self.milestones))
        self._stops += [_Stop() for _ in self.milestones[len(self._stops) :]]
        for stop, milestone in zip(self._stops, self.milestones, strict=False):
            stop.year.setText(str(milestone.year))
            stop.ages.setText(
                milestone.ages.replace(" and ", ", ") if plan.is_couple else f"at {milestone.ages}"
            )
            stop.ages.setToolTip("Ages in that year" if plan.is_couple else "Age in that year")
            stop.events.setText("\n".join(milestone.events))
        self._arrange()

    def _arrange(self) -> None:
        count = len(self.milestones)
        fitting = max(self.width() // self.fontMetrics().horizontalAdvance("0" * _DIGITS_A_STOP), 1)
        across = math.ceil(count / math.ceil(count / fitting)) if count else 1
        busiest = [
            max(len(each.events) for each in self.milestones[place::across])
            for place in range(min(across, count))
        ]
        if (count, busiest) == self._placed:
            return
        self._placed = count, busiest
        for place, stop in enumerate(self._stops):
            self._grid.addWidget(stop, *divmod(place, across))
            stop.setVisible(place < count)
        for place in range(self._grid.columnCount()):
            self._grid.setColumnStretch(place, 3 + busiest[place] if place < len(busiest) else 0)

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
