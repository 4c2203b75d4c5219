"""The Risk page: how widely the futures differ, and what the bad ones look like."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from outlast.advice.risks import Risk, risks_note, risks_to, shown_risks
from outlast.reporting.summary import outcomes_table, with_failure_dated, worst_starts_table
from outlast.simulation import Result
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Job, Worker
from outlast_desktop.theme import styled
from outlast_desktop.views import result_charts
from outlast_desktop.views.base import ResultsView, scrolling_column
from outlast_desktop.views.key_figures import KeyFigure, key_figures, needs_life_tables
from outlast_desktop.widgets.parts import text_label
from outlast_desktop.widgets.table import TableCard


class WorstStarts(QWidget):
    """Shows the start dates of a run through history that end worst, and the chosen one's savings."""

    ledger_requested = Signal(int)  # a path

    def __init__(self) -> None:
        super().__init__()
        self.table, self.chart = TableCard(fitted=True), ChartCard(280)
        self.ledger_button = QPushButton("Show this start year by year")
        card = self.table.layout()
        assert card is not None
        card.addWidget(self.ledger_button)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.chart, 1)
        self.table.view.row_chosen.connect(self._draw)
        self.table.view.activated.connect(self._request_ledger)
        self.ledger_button.clicked.connect(self._request_ledger)

    def show_result(self, result: Result, real: bool) -> None:
        self._result, self._real = result, real
        harm = (
            ("failure_age", "years_short")
            if result.outcomes.failed.any()
            else ("deepest_cut", "max_drawdown")
        )
        table = with_failure_dated(worst_starts_table(result), result.plan).select(
            ("start", *harm, "final_wealth")
        )
        self.table.show_table(table, "Choose one to see its savings. Dollars here are today's.")
        if self.table.view.currentIndex().isValid():
            self._draw()
        else:
            self.table.view.selectRow(0)

    def _path(self) -> int:
        return int(self._result.ranking[self.table.view.currentIndex().row()])

    def _draw(self) -> None:
        result, path = self._result, self._path()
        assert result.path_labels is not None
        start = result.path_labels[path]
        chart = result_charts.wealth_chart(
            result, self._real, [result_charts.path_line(result, path, self._real, start)]
        )
        self.chart.show_chart(replace(chart, title=f"Savings, starting in {start}"))

    def _request_ledger(self) -> None:
        self.ledger_requested.emit(self._path())


class _Tile(QFrame):
    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")
        self.title, self.value = text_label(" "), text_label(" ", "title", wrap=False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 6, 6, 6)
        layout.setSpacing(0)
        self.meaning = text_label(" ", "help")
        self.meaning.setAlignment(Qt.AlignmentFlag.AlignTop)
        for label in (self.title, self.value, self.meaning):
            label.setMinimumWidth(1)
            layout.addWidget(label)
        layout.setStretch(2, 1)

    def show_figure(self, figure: KeyFigure) -> None:
        self.title.setText(figure.title)
        self.value.setText(figure.value)
        self.meaning.setText(figure.meaning)
        self.setAccessibleName(f"{figure.title}: {figure.value}")
        self.setAccessibleDescription(figure.meaning)


class RiskView(ResultsView):
    shows_previews = True

    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document)
        self.worst_starts = WorstStarts()
        self.tiles = [_Tile() for _ in range(4)]
        self.worker = Worker(self)
        self.worker.partial.connect(self._show_figures)
        self.worker.finished.connect(self._show_risks)
        self.risks = TableCard(fitted=True)
        self.risks.hide()
        document.plan_changed.connect(self.worker.cancel)
        document.replaced.connect(self.risks.hide)
        row = QHBoxLayout()
        for tile in self.tiles:
            row.addWidget(tile, 1)
        self.cards = [ChartCard(250) for _ in range(5)]
        self.outcomes = TableCard(fitted=True)
        grid = QGridLayout()
        for place, card in enumerate((*self.cards, self.outcomes)):
            grid.addWidget(card, *divmod(place, 2))
            grid.setColumnStretch(place % 2, 1)
        column = scrolling_column(self)
        column.addLayout(row)
        column.addWidget(self.risks)
        column.addWidget(self.worst_starts)
        column.addLayout(grid, 1)
        self.worst_starts.hide()

    def refresh(self, result: Result) -> None:
        self.worker.cancel()
        self._show_figures(None)
        self.risks.setEnabled(False)
        if result.plan == self.document.plan:
            self.worker.submit(partial(_run_more, result))
        self.worst_starts.setVisible(bool(result.path_labels))
        if result.path_labels:
            self.worst_starts.show_result(result, self.real)
        for card, chart in zip(self.cards, result_charts.risk_charts(result, self.real), strict=True):
            card.show_chart(chart)
        self.outcomes.show_table(outcomes_table(result).rounded())

    def _show_figures(self, on_life_tables: float | None) -> None:
        assert self.result is not None
        for tile, figure in zip(self.tiles, key_figures(self.result, self.real, on_life_tables), strict=True):
            tile.show_figure(figure)

    def _show_risks(self, risks: list[Risk]) -> None:
        assert self.result is not None
        self.risks.show_table(shown_risks(risks), risks_note(self.result.success_probability))
        self.risks.setEnabled(True)
        self.risks.show()


def _run_more(result: Result, job: Job) -> list[Risk]:
    if needs_life_tables(result.plan):
        job.publish(result.success_on_life_tables(job.progress))
    return risks_to(result.plan, job.progress)
