"""The ways of drawing on savings that are worth trying on a plan."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from outlast import wording
from outlast.advice.advised import AdvisedPlan
from outlast.advice.choices import RothConversions, WithdrawalOrder, describe_withdrawals
from outlast.advice.conversions import describe_conversions, has_money_to_convert, name_of_rule
from outlast.edits.withdrawal_rule import with_optimizer, with_rule
from outlast.plan import Plan, PlanError
from outlast.plan.fields import fields_of
from outlast.plan.schema.strategy import (
    BracketConversions,
    NoConversions,
    OptimizedWithdrawals,
)

STRATEGY_CHOICES = (WithdrawalOrder.key, RothConversions.key)


@dataclass(frozen=True)
class Strategy:
    """A way of withdrawing and converting, with the plan that follows it."""

    key: str
    name: str
    description: str
    plan: Plan  # the whole plan, with this strategy in it
    is_current: bool = False
    is_advised: bool = False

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


def with_the_advised(strategies: list[Strategy], advised: AdvisedPlan) -> list[Strategy]:
    """Return the strategies with the advised one marked, or put first if it is none of them."""
    keys = [step.key for step in advised.steps if step.key in STRATEGY_CHOICES]
    plan = advised.with_only(keys) if keys else next(each.plan for each in strategies if each.is_current)

    def rules(each: Plan) -> object:
        return each.withdrawals, name_of_rule(each) or each.conversions

    marked = [
        replace(each, plan=plan, is_advised=True) if rules(each.plan) == rules(plan) else each
        for each in strategies
    ]
    if any(each.is_advised for each in marked):
        return marked
    return [replace(describe_strategy(plan), key="advised", name="Advised", is_advised=True), *marked]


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
        how += f". {describe_conversions(plan)}."
        return Strategy(f"{key}_{conversions.rule}", f"{name}, your Roth conversions", how, plan)
    rate = wording.percent(conversions.rate)
    return Strategy(
        f"{key}_fill_{rate.removesuffix('%')}",
        f"{name}, Roth up to the {rate} bracket",
        f"{how}. {describe_conversions(plan)}.",
        plan,
    )
