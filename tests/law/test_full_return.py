"""Schedule A, self-employment, children, every filing status and unrecaptured gain."""

import csv
import math
from dataclasses import fields, replace

import numpy as np
import pytest

from outlast.arrays import select_paths
from outlast.law.federal.calculator import STATUSES, federal_tax
from outlast.law.federal.deductions import deduction_choices
from outlast.law.federal.form_1040 import federal_return, finish_return
from outlast.law.federal.gross_income import gross_income
from outlast.law.federal.minimum_tax import tentative_minimum_tax
from outlast.law.federal.payroll import payroll_tax, self_employment_tax
from outlast.law.federal.regular_tax import regular_tax
from outlast.law.federal.room import room_for_free_gains, room_under_agi
from outlast.law.federal.schedule_a import deductible_interest_share, salt_cap
from outlast.law.federal.tax_return import DeductibleExpenses, Filer, ReturnIncome, SelfEmployed
from outlast.law.federal.worksheet import worksheet
from outlast.law.years import law_for
from tests.plans import DATA

SINGLE = Filer(2026, joint=False, seniors=0)


def single(year=2026, **amounts):
    return federal_tax(year=year, filing_status="single", age=50, **amounts)


def random_returns(seed, year, paths=2_000, rate_change=0.0):
    random = np.random.default_rng(seed)

    def amounts(typical, share=0.6):
        return random.lognormal(math.log(typical), 1.5, paths) * (random.random(paths) < share)

    _, joint, head, survivor = random.integers(0, 4, paths) == np.arange(4)[:, None]
    seniors = random.integers(0, 2, paths) + joint * random.integers(0, 2, paths)
    index, dependents = random.uniform(0.8, 3, paths), random.integers(0, 3, (2, paths))
    filer = Filer(year, joint, seniors, index, rate_change, head, survivor, *dependents)
    wages, profit = amounts(9e3), amounts(4e4, 0.3)
    income = ReturnIncome(
        wages=wages,
        interest=amounts(2e3),
        qualified_dividends=amounts(5e3),
        long_term_gains=amounts(6e4) - amounts(4e3),
        retirement_income=amounts(3e4),
        social_security=random.uniform(0, 9e4, paths) * (random.random(paths) < 0.6),
        ordinary_dividends=amounts(1e3),
        short_term_gains=amounts(2e3) - amounts(2e3),
        unrecaptured_gain=amounts(3e4, 0.2),
        rental_income=amounts(5e3, 0.2),
        tax_exempt_interest=amounts(4e3, 0.3),
        self_employed=(SelfEmployed(profit, wages), SelfEmployed(amounts(5e3, 0.1))),
        self_employed_retirement=profit * random.uniform(0, 0.2, paths),
    )
    return filer, income, DeductibleExpenses(amounts(1e4), amounts(1e4), amounts(6e3), amounts(4e3))


def by_status(filer, thresholds, step):
    unmarried = np.where(filer.head_of_household, thresholds.head_of_household[step], thresholds.single[step])
    return np.where(filer.joint | filer.surviving_spouse, thresholds.joint[step], unmarried) * filer.index


def test_348_returns_agree_with_the_statute():
    with (DATA / "full_returns.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 348
    inputs, outputs = list(rows[0])[2:20], list(rows[0])[20:]
    for row in rows:
        given = {name: int(row[name]) if row[name] else None for name in inputs}
        tax = federal_tax(year=int(row["year"]), filing_status=row["filing_status"], **given)
        expected = {name: float(row[name]) for name in outputs}
        assert {name: getattr(tax, name) for name in outputs} == pytest.approx(expected, abs=0.02), row
        assert tax.total == pytest.approx(tax.income_tax + tax.amt + tax.niit - tax.child_credit)


def test_the_salt_cap_by_year_and_income():
    caps = [salt_cap(year, 1e5) for year in range(2024, 2032)]
    assert caps == pytest.approx([10_000, *(40_000 * 1.01**n for n in range(5)), 10_000, 10_000], abs=0.5)
    assert salt_cap(2026, np.array([505_000.0, 555_000, 700_000])) == pytest.approx([40_400, 25_400, 10_000])
    assert salt_cap(2029, 600_000.0) == pytest.approx(41_624 - 0.3 * (600_000 - 500_000 * 1.01**4), abs=0.5)


@pytest.mark.parametrize(("year", "small", "large"), [(2024, 14_600, 60_000), (2026, 17_100, 59_500)])
def test_gifts_have_a_floor_and_a_non_itemizers_deduction_from_2026(year, small, large):
    assert single(year, wages=1e5, charity=[3_000, 70_000]).deduction == pytest.approx([small, large])


def test_the_top_bracket_limits_itemized_deductions_from_2026():
    assert single(2025, wages=1e6, mortgage_interest=37_000).deduction == 37_000
    limited = single(wages=[1e6, 640_600 + 3_700], mortgage_interest=37_000).itemized_deductions
    assert limited == pytest.approx([35_000, 36_800])


def test_the_minimum_tax_can_make_a_smaller_schedule_a_the_better_choice():
    tax = single(wages=2e5, long_term_gains=2e6, mortgage_interest=12_000)
    assert tax.itemized_deductions == pytest.approx(12_000 * 35 / 37)
    on_gains = 0.2 * 2e6 - 0.05 * (545_500 - tax.ordinary_taxable_income)
    assert tax.income_tax + tax.amt == pytest.approx(0.26 * (2e5 - 12_000) + on_gains)


def test_interest_counts_on_debt_up_to_the_limit():
    assert deductible_interest_share(np.array([0, 750_000.0, 1_500_000])) == pytest.approx([1, 1, 0.5])
    assert deductible_interest_share(1_250_000.0, grandfathered=True) == 0.8


def test_self_employment_shares_each_persons_own_wage_base():
    assert self_employment_tax(2026, 120_000.0) == pytest.approx(16_955.46)
    assert self_employment_tax(2026, np.array([433.0, 434])) == pytest.approx([0, 434 * 0.9235 * 0.153])
    on_wages = 0.062 * 184_500 + 0.0145 * 200_000
    extra = 0.009 * (200_000 + 92_350 - 250_000)
    for profits, rate in (([1e5, 0.0], 0.029), ([0.0, 1e5], 0.153)):
        tax = payroll_tax(2026, [2e5, 0.0], True, profits=profits)
        assert tax == pytest.approx(on_wages + rate * 92_350 + extra)


def test_a_self_employed_plan_comes_off_agi_and_qbi():
    before, after = (
        single(self_employment=8e4, interest=5e4, self_employed_retirement=paid) for paid in (0, 1e4)
    )
    assert (before.agi - after.agi, before.qbi_deduction - after.qbi_deduction) == pytest.approx((1e4, 2e3))


def test_the_least_qbi_deduction_is_for_1000_of_qbi_from_2026():
    least = [single(year, wages=5e5, self_employment=[1_000, 1_100]).qbi_deduction for year in (2025, 2026)]
    np.testing.assert_array_equal(least, [[0, 0], [0, 400]])


def test_only_the_child_credits_own_amounts_are_indexed():
    filer = Filer(2040, False, 0, index=2.0, head_of_household=True, children=1, other_dependents=2)
    credit = federal_return(
        filer, ReturnIncome(wages=np.array([0, 12_500.0, 40_000, 200_000, 201_001]))
    ).child_credit
    assert credit == pytest.approx([0, 1_500, 2 * 1_800, 2 * 2_300 + 1_000, 2 * 2_300 + 900])


def test_a_surviving_spouse_has_a_couples_rates_and_a_single_filers_phase_outs():
    income = ReturnIncome(interest=240_000.0)
    widow = Filer(2026, False, 0, surviving_spouse=True, children=1)
    tax, couple = federal_return(widow, income), federal_return(Filer(2026, True, 0), income)
    assert (tax.income_tax, tax.niit, tax.child_credit) == (couple.income_tax, 0, 200)
    retired = ReturnIncome(interest=20_000.0, social_security=20_000.0)
    assert federal_return(widow, retired).taxable_social_security == 2_500


def test_exempt_interest_counts_for_benefits_irmaa_and_the_aca():
    income = ReturnIncome(retirement_income=10_000.0, social_security=20_000.0, tax_exempt_interest=9_000.0)
    gross = gross_income(SINGLE, income)
    assert (gross.agi, gross.irmaa_magi, gross.aca_magi) == (12_000, 21_000, 39_000)
    assert finish_return(SINGLE, gross) == federal_return(SINGLE, income)


def schedule_d_tax_worksheet(taxable, gains, unrecaptured):
    """The IRS's worksheet for a single filer in 2026, by its line numbers."""

    def by_schedule(income):
        starts = [0, 12_400, 50_400, 105_700, 201_775, 256_225, 640_600]
        rises = [0.10, 0.02, 0.10, 0.02, 0.08, 0.03, 0.02]
        return sum(rise * max(income - start, 0) for start, rise in zip(starts, rises, strict=True))

    line_13 = gains - unrecaptured
    line_14 = max(taxable - line_13, 0)
    line_21 = max(taxable - gains, 0, min(line_14, taxable, 201_775))
    line_22 = min(taxable, 49_450) - min(line_14, taxable, 49_450)
    line_23 = min(taxable, line_13)
    line_30 = min(line_23 - line_22, max(min(taxable, 545_500) - line_21 - line_22, 0))
    line_33 = line_23 - line_22 - line_30
    line_39 = max(unrecaptured - max(gains + line_21 - taxable, 0), 0)
    return min(0.15 * line_30 + 0.2 * line_33 + 0.25 * line_39 + by_schedule(line_21), by_schedule(taxable))


def test_unrecaptured_gain_follows_the_schedule_d_tax_worksheet():
    random = np.random.default_rng(0)
    wages, gains = random.lognormal(11, 1.5, (2, 500))
    unrecaptured = gains * random.random(500)
    tax = single(wages=wages, long_term_gains=gains, unrecaptured_gain=unrecaptured)
    expected = list(map(schedule_d_tax_worksheet, tax.taxable_income, gains, unrecaptured))
    assert tax.income_tax == pytest.approx(expected)


def test_unrecaptured_gain_bears_25_percent_under_the_minimum_tax_and_loses_first_to_a_loss():
    tax = single(wages=2e5, long_term_gains=2e6, unrecaptured_gain=1e5)
    on_other_gains = 0.2 * 1.9e6 - 0.05 * (545_500 - 201_775)
    assert tax.income_tax + tax.amt == pytest.approx(0.26 * 2e5 + 0.25 * 1e5 + on_other_gains)
    netted = single(wages=3e5, long_term_gains=1e5, unrecaptured_gain=4e4, short_term_gains=-4e4)
    assert netted.total == single(wages=3e5, long_term_gains=6e4).total


@pytest.mark.parametrize(
    ("year", "rate_change"), [(2024, 0), (2026, 0), (2029, 0), (2040, 0.03), (2028, -0.06)]
)
def test_the_shortcuts_find_the_cheaper_of_two_returns_worked_in_full(year, rate_change):
    filer, income, expenses = random_returns(year, year, 20_000, rate_change)
    income.unrecaptured_gain = 0.0
    gross = gross_income(filer, income)

    def in_full(taken):
        taxable = np.maximum(gross.agi - taken.total, 0)
        ordinary = np.maximum(taxable - gross.preferential, 0)
        minimum = tentative_minimum_tax(
            filer, gross.agi - taken.for_minimum_tax, ordinary, gross.preferential
        )
        return np.maximum(regular_tax(filer, ordinary, taxable, gross.preferential), minimum)

    choices = deduction_choices(filer, gross, expenses)
    tax = federal_return(filer, income, expenses)
    assert (tax.deduction < choices.greater().total).any()
    cheaper = np.minimum(in_full(choices.standard), in_full(choices.itemizing))
    np.testing.assert_allclose(tax.income_tax + tax.amt, cheaper, atol=1e-6)


@pytest.mark.parametrize("year", [2026, 2040])
def test_a_path_of_any_status_gets_the_same_bits_alone_as_in_a_crowd(year):
    def lines(filer, income, expenses):
        tax = federal_return(filer, income, expenses)
        room = room_for_free_gains(filer, income, expenses)
        return np.array(np.broadcast_arrays(*(getattr(tax, line.name) for line in fields(tax)), room))

    returns = random_returns(1, year, 150)
    together = lines(*returns)
    for path in range(150):
        np.testing.assert_array_equal(lines(*select_paths(returns, path)), together[:, path])


def test_amounts_broadcast_in_three_dimensions():
    filer, income, expenses = random_returns(2, 2027, 300)
    extra = np.array([[0, 3e4], [2e5, 2e6]])[:, :, None]
    together = replace(income, long_term_gains=extra)
    totals, rooms = (
        federal_return(filer, together, expenses).total,
        room_for_free_gains(filer, together, expenses),
    )
    for place in np.ndindex(2, 2):
        alone = replace(income, long_term_gains=extra[place].item())
        np.testing.assert_array_equal(totals[place], federal_return(filer, alone, expenses).total)
        np.testing.assert_array_equal(rooms[place], room_for_free_gains(filer, alone, expenses))


@pytest.mark.parametrize("status", STATUSES)
def test_the_library_call_takes_arrays_of_the_new_amounts(status):
    given = {"year": 2026, "filing_status": status, "age": 45, "wages": 9e4}
    given["spouse_age"] = 45 if status == "married_jointly" else None
    together = federal_tax(**given, children=[0, 2], charity=[4e4, 500]).total
    alone = [
        federal_tax(**given, children=0, charity=4e4).total,
        federal_tax(**given, children=2, charity=500).total,
    ]
    assert list(together) == alone


def with_or_without_schedules(seed, year, schedules):
    filer, income, expenses = random_returns(seed, year)
    return (filer, income, expenses) if schedules else (filer, replace(income, self_employed=()), None)


@pytest.mark.parametrize("schedules", [False, True])
@pytest.mark.parametrize("year", [2026, 2040])
def test_room_for_free_gains_fills_the_band_exactly(schedules, year):
    filer, income, expenses = with_or_without_schedules(4, year, schedules)
    top = by_status(filer, law_for(year).income_tax.gains.starts, 1)
    room = room_for_free_gains(filer, income, expenses)
    before = federal_return(filer, income, expenses)
    after = federal_return(filer, replace(income, long_term_gains=income.long_term_gains + room), expenses)
    assert ((room > 0) & (before.loss_carried > 0)).sum() > 50
    np.testing.assert_allclose(after.taxable_income, np.maximum(top, before.taxable_income), atol=1e-5)


@pytest.mark.parametrize("limit", [20_000.0, 45_000.0, 300_000.0])
def test_room_under_an_agi_reaches_it_exactly(limit):
    filer, income, _ = random_returns(5, 2026)
    after = gross_income(filer, replace(income, other_income=room_under_agi(filer, income, limit))).agi
    np.testing.assert_allclose(after, np.maximum(limit, gross_income(filer, income).agi), atol=1e-6)


def test_the_worksheet_shows_only_the_lines_in_use():
    def lines(income, expenses=None):
        return {line.form_line: line.amount for line in worksheet(SINGLE, income, expenses)}

    income = ReturnIncome(retirement_income=np.array([100_000.0]))
    itemized = lines(income, DeductibleExpenses(medical_expenses=20_000.0, state_and_local_taxes=9_000.0))
    assert set(itemized) - set(lines(income)) == {"Schedule A, line 4", "Schedule A, line 7"}
    assert (itemized["Schedule A, line 4"], itemized["1040, line 12e"]) == (12_500, 21_500)


def test_the_worksheets_lines_add_up():
    returns = random_returns(6, 2026, 50)
    for path in range(50):
        line = {item.form_line or item.label: item.amount for item in worksheet(*select_paths(returns, path))}
        income = [
            "1040, line 1z",
            "1040, line 2b",
            "1040, lines 3a and 3b",
            "1040, line 3b",
            "1040, lines 4b and 5b",
        ]
        income += ["1040, line 6b", "1040, line 7a", "Schedule 1, line 3", "Schedule 1, line 5"]
        adjustments = ["Schedule 1, line 15", "Schedule 1, line 16"]
        deductions = [
            "1040, line 12e",
            "Gifts deducted without itemizing",
            "1040, line 13a",
            "1040, line 13b",
        ]
        total, adjusted, deducted = (
            sum(line.get(name, 0) for name in part) for part in (income, adjustments, deductions)
        )
        assert line["1040, line 11a"] == pytest.approx(total - adjusted)
        assert line["1040, line 15"] == pytest.approx(max(total - adjusted - deducted, 0))
