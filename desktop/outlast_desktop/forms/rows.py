"""One labeled field: its title, control, help and, when it is wrong, the reason."""

from typing import Any

from PySide6.QtWidgets import QWidget

from outlast.plan import FieldPath
from outlast.plan.fields import FieldSpec
from outlast.plan.walk import account_names
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms import inputs
from outlast_desktop.forms.editor import DynamicText, Editor, resolve_text
from outlast_desktop.widgets.number_text import NumberKind
from outlast_desktop.widgets.parts import column, plain_label, side_by_side

_CONTROL_DIGITS = 25


def control_width(widget: QWidget, digits: int = _CONTROL_DIGITS) -> int:
    return widget.fontMetrics().horizontalAdvance("0" * digits)


class FieldRow(Editor):
    """A titled field. The title stands beside one control, and above any larger editor.

    The help for one control is left to the `HelpBar`, unless the row `explains` itself.
    """

    def __init__(
        self,
        editor: Editor,
        title: DynamicText,
        help: DynamicText = "",
        *,
        explains: bool = False,
        digits: int = _CONTROL_DIGITS,
    ) -> None:
        super().__init__(editor.document, editor.path)
        self.editor = self.adopt(editor)
        self._words = (title, help)
        self._title, self._help = plain_label(), plain_label(role="help")
        self._explains = explains or not isinstance(editor, inputs.Input)
        self.words = ("", "")  # its title and help, as they now are
        layout = column(self, 3)
        if not isinstance(editor, inputs.Input):
            stacked: tuple[QWidget, ...] = (self._title, self._help, editor, self.reason_label())
        elif isinstance(editor, inputs.SwitchInput):
            stacked = (editor, self.reason_label(), self._help)
            self._title.setParent(self)
            self._title.hide()
        else:
            editor.setFixedWidth(control_width(self, digits))
            layout.addLayout(side_by_side(self._title, editor))
            stacked = (self.reason_label(), self._help)
        for widget in stacked:
            layout.addWidget(widget)

    def refresh(self) -> None:
        title, help = map(resolve_text, self._words)
        if (title, help) != self.words:
            self.words = (title, help)
            self._title.setText(title)
            self._help.setText(help)
            self._help.setVisible(bool(help) and self._explains)
            if isinstance(self.editor, inputs.Input):
                self.editor.set_name(title, help)
        super().refresh()

    def covers(self, path: FieldPath) -> bool:
        return self.applies and self.editor.covers(path)

    def reveal(self, path: FieldPath) -> QWidget | None:
        # A problem may name a spot, such as a whole table, that has no control of its own.
        return super().reveal(path) or (super().reveal(self.path) if self.covers(path) else None)


def takes_retirement(spec: FieldSpec) -> bool:
    return spec.unit == "age" and str in spec.types


def input_for(document: PlanDocument, path: FieldPath, spec: FieldSpec) -> inputs.Input:
    """The control that suits a field with a single value."""
    empty = spec.empty if spec.optional else None
    if spec.choices:
        return inputs.ChoiceInput(document, path, [(value, spec.name_of(value)) for value in spec.choices])
    if spec.names and spec.unit is None:
        nothing: list[tuple[Any, str]] = [(None, spec.empty)] if spec.optional else []
        return inputs.ChoiceInput(document, path, [*nothing, *spec.names.items()])
    if spec.names:
        return inputs.NamedAmountInput(document, path, spec.names, empty)
    if bool in spec.types:
        return inputs.SwitchInput(document, path)
    match spec.unit:
        case "person":
            return inputs.ChoiceInput(document, path, lambda: _people(document, spec))
        case "account":
            return inputs.ChoiceInput(document, path, lambda: _accounts(document, path, spec))
        case "dollars_a_year" | "dollars_a_month":
            return inputs.AmountInput(document, path, 12 if spec.unit == "dollars_a_year" else 1, empty)
        case "age":
            return inputs.AgeInput(document, path, takes_retirement(spec), empty)
        case "date":
            return inputs.BirthDateInput(document, path)
        case "month":
            return inputs.MonthInput(document, path)
        case "dollars" | "percent" | "year":
            return inputs.NumberInput(document, path, spec.unit, empty)
    if str in spec.types:
        return inputs.TypedInput(document, path)
    kind: NumberKind = "whole" if int in spec.types else "number"
    return inputs.NumberInput(document, path, kind, empty, "months" if spec.unit == "months" else "")


def _people(document: PlanDocument, spec: FieldSpec) -> list[tuple[Any, str]]:
    nobody: list[tuple[Any, str]] = [(None, spec.empty)] if spec.optional else []
    return nobody + [(person, document.draft.name_of(person)) for person in document.draft.everyone]


def _accounts(document: PlanDocument, path: FieldPath, spec: FieldSpec) -> list[tuple[Any, str]]:
    plan, chosen = document.draft, document.value(path)
    none: list[tuple[Any, str]] = [(None, spec.empty)] if spec.optional else []
    return none + [
        (index, name)
        for index, name in enumerate(account_names(plan))
        if index == chosen or plan.accounts[index].kind in spec.offered_kinds
    ]


def asset_name(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")
