"""Scrambled Sobol points, which set the coarse shape of each future: a few weighted sums of its yearly shocks."""

from functools import cache, lru_cache
from threading import Lock

import numpy as np

from outlast.arrays import Floats

# Futures take turns among independent scrambles, whose spread is the error of an answer.
SCRAMBLES = 20
DIMENSIONS = 15
# The years that the shapes span, and how quickly they fade: early years decide whether money lasts.
YEARS = 72
_FADING_YEARS = 24
_MOST_SHAPES = 6
_STREAM = 2**16  # apart from every block's own streams
_MAKING = Lock()


def points(seed: int, first: int, count: int) -> Floats:
    """Points inside the unit cube, (DIMENSIONS, count). The nth is the same whichever others are asked for."""
    last = (first + count - 1) // SCRAMBLES
    with _MAKING:  # or each drawing thread would make them
        return _first_points(seed, max(last.bit_length(), 8))[:, first : first + count]


def clear_points() -> None:
    _first_points.cache_clear()


@lru_cache(maxsize=2)
def _first_points(seed: int, power: int) -> Floats:
    from scipy.stats import qmc  # it is slow to import

    scrambles = np.random.SeedSequence(seed, spawn_key=(_STREAM,)).spawn(SCRAMBLES)
    drawn = [qmc.Sobol(DIMENSIONS, rng=np.random.default_rng(each)).random_base2(power) for each in scrambles]
    # Points are multiples of 2**-30. Half a step keeps them off zero.
    interleaved: Floats = np.stack(drawn, axis=1).reshape(-1, DIMENSIONS).T + 2.0**-31
    return interleaved


def shaped(yearly: Floats, chances: Floats) -> Floats:
    """Standard normals, (YEARS, paths), with their first few weighted sums set by `chances`, (shapes, paths).

    The shapes are orthonormal, so the result is again independent standard normals.
    """
    from scipy.special import ndtri

    shapes = _shapes()[: len(chances)]
    changes = ndtri(chances).astype(np.float32) - np.einsum("sy,yp->sp", shapes, yearly)
    result: Floats = yearly + np.einsum("sy,sp->yp", shapes, changes)
    return result


@cache
def _shapes() -> Floats:
    """Return the basis that gives the first Sobol dimensions to slow swings in returns: (shapes, YEARS)."""
    time = (np.arange(YEARS) + 0.5) / _FADING_YEARS
    basis, triangle = np.linalg.qr(time[:, None] ** np.arange(_MOST_SHAPES) * np.exp(-time)[:, None])
    shapes: Floats = np.ascontiguousarray((basis * np.sign(np.diag(triangle))).T, np.float32)
    return shapes


def standard_error(values: Floats) -> float:
    """The error of the mean of values in the futures' order, from the spread of the scrambles' own means.

    It is widened by Student's t, so that 1.96 of it is a 95% interval although the scrambles are few.
    """
    from scipy.special import ndtri, stdtrit

    scramble = np.arange(len(values)) % SCRAMBLES
    means = np.bincount(scramble, values) / np.bincount(scramble)
    return float(means.std(ddof=1) / SCRAMBLES**0.5 * stdtrit(SCRAMBLES - 1, 0.975) / ndtri(0.975))
