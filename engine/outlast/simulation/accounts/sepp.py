"""72(t) series: a fixed sum each year, and nothing else until the series ends."""

import math
from dataclasses import dataclass

from outlast.arrays import Amount
from outlast.law.accounts.ira import sepp_end_month, sepp_payment
from outlast.plan import Plan
from outlast.plan.schema.accounts import Account


@dataclass(frozen=True)
class SeppDates:
    """When substantially equal periodic payments (SEPP) are due, and when they end."""

    years: range  # the calendar years that have a payment
    ends: int  # the month, from the plan's start, from which the account is free again


def sepp_dates(plan: Plan, account: Account) -> SeppDates | None:
    if account.sepp is None:
        return None
    first = plan.start_month + plan.month_of(account.sepp.from_age, account.owner)
    end = sepp_end_month(plan.people[account.owner].born, first)
    return SeppDates(range(first // 12, first // 12 + math.ceil((end - first) / 12)), end - plan.start_month)


def first_sepp_payment(plan: Plan, account: Account, year: int, balance: Amount) -> Amount:
    """The yearly payment of a series that the plan first meets in this year, at this balance."""
    assert account.sepp is not None
    if account.sepp.payment is not None:
        return account.sepp.payment
    if year == plan.start_year and account.december_balance is not None:
        balance = account.december_balance
    return sepp_payment(balance, account.sepp.rate, year - plan.people[account.owner].born.year)
