"""The example plans. Each starts in the current month, with its people as old as in its file."""

import json
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from outlast.dates import absolute_month, format_month
from outlast.plan.io.parsing import parse_plan
from outlast.plan.limits import current_month
from outlast.plan.model import Plan

DEFAULT_EXAMPLE = "couple"
# Any other file in the folder is listed after these.
_FIRST = (
    DEFAULT_EXAMPLE,
    "federal_employee",
    "teacher",
    "ohio_couple",
    "widow",
    "california_couple",
    "self_employed",
    "early_saver",
    "fire",
    "coast_fire",
    "conservative_retiree",
)
_FOLDER = files("outlast_resources") / "examples"


@cache
def example_titles() -> dict[str, str]:
    keys = {
        file.name.removesuffix(".outlast") for file in _FOLDER.iterdir() if file.name.endswith(".outlast")
    }
    return {key: _data(key)["name"] for key in (*_FIRST, *sorted(keys - set(_FIRST)))}


def load_example(key: str, today: date | None = None) -> Plan:
    data = _data(key)
    _shift(data, current_month(today) - absolute_month(data["start"]))
    return parse_plan(data)


def _data(key: str) -> Any:
    return json.loads((_FOLDER / f"{key}.outlast").read_text(encoding="utf-8"))


def _shift(data: dict[str, Any], months: int) -> None:
    start = absolute_month(data["start"])
    data["start"], years = format_month(start + months), (start + months) // 12 - start // 12
    inherited = [account["inherited"] for account in data.get("accounts", ()) if account.get("inherited")]
    for parts, key in ((inherited, "died"), (data.get("properties", ()), "rented_since")):
        for part in parts:
            if part.get(key):
                part[key] += years
    for person in data["people"]:
        day = min(int(person["born"][-2:]), 28)
        person["born"] = f"{format_month(absolute_month(person['born']) + months)}-{day:02d}"
    for scenario in data.get("scenarios", ()):
        _shift(scenario["plan"], months)
