"""Three ways out of a traditional IRA that escape a tax: 72(t) payments, after-tax basis and gifts to charity."""

from datetime import date

from outlast.arrays import Amount, safe_ratio, smaller
from outlast.dates import absolute_month
from outlast.interest import annuity_factor
from outlast.law.accounts.life_expectancy import single_life
from outlast.law.statutory import statutory
from outlast.law.years import law_for


def sepp_payment(balance: Amount, rate: float, age: int) -> Amount:
    """The yearly 72(t) payment by fixed amortization (Notice 2022-6). `age` is that reached in the first year."""
    return balance / float(annuity_factor(rate, single_life(age)))


def sepp_end_month(born: date, first_month: int) -> int:
    """The absolute month from which a 72(t) series may change: after five years and at 59½, whichever is later."""
    law = statutory().distributions
    return max(first_month + law.shortest_series, absolute_month(born) + law.series_end_age)


def tax_free_share(basis: Amount, december_value: Amount, distributed: Amount) -> Amount:
    """The share of a year's withdrawals and conversions that is after-tax money (Form 8606, line 10).

    The amounts are those of all of one person's own traditional IRAs. `distributed` leaves out QCDs.
    """
    whole = december_value + distributed
    return safe_ratio(smaller(basis, whole), whole)


def qcd_month(born: date) -> int:
    """The absolute month in which someone turns 70½, and may begin qualified charitable distributions."""
    return absolute_month(born) + statutory().distributions.qcd_age


def qcd_limit(year: int, index: Amount = 1.0) -> Amount:
    """The most that one person's IRAs may give in a year."""
    return law_for(year).retirement_limits.qcd * index
