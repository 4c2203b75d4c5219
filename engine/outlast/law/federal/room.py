"""How much more income a federal return has room for: in the 0% band, or under a limit on AGI."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from outlast.arrays import Amount, any_path, excess, is_zero, larger, pick, smaller
from outlast.law.brackets import bracket_top
from outlast.law.federal.deductions import DeductionChoices, Deductions, deduction_choices, standard_deduction
from outlast.law.federal.form_1040 import federal_return
from outlast.law.federal.gross_income import GrossIncome, gross_income
from outlast.law.federal.tax_return import DeductibleExpenses, Filer, ReturnIncome
from outlast.law.statutory import statutory
from outlast.law.years import law_for

# More income allows more gifts and a larger QBI deduction, but over a quarter of it is always left to tax.
_LEAST_SLOPE = 0.25
_TOLERANCE = 1e-7
_MOST_STEPS = 60


def room_for_free_gains(
    filer: Filer, income: ReturnIncome, expenses: DeductibleExpenses | None = None
) -> Amount:
    """The extra long-term gain that brings taxable income to the top of the 0% band.

    It includes what a net loss would absorb. Such a gain may still add tax, by making more benefits taxable.
    """
    filer = filer.collapsed()
    bands = law_for(filer.year).income_tax.gains.of(filer.joint_rates, filer.head_of_household)
    top = bracket_top(bands, 0.0) * filer.index
    gross = _without_benefits(filer, income)
    unused_loss = gross.counted_gains - gross.net_gains

    def with_more(extra: Amount) -> ReturnIncome:
        return replace(income, long_term_gains=income.long_term_gains + unused_loss + extra)

    if expenses is None and not income.self_employed:
        room = _room(
            filer, income, gross, _agi_before_senior_deduction(filer, top + standard_deduction(filer))
        )
    else:
        room = _fill(filer, with_more, expenses, top)
    return room + unused_loss * (room > 0)


def room_under_agi(filer: Filer, income: ReturnIncome, limit: Amount) -> Amount:
    """The extra ordinary income that brings AGI to `limit`, with the benefits that it makes taxable."""
    return _room(filer, income, _without_benefits(filer, income), limit)


def _without_benefits(filer: Filer, income: ReturnIncome) -> GrossIncome:
    return gross_income(filer, replace(income, social_security=0.0))


def _room(filer: Filer, income: ReturnIncome, without_benefits: GrossIncome, limit: Amount) -> Amount:
    benefits = _benefits_within(filer, income.social_security, limit + income.tax_exempt_interest)
    return excess(limit - benefits, without_benefits.agi)


def _fill(
    filer: Filer,
    with_more: Callable[[Amount], ReturnIncome],
    expenses: DeductibleExpenses | None,
    top: Amount,
) -> Amount:
    """The extra income that brings taxable income to `top`, when the deductions move with it.

    Where the minimum tax changes the choice of deduction, taxable income can jump over `top`. It then stops short.
    """

    def room_with(choice: Callable[[DeductionChoices], Deductions]) -> Amount:
        def overshoot(extra: Amount) -> Amount:
            gross = gross_income(filer, with_more(extra))
            return gross.agi - choice(deduction_choices(filer, gross, expenses)).total - top

        return _root(overshoot)

    room = room_with(DeductionChoices.greater)
    if expenses is not None:
        too_much = (room > 0) & (
            federal_return(filer, with_more(room), expenses).taxable_income > top + 2 * _TOLERANCE
        )
        if any_path(too_much):
            room = pick(too_much, room_with(DeductionChoices.lesser), room)
    return room


def _root(rising: Callable[[Amount], Amount]) -> Amount:
    """Where a rising function of straight pieces reaches zero, or 0 if it starts above it.

    The secant method lands on the root once two tries are on its piece. A path that has landed stays there.
    """
    error = smaller(rising(0.0), 0.0)
    guess = low = np.zeros(np.shape(error))
    high, slope = -error / _LEAST_SLOPE, np.ones(np.shape(error))
    for _ in range(_MOST_STEPS):
        moving = np.abs(error) > _TOLERANCE
        if not moving.any():
            break
        step = guess - error / slope
        step = np.where(moving, np.where((low < step) & (step < high), step, (low + high) / 2), guess)
        new_error = rising(step) * moving
        slope = np.maximum((new_error - error) / np.where(step == guess, 1.0, step - guess), _LEAST_SLOPE)
        guess, error = step, new_error
        low, high = np.where(error < 0, guess, low), np.where(error > 0, guess, high)
    return guess if np.ndim(guess) else float(guess)


def _agi_before_senior_deduction(filer: Filer, remainder: Amount) -> Amount:
    """The AGI of which `remainder` is left once the senior deduction, at that AGI, is taken."""
    law = statutory().senior_deduction
    if not law.applies_in(filer.year) or is_zero(filer.seniors):
        return remainder
    unreduced = remainder + filer.seniors * law.amount
    slope = filer.seniors * law.phase_out_rate
    phasing_out = (unreduced + slope * law.phase_out_start.of(filer.joint)) / (1 + slope)
    return larger(smaller(phasing_out, unreduced), remainder)


def _benefits_within(filer: Filer, benefits: Amount, agi: Amount) -> Amount:
    """The taxable benefits that are part of this AGI, with exempt interest: the benefits worksheet, run backward."""
    if is_zero(benefits):
        return 0.0
    law = statutory().taxable_benefits
    base, adjusted_base = law.base.of(filer.joint), law.adjusted_base.of(filer.joint)
    lower, upper = law.lower_share, law.upper_share
    reach = agi + lower * benefits  # provisional income plus taxable benefits
    lower_tier = smaller(
        excess(reach, base) * (lower / (1 + lower)), lower * smaller(benefits, adjusted_base - base)
    )
    upper_tier = excess(reach, adjusted_base + lower_tier) * (upper / (1 + upper))
    return smaller(lower_tier + upper_tier, upper * benefits)
