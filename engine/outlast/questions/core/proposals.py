"""The plan that a search runs, and the changed plan that it proposes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from outlast import wording
from outlast.markets import path_count
from outlast.plan import FieldPath, Plan, edited
from outlast.plan.stand_ins import with_simple_rule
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


def for_search(plan: Plan, max_paths: int | None = None) -> Plan:
    """The plan with a simple rule in the optimizer's place, on its first `max_paths` futures."""
    changes: dict[FieldPath, object] = {("scenarios",): []}
    if max_paths is not None and max_paths < plan.simulation.paths:
        changes["simulation", "paths"] = max_paths + max_paths % 2 * plan.simulation.antithetic
    return edited(with_simple_rule(plan), changes)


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


def check_target(target: float) -> None:
    if not 0 < target <= 1:
        raise ValueError(f"target must be above 0 and at most 1, not {target}")


def meets(success: float, target: float) -> bool:
    return success >= target - 1e-12


def odds(plan: Plan, success: float, decimals: int = 1) -> str:
    """A chance as a phrase: "in 95 of 100 futures"."""
    share = (
        wording.number(100 * success, decimals)
        if 0.1**decimals <= 100 * success <= 100 - 0.1**decimals
        else wording.in_hundred(success)
    )
    return f"from {share}% of start dates" if plan.replays_history else f"in {share} of 100 futures"
