"""What must hold of any plan."""

import numpy as np
import pytest

from outlast import simulate
from outlast.simulation import simulate_outcomes
from tests.plans import imbalance
from tests.simulation.random_plans import random_plan


@pytest.mark.parametrize("seed", range(14, 40))
def test_every_year_balances_to_the_cent_and_no_balance_is_negative(seed):
    result = simulate(random_plan(seed), keep_paths=True)
    book = result.full_paths
    assert imbalance(book).max() < 0.005
    alive = book.alive.any(axis=1)
    assert np.array_equal(book.start_balance[1:][alive[1:]], book.end_balance[:-1][alive[1:]])
    assert book.balances.min() >= 0
    assert book.spending.min() >= 0
    assert np.array_equal(book.shortfall.max(axis=0) > 0.005, result.outcomes.failed)


@pytest.mark.parametrize("seed", range(40, 52))
def test_a_replayed_path_is_the_path_that_was_run(seed):
    result = simulate(random_plan(seed))
    ledger = result.ledger(7)
    assert ledger.end_balance[-1] == pytest.approx(result.outcomes.nominal_final_wealth[7], abs=0.05)
    assert ledger.spending == pytest.approx(result.outcomes.nominal_spending[: len(ledger.year), 7], abs=0.05)


@pytest.mark.parametrize("seed", range(60, 75))
def test_more_constant_spending_never_raises_success(seed):
    plan = random_plan(seed, spending={"amount": 1})
    levels = np.linspace(0, 300_000, 25)
    failed = simulate_outcomes(plan, np.tile(np.arange(16), len(levels)), levels.repeat(16)).failed.reshape(
        -1, 16
    )
    assert (np.diff(failed.sum(axis=1)) >= 0).all()
