"""After-tax money in traditional accounts, which comes out pro rata (Form 8606)."""

from dataclasses import dataclass, field

from outlast.arrays import Amount, Floats, add, excess, smaller
from outlast.law.accounts.ira import tax_free_share
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.accounts.rmds import rmd_groups


@dataclass
class AfterTaxBasis:
    """Empty for a plan that has none."""

    basis: dict[tuple[int, ...], Amount]  # at the year's start, by the accounts that share it
    free_share: ByAccount = field(default_factory=dict)  # of what comes out this year
    distributed: ByAccount = field(default_factory=dict)

    @classmethod
    def opening(cls, account_index: AccountIndex, taken: float) -> "AfterTaxBasis":
        """Return what is left of last year's basis, when so much was `taken` this year before the plan starts."""
        held = sum(account_index.accounts[i].balance for i in account_index.traditional)
        left = held / (held + taken) if taken else 1.0
        totals = {
            group: left * sum(account_index.accounts[i].after_tax for i in group)
            for group in rmd_groups(account_index)
        }
        return cls({group: basis for group, basis in totals.items() if basis})

    def count(self, parts: ByAccount) -> None:
        for account in parts.keys() & self.free_share.keys():
            self.distributed[account] = add(self.distributed.get(account, 0.0), parts[account])

    def open_year(self, balances: Floats) -> None:
        self.basis = {group: self._left(group) for group in self.basis}
        self.distributed = {}
        self.settle(balances)

    def scale(self, factor: Floats) -> None:
        self.basis = {group: basis * factor for group, basis in self.basis.items()}
        self.distributed = {account: out * factor for account, out in self.distributed.items()}

    def settle(self, balances: Floats) -> ByAccount:
        """Set the shares by these balances. Returns how much more of what has come out is then taxed."""
        before, self.free_share = self.free_share, {}
        for group, basis in self.basis.items():
            share = tax_free_share(basis, balances[list(group)].sum(axis=0), self._distributed(group))
            self.free_share |= dict.fromkeys(group, share)
        return {
            account: (before[account] - self.free_share[account]) * out
            for account, out in self.distributed.items()
        }

    def left_in(self, balances: Floats) -> Amount:
        """The basis that these balances still hold."""
        return add(*(smaller(self._left(group), balances[list(group)].sum(axis=0)) for group in self.basis))

    def _distributed(self, group: tuple[int, ...]) -> Amount:
        return add(*(self.distributed.get(account, 0.0) for account in group))

    def _left(self, group: tuple[int, ...]) -> Amount:
        return excess(self.basis[group], self.free_share.get(group[0], 0.0) * self._distributed(group))
