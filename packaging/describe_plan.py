"""Write the plan file's JSON Schema, and the manual's list of keys, from the plan's models.

python packaging/describe_plan.py
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from outlast.plan import Plan
from outlast.plan.fields import FieldSpec, PlanModel, fields_of
from outlast.plan.migrations import FORMAT

DOCS = Path(__file__).resolve().parent.parent / "docs"
KEYS_HEADING = "## Keys\n"

UNITS = {
    "dollars": "dollars",
    "dollars_a_year": "dollars a year",
    "dollars_a_month": "dollars a month",
    "percent": "fraction",
    "age": "age",
    "year": "year",
    "months": "months",
    "month": "year-month",
    "date": "date",
    "person": "person",
}
TYPES = {"string": "text", "boolean": "true or false", "integer": "whole number", "number": "number"}
# Pydantic leaves a bound under its own name when a validator stands before it.
BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
FOLLOWS_ANOTHER_KEY = {"correlation": "0 between assets", "assets": "the default assets, above"}


def places(parts: tuple[type[PlanModel], ...] = (Plan,), path: str = "") -> Iterator[tuple[str, FieldSpec]]:
    """Each field that holds objects, with its path in the file."""
    fields = {key: field for part in parts for key, field in fields_of(part).items() if field.parts}
    for key, field in fields.items():
        if Plan not in field.parts:
            inner = f"{path}{key}{'[]' if field.is_list else ''}"
            yield inner, field
            yield from places(field.parts, f"{inner}.")


def schema() -> dict[str, Any]:
    """The models' own schema, fixed where the reader is stricter or more lenient than their types."""
    whole = json.loads(json.dumps(Plan.model_json_schema()), object_hook=_with_standard_bounds)
    models = whole["$defs"]
    for _, field in places():
        for part in field.parts:
            model = models[part.__name__]
            for key, inner in fields_of(part).items():
                _fix(model["properties"][key], inner)
            if field.variant_key and _default_variant(field) is not part:
                model.setdefault("required", []).append(field.variant_key)
    _fix(models["Plan"]["properties"]["start"], fields_of(Plan)["start"])
    models["Plan"]["properties"]["format"] = {"title": "Format", "enum": list(range(1, FORMAT + 1))}
    models["Plan"]["description"] = "Everything that a household says about itself."
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "Outlast plan", **whole}


def _with_standard_bounds(rules: dict[str, Any]) -> dict[str, Any]:
    return {BOUNDS.get(key, key): value for key, value in rules.items()}


def _default_variant(field: FieldSpec) -> type[PlanModel] | None:
    """The variant that a left-out rule means. The items of a list have none."""
    return None if field.is_list else field.parts[0]


def _fix(rules: dict[str, Any], field: FieldSpec) -> None:
    if field.unit == "month":
        rules["pattern"] = "^[0-9]{4}-(0[1-9]|1[0-2])$"
    elif field.shape == "by_year":
        rules["propertyNames"] = {"pattern": "^[1-9][0-9]{3}$"}
    elif field.key == "collar":
        rules["anyOf"].append({"type": "boolean"})
    elif field.key == "correlation" and not field.optional:
        rules.update(type=["array", "null"], default=None)


def keys_section() -> str:
    models = schema()["$defs"]
    sections = [KEYS_HEADING, _table({"": Plan}, models)]
    for path, field in places():
        variants = field.variants
        sections.append(f"### `{path}`\n")
        if variants:
            rows = [f"| `{name}` | {part.__doc__} |\n" for name, part in variants.items()]
            default = "It is required." if field.is_list else f"Left out, it is `{next(iter(variants))}`."
            sections.append(f"`{field.variant_key}` picks one of these. {default}\n")
            sections.append("".join([f"| `{field.variant_key}` | Meaning |\n|---|---|\n", *rows]))
        sections.append(_table(variants or {"": field.parts[0]}, models, field.variant_key))
    return "\n".join(sections)


def _table(variants: dict[str, type[PlanModel]], models: dict[str, Any], skip: str | None = None) -> str:
    users: dict[tuple[str, str], list[str]] = {}
    for name, part in variants.items():
        for key, field in fields_of(part).items():
            if key != skip:
                rules = models[part.__name__]["properties"][key]
                cells = f"{_holds(rules, field)} | {_default(rules, field)} | {_meaning(field)}"
                users.setdefault((key, cells), []).append(name)
    lines = ["| Key | Holds | Default | Meaning |\n|---|---|---|---|\n"]
    for (key, cells), names in users.items():
        only = f" ({', '.join(names)})" if len(names) < len(variants) else ""
        lines.append(f"| `{key}`{only} | {cells} |\n")
    return "".join(lines)


def _meaning(field: FieldSpec) -> str:
    empty = f"Empty: {field.empty}." if field.empty else ""
    return " ".join(filter(None, (f"**{field.label}.**", field.help, empty)))


def _holds(rules: dict[str, Any], field: FieldSpec) -> str:
    if field.choices and "enum" not in rules:
        return ", ".join(f"`{choice}`" for choice in field.choices)
    if "anyOf" in rules:
        return _holds(rules["anyOf"][0], field) + (
            ", or `retirement`" if {"const": "retirement"} in rules["anyOf"] else ""
        )
    if "$ref" in rules:
        return "object"
    if "enum" in rules:
        return ", ".join(f"`{choice}`" for choice in rules["enum"])
    if "prefixItems" in rules:
        return f"[{'; '.join(_holds(item, field) for item in rules['prefixItems'])}]"
    if "items" in rules:
        return f"list: {_holds(rules['items'], field)}".replace(": object", " of objects").replace(
            ": list", " of lists"
        )
    if "additionalProperties" in rules:
        key = "year" if field.shape == "by_year" else "asset"
        return f"by {key}: {_holds(rules['additionalProperties'], field)}"
    return (UNITS.get(field.unit or "") or TYPES[rules["type"]]) + _range(rules, field)


def _range(rules: dict[str, Any], field: FieldSpec) -> str:
    low, high = rules.get("exclusiveMinimum", rules.get("minimum")), rules.get("maximum")
    if low is None or high is None or high > 1e9 or field.unit == "year" or (low, high) == (0, 120):
        return ""
    return f", {'above ' if 'exclusiveMinimum' in rules else ''}{low:,.15g} to {high:,.15g}"


def _default(rules: dict[str, Any], field: FieldSpec) -> str:
    if "default" not in rules:
        return "required"
    value = rules["default"]
    if field.key in FOLLOWS_ANOTHER_KEY and not field.optional:
        return FOLLOWS_ANOTHER_KEY[field.key]
    if field.parts and isinstance(value, dict):
        return "as its keys"
    plain = json.loads(json.dumps(value), parse_float=lambda text: _shortest(float(text)))
    return f"`{json.dumps(plain)}`"


def _shortest(number: float) -> float:
    return int(number) if number.is_integer() else number


def documents() -> dict[Path, str]:
    """What each generated file should hold. The manual's page is written by hand down to its list of keys."""
    page = DOCS / "reference" / "plan-file.md"
    by_hand = page.read_text(encoding="utf-8").partition(KEYS_HEADING)[0]
    return {
        DOCS / "plan.schema.json": json.dumps(schema(), indent=1, ensure_ascii=False) + "\n",
        page: by_hand + keys_section(),
    }


if __name__ == "__main__":
    for file, text in documents().items():
        file.write_text(text, encoding="utf-8", newline="\n")
