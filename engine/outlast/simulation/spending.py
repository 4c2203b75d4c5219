"""Spending: what the rule calls for, and how much of it is paid."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from outlast.arrays import (
    Amount,
    Flag,
    Floats,
    above_zero,
    add,
    any_path,
    is_zero,
    larger,
    less,
    negated,
    over,
    pick,
    safe_ratio,
    tally,
    times,
)
from outlast.markets.lifespans import life_expectancy
from outlast.plan import Plan, limits
from outlast.plan.schema.spending import ConstantSpending
from outlast.plan.schema.strategy import OptimizedWithdrawals
from outlast.policies.spending import Resources, SpendingPolicy, spending_policy
from outlast.simulation.cash import CashManager
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanMonth, PlanYear
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule

# Given a year, its real opening wealth, the pre-tax part of that, and the lives: the spending at the rule's chances.
RiskBasedLevels: TypeAlias = Callable[[PlanYear, Floats, Floats, Lives], Floats]
_RESERVE = 1.25  # of the essentials of the plan's last months, since markets may yet fall


class SpendingState:
    """What the spending rule has called for and paid, on each path."""

    def __init__(
        self, schedule: Schedule, lives: Lives, scale: Amount, risk_based_levels: RiskBasedLevels | None
    ) -> None:
        self._schedule, self._plan, self._lives, self._scale = schedule, schedule.plan, lives, scale
        self.policy = spending_policy(self._plan.spending, scale)
        self.stated_amount = self._plan.spending.amount * (
            scale if isinstance(self._plan.spending, ConstantSpending) else 1.0
        )
        self.risk_based_levels = risk_based_levels
        self._pays_from_hsa = self._plan.pays_medical_from_hsa
        self.started: Flag = False
        self.starting_wealth: Amount = np.nan  # real
        self.afforded: Amount | None = None  # set by the optimizer

    def target(self, cash: CashManager, month: PlanMonth, period: Period) -> Amount:
        """The real yearly spending that the rule would call for, for the whole household, on what is known now."""
        policy, (years, shared_years) = copy(self.policy), self._time(period)
        self._review(policy, cash, month, period, self._starting(years))
        return safe_ratio(policy.call(years, shared_years), shared_years)

    def pay(self, cash: CashManager, month: PlanMonth, period: Period, unpaid_event: Amount) -> None:
        """Pay a period's spending, from income and then savings. A surplus is left on hand."""
        if (
            self._schedule.cash_flow_months.is_empty(period.months)
            and is_zero(unpaid_event)
            and not self._lives.care
        ):
            return
        totals, price = cash.totals, period.price
        income, benefits = period.value(self._schedule.income), period.value(self._schedule.social_security)
        care = times(self._lives.care_cost(period.months), price)
        expenses = add(period.value(self._schedule.expenses), care)
        stated, called, essential = self._call(cash, month, period)
        if any_path(care):
            totals.taxable.medical = add(totals.taxable.medical, care)
            kept = self._lives.spending_kept_in_care(period.months)
            is_all_essential = called is essential
            stated, called, essential = times(stated, kept), times(called, kept), times(essential, kept)
            essential = called if is_all_essential else essential
        received = add(
            income,
            benefits,
            self._from_hsa(cash, month, period, care),
            cash.give_from_iras(self._schedule, period),
        )
        spending = add(times(called, price), expenses)
        if is_zero(received) and is_zero(spending) and is_zero(unpaid_event):
            return

        owed = less(add(spending, unpaid_event), received)
        need = owed if isinstance(owed, np.ndarray) else np.full_like(price, owed)
        if not is_zero(received):
            gap = np.maximum(need, 0.0)
            cash.on_hand, need = gap - need, gap
        unpaid = cash.raise_cash(need, month.index) if any_path(need) else need

        discretionary = 0.0 if called is essential else (called - essential) * price
        cut = less(stated, called)
        if any_path(unpaid):
            unpaid = np.asarray(cash.borrow(unpaid, discretionary, month.index, period))
            forgone = np.minimum(unpaid, spending)
            spending, cut = spending - forgone, cut + forgone / price
            if not is_zero(unpaid_event):
                unpaid_event = unpaid_event - (unpaid - forgone)
            if is_zero(discretionary):
                cash.record_shortfall(unpaid, month.index)
            else:
                cash.record_shortfall(above_zero(unpaid - discretionary), month.index)
                discretionary = above_zero(discretionary - unpaid)
        totals.income, totals.social_security = (
            add(totals.income, income),
            add(totals.social_security, benefits),
        )
        totals.events = less(totals.events, unpaid_event)
        totals.spending = add(totals.spending, spending)
        totals.real_spending = add(totals.real_spending, over(spending, price))
        totals.real_cut, totals.discretionary = (
            add(totals.real_cut, cut),
            add(totals.discretionary, discretionary),
        )

    def _call(self, cash: CashManager, month: PlanMonth, period: Period) -> tuple[Amount, Amount, Amount]:
        """Real base spending over the period: the stated amount, what is called for, and its essential part."""
        years, shared_years = self._time(period)
        if is_zero(years):
            return 0.0, 0.0, 0.0
        rule, accounts, starting = self._plan.spending, cash.accounts, self._starting(years)
        if any_path(starting):
            self.starting_wealth = pick(starting, accounts.wealth / period.price, self.starting_wealth)
        if any_path(starting) or self.policy.reviews(self._is_january(month, period)):
            self._review(self.policy, cash, month, period, starting)
        if any_path(starting):
            self.started = self.started | starting
        called = self.policy.call(years, shared_years)
        if isinstance(rule, ConstantSpending):
            if self.afforded is None:
                return called, called, called
            essential = min(rule.essential_level, rule.amount) * self._scale * shared_years
            return called, larger(called * self.afforded, essential), essential
        essential = self.policy.essential * shared_years
        if self.afforded is not None:
            called = larger(called * self.afforded, essential)
        is_last_year = month.rest_of_year.stop == self._plan.months and not self._plan.has_random_lifespans
        if self.risk_based_levels and is_last_year and len(period.months) == 1:
            called = np.minimum(called, essential + self._spare_at_the_end(cash, month, period, essential))
        return rule.amount * shared_years, called, essential

    def _spare_at_the_end(
        self, cash: CashManager, month: PlanMonth, period: Period, essential: Amount
    ) -> Floats:
        """What a month of the last year may spend above its essentials, and leave enough for the months to come.

        Guardrails by chance spend savings down, and would otherwise fail in one last December of five.
        """
        schedule = self._schedule
        net = (
            period.value(schedule.expenses)
            - period.value(schedule.income)
            - period.value(schedule.social_security)
        )
        need = essential + net / period.price + self._lives.care_cost(period.months)
        later = _RESERVE * above_zero(need) * (len(month.rest_of_year) - 1)
        return np.maximum(cash.accounts.wealth / period.price - need - later, 0.0)

    def _review(
        self, policy: SpendingPolicy, cash: CashManager, month: PlanMonth, period: Period, starting: Flag
    ) -> None:
        schedule, (years, shared_years) = self._schedule, self._time(period)
        left = years_left(self._plan, self._lives, month.index) if self._plan.spending.rule == "vpw" else 0
        # The level holds until the next review, so it goes by the income until then.
        ahead = period
        if len(period.months) == 1 and not policy.reviews(january=False):
            ahead = replace(period, months=month.rest_of_year)
        income = safe_ratio(ahead.value(schedule.spendable_income), ahead.count(schedule.spending_time))
        means = Resources(
            cash.accounts.wealth / period.price,
            income / period.price,
            safe_ratio(shared_years, years),
            left,
            is_salary_paid=period.value(schedule.spendable_salary) > 0,
        )
        if self.risk_based_levels:
            year = schedule.years[(self._plan.months_gone + month.index) // 12]
            opening = cash.totals.start_balance / period.price_at(year.span.start)
            untaxed = opening * safe_ratio(cash.accounts.untaxed, cash.accounts.wealth)
            means.risk_based_levels = self.risk_based_levels(year, opening, untaxed, self._lives)
        policy.review(means, starting, due=self.started & policy.reviews(self._is_january(month, period)))

    def _from_hsa(self, cash: CashManager, month: PlanMonth, period: Period, care: Amount) -> Amount:
        """Withdraw the period's medical costs from the HSAs, once spending has started."""
        if not self._pays_from_hsa:
            return 0.0
        costs = add(period.value(self._schedule.paid_by_hsa), times(care, tally(self.started)))
        return 0.0 if is_zero(costs) else cash.take_from(self._schedule.account_index.hsa, costs, month.index)

    def _time(self, period: Period) -> tuple[Amount, Amount]:
        return period.count(self._schedule.spending_time), period.count(self._schedule.shared_spending_time)

    def _starting(self, years: Amount) -> Flag:
        return False if self.started is True else (years > 0) & negated(self.started)

    @staticmethod
    def _is_january(month: PlanMonth, period: Period) -> bool:
        return month.opens_year or len(period.months) > 1


def years_left(plan: Plan, lives: Lives, month: int) -> Amount:
    """The time to plan for: to the last `plan_to`, or, with random lifespans, a multiple of life expectancy."""
    if not plan.has_random_lifespans:
        return (plan.months - month) / 12
    rule = plan.withdrawals if isinstance(plan.withdrawals, OptimizedWithdrawals) else OptimizedWithdrawals()
    longest: Amount = 0.0
    for index, person in enumerate(plan.people):
        age = plan.age_in(month, index)
        horizon = min(rule.horizon_factor * life_expectancy(person, age), limits.OLDEST_AGE - age)
        longest = larger(longest, pick(lives.alive(index, month), horizon, 0.0))
    return longest
