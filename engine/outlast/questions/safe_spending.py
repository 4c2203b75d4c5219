"""How much can I spend? After Engineer Investor's safe withdrawal rate finder, with no cap on the search."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from outlast import wording
from outlast.advice.briefs import brief_of, check_target, meets
from outlast.advice.spending_limits import (
    HIGHEST,
    STEP,
    SpendingLimits,
    is_fitted_to_the_optimizer,
    spending_limit,
)
from outlast.arrays import Ints
from outlast.edits.spending import level_name, spending_level, with_spending_level
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.plan.schema.types import switched_on
from outlast.plan.surrogates import for_search
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.questions.core.proposals import Proposal, search_notes
from outlast.questions.core.question import TARGET, Answer, Publish, Question, unpublished
from outlast.questions.core.trials import SUCCESS
from outlast.reporting.sentences import odds
from outlast.reporting.table import Column, Table
from outlast.wording import round_step

# From nothing to the most that a plan can state, each level 6% above the last.
_EVERY_SIZE: Ints = (
    np.unique(np.append(0, np.geomspace(STEP, HIGHEST, 436) / STEP).round()).astype(np.int64) * STEP
)
_PILOT_PATHS = 47  # two runs then place each among every size
_CURVE_LEVELS = 15
_HALVINGS = 4  # they place a future among those levels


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
                fitted if is_fitted_to_the_optimizer(self.plan) else search_notes(self.plan)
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


def how_much_to_spend(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> SafeSpending:
    """Find safe spending, and then the chance at the levels around it. `publish` is given each answer so far."""
    progress = non_decreasing(progress)
    answer = find_safe_spending(plan, target, substep(progress, 0, 2))
    searched, now = for_search(plan), spending_level(plan)
    found = SpendingLimits(searched)
    found.take(now, brief_of(searched, substep(progress, 0, 2)).failed)
    pilot = np.arange(min(found.count, _PILOT_PATHS))
    while found.narrow(_EVERY_SIZE, lambda _: progress(0.5), pilot):
        pass
    levels, runs = _curve_levels(found.lasts[pilot], now, target), 0
    while found.narrow(levels, substep(progress, _HALVINGS + min(runs, _HALVINGS - 1), 2 * _HALVINGS)):
        runs += 1
        publish(replace(answer, curve=_curve(found, levels)))
    curve = _curve(found, levels)
    if answer.amount is not None and answer.success is not None and not is_fitted_to_the_optimizer(plan):
        curve[answer.amount] = answer.success
    return replace(answer, curve=dict(sorted(curve.items())), is_finished=True)


def find_safe_spending(plan: Plan, target: float, progress: Progress = no_progress) -> SafeSpending:
    """Return the answer without its curve."""
    check_target(target)
    level = spending_limit(plan, target, progress)
    judged = plan if is_fitted_to_the_optimizer(plan) else for_search(plan)
    brief = brief_of(with_spending_level(judged, float(level or 0)), lambda _: progress(1.0))
    answer = SafeSpending(plan, target, {}, success=brief.success)
    if level is None or level >= HIGHEST:
        return answer
    return replace(
        answer,
        amount=float(level),
        starting_wealth=brief.starting_wealth,
        proposal=propose_spending(plan, level),
    )


def propose_spending(plan: Plan, level: float) -> Proposal:
    amount = f"{wording.dollars(level)} a year"
    label = f"Set essential spending to {amount}" if plan.has_flexible_spending else f"Spend {amount}"
    return Proposal(label, with_spending_level(plan, float(level)))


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


SAFE_SPENDING = Question(
    "safe-spending",
    "How much to spend",
    "Find the most that can be spent each year.",
    "Finding the most that you can spend…",
    how_much_to_spend,
    (TARGET,),
    tab="Answers",
    details="Under a flexible spending rule, it is the essential level.",
)
