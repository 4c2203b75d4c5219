import numpy as np
import pytest

from outlast import simulate
from outlast.progress import no_progress
from outlast.questions.topics import TOPICS
from outlast.reporting import sentences
from outlast.reporting.summary import with_failure_dated
from outlast.reporting.table import Column, Table
from outlast.reporting.take_home import working_spending
from tests.plans import person, still_plan


def with_failures(paths, failures):
    result = simulate(still_plan(people=[person(plan_to=66)], simulation={"paths": paths}))
    result.outcomes.failure_month[:failures] = 0
    return result


@pytest.mark.parametrize(
    ("paths", "failures", "said"),
    [
        (5000, 650, "Your money lasts in 87 of 100 futures, give or take 1"),
        (100, 50, "Your money lasts in 50 of 100 futures, give or take 10"),
        (5000, 20, "Your money lasts in over 99 of 100 futures"),
        (5000, 4999, "Your money lasts in under 1 of 100 futures"),
        (5000, 0, "Your money lasts in all 5,000 futures tested"),
        (1, 1, "Your money runs short in the one future tested"),
    ],
)
def test_the_headline(paths, failures, said):
    assert sentences.headline(with_failures(paths, failures)) == said


@pytest.mark.parametrize(
    ("retire_at", "salary", "is_said"), [(67, 50_000, True), (67, 0, False), (60, 50_000, False)]
)
def test_a_missing_salary_is_explained_only_while_it_is_left_out_of_the_ledger(retire_at, salary, is_said):
    plan = still_plan(people=[person(retire_at=retire_at, salary=salary)])
    assert ("salary is left out" in sentences.working_years(plan)) == is_said
    assert simulate(plan).ledger().income[0] == 0


def test_a_failure_is_dated_and_says_what_is_left_to_live_on():
    plan = still_plan(
        accounts=[{"balance": 200_000}], incomes=[{"amount": 30_000}], spending={"amount": 50_000}
    )
    assert sentences.details(simulate(plan)) == [
        "It runs short typically in 2036, at 75. Income would then pay about 60% of your costs."
    ]


def test_a_failure_after_a_death_is_dated_by_the_survivor_s_age():
    people = [person(70, name="Al", plan_to=75), person(60, name="Bo", retire_at=60)]
    plan = still_plan(
        people=people, accounts=[{"balance": 100_000}], spending={"amount": 10_000, "survivor_share": 1}
    )
    assert "in 2036, when Bo is 70" in sentences.failures(simulate(plan))


def test_accounts_listed_since_the_last_check_in_are_no_growth():
    accounts = [{"balance": 110_000}, {"name": "Old IRA", "balance": 300_000}]
    plan = still_plan(accounts=accounts, checkins=[{"month": "2025-01", "wealth": 100_000, "accounts": 1}])
    said = "Since January 2025, savings are up $10,000, not counting Old IRA."
    assert sentences.since_last_time(simulate(plan)) == said


def test_success_bought_with_cuts_is_not_called_lasting():
    spending = {"rule": "floor_ceiling", "amount": 40_000, "rate": 0, "floor": 30_000}
    result = simulate(still_plan(accounts=[{"balance": 1e6}], spending=spending))
    assert sentences.headline(result).startswith("Your essentials are covered")
    assert sentences.details(result) == [
        "Your full $40,000 a year is always paid in 0 of 100 futures. Cuts typically start in 2026, at 65. "
        "They last 30 years, and take away 25% of it at worst.",
        "You typically end with $100,000 in today's dollars.",
    ]


def test_failing_start_dates_are_given_as_ranges():
    result = simulate(still_plan(market={"model": "history"}, portfolio={}))
    result.outcomes.failure_month[np.array([1, 37, 38, 39])] = 200, 100, 90, 100
    assert (
        sentences.failing_starts(result)
        == "It runs short when started in 1929 and 1965 to 1967. The worst is 1966."
    )


@pytest.mark.parametrize(("people", "shown"), [([person(65)], 93), ([person(65), person(60)], 2054)])
def test_a_couple_s_table_dates_a_failure_by_its_year(people, shown):
    table = Table("Starts", [Column("failure_age", "Age", "integer")], [(93,), (None,)])
    assert list(with_failure_dated(table, still_plan(people=people)).values("failure_age")) == [shown, None]


@pytest.mark.parametrize(("salary", "suggested"), [(30_000, 58_000), (90_000, 90_000)])
def test_suggested_spending_at_work_is_never_under_their_own_figure(salary, suggested):
    plan = still_plan(people=[person(60, retire_at=65, salary=salary)], spending={"amount": 58_000})
    assert working_spending(plan) == suggested


def test_health_insurance_is_priced_by_a_whole_year():
    plan = still_plan(
        start="2026-10", people=[person(63)], incomes=[{"amount": 200_000}], tax={"aca_benchmark": 12_000}
    )
    health = next(topic for topic in TOPICS if topic.key == "health")
    # The one whole year is at 64, where the federal age curve has gone from 2.952 to 3.
    assert health.find(simulate(plan), 0.9, no_progress).startswith("Up to about $12,200 a year")
