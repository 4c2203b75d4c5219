"""What a year's income does to health costs: Medicare's surcharges, and the marketplace's credit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlast.arrays import (
    Amount,
    Count,
    Flag,
    add,
    any_path,
    excess,
    is_zero,
    larger,
    less,
    pick,
    smaller,
    tally,
    times,
)
from outlast.law.federal.gross_income import GrossIncome
from outlast.law.federal.tax_return import Filer
from outlast.law.health.aca import credit_cliff, expected_contribution, net_premium, poverty_line
from outlast.law.health.marketplace import chip_limit, medicaid_limit
from outlast.law.health.medicare import IRMAA_LAG, irmaa_per_month, tier_limits

_PASSES_TO_A_PREMIUM = 7  # each cuts the error at least fivefold


@dataclass
class LaterSurcharge:
    """The Medicare surcharge two years on, which this year's income sets. Its tiers are a cautious forecast."""

    applies: Flag  # someone will be old enough by then
    months: Amount
    index: Amount
    price_rise: Amount  # from this year to that one


@dataclass
class HealthCosts:
    """Marketplace premiums and Medicare surcharges, as functions of a year's income."""

    filer: Filer
    state: str | None
    family_size: Count
    medicare_months: Amount
    earlier_medicare_months: Amount
    may_appeal: Flag
    later: LaterSurcharge
    # Months of coverage, their benchmark premium, and the part of it that CHIP may stand in for: in the plan's months,
    # and in those before it starts.
    marketplace: list[tuple[Amount, Amount, Amount]]
    earlier_marketplace: list[tuple[Amount, Amount, Amount]]
    price_rise: Amount = 1.0  # to this year's poverty line, where only last year's is published
    irmaa_a_month: Amount = 0.0  # on the return of two years before
    earlier_premium: Amount = 0.0  # what was paid for the earlier months, after the credit in advance
    was_on_medicaid: Flag = False  # in those months, which then had no credit to repay

    @property
    def insured(self) -> Flag:
        """Whether anyone is on the marketplace in some month of the year."""
        return add(*(months for months, *_ in (*self.marketplace, *self.earlier_marketplace))) > 0

    @property
    def poverty_line(self) -> Amount:
        return poverty_line(self.filer.year, self.family_size, self.filer.index, self.state)

    @property
    def has_premiums(self) -> bool:
        return bool(self.marketplace or self.earlier_marketplace)

    @cached_property
    def medicaid_limit(self) -> Amount:
        """The MAGI under which the state's Medicaid stands in for the marketplace."""
        return times(self._this_years_line, medicaid_limit(self.state)) if self.state else 0.0

    @property
    def _this_years_line(self) -> Amount:
        return poverty_line(
            self.filer.year + 1, self.family_size, self.filer.index * self.price_rise, self.state
        )

    @property
    def aca_cliff(self) -> Amount:
        """The highest MAGI that gets a credit. It is infinite where none is at stake."""
        cliff = credit_cliff(self.filer.year, self.family_size, self.filer.index, self.state)
        at_stake: Amount = pick(self.insured, cliff, np.inf)
        return at_stake

    @property
    def later_tiers(self) -> list[Amount]:
        """The highest MAGI that stays out of each of Medicare's tiers two years on."""
        return tier_limits(self.filer.year + IRMAA_LAG, self.filer.joint, self.later.index)

    def later_surcharge(self, magi: Amount) -> Amount:
        """What this MAGI will cost in surcharges two years on, at this year's prices."""
        later = self.later
        if is_zero(later.months):
            return 0.0
        a_month = irmaa_per_month(self.filer.year + IRMAA_LAG, magi, self.filer.joint, later.index)
        return a_month * later.months / later.price_rise

    def surcharge_a_month(self, magi: Amount) -> Amount:
        """This year's surcharge for one person, after any appeal on this year's own MAGI."""
        if not any_path(self.may_appeal):
            return self.irmaa_a_month
        own = irmaa_per_month(self.filer.year, magi, self.filer.joint, self.filer.index)
        a_month: Amount = pick(self.may_appeal, smaller(own, self.irmaa_a_month), self.irmaa_a_month)
        return a_month

    def is_on_medicaid(self, magi: Amount) -> Flag:
        limit = self.medicaid_limit
        return False if is_zero(limit) else magi < limit

    def premium_for_earlier_months(self, magi: Amount) -> Amount:
        return (
            net_premium(self._expected(magi), self._spells(self.earlier_marketplace, magi))
            if self.earlier_marketplace
            else 0.0
        )

    def credit_to_repay(self, magi: Amount) -> Amount:
        """The credit of the months before the plan's start that this MAGI turns out not to allow."""
        if not self.earlier_marketplace:
            return 0.0
        return excess(self.premium_for_earlier_months(magi), self.earlier_premium) * (
            1 - tally(self.was_on_medicaid)
        )

    def premium(self, gross: GrossIncome) -> tuple[Amount, Amount]:
        """What the plan pays for marketplace coverage, and a figure that changes wherever that jumps."""
        if not self.has_premiums:
            return 0.0, 0.0
        magi = gross.aca_magi
        expected = self._expected(magi)
        premium = add(net_premium(expected, self._spells(self.marketplace, magi)), self.credit_to_repay(magi))
        if not is_zero(deducted := gross.income.self_employed_health):
            # What is deducted is paid, and so cannot also be the credit's.
            premium = larger(premium, deducted - self.earlier_premium)
        return premium, np.isfinite(expected) + tally(self.is_on_medicaid(magi)) + 2 * tally(
            self._is_on_chip(magi)
        )

    def deductible_premium(self, magi: Amount, most: Amount) -> Amount:
        """Return what the self-employed deduct: the premium after the credit, which goes by `magi` less that.

        Just over the cliff, they deduct enough to stay under it, and take the rest as the credit (Rev. Proc. 2014-41).
        """
        spells = [*self.marketplace, *self.earlier_marketplace]
        cliff, line = self.aca_cliff, self.poverty_line
        most = smaller(most, pick(magi >= line, magi - line, np.inf))  # no more than keeps the credit
        deducted: Amount = 0.0
        for _ in range(_PASSES_TO_A_PREMIUM):
            left = smaller(magi - deducted, cliff)
            deducted = smaller(net_premium(self._expected(left), self._spells(spells, left)), most)
        whole = add(*(premium for _, premium in self._spells(spells, magi - deducted)))
        return smaller(larger(deducted, magi - cliff), smaller(whole, most))

    def _is_on_chip(self, magi: Amount) -> Flag:
        has_children = any(
            not is_zero(children) for *_, children in (*self.marketplace, *self.earlier_marketplace)
        )
        return has_children and magi <= self._this_years_line * chip_limit(self.state)

    def _spells(
        self, spells: list[tuple[Amount, Amount, Amount]], magi: Amount
    ) -> list[tuple[Amount, Amount]]:
        on_chip = tally(self._is_on_chip(magi))
        return [(months, less(premium, times(children, on_chip))) for months, premium, children in spells]

    def _expected(self, magi: Amount) -> Amount:
        expected = expected_contribution(
            self.filer.year, magi, self.family_size, self.filer.index, self.state
        )
        contribution: Amount = pick(self.is_on_medicaid(magi), 0.0, expected)
        return contribution
