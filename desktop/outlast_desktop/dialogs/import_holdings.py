"""Shows how a broker's download was read, and asks what it does not say, before the plan is changed."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QGridLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from outlast import wording
from outlast.edits.holdings import AccountUpdate, Mixes, far_from_plan
from outlast.importers.bounds import TableError
from outlast.importers.holdings import preview
from outlast.importers.holdings.answers import SKIP, ImportAnswers
from outlast.importers.holdings.statement import BrokerAccount, Statement
from outlast.plan import PlanError
from outlast.wording import shorten
from outlast_desktop.dialogs.holdings_rows import RowsModel, rows_view
from outlast_desktop.document.plan_document import PlanDocument, plain_reason
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.reading import read_in_background
from outlast_desktop.theme import styled
from outlast_desktop.widgets.fields import ChoiceBox
from outlast_desktop.widgets.parts import (
    column,
    plain_label,
    scrolling,
    show_message,
    side_by_side,
    text_label,
)

_FILE_KINDS = "Positions (*.csv *.xlsx *.ofx *.qfx *.tsv *.txt);;All files (*)"
_HEADINGS = {"Account in the file": 6, "Balance": 0, "Basis": 0, "Mix": 6, "Kind": 3, "In the plan": 6}
_SKIP = ("skip", 0)
_MIXES: list[tuple[Mixes, str]] = [
    ("household", "Set the household's mix from these holdings"),
    ("own", "Give each account the mix that it holds"),
    ("keep", "Keep the plan's mixes"),
]
_MOST_QUESTIONS = 50
_MOST_REMARKS = 4
_Read = TypeVar("_Read")


def import_holdings(parent: QWidget, document: PlanDocument, statement: Statement | None = None) -> None:
    """Update the open plan from a download, as one step of Undo. Without one, ask for the file."""
    document.finish_typing()
    if (revised := revise_from_holdings(parent, document.data, statement)) is not None:
        document.set_values({(): revised}, "Import holdings")


def read_download(parent: QWidget, path: Path, reader: Callable[[bytes], _Read]) -> _Read | None:
    """What the file holds, or None once the user has been told why it is refused."""
    try:
        return read_in_background(path, reader)
    except TableError as error:
        show_message(parent.window(), f"{path.name} could not be imported.", f"{path.name}: {error}.")
        return None


def revise_from_holdings(
    parent: QWidget, data: dict[str, Any], statement: Statement | None = None
) -> dict[str, Any] | None:
    """A copy of a plan's data, updated from a download. None if it is refused, or the user backs out."""
    from outlast.importers.holdings.reading import read_holdings  # the first answer does not wait for it

    if statement is None:
        chosen, _ = QFileDialog.getOpenFileName(parent, "Import holdings", "", _FILE_KINDS)
        statement = read_download(parent, Path(chosen), read_holdings) if chosen else None
    if statement is None:
        return None
    dialog = HoldingsDialog(statement, data, parent.window())
    try:
        return dialog.revised if dialog.exec() == QDialog.DialogCode.Accepted else None
    finally:
        dialog.deleteLater()


class AccountControls:
    """One account's row in the dialog."""

    def __init__(self, account: BrokerAccount, targets: list[tuple[tuple[str, int], str]]) -> None:
        self.check = plain_label()
        title = QWidget()
        lines = column(title)
        lines.addWidget(plain_label(shorten(account.label, 70)))
        lines.addWidget(self.check)
        self.balance, self.basis = (
            text_label(wording.dollars(account.balance), wrap=False),
            text_label(wrap=False),
        )
        for figure in (self.balance, self.basis):
            figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.mix = plain_label()
        self.kind = _question(f"{account.label}: Kind", list(wording.KIND_NAMES.items()))
        self.kind.set_value(account.kind)
        self.target = _question(f"{account.label}: In the plan", targets)
        self.widgets = (title, self.balance, self.basis, self.mix, self.kind, self.target)

    def show(self, statement: Statement, account: BrokerAccount) -> None:
        self.check.setText(preview.check_words(statement, account))
        differs = account.agrees is False or (account.agrees is None and statement.agrees is False)
        styled(self.check, "warning" if differs else "help")
        no_basis = "Not given" if account.kind in ("taxable", None) else "–"
        self.basis.setText(no_basis if account.basis is None else wording.dollars(account.basis))
        self.mix.setText(preview.mix_words(account.mix))
        self.balance.setText(wording.dollars(account.balance))


def _question(name: str, choices: list[tuple[Any, str]]) -> ChoiceBox:
    box = ChoiceBox(choices)
    box.setPlaceholderText("Choose…")
    box.setAccessibleName(name)
    box.set_value(None)
    return box


class HoldingsDialog(QDialog):
    """Previews a download. Once it is accepted, `revised` is the plan's data with the accounts updated."""

    def __init__(self, statement: Statement, data: dict[str, Any], parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import holdings")
        self._statement, self._data = statement, data
        self.revised: dict[str, Any] | None = None
        self._answers = ImportAnswers(data["import_answers"])
        self.rows = [AccountControls(account, self._targets()) for account in statement.listed]
        self.holdings = RowsModel(statement, self._answers, self)
        self.holdings.answered.connect(self._refresh)
        self.table = rows_view(self.holdings)
        self.mixes = ChoiceBox(_MIXES)
        self.mixes.setAccessibleName("The mix")
        self.mixes.setMinimumContentsLength(36)
        self.mixes.chosen.connect(self._refresh)
        self._title, self._doubts = plain_label(role="title"), plain_label(role="warning")
        self._notes, self.problem = plain_label(role="help"), plain_label(role="error")
        cancel, self.import_button = QPushButton("Cancel"), styled(QPushButton("Import"), "primary")
        self.import_button.setDefault(True)
        self.import_button.clicked.connect(self.accept)
        cancel.clicked.connect(self.reject)
        buttons = side_by_side(self.problem, cancel, self.import_button, spacing=8)
        buttons.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(20, 16, 20, 16)
        layout.setSpacing(10)
        layout.addWidget(self._title)
        layout.addWidget(
            plain_label(
                "Say which account in your plan each one is, and look over the rows. Click an account or a "
                "class to change it. The plan keeps your answers, and only the last four digits of a number.",
                "help",
            )
        )
        grid, line = self._account_grid(), self.fontMetrics().height()
        accounts = scrolling(grid)
        layout.addWidget(accounts)
        layout.addWidget(self.table, 1)
        layout.addLayout(side_by_side(self.mixes, None))
        layout.addWidget(self._doubts)
        layout.addWidget(self._notes)
        layout.addLayout(buttons)
        self._propose_targets()
        self._refresh()
        room = self.screen().availableGeometry()
        width = min(self.fontMetrics().horizontalAdvance("0" * 140), room.width() - 40)
        accounts.setFixedHeight(min(grid.heightForWidth(width - 60) + 8, 13 * line))
        self.resize(
            width, min(accounts.height() + (17 + 2 * len(self.holdings.lines)) * line, room.height() - 80)
        )

    def _targets(self) -> list[tuple[tuple[str, int], str]]:
        people = self._data["people"]
        updates = [
            (("update", index), f"Update {shorten(own['name'], 40) or f'account {index + 1}'}")
            for index, own in enumerate(self._data["accounts"])
        ]
        additions = [
            (("add", index), f"Add it for {shorten(person['name'], 30) or f'person {index + 1}'}")
            for index, person in enumerate(people)
        ]
        return [*updates, *(additions if len(people) > 1 else [(("add", 0), "Add it")]), (_SKIP, "Skip it")]

    def _propose_targets(self) -> None:
        accounts, own = self._statement.listed, self._data["accounts"]
        people = [person["name"] for person in self._data["people"]]
        places = preview.matches(accounts, own, self._answers)
        for row, account, place in zip(self.rows, accounts, places, strict=True):
            owner = 0 if len(people) == 1 or account.joint else preview.owner_named(account, people)
            if self._answers.target(account) == SKIP:
                row.target.set_value(_SKIP)
            elif place is not None:
                row.target.set_value(("update", place))
            elif owner is not None and not preview.may_be_in_plan(account, own, places):
                row.target.set_value(("add", owner))

    def _account_grid(self) -> QWidget:
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(12)
        for index, (heading, stretch) in enumerate(_HEADINGS.items()):
            side = Qt.AlignmentFlag.AlignLeft if stretch else Qt.AlignmentFlag.AlignRight
            grid.addWidget(text_label(heading, "help", wrap=False), 0, index, side)
            grid.setColumnStretch(index, stretch)
        for number, row in enumerate(self.rows, 1):
            for index, widget in enumerate(row.widgets):
                grid.addWidget(widget, number, index)
            row.kind.chosen.connect(self._refresh)
            row.target.chosen.connect(self._refresh)
        return holder

    def _chosen(
        self, statement: Statement
    ) -> tuple[list[tuple[BrokerAccount, AccountUpdate | None]], list[str]]:
        """What each account is to update, and what is still to be answered."""
        chosen: list[tuple[BrokerAccount, AccountUpdate | None]] = []
        unanswered = []
        for row, read in zip(self.rows, statement.listed, strict=True):
            action, index = row.target.value() or ("", 0)
            if read.kind is None and action == "update":
                row.kind.set_value(self._data["accounts"][index]["kind"])
            row.target.setEnabled(bool(read.positions))
            row.kind.setEnabled(
                bool(read.positions) and action != "skip" and (read.kind is not None or action != "update")
            )
            account = read.of_kind(row.kind.value())
            row.show(statement, account)
            if action == "skip":
                chosen.append((account, None))
                continue
            doubts = (each for each in account.rows if each.role == "doubt")
            unanswered += [
                f"Tick {shorten(each.label)}, or clear it: is it counted already?" for each in doubts
            ]
            if not account.positions:
                continue
            if not action:
                unanswered.append(f"{account.label}: choose which account it updates, or add or skip it.")
            elif account.kind is None:
                unanswered.append(f"Choose the kind of {account.label}.")
            update = preview.as_update(account, index if action == "update" else None)
            chosen.append((account, replace(update, owner=index) if action == "add" else update))
        unknown = [
            each for own, update in chosen if update for each in own.rows if self.holdings.needs_class(each)
        ]
        # An account with more than anyone would answer keeps its mix.
        if self.mixes.value() != "keep" and len(unknown) <= _MOST_QUESTIONS:
            unanswered += [f"Say what {shorten(each.label)} holds." for each in unknown]
        return chosen, unanswered

    def _refresh(self) -> None:
        statement = self._answers.applied(self._statement)
        chosen, unanswered = self._chosen(statement)
        updates = [update for _, update in chosen if update]
        self.revised = None
        notes: list[str] = []
        problem = unanswered[0] if unanswered else "" if updates else "Every account is skipped."
        styled(self.problem, "help")
        if not problem:
            try:
                self.revised, notes = preview.imported(self._data, chosen, self._answers, self.mixes.value())
            except PlanError as error:
                problem = plain_reason(error)
                styled(self.problem, "error")
        count = wording.counted(len(statement.accounts), "account")
        self._title.setText(f"{wording.dollars(statement.balance)} in {count}")
        doubts = statement.discrepancies() + far_from_plan(self._data, updates)
        for label, remarks in ((self._doubts, doubts), (self._notes, notes + statement.notes)):
            label.setText(_a_few(remarks))
            label.setVisible(bool(remarks))
        self.problem.setText(problem)
        self.import_button.setEnabled(not problem)

    @qt_override
    def accept(self) -> None:
        if self.revised is not None:
            super().accept()


def _a_few(remarks: list[str]) -> str:
    more = [f"And {len(remarks) - _MOST_REMARKS:,} more."] if len(remarks) > _MOST_REMARKS else []
    return "\n".join(remarks[:_MOST_REMARKS] + more)
