"""The whole input side of the window: the sections, one open at a time, over the sliders."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from outlast.plan import FieldPath, Plan
from outlast.plan.fields import Section
from outlast.plan.walk import ref_at
from outlast.reporting.guardrails import guardrail_words
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.fill import fill
from outlast_desktop.forms.form import Build, Form, Page
from outlast_desktop.forms.help_bar import HelpBar
from outlast_desktop.forms.lists import Card
from outlast_desktop.overrides import qt_override
from outlast_desktop.sections import (
    accounts,
    health,
    homes,
    household,
    income,
    investments,
    simulation,
    spending,
    strategy,
    summaries,
)
from outlast_desktop.sections.sliders import Sliders
from outlast_desktop.widgets.focus_scroll_area import FocusScrollArea
from outlast_desktop.widgets.tab_order import move_focus

if TYPE_CHECKING:
    from outlast.simulation.results.result import Result

_WIDTH_DIGITS, _LEAST_DIGITS = 56, 52


def section_of(plan: Plan, path: FieldPath) -> Section | None:
    """The section of the innermost field that holds `path`."""
    refs = (ref_at(plan, path[:length]) for length in range(len(path), 0, -1))
    return next((ref.section for ref in refs if ref), None)


class InputsPanel(QWidget):
    editing_changed = Signal(bool)  # whether a section is open

    def __init__(self, document: PlanDocument, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Inputs")
        self._document = document
        self._result: Result | None = None
        self.page = Page(document, ())
        self.page.column.setSpacing(6)
        self.page.setContentsMargins(0, 0, 2, 0)
        layouts: dict[Section, tuple[Callable[[Plan], str], Build]] = {
            Section.HOUSEHOLD: (summaries.household, household.build),
            Section.ACCOUNTS: (summaries.accounts, accounts.build),
            Section.PROPERTY: (summaries.homes_and_loans, homes.build),
            Section.INCOME: (summaries.income, income.build),
            Section.SPENDING: (summaries.spending, partial(spending.build, guardrails=self._guardrails)),
            Section.HEALTH: (summaries.health, health.build),
            Section.INVESTMENTS: (summaries.investments, investments.build),
            Section.MARKETS: (summaries.markets, simulation.build),
            Section.STRATEGY: (summaries.strategy, strategy.build),
        }
        self.sections = {section: self._add_section(section, *layouts[section]) for section in Section}
        self.page.column.addStretch()
        self.page.follow()
        self.area = FocusScrollArea(self.page)
        self.sliders = Sliders(document)
        below = QVBoxLayout()
        below.setContentsMargins(0, 0, self.area.verticalScrollBar().sizeHint().width() + 2, 0)
        self.help = HelpBar(self.page)
        self.help.hide()
        below.addWidget(self.help)
        below.addWidget(self.sliders)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 10, 0, 10)
        layout.addWidget(self.area, 1)
        layout.addLayout(below)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * _LEAST_DIGITS))
        document.problem_changed.connect(self.area.show_focus)

    @qt_override
    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * _WIDTH_DIGITS), 600)

    def show_result(self, result: "Result") -> None:
        self._result = result
        if result.plan.spending.rule == "guardrails":
            self.sections[Section.SPENDING].refresh()

    def reveal(self, path: FieldPath) -> QWidget | None:
        """Show and focus the control for `path`, or, if it has none just now, the nearest one."""
        nearer = (path[:length] for length in range(len(path), 0, -1))
        control = next(filter(None, map(self.page.reveal, nearer)), None)
        if control:
            control.setFocus()
            self.area.show_focus()
        return control

    @qt_override
    def focusNextPrevChild(self, next: bool) -> bool:
        self._document.finish_typing()  # it may bring in the next field
        return move_focus(self.window(), next) or super().focusNextPrevChild(next)

    def _add_section(self, section: Section, summary: Callable[[Plan], str], build: Build) -> Card:
        document = self._document

        def build_all(form: Form) -> None:
            build(form)
            fill(form, section)

        card = Card(
            document,
            (),
            lambda: (section, summary(document.plan)),
            build_all,
            lambda path: section_of(document.draft, path) == section,
        )
        card.header.toggled.connect(partial(self._toggled, card))
        return self.page.add(card)

    def _guardrails(self) -> str:
        return guardrail_words(self._document.plan, self._result)

    def _toggled(self, card: Card, opened: bool) -> None:
        if opened:
            for other in self.sections.values():
                if other is not card:
                    other.header.setChecked(False)
        is_editing = any(each.header.isChecked() for each in self.sections.values())
        if is_editing == self.help.isHidden():
            self.help.setVisible(is_editing)
            self.editing_changed.emit(is_editing)
