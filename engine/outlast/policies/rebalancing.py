"""Target weights, and the rules for when an account is brought back to them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from outlast.arrays import Floats, Ints
from outlast.plan import Plan
from outlast.plan.schema.portfolio import CalendarRebalancing, Rebalancing


def target_weights(plan: Plan, own_allocation: dict[str, float] | None = None) -> Floats:
    """The weights, (months, held assets), of an account's own allocation, the glide path or the portfolio."""
    names = [asset.name for asset in plan.held_assets]
    points = sorted(plan.portfolio.glide_path, key=lambda point: plan.month_of(point.age))
    if own_allocation or not points:
        months, allocations = [0], [own_allocation or plan.portfolio.allocation]
    else:
        months, allocations = (
            [plan.month_of(point.age) for point in points],
            [point.allocation for point in points],
        )
    every_month = np.arange(plan.months)
    weights = np.column_stack(
        [
            np.interp(every_month, months, [allocation.get(name, 0.0) for allocation in allocations])
            for name in names
        ]
    )
    # A mix may be a millionth off 100%, which would make or lose money at every rebalancing.
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


class Invested(Protocol):
    """What a rebalancing policy may see of the accounts."""

    balances: Floats
    weights: Floats

    def positions(self, account: int) -> Floats: ...


class RebalancingPolicy(Protocol):
    """Says when, and on which paths, accounts return to their mix."""

    def looks_in(self, calendar_month: int) -> bool: ...

    def paths_due(self, accounts: Invested, account: int) -> Ints | slice:
        """The paths on which an account is rebalanced, in a month in which the rule looks."""


@dataclass
class Calendar:
    """Rebalances in fixed months."""

    months: tuple[int, ...]

    def looks_in(self, calendar_month: int) -> bool:
        return calendar_month in self.months

    def paths_due(self, accounts: Invested, account: int) -> Ints | slice:
        return slice(None)


@dataclass
class Threshold:
    """Rebalances when a share has drifted too far."""

    drift: float

    def looks_in(self, calendar_month: int) -> bool:
        return True

    def paths_due(self, accounts: Invested, account: int) -> Ints | slice:
        balance = accounts.balances[account]
        excess = accounts.weights[account] * balance
        excess -= accounts.positions(account)
        return np.flatnonzero(np.abs(excess, out=excess).max(axis=0) > self.drift * balance)


def rebalancing_policy(rule: Rebalancing) -> RebalancingPolicy:
    return Calendar(rule.months) if isinstance(rule, CalendarRebalancing) else Threshold(rule.drift)
