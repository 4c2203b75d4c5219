"""Trade-offs: the Pareto frontier of spending, chance and bequest (Engineer Investor, 8.4)."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from outlast import wording
from outlast.advice.advised import advise
from outlast.advice.choices import RothConversions
from outlast.advice.conversions import without_conversions
from outlast.edits.allocation import reachable_stock_shares, stock_share, with_stock_share
from outlast.plan import Plan, edited, limits
from outlast.plan.surrogates import for_search, with_level_spending
from outlast.progress import Progress, interruptible, no_progress, non_decreasing, substep
from outlast.questions.core.grid import GRID_PATHS, MAX_PATHS
from outlast.questions.core.proposals import Proposal, level_spending_note, sample_note, search_notes
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.questions.core.trials import TRIALS, Outcome, RunSummary
from outlast.reporting.sentences import odds
from outlast.reporting.table import Column, Table
from outlast.simulation.runner import Failure
from outlast.wording import round_step

_SPENDING_STEPS = (-2, -1, 0, 1, 2)  # of about a tenth of the plan's own
_STOCK_SHARES = (0.2, 0.4, 0.6, 0.8, 1.0)
_COLUMNS = (
    Column("spending", "Spending a year", "dollars"),
    Column("stock_share", "Share in stocks", "percent"),
    Column("conversions", "Roth conversions"),
    Column("success_probability", "Chance of lasting", "percent"),
    Column("bequest", "Typically left to heirs", "dollars"),
)


@dataclass(frozen=True, eq=False)
class Point:
    """One combination of spending, stocks and conversions, with its outcomes."""

    spending: float
    stock_share: float
    conversions: str
    plan: Plan  # the user's own, with these choices
    is_current: bool
    success_probability: float = 0.0
    bequest: float = 0.0

    @property
    def label(self) -> str:
        stocks = f"{wording.percent(self.stock_share, 0)} in stocks"
        return (
            f"Spend {wording.dollars(self.spending)}, with {stocks}. Conversions: {self.conversions.lower()}"
        )

    def dominates(self, other: "Point") -> bool:
        own, theirs = (
            (each.spending, each.success_probability, round(each.bequest)) for each in (self, other)
        )
        return own != theirs and all(map(operator.ge, own, theirs))


@dataclass(frozen=True, eq=False)
class Frontier(Answer):
    """The Pareto frontier of spending, the chance of lasting and the bequest."""

    searched: Plan
    tried: tuple[Point, ...] = ()
    not_run: tuple[str, ...] = ()
    is_finished: bool = False

    @cached_property
    def points(self) -> list[Point]:
        """The points that none beats. Of equals, the plan's own stands, or else the first."""
        best: dict[tuple[float, float, int], Point] = {}
        for point in sorted(self.tried, key=lambda point: not point.is_current):
            if not any(other.dominates(point) for other in self.tried):
                best.setdefault((point.spending, -point.success_probability, round(point.bequest)), point)
        return [best[key] for key in sorted(best)]

    @property
    def current(self) -> Point | None:
        return next((point for point in self.tried if point.is_current), None)

    @property
    def headline(self) -> str:
        if not self.is_finished or (own := self.current) is None:
            return "Your plan could not be run." if self.is_finished else ""
        if better := [point for point in self.points if point.dominates(own)]:
            choices = wording.counted(len(better), "choice")
            return f"{choices} here would do at least as well as your plan on all three counts."
        return "No choice beats your plan in every way: to gain in one, you must give up in another."

    @property
    def notes(self) -> list[str]:
        notes = []
        if self.is_finished and (own := self.current):
            alike = [point for point in self.tried if point.spending == own.spending]
            safest = max(alike, key=lambda point: (point.success_probability, point.bequest))
            richest = max(alike, key=lambda point: (point.bequest, point.success_probability))
            for word, point in (("the safest", safest), ("the one that leaves the most", richest)):
                notes.append(
                    f"At your spending, {word} has {wording.percent(point.stock_share, 0)} in stocks: it lasts "
                    f"{odds(self.searched, point.success_probability)}, and typically leaves "
                    f"{wording.about_dollars(point.bequest)}."
                )
        return (
            notes
            + sample_note(self.plan, self.searched)
            + level_spending_note(self.plan)
            + search_notes(self.plan)
        )

    @property
    def failures(self) -> list[str]:
        return list(self.not_run)

    def files(self) -> dict[str, Table]:
        return {
            "frontier": _table("The best choices", self.points),
            "frontier_tried": _table("All tried", self.tried),
        }

    def tables(self) -> list[Table]:
        return [self.files()["frontier"]]

    def data(self) -> dict[str, Any]:
        own = _table("", [self.current]).records()[0] if self.current else None
        return {"points": self.files()["frontier"].records(), "current": own}

    def propose(self, point: Point) -> Proposal:
        return Proposal(point.label, point.plan)


def frontier(
    plan: Plan,
    max_paths: int | None = GRID_PATHS,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Frontier:
    answer = Frontier(plan, for_search(plan, max_paths))
    progress = non_decreasing(progress)
    conversions = _conversions(plan, substep(progress, 0, 3))
    points = list(interruptible(_points(plan, conversions), progress))
    runs = [
        with_level_spending(for_search(point.plan, max_paths)) for point in interruptible(points, progress)
    ]
    found: dict[int, Outcome] = {}
    for ended in TRIALS.run(runs, lambda done: progress((1 + 2 * done) / 3)):
        found |= ended
        tried = (
            replace(points[index], success_probability=run.success, bequest=run.median_bequest)
            for index, run in sorted(found.items())
            if isinstance(run, RunSummary)
        )
        answer = replace(answer, tried=tuple(tried))
        publish(answer)
    reasons = dict.fromkeys(run.reason for run in found.values() if isinstance(run, Failure))
    return replace(
        answer, not_run=tuple(f"Could not run some choices ({why})." for why in reasons), is_finished=True
    )


def _points(plan: Plan, conversions: dict[str, Plan]) -> Iterator[Point]:
    amount, own_share = plan.spending.amount, round(stock_share(plan), 6)
    step = round_step(max(amount, 10_000.0) / 12)
    levels = [level for away in _SPENDING_STEPS if 0 <= (level := amount + away * step) <= limits.DOLLARS]
    shares = sorted({own_share, *reachable_stock_shares(plan, _STOCK_SHARES)})
    for (name, converting), share in product(conversions.items(), shares):
        invested = with_stock_share(converting, share) if share != own_share else converting
        for level in levels:
            is_current = invested is plan and level == amount
            yield Point(level, share, name, edited(invested, {("spending", "amount"): level}), is_current)


def _conversions(plan: Plan, progress: Progress) -> dict[str, Plan]:
    if plan.is_optimized:
        return {"The optimizer's": plan}
    found = {"Your own": plan, "None": without_conversions(plan)} if plan.converts_by_rule else {"None": plan}
    advised = advise(plan, None, progress)
    if any(step.key == RothConversions.key for step in advised.steps) and advised.plan.converts_by_rule:
        found["Advised"] = advised.with_only([RothConversions.key])
    return found


def _table(title: str, points: Iterable[Point]) -> Table:
    return Table(
        title, _COLUMNS, [tuple(getattr(point, column.key) for column in _COLUMNS) for point in points]
    )


FRONTIER = Question(
    "frontier",
    "Trade-offs",
    "Trade spending against safety and what heirs get.",
    "Trying spending, stocks and conversions together…",
    frontier,
    (MAX_PATHS,),
    details="It lists the choices that no other beats on all three.",
)
