"""The usual kinds of chart, made of marks."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence

import numpy as np

from outlast.arrays import Floats
from outlast_desktop.charts.marks import Band, Bars, Color, Line, Mark, Values


def fan(x: Values, percentiles: Mapping[int, Values], color: Color = 0) -> list[Mark]:
    """The median, and bands around it. It needs the percentiles 5, 10, 25, 50, 75, 90 and 95."""
    return [
        Band("90% of futures", x, percentiles[5], percentiles[95], color, 0.12, may_overflow=True),
        Band("80%", x, percentiles[10], percentiles[90], color, 0.16, may_overflow=True),
        Band("50%", x, percentiles[25], percentiles[75], color, 0.24),
        Line("Typical", x, percentiles[50], color),
    ]


def slim_fan(name: str, x: Values, percentiles: Mapping[int, Values], color: Color) -> list[Mark]:
    """The median and one band, from percentile 10 to 90, for laying several fans over each other."""
    return [
        Band(name, x, percentiles[10], percentiles[90], color, 0.13),
        Line(name, x, percentiles[50], color),
    ]


def bundle(name: str, x: Values, rows: Floats, color: Color) -> list[Mark]:
    """Many faint lines under one name in the legend. They are drawn as one line with gaps, which is quicker."""
    gapped = np.column_stack([rows, np.full(len(rows), np.nan)])
    return [
        Line(name, [], [], color),
        Line("", np.tile(np.append(x, x[-1]), len(rows)), gapped.ravel(), color, faint=True),
    ]


def stacked(x: Values, layers: Mapping[str, Values]) -> list[Mark]:
    """Bars on top of each other, and below the axis when negative. A layer keeps its color when others are empty."""
    above, below = np.zeros(len(x)), np.zeros(len(x))
    marks: list[Mark] = []
    for color, (name, layer) in enumerate(layers.items()):
        size = np.nan_to_num(np.asarray(layer, dtype=float))
        if np.abs(size).max(initial=0) >= 0.005:
            marks.append(Bars(name, x, size, color, np.where(size < 0, below, above)))
            above, below = above + size.clip(min=0), below + size.clip(max=0)
    return marks


def histogram(
    name: str, values: Values, low: float, high: float, bins: int = 30, color: Color = 0, out_of: int = 0
) -> Bars:
    """The share of the values, or of `out_of`, in each bin. Those beyond an end count in its bin."""
    counts, edges = np.histogram(np.clip(values, low, high), bins, (low, high))
    width = float(edges[1] - edges[0])
    return Bars(name, edges[:-1] + width / 2, counts / max(out_of, len(values), 1), color, width=0.9 * width)


def tornado(
    base: float, sides: Mapping[str, Values], labels: Mapping[str, Sequence[str]] | None = None
) -> list[Mark]:
    """Bars from `base` to the outcomes of each of two sides, on a y axis of categories."""
    return [
        Bars(
            name,
            np.arange(len(outcomes)) + shift,
            np.asarray(outcomes, dtype=float) - base,
            color,
            base,
            width=0.38,
            horizontal=True,
            labels=labels[name] if labels else (),
        )
        for (name, outcomes), color, shift in zip(sides.items(), (1, 0), (-0.2, 0.2), strict=True)
    ]


def band_of(value: float | None, edges: Sequence[float]) -> int | None:
    """The band of a heatmap's cell, given the four edges between the five bands."""
    return None if value is None or np.isnan(value) else bisect_right(edges, value)
