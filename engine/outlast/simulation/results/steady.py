"""The steady future: one run at the market model's median compound rates, with no stress, to the planned ages.

Amounts to act on are read from it, so they depend on neither the seed nor the number of futures.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields

from outlast.markets import MarketDraws
from outlast.markets.moments import steady_rates
from outlast.plan import Plan
from outlast.progress import Progress, no_progress
from outlast.simulation.cash import HALF_A_CENT
from outlast.simulation.lives import draw_lives
from outlast.simulation.results.ledger import only_path
from outlast.simulation.results.result import Result, summarize
from outlast.simulation.run import Batch, run_batch
from outlast.simulation.runner import Memo
from outlast.simulation.schedule.schedule import Schedule

_FUTURES: Memo["SteadyResult"] = Memo(8)


@dataclass(frozen=True, eq=False)
class SteadyResult(Result):
    """A result whose one path is the steady future."""

    path_labels = None


def steady_future(plan: Plan, progress: Progress = no_progress, *, assumes_rmds: bool = True) -> SteadyResult:
    """Run a plan's steady future. Without `assumes_rmds`, only what the plan says has been taken of an RMD is."""

    def run() -> SteadyResult:
        schedule = Schedule(plan, assumes_rmds=assumes_rmds)
        batch = run_steady(schedule, progress, keep_ledger=True)
        assert batch.ledger is not None
        result = summarize(schedule.plan, schedule.years, batch.outcomes, [], [batch.decisions])
        parts = {each.name: getattr(result, each.name) for each in fields(result)}
        return SteadyResult(**parts | {"_replayed": {0: only_path(batch.ledger)}})

    return _FUTURES.get((plan.sha256, assumes_rmds), run)


def run_steady(schedule: Schedule, progress: Progress, *, keep_ledger: bool = False) -> Batch:
    plan = schedule.plan
    lives = draw_lives(plan, range(1), to_planned_age=plan.everyone)
    lives.care = []
    draws = MarketDraws.constant(plan.held_assets, *steady_rates(plan), plan.months)
    return run_batch(schedule, draws, lives, progress, keep_ledger=keep_ledger, risk=False)


def runs_short_in(plan: Plan, spans: Iterable[range], progress: Progress) -> list[bool]:
    """Return whether the steady future leaves a bill unpaid in each span of months. It is run no further."""
    if not (spans := list(spans)):
        return []
    schedule = Schedule(plan)
    schedule.years = tuple(
        year for year in schedule.years if year.span.start < max(span.stop for span in spans)
    )
    outcomes = run_steady(schedule, progress).outcomes
    failure = int(outcomes.failure_month[0])
    # Only the first failure is dated. After it, a year with an unpaid bill counts as short throughout.
    short = [
        range(max(year.span.start, failure), year.span.stop)
        for year, unpaid in zip(schedule.years, outcomes.shortfall[:, 0], strict=True)
        if unpaid > HALF_A_CENT
    ]
    return [any(max(span.start, each.start) < min(span.stop, each.stop) for each in short) for span in spans]
