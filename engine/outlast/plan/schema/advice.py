"""What a household wants of its advice."""

from typing import Annotated, Literal

from pydantic import Field

from outlast.plan.fields import PlanModel, plan_field
from outlast.plan.schema.types import Share

DEFAULT_TARGET = 0.95  # where a plan names none
NEW_PLANS_TARGET = 0.9


class AdvicePreferences(PlanModel):
    heirs: Literal["little", "some", "much"] = plan_field(
        "Leaving money to heirs",
        "The advice weighs this against the risk of running short yourself.",
        "some",
        names={"little": "Matters little", "some": "Matters somewhat", "much": "Matters a lot"},
        batchable=True,
        retirement_only=True,
    )
    target: Annotated[Share, Field(gt=0)] | None = plan_field(
        "Target chance",
        "The share of futures in which the money must last.",
        None,
        "percent",
        empty="95%",
        affects_result=lambda at: at.value is not None,
        varied=False,
        batchable=True,
        retirement_only=True,
    )
