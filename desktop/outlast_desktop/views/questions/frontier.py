"""The page for trade-offs: the frontier as a chart whose points can be taken."""

from itertools import groupby

from outlast import wording
from outlast.questions.core.question import Question
from outlast.questions.core.trials import SUCCESS
from outlast.questions.frontier import Frontier
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Chart, Line, Mark, Points
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.widgets.table import TableCard


class FrontierPage(QuestionPage[Frontier]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.card, self.table = ChartCard(300), TableCard(fitted=True)
        self.card.picked.connect(self._pick_point)
        self.table.view.row_chosen.connect(self._pick_row)
        self.body.addWidget(self.card)
        self.body.addWidget(self.table)
        self.offer.invite("Click a point or a row to check it on all your futures, and to apply it.")

    def draw(self, answer: Frontier) -> None:
        self.table.setVisible(answer.is_finished)
        if answer.points:
            self.card.show_chart(_chart(answer))
        if answer.is_finished:
            self.table.show_table(
                answer.tables()[0].rounded(), "No other choice tried beats these on all three counts."
            )

    def _pick_point(self, bequest: float, success: float) -> None:
        if answer := self.answer:
            shown = [*answer.points, *filter(None, [answer.current])]
            point = min(
                shown, key=lambda each: (abs(each.bequest - bequest), abs(each.success_probability - success))
            )
            self.offer.make(answer.propose(point))

    def _pick_row(self, row: int) -> None:
        if self.answer and self.answer.is_finished:
            self.offer.make(self.answer.propose(self.answer.points[row]))


def _chart(answer: Frontier) -> Chart:
    marks: list[Mark] = []
    for color, (level, group) in enumerate(groupby(answer.points, key=lambda point: point.spending)):
        points = list(group)
        x, y = [point.bequest for point in points], [point.success_probability for point in points]
        names = [point.label for point in points]
        marks += [
            Line("", x, y, color, faint=True),
            Points(f"{wording.dollars(level)} a year", x, y, color, names=names),
        ]
    if own := answer.current:
        marks.append(Points("", [own.bequest], [own.success_probability], "text", ["Your plan"]))
    x_axis = Axis("Typically left to heirs, in today's dollars", "dollars")
    return Chart("The best that each level of spending can do", x_axis, Axis(SUCCESS.title, "percent"), marks)
