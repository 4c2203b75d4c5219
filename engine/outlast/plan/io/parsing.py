"""From JSON data to a plan, or to one clear message."""

import json
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from outlast.plan.data import field_at, keys_at, with_value
from outlast.plan.errors import FieldPath, PlanError
from outlast.plan.fields import FieldSpec, fields_of, is_variant_tag
from outlast.plan.io.json_text import NOT_A_PLAN
from outlast.plan.migrations import migrated
from outlast.plan.model import Plan
from outlast.wording import shorten

_KEY = "[key]"  # ends the location of an error in a key, as against its value
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "tuple_type": "a list in [ ]",
    "dict_type": "an object in { }",
    "model_type": "an object in { }",
}
_BOUNDS = {
    "greater_than": ("above", "gt"),
    "greater_than_equal": ("at least", "ge"),
    "less_than": ("below", "lt"),
    "less_than_equal": ("at most", "le"),
}


def parse_plan(data: Any) -> Plan:
    """The plan that JSON data describe, in this or any earlier format. Raises PlanError."""
    if not isinstance(data, dict):
        raise PlanError(NOT_A_PLAN)
    data = migrated(data)  # so that the paths of errors are looked up in data of this format
    try:
        return Plan.model_validate(data)
    except ValidationError as invalid:
        errors = invalid.errors(include_url=False)
        # A misspelled key also makes the right one go missing; the misspelling is the cause.
        first = next((error for error in errors if error["type"] == "extra_forbidden"), errors[0])
        raise _explained(first, data) from None


def problems_in(data: dict[str, Any]) -> list[PlanError]:
    """An error for each field at fault, for a form to mark."""
    try:
        Plan.model_validate(data)
    except ValidationError as invalid:
        errors = invalid.errors(include_url=False)
        # A list whose only item is at fault is also called too short.
        causes = [error for error in errors if error["type"] != "too_short"] or errors
        return [_explained(error, data) for error in causes]
    return []


def _explained(error: ErrorDetails, data: Any) -> PlanError:
    path = _path_in(data, error["loc"])
    context = error.get("ctx", {})
    if isinstance(cause := context.get("error"), PlanError):
        return cause.within(path)
    if error["type"] == "unknown_variant":
        if not isinstance(error["input"], dict):
            return PlanError(f"must be an object in {{ }}, not {_shown(error['input'])}", path)
        return PlanError(error["msg"], (*path, context["key"]))
    if error["loc"][-1:] == (_KEY,) and path[-1:] != (_KEY,):
        is_name = error["type"].startswith("string")  # the only other keys are years
        reason = _reason(error, data, path) if is_name else 'must be a year, such as "2024"'
        return PlanError(f"this key {reason}", path)
    if error["type"] in _BOUNDS:
        words, key = _BOUNDS[error["type"]]
        return _out_of_bounds(words, context[key], error["input"], field_at(data, path)).within(path)
    return PlanError(_reason(error, data, path), path)


def _path_in(data: Any, location: FieldPath) -> FieldPath:
    """An error's location, less the steps that the validator adds. A user's key may look like one of them."""
    path: list[str | int] = []
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            if is_variant_tag(step) or step == _KEY:
                continue
        path.append(step)
    return tuple(path)


def _reason(error: ErrorDetails, data: Any, path: FieldPath) -> str:
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "missing":
        return "is missing: add it"
    if kind == "extra_forbidden":
        return _unknown_key(data, path[:-1], str(path[-1]))
    if kind == "string_unicode":
        return "holds half of a \\u character code: type that text again"
    if kind == "float_type" and type(given) is int:
        return "is too large a number: check it"
    if kind in _EXPECTED:
        return f"must be {_EXPECTED[kind]}, not {_shown(given)}"
    if kind == "literal_error":
        return f"must be {context['expected']}, not {_shown(given)}".replace("'", '"')
    if kind in ("too_long", "string_too_long"):
        things = "entries" if kind == "too_long" else "characters"
        return f"is too long: shorten it to {context['max_length']:,} {things}"
    if kind in ("too_short", "string_too_short"):
        return (
            "must not be empty"
            if context["min_length"] == 1
            else f"needs {context['min_length']} or more entries"
        )
    return error["msg"].replace("Input should", "must")


def _unknown_key(data: Any, parent: FieldPath, key: str) -> str:
    keys = keys_at(data, parent)
    if near := get_close_matches(key[:60].lower(), keys, n=1, cutoff=0.8):
        return f'is not a known key: did you mean "{near[0]}"?'
    field = field_at(data, parent)
    variants = field.variants if field else {}
    others = [f'"{name}"' for name, part in variants.items() if key in fields_of(part)]
    if field and others:
        return f'applies only when "{field.variant_key}" is {" or ".join(others)}: set that, or remove it'
    return f"is not a known key: remove it, or use one of {shorten(', '.join(keys), 190)}"


def _out_of_bounds(words: str, bound: float, given: float, field: FieldSpec | None) -> PlanError:
    unit = field.unit if field else None
    if unit == "year":
        return PlanError(f"must be a year of four digits, not {_shown(given)}")
    if unit == "person":
        return PlanError(f"must be 0, the first person, or 1, the second, not {_shown(given)}")
    if unit == "percent" and abs(given) < 1e9:
        limit = f"{bound * 100:g}%"
        return PlanError(f"must be {words} {limit}, not {given * 100:.10g}%", in_file=f"{limit} is {bound:g}")
    limit = f"{bound:,}".removesuffix(".0")
    return PlanError(
        f"must be {words} {limit}, not {f'{given:,.15g}' if abs(given) < 1e15 else _shown(given)}"
    )


def _shown(value: Any) -> str:
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    return shorten(json.dumps(value, ensure_ascii=False, default=str), 30)


def edited(plan: Plan, changes: Mapping[FieldPath, Any]) -> Plan:
    """The plan with each change made, checked as a whole. Raises PlanError."""
    data = plan.to_data()
    for path, value in changes.items():
        data = with_value(data, path, value)
    return parse_plan(data)
