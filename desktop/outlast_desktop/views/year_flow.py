"""One year's money, from its sources to its uses."""

from PySide6.QtWidgets import QFrame

from outlast import wording
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Table
from outlast_desktop.charts.flow import FlowDiagram, FlowPart
from outlast_desktop.theme import styled
from outlast_desktop.views.ledger_charts import LEDGER_COLORS
from outlast_desktop.widgets.parts import column, plain_label, side_by_side, text_label
from outlast_desktop.widgets.slider import Slider

_NAMES = {
    **{kind: f"From {wording.kind_in_prose(kind)} accounts" for kind in wording.KIND_NAMES},
    "saved": "Saved",
}


class YearFlow(QFrame):
    def __init__(self) -> None:
        super().__init__()
        styled(self, "card")
        self._ledger: PathLedger | None = None
        self.title, self.note = text_label("", "heading", wrap=False), plain_label(role="help")
        self.year, self.diagram = Slider(), FlowDiagram()
        self.year.setAccessibleName("Year")
        self.year.valueChanged.connect(self._draw)
        layout = column(self, 4)
        layout.setContentsMargins(12, 8, 12, 10)
        layout.addLayout(side_by_side(self.title, self.year, spacing=20))
        layout.addWidget(self.note)
        layout.addWidget(self.diagram, 1)

    def show_ledger(self, ledger: PathLedger, first_whole_year: int) -> None:
        """Keep the chosen year. At first it is `first_whole_year`, of retirement."""
        year = self.year.value() if self._ledger else first_whole_year
        self._ledger, self._sides = ledger, (ledger.sources(), ledger.uses())
        self.year.setRange(int(ledger.ledger.year[0]), int(ledger.ledger.year[-1]))
        self.year.setValue(year)
        self._draw()

    def _draw(self) -> None:
        assert self._ledger is not None
        row, sources = self.year.value() - self.year.minimum(), self._sides[0]
        ages = (sources.values(column.key)[row] for column in sources.columns if column.key.endswith("age"))
        self.title.setText(
            f"{self.year.value()}, at {wording.listed(str(age) for age in ages if age is not None)}"
        )
        self.diagram.show_flow(*(_parts(side, row) for side in self._sides))
        notes = [f"In {'today’s' if self._ledger.real else 'that year’s'} dollars. Slide to another year."]
        if not self.diagram.sources:
            notes.append("No money passes through the plan in this one.")
        for table, key, sentence in (
            (sources, "shortfall", "You fall {} short."),
            (self._ledger.moves(), "conversion", "Another {} moves to a Roth."),
        ):
            if isinstance(amount := table.values(key)[row], float) and amount >= 1:
                notes.append(sentence.format(wording.dollars(amount)))
        self.note.setText(" ".join(notes))


def _parts(table: Table, row: int) -> list[FlowPart]:
    """One year of the ledger's sources or uses. What was not paid is no part of the flow."""
    return [
        FlowPart(_NAMES.get(column.key, column.title), cell, LEDGER_COLORS.get(column.key, 7))
        for column, cell in zip(table.columns, table.rows[row], strict=True)
        if column.kind == "dollars" and column.key != "shortfall" and isinstance(cell, float) and cell >= 1
    ]
