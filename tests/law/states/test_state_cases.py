"""The library call: returns figured by an independent program, and bad input."""

import csv
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from outlast.law.states.calculator import state_tax

CASES = defaultdict(list)
for name in ("state_tax.csv", "state_returns.csv"):
    with (Path(__file__).parents[2] / "data" / name).open() as file:
        for row in csv.DictReader(file):
            CASES[row.pop("state")].append(row)

RETIREE = {"state": "NY", "year": 2026, "filing_status": "single", "age": 66}


@pytest.mark.parametrize("state", CASES)
def test_cases(state):
    # Arkansas's answers are from its printed table, which has a row for each $100.
    tolerance = 4 if state == "AR" else 1
    for row in CASES[state]:
        given = {
            name: int(text) if text else None for name, text in row.items() if text.isdigit() or not text
        }
        found = state_tax(state=state, filing_status=row["filing_status"], **given)
        assert found == pytest.approx(float(row["state_tax"]), abs=tolerance), row


def test_arrays_broadcast_and_a_number_stays_a_number():
    # $50,000 less the deduction of $8,000, and from 60 the exclusion of $20,000.
    on_13_900 = 0.039 * 8_500 + 0.044 * 3_200 + 0.0515 * 2_200
    found = state_tax(**RETIREE | {"age": [[59], [60]]}, pension=[0, 50_000])
    np.testing.assert_allclose(found, [[0, on_13_900 + 0.054 * 28_100], [0, on_13_900 + 0.054 * 8_100]])
    assert type(state_tax(**RETIREE, pension=50_000)) is float
    assert state_tax(**RETIREE | {"state": "TX"}, wages=[1e5, 2e5]).tolist() == [0, 0]


@pytest.mark.parametrize(("state", "base"), [("NC", 50_000 - 3_000 - 12_750), ("PA", 50_000)])
def test_a_capital_loss_is_limited_or_not_allowed(state, base):
    found = state_tax(**RETIREE | {"state": state}, wages=50_000, long_term_gains=-20_000)
    assert found == pytest.approx(base * {"NC": 0.0399, "PA": 0.0307}[state])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"state": "ny"}, r"state must be .* Did you mean 'NY' \(New York\)"),
        ({"state": "Pensylvania"}, "Did you mean 'PA'"),
        ({"state": None}, "state must be a two-letter postal code"),
        ({"state": ["NY"]}, "state must be a two-letter postal code"),
        ({"year": 2026.5}, "year must be a whole number"),
        ({"year": 2019}, "Use 2024 or later"),
        ({"filing_status": "joint"}, "filing_status must be"),
        ({"filing_status": "married_jointly"}, "spouse_age is needed"),
        ({"spouse_pension": 100}, "spouse_pension must be 0 or None"),
        ({"pension": -1}, "pension cannot be negative"),
        ({"treasury_interest": float("nan")}, "treasury_interest must be a finite number"),
        ({"wages": [1, 2], "pension": [1, 2, 3]}, r"wages \(2,\), pension \(3,\)"),
    ],
)
def test_bad_input_names_the_argument_and_the_fix(given, message):
    with pytest.raises(ValueError, match=message):
        state_tax(**RETIREE | given)
