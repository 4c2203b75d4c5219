"""The checklist. Figures are worked from the 2026 law, with no growth or inflation."""

from datetime import date

import numpy as np
import pytest

from outlast import simulate
from outlast.reporting.summary import result_tables
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.this_year.rmds import first_rmds
from outlast.reporting.typical import typical_path
from tests.plans import couple_plan, person, retiree, still_market, still_plan

US = {"model": "us", "prior_magi": [0, 0]}


def advice(*people, **parts):
    return Checklist(still_plan(**{"people": list(people), "tax": US} | parts))


def ira(name="IRA", balance=246_000, **fields):
    return {"name": name, "kind": "traditional", "balance": balance, **fields}


def test_this_year_in_sentences():
    plan = retiree(conversions={"rule": "fill_bracket", "rate": 0.3})
    this_year, next_year = Checklist(plan).steps
    assert (this_year.heading, next_year.heading) == ("This year, 2026", "Next year, 2027")
    assert this_year.sentences == [
        "Take $19,000 from Bank.",
        "Convert $50,000 from IRA to a Roth.",
        "Expect $9,000 of income tax. One more dollar of income would cost 40 cents.",
        "That pays for $10,000 of spending.",
    ]


def test_this_year_s_rmd_is_exact_and_in_the_dollars_that_move():
    plan = retiree(
        people=[person(75, plan_to=77)],
        spending={},
        market=still_market(inflation=0.1),
        tax={"model": "none"},
    )
    said = Checklist(plan).steps[0].sentences
    assert (
        said[0] == "Take $12,196 from IRA. That is your required minimum distribution (RMD)."
    )  # 300,000 / 24.6, rounded up


def test_someone_still_working_also_sees_their_first_whole_year_of_retirement():
    plan = retiree(start="2026-10", people=[person(retire_at=67.5, plan_to=70)])
    headings = [steps.heading for steps in Checklist(plan).steps]
    assert headings == [
        "October to December 2026",
        "Next year, 2027",
        "Your first whole year of retirement, 2029",
    ]


def test_only_someone_living_on_a_salary_hears_of_the_tax_on_it():
    working = retiree(people=[person(retire_at=67, plan_to=70, salary=50_000)])
    assert Checklist(working).steps[0].sentences[2].startswith("Expect no tax, beyond the tax on your pay.")
    assert "Expect no tax." in Checklist(retiree(spending={})).steps[0].sentences


def test_the_optimizer_s_ira_deposits_are_named():
    plan = couple_plan(
        withdrawals={"rule": "optimized"},
        people=[person(retire_at=68, plan_to=80, salary=90_000)],
        accounts=[{"balance": 500_000}, {"name": "Roth IRA", "kind": "roth"}],
        incomes=[],
        spending={"amount": 40_000, "from_age": 60},
        simulation={"paths": 1},
    )
    steps = Checklist(plan).steps[0]
    assert steps.deposits["Roth IRA"] > 7_000
    assert any(sentence.startswith("Pay $") and "into Roth IRA" in sentence for sentence in steps.sentences)


@pytest.mark.parametrize("lifespan", ["fixed", "random"])
def test_the_typical_path_starts_near_the_median_ends_on_it_and_lives_long(lifespan):
    plan = retiree(
        market=still_market(0.05, volatility=0.15), simulation={"paths": 5000, "lifespan": lifespan}
    )
    result = simulate(plan)
    path, fan = typical_path(result), result.wealth.real
    assert fan[25][0] < result.outcomes.wealth[0, path] < fan[75][0]
    assert result.outcomes.final_wealth[path] == pytest.approx(result.terminal_wealth.real[50], rel=0.02)
    assert result.outcomes.end_month[path] >= np.median(result.outcomes.end_month)
    assert result_tables(result)["ledger"].values("end_balance") == result.ledger(path).end_balance.tolist()


@pytest.mark.parametrize("rule", ["ordered", "proportional", "optimized"])
def test_no_rmd_is_assumed_to_have_been_taken(rule):
    said = advice(
        person(75, plan_to=80),
        start="2026-11",
        accounts=[
            {"name": "Bank", "balance": 300_000},
            ira(balance=950_000, december_balance=984_000, rmd_taken=4_000),
        ],
        spending={"amount": 36_000},
        withdrawals={"rule": rule},
    ).this_year()
    # 984,000 / 24.6 is 40,000.
    assert said["rmds"] == [
        {
            "account": "IRA",
            "december_balance": 984_000,
            "required": pytest.approx(40_000),
            "taken": 4_000,
            "left": pytest.approx(36_000),
            "deadline": "2026-12-31",
        }
    ]
    assert said["withdrawals"]["IRA"] >= 36_000 - 0.01
    assert said["withdrawals"]["Bank"] == 0
    assert said["agi"] == pytest.approx(4_000 + said["withdrawals"]["IRA"] + said["conversion"], abs=0.01)


def test_iras_pay_each_others_rmds_but_a_workplace_plan_does_not():
    accounts = [ira("A", rmd_taken=14_000), ira("B"), ira("Plan", workplace=True)]
    left = {rmd.account: rmd.left for rmd in advice(person(75, plan_to=78), accounts=accounts).rmds}
    assert left == pytest.approx({"A": 0, "B": 6_000, "Plan": 10_000})


@pytest.mark.parametrize(
    ("who", "account", "deadline"),
    [
        (person(73), ira(), date(2027, 4, 1)),
        (person(74), ira(), date(2026, 12, 31)),
        (person(76, retire_at=76.5), ira(workplace=True), date(2027, 4, 1)),
        (person(76, retire_at=76.5), ira(), date(2026, 12, 31)),
    ],
)
def test_only_a_first_rmd_may_wait_until_april(who, account, deadline):
    assert [rmd.deadline for rmd in first_rmds(still_plan(people=[who], accounts=[account]))] == [deadline]


def test_dust_is_left_out_but_a_small_rmd_is_not():
    accounts = [{"name": "Bank", "balance": 9_000}, ira(balance=1_230)]
    said = advice(
        person(75, plan_to=77),
        accounts=accounts,
        spending={"amount": 130},
        conversions={"rule": "fixed", "amount": 99},
    )
    assert [row[:3] for row in said.table().rows] == [("Withdraw", "IRA", 50)]


def test_a_sale_in_spring_and_a_surplus_in_the_fall_are_netted():
    said = advice(
        person(66, plan_to=68),
        accounts=[{"name": "Bank", "balance": 90_000}],
        incomes=[{"amount": 36_000, "from_age": 66.5, "taxable_share": 0}],
        spending={"amount": 12_000},
    ).this_year()
    assert (said["withdrawals"]["Bank"], said["saved"]) == pytest.approx((0, 6_000))


def test_the_room_under_each_limit_and_the_true_cost_of_a_dollar():
    said = advice(
        person(63, plan_to=70),
        accounts=[{"balance": 200_000}],
        incomes=[{"kind": "pension", "amount": 61_900}],
        tax=US | {"aca_benchmark": 12_000},
    )
    data = said.this_year()
    # Taxable income is 45,800. The cliff is 4 x 15,650, and 2027's first tier stands for 2028's.
    room = {"bracket": 4_600, "zero_rate_gains": 3_650, "aca_cliff": 700, "medicare_tier": 50_100}
    assert data["room"] == pytest.approx(room | {"appealed_medicare_tier": None})
    assert (data["marginal_rate"], data["true_marginal_rate"]) == pytest.approx((0.12, 0.12 + 0.0996))
    assert data["tax_to_set_aside"] == pytest.approx(1_240 + 0.12 * 33_400)
    beyond = dict(zip(*map(said.room_table().values, ("limit", "beyond")), strict=True))
    assert "$5,770" in beyond["The ACA cliff"]  # 12,000 less 9.96% of 62,600
    assert "$1,190" in beyond["The next Medicare tier"]  # 12 x (83.70 + 15.40)


def test_at_the_cliff_one_more_dollar_costs_the_whole_credit():
    said = advice(
        person(60, plan_to=62),
        start="2026-12",
        accounts=[{"balance": 200_000}, ira()],
        incomes=[{"kind": "pension", "amount": 50_000}],
        conversions={"rule": "fill_bracket", "magi_limit": "aca"},
        tax=US | {"aca_benchmark": 12_000},
    )
    assert said.table().rows[0][:3] == ("Convert to a Roth", "IRA", 12_600)
    assert said.this_year()["true_marginal_rate"] == pytest.approx(12_000 - 0.0996 * 62_600 + 0.12, abs=0.01)
    assert said.credit_to_repay == pytest.approx(0.0996 * 12_600 * 11 / 12, abs=0.01)
