"""The price index."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from outlast.arrays import Floats
from outlast.markets.streams import BLOCK, Block, Singles, Source

# A year's inflation is held in this range, which keeps 120 years of prices positive and finite.
LOWEST_INFLATION = -0.5
HIGHEST_INFLATION = 1.0


def draw_prices(source: Source, key: Hashable, factors: Callable[[Block], Iterable[Floats]]) -> Floats:
    """The index, (months + 1, paths), from a block's monthly factors in order. It may change them."""

    def levels(block: Block) -> Iterator[Floats]:
        level: Floats = np.ones((1, BLOCK))
        yield level
        for span in factors(block):
            span[0] *= level[-1]
            for earlier, row in pairwise(span):  # many times quicker than `accumulate` down the rows
                row *= earlier
            yield (level := span)

    return source.draw(("prices", key), (source.months + 1,), np.float64, levels)


def reverting_factors(pushes: Iterable[Singles], mean: float, reversion: float) -> Iterator[Floats]:
    """Monthly price factors under mean-reverting inflation, given what is added to the rate each month.

    Only the gap from `mean` is in single precision, so a rate that never moves is exact.
    """
    decay = np.float32(1 - reversion / 12)
    fading = (decay ** np.arange(1, 13, dtype=np.float32))[:, None]
    last = np.zeros(BLOCK, np.float32)
    for gap in pushes:
        # Within each year from a gap of zero, then the carry from year to year: 30 steps in place of 240.
        years = gap.reshape(-1, 12, BLOCK)
        for month in range(1, 12):
            years[:, month] += decay * years[:, month - 1]
        opening = np.empty((len(years), 1, BLOCK), np.float32)
        for year in range(len(years)):
            opening[year] = last
            last = years[year, 11] + fading[11] * last
        years += fading * opening
        yield _monthly_factors(gap, mean)


def _monthly_factors(gap: Singles, mean: float) -> Floats:
    """The monthly factors (1 + mean + gap) ** (1 / 12), at a fifth of the cost of a power."""
    np.clip(gap, LOWEST_INFLATION - mean, HIGHEST_INFLATION - mean, out=gap)
    gap *= np.float32(1 / (1 + mean))
    gap += np.float32(1)
    np.log(gap, out=gap)
    gap *= np.float32(1 / 12)
    factors = np.exp(gap, out=gap).astype(np.float64)
    factors *= (1 + mean) ** (1 / 12)
    return factors
