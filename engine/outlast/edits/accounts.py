"""Adds and removes accounts in a plan's data, and keeps each ladder with the account that holds it."""

from typing import Any


def with_account(data: dict[str, Any], index: int, account: dict[str, Any]) -> dict[str, Any]:
    accounts = [*data["accounts"][:index], account, *data["accounts"][index:]]
    ladders = [own | {"account": own["account"] + (own["account"] >= index)} for own in data["ladders"]]
    return data | {"accounts": accounts, "ladders": ladders if data["accounts"] else data["ladders"]}


def without_account(data: dict[str, Any], index: int) -> dict[str, Any]:
    """A ladder is part of its account's balance, and so goes with it."""
    kept = (own for own in data["ladders"] if own["account"] != index)
    ladders = [own | {"account": own["account"] - (own["account"] > index)} for own in kept]
    return data | {"accounts": data["accounts"][:index] + data["accounts"][index + 1 :], "ladders": ladders}
