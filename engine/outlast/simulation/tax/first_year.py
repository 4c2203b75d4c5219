"""Fills in what came before the plan: the first year's earlier months, and the two returns before it.

The whole year is forecast once, on the opening balances, without conversions or events. What that leaves to the
earlier months is then fixed, so the past does not depend on any future.
"""

from dataclasses import dataclass, replace

import numpy as np

from outlast.arrays import (
    Amount,
    Floats,
    above_zero,
    add,
    excess,
    highest,
    larger,
    less,
    safe_ratio,
    select_paths,
    smaller,
    times,
)
from outlast.law.health.medicare import IRMAA_LAG
from outlast.plan.schema.tax import UsTax
from outlast.policies.withdrawals import ByAccount, WithdrawalPolicy
from outlast.simulation.accounts.gifts import by_first_account, planned_qcds
from outlast.simulation.accounts.state import Accounts
from outlast.simulation.flows import CashFlow, Period
from outlast.simulation.investing import Investing
from outlast.simulation.lives import Lives
from outlast.simulation.schedule import Schedule
from outlast.simulation.tax.history import EarlierMonths, TaxHistory
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.us_rules import UsTaxYear
from outlast.simulation.tax.us_year import at_mean_inflation, months_before, payroll_in_ledger

_MOST_PASSES = 60
_CLOSE_ENOUGH = 0.002  # dollars


def has_past_to_fill_in(schedule: Schedule) -> bool:
    plan = schedule.plan
    first_two_years = range(schedule.years[:IRMAA_LAG][-1].span.stop)
    lacks_returns = isinstance(plan.tax, UsTax) and not plan.tax.prior_magi
    needs_returns = lacks_returns and not schedule.coverage.medicare_months.is_empty(first_two_years)
    return bool(plan.months_gone or needs_returns or any(account.rmd_taken for account in plan.accounts))


def earlier_months(
    schedule: Schedule, lives: Lives, policy: WithdrawalPolicy, investing: Investing, spending: Amount
) -> EarlierMonths:
    """The past on each path, given its real yearly `spending`. It is worked out once for paths that start alike."""
    starts = np.broadcast_to(lives.first_state + 1j * spending, lives.paths)
    distinct, first, places = np.unique(starts, return_index=True, return_inverse=True)
    forecast = _YearForecast(schedule, lives.take(first), policy, investing, distinct.imag)
    return select_paths(forecast.settle(), places)


@dataclass
class _Part:
    """The earlier months, or the plan's own."""

    period: Period
    income: TaxableIncome  # before the withdrawals that are forecast
    outside: TaxableIncome
    qcds: ByAccount
    need: Amount  # of cash, before tax; negative for a surplus
    medical: Amount  # that an HSA may still pay free of tax


class _YearForecast:
    def __init__(
        self,
        schedule: Schedule,
        lives: Lives,
        policy: WithdrawalPolicy,
        investing: Investing,
        spending: Floats,
    ) -> None:
        self._schedule, self._lives, self._policy, self._spending = schedule, lives, policy, spending
        self._plan, self._year = schedule.plan, schedule.years[0]
        before, after = months_before(schedule, lives), at_mean_inflation(schedule, lives, self._year.span)
        accounts = Accounts(schedule, lives)
        accounts.open_year(self._year, 0.0)
        self._funds, self._yield = accounts.funds(0), investing.monthly_yield(accounts)
        self._history = TaxHistory(self._plan, lives)
        self._before, self._after = self._part(before), self._part(after)
        taken = {index: own.rmd_taken for index, own in enumerate(self._plan.accounts) if own.rmd_taken}
        self._before.income += self._funds.income_without_penalty({**taken})
        self._before.need = self._before.need - sum(taken.values())
        self._so_far = self._plan.tax.income_so_far if isinstance(self._plan.tax, UsTax) else None
        if not self._plan.months_gone:
            self._so_far = None

    def settle(self) -> EarlierMonths:
        """Find the tax that the withdrawals for it bring about, rising from none."""
        found, bills = self._with_bills(0.0, 0.0)
        for _ in range(_MOST_PASSES):
            tried = bills
            self._history.begin(found)
            found, bills = self._with_bills(*tried)
            if all(highest(np.abs(new - old)) < _CLOSE_ENOUGH for new, old in zip(bills, tried, strict=True)):
                break
        if self._so_far is None:
            # Nothing is withheld from a sale or a windfall, so its tax is still to pay.
            found.income += self._schedule.one_off.income(self._before.period)
        return found

    def _part(self, period: Period) -> _Part:
        schedule, value = self._schedule, period.value
        income = schedule.recurring.income(period) + self._yield * len(period.months)
        transfers = schedule.saving.transfers_in(period)
        income += schedule.saving.deduction(schedule.account_index, period, transfers, income)
        base = CashFlow(self._plan.months_gone)
        base.add(schedule.shared_spending_time.rows)
        in_hsas = add(*(self._funds.balances[index] for index in schedule.account_index.hsa))
        costs = self._spending * value(base) + value(schedule.expenses) + add(*transfers.values())
        from_hsas = smaller(value(schedule.paid_by_hsa), in_hsas)
        qcds = by_first_account(planned_qcds(schedule, period, self._funds))
        given = add(*qcds.values())
        income.medical, income.charity = less(income.medical, from_hsas), less(income.charity, given)
        need = costs - value(schedule.income) - value(schedule.social_security) - from_hsas - given
        return _Part(period, income, schedule.outside.income(period), qcds, need, income.medical)

    def _with_bills(
        self, earlier_bill: Amount, own_bill: Amount
    ) -> tuple[EarlierMonths, tuple[Amount, Amount]]:
        """The past if each part of the year pays this much tax, and the tax that each would then owe."""
        before, after, funds = self._before, self._after, self._funds
        past = self._past(before.need + earlier_bill)
        penalty, past.income.penalty = past.income.penalty, 0.0
        funds = replace(
            funds,
            medical=after.medical,
            distributions=funds.distributions.after(past.withdrawals).after(after.qcds),
        )
        parts = self._policy.allocate(np.maximum(after.need + own_bill, 0.0), funds).parts
        own = after.income + funds.income_from(parts)
        own.rental = larger(own.rental, -past.income.rental)  # a loss is not deducted
        rest_of_rmds = funds.income_from(funds.distributions.after(parts).parts(funds.balances))

        rules = self._history.rules(self._schedule, self._year, after.period, after.period.price[None])
        on_salary = rules.income_tax(past.outside + after.outside)
        earlier_size = above_zero(rules.size_of(past.income) - rules.size_of(past.outside))
        own_size = above_zero(rules.size_of(own) - rules.size_of(after.outside))
        share = safe_ratio(earlier_size, earlier_size + own_size)
        past.tax_paid = (rules.income_tax(past.income + own) - on_salary) * share

        usual = past.income + own + rest_of_rmds
        earlier_costs = penalty
        if isinstance(rules, UsTaxYear):
            health, gross = rules.health, rules.gross(usual)
            past.premium_paid = health.earlier_premium = health.premium_for_earlier_months(gross.aca_magi)
            past.on_medicaid = health.is_on_medicaid(gross.aca_magi)
            irmaa = health.surcharge_a_month(gross.irmaa_magi) * health.earlier_medicare_months
            payroll = payroll_in_ledger(self._schedule, rules.filer, before.period)
            earlier_costs = penalty + past.premium_paid + irmaa + payroll
        assessment = rules.assess(usual)
        past.usual_magi = assessment.magi
        paid = past.tax_paid.total
        return past, (paid + earlier_costs, assessment.charges.total - on_salary.total - paid)

    def _past(self, need: Amount) -> EarlierMonths:
        """The earlier months' income and withdrawals, if they needed this much cash from savings."""
        before, schedule = self._before, self._schedule
        funds = replace(self._funds, medical=before.medical)
        if self._so_far is not None:
            return self._as_stated(self._so_far)
        funds.distributions = funds.distributions.after(before.qcds)
        had_begun = before.period.count(schedule.months_in_ledger) > 0
        parts = self._policy.allocate(np.maximum(need, 0.0) * had_begun, funds).parts
        counted = {
            index: add(parts.get(index, 0.0), before.qcds.get(index, 0.0)) for index in parts | before.qcds
        }
        if not schedule.assumes_rmds:
            required = {index for accounts in self._funds.distributions.left for index in accounts}
            parts = counted = {index: amount for index, amount in parts.items() if index not in required}
        income, surplus = before.income + funds.income_from(parts), np.maximum(-need, 0.0)
        return EarlierMonths(income, before.outside, withdrawals=counted, surplus=surplus)

    def _as_stated(self, so_far: float) -> EarlierMonths:
        """The earlier months with a stated sum of ordinary income. It is pay, as far as the plan knows of any."""
        known = self._before.income
        share = smaller(safe_ratio(so_far, known.wages + known.profit), 1.0)
        income = known.costs()
        for line in ("wages", "second_wages", "first_profit", "second_profit"):
            setattr(income, line, times(getattr(known, line), share))
        rest = so_far - income.wages - income.profit
        if self._plan.state_codes:
            # A state goes by the kind of income. The rest is most likely from retirement accounts.
            income.first_retirement = excess(
                rest, known.other + known.interest + known.dividends + known.rental
            )
        income.other = rest - income.first_retirement
        outside = self._before.outside
        return EarlierMonths(income, (outside - outside.costs()) * share + outside.costs())
