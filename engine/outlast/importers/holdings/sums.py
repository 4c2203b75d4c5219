"""Finds the rows that are the sums of their neighbors."""

from collections.abc import Callable, Sequence

from outlast.importers.holdings.asset_classes import names_an_investment
from outlast.importers.holdings.entries import Entry, counted
from outlast.importers.holdings.statement import Role
from outlast.importers.holdings.totals import SAYS_TOTAL, SECTION, words_of


def is_sum(value: float, total: float) -> bool:
    """Whether two amounts differ only by rounding. Small ones must agree to the cent."""
    return abs(value - total) <= min(1.0, max(0.015, abs(value) * 1e-3))


def is_round(value: float) -> bool:
    """Whether an amount may well equal others by chance, as typed ones do."""
    return value % (100 if abs(value) >= 1000 else 1) == 0


def mark_sums(entries: list[Entry], may_be_sum: Callable[[Entry], bool] = lambda _: True) -> None:
    for step in (1, -1):
        _sweep(counted(entries)[::step], lambda entry: entry.is_nameless and may_be_sum(entry))
    # A total at the foot hides one at the head from the rows that both sum, and the other way round.
    for step in (-1, 1, -1):
        _sweep(counted(entries)[::step], may_be_sum)


def _sweep(entries: Sequence[Entry], may_be_sum: Callable[[Entry], bool]) -> None:
    """Mark each entry that is the sum of a run of those just before it."""
    kept: list[Entry] = []
    sums, starts = [0.0], {0: 0}  # the sum before each kept entry, and where each sum was last reached
    for entry in entries:
        if entry.value and not entry.is_priced and may_be_sum(entry):
            before = round(sums[-1] - entry.value)
            found = [starts[each] for each in (before - 1, before, before + 1) if each in starts]
            fitting = [n for n in found if n < len(kept) and is_sum(entry.value, sums[-1] - sums[n])]
            if fitting:
                entry.role = _role_of_sum(entry, kept[min(fitting) :])
        if entry.role == "holding":
            kept.append(entry)
            sums.append(sums[-1] + entry.value)
            starts[round(sums[-1])] = len(kept)


def _role_of_sum(entry: Entry, run: Sequence[Entry]) -> Role:
    words, mix = words_of(entry.words), entry.position.mix
    if len(run) > 1 and not is_round(entry.value):
        return "subtotal"
    if entry.has_ticker:
        return "holding"
    if entry.is_nameless or (SAYS_TOTAL.search(words) and mix is None):
        return "subtotal"
    if words == "total international ":  # a fund, or the sum of such funds
        return "doubt"
    if entry.holds == "accounts" and (entry.label.number or (len(run) == 1 and entry.has_own_label)):
        return "holding"
    if SECTION.fullmatch(words):
        if entry.holds == "accounts":
            return "doubt"
        return (
            "subtotal" if mix is None or all(each.position.mix in (None, mix) for each in run) else "holding"
        )
    if entry.holds == "accounts":
        return "holding" if entry.label.is_an_account else "doubt"
    if names_an_investment(entry.words):
        return "holding"
    return "doubt" if len(run) > 1 or not is_round(entry.value) else "holding"
