"""The controls for a question's options, one for each kind."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QWidget

from outlast.plan import Plan
from outlast.questions.core.grid import MOST_STEPS, USUAL_STEPS, GridAxis
from outlast.questions.core.parameter import Parameter
from outlast.questions.core.plan_parameters import parameters_of
from outlast.questions.core.question import Option, OptionKind
from outlast.questions.core.trials import CASE_WORDS, SUCCESS, Measure, wealth_ages
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.target import TargetField
from outlast_desktop.widgets.fields import ChoiceBox, ParsedField
from outlast_desktop.widgets.number_text import Unreadable, format_number, parse_number
from outlast_desktop.widgets.parts import labeled, side_by_side, text_label

_USUAL_AGE = 85
_USUAL_SECOND = ("portfolio.stock_share", "people[0].retire_at")


def choice_box(choices: list[tuple[object, str]]) -> ChoiceBox:
    box = ChoiceBox(choices)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    return box


class OptionControl(QWidget):
    """Sets one option. `changed` asks the question again, and `problem_changed` says why typed text is refused."""

    changed = Signal()
    problem_changed = Signal(object)
    needs_a_row = False

    def fit(self, plan: Plan) -> None:
        """Offer what suits this plan."""

    def value(self) -> Any:
        raise NotImplementedError

    def setting(self) -> object:
        """What the answer depends on, in a form that can be compared with an earlier one."""
        return self.value()


class TargetControl(OptionControl):
    def __init__(self, option: Option, document: PlanDocument) -> None:
        super().__init__()
        self.field = TargetField(document)
        self.field.problem_changed.connect(self.problem_changed)
        self.setLayout(labeled(option.title, self.field))

    def value(self) -> Any:
        return self.field.value()


class MeasureBox(OptionControl):
    """Chooses what a heatmap shows: success, or wealth at an age and percentile."""

    def __init__(self, option: Option) -> None:
        super().__init__()
        cases: list[tuple[object, str]] = [
            (level, f"Savings, {words}") for level, words in CASE_WORDS.items()
        ]
        self.case, self.age = choice_box([(None, SUCCESS.title), *cases]), choice_box([])
        self.case.setAccessibleName("Figure in each cell")
        self.case.setToolTip("A good future beats 9 in 10, a poor one 1 in 10, and a very poor one 1 in 100.")
        self.age.setAccessibleName("Age for wealth")
        self.age.hide()
        self.setLayout(side_by_side(text_label(option.title, "muted", wrap=False), self.case, self.age))
        self.setFocusProxy(self.case)
        self.case.chosen.connect(self._announce)
        self.age.chosen.connect(self._announce)

    def fit(self, plan: Plan) -> None:
        ages, wanted = wealth_ages(plan), self.age.value()
        if wanted is None:
            wanted = _USUAL_AGE if ages[0] < _USUAL_AGE else ages[-1]
        self.age.set_choices((age, f"at {age}") for age in ages)
        self.age.set_value(min(max(wanted, ages[0]), ages[-1]))

    def value(self) -> Measure:
        """The wealth that goes into an export, even while success is shown."""
        return Measure("wealth", self.case.value() or 50, self.age.value() or 0)

    def setting(self) -> None:
        """Nothing: every cell has every measure, so no choice here needs a new run."""

    def shown(self) -> Measure:
        return SUCCESS if self.case.value() is None else self.value()

    def _announce(self) -> None:
        self.age.setVisible(self.case.value() is not None)
        self.changed.emit()


class _AxisFields(QObject):
    """An input and its range. Until a range is typed, it lies around the plan's own value."""

    changed = Signal()

    def __init__(self, parent: QObject, title: str) -> None:
        super().__init__(parent)
        self.title = title
        self.input = ChoiceBox()
        self.input.setAccessibleName(f"Input {title.lower()}")
        self.input.setMinimumContentsLength(22)
        self.input.setMinimumWidth(120)
        self.input.setMaxVisibleItems(18)
        self.ends = ParsedField(self._parse, self._format), ParsedField(self._parse, self._format)
        self.typed: tuple[float, float] | None = None
        self._parameters: dict[str, Parameter] = {}
        self.input.chosen.connect(self._choose)
        for field, end in zip(self.ends, ("from", "to"), strict=True):
            field.setAccessibleName(f"{title}, {end}")
            field.setFixedWidth(field.fontMetrics().horizontalAdvance("$8,888,888") + 18)
            field.committed.connect(self._type)

    @property
    def parameter(self) -> Parameter:
        return self._parameters[self.input.value()]

    def offer(self, parameters: list[Parameter], usual: tuple[str, ...] = ()) -> None:
        """The chosen input stays if it is among these."""
        before = self._parameters.get(self.input.value())
        self._parameters = {parameter.key: parameter for parameter in parameters}
        self.input.set_choices((parameter.key, parameter.name) for parameter in parameters)
        wanted = (before.key if before else "", *usual, parameters[0].key)
        self.input.set_value(next(key for key in wanted if key in self._parameters))
        if before is None or before.key != self.parameter.key:
            self.typed = None

    def axis(self, steps: int) -> GridAxis:
        axis = (
            GridAxis.between(self.parameter, *self.typed, steps)
            if self.typed
            else GridAxis.around(self.parameter, steps)
        )
        for field, value in zip(self.ends, self.typed or (axis.values[0], axis.values[-1]), strict=True):
            field.set_value(value)
        return axis

    def _parse(self, text: str) -> float:
        parameter = self.parameter
        value = parse_number(text, parameter.kind)
        if not parameter.can_be(value):
            low, high = map(parameter.format, (parameter.low, parameter.high))
            raise Unreadable(f"{parameter.name} must be from {low} to {high}.")
        return value

    def _format(self, value: float) -> str:
        return format_number(value, self.parameter.kind)

    def _choose(self) -> None:
        self.typed = None
        self.changed.emit()

    def _type(self) -> None:
        self.typed = self.ends[0].value(), self.ends[1].value()
        self.changed.emit()


class AxesControl(OptionControl):
    """Chooses the two inputs of a heatmap, their ranges and the number of steps."""

    needs_a_row = True

    def __init__(self) -> None:
        super().__init__()
        self.across, self.down = _AxisFields(self, "Across"), _AxisFields(self, "Down")
        self.steps = choice_box([(count, f"{count} by {count}") for count in range(3, MOST_STEPS + 1)])
        self.steps.set_value(USUAL_STEPS)
        self.steps.setAccessibleName("Size of the grid")
        self.steps.chosen.connect(self.changed)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(6)
        for row, axis in enumerate((self.across, self.down)):
            words = [text_label(word, "muted", wrap=False) for word in (axis.title, "from", "to")]
            for place, widget in enumerate(
                (words[0], axis.input, words[1], axis.ends[0], words[2], axis.ends[1])
            ):
                grid.addWidget(widget, row, place)
            axis.changed.connect(self.changed)
            for end in axis.ends:
                end.problem_changed.connect(self.problem_changed)
        grid.addWidget(self.steps, 0, 6)

    def fit(self, plan: Plan) -> None:
        parameters = parameters_of(plan)
        self.across.offer(parameters)
        self.down.offer([each for each in parameters if each is not self.across.parameter], _USUAL_SECOND)

    def value(self) -> list[GridAxis]:
        return [axis.axis(self.steps.value()) for axis in (self.across, self.down)]

    def setting(self) -> object:
        return [(axis.input.value(), axis.typed) for axis in (self.across, self.down)], self.steps.value()


class DecidedControl(OptionControl):
    """What the user has decided about each choice. The page sets it, from beside each step."""

    def __init__(self) -> None:
        super().__init__()
        self._decided: dict[str, str | None] = {}

    def value(self) -> dict[str, str | None]:
        return self._decided

    def set_value(self, decided: dict[str, str | None]) -> None:
        self._decided = decided
        self.changed.emit()


class SwitchControl(OptionControl):
    def __init__(self, option: Option) -> None:
        super().__init__()
        self.box = QCheckBox(option.title)
        self.box.setToolTip(option.help)
        self.box.toggled.connect(self.changed)
        self.setLayout(side_by_side(self.box))

    def value(self) -> bool:
        return self.box.isChecked()


# A second plan has no control, so a question that takes one has no page. The page itself sets how many paths.
CONTROLS: dict[OptionKind, Callable[[Option, PlanDocument], OptionControl]] = {
    "chance": TargetControl,
    "wealth": lambda option, _: MeasureBox(option),
    "axes": lambda option, _: AxesControl(),
    "switch": lambda option, _: SwitchControl(option),
    "choices": lambda option, _: DecidedControl(),
}
