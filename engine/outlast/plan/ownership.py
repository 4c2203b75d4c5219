"""When a property is owned. Months are counted from the plan's start."""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from outlast.arrays import Amount, Bools, Count, Flag
from outlast.dates import NEVER
from outlast.plan.schema.inputs import PlanInputs
from outlast.plan.schema.property import Property
from outlast.plan.schema.types import switched_on


@dataclass(frozen=True)
class Ownership:
    """A property, owned from the month `bought` until the month `sold`. Dollars are those of its first month."""

    held: Property
    bought: int  # -NEVER if it is held at the start
    sold: int  # NEVER if it is kept
    first_rented: int
    state: str  # its code, or empty where the plan names none

    @property
    def is_purchase(self) -> bool:
        return self.bought >= 0

    @property
    def first(self) -> int:
        """The month from which its growth and its loan's payments are counted."""
        return max(self.bought, 0)

    @property
    def basis(self) -> float:
        return self.held.value if self.is_purchase else self.held.cost

    def is_owned(self, month: Count) -> Flag:
        return (month >= self.bought) & (month < self.sold)

    def value(self, month: Count) -> Amount:
        """Return its value as a month begins, in today's dollars."""
        value: Amount = self.held.value * (1 + self.held.growth) ** ((month - self.first) / 12)
        return value

    def debt(self, month: Count) -> Amount:
        """Return what is owed on it as a month begins."""
        return self.held.loan.owed(month - self.first) if self.held.loan else 0.0

    @property
    def proceeds(self) -> Amount:
        """What its sale brings, in today's dollars, after the cost of selling and before the loan."""
        return self.value(self.sold) * (1 - self.held.selling_cost)


def ownership_of(plan: PlanInputs, held: Property) -> Ownership:
    """Return when a property is owned. That is never, if retirement has moved its sale to before its purchase."""
    bought = -1 if held.buy_at is None else plan.month_of(held.buy_at)
    sold = NEVER if held.sell_at is None else plan.month_of(held.sell_at)
    rented = bought if bought >= 0 else 12 * (held.rented_since or plan.start_year) - plan.start_month
    state = held.state or plan.residence_in(bought).code or ""
    return Ownership(held, bought if bought >= 0 else -NEVER, sold, rented, state)


def ownerships(plan: PlanInputs) -> list[Ownership]:
    """Return the ownership of each property that is switched on."""
    return [ownership_of(plan, held) for held in switched_on(plan.properties)]


def is_main_home(plan: PlanInputs, ownership: Ownership, months: Count) -> Bools:
    """Return whether a home is the main one. Of two that are owned at once, that is the one listed first."""
    is_main = np.asarray(ownership.is_owned(months))
    for other in takewhile(lambda other: other.held is not ownership.held, ownerships(plan)):
        if other.held.kind == "home":
            is_main = is_main & np.logical_not(other.is_owned(months))
    return is_main
