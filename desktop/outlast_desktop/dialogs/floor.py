"""The dialog that asks how far spending may be cut, before a plan takes on a rule that cuts it."""

from PySide6.QtWidgets import QWidget

from outlast import wording
from outlast.plan import Plan
from outlast_desktop.dialogs.dialog import Dialog, DialogForm, fill_in
from outlast_desktop.dialogs.fields import dollar_field


def ask_for_floor(parent: QWidget, plan: Plan) -> float | None:
    form, spending = DialogForm(), plan.spending
    floor = form.ask(
        "Essential spending", dollar_field(round(spending.essential_level), "a year"), required=True
    )

    def make() -> float | None:
        if floor.value() > spending.amount:
            form.refuse(floor, f"This is more than the spending, {wording.dollars(spending.amount)} a year.")
            return None
        return float(floor.value())

    dialog = Dialog(
        parent,
        "What is the least that you could live on?",
        "This rule cuts spending after bad years, down to that floor. A future that is cut to it still counts as "
        "lasting. Give it in today's dollars, after tax and without your listed expenses.",
    )
    dialog.card(form)
    return fill_in(dialog, form, "Use this floor", make)
