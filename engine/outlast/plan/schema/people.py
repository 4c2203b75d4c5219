"""The people of a plan."""

import re
from datetime import date
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from outlast.law.social_security.benefits import (
    EARLIEST_CLAIM_AGE,
    EARLIEST_SURVIVOR_AGE,
    LATEST_CLAIM_AGE,
    FormerRecord,
)
from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, PlanModel, Section, plan_field
from outlast.plan.rolling import Elapsed, raised, with_benefits
from outlast.plan.schema.types import (
    RATE_STEP,
    Boolean,
    Dollars,
    DollarsByYear,
    Growth,
    Integer,
    Name,
    Years,
    batchable_field,
    for_couples,
    name_field,
)


def _date(value: Any) -> date:
    if isinstance(value, date):
        return value
    if isinstance(value, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value):
        try:
            return date.fromisoformat(value)
        except ValueError:
            pass
    raise PlanError('must be a real date as year-month-day, such as "1968-03-14"')


def _earns(at: FieldRef) -> bool:
    """Whether a salary counts: on this year's return, or in telling who the higher earner is."""
    return bool(at.plan.has_worked_this_year(at.person) or (at.part.salary and at.plan.budgets_working_years))


def _rolled_salary(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, elapsed.prices() * (1 + at.part.salary_growth) ** elapsed.januaries)


def _rolled_record(at: FieldRef, elapsed: Elapsed) -> Any:
    """The plan's own pay in the years gone by joins the record, or it would count no more."""
    if not at.value:
        return at.value
    passed = (
        (year - at.plan.start_year, year, pay) for year, pay in at.plan.future_earnings(at.person).items()
    )
    return at.value | {
        year: raised(pay, elapsed.prices(12 * years))
        for years, year, pay in passed
        if years < elapsed.januaries
    }


def _is_widowed(at: FieldRef) -> bool:
    return bool(at.part.former_spouse and at.part.former_spouse.status == "died")


def _rolled_survivor_claim(at: FieldRef, elapsed: Elapsed) -> Any:
    """A claim that was to be made as soon as allowed keeps its age, once it has been made."""
    age = at.plan.claimant(at.person).survivor_claim_at
    return age if _is_widowed(at) and at.plan.month_of(age, at.person) < elapsed.months else at.value


class FormerSpouse(PlanModel):
    status: Literal["divorced", "died"] = batchable_field(
        "The marriage",
        "A divorce counts after ten years of marriage. If your former spouse has since died, say that.",
        label="Former spouse",
        names={"divorced": "Ended in divorce", "died": "Ended when my spouse died"},
    )
    pia: Dollars | None = batchable_field(
        "Their benefit at full retirement age",
        "Social Security will tell you.",
        None,
        "dollars_a_month",
        label="Former spouse's Social Security",
        empty="Not known",
        rolls=with_benefits,
    )
    benefit: Dollars | None = batchable_field(
        "The benefit that they were paid",
        "If they had claimed. Add the yearly rises since.",
        None,
        "dollars_a_month",
        label="Late spouse's benefit in payment",
        empty="None",
        applies=lambda at: at.part.status == "died",
        rolls=with_benefits,
    )

    @model_validator(mode="after")
    def _has_an_amount(self) -> Self:
        if self.pia is None and (self.status == "divorced" or self.benefit is None):
            other = ", or the benefit that they were paid" if self.status == "died" else ""
            raise PlanError(f"is needed: give their monthly benefit at full retirement age{other}", ("pia",))
        return self

    @property
    def record(self) -> FormerRecord:
        return FormerRecord(self.status == "died", self.pia or self.benefit or 0.0, self.benefit or None)


class SocialSecurity(PlanModel):
    pia: Dollars | None = batchable_field(
        "Social Security at full retirement age",
        "The monthly benefit at full retirement age, from your statement at ssa.gov.",
        None,
        "dollars_a_month",
        label="Social Security benefit",
        empty="None",
        always_listed=True,
        applies=lambda at: at.value is not None or not at.part.earnings,
        affects_result=lambda at: at.part.benefit is None,
        rolls=with_benefits,
    )
    benefit: Dollars | None = batchable_field(
        "Or the benefit already being paid",
        "If you have claimed: the monthly benefit before the Medicare Part B deduction. In December, give it "
        "without January's rise, which Outlast adds.",
        None,
        "dollars_a_month",
        label="Social Security being paid",
        empty="None",
        applies=lambda at: at.value is not None or at.plan.age_in(0, at.person) >= EARLIEST_CLAIM_AGE,
        affects_result=lambda at: at.value is not None,
        rolls=with_benefits,
    )
    earnings: DollarsByYear | None = batchable_field(
        "Work it out from my earnings record",
        "The benefit then moves with your retirement age. The record is on your statement at ssa.gov.",
        None,
        "dollars",
        shape="earnings",
        label="Earnings record",
        empty="None",
        applies=lambda at: at.value or at.part.benefit is None,
        max_length=120,
        rolls=_rolled_record,
    )
    claim_at: Years | None = batchable_field(
        "Claim at age",
        "From 62 to 70; if already claimed, the age at which you did.",
        None,
        "age",
        label="Social Security claim age",
        empty="Full retirement age",
        fallback=lambda at: at.plan.claimant(at.person).claim_at,
        always_listed=True,
        affects_result=lambda at: at.plan.has_social_security,
        varied=lambda at: not at.part.benefit,
        ge=EARLIEST_CLAIM_AGE,
        le=LATEST_CLAIM_AGE,
    )
    survivor_claim_at: Years | None = batchable_field(
        "Claim a survivor's benefit at",
        "If widowed, from 60. It is reduced before full retirement age.",
        None,
        "age",
        empty="As soon as allowed",
        expert=True,
        applies=lambda at: for_couples(at) or _is_widowed(at),
        affects_result=lambda at: at.plan.has_social_security,
        rolls=_rolled_survivor_claim,
        ge=EARLIEST_SURVIVOR_AGE,
    )
    former_spouse: FormerSpouse | None = plan_field(
        "I am divorced or widowed",
        "You may be due a benefit on the other person's record.",
        None,
        label="Former spouse's record",
        empty="None",
        applies=lambda at: at.value or not at.plan.is_couple,
    )

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        if self.pia is not None and self.benefit is not None:
            raise PlanError(
                "give either the benefit at full retirement age (pia) or the benefit being paid, not both",
                ("benefit",),
            )
        if self.earnings and (self.pia is not None or self.benefit is not None):
            raise PlanError("give either an earnings record or a benefit, not both", ("earnings",))
        return self


class Person(PlanModel):
    name: Name = name_field()
    born: Annotated[date, BeforeValidator(_date)] = plan_field(
        "Date of birth", "Social Security and tax rules depend on the exact date.", unit="date"
    )
    sex: Literal["female", "male"] = plan_field("Sex", "Picks the life table.", "female")
    retire_at: Years = batchable_field(
        "Retire at age",
        "When salary and saving stop. If you have retired, the age at which you did.",
        65.0,
        "age",
        label="Retirement age",
    )
    plan_to: Years = plan_field(
        "Plan to age",
        "The money must last until this birthday.",
        95.0,
        "age",
        applies=lambda at: not at.plan.has_random_lifespans,
        bounds=lambda at: (at.plan.age_in(1, at.person), limits.OLDEST_AGE),
    )
    salary: Dollars = batchable_field(
        "Salary",
        "Before tax, until retirement.",
        0.0,
        "dollars_a_year",
        section=Section.INCOME,
        applies=_earns,
        rolls=_rolled_salary,
    )
    salary_growth: Growth = batchable_field(
        "Salary growth",
        "A year, on top of inflation.",
        0.0,
        "percent",
        section=Section.INCOME,
        expert=True,
        applies=_earns,
        affects_result=lambda at: at.part.salary,
        step=RATE_STEP,
    )
    self_employed: Boolean = batchable_field(
        "Self-employed",
        "The salary is then your net profit, with self-employment tax and the QBI deduction.",
        False,
        section=Section.INCOME,
        applies=_earns,
        affects_result=lambda at: at.part.salary,
    )
    life_table: Literal["ssa", "annuitant", "poor_health"] = plan_field(
        "Life table",
        "Poor health counts you as five years older. Unless you choose it, the advice plans for a long life.",
        "ssa",
        names={"ssa": "General population", "annuitant": "Annuity buyers", "poor_health": "Poor health"},
        expert=True,
    )
    health_cover: Literal["marketplace", "other"] = batchable_field(
        "Cover before 65",
        "Other cover is a former employer's plan, or TRICARE. Enter what it costs as a medical cost.",
        "marketplace",
        label="Health cover before 65",
        names={"marketplace": "The marketplace (ACA)", "other": "Other cover"},
        section=Section.HEALTH,
        applies=lambda at: at.plan.uses_us_law and at.plan.medicare_month(at.person) > -at.plan.months_gone,
        affects_result=lambda at: at.plan.tax.has_marketplace,
    )
    social_security: SocialSecurity = plan_field(
        "Social Security",
        "Spousal and survivor benefits follow from these figures.",
        SocialSecurity(),
        section=Section.INCOME,
    )


class Child(PlanModel):
    name: Name = name_field()
    born: Annotated[date, BeforeValidator(_date)] = plan_field(
        "Date of birth", "It sets tax credits and health premiums.", unit="date"
    )
    dependent_until: Integer = plan_field(
        "A dependent until age",
        "Through the year before this birthday. For a full-time student it may be 24.",
        19,
        "number",
        varied=False,
        ge=0,
        le=24,
    )

    def is_dependent_in(self, year: int) -> bool:
        return 0 <= year - self.born.year < self.dependent_until


People: TypeAlias = Annotated[tuple[Person, ...], Field(min_length=1, max_length=2)]
