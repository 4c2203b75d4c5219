"""Adds and removes accounts in a plan's data. Whatever names an account by its index goes on naming the same one."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

from outlast.plan.data import unchecked_plan, value_at
from outlast.plan.walk import values_of


def with_account(data: dict[str, Any], index: int, account: dict[str, Any]) -> dict[str, Any]:
    moved = _renumbered(data, lambda old: old + (old >= index)) if data["accounts"] else data
    return moved | {"accounts": [*data["accounts"][:index], account, *data["accounts"][index:]]}


def without_account(data: dict[str, Any], index: int) -> dict[str, Any]:
    """A ladder is part of its account's balance, and goes with it. A rollover into it is switched off."""
    is_pretax = data["accounts"][index]["kind"] == "traditional"
    kept = {
        "ladders": [own for own in data["ladders"] if own["account"] != index],
        "events": [
            own | {"off": True} if is_pretax and own["account"] == index and own["amount"] > 0 else own
            for own in data["events"]
        ],
    }
    moved = _renumbered(data | kept, lambda old: None if old == index else old - (old > index))
    return moved | {"accounts": data["accounts"][:index] + data["accounts"][index + 1 :]}


def _renumbered(data: dict[str, Any], new_index: Callable[[int], int | None]) -> dict[str, Any]:
    changed = deepcopy(data)
    for ref in values_of(unchecked_plan(data)):
        if ref.spec.unit == "account" and ref.value is not None:
            value_at(changed, ref.path[:-1])[ref.spec.key] = new_index(ref.value)
    return changed
