"""The answers, as a letter. They are worked out when the user pauses, and marked once an edit outdates them."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from outlast.plan.data import blank
from outlast.plan.schema.stress import USUALLY_REPLACED, LongTermCare
from outlast.questions.core.question import TARGET
from outlast.reporting.verdict import verdict_on
from outlast.simulation.results.result import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import Job, Worker
from outlast_desktop.theme import styled
from outlast_desktop.views.target import TargetField
from outlast_desktop.widgets.parts import column, labeled, link_button, plain_label, side_by_side, text_label

if TYPE_CHECKING:
    from outlast.questions.answers import Answers, Paragraph

PAUSE_MS = 400


class AnswerLine(QWidget):
    """A paragraph of the letter, under its part's heading if it is the first there."""

    def __init__(self, explain: Callable[["Paragraph"], None], apply: Callable[["Paragraph"], None]) -> None:
        super().__init__()
        self.paragraph: Paragraph
        self.rule, self.heading = styled(QFrame(), "rule"), plain_label("", "title")
        self.title, self.text = text_label("", "strong", wrap=False), plain_label()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.link = link_button("", lambda: explain(self.paragraph))
        self.button = styled(QPushButton(), "primary")
        self.button.setToolTip("Undo takes it back.")
        self.button.clicked.connect(lambda: apply(self.paragraph))
        self.heading.setContentsMargins(0, 6, 0, 2)
        layout = column(self)
        layout.addWidget(self.rule)
        layout.addWidget(self.heading)
        layout.addLayout(side_by_side(self.title, None, self.link))
        layout.addWidget(self.text)
        layout.addSpacing(5)
        layout.addLayout(side_by_side(self.button, None))

    def show_paragraph(self, paragraph: "Paragraph", link: str, is_fresh: bool, opens_part: bool) -> None:
        self.paragraph, is_stale = paragraph, bool(paragraph.text) and not is_fresh
        self.heading.setText(paragraph.part)
        for widget in (self.rule, self.heading):
            widget.setVisible(opens_part)
        self.title.setText(paragraph.title)
        styled(self.text, "" if is_fresh else "muted").setText(paragraph.text or "Working it out…")
        self.link.setText("Out of date" if is_stale else link)
        self.link.setAccessibleName(f"{link}: {paragraph.title}")
        self.link.setEnabled(is_fresh or bool(paragraph.evidence))
        self.button.setVisible(bool(paragraph.proposal and paragraph.evidence))
        self.button.setText(paragraph.proposal.label if paragraph.proposal else "")
        self.button.setEnabled(is_fresh)
        self.setContentsMargins(0, 0, 0, 0 if self.button.isHidden() else 8)


class AnswersCard(QFrame):
    evidence_requested = Signal(str)  # by its name
    field_requested = Signal(object)

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        styled(self, "card")
        self._document = document
        self.lines: list[AnswerLine] = []
        self._result: Result | None = None  # of the plan as it stands
        self._answers: Answers | None = None  # the latest, which may be of an earlier plan
        self._texts: dict[str, str] = {}  # the latest of each, to show until it is found again
        self._is_fresh = False
        self.worker = Worker(self)
        self.worker.partial.connect(self._take)
        self.worker.failed.connect(self._refuse)
        self.worker.busy_changed.connect(self._draw)
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._start)
        self.target = TargetField(document)
        self.target.problem_changed.connect(self._warn)
        self.next_step, self.problem = plain_label(), plain_label(role="error")
        self.problem.hide()
        self.resume = link_button("Work out the rest", self._start)
        self._lay_out()
        document.plan_changed.connect(self._follow_edit)
        document.replaced.connect(self._forget)

    @property
    def finished(self) -> "Answers | None":
        """The answers, if all are in for the plan and the target as they stand."""
        answers = self._answers
        return answers if answers and answers.details and self._is_fresh else None

    def show_result(self, result: Result) -> None:
        """Take any result. The questions wait for the plan's own, and then for a pause."""
        self.next_step.setText(verdict_on(result.success_probability, self._document.target).next_step)
        if result.plan == self._document.plan and result is not self._result:
            self._result = result
            self._wait()

    def _lay_out(self) -> None:
        heading = side_by_side(self.next_step, self.resume, spacing=10)
        heading.setStretch(0, 1)
        heading.addLayout(labeled(TARGET.title, self.target))
        self._waiting = plain_label(
            "Each future is one simulation of markets and inflation. Your answers appear here when you pause.",
            "muted",
        )
        self._rows = QWidget()
        self._column = column(self._rows, 2)
        layout = column(self, 6)
        layout.setContentsMargins(12, 7, 8, 6)
        layout.addLayout(heading)
        for widget in (self.problem, self._waiting, self._rows):
            layout.addWidget(widget)
        layout.addStretch()
        self.resume.hide()

    def _wait(self) -> None:
        if self._result is not None and self.finished is None and self.isVisible():
            self._pause.start()
        self._draw()

    def _start(self) -> None:
        if self._result is not None:
            self.problem.hide()
            so_far = self._answers if self._is_fresh else None
            self.worker.submit(partial(_find, self._result, self._document.target, so_far))

    def _take(self, answers: "Answers") -> None:
        self._answers, self._is_fresh = answers, True
        self._texts |= answers.found
        self._draw()

    def _refuse(self, error: Exception) -> None:
        self._warn(f"The rest could not be worked out: {error}")

    def _warn(self, problem: str | None) -> None:
        self.problem.setText(problem or "")
        self.problem.setVisible(bool(problem))

    def _draw(self) -> None:
        letter = self._answers.letter if self._answers else []
        self._waiting.setVisible(not letter)
        while len(self.lines) < len(letter):
            self.lines.append(AnswerLine(self._explain, self._apply))
            self._column.addWidget(self.lines[-1])
        part = ""
        for line, paragraph in zip_longest(self.lines, letter):
            line.setVisible(paragraph is not None)
            if paragraph:
                is_fresh = bool(self._is_fresh and paragraph.text)
                latest = paragraph._replace(text=paragraph.text or self._texts.get(paragraph.key))
                line.show_paragraph(latest, self._link_for(paragraph), is_fresh, paragraph.part != part)
                part = paragraph.part
        is_coming = self.worker.is_busy or self._pause.isActive() or self._result is None
        self.resume.setVisible(not is_coming and self.finished is None)

    def _link_for(self, paragraph: "Paragraph") -> str:
        if paragraph.evidence == "plan":
            return "Change it" if self._document.plan.care else "Add it"
        return "See why" if paragraph.evidence else "Try it"

    def _explain(self, paragraph: "Paragraph") -> None:
        if paragraph.evidence == "plan":
            self._open_care()
        elif paragraph.evidence:
            self.evidence_requested.emit(paragraph.evidence)
        else:
            self._apply(paragraph)

    def _apply(self, paragraph: "Paragraph") -> None:
        document = self._document
        document.finish_typing()  # an edit outdates the offer, which would undo it
        if paragraph.proposal and self._is_fresh and not document.problem:
            document.apply(paragraph.proposal.plan, paragraph.proposal.label)

    def _open_care(self) -> None:
        document, path = self._document, ("market", "stress")
        if not document.plan.care:
            document.set_value(
                path,
                [*document.value(path), blank(LongTermCare, replaces=USUALLY_REPLACED)],
                "Add long-term care",
            )
        if document.plan.care:
            self.field_requested.emit(
                (*path, document.plan.market.stress.index(document.plan.care[0]), "cost")
            )

    def _interrupt(self) -> None:
        self._pause.stop()
        self.worker.cancel()

    def _follow_edit(self) -> None:
        self._result, self._is_fresh = None, False
        self._interrupt()
        self._draw()

    def _forget(self) -> None:
        self._answers, self._texts = None, {}
        self._draw()

    @qt_override
    def showEvent(self, event: QShowEvent) -> None:
        if not self.worker.is_busy:
            self._wait()

    @qt_override
    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._interrupt()


def _find(result: Result, target: float, so_far: "Answers | None", job: Job) -> None:
    from outlast.questions.answers import Answers, find_answers  # not at launch

    job.publish(so_far := so_far or Answers(result.plan, result, target))
    job.publish(find_answers(so_far, job.progress, job.publish))
