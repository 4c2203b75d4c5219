"""What homes, rentals and loans cost and bring in each month, and what they are worth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from outlast.arrays import Amount, Bools, Count, Floats, add, less, safe_ratio
from outlast.law.federal.real_estate import accumulated_depreciation
from outlast.markets.sample import inflation_outlook
from outlast.plan import Plan
from outlast.plan.schema.property import Mortgage
from outlast.plan.schema.types import switched_on
from outlast.plan.tenure import Tenure, tenures
from outlast.simulation.schedule.flows import CashFlow, Indexing
from outlast.simulation.schedule.return_flows import ReturnFlows
from outlast.simulation.schedule.timeline import Timeline

PriceAt: TypeAlias = Callable[[Any], Amount]  # given a month, or one for each path


@dataclass
class PropertyFlows:
    """Adds properties and loans to these flows of a schedule."""

    time: Timeline
    income: tuple[CashFlow, CashFlow]  # all of it, and what is left to spend once spending starts
    expenses: CashFlow
    receipts: CashFlow
    outlays: CashFlow
    recurring: ReturnFlows
    outside: ReturnFlows
    rent_by_state: dict[str, CashFlow]

    def add_all(self) -> None:
        time = self.time
        owned = [tenure for tenure in tenures(time.plan) if tenure.bought < tenure.sold]
        homes = [tenure for tenure in owned if tenure.held.kind == "home"]
        # A salary outside the ledger pays for the homes that the household starts with, and then as much for others.
        freed = add(
            *(self._costs(home) * (time.month >= home.sold) for home in homes if not home.is_purchase)
        )
        for tenure in owned:
            by_salary: Amount = float(tenure in homes)
            if by_salary and tenure.is_purchase:
                covered = np.minimum(freed, costs := self._costs(tenure) * tenure.is_owned(time.month))
                by_salary, freed = safe_ratio(covered, costs), freed - covered
            self._add_property(tenure, by_salary * ~time.salary_in_ledger)
        for loan in switched_on(time.plan.loans):
            self._add_loan(loan, 0, time.salary_in_ledger, "fixed")

    def _costs(self, home: Tenure) -> Floats:
        """Return what a home would cost in each month, at the prices expected."""
        month, rise, held = self.time.month, 1 + inflation_outlook(self.time.plan.market)[0], home.held
        costs: Floats = (held.upkeep + held.property_tax) / 12 * rise ** (month / 12)
        if held.loan:
            costs += held.loan.payment * rise ** (home.first / 12) * (month < home.first + held.loan.payments)
        return costs

    def _add_property(self, tenure: Tenure, by_salary: Floats) -> None:
        time, held = self.time, tenure.held
        owned = time.anyone & tenure.is_owned(time.month)
        is_rental = held.kind == "rental"
        in_ledger = owned * (1 - by_salary)
        fixed: Indexing = cash_moment(time.plan, tenure.bought) if tenure.is_purchase else "fixed"
        self.expenses.add((held.upkeep + held.property_tax) / 12 * in_ledger)
        interest = debt = time.zeros()
        if held.loan:
            self._add_loan(held.loan, tenure.first, in_ledger, fixed)
            debt = tenure.debt(time.month) * owned
            interest = debt * held.loan.rate / 12
        if is_rental:
            self._add_rent(tenure, owned, interest, fixed)
        else:
            for flows, months in ((self.recurring, owned), (self.outside, owned * by_salary)):
                flows.add("property_tax", held.property_tax / 12 * months)
                flows.add("mortgage_interest", interest * months, fixed)
                flows.add("mortgage_debt", debt / 12 * months, fixed)
        self._add_purchase_and_sale(tenure, fixed)

    def _add_loan(self, loan: Mortgage, first: int, months: Bools | Floats, indexing: Indexing) -> None:
        self.expenses.add(loan.payment * months * (self.time.month < first + loan.payments), indexing)

    def _add_rent(self, tenure: Tenure, owned: Bools, interest: Floats, fixed: Indexing) -> None:
        time, held = self.time, tenure.held
        received, spendable = self.income
        received.add(held.rent / 12 * owned)
        spendable.add((held.rent - held.upkeep - held.property_tax) / 12 * (owned & time.spending))
        if held.loan:
            is_paying = owned & time.spending & (time.month < tenure.first + held.loan.payments)
            spendable.add(-held.loan.payment * is_paying, fixed)
        written_off = depreciation(tenure, time.month + 1) - depreciation(tenure, time.month)
        for flow in (self.recurring.lines["rental"], self.rent_by_state[tenure.state]):
            flow.add((held.rent - held.upkeep - held.property_tax) / 12 * owned)
            flow.add(-interest - written_off * time.anyone, fixed)

    def _add_purchase_and_sale(self, tenure: Tenure, fixed: Indexing) -> None:
        time = self.time
        if tenure.is_purchase:
            buying = time.anyone & (time.month == tenure.bought)
            self.outlays.add(tenure.held.value * buying)
            self.receipts.add(tenure.debt(tenure.bought) * buying)
        if tenure.sold < time.plan.months:
            selling = time.anyone & (time.month == tenure.sold)
            self.receipts.add(tenure.proceeds * selling)
            self.outlays.add(tenure.debt(tenure.sold) * selling, fixed)


def depreciation(tenure: Tenure, month: Count) -> Amount:
    """All that a rental has written off before a month begins."""
    last = np.minimum(month - 1, tenure.sold)
    return accumulated_depreciation(tenure.held.building, tenure.first_rented, last, last == tenure.sold)


def cash_moment(plan: Plan, month: int) -> int:
    """The month at whose opening prices a month's cash moves."""
    january = month - (plan.start_month + month) % 12
    moments = {"monthly": month + 1, "year_start": january, "year_end": january + 12}
    return min(max(moments[plan.withdrawals.timing], 0), plan.months)


def prices_when_bought(plan: Plan, tenure: Tenure, price_at: PriceAt) -> Amount:
    """The price index that sets a property's basis and its loan."""
    return price_at(cash_moment(plan, tenure.bought)) if tenure.is_purchase else 1.0


def value_and_debt(plan: Plan, month: int, prices: Floats) -> tuple[Amount, Amount]:
    """All property and all debt, in nominal dollars, as a month begins."""
    value, debt = [], [loan.owed(month) for loan in switched_on(plan.loans)]
    for tenure in tenures(plan):
        if tenure.is_owned(month - 1):
            value.append(tenure.value(month) * prices[month])
            debt.append(tenure.debt(month) * prices_when_bought(plan, tenure, prices.__getitem__))
    return add(*value), add(*debt)


def opening_equity(plan: Plan) -> float:
    """Property less all debt, as the plan starts."""
    return float(less(*value_and_debt(plan, 0, np.ones(1))))
