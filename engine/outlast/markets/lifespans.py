"""How long people live, and who needs care."""

import json
from functools import cache
from importlib.resources import files

import numpy as np

from outlast.arrays import Bools, Floats, Ints
from outlast.markets.cache import DrawCache
from outlast.markets.streams import Purpose, Source
from outlast.plan import Plan, limits
from outlast.plan.schema.people import Person

POOR_HEALTH_YEARS = 5  # someone in poor health dies at the rates of those this much older


@cache
def _death_rates(table: str, sex: str) -> Floats:
    """The chance of dying within a year, by age. Nobody outlives the table."""
    if table == "poor_health":
        return np.append(_death_rates("ssa", sex)[POOR_HEALTH_YEARS:], np.ones(POOR_HEALTH_YEARS))
    text = (files("outlast_resources") / "mortality" / f"{table}.json").read_text(encoding="utf-8")
    return np.array([*json.loads(text)[sex][: limits.OLDEST_AGE - 1], 1.0])


def _alive_by_year(plan: Plan, person: int) -> Floats:
    """The chance of being alive in each calendar year of the plan, from 1 down to 0."""
    who = plan.people[person]
    age_in_january = max(int(plan.age_in(-(plan.start_month % 12), person) // 1), 0)
    return np.append(1.0, np.cumprod(1 - _death_rates(who.life_table, who.sex)[age_in_january:]))


def _chances(plan: Plan, paths: range, purpose: Purpose, person: int) -> Floats:
    """One uniform draw a path, whatever the market: plans are compared on the same lives."""
    mirrored = plan.uses_sobol and plan.simulation.antithetic  # a pair shares one point
    source = Source.covering(plan.simulation.seed, mirrored, paths, 1, DrawCache(0), plan.uses_sobol)
    drawn = source.draw((purpose, person), (1,), np.float64, lambda b: [b.chances(purpose, person)])
    return drawn[0, source.columns_of(paths)]


def draw_deaths(plan: Plan, paths: range) -> Ints:
    """The first plan month in which each person is not alive: (people, paths). It is always a January."""
    years = [
        np.searchsorted(-_alive_by_year(plan, person), -_chances(plan, paths, Purpose.DEATH, person))
        for person in plan.everyone
    ]
    return np.array(years, np.int64) * 12 - plan.start_month % 12


def survival(plan: Plan, person: int, months: int) -> Floats:
    """The chance, by the life table, that a person is alive in each plan month."""
    return _alive_by_year(plan, person).take((np.arange(months) + plan.start_month % 12) // 12, mode="clip")


@cache
def _years_left(table: str, sex: str) -> Floats:
    rates = _death_rates(table, sex)
    return np.array([0.5 + np.cumprod(1 - rates[age:]).sum() for age in range(len(rates))])


def life_expectancy(person: Person, age: float) -> float:
    """The years left on average, counting half of the last as life tables do."""
    years = _years_left(person.life_table, person.sex)
    return float(np.interp(age, np.arange(len(years)), years))


def draw_care(plan: Plan, paths: range) -> Bools:
    """Whether each long-term-care scenario comes about: (scenarios, paths).

    One person's scenarios share a draw, so a rare, long need comes on top of a common, short one.
    """
    needs = [_chances(plan, paths, Purpose.CARE, care.owner) < care.probability for care in plan.care]
    return np.array(needs, np.bool_).reshape(len(needs), len(paths))
