"""The `optimized` rule: each January, plan the rest of life on every path, and act on the first year."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Amount, Floats, Ints, select_paths
from outlast.policies.withdrawals import Decision
from outlast.process_pool import expect_long_job, map_unordered
from outlast.progress import Progress
from outlast.simulation.household import Household
from outlast.simulation.optimized_withdrawals.actions import Actions
from outlast.simulation.optimized_withdrawals.current_year import CurrentYear
from outlast.simulation.optimized_withdrawals.forecast import Forecast
from outlast.simulation.optimized_withdrawals.horizon import equivalent_states
from outlast.simulation.optimized_withdrawals.programs import ProgramKey, Programs
from outlast.simulation.schedule.clock import PlanMonth
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.history import EarlierMonths

_MOST_PATHS_A_TASK = 400
_PLANS_WORTH_SHARING = 15_000  # paths times years: about a second's work
_LARGE_TAXABLE, _TAXABLE_STEP = (
    1_000_000,
    1.5,
)  # the first step of that balance, and the ratio of each to the last


@dataclass(frozen=True)
class _Steps:
    """How finely paths are told apart. Those in one step of each share a program."""

    basis_ratio: float
    log_price: float
    survivor_income: float


_EXACT_STEPS = _Steps(0.05, np.inf, 0.01)
# Coarser, since the year that is acted on is then worked out again with each path's own figures.
_US_STEPS = _Steps(0.2, 0.25, 4000.0)


class Replanner:
    """Plans each year's withdrawals and conversions on every path: model predictive control."""

    def __init__(self, schedule: Schedule, earlier: EarlierMonths) -> None:
        self._forecast = Forecast(schedule, earlier)
        self._programs = Programs(self._forecast)
        self._steps = _US_STEPS if self._forecast.under_us else _EXACT_STEPS

    def decide(self, household: Household, month: PlanMonth, target: Amount, progress: Progress) -> Decision:
        """Plan the rest of life on each path, given the household's real yearly `target` of spending."""
        if household.lives.paths * (household.lives.months - month.index) / 12 > _PLANS_WORTH_SHARING:
            expect_long_job()
        year = CurrentYear(self._forecast, household, month, target)
        groups = sorted(self._groups(year, household), key=lambda group: -len(group[1]))
        tasks = [(key, select_paths(year.opening, paths)) for key, paths in groups]
        actions = Actions.none(*year.balances.shape)
        for index, found in map_unordered(self._programs.solve, tasks, progress):
            actions.put(found, groups[index][1])
        return year.decision(actions, lambda _: progress(1.0))

    def _groups(self, year: CurrentYear, household: Household) -> Iterator[tuple[ProgramKey, Ints]]:
        """The paths that are spending, by the program that they share."""
        active = np.flatnonzero(year.is_spending)
        if not len(active):
            return
        figures = (
            self._states(year, household),
            self._price_levels(year),
            self._basis_ratios(year),
            self._taxable(year),
        )
        keys = np.array(figures)[:, active]
        # Each solve starts from the one before, so like paths go side by side.
        order = np.lexsort([year.balances.sum(axis=0)[active], *keys[::-1]])
        cuts = np.flatnonzero(np.diff(keys[:, order], axis=1).any(axis=0)) + 1
        for members in np.split(order, cuts):
            state, *others = keys[:, members[0]].tolist()
            for part in np.array_split(active[members], math.ceil(len(members) / _MOST_PATHS_A_TASK)):
                yield ProgramKey(year.month, int(state), *others), part

    def _states(self, year: CurrentYear, household: Household) -> Ints:
        alike = np.zeros(self._forecast.schedule.survivor_states.shape[1], np.int64)
        for state, first in equivalent_states(
            self._forecast, year.month, self._steps.survivor_income
        ).items():
            alike[state] = first
        return alike.take(np.broadcast_to(household.survivor_state, household.lives.paths))

    def _price_levels(self, year: CurrentYear) -> Floats:
        step, expected = self._steps.log_price, (1 + self._forecast.inflation) ** (year.month / 12)
        if step == np.inf:
            return np.ones_like(year.price_now)
        return np.asarray(np.exp(step * np.round(np.log(year.price_now / expected) / step)))

    def _basis_ratios(self, year: CurrentYear) -> Floats:
        simple, step = self._programs.curves.simple, self._steps.basis_ratio
        ratio = 1 - np.clip(year.gain_share, 0, 1) * (simple is None or simple.top_gains_rate > 0)
        return np.asarray(step * np.round(ratio / step))

    def _taxable(self, year: CurrentYear) -> Floats:
        held = year.balances[list(self._forecast.schedule.account_index.taxable)].sum(axis=0) / year.price_now
        steps = np.round(np.log(np.maximum(held, 1.0) / _LARGE_TAXABLE) / np.log(_TAXABLE_STEP))
        return np.where((steps >= 0) & self._forecast.under_us, _LARGE_TAXABLE * _TAXABLE_STEP**steps, 0.0)
