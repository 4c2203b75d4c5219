"""The ways of converting to a Roth that are worth trying on a plan, and their names."""

import re
from dataclasses import dataclass
from typing import Any

from outlast import wording
from outlast.law.accounts.distributions import rmd_start_age
from outlast.law.health.medicare import MEDICARE_AGE
from outlast.law.social_security.benefits import LATEST_CLAIM_AGE
from outlast.plan import Plan, edited, limits
from outlast.plan.fields import fields_of
from outlast.plan.schema.strategy import BracketConversions, ConversionRule, FixedConversions
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import Age, switched_on

_HIGHEST_RATE = 0.32  # of a bracket that is worth filling
_YEARS_TO_EMPTY = (40, 20, 10, 5, 1)  # a fixed amount is this part of the traditional money


@dataclass(frozen=True)
class BracketFill:
    """Conversions up to the top of a tax bracket, until an age and under any limit on income."""

    rate: float
    until_age: int | None = None  # the first person's
    limit: str | None = None  # "aca" or "irmaa"

    @property
    def name(self) -> str:
        """Return the setting as the command line takes it: 22:life, 12:73 or 12:73:aca."""
        return ":".join([f"{100 * self.rate:g}", str(self.until_age or "life"), *filter(None, [self.limit])])

    @classmethod
    def named(cls, name: str) -> "BracketFill | None":
        if not (parts := re.fullmatch(r"([0-9]+(?:\.[0-9]+)?):(life|[0-9]{1,3})(?::(aca|irmaa))?", name)):
            return None
        return cls(round(float(parts[1]) / 100, 10), None if parts[2] == "life" else int(parts[2]), parts[3])


def rule_named(plan: Plan, name: str) -> dict[str, Any] | None:
    """Return the conversion rule that a name stands for, as data, or None if it is no name of one."""
    if name == "none":
        return {"rule": "none"}
    if fixed := re.fullmatch(r"fixed:([0-9]+(?:\.[0-9]+)?)", name):
        return {"rule": "fixed", "amount": float(fixed[1]), "from_age": _first_age(plan)}
    if not (fill := BracketFill.named(name)):
        return None
    ends = {"from_age": _first_age(plan), "until_age": fill.until_age}
    return {"rule": "fill_bracket", "rate": fill.rate, "magi_limit": fill.limit} | ends


def name_of_rule(plan: Plan) -> str | None:
    """Return the name of the plan's own conversion rule, if one fits it."""
    rule = plan.conversions
    if rule.rule == "none":
        return "none"
    first = 0 if rule.from_age is None else max(plan.month_of(rule.from_age), 0)
    if first != _first_month(plan):
        return None
    if isinstance(rule, FixedConversions) and rule.until_age is None and rule.magi_limit is None:
        return f"fixed:{rule.amount:.15g}"
    if not isinstance(rule, BracketConversions) or isinstance(rule.magi_limit, float):
        return None
    if rule.until_age is None:
        return BracketFill(rule.rate, None, rule.magi_limit).name
    if isinstance(rule.until_age, str) or not rule.until_age.is_integer():
        return None
    return BracketFill(rule.rate, int(rule.until_age), rule.magi_limit).name


def has_money_to_convert(plan: Plan) -> bool:
    incomes = switched_on(plan.incomes)
    return any(each.lump_sum or any(offer.lump_sum for offer in each.offers) for each in incomes) or any(
        account.kind == "traditional"
        and not account.inherited
        and account.balance + account.contribution + account.employer_match
        for account in plan.accounts
    )


def without_conversions(plan: Plan) -> Plan:
    return edited(plan, {("conversions",): {"rule": "none"}})


def _first_month(plan: Plan) -> int:
    """Return the month in which conversions start: when the higher earner's pay stops, whoever is listed first."""
    return max(plan.month_of("retirement", plan.higher_earner), 0)


def _first_age(plan: Plan) -> str | float | None:
    if not (month := _first_month(plan)):
        return None
    return (
        "retirement"
        if month == plan.month_of("retirement")
        else min(plan.age_in(month), limits.OLDEST_AGE - 1)
    )


def fillable_rates(plan: Plan) -> list[float]:
    rates = list(dict.fromkeys(plan.bracket_rates[:-1]))
    return [rate for rate in rates if rate <= _HIGHEST_RATE] or rates[:1]


def last_ages(plan: Plan) -> list[int | None]:
    """Return the first person's ages when Medicare, the latest claim or RMDs begin for either. The last is for life."""
    years = {
        who.born.year + age
        for who in plan.people
        for age in (MEDICARE_AGE, LATEST_CLAIM_AGE, int(rmd_start_age(who.born.year)))
    }
    first_year, born = (plan.start_month + _first_month(plan)) // 12, plan.people[0].born.year
    return [*(year - born for year in sorted(years) if first_year < year <= born + limits.OLDEST_AGE), None]


def income_limits(plan: Plan) -> list[str | None]:
    if not isinstance(plan.tax, UsTax):
        return [None]
    if plan.tax.has_marketplace and max(map(plan.medicare_month, plan.on_marketplace), default=0) > 0:
        return [None, "aca", "irmaa"]
    return [None, "irmaa"]


def fixed_amounts(plan: Plan) -> list[str]:
    held = sum(own.balance + 5 * own.contribution for own in plan.accounts if own.kind == "traditional")
    amounts = (
        min(wording.round_step(max(held / years, 1_000.0)), limits.DOLLARS) for years in _YEARS_TO_EMPTY
    )
    return [f"fixed:{amount:.15g}" for amount in dict.fromkeys(amounts)]


def describe_conversions(plan: Plan) -> str:
    """A plan's conversion rule, as something to do. It has no full stop."""
    rule = plan.conversions
    if isinstance(rule, BracketConversions):
        what = f"up to the top of the {wording.percent(rule.rate)} bracket"
    elif isinstance(rule, FixedConversions):
        what = f"up to {wording.dollars(rule.amount)}"
    else:
        return (
            "Make no Roth conversions" if rule.rule == "none" else "Make the Roth conversions that you listed"
        )
    ends = (("from", rule.from_age), ("until", rule.until_age))
    years = "".join(f" {word} {_when(plan, age, word)}" for word, age in ends if age is not None)
    words = f"Each year{years}, convert to a Roth {what}"
    if isinstance(rule.magi_limit, str):
        limit = fields_of(ConversionRule)["magi_limit"].names[rule.magi_limit].replace("The ", "the ")
        return f"{words}, but only as much as fits under {limit}"
    return (
        words
        if rule.magi_limit is None
        else f"{words}, but only up to an income of {wording.dollars(rule.magi_limit)}"
    )


def _when(plan: Plan, age: Age, end: str) -> str:
    """Return an end of the years of conversions in words. A couple has two ages, so it is given the year."""
    if age == "retirement" and not plan.is_couple:
        return "retirement"
    year = (plan.start_month + plan.month_of(age)) // 12
    if plan.is_couple or isinstance(age, str):
        return str(year) if end == "from" else f"the end of {year - 1}"
    return f"age {wording.age(age)}"
