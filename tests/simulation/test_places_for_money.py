"""Where spare cash and events go, where bonds are held, and the finer rules of accounts."""

import numpy as np
import pytest

from outlast import PlanError, simulate
from outlast.edits.accounts import with_account, without_account
from outlast.edits.allocation import opening_mix, stock_share, stock_share_range, with_stock_share
from outlast.law.accounts.roth import RothLayers
from outlast.plan import edited, parse_plan
from outlast.plan.data import blank
from outlast.plan.schema.accounts import Account
from outlast.plan.walk import values_of
from outlast.reporting.this_year.checklist import Checklist
from outlast.simulation import simulate_batched
from outlast.simulation.household import Household
from outlast.simulation.run import draw
from outlast.simulation.schedule.schedule import Schedule
from tests.plans import couple_plan, person, still_plan
from tests.simulation.random_plans import assert_same, random_plan

BANK, IRA = {"name": "Bank", "balance": 300_000}, {"name": "IRA", "kind": "traditional", "balance": 500_000}


@pytest.mark.parametrize("seed", range(16))
def test_with_bonds_in_pretax_accounts_all_hold_the_mix_together_after_each_rebalancing(seed):
    changes = {"location": "bonds_pretax", "rebalancing": {"months": [3, 9]}}
    plan = edited(
        random_plan(seed),
        {("portfolio", key): value for key, value in changes.items()}
        | {("withdrawals", "timing"): "year_end", ("spending",): {"amount": 30_000}},
    )
    household = Household(schedule := Schedule(plan), *draw(plan, range(4)))
    accounts, holdings = schedule.account_index.accounts, household.cash.accounts.holdings
    pooled = [index for index, own in enumerate(accounts) if not own.allocation and not own.collar]
    is_stock = np.array([asset.kind == "stocks" for asset in plan.held_assets])
    for year in schedule.years[:4]:
        household.open_year(year)
        for month in year.months:
            household.step(month)
            if month.of_year in (3, 9) and pooled:
                held = sum(holdings.positions(index) for index in pooled)
                assert held == pytest.approx(holdings.weights[pooled[0]] * held.sum(axis=0), abs=1e-6)
                by_kind = {
                    kind: sum((holdings.positions(i) for i in pooled if accounts[i].kind == kind), 0 * held)
                    for kind in ("traditional", "roth")
                }
                assert not (
                    (by_kind["traditional"][is_stock].sum(axis=0) > 1)
                    & (by_kind["roth"][~is_stock].sum(axis=0) > 1)
                ).any()
        household.close_year()


def test_a_threshold_looks_at_the_accounts_together():
    portfolio = {"location": "bonds_pretax", "rebalancing": {"rule": "threshold", "drift": 0.9}}
    never = portfolio | {"rebalancing": {"months": []}}
    assert_same(
        *(
            simulate(couple_plan(portfolio=each, simulation={"paths": 4})).outcomes
            for each in (portfolio, never)
        )
    )


def test_spare_cash_passes_a_bank_for_the_first_account_that_holds_stocks():
    accounts = [{"allocation": {"cash": 1}}, {"allocation": {"stocks": 0.5, "cash": 0.5}}, {"kind": "roth"}]
    assert Schedule(couple_plan(accounts=accounts)).account_index.savings == 1


def test_the_optimizer_keeps_enough_in_an_ira_to_buy_an_annuity_from_it():
    purchase = {"name": "Annuity", "amount": -200_000, "at_age": 68, "account": 1}
    tax = {"heir_tax_rate": 0.5}
    plan = still_plan(
        people=[person(62, plan_to=72)],
        accounts=[BANK, IRA],
        events=[purchase],
        tax=tax,
        withdrawals={"rule": "optimized"},
    )
    result = simulate(plan)
    ledger = result.ledger()
    assert 200_000 <= ledger.balances[5, 1] < 400_000 and not result.fallbacks
    assert ledger.withdrawals[6, 0] < 25_000


def test_the_optimizer_counts_on_a_rollover():
    rollover = {"amount": 500_000, "at_age": 63, "account": 1}
    accounts = [BANK | {"balance": 60_000}, IRA | {"balance": 0}]
    plan = still_plan(
        people=[person(62, plan_to=70)],
        accounts=accounts,
        events=[rollover],
        spending={"amount": 50_000},
        withdrawals={"rule": "optimized"},
    )
    assert simulate(plan).full_spending_probability == 1


def test_a_rollover_this_year_is_on_the_checklist():
    plan = still_plan(
        start="2026-10", accounts=[IRA], events=[{"amount": 9_000, "at_age": 65 + 10 / 12, "account": 0}]
    )
    assert Checklist(plan).table().rows[0][:4] == ("Roll over into", "IRA", 9_000, "November 2026")


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"events": [{"account": 2}]}, r"events\[0\].account: is not one of the plan's accounts: use 0 to 1"),
        ({"portfolio": {"surplus_to": 1}}, "portfolio.surplus_to: must be a taxable account"),
        ({"expenses": [{"from_age": "retirement+5", "until_age": "retirement+2"}]}, "must be after the age"),
        ({"expenses": [{"from_age": "retirement plus 5"}]}, r'as in "retirement\+5"'),
    ],
)
def test_what_cannot_be_is_refused(parts, words):
    with pytest.raises(PlanError, match=words):
        couple_plan(accounts=[BANK, IRA], **parts)


@pytest.mark.parametrize("seed", range(20))
def test_adding_or_removing_an_account_never_leaves_an_index_pointing_at_another(seed):
    data = random_plan(seed).to_data()
    for number, account in enumerate(data["accounts"]):
        account["name"] = str(number)

    def named(data):
        plan = parse_plan(data)
        return [
            plan.accounts[ref.value].name
            for ref in values_of(plan)
            if ref.spec.unit == "account" and ref.value is not None
        ]

    for index in range(len(data["accounts"])):
        assert named(with_account(data, index, blank(Account))) == named(data)
        assert named(without_account(data, index)) == [name for name in named(data) if name != str(index)]


def test_a_rollover_does_not_become_untaxed_cash_when_its_account_goes():
    data = still_plan(accounts=[IRA], events=[{"amount": 9_000, "account": 0}]).to_data()
    assert parse_plan(without_account(data, 0)).events[0].off


def test_the_share_of_stocks_is_that_of_all_savings():
    plan = couple_plan(
        accounts=[BANK | {"balance": 100_000, "allocation": {"cash": 1}}, IRA | {"balance": 300_000}]
    )
    assert opening_mix(plan) == pytest.approx({"stocks": 0.45, "bonds": 0.3, "cash": 0.25})
    assert (stock_share(plan), *stock_share_range(plan)) == pytest.approx((0.45, 0, 0.75))
    assert with_stock_share(plan, 0.6).portfolio.allocation["stocks"] == pytest.approx(0.8)


@pytest.mark.parametrize(("taken", "penalty"), [(100, 0), (130, 2), (190, 2), (205, 2.5), (300, 12)])
def test_each_conversion_s_taxed_part_comes_out_before_its_after_tax_part(taken, penalty):
    layers = RothLayers(2000, 100.0, {})
    layers.convert(100.0, 2025, 80.0)
    layers.convert(50.0, 2026)
    assert layers.tax_on(taken, True, 2026)[1] == pytest.approx(penalty)


def test_half_of_a_joint_account_s_carried_loss_dies_with_a_spouse():
    people = [person(70, plan_to=71), person(70, plan_to=75)]
    gain = {"amount": 100_000, "at_age": 72, "owner": 1, "taxed_as": "gain"}
    plan = still_plan(
        people=people,
        accounts=[BANK | {"joint": True}],
        events=[gain],
        tax={"model": "flat", "loss_carried": 60_000},
    )
    assert simulate(plan).ledger().agi[2] == pytest.approx(70_000)


def test_a_death_ends_a_72t_series_on_that_future_alone():
    people = [person(54, life_table="poor_health", sex="male"), person(54)]
    accounts = [BANK, IRA | {"sepp": {"from_age": 54}}]
    plan = still_plan(
        people=people, accounts=accounts, tax={}, simulation={"paths": 300, "lifespan": "random"}
    )
    ledger = simulate(plan, keep_paths=True).full_paths
    assert (
        np.array_equal(ledger.withdrawals[4, 1] > 0, ledger.alive[4, 0] > 0) and not ledger.alive[4, 0].all()
    )


def test_plans_that_leave_a_457b_at_different_ages_do_not_share_its_penalty():
    account = IRA | {"workplace": True, "plan_type": "457b"}
    plans = [
        still_plan(
            people=[person(52, retire_at=age, plan_to=58)],
            accounts=[account],
            spending={"amount": 30_000, "from_age": 52},
            tax={},
        )
        for age in (52, 55)
    ]
    together = [outcomes.lifetime_tax[0] for _, outcomes in sorted(simulate_batched(plans))]
    assert together == pytest.approx([simulate(plan).outcomes.lifetime_tax[0] for plan in plans])
