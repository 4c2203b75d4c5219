"""A line for each main question. They are worked out when the user pauses, and marked once an edit outdates them."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from outlast.plan.data import blank
from outlast.plan.schema.stress import USUALLY_REPLACED, LongTermCare
from outlast.questions.core.question import TARGET
from outlast.reporting.verdict import verdict_on
from outlast.simulation.result import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import Job, Worker
from outlast_desktop.theme import styled
from outlast_desktop.views.target import TargetField
from outlast_desktop.widgets.parts import column, labeled, link_button, plain_label, side_by_side, text_label

if TYPE_CHECKING:
    from outlast.questions.answers import Answers, Topic

PAUSE_MS = 400
_USUAL_LINES = 5
_STALE = "Out of date"
_TABS = {"years": "Year by year", "risk": "Risk", "this_year": "This year"}


class AnswerLine:
    def __init__(self, grid: QGridLayout, row: int, open_evidence: Callable[[str], None]) -> None:
        self.key = ""
        self.title, self.text = text_label("", "strong", wrap=False), plain_label()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.link = link_button("", lambda: open_evidence(self.key))
        self.widgets = (self.title, self.text, self.link)
        self.link.setFixedWidth(self.link.fontMetrics().horizontalAdvance(_STALE) + 12)
        for place, widget in enumerate(self.widgets):
            grid.addWidget(widget, row, place)

    def show(self, topic: "Topic", text: str, is_fresh: bool, link: str) -> None:
        self.key = topic.key
        self.title.setText(topic.title)
        styled(self.text, "" if is_fresh else "muted").setText(text or "Working it out…")
        self.link.setText(link if is_fresh or not text else _STALE)
        self.link.setAccessibleName(f"{link}: {topic.title}")


class AnswersCard(QFrame):
    evidence_requested = Signal(str)  # the name of a question
    tab_requested = Signal(str)
    field_requested = Signal(object)

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        styled(self, "card")
        self._document = document
        self.lines: list[AnswerLine] = []
        self._result: Result | None = None  # of the plan as it stands
        self._answers: Answers | None = None  # the latest, which may be of an earlier plan
        self._texts: dict[str, str] = {}
        self._fresh: set[str] = set()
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
        self.improve = link_button("Improve my plan", partial(self.evidence_requested.emit, "improve"))
        self._lay_out()
        document.plan_changed.connect(self._follow_edit)
        document.replaced.connect(self._forget)

    @property
    def finished(self) -> "Answers | None":
        """The answers, if all are in for the plan and the target as they stand."""
        answers = self._answers
        return answers if answers and answers.details and self._fresh else None

    def show_result(self, result: Result) -> None:
        """Take any result. The questions wait for the plan's own, and then for a pause."""
        self.next_step.setText(verdict_on(result.success_probability, self._document.target).next_step)
        if result.plan == self._document.plan and result is not self._result:
            self._result = result
            self._wait()

    def _lay_out(self) -> None:
        heading = side_by_side(self.next_step, self.resume, self.improve, spacing=10)
        heading.setStretch(0, 1)
        heading.addLayout(labeled(TARGET.title, self.target))
        self._rows = QWidget()
        self._rows.setMinimumHeight(_USUAL_LINES * (self.fontMetrics().height() + 8))
        self._grid = QGridLayout(self._rows)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setHorizontalSpacing(10)
        self._grid.setColumnStretch(1, 1)
        self._waiting = plain_label(
            "Each future is one simulation of markets and inflation. Your answers appear here when you pause.",
            "muted",
        )
        self._grid.addWidget(self._waiting, 0, 1)
        layout = column(self, 4)
        layout.setContentsMargins(12, 6, 8, 6)
        layout.addLayout(heading)
        layout.addWidget(styled(QFrame(), "rule"))
        layout.addWidget(self._rows)
        layout.addWidget(self.problem)
        self.resume.hide()

    def _wait(self) -> None:
        if self._result is not None and self.finished is None and self.isVisible():
            self._pause.start()
        self._draw()

    def _start(self) -> None:
        if self._result is not None:
            self.problem.hide()
            known = {key: self._texts[key] for key in self._fresh}
            self.worker.submit(partial(_find, self._result, self._document.target, known))

    def _take(self, answers: "Answers") -> None:
        self._answers, self._fresh = answers, set(answers.found)
        self._texts |= answers.found
        self._draw()

    def _refuse(self, error: Exception) -> None:
        self._warn(f"The rest could not be worked out: {error}")

    def _warn(self, problem: str | None) -> None:
        self.problem.setText(problem or "")
        self.problem.setVisible(bool(problem))

    def _draw(self) -> None:
        topics = self._answers.topics if self._answers else []
        self._waiting.setVisible(not topics)
        self.lines += [
            AnswerLine(self._grid, row + 1, self._open) for row in range(len(self.lines), len(topics))
        ]
        for line, topic in zip_longest(self.lines, topics):
            for widget in line.widgets:
                widget.setVisible(topic is not None)
            if topic:
                line.show(
                    topic, self._texts.get(topic.key, ""), topic.key in self._fresh, self._link_for(topic)
                )
        is_coming = self.worker.is_busy or self._pause.isActive() or self._result is None
        self.resume.setVisible(not is_coming and self.finished is None)

    def _link_for(self, topic: "Topic") -> str:
        if topic.evidence != "plan":
            return "See why"
        return "Change it" if self._document.plan.care else "Add it"

    def _open(self, key: str) -> None:
        assert self._answers is not None
        evidence = next(topic for topic in self._answers.topics if topic.key == key).evidence
        if evidence == "plan":
            self._open_care()
        elif evidence in _TABS:
            self.tab_requested.emit(_TABS[evidence])
        else:
            self.evidence_requested.emit(evidence or key)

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
        self._result, self._fresh = None, set()
        self._interrupt()
        self._draw()

    def _forget(self) -> None:
        self._answers, self._texts = None, {}

    @qt_override
    def showEvent(self, event: QShowEvent) -> None:
        if not self.worker.is_busy:
            self._wait()

    @qt_override
    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._interrupt()


def _find(result: Result, target: float, known: dict[str, str], job: Job) -> None:
    from outlast.questions.answers import Answers, find_answers  # not at launch

    job.publish(so_far := Answers(result.plan, result, target, known))
    job.publish(find_answers(so_far, job.progress, job.publish))
