"""What a chart shows, as plain data that any thread may make.

A mark with a name is in the legend, the readout and the table. A `color` is an index into the theme's
series, or the name of one of its colors, such as "text" or "muted".
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from numpy.typing import NDArray

from outlast.reporting.table import Kind, Table

Values: TypeAlias = Sequence[float] | NDArray[Any]
Color: TypeAlias = int | str


@dataclass(frozen=True)
class Axis:
    title: str
    kind: Kind = "number"
    low: float | None = None  # an end that is None fits the marks
    high: float | None = None
    names: Sequence[str] = ()  # for categories, which stand at 0, 1, 2...
    format: Callable[[float], str] | None = None  # a place on the axis, for the readout's heading


@dataclass(frozen=True)
class Line:
    name: str
    x: Values
    y: Values  # NaN leaves a gap
    color: Color = 0
    dashed: bool = False
    faint: bool = False  # one of many
    label: str = ""  # written at the line's end


@dataclass(frozen=True)
class Band:
    name: str
    x: Values
    low: Values
    high: Values
    color: Color = 0
    opacity: float = 0.2
    may_overflow: bool = False  # the axis need not reach its top


@dataclass(frozen=True)
class Bars:
    """Bars that run from `base` to `base + size`. Horizontal bars stand at `at` on the y axis."""

    name: str
    at: Values
    size: Values
    color: Color = 0
    base: Values | float = 0.0
    width: float = 0.8
    horizontal: bool = False
    labels: Sequence[str] = ()  # written past each bar's end


@dataclass(frozen=True)
class Points:
    name: str
    x: Values
    y: Values
    color: Color = 0
    labels: Sequence[str] = ()
    names: Sequence[str] = ()  # of each point in the readout, where labels would crowd the chart


@dataclass(frozen=True)
class Rule:
    """A line across the chart: upright at an x, or level at a y."""

    at: float
    label: str = ""
    level: bool = False


@dataclass(frozen=True)
class Cells:
    """A heatmap, indexed [y][x] on axes of categories. A cell with no band is not yet known."""

    texts: Sequence[Sequence[str]]
    bands: Sequence[Sequence[int | None]]  # from 0, bad, to 4, good
    band_names: Sequence[str]
    values: Sequence[Sequence[float | None]] | NDArray[Any]
    kind: Kind = "number"
    outlined: tuple[int, int] | None = None  # the x and y of a cell to single out


Mark: TypeAlias = Line | Band | Bars | Points | Rule | Cells


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    note: str = ""  # a line under the title
    table: Table | None = None  # the table behind the chart, if not the one that its marks give
