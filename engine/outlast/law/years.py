"""The figures that change every year. Each year is one file, found by its name."""

from functools import cache

from outlast.law.files import ByStatus, Cited, LawData, RateSchedule, Thresholds, folder, read

FIRST_YEAR = 2024


class YearlyFigures(Cited):
    """One section of a year's law, which may be carried over from an earlier year."""

    # Set when an earlier year's figures stand in for ones that are not out yet.
    carried_from: int | None = None
    note: str = ""


class IncomeTax(YearlyFigures):
    ordinary: RateSchedule
    gains: RateSchedule
    standard_deduction: ByStatus
    age_65_addition: ByStatus


class MinimumTax(YearlyFigures):
    schedule: RateSchedule
    exemption: ByStatus
    phase_out_start: ByStatus
    phase_out_rate: float


class BusinessIncome(YearlyFigures):
    threshold: ByStatus
    phase_in_range: ByStatus  # not indexed
    minimum: float = 0.0
    minimum_from: float = 0.0  # the least income that gets the minimum deduction


class ChildCredit(YearlyFigures):
    amount: float
    refundable: float


class EstateTax(YearlyFigures):
    exclusion: float
    rate: float


class Payroll(YearlyFigures):
    wage_base: float


class EarningsTest(YearlyFigures):
    exempt: float
    exempt_in_full_age_year: float


class Medicare(YearlyFigures):
    part_b_premium: float
    tier_starts: Thresholds
    part_b_surcharges: tuple[float, ...]
    part_d_surcharges: tuple[float, ...]


class PremiumCredit(YearlyFigures):
    poverty_line_first_person: float
    poverty_line_each_other: float
    state_poverty_lines: dict[str, tuple[float, float]]  # the same two, where a state has its own
    band_edges: tuple[float, ...]
    share_at_band_start: tuple[float, ...]
    share_at_band_end: tuple[float, ...]
    cliff: bool


class RetirementLimits(YearlyFigures):
    ira: float
    ira_catch_up: float
    workplace: float
    workplace_catch_up: float
    workplace_higher_catch_up: float
    workplace_with_employer: float
    deduction_phase_out_start: ByStatus
    spouse_deduction_phase_out_start: float
    roth_phase_out_start: ByStatus
    qcd: float


class HsaLimits(YearlyFigures):
    self_only: float
    family: float


class LawYear(LawData):
    """The federal figures that are published for one year."""

    year: int
    carrier: str = ""
    income_tax: IncomeTax
    minimum_tax: MinimumTax
    business_income: BusinessIncome
    child_credit: ChildCredit
    estate_tax: EstateTax
    payroll: Payroll
    earnings_test: EarningsTest
    medicare: Medicare
    premium_credit: PremiumCredit
    retirement_limits: RetirementLimits
    hsa_limits: HsaLimits


@cache
def last_published_year() -> int:
    stems = (file.name.removesuffix(".json") for file in folder().iterdir())
    return max(int(stem) for stem in stems if stem.isdigit())


@cache
def law_for(year: int) -> LawYear:
    """That year's law. Later years get the last published one, for the caller to index."""
    if year < FIRST_YEAR:
        raise ValueError(f"Outlast knows US law from {FIRST_YEAR} on, not {year}. Use {FIRST_YEAR} or later.")
    last = last_published_year()
    return law_for(last) if year > last else read(str(year), LawYear)
