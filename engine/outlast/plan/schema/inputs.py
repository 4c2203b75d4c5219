"""The dates and other facts that follow from a household's inputs."""

from collections import defaultdict
from typing import Literal

from outlast.dates import NEVER, absolute_month, whole_months
from outlast.law.federal.payroll import net_earnings
from outlast.law.health.medicare import first_medicare_month
from outlast.law.social_security.benefits import (
    EARLIEST_SURVIVOR_AGE,
    Claimant,
    birth_month,
    full_retirement_age,
    pia_from_benefit,
)
from outlast.law.social_security.earnings_record import projected_pia
from outlast.law.years import last_published_year, law_for
from outlast.plan import limits
from outlast.plan.schema.cash_flows import Event, Income, Stream
from outlast.plan.schema.ladders import Ladder
from outlast.plan.schema.market import Asset
from outlast.plan.schema.parts import PlanParts
from outlast.plan.schema.so_far import YearSoFar
from outlast.plan.schema.strategy import (
    OptimizedWithdrawals,
)
from outlast.plan.schema.stress import LongTermCare
from outlast.plan.schema.tax import CustomTax, Move, StateTax, UsTax
from outlast.plan.schema.types import (
    Age,
    switched_on,
    years_from_retirement,
)

_NO_STATE = StateTax()


class PlanInputs(PlanParts):
    """A plan's parts with what follows from them, before they are checked against each other."""

    @property
    def start_month(self) -> int:
        """The first month, as an absolute month."""
        return absolute_month(self.start)

    def month_of(self, age: Age, person: int = 0) -> int:
        """The month, counted from the start, in which a person reaches an age. Negative if it is past."""
        who = self.people[person]
        years = who.retire_at + years_from_retirement(age) if isinstance(age, str) else age
        return absolute_month(who.born) + whole_months(years) - self.start_month

    def age_in(self, month: int, person: int = 0) -> float:
        """A person's age, in years, in a month counted from the start."""
        return (self.start_month + month - absolute_month(self.people[person].born)) / 12

    @property
    def savings(self) -> float:
        return sum(account.balance for account in self.accounts)

    def name_of(self, person: int) -> str:
        return self.people[person].name or ("You", "Partner")[person]

    @property
    def months(self) -> int:
        """The longest that the plan can run: to the last `plan_to`, or through the last year of the life table."""
        people = self.everyone
        if self.simulation.lifespan == "fixed":
            return max(self.month_of(self.people[person].plan_to, person) for person in people)
        oldest = max(self.month_of(limits.OLDEST_AGE - 1, person) for person in people)
        january = max(oldest + -(self.start_month + oldest) % 12, -(self.start_month % 12))
        return january + 12

    @property
    def held_assets(self) -> tuple[Asset, ...]:
        """The market's assets that some account may hold, in the market's order."""
        allocations = [point.allocation for point in self.portfolio.glide_path] or [self.portfolio.allocation]
        allocations += [account.allocation for account in self.accounts if account.allocation]
        return tuple(
            asset
            for asset in self.market.assets
            if any(allocation.get(asset.name) for allocation in allocations)
        )

    @property
    def start_year(self) -> int:
        return self.start_month // 12

    @property
    def everyone(self) -> range:
        """The index of each person."""
        return range(len(self.people))

    @property
    def is_couple(self) -> bool:
        return len(self.people) == 2

    def is_working(self, person: int) -> bool:
        """Whether a person has yet to retire when the plan starts."""
        return self.month_of("retirement", person) > 0

    @property
    def has_social_security(self) -> bool:
        """Whether anyone has a benefit on their own record, or on a former spouse's."""
        claims = (person.social_security for person in self.people)
        return any(claim.pia or claim.benefit or claim.earnings or claim.former_spouse for claim in claims)

    def claimant(self, person: int) -> Claimant:
        """A person as Social Security sees them."""
        born, claim = self.people[person].born, self.people[person].social_security
        claim_at = claim.claim_at or full_retirement_age(born)
        survivor_at, former = (
            claim.survivor_claim_at,
            claim.former_spouse.record if claim.former_spouse else None,
        )
        if former and survivor_at is None:
            survivor_at = max((self.start_month - birth_month(born)) / 12, EARLIEST_SURVIVOR_AGE)
        if not claim.benefit:
            pia = self.pia_from_record(person) if claim.earnings else claim.pia or 0.0
            return Claimant(born, pia, claim_at, survivor_at, former=former)
        claim_at = min(claim_at, self.age_in(0, person))
        pia = pia_from_benefit(born, claim.benefit, claim_at)
        return Claimant(born, pia, claim_at, survivor_at, in_payment=True, former=former)

    @property
    def has_random_lifespans(self) -> bool:
        return self.simulation.lifespan == "random"

    @property
    def replays_history(self) -> bool:
        return self.market.model == "history"

    @property
    def uses_sobol(self) -> bool:
        return self.simulation.sampling == "sobol" and not self.replays_history

    @property
    def care(self) -> list[LongTermCare]:
        return [stress for stress in switched_on(self.market.stress) if isinstance(stress, LongTermCare)]

    @property
    def is_taxed(self) -> bool:
        return self.tax.model != "none"

    @property
    def uses_us_law(self) -> bool:
        return self.tax.model == "us"

    @property
    def bracket_rates(self) -> list[float]:
        """The rates of the brackets that a conversion can fill."""
        if isinstance(self.tax, CustomTax):
            return [rate for _, rate in self.tax.brackets]
        return list(law_for(last_published_year()).income_tax.ordinary.rates) if self.uses_us_law else []

    @property
    def is_optimized(self) -> bool:
        return self.withdrawals.rule == "optimized"

    @property
    def converts_by_rule(self) -> bool:
        return self.conversions.rule != "none" and not self.is_optimized

    @property
    def has_flexible_spending(self) -> bool:
        return self.spending.rule != "constant"

    @property
    def may_cut_spending(self) -> bool:
        """Whether spending can fall below its amount without that being a failure."""
        return self.has_flexible_spending or self.optimizer_may_cut

    @property
    def months_gone(self) -> int:
        """The months of the first year that come before the plan starts."""
        return self.start_month % 12

    @property
    def so_far(self) -> YearSoFar:
        return self.tax.so_far if isinstance(self.tax, UsTax) else YearSoFar()

    @property
    def converted_so_far(self) -> float:
        """The first year's conversions before the plan starts. They may be told in two places, and count once."""
        in_roths = sum(account.past_conversions.get(self.start_year, 0.0) for account in self.accounts)
        return max(self.so_far.conversions or 0.0, in_roths) if self.uses_us_law else 0.0

    def has_worked_this_year(self, person: int) -> bool:
        return self.month_of("retirement", person) > -self.months_gone

    @property
    def higher_earner(self) -> int:
        """The person with the larger salary or, of two equal ones, the later retirement."""
        return max(self.everyone, key=lambda who: (self.people[who].salary, self.month_of("retirement", who)))

    @property
    def budgets_working_years(self) -> bool:
        """Whether salary is in the ledger from the first month, with living costs of its own."""
        return self.spending.while_working is not None

    def medicare_month(self, person: int) -> int:
        """The month, counted from the start, in which a person can first have Medicare."""
        return first_medicare_month(self.people[person].born) - self.start_month

    @property
    def on_marketplace(self) -> list[int]:
        """The people who may have to buy cover before Medicare."""
        young = (person for person in self.everyone if self.medicare_month(person) > -self.months_gone)
        return [person for person in young if self.people[person].health_cover == "marketplace"]

    @property
    def months_without_employer_cover(self) -> range:
        """The months from the last employee's retirement until the last person who buys cover has Medicare."""
        employees = (person for person, who in enumerate(self.people) if not who.self_employed)
        first = max([0, *(self.month_of("retirement", person) for person in employees)])
        return range(first, min(max(map(self.medicare_month, self.on_marketplace), default=0), self.months))

    @property
    def pays_medical_from_hsa(self) -> bool:
        """Whether an HSA pays medical costs before any other money does."""
        has_hsa = any(account.kind == "hsa" for account in self.accounts)
        return has_hsa and not self.is_optimized and self.withdrawals.order[-1] != "hsa"

    @property
    def moves(self) -> list[tuple[int, Move]]:
        """Each move to another state, with its month, in their order."""
        listed = switched_on(self.tax.state.moves) if isinstance(self.tax, UsTax) else []
        return sorted(((self.month_of(move.at_age), move) for move in listed), key=lambda dated: dated[0])

    def residence_in(self, month: int) -> StateTax | Move:
        """Return the state's tax in a month: the plan's own or, after a move, that move's."""
        own = self.tax.state if isinstance(self.tax, UsTax) else _NO_STATE
        return next((move for made, move in reversed(self.moves) if made <= month), own)

    def residence(self, year: int) -> StateTax | Move | None:
        """Return the state's tax in a year's December. It is None outside US law."""
        return self.residence_in(12 * year + 11 - self.start_month) if self.uses_us_law else None

    def state_in(self, year: int) -> str | None:
        residence = self.residence(year)
        return residence.code if residence else None

    @property
    def state_codes(self) -> list[str]:
        """The states whose own law the plan uses, without repeats."""
        if not isinstance(self.tax, UsTax):
            return []
        codes = [self.tax.state.code, *(move.code for move in switched_on(self.tax.state.moves))]
        codes += [held.state for held in switched_on(self.properties)]
        return list(dict.fromkeys(filter(None, codes)))

    def pia_from_record(self, person: int, before: int = NEVER) -> float:
        """Return the benefit at full retirement age, from an earnings record and the plan's own pay `before` a year."""
        who, future = self.people[person], self.future_earnings(person)
        counted = {year: pay for year, pay in future.items() if year < before}
        return projected_pia(who.born, who.social_security.earnings or {}, counted, self.start_year).pia

    def future_earnings(self, person: int) -> dict[int, float]:
        """Return a person's pay in each of the plan's years that their record lacks, in today's dollars."""
        who = self.people[person]
        record = who.social_security.earnings or {}
        kind: Literal["self_employment", "work"] = "self_employment" if who.self_employed else "work"
        salary = Income.model_construct(
            kind=kind, amount=who.salary, growth=who.salary_growth, until_age="retirement"
        )
        death = self.month_of(limits.OLDEST_AGE if self.has_random_lifespans else who.plan_to, person)
        future: dict[int, float] = defaultdict(float)
        for job in (
            salary,
            *(each for each in switched_on(self.incomes) if each.is_earned and each.owner == person),
        ):
            first = -self.months_gone if job.from_age is None else self.month_of(job.from_age, person)
            stop = death if job.until_age is None else min(self.month_of(job.until_age, person), death)
            for year, pay in job.by_year(self.start_month + first, self.start_month + stop, self.start_year):
                if year > max(record, default=0):
                    future[year] += float(net_earnings(pay)) if job.kind == "self_employment" else pay
        return future

    def first_month_of(self, stream: Stream, person: int) -> int:
        """Return the month in which an income or an expense starts. A pension by age waits for its first age."""
        first = 0 if stream.from_age is None else self.month_of(stream.from_age, person)
        return (
            max(first, self.month_of(min(stream.by_age), person))
            if isinstance(stream, Income) and stream.by_age
            else first
        )

    def level_months(self, stream: Stream, person: int) -> range:
        """Return the plan's months in which an income is paid and gets no raise. Any raises begin where it stops."""
        first = max(self.first_month_of(stream, person), 0)
        age = stream.raises_from_age if isinstance(stream, Income) else None
        return range(first, first if age is None else max(self.month_of(age, person), first))

    def months_of_event(self, event: Event) -> list[int]:
        """Each month, counted from the start, in which an event falls. Some may be past."""
        first = 0 if event.at_age is None else self.month_of(event.at_age, event.owner)
        if event.every is None:
            return [first]
        stop = self.months if event.until_age is None else self.month_of(event.until_age, event.owner)
        return list(range(first, stop, round(12 * event.every)))

    @property
    def has_property_or_debt(self) -> bool:
        return bool(switched_on((*self.properties, *self.loans)))

    @property
    def optimizer_may_cut(self) -> bool:
        return isinstance(self.withdrawals, OptimizedWithdrawals) and self.withdrawals.may_cut

    @property
    def weighs_lifespans(self) -> bool:
        """Whether the optimizer values each year by the chance of living to see it."""
        rule = self.withdrawals
        return isinstance(rule, OptimizedWithdrawals) and rule.weigh_lifespans and self.has_random_lifespans

    def months_of_ladder(self, ladder: Ladder) -> range:
        """The months, counted from the start, at whose ends a ladder pays."""
        first = 0 if ladder.from_age is None else max(self.month_of(ladder.from_age), 0)
        if ladder.until_age is not None:
            return range(first, self.month_of(ladder.until_age))
        return range(first, max(self.month_of(who.plan_to, index) for index, who in enumerate(self.people)))

    def cost_of_ladder(self, ladder: Ladder) -> float:
        return ladder.value(self.months_of_ladder(ladder))

    @property
    def ladders_afforded(self) -> list[float]:
        """The share of each ladder that its account can pay for, after those listed before it."""
        left, shares = [account.balance for account in self.accounts], []
        for ladder in self.ladders:
            cost = 0.0 if ladder.off else self.cost_of_ladder(ladder)
            shares.append(min(left[ladder.account] / cost, 1.0) if cost else float(not ladder.off))
            left[ladder.account] = max(left[ladder.account] - cost, 0.0)
        return shares

    @property
    def has_own_mixes(self) -> bool:
        """Whether the accounts may hold different investments."""
        return self.portfolio.location != "even" or any(account.allocation for account in self.accounts)

    def is_rollover(self, event: Event) -> bool:
        """Return whether an event moves pre-tax money, into its account or out of it, with no tax."""
        return any(
            index == event.account and own.kind == "traditional" for index, own in enumerate(self.accounts)
        )
