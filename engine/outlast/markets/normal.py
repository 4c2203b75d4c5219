"""Monthly returns from a bell curve, with thin tails or fat ones."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Generic, TypeVar

import numpy as np

from outlast.arrays import Floats, Ints
from outlast.markets.market_draws import MarketDraws, ShockReturns
from outlast.markets.prices import draw_prices, reverting_factors
from outlast.markets.streams import BLOCK, Block, Purpose, Singles, Source, spans
from outlast.plan.schema.market import Asset, MarketModel, Matrix, StudentTMarket

Settings = TypeVar("Settings", bound=MarketModel)

# Box-Muller on 31 bits goes no further than this.
LARGEST_NORMAL = 6.7
# Weight times volatility, in a typical portfolio.
_TYPICAL_RISK = {"stocks": 1.0, "bonds": 0.3, "cash": 0.0}


def monthly_moments(means: Sequence[float], volatilities: Sequence[float]) -> tuple[Floats, Floats]:
    """The mean growth and the deviation of a month that compound to a year's mean and volatility."""
    growth = [(1 + mean) ** (1 / 12) for mean in means]
    spread = [
        math.sqrt(math.expm1(math.log1p((volatility / (1 + mean)) ** 2) / 12))
        for mean, volatility in zip(means, volatilities, strict=True)
    ]
    return np.array(growth), np.multiply(growth, spread)


def loadings_of(correlation: Matrix) -> Floats:
    """The Cholesky factor, for singular matrices too: an asset that others explain has no shock of its own."""
    size = len(correlation)
    factor = [[0.0] * size for _ in range(size)]
    for row, loadings in enumerate(factor):
        for column in range(row):
            if pivot := factor[column][column]:
                shared = math.fsum(loadings[k] * factor[column][k] for k in range(column))
                loadings[column] = (correlation[row][column] - shared) / pivot
        own = 1 - math.fsum(loading**2 for loading in loadings)
        loadings[row] = math.sqrt(own) if own > 1e-7 else 0.0
        # Rounding in a nearly singular matrix must not change an asset's volatility.
        length = math.hypot(*loadings)
        loadings[:] = [loading / length for loading in loadings]
    return np.array(factor)


def turned_to_portfolio(market: MarketModel, factor: Floats) -> Floats:
    """A Cholesky factor, reflected so that its first shock alone moves a typical portfolio. Correlations stay.

    The portfolio goes by the kinds of asset, so that plans with other mixes still share their futures.
    """
    direction = (factor * np.array([[_TYPICAL_RISK[asset.kind]] for asset in market.assets])).sum(axis=0)
    normal = direction - np.eye(len(factor))[0] * math.hypot(*direction)
    if (length := math.hypot(*normal)) < 1e-9:
        return factor
    normal /= length
    turned: Floats = factor - 2 * (factor * normal).sum(axis=1)[:, None] * normal
    return turned


def correlated_shocks(block: Block, months: int, loadings: Singles, states: Ints | None = None) -> Singles:
    """Correlated shocks, (months, assets, BLOCK).

    `loadings` is (assets, market's assets), with a last axis of regimes if `states` is given.

    Summed term by term: a matrix product's rounding would depend on its shape.
    """
    numbers = [number for number in range(loadings.shape[1]) if loadings[:, number].any()]
    normals = block.many_normals(months, Purpose.RETURNS, numbers)
    if states is None:
        summed: Singles = np.einsum("an,nmp->amp", loadings[:, numbers], normals)
        return summed.swapaxes(0, 1)
    shocks = np.zeros((len(loadings), months, BLOCK), np.float32)
    term = np.empty((months, BLOCK), np.float32)
    for number, drawn in zip(numbers, normals, strict=True):
        for shock, loading in zip(shocks, loadings[:, number], strict=True):
            if loading.any():
                shock += np.multiply(drawn, loading.take(states, out=term, mode="wrap"), out=term)
    return shocks.swapaxes(0, 1)


def real_rows(assets: tuple[Asset, ...]) -> tuple[int, ...]:
    return tuple(row for row, asset in enumerate(assets) if asset.real)


class NormalModel(Generic[Settings]):
    """Correlated lognormal returns, or Student-t ones."""

    def __init__(self, market: Settings) -> None:
        self.market = market

    def draw(self, source: Source, assets: tuple[Asset, ...]) -> MarketDraws:
        base, scale = monthly_moments([a.mean for a in assets], [a.volatility for a in assets])
        factor = loadings_of(self.market.correlation)
        if source.is_sobol:
            factor = turned_to_portfolio(self.market, factor)
        factor = factor[[self.market.assets.index(a) for a in assets]]
        loadings = (factor * (scale > 0)[:, None]).astype(np.float32)
        shocks = source.draw_ahead(
            ("shocks", self._tails, loadings.shape, loadings.tobytes()),
            (source.months, len(assets)),
            np.float32,
            lambda block: (self._shocks(block, s.stop - s.start, loadings) for s in spans(source.months)),
        )
        worst = base - scale * np.abs(loadings).sum(axis=1) * LARGEST_NORMAL * (1 + source.is_sobol)
        can_wipe_out = self._tails is not None or bool(worst.min() <= 0)
        returns = ShockReturns(shocks, base[:, None], scale.astype(np.float32)[:, None], 1, can_wipe_out)
        return MarketDraws(assets, returns, self._prices(source), real_rows(assets))

    @property
    def _tails(self) -> Hashable:
        return None

    def _shocks(self, block: Block, months: int, loadings: Singles) -> Singles:
        return correlated_shocks(block, months, loadings)

    def _prices(self, source: Source) -> Floats:
        inflation = self.market.inflation
        if not inflation.volatility:
            levels = (1 + inflation.mean) ** (np.arange(source.months + 1) / 12)
            return np.broadcast_to(levels[:, None], (len(levels), len(source.paths)))
        size = np.float32(inflation.volatility / math.sqrt(12))

        def pushes(block: Block) -> Iterator[Singles]:
            for span in spans(source.months):
                yield block.normals(span.stop - span.start, Purpose.INFLATION) * size

        return draw_prices(
            source,
            inflation,
            lambda block: reverting_factors(pushes(block), inflation.mean, inflation.reversion),
        )


class StudentTModel(NormalModel[StudentTMarket]):
    """The normal model's shocks, each month's stretched by one factor for all assets."""

    @property
    def _tails(self) -> Hashable:
        return self.market.degrees_of_freedom

    def _shocks(self, block: Block, months: int, loadings: Singles) -> Singles:
        degrees = self.market.degrees_of_freedom
        # Single precision can draw an exact zero.
        squares = np.maximum(block.chi_squares(months, Purpose.TAILS, degrees), np.float32(1e-7))
        shocks = correlated_shocks(block, months, loadings)
        shocks *= np.sqrt(np.float32(degrees - 2) / squares)[:, None]
        return shocks
