"""Gives each row of money its role, so that the same money is counted once however often it is listed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import accumulate, groupby, pairwise, takewhile

from outlast.importers.bounds import TableError
from outlast.importers.cells import read_date
from outlast.importers.holdings.asset_classes import names_an_investment
from outlast.importers.holdings.entries import Entry, by_account, counted
from outlast.importers.holdings.labels import AccountLabel, read_label
from outlast.importers.holdings.statement import CASH, Role
from outlast.importers.holdings.sums import is_round, is_sum, mark_sums
from outlast.importers.holdings.totals import SAYS_TOTAL, SECTION, words_of

_DAYS_BETWEEN_PRICES = 7  # one day's holdings may be priced on several
_NOT_SAVINGS = re.compile(
    r"\b(?:house|home|condo|residence|property|mortgage|heloc|loans?|debts?|credit cards?|cars?|vehicles?)\b"
)
_SOURCE = re.compile(
    r"\b(?:employee|employer|match(?:ing)?|deferrals?|pre tax|after tax|vested|profit sharing)\b"
)


def assign_roles(entries: list[Entry]) -> None:
    """Mark the rows that must not be counted. Each step looks only at those still counted. Raises TableError."""
    _mark_lots(counted(entries))
    _set_aside_other_tables(entries)
    for _, table in groupby(entries, lambda entry: entry.table):
        _find_accounts(list(table))
    for account in by_account(entries):
        _mark_earlier(account)
    earlier = {(entry.label.key, entry.day) for entry in entries if entry.role == "earlier"}
    _mark([entry for entry in entries if (entry.label.key, entry.day) in earlier], "earlier")
    _mark_summaries(entries)
    for account in by_account(entries):
        mark_sums(account)
    mark_sums(entries, lambda entry: entry.holds == "accounts" or not entry.has_own_label)
    _mark_tables_of_parts(counted(entries))
    for account in by_account(entries):
        _mark_tables_of_parts(account)
        _mark_second_half(counted(account))
        _mark_doubts(counted(account))


def _mark(entries: Sequence[Entry], role: Role) -> None:
    for entry in entries:
        entry.role = role


def _total(entries: Sequence[Entry]) -> float:
    return sum(entry.value for entry in entries)


def _is_investment(entry: Entry) -> bool:
    return entry.is_security or names_an_investment(entry.position.label)


def _mark_lots(entries: list[Entry]) -> None:
    """Lots follow their holding, under its name or only a date. Their sum may also come after them."""
    groups: list[list[Entry]] = []
    for entry in entries:
        head = groups[-1][0] if groups else None
        is_beside = head and (head.table, head.label.key, head.day) == (
            entry.table,
            entry.label.key,
            entry.day,
        )
        is_same = head and entry.holds == "positions" and entry.position.key == head.position.key
        if is_beside and (_is_bare_lot(entry) or (is_same and not entry.is_nameless)):
            groups[-1].append(entry)
        else:
            groups.append([entry])
    for group in (each for each in groups if len(each) > 1):
        for whole, lots in ((group[0], group[1:]), (group[-1], group[:-1])):
            are_dated = not re.search(r"\d", whole.acquired) and all(
                re.search(r"\d", n.acquired) for n in lots
            )
            adds_up = is_sum(whole.value, _total(lots))
            if (are_dated and (adds_up or whole is group[0])) or (
                adds_up and lots[1:] and not is_round(whole.value)
            ):
                _mark(lots, "lot")
                break
            if (
                adds_up
                and (lots[1:] or whole.acquired == lots[0].acquired)
                and whole.is_roth == lots[0].is_roth
            ):
                whole.role = "doubt" if whole.value else "holding"
                break


def _is_bare_lot(entry: Entry) -> bool:
    return entry.is_nameless and bool(entry.acquired)


def _set_aside_other_tables(entries: list[Entry]) -> None:
    """A table of neither holdings nor accounts is read only if it is all that there is, and names accounts."""
    is_alone = all(entry.holds == "other" for entry in entries)
    if not (is_alone and any(_label_in(entry) for entry in entries)):
        _mark([entry for entry in counted(entries) if entry.holds == "other"], "left_out")


def _label_in(entry: Entry) -> AccountLabel | None:
    """The account that a row names in the place of a holding."""
    if entry.is_security or entry.is_nameless or entry.has_own_label or entry.holds == "accounts":
        return None
    words = re.sub(r"(?i)\b(?:sub)?totals?\b", "", entry.position.label)
    label = replace(read_label(words), owner=entry.label.owner)
    is_cash = entry.position.mix == CASH
    if not label.is_an_account or _SOURCE.search(words_of(words)):
        return None
    # In a broker's account, "Savings" or "BrokerageLink" is one of its holdings.
    if label.kind is None and entry.label.is_an_account:
        return None
    return label if is_cash or not names_an_investment(words) else None


def _find_accounts(table: list[Entry]) -> None:
    """Rows that name accounts either stand over their holdings, or under them, or are a list of their own."""
    rows = [entry for entry in table if entry.role == "holding" or (entry.total_words and _label_in(entry))]
    labels = {entry: label for entry in rows if (label := _label_in(entry))}
    if not labels:
        return
    readings = [_stretches(rows[::step], labels) for step in (1, -1)]
    stretches = max(readings, key=_fit)
    # Round sums of rows that are not plainly investments may agree by chance.
    are_headings = any(
        head and reach and (not is_round(head.value) or any(map(_is_investment, rest[:reach])))
        for head, rest in stretches
        for reach in (_reach(head, rest),)
    )
    is_list = not are_headings and not any(entry.is_security for entry in rows)
    if not (are_headings or is_list or any(label.kind for label in labels.values())):
        return
    for head, rest in stretches:
        if head is None:
            _make_accounts(rest if is_list or not any(map(_is_investment, rest)) else [], labels)
            continue
        reach = _reach(head, rest)
        if not is_list and any(map(_is_investment, counted(rest[reach:]))):
            reach = len(rest)
        if reach:
            head.role, head.total_words = "account" if are_headings or head.total_words else "doubt", ""
            for entry in (head, *rest[:reach]):
                entry.label = labels[head]
        _make_accounts(rest[reach:] if reach else [head, *rest], labels)
    for before, entry in pairwise(table):
        if entry.role != "holding" and entry not in labels and entry.holds != "accounts":
            entry.label = before.label  # a lot or a total belongs with the row above it


def _stretches(
    rows: list[Entry], labels: dict[Entry, AccountLabel]
) -> list[tuple[Entry | None, list[Entry]]]:
    stretches: list[tuple[Entry | None, list[Entry]]] = [(None, [])]
    for entry in rows:
        if entry in labels:
            stretches.append((entry, []))
        else:
            stretches[-1][1].append(entry)
    return stretches


def _fit(stretches: list[tuple[Entry | None, list[Entry]]]) -> tuple[int, bool]:
    """How many accounts add up, and then whether no investment is left without one."""
    return sum(_reach(*each) > 0 for each in stretches), not any(map(_is_investment, stretches[0][1]))


def _reach(head: Entry | None, rest: list[Entry]) -> int:
    """How many of the rows beside an account's own make up its sum. 0 if none do."""
    if head is None:
        return 0
    trial = [replace(entry) for entry in rest]
    mark_sums(trial)
    sums = accumulate(entry.value * (entry.role == "holding") for entry in trial)
    return max((n for n, total in enumerate(sums, 1) if is_sum(head.value, total)), default=0)


def _make_accounts(entries: Sequence[Entry], labels: dict[Entry, AccountLabel]) -> None:
    for entry in counted(list(entries)):
        if not entry.is_nameless:
            entry.label = labels.get(entry) or replace(
                read_label(entry.position.label), owner=entry.label.owner
            )
            entry.holds = "accounts"


def _mark_earlier(account: list[Entry]) -> None:
    """Mark an account's values on all dates but the last."""
    dated = [entry for entry in account if entry.day]
    if len({entry.day for entry in dated}) < 2:
        return
    days = _days(dated)
    held: dict[date, set[str]] = {}
    for entry in dated:
        held.setdefault(days[entry.day], set()).add(entry.position.key)
    first, last = min(held), max(held)
    repeats = sum(map(len, held.values())) > len(set().union(*held.values()))
    if not repeats and (last - first).days <= _DAYS_BETWEEN_PRICES:
        return
    are_alike = len(held[last]) > 1 and all(keys == held[last] for keys in held.values())
    is_list = all(entry.holds == "accounts" for entry in dated)
    if not (is_list or are_alike or (repeats and not dated[0].day_may_be_purchase)):
        other = next(entry for entry in dated if entry.day != dated[0].day)
        what = "repeats a holding on another date" if repeats else "is of another date than the rows above it"
        raise TableError(
            f"row {other.position.row}: {what}: keep the positions of one day, or, if these are the dates of "
            "purchases, head the column Purchase date"
        )
    _mark([entry for entry in dated if days[entry.day] < last], "earlier")


def _days(entries: Sequence[Entry]) -> dict[str, date]:
    days = {}
    for text, row in {entry.day: entry.position.row for entry in entries}.items():
        if (when := read_date(text)) is None:
            raise TableError(
                f"row {row}: its date cannot be read: write it as 2026-11-30, or keep only one date"
            )
        days[text] = when.as_date
    return days


def _mark_summaries(entries: list[Entry]) -> None:
    """A list of accounts gives way to the tables of their holdings. A home or a debt is no account."""
    rows = counted(entries)
    tables = {entry.table for entry in rows if entry.holds == "accounts"}
    listed = {entry.label.key for entry in rows if entry.holds == "positions"}
    has_details = any(entry.holds == "positions" and entry.table not in tables for entry in rows)
    for entry in (each for each in rows if each.holds == "accounts"):
        words = words_of(f"{entry.label.name} {entry.label.registration}")
        if entry.label.key in listed:
            entry.role = "account"
        elif has_details or (not entry.label.kind and (_NOT_SAVINGS.search(words) or entry.value < 0)):
            entry.role = "left_out"


def _mark_tables_of_parts(entries: list[Entry]) -> None:
    """A table with no securities, whose sum is that of those that have them, is their money by source or class."""
    tables = [list(rows) for _, rows in groupby(entries, lambda entry: entry.table)]
    details = [table for table in tables if any(map(_is_named_holding, table))]
    whole = sum(map(_total, details))
    for table in tables:
        is_cash = all(entry.position.mix == CASH for entry in table)
        if whole and not is_cash and not any(map(_is_named_holding, table)) and is_sum(whole, _total(table)):
            _mark(table, "repeat")


def _is_named_holding(entry: Entry) -> bool:
    return entry.is_security or (_is_investment(entry) and not SECTION.fullmatch(words_of(entry.words)))


def _mark_second_half(account: list[Entry]) -> None:
    """An account's first rows may add up to the same as the rest, because they are the same money."""
    whole, sums = _total(account), accumulate(entry.value for entry in account)
    split = len(list(takewhile(lambda total: not is_sum(total, whole - total), sums))) + 1
    if not whole or split >= len(account) or len(account) < 3:
        return
    halves = account[split:], account[:split]
    vague, detailed = sorted(halves, key=lambda half: sum(map(_is_named_holding, half)) / len(half))
    if {entry.position.key for entry in vague} == {entry.position.key for entry in detailed}:
        _mark(vague, "repeat" if len({entry.position.key for entry in vague}) > 1 else "holding")
    elif all(
        SECTION.fullmatch(words) or _SOURCE.search(words) for words in (words_of(e.words) for e in vague)
    ):
        _mark(vague, "repeat" if vague[1:] else "holding")
    elif not is_round(whole / 2) and not any(map(_is_named_holding, vague)):
        _mark(vague, "repeat")


def _mark_doubts(account: list[Entry]) -> None:
    """What may be a sum, though nothing here adds up to it, or an account that is listed again."""
    tables: dict[str, int] = {}
    for entry in account if len(account) > 1 else ():
        says_total = SAYS_TOTAL.search(words_of(entry.words)) and not _is_investment(entry)
        if entry.holds == "accounts" and entry is not account[0]:
            entry.role, entry.label = "doubt", replace(entry.label, part=str(entry.position.row))
        elif (entry.value and not entry.is_priced and (entry.is_nameless or says_total)) or (
            tables.setdefault(entry.position.key, entry.table) != entry.table and not entry.is_roth
        ):
            entry.role = "doubt"
