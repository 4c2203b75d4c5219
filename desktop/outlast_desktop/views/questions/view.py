"""The tabs that hold a page for each of several questions."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from outlast.questions.catalog import QUESTIONS
from outlast.questions.claiming import CLAIMING
from outlast.questions.core.question import Question
from outlast.questions.four_futures import FOUR_FUTURES
from outlast.questions.frontier import FRONTIER
from outlast.questions.heatmap import HEATMAP
from outlast.questions.improve import IMPROVE
from outlast.questions.retirement import RETIREMENT
from outlast.questions.roth import ROTH
from outlast.questions.safe_spending import SAFE_SPENDING
from outlast.questions.scenarios import SCENARIOS
from outlast.questions.sensitivity import SENSITIVITY
from outlast.questions.strategies.question import STRATEGIES
from outlast.reporting.table import Table
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.views.base import ResultsView
from outlast_desktop.views.questions.controls import choice_box
from outlast_desktop.views.questions.four_futures import FourFuturesPage
from outlast_desktop.views.questions.frontier import FrontierPage
from outlast_desktop.views.questions.heatmap import ClaimingPage, GridPage
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.views.questions.scenarios import ScenariosPage
from outlast_desktop.views.questions.spending import SpendingPage
from outlast_desktop.views.questions.tornado import TornadoPage
from outlast_desktop.views.strategy.compare_page import ComparePage
from outlast_desktop.views.strategy.improve_page import ImprovePage
from outlast_desktop.views.strategy.roth_page import RothPage
from outlast_desktop.widgets.page_stack import PageStack
from outlast_desktop.widgets.parts import side_by_side

# A question that is not here gets the plain page, which shows its tables.
_PAGES: dict[Question, type[QuestionPage[Any]]] = {
    SAFE_SPENDING: SpendingPage,
    RETIREMENT: GridPage,
    CLAIMING: ClaimingPage,
    FRONTIER: FrontierPage,
    IMPROVE: ImprovePage,
    ROTH: RothPage,
    STRATEGIES: ComparePage,
    SENSITIVITY: TornadoPage,
    HEATMAP: GridPage,
    FOUR_FUTURES: FourFuturesPage,
    SCENARIOS: ScenariosPage,
}


class QuestionsView(ResultsView):
    tab = "Questions"

    def __init__(self, document: PlanDocument, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        questions = {question.title: question for question in QUESTIONS if question.tab == self.tab}
        self.switch = PageStack({title: partial(self._built, each) for title, each in questions.items()})
        for title, button in self.switch.buttons.items():
            button.setToolTip(questions[title].help)
        self.list = choice_box([(title, title) for title in questions])
        self.list.setAccessibleName("Question")
        self.list.chosen.connect(self.switch.open)
        self.list.hide()
        self.switch.currentChanged.connect(self._follow_page)
        self._buttons = QWidget()
        self._buttons.setLayout(side_by_side(*self.switch.buttons.values()))
        self._buttons.setMinimumWidth(1)  # the list takes their place in a narrow window
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(side_by_side(self._buttons, self.list, None))
        layout.addWidget(self.switch, 1)
        self.switch.open(next(iter(questions)))

    def refresh(self, result: Result) -> None:
        for page in self.switch.built.values():
            page.present(result, self.real)

    def tables(self) -> Mapping[str, Table]:
        return {name: table for page in self.switch.built.values() for name, table in page.tables().items()}

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        is_narrow = self._buttons.sizeHint().width() > self.width()
        self._buttons.setHidden(is_narrow)
        self.list.setVisible(is_narrow)

    def _follow_page(self) -> None:
        self.list.set_value(
            next(title for title, button in self.switch.buttons.items() if button.isChecked())
        )

    def build(self, question: Question) -> ResultsView:
        return _PAGES.get(question, QuestionPage)(self.document, question)

    def _built(self, question: Question) -> ResultsView:
        page = self.build(question)
        if self.result is not None:
            page.present(self.result, self.real)
        return page
