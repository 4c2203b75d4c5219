"""The first year's months before the plan starts, as pay stubs and brokers' pages give them."""

from functools import partial
from typing import Self

from pydantic import model_validator

from outlast.plan.errors import PlanError
from outlast.plan.fields import PlanModel, plan_field
from outlast.plan.rolling import for_the_month
from outlast.plan.schema.types import Dollars, SignedDollars

_line = partial(
    plan_field, default=None, unit="dollars", empty="Estimated", varied=False, rolls=for_the_month
)


class YearSoFar(PlanModel):
    wages: Dollars | None = _line(
        "Pay",
        "On a pay stub: federal taxable wages, year to date. That is after 401(k) deferrals.",
        label="Pay so far",
    )
    pensions: Dollars | None = _line(
        "Pensions",
        "On the pension's statement: taxable, year to date. Leave out annuities that you bought.",
        label="Pensions so far",
    )
    social_security: Dollars | None = _line(
        "Social Security",
        "At ssa.gov, under payment history: the benefits before Medicare's premiums.",
        label="Social Security so far",
    )
    interest: Dollars | None = _line(
        "Interest",
        "On each bank's and broker's year-to-date tax page: taxable interest, and dividends that are not qualified.",
        label="Interest so far",
    )
    dividends: Dollars | None = _line(
        "Dividends",
        "On that page: qualified dividends. Leave out retirement accounts.",
        label="Dividends so far",
    )
    gains: SignedDollars | None = _line(
        "Capital gains",
        "On that page: realized gains less losses, with funds' distributions. A loss is negative.",
        label="Capital gains so far",
    )
    withdrawals: Dollars | None = _line(
        "Withdrawals",
        "On your pre-tax accounts' statements: gross distributions, with RMDs and gifts, but not conversions.",
        label="Withdrawals so far",
    )
    conversions: Dollars | None = _line(
        "Roth conversions", "On your Roth's statement: conversions received.", label="Roth conversions so far"
    )
    gifts_from_ira: Dollars | None = _line(
        "Gifts from an IRA",
        "On the IRA's statement: checks sent straight to charities (QCDs).",
        label="Gifts from an IRA so far",
    )
    tax_paid: Dollars | None = _line(
        "Income tax paid",
        "Federal and state: all that was withheld, and your estimated payments for this year.",
        label="Income tax paid so far",
    )

    @model_validator(mode="after")
    def _gifts_are_withdrawals(self) -> Self:
        if self.withdrawals is not None and (self.gifts_from_ira or 0) > self.withdrawals:
            raise PlanError(
                "is less than the gifts from an IRA, which it includes: add them to it", ("withdrawals",)
            )
        return self

    @property
    def is_given(self) -> bool:
        return any(line is not None for line in vars(self).values())
