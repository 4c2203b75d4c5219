"""Bringing an old plan up to date. What becomes of each field is declared with it: see `plan/rolling.py`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic_core import to_jsonable_python

from outlast.dates import format_month
from outlast.edits.scenarios import with_scenarios_carried
from outlast.law.social_security.earnings_record import cost_of_living_rise
from outlast.markets.moments import steady_rates
from outlast.plan import FieldPath, Plan, limits, parse_plan
from outlast.plan.data import blank, value_at
from outlast.plan.fields import FieldRef
from outlast.plan.rolling import OVER, Elapsed, for_the_month, for_the_year
from outlast.plan.schema.checkins import Checkin
from outlast.plan.walk import values_of
from outlast.simulation.accounts.sepp import first_sepp_payment, sepp_dates
from outlast.simulation.results.steady import steady_future


def roll_forward(
    plan: Plan,
    month: int,
    balances: Sequence[float],
    success: float | None = None,
    *,
    values: Mapping[int, float] | None = None,
    inflation: float | None = None,
) -> Plan:
    """Return the plan started in a later absolute month, with new balances and properties' `values`.

    Given the yearly `inflation` that there was, amounts that follow prices rise by it, and benefits by their published
    rises. Without it, all rise as the plan expected. Where the plan stood, with its chance of `success`, becomes a
    check-in. Raises PlanError.
    """
    stated: dict[FieldPath, float] = {
        ("accounts", index, "balance"): each for index, each in enumerate(balances)
    }
    stated |= {("properties", index, "value"): each for index, each in (values or {}).items()}
    data = _moved(plan, month, inflation, stated)
    checkin = blank(
        Checkin,
        month=plan.start,
        wealth=min(plan.savings, limits.DOLLARS),
        success=success,
        accounts=len(plan.accounts),
    )
    others = [other for other in data["checkins"] if other["month"] != plan.start]
    data["checkins"] = [*others, checkin][-limits.CHECKINS :]
    # A figure that differs from the plan's own is the point of its scenario, and stays.
    fresh = {_identity(ref): stated[ref.path] for ref in values_of(plan) if ref.path in stated}
    for scenario, moved in zip(plan.scenarios, data["scenarios"], strict=True):
        refs = (ref for ref in values_of(scenario.plan) if ref.spec.key in ("balance", "value"))
        alike = {ref.path: fresh[_identity(ref)] for ref in refs if _identity(ref) in fresh}
        moved["plan"] = _moved(scenario.plan, month, inflation, alike)
    return parse_plan(data)


def expected_inflation(plan: Plan) -> float:
    return round(steady_rates(plan)[1], 4)


def with_download(rolled: Plan, revised: Mapping[str, Any]) -> Plan:
    """A plan just rolled forward, with what else a download said of its accounts, and those that it added."""
    data, accounts = rolled.to_data() | {"import_answers": revised["import_answers"]}, revised["accounts"]
    data["portfolio"]["allocation"] = revised["portfolio"]["allocation"]
    for own, imported in zip(data["accounts"], accounts, strict=False):
        own.update({key: imported[key] for key in ("basis", "allocation", "last_four")})
    data["accounts"] += accounts[len(rolled.accounts) :]
    return with_scenarios_carried(parse_plan(data), rolled)


def dropped_by_roll_forward(plan: Plan, month: int) -> list[str]:
    """Return the names of the items and facts that `roll_forward` takes out of the plan."""
    return [
        ref.name if value is not OVER else ref.subject if _is_an_item(ref) else f"{ref.subject}: its mortgage"
        for ref, value in _new_values(plan, _elapsed(plan, month, 0.0, {}))
        if value is OVER or (ref.spec.rolls in (for_the_month, for_the_year) and value != ref.value)
    ]


def _identity(ref: FieldRef) -> object:
    return ref.path[0], ref.spec.key, ref.subject, ref.value


def _is_an_item(ref: FieldRef) -> bool:
    return isinstance(ref.path[-2], int)


def _elapsed(plan: Plan, month: int, inflation: float | None, known: Mapping[FieldPath, float]) -> Elapsed:
    years = range(plan.start_year + 1, month // 12 + 1)
    published = [None if inflation is None else cost_of_living_rise(year) for year in years]
    rate = expected_inflation(plan) if inflation is None else inflation
    benefits = math.prod(1 + (rate if rise is None else rise) for rise in published)
    return Elapsed(month - plan.start_month, len(years), rate, benefits, known)


def _new_values(plan: Plan, elapsed: Elapsed) -> Iterator[tuple[FieldRef, Any]]:
    for ref in values_of(plan):
        if ref.spec.rolls:
            yield ref, elapsed.known.get(ref.path, ref.spec.rolls(ref, elapsed))


def _moved(
    plan: Plan, month: int, inflation: float | None, stated: Mapping[FieldPath, float]
) -> dict[str, Any]:
    data, over = plan.to_data() | {"start": format_month(month)}, []
    for ref, value in _new_values(
        plan, _elapsed(plan, month, inflation, dict(_begun(plan, month)) | {**stated})
    ):
        if value is OVER:
            over.append(ref)
        else:
            value_at(data, ref.path[:-1])[ref.spec.key] = to_jsonable_python(value)
    for ref in reversed(over):
        if _is_an_item(ref):
            del value_at(data, ref.path[:-2])[ref.path[-2]]
        else:
            value_at(data, ref.path[:-2])[ref.path[-2]] = None
    return data


def _begun(plan: Plan, month: int) -> Iterator[tuple[FieldPath, float]]:
    """Yield what no statement shows, as the plan's steady future has it: 72(t) payments, and what returns carry."""
    may_carry = plan.tax.loss_carried or any(held.kind == "rental" for held in plan.properties)
    if not may_carry and not any(
        own.sepp or own.after_tax or (own.kind == "taxable" and (own.basis or 0) > own.balance)
        for own in plan.accounts
    ):
        return
    ledger, years = steady_future(plan).ledger(), month // 12 - plan.start_year
    if years >= len(ledger.year):
        return
    for index, account in enumerate(plan.accounts):
        dates = sepp_dates(plan, account)
        if dates and dates.years.start <= month // 12:
            row = max(dates.years.start - plan.start_year, 0)
            opening = ledger.balances[row - 1, index] if row else account.balance
            payment = first_sepp_payment(plan, account, plan.start_year + row, opening)
            yield ("accounts", index, "sepp", "payment"), round(float(payment), 2)
        if account.after_tax and years:
            # It comes out pro rata.
            left, taken = (
                ledger.balances[:years, index],
                (ledger.withdrawals + ledger.conversions)[:years, index],
            )
            yield (
                ("accounts", index, "after_tax"),
                round(account.after_tax * float((left / (left + taken + 1e-9)).prod()), 2),
            )
    if years and plan.is_taxed:
        filed = ledger.returns[years - 1]
        yield ("tax", "loss_carried"), min(round(float(filed.assessment.loss_carried), 2), limits.DOLLARS)
        yield (
            ("tax", "rental_loss_carried"),
            min(round(float(filed.assessment.rental_loss_carried), 2), limits.DOLLARS),
        )
