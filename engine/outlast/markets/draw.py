"""From a plan to its futures."""

from collections.abc import Callable
from typing import Any, Protocol

from outlast.markets import sobol
from outlast.markets.cache import DrawCache
from outlast.markets.market_draws import MarketDraws
from outlast.markets.mixture import MixtureModel
from outlast.markets.normal import NormalModel, StudentTModel
from outlast.markets.past import BootstrapModel, HistoryModel
from outlast.markets.regimes import RegimeModel
from outlast.markets.streams import Source
from outlast.markets.stress import under_stress
from outlast.plan import Plan
from outlast.plan.schema.market import Asset, HistoryMarket


class ReturnModel(Protocol):
    """Draws the returns and inflation of Monte Carlo paths."""

    def draw(self, source: Source, assets: tuple[Asset, ...]) -> MarketDraws:
        """Futures for all of the source's paths and years, before any stress."""


MODELS: dict[str, Callable[[Any], ReturnModel]] = {
    "normal": NormalModel,
    "student_t": StudentTModel,
    "regimes": RegimeModel,
    "bootstrap": BootstrapModel,
    "history": HistoryModel,
    "mixture": MixtureModel,
}

CACHE = DrawCache(capacity=190_000_000)


def draw_markets(plan: Plan, paths: range, months: int) -> MarketDraws:
    """Draw returns and prices for some of a plan's paths.

    A path's future is the same whichever other paths, and however many months, are asked for.
    """
    if paths.start == 0:
        CACHE.begin_scan()
    source = Source.covering(
        plan.simulation.seed, plan.simulation.antithetic, paths, months, CACHE, plan.uses_sobol
    )
    draws = MODELS[plan.market.model](plan.market).draw(source, plan.held_assets)
    return under_stress(plan, draws.take(source.columns_of(paths)))


def path_count(plan: Plan) -> int:
    if isinstance(plan.market, HistoryMarket):
        return len(HistoryModel(plan.market).starts(plan.months))
    return plan.simulation.paths


def path_labels(plan: Plan) -> tuple[str, ...] | None:
    """Each path's start date in a run through history, and otherwise None."""
    if not isinstance(plan.market, HistoryMarket):
        return None
    model = HistoryModel(plan.market)
    return tuple(map(model.label, model.starts(plan.months)))


def clear_cache() -> None:
    CACHE.clear()
    sobol.clear_points()
