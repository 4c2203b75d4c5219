"""What goes on a year's return, and what comes out of it."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from outlast.arrays import TINY, Amount, Amounts, Flag, add, less

CLOSE_ENOUGH = 1e-4  # dollars, in a search for a withdrawal or a conversion

Personal: TypeAlias = Literal[
    "retirement",
    "profit",
    "pensions",
    "workplace",
    "conversions",
    "early",
    "inherited",
    "military",
    "federal",
    "state",
]


@cache
def personal_line(owner: int, name: Personal) -> str:
    return f"{('first', 'second')[owner]}_{name}"


@dataclass
class TaxableIncome(Amounts):
    """A year's income and deductible costs, by the line of the return that each goes on."""

    wages: Amount = 0.0
    interest: Amount = 0.0  # that both returns tax
    treasury_interest: Amount = 0.0
    exempt_interest: Amount = 0.0
    dividends: Amount = 0.0
    gains: Amount = 0.0
    unrecaptured_gain: Amount = 0.0  # the part of those that is a rental's depreciation
    rental: Amount = 0.0
    # Pensions and traditional money, and profit from self-employment, by the person whose they were.
    first_retirement: Amount = 0.0
    second_retirement: Amount = 0.0
    first_profit: Amount = 0.0
    second_profit: Amount = 0.0
    self_employed_retirement: Amount = 0.0  # paid into their own plans
    other: Amount = 0.0
    social_security: Amount = 0.0

    # Parts of the above, which states tell apart. What is left of retirement income is from IRAs.
    second_wages: Amount = 0.0
    second_benefits: Amount = 0.0
    first_pensions: Amount = 0.0
    second_pensions: Amount = 0.0
    first_workplace: Amount = 0.0
    second_workplace: Amount = 0.0
    first_conversions: Amount = 0.0
    second_conversions: Amount = 0.0
    first_early: Amount = 0.0
    second_early: Amount = 0.0

    # Not income, but they add up over a year as it does. Costs are less what an HSA or an IRA paid.
    penalty: Amount = 0.0
    medical: Amount = 0.0
    charity: Amount = 0.0
    property_tax: Amount = 0.0
    mortgage_interest: Amount = 0.0
    mortgage_debt: Amount = 0.0  # on homes: the year's average
    rental_loss_carried: Amount = 0.0  # to next year, but for what this year's allowance takes
    # More that only states ask. Parts of pensions, by the employer; and of inherited accounts, if the owner was 59½.
    first_military: Amount = 0.0
    second_military: Amount = 0.0
    first_federal: Amount = 0.0
    second_federal: Amount = 0.0
    first_state: Amount = 0.0
    second_state: Amount = 0.0
    first_inherited: Amount = 0.0
    second_inherited: Amount = 0.0
    # These are as on `StateIncome`.
    property_gains: Amount = 0.0
    modest_home_gains: Amount = 0.0
    deferrals: Amount = 0.0
    other_deferrals: Amount = 0.0
    ira_contributions: Amount = 0.0
    hsa_income: Amount = 0.0
    loss_carried_in: Amount = 0.0  # which the gains are already less by

    if not TYPE_CHECKING:

        def __init__(self, **lines):
            self.__dict__ = lines  # only those that are given: a year makes hundreds, with two or three each

    @property
    def retirement(self) -> Amount:
        return add(self.first_retirement, self.second_retirement)

    @property
    def profit(self) -> Amount:
        return add(self.first_profit, self.second_profit)

    @property
    def ordinary(self) -> Amount:
        """Ordinary income, Social Security apart."""
        business = less(self.profit, self.self_employed_retirement)
        return add(
            self.wages,
            self.interest,
            self.retirement,
            self.other,
            self.treasury_interest,
            self.rental,
            business,
        )

    def costs(self) -> "TaxableIncome":
        """Return only the costs that may be itemized."""
        return TaxableIncome(
            medical=self.medical,
            charity=self.charity,
            property_tax=self.property_tax,
            mortgage_interest=self.mortgage_interest,
            mortgage_debt=self.mortgage_debt,
        )

    def pay(self) -> "TaxableIncome":
        """Return only an employee's pay, whose tax is withheld."""
        return TaxableIncome(wages=self.wages, second_wages=self.second_wages)

    def personal(self, owner: int, name: Personal) -> Amount:
        amount: Amount = getattr(self, personal_line(owner, name))
        return amount

    def add_personal(self, owner: int, name: Personal, amount: Amount) -> None:
        setattr(self, personal_line(owner, name), add(self.personal(owner, name), amount))

    def add_retirement(self, owner: int, amount: Amount) -> None:
        """Kept for programs that reach it through a ledger's returns."""
        self.add_personal(owner, "retirement", amount)


@dataclass
class Charges(Amounts):
    """A year's taxes, penalties and income-related premiums."""

    federal_tax: Amount = 0.0
    state_tax: Amount = 0.0
    payroll_tax: Amount = 0.0
    penalty: Amount = 0.0
    irmaa: Amount = 0.0
    aca_premium: Amount = 0.0


@dataclass
class Deduction:
    """All that comes off one income before it is taxed, and the line that it follows for incomes nearby."""

    income: Amount
    amount: Amount
    slope: Amount = 0.0

    def income_for(self, taxable: Amount) -> Amount:
        return self.income + (taxable + self.amount - self.income) / (1 - self.slope)

    def meets(self, found: "Deduction") -> Flag:
        return np.abs(self.amount + self.slope * (found.income - self.income) - found.amount) <= CLOSE_ENOUGH

    def through(self, earlier: "Deduction | None") -> "Deduction":
        """Return this deduction on the line that it shares with an earlier one."""
        if earlier is None:
            return self
        slope = (self.amount - earlier.amount) / (self.income - earlier.income + TINY)
        return Deduction(self.income, self.amount, np.minimum(np.maximum(slope, -0.5), 0.5))


@dataclass
class Assessment:
    """What a year's income costs, and what it carries into the next."""

    charges: Charges
    agi: Amount
    magi: Amount  # with exempt interest, as Medicare counts it
    loss_carried: Amount
    # Changes wherever a charge jumps with income, so that a search does not step over a cliff unawares.
    tier: Amount = 0.0
    rental_loss_carried: Amount = 0.0
    deduction: Deduction | None = None  # under the models that have one
