"""A household's Social Security in each month, in today's dollars."""

from dataclasses import replace

import numpy as np

from outlast.arrays import Floats
from outlast.law.federal.payroll import net_earnings
from outlast.law.social_security.benefits import (
    EARLIEST_CLAIM_AGE,
    Claimant,
    claim_month,
    full_retirement_month,
    household_benefits,
)
from outlast.plan.schema.tax import UsTax
from outlast.simulation.schedule.timeline import Timeline


def monthly_benefits(
    time: Timeline, earnings: list[Floats], profits: list[Floats], other_records: list[Floats]
) -> Floats:
    """The household's benefits, given each person's pay, and their benefits on a former spouse's record."""
    plan, months = time.plan, time.plan.start_month + time.month
    claimants = [_claimant(time, person) for person in plan.everyone]
    deaths = [plan.start_month + death for death in time.states]
    others = [dollars if dollars.any() else None for dollars in other_records]
    benefits = household_benefits(claimants, months, deaths, other_records=others)
    young = [months < full_retirement_month(who.born) for who in plan.people]
    if any(
        (benefits * (pay + profit) * early).any()
        for pay, profit, early in zip(earnings, profits, young, strict=True)
    ):
        benefits = household_benefits(
            claimants,
            months,
            deaths,
            earnings=[
                pay + net_earnings(12 * profit) / 12 for pay, profit in zip(earnings, profits, strict=True)
            ],
            self_employed=[profit > 0 for profit in profits],
            other_records=others,
        )
    for person, who in enumerate(plan.people):
        # A benefit that is being paid may have begun only this year.
        if claim := who.social_security.benefit:
            first = plan.month_of(who.social_security.claim_at or EARLIEST_CLAIM_AGE, person)
            benefits = np.maximum(benefits - claim * (time.month < min(first, 0)), 0.0)
    return benefits


def _claimant(time: Timeline, person: int) -> Claimant:
    """Return a claimant whose pay counts toward a benefit from the January after it is earned."""
    plan, claimant = time.plan, time.plan.claimant(person)
    if not plan.people[person].social_security.earnings:
        return claimant
    first = claim_month(claimant.born, claimant.claim_at) // 12
    unearned = np.zeros(time.year.shape)
    for year in sorted((year for year in plan.future_earnings(person) if year >= first), reverse=True):
        unearned[time.year <= year] = claimant.pia - plan.pia_from_record(person, before=year)
    return replace(claimant, unearned=unearned)


def second_persons_part(time: Timeline, benefits: Floats) -> Floats:
    """The part of a couple's benefits that is the second person's. Any spousal benefit is the lower earner's."""
    plan = time.plan
    higher = max(plan.everyone, key=lambda person: plan.claimant(person).pia)
    deaths = [plan.start_month + time.states[higher]]
    own = np.minimum(
        household_benefits([plan.claimant(higher)], plan.start_month + time.month, deaths), benefits
    )
    return own if higher else benefits - own


def share_paid(time: Timeline) -> Floats:
    """What is left of each month's benefits after any cut by Congress."""
    cut = time.plan.tax.social_security_cut if isinstance(time.plan.tax, UsTax) else None
    return np.ones((1, 1)) if cut is None else np.where(time.year >= cut.from_year, 1 - cut.share, 1.0)
