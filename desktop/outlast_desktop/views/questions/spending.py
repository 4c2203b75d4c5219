"""The page for safe spending."""

from outlast import wording
from outlast.edits.spending import level_name, spending_level
from outlast.questions.core.question import Question
from outlast.questions.core.trials import SUCCESS
from outlast.questions.safe_spending import SafeSpending, propose_spending
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Chart, Line, Mark, Points, Rule
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.questions.page import QuestionPage


class SpendingPage(QuestionPage[SafeSpending]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.card = ChartCard()
        self.card.picked.connect(self._pick)
        self.body.addWidget(self.card)
        self.offer.invite("Click the curve to check another amount, and to apply it.")

    def draw(self, answer: SafeSpending) -> None:
        if answer.curve:
            self.card.show_chart(_curve_chart(answer))

    def _pick(self, level: float) -> None:
        if answer := self.answer:
            self.offer.try_to_make(lambda: propose_spending(answer.plan, level))


def _curve_chart(answer: SafeSpending) -> Chart:
    levels = list(answer.curve)
    marks: list[Mark] = [
        Line("The chance that you want", levels, [answer.target] * len(levels), 2, dashed=True),
        Rule(spending_level(answer.plan), "Your plan now"),
        Line(SUCCESS.title, levels, list(answer.curve.values())),
    ]
    if answer.amount is not None and answer.success is not None:
        name = f"Safe spending, {wording.dollars(answer.amount)}"
        marks.append(Points(name, [answer.amount], [answer.success], 1))
    return Chart(
        "The more you spend, the less often it lasts",
        Axis(f"{level_name(answer.plan)} a year, in today's dollars", "dollars", levels[0], levels[-1]),
        Axis(SUCCESS.title, "percent", 0, 1.08),
        marks,
        table=answer.tables()[0],
    )
