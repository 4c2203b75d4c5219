"""The Year by year tab: one future's ledger, its tax worksheets and its charts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from outlast import wording
from outlast.progress import Progress
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.sentences import part_year, working_years
from outlast.reporting.table import Table
from outlast.reporting.typical import typical_path
from outlast.simulation import Result
from outlast.simulation.results.steady import SteadyResult, steady_future
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.theme import styled
from outlast_desktop.views.base import ResultsView, scrolling_column
from outlast_desktop.views.ledger_charts import ledger_charts
from outlast_desktop.views.year_flow import YearFlow
from outlast_desktop.widgets.page_bar import PageBar
from outlast_desktop.widgets.parts import side_by_side
from outlast_desktop.widgets.table import TableCard
from outlast_desktop.widgets.task_bar import TaskBar

_STEADY, _TYPICAL = "The steady future", "A typical random future"
_PERCENTILES = {
    "A poor future (1 in 10 is worse)": 10,
    "A good future (1 in 10 is better)": 90,
    "The worst future": 0,
}
_FIRST_START = 2 + len(_PERCENTILES)


@dataclass(frozen=True)
class _PathChoice:
    result: Result
    place: int  # in the list of choices

    def ledger(self, progress: Progress) -> PathLedger:
        if self.place == 0:
            return PathLedger(steady_future(self.result.plan, progress))
        return PathLedger(self.result, self._path(), progress=progress)

    def _path(self) -> int:
        if self.place == 1:
            return typical_path(self.result)
        if self.place >= _FIRST_START:
            return self.place - _FIRST_START
        return self.result.path_at(list(_PERCENTILES.values())[self.place - 2])


class YearsView(ResultsView):
    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document)
        self.ledger: PathLedger | None = None
        self._replayed: _PathChoice | None = None
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)
        self.choice = QComboBox(maxVisibleItems=20)
        self.choice.setAccessibleName("Future to show")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.currentIndexChanged.connect(self._replay)
        self.cards: list[ChartCard] = []
        self.flow = YearFlow()
        self._pages = QStackedWidget()
        for page in (self._build_tables(), self.flow, self._build_charts()):
            self._pages.addWidget(page)
        self.bar = PageBar(("Table", "A year's money", "Charts"))
        self.bar.list.currentIndexChanged.connect(self._pages.setCurrentIndex)
        self._pages.currentChanged.connect(self._show)
        row = side_by_side(self.bar, TaskBar(self.worker, "", keeps_place=False), self.choice)
        row.setStretch(0, 1)
        column = scrolling_column(self)
        column.addLayout(row)
        column.addWidget(self._pages, 1)

    def _build_tables(self) -> QWidget:
        self.years, self.worksheet = TableCard(pinned=True), TableCard()
        self.years.view.row_chosen.connect(self._show_worksheet)
        self.all_columns = QCheckBox("All columns")
        self.all_columns.toggled.connect(self._show)
        self.years.header.insertWidget(1, self.all_columns)
        close = styled(QPushButton("Close"), "link")
        close.setAccessibleName("Close the worksheet")
        close.clicked.connect(self._close_worksheet)
        self.worksheet.header.addWidget(close)
        splitter = QSplitter(Qt.Orientation.Horizontal, handleWidth=10, childrenCollapsible=False)
        splitter.addWidget(self.years)
        splitter.addWidget(self.worksheet)
        splitter.setSizes([380, 520])
        self.worksheet.hide()
        return splitter

    def _build_charts(self) -> QWidget:
        self.cards, page = [ChartCard(200) for _ in range(4)], QWidget()
        grid = QGridLayout(page)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(10)
        for place, card in enumerate(self.cards):
            grid.addWidget(card, *divmod(place, 2))
            grid.setColumnStretch(place % 2, 1)
        return page

    def refresh(self, result: Result) -> None:
        names = [
            _STEADY,
            _TYPICAL,
            *_PERCENTILES,
            *(f"Starting in {label}" for label in result.path_labels or ()),
        ]
        if names != [self.choice.itemText(index) for index in range(self.choice.count())]:
            chosen = self.choice.currentText()
            with QSignalBlocker(self.choice):
                self.choice.clear()
                self.choice.addItems(names)
                self.choice.setCurrentText(chosen)
        self._replay()

    def choose_start(self, path: int) -> None:
        self.choice.setCurrentIndex(_FIRST_START + path)

    def tables(self) -> Mapping[str, Table]:
        """The chosen future's tables, unless it is the typical one, which the export has anyway."""
        if self.ledger is None or self._replayed != self._wanted() or self.choice.currentText() == _TYPICAL:
            return {}
        return {"chosen_ledger": self.ledger.table(), "chosen_tax_worksheets": self.ledger.worksheets()}

    def _wanted(self) -> _PathChoice | None:
        return None if self.result is None else _PathChoice(self.result, self.choice.currentIndex())

    def _replay(self) -> None:
        if (future := self._wanted()) is None:
            return
        if future == self._replayed:
            self.worker.cancel()
            self._show()
        else:
            self._replayed = None
            self.worker.submit(lambda job: (future, future.ledger(job.progress)))

    def _take(self, replayed: tuple[_PathChoice, PathLedger]) -> None:
        self._replayed, self.ledger = replayed
        self._show()

    def _show(self) -> None:
        if self.ledger is None or self._replayed is None:
            return
        self.ledger.real, result = self.real, self.ledger.result
        if self.bar.current == "Charts":
            for card, chart in zip(self.cards, ledger_charts(result.plan, self.ledger), strict=True):
                card.show_chart(chart)
        elif self._pages.currentWidget() is self.flow:
            plan = result.plan
            retired = plan.start_month + max(
                0, *(plan.month_of("retirement", person) for person in plan.everyone)
            )
            self.flow.show_ledger(self.ledger, math.ceil(retired / 12))
        else:
            table = (
                self.ledger.table(without_empty=True)
                if self.all_columns.isChecked()
                else self.ledger.main_lines()
            )
            self.years.show_table(table, self._note(result, self.ledger.path))
            self._show_worksheet(self.years.view.currentIndex().row())

    def _note(self, result: Result, path: int) -> str:
        start, ending = "", "The money lasts."
        if isinstance(result, SteadyResult):
            start = "Every year has the median return and inflation. "
        elif result.path_labels:
            start = f"History from {result.path_labels[path]}. "
        if result.outcomes.failed[path]:
            month = result.plan.start_month + int(result.outcomes.failure_month[path])
            ending = f"The money runs short in {wording.month_name(month)}."
        dollars = "today's" if self.real else "future"
        caveats = f"{part_year(result.plan)} {working_years(result.plan)}".strip()
        advice = "Choose a year to see its tax worksheet."
        return f"{start}{ending} In {dollars} dollars. {advice} {caveats}".strip()

    def _show_worksheet(self, row: int) -> None:
        self.worksheet.setVisible(row >= 0)
        if self.ledger is not None and row >= 0:
            self.worksheet.show_table(
                self.ledger.worksheet(row), "In that year's dollars, like a real return."
            )

    def _close_worksheet(self) -> None:
        self.years.view.selectionModel().clear()
        self.worksheet.hide()
