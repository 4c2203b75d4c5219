"""States an outlook as a funding problem."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from outlast.arrays import Floats, Ints, above_zero
from outlast.law.accounts.distributions import stepped_up_share
from outlast.law.states.catalog import state_law
from outlast.optimizer.problem import AccountGroup, PeriodFlow, Problem
from outlast.simulation.optimized_withdrawals.horizon import Horizon
from outlast.simulation.optimized_withdrawals.pooling import AccountPool, AccountPooling
from outlast.simulation.optimized_withdrawals.tax import NO_LIMIT, TaxCurves, limits_ahead

# Under US law, the most years that one period stands for: the first periods', then all the later ones'.
_PERIOD_YEARS = (1, 2, 3, 5, 8)
# A change in the flows by this share of spending starts a new period.
_NOTABLE = 0.25
_MOST_SOLD = 0.1  # of a taxable account in a year, for spending
_WITH_TAX = 1.2  # roughly, what a dollar of spending takes from savings
# The weight on spending is meant for plans like the paper's, where a dollar a year grows to under this.
_USUAL_FUTURE_VALUE = 100.0


class ProblemBuilder:
    """The parts of the problem that do not depend on a path's price level or basis."""

    def __init__(self, horizon: Horizon, pooling: AccountPooling, curves: TaxCurves) -> None:
        self._horizon, self._curves, self.pools = horizon, curves, pooling.pools
        self._forecast = forecast = horizon.forecast
        cash_in = horizon.flow(forecast.cash_in)
        ordinary = horizon.flow(forecast.recurring_income + forecast.ordinary_receipts, from_january=True)
        ordinary[0] += horizon.ahead(forecast.ladder_interest)
        self._benefits = horizon.flow(forecast.benefits, from_january=True)
        self._benefits_by_household = [
            horizon.flow(forecast.benefits, household=each) for each in horizon.households
        ]
        gains = horizon.flow(forecast.gains, from_january=True)
        # Income whose tax the savings do not pay: a salary outside the ledger, and the months before the plan.
        self._taxed_elsewhere = float(horizon.flow(forecast.outside_wages, from_january=True)[0, 0])
        if horizon.years[0].index == 0:
            earlier = forecast.earlier.income
            benefits_taxed = earlier.social_security * forecast.share_of_benefits * (not forecast.under_us)
            ordinary[0, 0] += earlier.ordinary + benefits_taxed
            gains[0, 0] += earlier.dividends + above_zero(earlier.gains)
            self._benefits[0, 0] += earlier.social_security
            self._taxed_elsewhere += float(earlier.ordinary + benefits_taxed)
        self._benefits_by_household[0][:, 0] = self._benefits[:, 0]
        self._drawn = forecast.plan.spending.amount * horizon.spending_share - cash_in.sum(axis=0)
        self._limits = limits_ahead(horizon, self._benefits[0])
        self._first = self._first_years(cash_in.sum(axis=0), ordinary.sum(axis=0))
        self._years = np.diff(self._first, append=len(horizon.years))
        best = horizon.growth.max(axis=0)
        future_value = float(np.cumprod(best[::-1]).sum())
        self._taxable_groups: dict[float, AccountGroup] = {}
        self._problem = Problem(
            years=self._years.astype(float),
            groups=[self._group(pool) for pool in self.pools],
            curves=(),
            shortfall_weight=forecast.rule.shortfall_weight * max(future_value / _USUAL_FUTURE_VALUE, 1.0),
            cash_in=PeriodFlow(*self._mean(cash_in)),
            ordinary_income=PeriodFlow(*self._mean(ordinary)),
            gains=PeriodFlow(*self._mean(gains)),
            medical=PeriodFlow(*self._mean(horizon.flow(forecast.medical))),
            gifts=self._mean(np.max([pool.may_give for pool in self.pools], axis=0)),
            spending_share=self._mean(horizon.spending_share),
            deposit_limits=[self._mean(limit) for limit in pooling.deposit_limits],
            earned_income=self._mean(pooling.earned),
            income_limit=None if self._limits is None else self._mean(self._limits),
            may_cut=forecast.rule.may_cut,
            bequest_weights=self._bequest_weights(),
            carries_losses=forecast.rule.harvest_losses and forecast.under_us,
            delay=forecast.delay,
            inflation=forecast.inflation,
            # An IRA that is to pay gifts is better kept until it is clear how much they take.
            converts_early=forecast.under_us and not any(pool.may_give.any() for pool in self.pools),
            tie_break=3e-5,
            crumb=0.01,
        )

    def problem(self, price_level: float, basis_ratio: float, taxable: float) -> Problem:
        """The funding problem at a `price_level` over the first forecast, a basis ratio and a taxable balance."""
        horizon, forecast, problem = self._horizon, self._forecast, self._problem
        if basis_ratio not in self._taxable_groups:
            self._taxable_groups[basis_ratio] = self._taxable(basis_ratio)
        groups = [self._taxable_groups[basis_ratio], *problem.groups[1:]]

        price = price_level * (1 + forecast.inflation) ** (horizon.month / 12) * forecast.drift
        benefits = np.array([indexed + fixed / price for indexed, fixed in self._benefits_by_household])
        middles = self._first + (self._years - 1) // 2
        left = self._taxable_left(taxable)[middles]
        least_gains = left * groups[0].gains_yield
        curves = [
            self._curves.of_year(horizon, row, benefits[:, row], price_level, least)
            for row, least in zip(middles.tolist(), least_gains.tolist(), strict=True)
        ]
        elsewhere = np.zeros(len(curves))
        if self._taxed_elsewhere:
            elsewhere[0] = curves[0].at(self._taxed_elsewhere) - curves[0].at(0.0)
        cash_in = PeriodFlow(problem.cash_in.indexed + elsewhere, problem.cash_in.fixed)
        problem = replace(problem, groups=groups, curves=curves, cash_in=cash_in)
        if not forecast.rule.harvest_gains:
            return problem
        sold = (
            np.clip(self._drawn[middles] / (left + 1), 0.0, _MOST_SOLD)
            + forecast.taxed_shares.turnover[horizon.rows][middles]
        )
        return replace(problem, may_harvest=groups[0].gain_share * self._harvest_is_free, share_sold=sold)

    @cached_property
    def _harvest_is_free(self) -> Floats:
        """1 in the periods in which neither a state nor a health premium takes a share of every gain."""
        horizon, plan = self._horizon, self._forecast.plan
        homes = (plan.residence(year.number) for year in horizon.years)
        is_free = np.array(
            [
                home is not None
                and not (state_law(home.code).taxes_income if home.code else getattr(home, "rate", 0))
                for home in homes
            ]
        )
        for months, _ in self._forecast.schedule.coverage.marketplace:
            is_free &= horizon.ahead(months.values) == 0
        return np.asarray(is_free[self._first] * 1.0)

    def _bequest_weights(self) -> Floats | None:
        """The chance of each year being the last, shared between the closing balances on either side of it."""
        if (chances := self._horizon.last_death) is None:
            return None
        # Heirs can invest an early bequest. Undiscounted, the longest lives would decide everything.
        chances = chances / np.cumprod(self._horizon.growth.mean(axis=0))
        chances /= chances.sum()
        periods = np.repeat(np.arange(len(self._first)), self._years)
        done = (np.arange(len(chances)) - self._first[periods] + 1) / self._years[periods]
        weights = np.add.reduceat(chances * done, self._first)
        weights[:-1] += np.add.reduceat(chances * (1 - done), self._first)[1:]
        return weights

    def _first_years(self, cash_in: Floats, ordinary: Floats) -> Ints:
        """Where each period starts. Only the first is acted on, so under US law like years are merged later on."""
        horizon, schedule = self._horizon, self._forecast.schedule
        count = len(horizon.years)
        if not self._forecast.under_us:
            return np.arange(count)
        rules = [horizon.alive(0), horizon.alive(-1), horizon.lengths < 1]
        rules += [horizon.ahead(months.values) > 0 for months, _ in schedule.coverage.marketplace]
        rules += [horizon.ahead(schedule.coverage.appeals.values) > 0]
        rules += [] if self._limits is None else [self._limits < NO_LIMIT]
        rules += [
            np.array([schedule.plan.state_in(year.number) == code for year in horizon.years])
            for code in schedule.plan.state_codes
        ]
        # The year that empties an inherited account stands alone, or its tax would seem to be spread.
        rules += [np.cumsum(pool.rmd > 0.6) > past for pool in self.pools for past in (0, 1)]
        rules += [rule for pool in self.pools for rule in pool.rules > 0]
        changes = np.asarray(np.diff(rules, axis=1).any(axis=0))
        spending = self._forecast.plan.spending.amount
        flows = np.array([cash_in, ordinary, self._benefits[0]])
        changes |= (np.abs(np.diff(flows, axis=1)) > _NOTABLE * max(spending, 20_000)).any(axis=0)
        # A conversion ladder has a rung a year, and those that must be placed now are in the next five.
        changes[:5] |= any(pool.penalty[5:6].any() for pool in self.pools if pool.kind == "roth")
        firsts = [0]
        for year in range(1, count):
            longest = _PERIOD_YEARS[min(len(firsts), len(_PERIOD_YEARS)) - 1]
            if changes[year - 1] or year - firsts[-1] >= longest:
                firsts.append(year)
        return np.array(firsts)

    def _mean(self, yearly: Floats) -> Floats:
        mean: Floats = np.add.reduceat(yearly, self._first, axis=-1) / self._years
        return mean

    def _group(self, pool: AccountPool) -> AccountGroup:
        horizon, forecast = self._horizon, self._forecast
        inflow = sum(horizon.flow(forecast.contributions[account])[0] for account in pool.accounts)
        for account in forecast.rolled_in.keys() & pool.accounts:
            inflow = inflow + horizon.flow(forecast.rolled_in[account]).sum(axis=0)
        maturing = horizon.ahead(forecast.ladder_payments[pool.accounts].sum(axis=0))
        in_ladders = forecast.ladder_values[pool.accounts].sum(axis=0)[horizon.starts]
        taxed_share = 1 - self._mean(pool.untaxed)
        heirs_rate = forecast.plan.tax.heir_tax_rate if pool.kind in ("traditional", "hsa") else 0.0
        return AccountGroup(
            pool.kind,
            self._mean(self._growth(pool)),
            heirs_keep=1 - heirs_rate * taxed_share,
            taxed_share=taxed_share,
            maturing=self._mean(maturing),
            # The rest of the RMD on a ladder would have to come from selling it early.
            ladder_rmd=self._mean(np.minimum(pool.rmd * in_ladders, maturing)),
            may_give=self._mean(pool.may_give),
            rolls_out=self._mean(pool.rolls_out),
            inflow=self._mean(np.asarray(inflow)),
            penalty=self._mean(pool.penalty),
            owner=forecast.schedule.account_index.owners[pool.accounts[0]],
            may_deposit=self._mean(pool.may_deposit),
            rmd=self._mean(pool.rmd),
            converts_to=pool.converts_to,
            locked=self._mean(pool.locked) > 0,
        )

    def _growth(self, pool: AccountPool) -> Floats:
        sizes = self._forecast.sizes[pool.accounts]
        growth: Floats = sizes @ self._horizon.growth[pool.accounts] / sizes.sum()
        return growth

    def _taxable(self, basis_ratio: float) -> AccountGroup:
        horizon, shares = self._horizon, self._forecast.taxed_shares
        interest, dividends, turnover = (
            share[horizon.rows] * horizon.lengths
            for share in (shares.of("interest", "treasury_interest"), shares.of("dividends"), shares.turnover)
        )
        gain_share = np.full(len(interest), 1 - basis_ratio)
        if self._forecast.under_us:
            gain_share = self._gain_shares(
                1 - basis_ratio, shares.of(*shares.yields)[horizon.rows] * horizon.lengths, turnover
            )
        return replace(
            self._problem.groups[0],
            gain_share=self._mean(gain_share),
            interest_yield=self._mean(interest),
            gains_yield=self._mean(dividends + turnover * gain_share),
        )

    def _gain_shares(self, share: float, payout: Floats, turnover: Floats) -> Floats:
        """The part of the account that is gain: growth adds to it, and rebalancing and a death take from it."""
        horizon, forecast, pool = self._horizon, self._forecast, self.pools[0]
        growth = self._growth(pool) * (1 + forecast.inflation) ** horizon.lengths
        accounts = [forecast.schedule.account_index.accounts[index] for index in pool.accounts]
        state = forecast.plan.state_in((forecast.plan.start_month + min(horizon.deaths) - 1) // 12)
        stepped_up = sum(
            horizon.first_death(person)
            * np.average(
                [stepped_up_share(account.joint, account.owner == person, state) for account in accounts],
                weights=forecast.sizes[pool.accounts],
            )
            for person in forecast.plan.everyone
        )
        shares = []
        for grown, paid, sold, forgiven in zip(
            growth.tolist(), payout.tolist(), turnover.tolist(), np.asarray(stepped_up).tolist(), strict=True
        ):
            later = max(1 - (1 - share * (1 - sold)) / grown - paid / grown**0.5, 0.0)
            shares.append(share + forecast.delay * (later - share))
            share = later * (1 - forgiven)
        return np.array(shares)

    def _taxable_left(self, taxable: float) -> Floats:
        """Return roughly what is left in each year of a taxable balance that is spent first."""
        growth = np.cumprod(self._growth(self.pools[0]))
        left = growth * (taxable - np.cumsum(_WITH_TAX * np.maximum(self._drawn, 0.0) / growth))
        return np.asarray(np.maximum(left, 0.0))
