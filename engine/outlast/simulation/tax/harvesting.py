"""December's sales that are made only for their tax, and are bought back at once."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import (
    Amount,
    Bools,
    Floats,
    above_zero,
    add,
    any_path,
    less,
    safe_ratio,
    select_paths,
    smaller,
    times,
)
from outlast.law.federal.room import room_for_free_gains
from outlast.simulation.cash import CashManager
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.rules import TaxYear
from outlast.simulation.tax.us_rules import UsTaxYear

_CLOSE_ENOUGH = 0.5  # dollars of gain
_FREE = 1e-4  # dollars of cost: less is rounding


def harvest_losses(cash: CashManager, harvests: Amount) -> None:
    """Realize the loss of each lot that is under its basis, on the paths where `harvests` is 1."""
    if not any_path(harvests):
        return
    accounts, income = cash.accounts, cash.totals.taxable
    for account, lots in accounts.lots.items():
        losses = [
            times(smaller(gain, 0.0), harvests)
            for gain in lots.unrealized(accounts.holdings.balances[account])
        ]
        lots.realize(*losses)
        income.gains = add(income.gains, *losses)
        cash.totals.harvested_losses = less(cash.totals.harvested_losses, add(*losses))


def harvest_gains(cash: CashManager, rules: TaxYear, income: TaxableIncome, harvests: Amount) -> Amount:
    """Realize as much gain as adds nothing to the cost of a year's `income`, from every lot alike. Returns it."""
    accounts = cash.accounts
    held = {
        account: [above_zero(gain) for gain in lots.unrealized(accounts.holdings.balances[account])]
        for account, lots in accounts.lots.items()
    }
    unrealized = np.asarray(add(*(gain for gains in held.values() for gain in gains)))
    if not any_path(unrealized):
        return 0.0
    realized = free_gains(rules, income, unrealized * harvests)
    share = safe_ratio(realized, unrealized)
    for account, gains in held.items():
        accounts.lots[account].realize(*(times(gain, share) for gain in gains))
    cash.totals.taxable.gains = add(cash.totals.taxable.gains, realized)
    cash.totals.harvested_gains = realized
    return realized


def free_gains(rules: TaxYear, income: TaxableIncome, most: Floats) -> Floats:
    """The gain, up to `most` and the top of the 0% band, before the first dollar that costs anything."""
    if isinstance(rules, UsTaxYear):
        filed = rules.returns(income)
        most = np.minimum(most, room_for_free_gains(rules.filer, filed.gross.income, filed.expenses))
    free, paths = np.zeros_like(most), np.flatnonzero(most > _CLOSE_ENOUGH)
    if not len(paths):
        return free
    year = select_paths(_Year(rules, income, _costs(rules, income) + 0 * most), paths)

    # Most paths have no room at all, or all of it. Only the rest are searched.
    is_open = year.is_unchanged(np.full(len(paths), _CLOSE_ENOUGH))
    is_free = is_open & year.is_unchanged(most[paths])
    free[paths] = most[paths] * is_free
    if len(rest := np.flatnonzero(is_open & ~is_free)):
        free[paths[rest]] = select_paths(year, rest).last_free_dollar(most[paths[rest]])
    return free


@dataclass
class _Year:
    rules: TaxYear
    income: TaxableIncome
    costs: Floats  # without any harvest

    def change(self, gain: Floats) -> Floats:
        return _costs(self.rules, self.income + TaxableIncome(gains=gain)) - self.costs

    def is_unchanged(self, gain: Floats) -> Bools:
        return np.asarray((np.abs(self.change(gain)) <= _FREE).all(axis=0))

    def last_free_dollar(self, too_much: Floats) -> Floats:
        low, high = np.zeros_like(too_much), too_much
        while any_path(is_wide := high - low > _CLOSE_ENOUGH):
            middle = (low + high) / 2
            is_free = self.is_unchanged(middle)
            low, high = np.where(is_wide & is_free, middle, low), np.where(is_wide & ~is_free, middle, high)
        # The dollar that reaches the poverty line lowers the premium, and so is taken too.
        return np.where((self.change(high) <= _FREE).all(axis=0), high, low)


def _costs(rules: TaxYear, income: TaxableIncome) -> Floats:
    """What a gain must not add to: (each charge, paths). Using up a carried loss counts as one."""
    assessment = rules.assess(income)
    later = rules.health.later_surcharge(assessment.magi) if isinstance(rules, UsTaxYear) else 0.0
    costs = (*vars(assessment.charges).values(), later, -assessment.loss_carried)
    return np.array(np.broadcast_arrays(*costs)).reshape(len(costs), -1)
