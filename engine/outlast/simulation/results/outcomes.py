"""What is kept of each path, and the percentiles that are reported of it."""

from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from outlast.arrays import TINY, Bools, Floats, Ints, any_path, is_zero, pick, safe_ratio
from outlast.dates import NEVER
from outlast.simulation.household import Household

# Spending counts as cut when it is this share below the stated amount, so that rounding is no cut.
_SMALLEST_CUT = 1e-6


@dataclass
class Outcomes:
    """What each path came to, with paths on the last axis. Dollars are today's unless called nominal."""

    failure_month: Ints  # from the start of the plan; NEVER if the money lasts
    end_month: Ints  # the first month in which nobody is alive
    # (years, paths), and NaN once nobody is alive
    prices: Floats  # at the year's end
    wealth: Floats  # at the year's end
    spending: Floats
    nominal_spending: Floats
    cut: NDArray[np.float32]  # the share by which spending is below the stated amount

    shortfall: NDArray[np.float32]  # the bills left unpaid, and 0 once nobody is alive
    starting_wealth: Floats  # when spending starts
    final_wealth: Floats
    nominal_final_wealth: Floats
    bequest: Floats  # final wealth and equity, after the heirs' tax
    untaxed: Floats  # the part of final wealth on which heirs pay that tax
    lifetime_tax: Floats  # penalties and health costs included
    lifetime_conversions: Floats
    max_drawdown: Floats  # of nominal wealth, month by month
    spending_volatility: Floats
    fallbacks: Ints  # the years in which the optimizer found no plan
    equity: Floats  # property less debt, at each year's end. It has no rows in a plan with neither
    borrowing_month: Ints  # in which a reverse mortgage opens, or NEVER

    def keep_years(self, count: int) -> None:
        for name, series in vars(self).items():
            if series.ndim == 2:
                setattr(self, name, series[:count])

    @property
    def failed(self) -> Bools:
        return self.failure_month < NEVER

    @property
    def success_probability(self) -> float:
        return float(np.mean(~self.failed))

    @property
    def full_spending_probability(self) -> float:
        """The share of paths with no failure and no cut."""
        return float(np.mean(~self.failed & ~(self.cut > 0).any(axis=0)))

    @property
    def lifetime_spending(self) -> Floats:
        total: Floats = np.nansum(self.spending, axis=0)
        return total


class OutcomeRecorder:
    """Watches a household, and fills in its outcomes."""

    def __init__(self, household: Household, risk: bool = True) -> None:
        years, paths = len(household.schedule.years), household.lives.paths
        self._household, self.risk = household, risk
        self._peak, self._trough = household.cash.accounts.wealth, np.ones(paths)
        self._level = np.full((years, paths), np.nan)  # base spending, at a yearly rate
        yearly, lifelong = partial(np.full, (years, paths), np.nan), partial(np.zeros, paths)
        self._outcomes = Outcomes(
            failure_month=household.cash.failure_month,
            end_month=np.full(paths, household.lives.end),
            prices=yearly(),
            wealth=yearly(),
            spending=yearly(),
            nominal_spending=yearly(),
            cut=yearly(np.float32),
            shortfall=np.zeros((years, paths), np.float32),
            starting_wealth=lifelong(),
            final_wealth=lifelong(),
            nominal_final_wealth=lifelong(),
            bequest=lifelong(),
            untaxed=lifelong(),
            lifetime_tax=lifelong(),
            lifetime_conversions=lifelong(),
            max_drawdown=lifelong(),
            spending_volatility=lifelong(),
            fallbacks=np.zeros(paths, np.int64),
            equity=np.full((years * household.plan.has_property_or_debt, paths), np.nan),
            borrowing_month=household.cash.reverse_mortgages.first_month,
        )

    def after_month(self) -> None:
        if self.risk:
            wealth = self._household.cash.accounts.wealth
            wealth += TINY  # never having had money is no drawdown
            np.maximum(self._peak, wealth, out=self._peak)
            np.minimum(self._trough, np.divide(wealth, self._peak, out=wealth), out=self._trough)

    def after_year(self) -> None:
        household, kept = self._household, self._outcomes
        year, totals, accounts = household.year, household.cash.totals, household.cash.accounts
        row, price, wealth = year.index, household.draws.prices[year.span.stop], accounts.wealth
        kept.prices[row], kept.wealth[row] = price, wealth / price
        kept.spending[row], kept.nominal_spending[row] = totals.real_spending, totals.spending
        if len(kept.equity):
            kept.equity[row] = pick(household.lives.end > year.span.start, totals.equity / price, np.nan)
        kept.lifetime_tax += totals.paid.total / household.settlement_price
        if not is_zero(totals.conversion):
            kept.lifetime_conversions += totals.conversion / household.settlement_price
        if not is_zero(totals.shortfall):
            kept.shortfall[row] = totals.shortfall / price
        if household.decision is not None:
            kept.fallbacks += household.decision.fell_back
        self._note_base_spending(row)

        if any_path(gone := household.lives.end <= year.span.start):
            for series in (kept.prices, kept.wealth, kept.spending, kept.nominal_spending):
                series[row, gone] = np.nan
        if any_path(ending := household.lives.end == year.span.stop):
            kept.nominal_final_wealth += ending * wealth
            kept.final_wealth += ending * wealth / price
            kept.bequest += ending * household.bequest() / price
            kept.untaxed += ending * accounts.untaxed / price
            self._peak *= 1.0 - ending
            household.leave_estate(ending)

    def _note_base_spending(self, row: int) -> None:
        household = self._household
        schedule, span = household.schedule, household.year.span
        years = schedule.shared_spending_time.total(span, household.survivor_state)
        if any_path(years):
            amount = household.spending.stated_amount
            cut = safe_ratio(household.cash.totals.real_cut, years)
            self._level[row] = pick(years > 0, np.maximum(amount - cut, 0.0), np.nan)
            share = np.clip(1 - safe_ratio(self._level[row], amount), 0.0, 1.0) * (amount > 0)
            self._outcomes.cut[row] = share * (share > _SMALLEST_CUT)

    def finish(self) -> Outcomes:
        kept = self._outcomes
        kept.failure_month = self._household.cash.failure_month
        kept.borrowing_month = self._household.cash.reverse_mortgages.first_month
        kept.starting_wealth += self._household.spending.starting_wealth
        kept.max_drawdown = 1 - self._trough if self.risk else self._trough * np.nan
        kept.spending_volatility = _volatility(self._level) if self.risk else self._trough * np.nan
        return kept


def _volatility(level: Floats) -> Floats:
    """The standard deviation of the yearly changes in spending, over its mean."""
    level = level[~np.isnan(level).all(axis=1)]
    changes = np.diff(level, axis=0)
    deviation = np.sqrt(_mean((changes - _mean(changes)) ** 2))
    volatility: Floats = deviation / np.maximum(_mean(level), 1.0)
    return volatility


def _mean(values: Floats) -> Floats:
    """The mean of each column without its NaNs, or 0 if it has nothing else."""
    return safe_ratio(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0))


LEVELS = (1, 5, 10, 25, 50, 75, 90, 95)
Percentiles: TypeAlias = dict[int, float]


def percentiles(values: Floats) -> Percentiles:
    return {level: float(series[0]) for level, series in yearly_percentiles(values[None]).items()}


def yearly_percentiles(values: Floats, factors: Floats | None = None) -> dict[int, Floats]:
    """The percentiles of each row of `values` times `factors`, without NaNs, as numpy.percentile gives."""
    table = np.full((len(LEVELS), len(values)), np.nan)
    levels = np.array(LEVELS) / 100
    # A row at a time needs no second copy of the series, and a full sort is quicker than a partition here.
    for row, series in enumerate(values):
        ranked = np.sort(series if factors is None else series * factors[row])
        if count := int(np.searchsorted(ranked, np.nan)):
            place = levels * (count - 1)
            lower = place.astype(np.int64)
            below, above = ranked[lower], ranked[np.minimum(lower + 1, count - 1)]
            table[:, row] = below + (above - below) * (place - lower)
    return dict(zip(LEVELS, table, strict=True))
