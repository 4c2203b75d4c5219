"""The five tabs of results, and their pages. Each page is imported and built when it is first opened."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from outlast.reporting.table import Table
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.answers import AnswersView
from outlast_desktop.views.base import ResultsView
from outlast_desktop.widgets.page_bar import PageBar
from outlast_desktop.widgets.parts import column, link_button
from outlast_desktop.window.live_runner import LiveResult

if TYPE_CHECKING:
    from outlast.questions.answers import Answers
    from outlast.questions.core.question import Question
    from outlast.reporting.warnings import PlanWarning

ANSWERS, EXPLORE, WARNINGS = "Answers", "Explore", "Warnings and assumptions"
_OWN_PAGES = {"this-year": "This year", "years": "Year by year", "risk": "Risk"}  # of evidence, by name
_TAB_OF = {"Risk": EXPLORE, WARNINGS: ANSWERS}


class _Tab(QWidget):
    def __init__(self, go_back: Callable[[], object]) -> None:
        super().__init__()
        self.back, self.pages = link_button("← Back to your answers", go_back), QStackedWidget()
        self.back.hide()
        self.column = column(self, 6)
        self.column.setContentsMargins(0, 8, 0, 0)
        self.column.addWidget(self.back)
        self.column.addWidget(self.pages, 1)


class ResultTabs(QTabWidget):
    field_requested = Signal(object)
    _warned = Signal(object)
    _start_chosen = Signal(int)

    titles = (ANSWERS, "This year", "Year by year", "Scenarios", EXPLORE)

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        self.setAccessibleName("Results")
        self.warnings: Sequence[PlanWarning] | None = None
        self._document = document
        self._views: dict[str, ResultsView] = {}
        self._outcome: LiveResult | None = None
        self._real = True
        self._explore_bar: PageBar | None = None
        self._tabs = {title: _Tab(self._go_back) for title in self.titles}
        for title, tab in self._tabs.items():
            self.addTab(tab, title)
        self.currentChanged.connect(self._open_tab)
        self.tabBarClicked.connect(self._open_tab)  # from a page of evidence, its own tab leads back too

    @property
    def current(self) -> ResultsView:
        view = self._tabs[self.titles[self.currentIndex()]].pages.currentWidget()
        assert isinstance(view, ResultsView)
        return view

    @property
    def explore_bar(self) -> PageBar:
        if self._explore_bar is None:
            questions = {title: each for title, each in _questions().items() if each.tab == EXPLORE}
            self._explore_bar = bar = PageBar(["Risk", *questions])
            for title, question in questions.items():
                bar.buttons[title].setToolTip(question.help)
            bar.chosen.connect(self.open)
            self._tabs[EXPLORE].column.insertWidget(1, bar)
        return self._explore_bar

    def open(self, title: str) -> ResultsView:
        """Show a tab or a page, by its title."""
        title = self.explore_bar.current if title == EXPLORE else title
        view, tab = self.view(title), self._tab_of(title)
        tab.pages.setCurrentWidget(view)
        if tab is self._tabs[EXPLORE]:
            with QSignalBlocker(self.explore_bar):
                self.explore_bar.choose(title)
        tab.back.setVisible(tab is self._tabs[ANSWERS] and title != ANSWERS)
        with QSignalBlocker(self):
            self.setCurrentWidget(tab)
        self._present()
        return view

    def open_evidence(self, name: str) -> ResultsView:
        """Show what is behind an answer, with a way back. It is named as its command is."""
        title = _OWN_PAGES.get(name) or next(
            each.title for each in _questions().values() if each.name == name
        )
        view, back = self.open(title), self._tab_of(title).back
        back.show()
        back.setFocus()
        return view

    @property
    def answers(self) -> "Answers | None":
        """The first tab's answers, if they are all in and up to date."""
        view = self.view(ANSWERS)
        assert isinstance(view, AnswersView)
        return view.card.finished

    def view(self, title: str) -> ResultsView:
        if title not in self._views:
            view = self._views[title] = self._build(title)
            view.field_requested.connect(self.field_requested)
            self._tab_of(title).pages.addWidget(view)
        return self._views[title]

    def show_outcome(self, outcome: LiveResult, real: bool) -> None:
        self._outcome, self._real = outcome, real
        self._present()

    def show_warnings(self, warnings: Sequence["PlanWarning"]) -> None:
        if warnings != self.warnings:
            self.warnings = warnings
            self._warned.emit(warnings)

    def tables_of(self, result: Result) -> dict[str, Table]:
        """What the tabs add to an export, from those that are showing this result."""
        views = [view for view in self._views.values() if view.result is result]
        return {name: table for view in views for name, table in view.tables().items()}

    def _tab_of(self, title: str) -> _Tab:
        return self._tabs[
            title if title in self._tabs else _TAB_OF.get(title) or str(_questions()[title].tab)
        ]

    def _open_tab(self, index: int) -> None:
        if index >= 0:
            self.open(self.titles[index])

    def _go_back(self) -> None:
        self.open(ANSWERS)
        self.setFocus()

    def _present(self) -> None:
        view = self.current
        if self._outcome is not None and (view.shows_previews or not self._outcome.is_preview):
            view.present(self._outcome.result, self._real)

    def _show_ledger(self, path: int) -> None:
        self.open("Year by year")
        self._start_chosen.emit(path)

    def _build(self, title: str) -> ResultsView:
        match title:
            case "Answers":
                answers = AnswersView(self._document)
                answers.card.evidence_requested.connect(self.open_evidence)
                return answers
            case "This year":
                from outlast_desktop.views.this_year.view import ThisYearView

                this_year = ThisYearView(self._document)
                this_year.improve_button.clicked.connect(lambda: self.open_evidence("improve"))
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
            case "Warnings and assumptions":
                from outlast_desktop.views.assumptions import AssumptionsView

                page = AssumptionsView(self._document)
                self._warned.connect(page.warnings.show_warnings)
                if self.warnings is not None:
                    page.warnings.show_warnings(self.warnings)
                return page
        from outlast_desktop.views.questions.catalog import page_for

        return page_for(_questions()[title], self._document)


def page_titles() -> list[str]:
    asked = [title for title, question in _questions().items() if question.tab]
    return [ANSWERS, WARNINGS, *_OWN_PAGES.values(), *asked]


def _questions() -> dict[str, "Question"]:
    from outlast.questions.catalog import QUESTIONS

    return {question.title: question for question in QUESTIONS}
