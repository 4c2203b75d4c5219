"""The conversion rules: how much traditional money moves to a Roth in a year."""

import math
from dataclasses import dataclass, field

from outlast.arrays import Amount, is_zero, times
from outlast.plan import Plan
from outlast.plan.schema.strategy import BracketConversions, FixedConversions, ScheduledConversions


@dataclass
class IncomeLimit:
    """The user's limit on a year's MAGI, in that year's dollars. It is infinite where none applies."""

    amount: Amount
    is_on_agi: bool = False  # even in a year on the marketplace, whose MAGI counts untaxed benefits


@dataclass
class ConversionGoal:
    """A year's conversion: `amount`, or less where a bracket, a limit or the balance stops it."""

    amount: Amount
    bracket: float | None = None
    limit: IncomeLimit | None = None
    first: dict[int, Amount] = field(default_factory=dict)  # by account: what to convert before the rest
    # The optimizer's own limits: on MAGI, and on MAGI less dividends and gains.
    planned_limits: tuple[Amount, Amount] | None = None
    floor: Amount = 0.0  # and the MAGI that it converts up to, however much that takes


def conversion_goal(
    plan: Plan, months: range, price: Amount, limit: IncomeLimit | None
) -> ConversionGoal | None:
    """The conversion that the plan's rule wants in the calendar year of `months`.

    The age window is judged in the year's last month.
    """
    rule = plan.conversions
    if rule.from_age is not None and months[-1] < plan.month_of(rule.from_age):
        return None
    if rule.until_age is not None and months[-1] >= plan.month_of(rule.until_age):
        return None
    if isinstance(rule, BracketConversions):
        return ConversionGoal(math.inf, rule.rate, limit)
    amount = 0.0
    if isinstance(rule, FixedConversions):
        amount = rule.amount
    elif isinstance(rule, ScheduledConversions):
        year = (plan.start_month + months[0]) // 12
        amount = sum(
            item.amount
            for item in rule.schedule
            if (plan.start_month + plan.month_of(item.age)) // 12 == year
        )
    return None if is_zero(amount) else ConversionGoal(times(amount, price), None, limit)
