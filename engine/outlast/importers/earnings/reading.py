"""Tells the statement's XML from a table of earnings, and reads either."""

import re

from outlast.importers.bounds import TableError
from outlast.importers.cells import tidy
from outlast.importers.earnings.pasted_table import read_pasted
from outlast.importers.earnings.record import EarningsRecord
from outlast.importers.earnings.statement import read_statement
from outlast.importers.table_reader import decode, is_workbook, read_sheets

MOST_LETTERS = 500_000
_SEPARATED_ROW = re.compile(r'(?:^|\r)"?[0-9]{4}"?[,;|]', re.MULTILINE)


def read_earnings(content: bytes) -> EarningsRecord:
    if not is_workbook(content):
        text = decode(content)[0]
        _check_length(len(text))
        if re.match(r"\s*<(!doctype )?html", text, re.I):
            raise TableError("is a web page: open it, then copy and paste its table of earnings")
        if text.lstrip().startswith("<"):
            return read_statement(text)
        if not _SEPARATED_ROW.search(text):
            return read_pasted(enumerate(map(tidy, text.splitlines()), 1))
    rows = [row for sheet in read_sheets(content) for row in sheet.rows]
    _check_length(sum(len(cell) for row in rows for cell in row.cells))
    return read_pasted((row.number, " ".join(filter(None, row.cells))) for row in rows)


def _check_length(letters: int) -> None:
    if letters > MOST_LETTERS:
        raise TableError(f"has over {MOST_LETTERS:,} characters: keep only the earnings record")
