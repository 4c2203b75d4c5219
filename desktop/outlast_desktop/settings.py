"""The folders for Outlast's own files, and what the window remembers between launches.

OUTLAST_HOME puts them all under one folder. None of this is part of a plan.
"""

import os
from contextlib import suppress
from pathlib import Path
from typing import get_args

import platformdirs
from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from outlast_desktop.theme import Appearance


def remember(key: str, value: str | QByteArray) -> None:
    _store().setValue(key, value)


def stored_text(key: str) -> str:
    value = _store().value(key)
    return value if isinstance(value, str) else ""


def stored_number(key: str, within: tuple[float, float]) -> float | None:
    with suppress(ValueError):
        if within[0] <= (number := float(stored_text(key))) <= within[1]:
            return number
    return None


def stored_bytes(key: str) -> QByteArray:
    value = _store().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()


def appearance() -> Appearance:
    known: tuple[Appearance, ...] = get_args(Appearance)
    return next((each for each in known if each == stored_text("appearance")), "system")


def text_size() -> float:
    return stored_number("text_size", (0.5, 2.0)) or 1.0


def export_folder() -> Path:
    last = stored_text("export_folder")
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return next((Path(each) for each in (last, documents) if each and Path(each).is_dir()), Path.home())


def remember_export_folder(folder: Path) -> None:
    remember("export_folder", str(folder))


def _store() -> QSettings:
    return QSettings(str(settings_folder() / "window.ini"), QSettings.Format.IniFormat)


def settings_folder() -> Path:
    return _private("settings", platformdirs.user_config_path("Outlast", appauthor=False))


def autosave_folder() -> Path:
    return _private("autosave", platformdirs.user_state_path("Outlast", appauthor=False) / "autosave")


def log_folder() -> Path:
    return _private("logs", platformdirs.user_log_path("Outlast", appauthor=False))


def _private(name: str, usual: Path) -> Path:
    home = os.environ.get("OUTLAST_HOME")
    folder = Path(home) / name if home else usual
    # A folder that cannot be made must not stop the app: whoever writes there reports the failure.
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder
