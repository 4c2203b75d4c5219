"""The first tab: the letter, with savings and the chance of running short beside it."""

from collections.abc import Mapping

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from outlast.reporting.table import Table
from outlast.simulation.results.result import Result
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.views.answers_card import AnswersCard
from outlast_desktop.views.base import ResultsView, scrolling_column
from outlast_desktop.views.result_charts import ruin_chart, spending_chart, wealth_chart
from outlast_desktop.views.timeline import TimelineCard
from outlast_desktop.widgets.parts import side_by_side

_DIGITS_FOR_TWO_COLUMNS = 92  # of width. With less, the charts follow the letter


class AnswersView(ResultsView):
    shows_previews = True

    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document)
        self.card, self.timeline = AnswersCard(document), TimelineCard()
        self.card.field_requested.connect(self.field_requested)
        self.wealth, self.spending, self.ruin = (ChartCard(200) for _ in range(3))
        self._charts = QWidget()
        self._chart_box = QBoxLayout(QBoxLayout.Direction.TopToBottom, self._charts)
        self._chart_box.setContentsMargins(0, 0, 0, 0)
        self._chart_box.addWidget(self.wealth, 5)
        self._chart_box.addWidget(self.ruin, 4)
        scrolled = QWidget()
        self._column = scrolling_column(scrolled)
        self._column.addWidget(self.card, 1)
        self._column.addWidget(self.timeline)
        self._column.addWidget(self.spending)
        self._row = side_by_side(spacing=8)
        self._row.addWidget(scrolled, 3)
        self._row.addWidget(self._charts, 2)
        self._charts.setMinimumHeight(1)  # beside the letter, they must not make the window taller
        self.setLayout(self._row)

    def refresh(self, result: Result) -> None:
        self.card.show_result(result)
        self.wealth.show_chart(wealth_chart(result, self.real))
        self.spending.show_chart(spending_chart(result, self.real))
        self.ruin.show_chart(ruin_chart(result))
        self.timeline.show_plan(result.plan)

    def tables(self) -> Mapping[str, Table]:
        return answers.files() if (answers := self.card.finished) else {}

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= self.fontMetrics().horizontalAdvance("0" * _DIGITS_FOR_TWO_COLUMNS)
        if is_wide == (self._charts.parent() is self):
            return
        if is_wide:
            self._row.addWidget(self._charts, 2)
        else:
            self._column.insertWidget(1, self._charts)
        directions = QBoxLayout.Direction
        self._chart_box.setDirection(directions.TopToBottom if is_wide else directions.LeftToRight)
        self._charts.setMinimumHeight(1 if is_wide else 0)
        self._charts.show()
