"""The spending rules. Levels are yearly and in today's dollars."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from outlast.arrays import Amount, Flag, Floats, larger, negated, pick, times
from outlast.plan.schema.spending import (
    ConstantSpending,
    FloorCeilingSpending,
    GuardrailsSpending,
    PercentSpending,
    RiskGuardrailsSpending,
    Spending,
    VpwSpending,
)

# Guardrails never cut while the withdrawal rate is this low, however far it has risen.
SAFE_RATE = 0.04


@dataclass
class Resources:
    """What a household has to spend from, in today's dollars."""

    wealth: Floats
    income: Amount
    share: Amount  # of the full household's needs: 1, or the survivor's share
    years_left: Amount
    is_salary_paid: Flag = False
    # For guardrails by chance: the levels that have the rule's three chances, from the lowest chance up.
    risk_based_levels: Floats | None = None


class SpendingPolicy(Protocol):
    """Sets spending. A review replaces its arrays and never changes them, so a shallow copy is safe."""

    essential: Amount

    def reviews(self, january: bool) -> bool:
        """Whether spending is worked out anew this month."""

    def review(self, means: Resources, starting: Flag, due: Flag) -> None:
        """Set the level on the paths where spending starts now or a review is due."""

    def call(self, years: Amount, shared_years: Amount) -> Amount:
        """Spending over a time. `shared_years` counts a survivor's time at the survivor's share."""


class Constant:
    """Level real spending."""

    def __init__(self, rule: ConstantSpending, scale: Amount) -> None:
        self.essential = rule.amount * scale

    def reviews(self, january: bool) -> bool:
        return False

    def review(self, means: Resources, starting: Flag, due: Flag) -> None:
        """Do nothing, since the level never changes."""

    def call(self, years: Amount, shared_years: Amount) -> Amount:
        return times(self.essential, shared_years)


class PercentOfWealth:
    """Spending as a share of savings, within any floor and ceiling."""

    def __init__(self, rule: PercentSpending | FloorCeilingSpending | VpwSpending, scale: Amount) -> None:
        self.rule = rule
        self.essential = rule.essential_level * scale
        self.level: Amount = 0.0

    def reviews(self, january: bool) -> bool:
        return january or self.rule.review == "monthly"

    def review(self, means: Resources, starting: Flag, due: Flag) -> None:
        rule = self.rule
        rate = vpw_rate(rule, means.years_left) if isinstance(rule, VpwSpending) else rule.rate
        self.level = pick(starting | due, rate * means.wealth + means.income, self.level)

    def call(self, years: Amount, shared_years: Amount) -> Amount:
        call = self.level * years
        if isinstance(self.rule, FloorCeilingSpending) and self.rule.ceiling is not None:
            call = np.minimum(call, self.rule.ceiling * shared_years)
        return np.maximum(call, self.essential * shared_years)


def vpw_rate(rule: VpwSpending, years_left: Amount) -> Amount:
    """The annuity-due rate: the level share, paid in advance, that uses savings up in the years left."""
    years = np.maximum(years_left, 1.0)
    if abs(rule.expected_return) < 1e-12:
        rate = 1 / years
    else:
        force = math.log1p(rule.expected_return)
        rate = math.expm1(-force) / np.expm1(-force * years)
    return np.clip(rate, rule.min_rate, rule.max_rate)


class Guardrails:
    """Guyton-Klinger guardrails, on the withdrawal rate."""

    def __init__(self, rule: GuardrailsSpending, scale: Amount) -> None:
        self.rule = rule
        self.essential = rule.essential_level * scale
        self.level: Amount = rule.amount  # for the full household
        self.starting_rate: Amount = 0.0
        self.is_acting: Flag = False

    def reviews(self, january: bool) -> bool:
        return january

    def review(self, means: Resources, starting: Flag, due: Flag) -> None:
        rule = self.rule
        rate = self._withdrawal_rate(self.level, means)
        cut = (rate > self.starting_rate * (1 + rule.upper_band)) & (rate > SAFE_RATE)
        raised = (self.starting_rate > 0) & (rate < self.starting_rate * (1 - rule.lower_band))
        adjusted = self.level * np.where(cut, 1 - rule.cut, np.where(raised, 1 + rule.raise_, 1.0))
        # While a salary pays the bills, the withdrawal rate says nothing about what savings can bear.
        begins = (starting | due) & negated(self.is_acting | means.is_salary_paid)
        level = pick(
            starting | begins, self._first_level(means), pick(due & self.is_acting, adjusted, self.level)
        )
        self.level = np.maximum(level, self.essential)
        self.starting_rate = pick(begins, self._withdrawal_rate(self.level, means), self.starting_rate)
        self.is_acting = self.is_acting | begins

    def call(self, years: Amount, shared_years: Amount) -> Amount:
        return self.level * shared_years

    def _first_level(self, means: Resources) -> Amount:
        if self.rule.initial_rate is None:
            return self.rule.amount
        return (self.rule.initial_rate * means.wealth + means.income) / np.maximum(means.share, 1e-9)

    @staticmethod
    def _withdrawal_rate(level: Amount, means: Resources) -> Floats:
        return (level * means.share - means.income) / np.maximum(means.wealth, 0.01)


class RiskGuardrails:
    """Risk-based guardrails, on the chance of lasting."""

    def __init__(self, rule: RiskGuardrailsSpending, scale: Amount) -> None:
        self.essential = rule.essential_level * scale
        self.level: Amount = larger(rule.amount, self.essential)  # for the full household

    def reviews(self, january: bool) -> bool:
        return january

    def review(self, means: Resources, starting: Flag, due: Flag) -> None:
        assert means.risk_based_levels is not None
        cut_from, on_target, raise_from = means.risk_based_levels
        resets = (starting | due) & ((self.level >= cut_from) | (self.level <= raise_from))
        self.level = np.where(resets, np.maximum(on_target, self.essential), self.level)

    def call(self, years: Amount, shared_years: Amount) -> Amount:
        return self.level * shared_years


def spending_policy(rule: Spending, scale: Amount = 1.0) -> SpendingPolicy:
    """The policy for a rule. `scale` multiplies the level that success depends on, for searches."""
    if isinstance(rule, ConstantSpending):
        return Constant(rule, scale)
    if isinstance(rule, GuardrailsSpending):
        return Guardrails(rule, scale)
    if isinstance(rule, RiskGuardrailsSpending):
        return RiskGuardrails(rule, scale)
    return PercentOfWealth(rule, scale)
