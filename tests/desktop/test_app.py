"""The `outlast` command, in a process of its own."""

import os
import subprocess
import sys

import pytest


def outlast(*arguments, environment=None):
    command = [sys.executable, "-c", "import sys; from outlast_desktop.app import main; sys.exit(main())"]
    return subprocess.run(
        [*command, *arguments], capture_output=True, text=True, env=environment, check=False, timeout=300
    )


@pytest.mark.slow
def test_the_self_test_runs_the_optimizer_and_exports(tmp_path, home, needs_font):
    run = outlast("--self-test", tmp_path)
    assert run.returncode == 0, run.stderr
    assert "Optimized" in (tmp_path / "assumptions.csv").read_text(encoding="utf-8")
    report = (tmp_path / "report.pdf").read_bytes()
    assert report.startswith(b"%PDF") and b"/FontFile" in report
    assert not list(home.iterdir())


def test_a_self_test_that_fails_gives_the_reason(tmp_path):
    (tmp_path / "file").touch()
    run = outlast("--self-test", tmp_path / "file")
    assert run.returncode == 1
    assert "Self-test failed: FileExistsError" in run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_says_so():
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    run = outlast(environment={name: value for name, value in os.environ.items() if name not in unset})
    assert run.returncode == 1
    assert "no display" in run.stderr
