"""The tabs of results. Each is imported and built when it is first opened, so that the app starts quickly."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from outlast.reporting.table import Table
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.theme import icon_file
from outlast_desktop.views.answers import AnswersView
from outlast_desktop.views.base import ResultsView
from outlast_desktop.window.live_runner import LiveResult

if TYPE_CHECKING:
    from outlast.questions.answers import Answers
    from outlast.reporting.warnings import PlanWarning


class ResultTabs(QTabWidget):
    field_requested = Signal(object)
    _warned = Signal(object)
    _start_chosen = Signal(int)

    titles = (
        "Answers",
        "This year",
        "Risk",
        "Year by year",
        "Questions",
        "Strategy",
        "Warnings",
    )

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        self.setAccessibleName("Results")
        self.setIconSize(QSize(13, 13))
        self.warnings: Sequence[PlanWarning] | None = None
        self._document = document
        self._views: dict[str, ResultsView] = {}
        self._outcome: LiveResult | None = None
        self._real = True
        self._pages = {title: QVBoxLayout() for title in self.titles}
        for title, layout in self._pages.items():
            page = QWidget()
            page.setLayout(layout)
            layout.setContentsMargins(0, 0, 0, 0)
            self.addTab(page, title)
        self.currentChanged.connect(self._present)

    def open(self, title: str) -> ResultsView:
        self.setCurrentIndex(self.titles.index(title))
        return self.view(title)

    def open_question(self, name: str) -> ResultsView:
        """Open a question's page, by the name of its command."""
        from outlast.questions.catalog import QUESTIONS
        from outlast_desktop.views.questions.view import QuestionsView

        question = next(each for each in QUESTIONS if each.name == name)
        view = self.view(str(question.tab))
        assert isinstance(view, QuestionsView)
        page = view.switch.open(question.title)
        self.open(view.tab)
        return page

    @property
    def answers(self) -> "Answers | None":
        """The first tab's answers, if they are all in and up to date."""
        view = self.view("Answers")
        assert isinstance(view, AnswersView)
        return view.card.finished

    def view(self, title: str) -> ResultsView:
        if title not in self._views:
            view = self._views[title] = self._build(title)
            view.field_requested.connect(self.field_requested)
            self._pages[title].addWidget(view)
            view.show()
        return self._views[title]

    def show_outcome(self, outcome: LiveResult, real: bool) -> None:
        self._outcome, self._real = outcome, real
        self._present()

    def show_warnings(self, warnings: Sequence["PlanWarning"]) -> None:
        if warnings != self.warnings:
            self.warnings, index = warnings, self.titles.index("Warnings")
            self.setTabText(index, f"Warnings ({len(warnings)})" if warnings else "Warnings")
            self.setTabIcon(index, QIcon(str(icon_file("warning.svg"))) if warnings else QIcon())
            self._warned.emit(warnings)

    def tables_of(self, result: Result) -> dict[str, Table]:
        """What the tabs add to an export, from those that are showing this result."""
        views = [view for view in self._views.values() if view.result is result]
        return {name: table for view in views for name, table in view.tables().items()}

    def _present(self) -> None:
        view = self.view(self.titles[self.currentIndex()])
        if self._outcome is not None and (view.shows_previews or not self._outcome.is_preview):
            view.present(self._outcome.result, self._real)

    def _show_ledger(self, path: int) -> None:
        self.open("Year by year")
        self._start_chosen.emit(path)

    def _build(self, title: str) -> ResultsView:
        match title:
            case "Answers":
                answers = AnswersView(self._document)
                answers.card.evidence_requested.connect(self.open_question)
                answers.card.tab_requested.connect(self.open)
                return answers
            case "This year":
                from outlast_desktop.views.this_year.view import ThisYearView

                this_year = ThisYearView(self._document)
                this_year.improve_button.clicked.connect(lambda: self.open_question("improve"))
                return this_year
            case "Risk":
                from outlast_desktop.views.risk import RiskView

                risk = RiskView(self._document)
                risk.worst_starts.ledger_requested.connect(self._show_ledger)
                return risk
            case "Year by year":
                from outlast_desktop.views.years import YearsView

                years = YearsView(self._document)
                self._start_chosen.connect(years.choose_start)
                return years
            case "Questions":
                from outlast_desktop.views.questions.view import QuestionsView

                return QuestionsView(self._document)
            case "Strategy":
                from outlast_desktop.views.strategy.view import StrategyView

                return StrategyView(self._document)
            case "Warnings":
                from outlast_desktop.views.assumptions import AssumptionsView

                page = AssumptionsView(self._document)
                self._warned.connect(page.warnings.show_warnings)
                if self.warnings is not None:
                    page.warnings.show_warnings(self.warnings)
                return page
        raise KeyError(title)
