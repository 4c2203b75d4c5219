"""Histories as they are downloaded: Shiller's sheet, daily prices, and months past the record of inflation."""

import numpy as np
import pytest

from outlast.importers.return_history.dated_table import read_table
from outlast.importers.return_history.reading import read_history

SHILLER = """Stock Market Data,,,,,,,,,,,,Cyclically,,Cyclically,,,,
,,,,,,,,,,,,Adjusted,,Adjusted,,,,
,,,,Consumer,,,,,Real,,Real,Price,,Total Return Price,,,Monthly,Real
,S&P,,,Price,,Long,,,Total,,TR,Earnings,,Earnings,,Excess,Total,Total
,Comp.,Dividend,Earnings,Index,Date,Interest,Real,Real,Return,Real,Scaled,P/E10 or,,TR P/E10 or,,CAPE,Bond,Bond
Date,P,D,E,CPI,Fraction,Rate GS10,Price,Dividend,Price,Earnings,Earnings,CAPE,,TR CAPE,,Yield,Returns,Returns
"""


def read(text):
    return read_history(read_table(text.encode()), "download")


def test_shillers_sheet_gives_stocks_bonds_and_inflation():
    rows = [
        f"{1871 + n // 12}.{n % 12 + 1:02},4.4,0.26,0.4,{12 * 1.002**n},{1871.04 + n / 12:.2f},5.3,109,6.4,"
        f"{109 * 1.01**n},9.8,9.8,NA,,NA,,,1.004,{1.003**n}"
        for n in range(30)
    ]
    reading = read(SHILLER + "\n".join(rows))
    assert reading.problem == ""
    assert [each.role for each in reading.columns if each.role != "skip"] == ["inflation", "stocks", "bonds"]
    stocks, bonds = reading.history.returns.values()
    assert (stocks[0], bonds[0]) == pytest.approx((1.01 * 1.002 - 1, 1.003 * 1.002 - 1))


def test_daily_prices_pass_over_a_holiday():
    days = [(month, day) for month in range(24, 40) for day in (3, 10, 17, 27, 28)]
    rows = [f"{2016 + m // 12}-{m % 12 + 1:02}-{d:02},{'.' if d == 28 else 50 * 1.01**m}" for m, d in days]
    reading = read("Date,F Fund\n" + "\n".join(rows))
    assert reading.columns[0].role == "bonds"
    assert reading.history.returns["F Fund"] == pytest.approx([0.01] * 15)


def test_inflation_is_the_published_index_and_then_a_marked_guess():
    rows = [f"{2024 + n // 12}-{n % 12 + 1:02},{(-1) ** n * 3}%" for n in range(36)]
    reading = read("Date,Stocks\n" + "\n".join(rows))
    rates = np.array(reading.history.inflation)
    assert np.prod(1 + rates[:24]) == pytest.approx(
        325.252 / 308.417, abs=1e-5
    )  # January 2024 to January 2026
    assert 0.02 < 12 * rates[-1] < 0.04
    assert "Inflation from August 2026 on" in reading.guesses[0]
