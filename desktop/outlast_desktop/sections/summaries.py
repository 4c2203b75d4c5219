"""The line under each section's and each card's title. Cards show data that may not be valid yet."""

from typing import Any

import numpy as np

from outlast import wording
from outlast.edits.allocation import opening_mix, stock_share
from outlast.plan import Plan
from outlast.plan.fields import fields_of
from outlast.plan.ownership import ownerships
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import switched_on
from outlast.simulation.schedule.property import value_and_debt
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.widgets.list_columns import ListColumn


def joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def _chosen(key: str, variant: str) -> str:
    return fields_of(Plan)[key].variant_names[variant]


def at_age(age: Any) -> str:
    return age.replace("+", " + ").replace("-", " − ") if isinstance(age, str) else wording.age(age)


def owner(document: PlanDocument, item: dict[str, Any]) -> str:
    plan = document.draft
    return plan.name_of(item["owner"]) if plan.is_couple and item["owner"] is not None else ""


STREAM_COLUMNS = (ListColumn("Name", 36), ListColumn("A year", 22, is_amount=True), ListColumn("When", 42))


def stream(document: PlanDocument, item: dict[str, Any], name: str) -> tuple[str, str, str]:
    """An income's or an expense's cells."""
    first, last = item["from_age"], item["until_age"]
    if first is not None and last is not None:
        ages = f"{at_age(first).capitalize()} to {at_age(last)}"
    else:
        ages = (
            f"From {at_age(first)}"
            if first is not None
            else "For life"
            if last is None
            else f"Until {at_age(last)}"
        )
    return name, amount(item), joined(ages, owner(document, item))


def amount(item: dict[str, Any]) -> str:
    """Return the yearly amount of an income, an expense or a pension's option, in a few words."""
    if item.get("by_age"):
        return "By age"
    if item.get("lump_sum") and not item["amount"]:
        return "Lump sum"
    return "The same" if item["amount"] is None else wording.dollars(item["amount"])


def mix(weights: dict[str, float]) -> str:
    return ", ".join(
        f"{wording.percent(weight, 0)} {name}" for name, weight in weights.items() if weight >= 0.005
    )


def retirement(plan: Plan, person: int) -> str:
    retired = plan.month_of("retirement", person) <= 0
    return "retired" if retired else f"retiring at {wording.age(plan.people[person].retire_at)}"


def household(plan: Plan) -> str:
    people = plan.everyone
    return joined(
        *(f"{plan.name_of(who)}, {int(plan.age_in(0, who))}, {retirement(plan, who)}" for who in people)
    )


def accounts(plan: Plan) -> str:
    if not plan.accounts:
        return "None yet"
    return f"{wording.dollars(plan.savings)} in {wording.counted(len(plan.accounts), 'account')}"


def income(plan: Plan) -> str:
    salary = any(who.salary and plan.is_working(index) for index, who in enumerate(plan.people))
    benefits = plan.has_social_security
    others = switched_on(plan.incomes) and wording.counted(len(switched_on(plan.incomes)), "other income")
    return joined(salary and "Salary", benefits and "Social Security", others) or "None yet"


def spending(plan: Plan) -> str:
    extras = len(switched_on((*(each for each in plan.expenses if not each.medical), *plan.events)))
    return joined(
        f"{wording.dollars(plan.spending.amount)} a year",
        _chosen("spending", plan.spending.rule),
        extras and wording.counted(extras, "other item"),
    )


def health(plan: Plan) -> str:
    costs = sum(expense.medical for expense in switched_on(plan.expenses))
    buys = isinstance(plan.tax, UsTax) and plan.tax.has_marketplace and plan.months_without_employer_cover
    parts = (
        buys and "Marketplace",
        costs and wording.counted(costs, "medical cost"),
        plan.care and "Long-term care",
    )
    return joined(*parts) or "None yet"


def investments(plan: Plan) -> str:
    portfolio = plan.portfolio
    gliding = f"{wording.percent(stock_share(plan), 0)} stocks now, on a glide path"
    fees = f"{wording.percent(portfolio.fee)} in fees" if portfolio.fee else "No fees"
    return joined(gliding if portfolio.glide_path else mix(opening_mix(plan)), fees)


def markets(plan: Plan) -> str:
    market = plan.market
    stresses = len(switched_on(market.stress)) - len(plan.care)
    return joined(
        _chosen("market", market.model),
        market.model != "history" and wording.counted(plan.simulation.paths, "future"),
        stresses and wording.counted(stresses, "stress scenario"),
    )


def strategy(plan: Plan) -> str:
    converts = plan.converts_by_rule
    return joined(
        _chosen("tax", plan.tax.model),
        ", then ".join(plan.state_codes),
        _chosen("withdrawals", plan.withdrawals.rule),
        converts and "Roth conversions",
    )


def homes_and_loans(plan: Plan) -> str:
    if not plan.has_property_or_debt:
        return "None"
    value, debt = (float(amount) for amount in value_and_debt(plan, 0, np.ones(1)))
    later = sum(ownership.is_purchase for ownership in ownerships(plan))
    return joined(
        value and f"{wording.dollars(value)} in property",
        debt and f"{wording.dollars(debt)} owed",
        later and wording.counted(later, "later purchase"),
    )
