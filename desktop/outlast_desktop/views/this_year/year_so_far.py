"""The facts about the year so far that the checklist depends on, asked for beside it."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout

from outlast.law.social_security.benefits import EARLIEST_SURVIVOR_AGE
from outlast.plan import FieldPath, Plan
from outlast.plan.data import field_at
from outlast.plan.fields import FieldSpec
from outlast.reporting.this_year.rmds import first_rmds
from outlast.simulation.accounts.rmds import giving_iras
from outlast.wording import about_dollars, shorten
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.form import DynamicForm, Form, Page
from outlast_desktop.forms.inputs import TypedInput
from outlast_desktop.forms.rows import FieldRow, input_for
from outlast_desktop.theme import styled
from outlast_desktop.widgets.fields import ParsedField
from outlast_desktop.widgets.parts import column, plain_label

_RMD_FACTS = {"december_balance": "balance last December 31", "rmd_taken": "taken so far"}


class YearSoFarCard(QFrame):
    """A card of fields, hidden when the plan needs none of them."""

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        styled(self, "card")
        self._document = document
        self._estimates: Mapping[str, float] = {}
        self._fields: dict[str, ParsedField] = {}
        layout = column(self, 6)
        layout.setContentsMargins(12, 8, 12, 10)
        layout.addWidget(plain_label("The year so far", "heading"))
        lead = (
            "From January until your plan starts. Type over each estimate, and the steps below become exact."
        )
        layout.addWidget(plain_label(lead, "help"))
        self.page = Page(document, ())
        self.page.add(DynamicForm(document, (), self._asked, self._build))
        self.page.follow()
        layout.addWidget(self.page)
        document.data_changed.connect(self._show_if_needed)
        self._show_if_needed()

    def show_estimates(self, estimates: Mapping[str, float]) -> None:
        self._estimates = estimates
        for line, field in self._fields.items():
            field.setPlaceholderText(f"About {about_dollars(estimates.get(line, 0.0))}")

    def _asked(self) -> tuple[tuple[FieldPath, str], ...]:
        """Return each field that the plan has a use for, and its title."""
        document, plan = self._document, self._document.plan
        asked = [
            (path, _spec(document, path).title) for path in _income_paths(plan) if document.applies(path)
        ]
        for rmd in first_rmds(plan):
            if rmd.index < len(plan.accounts):
                name = shorten(rmd.account, 30)
                asked += [
                    (("accounts", rmd.index, key), f"{name}: {words}") for key, words in _RMD_FACTS.items()
                ]
        return tuple(asked)

    def _build(self, form: Form) -> None:
        grid, self._fields = QGridLayout(), {}
        grid.setHorizontalSpacing(24)
        grid.setVerticalSpacing(6)
        asked = self._asked()
        lines = sum(path[0] == "tax" for path, _ in asked)
        for place, (path, title) in enumerate(asked):
            spec = _spec(self._document, path)
            control = input_for(self._document, path, spec)
            row = form.adopt(FieldRow(control, title, spec.help, explains=True, digits=17))
            place += lines % 2 * (place >= lines)  # an account's two facts share a row
            grid.addWidget(row, *divmod(place, 2), Qt.AlignmentFlag.AlignTop)
            grid.setColumnStretch(place % 2, 1)
            if path[1] == "so_far" and isinstance(control, TypedInput):
                self._fields[spec.key] = control.field
        form.column.addLayout(grid)
        self.show_estimates(self._estimates)

    def _show_if_needed(self) -> None:
        self.setHidden(not self._asked())


def _income_paths(plan: Plan) -> list[FieldPath]:
    """Return the lines that this household may have."""
    has_pretax = any(account.kind == "traditional" for account in plan.accounts)
    could_have = {
        "social_security": max(plan.age_in(0, person) for person in plan.everyone) >= EARLIEST_SURVIVOR_AGE,
        "withdrawals": has_pretax,
        "conversions": has_pretax,
        "gifts_from_ira": bool(giving_iras(plan)),
    }
    lines = [line for line, typed in plan.so_far if typed is not None or could_have.get(line, True)]
    return [("tax", "income_so_far"), *(("tax", "so_far", line) for line in lines)]


def _spec(document: PlanDocument, path: FieldPath) -> FieldSpec:
    spec = field_at(document.data, path)
    assert spec is not None
    return spec
