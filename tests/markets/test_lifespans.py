import json
from importlib.resources import files

import numpy as np
import pytest

from outlast.markets.lifespans import draw_care, draw_deaths, life_expectancy, survival
from tests.markets.worlds import assert_mean, world
from tests.plans import person, still_plan

RANDOM = {"lifespan": "random"}
PATHS = range(40_000)


def table(name, sex):
    return json.loads((files("outlast_resources") / "mortality" / f"{name}.json").read_text("utf-8"))[sex]


@pytest.mark.parametrize("name", ["ssa", "annuitant"])
@pytest.mark.parametrize("sex", ["female", "male"])
def test_deaths_follow_the_table(name, sex):
    plan = still_plan(people=[person(65, sex=sex, life_table=name)], simulation=RANDOM)
    (deaths,) = draw_deaths(plan, PATHS)
    for age in (65, 75, 85, 95):
        month = (age - 65) * 12
        assert_mean(deaths[deaths > month] == month + 12, table(name, sex)[age])
        assert_mean(deaths > month + 11, survival(plan, 0, 400)[month + 11])
    assert_mean(deaths / 12 - 0.5, life_expectancy(plan.people[0], 65))


def test_the_year_uses_the_age_in_january_and_ends_in_december():
    plan = still_plan(start="2026-10", people=[{"born": "1936-06-15"}], simulation=RANDOM)
    (deaths,) = draw_deaths(plan, PATHS)
    assert (deaths % 12 == 3).all()
    assert_mean(deaths == 3, table("ssa", "female")[89])
    assert survival(plan, 0, 4) == pytest.approx([1, 1, 1, 1 - table("ssa", "female")[89]])


@pytest.mark.parametrize(
    ("born", "start"), [("1907-01-02", "2026-01"), ("1908-03-02", "2026-06"), ("1906-12-02", "2026-06")]
)
def test_nobody_outlives_the_table(born, start):
    plan = still_plan(start=start, people=[{"born": born, "life_table": "annuitant"}], simulation=RANDOM)
    assert draw_deaths(plan, range(1_000)).max() == plan.months
    assert survival(plan, 0, plan.months + 24)[plan.months :].max() == 0


def test_a_baby_born_this_year():
    plan = still_plan(start="2026-06", people=[{"born": "2026-05-02"}], simulation=RANDOM)
    assert survival(plan, 0, 8)[-1] == pytest.approx(1 - table("ssa", "female")[0])


def test_each_person_has_their_own_lives_whatever_else_changes():
    couple = draw_deaths(world(people=[person(), person()], simulation=RANDOM), range(5_000))
    assert abs(np.corrcoef(couple)[0, 1]) < 0.05
    alone = world("student_t", simulation=RANDOM | {"antithetic": True})
    assert np.array_equal(draw_deaths(alone, range(1_234, 1_240))[0], couple[0, 1_234:1_240])


def test_care_comes_with_its_chance_and_apart_from_death():
    chances = ((0, 0.5), (1, 0.3), (0, 0.1))
    care = [{"kind": "long_term_care", "owner": owner, "probability": chance} for owner, chance in chances]
    plan = world(people=[person(), person()], stress=[{"kind": "crash"}, *care], simulation=RANDOM)
    needs = draw_care(plan, PATHS)
    for need, (_, chance) in zip(needs, chances, strict=True):
        assert_mean(need, chance)
    assert_mean(needs[0] & needs[1], 0.15)
    assert (needs[0] >= needs[2]).all()
    assert_mean(needs[0][draw_deaths(plan, PATHS)[0] > 240], 0.5)
    assert draw_care(world(), range(7)).shape == (0, 7)


def test_poor_health_is_the_general_population_five_years_older():
    ill, older = (still_plan(people=[who]) for who in (person(65, life_table="poor_health"), person(70)))
    assert survival(ill, 0, 600) == pytest.approx(survival(older, 0, 600))
    assert life_expectancy(ill.people[0], 65) == pytest.approx(life_expectancy(older.people[0], 70))
