"""Quick runs of many variants of a plan, and the few figures that are kept of each."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.plan import Plan
from outlast.progress import Progress
from outlast.reporting.table import Column
from outlast.simulation.batching import simulate_batched
from outlast.simulation.results.outcomes import Outcomes, yearly_percentiles
from outlast.simulation.runner import Failure, Runner

# The four cases of the Technical Model Specification, by percentile.
CASES = {90: "Best", 50: "Median", 10: "Pessimistic", 1: "Worst"}
CASE_WORDS = {90: "in a good future", 50: "typically", 10: "in a poor future", 1: "in a very poor future"}


@dataclass(frozen=True, eq=False)
class RunSummary:
    """The few figures kept of a run, in today's dollars. A bequest is after the heirs' tax."""

    success: float
    median_bequest: float
    mean_bequest: float
    wealth: dict[int, Floats]  # at each year's end, by the percentiles of CASES


Outcome: TypeAlias = RunSummary | Failure


@dataclass(frozen=True)
class Measure:
    """What variants are judged by. Wealth is at the end of the year in which the first person reaches `age`."""

    kind: Literal["success", "median_bequest", "mean_bequest", "wealth"] = "success"
    percentile: int = 50
    age: int = 0

    @property
    def title(self) -> str:
        return {
            "success": "Chance of lasting",
            "median_bequest": "Typically left to heirs",
            "mean_bequest": "Average left to heirs",
            "wealth": f"Savings at {self.age}, {CASE_WORDS[self.percentile]}",
        }[self.kind]

    @property
    def column(self) -> Column:
        key = f"wealth_p{self.percentile}_at_{self.age}" if self.kind == "wealth" else self.kind
        return Column(key, self.title, "percent" if self.kind == "success" else "dollars")

    def format(self, value: float) -> str:
        return wording.chance(value) if self.kind == "success" else wording.short_dollars(value)

    def of(self, outcome: Outcome | None, plan: Plan) -> float | None:
        """This measure of a run. It is None if the run failed or is to come, or nobody reaches the age."""
        if not isinstance(outcome, RunSummary):
            return None
        if self.kind != "wealth":
            return float(getattr(outcome, self.kind))
        series, row = (
            outcome.wealth[self.percentile],
            plan.people[0].born.year + self.age - plan.start_year,
        )
        if row == len(series) and not plan.has_random_lifespans:
            row -= 1  # the plan ends in the December before that birthday
        return float(series[row]) if 0 <= row < len(series) and not np.isnan(series[row]) else None


def wealth_ages(plan: Plan) -> range:
    """The ages at which a `Measure` can read wealth."""
    return range(plan.start_year - plan.people[0].born.year, int(plan.age_in(plan.months)) + 1)


SUCCESS, MEDIAN_BEQUEST, MEAN_BEQUEST = Measure(), Measure("median_bequest"), Measure("mean_bequest")


def _summarize_batch(plans: list[Plan], progress: Progress) -> list[Outcome]:
    ended = dict(simulate_batched(plans, progress))
    return [_summarize(ended[index]) for index in range(len(plans))]


def _summarize(outcomes: Outcomes) -> Outcome:
    bequest = outcomes.bequest
    if not np.isfinite(bequest).all():
        return Failure("its amounts grew too large to compute")
    wealth = yearly_percentiles(outcomes.wealth)
    kept = {level: wealth[level].copy() for level in CASES}
    return RunSummary(outcomes.success_probability, float(np.median(bequest)), float(bequest.mean()), kept)


TRIALS = Runner(_summarize_batch, remembered=1_000, is_quick=True)
