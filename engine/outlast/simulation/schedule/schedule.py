"""Everything about a plan that markets do not change, worked out once before the months are run."""

import numpy as np

from outlast.arrays import Amount, Floats, safe_ratio
from outlast.law.accounts.ira import qcd_month
from outlast.markets.sample import inflation_outlook
from outlast.plan import Plan
from outlast.plan.ownership import ownerships
from outlast.plan.schema.cash_flows import Event, Expense, Income, Stream
from outlast.plan.schema.types import switched_on
from outlast.policies.rebalancing import target_weights
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.accounts.rmds import taken_so_far
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.benefits import monthly_benefits, second_persons_part, share_paid
from outlast.simulation.schedule.clock import PlanYear, calendar_years
from outlast.simulation.schedule.coverage import coverage_of
from outlast.simulation.schedule.flows import CashFlow, Indexing
from outlast.simulation.schedule.property import PropertyFlows
from outlast.simulation.schedule.return_flows import ReturnFlows
from outlast.simulation.schedule.saving import Saving
from outlast.simulation.schedule.timeline import Timeline
from outlast.simulation.tax.income import personal_line
from outlast.simulation.tax.tactics import TaxTactics


class Schedule:
    """A plan's cash flows as tables, with a row a month and a column a survivor state.

    Without `assumes_rmds`, nothing but `taken_so_far` has come out of an account that has an RMD in the first year.
    """

    def __init__(self, plan: Plan, *, assumes_rmds: bool = True) -> None:
        self.plan, self.assumes_rmds = plan, assumes_rmds
        self.years = calendar_years(plan)
        self.account_index = AccountIndex(plan)
        accounts = self.account_index.accounts
        self.taken_so_far = taken_so_far(plan, self.account_index)
        self.weights = np.stack([target_weights(plan, account.allocation) for account in accounts], 1)
        self._time = time = Timeline(plan)
        self.survivor_states, self.spending_starts = time.states, np.maximum(time.spending_starts, 0)

        # In years: a month of spending is 1/12, and less by the survivor's share in the second.
        self.spending_time = time.table(time.spending / 12)
        self.shared_spending_time = time.table(time.spending * time.share / 12)
        self.months_in_ledger = time.table(time.salary_in_ledger)

        self.opening_balances = [time.fixed(account.balance) for account in accounts]
        self.fee, self.heir_tax_rate = time.fixed(plan.portfolio.fee), time.fixed(plan.tax.heir_tax_rate)
        self.mean_inflation, self.low_inflation = map(time.fixed, inflation_outlook(plan.market))

        self.tactics = TaxTactics.of([plan], self.years)

        # Cash
        self.saving = Saving.none(time, len(accounts))
        self.income, self.social_security = time.flow(), time.flow()
        self.expenses, self.housing = time.flow(), time.flow()  # the second is a part of the first
        self.receipts, self.outlays = time.flow(), time.flow()
        # By account: the events that go into it, and those that come out of it.
        self.account_events = {
            event.account: (time.flow(), time.flow())
            for event in switched_on(plan.events)
            if event.account is not None
        }
        # The parts of those that fall after spending starts.
        self.spendable_income, self.spendable_salary, self.paid_by_hsa = time.flow(), time.flow(), time.flow()

        # By the owner of an IRA: the gifts of the months in which whoever holds it is 70½.
        self.gifts_from_ira = [time.flow() for _ in plan.people]

        # As taxed. Part of what recurs is outside the ledger: a salary, which then pays its own tax.
        self.recurring, self.outside, self.one_off = (ReturnFlows.none(time) for _ in range(3))
        self.payroll_wages = [time.flow() for _ in plan.people]  # before any deferral
        self.outside_payroll_wages = [time.flow() for _ in plan.people]

        for person in plan.everyone:
            self._add_work(person)
        for income in switched_on(plan.incomes):
            self._add_income(income)
        self._add_benefits()
        if plan.spending.while_working:
            self.expenses.add(plan.spending.while_working / 12 * time.share * (time.anyone & ~time.spending))
        for expense in switched_on(plan.expenses):
            self._add_expense(expense)
        for event in switched_on(plan.events):
            self._add_event(event)
        incomes = self.income, self.spendable_income
        self.rent_by_state = {ownership.state: time.flow() for ownership in ownerships(plan)}
        PropertyFlows(
            time,
            incomes,
            self.housing,
            self.receipts,
            self.outlays,
            self.recurring,
            self.outside,
            self.rent_by_state,
        ).add_all()
        self.expenses.add_all(self.housing)
        # Any month with living costs or income in the ledger; in the others, there is nothing to pay.
        flows = (self.income, self.social_security, self.expenses)
        self.cash_flow_months = time.table(
            time.spending + sum(table.rows for flow in flows for table in flow.tables.values())
        )
        self.coverage = coverage_of(time)

    def weights_in(self, month: int, lives: Lives) -> Floats:
        """Return the accounts' target weights: (accounts, assets, 1), or with a last axis of paths if they differ."""
        return self.weights[month, ..., None]

    def january_price(self, year: PlanYear, prices: Floats, lives: Lives) -> Floats:
        """Prices in a year's January over those in the first year's, which may come before the plan starts."""
        price: Floats = prices[year.span.start]
        if year.index == 0 or not self.plan.months_gone:
            return price
        return price * (1 + lives.fixed(self.mean_inflation)) ** (self.plan.months_gone / 12)

    def price_level(self, year: PlanYear, prices: Floats, lives: Lives, published: int) -> Amount:
        """Return what the figures of a `published` year are multiplied by: this January's prices over that year's."""
        if year.number <= published:
            return 1.0
        base = self.years[max(published - self.plan.start_year, 0)]
        return self.january_price(year, prices, lives) / self.january_price(base, prices, lives)

    def _receive(self, flow: CashFlow, dollars: Floats, indexing: Indexing = "monthly") -> None:
        flow.add(dollars, indexing)
        self.spendable_income.add(dollars * self._time.spending, indexing)

    def _add_work(self, person: int) -> None:
        time, who = self._time, self.plan.people[person]
        salary = time.grown(who.salary, who.salary_growth) * time.working[person]
        paid_in, saved = self.saving.add_person(time, self.account_index, person, salary)
        total, outside = sum(saved.values(), np.zeros_like(salary)), ~time.salary_in_ledger
        untaxed = np.minimum(total, salary)
        self._receive(self.income, np.maximum(salary - paid_in, 0) * ~outside)
        self.spendable_salary.add(salary * time.spending)
        if who.self_employed:
            at_work = np.minimum(saved.pop("self_employed_retirement", 0.0), untaxed)
            lines = {
                personal_line(person, "profit"): salary,
                "self_employed_retirement": at_work,
                "other": at_work - untaxed,
            }
        else:
            lines = {"wages": salary - untaxed, "second_wages": (salary - untaxed) * person}
            self.payroll_wages[person].add(salary)
            self.outside_payroll_wages[person].add(salary * outside)
        if self.plan.state_codes:
            lines |= {line: dollars * safe_ratio(untaxed, total) for line, dollars in saved.items()}
        for line, dollars in lines.items():
            self.recurring.add(line, dollars)
            self.outside.add(line, dollars * outside)

    def _add_benefits(self) -> None:
        plan, time = self.plan, self._time
        other_records, untaxed = [time.zeros() for _ in plan.people], time.zeros()
        for income in filter(_is_on_another_record, switched_on(plan.incomes)):
            dollars = self._stream(income, income.owner)[0] * time.alive[income.owner]
            other_records[income.owner] += dollars
            untaxed += dollars * (1 - income.taxable_share)
        if not plan.has_social_security and not any(dollars.any() for dollars in other_records):
            return
        wages = [flow.in_todays_dollars(time.zeros()) for flow in self.payroll_wages]
        lines = (self.recurring.lines[personal_line(person, "profit")] for person in plan.everyone)
        profits = [flow.in_todays_dollars(time.zeros()) for flow in lines]
        benefits, paid = monthly_benefits(time, wages, profits, other_records), share_paid(time)
        self._receive(self.social_security, benefits * paid, "january")
        self.recurring.add("social_security", np.maximum(benefits - untaxed, 0.0) * paid, "january")
        if plan.is_couple and plan.state_codes:
            self.recurring.add("second_benefits", second_persons_part(time, benefits) * paid, "january")

    def _stream(self, item: Stream, person: int) -> tuple[Floats, Indexing]:
        time, plan, amount = self._time, self.plan, item.amount
        is_paid = time.between(item.from_age, item.until_age, person)
        if isinstance(item, Income) and item.by_age:
            amount = item.amount_at(plan.age_in(plan.first_month_of(item, person), person))
            is_paid = is_paid & time.between(min(item.by_age), None, person)
        dollars = time.grown(amount, item.growth, plan.level_months(item, person).stop) * is_paid
        return dollars * time.anyone, "monthly" if item.indexed else "fixed"

    def _add_income(self, income: Income) -> None:
        time, owner = self._time, income.owner
        dollars, indexing = self._stream(income, owner)
        # While its owner lives, a benefit on another's record is weighed against their own.
        share = np.where(time.alive[owner], 1.0 - _is_on_another_record(income), income.survivor_share)
        if income.lump_sum:
            is_due = time.anyone & (time.month == self.plan.first_month_of(income, owner))
            into, _ = self.account_events.setdefault(
                self.account_index.rollover_ira[owner], (time.flow(), time.flow())
            )
            into.add(income.lump_sum * share * is_due, indexing)
        if income.kind == "social_security":
            self._add_payments(
                income, dollars * share * share_paid(time), "january" if income.indexed else "fixed"
            )
        elif income.indexed and (level := self.plan.level_months(income, owner)):
            self._add_payments(income, dollars * share * (time.month < level.stop), level.start or "fixed")
            self._add_payments(income, dollars * share * (time.month >= level.stop), level)
        else:
            self._add_payments(income, dollars * share, indexing)

    def _add_payments(self, income: Income, dollars: Floats, indexing: Indexing) -> None:
        owner = income.owner
        self._receive(
            self.social_security if income.kind == "social_security" else self.income, dollars, indexing
        )
        public = [] if income.employer == "private" else [personal_line(owner, income.employer)]
        taxed_as = {
            "pension": [personal_line(owner, "retirement"), personal_line(owner, "pensions"), *public],
            "work": ["wages", "second_wages"] if owner else ["wages"],
            "self_employment": [personal_line(owner, "profit")],
            "social_security": ["social_security", "second_benefits"] if owner else ["social_security"],
        }
        for line in taxed_as.get(income.kind, ["other"]):
            self.recurring.add(line, dollars * income.taxable_share, indexing)
        if income.kind == "work":
            self.payroll_wages[owner].add(dollars * income.taxable_share, indexing)

    def _add_expense(self, expense: Expense) -> None:
        dollars, indexing = self._stream(expense, expense.owner or 0)
        if expense.owner is not None:
            dollars = dollars * self._time.alive[expense.owner]
        if expense.charity and self.plan.so_far.gifts_from_ira:
            dollars = dollars * self._gifts_left(self.plan.so_far.gifts_from_ira)
        self.expenses.add(dollars, indexing)
        if expense.medical:
            self.recurring.add("medical", dollars, indexing)
            if self.plan.pays_medical_from_hsa:
                self.paid_by_hsa.add(dollars * self._time.spending, indexing)

        if expense.charity:
            self._add_gifts(dollars, indexing)

    def _gifts_left(self, given: float) -> Floats:
        """Return the share of each month's gifts that is still to pay, if IRAs have `given` ahead of the plan."""
        time, gifts = self._time, [each for each in switched_on(self.plan.expenses) if each.charity]
        planned = sum(
            (self._stream(each, each.owner or 0)[0][:, :1] for each in gifts), np.zeros(time.month.shape)
        )
        is_to_come = (time.month >= 0) & (time.year == self.plan.start_year)
        ahead = max(given - planned[time.month < 0].sum(), 0.0)
        return np.where(is_to_come, max(1 - ahead / max(planned[is_to_come].sum(), 1.0), 0.0), 1.0)

    def _add_gifts(self, dollars: Floats, indexing: Indexing) -> None:
        time, plan = self._time, self.plan
        self.recurring.add("charity", dollars, indexing)
        may_give = [plan.start_month + time.month >= qcd_month(who.born) for who in plan.people]
        for owner, flow in enumerate(self.gifts_from_ira):
            flow.add(dollars * np.where(time.alive[owner], may_give[owner], may_give[owner - 1]), indexing)

    @property
    def medical(self) -> CashFlow:
        return self.recurring.lines["medical"]

    def _add_event(self, event: Event) -> None:
        due = np.isin(self._time.month, self.plan.months_of_event(event))
        dollars = abs(event.amount) * (due & self._time.anyone)
        indexing: Indexing = "monthly" if event.indexed else "fixed"
        into, out_of = (
            (self.receipts, self.outlays) if event.account is None else self.account_events[event.account]
        )
        (into if event.amount > 0 else out_of).add(dollars, indexing)
        if event.taxed_as != "none" and not self.plan.is_rollover(event):
            self.one_off.add("gains" if event.taxed_as == "gain" else "other", dollars, indexing)


def _is_on_another_record(income: Income) -> bool:
    return income.kind == "social_security" and income.indexed
