"""A plan run at every combination of the values of one or two inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from outlast import wording
from outlast.plan import FieldPath, Plan, PlanError
from outlast.progress import Progress, interruptible
from outlast.questions.core.parameter import Parameter, describe, propose, with_parameters
from outlast.questions.core.proposals import Proposal, sample_note, search_notes
from outlast.questions.core.question import Answer, Option, Publish, max_paths_option, unpublished
from outlast.questions.core.trials import (
    MEAN_BEQUEST,
    MEDIAN_BEQUEST,
    SUCCESS,
    TRIALS,
    Measure,
    Outcome,
    RunSummary,
)
from outlast.reporting.table import Cell, Column, Kind, Table
from outlast.simulation.runner import Failure
from outlast.wording import round_step

GRID_PATHS = 1_000
MOST_STEPS = 12
USUAL_STEPS = 7
PROBLEM = Column("problem", "Problem")
MAX_PATHS = max_paths_option(GRID_PATHS)
WEALTH = Option("wealth", "wealth", "Show")
Place: TypeAlias = tuple[int, ...]  # an index on each axis

# The edges between five bands of wealth, as multiples of today's savings, from the Technical Model Specification.
WEALTH_BANDS = (0.8, 1.0, 1.5, 2.5)
_SUCCESS_BANDS = (0.5, 0.75, 0.9, 0.95)


@dataclass(frozen=True)
class GridAxis:
    """The values that one input takes in a grid."""

    parameter: Parameter
    values: tuple[float, ...]

    @classmethod
    def between(cls, parameter: Parameter, first: float, last: float, steps: int) -> "GridAxis":
        """An axis of evenly spaced values. Values that the input cannot tell apart are merged."""
        if not 1 <= steps <= MOST_STEPS:
            raise ValueError(f"steps must be from 1 to {MOST_STEPS}, not {steps}")
        values = np.linspace(parameter.allowed(first), parameter.allowed(last), steps).tolist()
        return cls(parameter, tuple(sorted(set(map(parameter.allowed, values)))))

    @classmethod
    def around(cls, parameter: Parameter, steps: int = USUAL_STEPS) -> "GridAxis":
        """An axis of round steps around the plan's own value, moved along if they would pass a bound."""
        if parameter.kind == "age":
            step = 1.0
        elif parameter.kind == "dollars":
            step = round_step(parameter.step / 2) if parameter.step else 10_000.0
        else:
            step = (
                parameter.step
                if parameter.kind in ("year", "whole") or steps <= USUAL_STEPS
                else parameter.step / 2
            )
        nearest = sorted(range(-steps, steps + 1), key=abs)
        is_odd_share = parameter.kind == "percent" and step >= 0.05  # as one over all accounts is
        middle = round(parameter.value, 2) if is_odd_share else parameter.value
        values = [middle + step * away if away else parameter.value for away in nearest]
        inside = [value for value in values if parameter.can_be(value)]
        return cls(parameter, tuple(sorted(set(map(parameter.allowed, inside[:steps] or [parameter.value])))))

    @property
    def labels(self) -> list[str]:
        short = [self.parameter.format(value, short=True) for value in self.values]
        return (
            short
            if len(set(short)) == len(short)
            else [self.parameter.format(value) for value in self.values]
        )

    def index_of(self, value: float) -> int | None:
        return next((index for index, each in enumerate(self.values) if abs(each - value) < 1e-5), None)


@dataclass(frozen=True)
class Grid:
    """A plan's runs at every combination of one or two inputs."""

    plan: Plan
    searched: Plan  # what the cells vary: fewer futures, and a simple rule in the optimizer's place
    axes: tuple[GridAxis, ...]  # across, then down
    cells: Mapping[Place, Outcome] = field(default_factory=dict)

    @property
    def places(self) -> list[Place]:
        return list(product(*(range(len(axis.values)) for axis in self.axes)))

    @property
    def is_finished(self) -> bool:
        return len(self.cells) == len(self.places)

    @cached_property
    def current(self) -> Place | None:
        """The cell that is the plan as it stands."""
        return self.place_of({})

    def place_of(self, changed: Mapping[FieldPath, float]) -> Place | None:
        found = [axis.index_of(changed.get(axis.parameter.path, axis.parameter.value)) for axis in self.axes]
        return None if None in found else tuple(index or 0 for index in found)

    def settings(self, place: Place) -> dict[Parameter, float]:
        return {axis.parameter: axis.values[index] for axis, index in zip(self.axes, place, strict=True)}

    def value(self, place: Place, measure: Measure) -> float | None:
        return measure.of(self.cells.get(place), self.searched)

    def best(self, measure: Measure, *tie_breaks: Measure) -> Place | None:
        def merit(place: Place) -> list[float]:
            return [round(self.value(place, each) or 0.0, 6) for each in (measure, *tie_breaks)]

        run = [place for place in self.places if isinstance(self.cells.get(place), RunSummary)]
        # Among equals, no change is best.
        return max(run, key=lambda place: (merit(place), place == self.current), default=None)

    def propose(self, place: Place) -> Proposal:
        proposal = propose(self.plan, self.settings(place))
        if self.searched.simulation.lifespan == self.plan.simulation.lifespan:
            return proposal
        return replace(proposal, caveat="That is with the ages that you plan to, not life tables.")

    @property
    def failures(self) -> list[str]:
        """A line for each reason for which a cell could not be run."""
        by_reason: dict[str, list[Place]] = {}
        for place, cell in sorted(self.cells.items()):
            if isinstance(cell, Failure):
                by_reason.setdefault(cell.reason, []).append(place)
        return [
            f"Could not run {describe(self.settings(places[0]))}"
            f"{', and ' + wording.counted(len(places) - 1, 'more cell') if places[1:] else ''} ({reason})."
            for reason, places in by_reason.items()
        ]

    @property
    def notes(self) -> list[str]:
        return [*sample_note(self.plan, self.searched), *search_notes(self.plan)]


def band_edges(measure: Measure, plan: Plan, target: float | None = None) -> list[float]:
    """The four edges between a heatmap's five bands. The top band of success starts at the target."""
    if measure.kind != "success":
        return [multiple * max(plan.savings, 1_000.0) for multiple in WEALTH_BANDS]
    top = target or _SUCCESS_BANDS[-1]
    return [
        round(edge / _SUCCESS_BANDS[-1] * top, 2 if top >= 0.5 else 4) for edge in _SUCCESS_BANDS[:-1]
    ] + [top]


def even_edges(grid: Grid, measure: Measure) -> list[float]:
    """Five even bands from the worst cell to the best, but none so narrow that chance would color it."""
    known = [value for place in grid.cells if (value := grid.value(place, measure)) is not None] or [0.0]
    best = max(known)
    narrowest = 0.005 if measure.kind == "success" else max(0.01 * best, 1_000.0)
    width = max((best - min(known)) / 5, narrowest)
    return [max(best - width * below, 0.0) for below in (4, 3, 2, 1)]


def run_grid(
    grid: Grid, progress: Progress, publish: Publish = unpublished, places: list[Place] | None = None
) -> Grid:
    """The grid with every cell run, or those at `places`. `publish` is given it as it fills in."""
    if len({axis.parameter.path for axis in grid.axes}) < len(grid.axes):
        raise ValueError("the two inputs must differ")
    cells: dict[Place, Outcome] = {}
    plans: dict[Place, Plan] = {}
    for place in interruptible(places or grid.places, progress):
        try:
            plans[place] = with_parameters(grid.searched, grid.settings(place))
        except PlanError as error:
            cells[place] = Failure(str(error))
    run = list(plans)
    for ended in TRIALS.run(list(plans.values()), progress):
        cells |= {run[index]: outcome for index, outcome in ended.items()}
        publish(replace(grid, cells=dict(cells)))
    return replace(grid, cells=cells)


_PARAMETER_KINDS: dict[str, Kind] = {
    "dollars": "dollars",
    "percent": "percent",
    "year": "integer",
    "whole": "integer",
}


def cells_table(grid: Grid, wealth: Measure | None = None) -> Table:
    """A row for each cell, with every measure."""
    measures = [SUCCESS, MEDIAN_BEQUEST, MEAN_BEQUEST, *([wealth] if wealth else [])]
    columns = [
        *(
            Column(
                axis.parameter.key, axis.parameter.name, _PARAMETER_KINDS.get(axis.parameter.kind, "number")
            )
            for axis in grid.axes
        ),
        *(measure.column for measure in measures),
        PROBLEM,
    ]
    rows = [
        (
            *grid.settings(place).values(),
            *(grid.value(place, measure) for measure in measures),
            cell.reason if isinstance(cell, Failure) else None,
        )
        for place, cell in sorted(grid.cells.items())
    ]
    return Table("Every combination", tuple(columns), rows)


def matrix_table(grid: Grid, measure: Measure) -> Table:
    """One measure, laid out as the heatmap is."""
    across, *others = grid.axes
    down = others[0] if others else across

    def cell(place: tuple[int, ...]) -> Cell:
        return "failed" if isinstance(grid.cells.get(place), Failure) else grid.value(place, measure)

    titles = across.labels if others else [measure.title]
    columns = (
        Column(down.parameter.key, down.parameter.name),
        *(Column(each, each, measure.column.kind) for each in titles),
    )
    rows = [
        (label, *(cell((x, y) if others else (y,)) for x in range(len(titles))))
        for y, label in enumerate(down.labels)
    ]
    return Table(
        f"{measure.title} (across: {across.parameter.name})" if others else measure.title, columns, rows
    )


@dataclass(frozen=True, eq=False)
class GridAnswer(Answer):
    """An answer that rests on a grid of runs. With `wealth`, its tables have that measure too."""

    grid: Grid | None = field(default=None, kw_only=True)  # None if there is nothing to try
    wealth: Measure | None = field(default=None, kw_only=True)

    @property
    def failures(self) -> list[str]:
        return self.grid.failures if self.grid else []

    def tables(self) -> list[Table]:
        return [matrix_table(self.grid, self.wealth or SUCCESS)] if self.grid else []

    def cells_file(self, name: str) -> dict[str, Table]:
        return {name: cells_table(self.grid, self.wealth)} if self.grid else {}

    def data(self) -> dict[str, Any]:
        return {"cells": cells_table(self.grid, self.wealth).records() if self.grid else []}
