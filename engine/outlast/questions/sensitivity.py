"""What matters most? Each input moved down and up, one at a time, after Engineer Investor's tornado."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from outlast.plan import Plan, PlanError
from outlast.plan.surrogates import for_search
from outlast.progress import Progress, interruptible, no_progress
from outlast.questions.core.grid import PROBLEM
from outlast.questions.core.parameter import Parameter, describe, with_parameters
from outlast.questions.core.plan_parameters import parameters_of
from outlast.questions.core.proposals import sample_note, search_notes
from outlast.questions.core.question import Answer, Publish, Question, max_paths_option, unpublished
from outlast.questions.core.trials import MEDIAN_BEQUEST, SUCCESS, TRIALS, Measure, Outcome
from outlast.reporting.table import Cell, Column, Table
from outlast.simulation.runner import Failure

TORNADO_PATHS = 2_000


@dataclass(frozen=True)
class Swing:
    """One input, lowered and then raised."""

    parameter: Parameter
    values: tuple[float, float]
    outcomes: tuple[Outcome, Outcome]

    @property
    def failures(self) -> list[str]:
        return [
            f"Could not run {describe({self.parameter: value})} ({outcome.reason})."
            for value, outcome in zip(self.values, self.outcomes, strict=True)
            if isinstance(outcome, Failure)
        ]


@dataclass(frozen=True, eq=False)
class Sensitivity(Answer):
    """The effect of moving each input down and up: a tornado chart's data."""

    searched: Plan
    parameters: Sequence[Parameter]
    # By each run's parameter and value. The plan as it stands is under None.
    runs: Mapping[tuple[Parameter, float] | None, Outcome] = field(default_factory=dict)
    chosen_measure: Measure | None = None

    @property
    def swings(self) -> list[Swing]:
        """The inputs that have been run both lowered and raised."""
        found = []
        for parameter in self.parameters:
            values = _sides(parameter)
            low, high = (self.runs.get(_advice_key(parameter, value)) for value in values)
            if low and high:
                found.append(Swing(parameter, values, (low, high)))
        return found

    @property
    def is_finished(self) -> bool:
        return None in self.runs and len(self.swings) == len(self.parameters)

    def base(self, measure: Measure) -> float | None:
        return measure.of(self.runs.get(None), self.searched)

    def results(self, swing: Swing, measure: Measure) -> list[float | None]:
        return [measure.of(outcome, self.searched) for outcome in swing.outcomes]

    def impact(self, swing: Swing, measure: Measure) -> float | None:
        """The measure with an input raised, less that with it lowered. None if either run failed."""
        low, high = self.results(swing, measure)
        return None if low is None or high is None else high - low

    def ranked(self, measure: Measure) -> list[Swing]:
        """The swings, widest first.

        Where one side failed, the other's distance from the plan's own figure counts.
        """

        def width(swing: Swing, measure: Measure) -> float:
            known = [each for each in (*self.results(swing, measure), self.base(measure)) if each is not None]
            return max(known, default=0.0) - min(known, default=0.0)

        return sorted(self.swings, key=lambda swing: (-width(swing, measure), -width(swing, MEDIAN_BEQUEST)))

    @property
    def measure(self) -> Measure:
        """The measure to rank by: the chosen one, or else success unless no input moves it."""
        moved = any(self.impact(swing, SUCCESS) for swing in self.swings)
        return self.chosen_measure or (SUCCESS if moved or not self.is_finished else MEDIAN_BEQUEST)

    @property
    def headline(self) -> str:
        measure = self.measure
        if not self.is_finished:
            return ""
        top = [swing for swing in self.ranked(measure) if abs(self.impact(swing, measure) or 0) > 1e-9]
        what = "the chance of lasting" if measure == SUCCESS else "what you leave"
        if not top:
            return f"No single input, moved a little, changes {what}."
        return f"“{top[0].parameter.name}” matters most to {what}."

    @property
    def notes(self) -> list[str]:
        measure = self.measure
        notes = [*sample_note(self.plan, self.searched), *search_notes(self.plan)]
        top = next((swing for swing in self.ranked(measure) if self.impact(swing, measure)), None)
        if self.is_finished and top:
            low, high = (
                f"{measure.format(result or 0.0)} at {top.parameter.format(value)}"
                for value, result in zip(top.values, self.results(top, measure), strict=True)
            )
            notes.insert(0, f"That comes to {low}, and {high}.")
        return notes

    @property
    def failures(self) -> list[str]:
        base = self.runs.get(None)
        own = [f"Could not run the plan as it stands ({base.reason})."] if isinstance(base, Failure) else []
        return own + [failure for swing in self.swings for failure in swing.failures]

    def files(self) -> dict[str, Table]:
        return {"sensitivity": _swings_table(self)}

    def tables(self) -> list[Table]:
        return [_tornado_table(self)]

    def data(self) -> dict[str, Any]:
        return {"success_probability": self.base(SUCCESS), "inputs": _swings_table(self).records()}


def what_matters(
    plan: Plan,
    max_paths: int | None = TORNADO_PATHS,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Sensitivity:
    """Move each input down and up, on the plan's first `max_paths` paths, or on all for None."""
    searched = for_search(plan, max_paths)
    answer = Sensitivity(plan, searched, parameters_of(plan))
    runs: dict[tuple[Parameter, float] | None, Outcome] = {}
    trials: dict[tuple[Parameter, float] | None, Plan] = {None: searched}
    for parameter in interruptible(answer.parameters, progress):
        for value in _sides(parameter):
            if key := _advice_key(parameter, value):
                try:
                    trials[key] = with_parameters(searched, {parameter: value})
                except PlanError as error:
                    runs[key] = Failure(str(error))
    keys = list(trials)
    for ended in TRIALS.run(list(trials.values()), progress):
        runs |= {keys[index]: outcome for index, outcome in ended.items()}
        publish(replace(answer, runs=dict(runs)))
    return replace(answer, runs=runs)


def _sides(parameter: Parameter) -> tuple[float, float]:
    return parameter.allowed(parameter.value - parameter.step), parameter.allowed(
        parameter.value + parameter.step
    )


def _advice_key(parameter: Parameter, value: float) -> tuple[Parameter, float] | None:
    """The key of a run. An input at its bound cannot move that way, so that side is the plan as it is."""
    return None if abs(value - parameter.value) < 1e-9 else (parameter, value)


def _tornado_table(answer: Sensitivity) -> Table:
    """The swings for people: one measure, and each input in its own unit."""
    measure, kind = answer.measure, answer.measure.column.kind
    columns = (
        Column("input", "Input"),
        Column("low", "Lowered to"),
        Column(f"low_{measure.kind}", measure.title, kind),
        Column("high", "Raised to"),
        Column(f"high_{measure.kind}", measure.title, kind),
    )
    rows = []
    for swing in answer.ranked(measure):
        low, high = ("failed" if result is None else result for result in answer.results(swing, measure))
        rows.append(
            (
                swing.parameter.name,
                swing.parameter.format(swing.values[0]),
                low,
                swing.parameter.format(swing.values[1]),
                high,
            )
        )
    return Table("What matters most", columns, rows)


def _swings_table(answer: Sensitivity) -> Table:
    """The swings for programs: both measures, and plain numbers."""
    measures = (SUCCESS, MEDIAN_BEQUEST)
    columns = [Column("key", "Key"), Column("input", "Input")]
    columns += [Column(key, key.capitalize(), "number") for key in ("value", "low", "high")]
    for measure in measures:
        columns += [
            Column(f"{side}_{measure.kind}", f"{measure.title}, {side}", measure.column.kind)
            for side in ("base", "low", "high", "impact")
        ]
    rows = []
    for swing in answer.ranked(answer.measure):
        row: list[Cell] = [swing.parameter.key, swing.parameter.name, swing.parameter.value, *swing.values]
        for measure in measures:
            row += [answer.base(measure), *answer.results(swing, measure), answer.impact(swing, measure)]
        rows.append((*row, " ".join(swing.failures) or None))
    return Table("What matters most", (*columns, PROBLEM), rows)


SENSITIVITY = Question(
    "sensitivity",
    "What matters",
    "Rank the plan's inputs by how much they matter.",
    "Moving each input down and up…",
    what_matters,
    (max_paths_option(TORNADO_PATHS),),
    details="Each is moved down and up, one at a time: amounts by 10%, ages and rates by fixed steps.",
)
