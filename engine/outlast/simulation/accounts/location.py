"""Asset location: accounts that hold the portfolio's mix together, with bonds and cash in the pre-tax ones first."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Floats, safe_ratio
from outlast.plan import Plan
from outlast.simulation.accounts.holdings import Holdings
from outlast.simulation.accounts.index import AccountIndex

_FILLED_IN_TURN = (("traditional",), ("taxable",), ("roth", "hsa"))


@dataclass(frozen=True)
class AssetLocation:
    """Places fixed income in some accounts first, while the household keeps its overall mix."""

    tiers: tuple[
        tuple[int, ...], ...
    ]  # accounts. Those of one tier take bonds in proportion to their balances
    is_fixed_income: tuple[bool, ...]  # by asset

    @classmethod
    def of(cls, plan: Plan, account_index: AccountIndex) -> "AssetLocation | None":
        # A collar is priced for its account's mix, which must therefore stay.
        kinds = {
            i: own.kind
            for i, own in enumerate(account_index.accounts)
            if not own.allocation and not own.collar
        }
        if plan.portfolio.location == "even" or not kinds:
            return None
        tiers = (tuple(index for index, kind in kinds.items() if kind in tier) for tier in _FILLED_IN_TURN)
        return cls(tuple(tiers), tuple(asset.kind in ("bonds", "cash") for asset in plan.held_assets))

    @property
    def accounts(self) -> list[int]:
        return [account for tier in self.tiers for account in tier]

    def targets(self, balances: Floats, weights: Floats) -> dict[int, Floats]:
        """Return each account's dollars in each asset, (assets, paths), given every account's target `weights`."""
        mix = weights[self.accounts[0], :, 0]
        fixed_income, others = (mix * (np.array(self.is_fixed_income) == flag) for flag in (True, False))
        unplaced = fixed_income.sum() * balances[self.accounts].sum(axis=0)
        targets: dict[int, Floats] = {}
        fixed_income, others = (safe_ratio(part, part.sum())[:, None] for part in (fixed_income, others))
        for tier in self.tiers:
            held = balances[list(tier)].sum(axis=0)
            placed = np.minimum(unplaced, held) if others.any() else held
            share, unplaced = safe_ratio(placed, held), unplaced - placed
            targets |= {
                index: balances[index] * (share * fixed_income + (1 - share) * others) for index in tier
            }
        return targets


class PooledAccounts:
    """Several accounts as one, for a rebalancing rule to look at."""

    def __init__(self, holdings: Holdings, accounts: list[int]) -> None:
        self._holdings, self._accounts = holdings, accounts
        self.balances: Floats = holdings.balances[accounts].sum(axis=0, keepdims=True)
        self.weights: Floats = holdings.weights[accounts[:1]]

    def positions(self, account: int) -> Floats:
        total: Floats = np.sum([self._holdings.positions(each) for each in self._accounts], axis=0)
        return total
