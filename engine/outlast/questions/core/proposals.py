"""The plan that a search runs, and the changed plan that it proposes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from outlast.markets import path_count
from outlast.plan import FieldPath, Plan
from outlast.progress import Progress, no_progress
from outlast.reporting import sentences
from outlast.simulation import Result, simulate

SIMPLE_RULE_NOTE = (
    "The optimizer is too slow to search with, so here accounts are spent in order, with no conversions."
)


@dataclass(frozen=True)
class Proposal:
    """A change that can be applied. Its figures are those of the changed plan, run alone on all its futures."""

    label: str
    plan: Plan
    settings: Mapping[FieldPath, float] = field(
        default_factory=dict
    )  # what is changed, by its parameter's path
    success: float | None = None  # None until it is checked
    verdict: str = ""
    caveat: str = ""  # why its figure is not the one that the question showed

    def checked(self, progress: Progress = no_progress) -> "Proposal":
        return self.judged_by(simulate(self.plan, progress=progress))

    def judged_by(self, result: Result) -> "Proposal":
        lead = "Checked with the optimizer. " if self.plan.is_optimized else ""
        verdict = f"{lead}{sentences.headline(result)}. {sentences.cuts(result)} {self.caveat}"
        verdict = " ".join(verdict.split())
        return replace(self, success=result.success_probability, verdict=verdict)


def search_notes(plan: Plan) -> list[str]:
    return [SIMPLE_RULE_NOTE] if plan.is_optimized else []


def level_spending_note(plan: Plan) -> list[str]:
    note = "Your plan may cut spending. Here it is held level, so that every choice is judged on one measure."
    return [note] if plan.may_cut_spending else []


def sample_note(plan: Plan, searched: Plan) -> list[str]:
    if path_count(searched) >= path_count(plan) or searched.simulation.paths == plan.simulation.paths:
        return []
    max_paths = f"the first {path_count(searched):,} of your {path_count(plan):,} futures"
    return [f"This uses {max_paths}, so it may differ a little from a full run."]
