"""The dollars in each asset of each account. Tax is no concern here.

Selling pro rata leaves an account's mix as it was. So an account is a number of units of a basket of assets,
and accounts that were rebalanced to the same mix share one basket until they buy.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Amount, Floats, Ints, any_path, safe_ratio


@dataclass
class Basket:
    assets: Floats  # (assets, paths)
    # By account. A sole holder of all of it, whose dollars these are, has None.
    units: dict[int, Floats | None]


class Holdings:
    """The units of each asset that each account holds."""

    def __init__(self, balances: list[Amount], weights: Floats, paths: int) -> None:
        self.balances: Floats = np.array([np.full(paths, balance) for balance in balances], np.float64)
        self.weights = weights  # (accounts, assets, 1 or paths): this month's targets
        self._baskets: list[Basket] = []
        # A product with ones is the quickest sum.
        self._every_account, self._every_asset = map(np.ones, weights.shape[:2])
        self._scratch = np.empty((weights.shape[1], paths))
        self._share_baskets([account for account, balance in enumerate(balances) if any_path(balance)])

    @property
    def wealth(self) -> Floats:
        wealth: Floats = self._every_account @ self.balances
        return wealth

    @property
    def in_use(self) -> list[int]:
        """The accounts that have ever held anything, on any path."""
        return sorted(account for basket in self._baskets for account in basket.units)

    def grow(self, growth: Floats, own_growth: Mapping[int, Floats]) -> None:
        """Apply a month's growth. `own_growth` is for the accounts whose returns are not the market's."""
        for account in own_growth:
            self.positions(account)
        for basket in self._baskets:
            basket.assets *= own_growth.get(next(iter(basket.units)), growth)
            worth = self._every_asset @ basket.assets
            for account, units in basket.units.items():
                if units is None:
                    self.balances[account] = worth
                else:
                    np.multiply(units, worth, out=self.balances[account])

    def payout(self, account: int, rates: Floats) -> Amount:
        """The sum over the account's assets of their dollars times `rates`."""
        if (basket := self._basket_of(account)) is None:
            return 0.0
        payout: Floats = rates @ basket.assets
        if (units := basket.units[account]) is not None:
            payout *= units
        return payout

    def positions(self, account: int) -> Floats:
        """An account's dollars in each asset: (assets, paths). The account is given a basket of its own."""
        basket = self._basket_of(account)
        if basket is None:
            assets = np.zeros_like(self._scratch)
        elif (units := basket.units[account]) is None:
            return basket.assets
        else:
            assets = basket.assets * units
        self._leave(account)
        self._baskets.append(Basket(assets, {account: None}))
        return assets

    def buy(self, account: int, amount: Amount) -> None:
        """Add money to an account, at its target weights."""
        positions, balance = self.positions(account), self.balances[account]
        positions += np.multiply(self.weights[account], amount, out=self._scratch)
        balance += amount

    def sell(self, account: int, amount: Amount) -> None:
        """Sell from an account pro rata."""
        balance = self.balances[account]
        left = np.maximum(balance - amount, 0.0)
        kept = safe_ratio(left, balance)
        balance[:] = left
        self._keep(account, kept)

    def scale(self, factor: Floats) -> None:
        self.balances *= factor
        for account in self.in_use:
            self._keep(account, factor)

    def overweight(self, account: int, paths: Ints | slice, target: Floats | None = None) -> Floats:
        """Return the dollars that rebalancing would sell, to reach the account's weights or a `target` of dollars."""
        wanted = self._targets(account, paths) if target is None else target[:, paths]
        excess = self.positions(account)[:, paths] - wanted
        sold: Floats = np.add.reduce(np.abs(excess, out=excess), axis=0) / 2
        return sold

    def rebalance(self, due: Mapping[int, Ints | slice]) -> None:
        """Restore the target weights, on the paths that `due` gives for each account in use."""
        if all(isinstance(paths, slice) for paths in due.values()):
            self._share_baskets(list(due))
            return
        for account, paths in due.items():
            self.positions(account)[:, paths] = self._targets(account, paths)

    def _share_baskets(self, accounts: list[int]) -> None:
        by_allocation: dict[bytes, Basket] = {}
        for account in accounts:
            weights, balance = self.weights[account], self.balances[account]
            if (allocation := weights.tobytes()) not in by_allocation:
                by_allocation[allocation] = Basket(np.full(self._scratch.shape, weights), {})
            by_allocation[allocation].units[account] = balance.copy()
        others = [basket for basket in self._baskets if basket.units.keys().isdisjoint(accounts)]
        self._baskets = [*others, *by_allocation.values()]

    def _basket_of(self, account: int) -> Basket | None:
        for basket in self._baskets:
            if account in basket.units:
                return basket
        return None

    def _keep(self, account: int, share: Floats) -> None:
        if (basket := self._basket_of(account)) is not None:
            units = basket.units[account]
            basket.units[account] = share if units is None else units * share

    def _leave(self, account: int) -> None:
        for basket in self._baskets:
            basket.units.pop(account, None)
        self._baskets = [basket for basket in self._baskets if basket.units]

    def _targets(self, account: int, paths: Ints | slice) -> Floats:
        targets: Floats = (
            np.broadcast_to(self.weights[account], self._scratch.shape)[:, paths]
            * self.balances[account][paths]
        )
        return targets
