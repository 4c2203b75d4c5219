"""What could go wrong: the plan's chance of lasting under each of a few misfortunes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from outlast import wording
from outlast.advice.briefs import advice_key
from outlast.law.social_security.benefits import SHORTFALL_SHARE, SHORTFALL_YEAR
from outlast.plan import Plan, PlanError, edited, limits
from outlast.plan.schema.stress import USUALLY_REPLACED, Crash, LongTermCare, Stress
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import switched_on
from outlast.progress import Progress, no_progress, substep
from outlast.reporting.table import Column, Table
from outlast.simulation import simulate_outcomes
from outlast.simulation.runner import Memo

_EARLY_DEATH, _YEARS_TO_LIVE = 70, 5  # the age, or so many years from now if that is later
_RISKS: Memo[list["Risk"]] = Memo(8)
_DEATHS: Memo[list["Risk"]] = Memo(32)


@dataclass(frozen=True)
class Risk:
    """A misfortune, and the chance of lasting if it comes."""

    kind: str
    event: str  # it follows "if"
    success_probability: float


class _Misfortune(NamedTuple):
    kind: str
    event: str
    plan: Plan
    to_planned_age: tuple[int, ...] = ()


def risks_to(plan: Plan, progress: Progress = no_progress) -> list[Risk]:
    deaths, step = early_deaths(plan, substep(progress, 0, 2)), substep(progress, 1, 2)
    return deaths + _RISKS.get(
        advice_key(plan), lambda: _run([*_benefit_cut(plan), _care(plan), _crash(plan)], step)
    )


def early_deaths(plan: Plan, progress: Progress) -> list[Risk]:
    return _DEATHS.get(advice_key(plan), lambda: _run(list(_deaths(plan)), progress))


def _run(misfortunes: list[_Misfortune], progress: Progress) -> list[Risk]:
    risks = []
    for index, each in enumerate(misfortunes):
        step = substep(progress, index, len(misfortunes))
        outcomes = simulate_outcomes(each.plan, progress=step, to_planned_age=each.to_planned_age)
        risks.append(Risk(each.kind, each.event, outcomes.success_probability))
    return risks


def risks_table(risks: list[Risk]) -> Table:
    columns = (
        Column("kind", "Kind"),
        Column("event", "If"),
        Column("success_probability", "Chance of lasting", "percent"),
    )
    rows = [(risk.kind, risk.event[0].upper() + risk.event[1:], risk.success_probability) for risk in risks]
    return Table("What could go wrong", columns, rows)


def shown_risks(risks: list[Risk]) -> Table:
    worst_first = sorted(risks, key=lambda risk: risk.success_probability)
    return risks_table(worst_first).select(("event", "success_probability"))


def risks_note(own_chance: float) -> str:
    return f"Each on its own, if you change nothing. As the plan stands, the chance is {wording.chance(own_chance, 1)}."


def _deaths(plan: Plan) -> Iterator[_Misfortune]:
    for person in plan.everyone if plan.is_couple else ():
        age = min(max(_EARLY_DEATH, plan.age_in(12 * _YEARS_TO_LIVE, person)), limits.OLDEST_AGE)
        if not plan.has_random_lifespans and age >= plan.people[person].plan_to:
            continue
        try:
            shorter = edited(plan, {("people", person, "plan_to"): age})
        except PlanError:  # nobody would live to retire
            continue
        name = plan.name_of(person)
        event = f"{'you die' if name == 'You' else f'{name} dies'} at {int(age)}"
        yield _Misfortune(f"death_{person}", event, shorter, (person,))


def _benefit_cut(plan: Plan) -> Iterator[_Misfortune]:
    is_paid = plan.has_social_security or any(
        each.kind == "social_security" for each in switched_on(plan.incomes)
    )
    if not is_paid or not isinstance(plan.tax, UsTax):
        return
    if (own := plan.tax.social_security_cut) and own.share >= SHORTFALL_SHARE:
        return
    cut = {"from_year": max(SHORTFALL_YEAR, plan.start_year), "share": SHORTFALL_SHARE}
    event = f"Social Security is cut by {wording.percent(SHORTFALL_SHARE)} from {cut['from_year']}"
    yield _Misfortune("benefit_cut", event, edited(plan, {("tax", "social_security_cut"): cut}))


def _care(plan: Plan) -> _Misfortune:
    """Return the plan with its likeliest spell of care made certain, or with a usual one if it has none."""
    care = max(plan.care, key=lambda care: care.probability, default=LongTermCare(replaces=USUALLY_REPLACED))
    certain = care.model_copy(update={"probability": 1.0})
    death = plan.month_of(plan.people[care.owner].plan_to, care.owner)
    if care.from_age is not None and plan.month_of(care.from_age, care.owner) > death - care.months:
        certain = certain.model_copy(
            update={"from_age": None}
        )  # or the plan would end before all of it had come
    name = plan.name_of(care.owner)
    who = "you need" if name == "You" or not plan.is_couple else f"{name} needs"
    event = (
        f"{who} {wording.counted(care.months / 12, 'year')} of care at {wording.dollars(care.cost)} a year"
    )
    return _Misfortune(
        "care", event, _stressed(plan, [*(own for own in plan.market.stress if own is not care), certain])
    )


def _crash(plan: Plan) -> _Misfortune:
    crash = Crash()
    event = (
        f"stocks fall {wording.percent(crash.loss)} {'as retirement starts' if plan.is_working(0) else 'now'}"
    )
    return _Misfortune("crash", event, _stressed(plan, [*plan.market.stress, crash]))


def _stressed(plan: Plan, stresses: list[Stress]) -> Plan:
    # It may hold one more than a plan can, and is never saved.
    return plan.model_copy(update={"market": plan.market.model_copy(update={"stress": tuple(stresses)})})
