"""Ladders of inflation-protected Treasuries (TIPS), and what they cost."""

from typing import Annotated, Any

from pydantic import Field

from outlast.interest import annuity_factor
from outlast.plan.fields import FieldRef, plan_field
from outlast.plan.rolling import (
    OVER,
    Elapsed,
    raised,
    stays,
)
from outlast.plan.schema.types import (
    RATE_STEP,
    AccountNumber,
    Age,
    Boolean,
    Dollars,
    Name,
    Number,
    Switchable,
    name_field,
)


def _rolled_payments(at: FieldRef, elapsed: Elapsed) -> Any:
    """Return a ladder's payments after time has passed: as much as its account could pay for."""
    if at.plan.months_of_ladder(at.part).stop <= elapsed.months:
        return OVER
    bought = 1.0 if at.part.off else at.plan.ladders_afforded[at.path[1]]
    return raised(at.value, elapsed.prices() * bought)


class Ladder(Switchable):
    name: Name = name_field()
    account: AccountNumber = plan_field(
        "Held in", "The account that buys it, and that its payments go to.", 0, "account", always_listed=True
    )
    amount: Dollars = plan_field(
        "Pays",
        "In today's dollars, whatever markets and prices do.",
        0.0,
        "dollars_a_year",
        always_listed=True,
        rolls=_rolled_payments,
    )
    from_age: Age | None = plan_field(
        "From age", "The first person's.", None, "age", empty="Now", rolls=stays
    )
    until_age: Age | None = plan_field(
        "Until age", "Payments stop at this birthday.", None, "age", empty="The plan's end"
    )
    real_yield: Annotated[Number, Field(ge=-0.05, le=0.1)] = plan_field(
        "Yield after inflation",
        "What TIPS of these dates yield today. Your broker lists it.",
        0.0,
        "percent",
        always_listed=True,
        varied_from_zero=True,
        step=RATE_STEP,
    )
    owned: Boolean = plan_field(
        "Already bought",
        "It is part of the account's balance, so nothing is sold to pay for it.",
        False,
        affects_result=lambda at: at.plan.is_taxed and at.plan.accounts[at.part.account].kind == "taxable",
        rolls=lambda at, elapsed: at.value or (elapsed.months > 0 and not at.part.off),
    )

    @property
    def monthly_growth(self) -> float:
        """One plus a month's yield, after inflation."""
        return float((1 + self.real_yield) ** (1 / 12))

    def value(self, payments: range, month: int = 0) -> float:
        """What is still to be paid at the ends of these months is worth this as `month` begins, in today's dollars."""
        first, growth = max(payments.start, month), self.monthly_growth
        count = max(payments.stop - first, 0)
        return self.amount / 12 * float(annuity_factor(growth - 1, count)) / growth ** (first - month)
