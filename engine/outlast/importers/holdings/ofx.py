"""Reads the investment and bank statements of an OFX or QFX file, in either its SGML or its XML form."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from outlast.importers.bounds import TableError
from outlast.importers.cells import tidy
from outlast.importers.holdings.amounts import read_amount
from outlast.importers.holdings.asset_classes import read_position
from outlast.importers.holdings.labels import AccountLabel, read_label, without_long_numbers
from outlast.importers.holdings.statement import (
    BONDS,
    CASH,
    ONLY_TRANSACTIONS,
    BrokerAccount,
    Position,
    Statement,
    same_total,
)
from outlast.plan import limits
from outlast.wording import dollars, shorten

MOST_TAGS = 300_000
_TAG = re.compile(r"<(/?)([A-Za-z][\w.]{0,60})(?:\s[^<>/]{0,200})?(/?)>([^<]*)")
_CATEGORIES = {"POSSTOCK": "stock", "POSDEBT": "bond", "POSOPT": "option"}
_BANK_ACCOUNTS = {"CHECKING": "Checking", "SAVINGS": "Savings", "MONEYMRKT": "Money market", "CD": "CD"}
_ASSET_CLASSES = {"BOND": "bond", "STOCK": "stock fund", "MONEYMRKT": "cash"}


@dataclass(slots=True)
class _Element:
    tag: str
    offset: int
    text: str = ""
    children: list["_Element"] = field(default_factory=list)

    def all(self, tag: str) -> Iterator["_Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            elif child.children:
                yield from child.all(tag)

    def first(self, tag: str) -> "_Element | None":
        return next(self.all(tag), None)

    def value(self, tag: str) -> str:
        found = self.first(tag)
        return tidy(html.unescape(found.text[: limits.NAME_LENGTH])) if found else ""


def is_ofx(text: str) -> bool:
    return bool(re.search(r"OFXHEADER|<OFX[\s>]|<!DOCTYPE\s+OFX", text[:4000], re.I))


def read_ofx(text: str) -> Statement:
    root = _parse(text)
    securities = {each.value("UNIQUEID"): each for part in root.all("SECLIST") for each in part.children}
    described = {key: _describe(security) for key, security in securities.items()}
    accounts: dict[str, BrokerAccount] = {}
    days: dict[str, str] = {}
    notes: list[str] = []
    doubts: list[str] = []
    statements = [*root.all("INVSTMTRS"), *root.all("STMTRS")]
    for statement in sorted(statements, key=lambda each: each.offset):
        account = _account(statement, described, text, doubts)
        key, day = statement.value("ACCTID") or str(statement.offset), statement.value("DTASOF")
        key += statement.value("ACCTTYPE")  # a credit union gives one number to all of a member's accounts
        if account.positions:
            if day >= days.setdefault(key, day):
                accounts[key], days[key] = account, day
        else:
            notes.append(f"{account.label} has no positions in the file, and is left out.")
    if not accounts and root.first("CCSTMTRS"):
        raise TableError(
            "is a credit card's statement, which holds no savings: download a bank's or a broker's"
        )
    if not accounts:
        raise TableError(ONLY_TRANSACTIONS)
    return Statement(list(accounts.values()), notes=notes, gaps=doubts)


def _parse(text: str) -> _Element:
    if re.search(r"<!\s*(?:DOCTYPE|ENTITY)", text, re.I):
        raise TableError("declares a DTD or entities, which no statement needs: download it again")
    if text.count("<") > MOST_TAGS:
        raise TableError(f"has over {MOST_TAGS:,} tags: download it again with fewer days of transactions")
    closed = {tag.upper() for tag in re.findall(r"</([\w.]{1,61})\s*>", text)}
    if "OFX" not in closed:
        raise TableError("ends before its closing </OFX>: download it again")
    stack = [_Element("", 0)]
    for found in _TAG.finditer(text):
        closing, tag, empty, content = found[1], found[2].upper(), found[3], found[4].strip()
        if closing:
            depth = next((n for n in range(len(stack) - 1, 0, -1) if stack[n].tag == tag), len(stack))
            del stack[depth:]
            continue
        element = _Element(tag, found.start(), content)
        stack[-1].children.append(element)
        # In SGML a value's tag is never closed, even when the value is empty.
        if not content and not empty and tag in closed:
            stack.append(element)
            if len(stack) > limits.NESTING:
                raise TableError(f"nests its tags over {limits.NESTING} deep: download it again")
    return stack[0]


def _describe(security: _Element) -> tuple[str, str, str]:
    """Return a security's ticker, name and asset class."""
    stated = "" if security.first("MFASSETCLASS") else security.value("ASSETCLASS").upper()
    category = next((words for end, words in _ASSET_CLASSES.items() if stated.endswith(end)), "")
    return security.value("TICKER"), security.value("SECNAME"), category


def _account(
    statement: _Element, described: dict[str, tuple[str, str, str]], text: str, doubts: list[str]
) -> BrokerAccount:
    def refuse(element: _Element, reason: str) -> TableError:
        return TableError(f"line {text.count(chr(10), 0, element.offset) + 1}: {reason}")

    def amount(element: _Element, tag: str) -> float:
        written = element.value(tag)
        number = read_amount(written, "." if "." in written else ",")  # OFX allows either, and no thousands
        if number is None:
            shown = shorten(without_long_numbers(written))
            raise refuse(element, f'{tag} is "{shown}", not an amount: download the file again')
        return number

    if statement.value("CURDEF").upper() not in ("", "USD"):
        raise refuse(statement, "the statement is not in US dollars: download one that is")
    if statement.tag == "STMTRS":
        kind, ledger = statement.value("ACCTTYPE").upper(), statement.first("LEDGERBAL")
        account = AccountLabel(
            _BANK_ACCOUNTS.get(kind, "Bank account"), statement.value("ACCTID")
        ).new_account()
        if ledger and kind != "CREDITLINE":
            mix = BONDS if kind == "CD" else CASH
            account.rows.append(Position("", account.name, amount(ledger, "BALAMT"), mix=mix))
        return account
    at_work = statement.first("INV401K") or statement.first("INV401KBAL")
    employer = read_label(statement.value("EMPLOYERNAME")).name
    account = AccountLabel(employer, statement.value("ACCTID"), "401(k)" if at_work else "").new_account()
    listed = statement.first("INVPOSLIST")
    for held in listed.children if listed else ():
        key = held.value("UNIQUEID")
        symbol, name, category = described.get(key, ("", "", ""))
        value, currency = amount(held, "MKTVAL"), held.first("CURRENCY")
        if currency and currency.value("CURSYM").upper() != "USD":
            value *= amount(currency, "CURRATE")
        category = "option" if held.tag == "POSOPT" else category or _CATEGORIES.get(held.tag, "")
        symbol = symbol or ("" if name else key or "Unnamed")
        account.rows.append(read_position(symbol, name, value, None, category))
    # Without a list of positions, the cash may be only a small part of the account.
    if listed and (balances := statement.first("INVBAL")) and balances.value("AVAILCASH"):
        if cash := amount(balances, "AVAILCASH"):
            account.rows.append(_available_cash(account, cash, doubts))
        if balances.value("MARGINBALANCE") and (loan := amount(balances, "MARGINBALANCE")) < 0 <= cash:
            account.rows.append(Position("", "Margin balance", loan, mix=CASH))
    totals = [
        amount(each, "VALUE")
        for each in statement.all("BAL")
        if re.fullmatch(r"net ?worth|(?:total|net) account value|account value", each.value("NAME").lower())
    ]
    totals += [amount(each, "TOTAL") for each in statement.all("INV401KBAL") if each.value("TOTAL")]
    account.stated_total = next(filter(None, totals), None)
    return account


def _available_cash(account: BrokerAccount, cash: float, doubts: list[str]) -> Position:
    """Return an account's cash as a position. Some brokers also give the same money as a money fund."""
    funds = [position.value for position in account.positions if position.mix == CASH and position.value > 0]
    if funds and any(same_total(cash, value) for value in (*funds, sum(funds))):
        return Position("", "Cash", cash, mix=CASH, role="repeat")
    if funds and cash > min(funds):
        doubts.append(
            f"The {dollars(cash)} of cash in {account.label} may include its money fund, which is also counted: "
            "check the balance against your statement."
        )
    return Position("", "Cash", cash, mix=CASH)
