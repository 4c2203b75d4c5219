"""A plan's conversion and harvesting rules as numbers, which may differ by path so that plans run side by side."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Amount, Flag, any_path, collapse_flag, pick, times
from outlast.plan import Plan
from outlast.plan.schema.strategy import BracketConversions, MagiLimit
from outlast.policies.conversions import ConversionGoal, IncomeLimit, wanted_conversion
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.tax.rules import TaxYear
from outlast.simulation.tax.us_rules import UsTaxYear

# A limit is a sum of dollars, or one of these.
_ACA_CLIFF, _MEDICARE_TIER = -1.0, -2.0
_NAMED_LIMITS = {None: np.inf, "aca": _ACA_CLIFF, "irmaa": _MEDICARE_TIER}


@dataclass(eq=False)
class TaxTactics:
    """A plan's conversions and harvesting, in a form that a batch can vary by path."""

    conversions: list[Amount]  # by year, in today's dollars
    bracket: Amount | None
    limit: Amount
    harvests_gains: Amount  # 1 or 0
    harvests_losses: Amount

    @classmethod
    def of(cls, plans: list[Plan], years: tuple[PlanYear, ...], paths: int = 1) -> "TaxTactics":
        """Return the rules of plans that run on so many paths each. They must convert by one kind of rule."""

        def by_path(values: list[float]) -> Amount:
            return values[0] if len(set(values)) == 1 else np.repeat(values, paths)

        rules = [plan.conversions for plan in plans]
        rates = [rule.rate for rule in rules if isinstance(rule, BracketConversions)]
        return cls(
            [by_path([wanted_conversion(plan, year.span) for plan in plans]) for year in years],
            by_path(rates) if rates else None,
            by_path([limit_code(rule.magi_limit) for rule in rules]),
            by_path([float(plan.withdrawals.harvest_gains) for plan in plans]),
            by_path([float(plan.withdrawals.harvest_losses) for plan in plans]),
        )

    def conversion_goal(
        self, year: PlanYear, rules: TaxYear, price: Amount, january_price: Amount
    ) -> ConversionGoal | None:
        if not any_path(wanted := self.conversions[year.index]):
            return None
        return ConversionGoal(
            times(wanted, price), self.bracket, income_limit(self.limit, rules, january_price)
        )


def limit_code(setting: MagiLimit | None) -> float:
    return setting if isinstance(setting, float) else _NAMED_LIMITS[setting]


def income_limit(code: Amount, rules: TaxYear, january_price: Amount) -> IncomeLimit | None:
    """Return what a `limit_code` comes to in a year."""
    if not any_path(code < np.inf):
        return None
    # The thresholds that a sum is meant to stay under move each January, so it does too.
    amount = code * january_price
    at_cliff: Flag = collapse_flag(code == _ACA_CLIFF)
    at_tier: Flag = collapse_flag(code == _MEDICARE_TIER)
    if any_path(at_cliff):
        assert isinstance(rules, UsTaxYear)
        amount = pick(at_cliff, rules.health.aca_cliff, amount)
    if any_path(at_tier):
        assert isinstance(rules, UsTaxYear)
        amount = pick(at_tier, pick(rules.health.later.applies, rules.health.later_tiers[0], np.inf), amount)
    return IncomeLimit(amount, is_on_agi=at_tier)
