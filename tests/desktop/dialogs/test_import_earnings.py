from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from outlast.importers.earnings.reading import read_earnings
from outlast_desktop.dialogs.import_earnings import import_earnings
from outlast_desktop.document.plan_document import PlanDocument
from tests.plans import person, still_plan

SAMPLES = Path(__file__).parents[2] / "data" / "imports"
STATEMENT = read_earnings((SAMPLES / "ssa_statement.xml").read_bytes())


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def document():
    people = [person(social_security={"pia": 900}), person(name="<b>Bo</b>") | {"born": "1968-04-23"}]
    return PlanDocument(still_plan(people=people))


def test_a_statement_is_previewed_then_stored_in_one_step(document, parent):
    before = document.plan
    dialog = import_earnings(document, parent, STATEMENT, person=0)
    assert (dialog.person.currentText(), document.plan) == ("<b>Bo</b>", before)
    statement, ours, *_ = dialog.benefits.table.values("pia")
    assert {label.textFormat() for label in dialog.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    dialog.import_button.click()
    assert (statement, ours) == (4264, document.plan.claimant(1).pia)
    assert document.plan.people[1].social_security.earnings[1987] == 3427
    document.undo_stack.undo()
    assert document.plan == before


def test_a_pasted_table_waits_to_be_told_whose_it_is(document, parent):
    dialog = import_earnings(document, parent)
    dialog.pasted.setPlainText("2001\t$1,000\t$1,000")
    assert not dialog.import_button.isEnabled() and "Choose whose" in dialog.problem.text()
    dialog.person.setCurrentIndex(0)
    dialog.person.activated.emit(0)
    assert "replaces the benefit of $900" in dialog.cautions.text()
    dialog.import_button.click()
    assert document.plan.people[0].social_security.earnings == {2001: 1000}


def test_a_bad_file_takes_the_place_of_a_good_one(document, parent, tmp_path):
    dialog = import_earnings(document, parent, STATEMENT)
    dialog.open_file(tmp_path / "gone.xml")
    assert not dialog.import_button.isEnabled() and dialog.problem.text().startswith(
        "gone.xml: cannot be read"
    )
    dialog.reject()
    assert document.undo_stack.count() == 0
