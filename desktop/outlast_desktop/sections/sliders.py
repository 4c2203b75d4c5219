"""The what-if sliders: spending, retirement ages and the stock share. A drag is one step of undo."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout

from outlast import wording
from outlast.edits.allocation import can_set_stock_share, stock_share, stock_share_range, with_stock_share
from outlast.plan import Plan, PlanError, limits, parse_plan
from outlast.plan.data import with_value
from outlast_desktop.document.drag import Drag
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.theme import styled
from outlast_desktop.widgets.parts import text_label
from outlast_desktop.widgets.slider import Slider

# The spending slider counts in thousands of dollars a year, and reaches this far on each side.
_STEP, _REACH, _LEAST_REACH = 1_000, 0.6, 20
_LATEST_RETIREMENT = 75


_Edit: TypeAlias = Callable[[dict[str, Any], int], Any]  # a plan's data, at a slider's position


def _with_spending(data: dict[str, Any], steps: int) -> Any:
    return with_value(data, ("spending", "amount"), float(steps * _STEP))


def _with_retirement(person: int, data: dict[str, Any], age: int) -> Any:
    return with_value(data, ("people", person, "retire_at"), float(age))


def _with_stocks(data: dict[str, Any], points: int) -> Any:
    return with_stock_share(parse_plan(data), points / 100).to_data()


class _Line:
    def __init__(self, grid: QGridLayout, row: int) -> None:
        self.title, self.slider, self.figure = text_label(wrap=False), Slider(), text_label(wrap=False)
        self.figure.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.figure.setMinimumWidth(self.figure.fontMetrics().horizontalAdvance("$000,000"))
        for place, widget in enumerate((self.title, self.slider, self.figure)):
            grid.addWidget(widget, row, place)

    def show(self, title: str, figure: str, position: int, ends: tuple[int, int]) -> None:
        metrics = self.title.fontMetrics()
        self.title.setText(
            metrics.elidedText(title, Qt.TextElideMode.ElideLeft, 20 * metrics.averageCharWidth())
        )
        self.figure.setText(figure)
        self.slider.setAccessibleName(title)
        self.slider.setAccessibleDescription(figure)
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setRange(min(ends[0], position), max(ends[1], position))
                self.slider.setValue(position)

    def set_shown(self, shown: bool) -> None:
        for widget in (self.title, self.slider, self.figure):
            widget.setHidden(not shown)


class Sliders(QFrame):
    drag_started = Signal(object)  # a Drag
    drag_ended = Signal()

    def __init__(self, document: PlanDocument) -> None:
        super().__init__()
        styled(self, "card")
        self._document = document
        self._drag: object = None
        self._data_before = document.data
        self._spending_ends = (0, 0)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 8, 12, 8)
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(10)
        grid.setColumnStretch(1, 1)
        self.spending, *self.retirement, self.stocks = (_Line(grid, row) for row in range(4))
        self._connect(self.spending, _with_spending, "Change Spending", 5)
        for person, line in enumerate(self.retirement):
            self._connect(line, partial(_with_retirement, person), "Change Retire at age", 1)
        self._connect(self.stocks, _with_stocks, "Change Stock share", 10)
        document.replaced.connect(self._forget_range)
        document.data_changed.connect(self._refresh)
        self._refresh()

    def _connect(self, line: _Line, edit: _Edit, text: str, page: int) -> None:
        line.slider.setPageStep(page)
        line.slider.sliderPressed.connect(partial(self._start_drag, line.slider, edit))
        line.slider.sliderReleased.connect(self._end_drag)
        line.slider.valueChanged.connect(partial(self._move, edit, text))

    def _start_drag(self, slider: Slider, edit: _Edit) -> None:
        self._document.finish_typing()
        self._drag, self._data_before = object(), self._document.data
        span = range(slider.minimum(), slider.maximum() + 1)
        self.drag_started.emit(Drag(span, slider.value, partial(edit, self._document.data)))

    def _end_drag(self) -> None:
        self._drag = None
        self.drag_ended.emit()
        self._refresh()

    def _move(self, edit: _Edit, text: str, position: int) -> None:
        # From the plan before the drag, so that passing 100% in stocks does not lose the split of the rest.
        data = self._data_before if self._drag else self._document.data
        with suppress(PlanError):  # an asset that the chosen history lacks: the slider springs back
            self._document.set_values({(): edit(data, position)}, text, self._drag)
        self._refresh()

    def _forget_range(self) -> None:
        self._spending_ends = (0, 0)

    def _refresh(self) -> None:
        plan = self._document.plan
        steps = round(plan.spending.amount / _STEP)
        # The ends stay put until one is reached, so that the handle does not jump under the hand.
        if not self._spending_ends[0] < steps < self._spending_ends[1] and not self._drag:
            reach = max(round(steps * _REACH), _LEAST_REACH)
            self._spending_ends = (max(steps - reach, 0), min(steps + reach, int(limits.DOLLARS) // _STEP))
        self.spending.show(
            "Spending a year", wording.dollars(plan.spending.amount), steps, self._spending_ends
        )
        for person, line in enumerate(self.retirement):
            works = person < len(plan.people) and plan.month_of("retirement", person) >= 0
            line.set_shown(works)
            if works:
                self._show_retirement(line, plan, person)
        share, (low, high) = stock_share(plan), (round(100 * end) for end in stock_share_range(plan))
        self.stocks.set_shown(can_set_stock_share(plan) and high > low)
        self.stocks.show("Percent in stocks", wording.percent(share, 0), round(share * 100), (low, high))
        for line in (self.spending, *self.retirement, self.stocks):
            line.slider.setEnabled(not self._document.invalid or line.slider.isSliderDown())

    @staticmethod
    def _show_retirement(line: _Line, plan: Plan, person: int) -> None:
        who, youngest = plan.people[person], math.ceil(plan.age_in(0, person))
        oldest = min(max(_LATEST_RETIREMENT, youngest + 5), math.floor(who.plan_to))
        name = plan.name_of(person)
        title = "You retire at" if name == "You" or not plan.is_couple else f"{name} retires at"
        line.show(title, wording.number(who.retire_at, 1), round(who.retire_at), (youngest, oldest))
