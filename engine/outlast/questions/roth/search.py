"""Finds the conversions that do best against making none, on the same futures."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Floats
from outlast.plan import Plan, edited, limits
from outlast.progress import Progress, substep
from outlast.questions.core.conversion_choices import (
    BracketFill,
    first_conversion_age,
    first_fills,
    without_conversions,
)
from outlast.simulation import simulate_batched
from outlast.simulation.runner import Failure, Runner, unless_failed
from outlast.wording import round_step

SAME_CHANCE = 0.005
_CLEARLY_SAFER, _FEWEST_SAVED = 0.01, 8  # a share of the futures, and a count
_LEAST_GAIN, _LEAST_SHARE = 500.0, 0.002  # of the bequest. Less is not worth the trouble
_YEARS_TO_EMPTY = (40, 20, 10, 5, 1)  # a fixed amount is this part of the traditional money


@dataclass(frozen=True, eq=False)
class Estate:
    """What a plan leaves in each future, in today's dollars."""

    success: float
    bequest: Floats
    untaxed: Floats


@dataclass(frozen=True, eq=False)
class Trial:
    """A way of converting, beside converting nothing."""

    plan: Plan
    converted: Estate
    unconverted: Estate

    @property
    def gain(self) -> float:
        return self.gain_at(self.plan.tax.heir_tax_rate)

    def gain_at(self, heir_rate: float) -> float:
        """The median gain in the bequest, were the heirs to pay this rate."""
        moved = self.unconverted.untaxed - self.converted.untaxed
        gains = (
            self.converted.bequest
            - self.unconverted.bequest
            + (heir_rate - self.plan.tax.heir_tax_rate) * moved
        )
        return float(np.median(gains))

    @property
    def added_chance(self) -> float:
        return self.converted.success - self.unconverted.success

    @property
    def is_safer(self) -> bool:
        return self.added_chance > max(_CLEARLY_SAFER, _FEWEST_SAVED / len(self.converted.bequest))

    @property
    def pays(self) -> bool:
        least = max(_LEAST_GAIN, _LEAST_SHARE * float(np.median(self.unconverted.bequest)))
        return self.is_safer or (self.gain > least and self.added_chance >= -SAME_CHANCE)

    @property
    def break_even(self) -> float | None:
        """The heirs' rate above which it gains: 0 if it does at any, and None if at none."""
        low, high = 0.0, 1.0
        if self.gain_at(high) <= 1:
            return None
        while high - low > 1e-5:
            middle = (low + high) / 2
            low, high = (low, middle) if self.gain_at(middle) > 0 else (middle, high)
        return round(low, 4)


def estates(plans: list[Plan], progress: Progress) -> list[Estate]:
    found: dict[int, Estate | Failure] = {}
    for ended in (_SLOW if any(plan.is_optimized for plan in plans) else _QUICK).run(plans, progress):
        found |= ended
    return [unless_failed(found[index]) for index in range(len(plans))]


def try_conversions(plan: Plan, progress: Progress) -> list[Trial]:
    """Try the plan's own rule, fixed amounts and brackets, and then those next to the best bracket, a few times."""
    [unconverted] = estates([without_conversions(plan)], substep(progress, 0, 12))
    trials: list[Trial] = []
    fills: dict[Trial, BracketFill] = {}

    def run(others: list[Plan], new: list[BracketFill], step: Progress) -> None:
        plans = [*(fill.applied_to(plan) for fill in new), *others]
        found = [
            Trial(each, estate, unconverted) for each, estate in zip(plans, estates(plans, step), strict=True)
        ]
        fills.update(zip(found, new, strict=False))
        trials.extend(reversed(found))

    run([*_fixed_amounts(plan), *[plan] * plan.converts_by_rule], first_fills(plan), substep(progress, 0, 2))
    for turn in range(3) if fills else ():
        new = [fill for fill in fills[best_of(list(fills))].neighbors(plan) if fill not in fills.values()]
        run([], new, substep(progress, 3 + turn, 6))
    return trials


def best_of(trials: list[Trial]) -> Trial:
    """The largest gain, among the safest if converting makes the plan clearly safer, or else among the as safe."""
    safest = max(trials, key=lambda trial: trial.added_chance)
    least = (safest.added_chance if safest.is_safer else min(safest.added_chance, 0.0)) - SAME_CHANCE
    return max(
        (trial for trial in trials if trial.added_chance >= least), key=lambda trial: round(trial.gain)
    )


def _fixed_amounts(plan: Plan) -> list[Plan]:
    held = sum(own.balance + 5 * own.contribution for own in plan.accounts if own.kind == "traditional")
    amounts = dict.fromkeys(
        min(round_step(max(held / years, 1_000.0)), limits.DOLLARS) for years in _YEARS_TO_EMPTY
    )
    rule = {"rule": "fixed", "from_age": first_conversion_age(plan)}
    return [edited(plan, {("conversions",): rule | {"amount": amount}}) for amount in amounts]


def _estates(plans: list[Plan], progress: Progress) -> list[Estate]:
    ended = dict(simulate_batched(plans, progress))
    return [Estate(each.success_probability, each.bequest, each.untaxed) for _, each in sorted(ended.items())]


_QUICK, _SLOW = Runner(_estates, remembered=100, is_quick=True), Runner(_estates)
