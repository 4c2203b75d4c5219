"""How much can I spend? After Engineer Investor's safe withdrawal rate finder, with no cap on the search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from outlast import wording
from outlast.arrays import Ints
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.plan.schema.types import switched_on
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.margins import level_with_optimizer
from outlast.questions.core.parameter import (
    level_name,
    round_step,
    spending_level,
    with_spending_level,
)
from outlast.questions.core.proposals import Proposal, check_target, for_search, meets, odds, search_notes
from outlast.questions.core.question import TARGET, Answer, Publish, Question, unpublished
from outlast.questions.core.spending_limits import (
    EVERY_SIZE,
    HIGHEST,
    STEP,
    SpendingLimits,
    futures_needed,
    levels_between,
)
from outlast.questions.core.trials import SUCCESS
from outlast.reporting.table import Column, Table
from outlast.simulation import Result, simulate

_PILOT_PATHS = 47  # two runs then place each among every size
_CURVE_LEVELS = 15  # four halvings place a future among them
_USUAL_RUNS = 11


@dataclass(frozen=True, eq=False)
class SafeSpending(Answer):
    target: float
    curve: dict[float, float]  # success, by yearly spending
    is_finished: bool = False
    # None if even spending nothing misses the target, or if no amount does.
    amount: float | None = None
    success: float | None = None  # at that amount; or else at nothing, or at any amount
    starting_wealth: float | None = None  # the median, when spending starts

    @property
    def withdrawal_rate(self) -> float | None:
        if self.amount is None or not self.starting_wealth or self.starting_wealth < 1:
            return None
        return self.amount / self.starting_wealth

    @property
    def headline(self) -> str:
        if self.success is None:
            return ""
        wanted = odds(self.plan, self.target)
        if self.amount is None:
            if meets(self.success, self.target):
                return "Spending has no limit, because it never starts in these futures."
            return f"No level of spending lasts {wanted}."
        amount, reached = f"{wording.dollars(self.amount)} a year", odds(self.plan, self.success)
        if self.plan.has_flexible_spending:
            return f"You can count on {amount} for essentials {reached}."
        return f"You can spend {amount}, and it lasts {reached}."

    @property
    def notes(self) -> list[str]:
        if self.success is None:
            return []
        if self.amount is not None:
            fitted = [
                "The amount is the optimizer's. For the curve, accounts are spent in order, with no conversions."
            ]
            return self._about(self.amount) + (
                fitted if _is_fitted_to_the_optimizer(self.plan) else search_notes(self.plan)
            )
        if meets(self.success, self.target):
            return ["Check the age from which spending runs."]
        return [
            f"With no spending at all, expenses, events and tax are paid {odds(self.plan, self.success)}. "
            "Lower those, or the target.",
            *search_notes(self.plan),
        ]

    def _about(self, amount: float) -> list[str]:
        change = round(amount - spending_level(self.plan))
        gap = f"{wording.dollars(abs(change))} {'more' if change > 0 else 'less'} than" if change else "what"
        extras = ", with your listed expenses on top" if switched_on(self.plan.expenses) else ""
        notes = [f"That is {gap} your plan has now, after tax and in today's dollars{extras}."]
        if self.withdrawal_rate is not None and self.starting_wealth is not None:
            plan = self.plan
            has_income = switched_on(plan.incomes) or plan.has_social_security
            notes.append(
                f"It is {wording.percent(self.withdrawal_rate, 1)} of the "
                f"{wording.about_dollars(self.starting_wealth)} that you typically have at retirement"
                f"{'; income pays part of it' if has_income else ''}."
            )
        return notes

    def files(self) -> dict[str, Table]:
        columns = (Column("spending", f"{level_name(self.plan)} a year", "dollars"), SUCCESS.column)
        return {
            "safe_spending": Table("The chance of lasting, by spending", columns, list(self.curve.items()))
        }

    def data(self) -> dict[str, Any]:
        return {
            "amount": self.amount,
            "target": self.target,
            "success_probability": self.success,
            "withdrawal_rate": self.withdrawal_rate,
            "wealth_at_retirement": self.starting_wealth,
            "curve": self.files()["safe_spending"].records(),
        }


def safe_spending(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> SafeSpending:
    """The most that lasts in `target` of the futures, rounded down to $10. `publish` is given each answer so far."""
    check_target(target)
    searched, next_run = (
        for_search(plan),
        _run_counter(progress, _USUAL_RUNS * (2 if plan.is_optimized else 1)),
    )
    found = SpendingLimits(searched)
    # The plan as it stands goes first: every later run then starts from its working years.
    found.start_from(spending_level(plan), simulate(searched, progress=next_run()).outcomes.failed)
    while found.narrow(EVERY_SIZE, next_run(), _PILOT_PATHS):
        pass
    levels = _curve_levels(found.lasts[:_PILOT_PATHS], spending_level(plan), target)
    while found.narrow(levels, next_run()):
        publish(SafeSpending(plan, target, _curve(found, levels)))

    needed = futures_needed(found.count, target)
    while found.narrow(levels_between(*found.bracket(needed)), next_run()):
        pass
    level, result = _confirmed(searched, max(found.bracket(needed)[0], 0), target, next_run)
    success = result.success_probability
    curve = dict(sorted((_curve(found, levels) | {float(level): success}).items()))
    answer = SafeSpending(plan, target, curve, success=success)
    if level == HIGHEST:
        return replace(answer, curve=_curve(found, levels), is_finished=True)
    if not meets(success, target):
        return replace(answer, is_finished=True)

    answer = replace(answer, amount=float(level), starting_wealth=_median_start(result))
    if _is_fitted_to_the_optimizer(plan):
        level, result = level_with_optimizer(plan, target, level, substep(progress, 1, 2))
        success = result.success_probability
        answer = replace(answer, amount=float(level), success=success, starting_wealth=_median_start(result))
        return replace(answer, proposal=propose_spending(plan, level).judged_by(result), is_finished=True)
    proposal = propose_spending(plan, level)
    if not plan.is_optimized:
        return replace(answer, proposal=proposal.judged_by(result), is_finished=True)
    publish(answer)
    return replace(answer, proposal=proposal.checked(substep(progress, 1, 2)), is_finished=True)


def _is_fitted_to_the_optimizer(plan: Plan) -> bool:
    """Whether the answer is the optimizer's own. One that may cut has no single level that lasts."""
    return plan.is_optimized and not plan.may_cut_spending


def propose_spending(plan: Plan, level: float) -> Proposal:
    amount = f"{wording.dollars(level)} a year"
    label = f"Set essential spending to {amount}" if plan.has_flexible_spending else f"Spend {amount}"
    return Proposal(label, with_spending_level(plan, float(level)))


def _run_counter(progress: Progress, expected: int) -> Callable[[], Progress]:
    """A function that gives each run's progress callback in turn.

    The bar waits if there are more runs than usual.
    """
    started = 0

    def next_run() -> Progress:
        nonlocal started
        started += 1
        before = started - 1
        return lambda fraction: progress(min(before + fraction, _USUAL_RUNS) / expected)

    return next_run


def _curve_levels(limits: Ints, now: float, target: float) -> Ints:
    """The curve's levels, from where nearly every path lasts to past the target and the plan's own."""
    limits = limits[(limits > 0) & (limits < HIGHEST)]
    if not len(limits):
        limits = np.array([max(now, 1_000.0)])
    low = max(min(0.8 * limits.min(), now), 0.5 * limits.min())
    high = max(np.quantile(limits, 1 - min(0.5, target / 2)), min(now, 1.5 * limits.max())) * 1.1
    step = max(int(round_step((high - low) / (_CURVE_LEVELS - 1))) // STEP, 1) * STEP
    levels: Ints = (int(low // step) + np.arange(_CURVE_LEVELS, dtype=np.int64)) * step
    return levels[levels <= HIGHEST]


def _curve(found: SpendingLimits, levels: Ints) -> dict[float, float]:
    known = {float(level): found.success_at(level) for level in levels.tolist()}
    return {level: success for level, success in known.items() if success is not None}


def _confirmed(plan: Plan, level: int, target: float, next_run: Callable[[], Progress]) -> tuple[int, Result]:
    """Runs the plan whole. A tax cliff can fail a future below a level at which it lasts: then it steps down."""

    def run(level: int) -> Result:
        return simulate(with_spending_level(plan, float(level)), progress=next_run())

    too_high, drop = level + STEP, STEP
    while not meets((result := run(level)).success_probability, target) and level > 0:
        too_high, level, drop = level, max(level - drop, 0), drop * 4
    while too_high - level > STEP and meets(result.success_probability, target):
        middle = (level + too_high) // (2 * STEP) * STEP
        if meets((tried := run(middle)).success_probability, target):
            level, result = middle, tried
        else:
            too_high = middle
    return level, result


def _median_start(result: Result) -> float | None:
    wealth = result.outcomes.starting_wealth
    started = wealth[~np.isnan(wealth)]
    return float(np.median(started)) if len(started) else None


SAFE_SPENDING = Question(
    "safe-spending",
    "How much to spend",
    "Find the most that can be spent each year.",
    "Finding the most that you can spend…",
    safe_spending,
    (TARGET,),
    details="Under a flexible spending rule, it is the essential level.",
)
