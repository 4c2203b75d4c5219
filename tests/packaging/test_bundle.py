"""Where the Windows build looks for its tools, in folders laid out as on Windows."""

import pytest

from tests.packaging.scripts import ROOT, load_script

FOLDERS = {"PROGRAMFILES(X86)": "", "PROGRAMFILES": "", "LOCALAPPDATA": "Programs"}


@pytest.fixture
def bundle(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    script = load_script("bundle")
    for name in (*FOLDERS, "WINDOWS_SIGNING_THUMBPRINT", "WINDOWS_SIGNING_DLIB"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    script.ran = []
    script.run = lambda *command: script.ran.append(command)
    return script


@pytest.mark.parametrize("variable", FOLDERS)
def test_inno_setup_is_found_wherever_it_installs_itself(bundle, variable, monkeypatch, tmp_path):
    monkeypatch.setenv(variable, str(tmp_path))
    compiler = tmp_path / FOLDERS[variable] / "Inno Setup 6" / "ISCC.exe"
    compiler.parent.mkdir(parents=True)
    compiler.touch()
    bundle.windows(tmp_path, tmp_path)
    assert [command[0] for command in bundle.ran] == [compiler]


def test_of_two_versions_the_later_is_used(bundle, monkeypatch, tmp_path):
    compilers = {
        "PROGRAMFILES": tmp_path / "a" / "Inno Setup 6" / "ISCC.exe",
        "PROGRAMFILES(X86)": tmp_path / "b" / "Inno Setup 5" / "ISCC.exe",
    }
    for variable, compiler in compilers.items():
        monkeypatch.setenv(variable, str(compiler.parents[1]))
        compiler.parent.mkdir(parents=True)
        compiler.touch()
    bundle.windows(tmp_path, tmp_path)
    assert bundle.ran[0][0] == compilers["PROGRAMFILES"]


def test_with_no_inno_setup_and_no_variables_it_says_what_to_install(bundle, tmp_path):
    with pytest.raises(SystemExit, match="Install iscc"):
        bundle.windows(tmp_path, tmp_path)


@pytest.mark.parametrize(("variable", "flag"), [("THUMBPRINT", "/sha1"), ("DLIB", "/dlib")])
def test_every_unsigned_library_is_signed_and_so_is_the_uninstaller(
    bundle, monkeypatch, tmp_path, variable, flag
):
    monkeypatch.setenv(f"WINDOWS_SIGNING_{variable}", "key")
    monkeypatch.setenv("WINDOWS_SIGNING_METADATA", "account.json")
    bundle.windows_tool = lambda name, place: name
    bundle.is_signed = lambda signtool, file: file.name == "Qt6Core.dll"
    (tmp_path / "outlast" / "_internal").mkdir(parents=True)
    for name in (
        "outlast.exe",
        "_internal/a.pyd",
        "_internal/b.DLL",
        "_internal/Qt6Core.dll",
        "_internal/c.json",
    ):
        (tmp_path / "outlast" / name).touch()
    bundle.windows(tmp_path, tmp_path)
    *signings, compiling = bundle.ran
    assert {command[-1].name for command in signings} == {"outlast.exe", "a.pyd", "b.DLL"}
    assert all(command[2:4] == (flag, "key") for command in signings)
    assert "/DSign" in compiling and compiling[-2].startswith(f"/Ssign=$qsigntool$q $qsign$q $q{flag}$q")
