"""Bad spells that a plan can lay over any market model."""

from functools import partial
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from outlast.plan.fields import OneOf, Section, plan_field
from outlast.plan.rolling import with_prices
from outlast.plan.schema.types import (
    RATE_STEP,
    Age,
    Boolean,
    Dollars,
    Growth,
    Integer,
    Owner,
    Return,
    Share,
    Switchable,
    batchable_field,
    for_couples,
    off_field,
    variant_field,
)

Length: TypeAlias = Annotated[Integer, Field(ge=1, le=1440)]
USUALLY_REPLACED = 0.6  # of spending: a nursing home's fee covers housing and food
_KIND = ("Scenario", "What goes wrong.")
_LENGTH = ("Length", "How long it lasts.")


class MarketStress(Switchable):
    kind: str = variant_field(_KIND, "")
    from_age: Age = batchable_field(
        "From age", "The first person's. If it is past, the scenario starts now.", "retirement", "age"
    )


class Crash(MarketStress):
    """Stocks fall hard within months."""

    kind: Literal["crash"] = variant_field(_KIND, "crash", batchable=True)
    months: Length = batchable_field(*_LENGTH, 6, "months")
    loss: Annotated[Share, Field(le=0.99)] = batchable_field(
        "Fall in stocks", "Over the whole crash.", 0.38, "percent"
    )
    recovery: Boolean = batchable_field(
        "Recovers", "Stocks win it all back over as many months again.", False
    )


class LostDecade(MarketStress):
    """Stocks only keep up with inflation for years."""

    kind: Literal["lost_decade"] = variant_field(_KIND, "lost_decade", batchable=True)
    months: Length = batchable_field(*_LENGTH, 120, "months")
    real_return: Growth = batchable_field(
        "Stock return", "A year, after inflation.", 0.0, "percent", step=RATE_STEP, varied_from_zero=True
    )


class BadFirstYears(MarketStress):
    """Stocks lose money several years running."""

    kind: Literal["bad_first_years"] = variant_field(_KIND, "bad_first_years", batchable=True)
    months: Length = batchable_field(*_LENGTH, 36, "months")
    yearly_return: Return = batchable_field(
        "Stock return", "A year, before inflation.", -0.1, "percent", step=RATE_STEP
    )


class HighInflation(MarketStress):
    """Inflation stays high, and returns do not rise with it."""

    kind: Literal["high_inflation"] = variant_field(_KIND, "high_inflation", batchable=True)
    months: Length = batchable_field(*_LENGTH, 120, "months")
    rate: Growth = batchable_field(
        "Inflation", "A year.", 0.08, "percent", step=RATE_STEP, varied_from_zero=True
    )


_care_field = partial(plan_field, section=Section.HEALTH)


class LongTermCare(Switchable):
    """Someone needs paid care in their last years."""

    kind: Literal["long_term_care"] = variant_field(
        _KIND, "long_term_care", "Long-term care", section=Section.HEALTH
    )
    off: Boolean = off_field(section=Section.HEALTH)
    owner: Owner = _care_field("For", "Who may need care.", 0, "person", applies=for_couples, personal=True)
    from_age: Age | None = _care_field("Not before age", "", None, "age", empty="Any age", expert=True)
    months: Length = _care_field("Length", "Counted back from this person's death.", 36, "months")
    cost: Dollars = _care_field(
        "Cost", "In today's dollars, on top of spending.", 100_000.0, "dollars_a_year", rolls=with_prices
    )
    probability: Share = _care_field(
        "Chance", "The share of futures in which care is needed.", 0.5, "percent"
    )
    replaces: Share = _care_field(
        "Replaces",
        "The share of your usual spending that stops while you are in care. For a couple, half of that.",
        0.0,
        "percent",
        label="Share of spending that care replaces",
    )


Stress: TypeAlias = Annotated[
    Crash | LostDecade | BadFirstYears | HighInflation | LongTermCare, OneOf("kind")
]
