"""The offer to move an old plan's start to this month, with today's balances."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QScrollArea, QWidget

from outlast import wording
from outlast.edits.roll_forward import (
    dropped_by_roll_forward,
    expected_inflation,
    roll_forward,
    with_download,
)
from outlast.importers.holdings.statement import Statement
from outlast.plan import Plan, PlanError
from outlast.plan.limits import current_month
from outlast.plan.ownership import ownership_of
from outlast_desktop.dialogs.dialog import Dialog, DialogForm, fill_in
from outlast_desktop.dialogs.fields import dollar_field
from outlast_desktop.dialogs.import_holdings import revise_from_holdings
from outlast_desktop.document.plan_document import PlanDocument, describe_problem
from outlast_desktop.widgets.fields import NumberField
from outlast_desktop.widgets.parts import link_button, plain_label, scrolling, side_by_side

_ROWS_IN_VIEW = 7


def offer_update(parent: QWidget, document: PlanDocument, download: Statement | None = None) -> None:
    """If the plan is old, ask. A `download` of holdings is shown first."""
    document.leave_scenario()
    if document.plan.start_month < current_month():
        _Update(parent, document).run(download)


class _Update:
    def __init__(self, parent: QWidget, document: PlanDocument) -> None:
        self._document, self._plan, self._month = document, document.plan, current_month()
        plan, self._form = self._plan, DialogForm()
        self._revised = plan.to_data()
        self._balances = [
            self._form.ask(account.name or f"Account {number}", dollar_field(account.balance), required=True)
            for number, account in enumerate(plan.accounts, start=1)
        ]
        self._values = {
            index: self._form.ask(
                f"Value of {each.held.name or 'the property'}", dollar_field(each.held.value), required=True
            )
            for index, each in enumerate(ownership_of(plan, held) for held in plan.properties)
            if not each.is_purchase and each.is_owned(self._month - plan.start_month)
        }
        self._inflation = self._form.ask(
            "Inflation since then, a year",
            NumberField("percent", expected_inflation(plan), within=(-0.1, 0.3)),
            "Spending, pay and whatever else follows prices are raised by this. Type 0% to leave them.",
        )
        self._dialog = dialog = Dialog(
            parent,
            "Bring this plan up to date?",
            f"It starts in {wording.month_name(plan.start_month)}. To start it in {wording.month_name(self._month)}, "
            "give the balances on your latest statements.",
        )
        rows = len(self._balances) + len(self._values) + 1
        dialog.card(_a_few_rows_of(self._form) if rows > _ROWS_IN_VIEW else self._form)
        link = link_button("Fill in from my broker's download…", lambda: self._read(None))
        link.setAutoDefault(False)
        dialog.body.addLayout(side_by_side(link, None))
        self._added, self._refusal = plain_label(), plain_label(role="error")
        for label in (self._added, plain_label(self._note(), "help"), self._refusal):
            dialog.body.addWidget(label)
        self._added.hide()
        self._refusal.hide()

    def run(self, download: Statement | None) -> None:
        if download:
            QTimer.singleShot(0, self._dialog, lambda: self._read(download))
        if updated := fill_in(
            self._dialog, self._form, "Update the plan", self._moved, cancel="Leave it as it is"
        ):
            self._document.replace_whole(updated, "Bring the plan up to date")

    def _note(self) -> str:
        note = "Social Security gets each January's rise. 72(t) payments and tax losses go on as your plan had them."
        if self._plan.has_property_or_debt:
            note += " Loans are taken to have been paid on time."
        if dropped := dropped_by_roll_forward(self._plan, self._month):
            note += f" These are now past, and are taken out: {wording.listed(dropped)}."
        return note

    def _read(self, download: Statement | None) -> None:
        for account, field in zip(self._revised["accounts"], self._balances, strict=False):
            field.commit()
            account["balance"] = account["balance"] if field.value() is None else field.value()
        revised = revise_from_holdings(self._dialog, self._revised, download)
        if revised is None:
            return
        self._revised, self._form.holds_answers = revised, True
        for account, field in zip(revised["accounts"], self._balances, strict=False):
            field.set_value(account["balance"])
        added = [
            f"{new['name']} ({wording.dollars(new['balance'])})"
            for new in revised["accounts"][len(self._balances) :]
        ]
        if added:
            self._added.setText(f"Also added: {wording.listed(added)}.")
            self._added.show()

    def _moved(self) -> Plan | None:
        try:
            values = {index: field.value() for index, field in self._values.items()}
            balances = [field.value() for field in self._balances]
            answered, chance = self._document.last_answer or (None, None)
            success = chance if answered == self._plan else None
            rolled = roll_forward(
                self._plan, self._month, balances, success, values=values, inflation=self._inflation.value()
            )
            return with_download(rolled, self._revised)
        except PlanError as problem:
            reason = describe_problem(self._document.data, problem)
            self._refusal.setText(f"It cannot be moved until this is changed. {reason}")
            self._refusal.show()
            return None


def _a_few_rows_of(dialog_form: DialogForm) -> QScrollArea:
    area = scrolling(dialog_form)
    dialog_form.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    area.setFixedHeight(_ROWS_IN_VIEW * 2 * (area.fontMetrics().height() + 4))
    return area
