"""Cover before 65, Medicare's premiums and other medical costs, and long-term care."""

from functools import partial

from outlast.plan.data import blank
from outlast.plan.schema.cash_flows import Expense
from outlast_desktop.dialogs import templates
from outlast_desktop.forms.fill import add_fields
from outlast_desktop.forms.form import DynamicForm, Form
from outlast_desktop.forms.lists import Template
from outlast_desktop.sections.markets.stress import add_care
from outlast_desktop.sections.spending import add_expenses


def build(form: Form) -> None:
    document = form.document
    form.add(
        DynamicForm(document, (), lambda: (document.draft.is_couple, document.draft.uses_us_law), _before_65)
    )
    form.heading("Medicare and other medical costs")
    medical = partial(blank, Expense, medical=True)
    costs: list[Template] = [
        ("Medicare premiums…", partial(templates.add_medicare, form)),
        (
            "A former employer's plan",
            partial(medical, name="Retiree health plan", from_age="retirement", until_age=65.0),
        ),
        ("Out-of-pocket costs", partial(medical, name="Medical costs", from_age="retirement")),
    ]
    add_expenses(form, costs, is_medical=True)
    add_care(form)


def _before_65(form: Form) -> None:
    def title(person: int) -> str:
        plan = form.document.draft
        return f"Cover before 65 ({plan.name_of(person)})" if plan.is_couple else "Cover before 65"

    if not form.document.draft.uses_us_law:
        return
    for person in form.document.draft.everyone:
        cover = form.add(Form(form.document, ("people", person)))
        cover.field("health_cover", title=partial(title, person))
    add_fields(form, "tax.aca_estimate", "tax.aca_benchmark")
