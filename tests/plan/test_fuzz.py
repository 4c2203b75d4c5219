"""Damaged plan files: each either opens and survives saving, or gets one clear message."""

import json
import math
import random
import re

import pytest

from outlast.plan import PlanError
from outlast.plan.data import value_at, with_value
from outlast.plan.io.file import plan_bytes, read_plan
from tests.plan.samples import FROZEN, values_in

ODD_VALUES = [
    *(None, True, False, 0, -0.0, 1, -1, 2, 0.5, 1e-320, 62, 119.99, 120, 2026, 9999, 1e12, 1e308, 10**400),
    *(
        math.nan,
        -math.inf,
        "",
        "1",
        "retirement",
        "stocks",
        "own",
        "2100-12",
        "0000-01",
        "0001-01-01",
        "٢٠٢٧-01",
    ),
    *(
        "\ud800",
        "\0",
        "<none>",
        "[key]",
        "x" * 300,
        [],
        [[]],
        [None],
        [0, 0],
        [[1]],
        [{}],
        {},
        {"": {}},
        {"0999": 1},
    ),
]
ODD_BYTES = [
    b"",
    b",",
    b'"',
    b"\\",
    b"{",
    b"}",
    b"[",
    b"]",
    b":",
    b"\0",
    b"\xff",
    b"\xed\xa0\x80",
    b"\n",
    b"e999",
    b"-",
]
# Words that only a library's own message would hold.
JARGON = re.compile(r"Input should|Value error|pydantic|Traceback|[Tt]uple|instance of|validat|<\w+>")


def damaged_values(data, chance):
    for _ in range(chance.choice([1, 1, 2, 3])):
        everything = list(values_in(data))[1:]
        path, value = chance.choice(everything)
        action = chance.random()
        if action < 0.2 and isinstance(path[-1], str):
            parent = dict(value_at(data, path[:-1]))
            del parent[path[-1]]
            if action < 0.08:
                parent[chance.choice([odd for odd in ODD_VALUES if isinstance(odd, str)])] = value
            data = with_value(data, path[:-1], parent)
        elif action < 0.35:
            data = with_value(data, path, chance.choice(everything)[1])
        elif action < 0.45 and isinstance(value, list):
            data = with_value(data, path, chance.choice([value[1:], value * 2, value[::-1]]))
        else:
            data = with_value(data, path, chance.choice(ODD_VALUES))
    return data


def damaged_bytes(content, chance):
    if chance.random() < 0.2:
        content = content.decode().encode("utf-16")
    at = chance.randrange(len(content))
    return content[:at] + chance.choice(ODD_BYTES) + content[at + chance.choice([0, 1, 7, len(content)]) :]


def opens(content):
    try:
        plan = read_plan(content)
    except PlanError as error:
        assert str(error).isprintable()
        assert len(str(error)) < 500
        assert not JARGON.search(error.reason.replace("<none>", "")), error
        return False
    assert read_plan(plan_bytes(plan)) == plan
    return True


@pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.stem)
def test_damaged_files(file):
    chance = random.Random(file.stem)
    content = file.read_bytes()
    data = json.loads(content)
    outcomes = {opens(json.dumps(damaged_values(data, chance)).encode()) for _ in range(400)}
    assert outcomes == {True, False}
    assert {opens(damaged_bytes(content, chance)) for _ in range(200)} == {True, False}
