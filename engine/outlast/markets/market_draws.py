"""Drawn returns and prices, as the simulation reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from outlast.arrays import Floats, Ints
from outlast.markets.drawn import Drawn
from outlast.plan.schema.market import Asset

Columns: TypeAlias = Ints | slice

# A loss of 100%, in all but name: a collar can scale it back up, and nothing divides by zero.
WIPED_OUT = 1e-12


class Returns(Protocol):
    """Each month's asset returns, on many paths."""

    def growth(self, month: int) -> Floats:
        """One plus the month's return, as a new array of (assets, paths)."""

    def take(self, columns: Columns) -> Self: ...


def _take(array: NDArray[Any], columns: Columns) -> NDArray[Any]:
    return array[..., columns] if isinstance(columns, slice) else array.take(columns, axis=-1)


@dataclass(frozen=True)
class ShockReturns:
    """Returns as base + scale * shock.

    The shocks outlive a change of mean or volatility, and with no volatility
    their single precision costs nothing.
    """

    shocks: Drawn  # (rows, assets, paths)
    base: Floats  # (assets, 1)
    scale: NDArray[np.floating[Any]]  # (assets, 1)
    months_a_row: int = 1
    can_wipe_out: bool = True
    columns: Ints | None = None  # picked month by month, since a run may need few of the months

    def growth(self, month: int) -> Floats:
        shocks = self.shocks.row(month // self.months_a_row)
        if self.columns is not None:
            shocks = shocks.take(self.columns, axis=1)
        growth: Floats = (shocks * self.scale).astype(np.float64, copy=False)
        growth += self.base
        if self.can_wipe_out and growth.min() < WIPED_OUT:
            np.maximum(growth, WIPED_OUT, out=growth)
        return growth

    def take(self, columns: Columns) -> Self:
        if self.columns is not None:
            return replace(self, columns=self.columns[columns])
        if isinstance(columns, slice):
            return replace(self, shocks=self.shocks.part(columns))
        return replace(self, columns=columns)


@dataclass(frozen=True)
class TableReturns:
    """Rows picked from a table of monthly growth."""

    table: Floats  # (assets, rows of the table)
    picks: NDArray[np.integer[Any]]  # (rows, paths)
    months_a_row: int

    def growth(self, month: int) -> Floats:
        growth: Floats = self.table.take(self.picks[month // self.months_a_row], axis=1)
        return growth

    def take(self, columns: Columns) -> Self:
        return replace(self, picks=_take(self.picks, columns))


@dataclass(frozen=True)
class ForcedGrowth:
    """What stocks do in a month of stress."""

    growth: float
    real: bool = False


@dataclass(frozen=True, eq=False)
class MarketDraws:
    """Returns and prices on some paths. It may hold more months than were asked for."""

    assets: tuple[Asset, ...]
    returns: Returns
    prices: Floats  # (months + 1, paths), from 1
    # The assets that earn each path's inflation on top of `returns`.
    real_rows: tuple[int, ...] = ()
    treasury: Floats | None = None  # (years, paths), in a model that has such a rate
    forced_stocks: Mapping[int, ForcedGrowth] = field(default_factory=dict)

    @classmethod
    def constant(
        cls,
        assets: tuple[Asset, ...],
        returns: Sequence[float] | Floats,
        inflation: float | Floats,
        months: int,
    ) -> "MarketDraws":
        """Return futures that are the same every year. Nominal yearly `returns` are (assets,) for one path, or
        (assets, paths); `inflation` is one rate, or one for each path."""
        yearly = 1 + np.asarray(returns, np.float64).reshape(len(assets), -1)
        growth = np.maximum(yearly, 0) ** (1 / 12)
        prices = (np.ones(growth.shape[1]) + inflation) ** (np.arange(months + 1)[:, None] / 12)
        return cls(assets, given_growth(growth[None], max(months, 1)), prices)

    @cached_property
    def stock_rows(self) -> list[int]:
        return [row for row, asset in enumerate(self.assets) if asset.kind == "stocks"]

    def growth(self, month: int) -> Floats:
        """One plus the month's return, as a new array of (assets, paths)."""
        growth = self.returns.growth(month)
        for row in self.real_rows:
            growth[row] *= self._inflation(month)
        if forced := self.forced_stocks.get(month):
            growth[self.stock_rows] = forced.growth * (self._inflation(month) if forced.real else 1)
        return growth

    def _inflation(self, month: int) -> Floats:
        factors: Floats = self.prices[month + 1] / self.prices[month]
        return factors

    def take(self, columns: Columns) -> "MarketDraws":
        """The draws for some of the paths, in any order and with repeats."""
        return replace(
            self,
            returns=self.returns.take(columns),
            prices=_take(self.prices, columns),
            treasury=None if self.treasury is None else _take(self.treasury, columns),
        )


def given_growth(growth: Floats, months_a_row: int) -> ShockReturns:
    """Returns whose monthly growth, (rows, assets, paths), is already worked out."""
    assets = growth.shape[1]
    return ShockReturns(Drawn(growth), np.zeros((assets, 1)), np.ones((assets, 1)), months_a_row)
