"""Dialogs that add a common item to the plan in one step."""

from collections.abc import Callable

from outlast import wording
from outlast.edits import templates
from outlast.plan import limits
from outlast.plan.walk import account_names
from outlast_desktop.dialogs.dialog import Dialog, DialogForm, ask_choice, fill_in
from outlast_desktop.dialogs.fields import ask_age, dollar_field, is_to_come
from outlast_desktop.forms.editor import Editor
from outlast_desktop.widgets.fields import ChoiceBox, NumberField


def add_medicare(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    premium = dialog_form.ask(
        "Premiums for one person",
        dollar_field(templates.MEDICARE_A_MONTH, "a month"),
        "Part B, a drug plan and a supplement, in today's dollars. This is a round estimate.",
        required=True,
    )
    detail = (
        "An expense for each of you from 65, growing 1% a year faster than prices. "
        "Leave out the surcharge for high incomes (IRMAA): Outlast works that out."
    )
    if had := [expense.name for expense in plan.expenses if "medicare" in expense.name.lower()]:
        detail += f"\n\nThe plan already has {wording.listed(had)}. These would come on top."
    _add(
        form,
        "Medicare premiums",
        detail,
        dialog_form,
        lambda: templates.medicare_premiums(plan, premium.value()),
    )


def add_annuity(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    payment = dialog_form.ask(
        "Pays", dollar_field(None, "a month"), "For life, fixed in dollars.", required=True
    )
    owner = dialog_form.ask("Paid to", ChoiceBox((index, plan.name_of(index)) for index in plan.everyone))
    age = ask_age(dialog_form, "Bought at age", lambda: plan.people[owner.value()].born)
    share = dialog_form.ask(
        "Survivor's share", NumberField("percent", 0.0, within=(0, 1)), "100% for a joint-life annuity."
    )
    rate = wording.percent(templates.ANNUITY_RATE)
    help = (
        f"Outlast suggests a fair price, from life tables at {rate} interest. Replace it with a real quote."
    )
    price = dialog_form.ask("Price", dollar_field(), help, required=True)
    for control in (owner, share):
        dialog_form.show_row(control, plan.is_couple)
    suggested: list[float | None] = [None]

    def suggest() -> None:
        if (
            payment.value() and age.value() is not None and price.value() == suggested[0]
        ):  # never over a quote
            fair = templates.fair_annuity_price(
                plan, payment.value(), age.value(), owner.value(), share.value()
            )
            suggested[0] = min(round(fair, -2), limits.DOLLARS / 1000)
            price.set_value(suggested[0])

    for changed in (payment.committed, age.committed, share.committed, owner.chosen):
        changed.connect(suggest)

    def make() -> templates.Additions | None:
        if not is_to_come(dialog_form, age, plan, owner.value()):
            return None
        return templates.annuity(price.value(), payment.value(), age.value(), owner.value(), share.value())

    detail = (
        "The price is drawn from savings like any other cost. The payments are "
        "taxed in full: if the quote gives an exclusion ratio, lower the new income's taxable share."
    )
    _add(form, "an annuity", detail, dialog_form, make)


def add_rollover(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    names = account_names(plan)
    iras = [
        (i, names[i])
        for i, own in enumerate(plan.accounts)
        if own.kind == "traditional" and not own.inherited
    ]
    if not iras:
        ask_choice(form, "Add the IRA first", "A rollover needs a pre-tax account to go into.", cancel="OK")
        return
    amount = dialog_form.ask("Amount", dollar_field(), "In the dollars that will be paid.", required=True)
    account = dialog_form.ask("Into", ChoiceBox(iras))
    age = ask_age(
        dialog_form, "At its owner's age", lambda: plan.people[plan.accounts[account.value()].owner].born
    )

    def make() -> templates.Additions | None:
        if not is_to_come(dialog_form, age, plan, plan.accounts[account.value()].owner):
            return None
        return templates.rollover(plan, amount.value(), age.value(), account.value())

    _add(
        form,
        "a rollover",
        "Pre-tax money from outside the plan. It is taxed when it is withdrawn.",
        dialog_form,
        make,
    )


def _add(
    form: Editor,
    noun: str,
    detail: str,
    dialog_form: DialogForm,
    make: Callable[[], templates.Additions | None],
) -> None:
    dialog = Dialog(form, f"Add {noun}", detail)
    dialog.card(dialog_form)
    if additions := fill_in(dialog, dialog_form, "Add", make):
        data = form.document.data
        form.document.set_values({(key,): data[key] + new for key, new in additions.items()}, f"Add {noun}")
