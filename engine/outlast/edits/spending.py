"""The level of spending that can fail: the amount, or under a flexible rule its essential part."""

from outlast.plan import FieldPath, Plan, edited
from outlast.plan.schema.spending import FloorCeilingSpending


def level_path(plan: Plan) -> FieldPath:
    if isinstance(plan.spending, FloorCeilingSpending) and plan.spending.floor is not None:
        return "spending", "floor"
    return "spending", "essential" if plan.has_flexible_spending else "amount"


def level_name(plan: Plan) -> str:
    return "Essential spending" if plan.has_flexible_spending else "Spending"


def spending_level(plan: Plan) -> float:
    return plan.spending.essential_level if plan.has_flexible_spending else plan.spending.amount


def with_spending_level(plan: Plan, level: float) -> Plan:
    """The plan at a level of spending, which lifts the wanted amount or the ceiling if it passes them."""
    rule, changes = plan.spending, {level_path(plan): level}
    if plan.has_flexible_spending and level > rule.amount:
        changes["spending", "amount"] = level
    if isinstance(rule, FloorCeilingSpending) and rule.ceiling is not None and level > rule.ceiling:
        changes["spending", "ceiling"] = level
    return edited(plan, changes)


def per_dollar(plan: Plan) -> Plan:
    """The plan at a level of $1, so that a run's spending scale is the level itself."""
    return with_spending_level(plan, 1.0)
