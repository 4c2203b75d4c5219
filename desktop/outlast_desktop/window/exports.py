"""File > Export: the CSV files and the PDF report. Their figures are gathered on a worker."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from outlast.files import write_atomically
from outlast.progress import Progress
from outlast.reporting.csv_files import write_tables
from outlast.reporting.table import Table
from outlast.simulation import Result, simulate
from outlast_desktop.document.plan_document import PlanDocument, describe_problem
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.widgets.exporting import (
    announce_export,
    ask_file,
    ask_folder,
    attempt,
    may_replace,
    write_export,
)
from outlast_desktop.widgets.parts import show_message
from outlast_desktop.window.live_runner import LiveRunner
from outlast_desktop.window.tabs import ResultTabs

_Gathered = TypeVar("_Gathered")


class Exports(QObject):
    """Exports the plan as it now stands, in full: never a preview or old results."""

    def __init__(self, window: QWidget, document: PlanDocument, runner: LiveRunner, tabs: ResultTabs) -> None:
        super().__init__(window)
        self._window, self._document, self._runner, self._tabs = window, document, runner, tabs
        self.worker = Worker(self)
        self.worker.finished.connect(self._finish)

    def ask_for_csv(self) -> None:
        if self._is_ready() and (folder := ask_folder(self._window)):
            self.write_csv(folder)

    def ask_for_report(self) -> None:
        if self._is_ready() and (
            path := ask_file(self._window, self._document.plan.name or "Retirement plan", "pdf")
        ):
            self.write_report(path)

    def write_csv(self, folder: Path, *, replace: bool = False) -> None:
        from outlast.reporting.summary import result_tables  # not at launch

        result = self._current()
        of_tabs = self._tabs.tables_of(result) if result else {}

        def confirm(tables: dict[str, Table]) -> None:
            if replace or may_replace(self._window, [folder / f"{name}.csv" for name in tables]):
                # Back to the worker: a row for each of 200,000 futures takes seconds to write.
                self.worker.submit(
                    lambda job: partial(
                        announce_export, self._window, folder, attempt(lambda: write_tables(tables, folder))
                    )
                )

        self._start(lambda result, _: of_tabs | result_tables(result), confirm)

    def write_report(self, path: Path) -> None:
        from outlast.questions.answers import Answers
        from outlast_desktop.report.content import Contents, gather, report_bytes

        def write(contents: Contents) -> None:
            write_export(self._window, path, lambda: write_atomically(path, report_bytes(contents)))

        known, target = self._tabs.answers, self._document.target
        found = known.found if known else {}
        self._start(
            lambda result, progress: gather(Answers(result.plan, result, target, found), progress), write
        )

    def _is_ready(self) -> bool:
        self._document.finish_typing()
        if problem := self._document.problem:
            show_message(
                self._window,
                "Fix one field before exporting.",
                describe_problem(self._document.data, problem),
            )
        elif self.worker.is_busy:
            show_message(self._window, "Another export is under way.", "Try again when it has finished.")
        return not problem and not self.worker.is_busy

    def _current(self) -> Result | None:
        return self._runner.outcome.result if self._runner.outcome and self._runner.is_current else None

    def _start(
        self, gather: Callable[[Result, Progress], _Gathered], write: Callable[[_Gathered], None]
    ) -> None:
        plan, result = self._document.plan, self._current()
        self.worker.submit(
            lambda job: partial(write, gather(result or simulate(plan, progress=job.progress), job.progress))
        )

    def _finish(self, next_step: Callable[[], None]) -> None:
        next_step()
