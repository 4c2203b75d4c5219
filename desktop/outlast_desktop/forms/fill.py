"""Gives every field that a form has not placed by hand the editor that its declaration calls for."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from outlast.plan.data import blank, keys_at
from outlast.plan.fields import Section, Shape, fields_of
from outlast.plan.walk import ref_at
from outlast_desktop.forms.form import Build, Form, MakeEditor
from outlast_desktop.forms.grid import correlation_editor
from outlast_desktop.forms.lists import ListEditor, Template
from outlast_desktop.forms.tables import (
    AllocationEditor,
    MonthsEditor,
    OrderEditor,
    PastConversionsEditor,
    brackets_editor,
)
from outlast_desktop.forms.variants import VariantEditor

# A field of any other shape is placed by hand, by the section that knows what it stands for.
_EDITORS: dict[Shape, MakeEditor] = {
    "allocation": AllocationEditor,
    "brackets": brackets_editor,
    "by_year": PastConversionsEditor,
    "calendar_months": MonthsEditor,
    "correlation": correlation_editor,
    "order": OrderEditor,
}


def fill(form: Form, section: Section | None = None) -> None:
    """Add the fields that are not yet placed, in the model's order. With a `section`, only those that are in it."""
    add_fields(form, *keys_at(form.document.data, form.path), section=section)


def add_fields(form: Form, *keys: str, section: Section | None = None) -> None:
    """Add these fields, or those inside them, unless they are already placed."""
    for key in keys:
        spec, path = form.spec(key), (*form.path, *key.split("."))
        ref = ref_at(form.document.draft, path)
        if key in form.placed or spec.applies is False or ref is None or section not in (None, ref.section):
            continue
        if spec.shape or not spec.parts:
            form.field(key, _EDITORS[spec.shape] if spec.shape else None)
        elif spec.is_list:
            form.heading(spec.title)
            add_list(form, key)
        elif spec.variant_key:
            form.place(key, partial(VariantEditor, form.document, path, fill))
        elif spec.optional:
            form.optional(key, fill)
        else:
            add_fields(form, *(f"{key}.{inner}" for inner in fields_of(spec.parts[0])), section=section)


def add_list(
    form: Form,
    key: str,
    describe: Callable[[Any], tuple[str, ...]] | None = None,
    templates: Sequence[Template] = (),
    build: Build = fill,
    editor_type: type[ListEditor] = ListEditor,
    **options: Any,
) -> None:
    """Add a list of cards. By default a card shows its item's name, and each kind of item can be added blank."""
    spec = form.spec(key)
    kinds = {spec.variant_names[name]: part for name, part in spec.variants.items()} or {"": spec.parts[0]}
    editor = partial(
        editor_type,
        form.document,
        (*form.path, *key.split(".")),
        describe or (lambda item: (item.get("name") or spec.noun.capitalize(), "")),
        templates or [(name, partial(blank, part)) for name, part in kinds.items()],
        build,
        **options,
    )
    form.place(key, editor)
