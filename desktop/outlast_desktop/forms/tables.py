"""Editors for values that are several numbers: a mix, a short table, a set of months, an order."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from outlast import wording
from outlast.edits.allocation import fitted
from outlast.plan import FieldPath, PlanError, limits
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.editor import Editor, is_within
from outlast_desktop.forms.form import DynamicForm, Form
from outlast_desktop.forms.inputs import ChoiceInput, Input, NumberInput
from outlast_desktop.forms.rows import FieldRow, asset_name
from outlast_desktop.theme import styled
from outlast_desktop.widgets.date_text import MONTH_NAMES
from outlast_desktop.widgets.parts import link_button, plain_label, text_label

# A column's key in each row, its title, and what makes its cells.
ColumnEditor: TypeAlias = tuple[str | int, str, Callable[[PlanDocument, FieldPath], Input]]
dollars_input = partial(NumberInput, kind="dollars")
_FIRST_WORKING_AGE, _PENSION_AGES = 16, range(55, 71)
_BRACKET_STEP = 50_000.0  # where a new bracket starts, above the last


def _entry_row(
    form: Form, key: str, title: str, cell: NumberInput, write: Callable[[str, Any], None]
) -> None:
    cell.write = partial(write, key)
    form.add(FieldRow(cell, title))
    form.column.setSpacing(4)


def _with_entry(entries: dict[str, float], key: str, value: float | None) -> dict[str, float]:
    return {name: number for name, number in (entries | {key: value}).items() if number}


class AllocationEditor(Form):
    """A weight for each of the market's assets."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path)
        self._last: str | None = None
        self.column.setSpacing(4)
        self.add(DynamicForm(document, path, self._names, self._fill))
        self.add(self.reason_label())
        self.add(link_button("Adjust the others to make 100%", self._fit), self._is_wrong)

    def show_problems(self, problems: Sequence[PlanError]) -> list[PlanError]:
        left = super().show_problems(problems)
        if any(problem.path == self.path for problem in problems):
            for cell in self.findChildren(NumberInput):
                styled(cell.control, "invalid" if cell.value() else "")
        return left

    def _assets(self) -> list[str]:
        return [asset["name"] for asset in self.document.data["market"]["assets"]]

    def _names(self) -> tuple[str, ...]:
        # One that the market has lost is listed too, so that it can be emptied.
        return tuple(dict.fromkeys((*self._assets(), *self.value())))

    def _is_wrong(self) -> bool:
        return any(is_within(problem.path, self.path) for problem in self.document.invalid)

    def _fill(self, form: Form) -> None:
        for name in self._names():
            cell = NumberInput(self.document, (*self.path, name), "percent", "0%")
            _entry_row(form, name, asset_name(name), cell, self._write)

    def _write(self, name: str, weight: float | None) -> None:
        self._last = name
        self.document.set_value(self.path, _with_entry(self.value(), name, weight) or {name: 0.0})

    def _fit(self) -> None:
        assets = self._assets()
        keep = self._last if self._last in assets else None
        self.document.set_value(self.path, fitted(self.value(), keep, assets))


class PastConversionsEditor(DynamicForm):
    """An amount for each year that can still bear a penalty, and for any other that the plan has."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path, self._years, self._fill)

    def _years(self) -> tuple[str, ...]:
        start = self.document.plan.start_year
        return tuple(sorted({*map(str, range(start - 5, start + 1)), *self.value()}, reverse=True))

    def _fill(self, form: Form) -> None:
        for year in self._years():
            cell = NumberInput(self.document, (*self.path, year), "dollars", "None")
            _entry_row(form, year, f"Converted in {year}", cell, self._write)

    def _write(self, year: str, amount: float | None) -> None:
        self.document.set_value(self.path, _with_entry(self.value(), year, amount))


class _AmountGrid(DynamicForm):
    """An amount for each of some keys, in two columns."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path, self._keys, self._fill)

    def _keys(self) -> tuple[str, ...]:
        raise NotImplementedError

    def _name(self, key: str) -> str:
        raise NotImplementedError

    def _write(self, key: str, amount: float | None) -> None:
        raise NotImplementedError

    def _fill(self, form: Form) -> None:
        grid = QGridLayout()
        grid.setSpacing(4)
        form.column.addLayout(grid)
        for place, key in enumerate(self._keys()):
            cell = form.adopt(NumberInput(self.document, (*self.path, key), "dollars", "None"))
            cell.write = partial(self._write, key)
            cell.set_name(self._name(key))
            row, side = divmod(place, 2)
            label = text_label(key if key.isdigit() else f"{float(key):.1f}", "muted", wrap=False)
            grid.addWidget(label, row, 2 * side, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(cell, row, 2 * side + 1)


class EarningsEditor(_AmountGrid):
    """An amount for each year from 16 on, and for any other that the record has."""

    def _keys(self) -> tuple[str, ...]:
        born = int(self.document.value((*self.path[:2], "born"))[:4])
        years = range(born + _FIRST_WORKING_AGE, self.document.plan.start_year)
        return tuple(sorted({*map(str, years), *self.value()}, reverse=True))

    def _name(self, key: str) -> str:
        return f"Earned in {key}"

    def _write(self, key: str, amount: float | None) -> None:
        self.document.set_value(self.path, _with_entry(self.value(), key, amount) or {key: 0.0})


class ByAgeEditor(_AmountGrid):
    """A pension's yearly amount for each age at which one commonly starts, and for any other that it has."""

    def _keys(self) -> tuple[str, ...]:
        plan = self.document.plan
        now = int(plan.age_in(0, min(self.document.value((*self.path[:2], "owner")), len(plan.people) - 1)))
        return tuple(sorted({*(str(age) for age in _PENSION_AGES if age >= now), *self.value()}, key=float))

    def _name(self, key: str) -> str:
        return f"Amount at {wording.age(float(key))}"

    def _write(self, key: str, amount: float | None) -> None:
        amounts = {age: each for age, each in (self.value() | {key: amount}).items() if each is not None}
        self.document.set_value(self.path, amounts or {key: 0.0})


class TableEditor(Form):
    """Rows of a few cells each. `next_row(rows)` gives the row that Add appends."""

    def __init__(
        self,
        document: PlanDocument,
        path: FieldPath,
        noun: str,
        columns: Sequence[ColumnEditor],
        next_row: Callable[[list[Any]], Any],
        counts: range,
    ) -> None:
        super().__init__(document, path)
        self._noun, self._columns, self._next_row, self._counts = noun, columns, next_row, counts
        self.column.setSpacing(2)
        self.add(DynamicForm(document, path, lambda: len(self.value()), self._fill))
        self.add_button = self.add(
            link_button(f"+ Add {noun}", self._append), lambda: len(self.value()) + 1 in counts
        )

    def reveal(self, path: FieldPath) -> QWidget | None:
        return self.add_button if path == self.path else super().reveal(path)

    def _fill(self, form: Form) -> None:
        grid = QGridLayout()
        grid.setSpacing(4)
        form.column.addLayout(grid)
        for place, (_, title, _) in enumerate(self._columns if self.value() else ()):
            grid.addWidget(plain_label(title, "help"), 0, place)
            grid.setColumnStretch(place, 1)
        for row in range(len(self.value())):
            for place, (key, title, make) in enumerate(self._columns):
                cell = form.adopt(make(self.document, (*self.path, row, key)))
                cell.set_name(f"{title}, {self._noun} {row + 1}")
                grid.addWidget(cell, row + 1, place)
            remove = link_button("Remove", partial(self._remove, row))
            remove.setAccessibleName(f"Remove {self._noun} {row + 1}")
            remove.setEnabled(len(self.value()) - 1 in self._counts)
            grid.addWidget(remove, row + 1, len(self._columns))

    def _append(self) -> None:
        self.document.finish_typing()
        rows = self.value()
        self.document.set_value(self.path, [*rows, self._next_row(rows)], f"Add {self._noun}")
        if cell := self.reveal((*self.path, len(rows))):
            cell.setFocus()

    def _remove(self, row: int) -> None:
        self.document.finish_typing()
        rows = self.value()
        self.add_button.setFocus()
        self.document.set_value(self.path, rows[:row] + rows[row + 1 :], f"Remove {self._noun}")


class MonthsEditor(Editor):
    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path)
        self.boxes = [QCheckBox(name[:3]) for name in MONTH_NAMES]
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, box in enumerate(self.boxes):
            box.setAccessibleName(MONTH_NAMES[index])
            box.clicked.connect(self._write)
            grid.addWidget(box, *divmod(index, 6))

    def refresh(self) -> None:
        for month, box in enumerate(self.boxes, start=1):
            box.setChecked(month in self.value())

    def reveal(self, path: FieldPath) -> QWidget | None:
        return self.boxes[0] if self.covers(path) else None

    def _write(self) -> None:
        months = [month for month, box in enumerate(self.boxes, start=1) if box.isChecked()]
        self.document.set_value(self.path, months)


class OrderEditor(Editor):
    """The kinds of account in order. Choosing one for a place swaps it with the one that was there."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, name in enumerate(("1st", "2nd", "3rd", "4th")):
            choice = self.adopt(ChoiceInput(document, (*path, place), list(wording.KIND_NAMES.items())))
            choice.set_name(f"Kind of account drawn on {name}")
            choice.write = partial(self._swap, place)
            row, side = divmod(place, 2)
            grid.addWidget(text_label(name, "muted", wrap=False), row, 2 * side)
            grid.addWidget(choice, row, 2 * side + 1)
            grid.setColumnStretch(2 * side + 1, 1)

    def _swap(self, place: int, kind: str) -> None:
        order = list(self.value())
        order[order.index(kind)], order[place] = order[place], kind
        self.document.set_value(self.path, order)


def brackets_editor(document: PlanDocument, path: FieldPath) -> TableEditor:
    columns: list[ColumnEditor] = [
        (0, "From", dollars_input),
        (1, "Rate", partial(NumberInput, kind="percent")),
    ]
    counts = range(1, limits.BRACKETS + 1)
    return TableEditor(
        document, path, "bracket", columns, lambda rows: [rows[-1][0] + _BRACKET_STEP, rows[-1][1]], counts
    )
