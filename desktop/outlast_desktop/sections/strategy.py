"""The tax model, the order of withdrawals, and Roth conversions."""

import math
from functools import partial
from typing import Any

from outlast import wording
from outlast.law.social_security.benefits import SHORTFALL_SHARE, SHORTFALL_YEAR
from outlast.law.states.catalog import state_names
from outlast.plan import FieldPath, limits
from outlast.plan.data import blank
from outlast.plan.schema.tax import BenefitCut, Move, RateChange
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.inputs import AgeInput, ChoiceInput
from outlast_desktop.forms.lists import Card
from outlast_desktop.forms.rows import FieldRow
from outlast_desktop.forms.tables import ColumnEditor, OrderEditor, TableEditor, dollars_input
from outlast_desktop.forms.variants import VariantEditor
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.list_columns import ListColumn


def build(form: Form) -> None:
    document = form.document
    form.place("tax", partial(VariantEditor, document, ("tax",), _tax))
    form.heading("Withdrawals")
    form.place("withdrawals", partial(VariantEditor, document, ("withdrawals",), _withdrawals))
    form.heading("Roth conversions")
    unused = "Optimized withdrawals choose their own conversions, so this rule is not used."
    form.note(unused, "warning", lambda: document.draft.is_optimized)
    form.place("conversions", partial(VariantEditor, document, ("conversions",), _conversions))
    form.heading("Advice")
    add_fields(form, "advice")


def _tax(form: Form) -> None:
    form.skip("heir_tax_rate")
    if form.value("model") == "us":
        _us_tax(form)
    fill(form)
    form.field("heir_tax_rate")


def _us_tax(form: Form) -> None:
    def year() -> int:
        return form.document.plan.start_year

    def prior_incomes(years: Form) -> None:
        for index in (0, 1):
            cell = dollars_input(years.document, (*years.path, index))
            years.add(FieldRow(cell, partial(lambda back: f"Income in {year() - back}", 2 - index)))

    def set_state(code: str | None) -> None:
        # A state brings its own rates, and without one there is nothing to estimate from.
        state = form.value("state") | {"code": code} | ({"rate": 0.0} if code else {"local_rate": 0.0})
        estimates = bool(code) and form.value("aca_estimate")
        form.document.set_value(
            form.path, form.value() | {"state": state, "aca_estimate": estimates}, "Change State"
        )

    def new_move() -> dict[str, Any]:
        return blank(Move, at_age="retirement", code="FL")

    form.field("state.code", write=set_state)
    add_fields(form, "state.local_rate", "state.rate")
    add_list(
        form,
        "state.moves",
        _describe_move,
        [("", new_move)],
        noun="move",
        columns=(ListColumn("Move", 60), ListColumn("When", 40)),
    )
    add_fields(form, "state")
    form.skip("aca_estimate", "aca_benchmark")  # they are under Health
    form.optional("prior_magi", prior_incomes, lambda: [0.0, 0.0])
    add_fields(form, "prior_joint", "irmaa_appeal", "income_so_far")
    form.place(
        "so_far", partial(Card, form.document, (*form.path, "so_far"), lambda: ("The year so far", ""), fill)
    )
    form.optional("rate_change", fill, lambda: blank(RateChange, from_year=year() + 1))
    form.optional(
        "social_security_cut",
        fill,
        lambda: blank(BenefitCut, from_year=max(SHORTFALL_YEAR, year()), share=SHORTFALL_SHARE),
    )


def _describe_move(move: dict[str, Any]) -> tuple[str, str]:
    return f"Move to {state_names().get(move['code'], '')}", f"At {summaries.at_age(move['at_age'])}"


def _withdrawals(form: Form) -> None:
    form.field("order", OrderEditor, expert=form.value("rule") == "optimized")
    for key in ("harvest_gains", "harvest_losses"):
        form.field(key, expert=not form.value(key))
    fill(form)


def _conversions(form: Form) -> None:
    match form.value("rule"):
        case "fixed":
            form.field("amount")
        case "schedule":
            form.field("schedule", _schedule)
        case "fill_bracket":
            form.field("rate", lambda document, path: ChoiceInput(document, path, partial(_rates, form)))
    fill(form)


def _rates(form: Form) -> list[tuple[float, str]]:
    rates = form.document.draft.bracket_rates
    return [(rate, wording.percent(rate)) for rate in sorted({*rates, form.value("rate")})]


def _schedule(document: PlanDocument, path: FieldPath) -> TableEditor:
    def next_row(rows: list[Any]) -> dict[str, Any]:
        plan = document.plan
        if rows and not isinstance(rows[-1]["age"], str):
            return {"age": min(rows[-1]["age"] + 1, limits.OLDEST_AGE), "amount": rows[-1]["amount"]}
        return {"age": float(math.ceil(max(plan.age_in(0), plan.people[0].retire_at))), "amount": 0.0}

    columns: list[ColumnEditor] = [
        ("age", "Age", partial(AgeInput, moves=True)),
        ("amount", "Amount", dollars_input),
    ]
    return TableEditor(document, path, "conversion", columns, next_row, range(limits.ITEMS + 1))
