"""The published JSON Schema and the manual's page on the plan file say what the reader does."""

import json
import random
import re

import pytest
from jsonschema import Draft202012Validator

from outlast.plan import PlanError, limits, parse_plan
from outlast.plan.schema.market import US_ASSETS
from tests.packaging.scripts import ROOT, load_script
from tests.plan.samples import SMALLEST, frozen_data, refusal
from tests.plan.test_fuzz import damaged_values

PAGE = (ROOT / "docs" / "reference" / "plan-file.md").read_text(encoding="utf-8")
SCHEMA = Draft202012Validator(json.loads((ROOT / "docs" / "plan.schema.json").read_bytes()))


def section(title):
    return PAGE.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def is_read(data):
    try:
        parse_plan(data)
    except PlanError:
        return False
    return True


def test_the_generated_files_are_current():
    documents = load_script("describe_plan").documents()
    stale = [file.name for file, text in documents.items() if file.read_text(encoding="utf-8") != text]
    assert stale == [], "run: python packaging/describe_plan.py"


def test_the_schema_is_a_schema():
    assert Draft202012Validator(Draft202012Validator.META_SCHEMA).is_valid(SCHEMA.schema)


@pytest.mark.parametrize(
    ("parts", "valid"),
    [
        ({}, True),
        ({"spending": {"amount": 1}, "withdrawals": {}, "conversions": {}, "market": {}, "tax": {}}, True),
        ({"accounts": [{"collar": True}], "market": {"correlation": None}}, True),
        ({"spending": {"amount": 1, "rate": 0.04}}, False),
        ({"market": {"stress": [{}]}}, False),
        ({"market": {"stress": [{"kind": "crash", "months": 0}]}}, False),
        ({"accounts": [{"kind": "roth", "past_conversions": {"last year": 1}}]}, False),
        ({"start": "2027-13"}, False),
        ({"color": "red"}, False),
    ],
)
def test_the_schema_and_the_reader_agree(parts, valid):
    assert SCHEMA.is_valid(SMALLEST | parts) == is_read(SMALLEST | parts) == valid


def test_the_schema_accepts_whatever_the_reader_does():
    chance = random.Random(1)
    plans = frozen_data() + [damaged_values(data, chance) for data in frozen_data() for _ in range(150)]
    accepted = list(filter(is_read, plans))
    assert len(accepted) > 50
    for data in accepted:
        SCHEMA.validate(data)


def test_the_pages_example_opens():
    assert is_read(json.loads(re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1]))


def test_the_pages_messages_are_the_readers():
    rows = re.findall(r"^\| `(.*)` \| (.*) \|$", section("Editing by hand"), re.MULTILINE)
    assert len(rows) >= 5
    for slip, message in rows:
        assert refusal(f"{json.dumps(SMALLEST)[:-1]}, {slip}}}").endswith(message)


def test_the_page_states_every_limit():
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", section("Limits"))}
    assert {name for name, value in vars(limits).items() if name.isupper() and value not in stated} == set()


def test_the_page_states_the_default_assets():
    for asset in US_ASSETS:
        assert f"| {asset.name} | {asset.mean} | {asset.volatility} | {asset.yield_} |" in PAGE
