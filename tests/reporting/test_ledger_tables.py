from dataclasses import fields

import numpy as np
import pytest

from outlast import simulate
from outlast.reporting.ledger_tables import PathLedger
from outlast.simulation.cash import YearTotals
from outlast.simulation.results.ledger import LEDGER_LINES, lines_in
from outlast.simulation.tax.income import Charges
from tests.plans import couple_plan, person, still_market, still_plan


def total(table, keys=None):
    keys = keys or [column.key for column in table.columns if column.kind == "dollars"]
    return np.sum([table.values(key) for key in keys], axis=0)


@pytest.fixture(scope="module", params=["monthly", "year_start", "year_end"])
def ledger(request):
    plan = couple_plan(
        withdrawals={"timing": request.param},
        conversions={"rule": "fixed", "amount": 20_000, "until_age": 70},
        simulation={"paths": 5, "lifespan": "random"},
    )
    return PathLedger(simulate(plan))


@pytest.mark.parametrize("real", [False, True])
def test_rows_add_up_and_follow_on_in_both_kinds_of_dollars(ledger, real):
    ledger.real = real
    table = ledger.table()
    came = total(table, ["start_balance", "growth", "contributions", "income", "social_security", "events"])
    assert came - total(
        table, ["fees", "spending", *(line.key for line in lines_in("tax"))]
    ) == pytest.approx(table.values("end_balance"), abs=0.01)
    assert table.values("start_balance")[1:] == pytest.approx(table.values("end_balance")[:-1])
    assert total(ledger.balances()) == pytest.approx(table.values("end_balance"))
    assert total(ledger.sources()) - ledger.sources().values("shortfall") == pytest.approx(
        total(ledger.uses()), abs=0.01
    )


@pytest.mark.parametrize("timing", ["monthly", "year_start", "year_end"])
def test_steady_spending_and_conversions_read_steady_in_today_s_dollars(timing):
    plan = still_plan(
        people=[person(plan_to=70)],
        accounts=[{"kind": "traditional", "balance": 1e6}],
        spending={"amount": 80_000},
        withdrawals={"timing": timing},
        conversions={"rule": "fixed", "amount": 10_000},
        market=still_market(inflation=0.05),
    )
    table = PathLedger(simulate(plan), real=True).table()
    assert table.values("spending") == pytest.approx([80_000] * 5)
    assert table.values("conversion") == pytest.approx([10_000] * 5)


def test_accounts_with_one_name_get_a_column_each_and_the_dead_have_no_age():
    people = [person(plan_to=67), person(plan_to=66)]
    accounts = [{"name": "IRA", "balance": balance} for balance in (1, 2)]
    table = PathLedger(simulate(still_plan(people=people, accounts=accounts))).table(without_empty=True)
    assert (table.values("balance: IRA"), table.values("balance: IRA (2)")) == ([1, 1], [2, 2])
    assert table.values("partner_age") == [65, None]
    assert "fees" not in table.records()[0]


def test_every_sum_that_a_year_adds_up_is_a_ledger_line_and_in_its_tables():
    kept_for_other_uses = {"paid", "withdrawals", "deposits", "conversions", "taxable", "tax_return"}
    kept_for_other_uses |= {"real_spending", "real_cut", "discretionary"}
    added_up = {each.name for each in (*fields(YearTotals), *fields(Charges))} - kept_for_other_uses
    keys = [line.key for line in LEDGER_LINES]
    assert added_up <= set(keys)
    assert {each.name for each in fields(Charges)} == {line.key for line in lines_in("tax")}
    table = PathLedger(simulate(couple_plan(simulation={"paths": 2}))).table()
    assert [column.key for column in table.columns if column.key in keys] == keys


def test_among_the_main_lines_what_comes_in_pays_for_what_goes_out():
    table = PathLedger(simulate(couple_plan(simulation={"paths": 2})), real=True).main_lines()
    signs = {
        "income": 1,
        "social_security": 1,
        "withdrawn": 1,
        "events": 1,
        "spending": -1,
        "tax": -1,
        "premiums": -1,
    }
    for row in table.records():
        assert sum(signs[key] * row[key] for key in row if key in signs) == pytest.approx(0, abs=0.01)
