"""One page for the warnings, and for everything that the results rest on."""

from collections.abc import Iterator
from html import escape

from PySide6.QtCore import QEvent, QUrl
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTextBrowser

from outlast.reporting.assumptions import assumptions, assumptions_table, by_section
from outlast.reporting.inputs import Assumption
from outlast.simulation import Result
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.overrides import qt_override
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.theme import colors, styled
from outlast_desktop.views.base import ResultsView, scrolling_column
from outlast_desktop.views.warnings import WarningList
from outlast_desktop.widgets.exporting import export_table
from outlast_desktop.widgets.parts import text_label
from outlast_desktop.widgets.table import copy_table


class AssumptionsView(ResultsView):
    lines: tuple[Assumption, ...] = ()

    def __init__(self, document: PlanDocument) -> None:
        super().__init__(document)
        self.worker = Worker(self)
        self.worker.finished.connect(self._take)
        self.page = styled(QTextBrowser(openLinks=False), "card")
        self.page.setAccessibleName("Assumptions")
        self.page.document().setDocumentMargin(12)
        self.page.anchorClicked.connect(self._reveal)
        row = QHBoxLayout()
        row.addWidget(
            text_label("The results rest on these assumptions. Click a name to change it.", "muted"), 1
        )
        for text, act in (("Copy", self._copy), ("Export CSV…", self._export)):
            button = styled(QPushButton(text), "link")
            button.clicked.connect(act)
            row.addWidget(button)
        self.warnings = WarningList(document)
        self.warnings.field_requested.connect(self.field_requested)
        self.page.setMinimumHeight(300)
        column = scrolling_column(self)
        column.addWidget(self.warnings)
        column.addLayout(row)
        column.addWidget(self.page, 1)

    def refresh(self, result: Result) -> None:
        self.worker.submit(lambda job: assumptions(result.plan))

    def _take(self, lines: tuple[Assumption, ...]) -> None:
        self.lines = lines
        self._write()

    def _write(self) -> None:
        position = self.page.verticalScrollBar().value()
        self.page.setHtml("".join(self._html()))
        self.page.verticalScrollBar().setValue(position)

    def _html(self) -> Iterator[str]:
        look, places = colors(), {line: place for place, line in enumerate(self.lines)}
        for section, lines in by_section(self.lines).items():
            yield f'<h3>{escape(section)}</h3><table width="100%" cellspacing="0" cellpadding="4">'
            for row, line in enumerate(lines):
                name = escape(line.name)
                if line.path:
                    style = f"color: {look.accent}; text-decoration: none"
                    name = f'<a href="line:{places[line]}" style="{style}">{name}</a>'
                shade = look.surface if row % 2 else look.stripe
                yield f'<tr bgcolor="{shade}"><td width="42%">{name}</td><td>{escape(line.explained)}</td></tr>'
            yield "</table>"

    def _reveal(self, url: QUrl) -> None:
        self.field_requested.emit(self.lines[int(url.path())].path)

    def _copy(self) -> None:
        copy_table(assumptions_table(self.lines))

    def _export(self) -> None:
        export_table(self, assumptions_table(self.lines))

    @qt_override
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self.lines:
            self._write()
