"""The withdrawal rules: which accounts a sum comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, TypeAlias

import numpy as np

from outlast.arrays import Amount, Bools, Floats, add, any_path, excess, less, safe_ratio
from outlast.policies.conversions import ConversionGoal

# Dollars by account, for the accounts that take part.
ByAccount: TypeAlias = dict[int, Amount]


class AvailableFunds(Protocol):
    """What there is to draw on."""

    @property
    def balances(self) -> Sequence[Floats]: ...

    @property
    def penalty_free(self) -> Mapping[int, Amount]:
        """How much comes out with no penalty, for each account that can bear one."""

    @property
    def first(self) -> Sequence[tuple[Sequence[int], Amount]]:
        """What pays before anything is sold, with its accounts: each RMD still to take, then the year's surplus."""

    @property
    def last(self) -> Sequence[int]:
        """The accounts that pay no more than goes first while any other money remains."""

    @property
    def in_ladders(self) -> Mapping[int, Amount]:
        """What accounts hold in ladders, beyond their balances. It is sold when nothing else is left."""


class Withdrawal:
    """A sum being gathered from the accounts, a step at a time."""

    def __init__(self, amount: Floats, sources: AvailableFunds) -> None:
        self.left = amount
        self.parts: ByAccount = {}
        self._sources = sources

    def room(self, account: int, penalty_free: bool = False) -> Amount:
        most: Amount = self._sources.balances[account]
        if penalty_free:
            most = self._sources.penalty_free.get(account, most)
        return np.maximum(most - self.parts[account], 0.0) if account in self.parts else most

    def in_turn(
        self, accounts: Sequence[int], penalty_free: bool = False, up_to: Amount | None = None
    ) -> bool:
        """Empty the accounts one after another. True once the whole sum is gathered on every path."""
        for account in accounts:
            part = np.minimum(self.left, self.room(account, penalty_free))
            if up_to is not None:
                part = np.minimum(part, up_to)
                up_to = up_to - part
            if any_path(part):
                self._add(account, part)
                self.left = self.left - part
            if not any_path(self.left):
                return True
        return False

    def from_first(self) -> bool:
        """Take what goes first under every rule. True once the whole sum is gathered on every path."""
        return any(self.in_turn(accounts, up_to=most) for accounts, most in self._sources.first)

    def in_proportion(self, rooms: Mapping[int, Amount]) -> bool:
        """Take the same share of each room. True once the whole sum is gathered on every path."""
        total: Amount = 0.0
        for room in rooms.values():
            total = add(total, room)
        gathered = np.minimum(self.left, total)
        share = safe_ratio(gathered, total)
        for account, room in rooms.items():
            self._add(account, room * share)
        self.left = self.left - gathered
        return not any_path(self.left)

    def in_order(self, order: Sequence[int]) -> None:
        """Empty the accounts in order: first what bears no penalty, then the rest."""
        penalized = self._sources.penalty_free
        if not self.in_turn(order, penalty_free=True):
            self.in_turn(
                sorted(
                    (account for account in order if account in penalized),
                    key=self._sources.last.__contains__,
                )
            )
            self.from_ladders()

    def from_ladders(self) -> None:
        for account, value in self._sources.in_ladders.items():
            if any_path(part := np.minimum(self.left, value)):
                self._add(account, part)
                self.left = self.left - part

    def _add(self, account: int, part: Amount) -> None:
        self.parts[account] = add(self.parts.get(account, 0.0), part)


class WithdrawalPolicy(Protocol):
    """Shares a needed sum out among the accounts."""

    def allocate(self, amount: Floats, sources: AvailableFunds) -> Withdrawal:
        """Where a sum would come from, and what would be left unpaid. Nothing moves yet."""


@dataclass
class Ordered:
    """Empties one kind of account before the next."""

    order: Sequence[int]

    def allocate(self, amount: Floats, sources: AvailableFunds) -> Withdrawal:
        withdrawal = Withdrawal(amount, sources)
        if not withdrawal.from_first():
            withdrawal.in_order(self.order)
        return withdrawal


@dataclass
class Proportional:
    """Draws on each account in proportion to its balance."""

    def allocate(self, amount: Floats, sources: AvailableFunds) -> Withdrawal:
        withdrawal = Withdrawal(amount, sources)
        if withdrawal.from_first():
            return withdrawal
        everything = range(len(sources.balances))
        done = withdrawal.in_proportion(
            {account: withdrawal.room(account, penalty_free=True) for account in everything}
        )
        if not done and sources.penalty_free:
            penalized = (account for account in sources.penalty_free if account not in sources.last)
            if not withdrawal.in_proportion({account: withdrawal.room(account) for account in penalized}):
                withdrawal.in_turn(sources.last)
        withdrawal.from_ladders()
        return withdrawal


@dataclass
class Budgeted:
    """Follows the optimizer's withdrawals for the year, and the order where they fall short."""

    order: Sequence[int]
    budgets: ByAccount
    # The traditional accounts. Their budgets come out in any case, and what grows after that is not taxed.
    first: Sequence[int] = ()

    def allocate(self, amount: Floats, sources: AvailableFunds) -> Withdrawal:
        withdrawal = Withdrawal(amount, sources)
        if withdrawal.from_first():
            return withdrawal
        for early in (True, False):
            # An RMD is part of its account's budget, but a surplus is not.
            budgets = [
                (account, excess(left, withdrawal.parts.get(account, 0.0)) if early else left)
                for account, left in self.budgets.items()
                if (account in self.first) == early
            ]
            rooms = {account: np.minimum(left, withdrawal.room(account)) for account, left in budgets}
            if rooms and withdrawal.in_proportion(rooms):
                return withdrawal
        withdrawal.in_order(self.order)
        return withdrawal

    def spend(self, parts: ByAccount) -> None:
        self.budgets = {
            account: np.maximum(less(left, parts.get(account, 0.0)), 0.0)
            for account, left in self.budgets.items()
        }


@dataclass
class Decision:
    """What the optimizer tells a household to do for the rest of a year, in nominal dollars.

    Arrays are over paths.
    """

    # The part of the spending target that can be kept up, from 0 to 1.
    afforded: Floats
    # By account, conversions apart. What is left of a traditional budget is withdrawn when tax is settled.
    withdrawals: ByAccount
    conversion: ConversionGoal | None
    # Where no plan was found. Such a path affords 1, budgets nothing, and so follows the ordered rule.
    fell_back: Bools
    # Into traditional and Roth accounts, out of earned income.
    deposits: ByAccount = field(default_factory=dict)
