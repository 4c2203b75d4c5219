"""Puts a sheet's rows of money into accounts, and gives each total to what it sums."""

from collections import Counter
from dataclasses import replace

from outlast.importers.bounds import TableError
from outlast.importers.holdings.asset_classes import read_position
from outlast.importers.holdings.entries import Entry, counted
from outlast.importers.holdings.statement import (
    CASH,
    TOO_MANY_ACCOUNTS,
    BrokerAccount,
    Position,
    Statement,
    same_total,
)
from outlast.importers.holdings.totals import OF_ALL, OF_MORE, OF_SECTION, StatedTotal, assign_totals
from outlast.plan import limits


def as_statement(entries: list[Entry], gaps: list[str]) -> Statement:
    is_summary = all(entry.holds == "accounts" for entry in counted(entries))
    accounts = _accounts(entries)
    statement = Statement(list(accounts.values()), gaps=gaps, is_summary=is_summary)
    for entry in entries:
        account = accounts.get(entry.label.key)
        is_of_all = OF_ALL.search(entry.total_words) or OF_MORE.search(entry.total_words)
        (account.rows if account and not is_of_all else statement.loose).append(_position(entry))
    assign_totals(statement, accounts, _totals(entries))
    with_roth = {entry.label.key for entry in entries if entry.is_roth and entry.value}
    statement.notes += [
        f"{account.label} holds Roth money, which is taxed differently: enter that as an account of its own."
        for key, account in accounts.items()
        if key in with_roth and account.kind != "roth"
    ]
    for entry in entries:
        if entry.role == "account" and entry.label.key in accounts:
            accounts[entry.label.key].stated_total = entry.value
        elif entry.role == "left_out" and entry.holds == "accounts" and entry.value:
            label = entry.label.new_account().label
            statement.notes.append(
                f"{label} is left out, as a property or a debt: enter it as one in the plan."
                if is_summary
                else f"The file does not say which holdings are in {label}."
            )
    return statement


def _accounts(entries: list[Entry]) -> dict[str, BrokerAccount]:
    labels = {
        entry.label.key: entry.label
        for entry in entries
        if entry.role in ("holding", "doubt") or (entry.role == "left_out" and entry.holds == "accounts")
    }
    if len(labels) > limits.ACCOUNTS:
        raise TableError(TOO_MANY_ACCOUNTS)
    accounts = {key: label.new_account() for key, label in labels.items()}
    names = Counter(account.label for account in accounts.values())
    for key, account in accounts.items():
        if names[account.label] > 1 and labels[key].registration not in account.name:
            account.name += f" {labels[key].registration}"
    return accounts


def _position(entry: Entry) -> Position:
    position, label = replace(entry.position, role=entry.role), entry.label
    if entry.holds == "accounts" and not entry.total_words:
        is_cash = read_position("", f"{label.name} {label.registration}".strip(), 0.0).mix == CASH
        mix = CASH if is_cash and label.kind in (None, "taxable") else None
        return replace(
            position, symbol="", name=f"All of {label.new_account().label}", mix=mix, is_whole=True
        )
    if len(label.number) > 4 and label.number in position.label:
        ending = f"...{label.number[-4:]}"
        symbol, name = (text.replace(label.number, ending) for text in (position.symbol, position.name))
        return replace(position, symbol=symbol, name=name)
    return position


def _totals(entries: list[Entry]) -> list[StatedTotal]:
    """The totals that balances can be checked against. One with no words was found by adding up, so checks nothing."""
    totals: list[StatedTotal] = []
    sums: dict[str, float] = {}
    since_total, last = 0.0, ""
    passed_over = {entry.table for entry in entries if entry.role in ("earlier", "repeat", "left_out")}
    for entry in entries:
        key, words = entry.label.key, entry.total_words
        if entry.role == "holding":
            sums[key] = sums.get(key, 0.0) + entry.value
            since_total, last = entry.value + since_total * (key == last), key
        elif entry.role == "subtotal" and words:
            of_section, of_account = (same_total(entry.value, n) for n in (since_total, sums.get(key, 0.0)))
            since_total, is_in_list = 0.0, entry.holds == "accounts"
            if entry.table in passed_over or OF_MORE.search(words):
                continue
            if OF_ALL.search(words) or (
                is_in_list and entry is entries[-1] and words in ("total ", "totals ")
            ):
                totals.append(StatedTotal(entry.value))
            elif not (is_in_list or OF_SECTION.search(words)) and (of_account or not of_section):
                totals.append(StatedTotal(entry.value, key, not (entry.has_own_label and entry.label.number)))
    return totals
