"""The verdict on Roth conversions, over a chart of the tax that they move."""

import numpy as np

from outlast.advice.trade_offs import Optimizer
from outlast.questions.core.question import Question
from outlast.questions.roth import OPTIMIZER, RothVerdict
from outlast.reporting.table import Table
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Bars, Chart, Line, Mark
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.ages import dollar_axis
from outlast_desktop.views.questions.page import QuestionPage


class RothPage(QuestionPage[RothVerdict]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.card = ChartCard(240)
        self.body.addWidget(self.card)

    def draw(self, answer: RothVerdict) -> None:
        self.options[OPTIMIZER.name].setVisible(bool(Optimizer(answer.plan).settings))
        self.card.setVisible(answer.convert)
        if answer.convert and answer.years:
            self.card.show_chart(conversions_chart(answer.years.table))
        super().draw(answer)


def conversions_chart(table: Table) -> Chart:
    years, converted, with_them, without = (
        np.array(table.values(key), float) for key in ("year", "conversion", "tax_with", "tax_without")
    )
    marks: list[Mark] = [
        Bars("Converted", years, converted, 5),
        Line("Tax and premiums if you do", years, with_them, 3),
        Line("If you do not", years, without, "text", dashed=True),
    ]
    return Chart(
        "Conversions and tax, in the steady future", Axis("Year", "integer"), dollar_axis(True), marks
    )
