"""The page for making and comparing scenarios."""

from collections.abc import Callable
from itertools import count

from PySide6.QtWidgets import QLineEdit, QPushButton, QTableView, QWidget

from outlast.edits import scenarios
from outlast.plan import Plan, PlanError, limits
from outlast.questions.core.question import Question
from outlast.questions.core.trials import SUCCESS
from outlast.questions.scenarios import Scenarios, differences_table, scenario_fans_table, scenarios_table
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Chart, Mark, Points
from outlast_desktop.charts.shapes import slim_fan
from outlast_desktop.document.plan_document import PlanDocument, describe_problem
from outlast_desktop.views.ages import dollar_axis
from outlast_desktop.views.questions.page import QuestionPage
from outlast_desktop.widgets.parts import column, link_button, plain_label, side_by_side
from outlast_desktop.widgets.table import TableCard, TableView

_HOW = "Edits to your plan reach every scenario, except where it has a figure of its own."


class ScenariosPage(QuestionPage[Scenarios]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.name = QLineEdit(maxLength=limits.NAME_LENGTH, placeholderText="Name, such as Retire at 60")
        self.name.setAccessibleName("Name for a new scenario")
        self.name.setMinimumWidth(230)
        self.add = QPushButton("New scenario")
        self.name.returnPressed.connect(self._add)
        self.add.clicked.connect(self._add)
        self.controls.addLayout(side_by_side(self.name, self.add))

        self.table = TableView(fitted=True)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.row_chosen.connect(self._follow_choice)
        self.chosen = plain_label("", "muted")
        self.new_name = QLineEdit(maxLength=limits.NAME_LENGTH)
        self.new_name.setAccessibleName("New name")
        for field in (self.name, self.new_name):
            field.setAcceptDrops(False)
        self.new_name.editingFinished.connect(self._rename)
        self.actions_on_one = {
            "Edit": link_button("Edit", self._edit),
            "Rename": link_button("Rename", self._start_renaming),
            "Remove": link_button("Remove", lambda: self._act("Remove", scenarios.with_scenario_removed)),
        }
        row = side_by_side(self.chosen, self.new_name, *self.actions_on_one.values())
        row.setStretch(0, 1)
        row.setStretch(1, 1)

        self.fans, self.scatter, self.differences = ChartCard(240), ChartCard(240), TableCard(fitted=True)
        self._comparison = QWidget()
        compared = column(self._comparison, 8)
        compared.addLayout(row)
        compared.addLayout(side_by_side(self.fans, self.scatter, spacing=8), 1)
        compared.addWidget(self.differences)
        self._comparison.hide()
        self.body.addWidget(self.table)
        self.body.addWidget(self._comparison, 1)
        self.body.addStretch()

    def subject(self) -> Plan:
        return self.document.whole_plan

    def draw(self, answer: Scenarios) -> None:
        self.say(answer.headline, [*answer.notes, *answer.caveats, _HOW], answer.failures)
        self.table.show_table(scenarios_table(answer, brief=True))
        self._comparison.setVisible(len(answer.variants) > 1)
        if len(answer.variants) > 1:
            self.fans.show_chart(_fans(answer))
            self.scatter.show_chart(_scatter(answer))
            self.differences.show_table(differences_table(answer))
            self.differences.setVisible(bool(answer.differences))
        self._follow_choice()

    @property
    def _index(self) -> int | None:
        """The index of the chosen scenario. The table's first row is the current plan."""
        index = self.table.currentIndex().row() - 1
        return index if 0 <= index < len(self.subject().scenarios) else None

    def _follow_choice(self) -> None:
        index = self._index
        self.new_name.hide()
        self.chosen.show()
        self.chosen.setText(
            "Click a scenario's row to edit, rename or remove it."
            if index is None
            else f"Chosen: {self.subject().scenarios[index].name}"
        )
        for button in self.actions_on_one.values():
            button.setEnabled(index is not None)
        if index is None or self.answer is None or self.document.scenario_name is not None:
            self.offer.withdraw()
        else:
            self.offer.make(self.answer.propose(self.answer.variants[index + 1]))

    def _change(self, text: str, change: Callable[[Plan], Plan], then_edit: int | None = None) -> bool:
        document = self.document
        document.finish_typing()
        if document.problem:
            self.warn("Fix the problem in your inputs first.")
            return False
        try:
            document.replace_whole(change(document.whole_plan), text, then_edit)
        except PlanError as error:
            self.warn(describe_problem(document.data, error))
            return False
        self.ask()
        return True

    def _act(self, verb: str, change: Callable[[Plan, int], Plan]) -> None:
        if (index := self._index) is not None:
            self._change(f"{verb} a scenario", lambda plan: change(plan, index))

    def _edit(self) -> None:
        if (index := self._index) is not None:
            self._change("Edit a scenario", lambda plan: plan, index)

    def _add(self) -> None:
        taken = [scenario.name for scenario in self.subject().scenarios]
        unnamed = next(name for number in count(1) if (name := f"Scenario {number}") not in taken)
        name = self.name.text().strip() or unnamed
        if self._change("Add a scenario", lambda plan: scenarios.with_scenario_saved(plan, name), len(taken)):
            self.name.clear()

    def _start_renaming(self) -> None:
        if (index := self._index) is not None:
            self.new_name.setText(self.subject().scenarios[index].name)
            self.chosen.hide()
            self.new_name.show()
            self.new_name.setFocus()
            self.new_name.selectAll()

    def _rename(self) -> None:
        if not self.new_name.isHidden():
            name = self.new_name.text()
            self._follow_choice()
            self._act("Rename", lambda plan, index: scenarios.with_scenario_renamed(plan, index, name))


def _fans(answer: Scenarios) -> Chart:
    marks: list[Mark] = []
    for color, variant in enumerate(answer.variants):
        if found := variant.summary:
            marks += slim_fan(variant.name, found.years, found.wealth, color)
    title = "Savings: typical, and 80% of futures"
    return Chart(title, Axis("Year", "integer"), dollar_axis(True), marks, table=scenario_fans_table(answer))


def _scatter(answer: Scenarios) -> Chart:
    marks = [
        Points("", [found.median_bequest], [found.success], color, [variant.name])
        for color, variant in enumerate(answer.variants)
        if (found := variant.summary)
    ]
    x = Axis("Typically left to heirs, in today's dollars", "dollars")
    return Chart("Safety, and what heirs get", x, Axis(SUCCESS.title, "percent"), marks)
