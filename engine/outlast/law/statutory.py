"""The figures that are written into the statutes, and so do not change by year."""

from functools import cache

from outlast.law.files import ByStatus, Cited, LawData, read

ByYear = tuple[tuple[int, float], ...]  # each value holds from its year on
ByBirthYear = ByYear


class TaxableBenefits(Cited):
    base: ByStatus
    adjusted_base: ByStatus
    lower_share: float
    upper_share: float


class SeniorDeduction(Cited):
    first_year: int
    last_year: int
    amount: float
    phase_out_start: ByStatus
    phase_out_rate: float

    def applies_in(self, year: int) -> bool:
        return self.first_year <= year <= self.last_year


class ItemizedRules(Cited):
    medical_floor: float
    salt_caps: ByYear
    salt_phase_down_starts: ByYear
    salt_phase_down_rate: float
    lowest_salt_cap: float
    mortgage_debt_limit: float
    grandfathered_debt_limit: float
    gift_ceiling: float
    gift_floor: float
    non_itemizer_gifts: ByStatus
    first_year_of_gift_rules: int
    limitation: float
    first_year_of_limitation: int


class BusinessIncomeRate(Cited):
    rate: float


class ChildCreditRules(Cited):
    other_dependent: float
    phase_out_start: ByStatus
    phase_out_step: float
    lost_per_step: float
    earnings_threshold: float
    refundable_rate: float


class RealEstateRules(Cited):
    home_sale_exclusion: ByStatus
    months_of_use: int
    survivor_months: int
    recovery_months: int
    rental_allowance: float
    rental_phase_out_start: float
    rental_phase_out_rate: float
    reverse_mortgage_limit: float
    reverse_mortgage_age: int
    unrecaptured_gain_rate: float
    community_property_states: tuple[str, ...]


class CapitalLoss(Cited):
    limit: float


class InvestmentIncomeTax(Cited):
    rate: float
    threshold: ByStatus


class PayrollRates(Cited):
    social_security_rate: float
    medicare_rate: float
    additional_medicare_rate: float
    additional_medicare_threshold: ByStatus


class SelfEmploymentRules(Cited):
    least_taxed: float
    plan_contribution_share: float


class Contributions(Cited):
    catch_up_age: int
    higher_catch_up_ages: tuple[int, ...]
    hsa_catch_up_age: int
    hsa_catch_up: float
    deduction_phase_out_width: ByStatus
    spouse_deduction_phase_out_width: float
    roth_phase_out_width: ByStatus


class Rmd(Cited):
    start_ages: ByBirthYear


class DistributionRules(Cited):
    qcd_age: int
    series_end_age: int
    shortest_series: int
    years_to_empty: int
    first_death_year_without_stretch: int
    first_year_of_heirs_rmds: int


class PiaFormula(Cited):
    bend_points: tuple[float, ...]
    base_year: int
    rates: tuple[float, ...]
    elapsed_years: int
    dropped_years: int
    credits_a_year: int
    early_credit: float  # the earnings for a credit, before it was indexed


class EarningsTestRates(Cited):
    divisor: float
    divisor_in_full_age_year: float


class Benefits(Cited):
    earliest_age: int
    last_credit_age: int
    full_ages: ByBirthYear
    delay_credits: ByBirthYear
    first_early_months: int
    own_reduction: float
    spousal_reduction: float
    further_reduction: float
    spousal_share: float
    survivor_earliest_age: int
    survivor_first_recomputation_age: int
    survivor_full_age_lag_years: int
    survivor_largest_reduction: float
    survivor_limit_floor: float


class StatutoryLaw(LawData):
    """The federal figures that statutes fix, and no yearly notice changes."""

    taxable_benefits: TaxableBenefits
    senior_deduction: SeniorDeduction
    itemized: ItemizedRules
    business_income: BusinessIncomeRate
    child_credit: ChildCreditRules
    real_estate: RealEstateRules
    capital_loss: CapitalLoss
    investment_income_tax: InvestmentIncomeTax
    payroll: PayrollRates
    self_employment: SelfEmploymentRules
    contributions: Contributions
    rmd: Rmd
    distributions: DistributionRules
    pia_formula: PiaFormula
    earnings_test: EarningsTestRates
    benefits: Benefits


@cache
def statutory() -> StatutoryLaw:
    return read("statutory", StatutoryLaw)


def for_year(table: ByYear, year: int) -> float:
    return next(value for first, value in reversed(table) if first <= year)


def for_birth_year(table: ByBirthYear, birth_year: int) -> float:
    return for_year(table, birth_year)
