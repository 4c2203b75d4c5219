"""A plan's inputs in plain words, and what differs between two plans."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from outlast.plan import FieldPath, Plan
from outlast.plan.fields import FieldRef, Section
from outlast.plan.walk import ref_at, walk
from outlast.reporting.input_values import format_value


@dataclass(frozen=True)
class Assumption:
    """One line of what the results rest on."""

    section: str
    subject: str  # the person, account or other item that it is about, if any
    label: str
    value: str
    path: FieldPath = ()  # of its field; empty for what no plan can change
    note: str = ""  # what a chosen model or rule does

    @property
    def explained(self) -> str:
        return f"{self.value}. {self.note}" if self.note else self.value

    @property
    def name(self) -> str:
        return f"{self.subject}: {self.label}" if self.subject else self.label


@dataclass(frozen=True)
class Difference:
    section: str
    name: str
    before: str | None  # None where that plan has no such input, or does not use it
    after: str | None


def active_inputs(plan: Plan) -> Iterator[FieldRef]:
    """The fields whose values can affect the plan's result. An empty list or a part that is off is one."""
    return (ref for ref in walk(plan) if not (ref.holds_models and ref.value) and ref.affects_result)


def describe_inputs(plan: Plan) -> tuple[Assumption, ...]:
    """Every input that the plan's models use, section by section, less the blank ones."""
    refs = sorted(active_inputs(plan), key=lambda ref: list(Section).index(ref.section))
    return tuple(
        Assumption(ref.section, ref.subject, ref.spec.label, format_value(ref), ref.path, _note(ref))
        for ref in refs
        if not _is_blank(ref)
    )


def differences(before: Plan, after: Plan) -> tuple[Difference, ...]:
    """The inputs that differ. Items are matched by name, so removing one does not shift the others."""
    old, new = inputs_by_name(before), inputs_by_name(after)
    found = []
    for key in old | new:
        refs = old.get(key), new.get(key)
        stated = [ref for ref in refs if ref and not _is_blank(ref)]
        was, now = (format_value(ref) if ref else None for ref in refs)
        # An item that starts at retirement has not changed just because retirement has.
        if not stated or was == now or _is_same_relative_age(*refs):
            continue
        # An input that only came into use, or fell out of it, follows from another difference.
        if None not in refs or _stored(before, stated[0].path) != _stored(after, stated[0].path):
            found.append(Difference(*key, was, now))
    return tuple(sorted(found, key=lambda difference: list(Section).index(Section(difference.section))))


def inputs_by_name(plan: Plan) -> dict[tuple[str, str], FieldRef]:
    """The active inputs, by their sections and names."""
    return {(ref.section, ref.name): ref for ref in active_inputs(plan)}


def _is_same_relative_age(old: FieldRef | None, new: FieldRef | None) -> bool:
    return bool(
        old and new and old.spec.unit == "age" and isinstance(old.value, str) and old.value == new.value
    )


def _is_blank(ref: FieldRef) -> bool:
    """Whether an input goes without saying: items are many, so their empty fields are left out."""
    spec = ref.spec
    is_empty = not ref.value and not spec.default and spec.unit != "person"
    return is_empty and (spec.expert or bool(ref.subject)) and not spec.always_listed


def _note(ref: FieldRef) -> str:
    """What a chosen model or rule does."""
    picks_variant = ref.holder is not None and ref.holder.spec.variant_key == ref.spec.key
    return (picks_variant and ref.part.__doc__) or ""


def _stored(plan: Plan, path: FieldPath) -> tuple[str, Any] | None:
    ref = ref_at(plan, path)
    return ref and (ref.subject, ref.value)
