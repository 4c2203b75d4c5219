"""However a portfolio is written out, the reader gives its true balances, or asks, or refuses."""

import csv
import io
import random

import pytest

from outlast.importers.bounds import TableError
from outlast.importers.holdings.answers import ImportAnswers
from outlast.importers.holdings.reading import read_holdings
from outlast.importers.holdings.statement import BONDS
from tests.importers.workbooks import workbook

FUNDS = [
    ("VTI", "Total Stock Market", "Stocks"),
    ("VXUS", "Total International", "Stocks"),
    ("ZZGRX", "Oak Opportunities", "Stocks"),
    ("ZED", "Zed Widgets Inc", "Stocks"),
    ("BND", "Total Bond Market", "Bonds"),
    ("ZZBDX", "Oak Core Plus Bond", "Bonds"),
    ("SPAXX", "Government Money Market", "Cash"),
]
ACCOUNTS = ["Pat 401k", "Sam 401k", "Sam Roth IRA", "Joint brokerage", "Rollover IRA", "HSA"]


def portfolio(chance):
    step = chance.choice((0.01, 0.01, 1, 1000))
    return {
        name: [
            (
                fund,
                [
                    round(chance.randint(round(1000 / step), round(60_000 / step)) * step, 2)
                    for _ in range(lots)
                ],
            )
            for fund in sorted(chance.sample(FUNDS, chance.randint(1, 5)), key=FUNDS.index)
            for lots in [chance.randint(1, 3)]
        ]
        for name in chance.sample(ACCOUNTS, chance.randint(1, 4))
    }


class Writer:
    """Writes a portfolio in one of the ways that brokers and households do."""

    def __init__(self, chance):
        pick = chance.choice
        self.naming = pick(("column", "title", "sum above", "sum below"))
        self.tickers = pick((True, True, False))
        self.lots = pick(("", "", "dates", "purchase date", "only lots"))
        self.sections = pick(("", "", "above", "below", "bare"))
        self.account_total = pick(("", "Total", "Account Total", "Subtotal", "{} Total", "blank"))
        self.grand_total = pick(("", "Grand Total", "Net worth", "Total", "Everything"))
        self.summary = pick(("", "", "accounts", "classes", "sources"))
        self.days = pick(
            ([""], [""], ["2026-10-31", "2026-11-30"], ["11/30/2026", "10/31/2026", "9/30/2026"])
        )
        self.rows = []

    def header(self):
        self.add("Account", "Symbol", "Description", "Purchase date", "Value", "As of")

    def add(self, account, symbol, name, bought, value, day):
        cells = [day] * (len(self.days) > 1) + [account] * (self.naming == "column")
        cells += [symbol] * self.tickers + [name] + [bought] * (self.lots in ("purchase date", "only lots"))
        self.rows.append([*cells, value if isinstance(value, str) else f"{value:.2f}"])

    def write(self, accounts):
        if self.summary == "accounts":
            self.rows += [
                ["Account", "Balance"],
                *([name, f"{worth(held):.2f}"] for name, held in accounts.items()),
                [],
            ]
        if self.naming != "title":
            self.header()
        for day in self.days:
            scale = 1 if day in ("", "2026-11-30", "11/30/2026") else 0.9
            scaled = {
                name: [(fund, [round(lot * scale, 2) for lot in lots]) for fund, lots in held]
                for name, held in accounts.items()
            }
            for name, held in scaled.items():
                self.account(name, held, day)
            if self.grand_total:
                self.add("", "", self.grand_total, "", sum(map(worth, scaled.values())), day)
        whole = sum(map(worth, accounts.values()))
        parts = {
            "classes": ("Asset class", "Stocks", "Bonds"),
            "sources": ("Source", "Employee", "Employer match"),
        }
        if self.summary in parts:
            title, first, second = parts[self.summary]
            self.rows += [[], [title, "Balance"], [first, f"{whole - 500:.2f}"], [second, "500.00"]]
        text = io.StringIO()
        csv.writer(text).writerows(self.rows)
        return text.getvalue()

    def account(self, name, held, day):
        if self.naming == "title":
            self.rows += [[], [name]]
            self.header()
        if self.naming == "sum above":
            self.add(name, "", name, "", worth(held), day)
        for kind in dict.fromkeys(fund[2] for fund, _ in held):
            section = [each for each in held if each[0][2] == kind]
            if self.sections == "above":
                self.add(name, "", kind, "", worth(section), day)
            for fund, lots in section:
                self.holding(name, fund, lots, day)
            if self.sections in ("below", "bare"):
                self.add(name, "", f"Total {kind}" * (self.sections == "below"), "", worth(section), day)
        if self.naming == "sum below":
            self.add(name, "", name, "", worth(held), day)
        elif self.account_total:
            self.add(name, "", self.account_total.format(name).replace("blank", ""), "", worth(held), day)

    def holding(self, account, fund, lots, day):
        symbol, name, _ = fund
        if self.lots != "only lots":
            self.add(account, symbol, name, "", sum(lots), day)
        for number, lot in enumerate(lots if self.lots else (), 1):
            bought = f"0{number}/04/2019"
            if self.lots == "dates":
                self.add(account, bought, "" if self.tickers else bought, "", lot, day)
            else:
                self.add(account, symbol, name, bought, lot, day)


def worth(held):
    return sum(sum(lots) for _, lots in held)


def outcome(seed):
    chance = random.Random(seed)
    accounts = portfolio(chance)
    text = Writer(chance).write(accounts)
    try:
        statement = read_holdings(text.encode())
    except TableError:
        return "refused", text
    if statement.in_doubt:
        return "asked", text
    assert statement.discrepancies() == [], text
    balances = sorted(account.balance for account in statement.accounts)
    return "read" if balances == pytest.approx(
        sorted(map(worth, accounts.values())), abs=0.05
    ) else "wrong", text


def test_a_random_portfolio_never_gives_another_sum():
    outcomes = [outcome(seed) for seed in range(400)]
    assert [text for result, text in outcomes if result == "wrong"][:1] == []
    assert sum(result == "read" for result, _ in outcomes) > 0.8 * len(outcomes)


def read(*lines):
    return read_holdings("\n".join(lines).encode())


def roles(statement):
    return [line.position.role for line in ImportAnswers({}).lines(statement)]


@pytest.mark.parametrize(
    ("lines", "balances"),
    [
        (("Account,Balance 2025,Balance 2026", "My IRA,100,120"), [120]),
        (("Account,Balance,When", "My IRA,120,11/30/2026", "My IRA,100,10/31/2026"), [120]),
        (
            (
                "As of 10/31/2026",
                "Symbol,Value",
                "VTI,90",
                "BND,5",
                "As of 11/30/2026",
                "Symbol,Value",
                "VTI,99",
            ),
            [99],
        ),
        (("Name,Balance", "Pat 401k,400000", "Sam IRA,100000", "Joint,300000"), [400000, 100000, 300000]),
        (
            ("Name,Balance", "Pat 401k,410000", "House,600000", "Mortgage,-90000", "Net worth,920000"),
            [410000],
        ),
        (("Item,Amount", "Pat 401k,410000", "Checking,9000"), [410000, 9000]),
        (
            ("Name,Owner,Type,Value", "Harbor,Pat,IRA,10", "Summit,Pat,IRA,20", "Harbor,Sam,IRA,40"),
            [10, 20, 40],
        ),
        (("Account number,Account type,Symbol,Value", "X1234,Roth IRA,VTI,7", "X1234,Joint,VTI,9"), [7, 9]),
        (("Symbol,Value", "VTI,70", "BND,30", "Symbol,Value", "VTI,70", "BND,30"), [100]),
        (("Fund,Value", "Oak Equity,70", "Oak Bond,30", "Description,Value", "Stocks,70", "Bonds,30"), [100]),
        (("Symbol,Value", "ZZA,10000", "ZZB,20000", "ZZC,30000"), [60000]),
    ],
)
def test_households_own_sheets(lines, balances):
    statement = read(*lines)
    assert [account.balance for account in statement.accounts] == balances
    assert (statement.in_doubt, statement.discrepancies()) == ([], [])


@pytest.mark.parametrize(
    "lines",
    [
        ("Description,Value", "Oak Equity,10000", "Oak Bond,20000", "Harbor,30000"),
        ("Account,Balance", "Harbor IRA,10", "Summit IRA,15", "Harbor IRA,20"),
        ("Fund,Ticker,Value", "Oak Equity,ZZA,200", "Oak Bond,ZZB,40", "Pat 401k,,250"),
    ],
)
def test_what_may_be_a_sum_is_asked_and_not_added(lines):
    assert roles(read(*lines)) == ["holding", "holding", "doubt"]


def test_answers_hold_for_next_months_file():
    first = read("Account,Description,Value", "My IRA,Oak Odd,100", "My IRA,Oak Bond,7", "HSA,Cash,5")
    answers = ImportAnswers({})
    odd, bond, _ = answers.lines(first)
    answers.set_mix(odd.position.key, BONDS)
    answers.set_account(odd, first.listed[1])
    answers.set_counted(bond, False)
    later = read(
        "Account,Description,Value", "HSA,Cash,6", "My IRA,VTI,1", "My IRA,Oak Bond,8", "My IRA,Oak Odd,114"
    )
    hsa, ira = ImportAnswers(answers.to_keep()).applied(later).accounts
    assert (hsa.balance, hsa.mix, ira.balance) == (120, (0, 0.95, 0.05), 1)


def test_available_cash_that_may_overlap_a_money_fund_is_pointed_out():
    text = (
        "<OFX><INVSTMTRS><INVPOSLIST><POSMF><UNIQUEID>VMFXX<MKTVAL>400</POSMF></INVPOSLIST>"
        "<INVBAL><AVAILCASH>450</INVBAL></INVSTMTRS></OFX>"
    )
    assert "may include its money fund" in read(text).discrepancies()[0]


@pytest.mark.parametrize(("fund", "balance"), [("SPAXX", 1_500), ("BND", 2_000)])
def test_a_line_of_cash_counts_unless_a_money_fund_may_be_the_same_money(fund, balance):
    text = f"Symbol,Market value\nVTI,1000\n{fund},500\n"
    (account,) = read_holdings(f"Account name: Plan 2045 1234\nCash balance,500\n\n{text}".encode()).accounts
    assert account.balance == balance


def test_a_digit_in_an_account_s_name_is_not_its_number():
    text = b"Account name: Nest2\n\nSymbol,Market value\nVTI,1000\n"
    (account,) = read_holdings(text).accounts
    assert (account.name, account.last_four) == ("Nest2", None)


@pytest.mark.parametrize("others", [{}, {"Notes": [["Nothing here"]]}])
def test_a_fault_names_its_sheet_only_if_there_are_several(others):
    rows = [["Symbol", "Market value"], ["VTI", 1_000], ["BND", "12x34"]]
    with pytest.raises(TableError) as refusal:
        read_holdings(workbook(Mine=rows, **others))
    assert ('sheet "Mine"' in str(refusal.value)) == bool(others)
