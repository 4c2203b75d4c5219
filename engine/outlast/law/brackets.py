"""Tax by a rate schedule: a list of (from, rate), with `from` rising."""

import math
from collections.abc import Iterable
from typing import TypeAlias

from outlast.arrays import Amount, excess, highest, is_zero, lowest, pick, smaller

Brackets: TypeAlias = Iterable[tuple[Amount, float]]


def bracket_tax(brackets: Brackets, income: Amount, index: Amount = 1.0) -> Amount:
    """Tax on `income`, with each threshold multiplied by `index`."""
    return _tax_on_top_slice(brackets, income / index, None) * index


def stacked_tax(brackets: Brackets, below: Amount, income: Amount, index: Amount = 1.0) -> Amount:
    """Tax on `income` (not negative) when it sits on top of `below`, which fills the brackets first."""
    if is_zero(income):
        return 0.0
    deflated = income / index
    return _tax_on_top_slice(brackets, below / index + deflated, deflated) * index


def bracket_top(brackets: Brackets, rate: Amount) -> Amount:
    """Where the first bracket with a higher rate starts: infinite if there is none."""
    top: Amount = math.inf
    for start, its_rate in reversed(list(brackets)):
        top = pick(its_rate > rate + 1e-9, start, top)
    return top


def _tax_on_top_slice(brackets: Brackets, top: Amount, thickness: Amount | None) -> Amount:
    """The tax on a slice of income: each bracket adds its rise in rate on the part above its start."""
    reach = highest(top)
    tax: Amount = 0.0
    rate_below = 0.0
    for start, rate in brackets:
        if reach <= lowest(start):
            break
        if rate != rate_below:
            part = excess(top, start)
            if thickness is not None:
                part = smaller(part, thickness)
            tax = tax + part * (rate - rate_below)
        rate_below = rate
    return tax
