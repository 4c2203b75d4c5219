"""Where a plan stands, in the three plain figures that every change is explained by."""

from dataclasses import dataclass

from outlast import wording
from outlast.advice.briefs import brief_of
from outlast.advice.spending_limits import safe_spending
from outlast.plan import Plan
from outlast.progress import Progress, no_progress, substep


@dataclass(frozen=True)
class Standing:
    """A plan's figures on its own futures, in today's dollars."""

    success_probability: float
    safe_spending: float | None  # None if no level meets the target, or any does
    median_bequest: float


def standing_of(plan: Plan, target: float, progress: Progress = no_progress) -> Standing:
    brief = brief_of(plan, substep(progress, 0, 4))
    level = safe_spending(plan, target, lambda done: progress((1 + 3 * done) / 4))
    return Standing(brief.success, level, brief.median_bequest)


def describe_change(before: Standing, after: Standing) -> str:
    """Return the three figures, before and after, in a few sentences."""
    low, high = sorted(each.success_probability for each in (before, after))
    decimals = int(wording.chance(low) == wording.chance(high) and high - low >= 0.001 and low >= 0.01)
    figures = {
        "Chance of lasting": [wording.chance(each.success_probability, decimals) for each in (before, after)],
        "Safe spending": [
            "none" if each.safe_spending is None else wording.dollars(each.safe_spending)
            for each in (before, after)
        ],
        "Typically left to heirs": [wording.left_over(each.median_bequest) for each in (before, after)],
    }
    return " ".join(
        f"{name}: {was}, as now." if was == will_be else f"{name}: from {was} to {will_be}."
        for name, (was, will_be) in figures.items()
    )
