"""The value of one of a plan's fields, in words and with its unit."""

import calendar
from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

from outlast import wording
from outlast.dates import absolute_month
from outlast.plan.fields import FieldRef, Shape, Unit
from outlast.plan.schema.types import Age, years_from_retirement
from outlast.plan.walk import account_names


def format_value(ref: FieldRef) -> str:
    spec, value = ref.spec, ref.value
    if value is None:
        return _single(ref, ref.value_or_fallback) if spec.fallback else spec.empty
    if spec.shape:
        return SHAPE_FORMATS[spec.shape](ref) or "None"
    return _single(ref, value) if value != () else "None"


def _single(ref: FieldRef, value: Any) -> str:
    if value in ref.spec.names and not ref.spec.choices:
        return ref.spec.names[value]
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if ref.spec.choices:
        return ref.spec.name_of(value)
    return UNIT_FORMATS[ref.spec.unit](ref, value) if ref.spec.unit else str(value)


def relative_age(age: str) -> str:
    """Return "retirement+5" as "5 years after retirement"."""
    if not (years := years_from_retirement(age)):
        return "retirement"
    return f"{wording.counted(abs(years), 'year')} {'after' if years > 0 else 'before'} retirement"


def _age(ref: FieldRef, age: Age) -> str:
    year = (ref.plan.start_month + ref.plan.month_of(age, ref.person)) // 12
    return f"{relative_age(age).capitalize() if isinstance(age, str) else wording.age(age)} (in {year})"


UNIT_FORMATS: dict[Unit, Callable[[FieldRef, Any], str]] = {
    "dollars": lambda _, value: wording.dollars(value),
    "dollars_a_year": lambda _, value: f"{wording.dollars(value)} a year",
    "dollars_a_month": lambda _, value: f"{wording.dollars(value)} a month",
    "percent": lambda _, value: wording.percent(value),
    "age": _age,
    "year": lambda _, value: str(value),
    "months": lambda _, value: wording.counted(value, "month"),
    "month": lambda _, value: wording.month_name(absolute_month(value)),
    "date": lambda _, value: f"{calendar.month_name[value.month]} {value.day}, {value.year}",
    "person": lambda ref, value: ref.plan.name_of(value),
    "account": lambda ref, value: account_names(ref.plan)[value],
    "number": lambda _, value: wording.number(value, 6),
}


def held_names(ref: FieldRef) -> dict[int, str]:
    """The names of the held assets, by their places among the market's."""
    return {ref.plan.market.assets.index(asset): asset.name for asset in ref.plan.held_assets}


def regime_names(ref: FieldRef) -> list[str]:
    return [regime.name or f"Regime {number}" for number, regime in enumerate(ref.part.regimes, start=1)]


def _entries(ref: FieldRef, entries: Iterable[tuple[Any, float]], separator: str = " ") -> str:
    return ", ".join(f"{key}{separator}{_single(ref, value)}" for key, value in entries)


def _correlation(ref: FieldRef) -> str:
    held, matrix = held_names(ref), ref.value
    pairs = ((a, b) for a, b in combinations(held, 2) if matrix[a][b])
    return "; ".join(f"{held[a]} and {held[b]} {wording.number(matrix[a][b])}" for a, b in pairs)


def _transitions(ref: FieldRef) -> str:
    names = regime_names(ref)
    return "; ".join(
        f"{names[source]} to {names[target]} {wording.percent(chance)} a month"
        for source, row in enumerate(ref.value)
        for target, chance in enumerate(row)
        if source != target and chance
    )


def _earnings(ref: FieldRef) -> str:
    years = [year for year, amount in ref.value.items() if amount]
    record = (
        f"{wording.counted(len(years), 'year')}, {min(years)} to {max(years)}" if years else "No past years"
    )
    pia = wording.dollars(ref.plan.claimant(ref.person).pia)
    return f"{record}. With the plan's later pay, {pia} a month at full retirement age"


def _history(ref: FieldRef) -> str:
    history = ref.value
    return f"{history.name or 'Imported'}: {len(history.inflation):,} {history.frequency} rows from {history.first}"


SHAPE_FORMATS: dict[Shape, Callable[[FieldRef], str]] = {
    "allocation": lambda ref: _entries(ref, (pair for pair in ref.value.items() if pair[1])),
    "brackets": lambda ref: "; ".join(
        f"{wording.percent(rate)} from {wording.dollars(start)}" for start, rate in ref.value
    ),
    "by_age": lambda ref: "; ".join(
        f"{wording.dollars(amount)} at {wording.age(age)}" for age, amount in sorted(ref.value.items())
    ),
    "by_asset": lambda ref: _entries(ref, ((name, ref.value[i]) for i, name in held_names(ref).items())),
    "by_year": lambda ref: _entries(ref, (pair for pair in ref.value.items() if pair[1]), ": "),
    "calendar_months": lambda ref: wording.listed(calendar.month_name[m] for m in sorted(set(ref.value))),
    "correlation": _correlation,
    "earnings": _earnings,
    "history": _history,
    "matrix": lambda ref: "; ".join(", ".join(wording.number(cell, 6) for cell in row) for row in ref.value),
    "order": lambda ref: ", then ".join(wording.KIND_NAMES[kind] for kind in ref.value),
    "regime": lambda ref: regime_names(ref)[ref.value],
    "answers": lambda ref: wording.counted(len(ref.value), "answer"),
    "scenarios": lambda ref: wording.listed(scenario.name for scenario in ref.value),
    "transitions": _transitions,
    "two_years": lambda ref: ", ".join(_single(ref, value) for value in ref.value),
}
