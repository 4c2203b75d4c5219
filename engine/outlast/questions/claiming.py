"""When to claim Social Security? Every age, or pair of ages, judged on the whole plan with random lifespans."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from outlast import wording
from outlast.law.social_security.benefits import EARLIEST_CLAIM_AGE, LATEST_CLAIM_AGE
from outlast.plan import Plan
from outlast.plan.schema.market import HistoryMarket
from outlast.plan.stand_ins import YEARS_A_STRETCH, for_search, with_random_lifespans
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.grid import (
    GRID_PATHS,
    MAX_PATHS,
    Grid,
    GridAnswer,
    GridAxis,
    Place,
    matrix_table,
    run_grid,
)
from outlast.questions.core.parameter import Parameter
from outlast.questions.core.question import Publish, Question, unpublished
from outlast.questions.core.trials import MEAN_BEQUEST, SUCCESS
from outlast.reporting.sentences import odds
from outlast.reporting.table import Table
from outlast.simulation.runner import Failure

_CONTENDERS = 8


@dataclass(frozen=True, eq=False)
class Claiming(GridAnswer):
    @cached_property
    def safest(self) -> Place | None:
        return self.grid.best(SUCCESS, MEAN_BEQUEST) if self.grid and self.grid.is_finished else None

    @cached_property
    def richest(self) -> Place | None:
        return self.grid.best(MEAN_BEQUEST, SUCCESS) if self.grid and self.grid.is_finished else None

    @property
    def headline(self) -> str:
        if self.grid is None:
            return (
                "There is no claiming age left to choose."
                if self.plan.has_social_security
                else "The plan has no Social Security."
            )
        if self.safest is None:
            return "None of these ages could be run." if self.grid.is_finished else ""
        ages = self.ages_at(self.safest)
        if self.is_equally_safe:
            if not self.grid.value(self.safest, SUCCESS):
                return "The money runs short whenever you claim."
            return f"Every age is as safe; claiming at {ages} leaves the most."
        return (
            f"Claiming at {ages} is safest{', and leaves the most' if self.safest == self.richest else ''}."
        )

    @property
    def notes(self) -> list[str]:
        grid, safest, richest = self.grid, self.safest, self.richest
        if grid is None:
            if self.plan.has_social_security:
                return [
                    "Benefits are being paid already, or are due now because waiting past 70 earns nothing."
                ]
            return ["Enter the benefit at full retirement age from your statement to compare claiming ages."]
        notes = []
        if safest is not None and richest is not None:
            lead = "The" if self.plan.has_random_lifespans else "With lifespans from life tables, the"
            notes.append(f"{lead} money then lasts {self._figures(grid, safest)}.")
            if richest != safest:
                notes.append(
                    f"To leave the most, claim at {self.ages_at(richest)}: {self._figures(grid, richest)}."
                )
        if not self.plan.has_random_lifespans:
            notes.append(
                "Many lives end before the ages that you plan to, so these chances differ from the one above."
            )
        if isinstance(self.plan.market, HistoryMarket):
            notes.append(
                f"History has too few starts for that, so it is resampled in {YEARS_A_STRETCH}-year stretches."
            )
        return [*notes, *grid.notes]

    @property
    def is_equally_safe(self) -> bool:
        grid = self.grid
        if grid is None or not grid.is_finished:
            return False
        return len({grid.value(place, SUCCESS) for place in grid.places}) == 1

    def files(self) -> dict[str, Table]:
        return self.cells_file("claiming_ages")

    def tables(self) -> list[Table]:
        return [matrix_table(self.grid, measure) for measure in (SUCCESS, MEAN_BEQUEST)] if self.grid else []

    def data(self) -> dict[str, Any]:
        def ages(place: Place | None) -> object:
            return place and self.grid and {each.key: age for each, age in self.grid.settings(place).items()}

        return {"safest": ages(self.safest), "largest_bequest": ages(self.richest)} | super().data()

    def ages_at(self, place: Place) -> str:
        assert self.grid is not None
        named = self.plan.is_couple
        return wording.listed(
            wording.age(age) + (f" ({self.plan.name_of(int(parameter.path[1]))})" if named else "")
            for parameter, age in self.grid.settings(place).items()
        )

    @staticmethod
    def _figures(grid: Grid, place: Place) -> str:
        success, bequest = (grid.value(place, measure) or 0.0 for measure in (SUCCESS, MEAN_BEQUEST))
        return f"{odds(grid.searched, success)}, leaving heirs {wording.about_dollars(bequest)} on average"


def when_to_claim(
    plan: Plan,
    max_paths: int | None = GRID_PATHS,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Claiming:
    """Try every age still open. The proposal's own figure is for the plan's lifespans, not random ones."""
    axes = [axis for person in plan.everyone if (axis := ages_open(plan, person))]
    if not axes:
        return Claiming(plan)
    empty = Grid(plan, with_random_lifespans(for_search(plan, max_paths)), tuple(axes))
    grid = run_grid(
        empty, lambda done: progress(0.9 * done), lambda so_far: publish(Claiming(plan, grid=so_far))
    )
    answer = Claiming(plan, grid=grid)
    if answer.safest is None:
        return answer
    return replace(answer, proposal=grid.propose(answer.safest).checked(substep(progress, 9, 10)))


def confirm_safest(answer: Claiming, progress: Progress = no_progress) -> Claiming:
    """Run the few best ages of a quick answer again, on all the plan's futures. The rest are left unknown."""
    if (quick := answer.grid) is None or answer.safest is None:
        return answer
    searched = with_random_lifespans(for_search(answer.plan))
    ranked = sorted(
        quick.places, key=lambda place: [quick.value(place, each) or 0.0 for each in (SUCCESS, MEAN_BEQUEST)]
    )
    best = ranked[-_CONTENDERS:]
    unknown = dict.fromkeys(ranked[:-_CONTENDERS], Failure("it was not among the best"))
    grid = run_grid(replace(quick, searched=searched, cells={}), progress, places=best)
    return Claiming(answer.plan, grid=replace(grid, cells={**unknown, **grid.cells}))


def ages_open(plan: Plan, person: int) -> GridAxis | None:
    """The ages at which a person can still claim, on their own record or a spouse's."""
    claim, now = plan.claimant(person), plan.age_in(0, person)
    if not plan.has_social_security or claim.in_payment or now >= LATEST_CLAIM_AGE:
        return None
    if plan.people[person].social_security.claim_at is not None and plan.month_of(claim.claim_at, person) < 0:
        return None
    name = plan.name_of(person)
    title = "You claim at" if name == "You" else f"{name} claims at"
    path = ("people", person, "social_security", "claim_at")
    parameter = Parameter(
        path, title, "age", claim.claim_at, 1.0, max(now, EARLIEST_CLAIM_AGE), LATEST_CLAIM_AGE
    )
    return GridAxis(
        parameter,
        tuple(parameter.allowed(age) for age in range(math.floor(parameter.low), LATEST_CLAIM_AGE + 1)),
    )


CLAIMING = Question(
    "claim",
    "When to claim",
    "Compare the ages for claiming Social Security.",
    "Trying every age for claiming Social Security…",
    when_to_claim,
    (MAX_PATHS,),
    details="Every age still open, from 62 to 70, is judged on the whole plan with random lifespans.",
)
