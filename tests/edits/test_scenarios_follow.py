"""A plan's edits reach its scenarios, which keep their own changes."""

import pytest

from outlast.edits.accounts import with_account, without_account
from outlast.edits.scenarios import with_scenario_saved, with_scenario_updated, with_scenarios_carried
from outlast.plan import edited, parse_plan
from outlast.plan.data import blank
from outlast.plan.schema.accounts import Account
from tests.plans import still_plan
from tests.simulation.random_plans import random_plan

ACCOUNTS = [{"name": "Bank", "balance": 10}, {"name": "IRA", "kind": "traditional", "balance": 20}]
BASE = still_plan(accounts=ACCOUNTS, expenses=[{"name": "Boat", "amount": 5}])


def carried(own, new, base=BASE):
    plan = with_scenario_updated(with_scenario_saved(base, "Other"), 0, own)
    return with_scenarios_carried(new, plan).scenarios[0].plan


def test_each_side_keeps_its_change_and_the_scenario_wins_where_both_made_one():
    own = edited(BASE, {("spending", "amount"): 1, ("accounts", 1, "balance"): 2})
    new = edited(
        BASE, {("spending", "amount"): 3, ("accounts", 0, "balance"): 4, ("accounts", 1, "name"): "Old"}
    )
    found = carried(own, new)
    assert found.spending.amount == 1
    assert [(each.name, each.balance) for each in found.accounts] == [("Bank", 4), ("Old", 2)]


def test_items_added_on_either_side_are_there_and_those_removed_are_not():
    own = edited(BASE, {("expenses",): [{"name": "Travel", "amount": 7}]})
    new = edited(BASE, {("expenses",): [{"name": "Car", "amount": 9}, {"name": "Boat", "amount": 6}]})
    assert [each.name for each in carried(own, new).expenses] == ["Car", "Travel"]


def test_a_scenario_s_event_stays_with_its_account_when_the_list_changes():
    own = edited(BASE, {("events",): [{"amount": 1, "at_age": 70, "account": 1}]})
    inserted = parse_plan(with_account(BASE.to_data(), 0, blank(Account, name="New")))
    for new in (inserted, parse_plan(without_account(BASE.to_data(), 0))):
        found = carried(own, new)
        assert found.accounts[found.events[0].account].name == "IRA"
    assert carried(own, parse_plan(without_account(BASE.to_data(), 1))) == own


def test_a_scenario_with_another_rule_keeps_it_and_takes_the_new_amount():
    own = edited(BASE, {("spending",): {"rule": "guardrails", "amount": BASE.spending.amount}})
    found = carried(own, edited(BASE, {("spending", "amount"): 123}))
    assert (found.spending.rule, found.spending.amount) == ("guardrails", 123)


@pytest.mark.parametrize("seed", range(12))
def test_no_edit_leaves_a_scenario_whole_and_one_with_no_change_becomes_the_plan(seed):
    base, other = random_plan(seed), random_plan(seed + 100)
    assert carried(other, base, base) == other
    assert carried(base, other, base) == other


def test_an_item_that_a_scenario_removed_stays_out_when_the_plan_edits_it():
    assert not carried(
        edited(BASE, {("expenses",): []}), edited(BASE, {("expenses", 0, "amount"): 6})
    ).expenses
