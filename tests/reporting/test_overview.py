"""The verdict, the timeline and the figures that stand beside them."""

import pytest

from outlast import simulate
from outlast.reporting.milestones import milestones
from outlast.reporting.verdict import verdict_on
from tests.plans import person, still_market, still_plan


@pytest.mark.parametrize(
    ("success", "target", "key"),
    [
        (0.999, 0.95, "on_track"),
        (0.946, 0.95, "on_track"),
        (0.94, 0.95, "nearly"),
        (0.85, 0.95, "nearly"),
        (0.7, 0.95, "at_risk"),
        (0.7, 0.7, "on_track"),
        (0.06, 0.95, "not_on_track"),
        (0.999, 1, "nearly"),
    ],
)
def test_the_verdict_goes_by_the_chance_as_it_is_shown(success, target, key):
    assert verdict_on(success, target).key == key


def test_the_timeline_has_each_year_in_which_something_happens():
    plan = still_plan(
        people=[{"born": "1964-05-10", "retire_at": 63, "social_security": {"pia": 2000, "claim_at": 70}}],
        accounts=[{"kind": "traditional", "balance": 1e5}],
        properties=[
            {"name": "Cabin", "value": 1e5, "sell_at": 70},
            {"name": "Boat", "sell_at": 66, "off": True},
        ],
        tax={"model": "us", "state": {"moves": [{"at_age": 70, "code": "AZ"}]}},
    )
    assert milestones(plan) == [
        (2027, "63", ("You retire",)),
        (2029, "65", ("Medicare",)),
        (2034, "70", ("Social Security", "Cabin sold", "Move to Arizona")),
        (2039, "75", ("RMDs begin",)),  # for those born in 1960 or later
    ]


def test_with_care_the_chance_of_lasting_a_lifetime_is_that_of_a_run_on_life_tables():
    care = {"kind": "long_term_care", "cost": 400_000, "probability": 0.5}
    plan = still_plan(
        accounts=[{"balance": 5e5}], market=still_market() | {"stress": [care]}, simulation={"paths": 2000}
    )
    # Care ruins whoever needs over 15 months of it, at whatever age: nearly half, however few reach 95.
    assert simulate(plan).mortality_weighted_success == pytest.approx(0.51, abs=0.03)


def test_the_all_in_rate_shows_a_cliff_that_is_near():
    cliff = 4 * 15_650  # of the poverty line for one, as 2026's credit uses it
    plan = still_plan(
        people=[person(60, retire_at=55, plan_to=61)],
        accounts=[{"kind": "roth", "balance": 1e5, "basis": 1e5}],
        incomes=[{"kind": "pension", "amount": cliff - 700}],
        tax={"model": "us", "aca_benchmark": 12_000},
    )
    ledger = simulate(plan).ledger()
    lost_credit = 12_000 - 0.0996 * (cliff - 700)
    assert ledger.marginal_rate[0] == pytest.approx(0.12)
    assert ledger.all_in_rate[0] == pytest.approx(0.12 + lost_credit / 1_000, rel=1e-3)
