"""Changes how a plan is invested, with the weights kept adding up to 100%."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from outlast.plan import limits
from outlast.plan.errors import FieldPath
from outlast.plan.io.parsing import edited
from outlast.plan.model import Plan
from outlast.policies.rebalancing import target_weights

Weights = dict[str, float]
# A suggested glide path runs this long, and keeps this much of the stocks that it starts with.
_GLIDE_YEARS, _GLIDE_STOCKS_KEPT = 15, 2 / 3


def stock_share(plan: Plan) -> float:
    """Return the share of stocks in all savings when the plan starts."""
    fixed, movable = _stock_share_parts(plan)
    return fixed + movable * portfolio_stock_share(plan)


def stock_share_range(plan: Plan) -> tuple[float, float]:
    """Return the least and the most that the portfolio's mix can make of `stock_share`."""
    fixed, movable = _stock_share_parts(plan)
    return fixed, fixed + movable


def opening_mix(plan: Plan) -> Weights:
    """Return the share of each asset in all savings when the plan starts, ladders among them."""
    usual = dict(
        zip((asset.name for asset in plan.held_assets), target_weights(plan)[0].tolist(), strict=True)
    )
    mix: Weights = defaultdict(float)
    for account, share in zip(plan.accounts, shares := _invested_shares(plan), strict=True):
        for name, weight in (account.allocation or usual).items():
            mix[name] += share * weight
    if (in_ladders := 1 - sum(shares)) > 1e-9:
        mix["TIPS ladders"] += in_ladders
    return dict(mix) if plan.savings else usual


def _invested_shares(plan: Plan) -> list[float]:
    """Return each account's share of all savings, without its ladders."""
    balances = [account.balance for account in plan.accounts]
    for ladder, afforded in zip(plan.ladders, plan.ladders_afforded, strict=True):
        balances[ladder.account] -= afforded * plan.cost_of_ladder(ladder)
    return [balance / (plan.savings or 1.0) for balance in balances]


def _stock_share_parts(plan: Plan) -> tuple[float, float]:
    """Return the shares of savings that are in the stocks of accounts' own mixes, and in the portfolio's mix."""
    if not plan.savings or not (plan.ladders or any(account.allocation for account in plan.accounts)):
        return 0.0, 1.0
    held = list(zip((account.allocation for account in plan.accounts), _invested_shares(plan), strict=True))
    fixed = sum(share * _weight(mix, _stocks(plan)) for mix, share in held if mix)
    return fixed, sum(share for mix, share in held if not mix)


def portfolio_stock_share(plan: Plan) -> float:
    stocks = _stocks(plan)
    points = sorted((plan.month_of(p.age), _weight(p.allocation, stocks)) for p in plan.portfolio.glide_path)
    if not points:
        return _weight(plan.portfolio.allocation, stocks)
    return float(np.interp(0, [month for month, _ in points], [share for _, share in points]))


def portfolio_allocations(plan: Plan) -> dict[FieldPath, Weights]:
    """The allocations of the glide path, or else the portfolio's one, by their paths."""
    points = enumerate(plan.portfolio.glide_path)
    gliding: dict[FieldPath, Weights] = {
        ("portfolio", "glide_path", index, "allocation"): point.allocation for index, point in points
    }
    return gliding or {("portfolio", "allocation"): plan.portfolio.allocation}


def can_set_stock_share(plan: Plan) -> bool:
    return 0 < len(_stocks(plan)) < len(plan.market.assets)


def reachable_stock_shares(plan: Plan, shares: Iterable[float]) -> list[float]:
    low, high = stock_share_range(plan)
    return (
        [share for share in shares if low - 1e-9 <= share <= high + 1e-9] if can_set_stock_share(plan) else []
    )


def with_stock_share(plan: Plan, share: float) -> Plan:
    """Return the plan with the `stock_share` nearest to this. Only the portfolio's mix moves. Raises PlanError."""
    fixed, movable = _stock_share_parts(plan)
    return with_portfolio_stock_share(
        plan, min(max((share - fixed) / movable, 0.0), 1.0) if movable > 1e-9 else share
    )


def with_portfolio_stock_share(plan: Plan, share: float) -> Plan:
    """Return the plan with so much of its portfolio's mix in stocks. Stocks keep their proportions, as does the rest.

    Every point of a glide path moves the same part of its way to all stocks, or to none.
    """
    now = portfolio_stock_share(plan)

    def moved(old: float) -> float:
        return 1 - (1 - old) * (1 - share) / (1 - now) if share > now else old * share / now

    if abs(share - now) < 1e-9:
        return plan
    stocks = _stocks(plan)
    return edited(
        plan,
        {
            path: _split(plan, allocation, moved(_weight(allocation, stocks)))
            for path, allocation in portfolio_allocations(plan).items()
        },
    )


def suggested_glide_path(plan: Plan) -> list[dict[str, Any]]:
    """A glide path from today's allocation to a more careful one."""
    allocation, age = (
        plan.portfolio.allocation,
        min(math.floor(plan.age_in(0)), limits.OLDEST_AGE - _GLIDE_YEARS),
    )
    share = round(_weight(allocation, _stocks(plan)) * _GLIDE_STOCKS_KEPT * 20) / 20
    later = _split(plan, allocation, share) if can_set_stock_share(plan) else allocation
    return [
        {"age": float(age), "allocation": allocation},
        {"age": float(age + _GLIDE_YEARS), "allocation": later},
    ]


def fitted(allocation: Weights, keep: str | None, assets: list[str]) -> Weights:
    """A mix made to add up to 100% by scaling every weight but that of `keep`."""
    allocation = {name: max(weight, 0.0) for name, weight in allocation.items() if name in assets}
    others = [name for name in assets if name != keep]
    if keep is None or not others:
        return _scaled(allocation, assets, 1.0)
    kept = min(allocation.get(keep, 0.0), 1.0)
    whole = _scaled(allocation, [keep], kept) | _scaled(allocation, others, 1 - kept)
    return {name: whole[name] for name in assets if name in whole}


def _stocks(plan: Plan) -> list[str]:
    return [asset.name for asset in plan.market.assets if asset.kind == "stocks"]


def _weight(allocation: Weights, names: Collection[str]) -> float:
    return math.fsum(allocation.get(name, 0.0) for name in names)


def _split(plan: Plan, allocation: Weights, share: float) -> Weights:
    stocks = _stocks(plan)
    rest = [asset.name for asset in plan.market.assets if asset.name not in stocks]
    return _scaled(allocation, stocks, share) | _scaled(allocation, rest, 1 - share)


def _scaled(allocation: Weights, names: list[str], total: float) -> Weights:
    """The named weights, scaled to a total. If none is held, the first takes it all."""
    held = _weight(allocation, names)
    weights = {name: allocation.get(name, 0.0) / held for name in names} if held else {names[0]: 1.0}
    return {name: scaled for name, weight in weights.items() if (scaled := round(weight * total, 8)) > 0}
