"""Moves cash in and out of the accounts, and adds each move to the year's totals."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from outlast.arrays import Amount, Floats, add, any_path, excess, is_zero, less, safe_ratio
from outlast.dates import NEVER
from outlast.plan.schema.strategy import ProportionalWithdrawals
from outlast.policies.withdrawals import (
    Budgeted,
    ByAccount,
    Ordered,
    Proportional,
    Withdrawal,
    WithdrawalPolicy,
)
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.accounts.gifts import Qcds, by_first_account, planned_qcds
from outlast.simulation.accounts.rmds import RmdTracker
from outlast.simulation.accounts.state import Accounts
from outlast.simulation.lives import Lives
from outlast.simulation.reverse_mortgage import ReverseMortgages
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.history import EarlierMonths
from outlast.simulation.tax.income import Assessment, Charges, TaxableIncome
from outlast.simulation.tax.rules import TaxYear

# A bill is met if it is short by less than this, so that rounding fails nobody.
HALF_A_CENT = 0.005


class CashManager:
    """Raises and saves cash, and keeps the year's totals."""

    def __init__(self, schedule: Schedule, lives: Lives) -> None:
        self.accounts = Accounts(schedule, lives)
        self.totals = YearTotals(self.accounts.wealth)
        proportional = isinstance(schedule.plan.withdrawals, ProportionalWithdrawals)
        self.policy: WithdrawalPolicy = (
            Proportional() if proportional else Ordered(schedule.account_index.order)
        )
        self._qcd_shares: Qcds = {}  # of each month's gifts
        self.on_hand: Amount = 0.0  # in hand, between a surplus or an RMD and the tax that follows it
        self.reverse_mortgages = ReverseMortgages(schedule.plan, lives)
        self.failure_month = np.full(lives.paths, NEVER)
        self._allowed_shortfall = np.full(lives.paths, HALF_A_CENT)  # only the first failure is dated

    def raise_cash(self, amount: Floats, month: int) -> Floats:
        """Withdraw by the plan's rule. Returns what could not be raised."""
        funds = self.accounts.funds(month)
        withdrawal = self.policy.allocate(amount, funds)
        self.withdraw(withdrawal.parts, funds)
        return withdrawal.left

    def borrow(self, unpaid: Amount, optional: Amount, month: int, period: Period) -> Amount:
        """Borrow on the home for what savings left `unpaid`, but not for its `optional` part. Returns what is left."""
        if not self.reverse_mortgages:
            return unpaid
        borrowed = self.reverse_mortgages.borrow(excess(unpaid, optional), month, period)
        self.totals.borrowed = add(self.totals.borrowed, borrowed)
        return less(unpaid, borrowed)

    def take_from(self, accounts: Sequence[int], amount: Amount, month: int) -> Amount:
        """Withdraw from these accounts in turn. Returns what they could pay."""
        funds = self.accounts.funds(month)
        withdrawal = Withdrawal(np.full_like(funds.balances[0], amount), funds)
        withdrawal.in_turn(accounts)
        self.withdraw(withdrawal.parts, funds)
        return add(*withdrawal.parts.values())

    def withdraw(self, parts: ByAccount, funds: Funds) -> None:
        accounts, totals, savings = self.accounts, self.totals, funds.account_index.savings
        totals.taxable += accounts.withdraw(parts, funds)
        if savings in parts and not is_zero(accounts.surplus):
            # Income that is put by and then spent within the year was neither saved nor withdrawn.
            spent = np.minimum(parts[savings], accounts.surplus)
            netted = np.minimum(spent, totals.saved)  # the rest was put by before the plan started
            parts, totals.saved = {**parts, savings: parts[savings] - netted}, totals.saved - netted
            left = accounts.surplus - spent
            accounts.surplus = left if any_path(left) else 0.0
        totals.record_withdrawals(parts)
        if isinstance(self.policy, Budgeted):
            self.policy.spend(parts)

    def meet_event(self, account: int, received: Amount, due: Amount, month: int) -> Amount:
        """Pay one-time amounts into an account, and out of it. Returns what it could not pay."""
        accounts, totals, kind = self.accounts, self.totals, self.accounts.account_index.kinds[account]
        if not is_zero(received):
            accounts.deposit(account, received, is_spare_cash=True)
            totals.saved = add(totals.saved, received if kind == "taxable" else 0.0)
        paid: Amount = 0.0
        if not is_zero(due) and kind == "traditional":
            accounts.pay_out_untaxed(
                {account: (paid := np.minimum(due, accounts.holdings.balances[account]))}
            )
        elif not is_zero(due):
            paid = self.take_from([account], due, month)
        totals.events = add(totals.events, less(received, paid))
        return less(due, paid)

    def plan_gifts(self, schedule: Schedule, year: Period, month: int) -> None:
        """Set aside the part of the year's RMDs that gifts will meet."""
        self._qcd_shares = {}
        if any(flow.tables for flow in schedule.gifts_from_ira):
            qcds, owners = (
                planned_qcds(schedule, year, self.accounts.funds(month)),
                schedule.account_index.owners,
            )
            self.accounts.required = self.accounts.required.after(by_first_account(qcds))
            for group, amount in qcds.items():
                self._qcd_shares[group] = safe_ratio(
                    amount, year.value(schedule.gifts_from_ira[owners[group[0]]])
                )

    def qcds_in(self, schedule: Schedule, period: Period) -> ByAccount:
        """The period's gifts that IRAs are to pay, as far as their balances allow."""
        flows, owners = schedule.gifts_from_ira, schedule.account_index.owners
        due = {
            group: share * period.value(flows[owners[group[0]]]) for group, share in self._qcd_shares.items()
        }
        return RmdTracker(left=due).parts(list(self.accounts.balances))

    def give_from_iras(self, schedule: Schedule, period: Period) -> Amount:
        """Pay the period's QCDs, which are neither income nor a deduction. Returns their sum."""
        if not self._qcd_shares:
            return 0.0
        parts, totals = self.qcds_in(schedule, period), self.totals
        self.accounts.pay_out_untaxed(parts)
        given = add(*parts.values())
        totals.record_withdrawals(parts)
        totals.qcd, totals.taxable.charity = add(totals.qcd, given), less(totals.taxable.charity, given)
        return given

    def save(self, amount: Amount, is_surplus: bool = False) -> None:
        """Invest spare cash. A surplus of income pays the year's later bills before other savings do."""
        if any_path(amount):
            self.accounts.deposit(self.accounts.account_index.savings, amount, is_spare_cash=True)
            self.totals.saved = add(self.totals.saved, amount)
            if is_surplus:
                self.accounts.surplus = add(self.accounts.surplus, amount)

    def record_shortfall(self, amount: Amount, month: int) -> None:
        self.totals.shortfall = add(self.totals.shortfall, amount)
        failing = np.flatnonzero(amount > self._allowed_shortfall)
        self.failure_month[failing], self._allowed_shortfall[failing] = month, np.inf


@dataclass
class TaxReturn:
    """A year's rules, income and assessment, kept for the ledger."""

    rules: TaxYear
    income: TaxableIncome
    # Tax on this return that is not the plan's to pay: on salary alone, or on months before the start.
    elsewhere: Charges
    assessment: Assessment
    earlier: EarlierMonths


@dataclass
class YearTotals:
    """What has happened so far in a year. Dollars are nominal unless they are called real."""

    start_balance: Floats
    growth: Amount = 0.0
    fees: Amount = 0.0
    contributions: Amount = 0.0
    income: Amount = 0.0
    social_security: Amount = 0.0
    events: Amount = 0.0
    spending: Amount = 0.0
    shortfall: Amount = 0.0
    conversion: Amount = 0.0
    qcd: Amount = 0.0
    harvested_gains: Amount = 0.0
    harvested_losses: Amount = 0.0
    saved: Amount = 0.0
    borrowed: Amount = 0.0
    property_value: Amount = 0.0  # these two are at the year's end
    debt: Amount = 0.0
    paid: Charges = field(default_factory=Charges)
    withdrawals: ByAccount = field(default_factory=dict)
    conversions: ByAccount = field(default_factory=dict)
    deposits: ByAccount = field(default_factory=dict)  # transfers, and the optimizer's payments into IRAs

    real_spending: Amount = 0.0
    real_cut: Amount = 0.0  # how far spending fell below the stated amount; negative when above it
    discretionary: Amount = 0.0  # paid above the essential level

    taxable: TaxableIncome = field(default_factory=TaxableIncome)  # what the accounts have put on the return
    tax_return: TaxReturn | None = None

    def record_withdrawals(self, parts: ByAccount) -> None:
        for account, amount in parts.items():
            self.withdrawals[account] = add(self.withdrawals.get(account, 0.0), amount)

    @property
    def equity(self) -> Amount:
        return less(self.property_value, self.debt)
