"""The spending rules that a plan can follow."""

from functools import partial
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from outlast.plan.errors import PlanError
from outlast.plan.fields import OneOf, PlanModel, plan_field
from outlast.plan.rolling import with_prices
from outlast.plan.schema.types import (
    RATE_STEP,
    Age,
    Dollars,
    Growth,
    Share,
    batchable_field,
    for_couples,
    variant_field,
)

DEFAULT_ESSENTIAL_SHARE = 0.7
_rule = partial(variant_field, ("Spending rule", "How spending responds to markets."), retirement_only=True)
# For a field that cannot affect a month before spending starts.
_retirement_field = partial(plan_field, retirement_only=True)


class SpendingRule(PlanModel):
    rule: str = _rule("")
    amount: Dollars = _retirement_field(
        "Spending",
        "What you want to spend in retirement, after tax and in today's dollars.",
        0.0,
        "dollars_a_year",
        batchable=lambda at: at.part.rule == "constant",
        rolls=with_prices,
    )
    essential: Dollars | None = _retirement_field(
        "Essential spending",
        "The least you can live on, if spending may be cut.",
        None,
        "dollars_a_year",
        empty="70%",
        fallback=lambda at: at.part.essential_level,
        applies=lambda at: at.plan.may_cut_spending and getattr(at.part, "floor", None) is None,
        rolls=with_prices,
    )
    while_working: Dollars | None = batchable_field(
        "Spending while working",
        "Your living costs until retirement, apart from tax, saving and listed expenses. Pay beyond them is saved.",
        None,
        "dollars_a_year",
        empty="All pay",
        applies=lambda at: at.value is not None or any(map(at.plan.is_working, at.plan.everyone)),
        rolls=with_prices,
    )
    from_age: Age | None = batchable_field(
        "From age",
        "If empty, it starts when the first of you stops work: with spending while working, the higher earner.",
        None,
        "age",
        label="Spending from age",
        empty="Retirement",
        expert=True,
    )
    survivor_share: Share = _retirement_field(
        "Survivor's share",
        "The part of this spending that one of you alone needs.",
        0.75,
        "percent",
        label="Survivor's share of spending",
        applies=for_couples,
        batchable=True,
        retirement_only=lambda at: not at.plan.budgets_working_years,
    )

    @property
    def essential_level(self) -> float:
        """The level below which a flexible rule, or the optimizer, never goes."""
        return DEFAULT_ESSENTIAL_SHARE * self.amount if self.essential is None else self.essential


class ConstantSpending(SpendingRule):
    """Spend the same every year, in today's dollars, whatever markets do."""

    rule: Literal["constant"] = _rule("constant")


class FlexibleSpending(SpendingRule):
    @model_validator(mode="after")
    def _has_amount(self) -> Self:
        if "amount" not in self.model_fields_set:
            raise PlanError(
                "is missing: a flexible rule needs the spending that cuts are measured from", ("amount",)
            )
        return self


class ReviewedSpending(FlexibleSpending):
    review: Literal["yearly", "monthly"] = _retirement_field(
        "Review", "How often spending is worked out anew.", "yearly", expert=True
    )


def _share_of_savings() -> Any:
    return _retirement_field(
        "Share of savings",
        "Spent each year, on top of income.",
        0.04,
        "percent",
        label="Share of savings spent",
    )


class PercentSpending(ReviewedSpending):
    """Spend your income plus a fixed share of your savings, so that spending moves with markets."""

    rule: Literal["percent"] = _rule("percent", "Percent of savings")
    rate: Share = _share_of_savings()


class FloorCeilingSpending(ReviewedSpending):
    """Spend your income plus a share of your savings, but stay between a floor and a ceiling."""

    rule: Literal["floor_ceiling"] = _rule("floor_ceiling", "Floor and ceiling")
    rate: Share = _share_of_savings()
    floor: Dollars | None = _retirement_field(
        "Floor",
        "The least you spend.",
        None,
        "dollars_a_year",
        label="Spending floor",
        empty="Essentials",
        rolls=with_prices,
    )
    ceiling: Dollars | None = _retirement_field(
        "Ceiling",
        "The most you spend.",
        None,
        "dollars_a_year",
        label="Spending ceiling",
        empty="None",
        rolls=with_prices,
    )

    @property
    def essential_level(self) -> float:
        return super().essential_level if self.floor is None else self.floor

    @model_validator(mode="after")
    def _floor_below_ceiling(self) -> Self:
        if self.ceiling is not None and self.ceiling < self.essential_level:
            raise PlanError(f"must be at least the floor, ${self.essential_level:,.0f}", ("ceiling",))
        return self


class VpwSpending(ReviewedSpending):
    """Spend your income plus a share of savings that rises with age, to use them up by the plan's end."""

    rule: Literal["vpw"] = _rule("vpw", "Variable percentage")
    expected_return: Growth = _retirement_field(
        "Expected return",
        "After inflation. A higher one spends more early on.",
        0.0,
        "percent",
        step=RATE_STEP,
        varied_from_zero=True,
    )
    min_rate: Share = _retirement_field("Lowest share", "Of savings, a year.", 0.03, "percent", expert=True)
    max_rate: Share = _retirement_field("Highest share", "Of savings, a year.", 0.15, "percent", expert=True)

    @model_validator(mode="after")
    def _rates_in_order(self) -> Self:
        if self.max_rate < self.min_rate:
            raise PlanError(f"must be at least the lowest share, {self.min_rate:.2%}", ("max_rate",))
        return self


class GuardrailsSpending(FlexibleSpending):
    """Keep spending steady, but cut it when savings fall far behind and raise it when they run ahead."""

    rule: Literal["guardrails"] = _rule("guardrails")
    upper_band: Share = _retirement_field(
        "Cut when", "The withdrawal rate is this much above where it started.", 0.2, "percent"
    )
    cut: Share = _retirement_field("Cut by", "At most once a year.", 0.1, "percent", label="Spending cut")
    lower_band: Share = _retirement_field(
        "Raise when", "The withdrawal rate is this much below where it started.", 0.2, "percent"
    )
    raise_: Share = _retirement_field(
        "Raise by", "At most once a year.", 0.1, "percent", label="Spending raise", alias="raise"
    )
    initial_rate: Share | None = _retirement_field(
        "Starting share of savings",
        "Start at this share plus income.",
        None,
        "percent",
        empty="Your spending",
        expert=True,
    )


class RiskGuardrailsSpending(FlexibleSpending):
    """Keep spending steady until its chance of lasting gets too low or very high, and then reset it."""

    rule: Literal["risk_guardrails"] = _rule("risk_guardrails", "Guardrails by chance")
    target: Annotated[Share, Field(gt=0, lt=1)] = _retirement_field(
        "Reset to a chance of",
        "A cut or a raise goes to the spending that has this chance of lasting.",
        0.8,
        "percent",
        step=0.05,
        bounds=lambda at: (at.part.cut_at + 0.01, at.part.raise_at - 0.01),
    )
    cut_at: Share = _retirement_field(
        "Cut at a chance of",
        "Spending is cut in a January when its chance is this or less.",
        0.5,
        "percent",
        step=0.05,
        bounds=lambda at: (0.0, at.part.target - 0.01),
    )
    raise_at: Share = _retirement_field(
        "Raise at a chance of",
        "It is raised when its chance is this or more.",
        0.99,
        "percent",
        step=0.01,
        bounds=lambda at: (at.part.target + 0.01, 1.0),
    )

    @property
    def chances(self) -> tuple[float, float, float]:
        return self.cut_at, self.target, self.raise_at

    @model_validator(mode="after")
    def _chances_in_order(self) -> Self:
        if self.cut_at >= self.target:
            raise PlanError(
                f"must be below the chance that spending is reset to, {self.target:.0%}", ("cut_at",)
            )
        if self.raise_at <= self.target:
            raise PlanError(
                f"must be above the chance that spending is reset to, {self.target:.0%}", ("raise_at",)
            )
        return self


Spending: TypeAlias = Annotated[
    ConstantSpending
    | PercentSpending
    | FloorCeilingSpending
    | VpwSpending
    | GuardrailsSpending
    | RiskGuardrailsSpending,
    OneOf("rule", default="constant"),
]
