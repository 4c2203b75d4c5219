"""The worked cases in tests/data, run through the commands."""

import csv
import io
import json
import operator

import pytest
from click.testing import CliRunner

from outlast.cli import main
from tests.plans import DATA, cases

SLOW = (
    "a plan that fails either way",
    "a pension that the survivor needs",
    "an early retiree needs a Roth ladder",
    "a poor lump sum",
    "savings that can bridge to 70",
    "no years without income",
)
CASES = [
    pytest.param(case, id=f"{file.stem}: {case['name']}", marks=[pytest.mark.slow] * (case["name"] in SLOW))
    for file in sorted(DATA.glob("*.json"))
    for case in cases(file.name)
    if "command" in case
]


BOUNDS = {
    "min": lambda found, least: float(found) >= least,
    "max": lambda found, most: float(found) <= most,
    "is": operator.eq,
    "not": operator.ne,
    "contains": operator.contains,
}


@pytest.mark.parametrize("case", CASES)
def test_case(case, tmp_path, all_futures):
    plans = case["plan"] if isinstance(case["plan"], list) else [case["plan"]]
    files = [tmp_path / f"{index}.outlast" for index in range(len(plans))]
    for file, plan in zip(files, plans, strict=True):
        file.write_text(json.dumps(plan))
    is_ledger = case["command"] == "ledger"
    arguments = [case["command"], *map(str, files), *([] if is_ledger else ["--json"])]
    done = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    printed = (
        {row["year"]: row for row in csv.DictReader(io.StringIO(done.stdout))}
        if is_ledger
        else json.loads(done.stdout)
    )
    for key, wanted in case["expect"].items():
        found = printed
        for step in key.split("."):
            found = found[int(step) if isinstance(found, list) else step]
        if isinstance(wanted, list):
            assert float(found) == pytest.approx(wanted[0], abs=wanted[1] + 1e-9), key
        else:
            assert all(BOUNDS[name](found, value) for name, value in wanted.items()), (key, found)
