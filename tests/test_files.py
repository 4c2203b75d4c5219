"""Windows' locks and permissions, simulated: none of this has been run on Windows itself."""

import errno
import math
import os
import tempfile
from itertools import count
from pathlib import Path

import pytest
from click.testing import CliRunner

from outlast import save_plan
from outlast.cli import main
from outlast.files import cure_for, write_atomically
from tests.plans import couple_plan


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waited = []
    monkeypatch.setattr("outlast.files.time.sleep", waited.append)
    return waited


def hold_open(monkeypatch, name, tries=math.inf, *, may_open=False):
    """As Excel or a sync client does: the file cannot be replaced, nor, unless `may_open`, opened to write."""
    refusals, replace, open_ = count(), Path.replace, Path.open

    def check(path):
        if path.name == name and next(refusals) < tries:
            raise PermissionError(errno.EACCES, "Access is denied")

    def opened(path, mode="r", *more, **named):
        if "+" in mode and not may_open:
            check(path)
        return open_(path, mode, *more, **named)

    monkeypatch.setattr(Path, "replace", lambda path, target: check(target) or replace(path, target))
    monkeypatch.setattr(Path, "open", opened)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_folder_that_denies_writing_is_asked_once(tmp_path, monkeypatch):
    asked = []

    def deny(path, *more, **named):
        asked.append(path)
        raise PermissionError(errno.EACCES, "Access is denied", path)

    with monkeypatch.context() as patch, pytest.raises(PermissionError) as refused:
        patch.setattr(os, "open", deny)
        patch.setattr(tempfile, "mkstemp", None)  # it is what hangs
        write_atomically(tmp_path / "plan", b"new")
    assert (len(asked), refused.value.filename) == (1, str(tmp_path / "plan"))
    assert cure_for(refused.value) == "choose another place"


def test_a_brief_lock_is_waited_out(tmp_path, monkeypatch, waits):
    (tmp_path / "plan").write_bytes(b"old")
    hold_open(monkeypatch, "plan", tries=2)
    write_atomically(tmp_path / "plan", b"new")
    assert (contents(tmp_path), len(waits)) == ({"plan": b"new"}, 2)


def test_a_lasting_lock_is_given_up_on_within_a_second(tmp_path, monkeypatch, waits):
    (tmp_path / "plan").write_bytes(b"old")
    hold_open(monkeypatch, "plan")
    with pytest.raises(PermissionError):
        write_atomically(tmp_path / "plan", b"new")
    assert contents(tmp_path) == {"plan": b"old"} and 0 < sum(waits) < 1


@pytest.mark.parametrize("may_open", [False, True], ids=["found at once", "found halfway"])
def test_an_export_never_mixes_two_runs_and_names_the_file_and_the_cure(tmp_path, monkeypatch, may_open):
    save_plan(couple_plan(simulation={"paths": 4}), tmp_path / "plan")
    words = ["run", str(tmp_path / "plan"), "--csv", str(tmp_path / "out")]
    assert CliRunner().invoke(main, words).exit_code == 0
    (tmp_path / "out" / "ruin.csv").unlink()
    before = contents(tmp_path / "out")
    hold_open(monkeypatch, "ledger.csv", may_open=may_open)
    done = CliRunner().invoke(main, [*words, "--seed", "7"])
    assert (done.exit_code, contents(tmp_path / "out")) == (2, before)
    assert "ledger.csv: cannot be written (Access is denied): close it in any other program" in done.stderr


def test_a_read_only_folder_is_not_blamed_on_another_program(tmp_path, monkeypatch):
    monkeypatch.setattr("outlast.files.os.access", lambda path, mode: path != tmp_path)
    assert "folder is read-only" in cure_for(PermissionError(13, "Permission denied", str(tmp_path / "plan")))
