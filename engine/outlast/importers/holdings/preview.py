"""A download as the user sees it before it is stored, and as an edit of a plan."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from outlast import wording
from outlast.edits.holdings import AccountUpdate, Mixes, with_holdings
from outlast.importers.holdings.answers import SKIP, ImportAnswers, PreviewLine
from outlast.importers.holdings.statement import ROLE_NAMES, AssetMix, BrokerAccount, Position, Statement
from outlast.reporting.table import Column, Table

_COLUMNS = (
    Column("number", "No.", "integer"),
    Column("account", "Account"),
    Column("kind", "Kind"),
    Column("balance", "Balance", "dollars"),
    Column("basis", "Basis", "dollars"),
    *(Column(name, name.capitalize(), "percent") for name in AssetMix._fields),
    Column("check", "Check"),
)


def check_words(statement: Statement, account: BrokerAccount) -> str:
    """How a balance compares with the file's own total."""
    if account.agrees is None:
        return {
            True: "Matches the file's total",
            False: "The file's total differs",
            None: "No total in the file",
        }[statement.agrees]
    stated = wording.dollars(account.stated_total or 0.0)
    return "Matches the file's total" if account.agrees else f"The file's total is {stated}"


def accounts_table(statement: Statement) -> Table:
    rows = [
        (
            number,
            account.label,
            wording.KIND_NAMES[account.kind] if account.kind else "Not stated",
            account.balance,
            account.basis,
            *([round(share, 3) for share in account.mix] if account.mix else (None, None, None)),
            check_words(statement, account),
        )
        for number, account in enumerate(statement.accounts, 1)
    ]
    return Table("Accounts", _COLUMNS, rows)


def mix_words(mix: AssetMix | None) -> str:
    if mix is None:
        return "Not known"
    shares = {name: share for name, share in mix._asdict().items() if abs(share) >= 0.005}
    if len(shares) == 1:
        return next(iter(shares)).capitalize()
    return ", ".join(f"{wording.percent(share, 0)}\xa0{name}" for name, share in shares.items())


def class_words(position: Position) -> str:
    return f"A guess: {mix_words(position.mix)}" if position.is_guess else mix_words(position.mix)


def guesses(accounts: Sequence[BrokerAccount]) -> list[str]:
    guessed = {each.key: each for account in accounts for each in account.positions if each.is_guess}
    return [
        f"{each.label} is taken as {mix_words(each.mix)}, a guess from its year: check its fact sheet."
        for each in guessed.values()
    ]


def rows_table(statement: Statement, lines: Sequence[PreviewLine]) -> Table:
    columns = (
        Column("row", "Row", "integer"),
        Column("account", "Account"),
        Column("holding", "Holding"),
        Column("value", "Value", "dollars"),
        Column("role", "Read as"),
        Column("class", "Holds"),
    )
    rows = [
        (
            row.row or None,
            None if line.account is None else statement.listed[line.account].label,
            row.label,
            row.value,
            ROLE_NAMES[row.role],
            class_words(row) if row.role == "holding" else None,
        )
        for line in lines
        for row in (line.position,)
    ]
    return Table("Rows", columns, rows)


def owner_named(account: BrokerAccount, people: Sequence[str]) -> int | None:
    """The one person whose name is a word of the account's."""
    words = set(re.findall(r"\w+", account.name.casefold()))
    named = [n for n, name in enumerate(people) if name.strip() and name.casefold().split()[0] in words]
    return named[0] if len(named) == 1 else None


def to_classify(accounts: Sequence[BrokerAccount]) -> list[Position]:
    """Each holding that could not be classified, once, with its value in all the accounts. Largest first."""
    found: dict[str, Position] = {}
    for account in accounts:
        for each in account.unclassified:
            before = found[each.key].value if each.key in found else 0.0
            found[each.key] = Position(each.symbol, each.name, before + each.value)
    return sorted(found.values(), key=lambda position: -abs(position.value))


def as_json(statement: Statement) -> dict[str, Any]:
    accounts = [
        {
            "name": account.name,
            "last_four": account.last_four,
            "balance": account.balance,
            "kind": account.kind,
            "basis": account.basis,
            "mix": account.mix._asdict() if account.mix else None,
            "unclassified": [
                {"symbol": each.symbol or None, "name": each.name or None, "value": each.value}
                for each in account.unclassified
            ],
            "holdings": [
                {
                    "symbol": each.symbol or None,
                    "name": each.name or None,
                    "value": each.value,
                    "mix": each.mix._asdict() if each.mix else None,
                    "guess": each.is_guess,
                }
                for each in account.positions
            ],
            "stated_total": account.stated_total,
        }
        for account in statement.accounts
    ]
    return {
        "accounts": accounts,
        "stated_total": statement.stated_total,
        "warnings": statement.discrepancies(),
        "notes": statement.notes + guesses(statement.accounts),
    }


def matches(
    accounts: Sequence[BrokerAccount],
    own: Sequence[Mapping[str, Any]],
    answers: ImportAnswers,
    by_name: bool = True,
) -> list[int | None]:
    """For each account, the index of the one among the plan's `own` that it clearly is.

    The user said so last time. Or they share their last four digits
    or, with `by_name` and where one has none, their name.
    """

    def same(account: BrokerAccount, other: Mapping[str, Any]) -> bool:
        if account.kind not in (None, other["kind"]):
            return False
        if account.last_four and other["last_four"]:
            return bool(account.last_four == other["last_four"].upper())
        return by_name and bool(account.name.casefold() == other["name"].casefold())

    found = [[index for index, other in enumerate(own) if same(account, other)] for account in accounts]
    places = [each[0] if len(each) == 1 and found.count(each) == 1 else None for each in found]
    labels = [account.label for account in accounts]
    for number, account in enumerate(accounts):
        said = [
            n for n, other in enumerate(own) if other["name"] and other["name"] == answers.target(account)
        ]
        if len(said) == labels.count(account.label) == 1 and account.kind in (None, own[said[0]]["kind"]):
            places[number] = said[0]
    return places


def may_be_in_plan(
    account: BrokerAccount, own: Sequence[Mapping[str, Any]], taken: Sequence[int | None]
) -> bool:
    """Whether adding an unmatched account might count its money twice."""
    return any(
        index not in taken
        and account.kind in (None, other["kind"])
        and (
            not (account.last_four and other["last_four"]) or account.last_four == other["last_four"].upper()
        )
        for index, other in enumerate(own)
    )


def imported(
    data: dict[str, Any],
    chosen: Sequence[tuple[BrokerAccount, AccountUpdate | None]],
    answers: ImportAnswers,
    mixes: Mixes,
) -> tuple[dict[str, Any], list[str]]:
    """A plan's data with the updates made and the answers kept, and notes. None skips an account."""
    answers = ImportAnswers(answers.to_keep())
    earlier = {
        n: mix._asdict() for n, own in enumerate(data["accounts"]) if (mix := answers.mix_of(own["name"]))
    }
    updates = [update for _, update in chosen if update]
    revised, notes = with_holdings(data, updates, mixes, earlier)
    added = count(len(data["accounts"]))
    parts: dict[str, list[Position]] = {}
    for account, update in chosen:
        if update is None:
            answers.set_target(account, SKIP)
            continue
        name = revised["accounts"][next(added) if update.target is None else update.target]["name"]
        answers.set_target(account, name)
        parts.setdefault(name, []).extend(account.positions)
    for name, positions in parts.items():
        if (mix := BrokerAccount(name, None, None, None, positions).mix) and min(mix) >= 0:
            answers.set_mix_of(name, mix)
    return revised | {"import_answers": answers.to_keep()}, notes


def as_update(account: BrokerAccount, target: int | None, owner: int = 0) -> AccountUpdate:
    mix = account.mix
    return AccountUpdate(
        target=target,
        name=account.name if account.name != "Account" or not account.last_four else account.label,
        kind=account.kind,
        balance=account.balance,
        basis=account.basis,
        mix=mix._asdict() if mix else None,
        last_four=account.last_four,
        account_type=account.account_type,
        owner=owner,
        joint=account.joint,
    )
