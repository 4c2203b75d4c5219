"""Which accounts a plan draws on, and what it converts to Roth."""

from functools import partial
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, PlainValidator, WithJsonSchema

from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef, OneOf, PlanModel, plan_field
from outlast.plan.rolling import stays, with_prices, with_prices_each_january
from outlast.plan.schema.accounts import AccountKind
from outlast.plan.schema.types import Age, Boolean, Dollars, Growth, Number, Share, variant_field, when_taxed

DEFAULT_ORDER: tuple[AccountKind, ...] = ("taxable", "traditional", "hsa", "roth")
_WITHDRAWAL_RULE = ("Withdrawal rule", "Which accounts pay for spending.")
_CONVERSION_RULE = ("Conversion rule", "Moving traditional money to a Roth, and paying its tax now.")
_income_limit = partial(
    plan_field,
    "Income limit",
    "No conversion takes income (MAGI) above this: a sum, the ACA cliff, or Medicare's first surcharge.",
    None,
    "dollars_a_year",
    empty="No limit",
    names={"aca": "The ACA cliff", "irmaa": "The first Medicare tier"},
    rolls=with_prices_each_january,
)
_FORECAST = "A year, after inflation."


def _magi_limit(value: Any) -> Any:
    if value in ("aca", "irmaa"):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= limits.DOLLARS:
        return float(value)
    raise PlanError(f'must be an income from 0 to {limits.DOLLARS:,.0f}, "aca" or "irmaa"')


MagiLimit: TypeAlias = Annotated[
    float | Literal["aca", "irmaa"],
    PlainValidator(_magi_limit),
    WithJsonSchema(
        {"anyOf": [{"type": "number", "minimum": 0, "maximum": limits.DOLLARS}, {"enum": ["aca", "irmaa"]}]}
    ),
]


def _whole_order(order: tuple[AccountKind, ...]) -> tuple[AccountKind, ...]:
    if len(set(order)) < len(order):
        raise PlanError("names a kind of account twice: list each kind once")
    return order + tuple(kind for kind in DEFAULT_ORDER if kind not in order)


class WithdrawalRule(PlanModel):
    rule: str = variant_field(_WITHDRAWAL_RULE, "")
    order: Annotated[tuple[AccountKind, ...], AfterValidator(_whole_order)] = plan_field(
        "Order",
        "RMDs and money with no penalty always go first. An HSA pays medical costs, unless it is last.",
        DEFAULT_ORDER,
        shape="order",
        label="Order of withdrawals",
        applies=lambda at: (
            at.part.rule != "proportional" or any(own.kind == "hsa" for own in at.plan.accounts)
        ),
    )
    timing: Literal["monthly", "year_start", "year_end"] = plan_field(
        "Timing",
        "When cash moves. Published studies often use the start of the year.",
        "monthly",
        names={"year_start": "Start of the year", "year_end": "End of the year"},
        expert=True,
    )
    harvest_gains: Boolean = plan_field(
        "Harvest free gains",
        "Each December, sell and buy back as much gain as costs no tax, so that less is taxed later.",
        False,
        expert=True,
        applies=when_taxed,
        batchable=True,
    )
    harvest_losses: Boolean = plan_field(
        "Harvest losses",
        "Each December, swap what has lost value for a similar fund, and deduct the loss.",
        False,
        expert=True,
        applies=when_taxed,
        batchable=True,
    )


class OrderedWithdrawals(WithdrawalRule):
    """Empty one kind of account before touching the next."""

    rule: Literal["ordered"] = variant_field(_WITHDRAWAL_RULE, "ordered", "One account after another")


class ProportionalWithdrawals(WithdrawalRule):
    """Take the required distribution, then the rest from every account in proportion to its balance."""

    rule: Literal["proportional"] = variant_field(_WITHDRAWAL_RULE, "proportional", "All accounts at once")


class GrowthForecast(PlanModel):
    taxable: Growth | None = plan_field(
        "Growth forecast: Taxable", _FORECAST, None, "percent", empty="The market's"
    )
    traditional: Growth | None = plan_field(
        "Growth forecast: Traditional", _FORECAST, None, "percent", empty="The market's"
    )
    roth: Growth | None = plan_field(
        "Growth forecast: Roth", _FORECAST, None, "percent", empty="The market's"
    )


class OptimizedWithdrawals(WithdrawalRule):
    """Plan withdrawals and conversions anew each January, to keep up spending and leave the most after tax."""

    rule: Literal["optimized"] = variant_field(_WITHDRAWAL_RULE, "optimized")
    magi_limit: MagiLimit | None = _income_limit()
    may_cut: Boolean = plan_field(
        "May cut spending",
        "When savings look too low to last, it spends less, down to your essentials.",
        True,
        label="The optimizer may cut spending",
        always_listed=True,
        suggested=False,
    )
    weigh_lifespans: Boolean = plan_field(
        "Weigh lifespans",
        "Count the chance of dying, or of being widowed, in every year ahead.",
        False,
        expert=True,
        applies=lambda at: at.plan.has_random_lifespans,
        suggested=True,
    )
    growth: GrowthForecast = plan_field(
        "Growth forecast",
        "The yearly return after inflation that it plans on.",
        GrowthForecast(),
        expert=True,
    )
    growth_percentile: Number | None = plan_field(
        "Cautious forecast",
        "Plan on this percentile of a year's return, from 1 to 50.",
        None,
        "number",
        empty="The mean",
        expert=True,
        ge=1,
        le=50,
    )
    gains_rate: Share | None = plan_field(
        "Tax rate on gains", "The rate it plans on.", None, "percent", empty="Your own", expert=True
    )
    horizon_factor: Number = plan_field(
        "Horizon factor",
        "With random lifespans, plan for this many times the life expectancy.",
        1.5,
        "number",
        expert=True,
        applies=lambda at: at.plan.has_random_lifespans,
        ge=1,
        le=5,
    )
    shortfall_weight: Number = plan_field(
        "Weight on spending",
        "The dollars of bequest worth giving up to spend one more dollar a year.",
        500.0,
        "number",
        expert=True,
        applies=lambda at: at.part.may_cut,
        gt=0,
        le=1e6,
    )


Withdrawals: TypeAlias = Annotated[
    OrderedWithdrawals | ProportionalWithdrawals | OptimizedWithdrawals, OneOf("rule", default="ordered")
]


def _converts(at: FieldRef) -> bool:
    return bool(at.part.rule != "none")


class ConversionRule(PlanModel):
    rule: str = variant_field(_CONVERSION_RULE, "")
    from_age: Age | None = plan_field(
        "From age",
        "",
        None,
        "age",
        label="Conversions from age",
        empty="Now",
        rolls=stays,
        applies=_converts,
        batchable=True,
    )
    until_age: Age | None = plan_field(
        "Until age",
        "They stop at this birthday.",
        None,
        "age",
        label="Conversions until age",
        empty="For life",
        applies=_converts,
        batchable=True,
    )
    magi_limit: MagiLimit | None = _income_limit(
        label="Conversions' income limit", applies=_converts, batchable=True
    )


class NoConversions(ConversionRule):
    """Convert nothing."""

    rule: Literal["none"] = variant_field(_CONVERSION_RULE, "none")


class FixedConversions(ConversionRule):
    """Convert the same amount each year."""

    rule: Literal["fixed"] = variant_field(_CONVERSION_RULE, "fixed", "A fixed amount")
    amount: Dollars = plan_field(
        "Amount",
        "In today's dollars.",
        0.0,
        "dollars_a_year",
        label="Amount converted",
        batchable=True,
        rolls=with_prices,
    )


class ScheduledConversion(PlanModel):
    age: Age = plan_field("Age", "Converted in the year in which this age is reached.", unit="age")
    amount: Dollars = plan_field(
        "Amount", "In today's dollars.", 0.0, "dollars", always_listed=True, rolls=with_prices
    )


class ScheduledConversions(ConversionRule):
    """Convert the amounts that you list, each in its own year."""

    rule: Literal["schedule"] = variant_field(_CONVERSION_RULE, "schedule", "My own schedule")
    schedule: tuple[ScheduledConversion, ...] = plan_field(
        "Schedule",
        "An age and an amount for each conversion.",
        (),
        noun="conversion",
        max_length=limits.ITEMS,
    )


def _has_a_top(at: FieldRef) -> bool:
    return bool(at.value < max(at.plan.bracket_rates, default=0.0) - 1e-9)


class BracketConversions(ConversionRule):
    """Each year, convert as much as brings taxable income to the top of a tax bracket."""

    rule: Literal["fill_bracket"] = variant_field(_CONVERSION_RULE, "fill_bracket", "Fill a bracket")
    rate: Share = plan_field(
        "Bracket to fill", "The bracket's tax rate.", 0.22, "percent", varied=False, batchable=_has_a_top
    )


Conversions: TypeAlias = Annotated[
    NoConversions | FixedConversions | ScheduledConversions | BracketConversions,
    OneOf("rule", default="none"),
]
