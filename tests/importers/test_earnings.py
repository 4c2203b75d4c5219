import json
import random
from datetime import date
from pathlib import Path

import pytest

from outlast.importers.bounds import TableError
from outlast.importers.earnings.comparison import compare
from outlast.importers.earnings.reading import read_earnings
from outlast.importers.earnings.record import EarningsRecord
from tests.importers.workbooks import workbook

SAMPLES = Path(__file__).parents[1] / "data" / "imports"
CASES = json.loads((SAMPLES / "earnings.json").read_text(encoding="utf-8"))
each_sample = pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
SAVED_AS = {
    "as it is": str.encode,
    "utf-16": lambda text: text.encode("utf-16"),
    "marked, with windows line ends": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "capitals": lambda text: text.upper().encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no dollar signs": lambda text: text.replace("$", "").encode(),
    "a title": lambda text: text.encode() if "<" in text else f"Résumé of 2026\n{text}".encode("cp1252"),
}


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("saved", SAVED_AS)
@each_sample
def test_known_records(case, saved):
    record = read_earnings(SAVED_AS[saved](sample(case["file"])))
    assert record.earnings == pytest.approx(
        {int(y): amount for y, amount in case["earnings"].items()}, abs=0.05
    )
    assert (record.born and str(record.born), record.estimate) == (case.get("born"), case.get("pia"))


@pytest.mark.parametrize(
    "content",
    [
        b'Year,Social Security,Medicare\n1990,"$1,999","$2,500"\n1991,200,200',
        b"Year;Medicare;Social Security\n1990;2500;1999\n1991;200;200",
        b"1990 1999\n1991 200\n1992 Not yet recorded",
        b"Printed 12/19/2026\n1990 $1,999 $2,500 1991 $200 $200\nCopyright 2026",
        workbook(Record=[["Year", "Social Security", "Medicare"], [1990, 1999, 2500], [1991, 200, 200]]),
    ],
    ids=["csv", "medicare first", "one column", "dated page", "workbook"],
)
def test_a_table_laid_out_another_way(content):
    assert read_earnings(content).earnings == {1990: 1999, 1991: 200}


def test_what_is_not_taken_as_it_stands_is_said():
    assert read_earnings(b"1981-1982 $101 $101\n1985 $5 $5\n1986 Not yet recorded").notes == (
        "Totals were spread evenly over 1981 to 1982.",
        "Not yet posted, and left out: 1986.",
        "No row was found for 1983 to 1984, so nothing counts as earned then.",
    )


TABLE = "2001 $1,000 $1,000\n2002 $2,000 $2,100\n2003 $3,000 $3,000"
STATEMENT = sample("ssa_statement.xml")
REFUSED = {
    "has no table of earnings": "Dear Sir",
    'line 2: "$2.000" is not an amount': TABLE.replace("2,000", "2.000"),
    'line 2: "-$2,000" is not an amount': TABLE.replace("$2,000", "-$2,000"),
    "line 2: 2002 needs two amounts": TABLE.replace("$2,000", ""),
    "line 1: 2001 needs two amounts": TABLE.replace("2002", "2oo2"),
    "line 1: there is no amount for 2001": TABLE.replace("$1,000", "unknown"),
    "line 3: there is no amount for 2003": TABLE.replace("$3,000", ""),
    "line 3: 2001 is given twice": TABLE.replace("2003", "2001"),
    "line 1: 2001 to 1990 cannot be": TABLE.replace("2001", "2001-1990"),
    "only Medicare": "Year Medicare\n2001 $5",
    "over 120 years": "1940-2070 $1 $1",
    "over 500,000 characters": TABLE * 10_000,
    "is a web page": "<!DOCTYPE html><html>",
    "XML entities": '<!DOCTYPE a [<!ENTITY b "c"><!ENTITY d "&b;&b;">]><a>&d;</a>',
    "nested over 40 deep": "<a>" * 41,
    "holds no Social Security earnings": "<OFX/>",
    "damaged or cut short": STATEMENT[:3000],
    'FicaEarnings for 1987: "NaN"': STATEMENT.replace(">3427<", ">NaN<"),
    'DateOfBirth: "1968-14-23"': STATEMENT.replace("1968-04", "1968-14"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_wrong_is_named(message):
    with pytest.raises(TableError) as refusal:
        read_earnings(REFUSED[message].encode())
    assert message in str(refusal.value)


def test_continued_work_explains_the_statement():
    record = read_earnings(sample("ssa_unquoted_xmlns.xml").encode())
    benefit = compare(record, record.born, 2026)
    assert benefit.if_work_stops < 0.9 * record.estimate
    assert benefit.if_work_continues == pytest.approx(record.estimate, rel=0.01)
    assert "$88,580 a year until 67" in benefit.reasons[0]


@each_sample
def test_a_damaged_record_gives_earnings_or_a_message(case):
    chance, text = random.Random(1), sample(case["file"])
    scraps = [*'<>"&$,.-\n\t\0 9²٣', "", "1999", "0000", "1e99", "-1", "<!DOCTYPE a>", "Not yet recorded"]
    for _ in range(150):
        damaged = text
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(damaged))
            damaged = damaged[:place] + chance.choice(scraps) + damaged[place + chance.randrange(6) :]
        try:
            record = read_earnings(damaged.encode())
            assert not record.born or compare(record, record.born, 2026).if_work_stops >= 0
        except TableError as error:
            assert "\n" not in str(error)
        else:
            assert all(0 <= amount < 1e9 for amount in record.earnings.values())


def test_no_more_work_is_assumed_once_the_record_reaches_the_year_before_full_retirement_age():
    benefit = compare(
        EarningsRecord(dict.fromkeys(range(1990, 2027), 40_000.0), (), False), date(1960, 6, 2), 2027
    )
    assert benefit.if_work_continues == benefit.if_work_stops and not benefit.reasons
