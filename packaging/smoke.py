"""Try an installed Outlast as a user would meet it: far from the checkout, with no Python on the path.

python3 packaging/smoke.py /usr/bin
"""

import argparse
import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

EXPORTS = ("summary", "percentiles", "ruin", "ledger", "paths", "answers")
POSITIONS = "Account name,Symbol,Market value\nRoth IRA,VTI,6000\nRoth IRA,BND,4000\n"
WINDOWS_NEEDS = ("SYSTEMROOT", "WINDIR", "USERPROFILE", "APPDATA", "LOCALAPPDATA", "TEMP", "TMP")


class Installation:
    def __init__(self, programs: Path, home: Path) -> None:
        self._programs, self._home = programs, home
        self._environment = {name: os.environ[name] for name in WINDOWS_NEEDS if name in os.environ}
        self._environment |= {"HOME": str(home), "PATH": str(home)}

    def run(self, program: str, *arguments: str, status: int = 0) -> str:
        command = [str(self._programs / program), *arguments]
        environment = self._environment
        if program == "outlast" and sys.platform == "linux":
            expect(bool(shutil.which("xvfb-run")), "xvfb-run is missing: install xvfb and xauth")
            # xvfb-run needs the path, so the app loses it afterward.
            command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "env", f"PATH={self._home}", *command]
            environment = environment | {"PATH": os.defpath, "QT_QPA_PLATFORM": "xcb"}
        done = subprocess.run(
            command, cwd=self._home, env=environment, capture_output=True, timeout=900, check=False
        )
        output, errors = (text.decode("utf-8-sig", "replace") for text in (done.stdout, done.stderr))
        report = f"{program} {' '.join(arguments)} exited with {done.returncode}:\n{output}{errors}"
        expect(done.returncode == status and "Traceback" not in errors, report)
        return errors if status else output


def try_the_window(app: Installation, home: Path) -> None:
    app.run("outlast", "--self-test", "results")
    results = home / "results"
    verdict = (results / "self-test.txt").read_text(encoding="utf-8").strip()
    expect(verdict.startswith("Self-test passed"), verdict)
    # In a built app, the second process is the app itself. If it cannot start, a question is only slower.
    expect(
        os.cpu_count() == 1 or "on a second process" in verdict, f"no second process did any work. {verdict}"
    )
    for name in EXPORTS:
        header, *rows = csv.reader((results / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines())
        expect(bool(rows) and all(len(row) == len(header) for row in rows), f"{name}.csv is empty or ragged")
        if name == "ledger":
            converted = sum(float(row[header.index("conversion")]) for row in rows)
            expect(converted > 0, "the optimizer's ledger has no conversion")
    report = (results / "report.pdf").read_bytes()
    pages = len(re.findall(rb"/Type\s*/Page\b", report))
    expect(report.startswith(b"%PDF") and b"%%EOF" in report[-32:] and pages > 1, "report.pdf is not whole")
    expect(b"/FontFile" in report, "report.pdf has no text")
    print(f"{verdict}. {len(EXPORTS)} CSV files and a report of {pages} pages are whole.")


def try_the_command_line(app: Installation, home: Path) -> None:
    plan = "Zoë’s plan.outlast"
    app.run("outlast-cli", "example", plan)
    summary = json.loads(app.run("outlast-cli", "run", plan, "--json", "--paths", "200"))
    expect(0.5 < summary["success_probability"] <= 1, f"the example's result is {summary}")
    # Commands are imported only when they are named, and the help names them all.
    expect("safe-spending" in app.run("outlast-cli", "--help"), "the help lacks commands")
    (home / "positions.csv").write_text(POSITIONS, encoding="utf-8")
    [account] = json.loads(app.run("outlast-cli", "import-holdings", "positions.csv", "--json"))["accounts"]
    expect((account["balance"], account["mix"]["stocks"]) == (10_000, 0.6), f"the import gave {account}")
    (home / "bad.outlast").write_text('{"format": 1,}', encoding="utf-8")
    expect("line 1" in app.run("outlast-cli", "run", "bad.outlast", status=2), "bad input is not explained")
    print(f"The command line works: {app.run('outlast-cli', '--version').strip()}.")


def expect(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(f"Failed: {otherwise}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Try an installed Outlast.")
    parser.add_argument("programs", type=Path, help="the folder that holds outlast and outlast-cli")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="copy what the app wrote to this folder")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        app = Installation(options.programs.resolve(), Path(folder))
        try:
            try_the_command_line(app, Path(folder))
            try_the_window(app, Path(folder))
        finally:
            if options.keep:
                shutil.copytree(folder, options.keep, dirs_exist_ok=True)


if __name__ == "__main__":
    main()
