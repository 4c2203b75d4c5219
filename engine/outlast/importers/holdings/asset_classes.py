"""Whether a holding is stocks, bonds or cash, from its ticker, its name and what the file calls it."""

import re

import numpy as np

from outlast.importers.holdings.statement import BONDS, CASH, STOCKS, AssetMix, Position
from outlast.importers.tickers import COMPANIES, FUNDS, TARGET_YEARS
from outlast.plan import limits

_KNOWN_TICKERS = dict.fromkeys(COMPANIES, STOCKS) | {
    ticker: AssetMix(**{kind: 1.0}) for kind, tickers in FUNDS.items() for ticker in tickers
}


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})\b")


# As brokers shorten them.
_SHORT_FORMS = {
    short: word
    for word, shorts in {
        "bond": "bd bds bnd bnds bonds",
        "stock": "stk stck stocks",
        "equity": "eq eqty equ eqt equities",
        "index": "idx indx ix",
        "market": "mkt mkts mrkt markets",
        "international": "intl internatl intern",
        "emerging": "emrg emerg emg emer",
        "developed": "dev devel dvlp",
        "growth": "grwth grw gr gwth grth",
        "value": "val vl",
        "dividend": "div divd dvd dividends",
        "small": "sm sml smll",
        "large": "lg lrg lge",
        "mid": "md",
        "cap": "cp",
        "small cap": "smcp smallcap smcap",
        "mid cap": "mdcp midcap",
        "large cap": "lgcp largecap lgcap",
        "total": "tot ttl totl tl",
        "extended": "ext extd extnd",
        "treasury": "treas treasry trsy tsy treasuries trea",
        "municipal": "muni mun munis municipals",
        "government": "govt gov",
        "inflation": "infl inflat",
        "protected": "prot protect prtctd",
        "intermediate": "interm intrm inter intmd",
        "short": "shrt sht",
        "term": "trm",
        "high": "hi",
        "yield": "yld",
        "aggregate": "agg aggr",
        "balanced": "bal balncd",
        "allocation": "alloc allc",
        "conservative": "conserv cons consrv",
        "moderate": "mod",
        "retirement": "ret retire rtmt rtrmt",
        "target": "trgt tgt targt",
        "income": "incm",
        "fund": "fd fds funds fnd",
        "portfolio": "port ptf",
        "and": "&",
    }.items()
    for short in shorts.split()
}
_OPTION = re.compile(r"^(?:call|put)\b.*\d|\d (?:call|put)$|\d{6}[cp]\d|\d/\d+ [\d.]+ [cp]$")
_COUPON = re.compile(
    r"\d ?%[^%]{0,40}(?:\d/\d\d|\bdue\b)|\b(?:cpn|due) \d|\d\.\d+ \d\d?/\d\d?/\d\d|\b(?:sr|senior|sub) (?:nt|notes?)\b"
)
_CASH = _any_of(
    r"cash(?! (?:cows?|flows?|balance (?:plan|pension)|value))|money (?:market|fund|accounts?)|mmkt|mmf|sweep|fdic|"
    r"pending activity|(?:bank|direct|insured) deposits?|deposit (?:account|program)|settlement fund|checking|"
    r"(?<!health )savings(?: account|$)|us dollars?$|^usd$|margin balance"
)
_COMPANY = _any_of(
    "inc|incorporated|corp|corporation|co|company|cos|plc|ltd|nv|adr|ads|com|common stock|bancorp"
)
_FUND = _any_of(
    "fund|etfs?|etn|index|trust|tr|portfolio|pool|cit|ishares|spdr|vanguard|admiral|income|"
    "proshares|invesco|pimco|nuveen|(?:strategic|high|premium|prem|sector|dynamic|credit|and|dividend) inc"
)
# These hold several classes, or none of the three. Their names must not be read any further.
_OTHER = _any_of(
    r"target(?! maturity)|retirement|freedom|life ?(?:path|cycle|strat\w*|style|time|points)|balanced|allocation|"
    r"moderate(?:ly)?|conservative|aggressive|wellington|wellesley|puritan|multi.?(?:asset|strategy)|"
    r"asset manager|\d\d/\d\d|and inc(?:ome)?|inc(?:ome)? and|growth.inc(?:ome)?|income builder|tactical|hedged equity|"
    r"gold|silver|metals?|commodit(?:y|ies)|bitcoin|ethereum|crypto|futures|preferred|pfd|convertibles?|"
    r"stable value|annuity|guaranteed|insurance|fixed account|inverse|bear|bull|[123](?:\.\d+)?x|leveraged|"
    r"ultra(?:pro|short)?(?! ?.?(?:short.)?(?:term|bond|income|duration))|buffer|vix|"
    r"gsci|crude|covered call|buywrite|trendpilot|sukuk|etn|strategic growth|"
    r"short(?![ /-]+(?:term|duration|maturity|intermediate|treasury|bond|income|government|municipal|high))|"
    r"market neutral|long.short|alternatives?|managed (?:risk|payout|volatility)|"
    r"private (?:equity|credit|debt|market)|home equity|loan to|brokerage ?link|self.directed|capital appreciation"
)
_BONDS = _any_of(
    r"i?bonds?|fixed income|treasury|t.?bills?|tips|inflation.(?:protected|linked)|municipal|tax.(?:exempt|free)|"
    r"aggregate|gnma|mortgage.backed|mbs|cds?|certificates? of deposit|(?:emerging market|sovereign) debt|"
    r"high.yield(?! (?:dividend|equity))|investment.grade|floating rate|government (?:income|securities)|"
    r"ultra.?short income|corporates?(?! leaders)|(?:short|intermediate).term|(?:low|short|limited) duration"
)
_STOCKS = _any_of(
    r"stock|equity|s ?(?:&|and) ?p|500|russell ?(?:\d+|top|mid)|nasdaq|dow jones|msci|ftse|eafe|acwi|"
    r"(?:total|broad|extended) market|(?:large|mid|small|mega|micro).?cap|(?:large|mid|small) (?:growth|value|blend)|"
    r"blue chip|(?:growth|value) (?:index|etf|company)|(?:international|us) (?:growth|value)|growth fund|"
    r"dividend (?:index|etf|growth|appreciation|yield|value|aristocrats|achievers)|"
    r"(?:international|emerging market|developed market) (?:index|etf)|real estate index|reit|"
    r"institutional index|total international|contrafund|europacific"
)
_TARGET_DATE = _any_of(r"target|retirement|freedom|life ?(?:path|cycle|time)|smartretirement|one choice|^l")
_TARGET_YEAR = re.compile(r"(?<!\d)20[0-9][05](?!\d)")
_TSP_FUND = re.compile(r"(?:tsp )?([cfgis])(?: fund|$)")
# The share in stocks by years to the target date, as in Vanguard's Target Retirement funds.
_GLIDE_PATH = {-7: 0.3, 0: 0.5, 5: 0.6, 25: 0.9}


def read_position(
    symbol: str, name: str, value: float, cost: float | None = None, category: str = ""
) -> Position:
    """A classified holding. `category` is the file's own word for its type or asset class."""
    symbol, name = symbol[: limits.NAME_LENGTH], name[: limits.NAME_LENGTH]
    if not symbol and (bracketed := re.fullmatch(r"(.+) \(([A-Za-z]{2,5})\)", name)):
        name, symbol = bracketed.groups()
    if not symbol and (name.upper() in _KNOWN_TICKERS or re.fullmatch(r"[A-Z]{4}X", name)) and len(name) > 1:
        symbol, name = name, ""
    if not name and " " in symbol:
        symbol, name = "", symbol
    words = _in_full(name)
    mix = _classify(symbol.upper(), words, _in_full(category[: limits.NAME_LENGTH]))
    proposed = None if mix else _target_date_mix(symbol.upper(), words)
    return Position(symbol.rstrip("*"), name, value, cost, mix or proposed, is_guess=proposed is not None)


def names_an_investment(name: str) -> bool:
    """Whether words are those of a fund or a security, whatever it holds."""
    words = _in_full(name)
    if re.fullmatch(r"(?:vanguard|retirement|emergency fund|trust)\W*", words):
        return False  # a place for money
    kinds = (_FUND, _STOCKS, _BONDS, _COMPANY, _COUPON, _OTHER)
    plain = re.sub(r"\b(?:vanguard|retirement|trust|emergency fund)\b(?! \d)", "", words)
    return (
        any(kind.search(plain) for kind in kinds) or "money market" in words or name.upper() in _KNOWN_TICKERS
    )


def _in_full(name: str) -> str:
    return re.sub(r"[a-z]+|(?<= )&(?= )", lambda word: _SHORT_FORMS.get(word[0], word[0]), name.lower())


def _classify(symbol: str, name: str, category: str) -> AssetMix | None:
    ticker = re.sub(r"[/ -]", ".", symbol.rstrip("*"))
    if (
        _OPTION.search(name)
        or _OPTION.search(symbol.lower())
        or re.search(r"^options?|index options", category)
    ):
        return None
    if not symbol and (tsp := _TSP_FUND.match(name)) and (tsp[0].endswith("fund") or name.startswith("tsp")):
        return BONDS if tsp[1] in "fg" else STOCKS
    if known := _KNOWN_TICKERS.get(ticker):
        return known
    if re.fullmatch(r"912[0-9A-Z]{6}", ticker) or _COUPON.search(name):  # 912 begins a Treasury's CUSIP
        return None if re.search(r"\b(?:pfd|preferred)\b", name) else BONDS
    # Only money funds have five letters that end in XX. Two stars mark an account's cash.
    if re.fullmatch(r"[A-Z]{3}XX", ticker) or re.fullmatch(r"\w+\*\*", symbol):
        return CASH
    is_cash, is_bond = _CASH.search(name or symbol.lower()), _BONDS.search(name)
    is_fund = _FUND.search(name) or re.fullmatch(r"[A-Z]{4}X", ticker)
    # Without a ticker, INC is as likely to be short for income, and Co to end an insurer's name.
    is_listed = re.fullmatch(r"[A-Z]{1,5}(?:\.[A-Z])?", ticker) or _STOCKS.search(category)
    may_be_shares = is_listed and not (is_fund or is_bond or is_cash or re.search(r"pfd|preferred|%", name))
    if may_be_shares and _COMPANY.search(name):
        return STOCKS
    if is_cash and not re.search(r"\b(?:bond|cds?|stock|equity)\b", name):
        return CASH
    if " " in symbol and _CASH.search(symbol.lower()):
        return CASH
    if _OTHER.search(name) or (_TARGET_YEAR.search(re.sub(r"russell 2000", "", name)) and not is_bond):
        return None
    if is_bond:
        return None if re.search(r"\b(?:stock|equity|growth|dividend)\b", name) else BONDS
    if _STOCKS.search(name):
        has_income = re.search(r"(?<!equity.)\b(?:income|inc)\b", name)
        return None if has_income else STOCKS
    return _by_category(category, may_be_fund=bool(is_fund) or not name)


def _target_date_mix(symbol: str, name: str) -> AssetMix | None:
    found = _TARGET_YEAR.search(name) if _TARGET_DATE.search(name) and not _BONDS.search(name) else None
    year = int(found[0]) if found else TARGET_YEARS.get(symbol)
    if year is None:
        return None
    ahead = year - limits.current_month() // 12
    stocks = round(20 * float(np.interp(ahead, list(_GLIDE_PATH), list(_GLIDE_PATH.values())))) / 20
    return AssetMix(stocks, round(1 - stocks, 2))


def _by_category(category: str, may_be_fund: bool) -> AssetMix | None:
    stocks, bonds, cash = (bool(words.search(category)) for words in (_STOCKS, _BONDS, _CASH))
    if stocks + bonds + cash != 1 or _OTHER.search(category):
        return None
    # Brokers list any fund that trades on an exchange under stocks, whatever it holds.
    if stocks and may_be_fund and re.search(r"^(?:stock|equity)$|etf|option", category):
        return None
    return STOCKS if stocks else BONDS if bonds else CASH
