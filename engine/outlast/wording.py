"""How figures are written for people, the same in the window, the report and the command line."""

import calendar
import itertools
import math
from collections.abc import Iterable

from outlast.dates import whole_months

KIND_NAMES = {"taxable": "Taxable", "traditional": "Traditional", "roth": "Roth", "hsa": "HSA"}
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
NOT_ADVICE = "These are estimates from the assumptions in the plan, not financial or tax advice."


def round_step(rough: float) -> float:
    """The next round figure from `rough` up, for an amount to try or the steps of an axis."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(size * power for size in _ROUND_STEPS if size * power >= rough * (1 - 1e-9))


def dollars(amount: float, *, signed: bool = False) -> str:
    """An amount in whole dollars: $85,000, or -$1,200. With `signed`, a gain is +$1,200."""
    return _with_sign(amount, f"${abs(amount):,.0f}", signed)


def about_dollars(amount: float, *, signed: bool = False) -> str:
    """An amount to three significant figures, for a sentence: $85,300, $1.23 million."""
    size = float(f"{abs(amount):.3g}")
    for unit, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if size >= unit:
            return _with_sign(amount, f"${number(size / unit, 2)} {name}", signed)
    return _with_sign(amount, f"${size:,.0f}", signed)


def short_dollars(amount: float, *, signed: bool = False) -> str:
    """An amount for an axis or a narrow cell: $950, $85k, $1.23M."""
    size = float(f"{abs(amount):.3g}")
    for unit, letter in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if size >= unit:
            return _with_sign(amount, f"${number(size / unit, 2)}{letter}", signed)
    return _with_sign(amount, f"${size:.0f}", signed)


def number(value: float, decimals: int = 4) -> str:
    """A number with thousands marked, and no more decimals than it needs: 5,000 or 1.5."""
    digits = f"{abs(value):,.{decimals}f}"
    return _with_sign(value, digits.rstrip("0").rstrip(".") if decimals else digits, False)


def percent(fraction: float, decimals: int | None = None, *, signed: bool = False) -> str:
    """A rate: 4.5%. Without `decimals`, as many as it needs, up to three."""
    size = abs(fraction) * 100
    digits = number(size, 3) if decimals is None else f"{size:,.{decimals}f}"
    return _with_sign(fraction, digits + "%", signed)


def in_hundred(probability: float, decimals: int = 0) -> str:
    """A chance out of 100. Only a certain one reads 100, and only an impossible one 0: 0.996 is "over 99"."""
    rounded, least = round(probability * 100, decimals), 10.0**-decimals
    if 0 < rounded < 100 or not 0 < probability < 1:
        return f"{rounded:.{decimals}f}"
    return f"over {100 - least:.{decimals}f}" if rounded else f"under {least:.{decimals}f}"


def chance(probability: float, decimals: int = 0) -> str:
    """A chance as a percentage, rounded as `in_hundred` does."""
    return in_hundred(probability, decimals) + "%"


def left_over(amount: float) -> str:
    """A sum at the end of a life, which is never known to better than a few thousand dollars."""
    if 0 < amount < 1_000:
        return "under $1,000"
    return about_dollars(round(amount, -3))


def age(years: float) -> str:
    """An age to the month: 67, 59½, or 66 and 10 months."""
    whole, months = divmod(whole_months(years), 12)
    if months == 0:
        return str(whole)
    return f"{whole}½" if months == 6 else f"{whole} and {counted(months, 'month')}"


def month_name(month: int) -> str:
    """The name of an absolute month: January 2027."""
    return f"{calendar.month_name[month % 12 + 1]} {month // 12}"


def counted(count: float, noun: str, plural: str | None = None) -> str:
    """A count with its noun: 1 year, 2.5 years, 5,000 futures."""
    figure = number(count, 1)
    return f"{figure} {noun if figure == '1' else plural or noun + 's'}"


def listed(items: Iterable[str], joiner: str = "and") -> str:
    """Items as a list in a sentence: a, b and c."""
    *first, last = list(items) or [""]
    return f"{', '.join(first)} {joiner} {last}" if first else last


def kind_in_prose(kind: str) -> str:
    """A kind of account, in the middle of a sentence."""
    return KIND_NAMES[kind] if kind in ("roth", "hsa") else kind


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with any repeats numbered: IRA, IRA (2)."""
    taken: list[str] = []
    for name in names:
        tries = (f"{name} ({repeat})" if repeat > 1 else name for repeat in itertools.count(1))
        taken.append(next(each for each in tries if each not in taken))
    return taken


def _with_sign(value: float, digits: str, signed: bool) -> str:
    if not any(digit in digits for digit in "123456789"):
        return digits
    return ("-" if value < 0 else "+" if signed else "") + digits


def shorten(text: str, length: int = 60) -> str:
    """A user's text, cut and cleaned to fit in a one-line message."""
    text = "".join(letter if letter.isprintable() else "?" for letter in text[: length + 1])
    return text if len(text) <= length else text[:length] + "..."
