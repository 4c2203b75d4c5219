"""What the words of a header, a heading over it or a title say that a column holds."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from outlast.importers.tickers import FUNDS

Role: TypeAlias = Literal["stocks", "bonds", "cash", "inflation", "skip"]


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.I)


_ADJUSTED = r"inflation.adj(usted|\b)|adjusted for inflation|(after|net of) inflation"
REAL = _words(rf"\breal\b(?!.(estate|asset))|{_ADJUSTED}|(constant|today.s) dollars")
_NOMINAL = _words(rf"\bnominal\b|before inflation|\b(not |non.?|un)({_ADJUSTED}|real\b)")
YEARLY_RATE = _words(r"\by(oy|/y)\b|year.o(ver|n).year|annual|yearly|12.month|\bp\.a\b|year ago")
EXCESS = _words(r"\b(mkt|market|rm) ?(-|minus|less) ?rf\b")
RISK_FREE = _words(r"^(rf|risk.free( rate)?)\W*$")
PRICE = _words(r"\b(adj\w*\.? ?)?clos(e|ing)\b(?!.*(return|change|%))|^(last |share )?(price|nav|last)$")
ADJUSTED_PRICE = _words(r"\badj\w*\.? ?clos")
GROWTH = _words(r"(value|growth) of \$? ?[0-9]")
_QUOTE = _words(
    r"^(adj\w*\.? )?(open|high|low|vol\.?|volume|change ?%?|dividends?|capital gains|(stock )?splits?)$"
)
_DIFFERENCE = _words(
    r"risk premi|\bspread\b|excess return|^(smb|hml|rmw|cma|mom|umd)$"
    r"|^(stocks|bonds) ?(-|minus|less) ?(t\.? ?)?(bills|bonds|baa)"
)
TOTAL_RETURN_LEVEL = _words(r"total return (price|index)|^real total bond returns$")  # as Shiller heads them
PRICE_INDEX = _words(r"\bcpi\b|price index")
_VALUATION = _words(r"\bcape\b|\bp/?e ?(10|ratio)?\b|price.(to.)?earnings|^(real )?earnings\b")
_YIELD = _words(r"(?<!high.)(?<!high.dividend.)\byields?\b|\bytm\b|^d?gs[0-9]+$|^tb3ms$")
_RATE = _words(r"(?<!floating.)\brates?\b")
_RETURN = _words(r"\breturns?\b")
_PROTECTED = _words(r"infl\w*.(protect|link|index(ed))\w*|inflation.(bond|securit)\w*|\btips\b|\bi.bond")
_KINDS: dict[Role, re.Pattern[str]] = {
    "stocks": _words(
        r"stock|equit|s&p(?!.*(bond|bill))|\bsp ?500|500 index|(small|mid|large).?cap|russell|nasdaq|msci|eafe|\bmkt\b"
        r"|^[csi] fund"
    ),
    "cash": _words(r"cash|bill|money.(market|fund)|savings(?! bond)|\brf\b|risk.free|stable value|^g fund"),
    "bonds": _words(
        r"bond|\bnotes?\b|treasur|gilt|fixed.income|linked|\bbaa\b|\bagg(regate)?\b|\bmuni|high.yield|^f fund"
    ),
    "inflation": _words(r"\binfl|\bcpi|consumer price"),
}
_TICKERS: dict[Role, list[str]] = {
    "stocks": FUNDS["stocks"],
    "cash": [*FUNDS["cash"], "BIL", "SGOV", "SHV"],  # funds of Treasury bills
    "bonds": FUNDS["bonds"],
}


@dataclass(frozen=True)
class ColumnRole:
    """What a header says that its column holds."""

    role: Role
    skipped_as: str = ""  # why it is no column of returns, unless the user says that it is
    guess: str = ""


def meaning_of(header: str, heading: str = "") -> ColumnRole:
    """`heading` stands over this column and its neighbors."""
    words = header.replace("_", " ")
    role, guess = _kind(words)
    if role == "inflation" or EXCESS.search(words):
        return ColumnRole(role if role == "inflation" else "stocks")
    if _VALUATION.search(words):
        return ColumnRole(role, "it measures prices or earnings, and is no return")
    if _DIFFERENCE.search(words) or _DIFFERENCE.search(heading):
        return ColumnRole(role, "it is a difference between returns")
    is_rate = _RATE.search(words) and (role == "bonds" or "interest" in words.lower())
    if (is_rate or _YIELD.search(words) or _YIELD.search(heading)) and not _RETURN.search(words):
        return ColumnRole(role, "a yield is not a return")
    return ColumnRole(role, guess=guess)


def is_quote(header: str) -> bool:
    """Whether this is one of the columns that a download of prices has beside the closing price."""
    return bool(_QUOTE.search(header.replace("_", " ")))


def says_real(text: str) -> bool | None:
    """Whether the text calls returns real or nominal. None if it says neither, or both."""
    text = text.replace("_", " ")
    real, nominal = bool(REAL.search(_NOMINAL.sub("", text))), bool(_NOMINAL.search(text))
    return None if real == nominal else real


def _kind(words: str) -> tuple[Role, str]:
    if re.fullmatch(r"real total return price", words, re.I):
        return "stocks", ""
    if _PROTECTED.search(words):
        return "bonds", ""
    plain = REAL.sub("", _NOMINAL.sub("", words))
    named = [role for role, pattern in _KINDS.items() if pattern.search(plain)]
    if len(named) == 1 or named == ["cash", "bonds"]:  # Treasury bills
        return named[0], ""
    if named:
        return named[0], f"taken as {named[0]}, though its name also suggests {named[1]}"
    symbols = set(re.findall(r"[A-Z]+", plain.upper()))
    for role, tickers in _TICKERS.items():
        if symbols.intersection(tickers):
            return role, ""
    return "stocks", "taken as stocks, since its name does not say what it holds"
