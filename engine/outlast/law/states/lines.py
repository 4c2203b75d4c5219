"""The named lines of a state return, for the couple and for each spouse, figured when they are first read."""

from collections.abc import Iterable
from dataclasses import fields

from outlast.arrays import Amount, is_zero, pick, safe_ratio
from outlast.law.federal.payroll import payroll_tax
from outlast.law.federal.schedule_a import gifts_within_ceiling, schedule_a
from outlast.law.federal.tax_return import DeductibleExpenses
from outlast.law.states.catalog import BASE_YEAR
from outlast.law.states.figures import FilerFigures
from outlast.law.states.tax_return import FederalLines, PersonalIncome, StateFiler, StateIncome
from outlast.law.years import law_for

PERSONAL = tuple(field.name for field in fields(PersonalIncome))
SHARED = tuple(field.name for field in fields(StateIncome) if field.name not in ("filer", "spouse"))
FEDERAL = tuple(field.name for field in fields(FederalLines))
SUMS = {
    "earnings": ("wages", "self_employment"),
    "pensions": ("gross_pensions", "-exempt_pensions"),
    "public_pensions": ("military_pension", "federal_pension", "state_pension"),
    "distributions": ("ira_distributions", "workplace_distributions"),
    "retirement_income": ("pensions", "distributions", "conversions"),
    "retirement_income_not_early": ("retirement_income", "-early_distributions", "-early_conversions"),
    "investment_income": ("interest", "dividends", "gains", "rental_income"),  # without Treasury interest
    "personal_income": (
        "earnings",
        "gross_pensions",
        "distributions",
        "conversions",
        "taxable_social_security",
    ),
    "shared_income": ("agi", "-personal_income"),
}
# What Schedule A allows of each cost, for any filer. `gifts` are before its floor.
SCHEDULE_A = ("federal_medical", "capped_property_tax", "federal_gifts", "gifts")
# Ages are those at the year's end, and 59 counts as under 59½.
FIRST_AGE_NOT_EARLY = 60


class ReturnLines:
    """Lines by name. `person` is 0 for the filer, 1 for the spouse, and None for the whole return."""

    def __init__(
        self, figures: FilerFigures, filer: StateFiler, income: StateIncome, federal: FederalLines
    ) -> None:
        self.figures, self.filer, self._income = figures, filer, income
        self.joint = figures.joint
        self.ages = (filer.age, filer.spouse_age)
        self.state_agi_parts = ["agi"]
        self._known: dict[tuple[str, int | None], Amount] = {
            **{(name, None): getattr(income, name) for name in SHARED},
            **{(name, None): getattr(federal, name) for name in FEDERAL},
            ("state_agi", None): federal.agi,
            ("household_agi", None): federal.agi,
            ("exempt_pensions", None): 0.0,
        }

    def enter(self, name: str, amount: Amount, person: int | None = None) -> None:
        self._known[name, person] = amount

    def line(self, name: str, person: int | None = None) -> Amount:
        if name == "state_agi" and person is not None:  # it changes with each subtraction
            return self.total(self.state_agi_parts, person)
        if (name, person) not in self._known:
            self._known[name, person] = self._figure(name, person)
        return self._known[name, person]

    def total(self, names: Iterable[str], person: int | None = None) -> Amount:
        """The sum of lines, less those written with a minus sign."""
        total: Amount = 0.0
        for name in names:
            amount = self.line(name.removeprefix("-"), person)
            if is_zero(amount):
                continue
            if name[0] == "-":
                total = total - amount
            elif is_zero(total):
                total = amount
            else:
                total = total + amount
        return total

    def _figure(self, name: str, person: int | None) -> Amount:
        if name in SUMS and (name != "shared_income" or person is None):
            return self.total(SUMS[name], person)
        return self._of_return(name) if person is None else self._of_person(name, person)

    def _of_return(self, name: str) -> Amount:
        if name == "early_conversions":
            return self.line(name, 0) + self.line(name, 1)
        if name in SCHEDULE_A:
            return self._on_schedule_a(name)
        if name == "payroll_tax":
            wages = [self.line("wages", person) for person in (0, 1)]
            return payroll_tax(self.filer.year, wages, self.joint, self.filer.index)
        if name == "poverty_line":
            law = law_for(BASE_YEAR + 1).premium_credit  # which goes by the line of the year before
            others = self.joint + self.filer.dependents
            return (law.poverty_line_first_person + law.poverty_line_each_other * others) * self.filer.index
        both: Amount = getattr(self._income.filer, name) + getattr(self._income.spouse, name)
        return both

    def _on_schedule_a(self, name: str) -> Amount:
        agi, charity = self.line("agi"), self.line("charity")
        paid = DeductibleExpenses(self.line("medical_expenses"), self.line("property_tax"), 0.0, charity)
        medical, taxes, _, gifts = schedule_a(self.filer.year, agi, paid)
        for line, amount in zip(
            SCHEDULE_A, (medical, taxes, gifts, gifts_within_ceiling(agi, charity)), strict=True
        ):
            self.enter(line, amount)
        return self.line(name)

    def _of_person(self, name: str, person: int) -> Amount:
        if name == "agi":
            return self.total(("personal_income", "shared_income"), person)
        if name == "early_conversions":
            converted = self.line("conversions", person)
            return 0.0 if is_zero(converted) else converted * (self.ages[person] < FIRST_AGE_NOT_EARLY)
        whole = self.line(name)
        if is_zero(whole):
            return 0.0
        if name in PERSONAL:
            own = getattr((self._income.filer, self._income.spouse)[person], name)
        elif name == "taxable_social_security":
            own = whole * safe_ratio(self.line("social_security", person), self.line("social_security"))
        else:
            own = whole / 2
        amount: Amount = pick(self.joint, own, 0.0 if person else whole)
        return amount
