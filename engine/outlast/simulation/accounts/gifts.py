"""Gifts to charity that an IRA pays directly (QCDs)."""

from itertools import repeat
from typing import TypeAlias

import numpy as np

from outlast.arrays import Amount, add, any_path, excess, is_zero, larger, smaller
from outlast.law.accounts.ira import qcd_limit
from outlast.law.years import last_published_year
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.accounts.rmds import giving_iras, rmd_groups
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule

# Dollars, by the IRAs that pay them.
Qcds: TypeAlias = dict[tuple[int, ...], Amount]


def planned_qcds(schedule: Schedule, period: Period, funds: Funds) -> Qcds:
    """The period's gifts that IRAs pay: first those whose RMD they stand in for, then the others."""
    eligible = [period.value(flow) for flow in schedule.gifts_from_ira]
    if all(map(is_zero, eligible)):
        return {}
    accounts = funds.account_index.accounts
    limit = qcd_limit(funds.year, period.january_price if funds.year > last_published_year() else 1.0)
    limits, plan = [limit] * len(eligible), schedule.plan
    if funds.year == plan.start_year and (given_so_far := plan.so_far.gifts_from_ira):
        for giver in giving_iras(plan)[:1]:
            limits[accounts[giver].owner] = excess(limit, given_so_far)
    gifts, room = larger(eligible[0], eligible[-1]), list(map(smaller, eligible, limits))
    iras = [group for group in rmd_groups(funds.account_index) if accounts[group[0]].may_give]
    planned: Qcds = {}
    for group, most in (
        *((group, funds.distributions.left.get(group, 0.0)) for group in iras),
        *zip(iras, repeat(np.inf)),
    ):
        owner, given = accounts[group[0]].owner, planned.get(group, 0.0)
        held = add(*(add(funds.balances[index], funds.in_ladders.get(index, 0.0)) for index in group)) - given
        part = smaller(smaller(gifts, room[owner]), smaller(most, held))
        planned[group], gifts, room[owner] = given + part, gifts - part, room[owner] - part
    return {group: amount for group, amount in planned.items() if any_path(amount)}


def by_first_account(qcds: Qcds) -> ByAccount:
    return {group[0]: amount for group, amount in qcds.items()}
