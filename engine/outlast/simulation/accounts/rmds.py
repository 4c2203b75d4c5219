"""A year's required minimum distributions: each workplace plan's, and those of each person's IRAs together."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from outlast.arrays import Amount, Flag, Floats, add, any_path, excess, is_zero, times
from outlast.law.accounts.distributions import account_rmd_fraction
from outlast.law.accounts.inherited import InheritedIra
from outlast.law.accounts.ira import qcd_month
from outlast.plan import Plan
from outlast.plan.schema.accounts import Account
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanYear

_ALL = 1e18  # dollars: more than any account holds


@dataclass
class RmdTracker:
    """The year's required minimum distributions, and what is left of them."""

    required: dict[tuple[int, ...], Amount] = field(default_factory=dict)  # by the law
    # What is still to take, by the accounts that may supply it. It includes inherited and 72(t) payments.
    left: dict[tuple[int, ...], Amount] = field(default_factory=dict)

    @property
    def total(self) -> Amount:
        return add(*self.required.values())

    def after_earlier_months(self, taken: ByAccount) -> "RmdTracker":
        """Return what is required, and what is left, once these sums were taken before the plan starts."""
        return RmdTracker(RmdTracker(left=self.required).after(taken).left, self.after(taken).left)

    def after(self, parts: ByAccount) -> "RmdTracker":
        """What is left once these withdrawals have been made."""
        if not self.left:
            return self
        left = {}
        for accounts, due in self.left.items():
            taken = add(*(parts.get(account, 0.0) for account in accounts))
            if is_zero(taken) or any_path(due := excess(due, taken)):
                left[accounts] = due
        return RmdTracker(self.required, left)

    def parts(self, balances: Sequence[Floats]) -> ByAccount:
        """The withdrawals that meet what is left, as far as the balances allow."""
        parts: ByAccount = {}
        for accounts, due in self.left.items():
            for account in accounts:
                parts[account] = np.minimum(due, balances[account])
                due = due - parts[account]
        return parts


def rmd_groups(account_index: AccountIndex) -> list[tuple[int, ...]]:
    """The sets of accounts whose distributions the law adds together."""
    groups: dict[tuple[int, int | None], list[int]] = {}
    for index, account in enumerate(account_index.accounts):
        if account.kind == "traditional" or account.inherited:
            stands_alone = account.workplace or account.inherited or account.sepp
            groups.setdefault((account.owner, index if stands_alone else None), []).append(index)
    return [tuple(group) for group in groups.values()]


def taken_so_far(plan: Plan, account_index: AccountIndex) -> dict[int, float]:
    """Return what the plan says that each account has paid out this year, and so what counts toward its RMD."""
    taken, so_far = {index: account.rmd_taken for index, account in enumerate(plan.accounts)}, plan.so_far
    if so_far.gifts_from_ira and (givers := giving_iras(plan)):
        giver = max(givers, key=lambda index: taken[index] > 0)
        taken[giver] += max(so_far.gifts_from_ira - sum(taken[index] for index in givers), 0.0)
    groups = [group for group in rmd_groups(account_index) if account_index.kinds[group[0]] == "traditional"]
    # With several, nothing says whose RMD the other withdrawals met, and a wrong guess would bring a penalty.
    if so_far.withdrawals and len(groups) == 1 and groups[0][0] in taken:
        taken[groups[0][0]] += max(so_far.withdrawals - sum(taken[index] for index in groups[0]), 0.0)
    return {index: amount for index, amount in taken.items() if amount}


def giving_iras(plan: Plan) -> list[int]:
    """Return the IRAs whose owners are old enough to give from them when the plan starts."""
    return [
        index
        for index, account in enumerate(plan.accounts)
        if account.may_give and qcd_month(plan.people[account.owner].born) <= plan.start_month
    ]


def required_distributions(
    plan: Plan, account_index: AccountIndex, lives: Lives, year: PlanYear, balances: Floats
) -> RmdTracker:
    """Return what must come out in a whole year, from the balances at its start."""
    alive, tracker = [lives.alive(person, year.span.start) for person in plan.everyone], RmdTracker()
    for group in rmd_groups(account_index):
        required: Amount = 0.0
        for index in group:
            account, balance = account_index.accounts[index], balances[index]
            if year.index == 0 and account.december_balance is not None:
                balance = np.full_like(balance, account.december_balance)
            required = add(required, times(balance, distribution_rate(plan, account, year, alive)))
        due = required
        if account.inherited:
            rate = inherited_rate(plan, account, year.number)
            due = np.full_like(balance, _ALL) if rate == 1 else times(balance, rate)  # the year's growth too
        if not is_zero(due):
            tracker.required[group], tracker.left[group] = required, due
    return tracker


def inherited_rate(plan: Plan, account: Account, year: int, *, least: bool = False) -> float:
    """The share of an inherited account that comes out in a year: at its pace, or the `least` that the law allows."""
    facts = account.inherited
    assert facts is not None
    heir = plan.people[account.owner].born.year
    law = InheritedIra(heir, facts.died, facts.had_started_rmds, facts.stretch, account.kind == "roth")
    return law.required_fraction(year) if least or facts.pace == "minimum" else law.even_fraction(year)


def distribution_rate(plan: Plan, account: Account, year: PlanYear, alive: list[Flag]) -> Amount:
    """The share of an account that must come out in a year, given who is alive in January."""
    if account.inherited:
        return inherited_rate(plan, account, year.number, least=True)
    people = [account.owner, 1 - account.owner][: len(plan.people)]
    still_at_work = account.delays_rmds and plan.month_of("retirement", account.owner) > year.span[-1]
    born = [plan.people[person].born.year for person in people]
    return account_rmd_fraction(year.number, born, [alive[person] for person in people], still_at_work)
