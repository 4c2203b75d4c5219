"""Named variants of a plan, side by side on the same futures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from outlast import wording
from outlast.advice.choice import starved_choices
from outlast.advice.choices import open_choices
from outlast.advice.score import LEAST_GAIN, clear_winner, gains_over
from outlast.arrays import Floats, Ints
from outlast.edits.scenarios import as_loaded, without_scenarios
from outlast.plan import Plan, PlanError
from outlast.plan.walk import account_names
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.grid import PROBLEM
from outlast.questions.core.proposals import Proposal
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.questions.core.trials import SUCCESS
from outlast.reporting.input_values import format_value
from outlast.reporting.inputs import differences, inputs_by_name
from outlast.reporting.table import Cell, Column, Table
from outlast.simulation import Result, simulate
from outlast.simulation.runner import Failure, Runner

CURRENT = "Current plan"
_FEWEST_ALIVE = 0.02
# The score cannot say how to live, what to hold or what to assume. It judges plans that differ in these alone.
_WEIGHED: dict[str, Any] = {
    "withdrawals": True,
    "conversions": True,
    "checkins": True,
    "import_answers": True,
    "people": {"__all__": {"social_security": {"claim_at", "survivor_claim_at"}}},
    "accounts": {"__all__": {"inherited": {"pace"}}},
}


@dataclass(frozen=True, eq=False)
class VariantSummary:
    """What is kept of a variant's result, in today's dollars."""

    success: float
    in_full: float
    standard_error: float
    cut_probability: float
    final_wealth: dict[int, float]
    median_bequest: float
    median_spending: float  # over a lifetime
    median_tax: float
    years: Ints
    wealth: dict[int, Floats]


@dataclass(frozen=True, eq=False)
class Variant:
    """The plan or one of its scenarios, with its result."""

    name: str
    plan: Plan  # as it is run, and as loading it leaves the plan
    summary: VariantSummary | None = None
    failure: str = ""


@dataclass(frozen=True, eq=False)
class Scenarios(Answer):
    variants: tuple[Variant, ...]  # the current plan, then its scenarios
    best: Variant | None = None  # by the score, if it may judge them

    @property
    def is_finished(self) -> bool:
        return all(variant.summary or variant.failure for variant in self.variants)

    @property
    def headline(self) -> str:
        if len(self.variants) == 1:
            return "There are no scenarios yet. Each is a change to your plan, kept beside it."
        run = [(variant, variant.summary) for variant in self.variants if variant.summary]
        if not self.is_finished or not run:
            return "None of the scenarios could be run." if self.is_finished else ""
        if len(run) == len(self.variants) and not self.differences:
            return "These are all the same as your plan so far: edit a scenario to compare."
        if self.best is self.variants[0]:
            return "No scenario is clearly better than the current plan."
        if self.best:
            return f"“{self.best.name}” is the best of these."
        # Lasting is easier for a plan that may cut, so unlike plans are compared on paying in full.
        are_unlike = len({variant.plan.may_cut_spending for variant, _ in run}) > 1
        chances = [summary.in_full if are_unlike else summary.success for _, summary in run]
        low, high = wording.chance(min(chances)), wording.chance(max(chances))
        span = f"is {low} in each" if low == high else f"runs from {low} to {high}"
        return f"The chance of {'paying your full spending' if are_unlike else 'lasting'} {span}."

    @property
    def notes(self) -> list[str]:
        if self.best:
            return ["They are weighed as the advised steps are."]
        if not self.differences or _differ_only_in_choices(self.variants):
            return []
        on_savings = filter(None, map(self._on_savings, self.variants))
        return [
            "They differ in how you live, what you hold or what you assume, so the choice is yours.",
            *on_savings,
        ]

    def propose(self, variant: Variant) -> Proposal:
        return Proposal(f"Make “{variant.name}” your plan", variant.plan, caveat=self._on_savings(variant))

    def _on_savings(self, variant: Variant) -> str:
        """Return a sentence on how a scenario's savings differ from the plan's, if they do."""
        if not (gap := round(variant.plan.savings - self.plan.savings)):
            return ""
        lacking = [name for name in account_names(self.plan) if name not in account_names(variant.plan)]
        said = f"“{variant.name}” starts with {wording.dollars(abs(gap))} {'more' if gap > 0 else 'less'} in savings"
        return f"{said}, and lacks {wording.listed(lacking)}." if lacking else f"{said}."

    @property
    def failures(self) -> list[str]:
        return [f"Could not run “{each.name}” ({each.failure})." for each in self.variants if each.failure]

    @cached_property
    def differences(self) -> dict[str, list[str | None]]:
        """Each input that is not the same in all, with its value in each. None where one has no such input."""
        plans = [variant.plan for variant in self.variants]
        values = [{key: format_value(ref) for key, ref in inputs_by_name(plan).items()} for plan in plans]
        keys = dict.fromkeys(
            (each.section, each.name) for plan in plans[1:] for each in differences(plans[0], plan)
        )
        names = wording.distinct(name for _, name in keys)
        return {name: [value.get(key) for value in values] for name, key in zip(names, keys, strict=True)}

    def files(self) -> dict[str, Table]:
        return {
            "scenarios": scenarios_table(self),
            "scenario_differences": differences_table(self),
            "scenario_wealth": scenario_fans_table(self),
        }

    def tables(self) -> list[Table]:
        return [scenarios_table(self, brief=True), differences_table(self)]

    def data(self) -> dict[str, Any]:
        differing = [{"input": name, "values": values} for name, values in self.differences.items()]
        best = self.best and self.best.name
        return {"scenarios": scenarios_table(self).records(), "differences": differing, "best": best}


def compare_scenarios(
    plan: Plan, progress: Progress = no_progress, publish: Publish = unpublished
) -> Scenarios:
    """Run the plan and each of its scenarios, with the plan's seed and number of paths."""
    names = wording.distinct([CURRENT, *(scenario.name for scenario in plan.scenarios)])
    variants = [Variant(names[0], without_scenarios(plan))]
    variants += [_loaded(plan, index, name) for index, name in enumerate(names[1:])]
    runnable = [place for place, variant in enumerate(variants) if not variant.failure]
    stages = 1 + _differ_only_in_choices(variants)
    for ended in _RUNNER.run([variants[place].plan for place in runnable], substep(progress, 0, stages)):
        for place, result in ((runnable[index], result) for index, result in ended.items()):
            if isinstance(result, Failure):
                variants[place] = replace(variants[place], failure=result.reason)
            else:
                variants[place] = replace(variants[place], summary=result)
        publish(Scenarios(plan, tuple(variants)))
    answer = Scenarios(plan, tuple(variants))
    if stages == 1 or not answer.differences or not variants[0].summary:
        return answer
    return replace(answer, best=_best([each for each in variants if each.summary], substep(progress, 1, 2)))


def _differ_only_in_choices(variants: Sequence[Variant]) -> bool:
    first, *others = (variant.plan.model_dump(exclude=_WEIGHED) for variant in variants)
    return bool(others) and all(other == first for other in others)


def _best(variants: list[Variant], progress: Progress) -> Variant | None:
    """Return the first, unless the score prefers another. One that waits for a benefit with no savings is out."""
    own, *rivals = [
        each
        for each in variants
        if not starved_choices(each.plan, open_choices(each.plan), lambda _: progress(0.0))
    ] or variants
    gains = gains_over(own.plan, [rival.plan for rival in rivals], progress)
    return clear_winner(dict(zip(rivals, gains, strict=True)), LEAST_GAIN) or own


def _loaded(plan: Plan, index: int, name: str) -> Variant:
    """A scenario as loading it would leave the plan, or as it was saved if it cannot take the plan's paths."""
    try:
        return Variant(name, without_scenarios(as_loaded(plan, index)))
    except PlanError as error:
        return Variant(name, plan.scenarios[index].plan, failure=str(error))


def _summary(result: Result) -> VariantSummary:
    outcomes = result.outcomes
    # With random lifespans, the last years rest on a handful of futures.
    shown = result.alive >= (_FEWEST_ALIVE if result.plan.has_random_lifespans else -1)
    return VariantSummary(
        result.success_probability,
        result.full_spending_probability,
        result.standard_error,
        result.cuts.probability,
        result.terminal_wealth.real,
        result.bequest[50],
        float(np.median(outcomes.lifetime_spending)),
        float(np.median(outcomes.lifetime_tax)),
        result.years[shown],
        {level: series[shown] for level, series in result.wealth.real.items()},
    )


def scenarios_table(answer: Scenarios, *, brief: bool = False) -> Table:
    columns = (
        Column("scenario", "Scenario"),
        SUCCESS.column,
        Column("standard_error", "Standard error", "percent"),
        Column("cut_probability", "Chance of a cut", "percent"),
        Column("final_wealth_p50", "Typical savings at the end", "dollars"),
        Column("final_wealth_p10", "Savings left in a poor future", "dollars"),
        Column("median_bequest", "Typically left to heirs", "dollars"),
        Column("lifetime_spending", "Typical total spending", "dollars"),
        Column("lifetime_tax", "Lifetime tax and premiums", "dollars"),
        PROBLEM,
        Column("full_spending_probability", "Full spending", "percent"),
    )
    rows: list[list[Cell]] = []
    for variant in answer.variants:
        figures: list[Cell] = [None] * (len(columns) - 3)
        if found := variant.summary:
            figures = [found.success, found.standard_error, found.cut_probability]
            figures += [found.final_wealth[50], found.final_wealth[10], found.median_bequest]
            figures += [found.median_spending, found.median_tax]
        rows.append([variant.name, *figures, variant.failure or None, found.in_full if found else None])
    table = Table("Side by side", columns, rows)
    if not brief:
        return table
    in_full = (
        ["full_spending_probability"] if any(each.plan.may_cut_spending for each in answer.variants) else []
    )
    amounts = ("median_bequest", "final_wealth_p10", "lifetime_spending", "lifetime_tax")
    return table.select(("scenario", SUCCESS.column.key, *in_full, *amounts)).rounded()


def differences_table(answer: Scenarios) -> Table:
    columns = (Column("input", "Input"), *(Column(each.name, each.name) for each in answer.variants))
    rows = [(name, *(value or "Not used" for value in values)) for name, values in answer.differences.items()]
    return Table("What differs", columns, rows)


def scenario_fans_table(answer: Scenarios) -> Table:
    levels = (10, 50, 90)
    columns = (
        Column("scenario", "Scenario"),
        Column("year", "Year", "integer"),
        *(Column(f"p{level}", f"Percentile {level}", "dollars") for level in levels),
    )
    rows: list[tuple[Cell, ...]] = [
        (variant.name, int(year), *(float(found.wealth[level][row]) for level in levels))
        for variant in answer.variants
        if (found := variant.summary)
        for row, year in enumerate(found.years)
    ]
    return Table("Wealth in each scenario", columns, rows)


_RUNNER = Runner(lambda plans, progress: [_summary(simulate(plans[0], progress=progress))], remembered=60)
SCENARIOS = Question(
    "scenarios",
    "Scenarios",
    "Compare the scenarios saved in a plan.",
    "Running each scenario…",
    compare_scenarios,
    tab="Scenarios",
    details="All run with the plan's own seed and number of futures.",
)
