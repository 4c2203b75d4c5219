"""Who the plan is for, and when it starts."""

from functools import partial
from typing import Any

from outlast import wording
from outlast.dates import format_month
from outlast.edits.remove_person import belongings, remove_person, widowed
from outlast.plan import PlanError
from outlast.plan.data import blank
from outlast.plan.fields import Section
from outlast.plan.limits import current_month
from outlast.plan.schema.checkins import Checkin
from outlast.plan.schema.people import Child, Person
from outlast_desktop.dialogs.dialog import Dialog, DialogForm, ask_choice, fill_in
from outlast_desktop.dialogs.fields import ask_birth_date, ask_retirement_age
from outlast_desktop.dialogs.roll_forward import offer_update
from outlast_desktop.document.plan_document import describe_problem
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.lists import add_people
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.date_text import format_date
from outlast_desktop.widgets.parts import link_button, side_by_side


def build(form: Form) -> None:
    document = form.document
    people, cards = add_people(form, _describe, _person)
    cards[0].header.setChecked(not form.is_couple())
    people.add(link_button("+ Add a spouse", partial(_add_partner, form)), lambda: not form.is_couple())

    def new_child() -> dict[str, Any]:
        return blank(Child, born=f"{document.plan.start_year - 10}-01-01")

    add_list(form, "children", _describe_child, [("", new_child)])
    form.field("simulation.lifespan")

    def new_checkin() -> dict[str, Any]:
        return blank(Checkin, month=format_month(document.plan.start_month - 12))

    add_list(form, "checkins", _describe_checkin, [("", new_checkin)])
    fill(form, Section.HOUSEHOLD)
    form.add(
        link_button("Move the start to this month…", partial(offer_update, form, document)),
        lambda: document.plan.start_month < current_month() and not document.problem,
    )


def _describe(form: Form, person: int) -> tuple[str, str]:
    plan = form.document.draft
    ends = not plan.has_random_lifespans and f"planning to {wording.age(plan.people[person].plan_to)}"
    age = f"Age {int(plan.age_in(0, person))}"
    return plan.name_of(person), summaries.joined(age, summaries.retirement(plan, person), ends)


def _describe_child(child: dict[str, Any]) -> tuple[str, str]:
    return child["name"] or "Child", f"Born {format_date(child['born'])}"


def _describe_checkin(checkin: dict[str, Any]) -> tuple[str, str]:
    return f"Check-in, {format_date(checkin['month'])}", f"{wording.dollars(checkin['wealth'])} in savings"


def _person(person: int, form: Form) -> None:
    fields = form.group()
    add_fields(fields, "name", "born", "retire_at", "plan_to")
    fill(fields, Section.HOUSEHOLD)
    remove = link_button("Remove from the plan…", partial(_remove, form, person))
    form.group(when=form.is_couple).column.addLayout(side_by_side(None, remove))


def _add_partner(form: Form) -> None:
    form.document.finish_typing()
    dialog = Dialog(
        form, "Add a spouse", "A couple files jointly. Give their salary and Social Security under Income."
    )
    dialog_form = DialogForm()
    born = ask_birth_date(dialog_form, "Date of birth", form.document.plan.start_month)
    retire_at = ask_retirement_age(dialog_form, "Retire at age", born)
    dialog.card(dialog_form)
    partner = fill_in(
        dialog, dialog_form, "Add", lambda: blank(Person, born=born.value(), retire_at=retire_at.value())
    )
    if partner:
        form.document.set_value(("people",), [*form.value("people"), partner], "Add spouse")
        if name := form.reveal(("people", 1, "name")):
            name.setFocus()


def _remove(form: Form, person: int) -> None:
    document = form.document
    document.finish_typing()
    leaves = document.draft.name_of(person)
    try:
        if document.problem:
            raise document.problem
        owned = belongings(document.plan, person)
        detail = "This takes out their salary and Social Security. Undo brings everything back."
        if owned:
            detail += f"\n\nIn their name: {wording.listed(owned)}. Their own costs go in any case."
        detail += (
            f"\n\nIf they have died, the other inherits the accounts, the survivor's part of each pension and their "
            f"Social Security record, and spending falls to {wording.percent(document.plan.spending.survivor_share)}."
        )
        choices = ("Remove these too", "Keep these") if owned else ("Remove",)
        choice = ask_choice(form, f"Remove {leaves} from the plan?", detail, "They have died", *choices)
        if choice == 0:
            document.apply(widowed(document.plan, person), "Remove person")
        elif choice is not None:
            document.apply(remove_person(document.plan, person, keep_belongings=choice == 2), "Remove person")
    except PlanError as problem:
        ask_choice(form, "Fix this first", describe_problem(document.data, problem), cancel="OK")
