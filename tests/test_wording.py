import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outlast import wording


@pytest.mark.parametrize(
    ("amount", "exact", "about", "short"),
    [
        (0, "$0", "$0", "$0"),
        (-0.4, "$0", "$0", "$0"),
        (950, "$950", "$950", "$950"),
        (-1234.56, "-$1,235", "-$1,230", "-$1.23k"),
        (999_600, "$999,600", "$1 million", "$1M"),
        (1_234_567, "$1,234,567", "$1.23 million", "$1.23M"),
        (2.5e9, "$2,500,000,000", "$2.5 billion", "$2.5B"),
    ],
)
def test_money(amount, exact, about, short):
    assert wording.dollars(amount) == exact
    assert wording.about_dollars(amount) == about
    assert wording.short_dollars(amount) == short


def test_signs_are_shown_only_on_figures_that_are_not_zero():
    assert wording.dollars(1200, signed=True) == "+$1,200"
    assert wording.percent(-0.00001, 1, signed=True) == "0.0%"
    assert wording.percent(0.045, signed=True) == "+4.5%"


@pytest.mark.parametrize(
    ("probability", "text"),
    [(0, "0"), (0.004, "under 1"), (0.87, "87"), (0.996, "over 99"), (1, "100")],
)
def test_chances(probability, text):
    assert wording.in_hundred(probability) == text


@settings(derandomize=True)
@given(st.floats(0, 1, exclude_min=True, exclude_max=True), st.integers(0, 2))
def test_an_uncertain_chance_never_reads_as_certain(probability, decimals):
    assert 0 < float(wording.in_hundred(probability, decimals).split()[-1]) < 100


def test_ages_counts_and_lists():
    assert [wording.age(years) for years in (67, 59.5, 66 + 10 / 12)] == ["67", "59½", "66 and 10 months"]
    assert [wording.counted(count, "year") for count in (1, 2.5, 1000)] == [
        "1 year",
        "2.5 years",
        "1,000 years",
    ]
    assert [wording.listed("abc"[:length]) for length in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert wording.month_name(2027 * 12 + 11) == "December 2027"
