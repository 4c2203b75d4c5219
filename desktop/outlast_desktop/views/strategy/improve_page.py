"""The steps that raise safe spending, each of which can be locked or left out."""

from functools import partial
from itertools import zip_longest

from PySide6.QtWidgets import QFrame

from outlast import wording
from outlast.questions.core.question import Question
from outlast.questions.improve.choices import choices_in
from outlast.questions.improve.question import DECIDED, Improvement
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.theme import styled
from outlast_desktop.views.questions.controls import DecidedControl, choice_box
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.widgets.parts import plain_label, side_by_side, text_label

_SAYS = (("search", "Let Outlast decide"), ("lock", "Lock it in"), ("leave", "Leave it out"))


class _StepRow(QFrame):
    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")
        self.gain, self.change = text_label("", "title", wrap=False), plain_label()
        self.gain.setMinimumWidth(self.fontMetrics().horizontalAdvance("+$00,000 a year") * 14 // 10)
        self.say = choice_box(list(_SAYS))
        layout = side_by_side(self.gain, self.change, self.say, spacing=12)
        layout.setContentsMargins(12, 7, 10, 7)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_step(self, gain: str, change: str, say: str) -> None:
        self.gain.setText(gain)
        self.change.setText(change)
        self.say.set_value(say)
        self.say.setAccessibleName(f"Your say on: {change}")
        self.show()


class ImprovePage(QuestionPage[Improvement]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.rows: list[_StepRow] = []
        self._shown: list[tuple[str, str | None]] = []  # each row's choice and setting
        self.body.addStretch()
        document.replaced.connect(self._forget_decisions)

    def draw(self, answer: Improvement) -> None:
        titles = {key: choice.title for key, choice in choices_in(answer.plan).items()}
        left_out = [key for key, setting in answer.decided.items() if setting is None]
        self._shown = [
            *((step.key, step.setting) for step in answer.steps),
            *((key, None) for key in left_out),
        ]
        lines = [
            (
                f"{wording.dollars(step.gain, signed=True)} a year",
                step.change,
                "lock" if step.is_locked else "search",
            )
            for step in answer.steps
        ] + [("Left out", titles[key], "leave") for key in left_out]
        while len(self.rows) < len(lines):
            self.rows.append(row := _StepRow())
            row.say.chosen.connect(partial(self._decide, len(self.rows) - 1))
            self.body.insertWidget(len(self.rows) - 1, row)
        for row, line in zip_longest(self.rows, lines):
            if line:
                row.show_step(*line)
            else:
                row.hide()

    @property
    def _decided(self) -> DecidedControl:
        control = self.options[DECIDED.name]
        assert isinstance(control, DecidedControl)
        return control

    def _decide(self, row: int, say: str) -> None:
        key, setting = self._shown[row]
        decided = {other: each for other, each in self._decided.value().items() if other != key}
        if say == "leave" or (say == "lock" and setting):
            decided[key] = setting if say == "lock" else None
        self._decided.set_value(decided)

    def _forget_decisions(self) -> None:
        self._decided.set_value({})
