"""A plan as JSON data, which need not be valid. Paths use the file's keys."""

from datetime import date
from typing import Any

from pydantic_core import to_jsonable_python

from outlast.plan.errors import FieldPath
from outlast.plan.fields import FieldSpec, PlanModel, fields_of
from outlast.plan.model import Plan


def value_at(data: Any, path: FieldPath) -> Any:
    for step in path:
        data = data[step]
    return data


def with_value(data: Any, path: FieldPath, value: Any) -> Any:
    """A copy of JSON data with one value replaced. What is not on the path is shared, not copied."""
    if not path:
        return value
    copy = data.copy()
    copy[path[0]] = with_value(data[path[0]], path[1:], value) if path[1:] else value
    return copy


def part_at(data: Any, path: FieldPath) -> type[PlanModel] | None:
    """The model of the object at `path` in a plan's data, which need not be valid."""
    part: type[PlanModel] = Plan
    field = None
    for step in path:
        if isinstance(step, str):
            field = fields_of(part).get(step)
        if field is None or not field.parts:
            return None
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        name = data.get(field.variant_key) if isinstance(data, dict) else None
        part = field.variants.get(name, field.parts[0]) if isinstance(name, str) else field.parts[0]
    return part


def keys_at(data: Any, path: FieldPath) -> list[str]:
    part = part_at(data, path)
    return list(fields_of(part)) if part else []


def field_at(data: Any, path: FieldPath) -> FieldSpec | None:
    """The innermost field that holds `path`."""
    for length in range(len(path), 0, -1):
        key, part = path[length - 1], part_at(data, path[: length - 1])
        if part and isinstance(key, str) and key in fields_of(part):
            return fields_of(part)[key]
    return None


def blank(part: type[PlanModel], **given: Any) -> dict[str, Any]:
    defaults = {
        field.alias or name: to_jsonable_python(field.default)
        for name, field in part.model_fields.items()
        if not field.is_required()
    }
    return defaults | given


def as_variant(part: type[PlanModel], data: dict[str, Any]) -> dict[str, Any]:
    """The defaults of `part`, with whatever of `data` it has a field for."""
    return blank(part) | {key: value for key, value in data.items() if key in fields_of(part)}


def unchecked_plan(data: dict[str, Any]) -> Plan:
    """Return models for data that have the right shape, but may break the rules. They must never be run or saved."""

    def built(spec: FieldSpec, path: FieldPath) -> Any:
        value = value_at(data, path)
        if spec.unit == "date":
            return date.fromisoformat(value)
        if not spec.parts or spec.shape or value is None:
            return value
        return tuple(model((*path, index)) for index in range(len(value))) if spec.is_list else model(path)

    def model(path: FieldPath) -> Any:
        part, given = part_at(data, path), value_at(data, path)
        assert part is not None
        values = {
            spec.attribute: built(spec, (*path, key)) for key, spec in fields_of(part).items() if key in given
        }
        return part.model_construct(**values)

    plan: Plan = model(())
    return plan
