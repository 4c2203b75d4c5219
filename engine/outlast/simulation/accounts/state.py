"""The accounts on each path: their holdings, and what the tax law needs to remember about them."""

import numpy as np

from outlast.arrays import (
    Amount,
    Flag,
    Floats,
    Ints,
    above_zero,
    add,
    any_path,
    collapse_flag,
    excess,
    is_zero,
    larger,
    less,
    pick,
    safe_ratio,
    tally,
    times,
)
from outlast.dates import NEVER
from outlast.law.accounts.distributions import penalty_age, stepped_up_share
from outlast.law.accounts.roth import RothLayers
from outlast.plan import Plan
from outlast.plan.schema.accounts import Account
from outlast.plan.schema.types import switched_on
from outlast.policies.rebalancing import RebalancingPolicy
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.after_tax import AfterTaxBasis
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.accounts.holdings import Holdings
from outlast.simulation.accounts.ladders import HeldLadder, Ladders
from outlast.simulation.accounts.location import AssetLocation, PooledAccounts
from outlast.simulation.accounts.lots import Lots
from outlast.simulation.accounts.rmds import RmdTracker, required_distributions
from outlast.simulation.accounts.sepp import first_sepp_payment, sepp_dates
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.income import TaxableIncome


class Accounts:
    """The state of every account on every path."""

    def __init__(self, schedule: Schedule, lives: Lives) -> None:
        self._plan, self._lives, self.account_index = schedule.plan, lives, schedule.account_index
        accounts = self.account_index.accounts
        balances = [lives.fixed(table) for table in schedule.opening_balances]
        self.holdings = Holdings(balances, schedule.weights_in(0, lives), lives.paths)
        self.lots: dict[int, Lots] = {}
        for index in self.account_index.taxable:
            basis = accounts[index].basis
            self.lots[index] = Lots(np.full(lives.paths, balances[index] if basis is None else basis))
        self._heir_tax_rate = lives.fixed(schedule.heir_tax_rate)
        self.layers: dict[int, RothLayers] = {}  # by owner: the law pools a person's Roths
        self._penalties_end: dict[int, tuple[int, int]] = {}
        if self._plan.uses_us_law:
            self.layers = {owner: _opening_layers(self._plan, owner) for owner in self.account_index.roth_of}
            self._penalties_end = {
                index: penalties_end(self._plan, account)
                for index, account in enumerate(accounts)
                if account.kind != "taxable" and not account.inherited
            }
        self.year = 0
        self.medical: Amount = 0.0
        self.required = RmdTracker()
        self.surplus: Amount = 0.0
        so_far = self._plan.so_far
        self.after_tax = AfterTaxBasis.opening(
            self.account_index, (so_far.withdrawals or 0.0) + (so_far.conversions or 0.0)
        )
        self._sepps = {
            index: dates for index, own in enumerate(accounts) if (dates := sepp_dates(self._plan, own))
        }
        self._payments: ByAccount = {}  # of each series, once it has begun
        self.ladders = Ladders()
        self._location = AssetLocation.of(self._plan, self.account_index)
        self.place_bonds()

    @property
    def balances(self) -> Floats:
        """Each account's holdings and ladders together: (accounts, paths)."""
        if not self.ladders.held:
            return self.holdings.balances
        balances = self.holdings.balances.copy()
        for account, value in self.ladders.by_account.items():
            balances[account] += value
        return balances

    @property
    def wealth(self) -> Floats:
        wealth = self.holdings.wealth
        for ladder in self.ladders.held:
            wealth += ladder.value
        return wealth

    def scale(self, factor: Floats) -> None:
        self.holdings.scale(factor)
        self.ladders.scale(factor)

    def resize(self, wealth: Floats) -> None:
        """Scale all that the accounts hold and remember to this wealth. Empty ones get it as taxable savings."""
        held = self.wealth
        factor = np.where(held > 1, safe_ratio(wealth, held), 1.0)
        self.scale(factor)
        for lots in self.lots.values():
            lots.basis, lots.new_basis = lots.basis * factor, times(lots.new_basis, factor)
        for layers in self.layers.values():
            layers.scale(factor)
        self.after_tax.scale(factor)
        if any_path(held <= 1):
            self.deposit(self.account_index.savings, wealth * (held <= 1))

    def buy_ladders(self) -> Amount:
        """Buy as much of each of the plan's ladders as its account can pay for. Returns the gains realized."""
        gains: Amount = 0.0
        for ladder in switched_on(self._plan.ladders):
            if not (cost := self._plan.cost_of_ladder(ladder)):
                continue
            balance = self.holdings.balances[ladder.account]
            paid = np.minimum(balance, cost)
            if (lots := self.lots.get(ladder.account)) and ladder.owned:
                lots.basis = np.maximum(lots.basis - paid, 0.0)  # its growth has been taxed each year
            elif lots:
                gains = add(gains, lots.gain_on(paid, balance))
                lots.sell(paid, balance)
            self.holdings.sell(ladder.account, paid)
            self.ladders.held.append(HeldLadder(ladder, self._plan.months_of_ladder(ladder), paid))
        return gains

    def collect_from_ladders(self, month: int, inflation: Floats) -> tuple[Amount, Amount]:
        """Move a month's payments to the rest of their accounts. Returns the growth, and its taxable part."""
        total: Amount = 0.0
        taxable: Amount = 0.0
        for account, growth, payment in self.ladders.mature(month, inflation):
            total, taxable = add(total, growth), add(taxable, growth if account in self.lots else 0.0)
            self._reinvest(account, payment)
        return total, taxable

    def _reinvest(self, account: int, from_ladder: Amount) -> None:
        if any_path(from_ladder):
            if account in self.lots:
                self.lots[account].buy(from_ladder, self.holdings.balances[account], is_spare_cash=True)
            self.holdings.buy(account, from_ladder)

    def open_year(self, year: PlanYear, medical: Amount) -> None:
        self.year, self.medical, self.surplus = year.number, medical, 0.0
        self.required = required_distributions(
            self._plan, self.account_index, self._lives, year, self.balances
        )
        self.after_tax.open_year(self.balances)
        self._require_sepp(year)
        start = year.span.start
        self._penalties_end = {
            index: ends for index, ends in self._penalties_end.items() if max(ends) > start
        }
        for owner, layers in list(self.layers.items()):
            layers.age(year.number)
            if self.account_index.roth_of[owner] not in self._penalties_end and not any_path(
                layers.is_young(year.number)
            ):
                del self.layers[owner]  # from now on, all of it comes out free

    def funds(self, month: int) -> Funds:
        early: dict[int, Flag] = {}
        for index, (own, inherited) in self._penalties_end.items():
            young = pick(
                self._lives.alive(self.account_index.owners[index], month), month < own, month < inherited
            )
            if any_path(young):
                early[index] = young
        balances = list(self.holdings.balances)
        return Funds(
            self.account_index,
            self.year,
            balances,
            self.lots,
            self.layers,
            early,
            self.medical,
            self.required,
            self.surplus,
            self.after_tax.free_share,
            self._in_sepp(month),
            self.ladders.by_account,
        )

    def deposit(self, account: int, amount: Amount, is_spare_cash: bool = False) -> None:
        if account in self.lots:
            self.lots[account].buy(amount, self.holdings.balances[account], is_spare_cash)
        elif layers := self._layers_of(account):
            layers.contribute(amount, self.year)
        self.holdings.buy(account, amount)

    def withdraw(self, parts: ByAccount, funds: Funds) -> TaxableIncome:
        income, self.required = funds.income_from(parts), self.required.after(parts)
        self.after_tax.count(parts)
        self._sell_ladders_for(parts)
        for account, amount in parts.items():
            if account in self.lots:
                self.lots[account].sell(amount, self.holdings.balances[account])
            elif self.account_index.kinds[account] == "hsa":
                self.medical = above_zero(self.medical - amount)
            elif layers := self._layers_of(account):
                layers.withdraw(amount)
            self.holdings.sell(account, amount)
        return income

    def pay_out_untaxed(self, parts: ByAccount) -> None:
        """Take out of traditional accounts what is no distribution: a gift, a rollover or an annuity's price."""
        self._sell_ladders_for(parts)
        for account, amount in parts.items():
            self.holdings.sell(account, amount)

    def _sell_ladders_for(self, parts: ByAccount) -> None:
        for account in parts.keys() & self.ladders.by_account.keys() if self.ladders.held else ():
            sold_early = excess(parts[account], self.holdings.balances[account])
            self.ladders.sell(account, sold_early)
            self._reinvest(account, sold_early)

    def convert(self, parts: ByAccount) -> None:
        self.after_tax.count(parts)
        for account, amount in parts.items():
            roth = self.account_index.roth_of[self.account_index.owners[account]]
            self.holdings.sell(account, amount)
            self.holdings.buy(roth, amount)
            if layers := self._layers_of(roth):
                layers.convert(amount, self.year, times(amount, self.after_tax.free_share.get(account, 0.0)))

    def reinvest_yield(self, rates: Floats) -> Amount:
        """What the taxable accounts pay out, at these rates on each asset. It adds to their basis."""
        total: Amount = 0.0
        for account, lots in self.lots.items():
            if not is_zero(payout := self.holdings.payout(account, rates)):
                lots.reinvest(payout)
                total = add(total, payout)
        return total

    def place_bonds(self) -> None:
        """Put bonds and cash where the plan wants them, as it starts and so without tax."""
        holdings = self.holdings
        if self._location:
            for account, target in self._location.targets(holdings.balances, holdings.weights).items():
                holdings.positions(account)[:] = target

    def rebalance(self, policy: RebalancingPolicy) -> Amount:
        """Rebalance where the policy says to, and return the gains realized."""
        holdings, together = self.holdings, self._location.accounts if self._location else []
        due = {
            account: policy.paths_due(holdings, account)
            for account in holdings.in_use
            if account not in together
        }
        gains = [self._realize_overweight(account, paths) for account, paths in due.items()]
        holdings.rebalance(due)
        if self._location:
            paths = policy.paths_due(PooledAccounts(holdings, together), 0)
            for account, target in self._location.targets(holdings.balances, holdings.weights).items():
                gains.append(self._realize_overweight(account, paths, target))
                holdings.positions(account)[:, paths] = target[:, paths]
        return add(*gains)

    def _realize_overweight(self, account: int, paths: Ints | slice, target: Floats | None = None) -> Amount:
        if account not in self.lots:
            return 0.0
        balance = self.holdings.balances[account]
        sold = np.zeros_like(balance)
        sold[paths] = safe_ratio(self.holdings.overweight(account, paths, target), balance[paths])
        return self.lots[account].reset(sold, balance)

    def step_up(self, person: int, died: Flag, year: int) -> None:
        """Reset the basis that a person's death steps up."""
        for index, lots in self.lots.items():
            account = self.account_index.accounts[index]
            share = stepped_up_share(account.joint, account.owner == person, self._plan.state_in(year))
            lots.reset(share * died, self.holdings.balances[index])

    def _layers_of(self, index: int) -> RothLayers | None:
        account = self.account_index.accounts[index]
        return self.layers.get(account.owner) if account.kind == "roth" and not account.inherited else None

    def _in_sepp(self, month: int) -> dict[int, Flag]:
        running = {
            index: collapse_flag(self._lives.alive(self.account_index.owners[index], month))
            for index in self._payments
            if month < self._sepps[index].ends
        }
        return {index: flag for index, flag in running.items() if flag is not False}

    def _require_sepp(self, year: PlanYear) -> None:
        for index, dates in self._sepps.items():
            account = self.account_index.accounts[index]
            if year.number >= dates.years.start and index not in self._payments:
                self._payments[index] = first_sepp_payment(
                    self._plan, account, year.number, self.balances[index]
                )
            if year.number in dates.years:
                due = times(self._payments[index], tally(self._lives.alive(account.owner, year.span.start)))
                self.required.left[index,] = larger(due, self.required.left.get((index,), 0.0))

    @property
    def untaxed(self) -> Floats:
        """The money on which heirs would pay income tax."""
        balances, index = self.balances, self.account_index
        pre_tax = balances[[*index.traditional, *index.hsa]].sum(axis=0)
        return np.asarray(less(pre_tax, self.after_tax.left_in(balances)))

    @property
    def heirs_tax(self) -> Floats:
        return np.asarray(self._heir_tax_rate * self.untaxed)


def penalties_end(plan: Plan, account: Account) -> tuple[int, int]:
    """The first month with no early-withdrawal penalty: for the owner, and for a survivor who holds it."""
    if account.inherited:
        return 0, 0
    age = penalty_age(account.kind)
    own = plan.month_of(age, account.owner)
    if account.is_457b and account.kind == "traditional":
        own = min(own, plan.month_of("retirement", account.owner))
    if account.penalty_free_from is not None:
        own = min(own, plan.month_of(account.penalty_free_from, account.owner))
    # A death lifts the penalty (26 U.S.C. 72(t)(2)(A)(ii)), but an HSA becomes the survivor's own.
    return own, plan.month_of(age, 1 - account.owner) if plan.is_couple and account.kind == "hsa" else 0


def _opening_layers(plan: Plan, owner: int) -> RothLayers:
    own = [each for each in plan.accounts if (each.kind, each.owner, each.inherited) == ("roth", owner, None)]
    opened = min(
        (account.opened or 0 for account in own), default=NEVER
    )  # one with no date is taken to be old
    layers = RothLayers(opened, sum(account.basis or 0.0 for account in own), {})
    for year, amount in sorted(past for account in own for past in account.past_conversions.items()):
        layers.convert(amount, year)
    return layers
