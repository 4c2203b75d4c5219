import numpy as np
import pytest

from outlast.law.health.aca import credit_cliff, expected_contribution, poverty_line
from outlast.law.health.marketplace import age_factor, benchmark_premium, last_benchmark_year, medicaid_limit
from outlast.law.health.medicare import irmaa_per_month


def test_the_federal_age_curve():
    premiums = benchmark_premium("OH", np.array([14, 21, 40.9, 50, 55, 60, 64, 70]), 2026)
    assert premiums / premiums[1] == pytest.approx([0.765, 1, 1.278, 1.786, 2.23, 2.714, 3, 3], abs=5e-4)
    assert 600 * age_factor(None, 60) / age_factor(None, 40) == pytest.approx(1_274, abs=0.5)


@pytest.mark.parametrize(("state", "ratio"), [("NY", 1), ("VT", 1), ("MA", 2), ("UT", 3)])
def test_some_states_have_their_own_curve(state, ratio):
    assert benchmark_premium(state, 64, 2026) / benchmark_premium(state, 21, 2026) == pytest.approx(
        ratio, abs=2e-3
    )


def test_the_last_published_benchmark_stands_for_later_years():
    last = last_benchmark_year()
    assert benchmark_premium("VT", 50, 2026) == 1_299
    assert (
        benchmark_premium("TX", 60, last + 9)
        == benchmark_premium("TX", 60, last)
        != benchmark_premium("TX", 60, last - 1)
    )


def test_medicaid():
    assert [medicaid_limit(state) for state in ("OH", "WI", "TX")] == [1.38, 1, 0]


def test_an_unknown_state_is_named():
    with pytest.raises(ValueError, match="not 'Ohio'"):
        benchmark_premium("Ohio", 60, 2026)


def test_alaska_and_hawaii_have_their_own_poverty_lines():
    assert [poverty_line(2026, 2, state=state) for state in ("AK", "HI", "OH")] == [26_430, 24_320, 21_150]
    assert credit_cliff(2026, 2, state="AK") == 105_720
    assert expected_contribution(2026, 100_000.0, 2, state="AK") == pytest.approx(9_960)


def test_what_an_appeal_to_a_lower_income_saves_a_couple():
    before, after = (irmaa_per_month(2026, magi, True) for magi in (300_000.0, 120_000.0))
    assert 2 * 12 * (before - after) == pytest.approx(5_769.60)
