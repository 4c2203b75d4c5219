"""Common items, as the data to add to each of a plan's lists."""

from typing import Any, TypeAlias

import numpy as np

from outlast.arrays import Floats, safe_ratio
from outlast.markets.lifespans import survival
from outlast.plan import limits
from outlast.plan.data import blank
from outlast.plan.model import Plan
from outlast.plan.schema.cash_flows import Event, Expense, Income

Additions: TypeAlias = dict[str, list[dict[str, Any]]]

# Part B, a drug plan and a supplement, for one person: a round estimate.
MEDICARE_A_MONTH = 400.0
ANNUITY_RATE = 0.045  # about what long Treasuries yield


def medicare_premiums(plan: Plan, monthly: float = MEDICARE_A_MONTH) -> Additions:
    """A Medicare expense for each person, from 65.

    Premiums have outrun prices, so they grow by 1% a year on top.
    """
    names = [
        person.name[: limits.NAME_LENGTH // 2] or plan.name_of(i) for i, person in enumerate(plan.people)
    ]
    return {
        "expenses": [
            blank(
                Expense,
                name=f"Medicare premiums ({name})" if len(names) > 1 else "Medicare premiums",
                owner=owner,
                amount=12 * monthly,
                from_age=65.0,
                growth=0.01,
                medical=True,
            )
            for owner, name in enumerate(names)
        ]
    }


def fair_annuity_price(plan: Plan, monthly: float, age: float, owner: int, survivor_share: float) -> float:
    """What level payments for life are worth when bought, by the table of annuity buyers, with no insurer's margin."""
    first = max(plan.month_of(age, owner), 0)
    buyers = plan.model_copy(
        update={"people": tuple(who.model_copy(update={"life_table": "annuitant"}) for who in plan.people)}
    )

    def alive(person: int) -> Floats:
        # The table's deaths come at each year's end, and real ones half a year sooner.
        chances = survival(buyers, person, first + 12 * limits.OLDEST_AGE)[first:]
        return safe_ratio((chances[:-12] + chances[12:]) / 2, chances[0])

    paid = alive(owner)
    if plan.is_couple:
        paid = paid + survivor_share * (1 - paid) * alive(1 - owner)
    return float(monthly * paid @ (1 + ANNUITY_RATE) ** (-np.arange(1, len(paid) + 1) / 12))


def annuity(price: float, monthly: float, age: float, owner: int, survivor_share: float) -> Additions:
    """An immediate annuity. Its price and its payments are both fixed in dollars, as a quote gives them."""
    purchase = blank(Event, name="Annuity purchase", amount=-price, at_age=age, owner=owner, indexed=False)
    payments = blank(Income, name="Annuity", kind="annuity", owner=owner, amount=12 * monthly, from_age=age)
    return {
        "events": [purchase],
        "incomes": [payments | {"indexed": False, "survivor_share": survivor_share}],
    }


def rollover(plan: Plan, amount: float, age: float, account: int) -> Additions:
    owner = plan.accounts[account].owner
    return {
        "events": [
            blank(
                Event, name="Rollover", amount=amount, at_age=age, owner=owner, indexed=False, account=account
            )
        ]
    }
