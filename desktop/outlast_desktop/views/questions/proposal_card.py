"""A change to the plan, what it gains and costs, and the button that applies it."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton

from outlast.edits.scenarios import without_scenarios
from outlast.plan import PlanError
from outlast.questions.core.proposals import Proposal
from outlast_desktop.dialogs.floor import ask_for_floor
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.theme import styled
from outlast_desktop.widgets.parts import plain_label

_APPLY, _CHOOSE_FLOOR = "Apply to my plan", "Choose the floor…"


class ProposalCard(QFrame):
    """Offers a change to the plan. Its page withdraws it at any edit, so that applying it never undoes one."""

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        styled(self, "card")
        self.proposal: Proposal | None = None
        self._document, self._hint = document, ""
        self._is_weighed = self._needs_a_floor = False
        self.worker = Worker(self)
        self.worker.finished.connect(self._show_effect)
        self.worker.failed.connect(self._refuse)
        self.label, self.verdict = plain_label("", "heading"), plain_label()
        self.button = styled(QPushButton(_APPLY), "primary")
        self.button.setToolTip("Undo takes it back.")
        self.button.clicked.connect(self._apply)
        document.problem_changed.connect(self._follow_document)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 10, 7)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.label, 0, 0)
        grid.addWidget(self.verdict, 1, 0)
        grid.addWidget(self.button, 0, 1, 2, 1)
        grid.setColumnStretch(0, 1)
        self.hide()

    def invite(self, hint: str) -> None:
        """Stay in view with these words while nothing is on offer. With none, stay out of view."""
        self._hint = hint
        if self.proposal is None:
            self.withdraw()

    def make(self, proposal: Proposal) -> None:
        if proposal != self.proposal:
            self._needs_a_floor = proposal.sets_a_floor(self._document.plan)
            self._weigh(proposal)

    def try_to_make(self, propose: Callable[[], Proposal]) -> None:
        try:
            self.make(propose())
        except PlanError as error:
            self._refuse(error)

    def withdraw(self) -> None:
        self.worker.cancel()
        self.proposal, self._needs_a_floor = None, False
        self.label.setText("Try a change")
        self.verdict.setText(self._hint)
        self.setVisible(bool(self._hint))
        self._follow_document()

    def _weigh(self, proposal: Proposal) -> None:
        self.proposal, self._is_weighed = proposal, False
        own, target = without_scenarios(self._document.plan), self._document.target
        self.label.setText(proposal.label + (" (your plan now)" if self._is_applied else ""))
        self.verdict.setText("Working out what it gains and what it costs…")
        self.worker.submit(lambda job: proposal.effect(own, target, job.progress))
        self.show()
        self._follow_document()

    def _show_effect(self, effect: str) -> None:
        self._is_weighed = True
        self.verdict.setText(effect)
        self._follow_document()

    def _refuse(self, error: Exception) -> None:
        self.withdraw()
        self.label.setText("That change cannot be run")
        self.verdict.setText(str(error))
        self.show()

    @property
    def _is_applied(self) -> bool:
        return self.proposal is not None and self.proposal.plan == without_scenarios(self._document.plan)

    def _follow_document(self) -> None:
        self.button.setText(_CHOOSE_FLOOR if self._needs_a_floor else _APPLY)
        is_ready = self.proposal is not None and self._is_weighed and not self._is_applied
        self.button.setEnabled(is_ready and not self._document.problem)

    def _apply(self) -> None:
        document = self._document
        document.finish_typing()
        if (proposal := self.proposal) is None or document.problem is not None:
            return
        if not self._needs_a_floor:
            document.apply(proposal.plan, proposal.label)
        elif (floor := ask_for_floor(self, proposal.plan)) is not None:
            self._needs_a_floor = False
            self._weigh(proposal.with_floor(floor))
