"""Salaries, Social Security and other incomes."""

from functools import partial
from typing import Any

from outlast import wording
from outlast.edits.templates import bridge
from outlast.plan import FieldPath
from outlast.plan.data import blank
from outlast.plan.fields import Section, fields_of
from outlast.plan.schema.cash_flows import Income, Offer
from outlast.plan.schema.people import FormerSpouse
from outlast_desktop.dialogs import templates
from outlast_desktop.dialogs.fields import RAISES
from outlast_desktop.dialogs.import_earnings import import_earnings
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.inputs import ChoiceInput
from outlast_desktop.forms.lists import Template, add_people
from outlast_desktop.forms.tables import ByAgeEditor, EarningsEditor
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.parts import link_button

_USUAL_RAISE = 0.02


def build(form: Form) -> None:
    document = form.document
    form.heading("Salary and Social Security")
    add_people(form, _describe, _person)

    def describe(income: dict[str, Any]) -> tuple[str, ...]:
        return summaries.stream(
            document, income, income["name"] or fields_of(Income)["kind"].name_of(income["kind"])
        )

    new = partial(blank, Income)
    offered: list[Template] = [
        ("A pension", partial(new, name="Pension", kind="pension", from_age="retirement", indexed=False)),
        ("A federal pension (FERS)…", partial(templates.add_fers, form)),
        ("Going part-time before retiring…", partial(templates.add_part_time, form)),
        (
            "Work in retirement",
            partial(new, name="Part-time work", kind="work", from_age="retirement", until_age=70.0),
        ),
        (
            "Self-employment in retirement",
            partial(new, name="Consulting", kind="self_employment", from_age="retirement", until_age=70.0),
        ),
        (
            "Stock awards (RSUs) or a bonus",
            partial(new, name="Stock awards", kind="work", until_age="retirement"),
        ),
        (
            "Deferred pay",
            partial(
                new,
                name="Deferred pay",
                from_age="retirement",
                until_age="retirement+10",
                indexed=False,
                survivor_share=1.0,
            ),
        ),
        ("An annuity that you own", partial(new, name="Annuity", kind="annuity", indexed=False)),
        ("Buying an annuity…", partial(templates.add_annuity, form)),
        ("Rent or other income", partial(new, name="Other income")),
    ]
    form.heading("Pensions and other income")
    add_list(form, "incomes", describe, offered, _income, columns=summaries.STREAM_COLUMNS)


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
        who.social_security.former_spouse and "A former spouse's record",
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
    form.optional(
        "social_security.former_spouse", fill, partial(blank, FormerSpouse, status="divorced", pia=0.0)
    )
    form.field("social_security.survivor_claim_at", expert=form.is_couple())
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
    _add_by_age(form)
    add_fields(form, "from_age", "until_age")
    add_raises(form)
    add_fields(form, "raises_from_age", "survivor_share", "employer")
    form.add(
        link_button("+ Add a bridge until Social Security", partial(_add_bridge, form)),
        lambda: form.value("kind") == "pension",
    )
    form.heading("Other options on offer", lambda: form.document.applies((*form.path, "offers")))

    def new_offer() -> dict[str, Any]:
        return blank(Offer, name=_unused_name(form, "Option"))

    def new_lump_sum() -> dict[str, Any]:
        return blank(Offer, name=_unused_name(form, "Lump sum"), amount=0.0, lump_sum=0.0)

    options = [("Another yearly amount or survivor's share", new_offer), ("A lump sum", new_lump_sum)]
    add_list(form, "offers", _describe_offer, options, _offer)
    fill(form)


def _add_by_age(form: Form) -> None:
    def start() -> dict[str, float]:
        plan, owner = form.document.plan, form.document.value((*form.path[:2], "owner"))
        age = max(plan.people[owner].retire_at, plan.age_in(0, owner)) if owner in plan.everyone else 65
        return {str(int(age)): form.value("amount") or 0.0}

    title = "The amount depends on the age at which it starts"
    form.optional("by_age", lambda own: own.add(ByAgeEditor(own.document, own.path)), start, title=title)


def _add_bridge(form: Form) -> None:
    incomes = form.document.value(("incomes",))
    form.document.set_value(("incomes",), [*incomes, bridge(form.value())], "Add a bridge")
    (form.outermost.reveal(("incomes", len(incomes), "amount")) or form).setFocus()


def _unused_name(form: Form, name: str) -> str:
    return wording.distinct([form.value("option"), *(offer["name"] for offer in form.value("offers")), name])[
        -1
    ]


def _describe_offer(offer: dict[str, Any]) -> tuple[str, str]:
    share, lump_sum = offer["survivor_share"], offer["lump_sum"]
    return offer["name"] or "Option", summaries.joined(
        (offer["amount"] or offer["by_age"]) and summaries.amount(offer),
        lump_sum and f"{wording.dollars(lump_sum)} at once",
        share is not None and f"{wording.percent(share, 0)} to a survivor",
    )


def _offer(form: Form) -> None:
    add_fields(form, "name", "amount")
    _add_by_age(form)
    fill(form)


class _RaisesInput(ChoiceInput):
    """How an amount rises. It is at the path of `indexed`, and also sets `growth`."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path, list(RAISES))
        self.write = self._choose

    def refresh(self) -> None:
        super().refresh()
        stream = self.document.value(self.path[:-1])
        self.box.set_value("prices" if stream["indexed"] else "fixed" if stream["growth"] else "never")

    def _choose(self, way: str) -> None:
        raises = {"indexed": way == "prices", "growth": _USUAL_RAISE if way == "fixed" else 0.0}
        self.document.set_value(
            self.path[:-1], self.document.value(self.path[:-1]) | raises, "Change how it rises"
        )


def add_raises(form: Form) -> None:
    form.field("indexed", _RaisesInput, title="It rises")
    form.field(
        "growth",
        title=lambda: "A year, beyond prices" if form.value("indexed") else "Yearly raise",
        help=lambda: (
            "On top of inflation. Most amounts have none."
            if form.value("indexed")
            else "As on your statement."
        ),
        expert=False,
    )


def amount_help(form: Form) -> str:
    return (
        "In today's dollars."
        if form.value("indexed")
        else "The dollars that will be paid, which inflation wears down."
    )
