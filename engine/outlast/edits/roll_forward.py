"""Bringing an old plan up to date."""

from collections.abc import Mapping, Sequence
from typing import Any

from outlast.dates import format_month
from outlast.plan import limits
from outlast.plan.data import blank, value_at
from outlast.plan.fields import FieldRef
from outlast.plan.io.parsing import parse_plan
from outlast.plan.model import Plan
from outlast.plan.schema.cash_flows import Event
from outlast.plan.schema.checkins import Checkin
from outlast.plan.schema.property import Mortgage, Property
from outlast.plan.tenure import Tenure, owed, tenure_of
from outlast.plan.walk import values_of


def roll_forward(plan: Plan, month: int, balances: Sequence[float], success: float | None = None) -> Plan:
    """The plan started in a later absolute month, with a new balance for each account. Raises PlanError.

    Where it stood, with its chance of `success` if that is known, becomes a check-in. Its scenarios move with it, so
    that they can still be compared.
    """
    data = _moved(plan, month)
    checkin = blank(Checkin, month=plan.start, wealth=min(plan.savings, limits.DOLLARS), success=success)
    others = [other for other in data["checkins"] if other["month"] != plan.start]
    data["checkins"] = [*others, checkin][-limits.CHECKINS :]
    changes = list(zip(plan.accounts, balances, strict=True))
    for account, balance in zip(data["accounts"], balances, strict=True):
        account["balance"] = balance
    for scenario, moved in zip(plan.scenarios, data["scenarios"], strict=True):
        moved["plan"] = _moved(scenario.plan, month)
        # A balance that differs from the plan's own is the point of its scenario, and stays.
        fresh = {(old.name, old.kind, old.owner, old.balance): new for old, new in changes}
        for account in moved["plan"]["accounts"]:
            key = (account["name"], account["kind"], account["owner"], account["balance"])
            account["balance"] = fresh.get(key, account["balance"])
    return parse_plan(data)


def with_download(rolled: Plan, accounts: Sequence[dict[str, Any]]) -> Plan:
    """A plan just rolled forward, with what else a download said of its accounts, and those that it added."""
    data = rolled.to_data()
    for own, imported in zip(data["accounts"], accounts, strict=False):
        own.update({key: imported[key] for key in ("basis", "allocation", "last_four")})
    data["accounts"] += accounts[len(rolled.accounts) :]
    return parse_plan(data)


def revalued(plan: Plan, values: Mapping[int, float]) -> Plan:
    """The plan with new values for some of its properties. What was paid for them stays."""
    data = plan.to_data()
    for index, value in values.items():
        if value != plan.properties[index].value:
            data["properties"][index] |= {"value": value, "basis": plan.properties[index].cost}
    return parse_plan(data)


def dropped_by_roll_forward(plan: Plan, month: int) -> list[str]:
    """The names of what `roll_forward` takes out of the plan."""
    events = [event.name or "a one-time amount" for event in plan.events if _is_past(plan, event, month)]
    sold = [held.name or "a property" for held in plan.properties if _is_gone(plan, held, month)]
    repaid = [loan.name or "a loan" for loan in plan.loans if not _loan_after(loan, month - plan.start_month)]
    passed = month - plan.start_month
    matured = [own.name or "a ladder" for own in plan.ladders if plan.months_of_ladder(own).stop <= passed]
    return events + sold + repaid + matured + [ref.name for ref in _expired(plan, month)]


def _expired(plan: Plan, month: int) -> list[FieldRef]:
    """The facts given about the plan's first month or year that no longer hold in a later `month`."""
    over = ("month", "year") if month // 12 > plan.start_year else ("month",)
    return [ref for ref in values_of(plan) if ref.spec.expires in over and ref.value != ref.spec.default]


def _is_past(plan: Plan, event: Event, month: int) -> bool:
    """Whether an event no longer matters. A taxed one stays for the rest of its year, since it is on that return."""
    due = max(plan.months_of_event(event), default=plan.months)
    return plan.start_month + due < (month if event.taxed_as == "none" else month - month % 12)


def _moved(plan: Plan, month: int) -> dict[str, Any]:
    data = plan.to_data()
    data["start"] = format_month(month)
    for ref in _expired(plan, month):
        value_at(data, ref.path[:-1])[ref.spec.key] = ref.spec.default
    data["events"] = [
        given | {"at_age": plan.age_in(0, event.owner)} if event.at_age is None else given
        for event, given in zip(plan.events, data["events"], strict=True)
        if not _is_past(plan, event, month)
    ]
    passed = month - plan.start_month
    data["ladders"] = [
        given | {"owned": given["owned"] or (passed > 0 and not ladder.off)}
        for ladder, given in zip(plan.ladders, data["ladders"], strict=True)
        if plan.months_of_ladder(ladder).stop > passed
    ]
    data["loans"] = [left for loan in plan.loans if (left := _loan_after(loan, passed))]
    data["properties"] = [
        _property_after(plan, tenure_of(plan, held), passed)
        for held in plan.properties
        if not _is_gone(plan, held, month)
    ]
    return data


def _is_gone(plan: Plan, held: Property, month: int) -> bool:
    """Whether a property was sold in an earlier year. Until then its gain is on the return."""
    return (plan.start_month + tenure_of(plan, held).sold) // 12 < month // 12


def _loan_after(loan: Mortgage, payments: int) -> dict[str, Any] | None:
    if loan.balance and payments >= loan.payments:
        return None
    left = {"balance": round(float(owed(loan, payments)), 2), "years": max(loan.payments - payments, 0) / 12}
    return loan.model_dump(mode="json") | left


def _property_after(plan: Plan, tenure: Tenure, passed: int) -> dict[str, Any]:
    held, data = tenure.held, tenure.held.model_dump(mode="json")
    if tenure.bought >= passed:
        return data
    data["loan"] = held.loan and _loan_after(held.loan, passed - tenure.first)
    if tenure.is_purchase:
        data |= {"buy_at": None, "basis": held.value}
    if held.kind == "rental":
        data["rented_since"] = (plan.start_month + tenure.first_rented) // 12
    return data
