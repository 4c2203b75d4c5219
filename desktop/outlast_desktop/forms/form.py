"""Forms, laid out from the declarations of the plan's fields."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from PySide6.QtWidgets import QFrame, QWidget

from outlast.plan import FieldPath, PlanError
from outlast.plan.data import blank, field_at
from outlast.plan.fields import FieldSpec
from outlast_desktop.document.plan_document import PlanDocument, describe_problem
from outlast_desktop.forms.editor import DynamicText, Editor, is_within, resolve_text
from outlast_desktop.forms.inputs import Input, PresenceInput
from outlast_desktop.forms.rows import FieldRow, input_for, takes_retirement
from outlast_desktop.theme import styled
from outlast_desktop.widgets.collapsible_header import CollapsibleHeader
from outlast_desktop.widgets.focus_scroll_area import FocusScrollArea
from outlast_desktop.widgets.parts import column, plain_label

Build: TypeAlias = Callable[["Form"], object]
When: TypeAlias = Callable[[], object]
MakeEditor: TypeAlias = Callable[[PlanDocument, FieldPath], Editor]
_Widget = TypeVar("_Widget", bound=QWidget)
SPACING = 10


class Form(Editor):
    """A column of fields of the part at `path`. A key with dots, such as "state.rate", reaches further in."""

    def __init__(self, document: PlanDocument, path: FieldPath) -> None:
        super().__init__(document, path)
        self.column = column(self, SPACING)
        self._conditions: dict[QWidget, When] = {}
        self.placed: set[str] = set()
        self._more: Collapsible | None = None
        self._experts: dict[FieldPath, Callable[[], Editor]] = {}

    def add(self, widget: _Widget, when: When | None = None) -> _Widget:
        """Append a widget or an editor, shown only `when` something holds."""
        self.column.insertWidget(self.column.count() - bool(self._more), widget)
        if isinstance(widget, Editor):
            self.adopt(widget)
        if when:
            self.show_when(widget, when)
        return widget

    def show_when(self, widget: QWidget, when: When) -> None:
        self._conditions[widget] = when

    def group(self, *keys: str, when: When | None = None) -> "Form":
        """A form within this one, with More options of its own."""
        self.skip(".".join(keys))
        return self.add(Form(self.document, (*self.path, *keys)), when)

    def heading(self, text: DynamicText, when: When | None = None) -> None:
        if self.column.count():
            self.add(styled(QFrame(), "rule"), when)
        self.note(text, "heading", when)

    def note(self, text: DynamicText, role: str = "help", when: When | None = None) -> None:
        self.add(_Note(self.document, self.path, text, role), when)

    def callout(self, text: DynamicText) -> None:
        """A note that stands out, for figures worked out from the fields around it."""
        frame = styled(QFrame(), "note")
        inside = column(frame)
        inside.setContentsMargins(10, 8, 10, 8)
        inside.addWidget(self.adopt(_Note(self.document, self.path, text, "")))
        self.add(frame)

    def spec(self, key: str) -> FieldSpec:
        spec = field_at(self.document.data, self._path_of(key))
        assert spec is not None
        return spec

    @property
    def outermost(self) -> "Form":
        """The form of the whole section that this one is in."""
        found, widget = self, self.parentWidget()
        while widget is not None:
            found, widget = widget if isinstance(widget, Form) else found, widget.parentWidget()
        return found

    def field(
        self,
        key: str,
        editor: MakeEditor | None = None,
        *,
        title: DynamicText | None = None,
        help: DynamicText | None = None,
        expert: bool | None = None,
        explains: bool = False,
        write: Callable[[Any], object] | None = None,
    ) -> None:
        """Add a field's row. What is not given comes from its declaration."""
        spec, path = self.spec(key), self._path_of(key)

        def row() -> Editor:
            made = editor(self.document, path) if editor else input_for(self.document, path, spec)
            if write and isinstance(made, Input):
                made.write = write
            return FieldRow(
                made, title or spec.title, _help(spec) if help is None else help, explains=explains
            )

        self.place(key, row, expert=expert)

    def optional(
        self,
        key: str,
        build: Build,
        start: Callable[[], Any] | None = None,
        *,
        title: DynamicText | None = None,
        write: Callable[[Any], object] | None = None,
        expert: bool | None = None,
    ) -> None:
        """Add a part that a check box turns on, with the value from `start` or its defaults. `build` fills it."""
        spec, path = self.spec(key), self._path_of(key)

        def part() -> Editor:
            box = PresenceInput(
                self.document, path, start or (lambda: blank(spec.parts[0])), None if spec.optional else []
            )
            box.store = write or box.store
            group = Form(self.document, path)
            group.add(FieldRow(box, title or spec.title, spec.help))
            body = group.add(DynamicForm(self.document, path, lambda: None, build), box.value)
            body.setContentsMargins(22 if spec.optional else 0, 0, 0, 0)
            return group

        self.place(key, part, expert=expert)

    def place(self, key: str, make: Callable[[], Editor], *, expert: bool | None = None) -> None:
        """Add a field's editor, shown while the field applies. An expert field's is made later, under More options."""
        path = self._path_of(key)
        self.skip(key)
        if not (self._is_declared_expert(path) if expert is None else expert):
            self.add(make(), partial(self.document.applies, path))
            return
        self._experts[path] = make
        if self._more is None:
            header = CollapsibleHeader(slim=True)
            header.set_words("More options")
            more = Collapsible(self.document, self.path, header, self._build_experts, self._is_expert)
            self._more = self.add(more, lambda: any(map(self.document.applies, self._experts)))

    def skip(self, *keys: str) -> None:
        """Mark fields as seen to, so that `fill` does not add them."""
        self.placed.update(keys)

    def is_couple(self) -> bool:
        return self.document.draft.is_couple

    def refresh(self) -> None:
        for widget, condition in self._conditions.items():
            # A field that does not apply must still be within reach while it is the one at fault.
            applies = bool(condition()) or (
                isinstance(widget, FieldRow | Collapsible) and self._is_at_fault(widget)
            )
            if isinstance(widget, Editor):
                if widget.applies and not applies:
                    widget.drop_typing()
                widget.applies = applies
            widget.setHidden(not applies)
        for editor in self.editors:
            if editor.applies:
                editor.refresh()

    def _is_at_fault(self, editor: Editor) -> bool:
        paths = (problem.path for problem in self.document.invalid)
        return any(
            self._is_expert(path) if editor is self._more else is_within(path, editor.path) for path in paths
        )

    def _path_of(self, key: str) -> FieldPath:
        return (*self.path, *key.split("."))

    def _is_declared_expert(self, path: FieldPath) -> bool:
        """Whether the field is, or any that holds it within this form."""
        specs = (field_at(self.document.data, path[:end]) for end in range(len(path), len(self.path), -1))
        return any(spec and spec.expert for spec in specs)

    def _is_expert(self, path: FieldPath) -> bool:
        return any(is_within(path, expert) for expert in self._experts)

    def _build_experts(self, form: "Form") -> None:
        form.setContentsMargins(0, 6, 0, 0)
        for path, make in self._experts.items():
            form.add(make(), partial(self.document.applies, path))


def _help(spec: FieldSpec) -> str:
    return (
        f"{spec.help} You can type a year, a month, “retirement” or “retirement+5”.".strip()
        if takes_retirement(spec)
        else spec.help
    )


class Page(Form):
    """The root of a tree of editors: it listens to the document. Call `follow` once it is filled."""

    def follow(self) -> None:
        self.document.replaced.connect(self.drop_typing)
        self.document.data_changed.connect(self._update)
        self.document.problem_changed.connect(self._mark)
        self._update()

    def _update(self) -> None:
        self.refresh()
        self._mark()

    def _mark(self) -> None:
        self.show_problems(self.document.problems)


class DynamicForm(Editor):
    """A form that is built anew whenever `shape` gives something new, and only then."""

    def __init__(
        self, document: PlanDocument, path: FieldPath, shape: Callable[[], Hashable], build: Build
    ) -> None:
        super().__init__(document, path)
        self._shape, self._build = shape, build
        self._built: Hashable = None
        self._column = column(self)

    def refresh(self) -> None:
        shape = self._shape()
        if self.editors and shape == self._built:
            super().refresh()
            return
        if self.editors:
            self.discard(self.editors[0])
        self._built = shape
        form = self.adopt(Form(self.document, self.path))
        self._build(form)
        form.refresh()
        self._column.addWidget(form)
        form.show()  # now, not when the layout gets round to it: the focus may be about to move in


class Collapsible(Editor):
    """A header, over a form that is not built until it is first opened, and is kept current only while open."""

    def __init__(
        self,
        document: PlanDocument,
        path: FieldPath,
        header: CollapsibleHeader,
        build: Build,
        holds: Callable[[FieldPath], bool] | None = None,
    ) -> None:
        super().__init__(document, path)
        self.header = header
        self._build, self._holds = build, holds
        self._column = column(self)
        self._column.addWidget(header)
        header.toggled.connect(self._toggled)

    def covers(self, path: FieldPath) -> bool:
        return self._holds(path) if self._holds else super().covers(path)

    def refresh(self) -> None:
        if self.header.isChecked():
            super().refresh()

    def show_problems(self, problems: Sequence[PlanError]) -> list[PlanError]:
        own = [problem for problem in problems if self.covers(problem.path)]
        # Once open, it shows the field itself. A section is marked even so, since it may run off the screen.
        marked = own and not (self.header.isChecked() and self.path)
        self.header.set_problem(describe_problem(self.document.data, own[0]) if marked else None)
        if self.header.isChecked():
            super().show_problems(own)
        return [problem for problem in problems if problem not in own]

    def reveal(self, path: FieldPath) -> QWidget | None:
        if not self.covers(path):
            return None
        self.header.setChecked(True)
        return super().reveal(path)

    def _toggled(self, opened: bool) -> None:
        if not self.editors:
            self._build(self.adopt(Form(self.document, self.path)))
            self._column.addWidget(self.editors[0])
        self.refresh()
        self.show_problems(self.document.problems)
        self.editors[0].setVisible(opened)
        if opened:
            FocusScrollArea.bring_in(self)


class _Note(Editor):
    def __init__(self, document: PlanDocument, path: FieldPath, text: DynamicText, role: str) -> None:
        super().__init__(document, path)
        self._text = text
        self._label = plain_label(role=role)
        column(self).addWidget(self._label)

    def refresh(self) -> None:
        self._label.setText(resolve_text(self._text))
