"""Markets that switch between spells, each with its own returns and inflation."""

import math
from collections.abc import Hashable, Iterator

import numpy as np
from numpy.typing import NDArray

from outlast.arrays import Floats
from outlast.markets.market_draws import MarketDraws, ShockReturns
from outlast.markets.normal import (
    correlated_shocks,
    loadings_of,
    monthly_moments,
    real_rows,
    turned_to_portfolio,
)
from outlast.markets.prices import draw_prices, reverting_factors
from outlast.markets.streams import BLOCK, Block, Purpose, Singles, Source, spans
from outlast.plan.schema.market import Asset, RegimeMarket


class RegimeModel:
    """Returns that switch between regimes by a Markov chain."""

    def __init__(self, market: RegimeMarket) -> None:
        self.market = market

    def draw(self, source: Source, assets: tuple[Asset, ...]) -> MarketDraws:
        states = self.states(source)
        returns = self._returns(source, states, [self.market.assets.index(asset) for asset in assets])
        return MarketDraws(assets, returns, self._prices(source, states), real_rows(assets))

    @property
    def _chain(self) -> Hashable:
        return ("regimes", self.market.transition, self.market.initial_regime)

    def states(self, source: Source) -> NDArray[np.int8]:
        """The regime in force, (months, paths). Mirrored paths share theirs."""
        thresholds = np.cumsum(self.market.transition, axis=1)
        thresholds = (thresholds / thresholds[:, -1:])[:, :-1]
        lanes = np.arange(BLOCK, dtype=np.int16)

        def walk(block: Block) -> Iterator[NDArray[np.int16]]:
            # A place is regime * BLOCK + path. With every move worked out first, a month is one look-up.
            place = lanes + np.int16(self.market.initial_regime * BLOCK)
            for span in spans(source.months):
                chance = block.uniforms(span.stop - span.start, Purpose.REGIME)
                moves = np.zeros((len(chance), len(thresholds), BLOCK), np.int16)
                for (regime, _), threshold in np.ndenumerate(thresholds):
                    moves[:, regime] += chance >= threshold
                moves *= np.int16(BLOCK)
                moves += lanes
                places = np.empty(chance.shape, np.int16)
                for month, move in enumerate(moves):
                    places[month] = place
                    place = move.take(place)
                yield places // np.int16(BLOCK)

        return source.draw(self._chain, (source.months,), np.int8, walk)

    def _returns(self, source: Source, states: NDArray[np.int8], held: list[int]) -> ShockReturns:
        means, factors = [], []
        for regime in self.market.regimes:
            mean, deviation = monthly_moments(regime.means, regime.volatilities)
            means.append(mean[held])
            factor = loadings_of(regime.correlation or self.market.correlation)
            if source.is_sobol:
                factor = turned_to_portfolio(self.market, factor)
            factors.append((factor * deviation[:, None])[held])
        base = means[self.market.initial_regime][:, None]
        shifts = (np.stack(means, axis=-1) - base).astype(np.float32)
        loadings = np.stack(factors, axis=-1).astype(np.float32)

        def gaps(block: Block) -> Iterator[Singles]:
            for span in spans(source.months):
                state = states[span, block.columns].astype(np.int64)
                gap = correlated_shocks(block, len(state), loadings, state)
                for row, shift in enumerate(shifts):
                    gap[:, row] += shift.take(state, mode="wrap")
                yield gap

        key = (self._chain, loadings.shape, loadings.tobytes(), shifts.tobytes())
        shocks = source.draw_ahead(key, (source.months, len(held)), np.float32, gaps)
        return ShockReturns(shocks, base, np.ones((len(held), 1), np.float32))

    def _prices(self, source: Source, states: NDArray[np.int8]) -> Floats:
        levels = tuple(regime.inflation for regime in self.market.regimes)
        first, reversion = levels[self.market.initial_regime].mean, self.market.inflation.reversion
        pulls = np.array([(level.mean - first) * reversion / 12 for level in levels], np.float32)
        sizes = np.array([level.volatility / math.sqrt(12) for level in levels], np.float32)

        def pushes(block: Block) -> Iterator[Singles]:
            for span in spans(source.months):
                state = states[span, block.columns].astype(np.int64)
                push = block.normals(len(state), Purpose.INFLATION) * sizes.take(state, mode="wrap")
                yield push + pulls.take(state, mode="wrap")

        key = (self._chain, levels, reversion)
        return draw_prices(source, key, lambda block: reverting_factors(pushes(block), first, reversion))
