"""Pools the accounts that the law treats alike, to make the funding program smaller."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlast.arrays import Bools, Floats, highest
from outlast.law.accounts.contributions import ira_deduction_phase_out, ira_limit, roth_ira_phase_out
from outlast.law.accounts.distributions import ROTH_YEARS, early_penalty
from outlast.law.accounts.ira import qcd_limit, sepp_payment
from outlast.plan.schema.accounts import AccountKind
from outlast.simulation.accounts.rmds import (
    distribution_rate,
    inherited_rate,
    required_distributions,
    rmd_groups,
)
from outlast.simulation.accounts.sepp import sepp_dates
from outlast.simulation.accounts.state import penalties_end
from outlast.simulation.optimized_withdrawals.horizon import Horizon

_MOST_REQUIRED = 0.97


@dataclass
class AccountPool:
    """Accounts, and the rules that they share in each year ahead."""

    kind: AccountKind
    accounts: list[int]
    rmd: Floats
    penalty: Floats
    locked: Floats
    may_deposit: Floats
    may_give: Floats
    rolls_out: Floats
    untaxed: Floats  # the share that is after-tax money
    deposit_account: int | None = None
    converts_to: int | None = None  # an index among the pools

    @property
    def rules(self) -> Floats:
        return np.array(
            [
                self.rmd,
                self.penalty,
                self.locked,
                self.may_deposit,
                self.may_give,
                self.rolls_out,
                self.untaxed,
            ]
        )


class AccountPooling:
    """Groups the accounts into the pools that the funding program plans with."""

    def __init__(self, horizon: Horizon, rmd_rates: dict[tuple[int, int, bool, bool], float]) -> None:
        """Pool the accounts. `rmd_rates` is a cache that outlives the horizon."""
        self._horizon, self._forecast, self._rmd_rates = horizon, horizon.forecast, rmd_rates
        self._plan, self._account_index = horizon.forecast.plan, horizon.forecast.schedule.account_index
        self._nothing = np.zeros(len(horizon.years))
        self.earned = horizon.flow(self._forecast.earned)[0]
        self.pools: list[AccountPool] = []
        pool_of: dict[int, int] = {}
        known: dict[object, int] = {}
        account_index = self._account_index
        for account in (
            *account_index.taxable,
            *account_index.roth,
            *account_index.traditional,
            *account_index.hsa,
        ):
            pool = self._own_pool(account)
            if account in account_index.convertible and not self._in_sepp(account).any():
                pool.converts_to = pool_of[account_index.roth_of[account_index.owners[account]]]
            key = (pool.kind, pool.rules.tobytes(), pool.converts_to, pool.deposit_account)
            pool_of[account] = known.setdefault(key, len(self.pools))
            if pool_of[account] == len(self.pools):
                self.pools.append(pool)
            else:
                self.pools[pool_of[account]].accounts.append(account)

    @cached_property
    def deposit_limits(self) -> list[Floats]:
        """Each person's IRA limit, less the contributions that the plan already makes."""
        limits = []
        for person, who in enumerate(self._plan.people if self.earned.any() else ()):
            limit = np.array(
                [ira_limit(year.number, year.number - who.born.year) for year in self._horizon.years]
            )
            limit /= self._forecast.drift
            for account in self._iras(person):
                limit -= self._horizon.flow(self._forecast.contributions[account], from_january=True)[0]
            limits.append(np.clip(limit, 0, self.earned) * self._horizon.alive(person))
        return limits

    def _own_pool(self, index: int) -> AccountPool:
        account, nothing = self._account_index.accounts[index], self._nothing
        pool = AccountPool(
            account.kind, [index], nothing, nothing, nothing, nothing, nothing, nothing, nothing
        )
        if account.kind == "traditional" or account.inherited:
            # However the account fares, the program must be able to take this much.
            pool.rmd = np.minimum(
                self._rmd(index), _MOST_REQUIRED * np.minimum(self._horizon.growth[index], 1)
            )
        if account.kind == "traditional":
            pool.untaxed = self._untaxed_share(index)
            gifts = self._forecast.gifts[account.owner]
            if gifts is not None and account.may_give:
                pool.may_give = np.minimum(
                    self._horizon.flow(gifts).sum(axis=0), qcd_limit(self._plan.start_year)
                )
            if index in self._forecast.rolled_out:
                pool.rolls_out = self._horizon.flow(self._forecast.rolled_out[index]).sum(axis=0)
        if self._forecast.under_us and account.kind != "taxable" and not account.inherited:
            own, inherited = penalties_end(self._plan, account)
            early = self._horizon.starts < np.where(self._horizon.alive(account.owner), own, inherited)
            pool.penalty = np.asarray(early_penalty(account.kind, 1.0, early | self._in_sepp(index)))
            if account.kind == "roth":
                pool.locked = 1.0 * (early | self._young(account.owner))
        first_of_its_kind = [
            i for i in self._iras(account.owner) if self._account_index.kinds[i] == account.kind
        ][:1]
        if self.deposit_limits and first_of_its_kind == [index]:
            pool.may_deposit = np.minimum(self.deposit_limits[account.owner], self._income_limit(index))
            pool.deposit_account = index if pool.may_deposit.any() else None
        return pool

    def _untaxed_share(self, index: int) -> Floats:
        """Return the share of an account that is after-tax money. That is fixed in dollars, so growth thins it."""
        forecast, accounts = self._forecast, self._account_index.accounts
        group = next(group for group in rmd_groups(self._account_index) if index in group)
        opening = sum(accounts[i].after_tax for i in group) / max(sum(accounts[i].balance for i in group), 1)
        lengths = np.array([len(year.span) / 12 for year in forecast.schedule.years])
        growth = np.cumprod((forecast.growth[index] * (1 + forecast.inflation)) ** lengths)
        share: Floats = np.minimum(opening / growth[self._horizon.rows], 1.0)
        return share

    def _iras(self, person: int) -> list[int]:
        accounts = self._account_index.accounts
        sheltered = (*self._account_index.traditional, *self._account_index.roth)
        return [
            i
            for i in sheltered
            if accounts[i].owner == person
            and not (accounts[i].workplace or accounts[i].inherited or accounts[i].sepp)
        ]

    def _rmd(self, index: int) -> Floats:
        account, deaths, rates = self._account_index.accounts[index], self._horizon.deaths, []
        for year in self._horizon.years:
            alive = [death > year.span.start for death in deaths]
            key = (index, year.index, alive[0], alive[-1])
            if key not in self._rmd_rates:
                rate = float(distribution_rate(self._plan, account, year, [*alive]))
                if account.inherited:
                    rate = inherited_rate(self._plan, account, year.number)
                rate = self._first_rmd(index) if year.index == 0 else rate
                if (
                    account.sepp
                    and alive[account.owner]
                    and (dates := sepp_dates(self._plan, account))
                    and year.number in dates.years
                ):
                    age = year.number - self._plan.people[account.owner].born.year
                    rate = max(rate, float(sepp_payment(1.0, account.sepp.rate, age)))
                self._rmd_rates[key] = rate
            rates.append(self._rmd_rates[key])
        return np.array(rates)

    def _in_sepp(self, index: int) -> Bools:
        """The years of an account's 72(t) series."""
        dates = sepp_dates(self._plan, self._account_index.accounts[index])
        if dates is None:
            return self._nothing > 0
        begun = np.array([year.number >= dates.years.start for year in self._horizon.years])
        is_alive = self._horizon.alive(self._account_index.owners[index])
        return np.asarray(begun & is_alive & (self._horizon.starts < dates.ends))

    def _first_rmd(self, index: int) -> float:
        """The share of an account that is still to come out in the plan's first year."""
        forecast, balances = self._forecast, [account.balance for account in self._account_index.accounts]
        year = forecast.schedule.years[0]
        required = required_distributions(
            self._plan, self._account_index, self._horizon.lives, year, np.array(balances)[:, None]
        )
        for accounts, due in (
            required.after({**forecast.schedule.taken_so_far})
            .after(forecast.earlier.withdrawals)
            .left.items()
        ):
            if index in accounts:
                return min(highest(due) / max(sum(balances[each] for each in accounts), 1.0), 1.0)
        return 0.0

    def _young(self, owner: int) -> Bools:
        """The years in which a Roth's earnings are still taxed. A new one is taken to open with spending."""
        plan = self._plan
        spending_starts = (plan.start_month + int(self._forecast.schedule.spending_starts[0])) // 12
        dates = [
            account.opened or 0
            for account in plan.accounts
            if account.kind == "roth" and account.owner == owner and not account.inherited
        ]
        opened = min(dates, default=spending_starts)
        return np.array([year.number < opened + ROTH_YEARS for year in self._horizon.years])

    def _income_limit(self, index: int) -> Floats:
        """The deposit that is allowed, or deductible, at an estimate of MAGI: income, or else spending."""
        forecast, horizon, account = self._forecast, self._horizon, self._account_index.accounts[index]
        at_work = {other.owner for other in self._plan.accounts if other.workplace and other.contribution}
        if not forecast.under_us or (account.kind == "traditional" and not at_work):
            return self._nothing + np.inf
        income = forecast.recurring_income + forecast.ordinary_receipts + forecast.gains + forecast.benefits
        magi = np.maximum(horizon.flow(income, from_january=True).sum(axis=0), self._plan.spending.amount)
        born, joint = self._plan.people[account.owner].born.year, horizon.alive(0) & horizon.alive(-1)
        limits = []
        for year, married, own in zip(horizon.years, joint & (self._plan.is_couple), magi, strict=True):
            start, end = roth_ira_phase_out(year.number, bool(married))
            if account.kind == "traditional":
                start, end = ira_deduction_phase_out(year.number, bool(married), account.owner in at_work)
            share = min(max((end - own * forecast.drift) / (end - start), 0.0), 1.0)
            limits.append(share * ira_limit(year.number, year.number - born) / forecast.drift)
        return np.array(limits)
