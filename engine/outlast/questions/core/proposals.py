"""A changed plan that a question offers, and notes on the plan that it searched."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from outlast import wording
from outlast.advice.advised import AdvisedPlan
from outlast.advice.briefs import brief_of
from outlast.advice.standing import describe_change, standing_of
from outlast.markets import path_count
from outlast.plan import FieldPath, Plan, edited
from outlast.progress import Progress, no_progress, substep

_SAME_CHANCE = 0.0005
SIMPLE_RULE_NOTE = (
    "The optimizer is too slow to search with, so here accounts are spent in order, with no conversions."
)


@dataclass(frozen=True)
class Proposal:
    """A change that can be applied. Whoever offers it shows its `effect` first."""

    label: str
    plan: Plan
    settings: Mapping[FieldPath, float] = field(
        default_factory=dict
    )  # what is changed, by its parameter's path
    caveat: str = ""
    despite_chance: str = ""  # why it is advised, to be said if the chance of lasting or safe spending falls

    def effect(self, own: Plan, target: float, progress: Progress = no_progress) -> str:
        """Return what the change gains and costs, from runs of both plans on all their futures."""
        before = standing_of(own, target, substep(progress, 0, 2))
        after = standing_of(self.plan, target, substep(progress, 1, 2))
        said = [describe_change(before, after)]
        if self.plan.may_cut_spending:
            was, will_be = (wording.chance(brief_of(plan).in_full) for plan in (own, self.plan))
            said.append(f"Chance of never cutting back: from {was} to {will_be}.")
            floor = self.plan.spending.essential_level
            if self.sets_a_floor(own) or floor != own.spending.essential_level:
                said.append(
                    f"Spending may be cut to {wording.dollars(floor)} a year, and that counts as lasting."
                )
        spends_less = (after.safe_spending or 0) < (before.safe_spending or 0)
        if spends_less or after.success_probability < before.success_probability - _SAME_CHANCE:
            said.append(self.despite_chance)
        return " ".join(filter(None, [*said, self.caveat]))

    def sets_a_floor(self, own: Plan) -> bool:
        """Return whether it lets spending be cut where the plan as it stands does not."""
        return self.plan.may_cut_spending and not own.may_cut_spending

    def with_floor(self, floor: float) -> "Proposal":
        return replace(self, plan=edited(self.plan, {("spending", "essential"): floor}))


def propose_advised(advised: AdvisedPlan, keys: Collection[str], label: str) -> Proposal:
    """Return a proposal of the advised settings of some choices, which names the other steps that they assume."""
    return Proposal(
        label,
        advised.with_only(keys),
        caveat=advised.assumed_beside(keys),
        despite_chance=advised.reason_despite_chance(keys),
    )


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
