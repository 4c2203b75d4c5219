import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outlast.dates import absolute_month
from outlast_desktop.dialogs.fields import dollar_field
from outlast_desktop.widgets.date_text import format_date, parse_age, parse_date, parse_month
from outlast_desktop.widgets.number_text import Unreadable, format_number, parse_number, split_period

seeded = settings(derandomize=True, max_examples=300, deadline=None, database=None)
KINDS = ("dollars", "percent", "number", "whole", "year", "age")
READ = {
    "dollars": {
        "1.2m": 1_200_000,
        "$85,000": 85_000,
        " 85K ": 85_000,
        "$1.25 million": 1_250_000,
        "1,234,567.89": 1_234_567.89,
        "-$30,000": -30_000,
        "$-30k": -30_000,
        "−5": -5,
        "1.234k": 1234,
        ".5m": 500_000,
    },
    "percent": {"4.5%": 0.045, "4.5": 0.045, "0.04 %": 0.0004, "-7.5%": -0.075, "0": 0, "1": 0.01, "7": 0.07},
    "whole": {"20,000": 20_000, "5k": 5000, "9,223,372,036,854,775,807": 2**63 - 1},
    "year": {"2030": 2030},
    "age": {
        "62": 62,
        "59½": 59.5,
        "59 1/2": 59.5,
        "62.25": 62.25,
        "66y 10m": 802 / 12,
        "66 years and 2 months": 794 / 12,
    },
}
REFUSED = {
    "dollars": [
        "1,5",
        "85.000",
        "1.200,50",
        "12,34",
        "0,500",
        "1,250m",
        "1e6",
        "nan",
        "inf",
        "4%",
        "85 000",
        "--5",
        "",
        "$",
        "٣",
    ],
    "percent": ["0.04", "4,5", "4,500", "$4", "4k"],
    "whole": ["1.5", "5.000"],
    "year": ["30", "2,030", "2030.0"],
    "age": ["2030", "62.6", "62.10", "66y 12m", "-1", "121", "62m"],
}


@pytest.mark.parametrize("kind", READ)
def test_reads_numbers_as_people_write_them(kind):
    assert {text: parse_number(text, kind) for text in READ[kind]} == READ[kind]


@pytest.mark.parametrize("kind", REFUSED)
def test_refuses_what_is_ambiguous(kind):
    for text in REFUSED[kind]:
        with pytest.raises(Unreadable):
            parse_number(text, kind)


def test_a_unit_stays_in_view_until_the_text_names_its_own(qtbot):
    field = dollar_field(None, "a year")
    qtbot.addWidget(field)
    qtbot.keyClicks(field, "7k")
    assert field.faint_words() == "a year"
    qtbot.keyClicks(field, " a month")
    assert field.faint_words() == ""
    field.commit()
    assert (field.text(), field.faint_words()) == ("$84,000", "a year")


def test_a_refusal_offers_both_readings():
    with pytest.raises(Unreadable, match=r"0\.04% or 4%"):
        parse_number("0.04", "percent")


def test_an_amount_may_name_its_period():
    assert [split_period(text) for text in ("2k a month", "2k/mo", "24k per year", "2m")] == [
        ("2k", 1),
        ("2k", 1),
        ("24k", 12),
        ("2m", None),
    ]


@seeded
@given(st.text("0123456789,.$%kmy-+ e½/", max_size=12) | st.text(max_size=60))
def test_any_text_is_read_or_refused(text):
    for parse in (
        parse_date,
        parse_month,
        *(lambda text, kind=kind: parse_number(text, kind) for kind in KINDS),
    ):
        try:
            value = parse(text)
        except Unreadable as refusal:
            assert str(refusal).endswith(".")
        else:
            assert isinstance(value, str) or math.isfinite(value)


@seeded
@given(st.from_regex(r"[0-9]{1,4}([.,][0-9]{1,4}){0,3}", fullmatch=True))
def test_dollars_are_read_only_where_a_european_reading_could_not_be_a_thousand_times_more(text):
    try:
        value = parse_number(text, "dollars")
    except Unreadable:
        return
    assert value == float(text.replace(",", ""))
    assert not re.search(r",[0-9]{1,2}(?![0-9])|\..*[.,]|^[0-9]{1,3}\.[0-9]{3}$", text)


@seeded
@given(st.integers(-(10**14), 10**14), st.integers(-(10**6), 10**6), st.integers(0, 1440), st.dates())
def test_what_is_shown_reads_back_the_same(cents, millionths, months, day):
    for kind, value in (("dollars", cents / 100), ("percent", millionths / 10**6), ("age", months / 12)):
        assert parse_number(format_number(value, kind), kind) == value
    iso = day.replace(year=1904 + day.year % 40 * 4).isoformat()
    assert (parse_date(format_date(iso)), parse_month(format_date(iso[:7]))) == (iso, iso[:7])


def test_dates_put_the_month_first_and_need_the_whole_year():
    for text in ("3/4/1968", "03-04-1968", "1968-03-04", "March 4th, 1968", "4 mar 1968"):
        assert parse_date(text) == "1968-03-04"
    for text in ("3/4/68", "14/3/1968", "2/30/1968", "3.4.1968", "1968", "Ma 4 1968", "Marcz 4 1968"):
        with pytest.raises(Unreadable):
            parse_date(text)


@pytest.mark.parametrize(
    ("text", "age"), [("62", 62), ("2028", 59 + 10 / 12), ("Jun 2028", 60.25), ("6/2028", 60.25)]
)
def test_an_age_may_be_typed_as_a_year_or_a_month(text, age):
    assert parse_age(text, absolute_month("1968-03")) == pytest.approx(age)
