"""Puts a broker's balances, basis and mixes into the accounts of a plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from outlast import wording
from outlast.edits.account_types import account_types
from outlast.plan import Plan, PlanError, limits
from outlast.plan.data import blank, unchecked_plan
from outlast.plan.schema.accounts import Account, AccountKind
from outlast.plan.schema.market import PastMarket

# What a download's holdings set: the household's mix, each account's own, or neither.
Mixes: TypeAlias = Literal["household", "own", "keep"]
_FAR, _FAR_DOLLARS = 0.3, 5_000  # a change in a balance that markets and savings seldom explain
_ALL_CASH = 0.995
_STAND_INS = {"cash": "bonds", "bonds": "cash"}


@dataclass(frozen=True)
class AccountUpdate:
    """What a download changes in one account of the plan."""

    target: int | None  # the index of the plan's account. None adds one
    name: str
    kind: AccountKind | None
    balance: float
    basis: float | None = None
    mix: Mapping[str, float] | None = None  # shares, by kind of asset. None keeps the account's allocation
    last_four: str | None = None
    # The rest is only for a new account.
    account_type: str | None = None
    owner: int = 0
    joint: bool = False


def with_holdings(
    data: dict[str, Any],
    updates: Sequence[AccountUpdate],
    mixes: Mixes = "own",
    earlier: Mapping[int, Mapping[str, float]] | None = None,
) -> tuple[dict[str, Any], list[str]]:
    """A copy of a plan's data with the updates made, and notes for the user. Raises PlanError.

    Updates with the same target are added together. `earlier` has what accounts held when last imported.
    """
    plan = unchecked_plan(data)
    accounts = list(data["accounts"])
    parts: dict[int, list[AccountUpdate]] = {}
    notes: list[str] = []
    for update in updates:
        if update.target is None:
            accounts.append(_new_account(plan, update, [each["name"] for each in accounts], notes))
        parts.setdefault(len(accounts) - 1 if update.target is None else update.target, []).append(update)
    if len(accounts) > limits.ACCOUNTS:
        raise PlanError(f"a plan holds at most {limits.ACCOUNTS} accounts: skip some, or combine them")
    held = {}  # dollars by kind of asset, in each account that is to follow the household's mix
    for index, its_parts in parts.items():
        account = accounts[index] = _updated(plan, accounts[index], its_parts, notes)
        dollars = _dollars(its_parts) if account["balance"] and mixes != "keep" else None
        if dollars and mixes == "household" and dollars["cash"] < _ALL_CASH * account["balance"]:
            held[index], account["allocation"] = dollars, None
        elif dollars:
            name = account["name"] or its_parts[0].name
            account["allocation"] = _allocation(plan, account["allocation"], name, dollars, notes)
    revised = data | {"accounts": accounts}
    if plan.portfolio.glide_path and held:
        notes.append("Your glide path sets the household's mix, and stays as it is.")
    elif plan.portfolio.glide_path and mixes == "own" and any(update.mix for update in updates):
        notes.append("An account with a mix of its own does not follow the glide path.")
    elif held:
        for index, mix in (earlier or {}).items():
            if index not in held and accounts[index]["allocation"] is None:
                held[index] = {kind: share * accounts[index]["balance"] for kind, share in mix.items()}
        revised["portfolio"] = data["portfolio"] | {"allocation": _household_mix(plan, accounts, held, notes)}
    return revised, notes


def far_from_plan(data: dict[str, Any], updates: Sequence[AccountUpdate]) -> list[str]:
    """A sentence for each balance that is far from the plan's, as one that is counted twice would be."""
    sentences = []
    for index, account in enumerate(data["accounts"]):
        parts = [update.balance for update in updates if update.target == index]
        old, new = account["balance"], math.fsum(parts)
        if parts and old and abs(new - old) > max(_FAR * old, _FAR_DOLLARS):
            sentences.append(
                f"{account['name'] or f'Account {index + 1}'} goes from {wording.dollars(old)} to "
                f"{wording.dollars(new)}: check that it is the same account, and that no row is missing or repeated."
            )
    return sentences


def _dollars(parts: Sequence[AccountUpdate]) -> dict[str, float] | None:
    """Return the dollars in each kind of asset, or None unless every part's mix is known."""
    if not all(part.mix or not part.balance for part in parts):
        return None
    return {
        kind: math.fsum(part.balance * part.mix.get(kind, 0.0) for part in parts if part.mix)
        for kind in ("stocks", "bonds", "cash")
    }


def _household_mix(
    plan: Plan, accounts: list[dict[str, Any]], held: dict[int, dict[str, float]], notes: list[str]
) -> Any:
    dollars = {kind: math.fsum(each[kind] for each in held.values()) for kind in ("stocks", "bonds", "cash")}
    mix = _allocation(plan, plan.portfolio.allocation, "the household", dollars, notes)
    shares = wording.listed(f"{wording.percent(share, 0)} {name}" for name, share in mix.items())
    note = f"The household's mix becomes {shares}."
    others = sum(
        own["balance"] for n, own in enumerate(accounts) if n not in held and own["allocation"] is None
    )
    if others:
        note += f" It also applies to {wording.dollars(others)} in accounts whose holdings are not known."
    notes.append(note)
    return mix


def _new_account(plan: Plan, update: AccountUpdate, names: list[str], notes: list[str]) -> dict[str, Any]:
    if update.kind is None:
        raise PlanError(f"the file does not say what kind of account {update.name} is: choose one")
    account = account_types(plan).get(update.account_type or "") or blank(Account, kind=update.kind)
    name = wording.distinct([*names, update.name])[-1]
    if account["inherited"]:
        notes.append(f"{name} is inherited: check the year of the death, which the file does not give.")
    joint = update.joint and plan.is_couple and update.kind == "taxable"
    return account | {"name": name, "owner": update.owner, "joint": joint}


def _updated(
    plan: Plan, account: dict[str, Any], parts: Sequence[AccountUpdate], notes: list[str]
) -> dict[str, Any]:
    name = account["name"] or parts[0].name
    for part in parts:
        if part.kind not in (None, account["kind"]):
            raise PlanError(
                f"{part.name} is {wording.kind_in_prose(part.kind or '')}, but {name} in the plan is "
                f"{wording.kind_in_prose(account['kind'])}: choose another account, or correct the kind"
            )
    balance = round(math.fsum(part.balance for part in parts), 2)
    if not 0 <= balance <= limits.DOLLARS:
        raise PlanError(f"{name} comes to {wording.dollars(balance)}, which no account can hold: skip it")
    endings = [part.last_four for part in parts if part.last_four]
    changes: dict[str, Any] = {"balance": balance}
    if endings and account["last_four"] not in endings:
        changes["last_four"] = endings[0]
    # A Roth's basis is its contributions, which no list of holdings gives.
    if account["kind"] == "taxable":
        if all(part.basis is not None for part in parts):
            basis = round(math.fsum(part.basis or 0.0 for part in parts), 2)
            changes["basis"] = min(max(basis, 0.0), limits.DOLLARS)
        elif account["basis"] is None:
            notes.append(f"The file gives no full basis for {name}. Until you enter one, it has no gains.")
        else:
            notes.append(
                f"The file gives no full basis for {name}, which keeps {wording.dollars(account['basis'])}."
            )
    return account | changes


def _allocation(
    plan: Plan, old: Mapping[str, float] | None, name: str, dollars: dict[str, float], notes: list[str]
) -> Any:
    """Dollars by kind of asset, as weights of the plan's assets. Those of one kind keep their proportions."""
    market = plan.market
    assets: dict[str, list[str]] = {}
    for asset in market.assets:
        if not isinstance(market, PastMarket) or asset.name in market.history.returns:
            assets.setdefault(asset.kind, []).append(asset.name)
    held = {kind: amount for kind, amount in dollars.items() if amount > 0}
    if missing := [kind for kind in held if kind not in assets and _STAND_INS.get(kind) not in assets]:
        notes.append(f"The plan's market has no {wording.listed(missing, 'or')}, so {name} keeps its mix.")
        return old
    if min(dollars.values()) < 0:
        notes.append(f"Something is borrowed or sold short in {name}. Its mix is that of what it owns.")
    weights: dict[str, float] = {}
    for kind, amount in held.items():
        if kind not in assets:
            notes.append(f"The plan's market has no {kind}, so {name} holds {_STAND_INS[kind]} instead.")
        names = assets.get(kind) or assets[_STAND_INS[kind]]
        models = (old or {}, plan.portfolio.allocation, {names[0]: 1.0})
        model = next(each for each in models if any(each.get(asset, 0.0) > 0 for asset in names))
        shares = {asset: model[asset] for asset in names if model.get(asset, 0.0) > 0}
        for each, share in shares.items():
            weight = amount / sum(held.values()) * share / sum(shares.values())
            weights[each] = weights.get(each, 0.0) + weight
    # Hundredths of a percent, with the largest taking up what rounding leaves.
    rounded = {each: round(weight, 4) for each, weight in weights.items() if round(weight, 4)}
    largest = max(rounded, key=rounded.__getitem__)
    rounded[largest] = round(rounded[largest] + 1 - sum(rounded.values()), 4)
    return rounded
