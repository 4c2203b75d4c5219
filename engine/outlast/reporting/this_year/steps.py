"""What a plan's strategy says to do, this year and in the first whole year of retirement."""

import calendar
import math
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from outlast import wording
from outlast.arrays import Floats, highest
from outlast.plan import Plan
from outlast.reporting import sentences
from outlast.reporting.deflators import deflators
from outlast.reporting.this_year.rmds import first_rmds
from outlast.reporting.this_year.room import cost_of_one_more_dollar
from outlast.simulation import Ledger, Result
from outlast.simulation.results.ledger import lines_in, total_of
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule

# Dollars. A smaller sum is not worth a sentence, and one under DUST is not worth a transaction.
_NEGLIGIBLE, DUST = 0.5, 100.0
_OCTOBER = 9  # months gone


@dataclass(frozen=True)
class YearSteps:
    """One year's withdrawals, conversions and tax, in sentences."""

    MOST_SENTENCES: ClassVar[int] = 8

    year: int
    heading: str
    real: bool  # in today's dollars, or in the year's own
    # By account. Withdrawals hold RMDs, and are net of what the year puts back into taxable savings.
    withdrawals: dict[str, float]
    conversions: dict[str, float]
    deposits: dict[str, float]  # from cash and taxable savings
    rmd: float
    saved: float  # put in a taxable account
    income: float  # Social Security included
    spending: float
    shortfall: float
    taxes: dict[str, float]  # by what each is called in a sentence
    marginal_rate: float  # of income tax
    true_marginal_rate: float  # with the ACA credit and Medicare's surcharges
    is_part_year: bool = False
    lives_on_salary: bool = False  # which then pays its own tax, outside the plan

    @property
    def withdrawn(self) -> float:
        return sum(self.withdrawals.values())

    @property
    def conversion(self) -> float:
        return sum(self.conversions.values())

    @property
    def tax(self) -> float:
        return sum(self.taxes.values())

    @property
    def sentences(self) -> list[str]:
        return [self._take(), self._convert(), *self._save(), self._expect_tax(), *self._spend()]

    @property
    def moves(self) -> list[str]:
        """The sentences about moving money, without those on tax."""
        return [self._take(), *([self._convert()] if self.conversion >= _NEGLIGIBLE else []), *self._save()]

    def _take(self) -> str:
        # Taking less than an RMD is penalized, so then nothing is rounded down.
        taken = _amounts(self.withdrawals, "from", _rounded_up if self.rmd else wording.about_dollars)
        sentence = f"Take {wording.listed(taken)}." if taken else "Take nothing from your savings."
        if self.rmd >= _NEGLIGIBLE and abs(self.withdrawn - self.rmd) < 1:
            sentence += " That is your required minimum distribution (RMD)."
        elif self.rmd >= _NEGLIGIBLE:
            sentence += f" That includes required distributions (RMDs) of {_rounded_up(self.rmd)}."
        return sentence

    def _convert(self) -> str:
        # A conversion often stops at a cliff, so it is never rounded up.
        converted = _amounts(self.conversions, "from", lambda amount: wording.dollars(rounded_down(amount)))
        return f"Convert {wording.listed(converted) or 'nothing'} to a Roth."

    def _save(self) -> Iterator[str]:
        if paid_in := _amounts(self.deposits, "into"):
            yield f"Pay {wording.listed(paid_in)}."
        if self.saved >= _NEGLIGIBLE:
            left_over = f"the {wording.about_dollars(self.saved)} that is left over"
            yield f"Keep {left_over} for next year's bills." if self.is_part_year else f"Invest {left_over}."

    def _expect_tax(self) -> str:
        parts = _amounts(self.taxes, "of")
        beyond = ", beyond the tax on your pay" if self.lives_on_salary else ""
        sentence = f"Expect {wording.listed(parts) or 'no tax'}{beyond}."
        return f"{sentence} {next_dollar_sentence(self.true_marginal_rate)}".strip()

    def _spend(self) -> Iterator[str]:
        if self.spending >= _NEGLIGIBLE:
            income = (
                f", with {wording.about_dollars(self.income)} of income,"
                if self.income >= _NEGLIGIBLE
                else ""
            )
            yield f"That{income} pays for {wording.about_dollars(self.spending)} of spending."
        if self.shortfall >= _NEGLIGIBLE:
            yield f"You fall {wording.about_dollars(self.shortfall)} short."


def next_dollar_sentence(cost: float) -> str:
    if cost > 1:
        return f"One more dollar of income would cross a cliff, and cost {wording.about_dollars(cost)}."
    cents = wording.counted(round(100 * cost), "cent")
    return f"One more dollar of income would cost {cents}." if cost >= 0.005 else ""


def rounded_up(amount: float) -> float:
    return float(math.ceil(round(amount, 2)))


def rounded_down(amount: float) -> float:
    return float(math.floor(round(amount, 1)))


def _rounded_up(amount: float) -> str:
    return wording.dollars(rounded_up(amount))


def _amounts(
    named: dict[str, float], link: str, format: Callable[[float], str] = wording.about_dollars
) -> list[str]:
    return [f"{format(size)} {link} {name}" for name, size in named.items() if size >= _NEGLIGIBLE]


def next_steps(result: Result, ledger: Ledger) -> list[YearSteps]:
    """Return the steps for the plan's first year, from October for the next, and for the first of retirement."""
    plan, schedule = result.plan, Schedule(result.plan)
    gone, on_salary = plan.months_gone, sentences.is_salary_left_out(plan)
    headings = {0: months_left(plan) if gone else f"This year, {plan.start_year}"}
    retired = max(-(-(gone + int(schedule.spending_starts[0])) // 12), 1)
    if gone >= _OCTOBER or retired == 1:
        headings[1] = f"Next year, {plan.start_year + 1}"
    if retired > 1:
        headings[retired] = f"Your first whole year of retirement, {plan.start_year + retired}"
    return [
        replace(
            _steps(result, ledger, row, heading, _paid_in(schedule, row)),
            is_part_year=bool(gone) and not row,
            lives_on_salary=on_salary and row < retired,
        )
        for row, heading in headings.items()
        if row < len(ledger.year)
    ]


def months_left(plan: Plan) -> str:
    """Return the months of a first year that starts late, as in "October to December 2026"."""
    first = calendar.month_name[plan.months_gone + 1]
    return f"{first if first == 'December' else f'{first} to December'} {plan.start_year}"


def _paid_in(schedule: Schedule, row: int) -> list[float]:
    """Return a year's contributions to each account, in today's dollars."""
    year = Period(schedule.years[row].span, 0, np.ones(1), np.ones(1))
    return [highest(year.value(flow)) for flow in schedule.saving.contributions]


def _steps(result: Result, ledger: Ledger, row: int, heading: str, paid_in: list[float]) -> YearSteps:
    """Return a row of a ledger as steps: the first two years' in their own dollars, a later one's in today's."""
    prices, real = deflators(result, 0), row > 1

    def at(series: Floats, price: Floats = prices.flowing) -> float:
        return float(series[row] / price[row] if real else series[row])

    phrases = {line.key: line.phrase or line.title.lower() for line in lines_in("tax")}
    if not result.plan.uses_us_law:
        phrases["federal_tax"] = "income tax"
    names, kinds = wording.distinct(ledger.account_names), ledger.account_kinds
    withdrawals = [at(series) for series in ledger.withdrawals.T]
    saved = at(ledger.saved - ledger.deposits.sum(axis=1))
    for index in [index for index, kind in enumerate(kinds) if kind == "taxable"]:
        both = min(withdrawals[index], max(saved, 0.0))
        withdrawals[index], saved = withdrawals[index] - both, saved - both
        # Nobody sells from an account that they are paying into: they pay in a little less.
        withdrawals[index] *= withdrawals[index] > paid_in[index]
    required = {index for rmd in first_rmds(result.plan) if rmd.left for index in rmd.sources}
    if row:
        required = {index for index, kind in enumerate(kinds) if kind == "traditional" and ledger.rmd[row]}

    def by_name(amounts: Iterable[float], kept: Container[int] = ()) -> dict[str, float]:
        return {
            name: amount if amount >= DUST or index in kept else 0.0
            for index, (name, amount) in enumerate(zip(names, amounts, strict=True))
        }

    next_dollar = cost_of_one_more_dollar(ledger.returns[row])
    return YearSteps(
        year=int(ledger.year[row]),
        heading=heading,
        real=real,
        withdrawals=by_name(withdrawals, required),
        conversions=by_name(at(series, prices.settling) for series in ledger.conversions.T),
        deposits=by_name(at(series) for series in ledger.deposits.T),
        rmd=at(ledger.rmd),
        saved=saved if saved >= DUST else 0.0,
        income=at(total_of(ledger, "income")),
        spending=at(total_of(ledger, "spending")),
        shortfall=at(ledger.shortfall),
        taxes={phrase: at(getattr(ledger, key)) for key, phrase in phrases.items()},
        marginal_rate=float(ledger.marginal_rate[row]),
        true_marginal_rate=next_dollar / prices.settling[row] if real and next_dollar > 1 else next_dollar,
    )
