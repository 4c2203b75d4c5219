"""Own, spousal and survivor benefits, in today's dollars a month. A month is year * 12 + month - 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import chain
from typing import NamedTuple

import numpy as np

from outlast.arrays import Amount, Bools, Count, Floats, Ints, larger, safe_ratio, smaller
from outlast.law.social_security.earnings_test import excess_earnings, grace_months, withheld_from
from outlast.law.statutory import for_birth_year, statutory

EARLIEST_CLAIM_AGE = statutory().benefits.earliest_age // 12
LATEST_CLAIM_AGE = statutory().benefits.last_credit_age // 12  # waiting longer earns nothing
EARLIEST_SURVIVOR_AGE = statutory().benefits.survivor_earliest_age // 12
# The trustees' 2026 report: the retirement fund runs short late in 2032, and can then pay 78% of benefits.
SHORTFALL_YEAR, SHORTFALL_SHARE = 2033, 0.22
_PERCENT_A_YEAR = 1 / 1200  # as a fraction a month


@dataclass(frozen=True)
class FormerRecord:
    """The record of a spouse who has died, or of one who was divorced after ten years or more."""

    has_died: bool
    pia: float
    benefit: float | None = None  # that the late spouse was being paid


@dataclass(frozen=True)
class Claimant:
    """A person as Social Security sees them."""

    born: date
    pia: float
    claim_at: float
    survivor_claim_at: float | None = None  # None: as soon as allowed
    in_payment: bool = False  # the PIA was worked back from a benefit that already arrives
    former: FormerRecord | None = None
    unearned: Amount = 0.0  # by month: the part of the PIA that rests on pay which does not count yet

    @property
    def pia_so_far(self) -> Amount:
        return self.pia - self.unearned


class _MonthsWithheld(NamedTuple):
    """By month, how many months lost to the earnings test no longer count as early, for each kind of benefit."""

    own: Count = 0
    spousal: Count = 0
    survivor: Count = 0


class _Entitlement(NamedTuple):
    """One person's benefits by month, before anything is withheld."""

    total: Floats
    top_up: Amount  # the part that is paid on a living spouse's record
    as_survivor: Bools | bool


class _WorkTest(NamedTuple):
    excess: Floats  # the year's, in each month that it can be charged to
    chargeable: Bools


def birth_month(born: date) -> int:
    """The month that SSA counts ages from: it holds that an age is reached the day before the birthday."""
    eve = born - timedelta(days=1)
    return eve.year * 12 + eve.month - 1


def full_retirement_month(born: date) -> int:
    return birth_month(born) + _full_age(birth_month(born) // 12)


def full_retirement_age(born: date) -> float:
    return _full_age(birth_month(born) // 12) / 12


def claim_month(born: date, claim_at: float) -> int:
    """The first month paid. One must be 62 all month, which only those born on the 2nd are at once."""
    earliest = statutory().benefits.earliest_age + (born.day != 2)
    return birth_month(born) + max(round(claim_at * 12), earliest)


def own_factor(born: date, claim_at: float) -> float:
    """One's own benefit as a multiple of the PIA."""
    return float(_own_factor(born, claim_month(born, claim_at), 0))


def pia_from_benefit(born: date, benefit: float, claim_at: float) -> float:
    return benefit / own_factor(born, claim_at)


def household_benefits(
    claimants: Sequence[Claimant],
    months: Ints,
    deaths: Sequence[Ints],
    *,
    earnings: Sequence[Floats] = (),
    self_employed: Sequence[Bools] = (),
    other_records: Sequence[Floats | None] = (),
    exempt_year: int | None = None,
) -> Floats:
    """The household's total in each of `months`. `deaths[i]` is the first month that person i is not alive.

    The other sequences have a table for each person, by month. `other_records` are benefits on the record of an
    ex- or late spouse. With `earnings` the earnings test applies, and `months` must be a column that starts in a
    January. `self_employed` marks months of substantial work in one's own business. The exempt amounts are those
    of `exempt_year`, or else of the first year.
    """
    shape = np.broadcast_shapes(np.shape(months), *(np.shape(death) for death in deaths))
    others = other_records or [None] * len(claimants)
    credited = [_MonthsWithheld()] * len(claimants)
    due = _entitlements(claimants, months, deaths, others, credited)
    withheld: Amount = 0.0
    if earnings:
        if months.flat[0] % 12:
            raise ValueError("The earnings test goes by calendar years, so months must start in a January.")
        busy = self_employed or [np.array(False)] * len(claimants)
        year = exempt_year or int(months.flat[0]) // 12
        tests = [
            _work_test(year, months, person, earned, working, own.total)
            for person, earned, working, own in zip(claimants, earnings, busy, due, strict=True)
        ]
        # A recomputation changes only later months, so a few passes settle it.
        while any(test.excess.any() for test in tests):
            withheld, recomputed = _withhold(claimants, months, due, tests)
            if all(map(np.array_equal, chain(*credited), chain(*recomputed))):
                break
            credited = recomputed
            due = _entitlements(claimants, months, deaths, others, credited)
    return np.zeros(shape) + sum((own.total for own in due), 0.0) - withheld


def _entitlements(
    claimants: Sequence[Claimant],
    months: Ints,
    deaths: Sequence[Ints],
    other_records: Sequence[Floats | None],
    credited: Sequence[_MonthsWithheld],
) -> list[_Entitlement]:
    due = []
    for index, person in enumerate(claimants):
        benefit = _own_benefit(person, credited[index].own) * (months >= _first_payment(person))
        top_up: Amount = 0.0
        as_survivor: Bools | bool = False
        if len(claimants) == 2:
            other, other_death = claimants[1 - index], deaths[1 - index]
            both_claimed = months >= max(_first_payment(person), _first_payment(other))
            top_up = _spousal_top_up(person, other, credited[index].spousal) * (
                both_claimed & (months < other_death)
            )
            start, inherited = _survivor_benefit(
                person, other, other_death, credited[index].survivor, credited[1 - index].own
            )
            as_survivor = months >= start
            benefit = np.maximum(benefit + top_up, inherited * as_survivor)
        elif person.former and person.former.has_died:
            first, inherited = _widows_benefit(person, person.former, credited[index].survivor)
            as_survivor = months >= first
            benefit = np.maximum(benefit, inherited * as_survivor)
        elif person.former and not person.in_payment:
            # One claim is for both benefits, and need not wait for the other person's.
            start = claim_month(person.born, person.claim_at)
            top_up = _top_up(person, person.former.pia, start, credited[index].spousal) * (months >= start)
            benefit = benefit + top_up
        if (other_record := other_records[index]) is not None:
            top_up, benefit = top_up * (benefit >= other_record), np.maximum(benefit, other_record)
        alive = months < deaths[index]
        due.append(_Entitlement(benefit * alive, top_up * alive, as_survivor))
    return due


def _work_test(
    year: int, months: Ints, person: Claimant, earnings: Floats, self_employed: Bools, benefits: Floats
) -> _WorkTest:
    full_month = full_retirement_month(person.born)
    # A benefit in payment is listed for every month, but nothing was due before its claim.
    entitled = (benefits > 0) & (months >= person.in_payment * claim_month(person.born, person.claim_at))
    in_grace = grace_months(year, months, earnings, self_employed, entitled, full_month)
    chargeable = entitled & (months < full_month) & ~in_grace
    return _WorkTest(excess_earnings(year, months, earnings, full_month) * chargeable, chargeable)


def _withhold(
    claimants: Sequence[Claimant], months: Ints, due: Sequence[_Entitlement], tests: Sequence[_WorkTest]
) -> tuple[Amount, list[_MonthsWithheld]]:
    """What the earnings test takes from the household, and the months that each person gets credit for."""
    total: Amount = 0.0
    credited = [_MonthsWithheld()] * len(claimants)
    lost_as_spouse: Amount = 0.0
    # The larger record is charged first, with the spouse's benefit on it. The spouse's own work takes from the rest.
    order = sorted(range(len(claimants)), key=lambda index: -claimants[index].pia)
    for index in order:
        own, test = due[index], tests[index]
        spouses = due[1 - index].top_up if len(claimants) == 2 else 0.0
        at_stake = (own.total - lost_as_spouse + spouses) * test.chargeable
        withheld = withheld_from(at_stake, test.excess)
        lost = withheld > 0
        spousal_lost = (own.top_up > 0) & (lost | (lost_as_spouse > 0))
        credited[index] = _recomputation(claimants[index], months, lost, spousal_lost, lost & own.as_survivor)
        total, lost_as_spouse = total + withheld, spouses * safe_ratio(withheld, at_stake)
    return total, credited


def _recomputation(
    person: Claimant, months: Ints, own: Bools, spousal: Bools, survivor: Bools
) -> _MonthsWithheld:
    """The credit for the months in which each benefit was wholly or partly withheld (20 CFR 404.412)."""

    def credited_from(month: int, lost: Bools) -> Ints:
        count: Ints = (lost & (months < month)).sum(axis=0) * (months >= month)
        return count

    born, full_month = birth_month(person.born), full_retirement_month(person.born)
    survivor_months = (
        born + statutory().benefits.survivor_first_recomputation_age,
        born + _survivor_full_age(born),
    )
    return _MonthsWithheld(
        credited_from(full_month, own & (months >= claim_month(person.born, person.claim_at))),
        credited_from(full_month, spousal),
        np.maximum(*(credited_from(month, survivor) for month in survivor_months)),
    )


def _full_age(birth_year: int) -> int:
    return int(for_birth_year(statutory().benefits.full_ages, birth_year))


def _survivor_full_age(born: int) -> int:
    return _full_age(born // 12 - statutory().benefits.survivor_full_age_lag_years)


def _reduction(months_early: Count, first_rate: float) -> Amount:
    law = statutory().benefits
    first = smaller(larger(1.0 * months_early, 0), law.first_early_months)
    further = larger(1.0 * months_early - law.first_early_months, 0)
    return (first * first_rate + further * law.further_reduction) * _PERCENT_A_YEAR


def _delay_credits(born: date, month: Count) -> Amount:
    """What waiting until `month` adds, as a share of the PIA."""
    law = statutory().benefits
    last = birth_month(born) + law.last_credit_age
    waited = np.maximum(np.minimum(month, last) - full_retirement_month(born), 0)
    credits: Amount = waited * for_birth_year(law.delay_credits, birth_month(born) // 12) * _PERCENT_A_YEAR
    return credits


def _first_payment(person: Claimant) -> int:
    return 0 if person.in_payment else claim_month(person.born, person.claim_at)


def _own_factor(born: date, month: int, credited: Count) -> Amount:
    reduction = _reduction(full_retirement_month(born) - month - credited, statutory().benefits.own_reduction)
    return 1 - reduction + float(_delay_credits(born, month))


def _own_benefit(person: Claimant, credited: Count = 0) -> Amount:
    return person.pia_so_far * _own_factor(person.born, claim_month(person.born, person.claim_at), credited)


def _spousal_top_up(person: Claimant, other: Claimant, credited: Count) -> Amount:
    if person.in_payment and other.in_payment:
        return 0.0  # any top-up is already part of the benefit that arrives
    start = max(claim_month(claimant.born, claimant.claim_at) for claimant in (person, other))
    return _top_up(person, other.pia_so_far, start, credited)


def _top_up(person: Claimant, others_pia: Amount, start: Count, credited: Count) -> Amount:
    law, pia = statutory().benefits, person.pia_so_far
    reduction = _reduction(full_retirement_month(person.born) - start - credited, law.spousal_reduction)
    own_credits = larger(_own_benefit(person) - pia, 0.0)
    return larger((law.spousal_share * others_pia - pia) * (1 - reduction) - own_credits, 0.0)


def _survivor_benefit(
    survivor: Claimant, deceased: Claimant, death: Ints, credited: Count, deceaseds_credited: Count
) -> tuple[Count, Amount]:
    """Return the month in which it starts, and its amount."""
    start, share = _survivors_claim(survivor, death, credited)
    credits = _delay_credits(deceased.born, np.minimum(death, claim_month(deceased.born, deceased.claim_at)))
    amount = deceased.pia_so_far * (1 + credits) * share
    limit = _widows_limit(_own_benefit(deceased, deceaseds_credited), deceased.pia_so_far)
    return start, np.where(death > _first_payment(deceased), np.minimum(amount, limit), amount)


def _widows_benefit(survivor: Claimant, late: FormerRecord, credited: Count) -> tuple[Count, Amount]:
    """Return the same for a spouse who died before the plan."""
    start, share = _survivors_claim(survivor, 0, credited)
    if late.benefit is None:
        return start, late.pia * share
    return start, smaller(max(late.pia, late.benefit) * share, _widows_limit(late.benefit, late.pia))


def _survivors_claim(survivor: Claimant, death: Count, credited: Count) -> tuple[Count, Amount]:
    """Return the month of the claim, and the share that is left after the reduction for age."""
    law, born = statutory().benefits, birth_month(survivor.born)
    wanted = round((survivor.survivor_claim_at or 0) * 12)
    start = np.maximum(death, born + max(wanted, law.survivor_earliest_age))
    full_age = _survivor_full_age(born)
    early_share = np.maximum(born + full_age - start - credited, 0) / (full_age - law.survivor_earliest_age)
    return start, 1 - law.survivor_largest_reduction * early_share


def _widows_limit(benefit: Amount, pia: Amount) -> Amount:
    """Return the RIB-LIM. It caps the benefit after the reduction for age; the two do not compound."""
    return larger(benefit, statutory().benefits.survivor_limit_floor * pia)


def survivor_full_age(born: date) -> float:
    """Return the age from which waiting adds nothing to a survivor's benefit."""
    return _survivor_full_age(birth_month(born)) / 12
