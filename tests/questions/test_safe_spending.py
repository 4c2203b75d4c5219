import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outlast import simulate
from outlast.advice.briefs import Brief
from outlast.advice.spending_limits import safe_spending
from outlast.edits.spending import with_spending_level
from outlast.plan import parse_plan
from outlast.progress import Cancelled
from outlast.questions.safe_spending import how_much_to_spend
from outlast.simulation.runner import clear_results
from tests.plans import cases, person, still_market, still_plan
from tests.questions.plans import FLEXIBLE_RULES, short_couple, short_plan


def success_at(plan, level):
    return simulate(with_spending_level(plan, level)).success_probability


def ten_years(balance, **parts):
    return still_plan(people=[person(plan_to=75)], accounts=[{"kind": "roth", "balance": balance}], **parts)


@pytest.mark.parametrize("case", cases("decisions.json"), ids=lambda case: case["name"])
def test_worked_cases(case):
    expected, tolerance = case["expect"]["amount"]
    assert how_much_to_spend(parse_plan(case["plan"])).amount == pytest.approx(expected, abs=tolerance)


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(st.floats(3, 11.5), st.floats(-0.03, 0.08).filter(lambda rate: abs(rate) > 1e-3))
def test_steady_markets_give_the_annuity_whatever_the_size(digits, rate):
    balance = 10**digits
    plan = ten_years(balance, market=still_market(rate), withdrawals={"timing": "year_end"})
    answer = how_much_to_spend(plan)
    annuity = balance * rate / (1 - (1 + rate) ** -10)
    assert annuity - 10.01 < answer.amount < annuity + 1


def test_the_rate_is_on_wealth_at_retirement():
    people = [person(60, retire_at=65, plan_to=75)]
    plan = still_plan(people=people, accounts=[{"kind": "roth", "balance": 400_000, "contribution": 20_000}])
    answer = how_much_to_spend(plan)
    assert (answer.amount, answer.starting_wealth) == pytest.approx((50_000, 500_000))
    assert answer.withdrawal_rate == pytest.approx(0.1)


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"tax": {"model": "us", "aca_benchmark": 12_000}, "withdrawals": {}},
        {"market": {"model": "history"}},
        {"market": {"stress": [{"kind": "crash"}, {"kind": "long_term_care", "cost": 30_000}]}},
        *({"spending": rule} for rule in FLEXIBLE_RULES),
    ],
    ids=str,
)
def test_the_answer_meets_the_target_alone_and_ten_dollars_more_does_not(parts):
    plan = short_couple(**parts)
    answer = how_much_to_spend(plan, 0.9)
    assert simulate(answer.proposal.plan).success_probability == answer.success
    assert answer.success >= 0.9 > success_at(plan, answer.amount + 10)


def test_random_lifespans():
    plan = short_plan(people=[person(95, plan_to=99)], simulation={"paths": 60, "lifespan": "random"})
    answer = how_much_to_spend(plan, 0.8)
    assert success_at(plan, answer.amount) == answer.success >= 0.8 > success_at(plan, answer.amount + 10)


def test_each_point_of_the_curve_is_a_plain_run():
    plan = short_plan(simulation={"paths": 300})
    curve = how_much_to_spend(plan).curve
    assert len(curve) >= 15
    assert curve == {level: success_at(plan, level) for level in curve}
    assert max(curve.values()) == 1 and min(curve.values()) < 0.5


def test_a_crash_lowers_it():
    stressed = short_plan(market={"stress": [{"kind": "crash"}]})
    assert how_much_to_spend(stressed).amount < 0.9 * how_much_to_spend(short_plan()).amount


def test_with_no_savings_it_is_the_income():
    assert how_much_to_spend(ten_years(0)).amount == 0
    answer = how_much_to_spend(ten_years(0, incomes=[{"amount": 24_000}]))
    assert (answer.amount, answer.withdrawal_rate) == (24_000, None)


def test_a_target_that_no_spending_meets():
    answer = how_much_to_spend(ten_years(1_000, expenses=[{"amount": 5_000}]))
    assert (answer.amount, answer.success, answer.proposal) == (None, 0, None)
    assert answer.headline.startswith("No level of spending")


def test_spending_that_never_starts_has_no_limit():
    answer = how_much_to_spend(ten_years(1_000, spending={"amount": 10, "from_age": 80}))
    assert answer.amount is None and "no limit" in answer.headline


def test_futures_that_looked_easy_are_searched_too_once_they_fail(monkeypatch):
    plan, hardest, asked = short_plan(simulation={"paths": 400}), Brief.hardest, []
    level = safe_spending(plan, 0.95)

    def misleading_at_first(brief, target):
        asked.append(target)
        return hardest(brief, target) if asked[1:] else np.argsort(brief.margins)[-60:]

    clear_results()
    monkeypatch.setattr(Brief, "hardest", misleading_at_first)
    assert safe_spending(plan, 0.95) == level and len(asked) > 1


def test_the_optimizer_checks_an_answer_found_without_it():
    few = {"paths": 6}
    plan = short_plan(withdrawals={"rule": "optimized", "timing": "year_end"}, simulation=few)
    answer = how_much_to_spend(plan)
    assert answer.amount == how_much_to_spend(short_plan(simulation=few)).amount
    assert answer.proposal.plan.withdrawals.rule == "optimized"
    assert "optimizer" in answer.notes[-1]


def test_it_fills_in_and_can_be_canceled():
    fractions, parts = [], []
    how_much_to_spend(
        short_plan(simulation={"paths": 1_500}), progress=fractions.append, publish=parts.append
    )
    assert fractions == sorted(fractions) and 0.5 < fractions[-1] <= 1
    assert len(parts[0].curve) < len(parts[-1].curve)

    def stop(fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        how_much_to_spend(short_plan(), progress=stop)


@pytest.mark.parametrize("target", [0, 95, float("nan")])
def test_a_target_is_a_share(target):
    with pytest.raises(ValueError, match="target"):
        how_much_to_spend(short_plan(), target)
