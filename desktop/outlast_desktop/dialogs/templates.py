"""Dialogs that add a common item to the plan in one step."""

from collections.abc import Callable

from outlast import wording
from outlast.edits import templates
from outlast.edits.federal_pension import FersEstimate, fers_pension
from outlast.edits.part_time import part_time
from outlast.plan import Plan, limits
from outlast.plan.walk import account_names
from outlast.reporting.take_home import working_spending
from outlast_desktop.dialogs.dialog import Dialog, DialogForm, ask_choice, fill_in
from outlast_desktop.dialogs.fields import age_field, ask_age, dollar_field, is_to_come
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
    source = dialog_form.ask(
        "Paid from", ChoiceBox([(None, "Taxed savings"), *_accounts(plan, "traditional", "roth")])
    )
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
        terms = price.value(), payment.value(), age.value(), owner.value(), share.value()
        return templates.annuity(plan, *terms, source.value())

    detail = (
        "From an IRA, the purchase is not taxed and the payments are. From taxed savings, part of each payment is "
        "untaxed until the price has come back."
    )
    _add(form, "an annuity", detail, dialog_form, make)


def add_rollover(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    if not (iras := _accounts(plan, "traditional")):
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


def add_college(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    cost = dialog_form.ask("What you pay", dollar_field(None, "a year"), "In today's dollars.", required=True)
    years = plan.start_year - 4, plan.start_year + 25
    first = dialog_form.ask(
        "From September of", NumberField("year", optional=True, within=years), required=True
    )
    length = dialog_form.ask("For how many years", NumberField("number", 4, within=(1, 10)))
    saved = dialog_form.ask("In a 529 now", dollar_field(), "Leave it out of your accounts.")

    def make() -> templates.Additions:
        return templates.college(plan, cost.value(), first.value(), length.value(), saved.value() or 0.0)

    _add(
        form,
        "college",
        "An expense for those years, and an untaxed income for what a 529 pays of it.",
        dialog_form,
        make,
    )


def add_fers(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    owner = _ask_whose(dialog_form, plan, list(plan.everyone))
    help = "From your estimate, before the reduction for a survivor."
    amount = dialog_form.ask("Pension", dollar_field(None, "a year"), help, required=True)
    age = dialog_form.ask(
        "If you retire at age", age_field(lambda: plan.people[owner.value()].born, (55, 75)), required=True
    )
    service = dialog_form.ask(
        "Years of service by then", NumberField("number", optional=True, within=(5, 55)), required=True
    )
    detail = (
        "Outlast works out the pension at other ages, its raises from 62, and the supplement until then. Enter your "
        "Social Security first, since the supplement goes by it. A spouse with no survivor's pension also loses the "
        "federal health plan."
    )

    def make() -> templates.Additions:
        return fers_pension(plan, owner.value(), FersEstimate(amount.value(), age.value(), service.value()))

    _add(form, "a federal pension", detail, dialog_form, make)


def add_part_time(form: Editor) -> None:
    dialog_form, plan = DialogForm(), form.document.plan
    if not (earners := [who for who in plan.everyone if plan.is_working(who) and plan.people[who].salary]):
        ask_choice(form, "Enter the salary first", "Part-time pay takes the place of a salary.", cancel="OK")
        return
    person = _ask_whose(dialog_form, plan, earners)
    age = ask_age(dialog_form, "From age", lambda: plan.people[person.value()].born)
    pay = dialog_form.ask("Part-time pay", dollar_field(None, "a year"), "In today's dollars.", required=True)

    def make() -> Plan | None:
        who = plan.people[person.value()]
        if age.value() >= who.retire_at:
            dialog_form.refuse(age, f"That is not before retirement, at {wording.age(who.retire_at)}.")
        elif pay.value() >= who.salary:
            dialog_form.refuse(pay, f"That is no less than the salary, {wording.dollars(who.salary)}.")
        elif is_to_come(dialog_form, age, plan, person.value()):
            return part_time(plan, person.value(), age.value(), pay.value(), working_spending(plan))
        return None

    detail = (
        "The salary becomes the part-time pay, and the rest is an income until then. Health cover goes on."
    )
    dialog = Dialog(form, "Go part-time", detail)
    dialog.card(dialog_form)
    if changed := fill_in(dialog, dialog_form, "Add", make):
        form.document.apply(changed, "Go part-time")


def _ask_whose(dialog_form: DialogForm, plan: Plan, people: list[int]) -> ChoiceBox:
    box = dialog_form.ask("Whose", ChoiceBox((person, plan.name_of(person)) for person in people))
    dialog_form.show_row(box, plan.is_couple)
    return box


def _accounts(plan: Plan, *kinds: str) -> list[tuple[int, str]]:
    named = enumerate(zip(plan.accounts, account_names(plan), strict=True))
    return [(index, name) for index, (own, name) in named if own.kind in kinds and not own.inherited]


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
