"""The savings that each level of spending needs in each January, for a given chance of lasting.

The whole plan is run on futures of its own, at a few levels of spending. That gives each year's growth and net
outflow, and so, from the last year back, the least that would have lasted in each future. Tax depends on the
balances, so the run is made twice: the second time with each January's savings set to what the first found.
Savings are counted after the tax on their pre-tax part, so that one table serves any mix of accounts.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from outlast.arrays import Bools, Count, Floats, safe_ratio
from outlast.markets import draw_markets
from outlast.plan import Plan, edited
from outlast.plan.surrogates import with_holdout_paths, with_level_spending, with_simple_rule
from outlast.progress import Progress, no_progress
from outlast.simulation.cash import TaxReturn
from outlast.simulation.household import Household
from outlast.simulation.lives import Lives, draw_lives
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.income import TaxableIncome, personal_line

_FUTURES = 2_000
_LEVELS_RUN = np.array([0.5, 0.8, 1.15, 1.7, 3.0, 10.0])  # as multiples of the plan's spending, rounded
_LEVELS = np.append(0.0, np.geomspace(0.2, 10.0, 48))  # outflows are nearly linear between those that are run
_SPARE = 0.15  # of a year's spending, so that the accounts of a future that only just lasts keep their mix
_FEWEST_ALIKE = 150  # futures. A rarer household borrows those of the years around it
_TABLES_KEPT = 4

_tables: dict[object, "RequiredWealthTable"] = {}


@dataclass(frozen=True, eq=False)
class _RequiredWealth:
    savings: Floats  # real, and after tax: (years, chances, levels)
    tax_rate: Floats  # on the pre-tax money that pays for each level from then on: (years, levels)


@dataclass(frozen=True, eq=False)
class RequiredWealthTable:
    """The savings that each level of spending needs, by year and by chance of lasting."""

    levels: Floats  # of the whole household's yearly spending, rising
    needs: dict[int | None, _RequiredWealth]  # by who is alive. Fixed lifespans have one entry, under None

    def spending_at(self, year: PlanYear, wealth: Floats, untaxed: Floats, lives: Lives) -> Floats:
        """The spending that has each of the chances, given a year's real opening wealth: (chances, paths)."""
        alive = _who_is_alive(lives, year.span.start)
        found: Floats = np.zeros(1)
        for household, needs in self.needs.items():
            levels = np.zeros((needs.savings.shape[1], len(wealth)))
            for _ in range(3):  # the tax rate depends a little on the level
                spendable = wealth - untaxed * np.interp(levels, self.levels[:-1], needs.tax_rate[year.index])
                rows = zip(spendable, needs.savings[year.index], strict=True)
                levels = np.array([np.interp(held, needed, self.levels) for held, needed in rows])
            found = levels if household is None else np.where(alive == household, levels, found)
        return found


class _Years(NamedTuple):
    """What the run found, in real terms. Each is (years, paths)."""

    growth: Floats
    outflow: Floats  # at the year's end
    untaxed_share: Floats  # of the opening savings
    tax_rate: Floats  # on that outflow, had all of it been pre-tax money


def required_wealth(
    plan: Plan, chances: tuple[float, ...], progress: Progress = no_progress
) -> RequiredWealthTable:
    """A plan's table. A small change of spending finds it already made."""
    scale = 2 ** (round(2 * math.log2(max(plan.spending.amount, 1_000.0))) / 2)
    pilot = _pilot(plan)
    key = (pilot.sha256, scale, chances)
    if (table := _tables.get(key)) is None:
        table = _tables[key] = _tabulate(pilot, scale, chances, progress)
        for oldest in list(_tables)[:-_TABLES_KEPT]:
            _tables.pop(oldest, None)
    return table


def _pilot(plan: Plan) -> Plan:
    """The plan at $1 a year, on other futures. Nobody foresees a stress in the markets, so there is none."""
    pilot = with_holdout_paths(with_simple_rule(plan), _FUTURES)
    care = [stress.model_dump(mode="json") for stress in plan.care]
    return edited(with_level_spending(pilot, 1.0), {("market", "stress"): care, ("name",): ""})


def _tabulate(
    plan: Plan, scale: float, chances: tuple[float, ...], progress: Progress
) -> RequiredWealthTable:
    schedule, futures = Schedule(plan), range(plan.simulation.paths)
    lives, columns = draw_lives(plan, futures), np.tile(futures, len(_LEVELS_RUN))
    draws = draw_markets(plan, futures, plan.months).take(columns)
    levels, years = scale * _LEVELS_RUN.repeat(len(futures)), len(schedule.years)

    opening = levels * np.clip(np.arange(years, 0, -1) / 2, 2, 20)[:, None]
    for _ in range(2):
        found = _run(
            Household(schedule, draws, lives.take(columns), keep_ledger=True, spending_scale=levels),
            opening,
            progress,
        )
        opening = _least_that_lasts(found.growth, found.outflow) + _SPARE * levels

    weights = _interpolation(_LEVELS, _LEVELS_RUN)
    found = _Years(*(weights @ each.reshape(years, len(_LEVELS_RUN), -1) for each in found))
    drawn = np.maximum(found.outflow, 0.0)
    needed, all_drawn, all_tax = (  # (years, levels, futures)
        _least_that_lasts(found.growth, each)
        for each in (found.outflow, drawn, drawn * found.tax_rate.clip(0, 0.6))
    )
    alive = np.array(
        [_who_is_alive(lives, year.span.start) + np.zeros(len(futures)) for year in schedule.years]
    )
    households: list[int | None] = [*range(1, 2 ** len(plan.people))] if plan.has_random_lifespans else [None]
    needs = {}
    for who in households:
        progress(0.0)
        counted = alive >= 0 if who is None else alive == who
        rate = safe_ratio(*(np.einsum("ylf,yf->yl", each, counted) for each in (all_tax, all_drawn)))
        after_tax = needed * (1 - rate[..., None] * found.untaxed_share.clip(0, 1))
        needs[who] = _RequiredWealth(_with_far_point(_quantiles(after_tax, counted, chances)), rate)
    return RequiredWealthTable(scale * _with_far_point(_LEVELS), needs)


def _run(household: Household, opening: Floats, progress: Progress) -> _Years:
    """Live through the plan, with real savings set to `opening` in each year in which spending may have started."""
    accounts, prices = household.cash.accounts, household.draws.prices
    found = _Years(np.ones_like(opening), *np.zeros((3, *opening.shape)))
    for year in household.schedule.years:
        if year.span.start >= household.lives.months:
            break
        row, before, after = year.index, prices[year.span.start], prices[year.span.stop]
        if year.span.stop > household.schedule.spending_starts.min():
            accounts.resize(opening[row] * before)
        found.untaxed_share[row] = safe_ratio(accounts.untaxed, accounts.wealth)
        household.open_year(year)
        totals, grown = household.cash.totals, before / after
        for month in year.months:
            progress(0.0)
            wealth, earned = accounts.wealth, totals.growth - totals.fees
            household.step(month)
            grown = grown * (1 + (totals.growth - totals.fees - earned) / np.maximum(wealth, 1.0))
        household.close_year()
        found.growth[row] = np.clip(grown, 0.05, 20.0)
        outflow = (
            totals.start_balance / before * found.growth[row]
            - (accounts.wealth - totals.shortfall - totals.borrowed) / after
        )
        found.outflow[row] = outflow * (household.lives.end > year.span.start)
        assert totals.tax_return is not None
        found.tax_rate[row] = _tax_rate(totals.tax_return, np.maximum(outflow, 1_000.0) * after)
    return found


def _tax_rate(filed: TaxReturn, drawn: Floats) -> Floats:
    """The share of a sum that tax would take, were it the year's only distribution."""
    income = filed.income
    without = replace(
        income,
        first_retirement=income.first_pensions,
        second_retirement=income.second_pensions,
        **{
            personal_line(owner, line): 0.0
            for owner in (0, 1)
            for line in ("workplace", "conversions", "early")
        },
    )
    low, high = (
        filed.rules.income_tax(each).total
        for each in (without, without + TaxableIncome(first_retirement=drawn))
    )
    return np.asarray((high - low) / drawn)


def _least_that_lasts(growth: Floats, outflow: Floats) -> Floats:
    needed, later = np.zeros_like(outflow), np.zeros_like(outflow[0])
    for year in reversed(range(len(outflow))):
        later = needed[year] = np.maximum(later + outflow[year], 0.0) / np.maximum(growth[year], 0.05)
    return needed


def _interpolation(wanted: Floats, known: Floats) -> Floats:
    """The matrix that takes values at the `known` points to those at the `wanted`, along straight lines."""
    left = np.clip(np.searchsorted(known, wanted) - 1, 0, len(known) - 2)
    share, rows = (wanted - known[left]) / (known[left + 1] - known[left]), np.arange(len(wanted))
    weights = np.zeros((len(wanted), len(known)))
    weights[rows, left], weights[rows, left + 1] = 1 - share, share
    return weights


def _quantiles(needed: Floats, counted: Bools, chances: tuple[float, ...]) -> Floats:
    """The quantiles of each year and level, over the futures that are `counted` in it: (years, chances, levels)."""
    table, counts = np.zeros((len(needed), len(chances), needed.shape[1])), counted.sum(axis=1)
    for year in range(len(needed)) if counts.any() else ():
        nearest = np.argsort(np.abs(np.arange(len(needed)) - year), kind="stable")
        enough = nearest[: np.searchsorted(np.cumsum(counts[nearest]), _FEWEST_ALIKE) + 1]
        table[year] = np.quantile(
            np.hstack([needed[row][:, counted[row]] for row in enough]), chances, axis=1
        )
    return np.maximum.accumulate(table, axis=-1)


def _with_far_point(values: Floats) -> Floats:
    """The values with one more, far along the line through the last two."""
    far = values[..., -1:] + 1e6 * (values[..., -1:] - values[..., -2:-1])
    return np.concatenate([values, far], axis=-1)


def _who_is_alive(lives: Lives, month: int) -> Count:
    """1 for the first person alone, 2 for the second, 3 for both."""
    alive: Count = sum(lives.alive(person, month) * 2**person for person in range(len(lives.deaths)))
    return alive
