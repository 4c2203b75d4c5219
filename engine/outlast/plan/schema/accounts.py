"""The accounts that hold a household's savings."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from outlast import wording
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, PlanModel, fields_of, plan_field
from outlast.plan.rolling import Elapsed, for_the_year, raised, stays
from outlast.plan.schema.types import (
    RATE_STEP,
    Age,
    Allocation,
    Boolean,
    Dollars,
    DollarsByYear,
    Growth,
    Name,
    Owner,
    Share,
    Year,
    batchable_field,
    for_couples,
    name_field,
    under_us_law,
)

AccountKind: TypeAlias = Literal["taxable", "traditional", "roth", "hsa"]


class Collar(PlanModel):
    min_real_return: Growth = plan_field(
        "Worst year accepted",
        "The account's lowest yearly return after inflation. Giving up the best years pays for it.",
        -0.075,
        "percent",
        step=RATE_STEP,
    )


class Inherited(PlanModel):
    died: Year = plan_field(
        "Year of the death", "The ten years run from the next one.", unit="year", varied=False
    )
    had_started_rmds: Boolean = plan_field(
        "They had begun RMDs", "If so, you must take one each year too. Not for a Roth.", False
    )
    stretch: Boolean = plan_field(
        "It may last my lifetime",
        "For a disabled heir, or one at most ten years younger. Before 2020, every heir's may.",
        False,
    )
    pace: Literal["even", "minimum"] = plan_field(
        "Empty it",
        "Waiting can put it all in one year's tax.",
        "even",
        names={"even": "Evenly", "minimum": "As late as allowed"},
    )


class Sepp(PlanModel):
    from_age: Age = plan_field("Payments from age", "They run for five years, and to 59½.", unit="age")
    rate: Annotated[Share, Field(le=0.15)] = plan_field(
        "Interest rate",
        "It sets the yearly payment. Up to 5% is always allowed.",
        0.05,
        "percent",
        step=RATE_STEP,
    )
    payment: Dollars | None = plan_field(
        "Yearly payment", "If the series has begun.", None, "dollars", empty="From the balance", rolls=stays
    )


def _has_distributions(at: FieldRef) -> bool:
    return bool(at.part.kind == "traditional" or at.part.inherited or at.value)


def _is_own(at: FieldRef) -> bool:
    return bool(at.part.inherited is None or at.value)


def _collar(value: Any) -> Any:
    return ({} if value else None) if isinstance(value, bool) else value


def _may_save(at: FieldRef) -> bool:
    works = at.plan.has_worked_this_year(at.person) or at.part.contribute_until is not None
    return bool(works and at.part.inherited is None)


def _could_save_later(at: FieldRef) -> bool:
    """Paying in takes someone's earnings or, for an HSA, being too young for Medicare."""
    plan = at.plan
    earns = any(map(plan.has_worked_this_year, plan.everyone)) or any(each.is_earned for each in plan.incomes)
    is_insured = at.part.kind == "hsa" and plan.medicare_month(at.person) > 0
    return bool(
        at.value is not None or at.part.contribution or (at.part.inherited is None and (earns or is_insured))
    )


def _saves(at: FieldRef) -> bool:
    return bool(at.plan.month_of(at.part.saves_until, at.person) > -at.plan.months_gone)


def _pays_in(at: FieldRef) -> bool:
    return _saves(at) and at.part.contribution + at.part.employer_match > 0


def _rolled_saving(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, elapsed.prices() * (1 + at.part.contribution_growth) ** elapsed.januaries)


class Account(PlanModel):
    name: Name = name_field()
    kind: AccountKind = plan_field("Kind", "How the account is taxed.", "taxable", names=wording.KIND_NAMES)
    owner: Owner = plan_field(
        "Owner",
        "Whose account it is.",
        0,
        "person",
        applies=for_couples,
        personal=lambda at: not at.part.joint,
    )
    balance: Dollars = batchable_field(
        "Balance", "At the start of the plan.", 0.0, "dollars", always_listed=True, rolls=stays
    )
    basis: Dollars | None = plan_field(
        "Basis",
        "Taxable: what you paid for the holdings, or empty for the balance. Roth: your past contributions.",
        None,
        "dollars",
        empty="Not given",
        always_listed=True,
        only_for=("taxable", "roth"),
        applies=_is_own,
        affects_result=lambda at: at.plan.uses_us_law if at.part.kind == "roth" else at.plan.is_taxed,
        rolls=stays,
    )
    workplace: Boolean = plan_field(
        "Workplace plan",
        "A 401(k), 403(b) or the like. It must meet its own RMD, and has none while its owner works.",
        False,
        only_for=("traditional", "roth"),
    )
    plan_type: Literal["401k", "403b", "457b", "solo_401k"] = plan_field(
        "Type of plan",
        "A 457(b) bears no penalty after the job. A solo 401(k) has RMDs while you work.",
        "401k",
        names={"401k": "401(k)", "403b": "403(b) or TSP", "457b": "457(b)", "solo_401k": "Solo 401(k)"},
        expert=True,
        applies=lambda at: at.part.workplace,
    )
    contribution: Dollars = batchable_field(
        "Contribution",
        "What you pay in while working.",
        0.0,
        "dollars_a_year",
        applies=lambda at: at.value or _may_save(at),
        affects_result=_saves,
        rolls=_rolled_saving,
    )
    employer_match: Dollars = batchable_field(
        "Employer match",
        "What your employer adds. Beside a Roth, it goes to a traditional account.",
        0.0,
        "dollars_a_year",
        batchable=lambda at: at.part.kind != "roth",
        applies=lambda at: at.value or (_may_save(at) and at.part.kind != "taxable"),
        affects_result=_saves,
        rolls=_rolled_saving,
    )
    contribution_growth: Growth = batchable_field(
        "Contribution growth",
        "A year, on top of inflation. The match grows too.",
        0.0,
        "percent",
        expert=True,
        applies=_may_save,
        affects_result=_pays_in,
        step=RATE_STEP,
    )
    contribute_until: Age | None = batchable_field(
        "Contribute until age",
        "The owner's. After retirement, it comes out of your cash and taxable savings.",
        None,
        "age",
        empty="Retirement",
        expert=True,
        applies=_could_save_later,
        affects_result=_pays_in,
    )
    joint: Boolean = plan_field(
        "Held jointly",
        "At the first death, half of the gain escapes tax.",
        False,
        only_for=("taxable",),
        applies=for_couples,
    )
    penalty_free_from: Age | None = plan_field(
        "Penalty-free from age",
        "For the rule of 55.",
        None,
        "age",
        empty="59½",
        expert=True,
        only_for=("traditional",),
        affects_result=under_us_law,
    )
    december_balance: Dollars | None = plan_field(
        "Balance last December 31",
        "From your year-end statement. This year's RMD is a share of it.",
        None,
        "dollars",
        empty="Today's balance",
        expert=True,
        only_for=("traditional", "roth"),
        applies=_has_distributions,
        rolls=for_the_year,
    )
    rmd_taken: Dollars = plan_field(
        "Taken so far this year",
        "Withdrawals before the plan starts, but not conversions. They count toward this year's RMD.",
        0.0,
        "dollars",
        expert=True,
        only_for=("traditional", "roth"),
        applies=_has_distributions,
        rolls=for_the_year,
    )
    after_tax: Dollars = plan_field(
        "After-tax money in it",
        "Contributions that were not deducted: your basis on last year's Form 8606.",
        0.0,
        "dollars",
        expert=True,
        only_for=("traditional",),
        rolls=stays,
    )
    sepp: Sepp | None = plan_field(
        "72(t) payments",
        "Equal yearly payments, with no penalty before 59½. Nothing else may come out meanwhile.",
        None,
        empty="None",
        expert=True,
        only_for=("traditional",),
        applies=_is_own,
    )
    inherited: Inherited | None = plan_field(
        "Inherited",
        "From someone other than a spouse. It bears no penalty, and cannot be converted.",
        None,
        empty="No",
        expert=True,
        only_for=("traditional", "roth"),
    )
    opened: Year | None = plan_field(
        "Year opened",
        "Of your first Roth.",
        None,
        "year",
        empty="Over five years ago",
        expert=True,
        only_for=("roth",),
        affects_result=under_us_law,
        varied=False,
    )
    past_conversions: DollarsByYear = plan_field(
        "Past conversions",
        "By year. Before 59½, each bears a penalty for five years.",
        {},
        "dollars",
        shape="by_year",
        expert=True,
        only_for=("roth",),
        affects_result=under_us_law,
        max_length=100,
        rolls=stays,
    )
    allocation: Allocation | None = plan_field(
        "Invested differently",
        "Give this account its own mix, in place of the one under Investments.",
        None,
        "percent",
        shape="allocation",
        empty="The portfolio's",
        expert=True,
    )
    collar: Annotated[Collar | None, BeforeValidator(_collar)] = plan_field(
        "Limit each year's loss",
        "Options (a collar) put a floor under each year's stock return, and a cap on it.",
        None,
        empty="None",
        expert=True,
    )

    last_four: Annotated[str, Field(strict=True, max_length=4)] | None = plan_field(
        "Last four digits",
        "Of the account's number. They match it to your broker's download.",
        None,
        empty="Not given",
        expert=True,
        affects_result=False,
        batchable=True,
        retirement_only=True,
    )

    @model_validator(mode="after")
    def _fits_an_inheritance(self) -> Self:
        for key in ("contribution", "employer_match", "sepp") if self.inherited else ():
            if getattr(self, key):
                raise PlanError("is not allowed in an inherited account: remove it", (key,))
        for key in ("december_balance", "rmd_taken") if self.kind == "roth" and not self.inherited else ():
            if getattr(self, key):
                raise PlanError("applies only to traditional and inherited accounts: remove it", (key,))
        return self

    @property
    def is_457b(self) -> bool:
        return self.workplace and self.plan_type == "457b"

    @property
    def is_solo_401k(self) -> bool:
        return self.workplace and self.plan_type == "solo_401k"

    @property
    def delays_rmds(self) -> bool:
        """Whether it has no RMD while its owner works. That is not so for the owner of the business."""
        return self.workplace and not self.is_solo_401k

    @property
    def takes_rollovers(self) -> bool:
        return self.kind == "traditional" and not (self.workplace or self.sepp or self.inherited)

    @property
    def may_give(self) -> bool:
        """Whether it is an IRA that can pay gifts to charity."""
        return self.kind == "traditional" and not self.workplace and not self.sepp

    @property
    def saves_until(self) -> Age:
        return "retirement" if self.contribute_until is None else self.contribute_until

    @staticmethod
    def uses(kind: AccountKind, field: str) -> bool:
        """Whether a field means anything for this kind of account."""
        spec = fields_of(Account).get(field)
        return not spec or not spec.only_for or kind in spec.only_for
