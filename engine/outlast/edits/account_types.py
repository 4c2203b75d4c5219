"""Accounts by the names that people know, and the keys that each sets."""

from typing import Any

from outlast.law.accounts.distributions import penalty_age
from outlast.plan import Plan
from outlast.plan.data import blank
from outlast.plan.schema.accounts import Account, Inherited
from outlast.plan.schema.market import PastMarket

_SEPARATION_AGE = 55  # 26 U.S.C. 72(t)(2)(A)(v)


def account_types(plan: Plan) -> dict[str, dict[str, Any]]:
    """The data of a new account of each type, by its name."""
    at_work = {"kind": "traditional", "workplace": True}
    inherited = {"inherited": blank(Inherited, died=plan.start_year - 1)}
    keys: dict[str, dict[str, Any]] = {
        "401(k)": at_work,
        "403(b)": at_work | {"plan_type": "403b"},
        "Thrift Savings Plan (TSP)": at_work | {"plan_type": "403b"},
        "457(b)": at_work | {"plan_type": "457b"},
        "Solo 401(k)": at_work | {"plan_type": "solo_401k"},
        "Roth 401(k)": at_work | {"kind": "roth"},
        "Roth TSP": at_work | {"kind": "roth", "plan_type": "403b"},
        "IRA": {"kind": "traditional"},
        "Roth IRA": {"kind": "roth"},
        "Inherited IRA": {"kind": "traditional"} | inherited,
        "Inherited Roth IRA": {"kind": "roth"} | inherited,
        "HSA": {"kind": "hsa"},
        "Brokerage": {"joint": plan.is_couple},
        "Bank account or CDs": {"joint": plan.is_couple, "allocation": cash_allocation(plan)},
    }
    return {name: blank(Account, name=name, **own) for name, own in keys.items()}


def may_use_rule_of_55(plan: Plan, account: Account) -> bool:
    """Return whether a workplace plan's owner leaves work in or after the year of 55, and before 59½."""
    leaves = plan.month_of("retirement", account.owner)
    is_due = (plan.start_month + leaves) // 12 >= plan.people[account.owner].born.year + _SEPARATION_AGE
    is_early = leaves < plan.month_of(penalty_age(account.kind), account.owner) > 0
    return account.kind == "traditional" and account.workplace and not account.is_457b and is_due and is_early


def cash_allocation(plan: Plan) -> dict[str, float] | None:
    """All in the market's cash or, failing that, its bonds. None if it can hold neither."""
    market = plan.market
    usable = [
        each
        for each in market.assets
        if not isinstance(market, PastMarket) or each.name in market.history.returns
    ]
    safe = [asset.name for kind in ("cash", "bonds") for asset in usable if asset.kind == kind]
    return {safe[0]: 1.0} if safe else None
