"""Fills in what came before the plan: the first year's earlier months, and the two returns before it.

The whole year is forecast once, on the opening balances, without conversions or events. What that leaves to the
earlier months is then fixed, so the past does not depend on any future.
"""

from dataclasses import dataclass, replace
from functools import partial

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
from outlast.simulation.investing import Investing
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.flows import CashFlow, Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.history import EarlierMonths, TaxHistory
from outlast.simulation.tax.income import Charges, TaxableIncome
from outlast.simulation.tax.rules import TaxYear
from outlast.simulation.tax.so_far import (
    income_from_conversions,
    income_from_withdrawing,
    steady_lines,
    with_steady_lines,
)
from outlast.simulation.tax.us_rules import UsTaxYear
from outlast.simulation.tax.us_year import at_mean_inflation, months_before, payroll_in_ledger

_MOST_PASSES = 60
_CLOSE_ENOUGH = 0.002  # dollars


def has_past_to_fill_in(schedule: Schedule) -> bool:
    plan = schedule.plan
    first_two_years = range(schedule.years[:IRMAA_LAG][-1].span.stop)
    lacks_returns = isinstance(plan.tax, UsTax) and not plan.tax.prior_magi
    needs_returns = lacks_returns and not schedule.coverage.medicare_months.is_empty(first_two_years)
    is_told = schedule.taken_so_far or plan.so_far.is_given or plan.converted_so_far
    return bool(plan.months_gone or needs_returns or is_told)


def earlier_months(
    schedule: Schedule, lives: Lives, policy: WithdrawalPolicy, investing: Investing, spending: Amount
) -> EarlierMonths:
    """The past on each path, given its real yearly `spending`. It is worked out once for paths that start alike."""
    starts = np.broadcast_to(lives.first_state + 1j * spending, lives.paths)
    distinct, first, places = np.unique(starts, return_index=True, return_inverse=True)
    forecast = partial(_YearForecast, schedule, lives.take(first), policy, investing, distinct.imag)
    taken: ByAccount = {
        index: own.rmd_taken for index, own in enumerate(schedule.plan.accounts) if own.rmd_taken
    }
    past = forecast(taken).settle()
    if taken:  # which says nothing of the usual year
        past.usual_magi = forecast({}).settle().usual_magi
    return select_paths(past, places)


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
        taken: ByAccount,
    ) -> None:
        self._schedule, self._lives, self._policy, self._spending = schedule, lives, policy, spending
        self._plan, self._year = schedule.plan, schedule.years[0]
        before, after = months_before(schedule, lives), at_mean_inflation(schedule, lives, self._year.span)
        accounts = Accounts(schedule, lives)
        accounts.open_year(self._year, 0.0)
        self._funds, self._yield = (
            accounts.funds(0),
            investing.monthly_yield(accounts, schedule.account_index.taxable),
        )
        self._has_rmd = {index for group in self._funds.distributions.left for index in group}
        self._funds.distributions, self._taken = self._funds.distributions.after(taken), taken
        self._history = TaxHistory(self._plan, lives)
        self._before, self._after = self._part(before), self._part(after)
        self._before.need = self._before.need - add(*taken.values())
        self._estimates = steady_lines(estimate := self._before.income)
        self._before.income = with_steady_lines(self._plan, estimate)
        if self._plan.so_far.wages is not None:
            outside = self._before.outside
            self._before.outside = outside + outside.pay() * (
                safe_ratio(self._plan.so_far.wages, estimate.wages + 1e-6) - 1
            )
        is_one_sum = isinstance(self._plan.tax, UsTax) and self._plan.months_gone
        self._one_sum = getattr(self._plan.tax, "income_so_far", None) if is_one_sum else None

    def settle(self) -> EarlierMonths:
        """Find the tax that the withdrawals for it bring about, rising from none."""
        need, bills = self._before.need, (0.0 * self._spending, 0.0 * self._spending)
        for number in range(_MOST_PASSES):
            tried, past = bills, self._estimated(need + bills[0])
            bills = self._bills(past, tried[1])
            self._history.begin(past)
            if number and all(
                highest(np.abs(new - old)) < _CLOSE_ENOUGH for new, old in zip(bills, tried, strict=True)
            ):
                break
        if self._one_sum is not None:
            return past
        past = self._as_typed(past, need + tried[0], tried[1])
        # Nothing is withheld from a sale, a windfall or a conversion, so its tax is still to pay.
        past.income += self._schedule.one_off.income(self._before.period)
        past.income += TaxableIncome(gains=self._plan.so_far.gains or 0.0)
        if self._plan.converted_so_far:
            past.income += income_from_conversions(self._plan, self._funds)
        return past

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

    def _bills(
        self, past: EarlierMonths, own_bill: Amount, typed_tax: float | None = None
    ) -> tuple[Floats, Floats]:
        """Return what each part of the year owes if the plan's own pays this much, and note what the `past` paid."""
        before, after, funds = self._before, self._after, self._funds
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
        on_salary, tax = rules.income_tax(past.outside + after.outside), rules.income_tax(past.income + own)
        past.tax_paid = (tax - on_salary) * _earlier_share(
            rules, past.income - past.outside, own - after.outside
        )
        self._note_tax_paid(past, rules, own, tax, typed_tax)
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
        return np.asarray(paid + earlier_costs), np.asarray(assessment.charges.total - on_salary.total - paid)

    def _note_tax_paid(
        self, past: EarlierMonths, rules: TaxYear, own: TaxableIncome, tax: Charges, paid: float | None
    ) -> None:
        """Estimate the income tax that was withheld or paid, and put any sum that was `paid` in its place."""
        earlier, outside = past.income, self._after.outside
        withheld = rules.income_tax((earlier + own).pay()).total
        on_profit = rules.self_employment_tax(earlier) if isinstance(rules, UsTaxYear) else 0.0
        past.estimates["tax_paid"] = (
            withheld * _earlier_share(rules, earlier.pay(), own.pay())
            + excess(tax.total, withheld) * _earlier_share(rules, earlier - earlier.pay(), own - own.pay())
            + on_profit
        )
        if paid is not None:
            to_state = paid * safe_ratio(tax.state_tax, above_zero(tax.total))
            on_salary = rules.income_tax(past.outside + outside) * _earlier_share(
                rules, past.outside, outside
            )
            past.tax_paid = Charges(paid - to_state, to_state, payroll_tax=-on_profit) - on_salary

    def _drawn(self, need: Amount) -> ByAccount:
        """Return the earlier months' withdrawals, gifts apart, if they needed this much cash from savings."""
        before, schedule = self._before, self._schedule
        funds = replace(
            self._funds, medical=before.medical, distributions=self._funds.distributions.after(before.qcds)
        )
        had_begun = before.period.count(schedule.months_in_ledger) > 0
        parts = self._policy.allocate(np.maximum(need, 0.0) * had_begun, funds).parts
        return {
            index: part
            for index, part in parts.items()
            if schedule.assumes_rmds or index not in self._has_rmd
        }

    def _estimated(self, need: Amount) -> EarlierMonths:
        if self._one_sum is not None:
            return self._as_stated(self._one_sum)
        drawn, gifts = self._drawn(need), self._before.qcds
        income = self._income_with(drawn) + self._funds.income_without_penalty(self._taken)
        withdrawn = add(
            *(each.get(i, 0.0) for each in (drawn, self._taken, gifts) for i in self._traditional)
        )
        estimates = self._estimates | {"gains": income.gains, "withdrawals": withdrawn}
        estimates |= {"conversions": self._plan.converted_so_far, "gifts_from_ira": add(*gifts.values())}
        counted = self._toward_rmds(drawn, gifts)
        return EarlierMonths(
            income,
            self._before.outside,
            withdrawals=counted,
            surplus=np.maximum(-need, 0.0),
            estimates=estimates,
        )

    def _as_typed(self, estimate: EarlierMonths, need: Amount, own_bill: Amount) -> EarlierMonths:
        """Return the past with the typed withdrawals, gifts and tax, and without gains if those are typed."""
        so_far, usual_gifts = self._plan.so_far, estimate.estimates["gifts_from_ira"]
        if not so_far.is_given:
            return estimate
        drawn = self._drawn(need)
        pretax = {index: drawn.pop(index) for index in self._traditional if index in drawn}
        gifts = usual_gifts if so_far.gifts_from_ira is None else so_far.gifts_from_ira
        if so_far.withdrawals is None:
            taken = add(*(self._taken.get(index, 0.0) for index in self._traditional))
            taxed = add(*pretax.values(), excess(taken, so_far.gifts_from_ira or 0.0))
            counted = self._toward_rmds(
                drawn | pretax, self._before.qcds if so_far.gifts_from_ira is None else {}
            )
        else:
            gifts = smaller(gifts, so_far.withdrawals)
            taxed, counted = so_far.withdrawals - gifts, drawn
        like = {
            i: add(pretax.get(i, 0.0), self._schedule.taken_so_far.get(i, 0.0)) for i in self._traditional
        }
        income = self._income_with(drawn) + income_from_withdrawing(self._funds, taxed, like)
        income.charity = excess(income.charity + usual_gifts, gifts)
        income.gains = income.gains if so_far.gains is None else 0.0
        past = replace(estimate, income=income, withdrawals=counted, estimates=dict(estimate.estimates))
        # The premiums that were paid, and the two returns before, go by the usual year.
        typed, penalty = replace(past, withdrawals=counted | like), income.penalty
        self._bills(typed, own_bill, so_far.tax_paid)
        past.tax_paid = typed.tax_paid
        if so_far.tax_paid is not None:  # or else it is taken to have been paid
            past.income.penalty = penalty
        return past

    def _income_with(self, drawn: ByAccount) -> TaxableIncome:
        return self._before.income + replace(self._funds, medical=self._before.medical).income_from(drawn)

    def _toward_rmds(self, drawn: ByAccount, gifts: ByAccount) -> ByAccount:
        counted = gifts if self._schedule.assumes_rmds else {}
        return {index: add(drawn.get(index, 0.0), counted.get(index, 0.0)) for index in drawn | counted}

    @property
    def _traditional(self) -> tuple[int, ...]:
        return self._schedule.account_index.traditional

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


def _earlier_share(rules: TaxYear, earlier: TaxableIncome, later: TaxableIncome) -> Amount:
    before, after = (above_zero(rules.size_of(income)) for income in (earlier, later))
    return safe_ratio(before, before + after)
