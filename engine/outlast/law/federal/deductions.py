"""What comes off AGI: the standard deduction or Schedule A, and the senior and QBI deductions beside either."""

from typing import NamedTuple

from outlast.arrays import (
    Amount,
    Flag,
    collapse_flag,
    excess,
    highest,
    is_zero,
    larger,
    lowest,
    pick,
    smaller,
)
from outlast.law.federal.gross_income import GrossIncome
from outlast.law.federal.schedule_a import non_itemizer_gifts, overall_limitation, schedule_a
from outlast.law.federal.tax_return import DeductibleExpenses, Filer
from outlast.law.statutory import statutory
from outlast.law.years import law_for


class Deductions(NamedTuple):
    """The deductions that a return takes, for the regular tax and for the minimum tax."""

    total: Amount
    for_minimum_tax: Amount  # those that it allows
    itemized: Amount
    qbi: Amount

    def where(self, flag: Flag, otherwise: "Deductions") -> "Deductions":
        return Deductions(*(pick(flag, own, other) for own, other in zip(self, otherwise, strict=True)))


class DeductionChoices(NamedTuple):
    """The standard deduction beside the itemized one."""

    standard: Deductions
    itemizing: Deductions
    itemizing_is_greater: Flag

    def greater(self) -> Deductions:
        if self.itemizing_is_greater is False:
            return self.standard
        return self.itemizing.where(self.itemizing_is_greater, self.standard)

    def lesser(self) -> Deductions:
        return self.standard.where(self.itemizing_is_greater, self.itemizing)


def deduction_choices(
    filer: Filer, gross: GrossIncome, expenses: DeductibleExpenses | None, *, only_greater: bool = False
) -> DeductionChoices:
    """The deductions with and without Schedule A. For `only_greater`, one that cannot win is not filled in."""
    senior = senior_deduction(filer, gross.agi)
    before_qbi = standard_deduction(filer) if is_zero(senior) else standard_deduction(filer) + senior
    if expenses is None:
        standard = _with_qbi(filer, gross, before_qbi, 0.0, 0.0)
        return DeductionChoices(standard, standard, False)
    gifts = non_itemizer_gifts(filer, expenses.charity)
    standard = _with_qbi(filer, gross, before_qbi + gifts, gifts, 0.0)
    if only_greater and highest(expenses.total) < lowest(standard_deduction(filer)):
        return DeductionChoices(standard, standard, False)
    medical, taxes, interest, gifts = schedule_a(filer.year, gross.agi, expenses)
    without_taxes = medical + interest + gifts
    itemized = without_taxes + taxes
    itemizing = _with_qbi(filer, gross, itemized + senior, without_taxes, itemized)
    # Neither the QBI deduction nor the minimum tax takes account of the limitation.
    lost = overall_limitation(filer, itemized, gross.agi - (senior + itemizing.qbi))
    if not is_zero(lost):
        itemizing = itemizing._replace(total=itemizing.total - lost, itemized=itemized - lost)
    return DeductionChoices(standard, itemizing, collapse_flag(itemizing.total > standard.total))


def _with_qbi(
    filer: Filer, gross: GrossIncome, total: Amount, for_minimum_tax: Amount, itemized: Amount
) -> Deductions:
    if not gross.income.self_employed:
        return Deductions(total, for_minimum_tax, itemized, 0.0)
    business_income = excess(
        gross.business_earnings, gross.income.self_employed_retirement + gross.income.self_employed_health
    )
    qbi = qbi_deduction(filer, business_income, excess(gross.agi, total), gross.preferential)
    return Deductions(total + qbi, for_minimum_tax + qbi, itemized, qbi)


def standard_deduction(filer: Filer) -> Amount:
    """The standard deduction, with the addition for age. Blindness is not modeled."""
    law, joint = law_for(filer.year).income_tax, filer.joint_rates
    for_age = filer.seniors * law.age_65_addition.of(joint)
    return (law.standard_deduction.of(joint, filer.head_of_household) + for_age) * filer.index


def senior_deduction(filer: Filer, agi: Amount) -> Amount:
    """The deduction of Schedule 1-A, Part V. Each spouse's amount is phased out in full."""
    law = statutory().senior_deduction
    if not law.applies_in(filer.year) or is_zero(filer.seniors):
        return 0.0
    phased_out = law.phase_out_rate * excess(agi, law.phase_out_start.of(filer.joint))
    return filer.seniors * excess(law.amount, phased_out)


def qbi_deduction(filer: Filer, business_income: Amount, taxable: Amount, gains: Amount) -> Amount:
    """The deduction of Form 8995-A for a business with no employees or property. `taxable` is before it."""
    law, rate = law_for(filer.year).business_income, statutory().business_income.rate
    phased_in = excess(taxable, law.threshold.of(filer.joint) * filer.index) / law.phase_in_range.of(
        filer.joint
    )
    deduction = rate * smaller(business_income * excess(1.0, phased_in), excess(taxable, gains))
    active = business_income >= law.minimum_from * filer.index
    return larger(deduction, law.minimum * filer.index * active)
