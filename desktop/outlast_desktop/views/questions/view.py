"""The Questions tab."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from outlast.analysis.questions.proposals import DEFAULT_TARGET
from outlast.exchange.table import Table
from outlast.simulation import Result
from outlast_desktop.document import PlanDocument
from outlast_desktop.views.base import ResultsView
from outlast_desktop.views.questions.claiming import ClaimingPage
from outlast_desktop.views.questions.four_futures import FourFuturesPage
from outlast_desktop.views.questions.retirement import RetirementPage
from outlast_desktop.views.questions.scenarios import ScenariosPage
from outlast_desktop.views.questions.spending import SpendingPage
from outlast_desktop.views.questions.tornado import TornadoPage
from outlast_desktop.views.questions.two_inputs import TwoInputsPage
from outlast_desktop.widgets.parts import side_by_side
from outlast_desktop.widgets.switch import Switch

_PAGES: dict[str, type[ResultsView]] = {
    "How much to spend": SpendingPage,
    "When to retire": RetirementPage,
    "When to claim": ClaimingPage,
    "What matters": TornadoPage,
    "Two inputs": TwoInputsPage,
    "Four futures": FourFuturesPage,
    "Scenarios": ScenariosPage,
}


class QuestionsView(ResultsView):
    def __init__(self, document: PlanDocument, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self._target = DEFAULT_TARGET  # the pages that have one share it
        self.switch = Switch({title: partial(self._build, kind) for title, kind in _PAGES.items()})
        for title, button in self.switch.buttons.items():
            button.setToolTip(_PAGES[title].__doc__ or "")
            button.setMinimumWidth(48)  # a narrow window may clip them, but they must not widen it
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 10, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(side_by_side(*self.switch.buttons.values(), None))
        layout.addWidget(self.switch, 1)
        self.switch.open("How much to spend")

    def refresh(self, result: Result) -> None:
        for page in self.switch.built.values():
            page.present(result)

    def tables(self) -> Mapping[str, Table]:
        return {name: table for page in self.switch.built.values() for name, table in page.tables().items()}

    def _build(self, kind: type[ResultsView]) -> ResultsView:
        page = kind(self.document)
        if isinstance(page, SpendingPage | RetirementPage):
            page.target.set_value(self._target)
            page.target.committed.connect(self._share_target)
        if self.result is not None:
            page.present(self.result)
        return page

    def _share_target(self, target: float) -> None:
        self._target = target
        for page in self.switch.built.values():
            if isinstance(page, SpendingPage | RetirementPage):
                page.target.set_value(target)
