"""A chart in the window: its title, its menu, and the table behind it."""

from functools import cached_property

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QMenu,
    QStackedLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from outlast_desktop.charts.draw_queue import queue_draw
from outlast_desktop.charts.marks import Chart
from outlast_desktop.charts.picture import chart_image, png_bytes, svg_bytes
from outlast_desktop.charts.plot import Plot
from outlast_desktop.charts.reading import table_behind
from outlast_desktop.overrides import qt_override
from outlast_desktop.theme import icon_file, styled, text_scale
from outlast_desktop.widgets.exporting import export_bytes, export_table
from outlast_desktop.widgets.parts import column, text_label
from outlast_desktop.widgets.table import TableView, copy_table


class ChartCard(QFrame):
    """Shows a chart, as often as `show_chart` is called. `height` is the least that the card takes."""

    picked = Signal(float, float)  # the x and y of the point or cell that was clicked

    def __init__(self, height: int = 220, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        styled(self, "card")
        self.setMinimumSize(240, round(height * text_scale()))
        self.chart: Chart | None = None
        self.table: TableView | None = None
        self._title, self._note = text_label("", "heading"), text_label("", "help")
        self._note.hide()
        self._button = QToolButton()
        self._button.setIcon(QIcon(str(icon_file("more.svg"))))
        self._button.setToolTip("Show as a table, copy or save")
        self._button.setAccessibleName("Chart menu")
        self._button.setEnabled(False)
        self._button.clicked.connect(self._drop_menu)
        header = QHBoxLayout()
        header.addWidget(self._title, 1)
        header.addWidget(self._button, 0, Qt.AlignmentFlag.AlignTop)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 7, 8, 6)
        layout.setSpacing(2)
        layout.addLayout(header)
        layout.addWidget(self._note)
        self._faces = QStackedLayout()
        layout.addLayout(self._faces, 1)
        self._canvas = QWidget()
        self._faces.addWidget(self._canvas)

    @cached_property
    def plot(self) -> Plot:
        """The plot, built on first use, since a page of them at once would pause the window."""
        plot = Plot(self._canvas)
        plot.picked.connect(self.picked)
        column(self._canvas).addWidget(plot)
        plot.show()
        if self.chart is not None:
            plot.show_chart(self.chart)
        return plot

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self._title.setText(chart.title)
        self._note.setText(chart.note)
        self._note.setVisible(bool(chart.note))
        self._button.setEnabled(True)
        self._button.setAccessibleName(f"Menu of the chart {chart.title}")
        if "plot" in vars(self):
            self.plot.show_chart(chart)
        else:
            queue_draw(self, lambda: self.plot)
        self.show_as_table(self._faces.currentIndex() == 1)

    def show_as_table(self, wanted: bool) -> None:
        if wanted and self.chart is not None:
            if self.table is None:
                self.table = TableView(self)
                self._faces.addWidget(self.table)
            self.table.show_table(table_behind(self.chart))
        self._faces.setCurrentIndex(int(wanted))

    def menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if (chart := self.chart) is not None:
            as_table = self._faces.currentIndex() == 1
            menu.addAction(
                "Show as &chart" if as_table else "Show as &table", lambda: self.show_as_table(not as_table)
            )
            menu.addSeparator()
            menu.addAction("Copy &picture", lambda: QApplication.clipboard().setImage(chart_image(chart)))
            menu.addAction("Copy &figures", lambda: copy_table(table_behind(chart)))
            menu.addSeparator()
            menu.addAction(
                "Save as P&NG…", lambda: export_bytes(self, chart.title, "png", lambda: png_bytes(chart))
            )
            menu.addAction(
                "Save as &SVG…", lambda: export_bytes(self, chart.title, "svg", lambda: svg_bytes(chart))
            )
            menu.addAction("&Export CSV…", lambda: export_table(self, table_behind(chart)))
        return menu

    def _drop_menu(self) -> None:
        self.menu().popup(self._button.mapToGlobal(self._button.rect().bottomLeft()))

    @qt_override
    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu().popup(event.globalPos())
