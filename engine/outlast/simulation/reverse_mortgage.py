"""A reverse mortgage's line of credit, which pays the bills that savings cannot."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from outlast.arrays import Amount, Floats, Ints, any_path
from outlast.dates import NEVER
from outlast.law.statutory import statutory
from outlast.plan import Plan
from outlast.plan.ownership import Ownership, is_main_home, ownerships
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.property import PriceAt, cash_moment, prices_when_bought

_LEAST_BILL = 0.005  # dollars: rounding opens no line


@dataclass
class CreditLine:
    """Sums are kept without their growth and without prices, so that time alone changes nothing here."""

    home: int  # among the plan's ownerships
    opened: Ints  # the month, or NEVER
    debt: Floats
    unused: Floats


class ReverseMortgages:
    """The household's lines of credit on its homes."""

    def __init__(self, plan: Plan, lives: Lives) -> None:
        self._plan, self._lives = plan, lives
        self._lines = [
            CreditLine(index, np.full(lives.paths, NEVER), *(np.zeros(lives.paths) for _ in range(2)))
            for index, ownership in enumerate(ownerships(plan))
            if ownership.held.reverse_mortgage
        ]

    def __bool__(self) -> bool:
        return bool(self._lines)

    @property
    def first_month(self) -> Ints:
        """The month in which a line was first drawn on, or NEVER."""
        return reduce(np.minimum, (line.opened for line in self._lines), np.full(self._lives.paths, NEVER))

    def borrow(self, wanted: Amount, month: int, period: Period) -> Amount:
        """Draw as much of a sum as the main home's line allows, opening it if need be. Returns what is drawn."""
        for line in self._lines:
            home = ownerships(self._plan)[line.home]
            if any_path(wanted) and is_main_home(self._plan, home, month):
                unit = self._unit(home, cash_moment(self._plan, month), period.price_at)
                self._open(line, home, wanted, month, period, unit)
                drawn = np.minimum(wanted / unit, line.unused)
                line.debt, line.unused = line.debt + drawn, line.unused - drawn
                return np.minimum(wanted, drawn * unit)
        return 0.0

    def repay(self, period: Period) -> Amount:
        """Close the lines of the homes that a period sells. Returns what their proceeds repay."""
        repaid: Amount = 0.0
        for line in self._lines:
            if (home := ownerships(self._plan)[line.home]).sold in period.months:
                left = home.proceeds * period.price - self._mortgage(home, home.sold, period.price_at)
                owed = line.debt * self._unit(home, cash_moment(self._plan, home.sold), period.price_at)
                repaid = repaid + np.clip(left, 0.0, owed) * (self._lives.end > home.sold)
                line.debt, line.unused = 0 * line.debt, 0 * line.unused
        return repaid

    def debt(self, month: int, prices: Floats) -> Amount:
        """Return what is owed as a month begins. No lender can claim more than is left of its home."""
        total: Amount = 0.0
        for line in self._lines:
            home = ownerships(self._plan)[line.home]
            left = home.value(month) * prices[month] - self._mortgage(home, month, prices.__getitem__)
            total = total + np.clip(left, 0.0, line.debt * self._unit(home, month, prices.__getitem__))
        return total

    def _open(
        self, line: CreditLine, home: Ownership, wanted: Amount, month: int, period: Period, unit: Amount
    ) -> None:
        plan, terms, law = self._plan, home.held.reverse_mortgage, statutory().real_estate
        assert terms is not None
        value = min(float(home.value(month)), law.reverse_mortgage_limit) * period.price
        cost = terms.cost * value
        credit = terms.share * value - self._mortgage(home, month + 1, period.price_at) - cost
        opens = (line.opened == NEVER) & (wanted > _LEAST_BILL) & (credit > 0)
        for person in plan.everyone:
            if month < plan.month_of(law.reverse_mortgage_age, person):
                opens &= np.logical_not(self._lives.alive(person, month))
        line.opened = np.where(opens, month, line.opened)
        line.debt, line.unused = line.debt + opens * cost / unit, line.unused + opens * credit / unit

    def _mortgage(self, home: Ownership, month: int, price_at: PriceAt) -> Amount:
        return home.debt(month) * prices_when_bought(self._plan, home, price_at)

    @staticmethod
    def _unit(home: Ownership, month: int, price_at: PriceAt) -> Amount:
        """Return what a kept dollar has grown to as a month begins."""
        assert home.held.reverse_mortgage is not None
        return price_at(month) * float((1 + home.held.reverse_mortgage.real_rate) ** (month / 12))
