"""How do two inputs act together? Every combination of their values is tried."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from outlast import wording
from outlast.plan import Plan
from outlast.plan.surrogates import for_search
from outlast.progress import Progress, no_progress
from outlast.questions.core.grid import GRID_PATHS, MAX_PATHS, WEALTH, Grid, GridAnswer, GridAxis, run_grid
from outlast.questions.core.plan_parameters import parameters_of
from outlast.questions.core.question import Answer, Option, Publish, Question, unpublished
from outlast.questions.core.trials import SUCCESS, Measure
from outlast.reporting.table import Column, Table

AXES = Option(
    "axes", "axes", "Inputs", "An input, and its range in the plan file's units. Give two: across, then down."
)


@dataclass(frozen=True, eq=False)
class Heatmap(GridAnswer):
    @property
    def headline(self) -> str:
        grid = self.grid
        if grid is None or not grid.is_finished:
            return ""
        known = [value for place in grid.places if (value := grid.value(place, SUCCESS)) is not None]
        if not known:
            return "None of these combinations could be run."
        low, high = wording.chance(min(known)), wording.chance(max(known))
        if min(known) == max(known):
            return f"The chance of lasting is {low} at every one of these values."
        return f"Over these values, the chance of lasting runs from {low} to {high}."

    @property
    def notes(self) -> list[str]:
        return self.grid.notes if self.grid else []

    def files(self) -> dict[str, Table]:
        return self.cells_file("heatmap")


@dataclass(frozen=True, eq=False)
class InputList(Answer):
    """The inputs that a heatmap of this plan can vary."""

    @property
    def headline(self) -> str:
        return "Choose two inputs, each with --vary KEY or --vary KEY=FROM:TO."

    def files(self) -> dict[str, Table]:
        columns = (Column("key", "Key"), Column("input", "Input"), Column("value", "Now"))
        rows = [(each.key, each.name, each.format(each.value)) for each in parameters_of(self.plan)]
        return {"inputs": Table("Inputs that can be varied", columns, rows)}

    def data(self) -> dict[str, Any]:
        return {"inputs": self.files()["inputs"].records()}


def heatmap(
    plan: Plan,
    axes: Sequence[GridAxis],
    max_paths: int | None = GRID_PATHS,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
    wealth: Measure | None = None,
) -> Heatmap | InputList:
    """Run each combination on the plan's first `max_paths` paths. With no axes, list the inputs instead."""
    if not axes:
        return InputList(plan)
    answer, empty = Heatmap(plan, wealth=wealth), Grid(plan, for_search(plan, max_paths), tuple(axes))
    return replace(answer, grid=run_grid(empty, progress, lambda grid: publish(replace(answer, grid=grid))))


HEATMAP = Question(
    "heatmap",
    "Change two things",
    "Try every combination of two inputs.",
    "Trying every combination…",
    heatmap,
    (AXES, WEALTH, MAX_PATHS),
    details="Without --vary, it lists the keys of the inputs that this plan uses.",
)
