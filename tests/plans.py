"""Small plans for tests."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np

from outlast.plan import Plan, PlanError, edited, parse_plan
from outlast.plan.fields import fields_of
from outlast.plan.walk import values_of
from outlast.simulation.results.ledger import LEDGER_LINES

DATA = Path(__file__).parent / "data"


def cases(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def person(age=65, **fields):
    """Someone who turns `age` in January 2026, and is retired unless told otherwise."""
    return {"born": f"{2026 - age}-01-02", "retire_at": age, "plan_to": 95, **fields}


def still_market(mean=0.0, inflation=0.0, **asset):
    """One asset, "fund", with no randomness."""
    return {
        "assets": [{"name": "fund", "kind": "stocks", "mean": mean, "volatility": 0, **asset}],
        "inflation": {"mean": inflation, "volatility": 0},
    }


def still_plan(**parts):
    """A plan with no growth, inflation or tax, whose answers can be worked by hand. `parts` replace its own."""
    plan = {
        "format": 1,
        "start": "2026-01",
        "people": [person()],
        "portfolio": {"allocation": {"fund": 1}},
        "market": still_market(),
        "tax": {"model": "none"},
        "simulation": {"paths": 2},
    }
    return parse_plan(plan | parts)


def couple_plan(**parts):
    """A couple five years from retirement, with random markets and US tax. `parts` replace its own."""
    plan = {
        "format": 1,
        "name": "A couple, five years out",
        "start": "2027-01",
        "people": [
            {
                "name": "You",
                "born": "1968-03-14",
                "retire_at": 63,
                "salary": 120_000,
                "social_security": {"pia": 2900, "claim_at": 70},
            },
            {
                "name": "Partner",
                "born": "1964-09-02",
                "sex": "male",
                "retire_at": 62,
                "plan_to": 92,
                "social_security": {"benefit": 1500, "claim_at": 62},
            },
        ],
        "accounts": [
            {"name": "Brokerage", "kind": "taxable", "balance": 300_000, "basis": 180_000},
            {
                "name": "401(k)",
                "kind": "traditional",
                "workplace": True,
                "balance": 750_000,
                "contribution": 24_000,
            },
            {"name": "Roth IRA", "kind": "roth", "owner": 1, "balance": 90_000, "basis": 50_000},
        ],
        "incomes": [{"name": "Pension", "kind": "pension", "owner": 1, "amount": 14_000, "from_age": 65}],
        "expenses": [{"name": "Travel", "amount": 12_000, "from_age": "retirement", "until_age": 75}],
        "events": [{"name": "New roof", "amount": -30_000, "at_age": 70}],
        "spending": {"amount": 90_000},
        "tax": {"model": "us", "state": {"rate": 0.04}},
        "simulation": {"paths": 200},
    }
    return parse_plan(plan | parts)


def every_model(model=Plan):
    inner = {part for spec in fields_of(model).values() for part in spec.parts} - {Plan}
    return {model}.union(*map(every_model, inner))


def declared_in(model, key):
    """A field, by the name of the model that declares it."""
    attribute = fields_of(model)[key].attribute
    return next(
        base.__name__ for base in model.__mro__ if attribute in vars(base).get("__annotations__", ())
    ), key


def variations(plan, wanted):
    """Each field that is `wanted` and holds one value, with the plan as it is when that field is changed."""
    for ref in values_of(plan):
        if ref.spec.shape or len(ref.spec.choices) == 1 or not wanted(ref):
            continue
        for value in _other_values(ref):
            with suppress(PlanError):
                yield ref, edited(plan, {ref.path: value})
                break


def _other_values(ref):
    value = ref.value
    if ref.spec.choices:
        return [choice for choice in ref.spec.choices if choice != value]
    if isinstance(value, bool) or ref.spec.unit == "person":
        return [not value if isinstance(value, bool) else 1 - (value or 0)]
    if ref.spec.unit == "age":
        return [each for each in (ref.plan.age_in(30, ref.person), 63.0, 69.0) if each != value]
    if isinstance(value, str):
        return ["Another name"]
    step = {"percent": 0.02, "year": 1, "months": 1, "number": 1}.get(ref.spec.unit or "number", 2_000)
    return [value + step, value - step] if isinstance(value, int | float) else [step, 100 * step, 2026]


def imbalance(ledger):
    """How far each year's end balance is from its start balance and its lines."""
    moved = sum(line.sign * getattr(ledger, line.key) for line in LEDGER_LINES)
    return np.abs(ledger.start_balance + moved - ledger.end_balance)


def retiree(**parts):
    """For five years, $20,000 a year can leave the IRA free of tax. Heirs would pay 24% on it."""
    plan = {
        "people": [person(plan_to=70)],
        "accounts": [
            {"name": "Bank", "balance": 100_000},
            {"name": "IRA", "kind": "traditional", "balance": 300_000},
        ],
        "spending": {"amount": 10_000},
        "tax": {"model": "custom", "brackets": [[0, 0], [20_000, 0.3], [50_000, 0.4]]},
    }
    return still_plan(**plan | parts)
