"""The figures of a result, and runs at the edges."""

import hashlib
import json
import math
import statistics

import numpy as np
import pytest

import outlast
from outlast import Cancelled, simulate
from outlast.markets import clear_cache, streams
from outlast.markets.lifespans import survival
from outlast.plan import edited
from outlast.reporting.csv_files import csv_text
from outlast.reporting.guardrails import guardrail_thresholds
from outlast.reporting.summary import result_tables
from outlast.simulation import clear_checkpoint
from outlast.simulation.results.outcomes import LEVELS, yearly_percentiles
from tests.plans import couple_plan, person, still_market, still_plan

MILLION = [{"kind": "roth", "balance": 1e6}]


def risky_plan(paths, amount=110_000, **simulation):
    return still_plan(
        people=[person(plan_to=75)],
        accounts=MILLION,
        spending={"amount": amount},
        market=still_market(0.05, volatility=0.15),
        simulation={"paths": paths, **simulation},
    )


def test_percentiles_are_numpys_without_the_dead():
    values = np.random.default_rng(1).normal(size=(3, 101))
    values[1, ::3] = np.nan
    table = yearly_percentiles(values)
    np.testing.assert_allclose(list(table.values()), np.nanpercentile(values, LEVELS, axis=1))


def test_wealth_has_the_stated_mean_and_spread_and_its_median_is_the_compound_return():
    result = simulate(risky_plan(20_000, amount=0))
    first_year = result.outcomes.wealth[0] / 1e6
    assert (first_year.mean(), first_year.std()) == pytest.approx((1.05, 0.15), abs=0.003)
    compound = 1.05 / math.sqrt(1 + (0.15 / 1.05) ** 2)
    assert result.wealth.real[50] == pytest.approx(1e6 * compound ** np.arange(1, 11), rel=0.01)
    assert (np.diff(list(result.wealth.real.values()), axis=0) > 0).all()


def test_the_error_falls_as_one_over_the_root_of_the_paths_and_is_the_one_reported():
    result = simulate(risky_plan(40_000))
    lasted = ~result.outcomes.failed
    for size in (25, 100, 400):
        spread = lasted.reshape(-1, size).mean(axis=1).std()
        assert spread * math.sqrt(size) == pytest.approx(result.standard_error * 200, rel=0.15)


def test_the_error_of_mirrored_pairs_is_the_spread_between_runs():
    result = simulate(risky_plan(40_000, antithetic=True))
    spread = result.outcomes.failed.reshape(-1, 100).mean(axis=1).std()
    assert result.standard_error * 20 == pytest.approx(spread, rel=0.1)
    chance = result.success_probability
    assert result.standard_error < 0.9 * math.sqrt(chance * (1 - chance) / 40_000)


def test_retiring_later_raises_success():
    ages = (60, 62, 64, 66)
    spend = {("spending", "amount"): 120_000, ("people", 1, "retire_at"): 70}
    chances = [simulate(edited(couple_plan(), spend | {("people", 0, "retire_at"): age})) for age in ages]
    assert (np.diff([result.success_probability for result in chances]) > 0).all()


def test_the_same_bits_whatever_the_thread_count(monkeypatch):
    plan, runs = couple_plan(simulation={"paths": 1_100}), []
    for threads in (1, 4):
        monkeypatch.setattr(streams, "THREADS", threads)
        clear_cache()
        clear_checkpoint()
        runs.append(simulate(plan).outcomes.wealth.tobytes())
    assert runs[0] == runs[1]


def test_a_result_names_its_plan_and_version():
    plan = still_plan()
    text = json.dumps(plan.to_data(), sort_keys=True, separators=(",", ":"))
    result = simulate(plan)
    assert (result.plan_hash, result.version) == (
        hashlib.sha256(text.encode()).hexdigest(),
        outlast.__version__,
    )


def test_ruin_drawdown_and_cuts_of_a_plan_that_runs_dry_at_a_known_age():
    result = simulate(still_plan(accounts=MILLION, spending={"amount": 80_000}))
    assert result.ruin.tolist() == [0] * 12 + [1] * 18
    assert result.ages[12] == 78
    assert result.max_drawdown[50] == 1
    cuts = result.cuts
    assert (cuts.probability, cuts.depth, cuts.years, int(cuts.first_age)) == (1, 1, 18, 77)
    alive = survival(result.plan, 0, 360)[::12]
    assert result.mortality_weighted_success == pytest.approx(1 - alive[12])
    assert result.alive_and_short[12:] == pytest.approx(alive[12:])
    left = np.maximum(1e6 - 80_000 * np.arange(1, 31), 0)
    assert result.mortality_weighted_bequest == pytest.approx(np.sum((alive[:-1] - alive[1:]) * left[:-1]))


def test_drawdown_sees_a_crash_that_heals_within_the_year():
    market = still_market() | {"stress": [{"kind": "crash", "recovery": True}]}
    assert simulate(still_plan(accounts=MILLION, market=market)).max_drawdown[50] == pytest.approx(0.38)


def test_spending_volatility_is_the_spread_of_changes_over_the_mean():
    spending = {"rule": "percent", "rate": 0.1, "amount": 1, "essential": 0}
    result = simulate(still_plan(people=[person(plan_to=70)], accounts=MILLION, spending=spending))
    levels = 1e5 * 0.9 ** np.arange(5)
    assert result.spending_volatility[50] == pytest.approx(statistics.pstdev(np.diff(levels)) / levels.mean())


def test_random_lifespans_end_with_the_table_and_weigh_failure_by_it():
    parts = {"accounts": [{"kind": "traditional", "balance": 1e6}], "spending": {"amount": 50_000}}
    result = simulate(still_plan(**parts, simulation={"paths": 10_000, "lifespan": "random"}))
    fixed = simulate(still_plan(**parts))
    assert result.success_probability == pytest.approx(fixed.mortality_weighted_success, abs=0.015)
    assert result.outcomes.bequest == pytest.approx(0.76 * result.outcomes.final_wealth)
    assert result.wealth.real[1][:20] == pytest.approx(fixed.wealth.real[1][:20], abs=0.01)


def test_a_survivor_spends_their_share_on_each_path():
    plan = still_plan(
        people=[person(80), person(78)],
        incomes=[{"amount": 50_000, "survivor_share": 0.6}],
        accounts=MILLION,
        spending={"amount": 40_000},
        simulation={"paths": 60, "lifespan": "random"},
    )
    book = simulate(plan, keep_paths=True).full_paths
    first, second = book.alive[:, 0], book.alive[:, 1]
    assert book.spending == pytest.approx(np.choose((first + second).astype(int), [0, 30_000, 40_000]))
    assert book.income == pytest.approx(50_000 * np.where(first, 1, 0.6 * second))


def test_guardrail_thresholds_are_where_the_first_change_comes():
    def second_year(mean):
        plan = still_plan(
            accounts=MILLION,
            incomes=[{"amount": 10_000}],
            spending={"rule": "guardrails", "amount": 60_000},
            withdrawals={"timing": "year_start"},
            market=still_market(mean),
        )
        result = simulate(plan)
        return result.ledger().spending[1], guardrail_thresholds(plan, result)

    limits = second_year(0)[1]
    assert limits.income == pytest.approx(10_000)
    assert (limits.cut_below, limits.raise_above) == pytest.approx((50_000 / 0.06, 50_000 / 0.04))
    for wealth, spending in [(833_000, 54_000), (834_000, 60_000), (1_249_000, 60_000), (1_251_000, 66_000)]:
        assert second_year(wealth / 950_000 - 1)[0] == pytest.approx(spending)


@pytest.mark.parametrize(
    ("parts", "success", "years"),
    [
        ({"simulation": {"paths": 1}, "accounts": MILLION}, 1, 30),
        ({"spending": {"amount": 1}}, 0, 30),
        ({}, 1, 30),
        ({"people": [person(plan_to=120)], "accounts": [{"kind": "traditional", "balance": 1e6}]}, 1, 55),
        ({"people": [person(119, plan_to=120)], "simulation": {"lifespan": "random", "paths": 3}}, 1, 1),
    ],
)
def test_edges(parts, success, years):
    result = simulate(still_plan(tax={"model": "us"}, **parts))
    assert (result.success_probability, result.standard_error, len(result.ledger().year)) == (
        success,
        0,
        years,
    )
    assert np.isfinite([*result.terminal_wealth.real.values(), *result.max_drawdown.values()]).all()


def test_a_run_stops_when_its_progress_callback_says_so():
    seen = []

    def stop_halfway(fraction):
        seen.append(fraction)
        if fraction >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        simulate(risky_plan(12_000), progress=stop_halfway)
    assert seen == sorted(seen)
    assert seen[-1] < 0.6


def test_changing_what_a_result_hands_out_changes_nothing_else():
    result, untouched = (simulate(couple_plan(spending={"amount": 150_000})) for _ in range(2))
    ledger = result.ledger()
    for array in (
        ledger.spending,
        ledger.balances,
        result.ruin,
        result.alive,
        result.ranking,
        result.cuts.by_year,
    ):
        array *= 0
    ledger.returns[0].income.wages = result.bequest[50] = result.terminal_wealth.real[50] = -1.0
    assert list(map(csv_text, result_tables(result).values())) == list(
        map(csv_text, result_tables(untouched).values())
    )
