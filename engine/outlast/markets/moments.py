"""What a market model expects."""

import math
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Floats
from outlast.markets.collars import collar_bounds
from outlast.markets.market_draws import WIPED_OUT
from outlast.markets.sample import covariance_of, safe_rate, sample_years
from outlast.plan import Plan
from outlast.plan.schema.accounts import Collar
from outlast.plan.schema.market import Asset, HistoryMarket, MarketModel


def compound_return(mean: float, volatility: float) -> float:
    """The yearly rate at which money typically grows, given the average and the spread of one year's return."""
    return (1 + mean) / math.sqrt(1 + (volatility / (1 + mean)) ** 2) - 1


@dataclass(frozen=True)
class ReturnStats:
    """One year's return of an asset."""

    mean: float
    volatility: float
    compound: float

    @classmethod
    def stated(cls, mean: float, volatility: float) -> "ReturnStats":
        return cls(mean, volatility, compound_return(mean, volatility))

    @classmethod
    def of_years(cls, returns: Floats) -> "ReturnStats":
        compound = math.expm1(np.log((1 + returns).clip(WIPED_OUT)).mean())
        return cls(float(returns.mean()), float(returns.std()), compound)


def return_stats(market: MarketModel, asset: Asset) -> ReturnStats | None:
    """An asset's yearly return as stated, or else over the model's years.

    None if the chosen history has no such asset.
    """
    if market.states_returns:
        return ReturnStats.stated(asset.mean, asset.volatility)
    sample = sample_years(market)
    return ReturnStats.of_years(sample.of((asset,))[0]) if asset in sample.assets else None


def steady_rates(plan: Plan) -> tuple[list[float], float]:
    """Return the median compound rates of a plan's market model: each held asset's nominal one, and inflation's."""
    market = plan.market
    if not market.states_returns:
        sample = sample_years(market)
        rates = [ReturnStats.of_years(years).compound for years in sample.of(plan.held_assets)]
        return rates, ReturnStats.of_years(sample.inflation).compound
    inflation = market.inflation.mean
    return [
        (1 + compound_return(asset.mean, asset.volatility)) * (1 + inflation if asset.real else 1) - 1
        for asset in plan.held_assets
    ], inflation


@dataclass(frozen=True)
class YearsCompared:
    """The share of years, in a model and in US history, whose nominal return falls between each two edges."""

    edges: Floats
    model: Floats
    history: Floats
    model_stats: ReturnStats
    history_stats: ReturnStats
    history_name: str


def compare_with_history(market: MarketModel, asset: Asset | None) -> YearsCompared:
    """An asset's years beside those of the bundled series of its name or kind. None compares inflation."""
    sample, past = sample_years(market), HistoryMarket().history
    if asset is None:
        series, drawn, actual = "inflation", sample.inflation, np.array(past.inflation)
    else:
        series = asset.name if asset.name in past.returns else asset.kind
        drawn, actual = sample.of((asset,))[0], np.array(past.returns[series])
    # The rarest years are counted in the outer bins.
    low, high = min(np.percentile(drawn, 0.2), actual.min()), max(np.percentile(drawn, 99.8), actual.max())
    width = next(w for w in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, high - low) if high - low <= 16 * w)
    edges = np.arange(math.floor(low / width), math.ceil(high / width) + 1, dtype=np.float64) * width
    model, history = (np.histogram(r.clip(edges[0], edges[-1]), edges)[0] / len(r) for r in (drawn, actual))
    name = f"US {series.replace('_', ' ')}, {past.years[0]}–{past.years[-1]}"
    expected = return_stats(market, asset) if asset and not asset.real else None
    return YearsCompared(
        edges, model, history, expected or ReturnStats.of_years(drawn), ReturnStats.of_years(actual), name
    )


def real_growth(plan: Plan, weights: Floats, percentile: float | None, collar: Collar | None = None) -> float:
    """A year's real return on a mix of the held assets, before fees and stress.

    It is the mean, or a `percentile` from 0 to 100, of the model's single years.
    """
    sample, assets = sample_years(plan.market), plan.held_assets
    parts = sample.of(assets) * weights[:, None]
    nominal = parts.sum(axis=0)
    stocks = [row for row, asset in enumerate(assets) if asset.kind == "stocks" and weights[row]]
    if collar and stocks:
        allocation, earned = weights[stocks], parts[stocks].sum(axis=0)
        covariance = covariance_of(plan.market, tuple(assets[row] for row in stocks))
        treasury = safe_rate(plan.market) if sample.treasury is None else sample.treasury
        low, high = collar_bounds(collar, allocation, covariance, treasury, sample.inflation)
        nominal += earned.clip(allocation.sum() * (low - 1), allocation.sum() * (high - 1)) - earned
    real = (1 + nominal) / (1 + sample.inflation) - 1
    return float(real.mean() if percentile is None else np.percentile(real, percentile))
