"""Single controls, each bound to one value of the plan."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtWidgets import QCheckBox, QWidget

from outlast import wording
from outlast.dates import absolute_month, format_month
from outlast.plan import FieldPath, PlanError, limits
from outlast.plan.walk import ref_at
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.editor import Editor, is_within
from outlast_desktop.theme import styled
from outlast_desktop.widgets.date_text import format_date, parse_age, parse_date, parse_month
from outlast_desktop.widgets.fields import ChoiceBox, ParsedField
from outlast_desktop.widgets.number_text import (
    NumberKind,
    Unreadable,
    format_number,
    parse_number,
    split_period,
    tidied,
)
from outlast_desktop.widgets.parts import side_by_side

Choices: TypeAlias = Sequence[tuple[Any, str]]


class Input(Editor):
    """A bare control. Replace `write` when an edit must change more than its own value."""

    def __init__(self, document: PlanDocument, path: FieldPath, control: QWidget) -> None:
        super().__init__(document, path)
        self.control = control
        self.write: Callable[[Any], object] = lambda value: document.set_value(path, value)
        self.line = side_by_side(control, spacing=4)
        self.setLayout(self.line)
        self.setFocusProxy(control)

    def set_name(self, name: str, help: str = "") -> None:
        self.control.setAccessibleName(name)
        self.control.setAccessibleDescription(help)

    def show_problems(self, problems: Sequence[PlanError]) -> list[PlanError]:
        styled(self.control, "invalid" if any(self.covers(problem.path) for problem in problems) else "")
        return list(problems)

    def reveal(self, path: FieldPath) -> QWidget | None:
        return self.control if is_within(self.path, path) else None

    def _edited(self, value: Any) -> None:
        self.write(value)
        self.refresh()


class TypedInput(Input):
    """A line of text. With `empty`, the words shown in an empty field, it may be left so, for None."""

    def __init__(self, document: PlanDocument, path: FieldPath, empty: str | None = None) -> None:
        self.field = ParsedField(self._read, self.format)
        super().__init__(document, path, self.field)
        self._optional = empty is not None
        self.field.setPlaceholderText(empty or "")
        self.field.committed.connect(self._edited)
        self.field.problem_changed.connect(self._refused)
        document.finishing_typing.connect(self.field.commit)

    def parse(self, text: str) -> Any:
        if len(text) > limits.NAME_LENGTH:
            raise Unreadable(f"Use at most {limits.NAME_LENGTH} characters.")
        return text.strip()

    def format(self, value: Any) -> str:
        return str(value)

    def hint(self) -> str:
        return ""

    def refresh(self) -> None:
        forgotten = self.field.problem and not self.document.is_unreadable(self.path)
        if self.value() != self.field.value() or forgotten:
            self.field.set_value(self.value())
        self.field.set_hint(self.hint())

    def _read(self, text: str) -> Any:
        return None if self._optional and not text.strip() else self.parse(text)

    def _refused(self, reason: str | None) -> None:
        self.document.set_unreadable(self.path, reason)


class NumberInput(TypedInput):
    def __init__(
        self,
        document: PlanDocument,
        path: FieldPath,
        kind: NumberKind,
        empty: str | None = None,
        unit: str = "",
    ) -> None:
        super().__init__(document, path, empty)
        self._kind: NumberKind = kind
        self.field.unit = unit

    def parse(self, text: str) -> Any:
        return parse_number(text, self._kind)

    def format(self, value: Any) -> str:
        return format_number(value, self._kind)


class AmountInput(TypedInput):
    """Dollars for `months` months in the plan, shown and typed by the month or by the year."""

    def __init__(
        self, document: PlanDocument, path: FieldPath, months: int, empty: str | None = None
    ) -> None:
        super().__init__(document, path, empty)
        self._months = months
        # The figure last typed without a unit, and the value that it came to.
        self._typed: tuple[float, float] | None = None
        self.period = _beside(self, ((12, "a year"), (1, "a month")))
        self.period.set_value(months)
        self.period.chosen.connect(self._period_chosen)

    def set_name(self, name: str, help: str = "") -> None:
        super().set_name(name, help)
        self.period.setAccessibleName(f"{name}: by the month or the year")

    def parse(self, text: str) -> float:
        text, stated = split_period(text)
        amount = parse_number(text, "dollars")
        if stated:
            self.period.set_value(stated)
        self._typed = None if stated else (amount, self._stored(amount))
        return self._stored(amount)

    def _stored(self, amount: float) -> float:
        shown = int(self.period.value())
        return amount if shown == self._months else round(amount * self._months / shown, 2)

    def format(self, value: Any) -> str:
        return format_number(value * self.period.value() / self._months, "dollars")

    def _period_chosen(self) -> None:
        """A unit that is chosen after typing is that of what was typed. Otherwise the same sum is shown in it."""
        if not self.field.commit():
            return
        if self._typed and self._typed[1] == self.value():
            self._edited(self.parse(format_number(self._typed[0], "dollars")))
        self.field.revert()


class NamedAmountInput(NumberInput):
    """Dollars a year, or one of the named amounts that the law sets each year."""

    def __init__(
        self, document: PlanDocument, path: FieldPath, names: Mapping[str, str], empty: str | None
    ) -> None:
        super().__init__(document, path, "dollars", empty)
        self.box = ChoiceBox(((None, "a year"), *names.items()))
        self.box.chosen.connect(self._choose)
        self.line.addWidget(self.box, 1)
        self.line.setStretch(0, 1)

    def set_name(self, name: str, help: str = "") -> None:
        super().set_name(name, help)
        self.box.setAccessibleName(f"{name}: a sum, or a limit that the law sets")

    def refresh(self) -> None:
        name = self.value() if isinstance(self.value(), str) else None
        self.box.set_value(name)
        self.field.setHidden(name is not None)
        self.control = self.field if name is None else self.box
        super().refresh()

    def format(self, value: Any) -> str:
        return "" if isinstance(value, str) else super().format(value)

    def _choose(self, name: str | None) -> None:
        if name is not None or isinstance(self.value(), str):
            self._edited(name)


class SumInput(TypedInput):
    """A signed sum, typed without its sign and said to be money in or money out."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path)
        self.direction = _beside(self, ((-1, "paid out"), (1, "received")))
        self.direction.chosen.connect(self._turned)

    def set_name(self, name: str, help: str = "") -> None:
        super().set_name(name, help)
        self.direction.setAccessibleName(f"{name}: paid out or received")

    def parse(self, text: str) -> float:
        amount = parse_number(text, "dollars")
        sign = -1 if amount < 0 else 1 if text.strip().startswith("+") else int(self.direction.value())
        return sign * abs(amount) or 0.0

    def format(self, value: Any) -> str:
        return format_number(abs(value), "dollars")

    def refresh(self) -> None:
        super().refresh()
        if self.value():
            self.direction.set_value(1 if self.value() > 0 else -1)

    def _turned(self, sign: int) -> None:
        self._edited(sign * abs(self.value()) or 0.0)


def _beside(typed: TypedInput, choices: Choices) -> ChoiceBox:
    box = ChoiceBox(choices)
    box.setFixedWidth(max(typed.fontMetrics().horizontalAdvance(label) for _, label in choices) + 34)
    typed.line.addWidget(box)
    return box


class AgeInput(TypedInput):
    """An age, with the month in which it comes. If `moves`, it also takes "retirement" and "retirement+5"."""

    def __init__(
        self, document: PlanDocument, path: FieldPath, moves: bool, empty: str | None = None
    ) -> None:
        super().__init__(document, path, empty)
        self._moves = moves

    def parse(self, text: str) -> Any:
        word, years = re.findall(
            r"(?s)^(?:at)?(.*?)([+-][0-9]{1,2}(?:\.[0-9]{1,6})?)?$", tidied(text).replace(" ", "")
        )[0]
        if self._moves and word and ("retirement".startswith(word) or word == "retired"):
            return f"retirement{years}"
        ref = ref_at(self.document.draft, self.path)
        return parse_age(text, ref and absolute_month(ref.plan.people[ref.person].born))

    def format(self, value: Any) -> str:
        return value if isinstance(value, str) else format_number(value, "age")

    def hint(self) -> str:
        plan = self.document.draft
        if self.value() is None or (ref := ref_at(plan, self.path)) is None:
            return ""
        return format_date(format_month(plan.start_month + plan.month_of(self.value(), ref.person)))


class BirthDateInput(TypedInput):
    def parse(self, text: str) -> str:
        return parse_date(text)

    def format(self, value: Any) -> str:
        return format_date(value)

    def hint(self) -> str:
        months = self.document.plan.start_month - absolute_month(self.value()) if self.value() else -1
        return f"age {wording.age(months // 12)}" if months >= 0 else ""


class MonthInput(TypedInput):
    def parse(self, text: str) -> str:
        return parse_month(text)

    def format(self, value: Any) -> str:
        return format_date(value)


class ChoiceInput(Input):
    def __init__(
        self, document: PlanDocument, path: FieldPath, choices: Choices | Callable[[], Choices]
    ) -> None:
        self.box = ChoiceBox()
        super().__init__(document, path, self.box)
        self._choices = choices
        self.box.chosen.connect(self._edited)

    def refresh(self) -> None:
        self.box.set_choices(self._choices() if callable(self._choices) else self._choices)
        self.box.set_value(self.value())


class SwitchInput(Input):
    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        self.box = QCheckBox()
        super().__init__(document, path, self.box)
        self.box.clicked.connect(self._edited)

    def set_name(self, name: str, help: str = "") -> None:
        super().set_name(name, help)
        self.box.setText(name.replace("&", "&&"))

    def refresh(self) -> None:
        self.box.setChecked(bool(self.value()))


class PresenceInput(SwitchInput):
    """Turns a whole part on or off. What it held comes back, so that a stray click loses nothing."""

    def __init__(self, document: PlanDocument, path: FieldPath, start: Callable[[], Any], off: Any) -> None:
        super().__init__(document, path)
        self._start, self._off = start, off
        self._kept: Any = None
        self.store: Callable[[Any], object] = partial(document.set_value, path)
        self.write = self._switch
        document.replaced.connect(self._forget)

    def covers(self, path: FieldPath) -> bool:
        return False  # the part's own fields explain its problems

    def reveal(self, path: FieldPath) -> QWidget | None:
        return self.control if path == self.path else None

    def _switch(self, on: bool) -> None:
        if not on:
            self._kept = self.value()
        self.store((self._kept or self._start()) if on else self._off)

    def _forget(self) -> None:
        self._kept = None
