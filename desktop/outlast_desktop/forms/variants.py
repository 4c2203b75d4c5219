"""A choice among rules or models, with the fields of the chosen one."""

from collections.abc import Callable
from typing import Any

from outlast.plan import FieldPath
from outlast.plan.data import as_variant, field_at
from outlast.plan.fields import fields_of
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.editor import Editor
from outlast_desktop.forms.form import Build, DynamicForm, Form
from outlast_desktop.forms.inputs import ChoiceInput
from outlast_desktop.forms.rows import FieldRow


class VariantEditor(Form):
    """Edits a field of variants. `build` fills the form of each.

    `switch(name, data)` stores one, if that takes more than `data`.
    """

    def __init__(
        self,
        document: PlanDocument,
        path: FieldPath,
        build: Build,
        switch: Callable[[str, dict[str, Any]], object] | None = None,
    ) -> None:
        super().__init__(document, path)
        spec = field_at(document.data, path)
        assert spec is not None and spec.variant_key is not None
        self._key, self._variants = spec.variant_key, spec.variants
        self._build, self._switch = build, switch
        # What each variant held when it was left, so that looking at another loses nothing.
        self._left: dict[str, dict[str, Any]] = {}
        document.replaced.connect(self._forget)
        names = list(spec.variant_names.items())
        self.choice = ChoiceInput(document, (*path, self._key), names)
        self.choice.write = self._choose
        title = fields_of(spec.parts[0])[self._key].title
        self.add(
            FieldRow(self.choice, title, lambda: self._variants[self._name()].__doc__ or "", explains=True)
        )
        self.body: Editor = self.add(DynamicForm(document, path, self._name, self._fill))

    def _name(self) -> str:
        return str(self.value(self._key))

    def _fill(self, form: Form) -> None:
        form.skip(self._key)
        self._build(form)

    def _forget(self) -> None:
        self._left.clear()

    def _choose(self, name: str) -> None:
        if name == self._name():
            return
        self.document.finish_typing()
        self._left[self._name()] = self.value()
        part = self._variants[name]
        suggested = {
            key: spec.suggested for key, spec in fields_of(part).items() if spec.suggested is not None
        }
        data = as_variant(part, suggested | self._left.get(name, {}) | self.value())
        if self._switch:
            self._switch(name, data | {self._key: name})
        else:
            self.document.set_value(self.path, data | {self._key: name})
