"""When to claim Social Security? Every age, or pair of ages, tried on the whole plan, and the advised ones."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from outlast import wording
from outlast.advice.advised import NO_SPENDING, AdvisedPlan, advise
from outlast.advice.claims import ClaimingAge, SurvivorClaimingAge
from outlast.advice.doubts import if_in_poor_health
from outlast.plan import Plan
from outlast.plan.errors import format_path
from outlast.plan.schema.market import HistoryMarket
from outlast.plan.surrogates import YEARS_A_STRETCH, for_search, with_random_lifespans
from outlast.progress import Progress, no_progress, non_decreasing, substep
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
from outlast.questions.core.parameter import Parameter, describe
from outlast.questions.core.proposals import propose_advised
from outlast.questions.core.question import Publish, Question, unpublished
from outlast.questions.core.trials import MEAN_BEQUEST, SUCCESS
from outlast.reporting.table import Table


@dataclass(frozen=True, eq=False)
class Claiming(GridAnswer):
    advised: AdvisedPlan | None = None  # None while it is being found
    doubts: tuple[str, ...] = ()

    @property
    def keys(self) -> list[str]:
        return claim_keys(self.advised) if self.advised else []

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
        return advised_ages(self.advised) if self.advised else ""

    @property
    def notes(self) -> list[str]:
        if self.grid is None:
            if self.plan.has_social_security:
                return [
                    "Benefits are being paid already, or are due now because waiting past 70 earns nothing."
                ]
            return ["Enter the benefit at full retirement age from your statement to compare claiming ages."]
        notes = [*self.advised.range_words(self.keys), *self.doubts] if self.advised else []
        if self.advised and self.advised.findings.forced & set(self.keys):
            notes.append("Your savings would run out if you waited as long as you plan to.")
        notes.append(
            "The advice weighs a long life, and how far short you would fall. The grid changes only the ages, counts "
            "every shortfall alike, and draws lifespans from your life tables."
        )
        if isinstance(self.plan.market, HistoryMarket):
            notes.append(
                f"History has too few starts for that, so it is resampled in {YEARS_A_STRETCH}-year stretches."
            )
        return [*notes, *self.grid.notes]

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

        advised = self.proposal and {format_path(path): age for path, age in self.proposal.settings.items()}
        return {
            "advised": advised,
            "safest": ages(self.safest),
            "largest_bequest": ages(self.richest),
        } | super().data()


def claim_keys(advised: AdvisedPlan) -> list[str]:
    return sorted(key for key, choice in advised.choices.items() if isinstance(choice, ClaimingAge))


def advised_ages(advised: AdvisedPlan) -> str:
    """Return the advised claiming ages in a sentence or two."""
    plan, claims = advised.own, [advised.choices[key] for key in claim_keys(advised)]
    if not advised.findings.has_spending:
        return NO_SPENDING
    if not claims:
        return "The benefit on a former spouse's record is as you typed it, so its age is left alone."
    ages = wording.listed(
        wording.age(float(advised.settings[claim.key])) + _whose(plan, claim)
        for claim in claims
        if isinstance(claim, ClaimingAge)
    )
    if all(advised.settings[claim.key] == claim.own for claim in claims):
        return f"Claim at {ages}, as you plan."
    return f"Claim at {ages}. Your plan now says {wording.listed(wording.age(float(claim.own)) for claim in claims)}."


def when_to_claim(
    plan: Plan,
    max_paths: int | None = GRID_PATHS,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Claiming:
    """Find the advised ages, and then try every age still open."""
    axes = {claim: _axis(claim) for claim in open_claims(plan)}
    if not axes:
        return Claiming(plan)
    progress = non_decreasing(progress)
    empty = Grid(plan, with_random_lifespans(for_search(plan, max_paths)), tuple(axes.values()))
    advised = advise(plan, None, substep(progress, 0, 2))
    answer = Claiming(plan, advised, grid=empty)
    if answer.keys:
        ages = {axis.parameter: claim.age_in(advised.plan) for claim, axis in axes.items()}
        proposal = propose_advised(advised, answer.keys, describe(ages))
        answer = replace(
            answer, proposal=replace(proposal, settings={each.path: age for each, age in ages.items()})
        )
    grid = run_grid(
        empty, lambda done: progress(0.5 + 0.4 * done), lambda so_far: publish(replace(answer, grid=so_far))
    )
    return replace(answer, grid=grid, doubts=tuple(if_in_poor_health(advised, substep(progress, 9, 10))))


def open_claims(plan: Plan) -> list[ClaimingAge]:
    """Return the claims that are still to be made, on anyone's own record or a spouse's."""
    claims = (*(ClaimingAge(plan, person) for person in plan.everyone), *SurvivorClaimingAge.in_plan(plan))
    return [claim for claim in claims if claim.ages]


def _axis(claim: ClaimingAge) -> GridAxis:
    name, ages = claim.plan.name_of(claim.person), claim.ages
    title = "You claim at" if name == "You" else f"{name} claims at"
    title = "Survivor's benefit at" if isinstance(claim, SurvivorClaimingAge) else title
    return GridAxis(
        Parameter(claim.path, title, "age", claim.age_in(claim.plan), 1.0, ages[0], ages[-1]), tuple(ages)
    )


def _whose(plan: Plan, claim: ClaimingAge) -> str:
    if any(SurvivorClaimingAge.in_plan(plan)):
        return " (as a survivor)" if isinstance(claim, SurvivorClaimingAge) else " (your own)"
    return f" ({plan.name_of(claim.person)})" if plan.is_couple else ""


CLAIMING = Question(
    "claim",
    "When to claim",
    "Say when to claim Social Security, and compare every age.",
    "Weighing your choices…",
    when_to_claim,
    (MAX_PATHS,),
    tab="Answers",
    details="Every age still open, from 62 to 70, is run on the whole plan with random lifespans.",
)
