"""From the bytes of a broker's download to its accounts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from outlast import wording
from outlast.importers.bounds import TableError
from outlast.importers.cells import read_date
from outlast.importers.holdings.labels import day_in_title, read_title, without_long_numbers
from outlast.importers.holdings.ofx import is_ofx, read_ofx
from outlast.importers.holdings.statement import ONLY_TRANSACTIONS, TOO_MANY_ACCOUNTS, NoHoldings, Statement
from outlast.importers.holdings.tables import read_tables
from outlast.importers.holdings.tagged_tables import flattened, is_tagged
from outlast.importers.table_reader import Sheet, TableRow, decode, read_sheets
from outlast.plan import limits

_BROKERAGE_WINDOW = re.compile(r"brokerage ?(?:link|window|account|option)|self.directed|\bpcra\b", re.I)


def read_holdings(content: bytes) -> Statement:
    """Read a CSV, .xlsx, OFX or QFX file. Raises TableError."""
    if not content.startswith(b"PK") and is_ofx(text := decode(content)[0]):
        statement = read_ofx(text)
    else:
        statement = _read_workbook(read_sheets(content))
    if len(statement.listed) > limits.ACCOUNTS:
        raise TableError(TOO_MANY_ACCOUNTS)
    _count_windows_once(statement)
    return statement


def _read_workbook(sheets: Sequence[Sheet]) -> Statement:
    found: list[Statement] = []
    reasons: list[str] = []
    for sheet in sorted(sheets, key=_date_of, reverse=True):  # the latest first
        try:
            found.append(_read_sheet(sheet))
        except NoHoldings as reason:
            reasons.append(str(reason))
        except TableError as error:
            where = f'sheet "{without_long_numbers(sheet.name)}", ' if len(sheets) > 1 else ""
            raise TableError(f"{where}{error}") from None
    if not found:
        raise TableError(ONLY_TRANSACTIONS if ONLY_TRANSACTIONS in reasons else (*reasons, "is empty")[0])
    # A sheet that sums up accounts gives way to those that list their holdings.
    whole, *others = [each for each in found if not each.is_summary] or found
    for other in others:
        known = {account.label for account in whole.accounts}
        whole.loose += other.loose
        for account in other.listed:
            if account.label in known:
                whole.gaps.append(f"{account.label} is on several sheets, and only the first is counted.")
                whole.loose += [replace(row, role="repeat") for row in account.rows]
            else:
                whole.listed.append(account)
                whole.stated_total = None
        if other.agrees is False or other.gaps:
            whole.gaps += other.discrepancies()
        whole.notes += other.notes
    return whole


def _date_of(sheet: Sheet) -> date:
    when = read_date(day_in_title(sheet.name))
    return when.as_date if when else date.max


def _read_sheet(sheet: Sheet) -> Statement:
    rows = flattened(sheet.rows) if is_tagged(sheet.rows) else list(sheet.rows)
    label = read_title(sheet.name)
    return read_tables([TableRow(0, (sheet.name,)), *rows] if label.kind else rows)


def _count_windows_once(statement: Statement) -> None:
    """Pass over a workplace plan's row for its brokerage window, if that is also listed as an account."""
    balances = [account.balance for account in statement.accounts]
    for account in statement.accounts:
        for row in [each for each in account.unclassified if _BROKERAGE_WINDOW.search(each.label)][:1]:
            # The plan's figure can be a day older than the window's own.
            windows = [
                other
                for other, balance in zip(statement.accounts, balances, strict=True)
                if other is not account
                and abs(balance - row.value)
                <= (0.05 * row.value if _BROKERAGE_WINDOW.search(other.name) else 1)
            ]
            if not windows:
                continue
            account.rows[account.rows.index(row)] = replace(row, role="repeat")
            for part in (account, statement):
                if part.stated_total is not None and not part.agrees:
                    part.stated_total -= row.value
            windows[0].kind = windows[0].kind or account.kind
            windows[0].account_type = windows[0].account_type or account.account_type
            statement.notes.append(
                f"{wording.dollars(row.value)} in {account.label} repeats {windows[0].label}, and is counted once."
            )
