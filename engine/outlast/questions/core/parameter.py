"""One number of a plan that a question can turn up and down."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from outlast import wording
from outlast.edits.spending import level_name, level_path, spending_level, with_spending_level
from outlast.plan import FieldPath, Plan, edited, limits
from outlast.plan.errors import format_path
from outlast.questions.core.proposals import Proposal

ParameterKind: TypeAlias = Literal["dollars", "percent", "age", "year", "whole", "number"]
Changes: TypeAlias = Mapping[FieldPath, Any]
NUDGE = 0.1  # the step of an input that has no fixed one, as a share of its value


@dataclass(frozen=True, eq=False)
class Parameter:
    """An input that a question can vary."""

    path: FieldPath
    name: str
    kind: ParameterKind
    value: float
    step: float  # how far the tornado moves it
    low: float = 0.0
    high: float = limits.DOLLARS
    # For a number that is not simply the value at `path`.
    changes: Callable[[float], Changes] | None = None
    is_spending_level: bool = False

    @property
    def key(self) -> str:
        return format_path(self.path)

    def can_be(self, value: float) -> bool:
        return self.low - 1e-6 <= value <= self.high + 1e-6

    def allowed(self, value: float) -> float:
        """The nearest value that the input can take."""
        if self.kind == "age":
            value = round(value * 12) / 12
        digits = 0 if self.kind in ("year", "whole") else 2 if self.kind == "dollars" else 6
        return float(round(min(max(value, self.low), self.high), digits))

    def format(self, value: float, *, short: bool = False) -> str:
        match self.kind:
            case "dollars":
                return wording.short_dollars(value) if short and value >= 10_000 else wording.dollars(value)
            case "percent":
                return f"{wording.number(100 * value, 2)}%"
            case "age":
                years, months = divmod(round(12 * value), 12)
                return f"{years}y {months}m" if short and months % 6 else wording.age(value)
            case "year":
                return f"{value:.0f}"
        return wording.number(value, 3)


def spending_parameter(plan: Plan) -> Parameter:
    level = spending_level(plan)
    return Parameter(
        level_path(plan), level_name(plan), "dollars", level, NUDGE * level, is_spending_level=True
    )


def describe(settings: Mapping[Parameter, float]) -> str:
    return " and ".join(
        f"{parameter.name}{'' if parameter.kind == 'age' else ' at'} {parameter.format(value)}"
        for parameter, value in settings.items()
    )


def propose(plan: Plan, settings: Mapping[Parameter, float]) -> Proposal:
    """A proposal to give each parameter its value. Raises PlanError."""
    by_path = {parameter.path: value for parameter, value in settings.items()}
    return Proposal(describe(settings), with_parameters(plan, settings), by_path)


def with_parameters(plan: Plan, settings: Mapping[Parameter, float]) -> Plan:
    """The plan with each parameter at its value. Raises PlanError."""
    changes: dict[FieldPath, Any] = {}
    for parameter, value in settings.items():
        if not parameter.is_spending_level:
            changes |= parameter.changes(value) if parameter.changes else {parameter.path: value}
    plan = edited(plan, changes)
    for parameter, value in settings.items():
        if parameter.is_spending_level:
            plan = with_spending_level(plan, value)
    return plan
