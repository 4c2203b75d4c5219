"""Bad spells laid over drawn futures. Where two overlap, the later in the list holds."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from outlast.arrays import Floats
from outlast.markets.market_draws import ForcedGrowth, MarketDraws
from outlast.plan import Plan
from outlast.plan.schema.stress import BadFirstYears, Crash, HighInflation, LostDecade, MarketStress
from outlast.plan.schema.types import switched_on


def under_stress(plan: Plan, draws: MarketDraws) -> MarketDraws:
    stocks: dict[int, ForcedGrowth] = {}
    inflation: dict[int, float] = {}
    for stress in switched_on(plan.market.stress):
        if not isinstance(stress, MarketStress):
            continue
        # Someone already past the age still means to test the scenario, so it starts now.
        first = max(plan.month_of(stress.from_age), 0)
        if isinstance(stress, HighInflation):
            inflation |= dict.fromkeys(range(first, first + stress.months), (1 + stress.rate) ** (1 / 12))
        else:
            stocks.update(enumerate(_stock_months(stress), first))
    prices = _with_inflation(draws.prices, inflation) if inflation else draws.prices
    return replace(draws, prices=prices, forced_stocks=stocks)


def _stock_months(stress: Crash | LostDecade | BadFirstYears) -> Iterator[ForcedGrowth]:
    if isinstance(stress, LostDecade):
        periods = [ForcedGrowth((1 + stress.real_return) ** (1 / 12), real=True)]
    elif isinstance(stress, BadFirstYears):
        periods = [ForcedGrowth((1 + stress.yearly_return) ** (1 / 12))]
    else:
        fall = (1 - stress.loss) ** (1 / stress.months)
        periods = [ForcedGrowth(fall), ForcedGrowth(1 / fall)] if stress.recovery else [ForcedGrowth(fall)]
    return (period for period in periods for _ in range(stress.months))


def _with_inflation(drawn: Floats, factors: dict[int, float]) -> Floats:
    """The price index with some months' inflation replaced. Later months rise as they were drawn to."""
    prices = np.empty(drawn.shape)
    prices[0] = 1
    excess = np.ones(drawn.shape[1])
    for month in range(len(drawn) - 1):
        if month in factors:
            np.multiply(prices[month], factors[month], out=prices[month + 1])
            excess = prices[month + 1] / drawn[month + 1]
        else:
            np.multiply(drawn[month + 1], excess, out=prices[month + 1])
    return prices
