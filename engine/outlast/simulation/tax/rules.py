"""A year's tax under the simple models, and what every model must answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from outlast.arrays import Amount, above_zero, add, highest, times
from outlast.law.brackets import bracket_tax, bracket_top, stacked_tax
from outlast.policies.conversions import IncomeLimit
from outlast.simulation.tax.income import Assessment, Charges, Deduction, TaxableIncome

FLAT_SHARE_OF_BENEFITS = 0.85
_TRIALS_FOR_A_DEDUCTION = 8


class TaxYear(Protocol):
    """One year's rules for one household. A dataclass, so that it can be cut down to some paths."""

    def income_tax(self, income: TaxableIncome) -> Charges:
        """Federal and state income tax alone."""

    def assess(self, income: TaxableIncome) -> Assessment:
        """Everything that falls due with this income."""

    def room_in_bracket(
        self, income: TaxableIncome, rate: Amount, deduction: Deduction | None = None
    ) -> Amount:
        """The extra ordinary income that reaches the top of a bracket, with this deduction or the standard one."""

    def room_under(self, income: TaxableIncome, limit: IncomeLimit) -> Amount:
        """The extra ordinary income that reaches a limit."""

    def size_of(self, income: TaxableIncome) -> Amount:
        """An income as one sum, by which the year's tax is shared among its months."""


@dataclass
class BracketTaxYear:
    """The `none`, `flat` and `custom` models: no deduction, and losses offset only gains."""

    brackets: Sequence[tuple[float, float]]
    gains_brackets: Sequence[tuple[float, float]]
    index: Amount
    share_of_benefits: float

    def income_tax(self, income: TaxableIncome) -> Charges:
        ordinary = self._ordinary(income)
        tax: Amount = 0.0
        if any(rate for _, rate in self.brackets):
            tax = bracket_tax(self.brackets, ordinary, self.index)
        if any(rate for _, rate in self.gains_brackets):
            tax = add(tax, stacked_tax(self.gains_brackets, ordinary, self._preferred(income), self.index))
        return Charges(federal_tax=tax)

    def assess(self, income: TaxableIncome) -> Assessment:
        agi = self._agi(income)
        return Assessment(
            self.income_tax(income), agi, agi, above_zero(-income.gains), 0.0, income.rental_loss_carried
        )

    def room_in_bracket(
        self, income: TaxableIncome, rate: Amount, deduction: Deduction | None = None
    ) -> Amount:
        return np.maximum(bracket_top(self.brackets, rate) * self.index - self._ordinary(income), 0.0)

    def room_under(self, income: TaxableIncome, limit: IncomeLimit) -> Amount:
        return np.maximum(limit.amount - self._agi(income), 0.0)

    def size_of(self, income: TaxableIncome) -> Amount:
        return self._agi(income)

    def _ordinary(self, income: TaxableIncome) -> Amount:
        return above_zero(add(income.ordinary, times(income.social_security, self.share_of_benefits)))

    def _preferred(self, income: TaxableIncome) -> Amount:
        return add(income.dividends, above_zero(income.gains))

    def _agi(self, income: TaxableIncome) -> Amount:
        return add(self._ordinary(income), self._preferred(income))


def exact_room_in_bracket(rules: TaxYear, income: TaxableIncome, rate: float) -> Amount:
    """Return the conversion that reaches the top of a bracket, with the deduction that its own return has."""
    deduction = None
    for _ in range(_TRIALS_FOR_A_DEDUCTION):
        room = rules.room_in_bracket(income, rate, deduction)
        if highest(room) == np.inf:
            break
        found = rules.assess(income + TaxableIncome(first_retirement=room, first_conversions=room)).deduction
        if found is None or (deduction and np.all(deduction.meets(found))):
            break
        deduction = found.through(deduction)
    return room
