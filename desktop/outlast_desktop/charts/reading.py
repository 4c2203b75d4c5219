"""A chart in words and figures: the readout at a point, and the table behind it."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import Floats
from outlast.reporting.table import Cell, Column, Table, shown
from outlast_desktop.charts.marks import Axis, Band, Bars, Cells, Chart, Color, Line, Points
from outlast_desktop.charts.scales import bar_ends, floats, spans


@dataclass(frozen=True)
class Readout:
    heading: str
    rows: list[tuple[Color | None, str, str]]  # a swatch, a name and a value
    x: float
    y: float | None = None  # None: the readout is of the whole upright line at x


@dataclass(frozen=True)
class _Series:
    name: str
    color: Color
    at: Floats
    values: tuple[Floats, ...]  # one, or a band's low and high


def readout(chart: Chart, x: float, y: float) -> Readout | None:
    """What stands nearest to a point."""
    if cells := _cells(chart):
        column, row = _category(chart.x, x), _category(chart.y, y)
        where = [(None, chart.y.title, chart.y.names[row]), (None, chart.x.title, chart.x.names[column])]
        return Readout(cells.texts[row][column] or "No answer", list(where), column, row)
    series = _series(chart)
    if not series:
        return _nearest_point(chart, x, y)
    sideways = _is_sideways(chart)
    along, out, wanted = (chart.y, chart.x, y) if sideways else (chart.x, chart.y, x)
    places = np.concatenate([each.at for each in series])
    at = float(places[np.abs(places - wanted).argmin()])
    rows: list[tuple[Color | None, str, str]] = []
    for each in reversed(series):
        if each.at.min() <= at <= each.at.max():
            index = int(np.abs(each.at - at).argmin())
            if all(np.isfinite(values[index]) for values in each.values):
                text = " to ".join(_text(out, values[index]) for values in each.values)
                rows.append((each.color, each.name, text))
    place = along.format(at) if along.format else _text(along, at)
    heading = place if along.names or along.format else f"{along.title}: {place}"
    return Readout(heading, rows, x, at) if sideways else Readout(heading, rows, at)


def stops(chart: Chart) -> list[tuple[float, float]]:
    """The points that the arrow keys step through."""
    if _cells(chart):
        return [(x, y) for y in range(len(chart.y.names)) for x in range(len(chart.x.names))]
    if series := _series(chart):
        places = _places(series)
        across, _ = spans(chart)
        middle = (across.low + across.high) / 2
        return [(middle, at) if _is_sideways(chart) else (at, 0.0) for at in places]
    return sorted((x, y) for _, x, y in _points(chart))


def table_behind(chart: Chart) -> Table:
    if chart.table is not None:
        return chart.table
    if cells := _cells(chart):
        corner = f"{chart.y.title} / {chart.x.title}"
        columns = (Column(corner, corner), *(Column(name, name, cells.kind) for name in chart.x.names))
        grid = np.asarray(cells.values, dtype=float).tolist()
        return Table(
            chart.title, columns, [(name, *row) for name, row in zip(chart.y.names, grid, strict=True)]
        )
    series = _series(chart)
    if not series:
        columns = (Column("name", "Name"), _column(chart.x.title, chart.x), _column(chart.y.title, chart.y))
        return Table(chart.title, columns, _points(chart))
    along, out = (chart.y, chart.x) if _is_sideways(chart) else (chart.x, chart.y)
    places = _places(series)
    headers = [_column(along.title, along)]
    values: list[list[Cell]] = [[_text(along, at) if along.names else at for at in places]]
    if along.kind == "integer" and not along.names:
        values = [[int(at) for at in places]]  # someone of 60¾ is 60
    for each in series:
        for suffix, numbers in zip(
            (", low", ", high") if each.values[1:] else ("",), each.values, strict=True
        ):
            by_place = dict(zip(each.at.tolist(), numbers.tolist(), strict=True))
            headers.append(_column(each.name + suffix, out))
            values.append([by_place.get(at) for at in places])
    return Table.of_columns(chart.title, zip(headers, values, strict=True))


def _series(chart: Chart) -> list[_Series]:
    found = []
    for mark in chart.marks:
        match mark:
            case Line():
                found.append(_Series(mark.name, mark.color, floats(mark.x), (floats(mark.y),)))
            case Band():
                found.append(
                    _Series(mark.name, mark.color, floats(mark.x), (floats(mark.low), floats(mark.high)))
                )
            case Bars():
                named = (chart.y if mark.horizontal else chart.x).names
                at = floats(mark.at).round() + 0.0 if named else floats(mark.at)
                value = bar_ends(mark) if mark.horizontal else floats(mark.size)
                found.append(_Series(mark.name, mark.color, at, (value,)))
    return [each for each in found if each.name and each.at.size]


def _places(series: list[_Series]) -> list[float]:
    return sorted({at for each in series for at in each.at.tolist()})


def _points(chart: Chart) -> list[tuple[str, float, float]]:
    return [
        ((mark.names or mark.labels or [mark.name] * len(mark.x))[index], float(x), float(y))
        for mark in chart.marks
        if isinstance(mark, Points)
        for index, (x, y) in enumerate(zip(mark.x, mark.y, strict=True))
        if np.isfinite(x + y)
    ]


def _nearest_point(chart: Chart, x: float, y: float) -> Readout | None:
    if not (points := _points(chart)):
        return None
    wide, tall = (span.high - span.low for span in spans(chart))
    name, x, y = min(points, key=lambda point: np.hypot((point[1] - x) / wide, (point[2] - y) / tall))
    return Readout(
        name, [(None, chart.x.title, _text(chart.x, x)), (None, chart.y.title, _text(chart.y, y))], x, y
    )


def _cells(chart: Chart) -> Cells | None:
    return next((mark for mark in chart.marks if isinstance(mark, Cells)), None)


def _is_sideways(chart: Chart) -> bool:
    return any(isinstance(mark, Bars) and mark.horizontal for mark in chart.marks)


def _category(axis: Axis, value: float) -> int:
    return min(max(round(value), 0), len(axis.names) - 1)


def _text(axis: Axis, value: float) -> str:
    return axis.names[_category(axis, value)] if axis.names else shown(float(value), axis.kind)


def _column(title: str, axis: Axis) -> Column:
    return Column(title, title, "text" if axis.names else axis.kind)
