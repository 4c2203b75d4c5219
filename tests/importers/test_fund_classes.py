"""Widely held funds, under names shortened as brokers do. The list is model-labelled."""

import csv

import pytest

from outlast.importers.holdings.asset_classes import read_position
from outlast.importers.holdings.statement import BONDS, STOCKS
from outlast.plan.limits import current_month
from tests.plans import DATA

FUNDS = list(csv.DictReader((DATA / "holdings" / "funds.csv").read_text().splitlines()))
TRUTH = {"stocks": STOCKS, "bonds": BONDS, "mixed": None}


@pytest.mark.parametrize(("with_ticker", "share"), [(True, 0.9), (False, 0.5)])
def test_most_funds_are_classified_and_none_wrongly(with_ticker, share):
    read = [(fund, read_position(fund["ticker"] * with_ticker, fund["name"], 1.0).mix) for fund in FUNDS]
    assert [fund for fund, mix in read if mix not in (None, TRUTH[fund["holds"]])] == []
    plain = [mix for fund, mix in read if fund["holds"] != "mixed"]
    assert sum(mix is not None for mix in plain) >= share * len(plain)


def test_a_target_date_fund_is_guessed_from_its_year():
    soon = current_month() // 60 * 5
    funds = [read_position("", f"OAK TRGT RET {year}", 1.0) for year in (soon - 10, soon + 5, soon + 35)]
    assert all(fund.is_guess for fund in funds)
    assert (funds[0].mix, funds[2].mix) == ((0.3, 0.7, 0), (0.9, 0.1, 0))
    assert 0.5 <= funds[1].mix.stocks <= 0.6
    assert read_position("VTHRX", "", 1.0).mix == read_position("", "L 2030", 1.0).mix is not None
    assert read_position("", "Oak Target Maturity 2030 Corporate Bond", 1.0).mix == BONDS
