"""Build the app, and this system's installers. `python3 packaging/start.py build` sets up and runs this."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from branding import AUTHORS, ICON, icon_for, png
from start import FONT_PACKAGE, QT_LIBRARIES, ROOT, X11_LIBRARIES

from outlast.version import __version__

HERE = Path(__file__).resolve().parent
LARGEST_LINUX_APP = 300e6
DEBIAN_NEEDS = (
    "libstdc++6",
    "libwayland-client0",
    "libwayland-cursor0",
    "zlib1g",
)  # beside those of start.py
TIMESTAMP_SERVER = "http://timestamp.digicert.com"
AZURE_TIMESTAMP_SERVER = "http://timestamp.acs.microsoft.com"


def main() -> None:
    parser = argparse.ArgumentParser(prog="start.py build", description="Build the app and its installers.")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where to put them (default: dist)")
    out = parser.parse_args().out.resolve()
    installers = {"linux": linux, "win32": windows, "darwin": macos}[sys.platform]
    with tempfile.TemporaryDirectory() as work:
        options = ["--noconfirm", "--log-level=WARN", f"--distpath={out}", f"--workpath={work}"]
        run(sys.executable, "-m", "PyInstaller", *options, HERE / "outlast.spec")
        for file in installers(out, Path(work)):
            print(f"{file}: {file.stat().st_size / 1e6:.0f} MB")


def linux(out: Path, work: Path) -> list[Path]:
    app = out / "outlast"
    # Only Python's own files: stripping breaks some of the libraries that wheels carry.
    run("strip", "--strip-unneeded", *app.glob("_internal/libpython*"), *app.rglob("lib-dynload/*.so"))
    size = sum(file.lstat().st_size for file in app.rglob("*"))
    print(f"{app}: {size / 1e6:.0f} MB")
    if size > LARGEST_LINUX_APP:
        sys.exit(f"That is over {LARGEST_LINUX_APP / 1e6:.0f} MB: find what grew, and see trimming.py.")
    tarball = out / f"outlast-{__version__}-linux-{platform.machine()}.tar.gz"
    run("tar", "--owner=0", "--group=0", "-czf", tarball, "-C", out, app.name)
    return [tarball, debian_package(app, size, work / "deb")]


def debian_package(app: Path, size: int, tree: Path) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    needs = [
        f"libc6 (>= {platform.libc_ver()[1]})",
        *DEBIAN_NEEDS,
        *QT_LIBRARIES,
        *X11_LIBRARIES,
        FONT_PACKAGE,
    ]
    control = (HERE / "linux" / "control").read_text(encoding="utf-8")
    fields = {"version": __version__, "architecture": architecture, "authors": AUTHORS}
    files = {
        "DEBIAN/control": control.format(size=size // 1024, needs=", ".join(needs), **fields).encode(),
        "usr/share/applications/outlast.desktop": (HERE / "linux" / "outlast.desktop").read_bytes(),
        "usr/share/mime/packages/outlast.xml": (HERE / "linux" / "outlast.xml").read_bytes(),
        "usr/share/doc/outlast/copyright": (ROOT / "LICENSE").read_bytes(),
        "usr/share/icons/hicolor/scalable/apps/outlast.svg": ICON.read_bytes(),
        **{f"usr/share/icons/hicolor/{n}x{n}/apps/outlast.png": png(n) for n in (48, 256)},
    }
    for name, content in files.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_bytes(content)
    shutil.copytree(app, tree / "opt" / "outlast", symlinks=True)
    (tree / "usr" / "bin").mkdir()
    for program in ("outlast", "outlast-cli"):
        (tree / "usr" / "bin" / program).symlink_to(f"/opt/outlast/{program}")
    run("chmod", "-R", "u=rwX,go=rX", tree)  # whatever the builder's umask
    package = app.parent / f"outlast_{__version__}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, package)
    return package


def windows(out: Path, work: Path) -> list[Path]:
    app, installer = out / "outlast", out / f"outlast-{__version__}-windows-setup.exe"
    values = {"Version": __version__, "Authors": AUTHORS, "App": app, "Icon": icon_for("win32", work)}
    options = [f"/D{name}={value}" for name, value in values.items()]
    compiler = windows_tool("iscc", "Inno Setup*/ISCC.exe")
    if sign := signing_command():
        # Smart App Control blocks a program if any library that it loads is unsigned.
        for file in sorted(app.rglob("*")):
            if file.suffix.lower() in (".exe", ".dll", ".pyd") and not is_signed(sign[0], file):
                run(*sign, file)
        # Inno Setup signs the uninstaller, and the installer.
        quoted = " ".join(f"$q{word.replace('$', '$$')}$q" for word in sign)
        options += ["/DSign", f"/Ssign={quoted} $f"]
    run(compiler, "/Q", f"/O{out}", f"/F{installer.stem}", *options, HERE / "outlast.iss")
    return [installer]


def signing_command() -> list[str]:
    """Return signtool's command for the key that the environment names, or nothing if it names none."""
    if thumbprint := os.environ.get("WINDOWS_SIGNING_THUMBPRINT"):
        key, clock = ["/sha1", thumbprint], TIMESTAMP_SERVER
    elif library := os.environ.get("WINDOWS_SIGNING_DLIB"):
        key, clock = (
            ["/dlib", library, "/dmdf", os.environ["WINDOWS_SIGNING_METADATA"]],
            AZURE_TIMESTAMP_SERVER,
        )
    else:
        return []
    signtool = windows_tool("signtool", "Windows Kits/10/bin/*/x64/signtool.exe")
    return [str(signtool), "sign", *key, "/fd", "SHA256", "/tr", clock, "/td", "SHA256"]


def is_signed(signtool: str, file: Path) -> bool:
    return not subprocess.run(
        [signtool, "verify", "/pa", "/q", file], capture_output=True, check=False
    ).returncode


def windows_tool(name: str, usual_place: str) -> str | Path:
    """Find a tool on the path, or where it installs itself for all users or for one."""
    folders = {"PROGRAMFILES(X86)": "", "PROGRAMFILES": "", "LOCALAPPDATA": "Programs"}
    installed = [
        file
        for variable, inner in folders.items()
        if (outer := os.environ.get(variable))
        for file in Path(outer, inner).glob(usual_place)
    ]
    return (
        shutil.which(name)
        or max(installed, key=lambda file: file.parts[::-1], default=None)  # the latest, wherever it is
        or sys.exit(f"Install {name}, or put it on the path.")
    )


def macos(out: Path, work: Path) -> list[Path]:
    image, contents = out / f"outlast-{__version__}-macos-{platform.machine()}.dmg", work / "image"
    run("ditto", out / "Outlast.app", contents / "Outlast.app")  # it keeps links and signatures
    (contents / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-volname", "Outlast", "-srcfolder", contents, "-format", "UDZO", "-ov", image)
    if identity := os.environ.get("MACOS_SIGNING_IDENTITY"):
        # PyInstaller signs the app, but only warns if it cannot.
        run("codesign", "--verify", "--deep", "--strict", out / "Outlast.app")
        run("codesign", "--sign", identity, "--timestamp", image)
    if profile := os.environ.get("MACOS_NOTARY_PROFILE"):
        run("xcrun", "notarytool", "submit", image, "--keychain-profile", profile, "--wait")
        run("xcrun", "stapler", "staple", image)
    return [image]


def run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"The build stopped, because {Path(command[0]).name} failed: see its message above.")


if __name__ == "__main__":
    main()
