"""The years ahead, as a household sees them on the day that it plans. Money is in today's dollars."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlast.arrays import Bools, Count, Floats, Ints, safe_ratio
from outlast.dates import NEVER
from outlast.markets.lifespans import survival
from outlast.simulation.lives import Lives, fixed_deaths
from outlast.simulation.optimized_withdrawals.forecast import Forecast
from outlast.simulation.spending import years_left

# Months. By then a survivor's first years, with their joint rates and appeals, are over.
WIDOWED_LONG_AGO = 36
_LEAST_CHANCE = 1e-4  # so that every year's money is worth something


@dataclass(frozen=True)
class PossibleHousehold:
    """Who is alive in each year ahead, with the chance of that if anyone is."""

    deaths: list[Ints]
    survivor_state: Ints
    chance: Floats


class Horizon:
    """The years ahead, for the paths in one survivor state.

    Arrays have an entry a year; the first and last may be part years.
    """

    def __init__(self, forecast: Forecast, month: int, survivor_state: int) -> None:
        self.forecast, self.month = forecast, month
        schedule, plan = forecast.schedule, forecast.plan
        ahead = [year for year in schedule.years if year.span.stop > month]
        deaths = fixed_deaths(plan)
        self.survivor_state = survivor_state
        if plan.has_random_lifespans:
            deaths = [int(death) for death in schedule.survivor_states[:, survivor_state]]
            for person in [person for person, death in enumerate(deaths) if death > month]:
                alone: list[Count] = [NEVER * (other == person) for other in range(len(deaths))]
                years_ahead = math.ceil(years_left(plan, Lives(1, alone, []), month))
                deaths[person] = ahead[min(max(years_ahead, 1), len(ahead)) - 1].span.stop
            as_arrays: list[Count] = [np.array([death]) for death in deaths]
            self.survivor_state = np.asarray(Lives(1, as_arrays, []).survivor_state(max(deaths) - 1)).item()
        self.deaths = deaths
        self.lives = Lives(1, [*deaths], [])
        self.years = [year for year in ahead if year.span.start < max(deaths)]
        self.rows = slice(self.years[0].index, self.years[-1].index + 1)  # of arrays over the plan's years
        self._januaries = np.array([year.span.start for year in self.years])
        self.starts = np.maximum(self._januaries, month)
        self.lengths = (np.array([year.span.stop for year in self.years]) - self.starts) / 12
        # Prices when each year's cash moves, over those of the first year's.
        self.prices = (1 + forecast.inflation) ** np.arange(len(self.years))

    @cached_property
    def survival(self) -> list[Floats] | None:
        """Each person's chance of being alive in each year, if lifespans are weighed."""
        plan = self.forecast.plan
        if not plan.weighs_lifespans:
            return None
        tables = [survival(plan, person, plan.months)[self.starts] for person in plan.everyone]
        # Someone who has outlived the table is given this year.
        chances = [np.append(1.0, safe_ratio(table[1:], table[0])) for table in tables]
        return [chance * (death > self.month) for chance, death in zip(chances, self.deaths, strict=True)]

    @cached_property
    def households(self) -> list[PossibleHousehold]:
        """Who may be alive in each year. For a couple whose lifespans are weighed: both, and then each alone."""
        count, chances = len(self.years), self.survival
        if chances is None or not self.forecast.plan.is_couple or min(self.deaths) <= self.month:
            deaths = [np.full(count, death) for death in self.deaths]
            return [PossibleHousehold(deaths, np.full(count, self.survivor_state), np.ones(count))]
        first, second = chances
        never, widowed = (
            np.full(count, NEVER),
            np.maximum(self._januaries - WIDOWED_LONG_AGO, self.years[0].span.stop),
        )
        alone = np.maximum([first * (1 - second), second * (1 - first)], 0.0)
        shares = safe_ratio(alone, first * second + alone.sum(axis=0))
        return [
            PossibleHousehold([never, never], np.zeros(count, np.int64), 1 - shares.sum(axis=0)),
            *(
                PossibleHousehold(
                    deaths, np.asarray(Lives(count, [*deaths], []).survivor_state(NEVER - 1)), share
                )
                for deaths, share in zip(([never, widowed], [widowed, never]), shares, strict=True)
            ),
        ]

    @cached_property
    def last_death(self) -> Floats | None:
        """The chance that each year is the household's last. Lives beyond the horizon count as ending with it."""
        if self.survival is None:
            return None
        anyone = 1 - np.prod([1 - chance for chance in self.survival], axis=0)
        return np.asarray(np.maximum(-np.diff(anyone, append=0.0), _LEAST_CHANCE))

    def first_death(self, person: int) -> Floats:
        """The chance, for each year that a couple begins, that this person's death ends it."""
        if self.survival is None:
            return np.diff(self.alive(person), append=False) * (person == np.argmin(self.deaths)) * 1.0
        own, couple = self.survival[person], self.households[0].chance * (len(self.households) > 1)
        return np.asarray(safe_ratio(-np.diff(own, append=0.0), own) * couple)

    def alive(self, person: int) -> Bools:
        return np.asarray(self.deaths[person] > self.starts)

    def ahead(self, monthly: Floats, household: PossibleHousehold | None = None) -> Floats:
        """Yearly sums of what is still to come, from a table by month and survivor state: expected, or for one."""
        stop = self.years[-1].span.stop
        if len(self.households) == 1:
            return np.add.reduceat(monthly[..., :stop, self.survivor_state], self.starts, axis=-1)
        if household is None:
            return np.asarray(sum(self.ahead(monthly, each) * each.chance for each in self.households))
        months = np.arange(self.month, stop)
        states = household.survivor_state[np.searchsorted(self.starts, months, "right") - 1]
        return np.add.reduceat(monthly[..., months, states], self.starts - self.month, axis=-1)

    def flow(
        self, net: Floats, from_january: bool = False, household: PossibleHousehold | None = None
    ) -> Floats:
        """A flow's yearly sums: (2, years).

        The second row is fixed in dollars, and still has to be divided by the price index.
        """
        yearly = self.ahead(net, household)
        if from_january:
            yearly[:, 0] += net[:, self._januaries[0] : self.month, self.survivor_state].sum(axis=1)
        yearly[1] /= self.prices
        return yearly

    @cached_property
    def spending_share(self) -> Floats:
        return self.ahead(self.forecast.schedule.shared_spending_time.values)

    @cached_property
    def growth(self) -> Floats:
        return np.asarray(self.forecast.growth[:, self.rows] ** self.lengths)


def equivalent_states(forecast: Forecast, month: int, step: float) -> dict[int, int]:
    """Map each survivor state reached so far to the first with the same flows, to `step` a year.

    Most survivors' futures do not depend on when they were widowed, and so can share a program.
    """
    schedule = forecast.schedule
    reached = np.flatnonzero(
        ((schedule.survivor_states <= month) | (schedule.survivor_states == NEVER)).all(axis=0)
    )
    if not forecast.plan.has_random_lifespans or not forecast.plan.is_couple:
        return {0: 0}
    flows = (forecast.cash_in, forecast.benefits, forecast.recurring_income)
    starts = np.arange(0, forecast.plan.months - month, 12)
    yearly = np.vstack(
        [part for net in flows for part in np.add.reduceat(net[:, month:, reached], starts, 1)]
    )
    signatures = np.vstack([np.round(yearly / step), schedule.survivor_states[:, reached] > month]).astype(
        np.int64
    )
    first: dict[bytes, int] = {}
    return {
        survivor_state: first.setdefault(own.tobytes(), survivor_state)
        for survivor_state, own in zip(reached.tolist(), signatures.T, strict=True)
    }
