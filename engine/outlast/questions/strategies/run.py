"""What one strategy did, kept small enough to hold many side by side."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from outlast import wording
from outlast.arrays import Floats, Ints
from outlast.markets import path_count
from outlast.plan import Plan, edited
from outlast.progress import Progress, no_progress, substep
from outlast.reporting.deflators import deflators
from outlast.simulation import Result, simulate
from outlast.simulation.results.outcomes import yearly_percentiles
from outlast.simulation.results.result import InDollars, SpendingCuts

# Itemizing takes about 25 kB a path, so the yearly figures of a larger run come from its first paths.
LEDGER_PATHS = 6_000
Fan: TypeAlias = InDollars[dict[int, Floats]]


@dataclass(frozen=True, eq=False)
class Yearly:
    """A strategy's yearly figures, over the households still alive.

    Accounts are by name, and summed by kind.
    """

    years: Ints
    ages: Floats
    withdrawals: dict[str, Fan]
    balances: dict[str, Fan]
    conversions: Fan
    mean_tax: InDollars[Floats]


@dataclass(frozen=True, eq=False)
class StrategyRun:
    """What one strategy came to, in today's dollars."""

    success: float
    in_full: float  # the share of paths with no failure and no cut
    cuts: SpendingCuts
    months_missed: float  # of the stated spending, through cuts and failures alike; a mean
    median_tax: float  # over a lifetime
    fallbacks: int
    # By path
    spending: Floats  # over a lifetime
    bequest: Floats  # after the heirs' tax
    yearly: Yearly

    @property
    def median_bequest(self) -> float:
        return float(np.median(self.bequest))

    @property
    def mean_spending(self) -> float:
        return float(self.spending.mean())


def run_strategy(plan: Plan, progress: Progress = no_progress) -> StrategyRun:
    if plan.replays_history or path_count(plan) <= LEDGER_PATHS:
        result = with_ledgers = simulate(plan, keep_paths=True, progress=progress)
    else:
        result = simulate(plan, progress=lambda done: progress(0.75 * done))
        first_paths = edited(plan, {("simulation", "paths"): LEDGER_PATHS})
        with_ledgers = simulate(first_paths, keep_paths=True, progress=substep(progress, 3, 4))
    outcomes, months = result.outcomes, 12 * np.diff(result.ages, prepend=plan.age_in(0))
    return StrategyRun(
        success=result.success_probability,
        in_full=result.full_spending_probability,
        cuts=result.cuts,
        months_missed=float(months @ np.nan_to_num(outcomes.cut).mean(axis=1)),
        median_tax=float(np.median(outcomes.lifetime_tax)),
        fallbacks=result.fallbacks,
        spending=outcomes.lifetime_spending,
        bequest=outcomes.bequest,
        yearly=_yearly(with_ledgers, progress),
    )


def _yearly(result: Result, progress: Progress) -> Yearly:
    ledger, prices = result.full_paths, deflators(result, slice(None))
    assert ledger is not None
    living = np.where(np.isnan(prices.closing), np.nan, 1.0)

    def fan(nominal: Floats, price: Floats) -> Fan:
        progress(1.0)  # a chance to stop, or to stand aside
        return InDollars(yearly_percentiles(nominal / price), yearly_percentiles(nominal, living))

    def fans(by_account: Floats, price: Floats) -> dict[str, Fan]:
        kinds = list(dict.fromkeys(ledger.account_kinds))
        names = wording.distinct(
            [*(f"All {wording.kind_in_prose(kind)} accounts" for kind in kinds), *ledger.account_names]
        )
        series = [*(ledger.of_kind(by_account, kind) for kind in kinds), *by_account.swapaxes(0, 1)]
        return {name: fan(values, price) for name, values in zip(names, series, strict=True)}

    tax = ledger.total_tax
    return Yearly(
        result.years,
        result.ages,
        fans(ledger.withdrawals, prices.flowing),
        fans(ledger.balances, prices.closing),
        fan(ledger.conversion, prices.settling),
        InDollars(_mean(tax / prices.settling), _mean(tax * living)),
    )


def _mean(values: Floats) -> Floats:
    """The mean of each row, without its NaNs."""
    mean: Floats = np.nansum(values, axis=1) / np.maximum(np.sum(~np.isnan(values), axis=1), 1)
    return mean
