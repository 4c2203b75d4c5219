"""Homes, rentals and loans."""

from functools import partial
from typing import Any

from outlast import wording
from outlast.plan.data import blank
from outlast.plan.fields import fields_of
from outlast.plan.schema.property import Loan, Mortgage, Property
from outlast.plan.walk import ref_at
from outlast_desktop.dialogs.downsize import ask_to_downsize, homes_to_sell
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.list_columns import ListColumn
from outlast_desktop.widgets.parts import link_button, side_by_side

_PROPERTY_COLUMNS = (
    ListColumn("Name", 28),
    ListColumn("Value", 23, is_amount=True),
    ListColumn("Owed", 23, is_amount=True),
    ListColumn("When", 26),
)
_LOAN_COLUMNS = (ListColumn("Name", 36), ListColumn("Owed", 22, is_amount=True), ListColumn("Terms", 42))


def build(form: Form) -> None:
    document = form.document
    templates = [
        ("A home", partial(blank, Property, name="Home")),
        ("A rental", partial(blank, Property, name="Rental", kind="rental")),
        ("A later purchase", partial(blank, Property, name="Second home", buy_at="retirement")),
    ]
    add_list(form, "properties", _describe_property, templates, _property, columns=_PROPERTY_COLUMNS)
    move = link_button("Downsize or move…", partial(ask_to_downsize, form, document))
    form.column.addLayout(side_by_side(move, None))
    form.show_when(move, lambda: bool(homes_to_sell(document.plan)))
    form.heading("Other loans")
    add_list(
        form,
        "loans",
        _describe_loan,
        [("", partial(blank, Loan, name="Loan", years=5.0))],
        _loan,
        columns=_LOAN_COLUMNS,
    )


def _describe_property(held: dict[str, Any]) -> tuple[str, ...]:
    dates = (
        f"{word} at {summaries.at_age(held[key])}"
        for word, key in (("bought", "buy_at"), ("sold", "sell_at"))
        if held[key] is not None
    )
    owed = wording.dollars(held["loan"]["balance"]) if held["loan"] else ""
    return (
        held["name"] or held["kind"].capitalize(),
        wording.dollars(held["value"]),
        owed,
        ", ".join(dates).capitalize() or "Kept",
    )


def _describe_loan(loan: dict[str, Any]) -> tuple[str, ...]:
    return (
        loan["name"] or "Loan",
        wording.dollars(loan["balance"]),
        f"{wording.percent(loan['rate'])} for {wording.counted(loan['years'], 'year')}",
    )


def _property(form: Form) -> None:
    def set_kind(kind: Any) -> None:
        unused = {key: spec.default for key, spec in fields_of(Property).items() if spec.only_for}
        if kind != form.value("kind"):
            form.document.set_value(form.path, form.value() | unused | {"kind": kind}, "Change Kind")

    form.field("name")
    form.field("kind", write=set_kind)
    add_fields(form, "value", "basis", "rent", "upkeep", "property_tax", "building", "rented_since")
    form.optional("loan", _terms, partial(blank, Mortgage, years=30.0))
    form.optional("reverse_mortgage", fill)
    fill(form)


def _loan(form: Form) -> None:
    form.field("name")
    _terms(form)


def _terms(form: Form) -> None:
    def a_month() -> str:
        ref = ref_at(form.document.plan, (*form.path, "balance"))
        if ref is None or not ref.value:
            return ""
        return f"That is {wording.dollars(ref.part.payment)} a month. Leave it out of your spending."

    fill(form)
    form.callout(a_month)
