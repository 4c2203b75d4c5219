"""The three-way merge that carries a plan's edits into its scenarios, on plans as JSON data."""

from copy import deepcopy
from typing import Any, TypeAlias

from outlast.plan.data import unchecked_plan, value_at
from outlast.plan.fields import FieldSpec, PlanModel, fields_of
from outlast.plan.model import Plan
from outlast.plan.walk import values_of

Data: TypeAlias = dict[str, Any]

_MARK = "#"  # a key under which an account carries its identity through the merge


def merged(base: Data, own: Data, new: Data) -> Data:
    """Return `new` with whatever `own` changed in `base`. Where both changed a field, `own` wins."""
    base = _marked(base, base, "")
    whole = _merged_model(Plan, base, _marked(own, base, "own"), _marked(new, base, "new"))
    places = {account.pop(_MARK): index for index, account in enumerate(whole["accounts"])}
    for holder, key in _account_references(whole):
        holder[key] = places.get(holder[key], len(places))  # one that is gone makes the plan invalid
    return whole


def _marked(data: Data, base: Data, side: str) -> Data:
    """Return a copy whose accounts are named by marks, since an index may mean another account on each side."""
    data = deepcopy(data)
    unmarked = [{key: each for key, each in account.items() if key != _MARK} for account in base["accounts"]]
    origins = _origins(unmarked, data["accounts"])
    marks = [str(origins.get(index, f"{side} {index}")) for index in range(len(data["accounts"]))]
    for holder, key in _account_references(data):
        holder[key] = marks[holder[key]]
    for account, mark in zip(data["accounts"], marks, strict=True):
        account[_MARK] = mark
    return data


def _account_references(data: Data) -> list[tuple[Data, str]]:
    refs = (ref for ref in values_of(unchecked_plan(data)) if ref.spec.unit == "account")
    return [(value_at(data, ref.path[:-1]), ref.spec.key) for ref in refs if ref.value is not None]


def _merged_model(model: type[PlanModel], base: Data, own: Data, new: Data) -> Data:
    specs = fields_of(model)
    return {key: _merged_field(specs.get(key), base[key], own[key], new[key]) for key in new}


def _merged_field(spec: FieldSpec | None, base: Any, own: Any, new: Any) -> Any:
    if own == base:
        return new
    if new == base or spec is None or not spec.parts or spec.shape or None in (base, own, new):
        return own
    if not spec.is_list:
        return _merged_part(spec, base, own, new)
    own_origins, new_origins = _origins(base, own), _origins(base, new)
    kept = {origin: own[index] for index, origin in own_origins.items()}
    items = [
        item
        if index not in new_origins
        else _merged_part(spec, base[at := new_origins[index]], kept[at], item)
        for index, item in enumerate(new)
        if index not in new_origins or new_origins[index] in kept
    ]
    return items + [item for index, item in enumerate(own) if index not in own_origins and item not in items]


def _merged_part(spec: FieldSpec, base: Data, own: Data, new: Data) -> Data:
    if own.keys() == new.keys() == base.keys():
        model = spec.variants[base[spec.variant_key]] if spec.variant_key else spec.parts[0]
        return _merged_model(model, base, own, new)
    assert spec.variant_key
    # Another rule has other fields. Those that all three share are still merged.
    chosen = own if own[spec.variant_key] != base[spec.variant_key] else new
    shared = [key for key in chosen if key in base and key in own and key in new]
    model = spec.variants[chosen[spec.variant_key]]
    return chosen | _merged_model(model, base, own, {key: new[key] for key in shared})


def _origins(base: list[Data], items: list[Data]) -> dict[int, int]:
    """Return, for each item that is an edit of one in `base`, that one's index."""

    def but_for_name(item: Data) -> Data:
        return {key: value for key, value in item.items() if key != "name"}

    tests = (
        lambda old, item: old == item,
        lambda old, item: _MARK in old and old[_MARK] == item[_MARK],
        lambda old, item: _MARK not in old and old.get("name") and old["name"] == item["name"],
        lambda old, item: but_for_name(old) == but_for_name(item),
    )
    found: dict[int, int] = {}
    for is_same in tests:
        for index, item in enumerate(items):
            free = (at for at, old in enumerate(base) if at not in found.values() and is_same(old, item))
            if index not in found and (origin := next(free, None)) is not None:
                found[index] = origin
    if len(base) == len(items):  # what stands in the same place was most likely retyped
        found |= {at: at for at in range(len(base)) if at not in found and at not in found.values()}
    return found
