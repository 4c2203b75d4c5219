"""The mix, its glide path, fees and rebalancing."""

from typing import Any

import numpy as np

from outlast import wording
from outlast.edits.allocation import opening_mix, suggested_glide_path
from outlast.plan import Plan, limits
from outlast.plan.data import blank
from outlast.plan.schema.ladders import Ladder
from outlast.plan.walk import ref_at
from outlast.policies.rebalancing import target_weights
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Chart
from outlast_desktop.charts.shapes import stacked
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.editor import Editor
from outlast_desktop.forms.fill import add_fields, add_list, fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.lists import ListEditor
from outlast_desktop.forms.rows import asset_name
from outlast_desktop.forms.tables import AllocationEditor
from outlast_desktop.sections import summaries
from outlast_desktop.widgets.parts import column

_YEARS_BETWEEN_POINTS = 10
_USUAL_TIPS_YIELD = 0.02


def build(section: Form) -> None:
    form = section.group("portfolio")
    document = form.document
    add_fields(form, "allocation")
    form.optional(
        "glide_path",
        _glide_path,
        lambda: suggested_glide_path(document.plan),
        title="Change the mix with age (a glide path)",
    )
    add_fields(form, "location")
    form.note(
        lambda: f"All your savings together: {summaries.mix(opening_mix(document.plan))}.",
        when=lambda: document.plan.has_own_mixes or document.plan.ladders,
    )
    form.heading("Fees")
    fill(form)

    def describe(ladder: dict[str, Any]) -> tuple[str, ...]:
        return summaries.stream(document, ladder | {"owner": None}, ladder["name"] or "Ladder")

    def new_ladder() -> dict[str, Any]:
        balances = [account.balance for account in document.draft.accounts] or [0.0]
        largest = balances.index(max(balances))
        return blank(
            Ladder, name="TIPS ladder", account=largest, from_age="retirement", real_yield=_USUAL_TIPS_YIELD
        )

    section.heading("TIPS ladders")
    add_list(section, "ladders", describe, [("", new_ladder)], _ladder, columns=summaries.STREAM_COLUMNS)


def _ladder(form: Form) -> None:
    def cost() -> str:
        plan = form.document.plan
        ref = ref_at(plan, (*form.path, "amount"))
        return f"That costs {wording.dollars(plan.cost_of_ladder(ref.part))} today." if ref else ""

    fill(form)
    form.callout(cost)


def _glide_path(form: Form) -> None:
    def describe(point: dict[str, Any]) -> tuple[str, str]:
        return f"At {summaries.at_age(point['age'])}", summaries.mix(point["allocation"])

    def next_point() -> dict[str, Any]:
        points, plan = form.value(), form.document.draft
        oldest = max(plan.age_in(plan.month_of(point["age"])) for point in points)
        return {
            "age": min(oldest + _YEARS_BETWEEN_POINTS, limits.OLDEST_AGE),
            "allocation": points[-1]["allocation"],
        }

    def point(fields: Form) -> None:
        fields.field("age")
        fields.field("allocation", AllocationEditor, help="")
        fill(fields)

    form.add(GlideChart(form.document))
    form.add(ListEditor(form.document, form.path, describe, [("", next_point)], point, fewest=1))


class GlideChart(Editor):
    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document, ("portfolio", "glide_path"))
        self.card = ChartCard(210)
        self._plan: Plan | None = None
        column(self).addWidget(self.card)

    def refresh(self) -> None:
        plan = self.document.plan
        if plan is self._plan:
            return
        self._plan = plan
        ages = np.arange(np.ceil(plan.age_in(0)), plan.age_in(plan.months))
        weights = target_weights(plan)[[plan.month_of(age) for age in ages]]
        layers = {asset_name(asset.name): weights[:, index] for index, asset in enumerate(plan.held_assets)}
        across = Axis("Age" if not plan.is_couple else f"Age ({plan.name_of(0)})", "integer")
        self.card.show_chart(Chart("Mix by age", across, Axis("", "percent", 0, 1), stacked(ages, layers)))
