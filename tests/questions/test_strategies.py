from dataclasses import replace

import numpy as np
import pytest

from outlast import simulate
from outlast.advice.advised import advise
from outlast.advice.score import Gain
from outlast.plan import edited
from outlast.questions.strategies import run as strategy_run
from outlast.questions.strategies.choices import strategies_for
from outlast.questions.strategies.comparison import StrategyComparison
from outlast.questions.strategies.question import BestStrategy, compare_strategies
from outlast.questions.strategies.run import run_strategy
from tests.plans import couple_plan, retiree, still_market


@pytest.fixture(scope="module")
def comparison():
    return compare_strategies(retiree()).comparison


def keys(plan):
    return [strategy.key for strategy in strategies_for(plan)]


def test_each_bracket_with_a_top_is_tried_where_there_is_money_to_convert():
    fills = [f"ordered_fill_{rate}" for rate in (10, 12, 22, 24, 32, 35)]
    assert keys(couple_plan()) == ["ordered", "proportional", *fills, "optimized"]
    assert (
        keys(couple_plan(tax={"model": "flat"}))
        == keys(couple_plan(accounts=[]))
        == ["ordered", "proportional", "optimized"]
    )


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"conversions": {"rule": "fixed", "amount": 5_000}},
        {"conversions": {"rule": "fill_bracket", "rate": 0.37}},
        {"conversions": {"rule": "fill_bracket", "rate": 0.12, "until_age": 60}},
        {"withdrawals": {"rule": "proportional"}, "conversions": {"rule": "fill_bracket"}},
        {"withdrawals": {"rule": "optimized", "shortfall_weight": 9}},
    ],
)
def test_the_plan_s_own_strategy_is_there_once_and_unchanged_but_for_cuts(parts):
    plan = couple_plan(**parts)
    uncut = edited(plan, {("withdrawals", "may_cut"): False}) if plan.is_optimized else plan
    assert [strategy.plan for strategy in strategies_for(plan) if strategy.is_current] == [uncut]
    assert len(set(keys(plan))) == len(keys(plan))


def test_a_plan_too_large_for_the_optimizer_is_compared_without_it():
    strategies = strategies_for(couple_plan(simulation={"paths": 200_000}))
    assert strategies[-1].key == "ordered_fill_35"
    answer = BestStrategy(couple_plan(), StrategyComparison(tuple(strategies), {}), None)
    assert "optimizer is left out" in answer.caveats[0]


def test_timing_the_window_and_the_income_limit_carry_over():
    conversions = {"rule": "fixed", "until_age": 70, "magi_limit": 80_000}
    plan = couple_plan(withdrawals={"timing": "year_end"}, conversions=conversions)
    tried = {strategy.key: strategy.plan for strategy in strategies_for(plan)}
    assert {each.withdrawals.timing for each in tried.values()} == {"year_end"}
    fill = tried["ordered_fill_12"].conversions
    assert (fill.until_age, fill.magi_limit, tried["optimized"].withdrawals.magi_limit) == (
        70,
        80_000,
        80_000,
    )


def test_a_simple_rule_wins_when_the_optimizer_does_no_better(comparison):
    assert comparison.runs["ordered"].median_bequest == pytest.approx(50_000 + 300_000 * 0.76)
    for key in ("ordered_fill_0", "optimized"):
        assert comparison.runs[key].median_bequest == pytest.approx(50_000 + 100_000 + 200_000 * 0.76, abs=10)
    assert comparison.winner.plan == advise(retiree()).plan
    assert comparison.verdicts["ordered"] == "Leaves less"
    assert "$24,000 more than yours" in BestStrategy(retiree(), comparison, None).notes[-1]


def test_yearly_fans_are_by_account_and_by_kind(comparison):
    yearly = comparison.runs["ordered_fill_0"].yearly
    assert yearly.conversions.real[50] == pytest.approx([20_000] * 5, abs=1)
    assert yearly.withdrawals["Bank"].nominal[95] == pytest.approx([10_000] * 5, abs=1)
    assert yearly.balances["All Roth accounts"].real[5] == pytest.approx(20_000 * np.arange(1, 6), abs=5)
    assert comparison.runs["ordered_fill_30"].yearly.mean_tax.real[0] == pytest.approx(9_000, abs=1)


@pytest.mark.parametrize(
    ("gain", "verdict"),
    [
        (Gain(0.003, 0.001, 0.0), "Best"),
        (Gain(0.003, 0.002, 0.0), "As good"),
        (Gain(0.002, 0.0, 0.0), "As good"),
        (Gain(-0.0009, 0.0, 0.0), "As good"),
        (Gain(-0.01, 0.0, -0.008), "Misses more"),
        (Gain(-0.01, 0.0, -0.002), "Leaves less"),
    ],
)
def test_the_advised_strategy_is_best_unless_another_is_clearly_worth_doing(comparison, gain, verdict):
    judged = replace(comparison, gains=dict.fromkeys(comparison.runs, Gain(0, 0, 0)) | {"optimized": gain})
    assert judged.verdicts["optimized"] == verdict
    assert judged.winner.key == ("optimized" if verdict == "Best" else "advised")


def test_the_advised_strategy_is_listed_once():
    comparison = compare_strategies(advise(retiree()).plan).comparison
    assert [each.is_current for each in comparison.strategies if each.is_advised] == [True]


def test_the_optimizer_cannot_buy_success_with_cuts_here():
    short = retiree(accounts=[{"balance": 40_000}])  # four years of spending, for five
    runs = compare_strategies(short).comparison.runs
    assert (runs["ordered"].success, runs["optimized"].success) == (0, 0)
    assert runs["optimized"].in_full == 0
    assert runs["ordered"].months_missed == pytest.approx(12, abs=0.01)
    assert runs["optimized"].months_missed == pytest.approx(12, abs=0.01)


def test_the_comparison_fills_in_and_names_no_winner_early():
    shared, progress = [], []
    compare_strategies(retiree(), progress.append, shared.append)
    assert [len(each.comparison.runs) for each in shared] == [0, 1, 2, 3, 4, 5, 6]
    assert not any(each.headline for each in shared)
    assert progress == sorted(progress) and progress[-1] == 1


def test_a_strategy_that_breaks_loses_no_other_but_the_plans_own_is_needed(monkeypatch):
    def unless_optimized(plan, progress):
        if plan.is_optimized:
            raise MemoryError
        return strategy_run.run_strategy(plan, progress)

    monkeypatch.setattr("outlast.questions.strategies.question.run_strategy", unless_optimized)
    answer = compare_strategies(retiree())
    assert answer.failures == ["Could not run Optimized (MemoryError)."]
    assert (answer.comparison.winner.key, answer.caveats) == ("advised", [])
    with pytest.raises(MemoryError):
        compare_strategies(retiree(withdrawals={"rule": "optimized"}))


def test_a_large_run_is_judged_on_all_its_paths_though_only_some_are_itemized(monkeypatch):
    monkeypatch.setattr(strategy_run, "LEDGER_PATHS", 10)
    plan = retiree(market=still_market(0.05, volatility=0.2), simulation={"paths": 30})
    assert run_strategy(plan).bequest == pytest.approx(simulate(plan).outcomes.bequest)
