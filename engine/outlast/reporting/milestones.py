"""The years in which a plan's life changes: retirements, claims, Medicare, RMDs, moves and sales."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from outlast import wording
from outlast.law.accounts.distributions import rmd_start_age
from outlast.law.states.catalog import state_names
from outlast.plan import Plan
from outlast.plan.ownership import ownerships
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import switched_on
from outlast.reporting.table import Column, Table
from outlast.wording import shorten

_MOST_INCOMES = 3


class Milestone(NamedTuple):
    """A year in which something changes."""

    year: int
    ages: str  # that each person reaches in it
    events: tuple[str, ...]


def milestones(plan: Plan) -> list[Milestone]:
    """Return a milestone for each year in which something happens."""
    events: dict[int, list[str]] = defaultdict(list)
    dated = (*(event for person in plan.everyone for event in _of_person(plan, person)), *_of_household(plan))
    for month, words in sorted(dated, key=lambda event: event[0]):
        if 0 <= month < plan.months:
            events[(plan.start_month + month) // 12].append(words)
    return [
        Milestone(year, wording.listed(str(year - person.born.year) for person in plan.people), tuple(words))
        for year, words in events.items()
    ]


def milestones_table(plan: Plan) -> Table:
    columns = (
        Column("year", "Year", "integer"),
        Column("ages", "Ages" if plan.is_couple else "Age"),
        Column("events", "What happens"),
    )
    return Table(
        "Timeline", columns, [(each.year, each.ages, "; ".join(each.events)) for each in milestones(plan)]
    )


def _of_person(plan: Plan, person: int) -> Iterator[tuple[int, str]]:
    who, name, claim = plan.people[person], shorten(plan.name_of(person), 20), plan.claimant(person)
    whose = "" if not plan.is_couple else "Your " if name == "You" else f"{name}'s "
    dated = [(plan.month_of("retirement", person), "You retire" if name == "You" else f"{name} retires")]
    if plan.has_social_security and not claim.in_payment:
        dated.append((plan.month_of(claim.claim_at, person), f"{whose}Social Security"))
    if plan.uses_us_law:
        dated.append((plan.medicare_month(person), f"{whose}Medicare"))
    held = [
        own
        for own in plan.accounts
        if own.kind == "traditional" and own.owner == person and not own.inherited
    ]
    if held:
        first_year = who.born.year + int(rmd_start_age(who.born.year))
        if all(own.delays_rmds for own in held):
            first_year = max(first_year, (plan.start_month + plan.month_of("retirement", person)) // 12)
        dated += (
            [(max(12 * first_year - plan.start_month, 0), f"{whose}RMDs begin")]
            if first_year >= plan.start_year
            else []
        )
    last = plan.months if plan.has_random_lifespans else plan.month_of(who.plan_to, person)
    if last < plan.months:
        dated.append((last - 1, f"{whose}last year"))
    return ((month, words) for month, words in dated if month < last)


def _of_household(plan: Plan) -> Iterator[tuple[int, str]]:
    for ownership in ownerships(plan):
        name = shorten(ownership.held.name, 20) or ownership.held.kind.capitalize()
        if ownership.bought < ownership.sold:
            yield from ((ownership.sold, f"{name} sold"), (ownership.bought, f"{name} bought"))
    for move in switched_on(plan.tax.state.moves) if isinstance(plan.tax, UsTax) else ():
        yield plan.month_of(move.at_age), f"Move to {state_names()[move.code]}"
    for income in sorted(switched_on(plan.incomes), key=lambda income: -income.amount_at(0))[:_MOST_INCOMES]:
        if income.from_age is not None:
            yield plan.first_month_of(income, income.owner), shorten(income.name, 20) or "Income starts"
