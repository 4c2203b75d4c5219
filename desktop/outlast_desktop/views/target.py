"""The field for the chance that the user wants. There is one such chance, wherever it is shown."""

from outlast.plan.fields import fields_of
from outlast.plan.schema.advice import AdvicePreferences
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.widgets.fields import NumberField


class TargetField(NumberField):
    def __init__(self, document: PlanDocument) -> None:
        super().__init__("percent", document.target, within=(0.01, 1.0))
        self._document = document
        self.setToolTip(fields_of(AdvicePreferences)["target"].help)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("99.9%") + 22)
        self.committed.connect(document.set_target)
        document.plan_changed.connect(self._follow)

    def _follow(self) -> None:
        self.set_value(self._document.target)
