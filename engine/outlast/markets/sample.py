"""A fixed sample of single years from a market model, for forecasts and charts."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from pydantic import TypeAdapter

from outlast.arrays import Floats
from outlast.markets.cache import DrawCache
from outlast.markets.draw import MODELS
from outlast.markets.market_draws import MarketDraws
from outlast.markets.past import HistoryModel
from outlast.markets.streams import Source
from outlast.plan.schema.market import Asset, Market, MarketModel, PastMarket

PATHS = 1_000
YEARS = 30
_MARKET: TypeAdapter[Market] = TypeAdapter(Market)


@dataclass(frozen=True, eq=False)
class YearSample:
    """Yearly returns and inflation drawn from a market model."""

    assets: tuple[Asset, ...]
    returns: Floats  # (assets, years), nominal
    inflation: Floats
    treasury: Floats | None

    def of(self, assets: tuple[Asset, ...]) -> Floats:
        return self.returns[[self.assets.index(asset) for asset in assets]]


def sample_years(market: MarketModel) -> YearSample:
    """A sample of the model's years before any stress, whatever the plan's seed.

    For past data, every year in it.
    """
    return _sample(market.model_dump_json(exclude={"stress"}))


@lru_cache(maxsize=4)
def _sample(settings: str) -> YearSample:
    market = _MARKET.validate_json(settings)
    if isinstance(market, PastMarket):
        model = HistoryModel(market)
        # Years that run past the end wrap around, so that every month counts alike.
        paths = range(len(model.rows))
        assets = tuple(asset for asset in market.assets if asset.name in market.history.returns)
        source = Source.covering(0, False, paths, 12, DrawCache(0))
        return _by_year(model.draw(source, assets).take(source.columns_of(paths)), 1)
    # Years are cheap in a yearly model, and it has no mirrored pairs to steady its mean.
    mirrored = market.has_antithetic_pairs
    source = Source(0, mirrored, range(PATHS if mirrored else 4 * PATHS), YEARS, DrawCache(0))
    return _by_year(MODELS[market.model](market).draw(source, market.assets), YEARS)


def _by_year(draws: MarketDraws, years: int) -> YearSample:
    growth = np.ones((years, len(draws.assets), draws.prices.shape[1]))
    for month in range(years * 12):
        growth[month // 12] *= draws.growth(month)
    return YearSample(
        draws.assets,
        np.hstack(list(growth)) - 1,
        yearly_inflation(draws.prices, years * 12).ravel(),
        None if draws.treasury is None else draws.treasury.ravel(),
    )


def yearly_inflation(prices: Floats, months: int) -> Floats:
    """Each year's inflation: (years, paths). A last, short year's is at its yearly pace."""
    edges = np.append(np.arange(0, months, 12), months)
    rates: Floats = prices[edges[1:]] / prices[edges[:-1]]
    if months % 12:
        rates[-1] **= 12 / (months % 12)
    return rates - 1


def covariance_of(market: MarketModel, assets: tuple[Asset, ...]) -> Floats:
    """The covariance of one year's returns: as stated, or else over the model's years."""
    if market.states_returns:
        rows = [market.assets.index(asset) for asset in assets]
        deviations = np.array([asset.volatility for asset in assets])
        return np.array(market.correlation)[np.ix_(rows, rows)] * np.outer(deviations, deviations)
    return np.atleast_2d(np.cov(sample_years(market).of(assets), bias=True)).astype(np.float64)


def safe_rate(market: MarketModel) -> float:
    """What stands in for the Treasury rate: the mean of the first bonds, else of cash, else of inflation."""
    stated = market.states_returns
    assets = market.assets if stated else sample_years(market).assets
    inflation = market.inflation.mean if stated else float(sample_years(market).inflation.mean())
    safe = sorted((a for a in assets if a.kind != "stocks"), key=lambda a: (a.kind != "bonds", a.real))
    if not safe:
        return inflation
    if not stated:
        return float(sample_years(market).of((safe[0],)).mean())
    return (1 + safe[0].mean) * (1 + inflation) - 1 if safe[0].real else safe[0].mean


def inflation_outlook(market: MarketModel) -> tuple[float, float]:
    """The model's mean inflation, and a low rate that two years running are unlikely to fall under."""
    if market.states_returns:
        mean, deviation = market.inflation.mean, market.inflation.volatility
    else:
        rates = sample_years(market).inflation
        mean, deviation = float(rates.mean()), float(rates.std())
    return mean, max(mean - 2 * deviation, min(mean, 0.0))
