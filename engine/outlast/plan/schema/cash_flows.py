"""Incomes, expenses and one-time events."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, PlanModel, Section, plan_field
from outlast.plan.rolling import OVER, Elapsed, raised, with_prices
from outlast.plan.schema.types import (
    RATE_STEP,
    AccountNumber,
    Age,
    Boolean,
    Dollars,
    DollarsByAge,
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
    stream, plan = at.holder.part if at.holder and isinstance(at.part, Offer) else at.part, at.plan
    level = plan.level_months(stream, at.person)
    raises = max(elapsed.januaries - (plan.months_gone + level.stop) // 12, 0)
    prices = elapsed.prices(elapsed.months - len(level[: max(elapsed.months - level.start, 0)]))
    if getattr(stream, "kind", "") == "social_security":
        prices = elapsed.benefits
    factor = (prices if stream.indexed else 1.0) * (1 + stream.growth) ** raises
    if isinstance(at.value, dict):
        return {age: raised(amount, factor) for age, amount in at.value.items()}
    return raised(at.value, factor)


def _rolled_start(at: FieldRef, elapsed: Elapsed) -> Any:
    """The age at which a pension began sets its amount."""
    return at.plan.age_in(0, at.person) if at.value is None and getattr(at.part, "by_age", None) else at.value


def _rolled_lump_sum(at: FieldRef, elapsed: Elapsed) -> Any:
    income = at.holder.part if at.holder and isinstance(at.part, Offer) else at.part
    if at.value and at.plan.first_month_of(income, at.person) < elapsed.months:
        return 0.0
    return raised(at.value, elapsed.prices() if income.indexed else 1.0)


def _rolled_offers(at: FieldRef, elapsed: Elapsed) -> Any:
    """Return a pension's offers after time has passed: none, once it has begun."""
    assert at.holder is not None
    return OVER if at.plan.first_month_of(at.holder.part, at.person) < elapsed.months else at.value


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
        "Amount",
        "In today's dollars.",
        0.0,
        "dollars_a_year",
        always_listed=True,
        applies=lambda at: not getattr(at.part, "by_age", None),
        rolls=_rolled_amount,
    )
    from_age: Age | None = batchable_field("From age", "", None, "age", empty="Now", rolls=_rolled_start)
    until_age: Age | None = batchable_field(
        "Until age", "It stops at this birthday.", None, "age", empty="For life"
    )
    indexed: Boolean = batchable_field(
        "Rises with inflation", "Most private pensions and mortgage payments do not.", True
    )
    growth: Growth = batchable_field(
        "Yearly raise",
        "A fixed rate. If the amount rises with inflation, this comes on top.",
        0.0,
        "percent",
        expert=True,
        step=RATE_STEP,
    )

    def by_year(self, first: int, stop: int, from_year: int) -> Iterator[tuple[int, float]]:
        """Each calendar year's total, from `from_year` on, if it runs between these absolute months."""
        from_year = max(first // 12, from_year)
        for year in range(from_year, (stop + 11) // 12):
            months = max(min(stop, 12 * year + 12) - max(first, 12 * year), 0)
            yield year, self.amount * (1 + self.growth) ** (year - from_year) * months / 12


def _for_pensions(at: FieldRef) -> bool:
    return bool(at.part.kind == "pension" or at.value != at.spec.default)


_by_age = partial(
    batchable_field,
    "Amount by age",
    "The yearly amount for each age at which it might start, from your statement. Ages between are interpolated.",
    None,
    "dollars_a_year",
    shape="by_age",
    empty="One amount",
    rolls=_rolled_amount,
)


class Offer(PlanModel):
    """Another way to take a pension. What it leaves empty stays as the pension has it."""

    name: Name = name_field(
        help="As on your statement: Single life, Joint and 50%, Lump sum.", rolls=_rolled_offers
    )
    amount: Dollars | None = plan_field(
        "Amount",
        "",
        None,
        "dollars_a_year",
        empty="The same",
        applies=lambda at: not at.part.by_age,
        rolls=_rolled_amount,
    )
    by_age: DollarsByAge | None = _by_age(expert=True, empty="The same")
    survivor_share: Share | None = plan_field(
        "Survivor's share", "", None, "percent", empty="The same", applies=for_couples
    )
    from_age: Age | None = plan_field("From age", "", None, "age", empty="The same")
    lump_sum: Dollars | None = plan_field(
        "Lump sum",
        "For a lump sum alone, make the amount 0.",
        None,
        "dollars",
        empty="The same",
        rolls=_rolled_lump_sum,
    )


class Income(Stream):
    kind: Literal["pension", "annuity", "work", "self_employment", "social_security", "other"] = (
        batchable_field(
            "Kind",
            "It decides the tax. Social Security here stays as typed, and is paid if it is larger than your own.",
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

    by_age: DollarsByAge | None = _by_age(applies=_for_pensions)
    raises_from_age: Age | None = batchable_field(
        "Raises begin at age",
        "It is level in dollars until then, as a federal pension is until 62. Missed raises are not made up.",
        None,
        "age",
        empty="At once",
        applies=_for_pensions,
        affects_result=lambda at: at.part.indexed or at.part.growth,
    )
    lump_sum: Dollars = plan_field(
        "Lump sum",
        "Paid untaxed into an IRA when the pension would start, beside any yearly amount.",
        0.0,
        "dollars",
        expert=True,
        applies=_for_pensions,
        rolls=_rolled_lump_sum,
    )
    employer: Literal["private", "federal", "state", "military"] = batchable_field(
        "Employer",
        "Many states tax public pensions less.",
        "private",
        names={"federal": "Federal government", "state": "State or local government"},
        applies=_for_pensions,
        affects_result=lambda at: at.part.kind == "pension" and at.plan.state_codes,
    )
    option: Name = name_field(
        "Name of this option",
        "As on your statement.",
        label="Option taken",
        applies=lambda at: at.value or at.part.offers,
    )
    offers: tuple[Offer, ...] = plan_field(
        "Other options on offer",
        "They change no result. The advice compares them, and says which to take.",
        (),
        noun="option",
        applies=_for_pensions,
        affects_result=False,
        max_length=limits.OFFERS,
    )

    @model_validator(mode="after")
    def _offers_can_be_told_apart(self) -> Self:
        names = [self.option.strip().casefold(), "current"]
        for index, offer in enumerate(self.offers):
            if not (name := offer.name.strip().casefold()):
                raise PlanError('needs a name, such as "Lump sum"', ("offers", index, "name"))
            if name in names:
                raise PlanError("is the name of another option: give each its own", ("offers", index, "name"))
            names.append(name)
        return self

    def amount_at(self, age: float) -> float:
        """Return the yearly amount, if it starts at an age."""
        if not self.by_age:
            return self.amount
        ages = sorted(self.by_age)
        return float(np.interp(age, ages, [self.by_age[each] for each in ages]))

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
        "It may be deducted, and an HSA can pay it free of tax. It is listed under Health.",
        False,
        affects_result=lambda at: at.plan.uses_us_law or any(own.kind == "hsa" for own in at.plan.accounts),
    )
    charity: Boolean = batchable_field(
        "A gift to charity", "It may be deducted. From 70½, an IRA pays it free of tax (a QCD).", False
    )

    @property
    def own_section(self) -> Section | None:
        return Section.HEALTH if self.medical else None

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
