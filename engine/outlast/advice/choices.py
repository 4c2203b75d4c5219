"""The choices that the adviser makes: those that change neither how the household lives nor its mix."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Self

from outlast import wording
from outlast.advice import conversions
from outlast.advice.choice import OWN, PlanChoice
from outlast.advice.conversions import BracketFill
from outlast.advice.score import Lifetimes
from outlast.law.social_security.benefits import (
    EARLIEST_CLAIM_AGE,
    LATEST_CLAIM_AGE,
    claim_month,
    full_retirement_month,
    own_factor,
)
from outlast.law.years import law_for
from outlast.plan import Plan, PlanError, edited
from outlast.plan.schema.strategy import ProportionalWithdrawals
from outlast.plan.schema.types import switched_on
from outlast.plan.stand_ins import withdrawal_settings
from outlast.plan.walk import account_names
from outlast.reporting.table import Cell

_ORDERS = {
    "taxable": ("taxable", "traditional", "hsa", "roth"),
    "traditional": ("traditional", "taxable", "hsa", "roth"),
    "roth": ("taxable", "roth", "traditional", "hsa"),
}


def claiming_ages(plan: Plan, person: int) -> list[float]:
    """Return the ages at which a person can still claim: at once, and each whole age after that."""
    claim, now = plan.claimant(person), plan.age_in(0, person)
    if not plan.has_social_security or claim.in_payment or now >= LATEST_CLAIM_AGE:
        return []
    if plan.people[person].social_security.claim_at is not None and plan.month_of(claim.claim_at, person) < 0:
        return []
    first = round(max(now, EARLIEST_CLAIM_AGE), 6)
    return [float(age) for age in (first, *range(math.floor(first) + 1, LATEST_CLAIM_AGE + 1))]


class ClaimingAge(PlanChoice):
    def __init__(self, plan: Plan, person: int) -> None:
        super().__init__(plan)
        self.key, self.title = f"claim_{person}", f"Claiming age ({plan.name_of(person)})"
        self.person = person

    @classmethod
    def in_plan(cls, plan: Plan) -> Iterator[Self]:
        # A benefit on a former spouse's record is typed as an income, and would not move with the claim.
        typed = {income.owner for income in switched_on(plan.incomes) if income.kind == "social_security"}
        # The smaller benefit goes first, so that it is the one claimed early if savings cannot wait for both.
        people = sorted(plan.everyone, key=lambda who: (plan.claimant(who).pia, plan.people[who].born))
        return (cls(plan, person) for person in people if person not in typed)

    @cached_property
    def own(self) -> str:
        return f"{self.plan.claimant(self.person).claim_at:.8g}"

    @cached_property
    def settings(self) -> list[str]:
        return [f"{age:.8g}" for age in claiming_ages(self.plan, self.person)]

    def neighbors(self, setting: str) -> list[str]:
        return [other for other in self.settings if 0 < abs(float(other) - float(setting)) <= 1]

    def distance(self, setting: str, lives: Lifetimes) -> float:
        return abs(float(setting) - float(self.own))

    def applied(self, plan: Plan, setting: str) -> Plan:
        return edited(plan, {("people", self.person, "social_security", "claim_at"): float(setting)})

    def words(self, plan: Plan, setting: str) -> str:
        name = plan.name_of(self.person)
        who = "Claim" if name == "You" or not plan.is_couple else f"Have {name} claim"
        return f"{who} Social Security at {wording.age(float(setting))}, not {wording.age(float(self.own))}"

    def value(self, setting: str) -> float:
        return int(setting) if setting.isdigit() else float(setting)

    def range_words(self, setting: str, ties: list[str]) -> str:
        ages = sorted({setting, *self.settings}, key=float)
        first = last = ages.index(setting)
        while first and ages[first - 1] in ties:
            first -= 1
        while last + 1 < len(ages) and ages[last + 1] in ties:
            last += 1
        if first == last:
            return ""
        name = self.plan.name_of(self.person)
        lead = f"For {'you' if name == 'You' else name}, any" if self.plan.is_couple else "Any"
        low, high = (wording.age(float(ages[place])) for place in (first, last))
        return f"{lead} age from {low} to {high} is about as good."

    def due_this_year(self, plan: Plan) -> list[tuple[Cell, ...]]:
        claims = [each.claimant(self.person) for each in (plan, self.plan)]
        months = [max(claim_month(claim.born, claim.claim_at), plan.start_month) for claim in claims]
        if min(months) // 12 > plan.start_year:
            return []
        monthly = [
            round(claim.pia * own_factor(claim.born, claim.claim_at)) if month == min(months) else 0
            for claim, month in zip(claims, months, strict=True)
        ]
        step = "Claim Social Security" if months[0] < months[1] else "Put off claiming Social Security"
        return [(f"{step}, a month", plan.name_of(self.person), *monthly, wording.month_name(min(months)))]

    def wait(self, plan: Plan) -> range:
        who, first = plan.people[self.person], plan.month_of(float(self.settings[0]), self.person)
        if who.salary > law_for(plan.start_year).earnings_test.exempt:
            # Until then, claiming would bring in little: the earnings test holds the benefit back.
            full_age = full_retirement_month(who.born) - plan.start_month
            first = max(first, min(plan.month_of("retirement", self.person), full_age))
        soonest = min((month for month in self._months if month >= first), default=first)
        month = plan.month_of(plan.claimant(self.person).claim_at, self.person)
        return range(first, month if month > soonest else first)

    @cached_property
    def _months(self) -> list[int]:
        return [self.plan.month_of(float(age), self.person) for age in self.settings]


class RothConversions(PlanChoice):
    key, title = "conversions", "Roth conversions"

    @cached_property
    def own(self) -> str:
        return conversions.name_of_rule(self.plan) or OWN

    @cached_property
    def settings(self) -> list[str]:
        plan = self.plan
        if plan.is_optimized or not plan.is_taxed or not conversions.has_money_to_convert(plan):
            return []
        return ["none", *(self._fills(self._ages) or conversions.fixed_amounts(plan))]

    def accepts(self, setting: str) -> bool:
        try:
            return setting == self.own or self.applied(self.plan, setting) is not None
        except PlanError:
            return False

    @property
    def first_tries(self) -> list[str]:
        """Every bracket under every income limit, until the last RMDs begin."""
        return ["none", *self._fills(self._ages[-2:][:1])] if self._rates else self.settings

    def neighbors(self, setting: str) -> list[str]:
        """Return those that differ in one thing: the next bracket, the last year or the income limit."""
        if (fill := BracketFill.named(setting)) is None:
            return []
        below, above = [r for r in self._rates if r < fill.rate], [r for r in self._rates if r > fill.rate]
        others = [replace(fill, rate=rate) for rate in (*below[-1:], *above[:1])]
        others += [replace(fill, until_age=age) for age in self._ages]
        others += [replace(fill, limit=limit) for limit in conversions.income_limits(self.plan)]
        return [other.name for other in others if other != fill and other.name in self.settings]

    def distance(self, setting: str, lives: Lifetimes) -> float:
        return float(lives.converted.mean())

    def applied(self, plan: Plan, setting: str) -> Plan:
        return edited(plan, {("conversions",): conversions.rule_named(self.plan, setting)})

    def words(self, plan: Plan, setting: str) -> str:
        words, rule = conversions.describe_conversions(plan), self.plan.conversions.rule
        if rule == "none" or setting == self.own:
            return words
        return f"{words}, in place of your own {'schedule' if rule == 'schedule' else 'conversions'}"

    def range_words(self, setting: str, ties: list[str]) -> str:
        fills = [fill for tie in {setting, *ties} if (fill := BracketFill.named(tie))]
        rates = sorted({fill.rate for fill in fills})
        if len(rates) < 2 or setting == "none":
            return ""
        return (
            f"Filling the {wording.listed(map(wording.percent, rates), 'or')} bracket can do about as well."
        )

    @cached_property
    def _rates(self) -> list[float]:
        return [round(rate, 10) for rate in conversions.fillable_rates(self.plan)]

    @cached_property
    def _ages(self) -> list[int | None]:
        return conversions.last_ages(self.plan)

    def _fills(self, ages: list[int | None]) -> list[str]:
        return [
            BracketFill(*each).name
            for each in product(self._rates, ages, conversions.income_limits(self.plan))
        ]


class WithdrawalOrder(PlanChoice):
    key, title = "order", "Order of withdrawals"

    @cached_property
    def own(self) -> str:
        rule = self.plan.withdrawals
        if isinstance(rule, ProportionalWithdrawals):
            return "proportional"
        alike = [name for name, order in _ORDERS.items() if self._held(order) == self._held(rule.order)]
        return next((name for name in alike if _ORDERS[name] == rule.order), alike[0] if alike else OWN)

    @property
    def settings(self) -> list[str]:
        if self.plan.is_optimized or all(account.kind == "taxable" for account in self.plan.accounts):
            return []
        return [*_ORDERS, "proportional"]

    def applied(self, plan: Plan, setting: str) -> Plan:
        rule = (
            {"rule": "ordered", "order": list(_ORDERS[setting])} if setting in _ORDERS else {"rule": setting}
        )
        return edited(plan, {("withdrawals",): withdrawal_settings(plan) | rule})

    def words(self, plan: Plan, setting: str) -> str:
        return describe_withdrawals(plan)

    def _held(self, order: tuple[str, ...]) -> list[str]:
        return [
            kind for kind in order if kind != "hsa" or any(own.kind == kind for own in self.plan.accounts)
        ]


def describe_withdrawals(plan: Plan) -> str:
    if isinstance(plan.withdrawals, ProportionalWithdrawals):
        return "Draw on every account in proportion to its balance"
    held = {"taxable", *(account.kind for account in plan.accounts)}
    if plan.converts_by_rule:
        held.add("roth")
    kinds = (wording.kind_in_prose(kind) for kind in plan.withdrawals.order if kind in held)
    return f"Spend {', then '.join(kinds)} money"


class Harvesting(PlanChoice):
    key, title = "harvest", "Harvesting"

    @property
    def own(self) -> str:
        rule = self.plan.withdrawals
        return ("none", "gains", "losses", "both")[rule.harvest_gains + 2 * rule.harvest_losses]

    @property
    def settings(self) -> list[str]:
        has_taxable = any(
            own.kind == "taxable" and own.balance + own.contribution for own in self.plan.accounts
        )
        return ["gains", "losses", "both", "none"] if has_taxable and self.plan.is_taxed else []

    def distance(self, setting: str, lives: Lifetimes) -> float:
        return len(self._kinds(setting) ^ self._kinds(self.own))

    def applied(self, plan: Plan, setting: str) -> Plan:
        kinds = self._kinds(setting)
        return edited(
            plan, {("withdrawals", f"harvest_{each}"): each in kinds for each in ("gains", "losses")}
        )

    def words(self, plan: Plan, setting: str) -> str:
        return {
            "gains": "Each December, harvest the gains that cost no tax",
            "losses": "Each December, harvest your losses",
            "both": "Each December, harvest losses, and gains that cost no tax",
            "none": "Stop harvesting gains and losses",
        }[setting]

    @staticmethod
    def _kinds(setting: str) -> set[str]:
        return {kind for kind in ("gains", "losses") if setting in (kind, "both")}


class InheritedPace(PlanChoice):
    def __init__(self, plan: Plan, account: int) -> None:
        super().__init__(plan)
        self._account, self._name = account, account_names(plan)[account]
        self.key, self.title = f"inherited_{account}", f"The pace of {self._name}"

    @classmethod
    def in_plan(cls, plan: Plan) -> Iterator[Self]:
        return (cls(plan, index) for index, own in enumerate(plan.accounts) if own.inherited and own.balance)

    @property
    def own(self) -> str:
        inherited = self.plan.accounts[self._account].inherited
        assert inherited is not None
        return inherited.pace

    @property
    def settings(self) -> list[str]:
        return ["even", "minimum"]

    def applied(self, plan: Plan, setting: str) -> Plan:
        return edited(plan, {("accounts", self._account, "inherited", "pace"): setting})

    def words(self, plan: Plan, setting: str) -> str:
        pace = "evenly, over the years allowed" if setting == "even" else "as late as the law allows"
        return f"Empty {self._name} {pace}"


# In the order in which they are searched: the likeliest gains first.
_KINDS: tuple[type[PlanChoice], ...] = (
    ClaimingAge,
    RothConversions,
    WithdrawalOrder,
    Harvesting,
    InheritedPace,
)


def open_choices(plan: Plan) -> dict[str, PlanChoice]:
    return {choice.key: choice for kind in _KINDS for choice in kind.in_plan(plan) if choice.settings}
