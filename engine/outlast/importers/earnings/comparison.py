"""Outlast's benefit beside the statement's, and why they differ."""

from dataclasses import dataclass
from datetime import date

from outlast import wording
from outlast.importers.bounds import TableError
from outlast.importers.earnings.record import EarningsRecord
from outlast.law.social_security.benefits import full_retirement_age
from outlast.law.social_security.earnings_record import projected_pia, social_security_pia
from outlast.plan import Plan
from outlast.reporting.table import Column, Table

_CLOSE = 0.01


@dataclass(frozen=True)
class BenefitComparison:
    """Dollars a month at full retirement age."""

    statement: float | None
    if_work_continues: float
    if_work_stops: float
    in_plan: float | None
    reasons: tuple[str, ...]

    def table(self) -> Table:
        rows = (
            ("The statement's estimate", self.statement),
            ("Outlast, with the pay in your plan", self.in_plan),
            ("Outlast, if your latest earnings continue", self.if_work_continues),
            ("Outlast, if you earn nothing more", self.if_work_stops),
        )
        columns = (Column("source", "Benefit at full retirement age"), Column("pia", "A month", "dollars"))
        return Table("Your benefit", columns, [row for row in rows if row[1] is not None])


def compare_in_plan(record: EarningsRecord, plan: Plan, person: int) -> BenefitComparison:
    """`plan` already holds the record."""
    return compare(record, plan.people[person].born, plan.start_year, plan.claimant(person).pia)


def compare(record: EarningsRecord, born: date, year: int, in_plan: float | None = None) -> BenefitComparison:
    """Work the benefit out in the dollars of `year`."""
    try:
        earned = social_security_pia(born=born, earnings=record.earnings, as_of=year)
    except ValueError:
        raise TableError(
            f"has earnings outside the years from the birth, in {born.year}, to {year}: check the dates"
        ) from None
    last, full_age = max(record.earnings), full_retirement_age(born)
    latest = record.earnings[last] if last >= year - 2 else 0.0
    future = dict.fromkeys(range(last + 1, born.year + int(full_age)), latest)
    continued = projected_pia(born, record.earnings, future, year).pia
    reasons = []
    if latest and future:
        who = "The statement" if record.estimate else "A statement from ssa.gov"
        reasons.append(
            f"{who} assumes that you go on earning about {wording.dollars(latest)} a year until "
            f"{wording.age(full_age)}."
        )
    if in_plan is not None and round(in_plan) != round(continued):
        reasons.append(
            "Your plan counts only the pay that you have entered, up to your retirement, which gives "
            f"{_gap(in_plan, continued)} a month."
        )
    if record.estimate:
        reasons.append(_against_statement(record, record.estimate, continued))
    if not earned.pia:
        reasons.append(
            f"The record has {wording.counted(earned.credits, 'credit')} so far, too few for a benefit."
        )
    return BenefitComparison(record.estimate, continued, earned.pia, in_plan, tuple(reasons))


def _against_statement(record: EarningsRecord, estimate: float, ours: float) -> str:
    if abs(ours - estimate) <= _CLOSE * estimate:
        return f"On the same footing, Outlast is within {wording.percent(_CLOSE)} of the statement."
    causes = ["it is from another year", "it assumes other future pay"]
    causes += ["it knows each year of the totals that were spread"] if record.is_spread else []
    return (
        f"On the same footing, Outlast gives {_gap(ours, estimate)} than the statement. That can be because "
        f"{wording.listed(causes, 'or')}."
    )


def _gap(amount: float, other: float) -> str:
    return f"{wording.dollars(abs(round(amount) - round(other)))} {'more' if amount > other else 'less'}"
