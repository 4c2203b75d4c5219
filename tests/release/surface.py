"""Lists what a program can reach: attributes, arguments, JSON keys, and CSV files with their columns.

It uses only public names. To freeze a release, install it and run this file:

    python tests/release/surface.py > tests/data/releases/VERSION.json
"""

import csv
import inspect
import json
import tempfile
from enum import Enum
from pathlib import Path

import click
import numpy as np
from click.testing import CliRunner
from pydantic import BaseModel

import outlast
from outlast.cli import main

FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1"
PLAN = {
    "format": 1,
    "name": "Mine",
    "start": "2026-01",
    "people": [
        {"born": "1962-01-02", "retire_at": 65, "plan_to": 68, "salary": 50_000},
        {"born": "1957-01-02", "plan_to": 73, "social_security": {"pia": 1000, "claim_at": 70}},
    ],
    "accounts": [
        {"name": "Brokerage", "balance": 100_000},
        {"name": "IRA", "kind": "traditional", "balance": 150_000},
    ],
    "spending": {"amount": 60_000},
    "simulation": {"paths": 6},
}
PLANS = {
    "plan": PLAN | {"scenarios": [{"name": "Lean", "plan": PLAN | {"spending": {"amount": 40_000}}}]},
    "history": PLAN | {"market": {"model": "history"}},
    "optimized": PLAN | {"withdrawals": {"rule": "optimized"}},
}
HISTORY = "year,stocks,inflation\n2001,10%,2%\n2002,-5%,3%\n2003,12%,2%\n"
RUNS = (
    "run plan",
    "run history",
    "compare plan optimized",
    "strategies plan",
    "optimize plan",
    "safe-spending plan --target 0.5",
    "retire plan --target 0.5 --wealth-at 66",
    "four-futures plan",
    "four-futures optimized",
    "sensitivity plan",
    "heatmap plan",
    "heatmap plan --vary spending.amount --vary people[0].retire_at --steps 2 --wealth-at 66 --percentile 10",
    "claim plan",
    "scenarios plan",
    "answers plan",
    "this-year plan",
    "improve plan --target 0.5",
    "roth plan",
    "guardrails plan",
    "frontier plan",
)
# The engine's own working state, which a ledger carries so that it can write its worksheets.
OPAQUE = ("rules",)


def surface():
    with tempfile.TemporaryDirectory() as folder:
        return {"library": library(), "flags": flags(), **outputs(Path(folder))}


def library():
    result = outlast.simulate(outlast.parse_plan(PLAN), keep_paths=True)
    roots = {
        "outlast": outlast,
        "Result": result,
        "Result.ledger()": result.ledger(),
        "Result.ledger().worksheet()": result.ledger().worksheet(0),
        "FederalTax": outlast.federal_tax(year=2026, filing_status="single", age=70, wages=50_000),
        "FundingPlan": outlast.solve_funding(
            balances=[1e5] * 3, growth=[1.03] * 3, target=1e4, brackets=[[0, 0.1]], other_income=[0, 0]
        ),
        "PlanError": outlast.PlanError("reason"),
    }
    found = {line for name, root in roots.items() for line in _attributes(name, root)}
    for file in FORMAT_1.glob("*.outlast"):
        found |= set(_attributes("Plan", outlast.load_plan(file)))
    return sorted(found)


def _attributes(path, value):
    if isinstance(value, np.ndarray):
        yield f"{path}: array of {value.ndim}"
    elif inspect.isfunction(value) or inspect.ismethod(value):
        yield from _arguments(path, value)
    elif type(value) in (list, tuple):
        yield path
        yield from (line for item in value for line in _attributes(f"{path}[]", item))
    elif isinstance(value, dict) and not path.startswith("Plan"):
        yield from (line for key, item in value.items() for line in _attributes(f"{path}[{key!r}]", item))
    else:
        yield path
        for name in _public_names(path, value):
            yield from _attributes(f"{path}.{name}", getattr(value, name))


def _public_names(path, value):
    if value is outlast:
        return outlast.__all__
    is_ours = type(value).__module__.startswith("outlast")
    if not is_ours or isinstance(value, Enum) or path.endswith((".plan", *OPAQUE)):
        return []
    inherited = {*dir(BaseModel), *dir(tuple), *dir(Exception)}
    return [name for name in dir(value) if not name.startswith("_") and name not in inherited]


def _arguments(path, function):
    yield f"{path}()"
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = "" if argument.kind is argument.KEYWORD_ONLY else f"{place}: "
        default = "..." if inspect.isfunction(argument.default) else repr(argument.default)
        yield f"{path}({position}{argument.name}{'' if argument.default is argument.empty else '=' + default})"


def flags():
    context, found = click.Context(main), {}
    for name in main.list_commands(context):
        found[name] = [
            word + (f"={each.default}" if type(each.default) in (int, float, str) else "")
            for each in main.get_command(context, name).params
            for word in (each.opts if isinstance(each, click.Option) else [each.human_readable_name])
        ]
    return found


def outputs(folder):
    for name, plan in PLANS.items():
        (folder / name).write_text(json.dumps(plan))
    (folder / "returns").write_text(HISTORY)

    def printed(line, *more):
        words = [str(folder / word) if word in (*PLANS, "returns") else word for word in line.split()]
        done = CliRunner().invoke(main, [*words, *more], catch_exceptions=False)
        assert done.exit_code == 0, f"{line}: {done.stderr}"
        return done.stdout

    keys = {"import-history returns": _keys(json.loads(printed("import-history returns --json")))}
    columns = {line: _header(printed(line)) for line in ("ledger plan", "ledger plan --worksheets")}
    for number, line in enumerate(RUNS):
        keys[line] = _keys(json.loads(printed(line, "--json", "--csv", str(folder / str(number)))))
        for file in sorted((folder / str(number)).iterdir()):
            text = file.read_text(encoding="utf-8-sig")
            columns[f"{line}: {file.name}"] = _header(text)
            if file.name == "summary.csv":  # it has a row, not a column, for each figure
                columns[f"{line}: {file.name} rows"] = [row[0] for row in csv.reader(text.splitlines())]
    return {"json": keys, "csv": columns}


def _header(text):
    return next(csv.reader(text.splitlines()))


def _keys(data, path=""):
    if isinstance(data, dict):
        inner = [key for name, value in data.items() for key in _keys(value, f"{path}.{name}")]
    elif isinstance(data, list):
        inner = [key for item in data for key in _keys(item, f"{path}[]")]
    else:
        inner = []
    return sorted(set(inner)) or [path.lstrip(".")]


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
