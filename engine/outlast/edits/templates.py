"""Common items, as the data to add to each of a plan's lists."""

from typing import Any, TypeAlias

import numpy as np

from outlast.arrays import Floats, safe_ratio
from outlast.law.social_security.benefits import EARLIEST_CLAIM_AGE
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


def fair_annuity_price(
    plan: Plan, monthly: float, age: float, owner: int, survivor_share: float, rate: float = ANNUITY_RATE
) -> float:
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
    return float(monthly * paid @ (1 + rate) ** (-np.arange(1, len(paid) + 1) / 12))


def annuity(
    plan: Plan,
    price: float,
    monthly: float,
    age: float,
    owner: int,
    survivor_share: float,
    account: int | None = None,
) -> Additions:
    """Return an immediate annuity. Its price and its payments are both fixed in dollars, as a quote gives them.

    Bought from a traditional `account`, all of each payment is taxed, and from a Roth none. Bought with taxed money,
    the price comes back untaxed over the expected years.
    """
    purchase = blank(
        Event, name="Annuity purchase", amount=-price, at_age=age, owner=owner, indexed=False, account=account
    )
    payments = blank(Income, name="Annuity", kind="annuity", owner=owner, amount=12 * monthly, from_age=age)
    payments |= {"indexed": False, "survivor_share": survivor_share}
    kind = "taxable" if account is None else plan.accounts[account].kind
    if kind != "taxable" or not monthly:
        own = {"kind": "pension"} if kind == "traditional" else {"taxable_share": 0.0}
        return {"events": [purchase], "incomes": [payments | own]}
    expected = fair_annuity_price(plan, monthly, age, owner, survivor_share, rate=0.0)
    recovered = min(round(12 * age + max(expected, price) / monthly) / 12, limits.OLDEST_AGE)
    first = payments | {"until_age": recovered, "taxable_share": round(max(1 - price / expected, 0.0), 4)}
    later = payments | {"name": "Annuity, once its price is recovered", "from_age": recovered}
    return {"events": [purchase], "incomes": [first, later]}


def college(plan: Plan, yearly: float, first_year: int, years: int, in_529: float) -> Additions:
    """Return college from a year's September, and what a 529 that keeps up with prices pays of it, untaxed."""
    first = plan.age_in(12 * first_year + 8 - plan.start_month)
    dates = {"from_age": first, "until_age": first + years}
    years_left = max(min(first + years - plan.age_in(0), years), 1 / 12)
    from_529 = blank(Income, name="From the 529", amount=round(min(in_529 / years_left, yearly)), **dates)
    return {
        "expenses": [blank(Expense, name="College", amount=yearly, **dates)],
        "incomes": [from_529 | {"taxable_share": 0.0, "survivor_share": 1.0}] if in_529 else [],
    }


def bridge(pension: dict[str, Any]) -> dict[str, Any]:
    """Return a supplement to a pension that stops when Social Security can begin."""
    alike = {key: pension[key] for key in ("kind", "owner", "from_age", "employer")}
    return blank(
        Income, name="Bridge to Social Security", until_age=float(EARLIEST_CLAIM_AGE), indexed=False, **alike
    )


def rollover(plan: Plan, amount: float, age: float, account: int) -> Additions:
    owner = plan.accounts[account].owner
    return {
        "events": [
            blank(
                Event, name="Rollover", amount=amount, at_age=age, owner=owner, indexed=False, account=account
            )
        ]
    }
