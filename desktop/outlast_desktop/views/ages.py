"""The age axis of a plan's charts, and the dates marked on it."""

import math

from outlast.arrays import Floats
from outlast.plan import Plan
from outlast.reporting import sentences
from outlast.simulation import Result
from outlast_desktop.charts.marks import Axis, Rule

# With random lifespans, the years that fewer households reach rest on a handful of futures.
_FEWEST_ALIVE = 0.02


def age_axis(plan: Plan) -> Axis:
    def with_year(age: float) -> str:
        month = math.floor((age - plan.age_in(0)) * 12 + 1e-6)
        return f"In {sentences.when(plan, month)}"

    name = plan.name_of(0)
    return Axis("Your age" if name == "You" else f"{name}'s age", "integer", format=with_year)


def closing_ages(result: Result) -> Floats:
    """The age in the middle of each year's last month, so that whole years agree with the tables."""
    return result.ages - 1 / 24


def dollar_axis(real: bool) -> Axis:
    return Axis("Today's dollars" if real else "Future dollars", "dollars")


def charted_years(result: Result) -> slice:
    if not result.plan.has_random_lifespans:
        return slice(None)
    return slice(max(int((result.alive >= _FEWEST_ALIVE).sum()), 1))


def retirements(plan: Plan) -> list[Rule]:
    """A line at each retirement that is still to come. The timeline names them."""
    months = {plan.month_of("retirement", person) for person in plan.everyone}
    return [Rule(plan.age_in(month)) for month in sorted(months) if 0 < month < plan.months]
