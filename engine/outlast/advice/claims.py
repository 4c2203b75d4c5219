"""The choices of when to claim Social Security."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from outlast import wording
from outlast.advice.choice import PlanChoice, Settings
from outlast.advice.score import Lifetimes
from outlast.dates import NEVER
from outlast.law.social_security.benefits import (
    EARLIEST_CLAIM_AGE,
    EARLIEST_SURVIVOR_AGE,
    LATEST_CLAIM_AGE,
    Claimant,
    birth_month,
    claim_month,
    full_retirement_month,
    household_benefits,
    survivor_full_age,
)
from outlast.law.years import law_for
from outlast.plan import FieldPath, Plan, edited
from outlast.plan.schema.types import switched_on
from outlast.reporting.table import Cell


def claiming_ages(plan: Plan, person: int) -> list[float]:
    """Return the ages at which a person can still claim: at once, and each whole age after that."""
    claim, now = plan.claimant(person), plan.age_in(0, person)
    if not plan.has_social_security or claim.in_payment or now >= LATEST_CLAIM_AGE:
        return []
    if plan.people[person].social_security.claim_at is not None and plan.month_of(claim.claim_at, person) < 0:
        return []
    first = round(max(now, EARLIEST_CLAIM_AGE), 6)
    return [float(age) for age in (first, *range(math.floor(first) + 1, LATEST_CLAIM_AGE + 1))]


class ClaimingAge(PlanChoice):
    """The choice of when one person claims one benefit."""

    field, benefit = "claim_at", "Social Security"

    def __init__(self, plan: Plan, person: int) -> None:
        super().__init__(plan)
        self.key, self.title = f"claim_{person}", f"Claiming age ({plan.name_of(person)})"
        self.person = person

    @classmethod
    def in_plan(cls, plan: Plan) -> Iterator[Self]:
        # A benefit on a former spouse's record is typed as an income, and would not move with the claim.
        typed = {income.owner for income in switched_on(plan.incomes) if income.kind == "social_security"}
        # The smaller benefit goes first, so that it is the one claimed early if savings cannot wait for both.
        people = sorted(plan.everyone, key=lambda who: (plan.claimant(who).pia, plan.people[who].born))
        return (cls(plan, person) for person in people if person not in typed)

    @property
    def path(self) -> FieldPath:
        return "people", self.person, "social_security", self.field

    @property
    def ages(self) -> list[float]:
        return claiming_ages(self.plan, self.person)

    def age_in(self, plan: Plan) -> float:
        return float(getattr(plan.claimant(self.person), self.field))

    @cached_property
    def own(self) -> str:
        return f"{self.age_in(self.plan):.8g}"

    @cached_property
    def settings(self) -> list[str]:
        return [f"{age:.8g}" for age in self.ages]

    def neighbors(self, setting: str) -> list[str]:
        return [other for other in self.settings if 0 < abs(float(other) - float(setting)) <= 1]

    def distance(self, setting: str, lives: Lifetimes) -> float:
        return abs(float(setting) - float(self.own))

    def applied(self, plan: Plan, setting: str) -> Plan:
        return edited(plan, {self.path: float(setting)})

    def words(self, plan: Plan, setting: str) -> str:
        name = plan.name_of(self.person)
        who = "Claim" if name == "You" or not plan.is_couple else f"Have {name} claim"
        return f"{who} {self.benefit} at {wording.age(float(setting))}, not {wording.age(float(self.own))}"

    def value(self, setting: str) -> float:
        return int(setting) if setting.isdigit() else float(setting)

    def range_words(self, setting: str, ties: list[str]) -> str:
        ages = sorted({setting, *self.settings}, key=float)
        first = last = ages.index(setting)
        while first and ages[first - 1] in ties:
            first -= 1
        while last + 1 < len(ages) and ages[last + 1] in ties:
            last += 1
        if first == last:
            return ""
        name = self.plan.name_of(self.person)
        lead = f"For {'you' if name == 'You' else name}, any" if self.plan.is_couple else "Any"
        if _is_widowed(self.plan.claimant(self.person)):
            lead = f"For {'your own benefit' if self.field == 'claim_at' else self.benefit}, any"
        low, high = (wording.age(float(ages[place])) for place in (first, last))
        return f"{lead} age from {low} to {high} is about as good."

    def due_this_year(self, plan: Plan) -> list[tuple[Cell, ...]]:
        claims = [each.claimant(self.person) for each in (plan, self.plan)]
        months = [max(self._first_payment(claim), plan.start_month) for claim in claims]
        if min(months) // 12 > plan.start_year:
            return []
        monthly = [
            round(_paid_in(claim, month)) if month == min(months) else 0
            for claim, month in zip(claims, months, strict=True)
        ]
        step = f"{'Claim' if months[0] < months[1] else 'Put off claiming'} {self.benefit}"
        return [(f"{step}, a month", plan.name_of(self.person), *monthly, wording.month_name(min(months)))]

    def wait(self, plan: Plan) -> range:
        who, first = plan.people[self.person], plan.month_of(float(self.settings[0]), self.person)
        if who.salary > law_for(plan.start_year).earnings_test.exempt:
            # Until then, claiming would bring in little: the earnings test holds the benefit back.
            full_age = full_retirement_month(who.born) - plan.start_month
            first = max(first, min(plan.month_of("retirement", self.person), full_age))
        month = plan.month_of(self.age_in(plan), self.person)
        if _is_widowed(claim := plan.claimant(self.person)):
            # Until then, the other benefit is the larger.
            adding = (
                each for age, each in zip(self.ages, self._months, strict=True) if self._would_add(claim, age)
            )
            first = max(first, min(adding, default=month))
        soonest = min((each for each in self._months if each >= first), default=first)
        return range(first, month if month > soonest else first)

    def _first_payment(self, claim: Claimant) -> int:
        return claim_month(claim.born, claim.claim_at)

    def _would_add(self, claim: Claimant, age: float) -> bool:
        changes: dict[str, Any] = {self.field: age}
        sooner = replace(claim, **changes)
        return _paid_in(sooner, month := self._first_payment(sooner)) > _paid_in(claim, month)

    @cached_property
    def _months(self) -> list[int]:
        return [self.plan.month_of(float(age), self.person) for age in self.settings]


class SurvivorClaimingAge(ClaimingAge):
    """The age at which a widow or widower claims on the late spouse's record. Their own claim is another choice."""

    field, benefit = "survivor_claim_at", "the survivor's benefit"

    def __init__(self, plan: Plan, person: int) -> None:
        super().__init__(plan, person)
        self.key, self.title = f"survivor_claim_{person}", "Age for the survivor's benefit"

    @classmethod
    def in_plan(cls, plan: Plan) -> Iterator[Self]:
        return (choice for choice in super().in_plan(plan) if _is_widowed(plan.claimant(choice.person)))

    @property
    def ages(self) -> list[float]:
        plan, who = self.plan, self.plan.people[self.person]
        stated, full_age = who.social_security.survivor_claim_at, round(survivor_full_age(who.born), 6)
        first = round(max(plan.age_in(0, self.person), EARLIEST_SURVIVOR_AGE), 6)
        if first >= full_age or (stated is not None and plan.month_of(stated, self.person) < 0):
            return []
        return [float(age) for age in (first, *range(math.floor(first) + 1, math.ceil(full_age)), full_age)]

    @property
    def leaps(self) -> list[Settings]:
        """Return settings in which one benefit is taken at once, and the other left to grow."""
        other = ClaimingAge(self.plan, self.person)
        ends = ((0, -1), (-1, 0)) if other.settings else ()
        return [{self.key: self.settings[own], other.key: other.settings[theirs]} for own, theirs in ends]

    def _first_payment(self, claim: Claimant) -> int:
        return birth_month(claim.born) + round(12 * (claim.survivor_claim_at or 0))


def _is_widowed(claim: Claimant) -> bool:
    return bool(claim.former and claim.former.has_died)


def _paid_in(claim: Claimant, month: int) -> float:
    """Return what one person is due in an absolute month, on any record but a living spouse's."""
    return float(household_benefits([claim], np.array([month]), [np.array([NEVER])])[0])
