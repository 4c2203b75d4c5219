"""A household living through its plan, on many paths at once."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from outlast.arrays import (
    Amount,
    Count,
    Flag,
    Floats,
    above_zero,
    add,
    any_path,
    is_zero,
    less,
    over,
    safe_ratio,
    smaller,
    times,
)
from outlast.law.federal.estate import estate_tax
from outlast.markets import MarketDraws
from outlast.policies.withdrawals import Budgeted, Decision
from outlast.simulation.cash import CashManager, YearTotals
from outlast.simulation.investing import Investing
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanMonth, PlanYear
from outlast.simulation.schedule.flows import MonthByMonth, Period
from outlast.simulation.schedule.property import value_and_debt
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.spending import RiskBasedLevels, SpendingState
from outlast.simulation.tax.first_year import earlier_months, has_past_to_fill_in
from outlast.simulation.tax.harvesting import harvest_gains, harvest_losses
from outlast.simulation.tax.history import TaxHistory
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.settlement import Settlement, assess_late_income
from outlast.simulation.tax.us_rules import UsTaxYear

# Given the household, the month about to start and the real yearly spending wanted for the whole household.
Planner: TypeAlias = Callable[["Household", PlanMonth, Amount], Decision]


class Household:
    """The state of a Monte Carlo run, and the monthly step that advances it."""

    def __init__(
        self,
        schedule: Schedule,
        draws: MarketDraws,
        lives: Lives,
        planner: Planner | None = None,
        spending_scale: Amount = 1.0,
        keep_ledger: bool = False,
        risk_based_levels: RiskBasedLevels | None = None,
    ) -> None:
        self.schedule, self.plan, self.draws, self.lives = schedule, schedule.plan, draws, lives
        self.cash = CashManager(schedule, lives)
        self.investing = Investing(schedule, draws, lives, keep_ledger)
        self.spending = SpendingState(schedule, lives, spending_scale, risk_based_levels)
        self.tax_history = TaxHistory(self.plan, lives)
        self.decision: Decision | None = None
        self.last_conversion: Amount = np.nan  # real, once the optimizer has planned a year
        self.unpaid: Amount = 0.0  # real: all the bills that were not paid, which come off any equity
        self.year = schedule.years[0]
        self.survivor_state: Count = 0
        self.january_price: Floats = draws.prices[0]
        self.planner = planner

    def step(self, month: PlanMonth) -> None:
        self._pass_on_estate(month)
        self._replan(month)
        if month.cash_before:
            period = self._period(month.cash_before, month.index)
            self._contribute(period)
            self._spend_and_settle(month, period, self._meet_events(month, period))
        self.investing.earn_returns_and_pay_fees(self.cash, month)
        if month.cash_after:
            period = self._period(month.cash_after, month.index + 1)
            self._contribute(period)
            unpaid_event = self._meet_events(month, period)
            self.investing.rebalance(self.cash, month)
            self._spend_and_settle(month, period, unpaid_event)
        else:
            self.investing.rebalance(self.cash, month)

    def open_year(self, year: PlanYear) -> None:
        self.year, self.survivor_state, self.decision = year, self.lives.survivor_state(year.span.start), None
        self.january_price = self.schedule.january_price(year, self.draws.prices, self.lives)
        accounts = self.cash.accounts
        self.cash.totals = YearTotals(accounts.wealth)
        accounts.open_year(year, self.medical_costs() if self.schedule.account_index.hsa else 0.0)
        if year.index == 0 and has_past_to_fill_in(self.schedule):
            level = self.spending.target(self.cash, year.months[0], self._period(year.span, 0))
            earlier = earlier_months(self.schedule, self.lives, self.cash.policy, self.investing, level)
            accounts.required = accounts.required.after_earlier_months({**self.schedule.taken_so_far})
            accounts.required = accounts.required.after(earlier.withdrawals)
            accounts.surplus = earlier.surplus
            self.tax_history.begin(earlier)
        if year.index == 0:
            self.cash.totals.taxable.gains = accounts.buy_ladders()
            accounts.place_bonds()
        if self.schedule.account_index.tells_states:
            self._note_for_states()
        self.cash.plan_gifts(self.schedule, self.whole_year(), year.span.start)

    def close_year(self) -> None:
        totals = self.cash.totals
        if self.plan.withdrawals.timing == "year_start":
            self._harvest_after_settling()
            assess_late_income(
                self.cash, self.tax_history, totals.taxable, self.lives.end == self.year.span.stop
            )
        assert totals.tax_return is not None
        if self.decision is not None:
            self.last_conversion = totals.conversion / self.settlement_price
        self.tax_history.file(self.year, totals.tax_return.income, totals.tax_return.assessment)
        totals.property_value, totals.debt = value_and_debt(self.plan, self.year.span.stop, self.draws.prices)
        totals.debt = add(
            totals.debt, self.cash.reverse_mortgages.debt(self.year.span.stop, self.draws.prices)
        )
        if self.plan.properties:
            self.unpaid = add(self.unpaid, over(totals.shortfall, self.draws.prices[self.year.span.stop]))

    def bequest(self) -> Floats:
        """What heirs would keep at the year's end: after estate tax, and then their own income tax."""
        accounts, filed = self.cash.accounts, self.cash.totals.tax_return
        assert filed is not None
        equity, unpaid = self.cash.totals.equity, times(self.unpaid, self.draws.prices[self.year.span.stop])
        estate = add(accounts.wealth, less(equity, smaller(unpaid, above_zero(equity))))
        kept = np.maximum(estate - accounts.heirs_tax, 0.0)  # debts are not inherited
        if isinstance(filed.rules, UsTaxYear):
            tax = estate_tax(self.year.number, estate, len(self.plan.people), filed.rules.filer.index)
            kept = kept * (1 - safe_ratio(tax, np.abs(estate)))
        return kept

    def leave_estate(self, ending: Flag) -> None:
        """Empty the paths on which the last person has died, so that nothing more happens on them."""
        self.cash.accounts.scale(np.full(self.lives.paths, 1.0 - ending))

    @property
    def settlement_price(self) -> Floats:
        span = self.year.span
        price: Floats = self.draws.prices[
            span.start if self.plan.withdrawals.timing == "year_start" else span.stop
        ]
        return price

    def _note_for_states(self) -> None:
        """Note what a few states ask of the accounts as a year opens."""
        accounts, index, taxed = (
            self.cash.accounts,
            self.schedule.account_index,
            self.tax_history.contributions,
        )
        if not is_zero(taxed.basis):
            pretax = accounts.balances[list(index.traditional)].sum(axis=0)
            taxed.share = safe_ratio(taxed.basis, np.maximum(pretax, taxed.basis))
        if index.hsa:
            paid = self.investing.monthly_yield(accounts, index.hsa)
            self.cash.totals.taxable.hsa_income = add(paid.interest, paid.dividends) * len(self.year.span)

    def whole_year(self) -> Period:
        """The year's cash flows, at the prices at which they move."""
        span = self.year.span
        period = Period(
            span,
            self.survivor_state,
            self.settlement_price,
            self.january_price,
            known_prices=self.draws.prices,
        )
        if self.plan.withdrawals.timing != "monthly":
            return period
        return MonthByMonth(**vars(period), prices=self.draws.prices[span.start + 1 : span.stop + 1])

    def _period(self, months: range, moment: int) -> Period:
        prices = self.draws.prices
        return Period(months, self.survivor_state, prices[moment], self.january_price, known_prices=prices)

    def medical_costs(self) -> Amount:
        year = self.whole_year()
        return add(year.value(self.schedule.medical), times(self.lives.care_cost(year.months), year.price))

    def _pass_on_estate(self, month: PlanMonth) -> None:
        self.cash.accounts.holdings.weights = self.schedule.weights_in(month.index, self.lives)
        if month.index in self.lives.death_months:
            for person, death in enumerate(self.lives.deaths):
                self.cash.accounts.step_up(
                    person, death == month.index, (self.plan.start_month + month.index - 1) // 12
                )

    def _replan(self, month: PlanMonth) -> None:
        """Ask the optimizer for a decision, in the month in which spending starts and each January after."""
        if self.planner is None or (
            self.decision is not None and month.index != self.schedule.spending_starts[0]
        ):
            return
        monthly = self.plan.withdrawals.timing == "monthly"
        if not monthly and not month.opens_year:
            return
        now = self._period(month.cash_after if monthly else self.year.span, month.index)
        if not any_path(now.count(self.schedule.spending_time)):
            return
        target = self.spending.target(self.cash, month, now)
        self.decision = self.planner(self, month, target)
        self.spending.afforded = self.decision.afforded if self.plan.optimizer_may_cut else None
        account_index = self.schedule.account_index
        self.cash.policy = Budgeted(account_index.order, self.decision.withdrawals, account_index.traditional)

    def _contribute(self, period: Period) -> None:
        totals = self.cash.totals
        for account, flow in enumerate(self.schedule.saving.contributions):
            if not is_zero(amount := period.value(flow)):
                self.cash.accounts.deposit(account, amount)
                totals.contributions = add(totals.contributions, amount)

    def _meet_events(self, month: PlanMonth, period: Period) -> Amount:
        """Receive and pay one-time amounts. Returns what savings could not pay, which income still may."""
        received, due = period.value(self.schedule.receipts), period.value(self.schedule.outlays)
        for account, (into, out_of) in self.schedule.account_events.items():
            due = add(
                due, self.cash.meet_event(account, period.value(into), period.value(out_of), month.index)
            )
        due = add(due, self.cash.reverse_mortgages.repay(period))
        if is_zero(received) and is_zero(due):
            return 0.0
        net = np.full(self.lives.paths, less(received, due))
        self.cash.save(np.maximum(net, 0.0))
        unpaid = self.cash.raise_cash(np.maximum(-net, 0.0), month.index)
        self.cash.totals.events = self.cash.totals.events + net + unpaid
        return unpaid

    def _spend_and_settle(self, month: PlanMonth, period: Period, unpaid_event: Amount) -> None:
        cash = self.cash
        self.spending.pay(cash, month, period, unpaid_event)
        if not month.settles_tax:
            cash.save(cash.on_hand, is_surplus=True)
            cash.on_hand = 0.0
            return
        year = self.whole_year()
        rules = self.tax_history.rules(self.schedule, self.year, year, self.draws.prices)
        settlement = Settlement(self.schedule, cash, self.tax_history, rules, self.year, year, month.index)
        settlement.take_required_distributions()
        settlement.make_transfers()
        tactics = self.schedule.tactics
        is_december = self.plan.withdrawals.timing != "year_start"
        if is_december:
            harvest_losses(cash, tactics.harvests_losses)
        if self.decision is not None:
            settlement.make_deposits(self.decision.deposits)
            goal = self.decision.conversion
        else:
            goal = tactics.conversion_goal(self.year, rules, year.price, self.january_price)
        settlement.convert_and_pay_tax(goal, tactics.harvests_gains if is_december else 0.0)
        cash.totals.taxable = TaxableIncome()  # from here on, it gathers what comes too late for this payment

    def _harvest_after_settling(self) -> None:
        """December's harvest, in a year whose tax was settled in January."""
        tactics, totals = self.schedule.tactics, self.cash.totals
        assert totals.tax_return is not None
        harvest_losses(self.cash, tactics.harvests_losses)
        if any_path(harvests := tactics.harvests_gains):
            harvest_gains(
                self.cash, totals.tax_return.rules, totals.tax_return.income + totals.taxable, harvests
            )
