"""Sets up a year's state tax for a household: where it lives, and where its property is."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from outlast.arrays import Amount, Floats, collapse_flag, pick
from outlast.law.federal.tax_return import Filer
from outlast.law.states.catalog import BASE_YEAR, state_law
from outlast.law.states.flat_rate import EXCLUSION_AGE
from outlast.law.states.lines import FIRST_AGE_NOT_EARLY
from outlast.law.states.tax_return import StateFiler
from outlast.law.years import last_published_year
from outlast.plan.ownership import ownerships
from outlast.plan.schema.tax import Move, StateTax, UsTax
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.property import gain_on_sale
from outlast.simulation.tax.several_states import SeveralStates, State, Stay
from outlast.simulation.tax.state import FlatState, OwnState, TaxedContributions


@dataclass
class Residence:
    """Which state taxes each part of a year."""

    schedule: Schedule
    lives: Lives
    year: PlanYear
    periods: list[Period]  # the plan's own months, after any that come before it starts
    filer: Filer
    prices: Floats
    contributions: TaxedContributions

    def state(self) -> State | SeveralStates | None:
        plan, stop = self.schedule.plan, self.year.span.stop
        assert isinstance(plan.tax, UsTax)
        if not plan.tax.state.moves and not any(held.state for held in plan.properties):
            return self._state(plan.tax.state)
        january = 12 * self.year.number - plan.start_month
        edges = sorted({january, stop, *(month for month, _ in plan.moves if january < month < stop)})
        homes = {range(*months): plan.residence_in(months[0]) for months in pairwise(edges)}
        stays = [self._stay(months, home.code or "", stop - january) for months, home in homes.items()]
        if len(stays) == 1 and not stays[0].elsewhere:
            return self._state(*homes.values())
        # An owner who lives elsewhere pays no local tax.
        laws: dict[str, StateTax | Move] = {
            key: StateTax(code=key) if key else plan.tax.state for stay in stays for key in stay.elsewhere
        }
        laws |= {home.code or "": home for home in homes.values()}
        states = {key: state for key, law in laws.items() if (state := self._state(law))}
        return SeveralStates(states, stays) if states else None

    def _stay(self, months: range, key: str, months_in_year: int) -> Stay:
        schedule, dated = self.schedule, TaxableIncome()
        elsewhere: dict[str, TaxableIncome] = {}
        for period in self._parts(months):
            dated += schedule.recurring.income(period) + schedule.one_off.income(period)
            for state, rent in schedule.rent_by_state.items():
                if state != key and not rent.is_empty(period.months):
                    elsewhere[state] = elsewhere.get(state, TaxableIncome()) + TaxableIncome(
                        rental=period.value(rent)
                    )
        january = 12 * self.year.number - schedule.plan.start_month
        for ownership in ownerships(schedule.plan):
            # A sale in the month of a move comes before it.
            is_sold = ownership.bought < ownership.sold < self.year.span.stop and ownership.sold >= january
            if is_sold and max(ownership.sold - 1, january) in months:
                dated += (
                    sale := gain_on_sale(schedule.plan, ownership, self.lives, self.periods[-1].price_at)
                )
                if ownership.state != key:
                    elsewhere[ownership.state] = elsewhere.get(ownership.state, TaxableIncome()) + sale
        return Stay(key, len(months) / months_in_year, dated, elsewhere)

    def _parts(self, months: range) -> Iterator[Period]:
        for period in self.periods:
            if part := range(max(months.start, period.months.start), min(months.stop, period.months.stop)):
                yield period.only(part)

    def _state(self, home: StateTax | Move) -> State | None:
        schedule, lives, filer, plan = self.schedule, self.lives, self.filer, self.schedule.plan
        number = self.year.number
        alive = [collapse_flag(lives.alive(person, self.year.span.start)) for person in plan.everyone]
        if isinstance(home, StateTax) and home.rate:
            december = number * 12 + 11 - plan.start_month
            excludes = [
                own & (plan.month_of(EXCLUSION_AGE, who) <= december) for who, own in enumerate(alive)
            ]
            return FlatState(home, self.periods[-1].january_price, filer.joint, excludes)
        if home.code is None or not state_law(home.code, number).taxes_income:
            return None
        ages = [number - who.born.year for who in plan.people]
        # The states' figures are a year older than the federal ones.
        behind = max(min(plan.start_year, last_published_year()) - BASE_YEAR, 0)
        index: Amount = schedule.price_level(self.year, self.prices, lives, BASE_YEAR)
        index = index * (1 + lives.fixed(schedule.mean_inflation)) ** behind
        as_head, dependents = (
            filer.head_of_household | filer.surviving_spouse,
            filer.children + filer.other_dependents,
        )
        return OwnState(
            home.code,
            home.local_rate,
            StateFiler(
                number, filer.joint, pick(alive[0], ages[0], ages[-1]), ages[-1], as_head, dependents, index
            ),
            pays_the_pensions=home.code == plan.residence_in(-1).code,
            late=[pick(alive[who], False, ages[who] >= FIRST_AGE_NOT_EARLY) for who in (0, -1)],
            contributions=self.contributions,
        )
