"""Homes, rentals and loans."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, PlanModel, plan_field
from outlast.plan.schema.types import (
    RATE_STEP,
    Age,
    Dollars,
    Growth,
    Name,
    Share,
    Switchable,
    Year,
    Years,
    name_field,
    when_taxed,
)


class Mortgage(PlanModel):
    balance: Dollars = plan_field(
        "Owed", "Today or, for a later purchase, what you will borrow.", 0.0, "dollars", label="Loan balance"
    )
    rate: Annotated[Share, Field(le=0.5)] = plan_field(
        "Interest rate", "A year. It is fixed.", 0.0, "percent", always_listed=True, step=RATE_STEP
    )
    years: Years = plan_field(
        "Years left",
        "It is repaid in level monthly payments.",
        0.0,
        "number",
        label="Years left on the loan",
        varied=False,
    )

    @model_validator(mode="after")
    def _can_be_repaid(self) -> Self:
        if self.balance and not self.payments:
            raise PlanError(
                "must leave at least one monthly payment: give the years still to pay", ("years",)
            )
        return self

    @property
    def payments(self) -> int:
        return round(12 * self.years)


class Loan(Mortgage, Switchable):
    name: Name = name_field()


def _is_held(at: FieldRef) -> bool:
    return bool(at.part.buy_at is None or at.plan.month_of(at.part.buy_at) < 0)


def _is_sold(at: FieldRef) -> bool:
    return at.part.sell_at is not None


class Property(Switchable):
    name: Name = name_field()
    kind: Literal["home", "rental"] = plan_field(
        "Kind", "The first home in the list is your main one.", "home"
    )
    value: Dollars = plan_field("Value", "In today's dollars.", 0.0, "dollars", always_listed=True)
    basis: Dollars | None = plan_field(
        "What you paid",
        "With improvements, and before any depreciation. It sets the gain on a sale.",
        None,
        "dollars",
        empty="The value",
        applies=_is_held,
        affects_result=lambda at: _is_sold(at) and when_taxed(at),
    )
    rent: Dollars = plan_field(
        "Rent received", "After vacancies.", 0.0, "dollars_a_year", only_for=("rental",)
    )
    upkeep: Dollars = plan_field(
        "Upkeep", "Repairs, insurance and dues. Leave them out of your spending.", 0.0, "dollars_a_year"
    )
    property_tax: Dollars = plan_field(
        "Property tax", "Leave it out of your spending too.", 0.0, "dollars_a_year"
    )
    building: Dollars = plan_field(
        "Cost of the building",
        "The part of what you paid that is not land. It depreciates.",
        0.0,
        "dollars",
        only_for=("rental",),
        affects_result=when_taxed,
    )
    rented_since: Year | None = plan_field(
        "Rented since",
        "The year. Depreciation runs from its January.",
        None,
        "year",
        empty="This year",
        only_for=("rental",),
        applies=_is_held,
        affects_result=when_taxed,
        varied=False,
    )
    sell_at: Age | None = plan_field(
        "Sell at age", "The first person's. The sale pays off the loan.", None, "age", empty="Never"
    )
    selling_cost: Share = plan_field(
        "Cost of selling", "A share of the price.", 0.06, "percent", applies=_is_sold, step=RATE_STEP
    )
    buy_at: Age | None = plan_field(
        "Buy at age",
        "The first person's. Savings pay what the loan does not.",
        None,
        "age",
        empty="Already ours",
    )
    growth: Growth = plan_field(
        "Growth in value", "A year, on top of inflation.", 0.0, "percent", expert=True, step=RATE_STEP
    )
    loan: Mortgage | None = plan_field("Mortgage", "", None, empty="None")

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if self.building > self.cost:
            raise PlanError("is more than the whole property cost: leave the land out of it", ("building",))
        if isinstance(self.buy_at, float) and isinstance(self.sell_at, float) and self.sell_at <= self.buy_at:
            raise PlanError(f"must be above the age of buying, {self.buy_at:g}", ("sell_at",))
        return self

    @property
    def cost(self) -> float:
        return self.value if self.basis is None else self.basis
