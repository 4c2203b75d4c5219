"""Who files a federal return, what goes on it, and what comes out."""

from dataclasses import dataclass, replace

from outlast.arrays import Amount, Count, Flag, collapse_flag


@dataclass(frozen=True, slots=True)
class Filer:
    """On each path at most one of the three statuses is set. With none, the filer is single."""

    year: int
    joint: Flag
    seniors: Count  # people on the return who are 65 or over
    index: Amount = 1.0  # multiplies every indexed figure; 1 in a published year
    rate_change: float = 0.0  # added to each ordinary rate
    head_of_household: Flag = False
    surviving_spouse: Flag = False
    children: Count = 0  # dependents who are under 17 at the end of the year
    other_dependents: Count = 0

    @property
    def joint_rates(self) -> Flag:
        """Whether the brackets, standard deduction, AMT and NIIT are a couple's, as a surviving spouse's are."""
        return self.joint if self.surviving_spouse is False else self.joint | self.surviving_spouse

    def collapsed(self) -> "Filer":
        """The same filer, with one status if every path has the same, which is quicker to work with."""
        joint, head, survivor = self.joint, self.head_of_household, self.surviving_spouse
        if type(joint) is type(head) is type(survivor) is bool:
            return self
        joint, head, survivor = collapse_flag(joint), collapse_flag(head), collapse_flag(survivor)
        if joint is self.joint and head is self.head_of_household and survivor is self.surviving_spouse:
            return self
        return replace(self, joint=joint, head_of_household=head, surviving_spouse=survivor)


@dataclass(frozen=True, slots=True)
class SelfEmployed:
    """One person's net profit, and their wages before any deferral, which use up the wage base first."""

    profit: Amount
    wages: Amount = 0.0


@dataclass(slots=True)
class ReturnIncome:
    """The income on a federal return, by kind."""

    wages: Amount = 0.0
    interest: Amount = 0.0
    qualified_dividends: Amount = 0.0
    long_term_gains: Amount = 0.0  # net of losses, those carried from last year included
    retirement_income: Amount = 0.0
    other_income: Amount = 0.0
    social_security: Amount = 0.0
    ordinary_dividends: Amount = 0.0  # those that are not qualified
    short_term_gains: Amount = 0.0
    unrecaptured_gain: Amount = 0.0  # the part of long_term_gains that is section 1250 depreciation
    rental_income: Amount = 0.0  # net; a passive loss is for the caller to carry
    tax_exempt_interest: Amount = 0.0
    self_employed: tuple[SelfEmployed, ...] = ()
    self_employed_retirement: Amount = 0.0  # deductible contributions to their own plans
    self_employed_health: Amount = 0.0  # their deductible premiums


@dataclass(slots=True)
class DeductibleExpenses:
    """What was paid that Schedule A may allow, before its floors and caps."""

    medical_expenses: Amount = 0.0
    state_and_local_taxes: Amount = 0.0
    mortgage_interest: Amount = 0.0  # on no more debt than the limit
    charity: Amount = 0.0  # in cash, to public charities

    @property
    def total(self) -> Amount:
        return self.mortgage_interest + self.charity + self.medical_expenses + self.state_and_local_taxes


@dataclass(frozen=True, slots=True)
class FederalTax:
    """The lines of a return. A line that is the same on every path may be a plain number."""

    taxable_social_security: Amount
    agi: Amount
    deduction: Amount  # all that comes off AGI
    taxable_income: Amount
    ordinary_taxable_income: Amount  # without qualified dividends and long-term gains
    income_tax: Amount  # before AMT, NIIT and credits
    amt: Amount
    niit: Amount
    total: Amount  # those three, less credits; negative for a refund
    loss_carried: Amount  # to next year, as a positive amount
    self_employment_tax: Amount = 0.0  # not in the total
    child_credit: Amount = 0.0  # with its refundable part, and the credit for other dependents
    itemized_deductions: Amount = 0.0  # 0 where the standard deduction is taken
    qbi_deduction: Amount = 0.0
