"""Who is alive when.

A survivor state says who has died so far, and in which month. What the plan schedules depends on a path only
through that state, so it is tabulated once, with a column a state. Fixed lifespans have one state. Under random
ones, a state says nothing of deaths to come.
"""

from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outlast.arrays import Amount, Count, Flag, Ints, excess, select_paths
from outlast.dates import NEVER
from outlast.markets.lifespans import draw_care, draw_deaths
from outlast.plan import Plan
from outlast.simulation.schedule.flows import MonthlyTable

_ALL_ALIVE, _ALL_GONE, _FIRST_WIDOWED = 0, 1, 2


def fixed_deaths(plan: Plan) -> list[int]:
    return [plan.month_of(person.plan_to, index) for index, person in enumerate(plan.people)]


def survivor_states(plan: Plan) -> Ints:
    """The first month in which each person is not alive: (people, survivor states)."""
    if not plan.has_random_lifespans:
        return np.array(fixed_deaths(plan))[:, None]
    people = len(plan.people)
    survivor_states = [[NEVER] * people, [0] * people]
    if people == 2:
        for january in range(12 - plan.start_month % 12, plan.months + 1, 12):
            survivor_states += [[january, NEVER], [NEVER, january]]
    return np.array(survivor_states).T


@dataclass
class CareEpisode:
    """The months and cost of one person's long-term care, on each path."""

    cost: float  # a month, in today's dollars
    first: Ints
    stop: Ints
    owner: int
    replaces: float  # of base spending


@dataclass
class Lives:
    """The lifespans on some paths."""

    paths: int
    deaths: list[Count]  # by person: the first month in which they are not alive
    care: list[CareEpisode]
    first_state: Count = 0  # where each path's columns start, in a schedule of several plans

    @cached_property
    def end(self) -> Count:
        """The first month in which nobody is alive."""
        last: Count = np.maximum(self.deaths[0], self.deaths[-1])
        return last if isinstance(self.deaths[0], np.ndarray) else int(last)

    @cached_property
    def months(self) -> int:
        return int(np.max(self.end))

    @cached_property
    def death_months(self) -> set[int]:
        return set(np.unique(np.array(self.deaths)).tolist())

    def take(self, columns: Ints) -> "Lives":
        return replace(select_paths(self, columns), paths=len(columns))

    def alive(self, person: int, month: int) -> Flag:
        return self.deaths[person] > month

    def survivor_state(self, month: int) -> Count:
        first, second = self.deaths[0], self.deaths[-1]
        if not isinstance(first, np.ndarray):
            return self.first_state
        earlier = np.minimum(first, second)
        widowed = _FIRST_WIDOWED + 2 * ((earlier - 1) // 12) + (second < first)
        return self.first_state + np.where(
            month < earlier, _ALL_ALIVE, np.where(month < self.end, widowed, _ALL_GONE)
        )

    def fixed(self, table: MonthlyTable) -> Amount:
        """A figure that holds for the whole plan, whoever dies."""
        return table.total(range(1), self.first_state)

    def care_cost(self, months: range) -> Amount:
        """The cost of long-term care over some months, in today's dollars."""
        cost: Amount = 0.0
        for episode in self.care:
            length = np.minimum(episode.stop, months.stop) - np.maximum(episode.first, months.start)
            if length.max() > 0:
                cost = cost + episode.cost * np.maximum(length, 0)
        return cost

    def spending_kept_in_care(self, months: range) -> Amount:
        """The share of base spending over some months that care does not replace."""
        replaced: Amount = 0.0
        for episode in [episode for episode in self.care if episode.replaces]:
            length = np.minimum(episode.stop, months.stop) - np.maximum(episode.first, months.start)
            has_partner = len(self.deaths) == 2 and self.alive(1 - episode.owner, months.start)
            replaced = replaced + np.maximum(length, 0) / len(months) * episode.replaces / (1 + has_partner)
        return excess(1.0, replaced)


def draw_lives(plan: Plan, paths: range, to_planned_age: Container[int] = ()) -> Lives:
    """Draw lifespans and care. Those in `to_planned_age` live that long, even where lifespans are random."""
    random = plan.has_random_lifespans
    deaths: list[Count] = [*(draw_deaths(plan, paths) if random else fixed_deaths(plan))]
    for person, month in enumerate(fixed_deaths(plan)):
        if random and person in to_planned_age:
            # The survivor states of random lifespans all begin in a January.
            january = max(month, 1) + -(plan.start_month + max(month, 1)) % 12
            deaths[person] = np.full(len(paths), min(january, plan.months))
    stresses = plan.care
    care = []
    for stress, needed in zip(stresses, draw_care(plan, paths) if stresses else (), strict=True):
        death = deaths[stress.owner]
        earliest = 0 if stress.from_age is None else plan.month_of(stress.from_age, stress.owner)
        first = np.where(needed, np.maximum(death - stress.months, earliest), NEVER)
        care.append(
            CareEpisode(
                stress.cost / 12, first, np.broadcast_to(death, len(paths)), stress.owner, stress.replaces
            )
        )
    return Lives(len(paths), deaths, care)
