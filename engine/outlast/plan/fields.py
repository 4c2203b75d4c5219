"""How a plan's fields are declared. Forms, assumptions, the tornado, checks and batching all follow from this."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache
from typing import Any, Literal, NamedTuple, Self, TypeAlias, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, GetCoreSchemaHandler, GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema, PydanticUndefined, core_schema

from outlast import wording
from outlast.plan.errors import FieldPath, PlanError

Unit: TypeAlias = Literal[
    "dollars",
    "dollars_a_year",
    "dollars_a_month",
    "percent",
    "age",
    "year",
    "months",
    "month",
    "date",
    "person",
    "account",
    "number",
]
# What a field holds, when that is neither one plain value nor other models.
Shape: TypeAlias = Literal[
    "allocation",
    "answers",
    "brackets",
    "by_age",
    "by_asset",
    "by_year",
    "calendar_months",
    "correlation",
    "earnings",
    "history",
    "matrix",
    "order",
    "regime",
    "scenarios",
    "transitions",
    "two_years",
]
Condition: TypeAlias = bool | Callable[["FieldRef"], object]
_RULES = ("alias", "ge", "gt", "le", "lt", "min_length", "max_length")  # the options that are pydantic's


class Section(StrEnum):
    HOUSEHOLD = "Household"
    ACCOUNTS = "Accounts"
    PROPERTY = "Homes and loans"
    INCOME = "Income"
    SPENDING = "Spending"
    HEALTH = "Health"
    INVESTMENTS = "Investments"
    MARKETS = "Markets"
    STRATEGY = "Taxes and strategy"


class PlanModel(BaseModel):
    """A piece of a plan: immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True)

    @property
    def own_section(self) -> Section | None:
        """The section of its fields, if that is not the one of the field that holds it."""
        return None

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        values = vars(self)
        for key, spec in fields_of(type(self)).items():
            if spec.only_for and values[spec.attribute] and values["kind"] not in spec.only_for:
                things = f"{wording.listed(spec.only_for)} {re.sub('y$', 'ie', type(self).__name__.lower())}s"
                raise PlanError(f"applies only to {things}: remove it, or change the kind", (key,))
        return self


@dataclass(frozen=True)
class OneOf:
    """Marks a union of parts as variants, picked by their `key`. It may be left out if there is a default."""

    key: str
    default: str | None = None

    def __get_pydantic_core_schema__(self, union: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        variants = {part.model_fields[self.key].default: part for part in get_args(union)}
        return core_schema.tagged_union_schema(
            {f"<{name}>": handler.generate_schema(part) for name, part in variants.items()},
            discriminator=self._tag,
            custom_error_type="unknown_variant",
            custom_error_message="must be one of: " + ", ".join(variants),
            custom_error_context={"key": self.key},
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        # With the key left out, several variants can fit, which JSON Schema's oneOf forbids.
        return {"anyOf": handler(schema)["oneOf"]}

    def _tag(self, part: Any) -> str:
        name = part.get(self.key, self.default) if isinstance(part, dict) else getattr(part, self.key, None)
        return f"<{name}>" if isinstance(name, str) else ""


def is_variant_tag(step: str | int) -> bool:
    """Whether a step in the path of a validation error is a variant's name, not a field's."""
    return isinstance(step, str) and re.fullmatch(r"<[a-z_]+>", step) is not None


@dataclass(frozen=True)
class FieldSpec:
    """All that is known about a field. Each default is the safe one."""

    title: str  # in its form
    help: str
    unit: Unit | None = None
    shape: Shape | None = None
    section: Section | None = None  # None: that of the field that holds it
    label: str = ""  # away from its form, where the title would be unclear
    noun: str = ""  # for one item of a list
    names: Mapping[Any, str] = field(default_factory=dict)  # for choices that their keys do not explain
    empty: str = ""  # what None means
    fallback: Callable[["FieldRef"], Any] | None = None  # the value that then stands in
    suggested: Any = (
        None  # what the window starts it at, where the file's default only keeps old plans' meaning
    )
    expert: bool = False  # it goes under More options
    always_listed: bool = False  # among the assumptions, even when it is zero or empty

    only_for: tuple[str, ...] = ()  # the values of its model's `kind` that may use it
    offered_kinds: tuple[str, ...] = tuple(wording.KIND_NAMES)  # of an account: those that the window lists
    applies: Condition = True  # it can be typed in
    affects_result: Condition = True  # where it applies

    step: float | None = None  # in the tornado. None: the usual one for its unit
    varied: Condition = True
    varied_from_zero: bool = False  # otherwise zero is a feature that the plan does not use
    bounds: Callable[["FieldRef"], tuple[float, float]] | None = None  # if narrower than its type's

    personal: Condition = False  # of an owner: the item is that person's alone
    # Its value once the start has moved later: see `rolling`. A sum of money must have one, and so must a "Now".
    rolls: Callable[["FieldRef", Any], Any] | None = None
    batchable: Condition = False  # it acts only through the Schedule's tables, or the market's draws
    retirement_only: Condition = False  # it cannot affect a month before spending starts

    # The rest is read from the model, by `fields_of`.
    key: str = ""  # in the file
    attribute: str = ""
    default: Any = None
    optional: bool = False
    is_list: bool = False
    choices: tuple[Any, ...] = ()
    parts: tuple[type[PlanModel], ...] = ()  # what it, or each of its items, can be
    variant_key: str | None = None  # which picks among several `parts`
    types: tuple[Any, ...] = ()  # its type, and every type and rule inside it

    def __call__(self, json_schema: dict[str, Any]) -> None:
        """Add to the field's JSON Schema. Pydantic keeps the spec with the field in order to call this."""
        json_schema.update({key: value for key in ("unit", "expert") if (value := getattr(self, key))})

    def name_of(self, choice: str) -> str:
        return self.names.get(choice) or choice.replace("_", " ").capitalize()

    @property
    def variants(self) -> dict[str, type[PlanModel]]:
        """The variants of a field such as `spending`, by name. The first is the default."""
        key = self.variant_key
        return {part.model_fields[key].default: part for part in self.parts} if key else {}

    @property
    def variant_names(self) -> dict[str, str]:
        key = self.variant_key or ""
        return {name: fields_of(part)[key].name_of(name) for name, part in self.variants.items()}

    @property
    def lengths(self) -> tuple[int, int]:
        """The fewest and the most items that a list takes."""
        fewest = [rule.min_length for rule in self.types if hasattr(rule, "min_length")]
        return max(fewest, default=0), min(
            rule.max_length for rule in self.types if hasattr(rule, "max_length")
        )

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest number that its type takes."""
        rules = [*self.types, *(rule for kind in self.types for rule in getattr(kind, "metadata", ()))]
        lows = [rule.ge for rule in rules if hasattr(rule, "ge")]
        lows += [rule.gt + 1e-3 for rule in rules if hasattr(rule, "gt")]
        highs = [rule.le for rule in rules if hasattr(rule, "le")]
        return max(lows, default=-math.inf), min(highs, default=math.inf)


def plan_field(
    title: str, help: str, default: Any = PydanticUndefined, unit: Unit | None = None, **options: Any
) -> Any:
    """Declare a field. `options` are those of `FieldSpec`, and pydantic's bounds and alias."""
    rules = {name: options.pop(name) for name in _RULES if name in options}
    spec = FieldSpec(title, help, unit, **{"label": title} | options)
    return Field(default, title=title, description=help, json_schema_extra=spec, **rules)


@cache
def fields_of(model: type[PlanModel]) -> dict[str, FieldSpec]:
    """A model's fields, by their keys in the file."""
    specs = {}
    for attribute, info in model.model_fields.items():
        declared, key = info.json_schema_extra, info.alias or attribute
        if not isinstance(declared, FieldSpec):
            raise TypeError(f"declare {model.__name__}.{attribute} with plan_field")
        types = (*_inside(info.annotation), *info.metadata)
        specs[key] = spec = replace(
            declared,
            key=key,
            attribute=attribute,
            default=info.default,
            optional=type(None) in get_args(info.annotation),
            is_list=any(get_origin(kind) is tuple for kind in types),
            choices=get_args(info.annotation) if get_origin(info.annotation) is Literal else (),
            parts=tuple(kind for kind in types if isinstance(kind, type) and issubclass(kind, PlanModel)),
            variant_key=next((kind.key for kind in types if isinstance(kind, OneOf)), None),
            types=types,
        )
        if not (spec.parts or spec.shape) and any(get_origin(kind) in (tuple, dict) for kind in types):
            raise TypeError(f"give {model.__name__}.{attribute} a shape")
    return specs


def _inside(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _inside(argument)


class FieldRef(NamedTuple):
    """One field of one plan. Conditions are given this."""

    plan: Any  # a PlanInputs, which the modules that declare its fields cannot import
    part: Any  # the model that has the field
    spec: FieldSpec
    path: FieldPath
    person: int  # whose ages these are
    subject: str  # the name of the person, account or other item that it belongs to, if any
    section: Section
    holder: "FieldRef | None"  # the field that holds `part`

    @property
    def value(self) -> Any:
        return getattr(self.part, self.spec.attribute)

    @property
    def value_or_fallback(self) -> Any:
        return self.spec.fallback(self) if self.value is None and self.spec.fallback else self.value

    @property
    def holds_models(self) -> bool:
        """Whether there are fields inside it. One with a shape is handled whole."""
        return bool(self.spec.parts) and not self.spec.shape

    @property
    def name(self) -> str:
        return f"{self.subject}: {self.spec.label}" if self.subject else self.spec.label

    @property
    def applies(self) -> bool:
        kinds, is_reached = self.spec.only_for, self.holder is None or self.holder.applies
        return is_reached and (not kinds or self.part.kind in kinds) and self.meets(self.spec.applies)

    @property
    def affects_result(self) -> bool:
        is_off = getattr(self.part, "off", False) and self.spec.key != "off"
        is_reached = not is_off and (self.holder is None or self.holder.affects_result)
        return is_reached and self.applies and self.meets(self.spec.affects_result)

    def meets(self, condition: Condition) -> bool:
        return bool(condition(self) if callable(condition) else condition)
