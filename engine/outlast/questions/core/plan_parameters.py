"""Every number that a plan's chosen models use, as a parameter that a question can vary."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from outlast import wording
from outlast.edits.allocation import (
    can_set_stock_share,
    portfolio_allocations,
    portfolio_stock_share,
    stock_share,
    stock_share_range,
    with_stock_share,
)
from outlast.edits.spending import level_path
from outlast.plan import FieldPath, Plan, edited, limits
from outlast.plan.data import value_at
from outlast.plan.fields import FieldRef, Shape, Unit
from outlast.plan.schema.types import TAX_STEP
from outlast.plan.surrogates import for_search
from outlast.questions.core.parameter import NUDGE, Changes, Parameter, ParameterKind, spending_parameter
from outlast.reporting.input_values import held_names, regime_names
from outlast.reporting.inputs import active_inputs

_YEARS_STEP = 2.0  # for an age or a year
_KINDS: dict[Unit | None, ParameterKind] = {
    "dollars": "dollars",
    "dollars_a_year": "dollars",
    "dollars_a_month": "dollars",
    "percent": "percent",
    "age": "age",
    "year": "year",
    "months": "whole",
    "number": "number",
}


def parameters_of(plan: Plan) -> list[Parameter]:
    """The plan's parameters: spending first, then the rest in the file's order."""
    plan = for_search(plan)
    found = [spending_parameter(plan)]
    for ref in active_inputs(plan):
        if ref.path != level_path(plan) and ref.value_or_fallback is not None and ref.meets(ref.spec.varied):
            found += SHAPE_PARAMETERS[ref.spec.shape](ref) if ref.spec.shape else _single(ref)
    return [parameter for parameter in found if parameter.step > 0 and parameter.low < parameter.high]


def _name(ref: FieldRef) -> str:
    name = ref.spec.label if ref.path[0] == "people" and not ref.plan.is_couple else ref.name
    return name[0].upper() + name[1:]


def _single(ref: FieldRef) -> Iterator[Parameter]:
    spec, value = ref.spec, ref.value_or_fallback
    if spec.unit not in _KINDS or isinstance(value, str) or not (value or spec.varied_from_zero):
        return
    parameter = _number(ref, value)
    if spec.unit != "age":
        yield parameter
    elif ref.plan.month_of(value, ref.person) > 0:  # a past age cannot be moved, nor another into the past
        now = ref.plan.age_in(0, ref.person)
        yield replace(parameter, low=max(parameter.low, now), high=min(parameter.high, limits.OLDEST_AGE))


def _number(ref: FieldRef, value: float) -> Parameter:
    spec = ref.spec
    kind = "whole" if spec.unit == "number" and int in spec.types else _KINDS[spec.unit]
    step = spec.step or (_YEARS_STEP if kind in ("age", "year") else NUDGE * abs(value))
    bounds = spec.bounds(ref) if spec.bounds else spec.limits
    return Parameter(
        ref.path, _name(ref), kind, value, max(round(step), 1) if kind == "whole" else step, *bounds
    )


def _stock_share(ref: FieldRef) -> Iterator[Parameter]:
    """One parameter for an account's own allocation, and one for the portfolio's with its whole glide path."""
    plan, path = ref.plan, ref.path
    if not can_set_stock_share(plan):
        return
    if path[0] == "accounts":
        alone: Changes = {
            ("portfolio",): {"allocation": ref.value},
            ("accounts",): [],
            ("ladders",): [],
            ("events",): [],
        }
        plan = edited(plan, alone)
        sources: dict[FieldPath, FieldPath] = {path: ("portfolio", "allocation")}
        name, key = f"{ref.subject}: Share in stocks", (*path[:2], "stock_share")
    elif path == next(iter(portfolio_allocations(plan))):
        sources = {each: each for each in portfolio_allocations(plan)}
        name, key = "Share in stocks", ("portfolio", "stock_share")
    else:
        return

    def changes(share: float) -> Changes:
        moved = with_stock_share(plan, share).to_data()
        return {target: value_at(moved, source) for target, source in sources.items()}

    low, high = stock_share_range(plan)
    ends = (
        (low, high) if high > low else (0.0, 1.0)
    )  # with no savings in it yet, the mix is that of new money
    now = stock_share(plan) if high > low else portfolio_stock_share(plan)
    yield Parameter(key, name, "percent", round(now, 6), NUDGE, round(ends[0], 6), round(ends[1], 6), changes)


def _by_asset(ref: FieldRef) -> Iterator[Parameter]:
    for index, asset in held_names(ref).items():
        name = f"{ref.subject}, {asset}: {ref.spec.label}"
        yield replace(_number(ref, ref.value[index]), path=(*ref.path, index), name=name)


def _bracket_rates(ref: FieldRef) -> Iterator[Parameter]:
    for index, (start, rate) in enumerate(ref.value):
        name = f"{ref.spec.label}: rate from {wording.dollars(start)}"
        yield Parameter((*ref.path, index, 1), name, "percent", rate, TAX_STEP, 0.0, 0.9)


def _scaled(ref: FieldRef) -> Iterator[Parameter]:
    """One parameter that scales a whole table. A correlation's diagonal stays."""
    table = np.array(ref.value)
    fixed = np.eye(len(table)) if ref.spec.shape == "correlation" else np.zeros_like(table)

    def changes(scale: float) -> Changes:
        return {ref.path: (fixed + scale * (table - fixed)).tolist()}

    if (table - fixed).any():
        yield Parameter(ref.path, f"{_name(ref)}, scaled", "percent", 1.0, NUDGE, changes=changes)


def _scaled_by_age(ref: FieldRef) -> Iterator[Parameter]:
    def changes(scale: float) -> Changes:
        return {ref.path: {f"{age:.10g}": scale * amount for age, amount in ref.value.items()}}

    if any(ref.value.values()):
        yield Parameter(ref.path, f"{_name(ref)}, scaled", "percent", 1.0, NUDGE, changes=changes)


def _regime_exits(ref: FieldRef) -> Iterator[Parameter]:
    for index, name in enumerate(regime_names(ref)):
        yield _leaving((*ref.path, index), name, ref.value[index])


def _leaving(path: FieldPath, regime: str, chances: list[float]) -> Parameter:
    """The monthly chance that a regime ends. Where it then goes stays in proportion."""
    staying = np.eye(len(chances))[int(path[-1])]
    moves = np.array(chances) * (1 - staying)
    now = float(moves.sum())

    def changes(chance: float) -> Changes:
        return {path: np.minimum(staying * (1 - chance) + moves / now * chance, 1).tolist()}

    return Parameter(path, f"{regime}: Chance of ending", "percent", now, NUDGE * now, 0.0, 1.0, changes)


SHAPE_PARAMETERS: dict[Shape, Callable[[FieldRef], Iterable[Parameter]]] = {
    "allocation": _stock_share,
    "brackets": _bracket_rates,
    "by_age": _scaled_by_age,
    "by_asset": _by_asset,
    "transitions": _regime_exits,
    **dict.fromkeys(("correlation", "matrix", "two_years"), _scaled),
    # Facts about the past, and choices among named things.
    **dict.fromkeys(
        ("answers", "by_year", "calendar_months", "earnings", "history", "order", "regime", "scenarios"),
        lambda _: (),
    ),
}
