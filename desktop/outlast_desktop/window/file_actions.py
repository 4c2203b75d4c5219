"""New, Open, Save and recovery, with every question that they put to the user."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QObject, Signal
from PySide6.QtGui import QStatusTipEvent
from PySide6.QtWidgets import QFileDialog, QWidget

from outlast import wording
from outlast.edits.scenarios import without_invalid_scenarios
from outlast.files import cure_for
from outlast.plan import Plan, PlanError, load_plan
from outlast.plan.io.examples import load_example
from outlast.plan.io.json_text import read_json
from outlast_desktop import settings
from outlast_desktop.dialogs.dialog import ask_choice
from outlast_desktop.dialogs.roll_forward import offer_update
from outlast_desktop.document.autosave import Autosave, Leftover, leftovers
from outlast_desktop.document.backups import backup_of, fingerprint_of, is_backup, save_with_backup
from outlast_desktop.document.plan_document import PlanDocument, describe_problem

_RECENT = 8
_SUFFIX = ".outlast"
_PLANS = f"Outlast plans (*{_SUFFIX})"


class FileActions(QObject):
    """The File menu's actions. Each returns whether it was carried out."""

    recent_changed = Signal()
    # The path of a field that the user wants to change, or must fix before the plan can be saved.
    reveal_requested = Signal(object)

    def __init__(self, parent_widget: QWidget, document: PlanDocument) -> None:
        super().__init__(parent_widget)
        self._window, self._document = parent_widget, document
        self._noticed: str | None = None  # the fingerprint of a change that the user has been told of
        self.autosave = Autosave(document, self)
        self.autosave.fingerprint = fingerprint_of(document.path) if document.path else None
        self.autosave.failed.connect(self._autosave_failed)

    def new_guided(self) -> bool:
        from outlast_desktop.dialogs.guided_start import GuidedStart  # not at launch

        if not self.confirm_discard():
            return False
        start = GuidedStart(self._window)
        if not start.run() or start.plan is None:
            return False
        self._show(start.plan, unsaved=not start.is_example)
        if start.to_change:
            self.reveal_requested.emit(start.to_change)
        return True

    def open_example(self, key: str) -> bool:
        if not self.confirm_discard():
            return False
        self._show(load_example(key))
        return True

    def open(self, path: str | os.PathLike[str] | None = None) -> bool:
        if path is None:
            kinds = f"{_PLANS};;Backups (*.bak);;All files (*)"
            path, _ = QFileDialog.getOpenFileName(self._window, "Open a plan", str(self._folder()), kinds)
        if not path:
            return False
        file = Path(path).absolute()
        try:
            load_plan(file)  # so that a bad file is refused before any question about the open plan
            if not self.confirm_discard():
                return False
            # Read again: answering may have saved over this very file.
            fingerprint, plan = fingerprint_of(file), load_plan(file)
        except PlanError as error:
            if error.path[:1] == ("scenarios",):
                with suppress(PlanError, OSError):
                    return self._open_without_scenarios(file)
            return self._open_backup_instead(file, error)
        if is_backup(file):  # the next save must not go over it
            self._show(plan, unsaved=True)
        else:
            self._show(plan, file, fingerprint)
            self._remember(file)
        offer_update(self._window, self._document)
        return True

    def is_open(self, path: Path) -> bool:
        """Whether this is the open plan's file, unchanged since it was read or written."""
        own = self._document.path
        is_same = own is not None and os.path.realpath(own) == os.path.realpath(path)
        return is_same and fingerprint_of(path) == self.autosave.fingerprint

    def notice_changes(self) -> None:
        """Offer, once, to open the plan's file again if another program has changed it."""
        path = self._document.path
        if path is None or (found := fingerprint_of(path)) in (
            None,
            self.autosave.fingerprint,
            self._noticed,
        ):
            return
        self._noticed = found
        detail = "Outlast still shows it as it was." + (
            " You have changes here too." if self._document.is_modified else ""
        )
        heading = f"{path.name} has been changed by another program"
        if ask_choice(self._window, heading, detail, "Open that version", cancel="Keep this one") == 0:
            self._open_again(path)

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if not self._is_valid():
            return False
        if fingerprint_of(path) not in (None, self.autosave.fingerprint):
            choice = ask_choice(
                self._window,
                f"{path.name} has been changed by another program",
                "It is not as you opened or last saved it. Save your plan under another name to keep both. "
                f"If you replace it, the other version is kept as {backup_of(path).name} until your next save.",
                "Open that version",
                "Replace it",
                "Save as…",
            )
            if choice == 0:
                self._open_again(path)
            if choice != 1:
                return choice == 2 and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        if not self._is_valid():
            return False
        name = " ".join(re.sub(r"[^\w ,'()-]", " ", self._document.plan.name).split())[:60] or "My plan"
        suggested = self._document.path or self._folder() / f"{name}{_SUFFIX}"
        chosen, _ = QFileDialog.getSaveFileName(self._window, "Save the plan", str(suggested), _PLANS)
        if not chosen:
            return False
        path = Path(chosen).absolute()
        if path.suffix.lower() not in (_SUFFIX, ".json") and not path.exists():
            # The file dialog asked about replacing the name as it was typed, not this one.
            path = path.with_name(path.name + _SUFFIX)
            detail = f"The one there now will be kept as {backup_of(path).name} until your next save."
            if (
                path.exists()
                and ask_choice(self._window, f"Replace {path.name}?", detail, "Replace it") is None
            ):
                return False
        return self._write(path)

    def confirm_discard(self) -> bool:
        """Whether the open plan may be closed: it is unchanged, or now saved, or the user lets it go."""
        self._document.finish_typing()
        if not self._document.is_modified:
            return True
        heading = f"Save your changes to {_title(self._document.plan, self._document.path)}?"
        choice = ask_choice(self._window, heading, "They will be lost if you do not.", "Don't save", "Save")
        return choice == 0 or (choice == 1 and self.save())

    def recent_files(self) -> list[Path]:
        """The plans last opened or saved, newest first."""
        try:
            return [Path(path) for path in json.loads(settings.stored_text("recent_files"))]
        except (ValueError, TypeError):
            return []

    def offer_recovery(self) -> bool:
        for leftover in leftovers():
            choice = ask_choice(
                self._window,
                "Recover your unsaved work?",
                f"Outlast did not close properly. It kept your changes to {_title(leftover.plan, leftover.path)} "
                f"as they were on {leftover.written:%B} {leftover.written.day} at {leftover.written:%H:%M}.",
                "Discard it",
                "Recover it",
                cancel="Ask me next time",
            )
            if choice == 0:
                leftover.discard()
            elif choice == 1 and self.confirm_discard():
                self._recover(leftover)
                return True
        return False

    def close(self) -> None:
        """Call it once the window is sure to close."""
        self.autosave.close()

    def _recover(self, leftover: Leftover) -> None:
        self._show(leftover.plan, leftover.path, leftover.fingerprint, unsaved=True)
        if leftover.data:
            self._document.set_values({(): leftover.data}, "Recover the last edits")
        if self.autosave.write().result():
            leftover.discard()

    def _show(
        self, plan: Plan, path: Path | None = None, fingerprint: str | None = None, *, unsaved: bool = False
    ) -> None:
        self.autosave.fingerprint = fingerprint
        self._document.load(plan, path, unsaved=unsaved)

    def _is_valid(self) -> bool:
        self._document.finish_typing()
        if problem := self._document.problem:
            detail = describe_problem(self._document.data, problem)
            ask_choice(self._window, "Fix one field before saving", detail, cancel="Show me")
            self.reveal_requested.emit(problem.path)
        return problem is None

    def _write(self, path: Path) -> bool:
        try:
            self.autosave.fingerprint = save_with_backup(self._document.whole_plan, path)
        except (OSError, PlanError) as error:
            if isinstance(error, PlanError):
                reason = f"{path}\nThe plan {error.reason}"
            else:
                reason = f"{error.filename or path}\n{error.strerror or error}: {cure_for(error)}"
            detail = f"{reason}.\n\nYour plan is still open, and any earlier save is untouched."
            choice = ask_choice(self._window, "The plan was not saved", detail, "Save somewhere else…")
            return choice == 0 and self.save_as()
        self._document.mark_saved(path)
        self._remember(path)
        self._say(f"Saved to {path}")
        return True

    def _open_again(self, path: Path) -> None:
        heading = "Give up the changes that you made here?"
        if (
            self._document.is_modified
            and ask_choice(self._window, heading, "They are not saved.", "Give them up") is None
        ):
            return
        try:
            self._show(load_plan(path), path, fingerprint_of(path))
        except PlanError as error:
            self._open_backup_instead(path, error)

    def _open_without_scenarios(self, file: Path) -> bool:
        plan, faults = without_invalid_scenarios(read_json(file.read_bytes()))
        heading = f"{wording.counted(len(faults), 'scenario')} in {file.name} cannot be opened"
        detail = f"{faults[0]}\n\nThe rest can be opened as a copy. The file stays as it is."
        if ask_choice(self._window, heading, detail, "Open the rest") is None or not self.confirm_discard():
            return False
        self._show(plan, unsaved=True)
        return True

    def _open_backup_instead(self, file: Path, error: PlanError) -> bool:
        heading, detail = "This plan cannot be opened", f"{error}\n\nThe plan that was open is unchanged."
        if os.path.isfile(backup_of(file)):  # noqa: PTH113  (unlike Path's, it never raises)
            return ask_choice(self._window, heading, detail, "Open its backup") == 0 and self.open(
                backup_of(file)
            )
        ask_choice(self._window, heading, detail, cancel="OK")
        self._keep_recent([path for path in self.recent_files() if path != file])
        return False

    def _folder(self) -> Path:
        return next((path.parent for path in self.recent_files()), None) or settings.export_folder()

    def _remember(self, path: Path) -> None:
        self._keep_recent([path, *(other for other in self.recent_files() if other != path)])

    def _keep_recent(self, paths: list[Path]) -> None:
        settings.remember("recent_files", json.dumps([str(path) for path in paths[:_RECENT]]))
        self.recent_changed.emit()

    def _autosave_failed(self, reason: str) -> None:
        self._say(f"Your changes could not be autosaved ({reason}). Save the plan to keep them safe.")

    def _say(self, message: str) -> None:
        QCoreApplication.sendEvent(self._window, QStatusTipEvent(message))


def _title(plan: Plan, path: Path | None) -> str:
    return f"“{path.name if path else plan.name}”" if path or plan.name else "this plan"
