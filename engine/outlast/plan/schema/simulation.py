"""How a plan's futures are drawn."""

from typing import Any, Literal

from outlast.plan import limits
from outlast.plan.fields import PlanModel, Section, plan_field
from outlast.plan.schema.types import (
    Boolean,
    Integer,
)

PRECISION_PRESETS: dict[str, dict[str, Any]] = {
    "fast": {"paths": 1_000, "antithetic": False},
    "balanced": {"paths": 5_000, "antithetic": False},
    "deep": {"paths": 20_000, "antithetic": True},
}


class Simulation(PlanModel):
    paths: Integer = plan_field(
        "Futures",
        "More of them give a steadier answer, more slowly.",
        5_000,
        "number",
        applies=lambda at: not at.plan.replays_history,
        varied=False,
        ge=1,
        le=limits.PATHS,
    )
    lifespan: Literal["fixed", "random"] = plan_field(
        "Lifespans",
        "To the ages that you plan to, or drawn from life tables.",
        "fixed",
        section=Section.HOUSEHOLD,
        names={"fixed": "To the planned age", "random": "From life tables"},
    )
    seed: Integer = plan_field(
        "Seed",
        "The same seed gives the same futures, but for the last digits on another computer.",
        42,
        expert=True,
        affects_result=lambda at: not at.plan.replays_history or at.plan.has_random_lifespans or at.plan.care,
        varied=False,
        ge=0,
        lt=2**63,
    )
    sampling: Literal["random", "sobol"] = plan_field(
        "Sampling",
        "Futures that are spread evenly give a steadier answer in the same time.",
        "random",
        names={"random": "At random", "sobol": "Evenly (Sobol)"},
        expert=True,
        applies=lambda at: not at.plan.replays_history,
    )
    antithetic: Boolean = plan_field(
        "Mirrored pairs",
        "Pairs each future with its mirror image, for a steadier answer.",
        False,
        expert=True,
        applies=lambda at: at.plan.market.has_antithetic_pairs,
    )
