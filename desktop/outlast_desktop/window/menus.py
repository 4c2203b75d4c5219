"""The menu bar."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeAlias, TypeVar

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from outlast_desktop import settings
from outlast_desktop.dialogs.import_earnings import import_earnings
from outlast_desktop.dialogs.import_holdings import import_holdings
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.theme import Appearance, apply_text_size, apply_theme
from outlast_desktop.widgets.examples import list_examples
from outlast_desktop.window.exports import Exports
from outlast_desktop.window.file_actions import FileActions
from outlast_desktop.window.results import ResultsPane

Action: TypeAlias = Callable[[], object]
_Choice = TypeVar("_Choice")
_Key = QKeySequence.StandardKey
_APPEARANCES: dict[Appearance, str] = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


_TEXT_SIZES = {0.9: "&Small", 1.0: "&Normal", 1.15: "&Large", 1.3: "Large&r", 1.5: "Larges&t"}


def _add(menu: QMenu, text: str, act: Action, keys: str | _Key = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcuts(QKeySequence.keyBindings(keys) if isinstance(keys, _Key) else [QKeySequence(keys)])
    action.triggered.connect(lambda _checked=False: act())
    return action


def _literal(text: str) -> str:
    return text.replace("&", "&&")


def add_file_menu(window: QMainWindow, files: FileActions, exports: Exports, document: PlanDocument) -> None:
    menu = window.menuBar().addMenu("&File")
    _add(menu, "&New plan…", files.new_guided, _Key.New)
    examples = menu.addMenu("Open an &example")
    examples.aboutToShow.connect(partial(list_examples, examples, files.open_example))
    _add(menu, "&Open…", files.open, _Key.Open)
    recent = menu.addMenu("Open &recent")
    recent.aboutToShow.connect(partial(_list_recent, recent, files))
    menu.addSeparator()
    _add(menu, "&Save", files.save, _Key.Save)
    _add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    _add(menu, "Import &holdings…", partial(import_holdings, window, document))
    _add(menu, "Import Social Security earn&ings…", partial(import_earnings, document, window))
    menu.addSeparator()
    _add(menu, "Export &CSV…", exports.ask_for_csv, "Ctrl+E")
    _add(menu, "Export &PDF report…", exports.ask_for_report, "Ctrl+P")
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)


def _list_recent(menu: QMenu, files: FileActions) -> None:
    menu.clear()
    for path in files.recent_files():
        _add(menu, _literal(str(path)), partial(files.open, path))
    if menu.isEmpty():
        menu.addAction("No recent plans").setEnabled(False)


def add_edit_menu(window: QMainWindow, document: PlanDocument, run: Action, stop: Action) -> None:
    menu, stack = window.menuBar().addMenu("&Edit"), document.undo_stack
    menu.aboutToShow.connect(document.finish_typing)
    for action, keys in (
        (stack.createUndoAction(menu, "&Undo"), _Key.Undo),
        (stack.createRedoAction(menu, "&Redo"), _Key.Redo),
    ):
        action.setShortcuts(keys)
        menu.addAction(action)
    menu.addSeparator()
    for text, method, keys in (
        ("Cu&t", "cut", _Key.Cut),
        ("&Copy", "copy", _Key.Copy),
        ("&Paste", "paste", _Key.Paste),
        ("Select &all", "selectAll", _Key.SelectAll),
    ):
        _add(menu, text, partial(_pass_to_focus, window, method), keys)
    menu.addSeparator()
    _add(menu, "Run a&gain", run, "F5")
    _add(menu, "&Stop running", stop, "Ctrl+.")


def _pass_to_focus(window: QMainWindow, method: str) -> None:
    if act := getattr(QApplication.focusWidget() or window.focusWidget(), method, None):
        act()


def add_view_menu(window: QMainWindow, results: ResultsPane, switch_side: Action) -> None:
    menu = window.menuBar().addMenu("&View")
    for number, title in enumerate(results.tabs.titles, 1):
        _add(menu, title, partial(results.tabs.open, title), f"Ctrl+{number}")
    menu.addSeparator()
    _add(menu, "Switch today's and future &dollars", results.switch_dollars, "Ctrl+D")
    _add(menu, "&Move between inputs and results", switch_side, "F6")
    menu.addSeparator()
    _add_choices(menu.addMenu("&Text size"), _TEXT_SIZES, settings.text_size(), _choose_text_size)
    _add_choices(menu.addMenu("A&ppearance"), _APPEARANCES, settings.appearance(), _choose_appearance)


def _add_choices(
    menu: QMenu, choices: Mapping[_Choice, str], now: _Choice, choose: Callable[[_Choice], None]
) -> None:
    group = QActionGroup(menu)
    for choice, text in choices.items():
        action = _add(menu, text, partial(choose, choice))
        action.setCheckable(True)
        action.setChecked(choice == now)
        group.addAction(action)


def _choose_text_size(scale: float) -> None:
    settings.remember("text_size", str(scale))
    apply_text_size(scale, settings.appearance())


def _choose_appearance(appearance: Appearance) -> None:
    settings.remember("appearance", appearance)
    apply_theme(appearance)


def add_help_menu(
    window: QMainWindow, show_manual: Callable[[str], None], limits: Action, about: Action
) -> None:
    menu = window.menuBar().addMenu("&Help")
    _add(menu, "Outlast &guide", partial(show_manual, "first-plan"), _Key.HelpContents)
    _add(menu, "What the &words mean", partial(show_manual, "glossary"))
    _add(menu, "What is &not modeled", limits)
    menu.addSeparator()
    _add(menu, "&About Outlast", about).setMenuRole(QAction.MenuRole.AboutRole)
