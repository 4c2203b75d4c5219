import csv
import io
import json
import random
import re
from pathlib import Path

import openpyxl
import pytest

from outlast.importers.bounds import TableError
from outlast.importers.holdings import preview
from outlast.importers.holdings.asset_classes import read_position
from outlast.importers.holdings.labels import read_title
from outlast.importers.holdings.ofx import MOST_TAGS
from outlast.importers.holdings.reading import read_holdings
from outlast.importers.holdings.statement import BONDS, CASH, STOCKS
from outlast.reporting.csv_files import csv_text

SAMPLES = Path(__file__).parents[1] / "data" / "holdings"
CASES = json.loads((SAMPLES / "expected.json").read_text())
TABLES = [case for case in CASES if case["file"].endswith(".csv")]
REFUSED_FOR = {"sheet_side_by_side.csv": "side by side", "savings_bonds.txt": "no table of holdings"}


def by_file(case):
    return case["file"]


def sample(name):
    return (SAMPLES / name).read_bytes()


def read(text):
    return read_holdings(re.sub(r"(?m)^ +", "", text).encode())


def figures(statement):
    return [(each.last_four, each.kind, each.balance, each.basis) for each in statement.accounts]


def check(case, content):
    if case.get("refused"):
        with pytest.raises(TableError, match=r"only transactions.*download your positions"):
            read_holdings(content)
        return
    if case["file"] in REFUSED_FOR:
        with pytest.raises(TableError, match=REFUSED_FOR[case["file"]]):
            read_holdings(content)
        return
    statement = read_holdings(content)
    assert (statement.discrepancies(), statement.in_doubt) == ([], [])
    for got, expected in zip(preview.as_json(statement)["accounts"], case["accounts"], strict=True):
        for key in expected.keys() - {"mix"}:
            assert got[key] == pytest.approx(expected[key], abs=0.05)
        assert sum(each["value"] for each in got["holdings"]) == pytest.approx(got["balance"])
        if expected.get("mix"):
            assert got["mix"] == pytest.approx(got["mix"] | expected["mix"], abs=1e-4)
        elif "mix" in expected:
            assert got["mix"] is None
        assert bool(got["unclassified"]) == (got["mix"] is None)


@pytest.mark.parametrize("case", CASES, ids=by_file)
def test_samples(case):
    check(case, sample(case["file"]))


def as_text(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **options).writerows(rows)
    return text.getvalue()


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            plain = [cell.strip().replace("$", "").replace(",", "") for cell in row]
            sheet.append(
                [
                    float(p) if re.fullmatch(r"[-+]?\d+\.\d+", p) else c
                    for p, c in zip(plain, row, strict=True)
                ]
            )
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def with_decimal_commas(cell):
    is_figure = re.fullmatch(r"[-+($\d,.%) ]+", cell)
    return cell.translate(str.maketrans(",.", ".,")) if is_figure else cell


SAVED_AGAIN = {
    "utf-16": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "cp1252": lambda rows: as_text([["Café export"], *rows]).encode("cp1252"),
    "semicolons": lambda rows: as_text(rows, ";").encode(),
    "decimal commas": lambda rows: as_text([map(with_decimal_commas, row) for row in rows], ";").encode(),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode("utf-8-sig"),
    "upper case": lambda rows: as_text(rows).upper().encode(),
    "lower case": lambda rows: as_text(rows).lower().encode(),
    "blank rows": lambda rows: as_text(each for row in rows for each in (row, ["", ""])).encode(),
    "title": lambda rows: as_text([["My investments, December 2026"], [], *rows]).encode(),
    "padded": lambda rows: as_text([*row, *[""] * (20 - len(row))] for row in rows).encode(),
    "workbook": lambda rows: as_workbook(Notes=[["From my broker"]], Sheet1=rows),
}


@pytest.mark.parametrize("way", SAVED_AGAIN)
@pytest.mark.parametrize("case", TABLES, ids=by_file)
def test_a_table_saved_again_reads_the_same(case, way):
    rows = list(csv.reader(io.StringIO(sample(case["file"]).decode("utf-8-sig"), newline="")))
    check(case, SAVED_AGAIN[way](rows))


@pytest.mark.parametrize("case", [case for case in CASES if case["file"].endswith("fx")], ids=by_file)
def test_ofx_saved_again_reads_the_same(case):
    text = sample(case["file"]).decode()
    for content in (text.encode("utf-16"), text.lower().encode(), text.replace("<", "\r\n\r\n<").encode()):
        check(case, content)


@pytest.mark.parametrize(
    "name",
    [
        "etrade_portfolio.csv",
        "ibkr_activity.csv",
        "merrill_export.csv",
        "schwab_custaccs.csv",
        "tiaa_three_plans.csv",
        "statement_sgml.ofx",
    ],
)
def test_balances_are_checked_against_the_files_totals(name):
    assert {account.agrees for account in read_holdings(sample(name)).accounts} == {True}


def test_a_lost_row_shows_against_the_total():
    content = re.sub(rb'"SWAGX".*\n', b"", sample("schwab_one_account.csv"))
    assert read_holdings(content).discrepancies() == [
        "Individual ...401: the holdings add up to $214,913, but the file's total is $276,676."
    ]


LAYOUTS = {
    "sections and subtotals": (
        """Holdings for Joint Brokerage - 4417 as of 12/01/2026
        Stocks
        Name,Symbol,Quantity,Last ($),Market Value ($),Total Cost ($)
        ACME WIDGETS,ACMW,10,100,"1,000.00",400
        Total Stocks,,,,"1,000.00",400
        Fixed Income
        Name,Symbol,Quantity,Last ($),Market Value ($),Total Cost ($)
        SPRINGFIELD WTR REV,,3000,100,"3,000.00","2,900.00"
        Total Fixed Income,,,,"3,000.00",
        Total,,,,"4,000.00",""",
        [("4417", "taxable", 4000, 3300)],
    ),
    "facts above the table": (
        """Account Number:,8812-3345
        Account Type:,Roth IRA
        Investment Option,Units,Unit Price,Balance,% of Total
        Total Stock Market,10,50,$500.00,50%
        Total Bond,50,10,$500.00,50%
        Total,,,"$1,000.00",100%""",
        [("3345", "roth", 1000, None)],
    ),
    "accounts named once, with a total of all": (
        """Account,Asset Class,Description,Ticker,Quantity,Value,Unrealized G/L Amt.
        Individual (...1111),Equity,ZENITH LABS,ZZLB,5,600,100
        ,Cash & Money Market Funds,US DOLLAR,,400,400,
        SEP-IRA (...2222),Fixed Income,OAK CORE PLUS,OAKPX,70,700,(20)
        Total,,,,,1700,80""",
        [("1111", "taxable", 1000, 900), ("2222", "traditional", 700, None)],
    ),
    "lots priced per 100": (
        """Acct #,Registration,Security Description,Trade Date,Qty,Price,Unit Cost,Mkt Value
        555000123,JTWROS,US TREASURY NOTE,01/05/2024,10000,99,98,9900
        555000123,JTWROS,US TREASURY NOTE,03/05/2025,10000,99,97,9900""",
        [("0123", "taxable", 19800, 19500)],
    ),
    "a sum above its lots": (
        """Account Number: *1234
        Nick Name:,Joint
        Symbol,Shares,Market Value,Trade Date1,Total Cost1
        VTI,10,1000,Detail,500
        VTI,4,400,01/02/2020,200
        VTI,6,600,01/02/2021,300
        BND,1,70,01/02/2021,80""",
        [("1234", "taxable", 1070, 580)],
    ),
    "headings with sums": (
        """Symbol,Description,Quantity,Market Value
        Equities,,,300
        VTI,,1,100
        VOO,,1,200
        Fixed Income,,,100
        BND,,1,100
        Cash,,,50""",
        [(None, None, 450, None)],
    ),
    "a total of every column": (
        """Symbol,Quantity,Price,Value
        VTI,1,100,100
        BND,2,50,100
        Total,3,150,200""",
        [(None, None, 200, None)],
    ),
    "cash that equals the rest by chance": ("Symbol,Value\nCash,100\nVTI,100", [(None, None, 200, None)]),
    "cash beside the table": (
        """Health Savings Account
        Cash Balance,"$2,000.00"
        Investment,Balance
        Total Stock Market,400
        Total International,100
        Total Account Value,"$2,500.00" """,
        [(None, "hsa", 2500, None)],
    ),
    "only balances": (
        """Account Name,Account Number,Balance
        My 401k,XXXX9001,"$12,000.00"
        HSA,XXXX9002,$800.00
        Total,,"$12,800.00" """,
        [("9001", "traditional", 12000, None), ("9002", "hsa", 800, None)],
    ),
    "nicknames above each header": (
        """Safety Net
        Fund,Ticker,Shares,Current Balance
        Some Treasury ETF,QQTR,1,100
        House
        Fund,Ticker,Shares,Current Balance
        Some Treasury ETF,QQTR,2,200""",
        [(None, None, 100, None), (None, None, 200, None)],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_layouts(layout):
    text, expected = LAYOUTS[layout]
    statement = read(text)
    assert figures(statement) == expected
    assert statement.discrepancies() == []
    assert all(account.mix for account in statement.accounts) == (layout != "only balances")


def test_a_workbook_may_have_a_sheet_for_each_account():
    header = ["Symbol", "Value"]
    content = as_workbook(**{"Roth IRA": [header, ["VTI", "10.0"]], "Joint": [header, ["BND", "20.0"]]})
    assert figures(read_holdings(content)) == [(None, "roth", 10, None), (None, "taxable", 20, None)]


@pytest.mark.parametrize(
    ("symbol", "name", "category", "mix"),
    [
        ("", "Oak Mid-Cap Index Trust", "", STOCKS),
        ("", "Oak Russell 2000 Index", "", STOCKS),
        ("ZZGC", "ZED GOLD CORP", "", STOCKS),
        ("ZZCC", "OAK US CASH COWS DIVIDEND ETF", "", STOCKS),
        ("", "Oak High Dividend Yield Index Fund", "", STOCKS),
        ("", "Oak Emerging Markets Bond Fund", "", BONDS),
        ("", "APPLE INC 3.25% 02/23/2036", "", BONDS),
        ("", "Oak Treasury Money Market Fund", "", CASH),
        ("ABCXX", "", "", CASH),
        ("", "Oak LifeStrategy Growth Fund", "", None),
        ("", "Oak Stable Value Fund", "", None),
        ("", "Oak Stock and Bond Fund", "", None),
        ("ZZZZ", "", "", None),
        ("ZZZZ", "", "Stocks", None),
        ("ZZZZ", "OAK OPPORTUNITIES ETF", "Stocks", None),
        ("AAPL270115C280", "APPLE INC", "", None),
    ],
)
def test_classes(symbol, name, category, mix):
    assert read_position(symbol, name, 1.0, None, category).mix == mix


@pytest.mark.parametrize(
    ("label", "name", "last_four", "kind"),
    [
        ("Individual Roth 401k 12345678", "Individual Roth 401(k)", "5678", "roth"),
        ("Individual Retirement Account XXXX-1234", "Individual Retirement Account", "1234", "traditional"),
        ("Individual 529 (1234 5678 90)", "Individual 529", "7890", None),
        ("Brokerage ending in 0401", "Brokerage", "0401", None),
        ("Ira and Ruth Joint ...123", "Ira and Ruth Joint", "123", None),
    ],
)
def test_labels(label, name, last_four, kind):
    account = read_title(label).new_account()
    assert (account.name, account.last_four, account.kind) == (name, last_four, kind)


def test_no_full_account_number_is_kept():
    own = b"Account Number,Account Name,Description,Value\n987654321,IRA 987654321,Odd 987654321,5\n"
    for content in (
        own,
        *(sample(case["file"]) for case in CASES if "accounts" in case and case["file"] not in REFUSED_FOR),
    ):
        statement = read_holdings(content)
        words = [f"{each.name} {each.last_four}" for each in statement.accounts] + statement.notes
        words += [each.label for each in preview.to_classify(statement.accounts)]
        assert not re.search(r"\d{5}", " ".join(words))


def test_a_name_is_never_a_formula_in_csv():
    statement = read("Account Name,Symbol,Value\n=1+1 IRA,VTI,5")
    assert (
        next(csv.DictReader(io.StringIO(csv_text(preview.accounts_table(statement)))))["account"]
        == "'=1+1 IRA"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table of holdings"),
        ("Symbol,Quantity\nVTI,5", "Market Value"),
        ("Symbol,Quantity,Value\nVTI,5,lots", 'row 2: the value of VTI is "lots"'),
        ("Symbol,Quantity,Value\nVTI,5,1,500.00", "row 2: has more cells"),
        ("Symbol,Value\nBND,5\nVTI,15O0", "row 3: the value of VTI"),
        ("Header,Symbol,Value\nData,VTI,5\nData,BND,5", "row 1: Header or Data has moved"),
        ("Symbol,Value\nVTI,€15.00", "row 2: .* US dollars"),
        ("Symbol,Currency,Value\nVTI,CAD,15", "row 2: is not in US dollars"),
        ("Date,Symbol,Value\n1/1/2026,VTI,5\n2/1/2026,VTI,6", "row 3: repeats a holding"),
        ("Date,Description,Amount,Balance\n1/1/2026,Fee,-5,100", "only transactions"),
        ("Account,Symbol,Value\n" + "".join(f"1000{n},VTI,5\n" for n in range(41)), "over 40 accounts"),
        ('<!DOCTYPE OFX [<!ENTITY a "b">]><OFX>&a;</OFX>', "entities"),
        ("<OFX>" + "<A>" * 30 + "</A></OFX>", "nests"),
        ("<OFX>" + "<A>1" * MOST_TAGS + "</OFX>", "tags"),
        ("<OFX><INVSTMTRS>", "ends before"),
        (
            "<OFX><INVSTMTRS><INVPOSLIST>\n<POSMF><MKTVAL>x</POSMF></INVPOSLIST></INVSTMTRS></OFX>",
            "line 2: MKTVAL",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(text, message):
    with pytest.raises(TableError, match=message):
        read(text)


def test_roth_money_in_a_traditional_plan_is_pointed_out():
    statement = read("My 401(k)\nFund,Source,Balance\nOak Bond,Pre-tax,100\nOak Bond,Roth deferral,50")
    assert "My 401(k) holds Roth money" in statement.notes[0]


def test_a_holding_with_no_value_is_reported():
    statement = read("Symbol,Quantity,Value\nVTI,5,1500\nZZZZ,7,--")
    assert statement.discrepancies() == ["Row 3: ZZZZ has no value, and is left out."]


@pytest.mark.parametrize("case", CASES, ids=by_file)
def test_a_damaged_file_is_read_or_refused(case):
    chance = random.Random(case["file"])
    scraps = [b"", b",", b'"', b"\n", b"<", b"</", b"-", b"Total", b"1e99", b"nan", b"\xff", b"\0", b"9" * 30]
    for _ in range(40):
        content = bytearray(sample(case["file"]))
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(content))
            content[at : at + chance.choice((0, 1, 5, 60))] = chance.choice(scraps)
        try:
            statement = read_holdings(bytes(content))
        except TableError as error:
            assert ": " in str(error)
        else:
            assert json.loads(json.dumps(preview.as_json(statement), allow_nan=False))["accounts"]
