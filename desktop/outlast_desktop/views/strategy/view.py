"""The Strategy tab."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from outlast.questions.catalog import QUESTIONS
from outlast.questions.core.question import Question
from outlast.questions.improve.question import IMPROVE
from outlast.questions.roth.question import ROTH
from outlast.questions.strategies.question import STRATEGIES
from outlast.reporting.table import Table
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.base import ResultsView
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.views.strategy.compare_page import ComparePage
from outlast_desktop.views.strategy.improve_page import ImprovePage
from outlast_desktop.views.strategy.roth_page import RothPage
from outlast_desktop.views.strategy.this_year_page import ThisYearPage
from outlast_desktop.widgets.page_stack import PageStack
from outlast_desktop.widgets.parts import side_by_side
from outlast_desktop.widgets.task_bar import TaskBar

_PAGES: dict[Question, type[QuestionPage[Any]]] = {
    IMPROVE: ImprovePage,
    ROTH: RothPage,
    STRATEGIES: ComparePage,
}


class StrategyView(ResultsView):
    def __init__(self, document: PlanDocument, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        builders: dict[str, Callable[[], ResultsView]] = {"This year": self._build_this_year}
        builders |= {
            each.title: partial(self._build_page, each) for each in QUESTIONS if each.tab == "Strategy"
        }
        self.switch = PageStack(builders)
        document.plan_changed.connect(self._follow_edit)
        self._follow_edit()
        self._header = header = side_by_side(*self.switch.buttons.values())
        header.addSpacing(18)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(header)
        layout.addWidget(self.switch, 1)
        self.switch.open("This year")

    def refresh(self, result: Result) -> None:
        for page in self.switch.built.values():
            page.present(result, self.real)

    def tables(self) -> Mapping[str, Table]:
        return {name: table for page in self.switch.built.values() for name, table in page.tables().items()}

    def _build_this_year(self) -> ResultsView:
        page = ThisYearPage(self.document)
        page.compare_button.clicked.connect(self.switch.buttons[STRATEGIES.title].click)
        self._header.addWidget(TaskBar(page.worker, "Working out the steps…"), 1)
        return self._brought_up_to_date(page)

    def _build_page(self, question: Question) -> ResultsView:
        return self._brought_up_to_date(_PAGES.get(question, QuestionPage)(self.document, question))

    def _brought_up_to_date(self, page: ResultsView) -> ResultsView:
        if self.result is not None:
            page.present(self.result, self.real)
        return page

    def _follow_edit(self) -> None:
        # Only the optimizer is slow enough for steps from a preview to be worth showing.
        self.shows_previews = self.document.plan.is_optimized
