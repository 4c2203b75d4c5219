import json
import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

from outlast.cli import main
from outlast.plan import save_plan
from tests.plans import person, still_plan

GOOD = still_plan(people=[person(plan_to=67)], name="退休 ½")
COMMAND = [sys.executable, "-m", "outlast.cli"]


def changed(**parts):
    return json.dumps(GOOD.to_data() | parts)


def refusal(cli, *arguments):
    done = cli(*arguments, status=2)
    assert done.stdout == ""
    (message,) = (line for line in done.stderr.splitlines() if not line.startswith("Warning: "))
    return message


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('{"format": 1,\n "start" "2026-01"}', "line 2"),
        (changed(spendng={}), "spendng"),
        (changed(spending={"amount": float("nan")}), "spending.amount"),
        (changed(portfolio={"allocation": {"fund": 0.9}}), "portfolio.allocation"),
        (changed(market={"correlation": [[1, 1, -1], [1, 1, 1], [-1, 1, 1]]}), "market.correlation"),
        (changed(expenses=[{"from_age": 80, "until_age": 70}]), "expenses[0].until_age"),
        (changed(format=4), "newer"),
        (" " * 5_000_001, "5 MB"),
        (changed(simulation={"paths": 200_001}), "simulation.paths"),
    ],
    ids=lambda value: value[:20].strip(),
)
def test_a_bad_plan_gets_one_message_that_names_the_file_and_the_field(cli, text, named):
    Path("bad.outlast").write_text(text)
    for command in (["run"], ["ledger"], ["strategies"], ["optimize"], ["compare", GOOD]):
        message = refusal(cli, *command, "bad.outlast")
        assert "bad.outlast" in message
        assert named in message


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["run", "missing.outlast"], "missing.outlast"),
        (["run", "."], "cannot be read"),
        (["run"], "PLAN"),
        (["walk"], "walk"),
        (["--fast"], "--fast"),
        (["run", GOOD, "--paths", 0], "--paths"),
        (["run", GOOD, "--paths", 200_001], "--paths"),
        (["run", GOOD, "--seed", -1], "--seed"),
        (
            ["run", still_plan(simulation={"paths": 2, "antithetic": True}), "--paths", 3],
            "--paths must be even",
        ),
        (["optimize", still_plan(), "--paths", 200_000], "plan1.outlast: simulation.paths"),
        (["ledger", GOOD, "--percentile", 101], "--percentile"),
        (["ledger", GOOD, "--percentile", "nan"], "--percentile"),
        (["run", GOOD, "--csv", "plan1.outlast/out"], "cannot be written"),
        (["example", "no/such/folder.outlast"], "cannot be written"),
        (["example", "a.outlast", "--name", "nobody"], "couple"),
    ],
)
def test_bad_arguments_get_one_message(cli, arguments, named):
    assert named in refusal(cli, *arguments)


def test_a_csv_folder_that_is_a_file_is_refused(cli):
    Path("taken").touch()
    assert "taken" in refusal(cli, "run", GOOD, "--csv", "taken")


def test_ctrl_c_ends_quietly(cli, monkeypatch):
    def interrupted(plan, progress):
        raise KeyboardInterrupt

    monkeypatch.setattr("outlast.cli.output.simulate", interrupted)
    done = cli("run", GOOD, status=130)
    assert (done.stdout, done.stderr) == ("", "Stopped.\n")


def test_help_lists_every_command(cli):
    listed = cli("--help").stdout.partition("Commands:")[2]
    assert [line.split()[0] for line in listed.strip().splitlines()] == main.list_commands(
        click.Context(main)
    )
    assert "..." not in listed


@pytest.fixture
def plan_file(tmp_path):
    save_plan(GOOD, tmp_path / "plan.outlast")
    return str(tmp_path / "plan.outlast")


def test_no_command_loads_qt_and_a_plain_run_loads_no_solver(plan_file):
    script = """
import sys
from outlast.cli import main
main(["run", sys.argv[1], "--json"], standalone_mode=False)
assert not {"highspy", "scipy", "rich"} & set(sys.modules)
main(["--help"], standalone_mode=False)
main(["strategies", sys.argv[1]], standalone_mode=False)
assert not {"PySide6", "shiboken6", "pyqtgraph", "outlast_desktop"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script, plan_file], capture_output=True, check=False)
    assert done.returncode == 0, done.stderr


def test_a_console_without_the_letters_of_a_name_gets_question_marks(plan_file):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, "run", plan_file], capture_output=True, env=environment, check=True)
    assert done.stdout.decode("cp1252").startswith("?? ½")


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as an invalid argument")
def test_a_closed_pipe_ends_quietly(plan_file):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as closed:
        done = subprocess.run(
            [*COMMAND, "ledger", plan_file], stdout=closed, stderr=subprocess.PIPE, check=False
        )
    assert done.returncode == 1
    assert all(line.startswith(b"Warning: ") for line in done.stderr.splitlines())
