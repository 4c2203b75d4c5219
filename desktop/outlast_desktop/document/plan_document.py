"""The open plan: its data as edited, what is wrong with them, and the history of edits."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from outlast.edits import scenarios
from outlast.plan import FieldPath, Plan, PlanError, parse_plan
from outlast.plan.data import field_at, unchecked_plan, value_at, with_value
from outlast.plan.io.parsing import problems_in
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.plan.walk import ref_at
from outlast.wording import shorten
from outlast_desktop import settings
from outlast_desktop.overrides import qt_override


class _State(NamedTuple):
    """What one step of undo restores."""

    data: dict[str, Any]
    # The plan as it was when its scenarios were last changed. They follow it from there, so that an input which
    # passes through a scenario's value does not take the scenario along.
    origin: Plan
    scenario: int | None = None  # the one of that plan which the forms show, in its place


class PlanDocument(QObject):
    """The open plan. `data` is what the forms show, and may be invalid; `plan` is the last valid one."""

    data_changed = Signal()
    plan_changed = Signal(object)
    problem_changed = Signal(object)
    file_changed = Signal()
    replaced = Signal()
    # Fields answer by committing the text that is being typed in them.
    finishing_typing = Signal()

    def __init__(self, plan: Plan, path: Path | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.plan = plan
        self.path = path
        self.data: dict[str, Any] = plan.to_data()
        self._origin = plan
        self._scenario: int | None = None
        self.problems: tuple[PlanError, ...] = ()
        self.last_answer: tuple[Plan, float] | None = None  # a plan that was run, and its chance of lasting
        # Earlier releases kept the target with the window's settings.
        self._usual_target = settings.stored_number("target", (0.01, 1.0)) or DEFAULT_TARGET
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.file_changed)
        # What is wrong with `data`. The other `problems` are texts that never became data.
        self.invalid: list[PlanError] = []
        self._draft: Plan | None = None
        self._unreadable: dict[FieldPath, str] = {}

    @property
    def problem(self) -> PlanError | None:
        return self.problems[0] if self.problems else None

    @property
    def target(self) -> float:
        """The chance that is wanted."""
        return self.plan.advice.target or self._usual_target

    @property
    def scenario_name(self) -> str | None:
        """The name of the scenario that the forms show, if they do not show the plan itself."""
        return None if self._scenario is None else self._origin.scenarios[self._scenario].name

    @property
    def whole_plan(self) -> Plan:
        """The plan with all its scenarios, as it is saved."""
        if self._scenario is None:
            return self.plan
        return scenarios.with_scenario_updated(self._origin, self._scenario, self.plan)

    @property
    def draft(self) -> Plan:
        """What the forms show, as a plan that may be invalid. It is only for asking which fields apply."""
        if self._draft is None:
            self._draft = unchecked_plan(self.data) if self.invalid else self.plan
        return self._draft

    def applies(self, path: FieldPath) -> bool:
        """Whether the field at `path` can be typed in, as things stand."""
        ref = ref_at(self.draft, path)
        return ref is not None and ref.applies

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean() or bool(self._unreadable)

    def value(self, path: FieldPath) -> Any:
        """The value at `path`, or None if the plan has nothing there."""
        try:
            return value_at(self.data, path)
        except (KeyError, IndexError, TypeError):
            return None

    def set_value(self, path: FieldPath, value: Any, text: str | None = None) -> None:
        field = field_at(self.data, path)
        self.set_values({path: value}, text or f"Change {field.title if field else 'Plan'}")

    def set_values(self, changes: Mapping[FieldPath, Any], text: str, gesture: object = None) -> None:
        """Make several changes in one undoable step. Steps in a row with the same `gesture` become one."""
        data = self.data
        for path, value in changes.items():
            data = with_value(data, path, value)
        if data != self.data:
            self._push(_State(data, self._origin, self._scenario), text, gesture)

    def replace_whole(self, plan: Plan, text: str, scenario: int | None = None) -> None:
        """Take in a plan with new scenarios, in one undoable step, and show it or one of those."""
        shown = plan.to_data()
        if scenario is not None:  # under its own name, which titles whatever is exported
            own = {"name": plan.scenarios[scenario].name, "scenarios": []}
            shown = scenarios.as_loaded(plan, scenario).to_data() | own
        self._push(_State(shown, plan, scenario), text)

    def leave_scenario(self) -> None:
        self.finish_typing()
        if self._scenario is not None:
            self.replace_whole(self.whole_plan, "Return to the plan")

    def _push(self, after: _State, text: str, gesture: object = None) -> None:
        self.undo_stack.push(
            _Edit(self, _State(self.data, self._origin, self._scenario), after, text, gesture)
        )

    def apply(self, plan: Plan, text: str, gesture: object = None) -> None:
        self.set_values({(): plan.to_data()}, text, gesture)

    def set_target(self, target: float) -> None:
        if target != self.target:
            self.set_value(("advice", "target"), target)

    def finish_typing(self) -> None:
        """Take in text that is still being typed. Call it before saving, closing or applying a plan."""
        self.finishing_typing.emit()

    def is_unreadable(self, path: FieldPath) -> bool:
        return path in self._unreadable

    def set_unreadable(self, path: FieldPath, reason: str | None) -> None:
        """Say why the text in a field means nothing, or, with None, that this is over."""
        if self._unreadable.get(path) == reason:
            return
        if reason is None:
            del self._unreadable[path]
        else:
            self._unreadable[path] = reason
        self._announce_problems()
        self.file_changed.emit()

    def load(self, plan: Plan, path: Path | None = None, *, unsaved: bool = False) -> None:
        """Put another plan in this one's place, with no history. `unsaved` if closing it would lose work."""
        self.plan, self.path, self.data = plan, path, plan.to_data()
        self.invalid, self._draft, self._origin, self._scenario = [], None, plan, None
        self._unreadable.clear()
        self.undo_stack.clear()
        if unsaved:
            self.undo_stack.resetClean()
        self.replaced.emit()
        self.data_changed.emit()
        self._announce_problems()
        self.plan_changed.emit(plan)
        self.file_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path = path
        self.undo_stack.setClean()
        self.file_changed.emit()

    def _show(self, state: _State) -> None:
        before, (data, self._origin, self._scenario) = self.plan, state
        # Refused text stays in its field until the value behind it, or its place in a list, changes.
        behind = {path: self._place(path) for path in self._unreadable}
        try:
            self.plan = parse_plan(data | {"scenarios": []})
            if self._scenario is None:
                self.plan = scenarios.with_scenarios_carried(self.plan, self._origin)
            self.data, self.invalid = self.plan.to_data(), []
        except PlanError as error:
            self.data, self.invalid = data, problems_in(data) or [error]
        self._draft = None
        for path, place in behind.items():
            if self._place(path) != place:
                del self._unreadable[path]
        self.data_changed.emit()
        self._announce_problems()
        if self.plan != before:
            self.plan_changed.emit(self.plan)

    def _place(self, path: FieldPath) -> tuple[Any, ...]:
        lists = (self.value(path[:length]) for length in range(len(path)))
        return self.value(path), *(len(items) for items in lists if isinstance(items, list))

    def _announce_problems(self) -> None:
        problems = [PlanError(reason, path) for path, reason in self._unreadable.items()]
        problems += self.invalid
        if [problem.args for problem in problems] != [problem.args for problem in self.problems]:
            self.problems = tuple(problems)
            self.problem_changed.emit(self.problem)


class _Edit(QUndoCommand):
    def __init__(
        self, document: PlanDocument, before: _State, after: _State, text: str, gesture: object
    ) -> None:
        super().__init__(text)
        self._document = document
        self._before = before
        self._after = after
        self._gesture = gesture

    @qt_override
    def redo(self) -> None:
        self._document._show(self._after)

    @qt_override
    def undo(self) -> None:
        self._document._show(self._before)

    @qt_override
    def id(self) -> int:
        return -1 if self._gesture is None else 1

    @qt_override
    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        self.setObsolete(self._after.data == self._before.data)
        return True


def plain_reason(problem: PlanError) -> str:
    """The reason as a sentence, without its asides on keys and fractions."""
    reason = problem.plain_reason
    return reason[:1].upper() + reason[1:] + ("" if reason.endswith((".", "?")) else ".")


def describe_problem(data: Any, problem: PlanError) -> str:
    """Which field, and why: "Brokerage, Balance: Must be at least 0, not -5."."""
    field = field_at(data, problem.path)
    place = [*_item_names(data, problem.path), *([field.title] if field else [])]
    return ": ".join(filter(None, (", ".join(place), plain_reason(problem))))


def _item_names(data: Any, path: FieldPath) -> list[str]:
    try:
        items = [value_at(data, path[: end + 1]) for end, step in enumerate(path) if isinstance(step, int)]
    except (KeyError, IndexError, TypeError):
        return []
    return [shorten(item["name"], 30) for item in items if isinstance(item, dict) and item.get("name")]
