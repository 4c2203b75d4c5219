"""When can we retire? The earliest age that meets a target, and a heatmap of the ages around it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from outlast import wording
from outlast.advice.briefs import brief_of, check_target, meets
from outlast.advice.retirement import earliest_retirement, latest_age, workers
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.plan.surrogates import for_search
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.grid import GRID_PATHS, MAX_PATHS, WEALTH, Grid, GridAnswer, GridAxis, run_grid
from outlast.questions.core.parameter import Parameter, propose, spending_parameter
from outlast.questions.core.proposals import search_notes
from outlast.questions.core.question import TARGET, Publish, Question, unpublished
from outlast.questions.core.trials import Measure
from outlast.reporting.sentences import odds
from outlast.reporting.table import Table

MOST_AGES = 10


@dataclass(frozen=True, eq=False)
class Retirement(GridAnswer):
    target: float
    # By person, for those who still work: the earliest ages that meet the target, or else the latest tried.
    ages: dict[int, float]
    success: float | None = None  # at those ages, on all the futures
    # By person, for two who work in a plan that is short: the age that is enough if the other's date stays.
    alone: dict[int, float] = field(default_factory=dict)

    @property
    def is_reached(self) -> bool:
        return self.success is not None and meets(self.success, self.target)

    @property
    def headline(self) -> str:
        plan = self.plan
        if not self.ages:
            return f"You have {'both ' if plan.is_couple else ''}retired already."
        if not self.is_reached:
            latest = wording.age(max(self.ages.values()))
            return f"Even working to {latest}, the money does not last {odds(plan, self.target)}."
        (first, *others), parts = self.ages, []
        if others and not any(plan.month_of(age, person) for person, age in self.ages.items()):
            return "You can both retire now."
        for person, age in self.ages.items():
            month = plan.month_of(age, person)
            when = f"at {wording.age(age)} (in {(plan.start_month + month) // 12})" if month else "now"
            name = plan.name_of(person)
            parts.append(f"{name} can retire {when}" if person == first else f"{name} {when}")
        return f"{', and '.join(parts)}."

    @property
    def alternatives(self) -> str:
        ages = [f"{wording.age(age)} ({self.plan.name_of(person)})" for person, age in self.alone.items()]
        return (
            f"If only one of you works longer, it takes until {wording.listed(ages, 'or')}." if ages else ""
        )

    @property
    def notes(self) -> list[str]:
        plan = self.plan
        if self.success is None:
            return ["To try going back to work, set a retirement age that is still to come."]
        if not self.is_reached:
            notes = [f"It then lasts {odds(plan, self.success)}. Try spending less, or a lower target."]
        elif len(self.ages) > 1:
            notes = [
                f"Moving both dates together, that is the earliest that lasts {odds(plan, self.target)}."
            ]
        else:
            notes = [f"That is the earliest age at which the money lasts {odds(plan, self.target)}."]
        if self.alone:
            notes.append(self.alternatives)
        if isinstance(plan.spending.from_age, float) and plan.month_of(plan.spending.from_age) > 0:
            notes.append(
                f"Your spending starts at {wording.age(plan.spending.from_age)} whenever you retire, so an "
                "earlier retirement looks better than it is: empty its From age."
            )
        return [*notes, *(self.grid.notes if self.grid else search_notes(plan))]

    def files(self) -> dict[str, Table]:
        return self.cells_file("retirement_ages")

    def data(self) -> dict[str, Any]:
        ages = [self.ages.get(index, person.retire_at) for index, person in enumerate(self.plan.people)]
        found = {"retire_at": ages if self.is_reached else None, "target": self.target}
        alone = [self.alone.get(person) for person in self.plan.everyone]
        return found | {"retire_alone_at": alone, "success_probability": self.success} | super().data()


def when_to_retire(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    max_paths: int | None = GRID_PATHS,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
    wealth: Measure | None = None,
) -> Retirement:
    """Find the earliest ages on all the plan's paths, and run a heatmap on the first `max_paths`."""
    answer = replace(find_retirement(plan, target, substep(progress, 0, 3)), wealth=wealth)
    if not answer.ages:
        return answer
    if answer.is_reached:
        answer = replace(answer, alone=_alone(plan, target, lambda _: progress(1 / 3)))
    axes = [_ages_around(_parameter(plan, person), age) for person, age in answer.ages.items()]
    if len(axes) == 1:
        axes.append(GridAxis.around(spending_parameter(plan), MOST_AGES))
    grid = run_grid(
        Grid(plan, for_search(plan, max_paths), tuple(axes)),
        lambda fraction: progress((1 + 2 * fraction) / 3),
        lambda so_far: publish(replace(answer, grid=so_far)),
    )
    return replace(answer, grid=grid)


def find_retirement(
    plan: Plan, target: float = DEFAULT_TARGET, progress: Progress = no_progress
) -> Retirement:
    """Return the answer without its heatmap. Two people who both work move their planned dates together."""
    check_target(target)
    if not (working := workers(plan)):
        return Retirement(plan, target, {})
    found = earliest_retirement(plan, working, target, progress)
    answer = Retirement(plan, target, dict(found.ages), found.success)
    if not found.is_reached:
        return answer
    return replace(
        answer, proposal=propose(plan, {_parameter(plan, who): age for who, age in found.ages.items()})
    )


def _alone(plan: Plan, target: float, progress: Progress) -> dict[int, float]:
    if len(workers(plan)) < 2 or meets(brief_of(for_search(plan), progress).success, target):
        return {}
    each = (earliest_retirement(plan, [who], target, progress) for who in workers(plan))
    return {who: age for one in each if one.is_reached for who, age in one.ages.items()}


def _parameter(plan: Plan, person: int) -> Parameter:
    name, bounds = plan.name_of(person), (plan.age_in(0, person), latest_age(plan, person))
    title = "You retire at" if name == "You" else f"{name} retires at"
    return Parameter(
        ("people", person, "retire_at"), title, "age", plan.people[person].retire_at, 1.0, *bounds
    )


def _ages_around(parameter: Parameter, found: float) -> GridAxis:
    """Up to ten ages that hold the one found and reach the one planned, a year apart if that is enough."""
    ages = sorted(
        {
            parameter.allowed(age)
            for age in (found, *range(math.floor(parameter.low), math.ceil(parameter.high) + 1))
        }
    )
    at, planned = ages.index(found), ages.index(parameter.allowed(math.floor(parameter.value)))
    stride = max(math.ceil(abs(at - planned) / (MOST_AGES - 1)), 1)
    middle = (at + planned) / 2
    nearest = sorted(
        range(at % stride, len(ages), stride), key=lambda index: (index != at, abs(index - middle))
    )
    return GridAxis(parameter, tuple(ages[index] for index in sorted(nearest[:MOST_AGES])))


RETIREMENT = Question(
    "retire",
    "When to retire",
    "Find the earliest retirement that meets a target.",
    "Finding the earliest age…",
    when_to_retire,
    (TARGET, WEALTH, MAX_PATHS),
    tab="Answers",
    details="It also tries the ages around it: both people's, or one person's against spending.",
)
