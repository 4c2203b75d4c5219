"""The sentence that leads the results, what the last edit did to it, and why it may be out of date."""

from collections.abc import Sized
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from outlast import wording
from outlast.plan import PlanError
from outlast.reporting import sentences
from outlast.reporting.verdict import verdict_on
from outlast.simulation.results.result import Result
from outlast_desktop.document.plan_document import PlanDocument, describe_problem
from outlast_desktop.theme import icon_file, styled
from outlast_desktop.widgets.parts import column, link_button, plain_label, side_by_side, text_label
from outlast_desktop.window.live_runner import LiveResult, LiveRunner

_VERDICT_ROLES = {
    "on_track": "verdict-good",
    "nearly": "verdict-fair",
    "at_risk": "verdict-bad",
    "not_on_track": "verdict-bad",
}


def describe_change(before: float, after: float) -> tuple[str, str]:
    """The text, such as "87%, up 4", and the style of the badge.

    The change is between the figures as they were shown.
    """
    change = round(100 * after) - round(100 * before)
    if not change:
        return f"{wording.chance(after)}, no change", "badge"
    way, role = ("up", "badge_good") if change > 0 else ("down", "badge_bad")
    return f"{wording.chance(after)}, {way} {abs(change)}", role


class _Chances(NamedTuple):
    success: float
    in_full: float
    may_cut: bool

    @classmethod
    def of(cls, result: Result) -> "_Chances":
        return cls(result.success_probability, result.full_spending_probability, result.plan.may_cut_spending)


class HeadlineCard(QFrame):
    field_requested = Signal(object)

    def __init__(self, document: PlanDocument, runner: LiveRunner, dollars: QWidget) -> None:
        super().__init__()
        styled(self, "card")
        self._document, self._runner = document, runner
        self._before: _Chances | None = None
        self._latest: _Chances | None = None
        self._step = -1
        self.is_stale = False
        self.headline, self.trouble = plain_label("Working it out…", "headline"), plain_label()
        for label in (self.headline, self.trouble):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.headline.setToolTip(
            "Each future is one simulation of your life, with its own markets and inflation."
        )
        self.badge = text_label("", "badge", wrap=False)
        self.verdict = text_label("", "verdict-good", wrap=False)
        self.button = QPushButton()
        self.button.clicked.connect(self._fix)
        self.warnings = link_button("Assumptions")
        first, problem = side_by_side(spacing=10), side_by_side(self.trouble, self.button)
        first.addWidget(self.verdict, 0, Qt.AlignmentFlag.AlignVCenter)
        first.addWidget(self.headline, 1)
        problem.setStretch(0, 1)
        layout = column(self, 3)
        layout.setContentsMargins(12, 8, 10, 6)
        for row in (first, side_by_side(self.warnings, None, self.badge, dollars), problem):
            layout.addLayout(row)
        for unused in (self.verdict, self.badge, self.trouble, self.button):
            unused.hide()
        runner.arrived.connect(self._note_change)
        document.replaced.connect(self._forget)

    def refresh(self, is_lagging: bool) -> None:
        """Show the latest result. `is_lagging` says that it is of an earlier plan, and has been for a while."""
        outcome, trouble = self._runner.outcome, self._trouble()
        self.is_stale = bool(trouble) or is_lagging
        if outcome is not None:
            self.headline.setText(sentences.headline(outcome.result))
            verdict = verdict_on(outcome.result.success_probability, self._document.target)
            styled(self.verdict, _VERDICT_ROLES[verdict.key]).setText(verdict.title)
            self.verdict.setToolTip(
                f"You want a {wording.percent(self._document.target)} chance. Change that under Answers."
            )
        elif trouble:
            self.headline.setText("No results yet")
        self.verdict.setVisible(outcome is not None)
        self.verdict.setEnabled(not self.is_stale)
        self.headline.setEnabled(not self.is_stale)
        self.trouble.setText(trouble)
        self.trouble.setVisible(bool(trouble))
        styled(self.trouble, "error" if self._document.problem or self._runner.failure else "muted")
        self.button.setText("Show the field" if self._document.problem else "Run again")
        self.button.setVisible(bool(trouble))
        text, role = self._badge(outcome, bool(trouble), is_lagging)
        styled(self.badge, role).setText(text)
        self.badge.setVisible(bool(text))

    def show_warnings(self, warnings: Sized) -> None:
        count = wording.counted(len(warnings), "warning")
        self.warnings.setText(f"{count}, and assumptions" if warnings else "Assumptions")
        self.warnings.setIcon(QIcon(str(icon_file("warning.svg"))) if warnings else QIcon())

    def _trouble(self) -> str:
        runner, problem = self._runner, self._document.problem
        if problem:
            return describe_problem(self._document.data, problem)
        if runner.is_running or runner.is_current:
            return ""
        if isinstance(runner.failure, PlanError):
            return describe_problem(self._document.data, runner.failure)
        return "This plan could not be run." if runner.failure else "The run was stopped before it finished."

    def _badge(self, outcome: LiveResult | None, in_trouble: bool, is_lagging: bool) -> tuple[str, str]:
        if outcome is None:
            return "", "badge"
        if in_trouble:
            return "Out of date", "badge_bad"
        if is_lagging:
            return "Updating…", "badge"
        if outcome.is_preview:
            return "Preview", "badge"
        if self._before is None:
            return "", "badge"
        before, now = self._before, _Chances.of(outcome.result)
        if before.may_cut == now.may_cut:
            return describe_change(before.success, now.success)
        # Success no longer means what it did, so the two plans are compared on paying in full.
        text, role = describe_change(before.in_full, now.in_full)
        return f"Full spending {text}", role

    def _note_change(self, outcome: LiveResult) -> None:
        # One drag of a slider is one step of the undo stack, and is compared with what came before all of it.
        if not outcome.is_preview:
            step = self._document.undo_stack.index()
            if step != self._step:
                self._before, self._step = self._latest, step
            self._latest = _Chances.of(outcome.result)

    def _forget(self) -> None:
        self._before = self._latest = None

    def _fix(self) -> None:
        if problem := self._document.problem:
            self.field_requested.emit(problem.path)
        else:
            self._runner.run()
