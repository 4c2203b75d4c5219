"""An account's name, number and kind, from the words that a file uses for it."""

import re
from dataclasses import dataclass

from outlast.importers.cells import read_date
from outlast.importers.holdings.statement import BrokerAccount
from outlast.plan import limits
from outlast.plan.schema.accounts import AccountKind

_NAME_LENGTH = 80
_PLAN_SECTION = re.compile(r"\b(40[13]|457) ?(?:\(([kab])\)|([kab])\b)", re.I)
_DATE = re.compile(
    r"\bas of\b.*|\b(?:\d{1,2}[-/.]\d{1,2}[-/.](?:\d{4}|\d\d)|\d{4}[-/.]\d\d?[-/.]\d\d?)\b(?![-\d]).*|"
    r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ .-]+(?:\d\d?[ ,-]+)?20\d\d\b.*",
    re.I,
)
_DAY = re.compile(
    r"\b(?:\d\d?/\d\d?/(?:20)?\d\d|20\d\d[-/]\d\d?[-/]\d\d?|\d\d?-\d\d?-20\d\d|"
    r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ .-]+(?:\d\d?[ ,-]+)?20\d\d)\b|^20\d\d$",
    re.I,
)
_LEAD = re.compile(r"^(?:(?:positions|holdings|portfolio) for(?: account)?|selected account\(s\))[ :]*", re.I)
_DIGITS = re.compile(r"(?:\b[a-z]{1,2})?\d[0-9a-z]*(?:[- ./]\d[0-9a-z]*)*", re.I)
_MASKED = re.compile(
    r"(?:\bxx[x -]*|\bx|[.*•]{2,}[ -]?|[*#] ?|-|\bending(?: in)? )(\d{3,4})\b(?!\()|\((\d{4})\)|"
    r" (?!19|20)(\d{4})$",
    re.I,
)
_ACCOUNT_WORDS = re.compile(r"\b(?:brokerage(?! ?link)|checking|savings(?! bond)|529|emergency fund)\b", re.I)
# The first that fits wins: an Individual Roth 401(k) is neither taxable nor traditional.
_TYPES: tuple[tuple[str, AccountKind | None, str | None], ...] = (
    (r"\b(?:529|utma|ugma|coverdell|education|non.?qualified|457\(f\))", None, None),
    (r"\bhsa\b|health savings", "hsa", "HSA"),
    (r"\bjoint\b.*\b(?:ira|roth)\b|\b(?:ira|roth)\b.*\b(?:joint|trust)\b", None, None),
    (r"^(?=.*\broth\b)(?=.*\b(?:traditional|pre.?tax)\b)", None, None),
    (r"^(?=.*\broth\b)(?=.*\b(?:inherited|beneficiary|bda)\b)", "roth", "Inherited Roth IRA"),
    (r"^(?=.*\broth\b)(?=.*\b(?:40[13]|457)\()", "roth", "Roth 401(k)"),
    (r"\broth\b", "roth", "Roth IRA"),
    (r"^(?=.*\bira\b)(?=.*\b(?:inherited|beneficiary|bda)\b)", "traditional", "Inherited IRA"),
    (r"\b(?:solo|individual|self.employed) 401\(k", "traditional", "Solo 401(k)"),
    (r"\birr?a\b|individual retirement", "traditional", "IRA"),
    (r"\b401\([ka]", "traditional", "401(k)"),
    (r"\btsp\b|thrift savings", "traditional", "401(k)"),
    (r"\b403\(b", "traditional", "403(b)"),
    (r"\b457(?:\(b| plan| deferred)", "traditional", "457(b)"),
    (r"retirement|annuity|pension", None, None),
    (
        r"\b(?:individual|joint|cma|taxable|jtwros|jt ?ten|tod|transfer on death|community property)\b",
        "taxable",
        "Brokerage",
    ),
)


@dataclass(frozen=True)
class AccountLabel:
    """The words and digits by which a file names an account."""

    name: str = ""
    number: str = ""  # in full, to tell accounts apart while the file is read
    registration: str = ""
    owner: str = ""
    part: str = ""  # what tells it from another with the same number or words

    @property
    def key(self) -> str:
        words = self.number or f"{self.owner} {self.name} {self.registration}"
        return f"{words} {self.part}".casefold()

    @property
    def is_an_account(self) -> bool:
        """Whether the words are those of an account, and not of a fund or a group."""
        return bool(self.kind or self.number or _ACCOUNT_WORDS.search(f"{self.name} {self.registration}"))

    @property
    def kind(self) -> AccountKind | None:
        return self._type()[0]

    def _type(self) -> tuple[AccountKind | None, str | None]:
        # A registration is the broker's word, and a name may be a nickname. Only the name may say Roth.
        stated, both = _type_in(self.registration), _type_in(f"{self.registration} {self.name}")
        return stated if stated[0] == "taxable" and both[0] is None else both

    def new_account(self) -> BrokerAccount:
        name = self.name or self.registration or "Account"
        name = (name if self.owner.casefold() in name.casefold() else f"{self.owner} {name}")[:_NAME_LENGTH]
        if len(self.number) > 4:
            name = re.sub(re.escape(self.number), "", name, flags=re.I).strip() or "Account"
        # A spreadsheet turns a long number into 1.23457E+11, which has lost its last digits.
        ending = "" if re.search(r"\dE\+\d", self.number, re.I) else re.sub(r"[^0-9A-Za-z]", "", self.number)
        joint = bool(
            re.search(r"\b(?:joint|jtwros|jt ?ten)\b", f"{self.owner} {self.name} {self.registration}", re.I)
        )
        return BrokerAccount(name, ending[-4:].upper() or None, *self._type(), joint=joint)


def _type_in(text: str) -> tuple[AccountKind | None, str | None]:
    text = _with_brackets(text).lower().replace("_", " ")
    return next(((kind, name) for words, kind, name in _TYPES if re.search(words, text)), (None, None))


def _with_brackets(text: str) -> str:
    """The text with 401k as 401(k), which cannot be taken for the start of a number."""
    return _PLAN_SECTION.sub(lambda found: f"{found[1]}({found[2] or found[3]})", text)


def read_label(text: str) -> AccountLabel:
    """Split words such as "Roth IRA ...512" into a name and a number."""
    text = _with_brackets(text[: limits.NAME_LENGTH])
    numbers: list[str] = []

    def take_long(found: re.Match[str]) -> str:
        if sum(map(str.isdigit, found[0])) < 5:
            return found[0]
        numbers.append(found[0])
        return ""

    def take_masked(found: re.Match[str]) -> str:
        numbers.append(found[1] or found[2] or found[3])
        return ""

    name = _MASKED.sub(take_masked, _DIGITS.sub(take_long, text).rstrip())
    name = " ".join(re.sub(r"\([ #.*-]*\)", "", name).split()).strip(" -–:#*.,")
    return AccountLabel(name, numbers[0] if numbers else "")


def read_title(text: str) -> AccountLabel:
    """The account in a line such as "Positions for account Individual ...401 as of 12/04/2026"."""
    return read_label(_LEAD.sub("", _DATE.sub("", text[: limits.NAME_LENGTH])))


def day_in_title(text: str) -> str:
    """The date in a line such as "Positions as of 12/04/2026", as written."""
    found = _DAY.search(text[: limits.NAME_LENGTH])
    return found[0] if found and read_date(found[0]) else ""


def label_of_cells(number: str, name: str, registration: str, owner: str = "") -> AccountLabel:
    """The account from cells of its own. The one for the number often holds a name as well, or instead."""
    numbered, named = read_label(number), read_label(name)
    if re.fullmatch(r"\S*\d\S*", number) and not _type_in(number)[0]:
        numbered = AccountLabel(number=re.sub(r"^[xX]{2,}|\.0$", "", number[: limits.NAME_LENGTH]))
    words = " ".join(dict.fromkeys(filter(None, (named.name, numbered.name))))
    return AccountLabel(
        words, numbered.number or named.number, read_label(registration).name, read_label(owner).name
    )


def without_long_numbers(text: str) -> str:
    """Text from a file, with anything that might be an account's number cut to its last four digits."""
    return re.sub(r"\d[\d-]{2,}(\d{4})", r"...\1", text[: limits.NAME_LENGTH])
