"""Set up Outlast in .venv, the first time, and start it.

python3 packaging/start.py [PLAN]          open the window
python3 packaging/start.py test [ARGS]     run the tests; ARGS go to pytest
python3 packaging/start.py test --coverage and write build/coverage.json (Linux only)
python3 packaging/start.py build [ARGS]    build the app and this system's installers
"""

# Standard library only, and syntax that an old Python can read far enough to say that it is too old.
from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PINS = ROOT / "packaging" / "constraints.txt"
OLDEST_PYTHON = (3, 11)
NEWEST_TESTED_PYTHON = (3, 13)
SYSTEMS = "64-bit Windows 10 (1809), macOS 14.4, or Linux with glibc 2.34 (2.39 on ARM), or later"
# Qt's wheel installs on these, but its libraries are built for 14.4.
TOO_OLD_MACOS = ("14.0", "14.1", "14.2", "14.3")

# Debian's package for each library that Qt loads but does not carry.
QT_LIBRARIES = {
    "libegl1": "libEGL.so.1",
    "libgl1": "libGL.so.1",
    "libx11-6": "libX11.so.6",
    "libdbus-1-3": "libdbus-1.so.3",
    "libfontconfig1": "libfontconfig.so.1",
    "libglib2.0-0": "libglib-2.0.so.0",
    "libxkbcommon0": "libxkbcommon.so.0",
}
X11_LIBRARIES = {
    "libx11-xcb1": "libX11-xcb.so.1",
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-image0": "libxcb-image.so.0",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-randr0": "libxcb-randr.so.0",
    "libxcb-render0": "libxcb-render.so.0",
    "libxcb-render-util0": "libxcb-render-util.so.0",
    "libxcb-shape0": "libxcb-shape.so.0",
    "libxcb-shm0": "libxcb-shm.so.0",
    "libxcb-sync1": "libxcb-sync.so.1",
    "libxcb-util1": "libxcb-util.so.1",
    "libxcb-xfixes0": "libxcb-xfixes.so.0",
    "libxcb-xkb1": "libxcb-xkb.so.1",
}
FONT_PACKAGE = "fonts-dejavu-core"


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Outlast needs Python 3.11 or later, but this is {sys.version.split()[0]}.")
    command, rest = arguments[:1], arguments[1:]
    if command in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if command == ["test"]:
        prepare(QT_LIBRARIES, "test")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        return run_tests(rest)
    if command == ["build"]:
        prepare({**QT_LIBRARIES, **X11_LIBRARIES}, "bundle")
        return run(tool("python"), ROOT / "packaging" / "bundle.py", *rest)
    if has_display():
        prepare({**QT_LIBRARIES, **X11_LIBRARIES})
        return run(tool("outlast"), *arguments)
    prepare({})
    return print_results(arguments)


def run_tests(arguments: list[str]) -> int:
    measured = []
    if "--coverage" in arguments:
        report = ROOT / "build" / "coverage.json"
        report.parent.mkdir(exist_ok=True)
        measured = ["-m", "slipcover", "--branch", "--source=engine,desktop", "--json", f"--out={report}"]
    rest = [word for word in arguments if word != "--coverage"]
    return run(
        tool("python"), *measured, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *rest, cwd=ROOT
    )


def has_display() -> bool:
    desktop = sys.platform in ("win32", "darwin")
    return desktop or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


def print_results(arguments: list[str]) -> int:
    whose = "the plan's" if arguments else "an example plan's"
    say(f"There is no display to open the window on, so here are {whose} results instead.")
    if arguments:
        return run(tool("outlast-cli"), "run", *arguments)
    with tempfile.TemporaryDirectory() as folder:
        example = Path(folder, "example.outlast")
        return run(tool("outlast-cli"), "example", example) or run(tool("outlast-cli"), "run", example)


def prepare(libraries: dict[str, str], extra: str | None = None) -> None:
    macos = ".".join(platform.mac_ver()[0].split(".")[:2])
    if macos in TOO_OLD_MACOS:
        sys.exit(f"Outlast needs {SYSTEMS}, but this is macOS {macos}.")
    if sys.platform == "linux":
        install_system_packages(missing_packages(libraries))
    install_outlast(extra)


def missing_packages(libraries: dict[str, str]) -> dict[str, str]:
    """What this system lacks, by the name of Debian's package for it."""
    missing = {package: library for package, library in libraries.items() if not loads(library)}
    if libraries and is_debian() and not any(Path("/usr/share/fonts").rglob("DejaVuSans.ttf")):
        missing[FONT_PACKAGE] = "a font"
    if not tool("python").exists() and importlib.util.find_spec("ensurepip") is None:
        missing["python{}.{}-venv".format(*sys.version_info)] = "Python's venv module"
    return missing


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def is_debian() -> bool:
    return Path("/etc/debian_version").exists()


def install_system_packages(missing: dict[str, str]) -> None:
    if not missing:
        return
    if not is_debian():
        sys.exit(
            f"This system lacks {', '.join(missing.values())}. "
            "Install them with its package manager, then start again."
        )
    # A source that is out of reach fails the update, yet the packages may still install.
    script = f"apt-get -qq update; apt-get -qq install -y --no-install-recommends {shlex.join(missing)}"
    by_hand = f"As root, run this, then start again:\n    {script}"
    say(f"Outlast needs these system packages, and will install them with apt-get: {', '.join(missing)}.")
    is_root = sys.platform != "win32" and os.geteuid() == 0
    if not is_root and not (shutil.which("sudo") and agrees("That needs sudo. Go ahead? [y/N] ")):
        sys.exit(f"Nothing was installed. {by_hand}")
    sudo = [] if is_root else ["sudo"]
    if run(*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "sh", "-c", script):
        sys.exit(f"They could not be installed. {by_hand}")


def agrees(question: str) -> bool:
    try:
        return sys.stdin.isatty() and input(question).strip().lower() in ("y", "yes")
    except EOFError:
        return False


def install_outlast(extra: str | None) -> None:
    """Each step leaves its mark only when it is done, so one that was interrupted is done again."""
    made, installed = VENV / "made-for.txt", VENV / f"installed-{extra or 'app'}.txt"
    if not (tool("python").exists() and is_marked(made, str(ROOT))):  # an environment cannot be moved
        say(f"Making a Python environment in {VENV}.")
        if run(sys.executable, "-m", "venv", "--clear", VENV):
            sys.exit("The environment could not be made: see the message above.")
        made.write_text(str(ROOT), encoding="utf-8")
    wanted = fingerprint()
    if is_marked(installed, wanted):
        return
    say("Installing Outlast's dependencies. This takes a minute or two, and later starts skip it.")
    for mark in VENV.glob("installed-*.txt"):
        if not is_marked(mark, wanted):
            mark.unlink()
    project = f".[{extra}]" if extra else "."
    pip = [str(tool("python")), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--only-binary", ":all:", "--editable", project]  # never start a compiler on the user's machine
    failed = run(*pip, "--constraint", PINS.relative_to(ROOT), cwd=ROOT)
    if failed and sys.version_info[:2] > NEWEST_TESTED_PYTHON:
        say("The tested versions do not install on a Python this new. Trying the newest ones instead.")
        failed = run(*pip, cwd=ROOT)
    if failed:
        sys.exit(
            "The dependencies could not be installed: see pip's message above. They need a network "
            f"connection, and {SYSTEMS}."
        )
    for mark in (installed, VENV / "installed-app.txt"):
        mark.write_text(wanted, encoding="utf-8")


def is_marked(mark: Path, text: str) -> bool:
    return mark.is_file() and mark.read_text(encoding="utf-8") == text


def fingerprint() -> str:
    """Of all that decides what is installed."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return hashlib.sha256(repr(project).encode() + PINS.read_bytes()).hexdigest()


def tool(name: str) -> Path:
    return VENV / "Scripts" / f"{name}.exe" if sys.platform == "win32" else VENV / "bin" / name


def run(*command: str | Path, cwd: Path | None = None) -> int:
    return subprocess.run(command, cwd=cwd, check=False).returncode


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
