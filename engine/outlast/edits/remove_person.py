"""Takes one of a couple out of a plan."""

from outlast.edits.accounts import without_account
from outlast.plan import Plan, limits, parse_plan
from outlast.plan.data import value_at
from outlast.plan.fields import FieldRef
from outlast.plan.walk import values_of


def belongings(plan: Plan, person: int) -> list[str]:
    """The names of the items that are a person's alone. Joint accounts and one-time amounts are the household's."""
    return [ref.subject for ref in _owned(plan, person)]


def remove_person(plan: Plan, person: int, *, keep_belongings: bool) -> Plan:
    """The plan of the other alone. Whatever stays keeps its dates, restated as their ages. Raises PlanError."""
    data, stays = plan.to_data(), 1 - person
    for ref in values_of(plan):
        holder = value_at(data, ref.path[:-1])
        if ref.spec.unit == "person" and ref.value:
            holder[ref.spec.key] = 0
        elif ref.spec.unit == "age" and ref.person == person and ref.value is not None:
            age = plan.age_in(plan.month_of(ref.value, person), stays)
            holder[ref.spec.key] = min(max(age, 0.0), limits.OLDEST_AGE)
    for account in data["accounts"]:
        account["joint"] = False
    for ref in [] if keep_belongings else reversed(_owned(plan, person)):
        if ref.path[0] == "accounts":
            data = without_account(data, int(ref.path[1]))
        else:
            del value_at(data, ref.path[:-2])[ref.path[-2]]
    del data["people"][person]
    return parse_plan(data)


def _owned(plan: Plan, person: int) -> list[FieldRef]:
    """The owner field of each item that is a person's alone."""
    owners = (ref for ref in values_of(plan) if ref.spec.unit == "person")
    return [ref for ref in owners if ref.value == person and ref.meets(ref.spec.personal)]
