"""The dialog that sells a home, buys or rents the next, and changes the state."""

from PySide6.QtWidgets import QWidget

from outlast import wording
from outlast.edits.downsize import NextHome, downsize, with_costs_on_home
from outlast.plan import Plan, PlanError
from outlast.plan.fields import fields_of
from outlast.plan.schema.tax import Move
from outlast_desktop.dialogs.dialog import Dialog, DialogForm, fill_in
from outlast_desktop.dialogs.fields import ask_age, dollar_field, is_to_come
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.widgets.fields import ChoiceBox, NumberField

_USUAL_RATE, _USUAL_YEARS = 0.06, 15


def homes_to_sell(plan: Plan) -> list[int]:
    return [
        index for index, held in enumerate(plan.properties) if held.kind == "home" and held.sell_at is None
    ]


def ask_to_downsize(parent: QWidget, document: PlanDocument) -> None:
    plan, form = document.plan, DialogForm()
    homes = homes_to_sell(plan)
    home = form.ask("Sell", ChoiceBox((index, plan.properties[index].name or "Home") for index in homes))
    form.show_row(home, len(homes) > 1)
    age = ask_age(
        form,
        f"Move at age ({plan.name_of(0)})" if plan.is_couple else "Move at age",
        lambda: plan.people[0].born,
    )
    old_upkeep = form.ask("Upkeep and insurance now", dollar_field(None, "a year"), required=True)
    old_tax = form.ask(
        "Property tax now",
        dollar_field(None, "a year"),
        "These two are taken out of your spending, and stop when the home is sold.",
        required=True,
    )
    way = form.ask("Then", ChoiceBox([("buy", "Buy"), ("rent", "Rent")]))
    price = form.ask("Price", dollar_field(), required=True)
    upkeep = form.ask("Upkeep and insurance", dollar_field(None, "a year"))
    tax = form.ask("Property tax", dollar_field(None, "a year"))
    borrowed = form.ask("Mortgage, if any", dollar_field())
    rate = form.ask("Interest rate", NumberField("percent", _USUAL_RATE, within=(0, 0.5)))
    years = form.ask("Years", NumberField("number", _USUAL_YEARS, within=(1, 50)))
    rent = form.ask("Rent", dollar_field(None, "a month"), required=True)
    codes = fields_of(Move)["code"].names
    state = form.ask("State", ChoiceBox([(None, "The same"), *codes.items()]))
    form.show_row(state, plan.uses_us_law)

    def show_rows() -> None:
        buys, sold = way.value() == "buy", plan.properties[home.value()]
        for control in (old_upkeep, old_tax):
            form.show_row(control, not sold.upkeep and not sold.property_tax)
        for control in (price, upkeep, tax, borrowed):
            form.show_row(control, buys)
        for control in (rate, years):
            form.show_row(control, buys and bool(borrowed.value()))
        form.show_row(rent, not buys)

    def make() -> Plan | None:
        if not is_to_come(form, age, plan, 0):
            return None
        to = NextHome(rent=12 * (rent.value() or 0), state=state.value())
        if way.value() == "buy":
            if (borrowed.value() or 0) > price.value():
                form.refuse(borrowed, f"This is more than the price, {wording.dollars(price.value())}.")
                return None
            loan = {"balance": borrowed.value(), "rate": rate.value(), "years": years.value()}
            costs = upkeep.value() or 0.0, tax.value() or 0.0
            to = NextHome(price.value(), *costs, loan if borrowed.value() else None, state=state.value())
        try:
            before = plan
            if not old_tax.isHidden():
                before = with_costs_on_home(plan, home.value(), old_upkeep.value(), old_tax.value())
            return downsize(before, home.value(), age.value(), to)
        except PlanError as problem:
            form.refuse(age, f"The plan cannot take this move. {problem}")
            return None

    way.currentIndexChanged.connect(show_rows)
    home.currentIndexChanged.connect(show_rows)
    borrowed.committed.connect(show_rows)
    show_rows()
    detail = (
        "The sale pays off its mortgage, and what is left goes into savings. Give amounts in today's dollars."
    )
    dialog = Dialog(parent, "Downsize or move", detail)
    dialog.card(form)
    if moved := fill_in(dialog, form, "Add the move", make):
        document.apply(moved, "Downsize or move")
