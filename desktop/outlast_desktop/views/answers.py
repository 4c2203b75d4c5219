"""The first tab: the answers, then savings, spending, the chance of running short and the timeline."""

from collections.abc import Mapping

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout

from outlast.reporting.table import Table
from outlast.simulation.result import Result
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.views.answers_card import AnswersCard
from outlast_desktop.views.base import ResultsView, scrolling_column
from outlast_desktop.views.result_charts import ruin_chart, spending_chart, wealth_chart
from outlast_desktop.views.timeline import TimelineCard

_DIGITS_FOR_A_ROW = 98  # of width. With less, the charts stand in two rows


class AnswersView(ResultsView):
    shows_previews = True

    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document)
        self.card, self.timeline = AnswersCard(document), TimelineCard()
        self.card.field_requested.connect(self.field_requested)
        self.wealth, self.spending, self.ruin = (ChartCard(215) for _ in range(3))
        self._grid, self._in_a_row = QGridLayout(), False
        self._grid.setSpacing(8)
        self._arrange(in_a_row=True)
        column = scrolling_column(self)
        column.setSpacing(8)
        column.addWidget(self.card)
        column.addLayout(self._grid, 1)
        column.addWidget(self.timeline)

    def refresh(self, result: Result) -> None:
        self.card.show_result(result)
        self.wealth.show_chart(wealth_chart(result, self.real))
        self.spending.show_chart(spending_chart(result, self.real))
        self.ruin.show_chart(ruin_chart(result))
        self.timeline.show_plan(result.plan)

    def tables(self) -> Mapping[str, Table]:
        return answers.files() if (answers := self.card.finished) else {}

    def _arrange(self, in_a_row: bool) -> None:
        if in_a_row != self._in_a_row:
            self._in_a_row = in_a_row
            places = (
                ((0, 0, 1, 1), (0, 1, 1, 1), (0, 2, 1, 1))
                if in_a_row
                else ((0, 0, 1, 2), (1, 0, 1, 1), (1, 1, 1, 1))
            )
            for card, place in zip((self.wealth, self.spending, self.ruin), places, strict=True):
                self._grid.addWidget(card, *place)
            for column, stretch in enumerate((5, 4, 4) if in_a_row else (1, 1, 0)):
                self._grid.setColumnStretch(column, stretch)

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange(self.width() >= self.fontMetrics().horizontalAdvance("0" * _DIGITS_FOR_A_ROW))
