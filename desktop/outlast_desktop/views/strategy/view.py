"""The Strategy tab."""

from PySide6.QtWidgets import QWidget

from outlast.questions.core.question import Question
from outlast.questions.improve import IMPROVE
from outlast.questions.this_year import THIS_YEAR
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.base import ResultsView
from outlast_desktop.views.questions.view import QuestionsView
from outlast_desktop.views.strategy.this_year_page import ThisYearPage


class StrategyView(QuestionsView):
    tab = "Strategy"

    def __init__(self, document: PlanDocument, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        document.plan_changed.connect(self._follow_edit)
        self._follow_edit()

    def build(self, question: Question) -> ResultsView:
        if question is not THIS_YEAR:
            return super().build(question)
        page = ThisYearPage(self.document)  # it starts from the result that the window already has
        page.improve_button.clicked.connect(self.switch.buttons[IMPROVE.title].click)
        return page

    def _follow_edit(self) -> None:
        # Only the optimizer is slow enough for steps from a preview to be worth showing.
        self.shows_previews = self.document.plan.is_optimized
