"""What homes, rentals and loans cost and bring in each month, and what they are worth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from outlast.arrays import Amount, Bools, Count, Floats, add, less, safe_ratio
from outlast.law.federal.real_estate import accumulated_depreciation
from outlast.markets.sample import inflation_outlook
from outlast.plan import Plan
from outlast.plan.ownership import Ownership, ownerships
from outlast.plan.schema.property import Mortgage
from outlast.plan.schema.types import switched_on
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
        owned = [ownership for ownership in ownerships(time.plan) if ownership.bought < ownership.sold]
        homes = [ownership for ownership in owned if ownership.held.kind == "home"]
        # A salary outside the ledger pays for the homes that the household starts with, and then as much for others.
        freed = add(
            *(self._costs(home) * (time.month >= home.sold) for home in homes if not home.is_purchase)
        )
        for ownership in owned:
            by_salary: Amount = float(ownership in homes)
            if by_salary and ownership.is_purchase:
                covered = np.minimum(freed, costs := self._costs(ownership) * ownership.is_owned(time.month))
                by_salary, freed = safe_ratio(covered, costs), freed - covered
            self._add_property(ownership, by_salary * ~time.salary_in_ledger)
        for loan in switched_on(time.plan.loans):
            self._add_loan(loan, 0, time.salary_in_ledger, "fixed")

    def _costs(self, home: Ownership) -> Floats:
        """Return what a home would cost in each month, at the prices expected."""
        month, rise, held = self.time.month, 1 + inflation_outlook(self.time.plan.market)[0], home.held
        costs: Floats = (held.upkeep + held.property_tax) / 12 * rise ** (month / 12)
        if held.loan:
            costs += held.loan.payment * rise ** (home.first / 12) * (month < home.first + held.loan.payments)
        return costs

    def _add_property(self, ownership: Ownership, by_salary: Floats) -> None:
        time, held = self.time, ownership.held
        owned = time.anyone & ownership.is_owned(time.month)
        is_rental = held.kind == "rental"
        in_ledger = owned * (1 - by_salary)
        fixed: Indexing = cash_moment(time.plan, ownership.bought) if ownership.is_purchase else "fixed"
        self.expenses.add((held.upkeep + held.property_tax) / 12 * in_ledger)
        interest = debt = time.zeros()
        if held.loan:
            self._add_loan(held.loan, ownership.first, in_ledger, fixed)
            debt = ownership.debt(time.month) * owned
            interest = debt * held.loan.rate / 12
        if is_rental:
            self._add_rent(ownership, owned, interest, fixed)
        else:
            for flows, months in ((self.recurring, owned), (self.outside, owned * by_salary)):
                flows.add("property_tax", held.property_tax / 12 * months)
                flows.add("mortgage_interest", interest * months, fixed)
                flows.add("mortgage_debt", debt / 12 * months, fixed)
        self._add_purchase_and_sale(ownership, fixed)

    def _add_loan(self, loan: Mortgage, first: int, months: Bools | Floats, indexing: Indexing) -> None:
        self.expenses.add(loan.payment * months * (self.time.month < first + loan.payments), indexing)

    def _add_rent(self, ownership: Ownership, owned: Bools, interest: Floats, fixed: Indexing) -> None:
        time, held = self.time, ownership.held
        received, spendable = self.income
        received.add(held.rent / 12 * owned)
        spendable.add((held.rent - held.upkeep - held.property_tax) / 12 * (owned & time.spending))
        if held.loan:
            is_paying = owned & time.spending & (time.month < ownership.first + held.loan.payments)
            spendable.add(-held.loan.payment * is_paying, fixed)
        written_off = depreciation(ownership, time.month + 1) - depreciation(ownership, time.month)
        for flow in (self.recurring.lines["rental"], self.rent_by_state[ownership.state]):
            flow.add((held.rent - held.upkeep - held.property_tax) / 12 * owned)
            flow.add(-interest - written_off * time.anyone, fixed)

    def _add_purchase_and_sale(self, ownership: Ownership, fixed: Indexing) -> None:
        time = self.time
        if ownership.is_purchase:
            buying = time.anyone & (time.month == ownership.bought)
            self.outlays.add(ownership.held.value * buying)
            self.receipts.add(ownership.debt(ownership.bought) * buying)
        if ownership.sold < time.plan.months:
            selling = time.anyone & (time.month == ownership.sold)
            self.receipts.add(ownership.proceeds * selling)
            self.outlays.add(ownership.debt(ownership.sold) * selling, fixed)


def depreciation(ownership: Ownership, month: Count) -> Amount:
    """All that a rental has written off before a month begins."""
    last = np.minimum(month - 1, ownership.sold)
    return accumulated_depreciation(
        ownership.held.building, ownership.first_rented, last, last == ownership.sold
    )


def cash_moment(plan: Plan, month: int) -> int:
    """The month at whose opening prices a month's cash moves."""
    january = month - (plan.start_month + month) % 12
    moments = {"monthly": month + 1, "year_start": january, "year_end": january + 12}
    return min(max(moments[plan.withdrawals.timing], 0), plan.months)


def prices_when_bought(plan: Plan, ownership: Ownership, price_at: PriceAt) -> Amount:
    """The price index that sets a property's basis and its loan."""
    return price_at(cash_moment(plan, ownership.bought)) if ownership.is_purchase else 1.0


def value_and_debt(plan: Plan, month: int, prices: Floats) -> tuple[Amount, Amount]:
    """All property and all debt, in nominal dollars, as a month begins."""
    value, debt = [], [loan.owed(month) for loan in switched_on(plan.loans)]
    for ownership in ownerships(plan):
        if ownership.is_owned(month - 1):
            value.append(ownership.value(month) * prices[month])
            debt.append(ownership.debt(month) * prices_when_bought(plan, ownership, prices.__getitem__))
    return add(*value), add(*debt)


def opening_equity(plan: Plan) -> float:
    """Property less all debt, as the plan starts."""
    return float(less(*value_and_debt(plan, 0, np.ones(1))))
