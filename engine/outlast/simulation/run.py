"""Running a plan: its paths in batches, and each batch through the years."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field, fields

import numpy as np

from outlast.arrays import Amount, Ints, select_paths
from outlast.markets import MarketDraws, draw_markets, path_count
from outlast.plan import Plan
from outlast.plan.schema.spending import RiskGuardrailsSpending
from outlast.policies.withdrawals import Decision
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.simulation.checkpoint import Checkpoint
from outlast.simulation.household import Household, Planner
from outlast.simulation.lives import Lives, draw_lives
from outlast.simulation.optimized_withdrawals.replanner import Replanner
from outlast.simulation.required_wealth import required_wealth
from outlast.simulation.results.ledger import Ledger, LedgerRecorder, only_path
from outlast.simulation.results.outcomes import OutcomeRecorder, Outcomes
from outlast.simulation.schedule.clock import PlanMonth
from outlast.simulation.schedule.schedule import Schedule

# Enough paths that numpy's work outweighs Python's, and few enough to stay in the processor's cache.
BATCH = 5_000
_MONTHS_BETWEEN_REPORTS = 3  # a window waits for its turn until the next one


@dataclass
class Batch:
    """What one batch of paths gives."""

    outcomes: Outcomes
    ledger: Ledger | None
    decisions: dict[int, Decision] = field(default_factory=dict)  # the optimizer's, by month


def run_batch(
    schedule: Schedule,
    draws: MarketDraws,
    lives: Lives,
    progress: Progress = no_progress,
    *,
    spending_scale: Amount = 1.0,
    keep_ledger: bool = False,
    risk: bool = True,
    decisions: dict[int, Decision] | None = None,
    checkpoint: Checkpoint | None = None,
) -> Batch:
    """Simulate one batch of paths. `decisions`, if given, are followed in place of the optimizer's."""
    made, progress = dict(decisions or {}), non_decreasing(progress)
    planner = _planner(schedule, made, progress, lives.months)
    rule, risk_based_levels = schedule.plan.spending, None
    if isinstance(rule, RiskGuardrailsSpending):
        risk_based_levels = required_wealth(schedule.plan, rule.chances, progress).spending_at
    household = Household(schedule, draws, lives, planner, spending_scale, keep_ledger, risk_based_levels)
    recorder, years_run = OutcomeRecorder(household, risk), 0
    if checkpoint:
        household, recorder, years_run = checkpoint.resume(household, recorder)
    ledger_recorder = LedgerRecorder(household) if keep_ledger else None
    for year in schedule.years[years_run:]:
        if year.span.start >= lives.months:
            break
        household.open_year(year)
        if ledger_recorder:
            ledger_recorder.before_year()
        for month in year.months:
            if month.index % _MONTHS_BETWEEN_REPORTS == 0:
                progress(min(month.index / lives.months, 1))
            household.step(month)
            recorder.after_month()
        household.close_year()
        if ledger_recorder:
            ledger_recorder.after_year()
        recorder.after_year()
        if checkpoint:
            checkpoint.after_year(household, recorder)
    return Batch(recorder.finish(), ledger_recorder.finish() if ledger_recorder else None, made)


def _planner(
    schedule: Schedule, made: dict[int, Decision], progress: Progress, months: int
) -> Planner | None:
    if not schedule.plan.is_optimized:
        return None

    replanner: Replanner | None = None  # a replay needs none

    def decide(household: Household, month: PlanMonth, target: Amount) -> Decision:
        nonlocal replanner
        if month.index not in made:
            # Every path has the same past.
            replanner = replanner or Replanner(schedule, select_paths(household.tax_history.earlier, 0))
            made[month.index] = replanner.decide(
                household, month, target, lambda done: progress(min((month.index + 12 * done) / months, 1))
            )
        return made[month.index]

    return decide


def batches(plan: Plan) -> list[range]:
    count = path_count(plan)
    return [range(first, min(first + BATCH, count)) for first in range(0, count, BATCH)]


def draw(plan: Plan, paths: range, to_planned_age: Container[int] = ()) -> tuple[MarketDraws, Lives]:
    lives = draw_lives(plan, paths, to_planned_age)
    collared = any(account.collar for account in plan.accounts)  # a collar looks to the end of its year
    return draw_markets(plan, paths, plan.months if collared else lives.months), lives


def replay(
    plan: Plan,
    path: int,
    decisions: dict[int, Decision] | None = None,
    progress: Progress = no_progress,
) -> Ledger:
    """One path's ledger. `decisions` are those of the batch that it ran in."""
    own = select_paths(decisions, np.array([path % BATCH]))
    ledger = run_batch(
        Schedule(plan),
        *draw(plan, range(path, path + 1)),
        progress,
        keep_ledger=True,
        decisions=own,
    ).ledger
    assert ledger is not None
    return only_path(ledger)


def simulate_outcomes(
    plan: Plan,
    paths: Ints | None = None,
    spending_scale: Amount = 1.0,
    progress: Progress = no_progress,
    *,
    to_planned_age: Container[int] = (),
    risk: bool = False,
) -> Outcomes:
    """A quick run for searches, with drawdown and spending volatility only if `risk` asks for them.

    `paths` picks among the plan's paths, with repeats if wanted. `spending_scale`, one for each of them,
    multiplies the constant rule's amount, or a flexible rule's essential level.
    """
    schedule = Schedule(plan)
    paths = np.arange(path_count(plan)) if paths is None else paths
    gathered, groups = OutcomeCollector(len(paths)), list(_groups(plan, paths))
    for index, (source, places) in enumerate(groups):
        draws, lives = draw(plan, source, to_planned_age)
        columns = paths[places] - source.start
        whole = np.array_equal(columns, np.arange(len(source)))
        checkpoint = None if source.start or to_planned_age else Checkpoint(plan, None if whole else columns)
        if not whole:
            draws, lives = draws.take(columns), lives.take(columns)
        scale, step = select_paths(spending_scale, places), substep(progress, index, len(groups))
        batch = run_batch(
            schedule, draws, lives, step, spending_scale=scale, risk=risk, checkpoint=checkpoint
        )
        gathered.put(batch.outcomes, places)
    return gathered.outcomes


def _groups(plan: Plan, paths: Ints) -> Iterator[tuple[range, Ints]]:
    for source in batches(plan):
        places = np.flatnonzero((paths >= source.start) & (paths < source.stop))
        for first in range(0, len(places), BATCH):
            yield source, places[first : first + BATCH]


class OutcomeCollector:
    """Puts the outcomes of batches side by side, without holding two copies."""

    def __init__(self, paths: int) -> None:
        self._paths = paths
        self._whole: Outcomes | None = None

    def put(self, part: Outcomes, places: Ints | slice) -> None:
        if len(part.end_month) == self._paths:
            self._whole = part
            return
        arrays = [getattr(part, field.name) for field in fields(part)]
        if self._whole is None:
            self._whole = Outcomes(
                *(np.empty((*array.shape[:-1], self._paths), array.dtype) for array in arrays)
            )
        for whole, array in zip(vars(self._whole).values(), arrays, strict=True):
            whole[..., places] = array

    @property
    def outcomes(self) -> Outcomes:
        assert self._whole is not None, "no paths were run"
        return self._whole
