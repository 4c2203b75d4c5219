"""Who files a state return, what goes on it, and what comes out."""

from dataclasses import dataclass
from typing import NamedTuple

from outlast.arrays import Amount, Count, Flag


@dataclass(frozen=True, slots=True)
class StateFiler:
    """Who files a state's return, and for which year."""

    year: int
    joint: Flag
    age: Count  # at the year's end. After a death, the survivor's
    spouse_age: Count = 0  # ignored where the return is not joint
    head_of_household: Flag = False  # ignored where it is
    dependents: Count = 0
    index: Amount = 1.0  # the price level, relative to 2026; 1 until then


@dataclass(frozen=True, slots=True)
class PersonalIncome:
    """One person's income, as far as it is in federal AGI, but for Social Security, which is the whole benefit."""

    wages: Amount = 0.0
    self_employment: Amount = 0.0
    gross_pensions: Amount = 0.0
    ira_distributions: Amount = 0.0
    workplace_distributions: Amount = 0.0
    early_distributions: Amount = 0.0  # the part of the two above that is taken before 59½
    conversions: Amount = 0.0
    social_security: Amount = 0.0
    # Parts of the pensions. A state pension is one of the state whose return this is.
    military_pension: Amount = 0.0
    federal_pension: Amount = 0.0
    state_pension: Amount = 0.0
    inherited_income: Amount = 0.0  # the retirement income from a late owner who would be over 59½


@dataclass(frozen=True, slots=True)
class StateIncome:
    """A return's income. What is not one person's belongs to spouses in halves."""

    filer: PersonalIncome
    spouse: PersonalIncome = PersonalIncome()  # counts as the filer's where the return is not joint
    interest: Amount = 0.0  # taxable, and not from Treasuries
    treasury_interest: Amount = 0.0
    dividends: Amount = 0.0
    gains: Amount = 0.0  # long-term, as counted in AGI: a loss is already limited
    rental_income: Amount = 0.0
    other_income: Amount = 0.0  # negative for federal adjustments
    gains_of_the_year: Amount = 0.0  # before any loss carried in, and before the limit on a loss
    property_gains: Amount = 0.0  # the part of the gains that is on real estate
    modest_home_gains: Amount = 0.0  # and of that, on a main home sold for under $1.5 million
    # What federal AGI leaves out.
    deferrals: Amount = 0.0  # into a 401(k)
    other_deferrals: Amount = 0.0  # into a 403(b), a 457(b) or the TSP
    ira_contributions: Amount = 0.0
    own_plan_contributions: Amount = 0.0  # of the self-employed
    hsa_income: Amount = 0.0  # contributions and earnings
    recovered_contributions: Amount = 0.0  # the part of the withdrawals that the state has already taxed


@dataclass(frozen=True, slots=True)
class FederalLines:
    """What states read from the federal return."""

    agi: Amount
    taxable_social_security: Amount = 0.0
    standard_deduction: Amount = 0.0  # with the addition for age, whether or not it is taken
    senior_deduction: Amount = 0.0
    deduction_taken: Amount = 0.0  # standard or itemized, without the senior deduction
    state_tax_deducted: Amount = 0.0  # the state income tax in an itemized deduction
    federal_taxable_income: Amount = 0.0
    federal_tax: Amount = 0.0  # with AMT, after credits, and without NIIT
    niit: Amount = 0.0
    federal_itemizes: Amount = 0.0  # 1 or 0
    self_employment_tax: Amount = 0.0
    health_deduction: Amount = 0.0  # of the self-employed
    # What was paid, before any floor or cap.
    medical_expenses: Amount = 0.0
    property_tax: Amount = 0.0
    mortgage_interest: Amount = 0.0
    charity: Amount = 0.0


# The lines above that can change when state tax is deducted on the federal return: for itemizers, and for anyone.
IF_ITEMIZING = frozenset({"federal_itemizes", "deduction_taken", "state_tax_deducted"})
AFTER_DEDUCTIONS = frozenset({"federal_taxable_income", "federal_tax"})


class StateLine(NamedTuple):
    label: str
    amount: Amount


@dataclass(frozen=True, slots=True)
class StateReturn:
    """A line that is the same on every path may be a plain number."""

    taxable_income: Amount
    tax: Amount
