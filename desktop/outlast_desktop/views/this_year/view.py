"""What the plan's own strategy says to do: now, and in every year."""

from collections.abc import Mapping
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout

from outlast import wording
from outlast.questions.strategies.choices import describe_strategy
from outlast.questions.this_year import ThisYear, this_year
from outlast.reporting.table import Table
from outlast.reporting.this_year.steps import YearSteps
from outlast.simulation import Result
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.theme import styled
from outlast_desktop.views.base import ResultsView, scrolling_column
from outlast_desktop.views.strategy.charts import moves_chart
from outlast_desktop.views.this_year.year_so_far import YearSoFarCard
from outlast_desktop.widgets.parts import link_button, plain_label, side_by_side
from outlast_desktop.widgets.table import TableCard
from outlast_desktop.widgets.task_bar import TaskBar

_ADVISED = "advised_this_year"
_FIGURES = ("Withdraw", "Convert to Roth", "Tax and premiums")


class StepsCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")
        self.heading, self._dollars = plain_label("", "heading"), plain_label("", "help")
        self.lines = [plain_label() for _ in range(YearSteps.MOST_SENTENCES)]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 10)
        layout.setSpacing(4)
        layout.addWidget(self.heading)
        layout.addWidget(self._dollars)
        self.figures = [plain_label("", "title") for _ in _FIGURES]
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        for place, (caption, figure) in enumerate(zip(_FIGURES, self.figures, strict=True)):
            grid.addWidget(figure, 0, place)
            grid.addWidget(plain_label(caption, "help"), 1, place)
            grid.setColumnStretch(place, 1)
        layout.addLayout(grid)
        layout.addWidget(styled(QFrame(), "rule"))
        for label in self.lines:
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            layout.addWidget(label)
        layout.addStretch()
        self.setSizePolicy(
            QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred
        )  # two share a row equally
        self.hide()

    def show_steps(self, steps: YearSteps | None) -> None:
        self.setVisible(steps is not None)
        if steps is None:
            return
        self.heading.setText(steps.heading)
        self._dollars.setText(f"In {'today’s' if steps.real else steps.year} dollars, at steady returns")
        for label, amount in zip(self.figures, (steps.withdrawn, steps.conversion, steps.tax), strict=True):
            label.setText(wording.about_dollars(amount))
        sentences = iter(steps.sentences)
        for label in self.lines:
            label.setText(next(sentences, ""))
            label.setVisible(bool(label.text()))


class ThisYearView(ResultsView):
    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document)
        self.answer: ThisYear | None = None
        self.shows_previews = document.plan.is_optimized
        self.worker = Worker(self)
        self.worker.partial.connect(self._show)
        self.worker.finished.connect(self._show)
        self.worker.canceled.connect(self._note_canceled)
        document.plan_changed.connect(self._mark_out_of_date)
        self.strategy = plain_label()
        self.improve_button = link_button("Is there a better one?")
        self.so_far = YearSoFarCard(document)
        self.lists = {name: TableCard(fitted=True) for name in ("checklist", _ADVISED, "rmds", "room")}
        self.later = [StepsCard(), StepsCard()]
        self.chart, self.table = ChartCard(250), TableCard(pinned=True)
        self.table.setMinimumHeight(380)
        note = styled(QFrame(), "note")
        line = QHBoxLayout(note)
        line.setContentsMargins(12, 6, 8, 6)
        line.addWidget(self.strategy, 1)
        line.addWidget(TaskBar(self.worker, "", keeps_place=False))
        line.addWidget(self.improve_button)
        column = scrolling_column(self)
        column.addWidget(note)
        for widget in (self.so_far, *self.lists.values()):
            column.addWidget(widget)
        for table in self.lists.values():
            table.hide()
        column.addLayout(side_by_side(*self.later, spacing=10))
        column.addWidget(self.chart)
        column.addWidget(self.table, 1)

    def refresh(self, result: Result) -> None:
        plan = self.document.plan
        if self.answer is not None and self.answer.plan == plan:
            self._show(self.answer)
            if self.answer.changes is not None or self.worker.is_busy:
                return
        else:
            self._mark_out_of_date()
        self.worker.submit(lambda job: this_year(plan, progress=job.progress, publish=job.publish))

    def tables(self) -> Mapping[str, Table]:
        if self.answer is None or self.answer.plan != self.document.plan:
            return {}
        return self.answer.files() | {"yearly_plan": self.table.view.table}

    def _show(self, answer: ThisYear) -> None:
        self.answer, checklist, plan = answer, answer.checklist, answer.plan
        self.lists[_ADVISED].setVisible(bool(answer.changes and answer.changes.rows))
        if answer.changes:
            self.lists[_ADVISED].show_table(
                answer.changes, "Only what would differ. Improve my plan has the steps."
            )
        checklist.years.real = self.real
        strategy = describe_strategy(plan)
        self.strategy.setText(f"Your strategy: {strategy.name}. {strategy.description}")
        notes = checklist.notes()
        for name, table in checklist.tables().items():
            is_main = name == "checklist"
            self.lists[name].setVisible(is_main or bool(table.rows))
            self.lists[name].view.setVisible(bool(table.rows))
            self.lists[name].show_table(
                table, ("" if table.rows else "There is nothing to do. ") + notes[name]
            )
        self.so_far.show_estimates(checklist.estimates)
        for card, steps in zip_longest(self.later, checklist.steps[1:]):
            card.show_steps(steps)
        self.chart.show_chart(moves_chart(checklist.result, checklist.years))
        dollars = "today’s" if self.real else "future"
        self.table.show_table(
            checklist.years.moves(),
            f"In {dollars} dollars, in the steady future. For this year, go by the checklist. Later years depend on "
            "markets: update your balances each January, and look again.",
        )
        self._set_current(True)

    def _note_canceled(self) -> None:
        if self.answer is None or self.answer.plan != self.document.plan:
            self.strategy.setText("Stopped. These steps are worked out again after your next edit.")

    def _mark_out_of_date(self) -> None:
        # Only the optimizer is slow enough for steps from a preview to be worth showing.
        self.shows_previews = self.document.plan.is_optimized
        self.worker.cancel()
        self._set_current(False)

    def _set_current(self, current: bool) -> None:
        for widget in (*self.lists.values(), *self.later, self.chart, self.table):
            widget.setEnabled(current)
