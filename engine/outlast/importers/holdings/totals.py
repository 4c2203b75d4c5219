"""The words of totals and of sections, and what each total is the sum of."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from outlast.importers.holdings.statement import BrokerAccount, Statement, same_total

_CLASS_WORDS = (
    "stocks|bonds|equity|equities|fixed|income|cash|equivalents|mutual|funds|etfs?|etps|options|cds|balances|"
    "money|sweep|alternatives|other|individual|taxable|municipal|corporate|us|international|and|securities|"
    "closed|end|exchange|traded|common|investments|market|retirement|assets|deferred|tax|free"
)
_TOTAL_WORDS = (
    "totals?|sub|subtotal|grand|accounts?|positions|portfolio|balance|value|all|holdings|assets|net|plan|"
    "for|of|ending|current|overall|worth|liabilities|household|combined"
)
# Each of these reads the result of `words_of`.
SECTION = re.compile(rf"(?!individual $|taxable $)(?:(?:{_CLASS_WORDS}) )+")
ONLY_TOTAL = re.compile(rf"(?:(?:{_TOTAL_WORDS}|{_CLASS_WORDS}) )+")
OF_SECTION = re.compile(rf"\b(?!market|investments|assets|retirement)(?:sub|subtotal|{_CLASS_WORDS})\b")
OF_ALL = re.compile(r"\b(?:grand|all|overall|accounts|household|combined)\b")
OF_MORE = re.compile(r"\b(?:worth|liabilities)\b")  # than savings
SAYS_TOTAL = re.compile(
    r"^(?:sub|grand )?totals? |(?:sub| )totals? $|^all |^(?:net )?(?:account|portfolio) value |\bnet worth "
)


@dataclass(frozen=True)
class StatedTotal:
    """A total that the file itself gives, to check the rows against."""

    amount: float
    account: str | None = None  # its key. None: the total says that it is of all accounts
    may_be_all: bool = False


def words_of(text: str) -> str:
    """The words in lower case, each with a space after it."""
    return "".join(f"{word} " for word in re.findall(r"[a-z0-9]+", text[:100].lower()))


def assign_totals(
    statement: Statement, accounts: Mapping[str, BrokerAccount], totals: Sequence[StatedTotal]
) -> None:
    balances = {key: account.balance for key, account in accounts.items()}
    whole, last, several = statement.balance, list(accounts)[-1], len(accounts) > 1
    for total in totals:
        key = total.account or ""
        if key not in accounts:
            if not key.strip():
                statement.stated_total = total.amount
            elif total.amount:
                statement.gaps.append("An account has a total but no holdings, and is left out.")
            continue
        before = accounts[key].stated_total
        if several and total.may_be_all and same_total(total.amount, whole):
            statement.stated_total = total.amount
        elif before is None or not same_total(before, balances[key]):
            accounts[key].stated_total = total.amount
        elif several and key == last:
            statement.stated_total = total.amount
