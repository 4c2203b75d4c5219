"""Where a plan stood each time that it was brought up to date."""

from outlast.plan.fields import PlanModel, plan_field
from outlast.plan.rolling import stays
from outlast.plan.schema.types import Dollars, Integer, Month, Share


class Checkin(PlanModel):
    month: Month = plan_field("Month", "An earlier start of this plan.", unit="month")
    wealth: Dollars = plan_field("Savings", "In that month's own dollars.", 0.0, "dollars", rolls=stays)
    success: Share | None = plan_field(
        "Chance of lasting", "As it stood then.", None, "percent", empty="Not known"
    )
    accounts: Integer | None = plan_field(
        "Accounts listed",
        "Any listed since are no growth in savings.",
        None,
        empty="All",
        expert=True,
        ge=0,
        le=1000,
    )
