"""A table of results, which the window, the report, the command line and CSV files all show."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from outlast import wording

# A percent is held as a fraction. An integer is a year, an age or a count, and has no thousands mark.
# A decimal is a number that is always shown to two places, so that a column of them lines up.
Kind: TypeAlias = Literal["text", "dollars", "percent", "number", "decimal", "integer"]
# None is an empty cell. Text may stand in a column of any kind.
Cell: TypeAlias = str | int | float | None


@dataclass(frozen=True)
class Column:
    key: str  # the header in a CSV file
    title: str  # the header for people
    kind: Kind = "text"


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    rows: Sequence[Sequence[Cell]]

    @classmethod
    def of_columns(cls, title: str, columns: Iterable[tuple[Column, Iterable[Any]]]) -> Self:
        """Make a table from each column's values, which may be arrays."""
        headers, values = zip(*columns, strict=True)
        plain = (cells.tolist() if isinstance(cells, np.ndarray) else cells for cells in values)
        return cls(title, headers, tuple(zip(*plain, strict=True)))

    def values(self, key: str) -> list[Cell]:
        index = [column.key for column in self.columns].index(key)
        return [row[index] for row in self.rows]

    def select(self, keys: Iterable[str]) -> Self:
        """The same rows, with only these columns."""
        by_key = {column.key: column for column in self.columns}
        return self.of_columns(self.title, ((by_key[key], self.values(key)) for key in keys))

    def rounded(self) -> Self:
        """The same table with dollars to three figures, for sums that are far from certain."""
        rows = [
            [
                float(f"{cell:.3g}") if column.kind == "dollars" and isinstance(cell, float) else cell
                for column, cell in zip(self.columns, row, strict=True)
            ]
            for row in self.rows
        ]
        return replace(self, rows=rows)

    def records(self) -> list[dict[str, Cell]]:
        """The rows as dictionaries, by their columns' keys."""
        return [
            {column.key: cell for column, cell in zip(self.columns, row, strict=True)} for row in self.rows
        ]


def shown(cell: Cell, kind: Kind) -> str:
    """A cell as people read it."""
    if isinstance(cell, str):
        return cell
    if cell is None or not math.isfinite(cell):
        return ""
    if kind == "dollars":
        return wording.dollars(cell)
    if kind == "percent":
        # A failure in one future of thousands must not read as none.
        return wording.chance(cell, 1) if 1e-6 < cell < 1 - 1e-6 else wording.percent(cell, 1)
    if kind == "decimal":
        return f"{cell:z,.2f}"
    return f"{cell:.0f}" if kind == "integer" else wording.number(cell, 3)
