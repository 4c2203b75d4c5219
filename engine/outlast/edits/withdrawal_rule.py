"""Changing a plan's withdrawal rule, with all that carries over."""

from typing import Any

from outlast.plan import FieldPath, Plan, edited
from outlast.plan.schema.strategy import MagiLimit, OptimizedWithdrawals
from outlast.plan.surrogates import withdrawal_settings


def with_rule(plan: Plan, rule: str, conversions: dict[str, Any] | None = None) -> Plan:
    """The plan under another withdrawal rule. Its order, timing, harvesting and income limit carry over."""
    if rule == "optimized" and plan.is_optimized:
        return plan
    withdrawals = withdrawal_settings(plan) | {"rule": rule}
    limit = {"magi_limit": _magi_limit(plan)}
    return edited(
        plan,
        {
            ("withdrawals",): withdrawals | limit if rule == "optimized" else withdrawals,
            ("conversions",): conversions | limit if conversions else {"rule": "none"},
        },
    )


def with_optimizer(plan: Plan) -> Plan:
    """The plan under the optimizer, with cuts off. A plan that was not optimized weighs lifespans."""
    weighs: dict[FieldPath, bool] = {} if plan.is_optimized else {("withdrawals", "weigh_lifespans"): True}
    return edited(with_rule(plan, "optimized"), {("withdrawals", "may_cut"): False, **weighs})


def _magi_limit(plan: Plan) -> MagiLimit | None:
    if isinstance(plan.withdrawals, OptimizedWithdrawals):
        return plan.withdrawals.magi_limit
    return plan.conversions.magi_limit if plan.converts_by_rule else None
