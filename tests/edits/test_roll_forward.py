"""A plan that is rolled forward goes on as the original would have."""

import os
import random

import numpy as np
import pytest

from outlast import simulate
from outlast.arrays import highest
from outlast.dates import absolute_month
from outlast.edits.accounts import with_account
from outlast.edits.roll_forward import dropped_by_roll_forward, roll_forward
from outlast.plan import edited, parse_plan
from outlast.plan.fields import fields_of
from outlast.plan.schema.market import US_ASSETS
from outlast.simulation.household import Household
from outlast.simulation.run import draw
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.income import Charges
from outlast.simulation.tax.so_far import steady_lines
from outlast.simulation.tax.us_year import months_before, payroll_in_ledger
from tests.plans import every_model, person, still_market, still_plan
from tests.simulation.random_plans import random_plan

SEEDS = int(os.environ.get("OUTLAST_SEEDS", "24"))
NEW_YEAR = absolute_month("2027-01")


def test_every_sum_of_money_and_every_now_says_how_it_rolls():
    undeclared = [
        (model.__name__, key)
        for model in every_model()
        for key, spec in fields_of(model).items()
        if not spec.rolls
        and (
            (spec.unit or "").startswith("dollars")
            or spec.shape == "brackets"
            or spec.empty in ("Now", "This year")
        )
    ]
    assert undeclared == []


def certain_plan(seed, inflation=0.0, **parts):
    """A random plan from January with no randomness, and without what rolling starts afresh.

    That is a flexible rule, a mix that has drifted, a reverse mortgage's line, and an earnings record, which is read
    with each year's new figures.
    """
    market = {
        "assets": [asset.model_dump() | {"volatility": 0} for asset in US_ASSETS],
        "inflation": {"mean": inflation, "volatility": 0},
    }
    data = random_plan(seed, start="2026-01", market=market, simulation={"paths": 1}, **parts).to_data()
    data["spending"] = {key: data["spending"][key] for key in ("amount", "while_working")}
    data["tax"] |= {"income_so_far": None, "so_far": None} if data["tax"]["model"] == "us" else {}
    for item in (*data["incomes"], *data["expenses"]):
        item["growth"] = 0.02
    for account in data["accounts"]:
        account["collar"] = None
    for home in data["properties"]:
        home["reverse_mortgage"] = None
    for owner, who in enumerate(data["people"]):
        who["social_security"]["earnings"] = None
        # One that the plan opened would need its year typed in.
        data["accounts"].append({"kind": "roth", "owner": owner, "balance": 1})
    data["portfolio"]["rebalancing"] = {"months": list(range(1, 13))}
    return parse_plan(data)


def lived_until(plan, month):
    """The household as a month is about to start, and its balances at the start of that year."""
    household = Household(Schedule(plan), *draw(plan, range(1)))
    for year in household.schedule.years:
        december = household.cash.accounts.balances[:, 0].copy()
        household.open_year(year)
        for each in year.months:
            if each.index == month:
                return household, december
            household.step(each)
        household.close_year()
    raise AssertionError("the plan ends before that month")


def lived_on(household, month):
    """Wealth at the end of each year from a month on, and the first of those years' returns."""
    wealth, returns = [], []
    for year in household.schedule.years[household.year.index :]:
        if year.span.start > month:
            household.open_year(year)
        for each in year.months[max(month - year.span.start, 0) :]:
            household.step(each)
        household.close_year()
        wealth.append(household.cash.accounts.wealth[0])
        returns.append(household.cash.totals.tax_return)
    return wealth, returns[0]


def year_so_far(household, month):
    totals, index = household.cash.totals, household.schedule.account_index
    gone = Period(range(household.year.span.start, month), 0, np.ones(1), np.ones(1))
    lines = steady_lines(household.schedule.recurring.income(gone) + totals.taxable)
    lines |= {"gains": totals.taxable.gains, "gifts_from_ira": totals.qcd}
    lines["withdrawals"] = sum(totals.withdrawals.get(account, 0.0) for account in index.traditional)
    return {line: highest(amount) for line, amount in lines.items()}


def rolled(household, december, month):
    """The plan as someone would enter it in that month, from their statements and their last two returns."""
    plan, accounts, totals = household.plan, household.cash.accounts, household.cash.totals
    index, is_january = accounts.account_index, month == household.year.span.start
    opened = edited(plan, {("accounts",): [account.model_dump(mode="json") for account in index.accounts]})
    data = roll_forward(opened, plan.start_month + month, accounts.balances[:, 0].tolist()).to_data()
    for place, account in enumerate(data["accounts"]):
        layers = accounts.layers.get(account["owner"])
        if account["kind"] == "taxable":
            account["basis"] = max(
                highest(accounts.lots[place].basis + accounts.ladders.by_account.get(place, 0)), 0
            )
        elif (account["kind"] == "traditional" or account["inherited"]) and not is_january:
            account |= {
                "december_balance": december[place],
                "rmd_taken": highest(totals.withdrawals.get(place, 0)),
            }
        elif account["kind"] == "roth" and layers and not account["inherited"]:
            is_first = index.roth_of[account["owner"]] == place
            account["basis"] = highest(layers.free) * is_first
            account["past_conversions"] = {
                str(year): highest(each) * is_first for year, each in layers.recent.items()
            }
    savings, lots = data["accounts"][index.savings], accounts.lots[index.savings]
    if new_lot := highest(lots.new_share * accounts.holdings.balances[index.savings]):
        # A statement gives each lot's basis. Listed first, the new one is sold first.
        new_basis = max(highest(lots.new_basis), 0)
        new = savings | {"balance": new_lot, "basis": new_basis, "contribution": 0, "employer_match": 0}
        savings |= {
            "balance": max(savings["balance"] - new_lot, 0),
            "basis": max(savings["basis"] - new_basis, 0),
        }
        data = with_account(data, index.savings, new)
        data["portfolio"]["surplus_to"] = index.savings
    if plan.uses_us_law:
        filed = [household.tax_history.filed_returns[household.year.number - back] for back in (2, 1)]
        data["tax"] |= {
            "prior_magi": [max(highest(each.agi), 0) for each in filed],
            "prior_joint": bool(filed[0].joint),
        }
        data["tax"]["so_far"] = None if is_january else year_so_far(household, month)
    return parse_plan(data)


def assert_follows(plan, month):
    household, december = lived_until(plan, month)
    later, original = rolled(household, december, month), lived_on(household, month)[0]
    outcomes, peak = simulate(later).outcomes, max(*original, later.savings, plan.savings)
    peak = max(
        peak, 150_000
    )  # which lot is sold first moves the tax by some hundreds, however little is saved
    assert outcomes.wealth[:, 0] * outcomes.prices[:, 0] == pytest.approx(original, abs=0.005 * peak)


def with_tax_in_its_own_year(plan):
    """Under `year_start`, each January also pays for the December before it, which no statement shows."""
    return edited(plan, {("withdrawals", "timing"): plan.withdrawals.timing.replace("start", "end")})


@pytest.mark.parametrize("seed", range(SEEDS))
def test_rolled_to_any_january_it_follows_the_original(seed):
    assert_follows(with_tax_in_its_own_year(certain_plan(seed)), 12 * (1 + seed % 6))


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_so_it_does_when_prices_rise(seed):
    assert_follows(with_tax_in_its_own_year(certain_plan(seed, 0.03)), 12)


def billed_so_far(plan):
    """What a plan takes to have been paid before it starts. The original leaves that until December."""
    household, _ = lived_until(plan, 0)
    earlier, schedule = household.tax_history.earlier, household.schedule
    before = months_before(schedule, household.lives)
    rules = household.tax_history.rules(schedule, household.year, before, household.draws.prices)
    surcharges = rules.health.surcharge_a_month(earlier.usual_magi) * rules.health.earlier_medicare_months
    payroll = payroll_in_ledger(schedule, rules.filer, before)
    return max(highest(earlier.tax_paid.total + earlier.premium_paid + surcharges + payroll), 0)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_typing_in_the_year_so_far_gives_the_return_of_the_run_from_january(seed):
    data, month = certain_plan(seed, tax={"model": "us"}).to_data(), random.Random(seed).randrange(1, 12)
    data["withdrawals"] |= {"timing": "monthly", "rule": "ordered"}
    for account in data["accounts"]:
        account |= {"rmd_taken": 0, "december_balance": None}
        if account["kind"] in ("hsa", "roth"):
            # No line tells of taxed withdrawals from these, or of deposits that the original leaves until December.
            account |= {"balance": 0, "basis": None, "contribution": 0, "employer_match": 0}
    data["ladders"] = []
    household, december = lived_until(parse_plan(data), month)
    cash, paid = household.cash, 0.0
    for _ in range(5):  # pay the tax of the months gone, as a real household has
        due = max(
            billed_so_far(rolled(household, december, month)) + highest(cash.totals.taxable.penalty) - paid, 0
        )
        paid += due - highest(cash.raise_cash(np.full(1, due), month))
    household.tax_history.owed = Charges(federal_tax=-paid)
    later = simulate(rolled(household, december, month)).ledger().returns[0].assessment
    original = lived_on(household, month)[1].assessment
    assert (later.agi, later.charges.federal_tax) == pytest.approx(
        (highest(original.agi), highest(original.charges.federal_tax)), rel=0.005, abs=100
    )


def test_a_72t_payment_stays_whatever_the_balance():
    ira = {"kind": "traditional", "balance": 500_000, "sepp": {"from_age": 52}}
    plan = still_plan(people=[person(52, plan_to=62)], accounts=[ira], tax={})
    # Notice 2022-6: 500,000 amortized at 5% over 34.3 years.
    for month in ("2026-10", "2028-01"):
        later = roll_forward(plan, absolute_month(month), [900_000])
        assert later.accounts[0].sepp.payment == pytest.approx(25_000 / (1 - 1.05**-34.3), abs=0.01)


def test_a_carried_loss_goes_on_less_what_was_used():
    plan = still_plan(incomes=[{"amount": 60_000}], tax={"loss_carried": 10_000})
    assert roll_forward(plan, absolute_month("2028-03"), []).tax.loss_carried == 4_000


def test_benefits_get_january_s_rise_once_and_other_amounts_follow_prices_if_they_do():
    incomes = [{"amount": 10_000}, {"amount": 10_000, "indexed": False, "growth": 0.03}]
    who = person(68, social_security={"benefit": 2_000, "claim_at": 67})
    plan = still_plan(people=[who], incomes=incomes, market=still_market(inflation=0.05))
    october, january = (roll_forward(plan, month, []) for month in (NEW_YEAR - 3, NEW_YEAR))
    assert [each.people[0].social_security.benefit for each in (october, january)] == [2_000, 2_100]
    assert [income.amount for income in january.incomes] == [10_500, 10_300]
    actual = roll_forward(plan, NEW_YEAR, [], inflation=0)
    assert (actual.incomes[0].amount, actual.people[0].social_security.benefit) == (
        10_000,
        2_072,
    )  # 3.6% was announced


def test_a_home_s_new_value_reaches_the_scenarios_that_had_the_same_one():
    plan = still_plan(properties=[{"name": "Home", "value": 400_000, "loan": {"balance": 600, "years": 0.5}}])
    dearer = edited(plan, {("properties", 0, "value"): 700_000})
    plan = edited(
        plan,
        {
            ("scenarios",): [
                {"name": name, "plan": each.to_data()} for name, each in (("A", plan), ("B", dearer))
            ]
        },
    )
    later = roll_forward(plan, NEW_YEAR, [], values={0: 450_000.0})
    homes = [each.properties[0] for each in (later, *(scenario.plan for scenario in later.scenarios))]
    assert [(home.value, home.cost, home.loan) for home in homes] == [
        (450_000, 400_000, None),
        (450_000, 400_000, None),
        (700_000, 700_000, None),
    ]
    assert dropped_by_roll_forward(plan, NEW_YEAR) == ["Home: its mortgage"]


def moved_to(plan, month, **options):
    return roll_forward(plan, absolute_month(month), [own.balance for own in plan.accounts], **options)


def test_conversions_take_their_share_of_after_tax_money():
    accounts = [{"kind": "traditional", "balance": 100_000, "after_tax": 40_000}, {"balance": 50_000}]
    plan = still_plan(accounts=accounts, conversions={"rule": "fixed", "amount": 25_000}, tax={"model": "us"})
    assert moved_to(plan, "2027-01").accounts[0].after_tax == pytest.approx(30_000)


def test_a_72t_payment_goes_by_the_age_at_which_it_began():
    account = {"kind": "traditional", "balance": 500_000, "sepp": {"from_age": 52, "rate": 0.05}}
    plan = still_plan(people=[person(50)], accounts=[account], tax={"model": "us"})
    # The single life table gives 34.3 years at 52.
    assert moved_to(plan, "2029-01").accounts[0].sepp.payment == pytest.approx(
        25_000 / (1 - 1.05**-34.3), abs=0.01
    )


def test_saving_gets_its_own_raise_each_january_and_cents_stay_if_nothing_rises():
    account = {"kind": "roth", "contribution": 1_000, "contribution_growth": 0.1}
    plan = still_plan(
        people=[person(50, retire_at=60, salary=50_000)], accounts=[account], spending={"amount": 99.5}
    )
    later = moved_to(plan, "2028-01", inflation=0.0)
    assert (later.accounts[0].contribution, later.spending.amount) == (1_210, 99.5)


@pytest.mark.parametrize(("month", "kept"), [("2027-06", 1), ("2028-01", 0)])
def test_a_taxed_event_stays_through_its_own_year_in_a_plan_from_october(month, kept):
    event = {"amount": 1_000, "at_age": 66.25, "taxed_as": "ordinary"}
    assert (
        len(moved_to(still_plan(start="2026-10", events=[event], tax={"model": "us"}), month).events) == kept
    )


def test_a_ladder_that_is_switched_off_keeps_its_amount():
    plan = still_plan(accounts=[{"balance": 10}], ladders=[{"amount": 12_000, "until_age": 75, "off": True}])
    assert moved_to(plan, "2027-01", inflation=0.0).ladders[0].amount == 12_000


@pytest.mark.parametrize(("month", "kept"), [("2027-12", 1), ("2028-01", 0)])
def test_a_sold_home_stays_through_its_own_year_in_a_plan_from_october(month, kept):
    plan = still_plan(start="2026-10", properties=[{"value": 1_000, "sell_at": 66.25}])
    assert len(moved_to(plan, month).properties) == kept


@pytest.mark.parametrize(("age", "kept"), [(55, None), (61, 61)])
def test_a_survivor_s_claim_is_given_an_age_only_once_it_has_been_made(age, kept):
    late = {"former_spouse": {"status": "died", "pia": 2_000}}
    plan = still_plan(people=[person(age, social_security=late)])
    assert moved_to(plan, "2027-01").people[0].social_security.survivor_claim_at == kept
