"""What the markets, and rebalancing, do to the accounts each month."""

import json
from collections.abc import Sequence

import numpy as np

from outlast.arrays import Floats, add, is_zero
from outlast.markets import MarketDraws
from outlast.markets.collars import collar_factors
from outlast.plan.schema.market import Asset
from outlast.policies.rebalancing import rebalancing_policy
from outlast.simulation.accounts.state import Accounts
from outlast.simulation.cash import CashManager
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanMonth
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.income import TaxableIncome


class Investing:
    """Applies returns, fees, yields and rebalancing."""

    def __init__(self, schedule: Schedule, draws: MarketDraws, lives: Lives, keep_ledger: bool) -> None:
        plan = schedule.plan
        self._draws, self._keep_ledger = draws, keep_ledger
        self._fee = lives.fixed(schedule.fee) / 12
        self._rebalancing = rebalancing_policy(plan.portfolio.rebalancing) if len(draws.assets) > 1 else None
        # A month's payout on a dollar of each asset, by its line on the return.
        self._yields = {
            line: rates / 12 for line, rates in yields_by_line(draws.assets).items() if plan.is_taxed
        }
        self._collars = _collars(schedule, draws)

    def earn_returns_and_pay_fees(self, cash: CashManager, month: PlanMonth) -> None:
        holdings, totals = cash.accounts.holdings, cash.totals
        for line, rates in self._yields.items():
            setattr(
                totals.taxable, line, add(getattr(totals.taxable, line), cash.accounts.reinvest_yield(rates))
            )
        before = holdings.wealth if self._keep_ledger else None
        growth = self._draws.growth(month.index)
        if not is_zero(self._fee):
            growth *= 1 - self._fee
        holdings.grow(growth, {account: self._collared(growth, account, month) for account in self._collars})
        if before is not None:
            before_fees = holdings.wealth / (1 - self._fee)
            totals.growth = totals.growth + (before_fees - before)
            totals.fees = totals.fees + before_fees * self._fee
        if cash.accounts.ladders.held:
            prices = self._draws.prices
            earned, taxable = cash.accounts.collect_from_ladders(
                month.index, prices[month.index + 1] / prices[month.index]
            )
            totals.growth = add(totals.growth, earned)
            totals.taxable.treasury_interest = add(totals.taxable.treasury_interest, taxable)

    def monthly_yield(self, accounts: Accounts, among: Sequence[int]) -> TaxableIncome:
        """Return what some accounts would pay out in a month, as they stand."""
        payout = accounts.holdings.payout
        return TaxableIncome(
            **{line: add(*(payout(index, rates) for index in among)) for line, rates in self._yields.items()}
        )

    def rebalance(self, cash: CashManager, month: PlanMonth) -> None:
        if self._rebalancing is not None and self._rebalancing.looks_in(month.of_year):
            income = cash.totals.taxable
            income.gains = add(income.gains, cash.accounts.rebalance(self._rebalancing))

    def _collared(self, growth: Floats, account: int, month: PlanMonth) -> Floats:
        collared = growth.copy()
        for row in self._draws.stock_rows:
            collared[row] *= self._collars[account][month.index // 12]
        return collared


def yields_by_line(assets: Sequence[Asset]) -> dict[str, Floats]:
    """Each asset's yearly yield, under the line of `TaxableIncome` that it goes on. Unused lines are left out."""
    names = {"taxable": "interest", "treasury": "treasury_interest", "exempt": "exempt_interest"}
    lines = np.array(["dividends" if asset.kind == "stocks" else names[asset.interest] for asset in assets])
    yields = np.array([asset.yield_ for asset in assets])
    return {
        line: yields * (lines == line)
        for line in ("dividends", *names.values())
        if yields[lines == line].any()
    }


def _collars(schedule: Schedule, draws: MarketDraws) -> dict[int, Floats]:
    shared: dict[str, Floats] = {}
    by_account = {}
    for index, account in enumerate(schedule.account_index.accounts):
        if account.collar is not None:
            key = json.dumps([account.allocation, account.collar.min_real_return], sort_keys=True)
            if key not in shared:
                shared[key] = collar_factors(schedule.plan, draws, schedule.weights[:, index], account.collar)
            by_account[index] = shared[key]
    return by_account
