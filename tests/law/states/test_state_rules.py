"""Returns worked by hand: enacted changes, indexing, and what the cases do not hold."""

from itertools import zip_longest

import numpy as np
import pytest

from outlast.law.states.catalog import state_law, state_names
from outlast.law.states.figures import FilerFigures
from outlast.law.states.form import state_return, state_worksheet
from outlast.law.states.rules import Number
from outlast.law.states.tax_return import (
    AFTER_DEDUCTIONS,
    FederalLines,
    PersonalIncome,
    StateFiler,
    StateIncome,
)

STANDARD = 16_100


def single(year=2026, age=50, **others):
    return StateFiler(year, False, age, **others)


def forms(gains=0.0, benefits=0.0, federal=None, **own):
    """A single filer's income and federal lines. `benefits` is the taxable 85% of Social Security."""
    agi = sum(own.values()) - own.get("early_distributions", 0) + gains + benefits
    lines = {
        "standard_deduction": STANDARD,
        "deduction_taken": STANDARD,
        "federal_taxable_income": agi - STANDARD,
        "federal_tax": agi / 5,
    }
    income = StateIncome(PersonalIncome(**own, social_security=benefits / 0.85), gains=gains)
    return income, FederalLines(agi, benefits, **lines | (federal or {}))


def tax(code, filer, **income):
    return state_return(code, filer, *forms(**income)).tax


@pytest.mark.parametrize(
    ("code", "year", "wages", "expected"),
    [
        ("IN", 2024, 101_000, 2_950),
        ("IN", 2026, 101_000, 2_950),
        ("IN", 2027, 101_000, 2_900),
        ("MS", 2027, 118_300, 3_750),
        ("MS", 2029, 118_300, 3_250),
        ("MS", 2100, 118_300, 3_000),
        ("NC", 2027, 112_750, 3_490),
        ("NC", 2032, 112_750, 3_240),
        ("NC", 2033, 112_750, 2_990),
        ("IL", 2028, 102_925, 4_950),
        ("IL", 2029, 101_000, 4_950),
        ("CO", 2026, 116_100, 4_400),
        ("CO", 2027, 116_100, 925 + 3_150),
        ("CO", 2027, 1_001_000, 44_000 + 15_925),  # with the deduction cut to $1,000
        ("MT", 2027, 116_100, 0.047 * 65_000 + 0.054 * 35_000),
        ("NE", 2027, 108_850, 0.0246 * 4_130 + 0.0351 * 20_630 + 0.0399 * 75_240 - 176),
        ("VA", 2027, 110_130, 720 + 0.0575 * 83_000),
        ("VA", 2029, 110_230, 720 + 0.0575 * 83_000),
        ("VA", 2030, 103_930, 720 + 0.0575 * 83_000),
        ("ME", 2027, 20_000 + STANDARD + 5_250, 0.058 * 20_000),
        ("DC", 2030, 10_000 + STANDARD, 400),
        ("HI", 2027, 20_000 + 9_144, 0.014 * 14_400 + 0.025 * 4_800 + 0.05 * 800),
        ("HI", 2031, 20_000 + 13_144, 0.014 * 19_200 + 0.025 * 800),
        # Once the lower brackets are taken back, all income bears the top rate.
        ("NY", 2027, 208_000, 0.058 * 200_000),
        ("NY", 2032, 2_008_000, 0.0965 * 2_000_000),
        ("NY", 2032, 30_008_000, 0.109 * 30_000_000),
        ("NY", 2033, 30_008_000, 0.0882 * 30_000_000),
        ("WA", 2027, 1_500_000, 0),
        ("WA", 2028, 1_500_000, 49_500),
    ],
)
def test_enacted_changes(code, year, wages, expected):
    assert tax(code, single(year), wages=wages) == pytest.approx(expected, abs=1.5)


@pytest.mark.parametrize(
    ("code", "year", "rate"),
    [
        ("RI", 2026, 0.0599),
        ("RI", 2027, 0.0699),
        ("RI", 2028, 0.0799),
        ("RI", 2040, 0.0899),
        ("CA", 2031, 0.133),
    ],
)
def test_top_rates(code, year, rate):
    assert tax(code, single(year), wages=3e6) - tax(code, single(year), wages=2e6) == pytest.approx(
        rate * 1e6
    )


@pytest.mark.parametrize(
    ("code", "filer", "income", "expected"),
    [
        ("GA", single(2026, 65), {"gross_pensions": 100_000}, 0.0499 * 20_000),
        ("GA", single(2027, 65), {"gross_pensions": 100_000}, 0.0499 * 15_000),
        ("RI", single(2026, 64), {"gross_pensions": 30_000, "benefits": 20_000}, 0.0375 * 33_550),
        ("RI", single(2027, 64), {"gross_pensions": 30_000, "benefits": 20_000}, 0.0375 * 13_550),
        ("MI", single(2028, 68), {"wages": 50_000, "benefits": 10_000}, 0.0425 * 30_000),
        ("MI", single(2029, 68), {"wages": 50_000, "benefits": 10_000}, 0.0425 * 40_000),
        # The gains tax, 7% of $1 million, is credited against the tax on high incomes.
        ("WA", single(2028), {"wages": 1e6, "gains": 1_284_000}, 0.099 * 1_284_000),
        # Birth years: 1945 and 1946, 1952 and 1953, 1938 and 1939.
        ("MI", single(2036, 91), {"gains": 50_000}, 0.0425 * (50_000 - 15_029 - 5_900)),
        ("MI", single(2036, 90), {"gains": 50_000}, 0.0425 * (50_000 - 20_000 - 5_900)),
        ("UT", single(2036, 84), {"gross_pensions": 40_000}, 1_780 - (966 - 0.013 * 21_304) - 75),
        ("UT", single(2036, 83), {"gross_pensions": 40_000}, 1_780 - (966 - 0.013 * 21_304)),
        ("VA", single(2026, 88), {"gross_pensions": 110_480}, 720 + 0.0575 * 71_000),
        ("VA", single(2027, 88), {"gross_pensions": 110_930}, 720 + 0.0575 * 83_000),
        # Kinds of distribution.
        ("PA", single(), {"conversions": 50_000}, 0),
        ("MS", single(), {"conversions": 50_000}, 0),
        ("PA", single(), {"ira_distributions": 50_000, "early_distributions": 20_000}, 614),
        ("MI", single(age=59), {"conversions": 55_900}, 0.0425 * 50_000),
        ("MI", single(age=60), {"conversions": 55_900}, 0),
        ("RI", single(age=67), {"workplace_distributions": 50_000}, 0),
        ("RI", single(age=67), {"ira_distributions": 50_000}, 0.0375 * 33_550),
        ("MD", single(age=65), {"workplace_distributions": 40_000}, 0),
        ("MD", single(age=65), {"ira_distributions": 40_000}, 90 + 0.0475 * 29_400 - 1_000),
        ("OH", single(), {"self_employment": 350_000}, 3_000),
        # Heads of household.
        ("GA", single(head_of_household=True, dependents=2), {"wages": 125_000}, 4_990),
        ("NC", single(head_of_household=True, dependents=2), {"wages": 72_125}, 0.0399 * 50_000),
        ("CA", single(head_of_household=True, dependents=1), {"wages": 61_800}, 770.73 - 158 - 491),
        # The federal deduction is $30,000, of which $10,000 is state income tax.
        (
            "CO",
            single(),
            {
                "wages": 120_000,
                "federal": {
                    "deduction_taken": 30_000,
                    "state_tax_deducted": 10_000,
                    "federal_taxable_income": 90_000,
                },
            },
            4_400,
        ),
    ],
)
def test_worked_returns(code, filer, income, expected):
    assert tax(code, filer, **income) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("code", ["CA", "SC", "AZ", "LA", "AL", "NY", "NJ", "VA"])
def test_only_what_a_state_indexes_follows_prices(code):
    today, later = (
        tax(code, single(2060, index=1.0), wages=150_000),
        tax(code, single(2060, index=2.0), wages=150_000),
    )
    if code in ("AL", "NY", "NJ", "VA"):
        assert later == today
    elif code == "AZ":  # its deduction is in the dollars of 2027
        assert today - later == pytest.approx(0.025 * 16_600 * (2 ** (33 / 34) - 1))
    else:
        assert tax(code, single(2060, index=2.0), wages=300_000) == pytest.approx(2 * today)


def bracket_starts(code, filer):
    """The taxable incomes at which a state's rate changes, rising from 0. One may repeat."""
    law = state_law(code, filer.year)
    figures = FilerFigures(law, filer)
    starts = [0.0]
    for row in (schedule.starts for schedule in law.schedules.values()):
        # A status with fewer brackets than another repeats its first.
        for single, joint, head in zip_longest(
            row.of("single")[1:], row.of("joint")[1:], row.of("head")[1:], fillvalue=0.0
        ):
            starts.append(figures.number(Number(single=single, joint=joint, head=head, indexed=row.indexed)))
    return list(np.sort(np.broadcast_arrays(*starts), axis=0))


def test_a_fixed_threshold_stays_among_indexed_ones():
    assert bracket_starts("OR", single(2050, index=2.0)) == [0, 9_100, 22_800, 125_000]
    assert bracket_starts("CA", single(2050, index=2.0))[-3:] == [921_854, 1_000_000, 1_536_426]


def test_an_amount_enacted_for_a_later_year_is_not_inflated_twice():
    assert bracket_starts("MT", single(2027, index=1.03)) == [0, 65_000]
    assert bracket_starts("MT", single(2030, index=1.03**4)) == pytest.approx([0, 65_000 * 1.03**3])


def test_arkansas_indexes_by_at_most_three_percent_a_year():
    filer = single(2028, index=np.array([1.02, 1.2]))
    np.testing.assert_allclose(bracket_starts("AR", filer)[1], [5_800 * 1.02, 5_800 * 1.03**2])


def test_brackets_follow_each_paths_status():
    starts = np.array(bracket_starts("NJ", StateFiler(2026, np.array([False, True]), 60, 60)))
    assert starts[:, 0].tolist() == [0, 0, 20_000, 35_000, 40_000, 75_000, 500_000, 1_000_000]
    assert starts[:, 1].tolist() == [0, 20_000, 50_000, 70_000, 80_000, 150_000, 500_000, 1_000_000]


def test_a_survivor_has_both_peoples_income_and_one_exclusion():
    income = StateIncome(PersonalIncome(gross_pensions=30_000.0), PersonalIncome(ira_distributions=30_000.0))
    filer = StateFiler(2026, np.array([True, False]), 70, 70)
    taxable = state_return("NY", filer, income, FederalLines(60_000.0)).taxable_income
    assert taxable.tolist() == [60_000 - 40_000 - 16_050, 60_000 - 20_000 - 8_000]


def test_the_worksheet_reads_like_the_form():
    lines = state_worksheet("KY", single(age=70), *forms(gross_pensions=60_000, benefits=17_000))
    assert dict(lines) == pytest.approx(
        {
            "Federal adjusted gross income": 77_000,
            "Social Security": -17_000,
            "Retirement income exclusion": -31_110,
            "State adjusted gross income": 28_890,
            "Standard deduction": -3_360,
            "State taxable income": 25_530,
            "Tax before credits": 893.55,
            "Credit at 65": -40,
            "State tax": 853.55,
        }
    )


def test_which_states_have_what():
    def having(trait):
        return " ".join(sorted(code for code in state_names() if trait(state_law(code))))

    assert having(lambda law: not law.taxes_income) == "AK FL NH NV SD TN TX WY"
    assert having(lambda law: law.community_property) == "AZ CA ID LA NM NV TX WA WI"
    assert having(lambda law: law.reads & AFTER_DEDUCTIONS) == "AL CO IA MO ND NE OR VT"
