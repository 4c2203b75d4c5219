"""The guided start: a few short pages that make a first plan, and a checklist of what it assumed."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtWidgets import QMenu, QWidget

from outlast.edits.first_plan import assumed_in
from outlast.plan import FieldPath, Plan
from outlast.plan.io.examples import load_example
from outlast.reporting.take_home import describe_saving
from outlast_desktop.dialogs.dialog import Dialog
from outlast_desktop.dialogs.guided_questions import (
    PENSION_AND_HOME,
    SAVINGS,
    SPENDING,
    WHO,
    WORK,
    GuidedQuestions,
)
from outlast_desktop.widgets.examples import list_examples
from outlast_desktop.widgets.parts import column, link_button, plain_label, side_by_side, text_label

_CHECKLIST = 5
_PAGES = {
    WHO: ("Who is the plan for?", "A few questions give a first answer. Nothing leaves this computer."),
    SAVINGS: (
        "Your money today",
        "Round figures will do, such as 85k or 1.2m. Skip what you do not have.",
    ),
    SPENDING: ("What will you spend, and receive?", "In today's dollars. Outlast adds inflation and tax."),
    PENSION_AND_HOME: ("A few details", "Skip what you do not know."),
    WORK: ("Until you retire", "What you do not spend is saved."),
    _CHECKLIST: (
        "What Outlast assumed",
        "Read these through. You can change any of them, now or later.",
    ),
}


class GuidedStart(Dialog):
    """Asks for a first plan. Once accepted, `plan` is the user's own or, if `is_example`, an example.

    `to_change` is then the field of an assumption that the user wants to change.
    """

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent, *_PAGES[WHO])
        self.setWindowTitle("New plan")
        self.plan: Plan | None = None
        self.is_example = False
        self.to_change: FieldPath | None = None
        self._questions, self._page = GuidedQuestions(), WHO
        checklist, self._lines = QWidget(), QWidget()
        self._checklist = column(checklist)
        self._checklist.addWidget(self._lines)
        self._cards = [self.card(each) for each in (*self._questions.forms, checklist)]
        self._progress, self._imported = plain_label(role="muted"), plain_label(role="good")
        self.body.insertWidget(0, self._progress)
        self.body.addWidget(self._imported)
        self.examples = QMenu(self)
        list_examples(self.examples, self._open_example)
        self._links = {
            WHO: link_button("Or open an example…", self._offer_examples),
            SAVINGS: link_button(
                "Import a broker’s download…", partial(self._import, self._questions.import_holdings)
            ),
            SPENDING: link_button(
                "Import an earnings record…", partial(self._import, self._questions.import_earnings)
            ),
        }
        for link in self._links.values():
            self.buttons.insertWidget(0, link)
        self.button("Cancel", self.reject)
        self._back = self.button(
            "Back", lambda: self._go_to(max(page for page in self._pages() if page < self._page))
        )
        self._next = self.button("Next", self._advance)
        # Tab leads from the last field to Next, so that Enter there never cancels.
        for before, after in pairwise((self._questions.forms[WORK].shown()[-1], self._next, self._back)):
            self.setTabOrder(before, after)
        self._go_to(WHO)

    def _pages(self) -> list[int]:
        """Those that have something to ask, and the checklist."""
        self._questions.show_fields()
        return [*(page for page, form in enumerate(self._questions.forms) if form.shown()), _CHECKLIST]

    def _go_to(self, page: int) -> None:
        self._page = page
        self._questions.show_fields()
        if page == WORK:
            self._questions.suggest_spending()
        if page == _CHECKLIST:
            self._list_assumptions()
        self.heading.setText(_PAGES[page][0])
        self.detail.setText(_PAGES[page][1])
        # The first pages decide which others are needed, so the count may fall, but never rises.
        pages = self._pages() if page > SPENDING else list(_PAGES)
        self._progress.setText(f"Step {pages.index(page) + 1} of {len(pages)}")
        self._imported.setText(self._questions.imported_on(page))
        self._imported.setVisible(bool(self._imported.text()))
        for index, widget in (*enumerate(self._cards), *self._links.items()):
            widget.setHidden(index != page)
        self._back.setHidden(page == WHO)
        self._next.setText("Show my answers" if page == _CHECKLIST else "Next")
        if page == _CHECKLIST:
            self._next.setFocus()
        else:
            self._questions.forms[page].focus_first()

    def _advance(self) -> None:
        if self._page == _CHECKLIST:
            self._finish()
        elif self._questions.accepts(self._page):
            self._go_to(min(page for page in self._pages() if page > self._page))

    def _import(self, run: Callable[[QWidget], None]) -> None:
        run(self)
        self._go_to(self._page)

    def _list_assumptions(self) -> None:
        self._lines.hide()
        self._lines.deleteLater()
        self._lines = QWidget()
        rows = column(self._lines, 2)
        plan = self._questions.plan()
        lines = list(assumed_in(plan))
        if plan.budgets_working_years:
            lines.insert(0, (("spending", "while_working"), describe_saving(plan)))
        for path, words in lines:
            change = link_button("Change", partial(self._finish, path))
            change.setAccessibleName(f"Change: {words}")
            rows.addLayout(
                row := side_by_side(text_label("✓", "good", wrap=False), plain_label(words), change)
            )
            row.setStretch(1, 1)
        self._checklist.addWidget(self._lines)

    def _finish(self, to_change: FieldPath | None = None) -> None:
        self.plan, self.to_change = self._questions.plan(), to_change
        self.accept()

    def _offer_examples(self) -> None:
        link = self._links[WHO]
        self.examples.popup(link.mapToGlobal(link.rect().bottomLeft()))

    def _open_example(self, key: str) -> None:
        self.plan, self.is_example = load_example(key), True
        self.accept()
