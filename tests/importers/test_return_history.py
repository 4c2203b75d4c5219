import calendar
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outlast.importers.bounds import TableError
from outlast.importers.return_history.columns import Choice
from outlast.importers.return_history.dated_table import read_table
from outlast.importers.return_history.reading import read_history
from outlast.plan.schema.history import bundled_history

CLEAN = """year,stocks,Obligations à terme,inflation
2007,0.0548,0.1021,0.0408
2008,-0.3655,0.2010,0.0009
2009,0.2594,-0.1112,0.0272
2010,0.1482,0.0846,0.0150
"""
PERCENT = """year,stocks,Obligations à terme,inflation
2007,5.48,10.21,4.08
2008,-36.55,20.10,0.09
2009,25.94,-11.12,2.72
2010,14.82,8.46,1.50
"""
HEADER, *ROWS = PERCENT.splitlines()
EXPECTED = {
    "name": "mine",
    "frequency": "yearly",
    "first": "2007-01",
    "inflation": (0.0408, 0.0009, 0.0272, 0.015),
    "returns": {
        "stocks": (0.0548, -0.3655, 0.2594, 0.1482),
        "Obligations à terme": (0.1021, 0.201, -0.1112, 0.0846),
    },
}


def read(content, choices=None, **options):
    return read_history(
        read_table(content.encode() if isinstance(content, str) else content), "mine", choices, **options
    )


def problem(content, choices=None):
    try:
        return read(content, choices).problem
    except TableError as error:
        return str(error)


def each_figure(format):
    rows = (row.split(",") for row in ROWS)
    return "\n".join([HEADER, *(",".join([year, *map(format, figures)]) for year, *figures in rows)])


SAVED_AS = {
    "fractions": CLEAN,
    "percent": PERCENT,
    **{
        name: PERCENT.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "windows line ends": PERCENT.replace("\n", "\r\n"),
    "old mac line ends": PERCENT.replace("\n", "\r"),
    "tabs": PERCENT.replace(",", "\t"),
    "decimal commas": PERCENT.replace(",", ";").replace(".", ","),
    "fractions with decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": each_figure(lambda figure: f'"{figure.replace(".", ",")}"'),
    "declared separator": "sep=;\n" + PERCENT.replace(",", ";"),
    "percent signs": each_figure(lambda figure: f"{figure}\u00a0%"),
    "accountant's negatives": each_figure(
        lambda figure: f"({figure[1:]}%)" if "-" in figure else f"{figure}%"
    ),
    "true minus": PERCENT.replace("-", "−"),
    "title and notes": f"Returns, 2007 to 2010\nSource:,my notes\n\n{PERCENT}\nFrom the 2011 yearbook",
    "totals": PERCENT + "Average 2007-2010,2.4,6.9,2.1",
    "blank rows": PERCENT.replace("\n", "\n,,,\n \n"),
    "line of units": "\n".join([HEADER, "-,%,€,-", *ROWS]),
    "units in the header": PERCENT.replace("stocks", "stocks (%)").replace("inflation", '"CPI, in %"'),
    "newest first": "\n".join([HEADER, *ROWS[::-1]]),
    "repeated header": "\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "row numbers": "\n".join([f",{HEADER}", *(f"{number},{row}" for number, row in enumerate(ROWS))]),
    "remarks": "\n".join([f"{HEADER},note", *(f"{row},checked" for row in ROWS)]),
    "year ends": PERCENT.replace("\n20", "\n12/31/20"),
    "year ends, day first": PERCENT.replace("\n20", "\n31.12.20"),
    "years as decimals": "\n".join([HEADER, *(row[:4] + ".0" + row[4:] for row in ROWS)]),
}


@pytest.mark.parametrize("saved", SAVED_AS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved):
    reading = read(SAVED_AS[saved])
    assert reading.problem == ""
    assert reading.history.model_dump() == EXPECTED


MONTHS = [date(1999 + (month + 6) // 12, (month + 6) % 12 + 1, 1) for month in range(14)]
SPELLINGS = [
    *(
        lambda day, form=form: day.strftime(form)
        for form in ("%Y-%m", "%Y-%m-%d", "%Y%m", "%Y%m%d", "%YM%m", "%m/%Y")
    ),
    *(
        lambda day, form=form: day.strftime(form)
        for form in ("%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%b-%y", "%B %Y")
    ),
    *(
        lambda day, form=form: day.strftime(form)
        for form in ('"%b %d, %Y"', "%d-%b-%Y", "%Y-%m-%dT00:00:00Z")
    ),
    lambda day: f"{calendar.monthrange(day.year, day.month)[1]}.{day:%m.%Y}",
    lambda day: f"{day:%Y.%m}".rstrip("0"),
    lambda day: str((day - date(1899, 12, 30)).days),
    lambda day: f"{day:%Y,%b}",
]


@pytest.mark.parametrize("format", SPELLINGS, ids=lambda format: format(MONTHS[3]))
def test_months_however_they_are_spelled(format):
    header = "year,month" if format is SPELLINGS[-1] else "date"
    rows = [f"{format(day)},{index - 4}.5%,0.2%" for index, day in enumerate(MONTHS)]
    history = read("\n".join([f"{header},stocks,inflation", *rows[::-1]])).history
    assert (history.frequency, history.first) == ("monthly", "1999-07")
    assert history.returns["stocks"][3:6] == (-0.015, 0.005, 0.015)


@pytest.mark.parametrize("frequency", ["yearly", "monthly"])
@pytest.mark.parametrize("scale", [1, 100])
def test_the_bundled_history_survives_a_round_trip(frequency, scale):
    past = bundled_history(frequency)
    rows = (
        ",".join(
            [
                f"{past.row_start(row) // 12}-{past.row_start(row) % 12 + 1}",
                *(f"{x * scale:.8g}" for x in rates),
            ]
        )
        for row, rates in enumerate(zip(past.inflation, *past.returns.values(), strict=True))
    )
    history = read("\n".join([f"date,inflation,{','.join(past.returns)}", *rows])).history
    assert history.model_dump(exclude={"name"}) == past.model_dump(exclude={"name"})


def test_real_returns_are_stored_as_nominal():
    reading = read(
        "year,Real stocks,Real estate,inflation\n2000,10%,10%,5%\n2001,-10%,-10%,2%",
        assets={"Stocks": "stocks"},
    )
    assert reading.history.returns == {"Stocks": (0.155, -0.082), "Real estate": (0.1, -0.1)}
    assert reading.preview().values("basis") == ["real", "nominal", None]


def test_without_a_column_inflation_is_the_us_record_or_a_given_rate():
    content = "year,stocks\n1979,18.5\n1980,-31.7"
    reading = read(content)
    assert reading.history.inflation == (0.1329, 0.1252) and "US record" in reading.notes[0]
    assert read(content, inflation=0.03).history.inflation == (0.03, 0.03)
    assert "add a column called inflation" in problem(content.replace("19", "18"))


def test_index_levels_are_asked_about_and_then_turned_into_returns():
    content = 'year,stocks,CPI\n2000,"1,000.00",200\n2001,"1,100.00",204\n2002,990.00,214.2'
    assert '"stocks": its figures are about' in problem(content)
    history = read(content, {"stocks": Choice(unit="index"), "CPI": Choice(unit="index")}).history
    assert (history.first, history.returns["stocks"], history.inflation) == (
        "2001-01",
        (0.1, -0.1),
        (0.02, 0.05),
    )


def test_yearly_rates_in_monthly_rows_are_asked_about():
    content = "month,stocks,inflation\n" + "\n".join(
        f"2001-{month},{month - 5}%,3.0%" for month in range(1, 13)
    )
    assert problem(content).startswith('"inflation": its figures are about 3 a month')
    history = read(content, {"inflation": Choice(unit="yearly_percent")}).history
    assert (1 + history.inflation[0]) ** 12 == pytest.approx(1.03)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (PERCENT.replace("stocks", "s" * 501), "row 1: has a name of over 500 letters"),
        (HEADER, "has no rows with a date"),
        (b"PK\x03\x04\x14\x00", "save it as CSV"),
        ("\n".join(ROWS), "row 1: the figures have no header"),
        ("\n".join([HEADER, ROWS[0]]), "row 2: is the only row"),
        (PERCENT.replace("2010", "2012"), "row 5: there is a gap before 2012, with nothing for 2010 to 2011"),
        (PERCENT.replace("2009", "2008"), "row 4: 2008 is also in row 3"),
        (PERCENT.replace("2007", "2oo7"), 'row 2: "2oo7" is not a date'),
        (PERCENT.replace("2007", ""), "row 2: has no date"),
        (PERCENT.replace("2010", "201"), 'row 5: "201" is not a date'),
        (PERCENT.replace("25.94", ""), 'row 4, "stocks": there is no figure for 2009'),
        (PERCENT.replace("25.94", "n/a"), 'row 4, "stocks": "n/a" is not a number'),
        (PERCENT.replace("25.94", "NaN"), 'row 4, "stocks": "NaN" is not a number'),
        (PERCENT.replace("25.94", '"25,94"'), 'row 4, "stocks": "25,94" does not use "."'),
        (PERCENT.replace("25.94", "25,94"), "row 4: has more figures than the header"),
        (PERCENT.replace("25.94", "25.94%"), 'row 2, "stocks": "5.48" has no % sign'),
        (PERCENT.replace("-36.55", "-136.55"), 'row 3, "stocks": -136.55% is outside -100% to 1,000%'),
        (PERCENT.replace("Obligations à terme", "stocks"), 'row 1: two columns are called "stocks"'),
        (PERCENT.replace("Obligations à terme", "real stocks"), "would both be the asset"),
        (PERCENT.replace("Obligations à terme", "CPI"), "each look like inflation"),
        (each_figure(lambda figure: f"{figure} bp") + "\n2011,1,1,1", 'row 2, "stocks": "5.48 bp" is not'),
        ("year,stocks,cash\n2001,-12,0.03\n2002,20,0.02", '"cash": its figures are about 0.025 a year'),
        ("year,stocks\n2001,1.12\n2002,0.93", '"stocks": its figures are about 1.03 a year'),
        ("year,inflation\n2001,2%\n2002,3%", "has no column of returns"),
        ("date,stocks\n2001-03,1%\n2001-06,2%\n2001-09,1%", "a quarter apart"),
        ("date,stocks\n" + "\n".join(f"2001-03-{day},1%" for day in range(1, 29)), "more than one a month"),
        ("date,stocks\n2001-03,1%\n2001-04,2%", "has only 2 months"),
    ],
)
def test_what_is_wrong_or_unclear_is_named(content, message):
    assert message in problem(content)


def test_a_column_can_be_skipped_renamed_or_corrected():
    choices = {
        "stocks": Choice(name="world", role="bonds", real=True),
        "Obligations à terme": Choice(role="skip"),
    }
    reading = read(PERCENT.replace("20.10", ""), choices)
    assert list(reading.history.returns) == ["world"]
    assert reading.stored_rows().rows[0] == ("2007", pytest.approx(1.0548 * 1.0408 - 1), 0.0408)


SCRAPS = st.sampled_from(
    [*',;"\n\t%-.()e0 9²٣', "", "1e99", "2008", "Jan", "13/13/13", "99999", "\0", "year", "\r"]
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.sampled_from([text for text in SAVED_AS.values() if isinstance(text, str)]),
    st.lists(st.tuples(st.integers(0, 160), st.integers(0, 6), SCRAPS), max_size=4),
    st.sampled_from([None, "index", "yearly_percent", "factor"]),
)
def test_a_damaged_file_gives_a_history_or_a_message(content, slips, unit):
    for place, length, scrap in slips:
        content = content[:place] + scrap + content[place + length :]
    try:
        reading = read(content, {"stocks": Choice(unit=unit)})
    except TableError as error:
        assert "\n" not in str(error)
    else:
        assert (reading.history is None) == bool(reading.problem)
        assert len(reading.preview().rows) == len(reading.columns)


def test_a_monthly_column_s_yearly_rate_compounds_twelve_months():
    rows = "".join(f"2020-{month:02d},1.00%,0.10%\n" for month in range(1, 13))
    found = read(f"date,stocks,inflation\n{rows}")
    assert found.yearly_rate(found.columns[0]) == pytest.approx(1.01**12 - 1)


def test_a_column_with_no_name_is_called_by_its_place():
    table = read_table(b"year,stocks,,inflation\n2007,5%,3%,2%\n2008,6%,4%,2%\n2009,7%,1%,2%\n")
    assert list(table.headers.values()) == ["stocks", "column 3", "inflation"]
