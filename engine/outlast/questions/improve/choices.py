"""The choices that the search may change. Each has settings, named as the command line takes them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from outlast import wording
from outlast.edits.allocation import can_set_stock_share, stock_share, with_stock_share
from outlast.law.social_security.benefits import LATEST_CLAIM_AGE
from outlast.markets.moments import real_growth
from outlast.plan import Plan, PlanError, edited, limits
from outlast.plan.schema.ladders import Ladder
from outlast.plan.stand_ins import withdrawal_settings
from outlast.plan.walk import account_names
from outlast.questions.claiming import ages_open
from outlast.questions.core.conversion_choices import (
    BracketFill,
    all_fills,
    describe_conversions,
    first_fills,
    has_money_to_convert,
    without_conversions,
)
from outlast.questions.strategies.choices import describe_withdrawals, with_optimizer
from outlast.simulation.timeline import Timeline

_ORDERS = {
    "taxable": ("taxable", "traditional", "hsa", "roth"),
    "traditional": ("traditional", "taxable", "hsa", "roth"),
    "roth": ("taxable", "roth", "traditional", "hsa"),
}
_HIGHEST_TIPS_YIELD, _TIPS_YIELD = 0.02, 0.01  # the second is for a plan that holds no bonds
_SHORTEST_BRIDGE = 24  # months


class PlanChoice:
    key: str
    title: str

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    @property
    def settings(self) -> list[str]:
        """All that it can be set to. With none, the plan has no such choice."""
        raise NotImplementedError

    def first_tries(self) -> list[str]:
        return self.settings

    def next_tries(self, setting: str | None) -> list[str]:
        """What to try once it has this setting, or still has the plan's own."""
        return self.settings

    def applied(self, plan: Plan, setting: str) -> Plan:
        raise NotImplementedError

    def words(self, plan: Plan, setting: str) -> str:
        """The step, for a `plan` that has taken it."""
        raise NotImplementedError


class Scale(PlanChoice):
    """A choice among numbers: a few are tried, and then those beside the best."""

    values: Sequence[int]
    first: Sequence[int]
    own: float

    @property
    def settings(self) -> list[str]:
        return [str(value) for value in self.values]

    def first_tries(self) -> list[str]:
        return [
            str(value)
            for value in self.values
            if value in (*self.first, self.values[0]) and value != self.own
        ]

    def next_tries(self, setting: str | None) -> list[str]:
        now = self.own if setting is None else int(setting)
        below, above = [v for v in self.values if v < now], [v for v in self.values if v > now]
        return [str(value) for value in (*below[-1:], *above[:1])]


class ClaimingAge(Scale):
    first = (65, 67, LATEST_CLAIM_AGE)

    def __init__(self, plan: Plan, person: int) -> None:
        super().__init__(plan)
        self.key, self.title = f"claim_{person}", f"Claiming age ({plan.name_of(person)})"
        self.person, self.own = person, plan.claimant(person).claim_at
        axis = ages_open(plan, person)
        self.values = [int(age) for age in axis.values if age.is_integer()] if axis else []

    def applied(self, plan: Plan, setting: str) -> Plan:
        return edited(plan, {("people", self.person, "social_security", "claim_at"): int(setting)})

    def words(self, plan: Plan, setting: str) -> str:
        name = plan.name_of(self.person)
        who = "Claim" if name == "You" or not plan.is_couple else f"Have {name} claim"
        return f"{who} Social Security at {setting}, not {wording.age(self.own)}"


class StockShare(Scale):
    key, title, first = "stocks", "Share in stocks", (40, 60, 80)

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.own = round(100 * stock_share(plan), 4)
        self.values = range(20, 101, 10) if can_set_stock_share(plan) else []

    def applied(self, plan: Plan, setting: str) -> Plan:
        return with_stock_share(plan, int(setting) / 100)

    def words(self, plan: Plan, setting: str) -> str:
        return f"Hold {setting}% in stocks, not {self.own:.0f}%"


class WithdrawalOrder(PlanChoice):
    key, title = "order", "Order of withdrawals"

    @property
    def settings(self) -> list[str]:
        kinds = {"taxable", *(account.kind for account in self.plan.accounts)}
        return [*_ORDERS, "proportional"] if len(kinds) > 1 and not self.plan.is_optimized else []

    def applied(self, plan: Plan, setting: str) -> Plan:
        rule = (
            {"rule": "ordered", "order": list(_ORDERS[setting])} if setting in _ORDERS else {"rule": setting}
        )
        return edited(plan, {("withdrawals",): withdrawal_settings(plan) | rule})

    def words(self, plan: Plan, setting: str) -> str:
        return describe_withdrawals(plan)


class RothConversions(PlanChoice):
    key, title = "conversions", "Roth conversions"

    @cached_property
    def _fills(self) -> dict[str, BracketFill]:
        return {} if self.plan.is_optimized else {fill.key: fill for fill in all_fills(self.plan)}

    @property
    def settings(self) -> list[str]:
        return ["none", *self._fills] if self._fills or self.plan.converts_by_rule else []

    def first_tries(self) -> list[str]:
        return ["none", *(fill.key for fill in first_fills(self.plan))]

    def next_tries(self, setting: str | None) -> list[str]:
        fill = self._fills.get(setting or "none")
        return ["none", *(other.key for other in fill.neighbors(self.plan))] if fill else self.first_tries()

    def applied(self, plan: Plan, setting: str) -> Plan:
        return without_conversions(plan) if setting == "none" else self._fills[setting].applied_to(plan)

    def words(self, plan: Plan, setting: str) -> str:
        return describe_conversions(plan)


class Harvesting(PlanChoice):
    key, title = "harvest", "Harvesting"

    @property
    def settings(self) -> list[str]:
        has_taxable = any(
            own.kind == "taxable" and own.balance + own.contribution for own in self.plan.accounts
        )
        return ["gains", "losses", "both", "none"] if has_taxable and self.plan.is_taxed else []

    def applied(self, plan: Plan, setting: str) -> Plan:
        return edited(
            plan,
            {("withdrawals", f"harvest_{each}"): setting in (each, "both") for each in ("gains", "losses")},
        )

    def words(self, plan: Plan, setting: str) -> str:
        what = {
            "gains": "the gains that cost no tax",
            "losses": "your losses",
            "both": "losses, and gains that cost no tax",
        }
        return (
            f"Each December, harvest {what[setting]}"
            if setting in what
            else "Stop harvesting gains and losses"
        )


class Bridge(PlanChoice):
    """A ladder that stands in for the largest benefit, or a percentage of it, until it is claimed."""

    key, title = "ladder", "A ladder until Social Security"

    @property
    def settings(self) -> list[str]:
        is_open = any(ages_open(self.plan, person) for person in self.plan.everyone)
        return ["50", "100", "150"] if is_open and self.plan.accounts and not self.plan.ladders else []

    def applied(self, plan: Plan, setting: str) -> Plan:
        """The plan as it is, if there is no gap to bridge or no account that can pay."""
        person = max(plan.everyone, key=lambda who: plan.claimant(who).pia * bool(ages_open(plan, who)))
        claim, first = plan.claimant(person), int(Timeline(plan).spending_starts[0])
        if (stop := plan.month_of(claim.claim_at, person)) - max(first, 0) < _SHORTEST_BRIDGE:
            return plan
        ladder = Ladder(
            name="Bridge to Social Security",
            amount=round(12 * claim.pia * int(setting) / 100, -3),
            from_age=plan.age_in(first) if first > 0 else None,
            until_age=min(plan.age_in(stop), limits.OLDEST_AGE),
            real_yield=self._real_yield,
        )
        cost = plan.cost_of_ladder(ladder)
        able = [
            i
            for i, own in enumerate(plan.accounts)
            if own.balance >= cost and not (own.inherited or own.sepp)
        ]
        if not able or not cost:
            return plan
        # Its interest is taxed each year in a taxable account, and a Roth is the last to be spent.
        account = max(able, key=lambda i: (plan.accounts[i].kind == "traditional", plan.accounts[i].balance))
        return edited(plan, {("ladders",): [ladder.model_dump(mode="json") | {"account": account}]})

    def words(self, plan: Plan, setting: str) -> str:
        if not plan.ladders:
            return "Buy no ladder, since no account can pay for it or there is no gap to bridge"
        [ladder] = plan.ladders
        months = plan.months_of_ladder(ladder)
        first, last = ((plan.start_month + month) // 12 for month in (months[0], months[-1]))
        return (
            f"Put {wording.about_dollars(plan.cost_of_ladder(ladder))} of {account_names(plan)[ladder.account]} in "
            f"TIPS that pay {wording.dollars(ladder.amount)} a year from {first} to {last}, if they yield "
            f"{wording.percent(ladder.real_yield)}"
        )

    @cached_property
    def _real_yield(self) -> float:
        """No more than the plan's own bonds earn, so that the ladder gains by its safety alone."""
        bonds = np.array([asset.kind == "bonds" for asset in self.plan.held_assets], np.float64)
        if not bonds.any():
            return _TIPS_YIELD
        return round(
            min(max(real_growth(self.plan, bonds / bonds.sum(), 50.0, None), 0.0), _HIGHEST_TIPS_YIELD), 3
        )


class Optimizer(PlanChoice):
    key, title = "optimizer", "The optimizer"

    @property
    def settings(self) -> list[str]:
        if self.plan.is_optimized or not has_money_to_convert(self.plan) or not self.plan.is_taxed:
            return []
        with suppress(PlanError):  # it takes fewer futures than the simple rules
            return ["on"] if with_optimizer(self.plan) else []
        return []

    def applied(self, plan: Plan, setting: str) -> Plan:
        return with_optimizer(without_conversions(plan))

    def words(self, plan: Plan, setting: str) -> str:
        return "Let the optimizer plan withdrawals and Roth conversions each January"


def choices_in(plan: Plan) -> dict[str, PlanChoice]:
    """The plan's choices, in the order in which they are applied and searched: the likeliest gains first."""
    people = sorted(plan.everyone, key=lambda person: -plan.claimant(person).pia)
    others = (StockShare, RothConversions, WithdrawalOrder, Harvesting, Bridge, Optimizer)
    choices = [*(ClaimingAge(plan, person) for person in people), *(kind(plan) for kind in others)]
    return {choice.key: choice for choice in choices if choice.settings}


def with_settings(plan: Plan, choices: Mapping[str, PlanChoice], settings: Mapping[str, str]) -> Plan:
    for key, choice in choices.items():
        if key in settings:
            plan = choice.applied(plan, settings[key])
    return plan
