"""The layers of a person's Roths, which come out in turn: contributions, conversions by age, then earnings."""

from dataclasses import dataclass, field
from typing import cast

import numpy as np

from outlast.arrays import Amount, Count, Flag, excess, is_zero, larger, pick, smaller
from outlast.dates import NEVER
from outlast.law.accounts.distributions import ROTH_YEARS, early_penalty

_CENT = 0.01


@dataclass
class RothLayers:
    """A Roth's contributions and conversions, in the order in which the law takes them out."""

    opened: Count  # the year of the owner's first Roth money
    free: Amount  # contributions, and conversions five years old
    recent: dict[int, Amount]  # later conversions by year, oldest first
    untaxed: dict[int, Amount] = field(default_factory=dict)  # the after-tax money in each. It comes out last

    @property
    def penalty_free(self) -> Amount:
        """What comes out before the first dollar that bears a penalty."""
        free, is_reached = self.free, cast(Flag, True)
        for year, converted in self.recent.items() if self.untaxed else ():
            is_reached = is_reached & (converted <= self.untaxed.get(year, 0.0) + _CENT)
            free = free + converted * is_reached
        return free

    def is_young(self, year: int) -> Flag:
        return self.opened + ROTH_YEARS > year

    def age(self, year: int) -> None:
        for converted in [converted for converted in self.recent if converted + ROTH_YEARS <= year]:
            self.free = self.free + self.recent.pop(converted)
            self.untaxed.pop(converted, None)

    def contribute(self, amount: Amount, year: int) -> None:
        self.free = self.free + amount
        self._open(amount, year)

    def convert(self, amount: Amount, year: int, untaxed: Amount = 0.0) -> None:
        if not is_zero(untaxed):
            self.untaxed = {**self.untaxed, year: self.untaxed.get(year, 0.0) + untaxed}
        self.recent = {**self.recent, year: self.recent.get(year, 0.0) + amount}
        self._open(amount, year)

    def tax_on(self, amount: Amount, early: Flag, year: int) -> tuple[Amount, Amount]:
        """The part of a withdrawal that is taxed, and its penalty (Form 8606, Part III, and Form 5329)."""
        earnings = penalized = excess(amount, self.free)
        for converted_in, converted in self.recent.items():
            earnings = earnings - converted
            if converted_in in self.untaxed:
                untaxed = self.untaxed[converted_in]
                penalized = penalized - np.clip(earnings + untaxed, 0.0, untaxed)
        unqualified = early | self.is_young(year)
        taxed = larger(earnings, 0.0) * unqualified if unqualified is not False else 0.0
        return taxed, early_penalty("roth", penalized, early)

    def withdraw(self, amount: Amount) -> None:
        layers = []
        for layer in (self.free, *self.recent.values()):
            taken = np.minimum(amount, layer)
            layers.append(layer - taken)
            amount = amount - taken
        self.free, self.recent = layers[0], dict(zip(self.recent, layers[1:], strict=True))
        self.untaxed = {year: smaller(left, self.recent[year]) for year, left in self.untaxed.items()}

    def scale(self, factor: Amount) -> None:
        self.free = self.free * factor
        self.recent, self.untaxed = (
            {year: amount * factor for year, amount in each.items()} for each in (self.recent, self.untaxed)
        )

    def _open(self, amount: Amount, year: int) -> None:
        if isinstance(self.opened, np.ndarray) or self.opened == NEVER:
            self.opened = pick((amount > 0) & (self.opened == NEVER), year, self.opened)
