"""Who has Medicare, and who buys insurance on the marketplace, in each month."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from outlast.arrays import Amount, Bools, Count, Floats, above_zero
from outlast.dates import NEVER, absolute_month
from outlast.law.health.marketplace import (
    ADULT_RATES_AGE,
    CHIP_AGE,
    MOST_CHILDREN_CHARGED,
    age_factor,
    benchmark_premium,
    last_benchmark_year,
)
from outlast.law.health.medicare import IRMAA_LAG
from outlast.markets.sample import inflation_outlook
from outlast.plan.schema.tax import UsTax
from outlast.simulation.schedule.flows import CashFlow, Indexing, MonthlyTable, Tables
from outlast.simulation.schedule.timeline import Timeline


@dataclass
class Coverage(Tables):
    """Each month's health coverage."""

    medicare_months: MonthlyTable
    # For each number of adults on the marketplace: the months with so many, and the family's premiums.
    marketplace: list[tuple[MonthlyTable, CashFlow]]
    children: list[CashFlow]  # the part of each of those premiums that CHIP may stand in for
    appeals: MonthlyTable  # the months in which a surcharge may go by the year's own income


def coverage_of(time: Timeline) -> Coverage:
    on_medicare = time.zeros()
    for person, alive in enumerate(time.alive):
        on_medicare += alive & ~_is_employed(time, person) & time.is_old_enough_for_medicare(person)
    return Coverage(time.table(on_medicare), *_marketplace(time), time.table(_appeals(time)))


def _is_employed(time: Timeline, person: int) -> Bools:
    return np.asarray(time.working[person] & (not time.plan.people[person].self_employed))


def _marketplace(time: Timeline) -> tuple[list[tuple[MonthlyTable, CashFlow]], list[CashFlow]]:
    plan, tax = time.plan, time.plan.tax
    if not isinstance(tax, UsTax) or not tax.has_marketplace:
        return [], []
    # A profit that is outside the ledger pays for its own cover.
    uncovered = ~(
        _is_employed(time, 0)
        | _is_employed(time, -1)
        | ((time.working[0] | time.working[-1]) & ~time.salary_in_ledger)
    )
    adults, benchmark, buys = time.zeros(), time.zeros(), np.zeros(time.anyone.shape, bool)
    for person, who in enumerate(plan.people):
        if who.health_cover == "marketplace":
            buys |= time.alive[person] & uncovered
            is_insured = time.alive[person] & uncovered & ~time.is_old_enough_for_medicare(person)
            adults += is_insured
            benchmark += is_insured * _premiums(time, tax, who.born, who.born)
    for_children, under_chip = (dollars * buys for dollars in _childrens_premiums(time, tax))
    benchmark += for_children
    coverage, children = [], []
    indexing: Indexing = "january" if tax.aca_estimate else "monthly"
    for count in range(0 if plan.children else 1, len(plan.people) + 1):
        months = (adults == count) & (benchmark > 0)
        coverage.append((time.table(months), time.flow()))
        children.append(time.flow())
        coverage[-1][1].add(months * benchmark, indexing)
        children[-1].add(months * under_chip, indexing)
    return coverage, children


def _childrens_premiums(time: Timeline, tax: UsTax) -> tuple[Floats, Floats]:
    """Return those of all the dependents, and of those who are young enough for CHIP."""
    plan, (total, under_chip, charged) = time.plan, np.zeros((3, *time.year.shape))
    adult = plan.people[next(iter(plan.on_marketplace), 0)]
    for child in sorted(plan.children, key=lambda child: child.born):
        age = _age_in_january(child.born, time.year)
        is_insured = (time.year - child.born.year < child.dependent_until) & (
            plan.start_month + time.month >= absolute_month(child.born)
        )
        is_minor = age < ADULT_RATES_AGE
        premium = (
            _premiums(time, tax, child.born, adult.born)
            * is_insured
            * ~(is_minor & (charged >= MOST_CHILDREN_CHARGED))
        )
        total, under_chip, charged = (
            total + premium,
            under_chip + premium * (age < CHIP_AGE),
            charged + (is_insured & is_minor),
        )
    return total, under_chip


def _premiums(time: Timeline, tax: UsTax, born: date, quoted_for: date) -> Floats:
    """Return a person's benchmark in each month, at the first year's prices. Age and state set it each January.

    A premium that is entered is scaled from the first year's age of someone born on the day that it is `quoted_for`.
    """
    plan = time.plan
    rise, premiums = 1 + inflation_outlook(plan.market)[0], []
    quoted_age = _age_in_january(quoted_for, plan.start_year)
    for year in range(plan.start_year, int(time.year[-1, 0]) + 1):
        state, age = plan.state_in(year), _age_in_january(born, year)
        if tax.aca_estimate and state:
            years_ahead = max(min(year, last_benchmark_year()) - plan.start_year, 0)
            premiums.append(benchmark_premium(state, age, year) / rise**years_ahead)
        else:
            premiums.append(tax.aca_benchmark / 12 * (age_factor(state, age) / age_factor(state, quoted_age)))
    by_month: Floats = np.array(premiums)[time.year - plan.start_year]
    return by_month


def _age_in_january(born: date, year: Count) -> Amount:
    return above_zero(year - absolute_month(born) / 12)


def _appeals(time: Timeline) -> Bools:
    """The year of a retirement or of a spouse's death, and the two after it (Form SSA-44)."""
    plan, allowed = time.plan, np.zeros(time.anyone.shape, bool)
    if not isinstance(plan.tax, UsTax) or not plan.tax.irmaa_appeal:
        return allowed
    for person, death in enumerate(time.states):
        retirement = plan.month_of("retirement", person)
        events = [np.where(retirement < death, retirement, NEVER), *([death - 1] if plan.is_couple else [])]
        for month in events:
            since = time.year - (plan.start_month + month) // 12
            allowed |= (since >= 0) & (since <= IRMAA_LAG)
    return allowed
