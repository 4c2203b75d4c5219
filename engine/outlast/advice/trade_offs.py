"""The choices that are the user's to make. One changes only when it is locked, or as a way to close a gap."""

from functools import cached_property

import numpy as np

from outlast import wording
from outlast.advice.choice import PlanChoice
from outlast.advice.choices import open_choices
from outlast.advice.claims import claiming_ages
from outlast.advice.conversions import has_money_to_convert
from outlast.edits.allocation import reachable_stock_shares, stock_share, with_stock_share
from outlast.edits.withdrawal_rule import with_optimizer
from outlast.markets.moments import real_growth
from outlast.plan import Plan, PlanError, edited, limits
from outlast.plan.schema.ladders import Ladder
from outlast.plan.walk import account_names
from outlast.simulation.schedule.timeline import Timeline

_HIGHEST_TIPS_YIELD, _TIPS_YIELD = 0.02, 0.01  # the second is for a plan that holds no bonds
_STOCK_SHARES = [tenths / 10 for tenths in range(2, 11)]
_SHORTEST_BRIDGE = 24  # months


class StockShare(PlanChoice):
    """The choice of the share in stocks. It changes only when the user locks it."""

    key, title = "stocks", "Share in stocks"

    @property
    def own(self) -> str:
        return f"{100 * stock_share(self.plan):.4g}"

    @property
    def settings(self) -> list[str]:
        return [f"{100 * share:.0f}" for share in reachable_stock_shares(self.plan, _STOCK_SHARES)]

    def accepts(self, setting: str) -> bool:
        return setting in (self.own, *(f"{100 * share:.0f}" for share in _STOCK_SHARES))

    def applied(self, plan: Plan, setting: str) -> Plan:
        return with_stock_share(plan, int(setting) / 100)

    def words(self, plan: Plan, setting: str) -> str:
        return f"Hold {100 * stock_share(plan):.0f}% in stocks, not {float(self.own):.0f}%"


class Bridge(PlanChoice):
    """A ladder that stands in for the largest benefit, or a percentage of it, until it is claimed."""

    key, title = "ladder", "A ladder until Social Security"

    @property
    def settings(self) -> list[str]:
        is_open = any(claiming_ages(self.plan, person) for person in self.plan.everyone)
        return ["50", "100", "150"] if is_open and self.plan.accounts and not self.plan.ladders else []

    def applied(self, plan: Plan, setting: str) -> Plan:
        """The plan as it is, if there is no gap to bridge or no account that can pay."""
        person = max(plan.everyone, key=lambda who: plan.claimant(who).pia * bool(claiming_ages(plan, who)))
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
        """Return a ladder's yield: no more than the plan's bonds earn, so that it gains by its safety alone."""
        bonds = np.array([asset.kind == "bonds" for asset in self.plan.held_assets], np.float64)
        if not bonds.any():
            return _TIPS_YIELD
        return round(
            min(max(real_growth(self.plan, bonds / bonds.sum(), 50.0, None), 0.0), _HIGHEST_TIPS_YIELD), 3
        )


class Optimizer(PlanChoice):
    """The choice of the optimizer in place of a simple rule. It changes only when the user locks it."""

    key, title = "optimizer", "The optimizer"

    @property
    def settings(self) -> list[str]:
        if self.plan.is_optimized or not has_money_to_convert(self.plan) or not self.plan.is_taxed:
            return []
        try:
            with_optimizer(self.plan)
        except PlanError:  # it takes fewer futures than the simple rules
            return []
        return ["on"]

    def applied(self, plan: Plan, setting: str) -> Plan:
        return with_optimizer(plan)

    def words(self, plan: Plan, setting: str) -> str:
        return "Let the optimizer plan withdrawals and Roth conversions each January"


def all_choices(plan: Plan) -> dict[str, PlanChoice]:
    """Return every choice that can be locked, in the order in which they are applied."""
    others = (kind(plan) for kind in (StockShare, Bridge, Optimizer))
    return open_choices(plan) | {choice.key: choice for choice in others if choice.settings}
