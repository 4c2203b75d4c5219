"""Plan files for the tests of the reader."""

import json

import pytest

from outlast.plan import PlanError
from outlast.plan.io.file import read_plan
from tests.plans import DATA

FROZEN = sorted(DATA.glob("format-*/*.outlast"))
SMALLEST = {"format": 1, "start": "2027-01", "people": [{"born": "1968-03-14"}]}


def frozen_data():
    return [json.loads(file.read_bytes()) for file in FROZEN]


def refusal(content):
    """The message for a file: its bytes, its text, or the parts that it adds to the smallest plan."""
    if isinstance(content, dict):
        content = json.dumps(SMALLEST | content)
    with pytest.raises(PlanError) as refused:
        read_plan(content.encode() if isinstance(content, str) else content)
    return str(refused.value)


def values_in(data, path=()):
    """Every value in JSON data, lists and objects too, with its path."""
    yield path, data
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from values_in(data[key], (*path, key))
