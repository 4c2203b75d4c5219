"""How a plan's savings are invested."""

from functools import partial
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from outlast.plan import limits
from outlast.plan.fields import FieldRef, OneOf, PlanModel, plan_field
from outlast.plan.schema.types import (
    FEE_STEP,
    AccountNumber,
    Age,
    Allocation,
    Integer,
    Share,
    batchable_field,
    variant_field,
)

Fee: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=0.2)]
_fee = partial(
    batchable_field, help="A year, as a share of savings.", default=0.0, unit="percent", step=FEE_STEP
)
_RULE = ("Rebalancing", "When each account is brought back to its mix.")


class CalendarRebalancing(PlanModel):
    """Rebalance in set months of each year."""

    rule: Literal["calendar"] = variant_field(_RULE, "calendar", "By the calendar")
    months: tuple[Annotated[Integer, Field(ge=1, le=12)], ...] = plan_field(
        "In months",
        "With none, accounts are never rebalanced.",
        (1, 7),
        shape="calendar_months",
        label="Rebalancing months",
        max_length=12,
    )


class ThresholdRebalancing(PlanModel):
    """Rebalance an account whenever one of its assets drifts too far from its weight."""

    rule: Literal["threshold"] = variant_field(_RULE, "threshold", "When the mix drifts")
    drift: Share = plan_field(
        "Drift allowed", "At 5%, a weight of 60% may run from 55% to 65%.", 0.05, "percent"
    )


Rebalancing: TypeAlias = Annotated[
    CalendarRebalancing | ThresholdRebalancing, OneOf("rule", default="calendar")
]


def _is_even(at: FieldRef) -> bool:
    return bool(at.plan.portfolio.location == "even")


class GlidePoint(PlanModel):
    age: Age = plan_field("Age", "The first person's.", unit="age")
    allocation: Allocation = plan_field(
        "Mix", "The weights at this age.", unit="percent", shape="allocation", batchable=_is_even
    )


class Portfolio(PlanModel):
    allocation: Allocation = plan_field(
        "Mix",
        "The weight of each asset. They add up to 100%.",
        {"stocks": 0.6, "bonds": 0.4},
        "percent",
        shape="allocation",
        applies=lambda at: not at.part.glide_path,
        batchable=_is_even,
    )
    glide_path: tuple[GlidePoint, ...] = plan_field(
        "Glide path",
        "A mix that moves evenly from age to age, in place of the fixed one.",
        (),
        noun="glide path point",
        max_length=limits.ITEMS,
    )
    location: Literal["even", "bonds_pretax"] = plan_field(
        "Where the bonds go",
        "Either way, your accounts hold this mix together. One with its own mix, or a limit on losses, is left alone.",
        "even",
        names={"even": "In every account alike", "bonds_pretax": "In pre-tax accounts first"},
        applies=lambda at: at.value != "even" or len({own.kind for own in at.plan.accounts}) > 1,
    )
    surplus_to: AccountNumber | None = plan_field(
        "Spare cash goes to",
        "Income that is not spent, an RMD that is not needed, and money that you receive.",
        None,
        "account",
        empty="The first brokerage account",
        offered_kinds=("taxable",),
        expert=True,
    )
    rebalancing: Rebalancing = plan_field(
        *_RULE, CalendarRebalancing(), expert=True, affects_result=lambda at: len(at.plan.held_assets) > 1
    )
    expense_ratio: Fee = _fee("Fund expenses", varied_from_zero=True)
    advisory_fee: Fee = _fee("Advisor's fee")
    aum_fee: Fee = _fee("Platform fee", expert=True)

    @property
    def fee(self) -> float:
        return self.expense_ratio + self.aum_fee + self.advisory_fee
