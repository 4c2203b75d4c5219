"""What is installed on each system, and which systems the manual, start.py and the app say are enough."""

import re
from importlib.metadata import distribution

import pytest

from tests.packaging.requirements import requirement
from tests.packaging.scripts import ROOT, load_script


@pytest.mark.parametrize(
    ("system", "machine", "has_wheels"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("darwin", "x86_64", False),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
    ],
)
def test_cvxpy_is_asked_for_wherever_it_has_wheels(system, machine, has_wheels):
    marker = requirement("cvxpy").marker
    assert marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheels


def test_the_highspy_that_prints_a_banner_is_never_installed():
    assert "1.16.0" not in requirement("highspy").specifier


def test_the_manual_start_py_and_the_app_name_the_same_systems():
    systems = load_script("start").SYSTEMS
    assert systems in " ".join(
        (ROOT / "docs" / "reference" / "install.md").read_text(encoding="utf-8").split()
    )
    assert f"macOS {load_script('branding').MAC_PROPERTIES['LSMinimumSystemVersion']}," in systems


def test_the_systems_that_are_named_can_install_qt_s_wheel():
    systems, wheel = load_script("start").SYSTEMS, distribution("PySide6_Essentials").read_text("WHEEL")
    tags = re.findall(r"(?:manylinux|macosx)_(\d+)_(\d+)_(\w+)", wheel)
    if not tags:
        pytest.skip("a wheel for Windows names no version of it")
    major, minor, machine = tags[0]
    version = r"(\d+)\.(\d+)"
    wording = {"x86_64": f"glibc {version}", "aarch64": f"{version} on ARM", "universal2": f"macOS {version}"}
    named = re.search(wording[machine], systems)
    assert (int(named[1]), int(named[2])) >= (int(major), int(minor))
