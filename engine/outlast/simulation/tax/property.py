"""The part of a return that property makes and no table can hold: gains on sales, and rental losses."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from outlast.arrays import Amount, Count, above_zero, add, any_path, larger, safe_ratio, tally
from outlast.dates import NEVER
from outlast.law.federal.real_estate import (
    USE_TEST_MONTHS,
    accumulated_depreciation,
    home_sale_exclusion,
    joint_step_up_share,
    rental_gain,
    taxable_home_gain,
)
from outlast.plan import Plan
from outlast.plan.ownership import Ownership, is_main_home, ownerships
from outlast.plan.schema.tax import UsTax
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.property import PriceAt, cash_moment, depreciation, prices_when_bought
from outlast.simulation.tax.income import TaxableIncome

_MODEST_HOME = 1_500_000  # Maryland's surtax spares a main home that is sold for less


def with_property(
    income: TaxableIncome, plan: Plan, lives: Lives, period: Period, loss_carried: Amount
) -> TaxableIncome:
    """A year's income with its sales. A rental loss waits for later rent, or for a sale."""
    first, stop = period.months.start, period.months.stop
    if first == 0 and not (isinstance(plan.tax, UsTax) and plan.tax.income_so_far is not None):
        first = -plan.months_gone
    owned = [ownership for ownership in ownerships(plan) if ownership.bought < ownership.sold]
    rentals = [ownership for ownership in owned if ownership.held.kind == "rental"]
    released: Amount = 0.0
    for ownership in owned:
        if first <= ownership.sold < stop:
            sale = gain_on_sale(plan, ownership, lives, period.price_at)
            income += sale
            if ownership in rentals:
                # The losses of all rentals are pooled, so only the last sale frees more than its own gain.
                is_last = not any(other.is_owned(stop) for other in rentals)
                released = released + (np.inf if is_last else above_zero(sale.gains))
    if not rentals:
        return income
    months = range(first, stop)
    net = (
        income.rental
        - loss_carried
        - add(*(_more_depreciation(plan, each, lives, period, months) for each in rentals))
    )
    allowed = larger(net, -released)
    return replace(income, rental=allowed, rental_loss_carried=allowed - net)


class _StepUp(NamedTuple):
    """What a couple's first death does to a property that they own together."""

    month: Count
    share: Amount
    value: Amount  # of the whole property, then

    def fresh_depreciation(self, ownership: Ownership, month: int) -> Amount:
        """Return all that the part which is stepped up has written off since, before a month begins."""
        building = self.share * self.value * safe_ratio(ownership.held.building, ownership.basis)
        last = min(month - 1, ownership.sold)
        return accumulated_depreciation(building, self.month, last, last == ownership.sold)


def _step_up(
    plan: Plan, ownership: Ownership, lives: Lives, before: int, price_at: PriceAt
) -> _StepUp | None:
    death = np.minimum(lives.deaths[0], lives.deaths[-1])
    if not plan.is_couple or not any_path(stepped_up := (death > ownership.bought) & (death <= before)):
        return None
    month = np.clip(death, ownership.first, before)
    years = (plan.start_month + month - 1) // 12
    shares = [
        joint_step_up_share(plan.state_in(year)) for year in range(plan.start_year - 1, np.max(years) + 1)
    ]
    share = np.take(shares, years - plan.start_year + 1) * stepped_up
    return _StepUp(month, share, ownership.value(month) * price_at(month))


def _more_depreciation(
    plan: Plan, ownership: Ownership, lives: Lives, period: Period, months: range
) -> Amount:
    """Return what a step-up adds to a rental's depreciation over some months."""
    if not ownership.held.building or ownership.sold < months.start:
        return 0.0
    if (
        step_up := _step_up(plan, ownership, lives, min(months[-1], ownership.sold), period.price_at)
    ) is None:
        return 0.0
    old = depreciation(ownership, months.stop) - depreciation(
        ownership, np.maximum(step_up.month, months.start)
    )
    fresh = step_up.fresh_depreciation(ownership, months.stop) - step_up.fresh_depreciation(
        ownership, months.start
    )
    return fresh - step_up.share * old * prices_when_bought(plan, ownership, period.price_at)


def gain_on_sale(plan: Plan, ownership: Ownership, lives: Lives, price_at: PriceAt) -> TaxableIncome:
    """Return the taxable gain on a sale, after the step-up, the section 121 exclusion and recapture."""
    sold, happens = ownership.sold, tally(lives.end > ownership.sold)
    price = price_at(cash_moment(plan, sold))
    proceeds, bought_at = ownership.proceeds * price, prices_when_bought(plan, ownership, price_at)
    basis, written_off = ownership.basis * bought_at, depreciation(ownership, sold + 1) * bought_at
    if step_up := _step_up(plan, ownership, lives, sold, price_at):
        basis = basis + step_up.share * (step_up.value - basis)
        written_off = (1 - step_up.share) * written_off + step_up.fresh_depreciation(ownership, sold + 1)
    if ownership.held.kind == "rental":
        gain, unrecaptured = (each * happens for each in rental_gain(proceeds, basis, written_off))
        taxed = above_zero(gain)  # a loss is ordinary (section 1231)
        return TaxableIncome(
            gains=taxed, property_gains=taxed, unrecaptured_gain=unrecaptured, other=gain - taxed
        )
    death = np.minimum(lives.deaths[0], lives.deaths[-1])
    used = int(is_main_home(plan, ownership, np.arange(sold - USE_TEST_MONTHS, sold)).sum())
    exclusion = home_sale_exclusion(
        plan.is_couple & (death > sold), sold - death if plan.is_couple else NEVER, used
    )
    gain = taxable_home_gain(proceeds, basis, exclusion, _unqualified_share(plan, ownership)) * happens
    is_modest = any_path(exclusion) & (ownership.value(sold) * price < _MODEST_HOME)
    return TaxableIncome(gains=gain, property_gains=gain, modest_home_gains=gain * is_modest)


def _unqualified_share(plan: Plan, ownership: Ownership) -> float:
    """Return the share of a home's months in the plan in which it was not the main one, but would later be."""
    is_main = is_main_home(plan, ownership, np.arange(ownership.first, ownership.sold))
    return float((~is_main[: np.flatnonzero(is_main)[-1]]).sum() / len(is_main)) if is_main.any() else 0.0
