"""Sends a file from a broker or from Social Security to the dialog that reads it."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from outlast.importers.bounds import TableError
from outlast.importers.earnings.record import EarningsRecord
from outlast.importers.holdings.statement import Statement
from outlast.plan.limits import current_month
from outlast_desktop.dialogs.import_earnings import import_earnings
from outlast_desktop.dialogs.import_holdings import import_holdings, read_download
from outlast_desktop.dialogs.roll_forward import offer_update
from outlast_desktop.document.plan_document import PlanDocument

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ofx", ".qfx", ".xml", ".pdf")


def is_download(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def import_download(parent: QWidget, document: PlanDocument, path: Path) -> None:
    read = read_download(parent, path, lambda content: _either(content, path.suffix.lower() == ".xml"))
    if isinstance(read, EarningsRecord):
        import_earnings(document, parent, read)
    elif read and document.plan.start_month < current_month() and not document.problem:
        offer_update(parent, document, read)  # today's balances belong in a plan that starts today
    elif read:
        import_holdings(parent, document, read)


def _either(content: bytes, is_xml: bool) -> Statement | EarningsRecord:
    # The first answer does not wait for these.
    from outlast.importers.earnings.reading import read_earnings
    from outlast.importers.holdings.reading import read_holdings

    try:
        return read_holdings(content)
    except TableError as as_holdings:
        try:
            return read_earnings(content)
        except TableError as as_earnings:
            raise as_earnings if is_xml else as_holdings from None
