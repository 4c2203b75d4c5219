"""Tax as the optimizer plans on it. Every figure comes from the same code that charges the real tax."""

from typing import NamedTuple

import numpy as np

from outlast.arrays import Amount, Count, Floats, any_path, smaller
from outlast.dates import NEVER
from outlast.law.health.aca import credit_cliff
from outlast.law.health.medicare import IRMAA_LAG, tier_limits
from outlast.law.statutory import statutory
from outlast.optimizer.tax_curve import TaxCurve, bracket_curve, envelope
from outlast.plan.schema.tax import CustomTax, FlatTax
from outlast.simulation.lives import Lives
from outlast.simulation.optimized_withdrawals.forecast import Forecast
from outlast.simulation.optimized_withdrawals.horizon import WIDOWED_LONG_AGO, Horizon
from outlast.simulation.optimized_withdrawals.income_cost import IncomeCost
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.flows import Period
from outlast.simulation.tax.history import TaxHistory
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.state import FlatState
from outlast.simulation.tax.us_rules import UsTaxYear
from outlast.simulation.tax.us_year import dependents_ages

# The gains at which a single filer's tax is sampled, in today's dollars. A couple's are twice these.
_GAINS = np.array([0, 6e3, 15e3, 30e3, 50e3, 90e3, 200e3, 700e3])
# And the ordinary incomes, beside the federal edges, that trace a state's exclusions and brackets.
_STATE_POINTS = np.array([5e3, 12e3, 20e3, 35e3, 50e3, 65e3, 85e3, 150e3, 500e3])
_RICH = 1.2e6  # above this, every rate is at its top
_BENEFIT_STEP, _GAINS_STEP, _CHANCE_STEP = 500.0, 5_000.0, 0.1
NO_LIMIT = 1e8  # the program takes only finite figures


class TaxCurves:
    """Makes each year's tax curve, in today's dollars, and remembers it."""

    def __init__(self, forecast: Forecast) -> None:
        self._forecast = forecast
        self._made: dict[object, TaxCurve] = {}
        self.simple = None if forecast.under_us else self._simple()

    def of_year(
        self, horizon: Horizon, row: int, benefits: Floats, price_level: float, least_gains: float
    ) -> TaxCurve:
        """One year's curve, given the `benefits` of each possible household, and the gains that cannot be put off."""
        if self.simple is not None:
            return self.simple
        year, households = horizon.years[row], horizon.households
        chances = {0: 1.0}
        if households[1:]:
            # One survivor stands for both: the likelier.
            widowed = round((1 - households[0].chance[row]) / _CHANCE_STEP) * _CHANCE_STEP
            chances = {0: 1 - widowed, max((1, 2), key=lambda index: households[index].chance[row]): widowed}
        filers = tuple(
            _Filing(
                self._deaths(year, [int(death[row]) for death in households[index].deaths]),
                round(benefits[index] / _BENEFIT_STEP) * _BENEFIT_STEP,
                chance,
            )
            for index, chance in chances.items()
            if chance
        )
        key = (year.index, filers, price_level, least_gains // _GAINS_STEP * _GAINS_STEP)
        if key not in self._made:
            self._made[key] = self._us(year, *key[1:])
        return self._made[key]

    def _deaths(self, year: PlanYear, deaths: list[int]) -> tuple[int, ...]:
        """The deaths, as far as a year's tax depends on them: from a few years before it to that of its surcharge."""
        if not self._forecast.plan.has_random_lifespans:
            return tuple(deaths)
        first, reach = min(deaths), year.span.stop + 12 * IRMAA_LAG
        return tuple(
            max(death, year.span.start - WIDOWED_LONG_AGO)
            if death < min(max(deaths), reach) and death == first
            else NEVER
            for death in deaths
        )

    def _simple(self) -> TaxCurve:
        plan, given = self._forecast.plan, self._forecast.rule.gains_rate
        rate = plan.tax.rate if isinstance(plan.tax, FlatTax) else 0.0
        brackets, gains_rate = [(0.0, rate)], rate
        if isinstance(plan.tax, CustomTax):
            brackets = [(start / self._forecast.drift, rate) for start, rate in plan.tax.brackets]
            gains_rate = [rate for start, rate in plan.tax.gains_brackets if start <= plan.spending.amount][
                -1
            ]
        return bracket_curve(brackets, gains_rate if given is None else given)

    def _us(
        self, year: PlanYear, filings: tuple["_Filing", ...], price_level: float, least_gains: float
    ) -> TaxCurve:
        years = [_SampledYear(self._forecast, year, filing, price_level) for filing in filings]
        given = self._forecast.rule.gains_rate
        gains = least_gains + _GAINS * (1 + years[0].rules.filer.joint) if given is None else _GAINS[:1]
        ends = [0 * gains, _RICH + 0 * gains, 2 * _RICH + 0 * gains]
        ordinary = np.sort(np.vstack([*ends, *(each.edges(gains) for each in years)]), axis=0)
        tax = np.asarray(
            sum(
                each.cost(ordinary, gains) * filing.chance
                for each, filing in zip(years, filings, strict=True)
            )
        )
        top_rate = float((tax[-1, 0] - tax[-2, 0]) / (ordinary[-1, 0] - ordinary[-2, 0]))
        if given is not None:
            return TaxCurve(ordinary[:, 0], None, tax[:, 0], top_rate, given)
        top_gains_rate = float((tax[-1, -1] - tax[-1, 0]) / (gains[-1] - gains[0]))
        return envelope(ordinary, gains, tax, top_rate, top_gains_rate)


class _Filing(NamedTuple):
    """Who may file a year's return, with what benefits, and how likely that is."""

    deaths: tuple[int, ...]
    benefits: float
    chance: float


class _SampledYear:
    """What any income costs in one year ahead, in today's dollars."""

    def __init__(self, forecast: Forecast, year: PlanYear, filing: _Filing, price_level: float) -> None:
        self._forecast, self._benefits, schedule = forecast, filing.benefits, forecast.schedule
        lives, state = Lives(1, [*filing.deaths], []), 0
        if forecast.plan.has_random_lifespans:
            as_arrays: list[Count] = [np.array([death]) for death in filing.deaths]
            state = np.asarray(Lives(1, as_arrays, []).survivor_state(NEVER - 1)).item()
        prices = (1 + forecast.inflation) ** (np.arange(year.span.start + 1) / 12)
        prices[-1] *= price_level
        self._price = prices[-1] * forecast.drift
        period = Period(
            year.span, state, self._price, schedule.january_price(year, prices, lives), known_prices=prices
        )
        history = TaxHistory(forecast.plan, lives)
        history.earlier = forecast.earlier
        rules = history.rules(schedule, year, period, prices)
        assert isinstance(rules, UsTaxYear)
        # Earlier years set this year's surcharge, unless it is appealed: then it is taken to go by this one.
        rules.health.irmaa_a_month = np.inf if any_path(rules.health.may_appeal) else 0.0
        self.rules, scheduled = rules, schedule.recurring.income(period)
        self._costs, self._pay = scheduled.costs(), scheduled.wages + scheduled.profit
        if any(flow.tables and not flow.is_empty(year.span) for flow in schedule.gifts_from_ira):
            self._costs.charity = 0.0  # the program has IRAs give it

    def edges(self, gains: Floats) -> Floats:
        """The ordinary incomes at which the cost changes its rate: (points, levels of gains)."""
        points = [*IncomeCost(self.rules).edges(self._income(0.0, gains[None, None]))[:, 0] / self._price]
        if isinstance(state := self.rules.state, FlatState):
            untaxed = state.law.deduction + state.law.retirement_exclusion * sum(state.excludes)
            points.append(np.maximum(untaxed / self._forecast.drift - gains, 0))
        elif state is not None:
            points += [point + 0 * gains for point in _STATE_POINTS * (1 + self.rules.filer.joint)]
        return np.array(points)

    def cost(self, ordinary: Floats, gains: Floats) -> Floats:
        assessment = self.rules.assess(self._income(ordinary, gains))
        return np.asarray(
            (assessment.charges.total + self.rules.health.later_surcharge(assessment.magi)) / self._price
        )

    def _income(self, ordinary: Amount, gains: Amount) -> TaxableIncome:
        # Beyond pay, nearly all of it is retirement income, which matters only to a state.
        wages = smaller(ordinary * self._price, self._pay)
        each = (ordinary * self._price - wages) / 2
        return self._costs + TaxableIncome(
            wages=wages,
            gains=gains * self._price,
            social_security=self._benefits * self._price,
            first_retirement=each,
            second_retirement=each,
        )


def limits_ahead(horizon: Horizon, benefits: Floats) -> Floats | None:
    """Roughly, the income besides benefits that the plan's `magi_limit` allows in each year, in today's dollars."""
    forecast, plan = horizon.forecast, horizon.forecast.plan
    setting, joint = forecast.rule.magi_limit, horizon.alive(0) & horizon.alive(-1) & plan.is_couple
    if setting is None:
        return None
    years, counted = [year.number for year in horizon.years], statutory().taxable_benefits.upper_share
    if setting == "aca":
        limits = np.array(
            [
                credit_cliff(year, 1 + both + len(dependents_ages(plan, year)))
                for year, both in zip(years, joint, strict=True)
            ]
        )
        insured = sum(horizon.ahead(months.values) for months, _ in forecast.schedule.coverage.marketplace)
        limits, counted = np.where(insured > 0, limits, np.inf), 1.0
    elif setting == "irmaa":
        limits = np.array(
            [tier_limits(year + IRMAA_LAG, bool(both))[0] for year, both in zip(years, joint, strict=True)]
        )
        first = min(map(plan.medicare_month, plan.everyone)) - 12 * IRMAA_LAG
        limits = np.where([year.span.stop > first for year in horizon.years], limits, np.inf)
    else:
        limits = np.full(len(years), setting)
    allowed: Floats = np.minimum(limits / forecast.drift - counted * forecast.under_us * benefits, NO_LIMIT)
    return allowed
