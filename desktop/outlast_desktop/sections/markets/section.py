"""The Markets section. It shows only what the chosen model uses."""

from typing import Any

from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.fill import fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.variants import VariantEditor
from outlast_desktop.sections.markets.assets import add_assets
from outlast_desktop.sections.markets.mixture import add_mixture
from outlast_desktop.sections.markets.past import add_past
from outlast_desktop.sections.markets.regimes import add_regimes
from outlast_desktop.sections.markets.returns_chart import ReturnsChart
from outlast_desktop.sections.markets.revising import Reviser
from outlast_desktop.sections.markets.stress import add_stress

_PAST = ("bootstrap", "history")


class MarketsSection(Form):
    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document, ("market",))
        self._revise = Reviser(document)
        # Each model's market as it was left. The two that draw on the past share one.
        self._left: dict[str, dict[str, Any]] = {}
        document.replaced.connect(self._forget)
        self.add(VariantEditor(document, self.path, self._fill, self._switch))
        self.heading("Compared with history")
        self.add(ReturnsChart(document))
        add_stress(self)

    def _forget(self) -> None:
        self._left.clear()

    def _switch(self, model: str, _plainly_switched: dict[str, Any]) -> None:
        leaving = self.value("model")
        self._left |= dict.fromkeys(_PAST if leaving in _PAST else (leaving,), self.value())
        self._revise(
            "Change Market model", lambda revision: revision.switch_model(model, self._left.get(model))
        )

    def _fill(self, form: Form) -> None:
        model = form.value("model")
        if model == "student_t":
            form.field("degrees_of_freedom")
        if model in _PAST:
            add_past(form, self._revise)
        form.note(self._revise.notice, "warning", when=self._revise.notice)
        add_assets(form, self._revise)
        if model == "regimes":
            add_regimes(form, self._revise)
        if model == "mixture":
            add_mixture(form)
        if self.document.draft.market.states_returns:
            form.heading("Inflation")
        form.skip("stress")
        fill(form)
