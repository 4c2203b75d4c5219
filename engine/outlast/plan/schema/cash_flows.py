"""Incomes, expenses and one-time events."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, plan_field
from outlast.plan.rolling import OVER, Elapsed, raised, stays, with_prices
from outlast.plan.schema.types import (
    RATE_STEP,
    AccountNumber,
    Age,
    Boolean,
    Dollars,
    Growth,
    Name,
    Owner,
    Share,
    SignedDollars,
    Switchable,
    Years,
    batchable_field,
    for_couples,
    name_field,
    when_taxed,
)


def _rolled_amount(at: FieldRef, elapsed: Elapsed) -> Any:
    stream, plan = at.part, at.plan
    first = 0 if stream.from_age is None else max(plan.month_of(stream.from_age, at.person), 0)
    raises = max(elapsed.januaries - (plan.months_gone + first) // 12, 0)
    prices = elapsed.benefits if getattr(stream, "kind", "") == "social_security" else elapsed.prices()
    return raised(at.value, (prices if stream.indexed else 1.0) * (1 + stream.growth) ** raises)


def _rolled_date(at: FieldRef, elapsed: Elapsed) -> Any:
    """A taxed event stays for the rest of its year, since it is on that return."""
    plan, event = at.plan, at.part
    kept_from = elapsed.months if event.taxed_as == "none" else 12 * elapsed.januaries - plan.months_gone
    if max(plan.months_of_event(event), default=plan.months) < kept_from:
        return OVER
    return plan.age_in(0, at.person) if at.value is None else at.value


class Stream(Switchable):
    """What incomes and expenses share."""

    name: Name = name_field()
    amount: Dollars = batchable_field(
        "Amount", "In today's dollars.", 0.0, "dollars_a_year", always_listed=True, rolls=_rolled_amount
    )
    from_age: Age | None = batchable_field("From age", "", None, "age", empty="Now", rolls=stays)
    until_age: Age | None = batchable_field(
        "Until age", "It stops at this birthday.", None, "age", empty="For life"
    )
    indexed: Boolean = batchable_field(
        "Rises with inflation", "Most private pensions and mortgage payments do not.", True
    )
    growth: Growth = batchable_field(
        "Extra growth", "A year, on top of any indexing.", 0.0, "percent", expert=True, step=RATE_STEP
    )

    def by_year(self, first: int, stop: int, from_year: int) -> Iterator[tuple[int, float]]:
        """Each calendar year's total, from `from_year` on, if it runs between these absolute months."""
        from_year = max(first // 12, from_year)
        for year in range(from_year, (stop + 11) // 12):
            months = max(min(stop, 12 * year + 12) - max(first, 12 * year), 0)
            yield year, self.amount * (1 + self.growth) ** (year - from_year) * months / 12


class Income(Stream):
    kind: Literal["pension", "annuity", "work", "self_employment", "social_security", "other"] = (
        batchable_field(
            "Kind",
            "It decides the tax. Social Security here is a former spouse's benefit, paid if larger than your own.",
            "other",
            names={"social_security": "Social Security", "self_employment": "Self-employment"},
        )
    )
    owner: Owner = batchable_field(
        "Paid to", "The ages are this person's.", 0, "person", applies=for_couples, personal=True
    )
    survivor_share: Share = batchable_field(
        "Survivor's share",
        "The part that goes on after this person dies.",
        0.0,
        "percent",
        always_listed=True,
        applies=for_couples,
    )
    taxable_share: Share = batchable_field(
        "Taxable share", "The part that is taxed.", 1.0, "percent", expert=True, affects_result=when_taxed
    )

    @property
    def is_earned(self) -> bool:
        return self.kind in ("work", "self_employment")


class Expense(Stream):
    owner: Owner | None = batchable_field(
        "For",
        "It ends at this person's death. A household expense uses the first person's ages.",
        None,
        "person",
        empty="The household",
        applies=lambda at: at.plan.is_couple or at.value is not None,
        affects_result=for_couples,
        personal=True,
    )
    medical: Boolean = batchable_field(
        "Medical",
        "It may be deducted, and an HSA can pay it free of tax.",
        False,
        affects_result=lambda at: at.plan.uses_us_law or any(own.kind == "hsa" for own in at.plan.accounts),
    )
    charity: Boolean = batchable_field(
        "A gift to charity", "It may be deducted. From 70½, an IRA pays it free of tax (a QCD).", False
    )

    @model_validator(mode="after")
    def _is_deducted_once(self) -> Self:
        if self.medical and self.charity:
            raise PlanError("cannot be both medical and a gift: choose one", ("charity",))
        return self


class Event(Switchable):
    name: Name = name_field()
    amount: SignedDollars = batchable_field(
        "Amount",
        "In today's dollars: positive for money in, negative for money out.",
        0.0,
        "dollars",
        always_listed=True,
        rolls=with_prices,
    )
    at_age: Age | None = batchable_field("At age", "", None, "age", empty="Now", rolls=_rolled_date)
    every: Annotated[Years, Field(ge=0.08)] | None = batchable_field(
        "Years between repeats",
        "As for a new car.",
        None,
        "number",
        empty="Just once",
        varied=False,
    )
    until_age: Age | None = batchable_field(
        "Until age",
        "The repeats stop at this birthday.",
        None,
        "age",
        empty="For life",
        applies=lambda at: at.part.every,
    )
    owner: Owner = batchable_field(
        "Whose age",
        "The event happens if anyone in the household is alive.",
        0,
        "person",
        applies=for_couples,
    )
    indexed: Boolean = batchable_field(
        "Rises with inflation", "Off for a sum that is fixed in dollars.", True
    )
    taxed_as: Literal["none", "ordinary", "gain"] = batchable_field(
        "Taxed as",
        "For money in. An inheritance is usually not taxed.",
        "none",
        names={"none": "Not taxed", "ordinary": "Ordinary income", "gain": "Long-term gain"},
        applies=lambda at: at.part.amount > 0 and not at.plan.is_rollover(at.part),
        affects_result=when_taxed,
    )
    account: AccountNumber | None = plan_field(
        "Account",
        "It goes into this account, or comes out of it. Pre-tax money moves untaxed, in a rollover or for an annuity.",
        None,
        "account",
        empty="As usual",
        offered_kinds=("taxable", "roth", "hsa"),
        expert=True,
    )

    @model_validator(mode="after")
    def _only_receipts_are_taxed(self) -> Self:
        if self.amount < 0 and self.taxed_as != "none":
            raise PlanError('only money in is taxed: set it to "none" for money out', ("taxed_as",))
        return self
