"""Warnings about Social Security and health coverage."""

import re
from collections.abc import Iterator

from outlast.law.social_security.benefits import (
    EARLIEST_CLAIM_AGE,
    LATEST_CLAIM_AGE,
    claim_month,
    full_retirement_month,
    pia_from_benefit,
)
from outlast.law.years import law_for
from outlast.plan import FieldPath, Plan
from outlast.plan.schema.cash_flows import Expense, Income
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import switched_on
from outlast.wording import dollars, month_name

# A career at the wage base earns a monthly PIA of about 2.3% of that base.
_LARGEST_PIA_SHARE = 0.025
# A statement this many months old may still project the last salary forward.
_STATEMENT_LAG = 24
_HEALTH_WORDS = re.compile(
    r"medicare|medigap|cobra|health\s*(care|insurance|cover|premium|plan)", re.IGNORECASE
)


def months_of(plan: Plan, stream: Income | Expense) -> range:
    """The months of the plan in which an income or an expense is dated to run."""
    owner = stream.owner or 0
    first = max(plan.first_month_of(stream, owner), 0)
    last = plan.months if stream.until_age is None else plan.month_of(stream.until_age, owner)
    return range(first, min(last, plan.months))


def benefit_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    claims = [person.social_security for person in plan.people]
    unstated = not plan.has_social_security and all(
        claim.pia is None and claim.benefit is None for claim in claims
    )
    if unstated and not any(income.kind == "social_security" for income in switched_on(plan.incomes)):
        yield (
            ("people", 0, "social_security", "pia"),
            "The plan has no Social Security. Enter the monthly benefit from your statement, or 0 if none is due.",
        )
    for index, income in enumerate(plan.incomes):
        if income.kind == "social_security" and not plan.is_couple and not claims[0].former_spouse:
            yield (
                ("incomes", index, "kind"),
                "This benefit stays as you typed it, even where the law would not allow it, and no claiming age is "
                "advised. Remove it, and tick “I am divorced or widowed” beside your Social Security (former_spouse).",
            )
        if income.offers and plan.first_month_of(income, income.owner) < 0:
            yield (
                ("incomes", index, "from_age"),
                "This pension has begun, so its other options are not compared. If you have yet to choose, give an age "
                "that is still to come.",
            )
    for person, claim in enumerate(claims):
        if claim.pia or claim.benefit:
            yield from _amount_warnings(plan, person)
        if claim.pia or claim.benefit or claim.earnings:
            yield from _claim_warnings(plan, person)
        if claim.earnings and not plan.claimant(person).pia:
            yield (
                ("people", person, "social_security", "earnings"),
                "This record, with the plan's later pay, has under 40 credits, and so earns no benefit of its own.",
            )


def _amount_warnings(plan: Plan, index: int) -> Iterator[tuple[FieldPath, str]]:
    person = plan.people[index]
    claim = person.social_security
    field = ("people", index, "social_security", "pia" if claim.pia else "benefit")
    # A survivor's benefit can hold someone else's delay credits, so allow for them at any age.
    pia = claim.pia or pia_from_benefit(person.born, claim.benefit or 0, LATEST_CLAIM_AGE)
    if pia > _LARGEST_PIA_SHARE * law_for(plan.start_year).payroll.wage_base:
        yield (
            field,
            f"{dollars(claim.pia or claim.benefit or 0)} a month is more than Social Security pays anyone"
            f"{' at full retirement age' if claim.pia else ''}. "
            "Enter one person's monthly amount, in today's dollars.",
        )
    elif (
        claim.pia
        and person.retire_at < EARLIEST_CLAIM_AGE
        and plan.month_of("retirement", index) > -_STATEMENT_LAG
    ):
        yield (
            field,
            "A Social Security statement assumes that you keep "
            "earning until you claim, so stopping before 62 may pay less. "
            "Enter your earnings record, and Outlast works the benefit out.",
        )


def _claim_warnings(plan: Plan, index: int) -> Iterator[tuple[FieldPath, str]]:
    person = plan.people[index]
    claim, field = person.social_security, ("people", index, "social_security", "claim_at")
    full = full_retirement_month(person.born) - plan.start_month
    first = full if claim.claim_at is None else claim_month(person.born, claim.claim_at) - plan.start_month
    if claim.benefit:
        first = 0
    elif first < 0:
        yield (
            field,
            "This age of claiming is past, so the plan pays a benefit from its first month. If you have claimed, "
            "enter the benefit being paid. If not, choose an age still to come.",
        )
    exempt = law_for(plan.start_year).earnings_test.exempt
    jobs = [(range(plan.month_of("retirement", index)), person.salary)]
    jobs += [
        (months_of(plan, job), job.amount)
        for job in switched_on(plan.incomes)
        if job.is_earned and job.owner == index
    ]
    for month in range(max(first, 0), full):
        if sum(pay for months, pay in jobs if month in months) > exempt:
            yield (
                field,
                f"Before full retirement age, Social Security holds back $1 for every $2 earned above "
                f"{dollars(exempt)} a year, and makes it up later. In this plan that starts in "
                f"{month_name(plan.start_month + month)}. Claim when work stops, or at full retirement age.",
            )
            return


def health_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    if not isinstance(plan.tax, UsTax):
        return
    people = plan.everyone
    health = [cost for cost in switched_on(plan.expenses) if cost.medical or _HEALTH_WORDS.search(cost.name)]
    covered = [months_of(plan, cost) for cost in health if cost.amount]
    nobody_works = max(0, *(plan.month_of("retirement", person) for person in people))
    on_medicare, before_65 = (
        [plan.medicare_month(person) for person in people],
        plan.months_without_employer_cover,
    )
    for index, cost in enumerate(plan.expenses):
        is_cover = _HEALTH_WORDS.search(cost.name) and "medicare" not in cost.name.lower() and cost.amount
        if (
            is_cover
            and plan.tax.has_marketplace
            and cost.owner in (None, *plan.on_marketplace)
            and _overlaps(before_65, [months_of(plan, cost)])
        ):
            yield (
                ("expenses", index, "amount"),
                "The plan also pays a marketplace premium in these years. If this is your cover, say so under Health, "
                "or it is counted twice.",
            )
    if before_65 and not plan.tax.has_marketplace and not _overlaps(before_65, covered):
        yield (
            ("tax", "aca_benchmark"),
            f"From {month_name(plan.start_month + before_65.start)} no employer covers you, and someone is too "
            "young for Medicare, but the plan has no health coverage. Enter a marketplace premium, or other cover.",
        )
    from_65 = range(max(nobody_works, min(on_medicare)), plan.months)
    if from_65 and not _overlaps(from_65, covered):
        premium = 12 * law_for(plan.start_year).medicare.part_b_premium
        yield (
            ("expenses",),
            f"No expense pays for Medicare: Part B alone is {dollars(premium)} a year for each person. "
            "Add a medical expense from 65, and take it out of your spending if it is already counted there.",
        )


def _overlaps(months: range, others: list[range]) -> bool:
    return any(max(months.start, other.start) < min(months.stop, other.stop) for other in others)
