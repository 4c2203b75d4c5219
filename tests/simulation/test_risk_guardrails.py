"""Guardrails by chance, where the level that lasts has a closed form, and against plain runs."""

import numpy as np
import pytest

from outlast import PlanError, simulate
from outlast.plan import edited
from outlast.plan.surrogates import with_level_spending
from outlast.simulation import simulate_outcomes
from tests.benchmarks.guardrails import errors
from tests.plans import person, still_market, still_plan


def guarded(amount, essential=0, **parts):
    plan = {
        "people": [person(plan_to=75)],
        "accounts": [{"kind": "roth", "balance": 500_000}],
        "spending": {"rule": "risk_guardrails", "amount": amount, "essential": essential},
    }
    return still_plan(**plan | parts)


@pytest.mark.parametrize("amount", [30_000, 90_000])
@pytest.mark.parametrize("timing", ["monthly", "year_start"])
def test_in_a_known_future_it_goes_to_the_level_that_just_lasts(amount, timing):
    result = simulate(guarded(amount, withdrawals={"timing": timing}))
    assert result.ledger().spending == pytest.approx(50_000, abs=1) and result.success_probability == 1


def test_it_counts_the_months_of_a_first_year_that_starts_in_october():
    assert simulate(guarded(90_000, start="2026-10")).ledger().spending[1] == pytest.approx(
        500_000 / 9.25, abs=1
    )


def test_it_counts_income_to_come_tax_and_a_survivor_s_share():
    plan = guarded(
        90_000,
        people=[person(plan_to=75), person(plan_to=70)],
        accounts=[{"kind": "traditional", "balance": 500_000}],
        incomes=[{"amount": 20_000, "from_age": 70}],
        tax={"model": "flat", "rate": 0.2},
    )
    level = 0.8 * (500_000 + 5 * 20_000) / (5 + 5 * 0.75)
    assert simulate(plan).ledger().spending[[0, 4, 5]] == pytest.approx(
        [level, level, 0.75 * level], rel=0.005
    )


def test_it_never_goes_below_the_essentials():
    result = simulate(guarded(90_000, essential=60_000))
    assert result.ledger().spending[0] == pytest.approx(60_000) and result.success_probability == 0


def risky(amount, **parts):
    return guarded(
        amount, 20_000, market=still_market(0.05, volatility=0.15), simulation={"paths": 2_000}, **parts
    )


def test_between_the_rails_spending_stays_and_outside_them_it_goes_to_the_target():
    assert 0.55 < simulate_outcomes(with_level_spending(risky(55_000))).success_probability < 0.95
    assert simulate(risky(55_000)).outcomes.spending[0] == pytest.approx(55_000)
    reset = simulate(risky(80_000)).outcomes.spending[0]
    assert np.ptp(reset) < 0.01  # no future sees its own returns
    plain = with_level_spending(risky(80_000), float(reset[0]))
    assert simulate_outcomes(plain).success_probability == pytest.approx(0.8, abs=0.03)


def test_later_states_run_again_as_plans_have_the_table_s_chances():
    assert np.abs(list(errors(risky(55_000), years=4, paths=2))).max() < 5


def test_spending_down_does_not_fail_in_the_last_months():
    assert simulate(risky(55_000)).success_probability > 0.98


def test_with_random_lifespans_a_survivor_has_a_table_of_their_own():
    plan = risky(30_000, people=[person(85), person(85)])
    result = simulate(edited(plan, {("simulation", "lifespan"): "random", ("simulation", "paths"): 200}))
    assert result.success_probability > 0.9 and result.spending.real[50][2] > 30_000


def test_the_chances_must_be_in_order():
    with pytest.raises(PlanError, match="cut_at: must be below the chance that spending is reset to, 80%"):
        edited(guarded(1), {("spending", "cut_at"): 0.8})


def test_it_keeps_back_what_care_will_cost():
    care = {"kind": "long_term_care", "cost": 100_000, "months": 12, "probability": 1, "replaces": 0}
    result = simulate(guarded(60_000, market=still_market() | {"stress": [care]}))
    assert result.outcomes.spending[0] == pytest.approx((500_000 - 100_000) / 10, rel=0.01)
