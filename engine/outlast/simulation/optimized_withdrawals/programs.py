"""Builds and solves the program of one group of paths, in this process or in another."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from outlast.arrays import Amount, Floats
from outlast.optimizer.model import UNIT, FundingModel
from outlast.optimizer.problem import Starts
from outlast.optimizer.solver import Solutions, Solver
from outlast.progress import Progress
from outlast.simulation.optimized_withdrawals.actions import Actions
from outlast.simulation.optimized_withdrawals.forecast import Forecast
from outlast.simulation.optimized_withdrawals.horizon import Horizon
from outlast.simulation.optimized_withdrawals.pooling import AccountPool, AccountPooling
from outlast.simulation.optimized_withdrawals.problem import ProblemBuilder
from outlast.simulation.optimized_withdrawals.tax import TaxCurves
from outlast.simulation.schedule.schedule import Schedule


@dataclass(frozen=True)
class ProgramKey:
    """What the paths that share a program have in common, in round figures."""

    month: int
    survivor_state: int
    price_level: float  # prices over those first forecast
    basis_ratio: float
    taxable: float  # real. Zero unless it is large enough for its yield to crowd the 0% band


@dataclass
class PathState:
    """Where each path stands when it plans. Dollars are nominal, but for spending."""

    price_now: Floats
    cash_price: Floats  # when the year's cash moves
    balances: Floats  # (accounts, paths)
    target: Floats
    essential: Amount
    owed: Floats
    loss_carried: Amount
    unlocking: dict[int, Floats]  # by Roth account


class Programs:
    """One plan's programs. An answer depends only on its own task, so not on how many processes share the work."""

    def __init__(self, forecast: Forecast) -> None:
        self._forecast = forecast
        self.curves = TaxCurves(forecast)
        self._solver = Solver()
        self._rmd_rates: dict[tuple[int, int, bool, bool], float] = {}
        self._builders: dict[tuple[int, int], ProblemBuilder] = {}

    def __reduce__(self) -> tuple[Callable[[bytes], "Programs"], tuple[bytes]]:
        """Another process makes its own, once, and keeps it for the plan's next task."""
        return _programs_for, (self._recipe,)

    def solve(self, task: tuple[ProgramKey, PathState], progress: Progress) -> Actions:
        key, opening = task
        builder = self._builder(key.month, key.survivor_state)
        model = FundingModel(builder.problem(key.price_level, key.basis_ratio, key.taxable))
        wanted = [*model.withdrawals, *model.conversions, *model.deposits, model.consumption]
        solutions = self._solver.solve(
            model.program,
            model.parameters(_starts(opening, builder.pools)),
            model.program.reader(wanted, 1),
            partial(progress, 0.0),
        )
        return self._actions(model, solutions, builder.pools, opening)

    @cached_property
    def _recipe(self) -> bytes:
        schedule = self._forecast.schedule
        return pickle.dumps((schedule.plan, schedule.assumes_rmds, self._forecast.earlier))

    def _builder(self, month: int, survivor_state: int) -> ProblemBuilder:
        if (month, survivor_state) not in self._builders:
            horizon = Horizon(self._forecast, month, survivor_state)
            builder = ProblemBuilder(horizon, AccountPooling(horizon, self._rmd_rates), self.curves)
            self._builders = {key: each for key, each in self._builders.items() if key[0] == month}
            self._builders[month, survivor_state] = builder
        return self._builders[month, survivor_state]

    def _actions(
        self, model: FundingModel, solutions: Solutions, pools: list[AccountPool], opening: PathState
    ) -> Actions:
        actions = Actions.none(*opening.balances.shape)
        actions.planned = solutions.solved & model.is_tight(solutions.duals)[solutions.basis]
        values = np.maximum(UNIT * solutions.values, 0.0) * actions.planned
        withdrawals, conversions, deposits = (values[:-1] * opening.cash_price).reshape(3, len(pools), -1)
        actions.consumption = values[-1]
        for index, pool in enumerate(pools):
            held = opening.balances[pool.accounts] + 1e-6
            parts = held / held.sum(axis=0)
            actions.withdrawals[pool.accounts] = parts * withdrawals[index]
            actions.conversions[pool.accounts] = parts * conversions[index]
            if pool.deposit_account is not None:
                actions.deposits[pool.deposit_account] = deposits[index]
        if self._forecast.under_us:
            worth = model.worth(solutions.duals)[..., solutions.basis]
            actions.harvest_worth = model.harvest_worth(solutions.duals)[solutions.basis]
            for index, pool in enumerate(pools):
                actions.withdrawal_worth[pool.accounts], actions.conversion_worth[pool.accounts] = worth[
                    :, index, None
                ]
        return actions


def _starts(opening: PathState, pools: list[AccountPool]) -> Starts:
    cash_price = opening.cash_price
    return Starts(
        balances=np.array([opening.balances[pool.accounts].sum(axis=0) for pool in pools])
        / opening.price_now,
        target=opening.target,
        essential=opening.essential,
        deflator=1 / cash_price,
        owed=opening.owed / cash_price,
        loss_carried=opening.loss_carried / cash_price,
        unlocking={
            index: sum(opening.unlocking[account] for account in pool.accounts) / cash_price
            for index, pool in enumerate(pools)
            if pool.locked.any()
        },
    )


@lru_cache(maxsize=1)
def _programs_for(recipe: bytes) -> Programs:
    plan, assumes_rmds, earlier = pickle.loads(recipe)
    return Programs(Forecast(Schedule(plan, assumes_rmds=assumes_rmds), earlier))
