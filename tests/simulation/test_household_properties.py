"""What any household would expect of a plan, tried on random ones."""

import os
import random
from collections import defaultdict

import numpy as np
import pytest

from outlast import simulate
from outlast.arrays import highest
from outlast.edits.roll_forward import roll_forward
from outlast.edits.withdrawal_rule import with_rule
from outlast.plan import edited, parse_plan
from outlast.plan.schema.market import US_ASSETS
from outlast.simulation.flows import Period
from outlast.simulation.household import Household
from outlast.simulation.run import draw
from outlast.simulation.schedule import Schedule
from outlast.simulation.tax.income import Charges
from outlast.simulation.tax.us_year import months_before, payroll_in_ledger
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
    data["tax"] |= {"income_so_far": None} if data["tax"]["model"] == "us" else {}
    return edited(parse_plan(data), {(key,): value for key, value in changes.items()})


def lived_until(plan, month):
    """The household as a month is about to start, and its balances at the start of that year."""
    household = Household(Schedule(plan), *draw(plan, range(1)))
    for year in household.schedule.years:
        household.open_year(year)
        december = household.cash.accounts.holdings.balances[:, 0].copy()
        for each in year.months:
            if each.index == month:
                return household, december
            household.step(each)
        household.close_year()
    raise AssertionError("the plan ends before that month")


def months_gone(household, month):
    return Period(range(household.year.span.start, month), 0, np.ones(1), np.ones(1))


def income_so_far(household, month):
    scheduled = household.tax_history.scheduled_income(household.schedule, months_gone(household, month))
    return scheduled + household.cash.totals.taxable


def rolled(household, december, month, states_income):
    """The plan as someone would enter it in that month, from their statements and their last two returns."""
    plan, accounts, totals = household.plan, household.cash.accounts, household.cash.totals
    index = accounts.account_index
    opened = edited(plan, {("accounts",): [account.model_dump(mode="json") for account in index.accounts]})
    data = roll_forward(opened, plan.start_month + month, accounts.holdings.balances[:, 0].tolist()).to_data()
    for place, account in enumerate(data["accounts"]):
        layers = accounts.layers.get(account["owner"])
        if account["kind"] == "taxable":
            account["basis"] = max(highest(accounts.lots[place].basis), 0)
        elif account["kind"] == "traditional" or account["inherited"]:
            account |= {
                "december_balance": december[place],
                "rmd_taken": highest(totals.withdrawals.get(place, 0)),
            }
        elif account["kind"] == "roth" and layers:
            is_first = index.roth_of[account["owner"]] == place
            account["basis"] = highest(layers.free) * is_first
            account["past_conversions"] = {
                str(year): highest(sum_) * is_first for year, sum_ in layers.recent.items()
            }
    savings, lots = data["accounts"][index.savings], accounts.lots[index.savings]
    if new_lot := highest(lots.new_share) * savings["balance"]:
        # A statement gives each lot's basis. Listed first, the new one is sold first.
        new_basis = max(highest(lots.new_basis), 0)
        old_lot = savings | {
            "balance": max(savings["balance"] - new_lot, 0),
            "basis": max(savings["basis"] - new_basis, 0),
        }
        data["accounts"].insert(index.savings + 1, old_lot)
        savings |= {"balance": new_lot, "basis": new_basis, "contribution": 0, "employer_match": 0}
    if plan.uses_us_law:
        filed = [household.tax_history.filed_returns[household.year.number - back] for back in (2, 1)]
        data["tax"] |= {
            "prior_magi": [max(highest(each.agi), 0) for each in filed],
            "prior_joint": bool(filed[0].joint),
        }
        if states_income:
            income = income_so_far(household, month)
            data["tax"]["income_so_far"] = highest(income.ordinary + income.dividends + income.gains)
    return parse_plan(data)


def billed_so_far(plan):
    """What a plan takes to have been paid before it starts. The original leaves that until December."""
    household, _ = lived_until(plan, 0)
    earlier, schedule = household.tax_history.earlier, household.schedule
    before, bill = months_before(schedule, household.lives), earlier.tax_paid.total + earlier.premium_paid
    if plan.uses_us_law:
        rules = household.tax_history.rules(schedule, household.year, before, household.draws.prices)
        bill += rules.health.surcharge_a_month(earlier.usual_magi) * rules.health.earlier_medicare_months
        bill += payroll_in_ledger(schedule, rules.filer, before)
    return max(highest(bill), 0)


def catch_up(household, december, month, states_income):
    """Pay the tax of the months gone, as a real household has. A run would wait for December."""
    cash, paid = household.cash, 0.0
    for _ in range(4):
        bill = billed_so_far(rolled(household, december, month, states_income)) + highest(
            cash.totals.taxable.penalty
        )
        if household.plan.tax.model == "flat":
            rules = household.tax_history.rules(household.schedule, household.year, None, None)
            salary = household.schedule.outside.income(months_gone(household, month))
            bill = highest(rules.income_tax(income_so_far(household, month) - salary).total)
        due = max(bill - paid, 0)
        paid += due - highest(cash.raise_cash(np.full(1, due), month))
    household.tax_history.owed = Charges(federal_tax=-paid)


def lived_on(household, month):
    """Wealth at the end of each year from a month on."""
    wealth = []
    for year in household.schedule.years[household.year.index :]:
        if year.span.start > month:
            household.open_year(year)
        for each in year.months[max(month - year.span.start, 0) :]:
            household.step(each)
        household.close_year()
        wealth.append(household.cash.accounts.holdings.wealth[0])
    return wealth


def roll_to(plan, month):
    """The plan rolled forward, and the original's wealth from then on. None if no key can tell of the year so far."""
    for states_income in (False, True):
        household, december = lived_until(plan, month)
        income, gone = income_so_far(household, month), range(household.year.span.start, month)
        if states_income and not (
            plan.uses_us_law and highest(income.social_security + income.gains) < 1_000
        ):
            return None  # one sum cannot tell of benefits or gains
        catch_up(household, december, month, states_income)
        is_emptied = (december > 1) & (household.cash.accounts.holdings.balances[:, 0] < 1)
        has_event = not (
            household.schedule.receipts.is_empty(gone) and household.schedule.outlays.is_empty(gone)
        )
        if states_income or not (is_emptied.any() or has_event):  # or else the pace has changed
            return rolled(household, december, month, states_income), lived_on(household, month)
    return None


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_plan_rolled_forward_to_any_month_follows_the_original(seed):
    plan, month = steady_plan(seed, start="2026-01", ladders=[]), random.Random(seed).randrange(1, 60)
    plan = edited(plan, {("withdrawals", "rule"): "ordered"})
    later, original = roll_to(plan, month) or roll_to(plan, month - month % 12 or 12)
    peak = max(*original, later.savings, plan.savings)
    assert simulate(later).outcomes.wealth[:, 0] == pytest.approx(original, abs=0.005 * peak)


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
