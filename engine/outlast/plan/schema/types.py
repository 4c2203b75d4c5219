"""The kinds of value that a plan holds, and what its declarations share."""

import math
import re
from collections.abc import Iterable
from functools import partial
from typing import Annotated, Any, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema

from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, PlanModel, plan_field

_FROM_RETIREMENT = r"retirement([+-][0-9]{1,2}(\.[0-9]{1,6})?)?"


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _age(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(_FROM_RETIREMENT, value):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= limits.OLDEST_AGE:
        return float(value)
    raise PlanError(
        f'must be an age from 0 to {limits.OLDEST_AGE}, "retirement", or years from it, as in "retirement+5"'
    )


def years_from_retirement(age: str) -> float:
    return float(age.removeprefix("retirement") or 0)


def _year_key(key: Any) -> Any:
    return int(key) if isinstance(key, str) and re.fullmatch(r"[0-9]{4}", key) else key


def _age_key(key: Any) -> Any:
    return float(key) if isinstance(key, str) and re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?", key) else key


def _has_an_age(amounts: dict[float, float]) -> dict[float, float]:
    if not amounts:
        raise PlanError("is empty: give the yearly amount for at least one age, or remove it")
    return amounts


def _month(text: str) -> str:
    if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", text):
        raise PlanError('must be a year and month, such as "2027-01"')
    return text


def _adds_up(allocation: dict[str, float]) -> dict[str, float]:
    total = math.fsum(allocation.values())
    if abs(total - 1) > 1e-6:
        raise PlanError(f"the weights add up to {total * 100:.6g}%: make them add up to 100%", in_file="1")
    return allocation


Number: TypeAlias = Annotated[float, Field(strict=True)]
Integer: TypeAlias = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Boolean: TypeAlias = Annotated[bool, Field(strict=True)]
Name: TypeAlias = Annotated[str, Field(strict=True, max_length=limits.NAME_LENGTH)]
Dollars: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=limits.DOLLARS)]
SignedDollars: TypeAlias = Annotated[float, Field(strict=True, ge=-limits.DOLLARS, le=limits.DOLLARS)]
Share: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1)]
Growth: TypeAlias = Annotated[float, Field(strict=True, ge=-0.5, le=0.5)]
Return: TypeAlias = Annotated[float, Field(strict=True, ge=-0.99, le=1)]
Years: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=limits.OLDEST_AGE)]
Year: TypeAlias = Annotated[int, Field(strict=True, ge=1000, le=9999), BeforeValidator(_whole)]
DollarsByYear: TypeAlias = dict[Annotated[Year, BeforeValidator(_year_key)], Dollars]
DollarsByAge: TypeAlias = Annotated[
    dict[Annotated[Years, BeforeValidator(_age_key), PlainSerializer("{:.10g}".format, str)], Dollars],
    Field(max_length=limits.OLDEST_AGE),
    AfterValidator(_has_an_age),
]
Owner: TypeAlias = Annotated[int, Field(strict=True, ge=0, le=1), BeforeValidator(_whole)]
AccountNumber: TypeAlias = Annotated[int, Field(strict=True, ge=0), BeforeValidator(_whole)]
Month: TypeAlias = Annotated[str, Field(strict=True), AfterValidator(_month)]
Age: TypeAlias = Annotated[
    float | str,
    PlainValidator(_age),
    WithJsonSchema(
        {
            "anyOf": [
                {"type": "number", "minimum": 0, "maximum": limits.OLDEST_AGE},
                {"type": "string", "pattern": f"^{_FROM_RETIREMENT}$"},
            ]
        }
    ),
]
Allocation: TypeAlias = Annotated[
    dict[Name, Share], Field(max_length=limits.ASSETS), AfterValidator(_adds_up)
]


RATE_STEP, TAX_STEP, FEE_STEP = 0.01, 0.02, 0.0025  # how far the tornado moves each


def for_couples(at: FieldRef) -> bool:
    return bool(at.plan.is_couple)


def under_us_law(at: FieldRef) -> bool:
    return bool(at.plan.uses_us_law)


def when_taxed(at: FieldRef) -> bool:
    return bool(at.plan.is_taxed)


def name_field(title: str = "Name", help: str = "", **options: Any) -> Any:
    """Declare a name that is only a label."""
    return plan_field(title, help, "", affects_result=False, batchable=True, retirement_only=True, **options)


def variant_field(words: tuple[str, str], key: str, name: str = "", **options: Any) -> Any:
    """Declare the field that picks a variant, from its title and help, and this variant's key and name."""
    return plan_field(*words, key, names={key: name}, **options)


# For a field that acts only through the Schedule's tables, or the market's draws.
batchable_field = partial(plan_field, batchable=True)


off_field = partial(
    plan_field, "Switched off", "It stays in the file, and is left out of every result.", False
)


class Switchable(PlanModel):
    """An item that can be left out for a while, to see what it costs."""

    off: Boolean = off_field()


_Item = TypeVar("_Item", bound=Switchable)


def switched_on(items: Iterable[_Item]) -> list[_Item]:
    return [item for item in items if not item.off]
