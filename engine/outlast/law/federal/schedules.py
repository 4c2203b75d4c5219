"""The federal rate schedules, made ready once, since the simulation applies them more than anything else."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from outlast.arrays import Amount, Flag, Floats, highest
from outlast.law.files import RateSchedule
from outlast.law.years import law_for

STATUSES = ((False, False), (True, False), (False, True))  # (joint, head of household)


class RisingSchedule:
    """A rate schedule whose rates only rise, so that its tax is the highest of its straight lines."""

    def __init__(self, schedule: RateSchedule, rate_change: float = 0.0) -> None:
        self._lines = [_lines(schedule.brackets(*status), rate_change) for status in STATUSES]

    def tax(self, joint: Flag, income: Amount, head: Flag = False) -> Amount:
        """The tax on an income that is not negative, and is in the dollars of the schedule's own year."""
        if isinstance(head, np.ndarray):
            return np.where(head, self.tax(False, income, True), self.tax(joint, income))
        if isinstance(joint, np.ndarray):
            return np.where(joint, self.tax(True, income), self.tax(False, income))
        lines = self._lines[2 if head else int(joint)]
        if isinstance(income, np.ndarray):
            return _highest_line(lines, income)
        return max([rate * income - offset for _, rate, offset in lines])


class Schedules(NamedTuple):
    """A filer's rate schedules for one year."""

    ordinary: RisingSchedule
    gains: RisingSchedule
    minimum: RisingSchedule


@lru_cache(maxsize=512)
def schedules(year: int, rate_change: float) -> Schedules:
    law = law_for(year)
    if law.year != year:
        return schedules(law.year, rate_change)
    ordinary = RisingSchedule(law.income_tax.ordinary, rate_change)
    return Schedules(ordinary, RisingSchedule(law.income_tax.gains), RisingSchedule(law.minimum_tax.schedule))


def _lines(brackets: list[tuple[float, float]], rate_change: float) -> list[tuple[float, float, float]]:
    """The (from, rate, offset) of each bracket, within which the tax is rate × income − offset."""
    lines, offset, rate_below = [], 0.0, 0.0
    for start, published_rate in brackets:
        rate = max(published_rate + rate_change, 0.0)
        offset += (rate - rate_below) * start
        lines.append((start, rate, offset))
        rate_below = rate
    return lines


def _highest_line(lines: list[tuple[float, float, float]], income: Floats) -> Floats:
    # A dollar short of its bracket a line is too low for rounding to lift it, so skipping it changes no bit.
    reach = highest(income) + 1
    tax = income * lines[0][1]
    line = np.empty_like(tax)
    for start, rate, offset in lines[1:]:
        if reach < start:
            break
        np.multiply(income, rate, out=line)
        line -= offset
        np.maximum(tax, line, out=tax)
    return tax
