"""The page for the four futures."""

from dataclasses import replace

import numpy as np

from outlast import wording
from outlast.questions.core.question import Question
from outlast.questions.four_futures import (
    FourFutures,
    steady_returns_table,
    steady_wealth_table,
)
from outlast.reporting.summary import with_failure_dated
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Band, Chart, Line, Mark
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.ages import age_axis, closing_ages, dollar_axis
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.widgets.parts import plain_label
from outlast_desktop.widgets.table import TableView

_NAMES = {90: "Good", 50: "Typical", 10: "Poor", 1: "Very poor"}
_COLORS = {90: 2, 50: 0, 10: 1, 1: 3}


class FourFuturesPage(QuestionPage[FourFutures]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.card, self.table = ChartCard(300), TableView(fitted=True)
        self.table.hide()
        cases = "A good future does better than 90 in 100, a poor one than 10, and a very poor one than 1."
        self.body.addWidget(self.card, 1)
        self.body.addWidget(self.table)
        self.body.addWidget(plain_label(cases, "help"))

    def draw(self, answer: FourFutures) -> None:
        self.card.show_chart(_chart(answer))
        if answer.is_finished:
            table = steady_returns_table(answer)
            named = [
                (_NAMES[line.percentile], *row[1:])
                for line, row in zip(answer.lines, table.rows, strict=True)
            ]
            self.table.show_table(with_failure_dated(replace(table, rows=named), answer.plan).rounded())
            self.table.setVisible(bool(answer.lines))


def _chart(answer: FourFutures) -> Chart:
    plan, ages, wealth = answer.plan, closing_ages(answer.result), answer.result.wealth.real
    marks: list[Mark] = [
        Band("80% of futures", ages, wealth[10], wealth[90], "muted", 0.12),
        Band("50%", ages, wealth[25], wealth[75], "muted", 0.16),
    ]
    for line in answer.lines:
        # A line that ends with nothing stops where it gets there, so that its label stands apart from the others.
        funded = np.flatnonzero(line.wealth >= 1)
        shown = slice(funded[-1] + 2 if len(funded) else 1)
        name = f"{_NAMES[line.percentile]} {wording.percent(line.real_return, 1)}"
        marks.append(Line(name, ages[shown], line.wealth[shown], _COLORS[line.percentile], label=name))
    title = "Savings at four steady returns, after inflation"
    return Chart(title, age_axis(plan), dollar_axis(True), marks, table=steady_wealth_table(answer))
