"""Selling a home, and buying or renting the next, as one change."""

from dataclasses import dataclass
from typing import Any

from outlast.plan import Plan, parse_plan
from outlast.plan.data import blank
from outlast.plan.schema.cash_flows import Expense
from outlast.plan.schema.property import Property
from outlast.plan.schema.tax import Move


@dataclass(frozen=True)
class NextHome:
    """In today's dollars, and by the year. It is bought if it has a price."""

    price: float = 0.0
    upkeep: float = 0.0
    property_tax: float = 0.0
    loan: dict[str, float] | None = None
    rent: float = 0.0
    state: str | None = None  # if it changes


def with_costs_on_home(plan: Plan, home: int, upkeep: float, property_tax: float) -> Plan:
    """Return the plan with yearly costs moved from its spending to a home, so that they end with its sale."""
    data, moved = plan.to_data(), upkeep + property_tax
    data["properties"][home] |= {"upkeep": upkeep, "property_tax": property_tax}
    for key in ("amount", "essential", "while_working"):
        data["spending"][key] = data["spending"][key] and max(data["spending"][key] - moved, 0.0)
    return parse_plan(data)


def downsize(plan: Plan, home: int, age: float, to: NextHome) -> Plan:
    """The plan with the property `home` sold at the first person's `age`. Raises PlanError."""
    data: dict[str, Any] = plan.to_data()
    data["properties"][home]["sell_at"] = age
    if to.price:
        bought = blank(Property, name="Next home", value=to.price, buy_at=age, loan=to.loan)
        # Next in the list, so that it takes the sold home's place as the main one.
        data["properties"].insert(home + 1, bought | {"upkeep": to.upkeep, "property_tax": to.property_tax})
    if to.rent:
        data["expenses"].append(blank(Expense, name="Rent", amount=to.rent, from_age=age))
    if to.state:
        data["tax"]["state"]["moves"].append(blank(Move, at_age=age, code=to.state))
    return parse_plan(data)
