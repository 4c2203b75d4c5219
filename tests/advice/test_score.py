"""The score, against its formula worked in plain Python from the ledger, and the plan that it is judged on."""

import math

import numpy as np
import pytest

from outlast import simulate
from outlast.advice.briefs import margin_at, meets
from outlast.advice.score import Gain, Lifetimes, Score, gains_over, surrogate
from outlast.plan import edited
from outlast.progress import no_progress
from tests.plans import couple_plan, person, still_plan
from tests.questions.plans import FLEXIBLE_RULES, short_couple, short_plan


def worked(plan):
    """Each future's hardship, discounted years, discounted bequest's parts, bills, and years with bills."""
    result, gone = simulate(plan, keep_paths=True), (int(plan.start[5:]) - 1) / 12
    ledger, futures = result.full_paths, []
    for path, end_month in enumerate(result.outcomes.end_month):
        hardship = years = bills = billed = 0.0
        for row in range(len(result.years)):
            start = max(row - gone, 0)
            if (alive := min(row + 1 - gone, end_month / 12) - start) <= 0:
                break
            paid, unpaid = (
                each[row, path] / ledger.price_index[row, path]
                for each in (ledger.spending, ledger.shortfall)
            )
            met = max(paid / (paid + unpaid), 0.25) if paid + unpaid else 1
            hardship += alive * 1.02**-start * (met**-2 - 1) / 2
            years += alive * 1.02**-start
            bills, billed = bills + paid + unpaid, billed + alive * bool(paid + unpaid)
        futures.append(
            (hardship, years, 1.02 ** (-end_month / 12), result.outcomes.bequest[path], bills, billed)
        )
    return futures


@pytest.mark.parametrize(
    ("start", "heirs", "weight"),
    [("2026-01", "some", 0.3), ("2026-10", "much", 0.6), ("2026-01", "little", 0.1)],
)
def test_a_gain_is_that_of_the_formula(start, heirs, weight):
    plan = short_couple(
        start=start, advice={"heirs": heirs}, spending={"amount": 55_000, "survivor_share": 0.7}
    )
    rival = edited(plan, {("people", 0, "social_security", "claim_at"): 62})
    own, other = worked(surrogate(plan)), worked(surrogate(rival))
    spending = sum(future[4] for future in own) / sum(future[5] for future in own)

    def total(futures):
        return sum(
            last * weight * 20 * math.log(1 + bequest / (20 * spending)) - hardship
            for hardship, _, last, bequest, *_ in futures
        )

    assert any(future[0] for future in own) and any(future[3] for future in own)
    [gain] = gains_over(plan, [rival], no_progress)
    assert gain.mean == pytest.approx(
        (total(other) - total(own)) / sum(future[1] for future in own), rel=1e-6
    )


@pytest.mark.parametrize(("income", "hardship"), [(40_000, 0), (20_000, 1.5), (10_000, 7.5), (0, 7.5)])
def test_a_year_s_hardship_stops_at_the_safety_net(income, hardship):
    plan = still_plan(people=[person(plan_to=66)], incomes=[{"amount": income}], spending={"amount": 40_000})
    lives = Lifetimes.of(plan, simulate(plan).outcomes)
    assert lives.hardship == pytest.approx([hardship] * 2)
    assert Score.of(plan, lives).spending == pytest.approx(40_000)


@pytest.mark.parametrize(
    ("mean", "error", "is_clear"), [(0.001, 0.0005, True), (0.0009, 0, False), (0.01, 0.006, False)]
)
def test_a_step_needs_a_tenth_of_a_percent_and_two_standard_errors(mean, error, is_clear):
    assert Gain(mean, error, 0).is_clear() == is_clear


def test_the_adviser_s_futures_are_its_own():
    other = {"paths": 14, "seed": 5, "antithetic": True, "lifespan": "random"}
    assert surrogate(couple_plan()) == surrogate(couple_plan(simulation=other))


def test_lives_are_long_unless_health_is_poor():
    judged = surrogate(short_plan(people=[person(), person(life_table="poor_health")]))
    assert [who.life_table for who in judged.people] == ["annuitant", "poor_health"]
    assert judged.has_random_lifespans


@pytest.mark.parametrize("rule", FLEXIBLE_RULES)
def test_spending_is_level(rule):
    assert surrogate(short_plan(spending=rule)) == surrogate(short_plan(spending={"amount": rule["amount"]}))


def test_every_account_holds_the_overall_mix():
    accounts = [{"balance": 300, "allocation": {"stocks": 1}}, {"balance": 100, "allocation": {"bonds": 1}}]
    judged = surrogate(short_plan(accounts=accounts))
    assert judged.portfolio.allocation == {"stocks": 0.75, "bonds": 0.25} and not judged.has_own_mixes


def test_history_is_drawn_in_stretches_of_ten_years():
    market = surrogate(short_plan(market={"model": "history"})).market
    assert (market.model, market.block * market.history.months_a_row) == ("bootstrap", 120)


def test_a_margin_is_averaged_evenly_around_its_future_even_at_the_end():
    assert margin_at(np.array([0.0, 1, 2, 3, 10]), 0.2, around=2) == 10
    assert margin_at(np.array([0.0, 1, 2, 3, 10]), 0.4, around=2) == 5


def test_a_chance_that_misses_only_by_its_last_bit_meets_the_target():
    assert 1 - 0.07 < 0.93 and meets(1 - 0.07, 0.93) and not meets(0.9299, 0.93)
