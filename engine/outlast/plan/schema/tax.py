"""The tax models that a plan can use."""

from functools import partial
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from outlast.law.health.marketplace import age_factor
from outlast.law.states.catalog import state_names, unknown_state
from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, OneOf, PlanModel, Section, plan_field
from outlast.plan.rolling import (
    Elapsed,
    for_the_month,
    for_the_year,
    raised,
    stays,
    with_prices_each_january,
)
from outlast.plan.schema.so_far import YearSoFar
from outlast.plan.schema.types import (
    TAX_STEP,
    Age,
    Boolean,
    Dollars,
    Number,
    Share,
    Switchable,
    Year,
    batchable_field,
    variant_field,
)

TaxRate: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=0.9)]
_MODEL = ("Tax model", "How income is taxed.")


def _rising_from_zero(brackets: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if brackets[0][0] != 0:
        raise PlanError(
            "the first bracket must start at 0: add [0, 0] if the first dollars are untaxed", (0,)
        )
    for index, (lower, upper) in enumerate(pairwise(brackets), start=1):
        if upper[0] <= lower[0]:
            raise PlanError(f"must start above the bracket before it, ${lower[0]:,.0f}", (index,))
    return brackets


Brackets: TypeAlias = Annotated[
    tuple[tuple[Dollars, TaxRate], ...],
    Field(min_length=1, max_length=limits.BRACKETS),
    AfterValidator(_rising_from_zero),
]


class TaxModel(PlanModel):
    model: str = variant_field(_MODEL, "")
    heir_tax_rate: Share = batchable_field(
        "Heirs' tax rate",
        "What heirs pay on the traditional and HSA money that you leave.",
        0.24,
        "percent",
        step=TAX_STEP,
    )
    loss_carried: Dollars = plan_field(
        "Capital loss carried in",
        "From last year's return: the loss that was left to carry over.",
        0.0,
        "dollars",
        expert=True,
        applies=lambda at: at.value or at.plan.is_taxed,
        rolls=stays,
    )
    rental_loss_carried: Dollars = plan_field(
        "Rental loss carried in",
        "From last year's Form 8582: the losses that were not allowed.",
        0.0,
        "dollars",
        expert=True,
        applies=lambda at: (
            at.value or (at.plan.is_taxed and any(own.kind == "rental" for own in at.plan.properties))
        ),
        rolls=stays,
    )


class NoTax(TaxModel):
    """No tax at all, as in most published studies."""

    model: Literal["none"] = variant_field(_MODEL, "none", "No tax")


class FlatTax(TaxModel):
    """One rate on ordinary income, gains and 85% of Social Security."""

    model: Literal["flat"] = variant_field(_MODEL, "flat", "One flat rate")
    rate: TaxRate = plan_field(
        "Tax rate",
        "Your average rate, not your top one.",
        0.22,
        "percent",
        step=TAX_STEP,
        varied_from_zero=True,
    )


def _rolled_brackets(at: FieldRef, elapsed: Elapsed) -> Any:
    return [(start * elapsed.prices(12 * elapsed.januaries), rate) for start, rate in at.value]


class CustomTax(TaxModel):
    """Your own brackets, which rise with prices. There is no deduction, and gains are stacked on top."""

    model: Literal["custom"] = variant_field(_MODEL, "custom", "My own brackets")
    brackets: Brackets = plan_field(
        "Income brackets",
        "Where each starts, and its rate.",
        ((0.0, 0.0),),
        shape="brackets",
        rolls=_rolled_brackets,
    )
    gains_brackets: Brackets = plan_field(
        "Gains brackets",
        "Where each starts, and its rate.",
        ((0.0, 0.0),),
        shape="brackets",
        rolls=_rolled_brackets,
    )


def _has_rate(at: FieldRef) -> bool:
    return bool(at.part.rate)


def _state_code(code: str) -> str:
    if code not in state_names():
        raise PlanError(unknown_state(code).removeprefix("state ").replace("'", '"'))
    return code


StateCode: TypeAlias = Annotated[
    str, Field(strict=True, max_length=limits.NAME_LENGTH), AfterValidator(_state_code)
]
state_field = partial(plan_field, "State", names=state_names())
_local_rate = partial(
    plan_field,
    "Local tax rate",
    "A city's or county's, on the state's taxable income.",
    0.0,
    "percent",
    applies=lambda at: at.value or at.part.code,
)
LocalRate: TypeAlias = Annotated[Share, Field(le=0.15)]


def _is_flat(at: FieldRef) -> bool:
    return bool(at.value or at.part.code is None)


class Move(Switchable):
    at_age: Age = plan_field(
        "At age", "The first person's. Each state taxes its part of that year.", unit="age"
    )
    code: StateCode = state_field("")
    local_rate: LocalRate = _local_rate()


class StateTax(PlanModel):
    code: StateCode | None = state_field(
        "Its own brackets, deductions and credits apply.", None, empty="Not chosen"
    )
    local_rate: LocalRate = _local_rate()
    rate: Annotated[Share, Field(le=0.3)] = plan_field(
        "Or one state tax rate",
        "For state and local income tax together.",
        0.0,
        "percent",
        label="State tax rate",
        applies=_is_flat,
        step=TAX_STEP,
        varied_from_zero=True,
    )
    deduction: Dollars = plan_field(
        "State deduction",
        "Income that the state does not tax.",
        0.0,
        "dollars_a_year",
        expert=True,
        applies=_is_flat,
        affects_result=_has_rate,
        rolls=with_prices_each_january,
    )
    retirement_exclusion: Dollars = plan_field(
        "Retirement exclusion",
        "For each person from 59½: pensions and traditional withdrawals that the state does not tax.",
        0.0,
        "dollars_a_year",
        expert=True,
        applies=_is_flat,
        affects_result=_has_rate,
        rolls=with_prices_each_january,
    )
    taxes_social_security: Boolean = plan_field(
        "State taxes Social Security",
        "Most states do not.",
        False,
        expert=True,
        applies=_is_flat,
        affects_result=_has_rate,
    )

    moves: tuple[Move, ...] = plan_field("Moves", "To another state.", (), noun="move", max_length=20)

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        if self.code and self.rate:
            raise PlanError(
                "cannot stand beside a state, which has its own rates: remove one of the two", ("rate",)
            )
        if self.local_rate and not self.code:
            raise PlanError("needs a state: choose one, or add this to the state tax rate", ("local_rate",))
        return self


class RateChange(PlanModel):
    from_year: Year = plan_field(
        "From year", "The first year of the new rates.", unit="year", label="New tax rates from"
    )
    points: Number = plan_field(
        "Change in rates",
        "Added to each federal bracket's rate.",
        0.0,
        "percent",
        label="Change in tax rates",
        step=TAX_STEP,
        ge=-0.1,
        le=0.2,
    )


class BenefitCut(PlanModel):
    from_year: Year = plan_field(
        "From year", "The first year of lower benefits.", unit="year", label="Social Security cut from"
    )
    share: Share = plan_field(
        "Cut", "The part of every benefit that is lost.", 0.0, "percent", label="Social Security cut"
    )


def _is_under_65(at: FieldRef) -> bool:
    return bool(at.plan.on_marketplace)


def _rolled_premium(at: FieldRef, elapsed: Elapsed) -> Any:
    """Return the later premium, which follows prices and the age of whoever is longest on the marketplace."""
    plan = at.plan
    person = max(plan.on_marketplace, key=plan.medicare_month, default=0)
    then = max(plan.age_in(-plan.months_gone, person), 0)
    older, younger = (
        age_factor(plan.state_in(plan.start_year), age) for age in (then + elapsed.januaries, then)
    )
    return raised(at.value, elapsed.prices() * float(older / younger))


class UsTax(TaxModel):
    """Federal and state income tax, payroll tax, penalties, Medicare surcharges and the ACA credit."""

    model: Literal["us"] = variant_field(_MODEL, "us", "US law")
    state: StateTax = plan_field("State tax", "Your state's income tax.", StateTax())
    aca_estimate: Boolean = plan_field(
        "Estimate health premiums before 65",
        "From your ages, and the middle of your state's prices for a silver plan.",
        False,
        section=Section.HEALTH,
        applies=lambda at: at.value or (at.part.state.code and _is_under_65(at)),
    )
    aca_benchmark: Dollars = plan_field(
        "Health premium before 65",
        "For one person, before any credit: the second-cheapest silver plan on your marketplace. It rises with age.",
        0.0,
        "dollars_a_year",
        section=Section.HEALTH,
        applies=lambda at: not at.part.aca_estimate and (at.value or _is_under_65(at)),
        affects_result=_is_under_65,
        rolls=_rolled_premium,
    )
    prior_magi: tuple[Dollars, Dollars] | None = plan_field(
        "Income in the two years before",
        "Adjusted gross income (Form 1040, line 11), older year first. It sets the first Medicare surcharges.",
        None,
        "dollars",
        shape="two_years",
        empty="Like this year's usual income",
        expert=True,
        rolls=for_the_year,
    )
    prior_joint: Boolean | None = plan_field(
        "Those two years were filed",
        "If you have married or been widowed since, their Medicare tiers differ from today's.",
        None,
        label="Filing status in the two years before",
        names={True: "Jointly", False: "As a single person"},
        empty="As now",
        expert=True,
        rolls=for_the_year,
    )
    irmaa_appeal: Boolean = plan_field(
        "Appeal Medicare surcharges",
        "With Form SSA-44. In the year of a retirement or a death, and the next two, a lower income counts at once.",
        False,
        expert=True,
    )
    income_so_far: Dollars | None = plan_field(
        "Income so far this year",
        "All taxable income from January to the plan's start, as one sum. Empty it, and give each line instead.",
        None,
        "dollars",
        empty="Estimated from your plan",
        expert=True,
        applies=lambda at: at.value is not None,
        affects_result=lambda at: at.plan.months_gone,
        rolls=for_the_month,
    )
    so_far: Annotated[YearSoFar, BeforeValidator(lambda given: {} if given is None else given)] = plan_field(
        "The year so far",
        "From January to the plan's start. A line that is left empty is estimated from your plan.",
        YearSoFar(),
        expert=True,
        applies=lambda at: at.value.is_given or (at.plan.months_gone and at.part.income_so_far is None),
    )
    rate_change: RateChange | None = plan_field(
        "Future tax rates", "What if Congress changes the rates?", None, empty="No change", expert=True
    )
    social_security_cut: BenefitCut | None = plan_field(
        "Social Security cut", "What if benefits are cut?", None, empty="None", expert=True
    )

    @model_validator(mode="after")
    def _estimate_has_a_state(self) -> Self:
        if self.aca_estimate and not self.state.code:
            raise PlanError("needs a state: choose one, or enter the premium yourself", ("aca_estimate",))
        return self

    @model_validator(mode="after")
    def _tells_the_year_once(self) -> Self:
        if self.income_so_far is not None and self.so_far.is_given:
            raise PlanError(
                "cannot stand beside the lines of the year so far (so_far), which say more: remove it",
                ("income_so_far",),
            )
        return self

    @property
    def has_marketplace(self) -> bool:
        return bool(self.aca_estimate or self.aca_benchmark)


Tax: TypeAlias = Annotated[UsTax | FlatTax | CustomTax | NoTax, OneOf("model", default="us")]
