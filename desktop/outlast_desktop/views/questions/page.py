"""What the page of every question shares: it asks while in view, leads with the answer, and offers to apply it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout, QWidget

from outlast.edits.scenarios import without_scenarios
from outlast.markets.draw import path_count
from outlast.plan import Plan
from outlast.questions.core.question import Answer, Question
from outlast.questions.core.trials import Measure
from outlast.reporting.table import Table
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.theme import styled
from outlast_desktop.views.base import ResultsView
from outlast_desktop.views.questions.controls import CONTROLS
from outlast_desktop.views.questions.proposal_card import ProposalCard
from outlast_desktop.widgets.exporting import export_table
from outlast_desktop.widgets.fields import ChoiceBox
from outlast_desktop.widgets.parts import column, labeled, link_button, plain_label, scrolling, side_by_side
from outlast_desktop.widgets.table import TableCard
from outlast_desktop.widgets.task_bar import TaskBar

_Answer = TypeVar("_Answer", bound=Answer)
_MS_BETWEEN_DRAWINGS = 60
_MOST_FAILURES_SHOWN = 3


class QuestionPage(ResultsView, Generic[_Answer]):
    """Any question's page: its options, its answer and its tables.

    A subclass adds charts to `body`, and overrides `draw`.
    """

    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document)
        self.answer: _Answer | None = None
        self.is_answered = False  # in full, and for the plan as it stands
        self.question = question
        self._cards: list[TableCard] = []
        self._asked: tuple[Plan, object] | None = None
        self._trouble, self._added = "", 0
        self._refine: Callable[..., Answer] | None = (
            None  # the same question on all the futures, still to run
        )
        self.worker = Worker(self)
        self.worker.partial.connect(self._take_part)
        self.worker.finished.connect(self._take_whole)
        self.worker.canceled.connect(self.redraw)
        self.worker.failed.connect(self._take_failure)
        self._drawing = QTimer(self, singleShot=True, interval=_MS_BETWEEN_DRAWINGS)
        self._drawing.timeout.connect(self.redraw)
        document.plan_changed.connect(self._follow_edit)
        self.headline, self.notes = plain_label("", "title"), plain_label()
        self.problems = plain_label("", "error")
        self.resume = link_button("Work it out", self.ask_again)
        self.export = link_button("Export CSV…", self._export)
        self.offer = ProposalCard(document)
        self.controls = side_by_side(spacing=14)
        self.options = {
            each.name: CONTROLS[each.kind](each, document)
            for each in question.options
            if each.kind != "paths"
        }
        for control in self.options.values():
            control.changed.connect(self.ask)
            control.problem_changed.connect(self.warn)
            if not control.needs_a_row:
                self.controls.addWidget(control)
        self._results = QWidget()
        self.body = column(self._results, 8)
        self._lay_out()
        self._is_blank = False  # its charts are another household's
        document.replaced.connect(self._blank)

    def draw(self, answer: _Answer) -> None:
        """Show what is under the sentences of an answer, whole or so far."""
        tables = answer.tables()
        while len(self._cards) < len(tables):
            self._cards.append(TableCard(fitted=True))
            self._cards[-1].setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
            self.body.addWidget(self._cards[-1], 0, Qt.AlignmentFlag.AlignTop)
        for card, table in zip_longest(self._cards, tables):
            card.setVisible(table is not None)
            if table is not None:
                card.show_table(table)

    def as_shown(self, answer: _Answer) -> _Answer:
        """The answer with whatever has been chosen since about how to show it."""
        return answer

    def add_control(self, title: str, control: QWidget) -> None:
        """Add a control that only changes how the answer is shown. It goes before the options."""
        self.controls.insertLayout(self._added, labeled(title, control))
        self._added += 1

    def subject(self) -> Plan:
        """The plan that the question is about."""
        return without_scenarios(self.document.plan)

    def say(self, headline: str, notes: Sequence[str], failures: Sequence[str] = ()) -> None:
        if headline:
            self.headline.setText(headline)
        self.notes.setText(" ".join(notes))
        self.notes.setVisible(bool(notes))
        more = len(failures) - _MOST_FAILURES_SHOWN
        lines = [
            *failures[:_MOST_FAILURES_SHOWN],
            *([f"{more} more are in the CSV export."] if more > 0 else []),
        ]
        self.warn("\n".join(lines))

    def warn(self, problem: object) -> None:
        self.problems.setText(str(problem or ""))
        self.problems.setVisible(bool(problem))

    def refresh(self, result: Result) -> None:
        self.ask()

    def ask(self) -> None:
        """Start on the question, unless it is the one last asked, or the plan's own result is still to come."""
        if not self.isVisible() or self.result is None:
            return
        plan, is_current = (
            self.subject(),
            without_scenarios(self.result.plan) == without_scenarios(self.document.plan),
        )
        if is_current and (plan, self._settings()) != self._asked:
            self._forget()
            for control in self.options.values():
                control.fit(plan)
            run = partial(
                self.question.run, plan, **{name: each.value() for name, each in self.options.items()}
            )
            self.worker.submit(lambda job: run(progress=job.progress, publish=job.publish))
            for option in self.question.options:
                if option.kind == "paths" and option.default < path_count(plan):
                    self._refine = partial(run, **{option.name: None})
            self._asked = plan, self._settings()
        self.redraw()

    def ask_again(self) -> None:
        self._asked = None
        self.ask()

    def tables(self) -> Mapping[str, Table]:
        return self.as_shown(self.answer).files() if self.is_answered and self.answer is not None else {}

    def redraw(self) -> None:
        self._drawing.stop()
        stopped = self._asked is not None and not self.is_answered and not self.worker.is_busy
        self.say("Stopped before the answer was in." if stopped else self.question.working, [])
        if self.answer is not None:
            answer = self.as_shown(self.answer)
            self.say(answer.headline, [*answer.notes, *answer.caveats], answer.failures)
            self.draw(answer)
        if self._trouble:
            self.say("This question could not be answered.", [], [self._trouble])
        self._results.setEnabled(self.answer is not None)
        self._results.setVisible(self.answer is not None or not (stopped or self._is_blank))
        self.resume.setVisible(stopped)
        has_own_link = any(card.isVisibleTo(self) for card in self.findChildren(TableCard))
        self.export.setVisible(
            self.is_answered and not has_own_link and bool(self.answer and self.answer.tables())
        )

    def _settings(self) -> list[object]:
        return [control.setting() for control in self.options.values()]

    def _lay_out(self) -> None:
        card = styled(QFrame(), "note")
        words = QVBoxLayout(card)
        words.setContentsMargins(12, 8, 12, 9)
        words.setSpacing(2)
        for label in (self.headline, self.notes, self.problems):
            words.addWidget(label)
        self.problems.hide()
        bar = side_by_side(spacing=12)
        bar.addLayout(self.controls)
        bar.addStretch(1)
        bar.addWidget(TaskBar(self.worker, "", keeps_place=False), 4)
        bar.addWidget(self.resume)
        bar.addWidget(self.export)
        page = QWidget()
        parts = column(page, 8)
        parts.addWidget(card)
        for control in self.options.values():
            if control.needs_a_row:
                parts.addLayout(side_by_side(control, None))
        parts.addLayout(bar)
        parts.addWidget(self._results, 1)
        if self.question.footnotes:
            parts.addWidget(plain_label("\n\n".join(self.question.footnotes), "help"))
        parts.addStretch()
        layout = column(self, 8)
        layout.addWidget(scrolling(page), 1)
        layout.addWidget(self.offer)

    def _forget(self) -> None:
        """Drop the answer. Its charts stay, disabled, until there is something to put in their place."""
        self.answer, self.is_answered, self._asked, self._trouble = None, False, None, ""
        self._refine = None
        self.offer.withdraw()

    def _blank(self) -> None:
        self._is_blank = True
        self._forget()
        self.worker.cancel()
        self.redraw()

    def _follow_edit(self) -> None:
        if self._asked is not None and self._asked[0] != self.subject():
            self._forget()
            self.worker.cancel()
            self.redraw()

    def _take_part(self, answer: _Answer) -> None:
        self._take(answer)
        if not self._drawing.isActive():
            self._drawing.start()

    def _take_whole(self, answer: _Answer) -> None:
        self._take(answer)
        self.is_answered = True
        # A quick answer shows first. Left at that, the plan would have one chance here and another in the headline.
        if refine := self._refine:
            self._refine = None
            self.worker.submit(lambda job: refine(progress=job.progress))
        self.redraw()

    def _take(self, answer: _Answer) -> None:
        is_users_pick = self.offer.proposal not in (None, self.answer and self.answer.proposal)
        self.answer, self._is_blank = answer, False
        if answer.proposal and not is_users_pick:
            self.offer.make(answer.proposal)
        elif not is_users_pick:
            self.offer.withdraw()

    def _take_failure(self, error: Exception) -> None:
        self._trouble = str(error) or type(error).__name__
        self.redraw()

    def _export(self) -> None:
        if tables := self.tables():
            export_table(self, next(iter(tables.values())))

    @qt_override
    def hideEvent(self, event: QHideEvent) -> None:
        if self.worker.is_busy and not event.spontaneous():
            self._forget()
            self.worker.cancel()

    @qt_override
    def showEvent(self, event: QShowEvent) -> None:
        self.ask()


class MeasureChoice(ChoiceBox):
    """A page's choice of measure. Until the user makes one, it follows what suits the answer."""

    def __init__(self, page: QuestionPage[Any], title: str, measures: Sequence[Measure]) -> None:
        super().__init__((measure, measure.title) for measure in measures)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToContents)
        self._choice: Measure | None = None
        self.chosen.connect(self._choose)
        self.chosen.connect(page.redraw)
        page.add_control(title, self)

    def chosen_or(self, usual: Measure) -> Measure:
        self.set_value(self._choice or usual)
        return self._choice or usual

    def _choose(self, measure: Measure) -> None:
        self._choice = measure
