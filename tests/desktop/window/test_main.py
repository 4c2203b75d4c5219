"""The window itself: menus, files, layout and help."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDragMoveEvent, QDropEvent, QFileOpenEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QTableView

from outlast import save_plan
from outlast.plan.io.examples import load_example
from outlast_desktop import settings, theme
from outlast_desktop.app import FileOpener, follow_the_system
from outlast_desktop.charts.plot import Plot


def action(window, text):
    return next(each for each in window.findChildren(QAction) if each.text().replace("&", "") == text)


def test_it_opens_on_the_example_with_results_and_fits_a_small_laptop(open_window):
    window = open_window(None)
    assert "of 100 futures" in window.results.answer.headline.text()
    assert window.welcome.start_button.isVisible()
    for title in window.results.tabs.titles:
        window.results.tabs.open(title)
    assert window.minimumSizeHint().width() <= 1280
    assert window.minimumSizeHint().height() <= 640


def test_a_dropped_plan_opens(qtbot, window, tmp_path):
    path = tmp_path / "mine.outlast"
    save_plan(load_example("conservative_retiree"), path)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    copy, move = Qt.DropAction.CopyAction, Qt.DropAction.MoveAction
    for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
        event = kind(
            QPointF(9, 9), copy | move, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier
        )
        assert event.proposedAction() == move
        QApplication.sendEvent(window, event)
        assert event.isAccepted() and event.dropAction() == copy
    qtbot.waitUntil(lambda: window.document.path == path)
    assert window.windowHandle().title() == "mine.outlast – Outlast"
    assert not window.welcome.isVisible()


def test_the_file_that_macos_sends_opens(qtbot, window, tmp_path):
    path = tmp_path / "mine.outlast"
    save_plan(load_example("conservative_retiree"), path)
    assert FileOpener(window).eventFilter(QApplication.instance(), QFileOpenEvent(str(path)))
    qtbot.waitUntil(lambda: window.document.path == path)


def test_the_layout_and_the_look_are_remembered(open_window, window, simple_plan):
    window.resize(window.width(), 610)
    window.results.switch_dollars()
    action(window, "Dark").trigger()
    assert theme.colors() is theme.DARK
    window.close()
    again = open_window(simple_plan)
    assert again.height() == 610
    assert again.results.dollars.currentText() == "Future dollars"
    assert settings.appearance() == "dark"


def test_damaged_settings_are_ignored(home, open_window, simple_plan):
    (home / "settings").mkdir()
    (home / "settings" / "window.ini").write_bytes(
        b"geometry=1,2\nsplitter=@ByteArray(x)\nappearance=\xff\n["
    )
    assert open_window(simple_plan).inputs.width() > 300
    assert settings.appearance() == "system"


def test_the_window_stays_open_if_the_user_keeps_unsaved_work(window, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(window.files, "confirm_discard", lambda: False)
        assert not window.close()
    assert window.isVisible()


def test_no_two_commands_share_a_shortcut(window):
    keys = [
        key.toString() for each in window.findChildren(QAction) for key in each.shortcuts() if key.toString()
    ]
    assert {"Ctrl+S", "Ctrl+Z", "Ctrl+1"} <= set(keys)
    assert len(keys) == len(set(keys))


def test_every_control_of_the_results_has_a_name(qtbot, window):
    for title in ("Answers", "Risk", "Year by year", "Warnings and assumptions"):
        view = window.results.tabs.open(title)
        qtbot.waitUntil(lambda view=view: not (hasattr(view, "worker") and view.worker.is_busy))
        for kind in (QAbstractButton, QComboBox, QLineEdit, QTableView, Plot):
            for control in view.findChildren(kind):
                if control.isVisible() and control.focusPolicy() & Qt.FocusPolicy.TabFocus:
                    assert control.accessibleName() or control.text(), (title, control)


def test_the_guide_opens_at_what_is_not_modeled_follows_links_and_answers_a_search(qtbot, window):
    window.status.limits.click()
    page, search = window.manual.page, window.manual.search
    assert page.toPlainText().startswith("What is not modeled")
    page.anchorClicked.emit(QUrl("glossary.md"))
    assert "required minimum distribution" in page.toPlainText()
    qtbot.keyClicks(search, "nursing\r")
    assert page.textCursor().selectedText().lower() == "nursing" and "Found on" in window.manual.found.text()
    qtbot.keyClicks(search, "x\r")
    assert window.manual.found.text().startswith("Nothing found")


@pytest.mark.parametrize("word", ["college", "half-time", "529", "RSUs", "deferred pay", "TSP", "rule of 55"])
def test_help_finds_what_people_look_for(qtbot, window, word):
    window.show_manual("glossary")
    qtbot.keyClicks(window.manual.search, word)
    assert "Found on" in window.manual.found.text()


def test_no_field_takes_a_plan_that_is_dropped_on_it(window):
    window.inputs.sections["Household"].header.setChecked(True)
    window.results.tabs.open("Scenarios")
    fields = window.findChildren(QLineEdit)
    assert len(fields) > 3 and not any(field.acceptDrops() for field in fields)


def test_the_look_follows_the_system_as_it_changes(qapp, monkeypatch):
    hints = qapp.styleHints()
    follow_the_system(qapp)
    for scheme, wanted in ((Qt.ColorScheme.Dark, theme.DARK), (Qt.ColorScheme.Light, theme.LIGHT)):
        monkeypatch.setattr(type(hints), "colorScheme", lambda _, scheme=scheme: scheme)
        hints.colorSchemeChanged.emit(scheme)
        assert theme.colors() is wanted
