"""The accounts at one moment, as a withdrawal would find them. Asking changes nothing."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outlast.arrays import (
    Amount,
    Flag,
    Floats,
    add,
    any_path,
    excess,
    is_zero,
    less,
    pick,
    safe_ratio,
    tally,
    times,
)
from outlast.law.accounts.distributions import early_penalty
from outlast.law.accounts.roth import RothLayers
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.accounts.lots import Lots
from outlast.simulation.accounts.rmds import RmdTracker
from outlast.simulation.tax.income import TaxableIncome


@dataclass
class Funds:
    """A view of the accounts that says what a withdrawal would make taxable, without making it."""

    account_index: AccountIndex
    year: int
    balances: list[Floats]
    lots: dict[int, Lots]  # of the taxable accounts
    layers: dict[int, RothLayers]  # by owner, while they still matter
    early: dict[int, Flag]  # the accounts whose holder is, on some path, young enough for a penalty
    medical: Amount  # this year's medical costs that no HSA has paid yet
    distributions: RmdTracker
    surplus: Amount  # this year's spare income, which is in the account for spare cash
    free_share: ByAccount  # of a traditional account's distributions, for its after-tax money
    in_sepp: dict[int, Flag]  # the accounts in a 72(t) series, which its owner's death ends
    in_ladders: ByAccount  # beyond the balances

    @property
    def first(self) -> list[tuple[Sequence[int], Amount]]:
        first: list[tuple[Sequence[int], Amount]] = list(self.distributions.left.items())
        return first if is_zero(self.surplus) else [*first, ((self.account_index.savings,), self.surplus)]

    @property
    def last(self) -> tuple[int, ...]:
        return tuple(self.in_sepp)

    @cached_property
    def penalty_free(self) -> dict[int, Amount]:
        free: dict[int, Amount] = {}
        medical, in_roths = (
            self.medical,
            {owner: layers.penalty_free for owner, layers in self.layers.items()},
        )
        for account, early in self.early.items():
            balance, kind = self.balances[account], self.account_index.kinds[account]
            exempt: Amount = 0.0
            if kind == "roth":
                owner = self.account_index.owners[account]
                exempt = np.minimum(balance, in_roths[owner])
                in_roths[owner] = in_roths[owner] - exempt
            elif kind == "hsa":
                exempt = np.minimum(balance, medical)
                medical = medical - exempt
            free[account] = pick(early, exempt, balance)
        return free | {
            account: np.minimum(self.balances[account], pick(running, self._sepp_left(account), np.inf))
            for account, running in self.in_sepp.items()
        }

    @property
    def convertible(self) -> list[int]:
        return [
            account for account in self.account_index.convertible if self.in_sepp.get(account) is not True
        ]

    def income_from(self, parts: ByAccount) -> TaxableIncome:
        """What withdrawing these sums puts on the year's return."""
        income, medical = TaxableIncome(), self.medical
        from_roths: dict[int, Amount] = {}
        for account, amount in parts.items():
            kind, early = self.account_index.kinds[account], self.early.get(account, False)
            penalty: Amount = 0.0
            if kind == "taxable":
                sold = np.minimum(amount, self.balances[account]) if account in self.in_ladders else amount
                income.gains = add(income.gains, self.lots[account].gain_on(sold, self.balances[account]))
            elif kind == "traditional":
                taxed = self.taxed_part(account, amount)
                if account in self.in_sepp:
                    early = early & (amount > self._sepp_left(account))
                    penalty = early_penalty(
                        kind, self.taxed_part(account, excess(amount, self._sepp_left(account))), early
                    )
                else:
                    penalty = early_penalty(kind, taxed, early)
                self.add_distribution(income, account, taxed, early)
            elif kind == "hsa":
                taxed = np.maximum(amount - medical, 0.0)
                medical, income.medical = np.maximum(medical - amount, 0.0), income.medical - (amount - taxed)
                income.other = add(income.other, taxed)
                penalty = early_penalty(kind, taxed, early)
            elif (owner := self.account_index.owners[account]) in self.layers and not self._is_inherited(
                account
            ):
                from_roths[owner] = add(from_roths.get(owner, 0.0), amount)
            income.penalty = add(income.penalty, penalty)
        for owner, amount in from_roths.items():
            layers, early = self.layers[owner], self.early.get(self.account_index.roth_of[owner], False)
            taxed, penalty = layers.tax_on(amount, early, self.year)
            income.other, income.penalty = add(income.other, taxed), add(income.penalty, penalty)
        return income

    def traditional(self, parts: ByAccount | None = None) -> Amount:
        """The money that may be converted: in some parts, or in the accounts."""
        total: Amount = 0.0
        for account in self.convertible:
            total = add(total, self._may_convert(account) if parts is None else parts.get(account, 0.0))
        return total

    def conversion_parts(self, amount: Amount, first: ByAccount) -> ByAccount:
        """Split a conversion by account: the `first` sums, then the traditional accounts in order."""
        parts: ByAccount = {}
        for account, most in (
            *first.items(),
            *((account, np.inf) for account in self.convertible),
        ):
            taken = parts.get(account, 0.0)
            part = np.minimum(amount, np.minimum(most, less(self._may_convert(account), taken)))
            if any_path(part):
                parts[account], amount = add(taken, part), amount - part
        return parts

    def income_from_converting(self, parts: ByAccount) -> TaxableIncome:
        income = TaxableIncome()
        for account, amount in parts.items():
            owner, taxed = self.account_index.owners[account], self.taxed_part(account, amount)
            income.add_personal(owner, "retirement", taxed)
            if self.account_index.tells_states:
                income.add_personal(owner, "conversions", taxed)
        return income

    def income_without_penalty(self, parts: ByAccount) -> TaxableIncome:
        """What these sums put on the return if they come from traditional accounts, and bear no penalty."""
        income = TaxableIncome()
        for account in parts.keys() & self.account_index.traditional:
            self.add_distribution(income, account, self.taxed_part(account, parts[account]))
        return income

    def taxed_part(self, account: int, amount: Amount) -> Amount:
        return amount * (1 - self.free_share[account]) if account in self.free_share else amount

    def add_distribution(
        self, income: TaxableIncome, account: int, taxed: Amount, early: Flag = False
    ) -> None:
        owner = self.account_index.owners[account]
        income.add_personal(owner, "retirement", taxed)
        if self.account_index.tells_states:
            income.add_personal(
                owner, "workplace", times(taxed, self.account_index.accounts[account].workplace)
            )
            income.add_personal(owner, "early", times(taxed, tally(early)))
            if (inherited := self.account_index.accounts[account].inherited) and inherited.had_started_rmds:
                income.add_personal(owner, "inherited", taxed)

    def after_converting(self, parts: ByAccount) -> "Funds":
        balances, layers = list(self.balances), {owner: copy(own) for owner, own in self.layers.items()}
        for account, amount in parts.items():
            owner = self.account_index.owners[account]
            roth = self.account_index.roth_of[owner]
            balances[account], balances[roth] = balances[account] - amount, balances[roth] + amount
            if owner in layers:
                layers[owner].convert(amount, self.year, times(amount, self.free_share.get(account, 0.0)))
        return replace(self, balances=balances, layers=layers)

    def _may_convert(self, account: int) -> Amount:
        return times(self.balances[account], 1 - tally(self.in_sepp.get(account, False)))

    def _sepp_left(self, account: int) -> Amount:
        return self.distributions.left.get((account,), 0.0)

    def _is_inherited(self, account: int) -> bool:
        return self.account_index.accounts[account].inherited is not None

    def converted_for(self, income: Amount, first: ByAccount) -> Amount:
        """The conversion, split as `conversion_parts` would, whose taxed part is this much income."""
        if not self.free_share:
            return income
        total: Amount = 0.0
        taken: ByAccount = {}
        for account, most in (*first.items(), *((account, np.inf) for account in self.convertible)):
            held, taxed = (
                np.minimum(most, self._may_convert(account) - taken.get(account, 0.0)),
                self.taxed_part(account, 1.0),
            )
            part = np.minimum(held, safe_ratio(income, taxed))
            taken[account], total, income = part, total + part, excess(income, part * taxed)
        return total + income
