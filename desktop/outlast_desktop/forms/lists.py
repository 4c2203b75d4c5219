"""Lists of accounts, incomes and the like: a card for each, with add, duplicate and remove."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

from PySide6.QtWidgets import QFrame, QMenu, QWidget

from outlast.plan import FieldPath, limits
from outlast.plan.data import field_at, part_at
from outlast.plan.schema.types import Switchable
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.forms.editor import Editor
from outlast_desktop.forms.form import Build, Collapsible, DynamicForm, Form
from outlast_desktop.theme import styled
from outlast_desktop.widgets.collapsible_header import CollapsibleHeader
from outlast_desktop.widgets.list_columns import ListColumn, ListHeadings
from outlast_desktop.widgets.parts import column, link_button, side_by_side

# The words in the Add menu, and what makes the new item's data.
Template: TypeAlias = tuple[str, Callable[[], Any]]


class Card(Editor):
    """A framed collapsible, whose title and summary come from `describe`. A section `holds` paths from all over."""

    def __init__(
        self,
        document: PlanDocument,
        path: FieldPath,
        describe: Callable[[], tuple[str, ...]],
        build: Build,
        holds: Callable[[FieldPath], bool] | None = None,
        columns: Sequence[ListColumn] = (),
    ) -> None:
        super().__init__(document, path)
        self.header = CollapsibleHeader(large=not path, columns=columns)
        if columns and self.value("off") is not None:
            switch = self.header.add_switch()
            switch.setToolTip("Uncheck it to leave this out, and see what it costs.")
            switch.clicked.connect(self._switch)
        self._describe, self._build = describe, build
        frame = styled(QFrame(), "card")
        column(self).addWidget(frame)
        column(frame).addWidget(self.adopt(Collapsible(document, path, self.header, self._fill, holds)))

    def _fill(self, form: Form) -> None:
        form.setContentsMargins(12, 6, 10, 8)
        self._build(form)

    def refresh(self) -> None:
        self.header.set_words(*self._describe())
        if switch := self.header.switch:
            switch.setChecked(not self.value("off"))
            switch.setAccessibleName(f"Include {self.header.title}")
        super().refresh()

    def reveal(self, path: FieldPath) -> QWidget | None:
        if path == (*self.path, "off"):
            return self.header.switch
        return super().reveal(path) or (self.header if path == self.path else None)

    def _switch(self, on: bool) -> None:
        self.document.finish_typing()
        self.document.set_value(
            (*self.path, "off"), not on, f"Switch {'on' if on else 'off'} {self.header.title}"
        )


class ListEditor(Editor):
    """Edits a list. `describe(item)` gives a card's title and summary, or a cell for each of `columns`.

    `build` fills its form.

    It `shows` only some items, if the rest belong in another section.
    Override `insert` and `remove` where other parts of the plan must follow the list.
    """

    def __init__(
        self,
        document: PlanDocument,
        path: FieldPath,
        describe: Callable[[Any], tuple[str, ...]],
        templates: Sequence[Template],
        build: Build,
        fewest: int = 0,
        *,
        noun: str = "",
        columns: Sequence[ListColumn] = (),
        shows: Callable[[Any], bool] = lambda item: True,
    ) -> None:
        super().__init__(document, path)
        self.cards: list[Card] = []
        spec = field_at(document.data, path)
        assert spec is not None
        noun, (least, most), self._shows = noun or spec.noun, spec.lengths, shows
        self._noun, self._describe, self._build = noun, describe, build
        self._fewest, self._most = max(fewest, least), most
        self.add_button = link_button(f"+ Add {noun}")
        self.add_button.setAccessibleName(f"Add {noun}")
        if len(templates) == 1:
            self.add_button.clicked.connect(partial(self._add, templates[0][1]))
        else:
            self.menu = QMenu(self.add_button)
            for words, make in templates:
                self.menu.addAction(words, partial(self._add, make))
            self.add_button.clicked.connect(self._offer)
        self._columns = columns
        self._headings = ListHeadings(columns, indented=issubclass(spec.parts[0], Switchable))
        self._column = column(self, 3 if columns else 6)
        self._column.addWidget(self._headings)
        self._column.addWidget(self.reason_label())
        self._column.addLayout(side_by_side(self.add_button, None))
        document.replaced.connect(self._fold_all)

    def insert(self, index: int, item: Any) -> None:
        items = self.value()
        self.document.set_value(self.path, [*items[:index], item, *items[index:]], f"Add {self._noun}")

    def remove(self, index: int) -> None:
        items = self.value()
        self.document.set_value(self.path, items[:index] + items[index + 1 :], f"Remove {self._noun}")

    def open_card(self, index: int) -> None:
        """Show an item, with the keyboard in its first field."""
        if index < len(self.cards) and (control := self.cards[index].reveal((*self.path, index))):
            control.setFocus()

    def refresh(self) -> None:
        count = len(self.value() or ())
        while len(self.cards) > count:
            self.discard(self.cards.pop())
        for index in range(len(self.cards), count):
            card = Card(
                self.document,
                (*self.path, index),
                partial(self._words, index),
                partial(self._fill, index),
                columns=self._columns,
            )
            card.header.toggled.connect(partial(self._keep_one_open, index))
            self.cards.append(self.adopt(card))
            self._column.insertWidget(index + 1, card)
        for card, item in zip(self.cards, self.value() or (), strict=True):
            card.applies = self._shows(item)
            card.setHidden(not card.applies)
        self._headings.setVisible(bool(self._columns) and any(card.applies for card in self.cards))
        self.add_button.setEnabled(count < self._most)
        super().refresh()

    def reveal(self, path: FieldPath) -> QWidget | None:
        return self.add_button if path == self.path else super().reveal(path)

    def _words(self, index: int) -> tuple[str, ...]:
        return self._describe(self.value(index))

    def _fill(self, index: int, form: Form) -> None:
        def build(fields: Form) -> None:
            if self._columns:
                fields.skip("off")  # the row's check box
            self._build(fields)

        form.add(DynamicForm(self.document, form.path, lambda: part_at(self.document.data, form.path), build))
        actions = form.add(Form(self.document, form.path))
        duplicate = link_button("Duplicate", partial(self._duplicate, index))
        remove = link_button("Remove", partial(self._remove, index))
        line = side_by_side(None, duplicate, remove)
        actions.column.addLayout(line)
        actions.show_when(duplicate, lambda: len(self.value()) < self._most)
        actions.show_when(remove, lambda: len(self.value()) > self._fewest)
        for button in (duplicate, remove):
            button.setAccessibleName(f"{button.text()} this {self._noun}")

    def _offer(self) -> None:
        self.menu.popup(self.add_button.mapToGlobal(self.add_button.rect().bottomLeft()))

    def _add(self, make: Callable[[], Any], _checked: bool = False) -> None:
        self.document.finish_typing()
        index = len(self.value())
        if (item := make()) is not None:
            self.insert(index, item)
        self.open_card(index)

    def _duplicate(self, index: int) -> None:
        self.document.finish_typing()
        item = self.value(index)
        if item.get("name"):
            item = item | {"name": f"{item['name'][: limits.NAME_LENGTH - 7]} (copy)"}
        self.insert(index + 1, item)
        self.open_card(index + 1)

    def _remove(self, index: int) -> None:
        self.document.finish_typing()
        self.drop_typing()
        self.add_button.setEnabled(True)
        self.add_button.setFocus()
        self._fold_all()
        self.remove(index)

    def _keep_one_open(self, index: int, opened: bool) -> None:
        for other, card in enumerate(self.cards):
            if opened and other != index:
                card.header.setChecked(False)

    def _fold_all(self) -> None:
        for card in self.cards:
            card.header.setChecked(False)


def add_people(
    form: Form, describe: Callable[[Form, int], tuple[str, str]], build: Callable[[int, Form], None]
) -> tuple[Form, list[Card]]:
    """Add a group with a card for each person."""
    form.skip("people")
    group = form.group()
    group.column.setSpacing(6)
    cards = [
        Card(form.document, ("people", who), partial(describe, form, who), partial(build, who))
        for who in (0, 1)
    ]
    group.add(cards[0])
    group.add(cards[1], form.is_couple)
    return group, cards
