"""What any household would expect of a plan, tried on random ones."""

import os
import random
from collections import defaultdict

import pytest

from outlast import simulate
from outlast.edits.withdrawal_rule import with_rule
from outlast.plan import edited, parse_plan
from outlast.plan.schema.market import US_ASSETS
from tests.plans import couple_plan, person
from tests.simulation.random_plans import random_plan

SEEDS = int(os.environ.get("OUTLAST_SEEDS", "24"))
# 26 CFR 1.401(a)(9)-9(c), from age 74.
UNIFORM_TABLE = dict(enumerate([25.5, 24.6, 23.7, 22.9, 22.0, 21.1, 20.2, 19.4, 18.5, 17.7, 16.8], start=74))
STILL = {
    "assets": [asset.model_dump() | {"volatility": 0} for asset in US_ASSETS],
    "inflation": {"mean": 0, "volatility": 0},
}


def steady_plan(seed, **changes):
    """A random plan with no randomness, constant spending, and no loss to carry."""
    data = random_plan(seed, market=STILL, simulation={"paths": 1}).to_data()
    for account in data["accounts"]:
        account |= {
            "collar": None,
            "contribute_until": None,
            "december_balance": None,
            "rmd_taken": 0,
            "sepp": None,
            "after_tax": 0,
        }
        if account["kind"] == "taxable":
            account["basis"] = min(account["basis"], account["balance"])
    for loan in data["loans"]:
        loan["years"] = 30  # one that ends changes the year's pace
    for held in data["properties"]:
        held |= {"growth": 0, "rent": 60_000 * (held["kind"] == "rental")}
    data["spending"] = {key: data["spending"][key] for key in ("amount", "while_working")}
    for who in data["people"]:
        who["social_security"]["earnings"] = None  # a later record would have more years
    data["withdrawals"]["timing"] = "monthly"
    data["tax"] |= {"income_so_far": None, "so_far": None} if data["tax"]["model"] == "us" else {}
    return edited(parse_plan(data), {(key,): value for key, value in changes.items()})


@pytest.mark.parametrize("seed", range(SEEDS))
def test_with_level_income_no_year_both_sells_old_shares_and_saves(seed):
    data = steady_plan(
        seed, events=[], expenses=[], properties=[], loans=[], portfolio={"rebalancing": {"months": []}}
    ).to_data()
    for index, who in enumerate(data["people"]):
        who |= {"born": f"{1946 + seed % 12 + index}-01-02", "retire_at": 60, "plan_to": 88 - index}
        who["social_security"]["claim_at"] = 62
    for item in data["incomes"]:
        item["from_age"] = None
    data["withdrawals"]["rule"] = ("ordered", "proportional", "optimized")[seed % 3]
    data["conversions"]["from_age"] = None
    ledger = simulate(parse_plan(data)).ledger()
    sold = ledger.of_kind(ledger.withdrawals, "taxable")
    assert not ((sold > 1) & (ledger.saved - ledger.deposits.sum(axis=1) > 1)).any()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_rmd_comes_from_a_lawful_account(seed):
    dice = random.Random(seed)
    people = [person(dice.randint(74, 78), retire_at=60, plan_to=dice.randint(80, 84)) for _ in range(2)]
    accounts = [{"kind": kind, "owner": 0, "balance": 300_000} for kind in ("taxable", "roth")] + [
        {
            "kind": "traditional",
            "owner": dice.randrange(2),
            "workplace": dice.random() < 0.5,
            "balance": dice.uniform(1e5, 6e5),
        }
        for _ in range(4)
    ]
    plan = random_plan(
        seed, start="2026-01", people=people, accounts=accounts, market={}, simulation={"paths": 4}
    )
    if seed % 3 == 0:
        plan = with_rule(plan, "optimized")
    ledger = simulate(plan, keep_paths=True).full_paths
    for row, year in enumerate(ledger.year[1:], start=1):
        owed, taken, left = defaultdict(float), defaultdict(float), defaultdict(float)
        for index, account in list(enumerate(plan.accounts))[2:]:
            holder = account.owner if ledger.alive[row, account.owner, 0] else 1 - account.owner
            key = index if account.workplace else ("IRAs", holder)
            owed[key] += ledger.balances[row - 1, index] / UNIFORM_TABLE[year - plan.people[holder].born.year]
            taken[key] += ledger.withdrawals[row, index]
            left[key] += ledger.balances[row, index]
        for key in owed:
            assert ((taken[key] >= owed[key] - 0.01) | (left[key] < 0.01)).all(), (year, key)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_working_longer_does_not_lower_success(seed):
    dice = random.Random(seed)
    people = [
        person(age, retire_at=age + dice.uniform(0.5, 4), plan_to=age + 22, salary=dice.uniform(3e4, 16e4))
        for age in (dice.randint(52, 63), dice.randint(52, 63))
    ]
    accounts = [
        {"balance": dice.uniform(1e5, 5e5)},
        {"kind": "traditional", "balance": dice.uniform(3e5, 8e5), "contribution": dice.uniform(0, 2e4)},
    ]
    amount, take_home = dice.uniform(6e4, 9e4), 0.6 * (max(who["salary"] for who in people) - 2e4)
    plan = couple_plan(
        start=dice.choice(["2026-01", "2026-10"]),
        people=people,
        accounts=accounts,
        expenses=[],
        spending={"amount": amount, "while_working": amount + dice.uniform(0, take_home)},
        tax={"aca_benchmark": dice.choice([0, 12_000])},
        simulation={"paths": 300, "seed": seed},
    )
    success = simulate(plan).success_probability
    for index, who in enumerate(plan.people):
        later = edited(plan, {("people", index, "retire_at"): who.retire_at + dice.choice([0.5, 1, 3])})
        assert simulate(later).success_probability >= success - 0.005
