"""The optimized rule inside the simulation."""

import numpy as np
import pytest

from outlast import Cancelled, parse_plan, simulate, solve_funding
from outlast.optimizer import solver
from outlast.plan import edited
from outlast.questions.compare import compare
from outlast.simulation import simulate_outcomes
from outlast.simulation.run import draw, run_batch
from outlast.simulation.schedule.schedule import Schedule
from tests.plans import cases, couple_plan, imbalance, person, still_market, still_plan
from tests.simulation.random_plans import random_plan

OPTIMIZED = {"rule": "optimized"}
IN_JANUARY = {"rule": "optimized", "timing": "year_start"}
BRACKETS = [[0, 0.1], [20_000, 0.3]]
REGIMES = {
    "model": "regimes",
    "regimes": [{"means": [mean, 0.04, 0.03], "volatilities": [0.15, 0.05, 0.01]} for mean in (0.1, -0.1)],
    "transition": [[0.98, 0.02], [0.1, 0.9]],
}


def optimized(plan):
    return edited(plan, {("withdrawals", "rule"): "optimized"})


def accounts(**balances):
    return [{"kind": kind, "balance": balance} for kind, balance in balances.items()]


def still_ledger(**parts):
    result = simulate(still_plan(**{"withdrawals": OPTIMIZED} | parts))
    assert result.fallbacks == 0
    return result.ledger(0)


@pytest.mark.parametrize("case", cases("optimizer.json"), ids=lambda case: case["name"])
def test_the_paper_s_two_retirees(case):
    bequest = compare(*map(parse_plan, case["plan"])).bequest
    found = {f"bequest_ratio.p{level}": ratio for level, ratio in bequest.percentiles.items()}
    found["share_larger"] = bequest.share_larger
    for key, (value, tolerance) in case["expect"].items():
        assert found[key] == pytest.approx(value, abs=tolerance), key


def test_where_the_forecast_comes_true_replanning_follows_the_first_plan():
    ledger = still_ledger(
        people=[person(60, plan_to=72)],
        accounts=accounts(taxable=100_000, traditional=500_000, roth=50_000),
        incomes=[{"amount": 30_000, "from_age": 66}],
        spending={"amount": 45_000},
        market=still_market(0.04),
        tax={"model": "custom", "brackets": BRACKETS, "heir_tax_rate": 0},
        withdrawals=IN_JANUARY,
    )
    best = solve_funding(
        balances=[100_000, 500_000, 50_000],
        growth=[1.04] * 3,
        target=45_000,
        other_income=[0] * 6 + [30_000] * 6,
        brackets=BRACKETS,
    )
    assert ledger.end_balance[-1] == pytest.approx(best.bequest, abs=20)


def test_it_converts_in_the_brackets_below_the_heirs_rate():
    ledger = still_ledger(
        people=[person(60, plan_to=65)],
        accounts=accounts(taxable=100_000, traditional=500_000),
        tax={"model": "custom", "brackets": BRACKETS, "heir_tax_rate": 0.2},
    )
    assert ledger.agi == pytest.approx([20_000] * 5, abs=1)
    assert ledger.conversion.min() > 17_999  # the rest may pay the tax


@pytest.mark.parametrize("timing", ["monthly", "year_start", "year_end"])
def test_an_unreachable_target_is_cut_evenly_and_is_no_failure(timing):
    plan = still_plan(
        people=[person(65, plan_to=75)],
        accounts=accounts(taxable=400_000),
        spending={"amount": 50_000},
        withdrawals={"rule": "optimized", "timing": timing},
    )
    result = simulate(plan)
    assert result.ledger(0).spending == pytest.approx([40_000] * 10, abs=1)
    assert result.success_probability == 1


def test_spending_is_never_cut_below_the_essential_level():
    ledger = still_ledger(
        people=[person(65, plan_to=75)],
        accounts=accounts(taxable=180_000),
        spending={"amount": 50_000, "essential": 45_000},
    )
    assert ledger.spending == pytest.approx([45_000] * 4 + [0] * 6, abs=1)


def test_high_growth_over_a_long_life_does_not_tempt_it_to_cut_spending():
    # A dollar a year grows to over 1,200 here, which is more than the weight on spending.
    ledger = still_ledger(
        people=[person(40, plan_to=100)],
        accounts=accounts(taxable=1_000_000),
        spending={"amount": 30_000},
        market=still_market(0.08),
    )
    assert ledger.spending == pytest.approx([30_000] * 60)


def test_an_hsa_pays_medical_costs_free_of_tax():
    ledger = still_ledger(
        people=[person(65, plan_to=70)],
        accounts=accounts(taxable=100_000, hsa=100_000),
        expenses=[{"amount": 8_000, "medical": True}],
        tax={"model": "flat", "rate": 0.3},
    )
    assert ledger.withdrawals[:, 1] == pytest.approx([8_000] * 5, abs=1)
    assert ledger.total_tax.sum() < 1


@pytest.mark.parametrize(("wages", "deposit"), [(5_000, 5_000), (60_000, 8_600), (200_000, 0)])
def test_roth_deposits_keep_to_earnings_and_to_the_limits(wages, deposit):
    # The limit for 2026 is $7,500 and a catch-up of $1,100. It is gone at a MAGI of $168,000.
    ledger = still_ledger(
        people=[person(60, plan_to=70)],
        accounts=accounts(taxable=2_000_000, roth=10_000),
        incomes=[{"kind": "work", "amount": wages, "until_age": 62}],
        spending={"amount": 20_000},
        market=still_market(0.05, kind="bonds", **{"yield": 0.05}),
        tax={"model": "us"},
    )
    assert ledger.deposits[0, 1] == pytest.approx(deposit, abs=1)
    assert not ledger.deposits[2:].any()


@pytest.mark.parametrize("start", ["2026-01", "2026-09"])
def test_under_us_law_it_fills_the_12_percent_bracket_when_heirs_pay_15(start):
    ledger = still_ledger(
        start=start,
        people=[person(60, plan_to=64)],
        accounts=accounts(taxable=300_000, traditional=900_000),
        tax={"model": "us", "heir_tax_rate": 0.15},
    )
    assert ledger.agi[0] == pytest.approx(50_400 + 16_100, abs=1)


def test_it_stops_short_of_a_medicare_surcharge():
    # From $112,000 of MAGI, 2028's surcharge is $1,189. The last $9,800 of the 22% bracket would save $98.
    ledger = still_ledger(
        people=[person(63, plan_to=70)],
        accounts=accounts(taxable=600_000, traditional=2_000_000),
        tax={"model": "us", "heir_tax_rate": 0.23, "prior_magi": [0, 0]},
    )
    assert ledger.agi[0] == pytest.approx(112_000, abs=5)
    assert not ledger.irmaa.any()
    assert ledger.agi[-1] > 120_000  # the last years set no surcharge


def test_it_stays_under_the_premium_credit_s_cliff():
    ledger = still_ledger(
        people=[person(58, plan_to=62)],
        accounts=accounts(taxable=300_000, traditional=900_000),
        tax={"model": "us", "heir_tax_rate": 0.25, "aca_benchmark": 15_000},
    )
    assert 15_650 < ledger.agi[0] <= 4 * 15_650
    assert ledger.aca_premium.max() < 7_000


@pytest.mark.parametrize("tax", [{"model": "us"}, {"model": "flat", "rate": 0.1}])
def test_no_conversion_passes_the_magi_limit(tax):
    ledger = still_ledger(
        people=[person(60, plan_to=66)],
        accounts=accounts(taxable=300_000, traditional=900_000),
        incomes=[{"amount": 25_000}, {"amount": 30_000, "from_age": 64}],
        tax=tax,
        withdrawals=OPTIMIZED | {"magi_limit": 40_000},
    )
    assert ledger.agi[:4] == pytest.approx([40_000] * 4, abs=1)
    assert not ledger.conversion[4:].any()


def test_an_early_retiree_builds_a_ladder_and_pays_no_penalty():
    ledger = still_ledger(
        people=[person(45, plan_to=65)],
        accounts=accounts(taxable=230_000, traditional=900_000),
        spending={"amount": 40_000},
        tax={"model": "us", "heir_tax_rate": 0},
    )
    assert ledger.spending == pytest.approx([40_000] * 20)
    assert ledger.penalty.sum() < 200  # the ordered rule pays over $40,000
    assert ledger.withdrawals[6:14, 2].min() > 30_000


def test_a_couple_converts_the_money_whose_distributions_start_first():
    ledger = still_ledger(
        people=[person(62, plan_to=85), person(70, plan_to=93)],
        accounts=[
            {"kind": "traditional", "balance": 1e6},
            {"kind": "traditional", "balance": 1e6, "owner": 1},
        ],
        tax={"model": "custom", "brackets": BRACKETS, "heir_tax_rate": 0.2},
    )
    assert ledger.balances[0, :2] == pytest.approx([1e6, 980_000], abs=1)


@pytest.mark.parametrize("household", [2, 6])
def test_it_leaves_more_than_the_best_simple_rule_and_spends_as_much(household):
    data = cases("households.json")[household] | {"simulation": {"paths": 30}}
    rules = [{}, {"withdrawals": {"rule": "proportional"}}]
    rules += [{"conversions": {"rule": "fill_bracket", "rate": rate}} for rate in (0.1, 0.12, 0.22, 0.24)]
    simple = [simulate_outcomes(parse_plan(data | rule)) for rule in rules]
    best = simulate_outcomes(parse_plan(data | {"withdrawals": OPTIMIZED}))
    assert best.bequest.mean() > max(run.bequest.mean() for run in simple)
    assert np.median(best.lifetime_spending) >= np.median(simple[0].lifetime_spending) - 1


@pytest.mark.parametrize("seed", [*range(6), 75, 116])
def test_on_any_plan_it_finds_plans_balances_the_books_and_ignores_its_neighbors(seed):
    plan = optimized(random_plan(seed))
    result = simulate(plan, keep_paths=True)
    assert result.fallbacks == 0
    book = result.full_paths
    assert imbalance(book).max() < 0.005
    assert book.balances.min() >= 0
    some = np.array([11, 3, 7])
    assert simulate_outcomes(plan, some).bequest == pytest.approx(result.outcomes.bequest[some], abs=0.05)
    assert result.ledger(3).end_balance[-1] == pytest.approx(
        result.outcomes.nominal_final_wealth[3], abs=0.05
    )


def test_it_sees_no_return_death_or_need_for_care_before_it_comes():
    plan = couple_plan(
        people=[person(85), person(86)],
        accounts=accounts(taxable=300_000, traditional=900_000, hsa=50_000),
        incomes=[],
        expenses=[],
        events=[],
        market={"stress": [{"kind": "long_term_care", "months": 6, "probability": 0.5}]},
        withdrawals=OPTIMIZED,
        simulation={"paths": 12, "lifespan": "random"},
    )
    futures, lives = draw(plan, range(12))
    assert len(set(lives.end)) > 3
    batch = run_batch(Schedule(plan), futures, lives)
    first = batch.decisions[0]
    for values in (first.conversion.amount, *first.withdrawals.values()):
        assert np.ptp(values) == 0
    assert np.ptp(batch.decisions[12].conversion.amount) > 0


def test_a_failed_solve_falls_back_to_the_ordered_rule_and_is_counted(monkeypatch):
    plan = parse_plan(cases("households.json")[1] | {"simulation": {"paths": 2}})
    monkeypatch.setattr(solver, "STEPS_PER_ROW", 0)
    result = simulate(optimized(plan))
    assert result.fallbacks == 2 * len(result.years)
    assert result.outcomes.bequest == pytest.approx(simulate(plan).outcomes.bequest, abs=0.05)


def test_progress_rises_and_can_cancel_within_a_year():
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if fraction > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        simulate(couple_plan(withdrawals=OPTIMIZED), progress=watch)
    assert seen == sorted(seen)
    assert len(seen) > 30


@pytest.mark.parametrize("timing", ["monthly", "year_start", "year_end"])
def test_dividends_and_interest_to_come_do_not_push_it_over_the_cliff(timing):
    ledger = still_ledger(
        people=[person(58, plan_to=62)],
        accounts=accounts(taxable=500_000, traditional=900_000),
        spending={"amount": 40_000},
        market=still_market(0.04, kind="bonds", **{"yield": 0.04}),
        tax={"model": "us", "heir_tax_rate": 0.26, "aca_benchmark": 20_000},
        withdrawals={"rule": "optimized", "timing": timing},
    )
    assert 45_000 < ledger.agi[0] <= 4 * 15_650


@pytest.mark.parametrize("market", [{"model": "history"}, REGIMES], ids=["history", "regimes"])
def test_it_runs_on_the_other_market_models(market):
    plan = couple_plan(
        people=[person(80, plan_to=84), person(79, plan_to=85)],
        market=market,
        simulation={"paths": 20},
    )
    result = simulate(optimized(plan))
    assert result.fallbacks == 0
    assert result.outcomes.bequest.mean() > simulate(plan).outcomes.bequest.mean()


def test_a_bracket_is_filled_exactly_whatever_dividends_turn_out_to_be():
    # Dividends are taxed at 15% with or without the conversion, and the 24% bracket ends at $201,775.
    plan = still_plan(
        people=[person(55, plan_to=60)],
        accounts=accounts(taxable=600_000, traditional=5_000_000),
        market=still_market(0.0, volatility=0.1, **{"yield": 0.02}),
        tax={"model": "us", "heir_tax_rate": 0.29},
        withdrawals=OPTIMIZED,
        simulation={"paths": 4},
    )
    result = simulate(plan)
    assert len({round(result.ledger(path).agi[0]) for path in range(4)}) == 4
    for path in range(4):
        assert result.ledger(path).returns[0].income.ordinary == pytest.approx(201_775 + 16_100, abs=2)
