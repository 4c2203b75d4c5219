"""A plan's conversion and harvesting rules as tables, so that plans with different ones can run side by side."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Amount, Flag, any_path, collapse_flag, pick, times
from outlast.plan.schema.strategy import BracketConversions, MagiLimit
from outlast.policies.conversions import ConversionGoal, IncomeLimit, wanted_conversion
from outlast.simulation.clock import PlanYear
from outlast.simulation.flows import MonthlyTable, Tables
from outlast.simulation.lives import Lives
from outlast.simulation.tax.rules import TaxYear
from outlast.simulation.tax.us_rules import UsTaxYear
from outlast.simulation.timeline import Timeline

# A limit is a sum of dollars, or one of these.
_ACA_CLIFF, _MEDICARE_TIER = -1.0, -2.0
_NAMED_LIMITS = {None: np.inf, "aca": _ACA_CLIFF, "irmaa": _MEDICARE_TIER}


@dataclass
class TaxTactics(Tables):
    conversions: list[MonthlyTable]  # by year, in today's dollars
    bracket: MonthlyTable | None
    limit: MonthlyTable
    harvests_gains: MonthlyTable
    harvests_losses: MonthlyTable

    @classmethod
    def of(cls, time: Timeline, years: tuple[PlanYear, ...]) -> "TaxTactics":
        plan, rule = time.plan, time.plan.conversions
        return cls(
            [time.fixed(wanted_conversion(plan, year.span)) for year in years if plan.converts_by_rule],
            time.fixed(rule.rate) if isinstance(rule, BracketConversions) else None,
            time.fixed(limit_code(rule.magi_limit)),
            time.fixed(float(plan.withdrawals.harvest_gains)),
            time.fixed(float(plan.withdrawals.harvest_losses)),
        )

    def conversion_goal(
        self, year: PlanYear, lives: Lives, rules: TaxYear, price: Amount, january_price: Amount
    ) -> ConversionGoal | None:
        if not self.conversions or not any_path(wanted := lives.fixed(self.conversions[year.index])):
            return None
        limit = income_limit(lives.fixed(self.limit), rules, january_price)
        bracket = None if self.bracket is None else lives.fixed(self.bracket)
        return ConversionGoal(times(wanted, price), bracket, limit)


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
