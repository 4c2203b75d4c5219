"""Going part-time before retiring."""

from typing import Any

from outlast.plan import FieldPath, Plan, edited
from outlast.plan.data import blank
from outlast.plan.schema.cash_flows import Income


def part_time(plan: Plan, person: int, age: float, pay: float, working_spending: float) -> Plan:
    """Return the plan with a salary that falls to `pay` at an age. The job, its health cover and its saving go on.

    Pay that falls must be in the ledger, so a plan that has no spending while working gets `working_spending`.
    """
    who = plan.people[person]
    extra = blank(
        Income,
        name="Full-time pay, beyond part-time",
        kind="self_employment" if who.self_employed else "work",
        owner=person,
        amount=who.salary - pay,
        growth=who.salary_growth,
        until_age=age,
    )
    changes: dict[FieldPath, Any] = {
        ("people", person, "salary"): pay,
        ("incomes",): [*plan.to_data()["incomes"], extra],
    }
    if not plan.budgets_working_years:
        changes["spending", "while_working"] = working_spending
    return edited(plan, changes)
