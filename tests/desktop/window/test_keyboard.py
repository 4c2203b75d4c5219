import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from outlast_desktop.charts.card import ChartCard
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.window.tabs import page_titles
from tests.desktop.driving import activate
from tests.questions.plans import short_couple

MOST_STOPS = 200


@pytest.fixture
def window(open_window):
    opened = open_window(short_couple())
    activate(opened)
    return opened


def each_page(window):
    tabs = window.results.tabs
    yield from map(tabs.open, page_titles())


def a_round_of(key, window):
    """The controls that a key visits, from the tabs until it is back there."""
    bar, stops = window.results.tabs.tabBar(), []
    bar.setFocus()
    for _ in range(MOST_STOPS):
        QTest.keyClick(QApplication.focusWidget(), key)
        if bar.hasFocus():
            return list(dict.fromkeys(stops))
        stops.append(QApplication.focusWidget())
    pytest.fail(f"the focus is trapped near {stops[-1].accessibleName()}")


def is_for_tab(widget):
    if isinstance(widget, QAbstractButton) and widget.group():
        return widget.isChecked()
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and not widget.focusProxy()


def test_tab_reaches_every_control_of_every_page_by_name_and_comes_round(qtbot, window):
    for page in each_page(window):
        qtbot.waitUntil(
            lambda: not any(each.is_busy for each in window.findChildren(Worker)), timeout=120_000
        )
        for card in page.findChildren(ChartCard):
            if card.chart:
                card.plot.place(0, 0)  # drawn now, not in its turn
        QApplication.processEvents()
        stops = a_round_of(Qt.Key.Key_Tab, window)
        controls = {each for each in page.findChildren(QWidget) if each.isVisible() and each.isEnabled()}
        assert set(filter(is_for_tab, controls)) <= set(stops)
        assert window.inputs.sliders.spending.slider in stops
        assert [each for each in stops if not (each.accessibleName() or getattr(each, "text", str)())] == []
        assert a_round_of(Qt.Key.Key_Backtab, window) == stops[::-1]


def test_the_arrow_keys_turn_the_pages_of_a_tab(window):
    window.resize(1366, 768)
    tabs = window.results.tabs
    tabs.open("What matters")
    QApplication.processEvents()
    tabs.explore_bar.buttons["What matters"].setFocus()
    QTest.keyClick(tabs.explore_bar.buttons["What matters"], Qt.Key.Key_Left)
    assert tabs.current is tabs.view("Risk")
