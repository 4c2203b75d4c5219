"""What becomes of a field when its plan's start is moved later. Each field declares one of these rules, or its own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Final

from outlast.plan import limits
from outlast.plan.errors import FieldPath
from outlast.plan.fields import FieldRef

OVER: Final = object()  # a rule returns this if the item that has the field is past, and is to be taken out


@dataclass(frozen=True)
class Elapsed:
    """What has passed between a plan's old start and its new one."""

    months: int
    januaries: int
    inflation: float  # a year
    benefits: float  # what Social Security's yearly rises come to
    known: Mapping[FieldPath, Any] = field(
        default_factory=dict
    )  # new values, which take the place of any rule

    def prices(self, months: int | None = None) -> float:
        """Return prices after so many months, by default all of them, over those at the old start."""
        return float((1 + self.inflation) ** ((self.months if months is None else months) / 12))


def raised(dollars: Any, factor: float) -> Any:
    """Return an amount times a factor, in whole dollars. What is no amount stays as it is."""
    if not isinstance(dollars, float) or factor == 1:
        return dollars
    return min(max(float(round(dollars * factor)), -limits.DOLLARS), limits.DOLLARS)


def stays(at: FieldRef, elapsed: Elapsed) -> Any:
    return at.value


def with_prices(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, elapsed.prices() if getattr(at.part, "indexed", True) else 1.0)


def with_prices_each_january(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, elapsed.prices(12 * elapsed.januaries))


def with_benefits(at: FieldRef, elapsed: Elapsed) -> Any:
    return raised(at.value, elapsed.benefits)


def for_the_month(at: FieldRef, elapsed: Elapsed) -> Any:
    """The rule for a fact about the plan's first month."""
    return at.spec.default if elapsed.months else at.value


def for_the_year(at: FieldRef, elapsed: Elapsed) -> Any:
    """The rule for a fact about the plan's first year."""
    return at.spec.default if elapsed.januaries else at.value
