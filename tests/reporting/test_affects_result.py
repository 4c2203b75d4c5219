"""A field that the Assumptions page leaves out must not change any result."""

import pytest

from outlast import simulate
from outlast.reporting.summary import ruin_table, summary_table
from tests.plans import couple_plan, person, variations


def figures(plan):
    result = simulate(plan)
    summary = [
        row for row in summary_table(result).rows if row[0] not in ("name", "plan_hash", "seed", "version")
    ]
    cells = [cell for row in (*summary, *ruin_table(result).rows) for cell in row]
    # An empty account can change the order of a sum, and so its last bit.
    return [f"{cell:.10g}" if isinstance(cell, float) else cell for cell in cells]


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"tax": {"model": "none"}},
        {"tax": {"model": "flat"}, "simulation": {"paths": 4, "lifespan": "random"}},
        {"market": {"model": "bootstrap"}, "withdrawals": {"rule": "proportional"}},
    ],
)
def test_what_is_not_listed_changes_nothing(parts):
    late_in_life = {
        "people": [person(90, plan_to=94), person(89, plan_to=94)],
        "expenses": [{"amount": 5_000}],
        "events": [],
        "simulation": {"paths": 4},
    }
    plan = couple_plan(**late_in_life | parts)
    before, tried = figures(plan), 0
    for ref, changed in variations(plan, lambda ref: not ref.affects_result and ref.value is not None):
        tried += 1
        assert figures(changed) == before, ref.path
    assert tried > 10
