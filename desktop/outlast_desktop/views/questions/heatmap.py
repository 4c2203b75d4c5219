"""The pages of the questions that rest on a grid of runs, shown as a heatmap whose cells can be picked."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from outlast import wording
from outlast.questions.claiming import Claiming
from outlast.questions.core.grid import WEALTH, Grid, GridAnswer, Place, band_edges, even_edges, matrix_table
from outlast.questions.core.question import TARGET, Question
from outlast.questions.core.trials import MEAN_BEQUEST, SUCCESS, Measure
from outlast.simulation.runner import Failure
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Cells, Chart
from outlast_desktop.charts.shapes import band_of
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.questions.controls import MeasureBox
from outlast_desktop.views.questions.page import MeasureChoice, QuestionPage
from outlast_desktop.views.questions.proposal_card import ProposalCard

_PICK_A_CELL = "Click a cell to check it on all your futures, and to apply it."


class HeatmapCard(ChartCard):
    """A heatmap. The outlined cell is the one on offer, or else the plan as it stands."""

    def __init__(self, offer: ProposalCard) -> None:
        super().__init__(250)
        self._offer = offer
        self._shown: tuple[Grid, Measure, Sequence[float]] | None = None
        self.picked.connect(self._pick)

    def show_grid(self, grid: Grid, measure: Measure, edges: Sequence[float]) -> None:
        self._shown = grid, measure, edges
        self._draw()

    def _draw(self) -> None:
        assert self._shown is not None
        grid, measure, edges = self._shown
        across, *others = grid.axes
        down = Axis(others[0].parameter.name, names=others[0].labels) if others else Axis("", names=[""])
        places = [
            [(x, y)[: len(grid.axes)] for x in range(len(across.values))] for y in range(len(down.names))
        ]
        values = [[grid.value(place, measure) for place in row] for row in places]

        def text(place: Place) -> str:
            value, cell = grid.value(place, measure), grid.cells.get(place)
            if value is not None:
                # Rounded to a whole number, a cell just short of the target would read as meeting it.
                return wording.chance(value, 1) if measure.kind == "success" else measure.format(value)
            return "" if cell is None else "failed" if isinstance(cell, Failure) else "–"

        proposal = self._offer.proposal
        marked = grid.place_of(proposal.settings) if proposal else grid.current
        cells = Cells(
            [[text(place) for place in row] for row in places],
            [[band_of(value, edges) for value in row] for row in values],
            _band_names(edges, measure),
            values,
            measure.column.kind,
            (marked[0], marked[1] if others else 0) if marked else None,
        )
        title = measure.title if measure.kind == "success" else f"{measure.title}, in today's dollars"
        if grid.searched.has_random_lifespans and not grid.plan.has_random_lifespans:
            title += ", with real lifespans"
        x = Axis(across.parameter.name, names=across.labels)
        self.show_chart(Chart(title, x, down, [cells], table=matrix_table(grid, measure)))

    def _pick(self, x: float, y: float) -> None:
        if self._shown is not None:
            grid = self._shown[0]
            self._offer.try_to_make(lambda: grid.propose((round(x), round(y))[: len(grid.axes)]))
            self._draw()


def _band_names(edges: Sequence[float], measure: Measure) -> list[str]:
    words = [
        wording.percent(round(edge, 3)) if measure.kind == "success" else measure.format(edge)
        for edge in edges
    ]
    return [
        f"Under {words[0]}",
        *(f"{low} to {high}" for low, high in pairwise(words)),
        f"{words[-1]} or more",
    ]


class GridPage(QuestionPage[GridAnswer]):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.card = HeatmapCard(self.offer)
        self.body.addWidget(self.card)

    def as_shown(self, answer: GridAnswer) -> GridAnswer:
        box = self.options.get(WEALTH.name)
        return replace(answer, wealth=box.value()) if box else answer

    def draw(self, answer: GridAnswer) -> None:
        self.card.setVisible(answer.grid is not None)
        self.offer.invite(_PICK_A_CELL if answer.grid else "")
        if answer.grid:
            self.card.show_grid(answer.grid, *self._bands(answer, answer.grid))

    def _bands(self, answer: GridAnswer, grid: Grid) -> tuple[Measure, Sequence[float]]:
        """The measure to show, and the edges between its colors."""
        box, target = self.options[WEALTH.name], self.options.get(TARGET.name)
        assert isinstance(box, MeasureBox)
        return box.shown(), band_edges(
            box.shown(), answer.plan, target.value() if target else self.document.target
        )


class ClaimingPage(GridPage):
    def __init__(self, document: PlanDocument, question: Question) -> None:
        super().__init__(document, question)
        self.measure = MeasureChoice(self, "Show", (SUCCESS, MEAN_BEQUEST))

    def _bands(self, answer: GridAnswer, grid: Grid) -> tuple[Measure, Sequence[float]]:
        is_equally_safe = isinstance(answer, Claiming) and answer.is_equally_safe
        measure = self.measure.chosen_or(MEAN_BEQUEST if is_equally_safe else SUCCESS)
        if measure is SUCCESS:  # a chance has one color, wherever it is shown
            return measure, band_edges(measure, answer.plan, self.document.target)
        return measure, even_edges(grid, measure)
