"""Taking a pension in another of the ways on offer."""

from typing import Any

from outlast.plan import Plan, edited
from outlast.plan.schema.cash_flows import Income

FIRST_OPTION = "As first entered"


def with_offer(plan: Plan, index: int, name: str) -> Plan:
    """Return the plan with an income taken as the offer of this name. Its former terms become an offer."""
    income = plan.incomes[index]
    options = {
        offer.name: _terms(income, offer.model_dump(mode="json", exclude_none=True))
        for offer in income.offers
    }
    taken, former = options.pop(name), _terms(income, {})
    own_name = income.option or (f"{FIRST_OPTION} (2)" if FIRST_OPTION in (name, *options) else FIRST_OPTION)
    now = plan.age_in(0, income.owner)  # an offer's empty age would mean the same as the pension's
    offers = [
        {"name": each}
        | terms
        | ({"from_age": now} if terms["from_age"] is None and taken["from_age"] else {})
        for each, terms in ({own_name: former} | options).items()
    ]
    changed = income.model_dump(mode="json") | taken | {"option": name, "offers": offers}
    return edited(plan, {("incomes", index): changed})


def _terms(income: Income, offered: dict[str, Any]) -> dict[str, Any]:
    """Return all the terms of an option, given those that it names."""
    own = income.model_dump(
        mode="json", include={"amount", "by_age", "survivor_share", "from_age", "lump_sum"}
    )
    return (
        own
        | ({"by_age": None} if "amount" in offered else {})
        | {key: offered[key] for key in own.keys() & offered}
    )
