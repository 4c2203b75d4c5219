"""Warnings about what Outlast leaves out, each beside a plan that is spared it."""

import pytest

from outlast.reporting.warnings import plan_warnings
from tests.plans import person, still_plan

CLAIMS = person(62, social_security={"pia": 2_000, "claim_at": 62})
PENSION = {"kind": "pension", "amount": 80_000}
WORKER = person(55, retire_at=60, salary=90_000)
IRA = {"kind": "traditional", "balance": 400_000}
COVER = {"name": "Retiree health plan", "amount": 6_000, "owner": 0}


def state(code, **fields):
    return {"state": {"code": code, **fields}}


@pytest.mark.parametrize(
    ("words", "parts", "spared"),
    [
        (
            "a child of a retired",
            {"people": [CLAIMS], "children": [{"born": "2012-01-02"}]},
            {"children": [{"born": "2007-01-02"}]},
        ),
        (
            "Oregon taxes estates over $1",
            {"tax": state("OR"), "accounts": [{"balance": 2e6}]},
            {"tax": state("NY")},
        ),
        (
            "what children inherit",
            {"tax": state("PA"), "accounts": [{"balance": 2e5}]},
            {"accounts": [{"balance": 1e5}]},
        ),
        (
            "counties of Maryland",
            {"tax": state("MD"), "incomes": [PENSION]},
            {"tax": state("MD", local_rate=0.03)},
        ),
        ("Most cities in Ohio", {"tax": state("OH"), "people": [WORKER]}, {"people": [person()]}),
        ("on pay alone", {"tax": state("OH", local_rate=0.02), "incomes": [PENSION]}, {"incomes": []}),
        (
            "could wait until 2041",
            {"people": [person(60, plan_to=62), person(72)], "accounts": [IRA]},
            {"people": [person(60, plan_to=62), person(58)]},
        ),
        (
            "older federal service",
            {"tax": state("NC"), "incomes": [PENSION | {"employer": "federal"}]},
            {"incomes": [PENSION]},
        ),
        ("former_spouse", {"incomes": [{"kind": "social_security", "amount": 9_000}]}, {"incomes": []}),
        (
            "counted twice",
            {"people": [person(60)], "tax": {"aca_benchmark": 9_000}, "expenses": [COVER]},
            {"people": [person(60, health_cover="other")]},
        ),
        (
            "no health coverage",
            {"people": [person(60)], "tax": {}},
            {"people": [person(60, health_cover="other")]},
        ),
        (
            "has begun",
            {"incomes": [PENSION | {"from_age": 60, "offers": [{"name": "Joint"}]}]},
            {"people": [person(59)]},
        ),
        (
            "Only a main home",
            {"properties": [{}, {"reverse_mortgage": {}}]},
            {"properties": [{"sell_at": 70}, {"reverse_mortgage": {}}]},
        ),
        (
            "legal limit",
            {"people": [WORKER], "accounts": [IRA | {"workplace": True, "contribution": 50_000}]},
            {"accounts": [{"kind": "roth", "workplace": True, "contribution": 50_000}]},
        ),
    ],
)
def test_it_is_told_to_those_whom_it_touches(words, parts, spared):
    told = [
        any(words in warning.message for warning in plan_warnings(still_plan(**each), runs=True))
        for each in (parts, parts | spared)
    ]
    assert told == [True, False]
