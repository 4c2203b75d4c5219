"""A household's state tax: by a state's own law, or at one flat rate."""

from dataclasses import dataclass, replace
from functools import partial

from outlast.arrays import Amount, Flag, add, excess, is_zero, less, pick, smaller, tally, times
from outlast.law.federal.deductions import senior_deduction, standard_deduction
from outlast.law.federal.gross_income import GrossIncome, split_gains
from outlast.law.federal.schedule_a import salt_cap
from outlast.law.federal.tax_return import DeductibleExpenses, FederalTax, Filer
from outlast.law.federal.worksheet import WorksheetLine
from outlast.law.states.catalog import state_law, state_names
from outlast.law.states.flat_rate import flat_state_tax, retirement_exclusion
from outlast.law.states.form import state_agi, state_return, state_worksheet
from outlast.law.states.rules import StateLaw
from outlast.law.states.tax_return import FederalLines, PersonalIncome, StateFiler, StateIncome, StateLine
from outlast.plan.schema.tax import StateTax
from outlast.simulation.tax.income import TaxableIncome


@dataclass
class FlatState:
    """A state's tax at one rate that the user gives."""

    law: StateTax
    january_price: Amount
    joint: Flag
    excludes: list[Flag]  # by person: on the return, and old enough for the exclusion

    @property
    def reads(self) -> frozenset[str]:
        return frozenset()

    def agi(self, income: TaxableIncome, federal: FederalLines) -> Amount:
        benefits = 0.0 if self.law.taxes_social_security else federal.taxable_social_security
        return federal.agi - benefits - income.treasury_interest

    def worksheet(self, income: TaxableIncome, federal: FederalLines) -> list[WorksheetLine]:
        return []

    def tax(self, income: TaxableIncome, federal: FederalLines) -> Amount:
        law = self.law
        benefits = 0.0 if law.taxes_social_security else federal.taxable_social_security
        exclusion: Amount = 0.0
        if law.retirement_exclusion:
            incomes = (income.first_retirement, income.second_retirement)
            exclusion = retirement_exclusion(
                law.retirement_exclusion * self.january_price, incomes, self.excludes, self.joint
            )
        exempt = add(benefits, income.treasury_interest)
        return flat_state_tax(
            law.rate, federal.agi, exempt, times(law.deduction, self.january_price), exclusion
        )


@dataclass
class TaxedContributions:
    """What a state has taxed on its way into retirement accounts, and so does not tax on its way out."""

    basis: Amount = 0.0
    share: Amount = 0.0  # of the accounts, as the year opens

    def recovered(self, law: StateLaw, income: TaxableIncome) -> Amount:
        if not law.recovers_contributions or is_zero(self.basis):
            return 0.0
        withdrawn = excess(income.retirement, add(income.first_pensions, income.second_pensions))
        return smaller(
            withdrawn if law.recovers_contributions == "first" else withdrawn * self.share, self.basis
        )

    def after(self, law: StateLaw, income: TaxableIncome) -> "TaxedContributions":
        lines = {"own_plan_contributions": "self_employed_retirement"}
        taxed = add(*(getattr(income, lines.get(name, name)) for name in law.additions["contributions"].of))
        return TaxedContributions(less(add(self.basis, taxed), self.recovered(law, income)))


@dataclass
class OwnState:
    """A state's tax under its own law."""

    code: str
    local_rate: float
    filer: StateFiler
    pays_the_pensions: bool  # those of a state's employees
    late: list[Flag]  # by person: dead, and would be over 59½
    contributions: TaxedContributions

    @property
    def law(self) -> StateLaw:
        return state_law(self.code, self.filer.year)

    @property
    def reads(self) -> frozenset[str]:
        return self.law.reads

    def agi(self, income: TaxableIncome, federal: FederalLines) -> Amount:
        return state_agi(self.code, self.filer, self._on_return(income), federal)

    def tax(self, income: TaxableIncome, federal: FederalLines) -> Amount:
        filed = state_return(self.code, self.filer, self._on_return(income), federal)
        return add(filed.tax, times(filed.taxable_income, self.local_rate))

    def worksheet(self, income: TaxableIncome, federal: FederalLines) -> list[WorksheetLine]:
        """The state's lines on the return of one path."""
        arguments = (self.code, self.filer, self._on_return(income), federal)
        lines = state_worksheet(*arguments)
        if self.local_rate:
            lines.append(StateLine("Local tax", self.local_rate * state_return(*arguments).taxable_income))
        return [WorksheetLine(state_names()[self.code], label, float(amount)) for label, amount in lines]

    def _on_return(self, income: TaxableIncome) -> StateIncome:
        return StateIncome(
            self._of(
                income,
                0,
                less(income.wages, income.second_wages),
                less(income.social_security, income.second_benefits),
            ),
            self._of(income, 1, income.second_wages, income.second_benefits),
            interest=income.interest,
            treasury_interest=income.treasury_interest,
            dividends=income.dividends,
            gains=split_gains(income.gains)[0],
            rental_income=income.rental,
            other_income=income.other,
            gains_of_the_year=add(income.gains, income.loss_carried_in),
            property_gains=income.property_gains,
            modest_home_gains=income.modest_home_gains,
            deferrals=income.deferrals,
            other_deferrals=income.other_deferrals,
            ira_contributions=income.ira_contributions,
            own_plan_contributions=income.self_employed_retirement,
            hsa_income=income.hsa_income,
            recovered_contributions=self.contributions.recovered(self.law, income),
        )

    def _of(self, income: TaxableIncome, person: int, wages: Amount, benefits: Amount) -> PersonalIncome:
        own = partial(income.personal, person)
        retirement, pensions, workplace, conversions = (
            own("retirement"),
            own("pensions"),
            own("workplace"),
            own("conversions"),
        )
        return PersonalIncome(
            wages,
            own("profit"),
            pensions,
            less(retirement, add(pensions, workplace, conversions)),
            workplace,
            own("early"),
            conversions,
            benefits,
            military_pension=own("military"),
            federal_pension=own("federal"),
            state_pension=own("state") if self.pays_the_pensions else 0.0,
            inherited_income=pick(self.late[person], retirement, own("inherited")),
        )


def federal_lines(
    filer: Filer, gross: GrossIncome, paid: DeductibleExpenses, federal: FederalTax | None, state_tax: Amount
) -> FederalLines:
    """Return what a state reads from the federal return. `paid` holds no income tax. Most need no `federal`."""
    standard = standard_deduction(filer)
    lines = FederalLines(
        gross.agi,
        gross.taxable_social_security,
        standard,
        senior_deduction(filer, gross.agi),
        deduction_taken=standard,
        self_employment_tax=gross.self_employment_tax,
        health_deduction=gross.income.self_employed_health,
        medical_expenses=paid.medical_expenses,
        property_tax=paid.state_and_local_taxes,
        mortgage_interest=paid.mortgage_interest,
        charity=paid.charity,
    )
    if federal is None:
        return lines
    itemizes = federal.itemized_deductions > 0
    return replace(
        lines,
        deduction_taken=pick(itemizes, federal.itemized_deductions, standard),
        state_tax_deducted=smaller(state_tax, salt_cap(filer.year, gross.agi)) * itemizes,
        federal_taxable_income=federal.taxable_income,
        federal_tax=excess(federal.total, federal.niit),
        niit=federal.niit,
        federal_itemizes=tally(itemizes),
    )
