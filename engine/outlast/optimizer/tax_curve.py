"""A year's tax as the program sees it: the convex envelope of some points of the real schedule."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Floats
from outlast.law.brackets import bracket_tax

_RATE_STEP = 0.007


@dataclass(frozen=True)
class TaxCurve:
    """Points of a tax schedule.

    The program pays a weighted mean of `tax`, at the same mean of `ordinary` income and `gains`.

    Further income bears the top rates. With no `gains`, every dollar of gain bears `top_gains_rate`.
    """

    ordinary: Floats
    gains: Floats | None
    tax: Floats
    top_rate: float
    top_gains_rate: float

    @property
    def least_gains(self) -> float:
        return 0.0 if self.gains is None else float(self.gains[0])

    def at(self, ordinary: float) -> float:
        """The tax on an income with the least gains."""
        own = slice(None) if self.gains is None else self.gains == self.gains[0]
        beyond = max(ordinary - self.ordinary[own][-1], 0.0)
        return float(np.interp(ordinary, self.ordinary[own], self.tax[own]) + self.top_rate * beyond)


def bracket_curve(brackets: Sequence[tuple[float, float]], gains_rate: float) -> TaxCurve:
    """The curve of a set of brackets. It is exact if the rates never fall."""
    starts = np.array([start for start, _ in brackets], dtype=float)
    return TaxCurve(starts, None, bracket_tax(brackets, starts) + 0 * starts, brackets[-1][1], gains_rate)


def envelope(
    ordinary: Floats, gains: Floats, tax: Floats, top_rate: float, top_gains_rate: float
) -> TaxCurve:
    """Return the lower convex envelope: the points that are the cheapest at some pair of marginal rates.

    `ordinary` and `tax` are (points, levels of gains), and the first point is at no income at all.
    """
    # A charge may fall as income rises, as a health premium does at the poverty line.
    rates, gains_rates = (
        np.arange(top - _RATE_STEP / 3, -0.5, -_RATE_STEP) for top in (top_rate, top_gains_rate)
    )
    net = tax - rates[:, None, None] * ordinary
    point, net = net.argmin(axis=1), net.min(axis=1)
    level = (net[:, None] - gains_rates[:, None] * gains).argmin(axis=2)
    kept = np.zeros(tax.shape, bool)
    kept[np.take_along_axis(point, level, axis=1), level] = kept[0, 0] = True
    level, point = np.nonzero(kept.T)
    return TaxCurve(ordinary[point, level], gains[level], tax[point, level], top_rate, top_gains_rate)
