"""What each column of a table holds, by its header, and so what kind of table it is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal

from outlast.importers.cells import read_date
from outlast.importers.holdings.labels import day_in_title
from outlast.importers.table_reader import TableRow

_PLAIN_VALUES = "total value|value|total balance|balance|vested balance|current amount|total"
# For each role, its headers as patterns, the best first.
_HEADERS = {
    "value": "(current |total |ending |est |estimated )?market value|current value|position value|holdings? value|"
    "(ending|closing|current|fund|investment|asset|dollar|estimated|net|total account|net account|account) value|"
    f"(ending|closing|current|fund|investment|market|account) balance|{_PLAIN_VALUES}|amount",
    "symbol": "(security |fund |investment )?(symbol|ticker)( symbol| cusip| or cusip| isin)?|cusip symbol|"
    "security id(entifier)?|instrument|cusip( number)?",
    "name": "(security|investment|fund|holding|asset|product|position|instrument) (description|name)|"
    "description|name|investments?( options?)?|(your|my) investments|funds?|security|holdings?|positions?|asset",
    "quantity": "quantity|qty|(number of |total )?(shares|units)( held| owned| units| shares)?|(share|unit) balance",
    "price": "(last |current |market |share |unit |close |closing )?price( per share)?|nav|last|unit value",
    "cost": "cost basis total|total cost( basis)?|adjusted cost( basis)?|cost basis( money)?|tax cost|cost|basis|"
    "book value|(original|orig) cost|cost value|total basis",
    "gain": "(total )?unrealized (gain loss|gain or loss|gain|g l|p l)( dollars?| amt| amount| chg chg)?|"
    "total (gain loss|gain|g l)( dollars?)?|gain loss( dollars?)?|gain",
    "paid": "price paid|(average|avg) (unit )?(cost|price)( basis)?( per share)?|unit cost|"
    "cost( basis)? (per )?share|cost price|purchase price",
    "number": "(fund )?account (number|no|num|id)|(plan|contract) (number|no|id)|"
    "account( name number)?|account description",
    "account": "account (name|description|title)|plan( name)?|(account )?nickname|goal( name)?|portfolio( name)?|"
    "institution|bank|broker(age)?|firm|custodian|provider",
    "owner": "(account )?(owner|holder)|who(se)?|person|spouse|belongs to",
    "registration": "(account )?registration( type)?|account type|plan type|tax status",
    "category": "asset class|asset (type|category)|(security|product|investment|holding) type|category|class|type",
    "type": "type|kind|tax (type|treatment)",
    "currency": "currency|ccy",
    "level": "datadiscriminator|level of detail|row type",
    "as_of": "as of( date)?|cob date|date|(statement|valuation|position|balance|snapshot) date|"
    "(last )?updated|year|quarter|month|day|period",
    "acquired": "(trade|purchase|open|acquisition) date|lot date|"
    "(date )?(acquired|purchased|bought)( date| on)?",
    "source": "(money |contribution )?source( name)?|money type",
    "event": "trans(action)? (type|code|activity|description)|activity( type)?|transactions?|buy sell",
    "traded": "(trade|run|activity|transaction|settle|settlement|process|posted|posting) date|date time|date sold",
    "action": "action|(net |gross |principal |dollar )?amount|debit|credit|proceeds",
}
_ALTERNATIVES = re.compile(r"(?:[^|(]|\([^)]*\))+")
_PATTERNS = {
    role: re.compile(
        "|".join(f"(?P<rank{n}>{each})" for n, each in enumerate(_ALTERNATIVES.findall(headers)))
    )
    for role, headers in _HEADERS.items()
}
_SHORT_FORMS = {"mkt": "market", "val": "value", "acct": "account", "bal": "balance", "desc": "description"}
_LONGEST_HEADER = 80


@dataclass(frozen=True)
class Header:
    """What a table's columns mean."""

    holds: Literal["positions", "accounts", "transactions", "other"]
    columns: dict[str, int]
    titles: Sequence[str]
    rivals: Sequence[int] = ()  # columns that each claim to hold the value, if nothing says which does

    def cell(self, row: TableRow, role: str) -> str:
        """The row's cell for a role, or "" if it is not given."""
        text = row.cell(self.columns[role]) if role in self.columns else ""
        return "" if is_blank(text) else text

    def title(self, role: str) -> str:
        return self.titles[self.columns[role]] if role in self.columns else ""


def is_blank(cell: str) -> bool:
    return cell.strip("-–— $*").lower() in ("", "n/a", "na", "incomplete", "unknown", "unavailable", "null")


def read_header(cells: Sequence[str]) -> Header | None:
    """The table that a row heads, or None if it is no header."""
    if any(re.match(r"[-+($]*\d[\d,.]*\)?$", cell) for cell in cells):
        return None
    titles = [_plain(cell) if len(cell) <= _LONGEST_HEADER else "" for cell in cells]
    ranked = sorted((rank, index, role) for index, title in enumerate(titles) for role, rank in _roles(title))
    columns = {role: index for _, index, role in reversed(ranked)}
    roles = columns.keys()
    if len(set(columns.values())) < 2 and ("value" not in roles or columns["value"] == 0):
        return None
    rivals: list[int] = []
    if "value" in roles:
        rivals = [index for index, title in enumerate(titles) if title == titles[columns["value"]]]
        columns["value"], rivals = _chosen_value(cells, rivals)
    header = partial(Header, columns=columns, titles=titles, rivals=rivals)
    # A table of lots has trade dates too, but then it has a market value.
    vague = "value" not in roles or re.fullmatch(f"{_PLAIN_VALUES}|amount", titles[columns["value"]])
    dated = roles & {"traded", "as_of"}
    if "event" in roles and (dated or vague):
        return header("transactions")
    if dated and "action" in roles and (vague or "quantity" not in roles):
        return header("transactions")
    if "value" in roles and roles & {"symbol", "name"}:
        return header("transactions" if vague and "traded" in roles else "positions")
    if "value" in roles and roles & {"number", "account", "registration"}:
        return header("accounts")
    return header("other")


def _chosen_value(cells: Sequence[str], columns: list[int]) -> tuple[int, list[int]]:
    """Return the column of values, and its rivals. Of those with one header, it is the latest, or that in dollars."""
    dates = [
        read_date(day_in_title(cells[n]) or "".join(re.findall(r"20\d\d", cells[n])[:1])) for n in columns
    ]
    days = {when.as_date: n for when, n in zip(dates, columns, strict=True) if when}
    if len(days) == len(columns):
        return days[max(days)], []
    in_dollars = [n for n in columns if re.search(r"\$|usd", cells[n], re.I)]
    return (in_dollars[0], []) if len(in_dollars) == 1 else (columns[0], columns if columns[1:] else [])


@lru_cache(maxsize=1000)
def _roles(title: str) -> list[tuple[str, int]]:
    """Each role that a header may have, with its rank among that role's headers."""
    found = ((role, pattern.fullmatch(title)) for role, pattern in _PATTERNS.items())
    return [(role, int((match.lastgroup or "").removeprefix("rank"))) for role, match in found if match]


@lru_cache(maxsize=1000)
def _plain(cell: str) -> str:
    """A header in plain words. One for a percentage has none, so that it is never taken for dollars."""
    if "%" in cell and "$" not in cell:
        return ""
    cell = cell.replace(day_in_title(cell) or "\0", "")
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell).lower().replace("data disc", "datadisc")
    text = re.sub(r"\((?!loss)[^)]*\)|(?<=.) as of .*|\b(?:in )?usd\b", " ", text).replace("#", " number ")
    return " ".join(_SHORT_FORMS.get(word, word) for word in re.findall(r"[a-z]+", text))
