# The PyInstaller spec for every system: `outlast` and `outlast-cli` in one folder. bundle.py runs it.
import os
import sys
from importlib.metadata import distribution
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
from branding import MAC_PROPERTIES, icon_for, windows_version
from licenses import license_text
from trimming import UNUSED_MODULES, is_needed

from outlast.version import __version__

ROOT, WORK = Path(SPECPATH).parent, Path(workpath)
ICON = icon_for(sys.platform, WORK)
IDENTITY = os.environ.get("MACOS_SIGNING_IDENTITY") or None
# A worker process is the same program started again, and stops at freeze_support to do its work.
LAUNCHER = """\
import multiprocessing
multiprocessing.freeze_support()
from {entry.module} import {entry.attr}
raise SystemExit({entry.attr}())
"""

# The command line comes first and the window last: COLLECT takes its settings from the last.
entries = distribution("outlast").entry_points
programs = {name: entries[name] for name in ("outlast-cli", "outlast")}
launchers = {name: WORK / f"launch_{name.replace('-', '_')}.py" for name in programs}
for name, entry in programs.items():
    launchers[name].write_text(LAUNCHER.format(entry=entry))

analysis = Analysis(
    [str(launcher) for launcher in launchers.values()],
    datas=[
        *collect_data_files("outlast_resources"),
        *collect_data_files("scipy.stats", includes=["_sobol_direction_numbers.npz"]),
        (str(ROOT / "docs" / "guide"), "outlast_resources/manual"),
    ],
    excludes=UNUSED_MODULES,
)
files = [file for file in analysis.binaries + analysis.datas if is_needed(*file)]
licenses = WORK / "THIRD-PARTY-LICENSES.txt"
licenses.write_text(license_text([source for _, source, _ in files + analysis.pure]), encoding="utf-8")
files += [(licenses.name, str(licenses), "DATA"), ("LICENSE.txt", str(ROOT / "LICENSE"), "DATA")]
modules = PYZ(analysis.pure)


def executable(name):
    windowed = name == "outlast"
    # PyInstaller's start-up hooks for Qt would load it into the command line too.
    skipped = ("launch_",) if windowed else ("launch_", "pyi_rth_pyside6", "pyi_rth_pyqtgraph")
    hooks = [script for script in analysis.scripts if not script[0].startswith(skipped)]
    launcher = [script for script in analysis.scripts if script[0] == launchers[name].stem]
    return EXE(
        modules,
        hooks + launcher,
        [("X utf8", None, "OPTION")],  # a frozen Python does not turn this on by itself in the C locale
        name=name,
        exclude_binaries=True,
        console=not windowed,
        icon=ICON,
        version=windows_version(name) if sys.platform == "win32" else None,
        codesign_identity=IDENTITY,
        upx=False,
    )


folder = COLLECT(*map(executable, programs), files, name="outlast", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Outlast.app",
        icon=ICON,
        version=__version__,
        bundle_identifier=MAC_PROPERTIES["CFBundleIdentifier"],
        info_plist=MAC_PROPERTIES,
    )
