"""Guardrails in dollars, the Roth verdict, the frontier, the steps and the answers."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from outlast import load_plan, save_plan, simulate, wording
from outlast.cli import main
from outlast.edits.templates import ANNUITY_RATE, fair_annuity_price
from outlast.markets.lifespans import life_expectancy
from outlast.plan import edited
from outlast.plan.surrogates import with_level_spending
from outlast.progress import Cancelled
from outlast.questions.answers import answers
from outlast.questions.claiming import when_to_claim
from outlast.questions.frontier import frontier
from outlast.questions.guardrails import guardrails, with_savings
from outlast.questions.improve import improve
from outlast.questions.retirement import find_retirement
from outlast.questions.roth import should_we_convert
from outlast.questions.safe_spending import how_much_to_spend
from tests.plans import person, retiree, still_market, still_plan
from tests.questions.plans import short_couple, short_plan
from tests.simulation.random_plans import random_plan


def success(plan, spending, savings=None):
    plan = with_level_spending(plan, spending)
    return simulate(plan if savings is None else with_savings(plan, savings)).success_probability


@pytest.mark.parametrize("start", ["2026-01", "2026-10"])
def test_plain_runs_at_the_rails_have_the_stated_chances(start):
    plan = short_couple(simulation={"paths": 400}, start=start)
    found = guardrails(plan)
    lower, upper = found.lower, found.upper
    chances = [
        success(plan, found.spend),
        *(success(plan, level, lower.wealth) for level in (found.spend, lower.spend)),
        *(success(plan, level, upper.wealth) for level in (found.spend, upper.spend)),
    ]
    assert chances == pytest.approx([0.8, 0.5, 0.8, 0.99, 0.8], abs=0.02)
    assert f"cut to ${lower.spend:,.0f}" in found.headline
    assert found.proposal.plan.spending.rule == "risk_guardrails"
    assert guardrails(found.proposal.plan).data() == found.data()


def test_there_is_no_lower_rail_where_income_pays_for_everything():
    spending = {"rule": "risk_guardrails", "amount": 50_000}
    found = guardrails(short_plan(accounts=[], incomes=[{"amount": 90_000}], spending=spending))
    assert (found.lower, found.upper) == (None, None) and found.spend > 50_000


@pytest.mark.parametrize(("heirs", "convert"), [(0.3, True), (0.1, False)])
def test_under_one_rate_converting_breaks_even_at_that_rate(heirs, convert):
    verdict = should_we_convert(
        retiree(tax={"model": "flat", "rate": 0.2, "heir_tax_rate": heirs}, spending={"amount": 1_000})
    )
    assert verdict.convert == convert and verdict.break_even == pytest.approx(0.2, abs=0.001)
    assert verdict.data()["gain"] == pytest.approx(0.1 * sum(verdict.data()["conversions"].values()), abs=1)
    assert verdict.headline.startswith("Yes" if convert else "No")


def test_it_converts_what_is_free_and_names_the_years():
    verdict = should_we_convert(retiree())
    data = verdict.data()
    assert data["conversions"] == {str(year): pytest.approx(20_000, abs=1) for year in range(2026, 2031)}
    assert (data["gain"], data["break_even_heir_rate"]) == (pytest.approx(24_000, abs=2), 0)
    assert verdict.proposal.plan.converts_by_rule


def test_a_plan_that_converts_at_a_loss_is_offered_to_stop():
    plan = retiree(tax={"model": "flat", "rate": 0.4}, conversions={"rule": "fixed", "amount": 10_000})
    verdict = should_we_convert(plan)
    assert not verdict.convert and not verdict.proposal.plan.converts_by_rule


def test_with_nothing_to_convert_the_answer_is_no():
    assert should_we_convert(retiree(accounts=[{"balance": 1}])).to_json()["convert"] is False


def test_an_early_retiree_sees_each_conversion_come_free_five_years_on():
    accounts = [{"balance": 220_000}, {"kind": "traditional", "balance": 900_000}]
    plan = still_plan(people=[person(48, plan_to=70)], accounts=accounts, spending={"amount": 35_000}, tax={})
    rows = should_we_convert(plan).data()["ladder"]
    assert [row["age"] for row in rows] == list(range(48, 60))
    assert [row["seasoned"] for row in rows[5:]] == pytest.approx([row["conversion"] for row in rows[:-5]])
    assert rows[0]["penalty_free"] == 220_000 and rows[0]["conversion"] > 0
    assert sum(row["penalty"] for row in rows) < 0.1 * 35_000


def test_no_point_of_the_frontier_is_beaten_and_each_is_its_own_plan_s_result():
    answer = frontier(short_couple(tax={}))
    figures = np.array(
        [[each.spending, each.success_probability, round(each.bequest)] for each in answer.tried]
    )
    for point in answer.points:
        own = [point.spending, point.success_probability, round(point.bequest)]
        assert not ((figures >= own).all(axis=1) & (figures > own).any(axis=1)).any()
    assert len(answer.points) < len(answer.tried) == 25 and answer.current.plan == answer.plan
    point = answer.points[len(answer.points) // 2]
    result = simulate(answer.propose(point).plan)
    assert (result.success_probability, result.bequest[50]) == pytest.approx(
        (point.success_probability, point.bequest)
    )


def early_claimer(**parts):
    plan = {
        "people": [person(62, plan_to=92, social_security={"pia": 2_000, "claim_at": 63})],
        "accounts": [{"kind": "roth", "balance": 400_000}],
        "spending": {"amount": 30_000},
        "withdrawals": {"timing": "year_end"},
    }
    return still_plan(**plan | parts)


def test_with_no_growth_waiting_to_70_is_worth_the_extra_benefits_spread_over_the_years():
    shared = []
    data = improve(early_claimer(), publish=shared.append).data()
    [step] = data["steps"]
    assert (step["setting"], step["change"]) == ("70", "Claim Social Security at 70, not 63")
    extra = 24_000 * (1.24 * 22 - 0.75 * 29)
    assert (step["gain"], step["bequest_gain"]) == (
        pytest.approx(extra / 30, abs=20),
        pytest.approx(extra, abs=600),
    )
    assert data["after"]["safe_spending"] == data["before"]["safe_spending"] + step["gain"]
    assert shared[0].advised.steps[0].key == "claim_0" and not shared[0].standings


def test_a_choice_can_be_left_out_or_locked():
    assert not improve(early_claimer(), decided={"claim_0": None}).advised.steps
    [step] = improve(early_claimer(), decided={"claim_0": "62"}).data()["steps"]
    assert step["grade"] == "locked"
    assert step["gain"] == pytest.approx(24_000 * (0.7 * 30 - 0.75 * 29) / 30, abs=150)


@pytest.mark.slow
def test_the_steps_add_up_and_the_mix_changes_only_when_locked():
    plan = short_couple(portfolio={"allocation": {"stocks": 1}}, simulation={"paths": 40})
    assert improve(plan, 0.9).applied.portfolio == plan.portfolio
    answer = improve(plan, 0.9, {"stocks": "40"})
    before, after = (how_much_to_spend(each, 0.9).amount for each in (plan, answer.applied))
    assert sum(step["gain"] for step in answer.data()["steps"]) == after - before
    assert answer.applied.portfolio.allocation["stocks"] == 0.4


def test_the_optimizer_is_a_step_when_it_is_locked():
    brackets = {"model": "custom", "brackets": [[0, 0], [20_000, 0.5]]}
    accounts = [{"balance": 100_000}, {"kind": "traditional", "balance": 100_000}]
    plan = retiree(accounts=accounts, tax=brackets, spending={"amount": 30_000}, simulation={"paths": 20})
    plan = edited(plan, {("incomes",): [{"amount": 10_000, "from_age": 68}]})
    answer = improve(plan, decided={"optimizer": "on"})
    # Of $120,000 of income, $100,000 is free of tax.
    after = answer.standings[-1].safe_spending
    assert answer.proposal.plan.is_optimized and after == pytest.approx(210_000 / 5, rel=0.003)
    assert after == how_much_to_spend(answer.proposal.plan).amount


def test_a_plan_that_cannot_last_has_no_safe_spending_and_no_way_out():
    answer = improve(early_claimer(expenses=[{"amount": 1e6}]))
    assert answer.data()["before"]["safe_spending"] is None and not answer.ways


@pytest.mark.parametrize("ask", [guardrails, should_we_convert, frontier, improve])
def test_each_can_be_canceled(ask):
    calls = iter(range(20))

    def progress(fraction):
        if next(calls, None) is None:
            raise Cancelled

    with pytest.raises(Cancelled):
        ask(short_couple(name=ask.__name__), progress=progress)


def test_the_command_saves_the_improved_plan_and_names_a_wrong_choice(tmp_path):
    save_plan(early_claimer(), tmp_path / "a.outlast")

    def run(*more):
        return CliRunner().invoke(main, ["improve", str(tmp_path / "a.outlast"), *more])

    done = run("--json", "--leave-out", "ladder", "--save", str(tmp_path / "b.outlast"))
    assert json.loads(done.stdout)["steps"][0]["setting"] == "70"
    assert load_plan(tmp_path / "b.outlast").people[0].social_security.claim_at == 70
    assert "use claim_0" in run("--leave-out", "stocks").stderr
    assert "write 62, 63" in run("--lock", "claim_0=71").stderr


def test_an_annuity_s_fair_price_is_near_that_of_payments_for_the_life_expectancy():
    plan = still_plan(people=[person(70, life_table="annuitant"), person(70)], market=still_market())
    months = round(12 * life_expectancy(plan.people[0], 70))
    certain = sum(1_000 / (1 + ANNUITY_RATE) ** (month / 12) for month in range(1, months + 1))
    single, joint = (fair_annuity_price(plan, 1_000, 70, 0, share) for share in (0, 1))
    assert 0.9 * certain < single < certain < joint < 1.25 * certain  # an uncertain end lowers it (Jensen)


def test_converting_gets_no_credit_for_moving_cash_into_stocks():
    """At one flat rate for the household and its heirs, and with no tax on cash, converting is worth nothing."""
    plan = still_plan(
        people=[person(65, plan_to=72)],
        accounts=[{"kind": "traditional", "balance": 3e5}, {"balance": 2e5, "allocation": {"cash": 1}}],
        market={
            "assets": [
                {"name": "stocks", "kind": "stocks", "mean": 0.08, "volatility": 0, "yield": 0},
                {"name": "cash", "kind": "cash", "mean": 0, "volatility": 0, "yield": 0},
            ],
            "correlation": [[1, 0], [0, 1]],
            "inflation": {"mean": 0, "volatility": 0},
        },
        spending={"amount": 5_000},
        portfolio={"allocation": {"stocks": 1}},
        tax={"model": "custom", "brackets": [[0, 0.2]], "gains_brackets": [[0, 0]], "heir_tax_rate": 0.2},
    )
    converting = edited(plan, {("conversions",): {"rule": "fixed", "amount": 3e5}})
    assert simulate(converting).bequest[50] > simulate(plan).bequest[50] + 10_000
    assert not should_we_convert(plan).convert


def test_each_answer_is_that_of_its_own_question():
    plan = short_plan(
        people=[person(64, retire_at=66, plan_to=72, salary=5e4, social_security={"pia": 1500})],
        simulation={"paths": 1_100},
    )
    found = answers(plan, 0.8).found
    assert found["retire"].startswith(find_retirement(plan, 0.8).headline)
    assert found["safe-spending"].startswith(wording.dollars(how_much_to_spend(plan, 0.8).amount))
    assert found["claim"] == when_to_claim(plan).headline
    assert "care" not in found


@pytest.mark.parametrize("seed", [1, 2, 4, 19])
def test_any_plan_gets_answers_that_agree_with_its_figures(seed):
    answer = answers(random_plan(seed))
    plan, found, details = answer.plan, answer.found, answer.details
    assert set(found) == {topic.key for topic in answer.topics}
    assert not any(word in text for text in found.values() for word in ("None.", "nan ", "$-", "  "))
    if (safe := details.before.safe_spending) is not None:
        assert found["safe-spending"].startswith(f"${safe:,.0f} a year")
    assert (answer.steps is None) == (answer.applied == plan) == (not details.advised.steps)
    offered = [each.proposal.plan for each in answer.letter if not each.evidence]
    assert offered == [way.plan for way in details.ways]
