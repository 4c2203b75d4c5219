"""The one walk over a plan's fields. It knows whose each field is, and what it belongs to."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import starmap
from typing import Any

from outlast import wording
from outlast.plan.errors import FieldPath
from outlast.plan.fields import FieldRef, PlanModel, fields_of
from outlast.plan.schema.inputs import PlanInputs
from outlast.plan.schema.people import Person


def walk(plan: PlanInputs) -> Iterator[FieldRef]:
    """Every field, in the file's order, each before those inside it. Scenarios are not entered."""
    return _fields_in(plan, _top_fields(plan))


def values_of(plan: PlanInputs) -> Iterator[FieldRef]:
    """Every field that holds a value, not other models."""
    return (ref for ref in walk(plan) if not ref.holds_models)


def ref_at(plan: PlanInputs, path: FieldPath) -> FieldRef | None:
    refs = _top_fields(plan)
    while ref := next((ref for ref in refs if ref.path == path[: len(ref.path)]), None):
        if ref.path == path:
            return ref
        refs = _inner_fields(plan, ref, only=path[len(ref.path)])
    return None


def item_names(plan: PlanInputs, ref: FieldRef) -> list[str]:
    """What the items of a list are called. No two are called the same."""

    def name(index: int, item: PlanModel) -> str:
        if isinstance(item, Person):
            return plan.name_of(index)
        if ref.spec.variant_key:
            return ref.spec.variant_names[getattr(item, ref.spec.variant_key)]
        return getattr(item, "name", "") or f"{ref.spec.noun.capitalize()} {index + 1}"

    return wording.distinct(starmap(name, enumerate(ref.value)))


@cache
def _owner_key(model: type[PlanModel]) -> str | None:
    """The field that says whose an item is, and so whose its ages are."""
    return next((key for key, spec in fields_of(model).items() if spec.unit == "person"), None)


def _fields_in(plan: PlanInputs, refs: Iterable[FieldRef]) -> Iterator[FieldRef]:
    for ref in refs:
        yield ref
        if ref.spec.parts:
            yield from _fields_in(plan, _inner_fields(plan, ref))


def _top_fields(plan: PlanInputs) -> Iterator[FieldRef]:
    for key, spec in fields_of(type(plan)).items():
        assert spec.section is not None, f"give {key} a section"
        yield FieldRef(plan, plan, spec, (key,), 0, "", spec.section, None)


def _inner_fields(plan: PlanInputs, holder: FieldRef, only: str | int | None = None) -> Iterator[FieldRef]:
    """The fields of the model, or of each item, that a field holds. `only` picks one item."""
    if not holder.holds_models:
        return
    parts = [(holder.value, holder.path, holder.person, holder.subject)] if holder.value else []
    if holder.spec.is_list:
        parts = [
            (item, (*holder.path, index), index if isinstance(item, Person) else holder.person, name)
            for index, (item, name) in enumerate(zip(holder.value, item_names(plan, holder), strict=True))
            if only in (None, index)
        ]
    for part, path, person, subject in parts:
        model: type[PlanModel] = type(part)
        if key := _owner_key(model):
            person = getattr(part, key) or 0
        section = part.own_section or holder.section
        for key, spec in fields_of(model).items():
            yield FieldRef(plan, part, spec, (*path, key), person, subject, spec.section or section, holder)


def account_names(plan: PlanInputs) -> list[str]:
    accounts = ref_at(plan, ("accounts",))
    assert accounts is not None
    return item_names(plan, accounts)


def run_key(plan: PlanInputs) -> str:
    """Return what the figures of a plan's run depend on: all of it but names, notes and preferences for advice."""
    left_out: dict[Any, Any] = {"advice": True, "scenarios": True}
    for ref in walk(plan):
        if ref.spec.affects_result is False and ref.path[:2] != ("market", "assets"):  # mixes name assets
            place: Any = left_out
            for step in ref.path[:-1]:
                place = place if place is True else place.setdefault(step, {})
            if place is not True:
                place[ref.path[-1]] = True
    return plan.model_dump_json(exclude=left_out)
