"""Living costs and their rule, expenses with their own dates, and one-time amounts."""

from collections.abc import Callable
from functools import partial
from typing import Any

from outlast import wording
from outlast.plan.data import blank, keys_at
from outlast.plan.fields import fields_of
from outlast.plan.schema.cash_flows import Event, Expense
from outlast.plan.schema.spending import SpendingRule
from outlast_desktop.dialogs import templates
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.inputs import SumInput
from outlast_desktop.forms.lists import Template
from outlast_desktop.forms.variants import VariantEditor
from outlast_desktop.sections import summaries
from outlast_desktop.sections.income import add_raises, amount_help
from outlast_desktop.widgets.list_columns import ListColumn

_EVENT_COLUMNS = (ListColumn("Name", 34), ListColumn("In or out", 24, is_amount=True), ListColumn("When", 42))


def build(form: Form, guardrails: Callable[[], str]) -> None:
    """Fill the section. `guardrails` says, from the latest result, where the first cut and raise come."""
    document = form.document
    add_fields(form, "spending.amount", "spending.while_working")
    form.place("spending", partial(VariantEditor, document, ("spending",), partial(_rule, guardrails)))

    expenses: list[Template] = [
        (
            "Travel, or another cost with dates",
            partial(blank, Expense, name="Expense", from_age="retirement"),
        ),
        ("Gifts to charity", partial(blank, Expense, name="Gifts to charity", charity=True)),
        ("College, with or without a 529…", partial(templates.add_college, form)),
    ]
    form.heading("Additional expenses")
    add_expenses(form, expenses, is_medical=False)

    def describe_event(event: dict[str, Any]) -> tuple[str, ...]:
        when = "Now" if event["at_age"] is None else f"At {summaries.at_age(event['at_age'])}"
        if event["every"]:
            when += (
                f", every {wording.number(event['every'])} years" if event["every"] != 1 else ", then yearly"
            )
        amount = wording.dollars(event["amount"], signed=True)
        return (
            event["name"] or "One-time amount",
            amount,
            summaries.joined(when, summaries.owner(document, event)),
        )

    events: list[Template] = [
        ("A one-time cost", partial(blank, Event, name="One-time cost", amount=-10_000.0)),
        (
            "A cost that repeats, such as a car",
            partial(blank, Event, name="Car", amount=-30_000.0, every=8.0),
        ),
        ("An inheritance or gift", partial(blank, Event, name="Inheritance", amount=10_000.0)),
        ("Buying an annuity…", partial(templates.add_annuity, form)),
        ("A rollover into an IRA…", partial(templates.add_rollover, form)),
    ]
    form.heading("One-time amounts")
    add_list(form, "events", describe_event, events, _event, columns=_EVENT_COLUMNS)


def add_expenses(form: Form, offered: list[Template], is_medical: bool) -> None:
    def describe(expense: dict[str, Any]) -> tuple[str, ...]:
        return summaries.stream(form.document, expense, expense["name"] or "Expense")

    add_list(
        form,
        "expenses",
        describe,
        offered,
        _expense,
        noun="medical cost" if is_medical else "",
        columns=summaries.STREAM_COLUMNS,
        shows=lambda expense: expense["medical"] == is_medical,
    )


def _rule(guardrails: Callable[[], str], form: Form) -> None:
    if form.value("rule") == "guardrails":
        form.callout(guardrails)
    form.skip("amount", "while_working")
    shared = fields_of(SpendingRule)
    add_fields(form, *(key for key in keys_at(form.document.data, form.path) if key not in shared))
    fill(form)


def _expense(form: Form) -> None:
    form.field("name")
    form.field("amount", help=partial(amount_help, form))
    add_fields(form, "owner", "from_age", "until_age")
    add_raises(form)
    fill(form)


def _event(form: Form) -> None:
    def set_amount(amount: float) -> None:
        untaxed = {"taxed_as": "none"} if amount < 0 else {}
        form.document.set_value(form.path, form.value() | {"amount": amount} | untaxed, "Change Amount")

    form.field("name")
    form.field("amount", SumInput, help=partial(amount_help, form), write=set_amount)
    add_fields(form, "at_age", "every", "until_age", "owner", "taxed_as")
    fill(form)
