"""The advised steps, each of which can be locked or left out, and the ways to close any gap."""

from functools import partial
from itertools import zip_longest

from PySide6.QtWidgets import QFrame, QGridLayout, QTableView

from outlast.advice.advised import GRADE_NAMES
from outlast.questions.core.question import Question
from outlast.questions.improve import DECIDED, Improvement, describe_worth, propose_way
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.theme import styled
from outlast_desktop.views.questions.controls import DecidedControl, choice_box
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.widgets.parts import link_button, plain_label, text_label
from outlast_desktop.widgets.table import TableCard

_SAYS = (("search", "Let Outlast decide"), ("lock", "Lock it in"), ("leave", "Leave it out"))


class _StepRow(QFrame):
    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")
        self.grade, self.change = text_label("", "strong", wrap=False), plain_label()
        self.grade.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        self.worth, self.say = plain_label("", "help"), choice_box(list(_SAYS))
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 7, 10, 7)
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.grade, 0, 0, 2, 1)
        grid.addWidget(self.change, 0, 1)
        grid.addWidget(self.worth, 1, 1)
        grid.addWidget(self.say, 0, 2, 2, 1)
        grid.setColumnStretch(1, 1)

    def show_step(self, grade: str, change: str, worth: str, say: str) -> None:
        self.grade.setText(grade)
        self.change.setText(change)
        self.worth.setText(worth)
        self.worth.setVisible(bool(worth))
        self.say.set_value(say)
        self.say.setAccessibleName(f"Your say on: {change}")
        self.show()


class ImprovePage(QuestionPage[Improvement]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.rows: list[_StepRow] = []
        self._shown: list[tuple[str, str | None]] = []  # each row's choice and setting
        self.ways = TableCard(fitted=True)
        self.ways.view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        # Not `row_chosen`: tabbing through the table to Apply would change what is applied.
        self.ways.view.selectionModel().selectionChanged.connect(self._offer_way)
        self.steps_alone = link_button("The steps alone", self._offer_steps)
        self.ways.header.insertWidget(1, self.steps_alone)
        self.ways.hide()
        self.body.addWidget(self.ways)
        self.pensions = TableCard(fitted=True)
        self.pensions.hide()
        self.body.addWidget(self.pensions)
        self.body.addStretch()
        document.replaced.connect(self._forget_decisions)

    def draw(self, answer: Improvement) -> None:
        steps, choices = answer.advised.steps, answer.advised.choices
        left_out = [
            key for key, setting in self._decided.value().items() if setting is None and key in choices
        ]
        self._shown = [*((step.key, step.setting) for step in steps), *((key, None) for key in left_out)]
        lines = [
            (
                GRADE_NAMES[step.grade],
                step.change,
                describe_worth(*worth),
                "lock" if step.key in answer.advised.locked else "search",
            )
            for step, worth in zip(steps, answer.worth, strict=True)
        ] + [("Left out", choices[key].title, "", "leave") for key in left_out]
        while len(self.rows) < len(lines):
            self.rows.append(row := _StepRow())
            row.say.chosen.connect(partial(self._decide, len(self.rows) - 1))
            self.body.insertWidget(len(self.rows) - 1, row)
        for row, line in zip_longest(self.rows, lines):
            if line:
                row.show_step(*line)
            else:
                row.hide()
        self.pensions.setVisible(answer.pension_options is not None)
        if answer.pension_options:
            self.pensions.show_table(
                answer.tables()[2], "The advice also weighs how far short you would fall."
            )
        self.ways.setVisible(bool(answer.ways))
        if (ways := answer.tables()[1]) != self.ways.view.table:
            self.ways.view.selectionModel().clear()
            self.ways.show_table(ways, f"Choose one to apply it{', with the steps' if steps else ''}.")
        self.steps_alone.setVisible(bool(steps) and self.offer.proposal != answer.proposal)

    def _offer_way(self) -> None:
        rows = self.ways.view.selectionModel().selectedRows()
        if self.answer and rows:
            self.offer.make(propose_way(self.answer.advised, self.answer.ways[rows[0].row()]))
            self.steps_alone.setVisible(bool(self.answer.proposal))

    def _offer_steps(self) -> None:
        if self.answer and self.answer.proposal:
            self.ways.view.selectionModel().clear()
            self.offer.make(self.answer.proposal)
            self.redraw()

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
