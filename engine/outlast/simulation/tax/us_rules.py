"""A year's tax, penalties and health costs under US law."""

from dataclasses import dataclass, replace

import numpy as np

from outlast.arrays import (
    Amount,
    above_zero,
    add,
    any_path,
    excess,
    is_zero,
    less,
    pick,
    smaller,
    times,
)
from outlast.law.brackets import bracket_top
from outlast.law.federal.deductions import standard_deduction
from outlast.law.federal.form_1040 import finish_return
from outlast.law.federal.gross_income import GrossIncome, gross_income, split_gains
from outlast.law.federal.payroll import self_employment_tax
from outlast.law.federal.real_estate import rental_allowance, room_beside_allowance
from outlast.law.federal.room import room_under_agi
from outlast.law.federal.schedule_a import deductible_interest_share
from outlast.law.federal.tax_return import DeductibleExpenses, FederalTax, Filer, ReturnIncome, SelfEmployed
from outlast.law.states.tax_return import AFTER_DEDUCTIONS, IF_ITEMIZING, FederalLines
from outlast.law.years import law_for
from outlast.policies.conversions import IncomeLimit
from outlast.simulation.tax.health import HealthCosts
from outlast.simulation.tax.income import Assessment, Charges, Deduction, TaxableIncome
from outlast.simulation.tax.several_states import SeveralStates, State
from outlast.simulation.tax.state import federal_lines

# State tax is a federal deduction, and a few states start from the federal return. Each pass cuts the error tenfold.
_PASSES_FOR_A_CIRCLE = 3


@dataclass
class UsReturns:
    """The federal and state returns on one income."""

    gross: GrossIncome
    expenses: DeductibleExpenses | None
    federal: FederalTax
    read_by_state: FederalLines | None
    charges: Charges
    tier: Amount
    rental_loss_carried: Amount


@dataclass
class UsTaxYear:
    """US law for one year, on every path."""

    filer: Filer
    state: State | SeveralStates | None
    health: HealthCosts
    january_price: Amount
    payroll_tax: Amount
    payroll_wages: list[Amount]  # each person's in the whole year, which use up the wage base

    def income_tax(self, income: TaxableIncome) -> Charges:
        charges = self.returns(income).charges
        return Charges(charges.federal_tax, charges.state_tax)

    def assess(self, income: TaxableIncome) -> Assessment:
        filed = self.returns(income)
        for_health = filed.gross.income.self_employed_health
        return Assessment(
            filed.charges,
            filed.gross.agi,
            filed.gross.irmaa_magi,
            filed.federal.loss_carried,
            filed.tier,
            filed.rental_loss_carried,
            Deduction(add(filed.gross.agi, for_health), add(filed.federal.deduction, for_health)),
        )

    def returns(self, income: TaxableIncome) -> UsReturns:
        """The federal and state returns. Health costs and state tax go by AGI, and are then deducted."""
        income = self.with_rental_allowance(income)
        health, gross = self.health, self.gross(income)
        surcharge = health.surcharge_a_month(gross.irmaa_magi)
        irmaa, (premium, tier) = times(health.medicare_months, surcharge), health.premium(gross)
        paid_earlier = add(times(health.earlier_medicare_months, surcharge), health.earlier_premium)
        medical = less(add(income.medical, irmaa, premium, paid_earlier), gross.income.self_employed_health)
        interest = times(income.mortgage_interest, deductible_interest_share(income.mortgage_debt))
        lines: FederalLines | None = None
        federal: FederalTax | None = None
        state_tax: Amount = 0.0
        for _ in range(1 + _PASSES_FOR_A_CIRCLE):
            if self.state is not None:
                costs = DeductibleExpenses(medical, income.property_tax, interest, income.charity)
                lines = federal_lines(self.filer, gross, costs, federal, state_tax)
                state_tax = self.state.tax(income, lines)
            paid = (medical, add(state_tax, income.property_tax), interest, income.charity)
            expenses = None if all(map(is_zero, paid)) else DeductibleExpenses(*paid)
            before, federal = federal, finish_return(self.filer, gross, expenses)
            if not self._state_waits_on(federal) or (
                before is not None and np.array_equal(before.total, federal.total)
            ):
                break
        assert federal is not None
        charges = Charges(federal.total, state_tax, self.payroll_tax, income.penalty, irmaa, premium)
        tier = add(tier, irmaa if any_path(health.may_appeal) else 0.0)
        return UsReturns(gross, expenses, federal, lines, charges, tier, income.rental_loss_carried)

    def with_rental_allowance(self, income: TaxableIncome) -> TaxableIncome:
        """Return an income with as much of its suspended rental loss deducted as the allowance lets."""
        if is_zero(income.rental_loss_carried):
            return income
        magi = _magi_before_rental_loss(income)
        # What no income absorbs is carried on, as a net operating loss would be.
        unused = excess(smaller(rental_allowance(magi), magi), above_zero(-income.rental))
        allowed = smaller(income.rental_loss_carried, unused)
        return replace(
            income, rental=income.rental - allowed, rental_loss_carried=income.rental_loss_carried - allowed
        )

    def _state_waits_on(self, federal: FederalTax) -> bool:
        """Return whether the state's tax depends on lines of this return that its own deduction there can change."""
        reads = self.state.reads if self.state else frozenset()
        return bool(
            reads & AFTER_DEDUCTIONS or (reads & IF_ITEMIZING and any_path(federal.itemized_deductions))
        )

    def self_employment_tax(self, income: TaxableIncome) -> Amount:
        earners = self.on_form_1040(income).self_employed
        return add(
            *(
                self_employment_tax(self.filer.year, own.profit, own.wages, self.filer.index)
                for own in earners
            )
        )

    def gross(self, income: TaxableIncome) -> GrossIncome:
        return gross_income(self.filer, self.on_form_1040(income))

    def on_form_1040(self, income: TaxableIncome) -> ReturnIncome:
        income = self.with_rental_allowance(income)
        profits = zip((income.first_profit, income.second_profit), self.payroll_wages, strict=False)
        on_form = ReturnIncome(
            wages=income.wages,
            interest=add(income.interest, income.treasury_interest),
            qualified_dividends=income.dividends,
            long_term_gains=income.gains,
            retirement_income=income.retirement,
            other_income=income.other,
            social_security=income.social_security,
            unrecaptured_gain=income.unrecaptured_gain,
            rental_income=income.rental,
            tax_exempt_interest=income.exempt_interest,
            self_employed=tuple(
                SelfEmployed(profit, wages) for profit, wages in profits if not is_zero(profit)
            ),
            self_employed_retirement=income.self_employed_retirement,
        )
        if on_form.self_employed and self.health.has_premiums:
            gross = gross_income(self.filer, on_form)
            most = excess(gross.business_earnings, income.self_employed_retirement)
            on_form.self_employed_health = self.health.deductible_premium(gross.aca_magi, most)
        return on_form

    def room_in_bracket(
        self, income: TaxableIncome, rate: Amount, deduction: Deduction | None = None
    ) -> Amount:
        filer = self.filer
        brackets = law_for(filer.year).income_tax.ordinary.of(filer.joint_rates, filer.head_of_household)
        taxable = add(bracket_top(brackets, rate) * filer.index, income.dividends, above_zero(income.gains))
        agi = (deduction or Deduction(0.0, standard_deduction(filer))).income_for(taxable)
        on_form = self.on_form_1040(income)
        on_form.self_employed_health = 0.0  # the deduction has it
        return self._beside_allowance(income, room_under_agi(filer, on_form, agi))

    def room_under(self, income: TaxableIncome, limit: IncomeLimit) -> Amount:
        room = room_under_agi(
            self.filer, self.on_form_1040(income), less(limit.amount, income.exempt_interest)
        )
        on_aca_magi = pick(limit.is_on_agi, False, self.health.insured)
        if any_path(on_aca_magi):
            room = pick(on_aca_magi, above_zero(limit.amount - self.gross(income).aca_magi), room)
        return self._beside_allowance(income, room)

    def _beside_allowance(self, income: TaxableIncome, room: Amount) -> Amount:
        if is_zero(income.rental_loss_carried):
            return room
        taken = income.rental - self.with_rental_allowance(income).rental
        return room_beside_allowance(room, _magi_before_rental_loss(income), taken)

    def size_of(self, income: TaxableIncome) -> Amount:
        return add(income.ordinary, income.dividends, above_zero(income.gains), income.social_security)


def _magi_before_rental_loss(income: TaxableIncome) -> Amount:
    return add(income.ordinary, above_zero(-income.rental), income.dividends, split_gains(income.gains)[0])
