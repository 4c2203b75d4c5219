"""The page for what matters most."""

import math
from dataclasses import replace

from PySide6.QtGui import QResizeEvent

from outlast.questions.core.parameter import propose
from outlast.questions.core.question import Question
from outlast.questions.core.trials import MEDIAN_BEQUEST, SUCCESS, Measure
from outlast.questions.sensitivity import Sensitivity, Swing
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Chart, Rule
from outlast_desktop.charts.shapes import tornado
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.views.questions.controls import choice_box
from outlast_desktop.views.questions.page import MeasureChoice, QuestionPage

_LINES_A_ROW, _LINES_AROUND = 2.0, 6
_DIGITS_FOR_VALUES = 95  # of width. With less, the labels would cover the bars
_FEW = 6
_ROOM_FOR_LABELS = 0.4
_SIDES = ("Lowered", "Raised")


class TornadoPage(QuestionPage[Sensitivity]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.measure = MeasureChoice(self, "Effect on", (SUCCESS, MEDIAN_BEQUEST))
        self.count = choice_box([(_FEW, f"Top {_FEW}"), (15, "Top 15"), (None, "All")])
        self.count.chosen.connect(self.redraw)
        self.add_control("Inputs", self.count)
        self._rows: list[Swing] = []
        self._is_narrow = False
        self.card = ChartCard()
        self.card.picked.connect(self._pick)
        self.body.addWidget(self.card)
        self.offer.invite("Click a bar to check that change on all your futures, and to apply it.")

    def as_shown(self, answer: Sensitivity) -> Sensitivity:
        return replace(answer, chosen_measure=self.measure.chosen_or(answer.measure))

    def draw(self, answer: Sensitivity) -> None:
        measure = answer.measure
        self._rows = answer.ranked(measure)[: self.count.value()]
        if self._rows and answer.base(measure) is not None:
            lines = _LINES_A_ROW * len(self._rows) + _LINES_AROUND
            self.card.setMinimumHeight(round(lines * self.fontMetrics().height()))
            self.card.show_chart(_chart(answer, self._rows, measure, self._is_narrow))

    @qt_override
    def resizeEvent(self, event: QResizeEvent) -> None:
        is_narrow = self.width() < self.fontMetrics().horizontalAdvance("0" * _DIGITS_FOR_VALUES)
        if is_narrow != self._is_narrow:
            self._is_narrow = is_narrow
            self.redraw()

    def _pick(self, x: float, y: float) -> None:
        """Offer the side whose bar ends nearer to the click."""
        if (answer := self.answer) and 0 <= round(y) < len(self._rows):
            swing = self._rows[round(y)]
            ends = zip(answer.results(swing, self.measure.value()), swing.values, strict=True)
            _, value = min((math.inf if end is None else abs(end - x), value) for end, value in ends)
            self.offer.try_to_make(lambda: propose(answer.plan, {swing.parameter: value}))


def _chart(answer: Sensitivity, swings: list[Swing], measure: Measure, brief: bool) -> Chart:
    base = answer.base(measure) or 0.0
    ends: dict[str, list[float]] = {side: [] for side in _SIDES}
    labels: dict[str, list[str]] = {side: [] for side in _SIDES}
    for swing in swings:
        for side, value, end in zip(_SIDES, swing.values, answer.results(swing, measure), strict=True):
            ends[side].append(math.nan if end is None else end)
            at = "" if brief else f" at {swing.parameter.format(value)}"
            labels[side].append("" if end is None else f"{measure.format(end)}{at}")
    known = [base, *(end for side in ends.values() for end in side if not math.isnan(end))]
    room = _ROOM_FOR_LABELS * (max(known) - min(known))
    return Chart(
        f"{measure.title}: {measure.format(base)} now, and with one input changed:",
        Axis("", measure.column.kind, min(known) - room, max(known) + room),
        Axis(
            "",
            names=[swing.parameter.name + (" (a run failed)" if swing.failures else "") for swing in swings],
        ),
        [Rule(base), *tornado(base, ends, labels)],
        table=answer.tables()[0],
    )
