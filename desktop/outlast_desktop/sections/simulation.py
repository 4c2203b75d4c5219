"""The market model, and how many futures are drawn from it."""

from functools import partial

from outlast.plan.fields import Section
from outlast.plan.schema.simulation import PRECISION_PRESETS
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.fill import fill
from outlast_desktop.forms.form import Form
from outlast_desktop.forms.inputs import ChoiceInput
from outlast_desktop.forms.rows import FieldRow

_OWN = "own"


def build(section: Form) -> None:
    from outlast_desktop.sections.markets.section import MarketsSection  # not needed for the first chart

    document = section.document
    section.place("market", partial(MarketsSection, document))
    section.heading("Simulation")
    form = section.group("simulation")

    precision = FieldRow(
        PresetInput(document), "Precision", "More futures give a steadier answer, more slowly."
    )
    form.add(precision, partial(document.applies, ("simulation", "paths")))
    form.field("paths", help="Or any number of your own.")
    fill(form, Section.MARKETS)


class PresetInput(ChoiceInput):
    """Sets the number of futures and their pairing together. It is not itself a field of the plan."""

    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document, ("simulation", "preset"), self._names)
        self.write = self._choose

    def value(self, *keys: str | int) -> str:
        now = self.document.data["simulation"]
        return next((name for name in PRECISION_PRESETS if now | self._settings(name) == now), _OWN)

    def _settings(self, name: str) -> dict[str, object]:
        return PRECISION_PRESETS[name] | (
            {} if self.document.draft.market.has_antithetic_pairs else {"antithetic": False}
        )

    def _names(self) -> list[tuple[str, str]]:
        names = [
            (name, f"{name.capitalize()} ({preset['paths']:,})") for name, preset in PRECISION_PRESETS.items()
        ]
        return names + ([(_OWN, "My own")] if self.value() == _OWN else [])

    def _choose(self, name: str) -> None:
        if name != _OWN:
            settings = self.document.data["simulation"] | self._settings(name)
            self.document.set_value(("simulation",), settings, "Change Precision")
