"""Homes, rentals and loans."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from outlast.arrays import Amount, Count
from outlast.interest import annuity_factor
from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, PlanModel, fields_of, plan_field
from outlast.plan.rolling import (
    OVER,
    Elapsed,
    raised,
    with_prices,
)
from outlast.plan.schema.tax import StateCode, state_field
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
    under_us_law,
    when_taxed,
)


def _bought_in(at: FieldRef) -> int:
    """Return the month of the purchase that a field is about, or -1 if it is held when the plan starts."""
    held = at.holder.part if at.holder and isinstance(at.holder.part, Property) else at.part
    return -1 if getattr(held, "buy_at", None) is None else max(int(at.plan.month_of(held.buy_at)), -1)


def _prices_paid(at: FieldRef, elapsed: Elapsed) -> float:
    """What a purchase costs follows prices until it is made."""
    return elapsed.prices(min(_bought_in(at) + 1, elapsed.months))


def _months_held(at: FieldRef, elapsed: Elapsed) -> int:
    return max(elapsed.months - max(_bought_in(at), 0), 0)


def _rolled_balance(at: FieldRef, elapsed: Elapsed) -> Any:
    left = float(at.part.owed(_months_held(at, elapsed))) * _prices_paid(at, elapsed)
    return min(round(left, 2), limits.DOLLARS)


def _rolled_years(at: FieldRef, elapsed: Elapsed) -> Any:
    left = at.part.payments - _months_held(at, elapsed)
    return OVER if at.part.balance and left <= 0 else max(left, 0) / 12


def _rolled_value(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, elapsed.prices() * (1 + at.part.growth) ** (_months_held(at, elapsed) / 12))


def _rolled_cost(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, _prices_paid(at, elapsed))


def _rolled_basis(at: FieldRef, elapsed: Elapsed) -> Any:
    """An empty one stands for the value, and so is filled in once that moves."""
    if 0 <= _bought_in(at) < elapsed.months:
        return raised(at.part.value, _prices_paid(at, elapsed))
    value = at._replace(spec=fields_of(Property)["value"], path=(*at.path[:-1], "value"))
    has_moved = elapsed.known.get(value.path, _rolled_value(value, elapsed)) != at.part.value
    return at.part.cost if has_moved and _bought_in(at) < 0 else _rolled_cost(at, elapsed)


def _rolled_first_rented(at: FieldRef, elapsed: Elapsed) -> Any:
    if at.part.kind != "rental" or (bought := _bought_in(at)) >= elapsed.months:
        return at.value
    return (at.plan.start_month + bought) // 12 if bought >= 0 else at.value or at.plan.start_year


def _rolled_sale(at: FieldRef, elapsed: Elapsed) -> Any:
    """A property that is sold stays for the rest of that year, since its gain is on the return."""
    is_gone = (
        at.value is not None and at.plan.month_of(at.value) < 12 * elapsed.januaries - at.plan.months_gone
    )
    return OVER if is_gone else at.value


class Mortgage(PlanModel):
    balance: Dollars = plan_field(
        "Owed",
        "Today or, for a later purchase, what you will borrow.",
        0.0,
        "dollars",
        label="Loan balance",
        rolls=_rolled_balance,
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
        rolls=_rolled_years,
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

    @property
    def payment(self) -> float:
        """The level monthly payment."""
        return self.balance / float(annuity_factor(self.rate / 12, self.payments)) if self.balance else 0.0

    def owed(self, paid: Count) -> Amount:
        """Return the balance after so many more payments or, if that is negative, before the last so many."""
        return self.payment * annuity_factor(self.rate / 12, np.maximum(self.payments - paid, 0))


class Loan(Mortgage, Switchable):
    name: Name = name_field()


class ReverseMortgage(PlanModel):
    share: Share = plan_field(
        "Line of credit",
        "A share of the home's value when it opens, less any mortgage.",
        0.4,
        "percent",
        label="Reverse mortgage's line",
    )
    real_rate: Annotated[Share, Field(le=0.2)] = plan_field(
        "Interest above inflation",
        "With mortgage insurance. The unused line grows at this rate too.",
        0.04,
        "percent",
        label="Reverse mortgage's interest",
        step=RATE_STEP,
    )
    cost: Annotated[Share, Field(le=0.2)] = plan_field(
        "Cost of opening it",
        "A share of the home's value. It is borrowed.",
        0.04,
        "percent",
        label="Reverse mortgage's cost",
        step=RATE_STEP,
    )


def _is_held(at: FieldRef) -> bool:
    return bool(at.part.buy_at is None or at.plan.month_of(at.part.buy_at) < 0)


def _is_sold(at: FieldRef) -> bool:
    return at.part.sell_at is not None


class Property(Switchable):
    name: Name = name_field()
    kind: Literal["home", "rental"] = plan_field(
        "Kind", "The first home in the list is your main one.", "home"
    )
    value: Dollars = plan_field(
        "Value", "In today's dollars.", 0.0, "dollars", always_listed=True, rolls=_rolled_value
    )
    basis: Dollars | None = plan_field(
        "What you paid",
        "With improvements, and before any depreciation. It sets the gain on a sale.",
        None,
        "dollars",
        empty="The value",
        applies=_is_held,
        affects_result=lambda at: _is_sold(at) and when_taxed(at),
        rolls=_rolled_basis,
    )
    rent: Dollars = plan_field(
        "Rent received", "After vacancies.", 0.0, "dollars_a_year", only_for=("rental",), rolls=with_prices
    )
    upkeep: Dollars = plan_field(
        "Upkeep",
        "Repairs, insurance and dues. Leave them out of your spending.",
        0.0,
        "dollars_a_year",
        rolls=with_prices,
    )
    property_tax: Dollars = plan_field(
        "Property tax", "Leave it out of your spending too.", 0.0, "dollars_a_year", rolls=with_prices
    )
    building: Dollars = plan_field(
        "Cost of the building",
        "The part of what you paid that is not land. It depreciates.",
        0.0,
        "dollars",
        only_for=("rental",),
        affects_result=when_taxed,
        rolls=_rolled_cost,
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
        rolls=_rolled_first_rented,
    )
    sell_at: Age | None = plan_field(
        "Sell at age",
        "The first person's. The sale pays off the loan.",
        None,
        "age",
        empty="Never",
        rolls=_rolled_sale,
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
        rolls=lambda at, elapsed: None if _bought_in(at) < elapsed.months else at.value,
    )
    growth: Growth = plan_field(
        "Growth in value", "A year, on top of inflation.", 0.0, "percent", expert=True, step=RATE_STEP
    )
    state: StateCode | None = state_field(
        "It taxes the rent and any gain, wherever you live.",
        None,
        empty="Where we live now, or when we buy it",
        expert=True,
        affects_result=under_us_law,
    )
    loan: Mortgage | None = plan_field("Mortgage", "", None, empty="None")
    reverse_mortgage: ReverseMortgage | None = plan_field(
        "Use a reverse mortgage as a last resort",
        "From 62, it pays the bills that savings cannot, while this is your main home.",
        None,
        label="Reverse mortgage",
        empty="None",
        only_for=("home",),
    )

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
