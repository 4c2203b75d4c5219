"""The end of the tax year: required distributions, then transfers, then conversions, then tax."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outlast.arrays import (
    Amount,
    Flag,
    above_zero,
    add,
    any_path,
    excess,
    highest,
    is_zero,
    less,
    lowest,
    safe_ratio,
    smaller,
    tally,
    times,
)
from outlast.policies.conversions import ConversionGoal
from outlast.policies.withdrawals import Budgeted, ByAccount
from outlast.simulation.cash import CashManager, TaxReturn
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.conversion import ConversionSearch
from outlast.simulation.tax.gross_up import TaxProblem, smallest_withdrawal
from outlast.simulation.tax.harvesting import harvest_gains
from outlast.simulation.tax.history import TaxHistory
from outlast.simulation.tax.income import Charges, TaxableIncome
from outlast.simulation.tax.rules import TaxYear

# Dollars: what the search for the withdrawal may be out by.
_NEGLIGIBLE = 0.001


@dataclass
class Settlement:
    """Closes a tax year: RMDs, conversions, harvesting and the payment of tax."""

    schedule: Schedule
    cash: CashManager
    tax_history: TaxHistory
    rules: TaxYear
    year: PlanYear
    period: Period
    month: int

    def take_required_distributions(self) -> None:
        """Take what is left of the RMDs, and of the optimizer's budgets for traditional accounts."""
        cash = self.cash
        if corrections := cash.accounts.after_tax.settle(cash.accounts.balances):
            funds = cash.accounts.funds(self.month)
            cash.totals.taxable += replace(funds, free_share={}, in_sepp={}).income_from(corrections)
        if isinstance(cash.policy, Budgeted):
            budgets, accounts = cash.policy.budgets, self.schedule.account_index.traditional
            balances = cash.accounts.holdings.balances
            self._take({index: np.minimum(budgets.get(index, 0.0), balances[index]) for index in accounts})
        if cash.accounts.required.left:
            self._take(cash.accounts.required.parts(list(cash.accounts.balances)))

    def make_transfers(self) -> None:
        """Pay the contributions that no salary does, from cash and taxable savings that the year's tax leaves."""
        saving, account_index = self.schedule.saving, self.schedule.account_index
        if not (wanted := saving.transfers_in(self.period)):
            return
        taxable = self.cash.accounts.holdings.balances[list(account_index.taxable)].sum(axis=0)
        spare = excess(taxable + self._covered, self.rules.assess(self._income).charges.total)
        share = smaller(safe_ratio(spare, add(*wanted.values())), 1.0)
        paid = {index: self._deposit(index, amount * share) for index, amount in wanted.items()}
        self.cash.totals.taxable += saving.deduction(account_index, self.period, paid, self._income)

    def make_deposits(self, deposits: ByAccount) -> None:
        """Make the optimizer's IRA deposits, from cash and taxable savings."""
        for account, wanted in deposits.items():
            amount = self._deposit(account, wanted)
            if self.schedule.account_index.kinds[account] == "traditional":
                self.cash.totals.taxable += TaxableIncome(other=-amount, ira_contributions=amount)

    def convert_and_pay_tax(self, goal: ConversionGoal | None, harvests: Amount) -> None:
        cash, totals = self.cash, self.cash.totals
        funds = cash.accounts.funds(self.month)
        problem = TaxProblem(self.rules, self._income, funds, cash.policy, self._covered)
        if goal and any_path(funds.traditional()):
            problem.converting = ConversionSearch(goal, self.rules, problem.income, funds, cash.policy)
        found = smallest_withdrawal(problem)
        totals.taxable += funds.income_from_converting(found.conversion)
        totals.conversion, totals.conversions = add(*found.conversion.values()), found.conversion
        cash.accounts.convert(found.conversion)
        self._take(found.parts)
        assessment = found.assessment
        if any_path(harvests) and any_path(harvest_gains(cash, self.rules, self._income, harvests)):
            assessment = self.rules.assess(self._income)
        self._pay(assessment.charges - self._elsewhere + self.tax_history.owed)
        self.tax_history.owed = Charges()
        totals.tax_return = TaxReturn(
            self.rules, self._income, self._elsewhere, assessment, self.tax_history.earlier
        )

    @cached_property
    def _scheduled(self) -> TaxableIncome:
        return self.tax_history.scheduled_income(self.schedule, self.period)

    @cached_property
    def _elsewhere(self) -> Charges:
        return self.tax_history.paid_elsewhere(self.schedule, self.period, self.rules)

    @property
    def _income(self) -> TaxableIncome:
        return self._scheduled + self.cash.totals.taxable

    @property
    def _covered(self) -> Amount:
        """The part of the year's charges that needs no withdrawal."""
        return less(add(self.cash.on_hand, self._elsewhere.total), self.tax_history.owed.total)

    def _take(self, parts: ByAccount) -> None:
        self.cash.withdraw(parts, self.cash.accounts.funds(self.month))
        self.cash.on_hand = add(self.cash.on_hand, *parts.values())

    def _deposit(self, account: int, wanted: Amount) -> Amount:
        cash, totals = self.cash, self.cash.totals
        sold = cash.take_from(self.schedule.account_index.taxable, excess(wanted, cash.on_hand), self.month)
        amount = np.minimum(wanted, cash.on_hand + sold)
        cash.on_hand = cash.on_hand + sold - amount
        cash.accounts.deposit(account, amount)
        totals.saved = add(totals.saved, amount)
        totals.deposits[account] = add(totals.deposits.get(account, 0.0), amount)
        return amount

    def _pay(self, charges: Charges) -> None:
        cash, totals, total = self.cash, self.cash.totals, charges.total
        spare, cash.on_hand = less(cash.on_hand, total), 0.0
        if highest(spare) > _NEGLIGIBLE:
            cash.save(times(spare, tally(spare > _NEGLIGIBLE)))
        if lowest(spare) < -_NEGLIGIBLE:
            unpaid = times(-spare, tally(spare < -_NEGLIGIBLE))
            unpaid = cash.borrow(unpaid, totals.discretionary, self.month, self.period)
            # Tax comes first: with no savings left, it could only have been paid by spending less that year.
            forgone = np.minimum(unpaid, totals.spending)
            real_forgone = safe_ratio(forgone, totals.spending) * totals.real_spending
            totals.spending = totals.spending - forgone
            totals.real_spending = totals.real_spending - real_forgone
            totals.real_cut = totals.real_cut + real_forgone
            cash.record_shortfall(above_zero(unpaid - totals.discretionary), self.month)
            charges = charges * (1 - safe_ratio(unpaid - forgone, np.abs(total)))
        totals.paid += charges


def assess_late_income(cash: CashManager, tax_history: TaxHistory, late: TaxableIncome, ending: Flag) -> None:
    """Carry to next January the tax on yield and gains that came after this January's settlement."""
    totals, early = cash.totals, cash.totals.tax_return
    assert early is not None
    income = early.income + late
    totals.tax_return = replace(early, income=income, assessment=early.rules.assess(income))
    owed = totals.tax_return.assessment.charges - early.assessment.charges
    if any_path(ending) and not is_zero(owed.total):
        wealth = cash.accounts.wealth
        payable = np.minimum(safe_ratio(wealth, np.abs(owed.total)), 1.0)
        from_estate = owed * (payable * ending)
        cash.accounts.scale(np.maximum(1 - safe_ratio(from_estate.total, wealth), 0.0))
        totals.paid += from_estate
    tax_history.owed = owed * (1 - tally(ending))
