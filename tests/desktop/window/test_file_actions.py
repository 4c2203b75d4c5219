import errno
import json
import os
import stat
import subprocess
import sys
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from outlast.plan import edited, load_plan, save_plan
from outlast.plan.io.examples import load_example
from outlast.plan.limits import current_month
from outlast_desktop.document import autosave
from outlast_desktop.document.backups import backup_of
from outlast_desktop.settings import autosave_folder
from outlast_desktop.window.file_actions import FileActions
from tests.desktop.driving import answering, fill, named, open_panel, press, type_in

SPENDING = ("spending", "amount")
posix_only = pytest.mark.skipif(os.name != "posix", reason="permissions are not bits elsewhere")


class Window:
    def __init__(self, qtbot):
        self.document, self.panel = open_panel(qtbot, load_example("couple"))
        self.files = FileActions(self.panel, self.document)

    def spend(self, amount):
        self.document.set_value(SPENDING, float(amount))


@pytest.fixture
def launch(qtbot):
    windows = []
    yield lambda: windows.append(Window(qtbot)) or windows[-1]
    for window in windows:
        window.files.close()


@pytest.fixture
def file(tmp_path):
    save_plan(load_example("fire"), tmp_path / "mine.outlast")
    return tmp_path / "mine.outlast"


@pytest.fixture
def window(launch, file):
    window = launch()
    assert window.files.open(file)
    return window


def save_dialog_gives(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


@pytest.mark.parametrize(
    "leave",
    [
        lambda dialog: QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Escape),
        lambda dialog: press(named(dialog, "Cancel")),
        lambda dialog: dialog.close(),
    ],
    ids=["Escape", "Cancel", "the close box"],
)
def test_leaving_a_dialog_asks_first_only_if_it_holds_answers(launch, leave):
    window = launch()
    with answering(leave):
        assert not window.files.new_guided()

    def answer(dialog):
        type_in(named(dialog, "You retire at age"), "62")
        for stay in ("Keep typing", leave_by_escape):
            with answering(stay):
                leave(dialog)
            assert dialog.isVisible() and named(dialog, "You retire at age").text() == "62"
        with answering("Discard"):
            leave(dialog)

    def leave_by_escape(question):
        QTest.keyClick(question, Qt.Key.Key_Escape)

    with answering(answer):
        assert not window.files.new_guided()
    assert not window.document.is_modified


def test_the_guided_start_offers_the_examples(launch):
    window = launch()
    with answering(lambda dialog: dialog.examples.actions()[1].trigger()):
        assert window.files.new_guided()
    assert (window.document.plan, window.document.is_modified) == (load_example("federal_employee"), False)


def test_saving_takes_in_the_text_being_typed_and_keeps_the_previous_save(window, file):
    before = file.read_bytes()
    type_in(window.panel.reveal(SPENDING), "61k", key=None)
    assert window.files.save() and window.files.save()
    assert load_plan(file).spending.amount == 61_000
    assert file.with_name("mine.outlast.bak").read_bytes() == before


def test_a_plan_with_a_refused_field_is_not_saved_as_if_it_had_none(window, file, qtbot):
    type_in(window.panel.reveal(SPENDING), "6,1", key=None)
    with qtbot.waitSignal(window.files.reveal_requested) as revealed, answering("Save", "Show me") as seen:
        assert not window.files.confirm_discard()
    assert revealed.args == [SPENDING] and "“6,1” is unclear" in seen[1]
    assert load_plan(file) == load_example("fire")


@pytest.mark.parametrize(
    ("button", "closes", "saved"),
    [("Save", True, 1), ("Don't save", True, 54_000), ("Cancel", False, 54_000)],
)
def test_unsaved_changes_are_asked_about(window, file, button, closes, saved):
    type_in(window.panel.reveal(SPENDING), "1", key=None)
    with answering(button):
        assert window.files.open_example("couple") == closes
    assert load_plan(file).spending.amount == saved
    assert (window.document.path is None) == closes


@pytest.mark.parametrize("writes_allowed", [0, 1])
def test_a_full_disk_leaves_the_old_file_whole_and_the_plan_open(window, file, monkeypatch, writes_allowed):
    before, writes = file.read_bytes(), iter(range(9))

    def fsync(_):
        if next(writes) >= writes_allowed:
            raise OSError(errno.ENOSPC, "No space left on device")

    window.spend(1)
    monkeypatch.setattr(os, "fsync", fsync)
    with answering("Cancel") as seen:
        assert not window.files.save()
    assert "No space left on device" in seen[0]
    assert file.read_bytes() == before and not list(file.parent.glob("*.tmp"))
    assert window.document.is_modified and window.document.plan.spending.amount == 1


def test_a_save_that_fails_can_go_somewhere_else(window, file, tmp_path, monkeypatch):
    window.document.path = file / "not a folder.outlast"
    save_dialog_gives(monkeypatch, tmp_path / "other.outlast")
    with answering("Save somewhere else…"):
        assert window.files.save()
    assert window.files.recent_files() == [tmp_path / "other.outlast", file]


@posix_only
@pytest.mark.skipif(os.name == "posix" and os.geteuid() == 0, reason="root may write anywhere")
@pytest.mark.parametrize("locked", ["file", "folder"])
def test_what_is_read_only_is_left_alone(window, file, locked):
    window.spend(1)
    (file if locked == "file" else file.parent).chmod(0o500)
    with answering("Cancel"):
        assert not window.files.save()
    file.parent.chmod(0o700)
    assert load_plan(file) == load_example("fire")


@pytest.mark.parametrize("button", ["Cancel", "Replace it", "Save as…"])
def test_another_programs_change_is_never_lost_unasked(window, file, tmp_path, monkeypatch, button):
    theirs = edited(load_example("fire"), {SPENDING: 2})
    save_plan(theirs, file)
    window.spend(1)
    save_dialog_gives(monkeypatch, tmp_path / "both.outlast")
    with answering(button):
        assert window.files.save() == (button != "Cancel")
    assert load_plan(file.with_name("mine.outlast.bak") if button == "Replace it" else file) == theirs


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": 1,', "ends before the plan does"),
        ('{"format": 99}', "newer Outlast"),
        ('{"format": 1, "acounts": []}', 'did you mean "accounts"'),
        (" " * 5_000_001, "over 5 MB"),
    ],
    ids=["broken", "newer", "misspelled", "huge"],
)
def test_a_bad_file_gets_one_message_and_the_open_plan_stays(window, tmp_path, content, message):
    (tmp_path / "bad.outlast").write_text(content)
    window.spend(1)
    with answering("OK") as seen:
        assert not window.files.open(tmp_path / "bad.outlast")
    assert message in seen[0] and "bad.outlast" in seen[0]
    assert window.document.plan.spending.amount == 1 and window.document.undo_stack.canUndo()


def test_a_change_on_disk_is_offered_once_before_any_save(window, file):
    window.files.notice_changes()
    save_plan(edited(window.document.plan, {SPENDING: 1}), file)
    with answering("Keep this one"):
        window.files.notice_changes()
        window.files.notice_changes()
    save_plan(edited(window.document.plan, {SPENDING: 2}), file)
    window.spend(3)
    with answering("Open that version", "Give them up"):
        window.files.notice_changes()
    assert (window.document.plan.spending.amount, window.document.is_modified) == (2, False)


def test_a_file_opens_without_a_scenario_that_is_at_fault(launch, file):
    data = load_plan(file).to_data()
    scenarios = [{"name": "Bad", "plan": data | {"people": []}}, {"name": "Good", "plan": data}]
    file.write_text(text := json.dumps(data | {"scenarios": scenarios}))
    window = launch()
    with answering("Open the rest") as seen:
        assert window.files.open(file)
    assert "1 scenario in mine.outlast cannot be opened" in seen[0]
    assert [each.name for each in window.document.plan.scenarios] == ["Good"]
    assert window.document.path is None and file.read_text() == text


def test_a_damaged_file_offers_its_backup_in_its_place(window, file):
    window.spend(1)
    window.files.save()
    file.write_text("{")
    with answering("Open its backup"):
        assert window.files.open(file)
    assert window.document.plan == load_example("fire")
    assert window.document.path is None and window.document.is_modified


def test_an_old_plan_is_offered_a_new_start_and_balances(launch, file):
    old = load_example("couple", date(2024, 3, 1))
    save_plan(old, file)
    window = launch()
    with answering(lambda dialog: fill(dialog, {"Brokerage": "333k"}, "Update the plan")):
        assert window.files.open(file)
    plan = window.document.plan
    assert (plan.start_month, plan.accounts[0].balance) == (current_month(), 333_000)
    assert plan.people[0].born == old.people[0].born and plan.spending.amount > old.spending.amount
    window.document.undo_stack.undo()
    assert window.document.plan == old == load_plan(file)


@posix_only
def test_plans_backups_and_autosaves_are_private(window, file):
    file.chmod(0o644)
    window.spend(1)
    window.files.save()
    window.spend(2)
    window.files.autosave.write().result()
    private = [*file.parent.iterdir(), autosave_folder(), *autosave_folder().glob("*.json")]
    assert [stat.S_IMODE(path.stat().st_mode) & 0o077 for path in private] == [0] * 4


def test_autosave_follows_unsaved_work_and_no_other_window_takes_it(launch, qtbot, monkeypatch):
    monkeypatch.setattr(autosave, "DELAY_MS", 1)
    first = launch()
    first.spend(1)
    qtbot.waitUntil(lambda: len(list(autosave_folder().glob("*.json"))) == 1)
    second = launch()
    with answering():
        assert not second.files.offer_recovery()
    second.files.close()
    (copy,) = autosave_folder().glob("*.json")
    assert json.loads(copy.read_text())["plan"]["spending"]["amount"] == 1
    first.document.undo_stack.undo()
    qtbot.waitUntil(lambda: not copy.exists())


CRASHING = """
import sys
from pathlib import Path
from PySide6.QtCore import QCoreApplication
from outlast.plan import load_plan
from outlast_desktop.document import autosave
from outlast_desktop.document.plan_document import PlanDocument

autosave.DELAY_MS = 1
app, path = QCoreApplication(), Path(sys.argv[1])
document = PlanDocument(load_plan(path), path)
keeper = autosave.Autosave(document, app)
document.set_value(("spending", "amount"), 61000.0)
document.set_value(("portfolio", "allocation", "stocks"), 0.9)
document.set_value(("name",), "Edited while invalid")
app.exec()
"""


def test_work_is_recovered_after_the_process_is_killed(launch, file, qtbot):
    window = launch()
    with subprocess.Popen([sys.executable, "-c", CRASHING, file]) as process:
        try:
            qtbot.waitUntil(lambda: any(autosave_folder().glob("*.json")), timeout=60_000)
            with answering():
                assert not window.files.offer_recovery()  # it is still running
        finally:
            process.kill()
    with answering("Ask me next time", "Recover it") as seen:
        assert not window.files.offer_recovery()
        assert window.files.offer_recovery()
    document = window.document
    assert "mine.outlast" in seen[0] and (document.path, document.is_modified) == (file, True)
    assert (document.plan.spending.amount, document.data["name"]) == (61_000, "Edited while invalid")
    assert document.problem.path == ("portfolio", "allocation")
    assert len(list(autosave_folder().glob("*.json"))) == 1
    window.files.close()
    assert not list(autosave_folder().iterdir())


def test_a_file_of_format_1_stays_as_it_is_until_it_is_saved(launch, tmp_path):
    file, old = tmp_path / "old.outlast", json.dumps(load_example("fire").to_data() | {"format": 1}).encode()
    file.write_bytes(old)
    window = launch()
    assert window.files.open(file)
    assert (window.document.is_modified, file.read_bytes()) == (False, old)
    assert window.files.save()
    assert (json.loads(file.read_bytes())["format"], backup_of(file).read_bytes()) == (3, old)
