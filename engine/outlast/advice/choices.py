"""The choices that the adviser makes: those that change neither how the household lives nor its mix."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Self

from outlast import wording
from outlast.advice import conversions
from outlast.advice.choice import OWN, PlanChoice
from outlast.advice.claims import ClaimingAge, SurvivorClaimingAge
from outlast.advice.conversions import BracketFill
from outlast.advice.pensions import PensionOption
from outlast.advice.score import Lifetimes
from outlast.plan import Plan, PlanError, edited
from outlast.plan.schema.strategy import ProportionalWithdrawals
from outlast.plan.surrogates import withdrawal_settings
from outlast.plan.walk import account_names

_ORDERS = {
    "taxable": ("taxable", "traditional", "hsa", "roth"),
    "traditional": ("traditional", "taxable", "hsa", "roth"),
    "roth": ("taxable", "roth", "traditional", "hsa"),
}


class RothConversions(PlanChoice):
    """The choice of a rule for Roth conversions."""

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
    """The choice of which kind of account pays first."""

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
    """The choice of harvesting gains, losses or both."""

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
    """The choice of how fast to empty an inherited account."""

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
    PensionOption,
    ClaimingAge,
    SurvivorClaimingAge,
    RothConversions,
    WithdrawalOrder,
    Harvesting,
    InheritedPace,
)


def open_choices(plan: Plan) -> dict[str, PlanChoice]:
    return {choice.key: choice for kind in _KINDS for choice in kind.in_plan(plan) if choice.settings}
