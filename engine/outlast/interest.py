"""Compound interest."""

import numpy as np

from outlast.arrays import Amount, Count


def annuity_factor(rate: float, payments: Amount | Count) -> Amount:
    """Return what a dollar at the end of each of so many periods is worth now, at this rate a period."""
    factor: Amount = -np.expm1(-payments * np.log1p(rate)) / rate if rate else payments * 1.0
    return factor
