"""Scheduled cash flows, and what they come to at each path's prices."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias

import numpy as np

from outlast.arrays import Amount, Count, Floats, pick, times

# Today's dollars follow prices monthly or, as benefits do, each January; fixed dollars never.
# A number is a month: they follow prices until it begins, as the loan for a later purchase does.
# A range is of past months: they follow prices, but for what those months added.
Indexing: TypeAlias = Literal["monthly", "january", "fixed"] | int | range


class MonthlyTable:
    """A figure for each month and survivor state. Its first `gone` rows are the months before the plan starts.

    In a batch, each plan's states follow the last one's. A table that the plans share has them only once.
    """

    def __init__(self, rows: Floats, gone: int = 0) -> None:
        self.rows, self.gone = rows, gone
        self._busy_before: list[int] = [0, *np.cumsum(rows.any(axis=1)).tolist()]

    @property
    def values(self) -> Floats:
        """The rows of the plan's own months."""
        return self.rows[self.gone :]

    def rows_of(self, months: range) -> Floats:
        return self.rows[self.gone + months.start : self.gone + months.stop]

    def is_empty(self, months: range) -> bool:
        return self._busy_before[self.gone + months.stop] == self._busy_before[self.gone + months.start]

    def total(self, months: range, survivor_state: Count) -> Amount:
        if self.is_empty(months):
            return 0.0
        row = self.rows[self.gone + months.start] if len(months) == 1 else self.rows_of(months).sum(axis=0)
        if len(row) == 1 or isinstance(survivor_state, int):
            return float(row.item(survivor_state if len(row) > 1 else 0))
        by_path: Floats = row.take(survivor_state, mode="wrap")
        return by_path


def side_by_side(tables: list[Floats]) -> Floats:
    return tables[0] if all(np.array_equal(tables[0], other) for other in tables[1:]) else np.hstack(tables)


@dataclass
class Tables:
    """A group of a schedule's tables and flows."""


class CashFlow:
    """Dollars in each month and survivor state, by how they follow prices."""

    def __init__(self, gone: int) -> None:
        self._gone = gone
        self._sums: dict[Indexing, Floats] = {}

    def add(self, dollars: Floats, indexing: Indexing = "monthly") -> None:
        if dollars.any():
            self._sums[indexing] = self._sums[indexing] + dollars if indexing in self._sums else dollars

    def add_all(self, other: "CashFlow") -> None:
        for indexing, dollars in other._sums.items():
            self.add(dollars, indexing)

    @classmethod
    def joined(cls, flows: list["CashFlow"]) -> "CashFlow":
        """The flows as one, with the columns of each in turn."""
        joined = cls(flows[0]._gone)
        for indexing in {indexing for flow in flows for indexing in flow._sums}:
            none = np.zeros(next(flow._sums[indexing].shape for flow in flows if indexing in flow._sums))
            joined.add(side_by_side([flow._sums.get(indexing, none) for flow in flows]), indexing)
        return joined

    def is_empty(self, months: range) -> bool:
        return all(table.is_empty(months) for table in self.tables.values())

    @cached_property
    def tables(self) -> dict[Indexing, MonthlyTable]:
        return {
            indexing: MonthlyTable(dollars, self._gone)
            for indexing, dollars in sorted(self._sums.items(), key=lambda item: str(item[0]))
        }

    def in_todays_dollars(self, zeros: Floats) -> Floats:
        """Return the flow's rows as if prices stood still."""
        return sum(self._sums.values(), zeros)


@dataclass
class Period:
    """Months whose cash flows all move at one moment's prices."""

    months: range
    survivor_state: Count
    price: Floats
    january_price: Floats  # over that of the January of the first year
    known_prices: Floats | None = field(default=None, kw_only=True)  # as each month so far began

    def price_at(self, month: Count) -> Amount:
        """Prices as a month began. For one that is not yet known, the period's own stand in."""
        known = self.known_prices
        if known is None:
            return self.price
        row = np.clip(month, 0, len(known) - 1)
        price = known[row, np.arange(known.shape[1])] if np.ndim(row) and known.ndim == 2 else known[row]
        found: Amount = pick(month < len(known), price, self.price)
        return found

    def only(self, months: range) -> Self:
        """Return some of its months."""
        return replace(self, months=months)

    def count(self, table: MonthlyTable) -> Amount:
        return table.total(self.months, self.survivor_state)

    def value(self, flow: CashFlow) -> Amount:
        value: Amount = 0.0
        for indexing, table in flow.tables.items():
            if not table.is_empty(self.months):
                dollars = self._priced(table, indexing)
                value = dollars if isinstance(value, float) and not value else value + dollars
        return value

    def _priced(self, table: MonthlyTable, indexing: Indexing) -> Amount:
        if isinstance(indexing, range):
            return (
                self._priced(table, "monthly") * self.price_at(indexing.start) / self.price_at(indexing.stop)
            )
        dollars = table.total(self.months, self.survivor_state)
        if isinstance(indexing, int):
            return dollars * self.price_at(indexing)
        return (
            dollars
            if indexing == "fixed"
            else dollars * (self.price if indexing == "monthly" else self.january_price)
        )


@dataclass
class MonthByMonth(Period):
    """Months whose cash flows each move at their own prices."""

    prices: Floats

    def only(self, months: range) -> Self:
        first = months.start - self.months.start
        return replace(self, months=months, prices=self.prices[first : first + len(months)])

    @cached_property
    def _price_sum(self) -> Floats:
        total: Floats = np.add.reduce(self.prices, axis=0)
        return total

    def _priced(self, table: MonthlyTable, indexing: Indexing) -> Amount:
        if indexing != "monthly":
            return super()._priced(table, indexing)
        rows = table.rows_of(self.months)
        if (rows == rows[0]).all():
            return times(table.total(self.months[:1], self.survivor_state), self._price_sum)
        value: Floats = np.einsum(
            "mp,mp->p", rows.take(np.atleast_1d(self.survivor_state), axis=1, mode="wrap"), self.prices
        )
        return value
