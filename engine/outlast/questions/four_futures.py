"""Four futures: the steady returns that end where the best, median, pessimistic and worst simulated ones do.

The Technical Model Specification takes each return from final wealth alone. Here it is solved for by running the
whole plan, so that saving, spending, tax and stress scenarios count.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.dates import NEVER
from outlast.markets import MarketDraws, draw_markets, path_count
from outlast.markets.stress import under_stress
from outlast.plan import FieldPath, Plan, edited
from outlast.plan.schema.stress import LongTermCare, MarketStress
from outlast.plan.schema.types import switched_on
from outlast.plan.surrogates import for_search
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.proposals import search_notes
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.questions.core.trials import CASES
from outlast.reporting.summary import year_columns
from outlast.reporting.table import Cell, Column, Table
from outlast.simulation import Outcomes, Result, simulate
from outlast.simulation.lives import draw_lives
from outlast.simulation.run import run_batch
from outlast.simulation.schedule.schedule import Schedule

_LOWEST, _HIGHEST = -0.6, 0.9  # real yearly returns
_TRIES, _ROUNDS = 150, 4
_NEGLIGIBLE = 1.0  # dollars
_FAILED = -1_000.0  # below the standing of any future that lasts


@dataclass(frozen=True, eq=False)
class SteadyFuture:
    """The constant return that ends where one percentile of futures does."""

    percentile: int
    real_return: float  # of every asset, each year, before fees
    wealth: Floats  # at each year's end, in today's dollars
    final_wealth: float
    failure_age: float | None  # the first person's
    optimized_final_wealth: float | None = None

    @property
    def name(self) -> str:
        return CASES[self.percentile]


@dataclass(frozen=True, eq=False)
class FourFutures(Answer):
    result: Result  # the fan
    inflation: float = 0.0
    lines: tuple[SteadyFuture, ...] = ()
    is_finished: bool = False

    @property
    def headline(self) -> str:
        median = next((line for line in self.lines if line.percentile == 50), None)
        if median:
            rate = wording.percent(median.real_return, 1)
            return f"The typical future is like earning {rate} a year after inflation."
        if self.lines:
            return "No steady return ends where the typical future does."
        return "Returns make no difference to how this plan ends." if self.is_finished else ""

    @property
    def notes(self) -> list[str]:
        plan, notes = self.plan, []
        if self.lines:
            notes.append(
                "Each line runs your whole plan at one steady return, chosen to end where that kind of future does."
            )
        if any(line.final_wealth < _NEGLIGIBLE for line in self.lines):
            notes.append("Where that future ends with nothing, the line runs out when it does.")
        if self.lines and (missing := [name for name in CASES.values() if name not in self._names]):
            notes.append(f"No steady return matches: {wording.listed(missing).lower()}.")
        if any(isinstance(stress, MarketStress) for stress in switched_on(plan.market.stress)):
            notes.append("Your stress scenarios come on top of each return.")
        if plan.has_random_lifespans:
            notes.append("Here everyone lives to the age that you plan to.")
        return [*notes, *search_notes(plan)]

    def files(self) -> dict[str, Table]:
        return {"four_futures_by_year": steady_wealth_table(self), "four_futures": steady_returns_table(self)}

    def tables(self) -> list[Table]:
        return [steady_returns_table(self)]

    def data(self) -> dict[str, Any]:
        returns, wealth = steady_returns_table(self), steady_wealth_table(self)
        return {"futures": returns.records(), "inflation": self.inflation, "years": wealth.records()}

    @property
    def _names(self) -> list[str]:
        return [line.name for line in self.lines]


def four_futures(
    plan: Plan,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> FourFutures:
    """Solve for the steady returns. Lifespans are fixed, since a line needs one end."""
    fixed = edited(plan, {("simulation", "lifespan"): "fixed"})
    searched, steps = for_search(fixed), _ROUNDS + 3
    result = simulate(searched, progress=substep(progress, 0, steps))
    answer = FourFutures(plan, result, _usual_inflation(searched))
    publish(answer)

    levels = np.array(list(CASES), np.float64)
    goals = np.array([_goal(result, level) for level in CASES])
    low, high = np.full(len(levels), _LOWEST), np.full(len(levels), _HIGHEST)
    for turn in range(_ROUNDS):
        returns = np.linspace(low, high, _TRIES, axis=1)
        step = substep(progress, 1 + turn, steps)
        outcomes = _steady(searched, returns.ravel(), answer.inflation, levels.repeat(_TRIES), step)
        reached = _standing(outcomes).reshape(returns.shape) >= goals[:, None]
        if turn == 0:
            solvable = reached.any(axis=1) & ~reached[:, 0]
        first, rows = reached.argmax(axis=1), np.arange(len(levels))
        low, high = returns[rows, np.maximum(first - 1, 0)], returns[rows, first]

    outcomes = _steady(searched, high, answer.inflation, levels, substep(progress, steps - 2, steps))
    checked = None
    if plan.is_optimized:
        checked = _steady(fixed, high, answer.inflation, levels, substep(progress, steps - 1, steps))
    lines = tuple(
        SteadyFuture(
            level,
            float(high[index]),
            outcomes.wealth[: len(result.years), index].copy(),
            float(outcomes.final_wealth[index]),
            plan.age_in(int(outcomes.failure_month[index])) if outcomes.failed[index] else None,
            float(checked.final_wealth[index]) if checked else None,
        )
        for index, level in enumerate(CASES)
        if solvable[index]
    )
    return replace(answer, lines=lines, is_finished=True)


def _standing(outcomes: Outcomes) -> Floats:
    """Ranks futures by final wealth. Those with none rank by when they failed, or else by when savings ended."""
    years_empty = np.logical_and.accumulate(~(outcomes.wealth >= _NEGLIGIBLE)[::-1]).sum(axis=0)
    empty = np.where(outcomes.failed, _FAILED - (outcomes.end_month - outcomes.failure_month), -years_empty)
    return np.where(outcomes.final_wealth >= _NEGLIGIBLE, outcomes.final_wealth, empty)


def _goal(result: Result, level: int) -> float:
    if (wealth := result.terminal_wealth.real[level]) >= _NEGLIGIBLE:
        return wealth
    return float(np.percentile(_standing(result.outcomes), level, method="nearest"))


def _usual_inflation(plan: Plan) -> float:
    """The yearly rate of the median future, before any stress."""
    calm = edited(plan, {("market", "stress"): []})
    prices = draw_markets(calm, range(min(path_count(plan), 1_000)), plan.months).prices[plan.months]
    return float(np.median(prices) ** (12 / plan.months) - 1)


def _steady(plan: Plan, returns: Floats, inflation: float, levels: Floats, progress: Progress) -> Outcomes:
    """A path for each real return. Care is needed on it if its chance is above the path's percentile in `levels`."""
    # The return is what an account earns, whatever collar brought that about.
    changes: dict[FieldPath, object] = {("accounts", i, "collar"): None for i in range(len(plan.accounts))}
    cares = {
        i: stress
        for i, stress in enumerate(plan.market.stress)
        if isinstance(stress, LongTermCare) and not stress.off
    }
    changes |= {("market", "stress", index, "probability"): 1.0 for index in cares}
    plan = edited(plan, changes)

    lives = draw_lives(plan, range(len(returns)))
    for episode, care in zip(lives.care, cares.values(), strict=True):
        episode.first = np.where(100 * care.probability > levels, episode.first, NEVER)
    nominal = np.tile((1 + returns) * (1 + inflation) - 1, (len(plan.held_assets), 1))
    draws = under_stress(plan, MarketDraws.constant(plan.held_assets, nominal, inflation, plan.months))
    return run_batch(Schedule(plan), draws, lives, progress, risk=False).outcomes


def steady_returns_table(answer: FourFutures) -> Table:
    lines = answer.lines
    columns: dict[Column, list[Cell]] = {
        Column("future", "Future"): [line.name for line in lines],
        Column("percentile", "Percentile", "integer"): [line.percentile for line in lines],
        Column("real_return", "Return after inflation", "percent"): [line.real_return for line in lines],
        Column("nominal_return", "Return before inflation", "percent"): [
            (1 + line.real_return) * (1 + answer.inflation) - 1 for line in lines
        ],
        Column("final_wealth", "Ends with", "dollars"): [line.final_wealth for line in lines],
        Column("failure_age", "Runs short at age", "integer"): [
            None if line.failure_age is None else int(line.failure_age) for line in lines
        ],
    }
    if any(line.optimized_final_wealth is not None for line in lines):
        column = Column("optimized_final_wealth", "Ends with, by the optimizer", "dollars")
        columns[column] = [line.optimized_final_wealth for line in lines]
    return Table.of_columns("Four futures", columns.items())


def steady_wealth_table(answer: FourFutures) -> Table:
    lines = [(Column(line.name.lower(), line.name, "dollars"), line.wealth) for line in answer.lines]
    fan = [
        (Column(f"p{level}", f"Percentile {level}", "dollars"), series)
        for level, series in answer.result.wealth.real.items()
    ]
    return Table.of_columns("Wealth in four futures", [*year_columns(answer.result), *lines, *fan])


FOUR_FUTURES = Question(
    "four-futures",
    "Four futures",
    "Find the steady returns behind four futures.",
    "Solving for four steady returns…",
    four_futures,
    details="They end where the best, median, pessimistic and worst futures do: percentiles 90, 50, 10 and 1.",
)
