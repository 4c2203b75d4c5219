"""Varied households, old enough that the adviser's long lives are soon run."""

from outlast.plan import parse_plan
from tests.plans import person


def household(people, accounts, spending, **parts):
    plan = {"format": 3, "start": "2026-01", "people": people, "accounts": accounts}
    spending = spending if isinstance(spending, dict) else {"amount": spending}
    return parse_plan(plan | {"spending": spending, "simulation": {"paths": 40}} | parts)


def claimant(age, pia, claim_at, **fields):
    return person(age, social_security={"pia": pia, "claim_at": claim_at}, **fields)


def ira(balance, **fields):
    return {"kind": "traditional", "balance": balance, **fields}


def couple(swapped=False):
    people = [claimant(67, 3_000, 67, name="Ann"), claimant(68, 1_400, 68, name="Bo", sex="male")]
    accounts = [{"balance": 250_000, "basis": 200_000}, ira(900_000, owner=int(swapped))]
    return household(people[::-1] if swapped else people, accounts, 85_000)


def flat_taxed_couple(swapped=False):
    people = [
        claimant(64, 900, 70, name="Cy", sex="male", life_table="poor_health"),
        claimant(66, 2_600, 67, name="Di", retire_at=67, salary=70_000),
    ]
    accounts = [{"balance": 150_000}, ira(400_000, owner=int(not swapped))]
    spending = {"amount": 60_000, "from_age": 67 if swapped else 65}
    return household(
        people[::-1] if swapped else people, accounts, spending, tax={"model": "flat", "rate": 0.12}
    )


HOUSEHOLDS = {
    "a couple": couple(),
    "a couple under a flat tax": flat_taxed_couple(),
    "one person, in October": household(
        [claimant(65, 2_400, 66)], [{"balance": 200_000}, ira(700_000)], 55_000, start="2026-10"
    ),
    "a flexible spender who converts": household(
        [claimant(68, 2_000, 68)],
        [{"balance": 100_000}, ira(500_000)],
        {"rule": "guardrails", "amount": 48_000},
        conversions={"rule": "fixed", "amount": 150_000},
    ),
}
