import csv
import math
from dataclasses import fields, replace

import numpy as np
import pytest

from outlast.law.brackets import bracket_tax, bracket_top, stacked_tax
from outlast.law.federal.calculator import federal_tax
from outlast.law.federal.deductions import senior_deduction
from outlast.law.federal.form_1040 import federal_return
from outlast.law.federal.minimum_tax import tentative_minimum_tax
from outlast.law.federal.room import room_under_agi
from outlast.law.federal.tax_return import Filer, ReturnIncome, SelfEmployed
from outlast.law.federal.worksheet import worksheet
from tests.plans import DATA

with (DATA / "federal_tax.csv").open(encoding="utf-8") as file:
    RETURNS = list(csv.DictReader(file))
INPUTS, OUTPUTS = list(RETURNS[0])[2:10], list(RETURNS[0])[10:]
SINGLE = Filer(2026, joint=False, seniors=0)


def random_returns(seed, year, rate_change=0.0, paths=400):
    random = np.random.default_rng(seed)

    def amounts(typical):
        return random.lognormal(math.log(typical), 1.5, paths) * (random.random(paths) < 0.7)

    joint = random.random(paths) < 0.5
    seniors = random.integers(0, 2, paths) + joint * random.integers(0, 2, paths)
    filer = Filer(year, joint, seniors, random.uniform(0.8, 3, paths), rate_change)
    benefits = random.uniform(0, 90_000, paths) * (random.random(paths) < 0.7)
    gains = amounts(40_000) - amounts(4_000)
    return filer, ReturnIncome(amounts(9e3), amounts(2e3), amounts(5e3), gains, amounts(3e4), 0.0, benefits)


def some_paths(record, paths):
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return replace(record, **{name: value[paths] for name, value in values.items() if np.size(value) > 1})


def test_400_returns_agree_with_tax_calculator():
    assert len(RETURNS) == 400
    for row in RETURNS:
        given = {name: float(row[name]) if row[name] else None for name in INPUTS}
        tax = federal_tax(year=int(row["year"]), filing_status=row["filing_status"], **given)
        expected = {name: float(row[name]) for name in OUTPUTS}
        assert {name: getattr(tax, name) for name in OUTPUTS} == pytest.approx(expected, abs=0.02), row


@pytest.mark.parametrize("year", [2024, 2025, 2026])
def test_the_same_returns_as_one_array_of_mixed_statuses(year):
    rows = [row for row in RETURNS if int(row["year"]) == year]
    column = {name: np.array([float(row[name] or 0) for row in rows]) for name in INPUTS + OUTPUTS}
    joint = np.array([row["filing_status"] != "single" for row in rows])
    seniors = (column["age"] >= 65).astype(int) + (column["spouse_age"] >= 65)
    tax = federal_return(
        Filer(year, joint, seniors), ReturnIncome(**{name: column[name] for name in INPUTS[2:]})
    )
    for name in OUTPUTS:
        assert getattr(tax, name) == pytest.approx(column[name], abs=0.02)


def test_2027_has_its_own_brackets():
    tax = federal_return(Filer(2027, False, 0), ReturnIncome(retirement_income=80_000.0))
    assert tax.total == pytest.approx(0.10 * 12_800 + 0.12 * 39_225 + 0.22 * (63_400 - 52_025))


def test_the_senior_deduction_runs_from_2025_to_2028_and_is_not_indexed():
    allowed = [senior_deduction(Filer(year, True, 2, 1.5), 160_000.0) for year in range(2024, 2030)]
    assert allowed == [0, 10_800, 10_800, 10_800, 10_800, 0]


def test_indexed_tax_scales_with_prices():
    def total(index):
        income = ReturnIncome(retirement_income=190_000 * index, long_term_gains=5_000 * index)
        return federal_return(Filer(2040, False, 1, index), income).income_tax

    assert total(1.7) == pytest.approx(1.7 * total(1.0))


def test_the_thresholds_for_benefits_and_niit_are_not_indexed():
    filer = Filer(2040, False, 1, index=2.0)
    modest = federal_return(filer, ReturnIncome(retirement_income=20_000.0, social_security=40_000.0))
    assert modest.taxable_social_security == pytest.approx(4_500 + 0.85 * 6_000)
    assert federal_return(filer, ReturnIncome(interest=210_000.0)).niit == pytest.approx(380)


def test_gains_never_cost_more_than_ordinary_income():
    """Taxable income of 50,400 is all within the 12% bracket, but its last 950 is in the 15% band."""
    tax = federal_return(SINGLE, ReturnIncome(retirement_income=16_100 + 49_450.0, long_term_gains=950.0))
    assert tax.income_tax == pytest.approx(1_240 + 0.12 * 38_000)


def test_a_rate_change_moves_each_ordinary_rate_and_not_gains():
    income = ReturnIncome(retirement_income=116_100.0, long_term_gains=10_000.0)
    rise = (
        federal_return(replace(SINGLE, rate_change=0.03), income).total - federal_return(SINGLE, income).total
    )
    assert rise == pytest.approx(3_000)


@pytest.mark.parametrize(
    ("pension", "loss", "carried"),
    [(60_000, 10_000, 7_000), (60_000, 2_000, 0), (17_100, 10_000, 9_000), (0, 10_000, 10_000)],
)
def test_only_a_loss_that_lowered_taxable_income_is_used_up(pension, loss, carried):
    tax = federal_return(SINGLE, ReturnIncome(retirement_income=pension, long_term_gains=-loss))
    assert tax.loss_carried == pytest.approx(carried)


@pytest.mark.parametrize(
    ("year", "rate_change"), [(2024, 0), (2026, 0), (2040, 0), (2040, -0.04), (2028, -0.1)]
)
def test_skipping_the_minimum_tax_never_misses_any(year, rate_change):
    filer, income = random_returns(year, year, rate_change, paths=20_000)
    tax = federal_return(filer, income)
    gains = income.qualified_dividends + np.maximum(income.long_term_gains, 0)
    in_full = tentative_minimum_tax(filer, tax.agi, tax.ordinary_taxable_income, gains) - tax.income_tax
    assert (in_full > 1).any()
    np.testing.assert_allclose(tax.amt, np.maximum(in_full, 0), atol=1e-6)


@pytest.mark.parametrize("year", [2026, 2040])
def test_a_path_gets_the_same_bits_alone_as_in_a_crowd(year):
    filer, income = random_returns(1, year)
    together = federal_return(filer, income)
    for path in range(400):
        for pick in (path, [path]):
            alone = federal_return(some_paths(filer, pick), some_paths(income, pick))
            for line in fields(alone):
                in_crowd = np.broadcast_to(getattr(together, line.name), 400)[path]
                assert getattr(alone, line.name) == in_crowd, line.name


def test_a_return_leaves_its_inputs_alone():
    filer, income = random_returns(2, 2026)
    federal_return(filer, income)
    _, fresh = random_returns(2, 2026)
    for line in fields(income):
        np.testing.assert_array_equal(getattr(income, line.name), getattr(fresh, line.name))


@pytest.mark.parametrize("limit", [10_000.0, 30_000.0, 45_000.0, 90_000.0, 300_000.0])
def test_room_under_an_agi_reaches_it_exactly(limit):
    filer, income = random_returns(4, 2026)
    room = room_under_agi(filer, income, limit)
    after = federal_return(filer, replace(income, other_income=room)).agi
    assert (room > 0).any()
    np.testing.assert_allclose(after, np.maximum(limit, federal_return(filer, income).agi), atol=1e-6)


def test_the_worksheet_of_a_retiree():
    income = ReturnIncome(retirement_income=np.array([40_000.0]), social_security=36_000.0)
    lines = {line.form_line: line.amount for line in worksheet(Filer(2026, False, 1), income)}
    assert lines["1040, line 6b"] == pytest.approx(4_500 + 0.85 * 24_000)
    assert lines["1040, line 11a"] == pytest.approx(64_900)
    assert (lines["1040, line 12e"], lines["1040, line 13b"]) == (18_150, 6_000)
    assert lines["1040, line 15"] == pytest.approx(40_750)
    assert lines["1040, line 24"] == pytest.approx(4_642)


def test_custom_brackets_may_fall_and_are_indexed():
    brackets = [(0, 0.1), (10_000, 0.3), (20_000, 0.2)]
    incomes = np.array([-5.0, 5_000, 15_000, 30_000])
    assert bracket_tax(brackets, incomes) == pytest.approx([0, 500, 2_500, 6_000])
    assert bracket_tax(brackets, 30_000.0, index=2.0) == pytest.approx(2_000 + 3_000)
    assert stacked_tax(brackets, 8_000.0, 14_000.0) == pytest.approx(200 + 3_000 + 400)
    assert bracket_top(brackets, 0.1) == 10_000


def test_the_library_call_takes_arrays_and_later_years():
    tax = federal_tax(year=2060, filing_status="single", age=[60, 70], retirement_income=[[20_000], [0]])
    np.testing.assert_allclose(tax.income_tax, [[340, 130], [0, 0]])
    assert tax.amt.shape == (2, 2)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"year": 2023}, "2024 or later"),
        ({"year": 2026.5}, "year must be a whole number"),
        ({"filing_status": "joint"}, "'married_jointly'"),
        ({"filing_status": "married_jointly"}, "spouse_age is needed"),
        ({"spouse_age": 60}, "spouse_age must be None"),
        ({"wages": -1}, "wages cannot be negative"),
        ({"interest": math.nan}, "interest must be a finite number"),
        ({"interest": "12"}, "interest must be a finite number"),
        ({"children": 1.5}, "children must be a whole number"),
        ({"charity": -1}, "charity cannot be negative"),
        ({"self_employed_retirement": 1}, "cannot be more than self_employment"),
        ({"filing_status": "surviving_spouse", "spouse_age": 60}, "spouse_age must be None"),
        ({"age": None}, "age must be a finite number"),
        ({"wages": [1, 2], "interest": [1, 2, 3]}, r"wages \(2,\), interest \(3,\)"),
    ],
)
def test_the_library_call_names_what_is_wrong(mistake, message):
    with pytest.raises(ValueError, match=message):
        federal_tax(**{"year": 2026, "filing_status": "single", "age": 70} | mistake)


@pytest.mark.parametrize("index", [1.0, 2.0])
def test_indexing_scales_the_thresholds_and_the_tax_alike(index):
    brackets = [(0.0, 0.1), (100.0, 0.2)]
    assert bracket_tax(brackets, 150 * index, index) == pytest.approx(20 * index)
    assert stacked_tax(brackets, 80 * index, 70 * index, index) == pytest.approx((2 + 10) * index)


def test_a_business_s_health_premiums_come_off_its_qualified_income():
    """Form 8995: 20% of the profit, less half of the self-employment tax and the premiums."""
    income = ReturnIncome(
        self_employed=(SelfEmployed(50_000.0, 0.0),), interest=60_000.0, self_employed_health=6_000.0
    )
    qualified = 50_000 * (1 - 0.9235 * 0.0765) - 6_000
    assert federal_return(SINGLE, income).deduction == pytest.approx(16_100 + 0.2 * qualified)
