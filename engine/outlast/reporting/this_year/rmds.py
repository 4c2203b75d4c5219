"""The first year's required distributions, account by account."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from outlast import wording
from outlast.law.accounts.distributions import rmd_start_age
from outlast.plan import Plan
from outlast.plan.schema.accounts import Account
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.accounts.rmds import distribution_rate, rmd_groups, taken_so_far
from outlast.simulation.schedule.clock import calendar_years


@dataclass(frozen=True)
class AccountRmd:
    """One account's required minimum distribution for this year."""

    index: int
    account: str
    sources: tuple[int, ...]  # the accounts that may supply it
    december_balance: float
    is_estimate: bool  # today's balance stands in for December's
    required: float
    taken: float
    left: float  # what another of the owner's IRAs gave beyond its own RMD counts too
    deadline: date


def first_rmds(plan: Plan) -> list[AccountRmd]:
    """The RMD of each account that has one in the plan's first year."""
    account_index, year = AccountIndex(plan), calendar_years(plan)[0]
    names, found = wording.distinct(account_index.names), []
    taken = defaultdict(float, taken_so_far(plan, account_index))
    for group in rmd_groups(account_index):
        accounts = {index: account_index.accounts[index] for index in group}
        balances = {
            i: own.balance if own.december_balance is None else own.december_balance
            for i, own in accounts.items()
        }
        required = {
            index: balances[index] * float(distribution_rate(plan, account, year, [True] * len(plan.people)))
            for index, account in accounts.items()
        }
        spare = sum(max(taken[index] - required[index], 0.0) for index in accounts)
        for index, account in accounts.items():
            short = max(required[index] - taken[index], 0.0)
            left, spare = max(short - spare, 0.0), max(spare - short, 0.0)
            if required[index]:
                is_estimate = account.december_balance is None and plan.months_gone > 0
                figures = (required[index], taken[index], left, _deadline(plan, account))
                found.append(AccountRmd(index, names[index], group, balances[index], is_estimate, *figures))
    return sorted(found, key=lambda rmd: rmd.index)


def _deadline(plan: Plan, account: Account) -> date:
    """December 31, or April 1 of the next year for an account's first RMD (26 U.S.C. 401(a)(9)(C))."""
    born, year = plan.people[account.owner].born.year, plan.start_year
    first_year = born + rmd_start_age(born)
    if account.delays_rmds:
        first_year = max(first_year, (plan.start_month + plan.month_of("retirement", account.owner)) // 12)
    return date(year + 1, 4, 1) if year == first_year and not account.inherited else date(year, 12, 31)
