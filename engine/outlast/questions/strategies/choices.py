"""The ways of drawing on savings that are worth trying on a plan."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from outlast import wording
from outlast.plan import FieldPath, Plan, PlanError, edited
from outlast.plan.fields import fields_of
from outlast.plan.schema.strategy import (
    BracketConversions,
    MagiLimit,
    NoConversions,
    OptimizedWithdrawals,
    ProportionalWithdrawals,
)
from outlast.plan.stand_ins import withdrawal_settings
from outlast.questions.core.conversion_choices import describe_conversions, has_money_to_convert


@dataclass(frozen=True)
class Strategy:
    key: str
    name: str
    description: str
    plan: Plan  # the whole plan, with this strategy in it
    is_current: bool = False

    @property
    def is_simple(self) -> bool:
        return not self.plan.is_optimized


def strategies_for(plan: Plan) -> list[Strategy]:
    """The strategies to try, from the simplest to the optimizer.

    Exactly one is the plan's own. The optimizer never cuts spending here, so all are judged on one measure.
    """
    plain = [with_rule(plan, rule) for rule in ("ordered", "proportional")]
    found = [describe_strategy(each) for each in (*plain, *_bracket_fills(plan))]
    with suppress(PlanError):  # the optimizer takes fewer futures than the simple rules
        found.append(describe_strategy(with_optimizer(plan)))
    own = replace(describe_strategy(with_optimizer(plan) if plan.is_optimized else plan), is_current=True)
    if all(strategy.key != own.key for strategy in found):
        return [own, *found]
    return [own if strategy.key == own.key else strategy for strategy in found]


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


def _bracket_fills(plan: Plan) -> Iterator[Plan]:
    """A plan that fills each bracket that has a top, in the plan's conversion years or from retirement."""
    if not has_money_to_convert(plan):
        return
    own = plan.conversions
    years = (
        {"from_age": own.from_age, "until_age": own.until_age}
        if plan.converts_by_rule
        else {"from_age": "retirement"}
    )
    for rate in dict.fromkeys(plan.bracket_rates[:-1]):
        yield with_rule(plan, "ordered", {"rule": "fill_bracket", "rate": rate, **years})


def describe_strategy(plan: Plan) -> Strategy:
    withdrawals, conversions = plan.withdrawals, plan.conversions
    key, name = withdrawals.rule, fields_of(Plan)["withdrawals"].variant_names[withdrawals.rule]
    if isinstance(withdrawals, OptimizedWithdrawals):
        return Strategy(key, name, withdrawals.__doc__ or "", plan)
    how = describe_withdrawals(plan)
    if isinstance(conversions, NoConversions):
        return Strategy(key, name, f"{how}, with no Roth conversions.", plan)
    if not isinstance(conversions, BracketConversions):
        how += ", and make the Roth conversions that you set."
        return Strategy(f"{key}_{conversions.rule}", f"{name}, your Roth conversions", how, plan)
    rate = wording.percent(conversions.rate)
    return Strategy(
        f"{key}_fill_{rate.removesuffix('%')}",
        f"{name}, Roth up to the {rate} bracket",
        f"{how}. {describe_conversions(plan)}.",
        plan,
    )


def describe_withdrawals(plan: Plan) -> str:
    if isinstance(plan.withdrawals, ProportionalWithdrawals):
        return "Draw on every account in proportion to its balance"
    held = {"taxable", *(account.kind for account in plan.accounts)}
    kinds = (wording.kind_in_prose(kind) for kind in plan.withdrawals.order if kind in held)
    return f"Spend {', then '.join(kinds)} money"
