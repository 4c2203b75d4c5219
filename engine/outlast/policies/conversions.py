"""The conversion rules: how much traditional money moves to a Roth in a year."""

import math
from dataclasses import dataclass, field

from outlast.arrays import Amount, Flag
from outlast.plan import Plan
from outlast.plan.schema.strategy import FixedConversions, ScheduledConversions


@dataclass
class IncomeLimit:
    """The user's limit on a year's MAGI, in that year's dollars. It is infinite where none applies."""

    amount: Amount
    is_on_agi: Flag = False  # even in a year on the marketplace, whose MAGI counts untaxed benefits


@dataclass
class ConversionGoal:
    """A year's conversion: `amount`, or less where a bracket, a limit or the balance stops it."""

    amount: Amount
    bracket: Amount | None = None  # its rate
    limit: IncomeLimit | None = None
    first: dict[int, Amount] = field(default_factory=dict)  # by account: what to convert before the rest
    # The optimizer's own limits: on MAGI, and on MAGI less dividends and gains.
    planned_limits: tuple[Amount, Amount] | None = None
    floor: Amount = 0.0  # and the MAGI that it converts up to, however much that takes


def wanted_conversion(plan: Plan, months: range) -> float:
    """Return the real sum that the plan's rule converts in the calendar year of `months`: infinite to fill a bracket.

    The age window is judged in the year's last month.
    """
    rule = plan.conversions
    if not plan.converts_by_rule:
        return 0.0
    if rule.from_age is not None and months[-1] < plan.month_of(rule.from_age):
        return 0.0
    if rule.until_age is not None and months[-1] >= plan.month_of(rule.until_age):
        return 0.0
    wanted = rule.amount if isinstance(rule, FixedConversions) else math.inf
    if isinstance(rule, ScheduledConversions):
        year = (plan.start_month + months[0]) // 12
        wanted = sum(
            item.amount
            for item in rule.schedule
            if (plan.start_month + plan.month_of(item.age)) // 12 == year
        )
    return max(wanted - plan.converted_so_far, 0.0) if months[0] == 0 else wanted
