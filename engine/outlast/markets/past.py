"""Futures taken from a table of past returns."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from outlast.arrays import Floats, Ints
from outlast.dates import format_month
from outlast.markets.market_draws import WIPED_OUT, MarketDraws, TableReturns
from outlast.markets.prices import draw_prices
from outlast.markets.streams import BLOCK, Block, Purpose, Source, spans
from outlast.plan.schema.market import Asset, BootstrapMarket, PastMarket

Settings = TypeVar("Settings", bound=PastMarket)


_TYPICAL_MIX = {"stocks": 0.6, "bonds": 0.4}


class PastModel(ABC, Generic[Settings]):
    """Draws rows of a table of the past, each with its own inflation.

    They are nominal, whatever an asset's `real`.
    """

    def __init__(self, market: Settings) -> None:
        self.market = market
        self.history = market.history
        self.rows = market.rows

    @property
    @abstractmethod
    def _key(self) -> Hashable: ...

    @abstractmethod
    def _walk(self, block: Block, steps: Ints) -> Ints:
        """The row at each step of each path. Past the last row comes the first again."""

    def draw(self, source: Source, assets: tuple[Asset, ...]) -> MarketDraws:
        length = self.history.months_a_row
        steps = np.arange(source.months // length)
        key = (self._key, len(self.rows), length)
        picks = source.draw(key, (len(steps),), np.int16, lambda b: [self._walk(b, steps) % len(self.rows)])
        table = np.array([self._monthly(self.history.returns[asset.name]) for asset in assets])
        inflation = self._monthly(self.history.inflation)

        def factors(block: Block) -> Iterator[Floats]:
            for span in spans(source.months):
                picked = picks[span.start // length : span.stop // length, block.columns]
                yield inflation.take(picked).repeat(length, axis=0)

        prices = draw_prices(source, (key, inflation.tobytes()), factors)
        return MarketDraws(assets, TableReturns(table, picks, length), prices)

    def _monthly(self, series: tuple[float, ...]) -> Floats:
        growth: Floats = 1 + np.array(series[self.rows.start : self.rows.stop])
        return growth.clip(WIPED_OUT) ** (1 / self.history.months_a_row)


class BootstrapModel(PastModel[BootstrapMarket]):
    """A block bootstrap of history."""

    @property
    def _length(self) -> int:
        return self.market.block or 12 // self.history.months_a_row

    @property
    def _key(self) -> Hashable:
        return ("bootstrap", self._length, self._worst_first.tobytes())

    @cached_property
    def _worst_first(self) -> Ints:
        """The starts of stretches, by what a typical portfolio earns over them after inflation."""
        earned = -np.log(self._monthly(self.history.inflation))
        for kind, share in _TYPICAL_MIX.items():
            named = (asset.name for asset in self.market.assets if asset.kind == kind)
            if name := next((name for name in named if name in self.history.returns), None):
                earned += share * np.log(self._monthly(self.history.returns[name]))
        rows = np.add.outer(np.arange(len(earned)), np.arange(self._length))
        return np.argsort(earned.take(rows, mode="wrap").sum(axis=1).round(9), kind="stable")

    def _walk(self, block: Block, steps: Ints) -> Ints:
        stretch, within = np.divmod(steps, self._length)
        count, rows = int(stretch[-1]) + 1, len(self.rows)
        if block.is_sobol:
            from scipy.special import ndtr

            # Ranked, stretches follow the Sobol point's shape as a normal model's years do.
            chances = ndtr(block.normals(count, Purpose.BOOTSTRAP, rows_a_year=1).astype(np.float64))
            starts = self._worst_first.take((chances * rows).astype(np.int64), mode="clip")
        else:
            starts = (block.uniforms(count, Purpose.BOOTSTRAP) * rows).astype(np.int64)
        picks: Ints = starts[stretch] + within[:, None]
        return picks


class HistoryModel(PastModel[PastMarket]):
    """Replays the past, with path n starting at the nth chosen row."""

    @property
    def _key(self) -> Hashable:
        return "history"

    def _walk(self, block: Block, steps: Ints) -> Ints:
        return steps[:, None] + np.arange(block.first_path, block.first_path + BLOCK)

    def starts(self, months: int) -> range:
        """The rows from which so many months fit."""
        needed = -(-months // self.history.months_a_row)
        return range(self.rows.start, self.rows.stop - needed + 1)

    def label(self, row: int) -> str:
        month = self.history.row_start(row)
        whole_year = self.history.frequency == "yearly" and month % 12 == 0
        return str(month // 12) if whole_year else format_month(month)
