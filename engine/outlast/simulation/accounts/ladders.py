"""The TIPS ladders that accounts hold, apart from their other holdings."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from outlast.arrays import Amount, Floats, add, safe_ratio
from outlast.plan.schema.ladders import Ladder
from outlast.policies.withdrawals import ByAccount


@dataclass
class HeldLadder:
    """A TIPS ladder's payments and value, by month."""

    terms: Ladder
    payments: range  # the months at whose ends it pays
    value: Floats  # in nominal dollars. Selling a part early lowers every later payment alike

    def share_paid(self, month: int) -> float:
        """The part of its value at a month's end that is then paid out."""
        if month not in self.payments or not self.terms.amount:
            return 0.0
        payment = self.terms.amount / 12
        return payment / (payment + self.terms.value(self.payments, month + 1))


@dataclass
class Ladders:
    held: list[HeldLadder] = field(default_factory=list)

    @property
    def by_account(self) -> ByAccount:
        values: ByAccount = {}
        for ladder in self.held:
            values[ladder.terms.account] = add(values.get(ladder.terms.account, 0.0), ladder.value)
        return values

    def mature(self, month: int, inflation: Floats) -> Iterator[tuple[int, Floats, Floats]]:
        """Grow each ladder by a month, and yield its account, its growth and the payment that leaves it."""
        for ladder in self.held:
            grown = ladder.value * (ladder.terms.monthly_growth * inflation)
            growth, payment = grown - ladder.value, grown * ladder.share_paid(month)
            ladder.value = grown - payment
            yield ladder.terms.account, growth, payment
        self.held = [ladder for ladder in self.held if ladder.payments.stop > month + 1]

    def sell(self, account: int, amount: Amount) -> None:
        """Sell early, at their value, the same share of each ladder in an account."""
        kept = np.maximum(1 - safe_ratio(amount, self.by_account[account]), 0.0)
        for ladder in self.held:
            if ladder.terms.account == account:
                ladder.value = ladder.value * kept

    def scale(self, factor: Floats) -> None:
        for ladder in self.held:
            ladder.value = ladder.value * factor
