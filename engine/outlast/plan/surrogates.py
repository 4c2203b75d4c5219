"""Plans that stand in for a plan in a search, since it is too slow, has too few futures or would mislead."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from outlast.plan.errors import FieldPath
from outlast.plan.fields import fields_of
from outlast.plan.io.parsing import edited
from outlast.plan.model import Plan
from outlast.plan.schema.market import HistoryMarket
from outlast.plan.schema.spending import SpendingRule
from outlast.plan.schema.strategy import WithdrawalRule

YEARS_A_STRETCH = 10
_OTHER_SEED = 2**62 + 42


def withdrawal_settings(plan: Plan) -> dict[str, Any]:
    """What every withdrawal rule has, and so what carries over to another."""
    return plan.withdrawals.model_dump(mode="json", include=fields_of(WithdrawalRule).keys() - {"rule"})


def with_simple_rule(plan: Plan) -> Plan:
    """The plan with ordered withdrawals and no conversions in the optimizer's place."""
    if not plan.is_optimized:
        return plan
    ordered = withdrawal_settings(plan) | {"rule": "ordered"}
    return edited(plan, {("withdrawals",): ordered, ("conversions",): {"rule": "none"}})


def with_level_spending(plan: Plan, amount: float | None = None) -> Plan:
    """The plan with spending that is never cut or raised: this `amount`, or its own."""
    kept = plan.spending.model_dump(
        mode="json", include=fields_of(SpendingRule).keys() - {"rule", "essential"}
    )
    changes: dict[FieldPath, Any] = {("spending",): kept if amount is None else kept | {"amount": amount}}
    return edited(plan, changes | ({("withdrawals", "may_cut"): False} if plan.is_optimized else {}))


def with_resampled_history(plan: Plan) -> Plan:
    """The plan with stretches of history in any order, if it replays history's few dozen starts."""
    if not isinstance(plan.market, HistoryMarket):
        return plan
    block = YEARS_A_STRETCH * 12 // plan.market.history.months_a_row
    return edited(plan, {("market", "model"): "bootstrap", ("market", "block"): block})


def with_holdout_paths(plan: Plan, paths: int) -> Plan:
    """The plan on evenly spread futures that have nothing to do with its own, whatever its seed."""
    drawn = {"paths": paths, "seed": _OTHER_SEED, "sampling": "sobol", "lifespan": plan.simulation.lifespan}
    return with_resampled_history(edited(plan, {("simulation",): drawn, ("scenarios",): []}))


def with_random_lifespans(plan: Plan) -> Plan:
    # History's few dozen start dates would each meet one lifespan.
    return edited(with_resampled_history(plan), {("simulation", "lifespan"): "random"})


def with_one_mix(plan: Plan) -> Plan:
    """The plan with every account holding the household's overall mix, if any has its own."""
    if not plan.has_own_mixes:
        return plan
    total = plan.savings

    def blended(usual: Mapping[str, float]) -> dict[str, float]:
        if not total:
            return dict(usual)
        mix: dict[str, float] = defaultdict(float)
        for account in plan.accounts:
            for name, weight in (account.allocation or usual).items():
                mix[name] += weight * account.balance / total
        return {name: min(weight, 1.0) for name, weight in mix.items() if weight}

    changes: dict[FieldPath, Any] = {
        ("accounts", index, "allocation"): None for index in range(len(plan.accounts))
    }
    changes["portfolio", "location"] = "even"
    changes["portfolio", "allocation"] = blended(plan.portfolio.allocation)
    for index, point in enumerate(plan.portfolio.glide_path):
        changes["portfolio", "glide_path", index, "allocation"] = blended(point.allocation)
    return edited(plan, changes)


def for_search(plan: Plan, max_paths: int | None = None) -> Plan:
    """The plan with a simple rule in the optimizer's place, on its first `max_paths` futures."""
    changes: dict[FieldPath, object] = {("scenarios",): []}
    if max_paths is not None and max_paths < plan.simulation.paths:
        changes["simulation", "paths"] = max_paths + max_paths % 2 * plan.simulation.antithetic
    return edited(with_simple_rule(plan), changes)
