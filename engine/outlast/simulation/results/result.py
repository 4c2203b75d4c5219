"""What a simulation found."""

import math
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np

from outlast.arrays import Floats, Ints, safe_ratio
from outlast.dates import NEVER
from outlast.markets import path_labels, sobol
from outlast.markets.lifespans import survival
from outlast.plan import Plan
from outlast.plan.surrogates import with_random_lifespans
from outlast.policies.withdrawals import Decision
from outlast.progress import Progress, no_progress, substep
from outlast.simulation.checkpoint import Checkpoint
from outlast.simulation.results.ledger import Ledger, joined
from outlast.simulation.results.outcomes import Outcomes, Percentiles, percentiles, yearly_percentiles
from outlast.simulation.run import (
    BATCH,
    OutcomeCollector,
    batches,
    draw,
    replay,
    run_batch,
    simulate_outcomes,
)
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.schedule import Schedule
from outlast.version import __version__

T = TypeVar("T")
_LEDGERS_KEPT = 16
_FEWEST_A_SCRAMBLE = 5  # with fewer futures, the error of random ones is the safer guide


@dataclass(frozen=True)
class InDollars(Generic[T]):
    """The same figures in today's dollars and in those of their own time."""

    real: T
    nominal: T


@dataclass(frozen=True)
class SpendingCuts:
    """Spending below the stated amount. Depth, length and age are medians over the paths that have a cut."""

    probability: float
    depth: float  # of the worst year, as a share of the amount
    years: float
    first_age: float  # the first person's
    by_year: Floats  # the share of living households with a cut


class _CopyOfCached(Generic[T]):
    """A property that is worked out once, and copied for each caller, who may then change it."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, result: Any, owner: type) -> T:
        if result is None:
            return cast(T, self)
        if (name := self._compute.__name__) not in result._cached:
            result._cached[name] = self._compute(result)
        return cast(T, deepcopy(result._cached[name]))


@dataclass(frozen=True, eq=False)
class Result:
    """What a simulation found. Series have a row a calendar year.

    With random lifespans, fans are over the households still alive.
    """

    plan: Plan
    outcomes: Outcomes
    # By percentile. Wealth is at the year's end; spending in a part year is shown at its yearly rate.
    wealth: InDollars[dict[int, Floats]]
    spending: InDollars[dict[int, Floats]]
    full_paths: Ledger | None  # with keep_paths
    _years: tuple[PlanYear, ...] = field(repr=False)
    _decisions: list[dict[int, Decision]] = field(repr=False)
    _replayed: dict[int, Ledger] = field(default_factory=dict, repr=False)
    _cached: dict[str, Any] = field(default_factory=dict, repr=False)
    version: str = __version__

    @cached_property
    def plan_hash(self) -> str:
        return self.plan.sha256

    @property
    def paths(self) -> int:
        return len(self.outcomes.end_month)

    @property
    def seed(self) -> int:
        return self.plan.simulation.seed

    @cached_property
    def path_labels(self) -> tuple[str, ...] | None:
        """Each path's start date in a run through history, and otherwise None."""
        return path_labels(self.plan)

    @property
    def years(self) -> Ints:
        return np.array([year.number for year in self._years])

    @property
    def ages(self) -> Floats:
        """The first person's age at the end of each year."""
        return np.array([self.plan.age_in(year.span.stop) for year in self._years])

    @property
    def opening_wealth(self) -> float:
        return sum(account.balance for account in self.plan.accounts)

    @property
    def success_probability(self) -> float:
        return self.outcomes.success_probability

    @property
    def full_spending_probability(self) -> float:
        """The share of paths with no failure and no cut."""
        return self.outcomes.full_spending_probability

    @property
    def standard_error(self) -> float:
        lasted = 1.0 - self.outcomes.failed
        if self.plan.simulation.antithetic:
            lasted = lasted.reshape(-1, 2).mean(axis=1)
        if self.plan.uses_sobol and len(lasted) >= _FEWEST_A_SCRAMBLE * sobol.SCRAMBLES:
            return sobol.standard_error(lasted)
        return float(lasted.std()) / math.sqrt(len(lasted))

    @_CopyOfCached
    def terminal_wealth(self) -> InDollars[Percentiles]:
        return InDollars(
            percentiles(self.outcomes.final_wealth), percentiles(self.outcomes.nominal_final_wealth)
        )

    @_CopyOfCached
    def bequest(self) -> Percentiles:
        """Percentiles of what is left after the heirs' tax, in today's dollars."""
        return percentiles(self.outcomes.bequest)

    @_CopyOfCached
    def net_worth(self) -> InDollars[dict[int, Floats]]:
        """Percentiles of wealth plus property less debt, at each year's end."""
        outcomes = self.outcomes
        if not len(outcomes.equity):
            return self.wealth
        worth = outcomes.wealth + outcomes.equity
        return InDollars(yearly_percentiles(worth), yearly_percentiles(worth, outcomes.prices))

    @property
    def equity_when_short(self) -> float:
        """Among the paths that fail, the median of property less debt at the end of that year. NaN if none does."""
        outcomes, failed = self.outcomes, np.flatnonzero(self.outcomes.failed)
        if not len(failed) or not len(outcomes.equity):
            return 0.0 if len(failed) else math.nan
        rows = (outcomes.failure_month[failed] + self.plan.months_gone) // 12
        return round(float(np.median(outcomes.equity[rows, failed])), 2)

    @property
    def reverse_mortgage_probability(self) -> float:
        return float(np.mean(self.outcomes.borrowing_month < NEVER))

    @property
    def reverse_mortgage_age(self) -> float:
        """Among the paths that use a reverse mortgage, the first person's median age as it opens. NaN if none does."""
        months = self.outcomes.borrowing_month[self.outcomes.borrowing_month < NEVER]
        return self.plan.age_in(int(np.median(months))) if len(months) else math.nan

    @_CopyOfCached
    def max_drawdown(self) -> Percentiles:
        return percentiles(self.outcomes.max_drawdown)

    @_CopyOfCached
    def spending_volatility(self) -> Percentiles:
        return percentiles(self.outcomes.spending_volatility)

    @property
    def fallbacks(self) -> int:
        """The path-years in which the optimizer found no plan, and the ordered rule stood in."""
        return int(self.outcomes.fallbacks.sum())

    @_CopyOfCached
    def ruin(self) -> Floats:
        """The share of paths that have failed by the end of each year."""
        return self._share_before(self.outcomes.failure_month, [year.span.stop for year in self._years])

    @_CopyOfCached
    def alive(self) -> Floats:
        """The chance that someone is alive in each year: on the paths if lifespans are random, else by the table."""
        if self.plan.has_random_lifespans:
            return 1 - self._share_before(
                self.outcomes.end_month, [year.span.start + 1 for year in self._years]
            )
        months = [year.span.start for year in self._years]
        gone = [1 - survival(self.plan, person, self.plan.months)[months] for person in self.plan.everyone]
        alive: Floats = 1 - np.prod(gone, axis=0)
        return alive

    @_CopyOfCached
    def alive_and_short(self) -> Floats:
        """The chance, in each year, that someone is alive and the money has fallen short."""
        if not self.plan.has_random_lifespans:
            return self.alive * self.ruin
        failure, end = self.outcomes.failure_month, self.outcomes.end_month
        return np.array(
            [np.mean((failure < year.span.stop) & (end > year.span.start)) for year in self._years]
        )

    @property
    def mortality_weighted_success(self) -> float:
        """Success, with each failure weighted by the chance that someone lives to see it."""
        # Care comes at the end of life whenever that is, so weighting its failures by age would hide them.
        if self.plan.has_random_lifespans or self.plan.care:
            return self.success_on_life_tables()
        return 1 - float(np.sum(np.diff(self.ruin, prepend=0.0) * self.alive))

    def success_on_life_tables(self, progress: Progress = no_progress) -> float:
        """Success with random lifespans. A plan with fixed ones is run again, once."""
        if self.plan.has_random_lifespans:
            return self.success_probability
        if "life_tables" not in self._cached:
            outcomes = simulate_outcomes(with_random_lifespans(self.plan), progress=progress)
            self._cached["life_tables"] = outcomes.success_probability
        return float(self._cached["life_tables"])

    @property
    def mortality_weighted_bequest(self) -> float:
        """Mean real net worth at the last death, before heirs' tax. Lives beyond the plan count as ending with it."""
        outcomes = self.outcomes
        worth = (
            np.maximum(outcomes.wealth + outcomes.equity, 0.0) if len(outcomes.equity) else outcomes.wealth
        )
        if self.plan.has_random_lifespans:
            last_years = (outcomes.end_month - 1 + self.plan.months_gone) // 12
            return float(worth[last_years, np.arange(self.paths)].mean())
        return float(np.sum(-np.diff(self.alive, append=0.0) * worth.mean(axis=1)))

    @_CopyOfCached
    def cuts(self) -> SpendingCuts:
        cut = self.outcomes.cut
        below = cut > 0
        by_year = safe_ratio(below.sum(axis=1), (~np.isnan(self.outcomes.wealth)).sum(axis=1))
        ever = below.any(axis=0)
        if not ever.any():
            return SpendingCuts(0.0, 0.0, 0.0, math.nan, by_year)
        return SpendingCuts(
            probability=float(ever.mean()),
            depth=float(np.median(np.fmax.reduce(cut, axis=0)[ever])),
            years=float(np.median(below.sum(axis=0)[ever])),
            first_age=float(np.median(self.ages[below.argmax(axis=0)[ever]])) - 1 / 12,
            by_year=by_year,
        )

    @_CopyOfCached
    def ranking(self) -> Ints:
        """The paths from worst to best: by real final wealth, then by date of failure."""
        return np.lexsort((self.outcomes.failure_month, self.outcomes.final_wealth.round(2)))

    def path_at(self, percentile: float = 50) -> int:
        if not 0 <= percentile <= 100:
            raise ValueError(f"percentile must be from 0 to 100, not {percentile}")
        return int(self.ranking[round(percentile / 100 * (self.paths - 1))])

    def ledger(self, path: int | None = None, *, progress: Progress = no_progress) -> Ledger:
        """One path's ledger, by default the median one's. Each call gives a copy of its own."""
        path = self.path_at(50) if path is None else int(path)
        if not 0 <= path < self.paths:
            raise ValueError(f"path must be from 0 to {self.paths - 1}, not {path}")
        ledger = self._replayed.get(path) or replay(self.plan, path, self._decisions[path // BATCH], progress)
        if len(self._replayed) < _LEDGERS_KEPT:
            self._replayed[path] = ledger
        return deepcopy(ledger)

    def _share_before(self, months: Ints, limits: list[int]) -> Floats:
        return np.searchsorted(np.sort(months), limits) / self.paths


def simulate(plan: Plan, *, keep_paths: bool = False, progress: Progress = no_progress) -> Result:
    """Run a plan. With `keep_paths`, `Result.full_paths` is the ledger of every path.

    `progress` is called with the fraction done, and may raise `Cancelled` to stop the run.
    """
    schedule, groups = Schedule(plan), batches(plan)
    gathered, ledgers, decisions = OutcomeCollector(groups[-1].stop), [], []
    for index, paths in enumerate(groups):
        checkpoint = None if keep_paths or paths.start else Checkpoint(plan)
        step = substep(progress, index, len(groups))
        batch = run_batch(schedule, *draw(plan, paths), step, keep_ledger=keep_paths, checkpoint=checkpoint)
        gathered.put(batch.outcomes, slice(paths.start, paths.stop))
        ledgers += [batch.ledger] if batch.ledger else []
        decisions.append(batch.decisions)
    result = summarize(plan, schedule.years, gathered.outcomes, ledgers, decisions)
    progress(1.0)
    return result


def summarize(
    plan: Plan,
    all_years: Sequence[PlanYear],
    outcomes: Outcomes,
    ledgers: list[Ledger],
    decisions: list[dict[int, Decision]],
) -> Result:
    """Return the result of a finished run, given its batches' ledgers and decisions."""
    years = tuple(year for year in all_years if year.span.start < outcomes.end_month.max())
    outcomes.keep_years(len(years))
    a_year = np.array([[12 / len(year.span)] for year in years])
    wealth = InDollars(
        yearly_percentiles(outcomes.wealth), yearly_percentiles(outcomes.wealth, outcomes.prices)
    )
    spending = InDollars(
        *(yearly_percentiles(paid, a_year) for paid in (outcomes.spending, outcomes.nominal_spending))
    )
    return Result(
        plan, outcomes, wealth, spending, joined(ledgers, len(years)) if ledgers else None, years, decisions
    )


def as_result_of(result: Result, plan: Plan) -> Result:
    """Return a result as that of another plan with the same `run_key`, which need not be run."""
    return replace(result, plan=plan, _replayed={}, _cached={})
