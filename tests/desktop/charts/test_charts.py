import re
from xml.etree import ElementTree

import numpy as np
import pytest
import shiboken6
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QFileDialog

from outlast_desktop import theme
from outlast_desktop.charts import scales
from outlast_desktop.charts.card import ChartCard
from outlast_desktop.charts.marks import Axis, Band, Bars, Cells, Chart, Line, Points, Rule
from outlast_desktop.charts.picture import svg_bytes
from outlast_desktop.charts.reading import readout, table_behind
from outlast_desktop.charts.shapes import band_of, histogram, stacked, tornado

AGE, DOLLARS = Axis("Age", "integer"), Axis("Dollars", "dollars")
AGES = [60, 61, 62]
WEALTH = Chart(
    "Wealth",
    AGE,
    DOLLARS,
    [
        Band("Most", AGES, [1, 2, 3], [7, 8, 9]),
        Line("Median", AGES, [4, 5, np.nan]),
        Rule(61, "<b>Pension & co"),
    ],
)
HEATMAP = Chart(
    "Grid",
    Axis("You", names=["60", "61", "62"]),
    Axis("Partner", names=["70", "71"]),
    [
        Cells(
            [["a", "b", "c"], ["d", "e", ""]],
            [[0, 1, 2], [3, 4, None]],
            list("vwxyz"),
            [[1, 2, 3], [4, 5, None]],
        )
    ],
)


@pytest.fixture
def card(qtbot):
    made = ChartCard()
    qtbot.addWidget(made)
    made.resize(500, 320)
    made.show()
    return made


def color_at(card, x, y):
    point = card.plot.place(x, y).toPoint()
    return card.plot.grab().toImage().pixelColor(point)


def test_the_readout_gives_each_series_at_the_nearest_age():
    found = readout(WEALTH, 60.8, 0)
    assert found.heading == "Age: 61"
    assert [row[1:] for row in found.rows] == [("Median", "$5"), ("Most", "$2 to $8")]
    assert [name for _, name, _ in readout(WEALTH, 99, 0).rows] == ["Most"]


def test_the_table_behind_each_kind_of_chart():
    assert table_behind(WEALTH).records()[1] == {"Age": 61, "Most, low": 2, "Most, high": 8, "Median": 5}
    assert table_behind(HEATMAP).rows[0] == ("70", 1, 2, 3)
    sides = tornado(0.5, {"Lower": [0.25, 0.5], "Higher": [0.75, 1.0]})
    swings = Chart("", Axis("Success", "percent"), Axis("Input", names=["Fees", "Age"]), sides)
    assert list(table_behind(swings).rows) == [("Fees", 0.25, 0.75), ("Age", 0.5, 1.0)]
    scatter = Chart("", AGE, DOLLARS, [Points("", [1, 2], [3, 4], labels=["A", "B"])])
    assert table_behind(scatter).rows == [("A", 1, 3), ("B", 2, 4)]
    assert readout(scatter, 1.9, 3.8).heading == "B"


def test_shapes():
    first, second = stacked([0, 1], {"A": [1, -2], "Empty": [0, 0], "B": [3, -4]})
    assert (first.color, second.color, list(second.base)) == (0, 2, [1, -2])
    assert list(histogram("", [-5, 1, 6, 99], 0, 10, bins=2).size) == [0.5, 0.5]
    assert [band_of(value, [1, 2, 3, 4]) for value in (0, 1, 9, None, np.nan)] == [0, 1, 4, None, None]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.floats(-1e13, 1e13) | st.just(np.nan), max_size=4),
    st.sampled_from(["dollars", "integer"]),
    st.integers(-1, 14),
)
def test_an_axis_takes_in_its_values_and_no_two_ticks_read_the_same(values, kind, most):
    axis = Axis("", kind)
    _, span = scales.spans(Chart("", AGE, axis, [Line("", range(len(values)), values)]))
    assert span.low < span.high
    assert all(span.low - 1e-6 <= value <= span.high for value in values if not np.isnan(value))
    texts = [text for _, text in scales.ticks(axis, span, most)]
    assert len(set(texts)) == len(texts) <= max(most, 2) + 1


def test_marks_are_drawn_where_they_belong_and_follow_the_theme(card):
    card.show_chart(
        Chart("", AGE, DOLLARS, [Bars("A", [1, 2], [10, 5]), Bars("B", [1, 2], [0, 5], 1, [10, 5])])
    )
    assert color_at(card, 2, 7.3) == QColor(theme.LIGHT.series[1])
    card.show_chart(Chart("", AGE, DOLLARS, [Bars("A", [1, 2], [10, 5])]))
    assert color_at(card, 2, 7.3) == QColor(theme.LIGHT.surface)
    theme.apply_theme("dark")
    assert color_at(card, 2, 7.3) == QColor(theme.DARK.surface)
    assert color_at(card, 1, 7.3) == QColor(theme.DARK.series[0])


def test_a_chart_is_drawn_in_its_turn_even_after_one_that_was_closed(qtbot, card):
    closed = ChartCard()
    closed.show_chart(WEALTH)
    shiboken6.delete(closed)
    card.show_chart(Chart("", AGE, DOLLARS, [Bars("A", [1], [10])]))
    middle = card.plot.rect().center()
    qtbot.waitUntil(lambda: card.plot.grab().toImage().pixelColor(middle) == QColor(theme.LIGHT.series[0]))


def test_a_cell_is_picked_by_mouse_or_keys(qtbot, card):
    card.show_chart(HEATMAP)
    with qtbot.waitSignal(card.picked) as picked:
        qtbot.mouseClick(card.plot.viewport(), Qt.MouseButton.LeftButton, pos=card.plot.place(2, 0).toPoint())
    assert picked.args == [2, 0]
    with qtbot.waitSignal(card.picked) as picked:
        for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Down, Qt.Key.Key_Return):
            qtbot.keyClick(card.plot, key)
    assert picked.args == [1, 1]
    assert card.plot.readout.heading == "e"


def test_the_menu_saves_pictures_and_figures(card, monkeypatch, tmp_path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "chart"), ""))
    card.show_chart(WEALTH)
    for action in card.menu().actions():
        if action.text().endswith(("…", "table")):
            action.trigger()
    picture = QImage(str(tmp_path / "chart.png"))
    assert picture.width() == 1800
    assert picture.pixelColor(1200, 400).blue() > picture.pixelColor(1200, 400).red()  # inside the band
    words = {text.strip() for text in ElementTree.parse(tmp_path / "chart.svg").getroot().itertext()}
    assert {"Wealth", "Median", "<b>Pension & co", "$0"} <= words
    assert (tmp_path / "chart.csv").read_text(encoding="utf-8-sig").splitlines()[1] == "60,1.00,7.00,4.00"
    assert card.table.isVisible()
    assert not card.plot.isVisible()


def numbers_in(text):
    return [float(number) for number in re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", text)]


@pytest.mark.parametrize(
    ("chart", "key"),
    [(WEALTH, "Median"), (HEATMAP, "v"), (Chart("", AGE, DOLLARS, [Points("Safe", AGES, AGES)]), "Safe")],
)
def test_an_svg_file_keeps_its_legend_in_view_and_stretches_no_pen(chart, key):
    root = ElementTree.fromstring(svg_bytes(chart))
    clips = {
        f"url(#{clip.get('id')})": numbers_in(clip[0].get("d")) for clip in root.findall(".//{*}clipPath")
    }
    legends = 0
    for clipped in root.findall(".//{*}g[@clip-path]"):
        for group in clipped:
            a, b, c, d, _, top = numbers_in(group.get("transform"))
            if len(group) and group.get("stroke") != "none":
                assert [np.hypot(a, b), np.hypot(c, d)] == pytest.approx([1, 1], abs=1e-3)
            for text in (each for each in group if (each.text or "").strip() == key):
                legends += 1
                assert top + float(text.get("y")) > min(clips[clipped.get("clip-path")][1::2])
    assert legends == 1


def test_room_for_labels_puts_no_tick_past_a_certainty():
    axis = Axis("", "percent", 0.8, 1.1)
    span, _ = scales.spans(Chart("", axis, AGE, [Line("", [0.9, 0.99], [60, 61])]))
    assert scales.ticks(axis, span, 10)[-1] == (pytest.approx(1), "100%")
