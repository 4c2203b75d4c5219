"""Sets up a year's US rules for a household: who files, who is insured, and at what prices."""

from dataclasses import replace

import numpy as np

from outlast.arrays import (
    Amount,
    Count,
    Flag,
    Floats,
    add,
    collapse_flag,
    is_zero,
    less,
    negated,
    pick,
    smaller,
    tally,
    times,
)
from outlast.law.federal.form_1040 import senior_month
from outlast.law.federal.payroll import payroll_tax
from outlast.law.federal.tax_return import Filer
from outlast.law.health.medicare import IRMAA_LAG
from outlast.law.years import last_published_year
from outlast.plan import Plan
from outlast.plan.schema.tax import UsTax
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.flows import CashFlow, MonthByMonth, Period
from outlast.simulation.schedule.return_flows import ReturnFlows
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.health import HealthCosts, LaterSurcharge
from outlast.simulation.tax.income import personal_line
from outlast.simulation.tax.residence import Residence
from outlast.simulation.tax.state import TaxedContributions
from outlast.simulation.tax.us_rules import UsTaxYear

_AGE_WITHOUT_CHILD_CREDIT = 17


def files_jointly(lives: Lives, year: PlanYear) -> Flag:
    """Whether the year's return is joint, as that for the year of a death still is."""
    january = year.span.start
    return len(lives.deaths) == 2 and lives.alive(0, january) & lives.alive(1, january)


def us_tax_year(
    schedule: Schedule,
    lives: Lives,
    year: PlanYear,
    period: Period,
    prices: Floats,
    contributions: TaxedContributions,
) -> UsTaxYear:
    """The year's rules, but for what earlier returns decide."""
    plan, coverage = schedule.plan, schedule.coverage
    filer = _filer(plan, lives, year, schedule.price_level(year, prices, lives, last_published_year()))
    before = months_before(schedule, lives) if year.index == 0 else None
    health = HealthCosts(
        filer,
        plan.state_in(year.number),
        family_size=pick(filer.joint, 2, 1) + filer.children + filer.other_dependents,
        medicare_months=period.count(coverage.medicare_months),
        earlier_medicare_months=before.count(coverage.medicare_months) if before else 0.0,
        may_appeal=period.count(coverage.appeals) > 0,
        later=_later_surcharge(schedule, lives, year, period.survivor_state, filer.index),
        marketplace=_insured_spells(schedule, period),
        earlier_marketplace=_insured_spells(schedule, before) if before else [],
        price_rise=1 + lives.fixed(schedule.mean_inflation) if year.number >= last_published_year() else 1.0,
    )
    earlier = [before] if before else []
    wages = [add(*(each.value(flow) for each in (period, *earlier))) for flow in schedule.payroll_wages]
    state = Residence(schedule, lives, year, [*earlier, period], filer, prices, contributions).state()
    return UsTaxYear(
        filer,
        state,
        health,
        period.january_price,
        payroll_in_ledger(schedule, filer, period, *earlier),
        wages,
    )


def dependents_ages(plan: Plan, year: int) -> list[int]:
    return [year - child.born.year for child in plan.children if child.is_dependent_in(year)]


def _filer(plan: Plan, lives: Lives, year: PlanYear, index: Amount) -> Filer:
    assert isinstance(plan.tax, UsTax)
    joint, january = files_jointly(lives, year), year.number * 12 - plan.start_month
    seniors: Count = 0
    for person, who in enumerate(plan.people):
        senior_from = senior_month(who.born) - plan.start_month
        if senior_from < january + 12:
            seniors = seniors + (lives.alive(person, year.span.start) & lives.alive(person, senior_from))
    change = plan.tax.rate_change
    filer = Filer(
        year.number,
        joint,
        seniors,
        index,
        change.points if change and year.number >= change.from_year else 0.0,
    )
    if not (ages := dependents_ages(plan, year.number)):
        return filer
    # For the two years after that of the death.
    first_death = smaller(*map(tally, (lives.deaths[0], lives.deaths[-1])))
    surviving = negated(joint) & plan.is_couple & (first_death > january - 24)
    children = sum(age < _AGE_WITHOUT_CHILD_CREDIT for age in ages)
    return replace(
        filer,
        surviving_spouse=collapse_flag(surviving),
        head_of_household=collapse_flag(negated(joint | surviving)),
        children=children,
        other_dependents=len(ages) - children,
    )


def at_mean_inflation(schedule: Schedule, lives: Lives, months: range) -> Period:
    """Months of the first year, or of those before it in its calendar year, at the prices expected for them."""
    rise = np.atleast_1d(1 + lives.fixed(schedule.mean_inflation))
    prices = rise ** (np.arange(months.start + 1, months.stop + 1)[:, None] / 12)
    one = np.ones(lives.paths)
    return MonthByMonth(months, lives.survivor_state(0), one, one, prices * one)


def months_before(schedule: Schedule, lives: Lives) -> Period:
    return at_mean_inflation(schedule, lives, range(-schedule.plan.months_gone, 0))


def _insured_spells(schedule: Schedule, period: Period) -> list[tuple[Amount, Amount, Amount]]:
    return [
        (period.count(months), period.value(premiums), period.value(children))
        for (months, premiums), children in zip(
            schedule.coverage.marketplace, schedule.coverage.children, strict=True
        )
        if not months.is_empty(period.months)
    ]


def _later_surcharge(
    schedule: Schedule, lives: Lives, year: PlanYear, state: Count, index: Amount
) -> LaterSurcharge:
    months: Amount = 0.0
    for later in schedule.years[year.index + IRMAA_LAG : year.index + IRMAA_LAG + 1]:
        is_appealed = schedule.coverage.appeals.total(later.span, state) > 0
        months = times(schedule.coverage.medicare_months.total(later.span, state), 1 - tally(is_appealed))
    plan = schedule.plan
    applies: Flag = False
    for person in plan.everyone:
        if (plan.start_month + plan.medicare_month(person)) // 12 <= year.number + IRMAA_LAG:
            applies = applies | lives.alive(person, year.span.start)
    rise = 1 + lives.fixed(schedule.low_inflation)
    unpublished = min(max(year.number + IRMAA_LAG - last_published_year(), 0), IRMAA_LAG)
    return LaterSurcharge(applies, months, index * rise**unpublished, rise**IRMAA_LAG)


def payroll_in_ledger(schedule: Schedule, filer: Filer, period: Period, *earlier: Period) -> Amount:
    """The payroll and self-employment tax on the pay in the ledger, which comes on top of the year's other pay."""
    if schedule.income.is_empty(period.months):  # any salary is outside the plan
        return 0.0
    people = schedule.plan.everyone

    def tax(wages: list[CashFlow], flows: ReturnFlows) -> Amount:
        def totals(own: list[CashFlow], whole: list[CashFlow]) -> list[Amount]:
            return [add(period.value(own[i]), *(each.value(whole[i]) for each in earlier)) for i in people]

        own, whole = (
            [each.lines[personal_line(i, "profit")] for i in people] for each in (flows, schedule.recurring)
        )
        profits = totals(own, whole)
        profits = [] if all(map(is_zero, profits)) else profits
        return payroll_tax(
            filer.year, totals(wages, schedule.payroll_wages), filer.joint, filer.index, profits
        )

    return less(
        tax(schedule.payroll_wages, schedule.recurring), tax(schedule.outside_payroll_wages, schedule.outside)
    )
