"""The ways of converting to a Roth that are worth trying on a plan."""

from dataclasses import dataclass, replace
from itertools import product, starmap

from outlast import wording
from outlast.law.accounts.distributions import rmd_start_age
from outlast.law.health.medicare import MEDICARE_AGE
from outlast.law.social_security.benefits import LATEST_CLAIM_AGE
from outlast.plan import Plan, edited
from outlast.plan.fields import fields_of
from outlast.plan.schema.strategy import BracketConversions, ConversionRule, FixedConversions
from outlast.plan.schema.tax import UsTax

_HIGHEST_RATE = 0.32  # of a bracket that is worth filling


@dataclass(frozen=True)
class BracketFill:
    rate: float
    until_age: int | None = None
    limit: str | None = None  # "aca" or "irmaa"

    @property
    def key(self) -> str:
        """As the command line takes it: 12, 12:73 or 12:73:aca."""
        return ":".join([f"{100 * self.rate:g}", str(self.until_age or "life"), *filter(None, [self.limit])])

    def applied_to(self, plan: Plan) -> Plan:
        rule = {
            "rule": "fill_bracket",
            "rate": self.rate,
            "until_age": self.until_age,
            "magi_limit": self.limit,
        }
        return edited(plan, {("conversions",): rule | {"from_age": first_conversion_age(plan)}})

    def neighbors(self, plan: Plan) -> list["BracketFill"]:
        """Those that differ in one thing: the next bracket, the last year or the limit."""
        rates = fillable_rates(plan)
        place = rates.index(self.rate)
        others = [replace(self, rate=rate) for rate in rates[max(place - 1, 0) : place + 2]]
        others += [replace(self, until_age=age) for age in last_ages(plan)]
        others += [replace(self, limit=limit) for limit in income_limits(plan)]
        return [other for other in dict.fromkeys(others) if other != self]


def has_money_to_convert(plan: Plan) -> bool:
    return any(
        account.kind == "traditional"
        and not account.inherited
        and account.balance + account.contribution + account.employer_match
        for account in plan.accounts
    )


def without_conversions(plan: Plan) -> Plan:
    return edited(plan, {("conversions",): {"rule": "none"}})


def first_conversion_age(plan: Plan) -> str | None:
    return "retirement" if plan.is_working(0) else None


def fillable_rates(plan: Plan) -> list[float]:
    rates = list(dict.fromkeys(plan.bracket_rates[:-1])) if has_money_to_convert(plan) else []
    return [rate for rate in rates if rate <= _HIGHEST_RATE] or rates[:1]


def last_ages(plan: Plan) -> list[int | None]:
    """The first person's ages at which income steps up, and conversions might stop. The last is for life."""
    ages = {MEDICARE_AGE, LATEST_CLAIM_AGE, int(rmd_start_age(plan.people[0].born.year))}
    earliest = max(plan.age_in(0), plan.people[0].retire_at) + 1
    return [*sorted(age for age in ages if age > earliest), None]


def income_limits(plan: Plan) -> list[str | None]:
    if not isinstance(plan.tax, UsTax):
        return [None]
    is_insured = plan.tax.has_marketplace and max(map(plan.medicare_month, plan.everyone)) > 0
    return [None, *["aca"] * is_insured, "irmaa"]


def all_fills(plan: Plan) -> list[BracketFill]:
    return list(starmap(BracketFill, product(fillable_rates(plan), last_ages(plan), income_limits(plan))))


def first_fills(plan: Plan) -> list[BracketFill]:
    """A few to start a search from: each bracket until RMDs begin, also under the ACA's cliff if one is at stake."""
    until, limits = last_ages(plan)[-2:][0], [limit for limit in income_limits(plan) if limit != "irmaa"]
    return [BracketFill(rate, until, limit) for rate in fillable_rates(plan)[:4] for limit in limits]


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
    years = "".join(
        f" {word} {age if age == 'retirement' else 'age ' + wording.age(age)}"
        for word, age in ends
        if age is not None
    )
    words = f"Each year{years}, convert to a Roth {what}"
    if isinstance(rule.magi_limit, str):
        limit = fields_of(ConversionRule)["magi_limit"].names[rule.magi_limit].replace("The ", "the ")
        return f"{words}, but only as much as fits under {limit}"
    return (
        words
        if rule.magi_limit is None
        else f"{words}, but only up to an income of {wording.dollars(rule.magi_limit)}"
    )
