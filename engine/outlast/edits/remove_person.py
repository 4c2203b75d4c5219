"""Takes one of a couple out of a plan."""

from outlast.edits.accounts import without_account
from outlast.plan import Plan, edited, limits, parse_plan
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
    for ref in reversed(_owned(plan, person)):
        if keep_belongings and ref.path[0] != "expenses":  # nobody takes over another's premiums
            continue
        if ref.path[0] == "accounts":
            data = without_account(data, int(ref.path[1]))
        else:
            del value_at(data, ref.path[:-2])[ref.path[-2]]
    del data["people"][person]
    return parse_plan(data)


def widowed(plan: Plan, person: int) -> Plan:
    """Return the plan after a person's death, with what the survivor inherits and is due. Raises PlanError."""
    data = plan.to_data()
    for income in data["incomes"]:
        if income["owner"] == person:
            share = income["survivor_share"]
            by_age = income["by_age"] and {age: amount * share for age, amount in income["by_age"].items()}
            income.update(
                amount=income["amount"] * share, by_age=by_age, offers=[], off=income["off"] or not share
            )
    for account in data["accounts"]:
        if account["owner"] == person:
            account.update(contribution=0.0, employer_match=0.0)
    data["market"]["stress"] = [each for each in data["market"]["stress"] if each.get("owner") != person]
    spending = data["spending"]
    for key in ("amount", "essential", "while_working"):
        spending[key] = spending.get(key) and round(spending[key] * spending["survivor_share"], 2)
    left = remove_person(parse_plan(data), person, keep_belongings=True)
    if not (record := plan.claimant(person)).pia:
        return left
    late = {
        "status": "died",
        "pia": round(record.pia, 2),
        "benefit": plan.people[person].social_security.benefit,
    }
    return edited(left, {("people", 0, "social_security", "former_spouse"): late})


def _owned(plan: Plan, person: int) -> list[FieldRef]:
    """The owner field of each item that is a person's alone."""
    owners = (ref for ref in values_of(plan) if ref.spec.unit == "person")
    return [ref for ref in owners if ref.value == person and ref.meets(ref.spec.personal)]
