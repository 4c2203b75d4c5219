"""The cost basis of a taxable account, in two lots: what it has long held, and spare cash put in since."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Amount, Floats, add, any_path, excess, is_zero, less, safe_ratio, times


@dataclass
class Lots:
    """Each lot has its average cost. Both hold the same mix, so the new one is a share of the balance."""

    basis: Floats  # of both
    new_share: Amount = 0.0
    new_basis: Amount = 0.0

    def gain_on(self, amount: Amount, balance: Floats) -> Amount:
        """The gain on a sale, which takes the new lot first."""
        return amount - add(*self._basis_sold(amount, balance))

    def buy(self, amount: Amount, balance: Floats, is_spare_cash: bool) -> None:
        """Add a purchase, given the balance before it."""
        self.basis = self.basis + amount
        if is_spare_cash or not is_zero(self.new_share):
            new = add(times(self.new_share, balance), amount if is_spare_cash else 0.0)
            self.new_share = safe_ratio(new, balance + amount)
            self.new_basis = add(self.new_basis, amount if is_spare_cash else 0.0)

    def sell(self, amount: Amount, balance: Floats) -> None:
        """Take out a sale, given the balance before it."""
        new, old = self._basis_sold(amount, balance)
        self.basis = self.basis - add(new, old)
        if not is_zero(self.new_share):
            left = excess(self.new_share * balance, amount)
            self.new_share = safe_ratio(left, np.maximum(balance - amount, left))
            self.new_basis = self.new_basis - new
            if not any_path(left):
                self.new_share = self.new_basis = 0.0

    def reinvest(self, payout: Amount) -> None:
        self.basis = self.basis + payout
        self.new_basis = add(self.new_basis, times(self.new_share, payout))

    def reset(self, share: Amount, balance: Floats) -> Floats:
        """Bring a share of each lot's basis to its value, as a sale and a purchase would. Returns the gain."""
        gain: Floats = share * (balance - self.basis)
        self.basis = self.basis + gain
        if not is_zero(self.new_share):
            self.new_basis = self.new_basis + share * (self.new_share * balance - self.new_basis)
        return gain

    def unrealized(self, balance: Floats) -> tuple[Amount, Floats]:
        """The gain, or as a negative the loss, in the new lot and in the old."""
        new = less(times(self.new_share, balance), self.new_basis)
        return new, np.asarray(less(balance - self.basis, new))

    def realize(self, new: Amount, old: Amount) -> None:
        """Take in a gain or a loss on each lot, which is sold and bought back."""
        self.basis, self.new_basis = self.basis + add(new, old), add(self.new_basis, new)

    def _basis_sold(self, amount: Amount, balance: Floats) -> tuple[Amount, Amount]:
        if is_zero(self.new_share):
            return 0.0, safe_ratio(amount, balance) * self.basis
        new = self.new_share * balance
        from_new = np.minimum(amount, new)
        from_old = amount - from_new
        old_share = safe_ratio(from_old, np.maximum(balance - new, from_old))
        return safe_ratio(from_new, new) * self.new_basis, old_share * (self.basis - self.new_basis)
