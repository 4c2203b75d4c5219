"""Runs several plans in one batch, which saves most of the time of a grid of small runs.

Each plan's survivor states become further columns of one schedule. It fails closed: plans share a batch only if
they differ in nothing but fields declared `batchable`, and a run that needs anything else of theirs is made alone.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from outlast.arrays import Floats, Ints, select_paths
from outlast.law.accounts.distributions import rmd_start_age
from outlast.markets import MarketDraws, path_count
from outlast.plan import Plan
from outlast.plan.schema.spending import ConstantSpending, RiskGuardrailsSpending
from outlast.plan.walk import values_of
from outlast.progress import Progress, interruptible, no_progress, substep
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.lives import Lives, draw_lives
from outlast.simulation.results.outcomes import Outcomes
from outlast.simulation.run import draw, run_batch, simulate_outcomes
from outlast.simulation.schedule.flows import CashFlow, MonthlyTable, Tables, side_by_side
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.tactics import TaxTactics

WIDTH = 10_000  # a whole row of a heatmap


def simulate_batched(
    plans: Sequence[Plan], progress: Progress = no_progress, paths: Ints | None = None, *, risk: bool = False
) -> Iterator[tuple[int, Outcomes]]:
    """Yield each plan's index and what `simulate_outcomes` gives for it, as each is ready."""
    groups = group_into_batches(plans, paths)
    for step, group in enumerate(groups):
        members, watch = [plans[index] for index in group], substep(progress, step, len(groups))
        outcomes = None
        if members[1:]:
            with suppress(_NotShared):
                outcomes = _simulate_batch(members, paths, watch, risk)
        yield from zip(
            group,
            outcomes or (simulate_outcomes(plan, paths, progress=watch, risk=risk) for plan in members),
            strict=True,
        )


def group_into_batches(plans: Iterable[Plan], paths: Ints | None = None) -> list[list[int]]:
    """The plans' indices, in groups that can each run as one."""
    groups: list[list[int]] = []
    filling: dict[str, list[int]] = {}
    for index, plan in enumerate(plans):
        key = _batch_key(plan)
        count, drawn = (path_count(plan), 0) if paths is None else (len(paths), paths.max())
        if key not in filling or _runs_alone(plan) or max((len(filling[key]) + 1) * count, drawn) > WIDTH:
            groups.append([])
            filling[key] = groups[-1]
        filling[key].append(index)
    return groups


def _runs_alone(plan: Plan) -> bool:
    """The optimizer, collars and guardrails by chance read the market model itself, not only its futures."""
    is_risk_based = isinstance(plan.spending, RiskGuardrailsSpending)
    return plan.is_optimized or is_risk_based or any(account.collar for account in plan.accounts)


def _batch_key(plan: Plan) -> str:
    """Everything that the plans of a batch must have in common."""
    # An age is taken as its month, since it may move with a retirement that is itself batchable.
    values = [
        (
            ref.path,
            plan.month_of(ref.value, ref.person) if ref.spec.unit == "age" and ref.value else ref.value,
        )
        for ref in values_of(plan)
        if not ref.meets(ref.spec.batchable)
    ]
    # Retirement acts through more than a table in two places: it ends a 457(b)'s penalty, and work puts off RMDs.
    owners = [account.owner for account in AccountIndex(plan).accounts if account.workplace]
    before_rmds = [rmd_start_age(plan.people[owner].born.year) - 1 for owner in owners]
    late = [max(plan.people[owner].retire_at, age) for owner, age in zip(owners, before_rmds, strict=True)]
    late += [plan.people[account.owner].retire_at for account in plan.accounts if account.is_457b]
    return repr((values, late, path_count(plan), [asset.name for asset in plan.held_assets]))


def _simulate_batch(plans: list[Plan], paths: Ints | None, progress: Progress, risk: bool) -> list[Outcomes]:
    first = plans[0]
    columns = np.arange(path_count(first)) if paths is None else paths
    count, source = len(columns), range(min(path_count(first), WIDTH + 1))
    # Plans that differ only in their tactics share their tables.
    keys = [plan.model_dump_json(exclude={"conversions", "withdrawals", "scenarios"}) for plan in plans]
    distinct = dict(zip(keys, plans, strict=True))
    schedule = StackedSchedule([Schedule(plan) for plan in interruptible(distinct.values(), progress)])
    schedule.tactics = TaxTactics.of(plans, schedule.years, count)
    scale = np.ones(len(plans))
    if isinstance(first.spending, ConstantSpending):
        scale = np.array([plan.spending.amount for plan in plans])
        schedule.plan = first.model_copy(update={"spending": ConstantSpending(amount=1.0)})

    lives = draw_lives(first, source).take(np.tile(columns, len(plans)))
    places = np.repeat([list(distinct).index(key) for key in keys], count)
    lives = replace(lives, first_state=places * schedule.survivor_states.shape[1] if len(distinct) > 1 else 0)
    draws = _draws_side_by_side(plans, source, columns, lives.months, progress)
    outcomes = run_batch(
        schedule, draws, lives, progress, spending_scale=scale.repeat(count), risk=risk
    ).outcomes
    return [select_paths(outcomes, np.arange(start, start + count)) for start in range(0, lives.paths, count)]


def _draws_side_by_side(
    plans: list[Plan], source: range, columns: Ints, months: int, progress: Progress
) -> MarketDraws:
    first = plans[0]
    if not first.market.stress and all(plan.market == first.market for plan in plans):
        return draw(first, source)[0].take(np.tile(columns, len(plans)))
    drawn = [draw(plan, source)[0].take(columns) for plan in interruptible(plans, progress)]
    prices = np.concatenate([draws.prices[: months + 1] for draws in drawn], axis=1)
    return StackedPaths(first.held_assets, drawn[0].returns, prices, parts=drawn)


class _NotShared(Exception):
    """A batch needed something that differs among its plans, and is not a table."""


class StackedSchedule(Schedule):
    """Several schedules' tables, side by side. It has any other attribute only if they all agree on it."""

    def __init__(self, schedules: list[Schedule]) -> None:
        # These two hold the plans' own fields, which the batch's key has already compared.
        self.plan, self.account_index = schedules[0].plan, schedules[0].account_index
        mixes = [schedule.weights for schedule in schedules]
        self._mixes = np.stack(
            mixes if any((each != mixes[0]).any() for each in mixes) else mixes[:1], axis=-1
        )
        for name in vars(schedules[0]).keys() - vars(self).keys():
            with suppress(_NotShared):
                setattr(self, name, _stacked([getattr(schedule, name) for schedule in schedules]))

    def weights_in(self, month: int, lives: Lives) -> Floats:
        weights: Floats = self._mixes[month]
        if weights.shape[-1] > 1:
            weights = weights.take(lives.first_state // self.survivor_states.shape[1], axis=-1)
        return weights

    def __getattr__(self, name: str) -> NoReturn:
        raise _NotShared(name)


def _stacked(parts: list[Any]) -> Any:
    first = parts[0]
    if isinstance(first, MonthlyTable):
        return MonthlyTable(side_by_side([table.rows for table in parts]), first.gone)
    if isinstance(first, Tables):
        return type(first)(**{name: _stacked([vars(part)[name] for part in parts]) for name in vars(first)})
    if isinstance(first, dict) and all(part.keys() == first.keys() for part in parts):
        return {key: _stacked([part[key] for part in parts]) for key in first}
    if isinstance(first, CashFlow):
        return CashFlow.joined(parts)
    if isinstance(first, list | tuple) and all(len(part) == len(first) for part in parts):
        return type(first)(_stacked(list(column)) for column in zip(*parts, strict=True))
    if all(np.array_equal(part, first) if isinstance(first, np.ndarray) else part == first for part in parts):
        return first
    raise _NotShared


@dataclass(frozen=True, eq=False)
class StackedPaths(MarketDraws):
    """Several sets of futures, run as one."""

    parts: Sequence[MarketDraws] = ()

    def growth(self, month: int) -> Floats:
        return np.concatenate([part.growth(month) for part in self.parts], axis=1)
