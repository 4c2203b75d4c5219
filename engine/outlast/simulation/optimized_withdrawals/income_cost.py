"""The incomes at which US law changes what a further dollar costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlast.arrays import Amount, Floats, Ints, any_path, is_zero, tally, times
from outlast.law.federal.deductions import senior_deduction, standard_deduction
from outlast.law.federal.room import room_under_agi
from outlast.law.health.aca import band_tops
from outlast.law.health.medicare import tier_limits
from outlast.law.statutory import statutory
from outlast.law.years import law_for
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.us_rules import UsTaxYear

_OVER_THE_LINE = 20.0  # dollars above the poverty line


@dataclass
class IncomeCost:
    """Where the cost of a year's income steps up under US law, with Medicare's surcharge two years on."""

    rules: UsTaxYear
    margin: Amount = 0.0  # to leave beside a cliff, for income that comes after the conversion

    def limits_at(self, income: TaxableIncome, edge: Ints) -> Floats:
        """The two limits that hold a conversion where it was planned: on MAGI, and on its ordinary part.

        `edge` is the one that each path's income is at, or negative. A bracket leaves out dividends and gains.
        """
        gross = self.rules.gross(income)
        magi = np.where(self.rules.health.insured, gross.aca_magi, gross.irmaa_magi)
        measures = np.array([measure for measure, _ in self._limits])
        fixed = self.rules.health.insured | ((edge >= 0) & (measures[np.maximum(edge, 0)] != "ordinary"))
        above = [
            np.where(limit >= magi - 1, limit, np.inf) for measure, limit in self._limits if measure == "agi"
        ]
        ordinary = magi - income.dividends - np.maximum(income.gains, 0.0)
        return np.array([np.where(fixed, magi, np.min(above, axis=0)), np.where(fixed, np.inf, ordinary)])

    def floor_at(self, income: TaxableIncome) -> Floats:
        """The MAGI that December must reach: the poverty line, where the plan is above it and a credit is at stake."""
        health = self.rules.health
        at_stake = health.insured & is_zero(health.medicaid_limit)
        is_above = self.rules.gross(income).aca_magi >= health.poverty_line
        return np.asarray((health.poverty_line + 1) * (at_stake & is_above))

    def edges(self, income: TaxableIncome) -> Floats:
        """The extra ordinary income at each point where its cost steps up.

        The income's arrays are (1 or edges, any, paths), and so is the result.
        """
        filer, preferred = self.rules.filer, income.dividends + np.maximum(income.gains, 0.0)
        measures = np.array([measure for measure, _ in self._limits])[:, None, None]
        limits = np.array(np.broadcast_arrays(*(limit for _, limit in self._limits))).reshape(
            len(measures), 1, -1
        )
        agi = limits + preferred * (measures == "ordinary")
        deducts = (measures == "ordinary") | (measures == "taxable")
        before_senior = agi = agi + standard_deduction(filer) * deducts
        for _ in range(
            3 if statutory().senior_deduction.applies_in(filer.year) else 0
        ):  # it shrinks as AGI rises
            agi = before_senior + senior_deduction(filer, agi) * deducts
        benefits_counted = (
            np.where(measures == "provisional", statutory().taxable_benefits.lower_share, 1.0)
            * income.social_security
        )
        plain = (
            limits
            - benefits_counted
            - (income.ordinary + income.dividends + income.gains + income.exempt_interest)
        )
        on_form, agi = (
            self.rules.on_form_1040(income),
            agi - times(income.exempt_interest, 1.0 * (measures == "agi")),
        )
        by_agi = room_under_agi(filer, on_form, agi)
        for _ in range(2 if self._deducts_more(income) else 0):
            # Itemized and business deductions move the brackets, and themselves move with income.
            federal = self.rules.returns(income + TaxableIncome(first_retirement=by_agi)).federal
            moved = limits + preferred * (measures == "ordinary") + federal.deduction
            by_agi = np.where(deducts, room_under_agi(filer, on_form, moved), by_agi)
        return np.maximum(np.where(deducts | (measures == "agi"), by_agi, plain), 0.0)

    def _deducts_more(self, income: TaxableIncome) -> bool:
        """Whether deductions other than the standard one are likely to matter."""
        return any_path(income.profit) or any_path(
            income.costs().total > 0.6 * standard_deduction(self.rules.filer)
        )

    @cached_property
    def _limits(self) -> list[tuple[str, Amount]]:
        """The incomes at which the law changes, each with the measure of income that it is on."""
        filer = self.rules.filer
        law, fixed, joint, index = law_for(filer.year), statutory(), filer.joint, filer.index
        status = filer.joint_rates, filer.head_of_household
        limits = [("ordinary", start * index) for start in law.income_tax.ordinary.starts.of(*status)]
        limits += [("taxable", start * index) for start in [*law.income_tax.gains.starts.of(*status)][1:]]
        limits += [("agi", fixed.investment_income_tax.threshold.of(filer.joint_rates))]
        benefits = fixed.taxable_benefits
        limits += [("provisional", limit.of(joint)) for limit in (benefits.base, benefits.adjusted_base)]
        # On a path to which a limit does not apply it is 0, so that no path gains a try from its neighbors.
        rules = self.rules
        if not is_zero(rules.health.later.months):
            limits += [
                ("agi", (tier - 1 - self.margin) * tally(rules.health.later.months > 0))
                for tier in rules.health.later_tiers
            ]
        if not is_zero(rules.health.medicare_months) and any_path(rules.health.may_appeal):
            tiers = tier_limits(filer.year, joint, index)
            limits += [("agi", (tier - 1 - self.margin) * tally(rules.health.may_appeal)) for tier in tiers]
        if any_path(rules.health.insured):
            line = rules.health.poverty_line * tally(rules.health.insured)
            cliff = np.minimum(rules.health.aca_cliff, 8 * line)
            if not is_zero(medicaid := rules.health.medicaid_limit):
                limits += [("aca", (medicaid - 2) * tally(rules.health.insured))]
            limits += [("aca", line + (_OVER_THE_LINE + self.margin) * tally(rules.health.insured))]
            limits += [("aca", line * multiple) for multiple in band_tops(filer.year)]
            limits += [("aca", cliff * share - 2) for share in (0.85, 0.95, 1.0)]
        return limits
