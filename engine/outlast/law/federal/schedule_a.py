"""Itemized deductions (Schedule A), and the deduction for gifts that stands in for them."""

from typing import NamedTuple

from outlast.arrays import Amount, excess, highest, is_zero, larger, lowest, smaller
from outlast.law.federal.tax_return import DeductibleExpenses, Filer
from outlast.law.statutory import for_year, statutory
from outlast.law.years import law_for


class ScheduleA(NamedTuple):
    """The itemized deductions, after their floors and caps."""

    medical: Amount
    taxes: Amount
    interest: Amount
    gifts: Amount


def schedule_a(year: int, agi: Amount, paid: DeductibleExpenses) -> ScheduleA:
    """What is allowed of each expense. Gifts above the ceiling are not carried forward."""
    law, agi = statutory().itemized, larger(agi, 0.0)
    medical, gifts = paid.medical_expenses, paid.charity
    if not is_zero(medical):
        medical = excess(medical, law.medical_floor * agi)
    if not is_zero(gifts):
        gifts = gifts_within_ceiling(agi, gifts)
        if year >= law.first_year_of_gift_rules:
            gifts = excess(gifts, law.gift_floor * agi)
    return ScheduleA(
        medical, smaller(paid.state_and_local_taxes, salt_cap(year, agi)), paid.mortgage_interest, gifts
    )


def gifts_within_ceiling(agi: Amount, gifts: Amount) -> Amount:
    return gifts if is_zero(gifts) else smaller(gifts, statutory().itemized.gift_ceiling * larger(agi, 0.0))


def salt_cap(year: int, agi: Amount) -> Amount:
    """The most that may be deducted for state and local taxes."""
    law = statutory().itemized
    cap, start = for_year(law.salt_caps, year), for_year(law.salt_phase_down_starts, year)
    if cap == law.lowest_salt_cap or highest(agi) <= start:
        return cap
    return larger(cap - law.salt_phase_down_rate * excess(agi, start), law.lowest_salt_cap)


def deductible_interest_share(debt: Amount, grandfathered: bool = False) -> Amount:
    """The share of mortgage interest that counts, given the year's average `debt`.

    A loan is `grandfathered` if it was taken by December 15, 2017.
    """
    law = statutory().itemized
    limit = law.grandfathered_debt_limit if grandfathered else law.mortgage_debt_limit
    return limit / larger(debt, limit)


def overall_limitation(filer: Filer, itemized: Amount, income: Amount) -> Amount:
    """What section 68 takes from `itemized` deductions. `income` is taxable income before them."""
    law = statutory().itemized
    if filer.year < law.first_year_of_limitation:
        return 0.0
    starts = law_for(filer.year).income_tax.ordinary.starts
    top_bracket = starts.last(filer.joint_rates, filer.head_of_household) * filer.index
    if highest(income) <= lowest(top_bracket):
        return 0.0
    return law.limitation * smaller(itemized, excess(income, top_bracket))


def non_itemizer_gifts(filer: Filer, charity: Amount) -> Amount:
    """The gifts that may be deducted beside the standard deduction."""
    law = statutory().itemized
    if filer.year < law.first_year_of_gift_rules or is_zero(charity):
        return 0.0
    return smaller(charity, law.non_itemizer_gifts.of(filer.joint))
