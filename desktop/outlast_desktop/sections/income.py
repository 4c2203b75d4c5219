"""Salaries, Social Security and other incomes."""

from functools import partial
from typing import Any

from outlast import wording
from outlast.plan.data import blank
from outlast.plan.fields import Section, fields_of
from outlast.plan.schema.cash_flows import Income
from outlast_desktop.dialogs.import_earnings import import_earnings
from outlast_desktop.dialogs.templates import add_annuity
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.lists import Template, add_people
from outlast_desktop.forms.tables import EarningsEditor
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.parts import link_button


def build(form: Form) -> None:
    document = form.document
    form.heading("Salary and Social Security")
    add_people(form, _describe, _person)

    def describe(income: dict[str, Any]) -> tuple[str, ...]:
        return summaries.stream(
            document, income, income["name"] or fields_of(Income)["kind"].name_of(income["kind"])
        )

    new = partial(blank, Income)
    templates: list[Template] = [
        ("A pension", partial(new, name="Pension", kind="pension", from_age="retirement", indexed=False)),
        (
            "Work in retirement",
            partial(new, name="Part-time work", kind="work", from_age="retirement", until_age=70.0),
        ),
        (
            "Self-employment in retirement",
            partial(new, name="Consulting", kind="self_employment", from_age="retirement", until_age=70.0),
        ),
        (
            "An ex- or late spouse's Social Security",
            partial(new, name="Former spouse's benefit", kind="social_security"),
        ),
        ("An annuity that you own", partial(new, name="Annuity", kind="annuity", indexed=False)),
        ("Buying an annuity…", partial(add_annuity, form)),
        ("Rent or other income", partial(new, name="Other income")),
    ]
    form.heading("Pensions and other income")
    add_list(form, "incomes", describe, templates, _income, columns=summaries.STREAM_COLUMNS)


def _describe(form: Form, person: int) -> tuple[str, str]:
    plan = form.document.draft
    who = plan.people[person]
    monthly = who.social_security.benefit or who.social_security.pia
    return plan.name_of(person), summaries.joined(
        who.salary and plan.is_working(person) and f"Salary {wording.short_dollars(who.salary)}",
        f"Social Security {wording.dollars(monthly)} a month"
        if monthly
        else "Social Security from their record"
        if who.social_security.earnings
        else "No Social Security of their own",
    )


def _person(person: int, form: Form) -> None:

    def is_paid() -> bool:
        return form.value("social_security", "benefit") is not None

    def set_amount(key: str, amount: Any) -> None:
        # Only one of the three can stand, and the one just typed is the one that is meant.
        amounts = (
            {key: amount} if amount is None else {"pia": None, "benefit": None, "earnings": None, key: amount}
        )
        form.document.set_value((*form.path, "social_security"), form.value("social_security") | amounts)

    def record(earnings: Form) -> None:
        earnings.callout(partial(_benefit_from_record, form, person))
        earnings.add(EarningsEditor(earnings.document, earnings.path))

    add_fields(form, "salary", "self_employed")
    for key in ("pia", "benefit"):
        form.field(f"social_security.{key}", write=partial(set_amount, key))
    form.field(
        "social_security.claim_at",
        title=lambda: "Claimed at age" if is_paid() else "Claim at age",
        help=lambda: (
            "From 62 to 70." if is_paid() else "From 62 to 70. Each month of waiting raises the benefit."
        ),
    )
    ask_for_record = partial(import_earnings, form.document, form, person=person)
    form.add(link_button("Import my earnings record…", ask_for_record), lambda: not is_paid())
    last_year = str(form.document.plan.start_year - 1)
    form.optional(
        "social_security.earnings", record, lambda: {last_year: 0.0}, write=partial(set_amount, "earnings")
    )
    fill(form, Section.INCOME)


def _benefit_from_record(form: Form, person: int) -> str:
    plan = form.document.plan
    if person not in plan.everyone or not plan.people[person].social_security.earnings:
        return ""
    pia = wording.dollars(plan.claimant(person).pia)
    return f"With the plan's later pay, this gives {pia} a month at full retirement age."


def _income(form: Form) -> None:
    add_fields(form, "name", "kind", "owner")
    form.field("amount", help=partial(amount_help, form))
    fill(form)


def amount_help(form: Form) -> str:
    return (
        "In today's dollars."
        if form.value("indexed")
        else "The dollars that will be paid, which inflation wears down."
    )
