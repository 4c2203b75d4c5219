"""What a household knows about the current year when it plans, and the decision that it comes to."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from outlast.arrays import Amount, Bools, Floats, add, any_path, pick, safe_ratio, select_paths
from outlast.law.accounts.distributions import ROTH_YEARS
from outlast.plan.schema.spending import ConstantSpending
from outlast.policies.conversions import ConversionGoal, IncomeLimit
from outlast.policies.withdrawals import ByAccount, Decision
from outlast.process_pool import map_unordered
from outlast.progress import Progress
from outlast.simulation.household import Household
from outlast.simulation.optimized_withdrawals.actions import Actions
from outlast.simulation.optimized_withdrawals.forecast import Forecast
from outlast.simulation.optimized_withdrawals.income_cost import IncomeCost
from outlast.simulation.optimized_withdrawals.programs import PathState
from outlast.simulation.optimized_withdrawals.search import SaleTerms, YearState, search
from outlast.simulation.schedule.clock import PlanMonth
from outlast.simulation.schedule.flows import Period
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.rules import TaxYear
from outlast.simulation.tax.tactics import income_limit, limit_code
from outlast.simulation.tax.us_rules import UsTaxYear

_SEARCHED_AT_ONCE = 500  # paths: few enough for the processor's cache, and for a quick cancel
_NEGLIGIBLE = 1.0  # dollars: less than this is not worth a transaction


class CurrentYear:
    """What is known of the year being planned, by path and in nominal dollars.

    Nothing here reads a return, a price or a death to come.
    """

    def __init__(self, forecast: Forecast, household: Household, month: PlanMonth, target: Amount) -> None:
        self._forecast, self._household, self._schedule = forecast, household, forecast.schedule
        self.month, year, prices = month.index, household.year, household.draws.prices
        self._zero = np.zeros(household.lives.paths)
        months = range(month.index, year.span.stop)
        self._length = len(months) / 12
        self.price_now = prices[month.index]
        self.price = self.price_now * forecast.drift**self._length  # when the year's cash moves
        known = prices[: month.index + 1]
        self._rest = Period(
            months, household.survivor_state, self.price, household.january_price, known_prices=known
        )
        self._whole = replace(self._rest, months=year.span)
        self._funds = household.cash.accounts.funds(month.index)
        self.balances = np.array(self._funds.balances)
        self.target = target + self._zero
        rule = forecast.plan.spending
        constant = isinstance(rule, ConstantSpending)
        self.essential = (
            self.target * min(float(safe_ratio(rule.essential_level, rule.amount or 1.0)), 1.0)
            if constant
            else household.spending.policy.essential
        )

    @cached_property
    def is_spending(self) -> Bools:
        months = self._rest.months[:1] if self._forecast.rule.timing == "monthly" else self._rest.months
        return self._schedule.spending_time.total(months, self._household.survivor_state) + self._zero > 0

    @cached_property
    def gain_share(self) -> Floats:
        held = self.balances[list(self._funds.lots)].sum(axis=0)
        basis = sum(lots.basis for lots in self._funds.lots.values())
        return safe_ratio((held - basis) * (held > _NEGLIGIBLE), held)

    @cached_property
    def owed(self) -> Floats:
        """What the schedule does not show: last year's tax, care that has begun, and Medicare's surcharge."""
        owed = self._unscheduled
        if self._forecast.under_us:
            health = self._us_rules.health
            owed = owed + pick(health.may_appeal, 0.0, health.irmaa_a_month) * health.medicare_months
        return owed

    @cached_property
    def opening(self) -> PathState:
        roths = self._schedule.account_index.roth if self._forecast.under_us else ()
        return PathState(
            self.price_now,
            self.price,
            self.balances,
            self.target,
            self.essential,
            self.owed,
            self._household.tax_history.loss_carried,
            {account: self._unlocking(account) for account in roths},
        )

    def _unlocking(self, account: int) -> Floats:
        """What comes free of penalty in a Roth: (years from now, paths)."""
        account_index, unlocking = self._funds.account_index, np.zeros((ROTH_YEARS, len(self._zero)))
        layers = self._funds.layers.get(account_index.owners[account])
        if layers is not None and account != account_index.roth_of[account_index.owners[account]]:
            return unlocking  # an owner's layers are counted once, with their first Roth
        unlocking[0] = self.balances[account] if layers is None else layers.free
        for year, converted in layers.recent.items() if layers else ():
            unlocking[min(year + ROTH_YEARS - self._funds.year, ROTH_YEARS - 1)] += converted
        return unlocking

    def decision(self, actions: Actions, progress: Progress) -> Decision:
        forecast, account_index = self._forecast, self._schedule.account_index
        afforded = np.where(
            actions.planned & (self.target > 0), safe_ratio(actions.consumption, self.target), 1
        )
        afforded = np.minimum(afforded, 1.0).round(7) if forecast.rule.may_cut else np.ones_like(afforded)
        goal = ConversionGoal(0.0)
        self._leave_out_what_is_fixed(actions)
        if forecast.under_us and actions.planned.any():
            goal = self._search(actions, afforded, progress)
        goal.limit = self._limit
        goal.first = _parts(actions.conversions, self._funds.convertible)
        total = sum(goal.first.values(), self._zero)
        goal.amount = total + np.where(total > 0, goal.amount, 0.0)
        _cancel_round_trips(actions, list(account_index.roth))
        everything = range(len(self.balances))
        fell_back = self.is_spending & ~actions.planned
        withdrawals, deposits = _parts(actions.withdrawals, everything), _parts(actions.deposits, everything)
        return Decision(
            afforded, withdrawals, goal if goal.first or any_path(goal.floor) else None, fell_back, deposits
        )

    @cached_property
    def _unscheduled(self) -> Floats:
        return np.asarray(self._household.tax_history.owed.total + self._care)

    @cached_property
    def _care(self) -> Floats:
        return np.asarray(
            self._household.lives.care_cost(self._rest.months[:1]) * len(self._rest.months) * self.price
        )

    @cached_property
    def _qcds(self) -> ByAccount:
        return self._household.cash.qcds_in(self._schedule, self._rest)

    @cached_property
    def _event_parts(self) -> ByAccount:
        """What accounts are to pay for the events that name them."""
        return {
            account: np.minimum(self._rest.value(out_of), self.balances[account])
            for account, (_, out_of) in self._schedule.account_events.items()
            if not out_of.is_empty(self._rest.months)
        }

    def _leave_out_what_is_fixed(self, actions: Actions) -> None:
        """Take what is paid apart out of the budgets, and hold each 72(t) series to its payment."""
        for account, amount in (*self._qcds.items(), *self._event_parts.items()):
            actions.withdrawals[account] = np.maximum(actions.withdrawals[account] - amount, 0.0)
        for account, running in self._funds.in_sepp.items():
            planned = actions.withdrawals[account]
            actions.withdrawals[account] = pick(running, self._funds.penalty_free[account], planned)

    @cached_property
    def _rules(self) -> TaxYear:
        household = self._household
        return household.tax_history.rules(
            self._schedule, household.year, self._whole, household.draws.prices
        )

    @property
    def _us_rules(self) -> UsTaxYear:
        assert isinstance(self._rules, UsTaxYear)
        return self._rules

    @cached_property
    def _limit(self) -> IncomeLimit | None:
        return income_limit(
            limit_code(self._forecast.rule.magi_limit), self._rules, self._household.january_price
        )

    def _sale_terms(self, unchanged: Floats) -> SaleTerms:
        """What a sale realizes, when the part `unchanged` of each dollar is there today."""
        lots, savings = self._funds.lots, self._schedule.account_index.savings
        new = lots[savings].new_share * self.balances[savings]
        old = self.balances[list(lots)].sum(axis=0) - new
        old_basis = sum(each.basis for each in lots.values()) - lots[savings].new_basis
        new_gain, old_gain = (
            1 - unchanged * np.where(value > _NEGLIGIBLE, safe_ratio(basis, value), 1.0)
            for value, basis in ((new, lots[savings].new_basis), (old, old_basis))
        )
        return SaleTerms(new, new_gain, old_gain)

    def _search(self, actions: Actions, afforded: Floats, progress: Progress) -> ConversionGoal:
        """Fixes the actions by the real law. Gives the conversion's limits, and what it may grow by to reach them."""
        year_state, limits = self._year_state(actions, afforded), np.zeros((3, len(afforded)))
        planned = np.flatnonzero(actions.planned)
        groups = np.array_split(planned, math.ceil(len(planned) / _SEARCHED_AT_ONCE))
        tasks = [(select_paths(year_state, paths), select_paths(actions, paths)) for paths in groups]
        for index, best in map_unordered(search, tasks, progress):
            paths = groups[index]
            actions.withdrawals[:, paths], actions.conversions[:, paths], limits[:, paths] = best
        if not year_state.converts_last:
            return ConversionGoal(0.0)
        magi, ordinary, floor = limits.round(2)
        return ConversionGoal(
            year_state.income_uncertainty.round(2),
            planned_limits=(magi, ordinary),
            floor=floor if floor.any() else 0.0,
        )

    def _year_state(self, actions: Actions, afforded: Floats) -> YearState:
        forecast, schedule, household, rest = self._forecast, self._schedule, self._household, self._rest
        year, history, rules = household.year, household.tax_history, self._us_rules
        transfers = schedule.saving.transfers_in(self._whole)
        spending = np.maximum(self.target * afforded, self.essential) * rest.count(
            schedule.shared_spending_time
        )
        spending = spending * household.lives.spending_kept_in_care(rest.months[:1])
        given = add(*self._qcds.values())
        need = (
            spending * self.price
            - given
            + self._unscheduled
            + actions.deposits.sum(axis=0)
            + add(*transfers.values())
        )
        need += rest.value(schedule.expenses) + rest.value(schedule.outlays) - rest.value(schedule.receipts)
        need -= rest.value(schedule.income) + rest.value(schedule.social_security)

        kinds = schedule.account_index.kinds
        for account, (into, out_of) in schedule.account_events.items():
            need += rest.value(out_of) - self._event_parts.get(account, 0.0)
            need -= rest.value(into) if kinds[account] == "taxable" else 0.0
        shares, taxable = forecast.taxed_shares, list(schedule.account_index.taxable)
        grown = (forecast.growth[:, year.index, None] * (1 + forecast.inflation)) ** self._length
        available = self.balances * grown**forecast.delay
        sold = actions.withdrawals[taxable].sum(axis=0) * (1 - forecast.delay)
        held = np.maximum((self.balances * grown**0.5)[taxable].sum(axis=0) - sold, 0.0) * self._length
        unchanged = grown[taxable[0]] ** (
            -0.6 * forecast.delay
        )  # of a dollar sold, the part that is not new gain
        gain_share = 1 - (1 - self.gain_share) * unchanged
        payout = TaxableIncome(**{line: held * rates[year.index] for line, rates in shares.yields.items()})
        payout.gains = held * shares.turnover[year.index] * gain_share
        if self._funds.in_ladders:
            to_come = slice(rest.months.start, rest.months.stop)
            available += (
                forecast.ladder_payments[:, to_come, :1].sum(axis=1) * self.price * (forecast.delay > 0)
            )
            payout.treasury_interest += forecast.ladder_interest[to_come, 0].sum() * self.price
        for account, amount in (*self._qcds.items(), *self._event_parts.items()):
            available[account] = np.maximum(available[account] - amount, 0.0)
        income = history.scheduled_income(schedule, self._whole) + household.cash.totals.taxable + payout
        income += self._funds.income_from(
            {account: part for account, part in self._event_parts.items() if kinds[account] != "traditional"}
        )
        deposited = actions.deposits[list(schedule.account_index.traditional)].sum(axis=0)
        income += schedule.saving.deduction(schedule.account_index, self._whole, transfers, income)
        care = self._care if any_path(self._care) else 0.0
        converts_last = forecast.rule.timing != "year_start"
        late = np.abs(payout.gains) + 0.1 * (payout.ordinary + payout.dividends) + 0.01 * np.abs(need)
        return YearState(
            cost=IncomeCost(rules, 0.0 if converts_last else late),
            income=income
            + TaxableIncome(other=-deposited, ira_contributions=deposited, medical=care, charity=-given),
            paid_elsewhere=history.paid_elsewhere(schedule, self._whole, rules).total,
            need=need,
            sale=self._sale_terms(unchanged),
            income_uncertainty=np.abs(payout.gains) + 0.03 * np.abs(need),
            converts_last=converts_last,
            last_conversion=household.last_conversion * self.price,
            unrealized=self.gain_share * self.balances[taxable].sum(axis=0),
            funds=replace(self._funds, medical=rest.value(schedule.medical)),
            available=available,
            limit=self._limit,
            price=self.price,
        )


def _cancel_round_trips(actions: Actions, roths: list[int]) -> None:
    """Net deposits into one Roth against withdrawals from another."""
    both = np.minimum(actions.deposits[roths].sum(axis=0), actions.withdrawals[roths].sum(axis=0))
    for table in (actions.deposits, actions.withdrawals):
        table[roths] *= 1 - safe_ratio(both, table[roths].sum(axis=0))


def _parts(table: Floats, accounts: Sequence[int]) -> ByAccount:
    """The accounts' rows in whole cents, which hides the last bits that a shared basis can change."""
    rows = {account: table[account].round(2) * (table[account] >= _NEGLIGIBLE) for account in accounts}
    return {account: row for account, row in rows.items() if row.any()}
