"""How much more income a year has room for under each limit, and what more of it costs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from outlast import wording
from outlast.law.federal.room import room_for_free_gains
from outlast.law.health.medicare import IRMAA_LAG, tier_limits
from outlast.plan import Plan
from outlast.policies.conversions import IncomeLimit
from outlast.simulation.cash import TaxReturn
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.rates import all_in_cost
from outlast.simulation.tax.rules import exact_room_in_bracket
from outlast.simulation.tax.us_rules import UsTaxYear


@dataclass(frozen=True)
class Room:
    """How much more income fits under one limit."""

    key: str
    title: str
    dollars: float  # negative if income is past the limit
    beyond: str  # what happens there


def cost_of_one_more_dollar(filed: TaxReturn) -> float:
    """The tax, lost ACA credit and Medicare surcharges that one more dollar from an IRA brings."""
    return _cost(filed, 1.0) - _cost(filed, 0.0)


def rooms(plan: Plan, filed: TaxReturn) -> list[Room]:
    """The room under each limit that bears on a return of one path."""
    found = list(_bracket(plan, filed))
    if isinstance(rules := filed.rules, UsTaxYear):
        returns = rules.returns(filed.income)
        gains = float(room_for_free_gains(rules.filer, returns.gross.income, returns.expenses))
        found.append(
            Room("zero_rate_gains", "The 0% capital gains bracket", gains, "Further gains are taxed at 15%.")
        )
        found += [*_aca_cliff(filed, rules), *_medicare_tiers(filed, rules)]
    return found


def _cost(filed: TaxReturn, extra: float) -> float:
    return float(all_in_cost(filed, extra))


def _bracket(plan: Plan, filed: TaxReturn) -> Iterator[Room]:
    # A dollar less, so that a bracket that has just been filled is the one that is named.
    almost = filed.income - TaxableIncome(other=1.0)
    for rate, higher in pairwise(sorted(set(plan.bracket_rates))):
        if exact_room_in_bracket(filed.rules, almost, rate) > 0:
            room = float(exact_room_in_bracket(filed.rules, filed.income, rate))
            beyond = f"The next bracket is {wording.percent(higher)}."
            if math.isfinite(room):
                yield Room("bracket", f"The top of the {wording.percent(rate)} bracket", room, beyond)
            return


def _crossing(filed: TaxReturn, room: float) -> str:
    return wording.about_dollars(_cost(filed, room + 2) - _cost(filed, room))


def _aca_cliff(filed: TaxReturn, rules: UsTaxYear) -> Iterator[Room]:
    if math.isfinite(cliff := float(rules.health.aca_cliff)):
        room = cliff - float(rules.gross(filed.income).aca_magi)
        words = "Going over costs {} of" if room > -0.5 else "You are over it, which costs {} of"
        beyond = f"{words.format(_crossing(filed, room))} health premium credit."
        yield Room("aca_cliff", "The ACA cliff", room if abs(room) >= 0.5 else 0.0, beyond)


def _medicare_tiers(filed: TaxReturn, rules: UsTaxYear) -> Iterator[Room]:
    filer, health, agi = rules.filer, rules.health, filed.assessment.magi
    ladders = []
    if health.later.months:
        ladders.append(
            ("medicare_tier", health.later_tiers, f"in {filer.year + IRMAA_LAG}. The tier is a forecast")
        )
    if health.medicare_months and health.surcharge_a_month(agi) < health.irmaa_a_month:
        ladders.append(
            (
                "appealed_medicare_tier",
                tier_limits(filer.year, filer.joint, filer.index),
                "this year, on appeal",
            )
        )
    for key, tiers, when in ladders:
        for tier in [tier for tier in tiers if tier >= agi - 0.5][:1]:
            room = float(rules.room_under(filed.income, IncomeLimit(tier, is_on_agi=True)))
            beyond = f"Going over adds {_crossing(filed, room)} to premiums {when}."
            yield Room(key, "The next Medicare tier", room, beyond)
