"""Checks that the parts of a plan agree with one another."""

import math
from itertools import pairwise

from outlast.dates import absolute_month
from outlast.plan import limits
from outlast.plan.errors import PlanError
from outlast.plan.fields import FieldRef
from outlast.plan.schema.cash_flows import Event
from outlast.plan.schema.inputs import PlanInputs
from outlast.plan.schema.market import HistoryMarket, PastMarket
from outlast.plan.schema.strategy import BracketConversions
from outlast.plan.schema.types import years_from_retirement
from outlast.plan.walk import walk
from outlast.wording import shorten


def check_consistency(plan: PlanInputs) -> None:
    """Raise PlanError for the first disagreement between the parts of a plan."""
    _check_people(plan)
    for ref in walk(plan):
        _check_field(plan, ref)
    _check_accounts(plan)
    _check_destinations(plan)
    _check_properties(plan)
    _check_checkins(plan)
    _check_glide_path(plan)
    _check_market(plan)
    _check_conversions(plan)
    _check_size(plan)


def _check_people(plan: PlanInputs) -> None:
    if not limits.FIRST_START_YEAR <= plan.start_year <= limits.LAST_START_YEAR:
        raise PlanError(
            f"must be in a year from {limits.FIRST_START_YEAR} to {limits.LAST_START_YEAR}", ("start",)
        )
    for index, person in enumerate(plan.people):
        age = plan.age_in(0, index)
        if absolute_month(person.born) > plan.start_month:
            raise PlanError(f"must be before the plan starts, in {plan.start}", ("people", index, "born"))
        if age >= limits.OLDEST_AGE:
            raise PlanError(
                f"makes this person {age:.0f} at the start: check the year", ("people", index, "born")
            )
        if not plan.has_random_lifespans and plan.month_of(person.plan_to, index) <= 0:
            raise PlanError(
                f"must be above this person's age when the plan starts, {age:.4g}",
                ("people", index, "plan_to"),
            )
        claim = person.social_security
        if claim.former_spouse and plan.is_couple:
            raise PlanError(
                "is only for someone who is single now: remove it. If a survivor's benefit is still paid after a "
                "later marriage, enter it as an income of the kind Social Security",
                ("people", index, "social_security", "former_spouse"),
            )
        for year, amount in (claim.earnings or {}).items():
            if amount and not person.born.year <= year <= plan.start_year:
                when = (
                    f"before the birth, in {person.born.year}"
                    if year < person.born.year
                    else "after the plan starts"
                )
                raise PlanError(
                    f"has earnings in {year}, which is {when}: correct the year, or remove it",
                    ("people", index, "social_security", "earnings"),
                )
        if claim.benefit and claim.claim_at is not None and plan.month_of(claim.claim_at, index) > 0:
            raise PlanError(
                "is still to come, but a benefit already being paid is given: give the past age of claiming, "
                "or the benefit at full retirement age (pia) in place of the benefit",
                ("people", index, "social_security", "claim_at"),
            )
    # One of a couple may die while still working; a plan in which nobody lives to retire is a slip.
    if not plan.has_random_lifespans and all(person.retire_at > person.plan_to for person in plan.people):
        raise PlanError(
            f"is after the age planned to, {plan.people[0].plan_to:g}: lower it, or plan for longer",
            ("people", 0, "retire_at"),
        )


def _check_field(plan: PlanInputs, ref: FieldRef) -> None:
    if ref.spec.unit == "person" and ref.person not in plan.everyone:
        raise PlanError("is a second person, but the plan has only one: use 0", ref.path)
    if ref.spec.unit == "account" and ref.value is not None and ref.value >= len(plan.accounts):
        advice = f"use 0 to {len(plan.accounts) - 1}" if plan.accounts else "add an account first"
        raise PlanError(f"is not one of the plan's accounts: {advice}", ref.path)
    if (
        ref.spec.key == "magi_limit"
        and isinstance(ref.value, str)
        and ref.affects_result
        and not plan.uses_us_law
    ):
        raise PlanError("is a limit in US law: choose that tax model, or give a sum of dollars", ref.path)
    if ref.spec.key == "until_age" and (ref.applies or not isinstance(ref.part, Event)):
        first, last = ref.part.at_age if isinstance(ref.part, Event) else ref.part.from_age, ref.value
        # An end that moves with retirement may pass the other as ages are tried: the window is then empty.
        if isinstance(first, float) and isinstance(last, float) and last <= first:
            raise PlanError(f"must be above the age it runs from, {first:g}", ref.path)
        if (
            isinstance(first, str)
            and isinstance(last, str)
            and years_from_retirement(last) < years_from_retirement(first)
        ):
            raise PlanError(f'must be after the age it runs from, "{first}"', ref.path)
    if ref.spec.shape == "allocation" and ref.applies:
        names = [asset.name for asset in plan.market.assets]
        for name in ref.value or ():
            if name not in names:
                raise PlanError(
                    f'holds "{shorten(name)}", which is not among the market\'s assets: use {_listed(names)}',
                    ref.path,
                )


def _check_accounts(plan: PlanInputs) -> None:
    for index, account in enumerate(plan.accounts):
        if account.inherited and account.inherited.died > plan.start_year:
            raise PlanError(
                f"must be {plan.start_year} or earlier: enter an inheritance still to come as a one-time amount",
                ("accounts", index, "inherited", "died"),
            )
        if (account.opened or 0) > plan.start_year:
            raise PlanError(f"must be {plan.start_year} or earlier", ("accounts", index, "opened"))
        if max(account.past_conversions, default=0) > plan.start_year:
            raise PlanError(
                f"must all be in {plan.start_year} or earlier", ("accounts", index, "past_conversions")
            )
    taken = sum(account.rmd_taken for account in plan.accounts if account.kind == "traditional")
    if plan.so_far.withdrawals is not None and plan.so_far.withdrawals < taken - 0.005:
        raise PlanError(
            f"is less than the ${taken:,.0f} taken so far from your accounts, which it includes: correct one of them",
            ("tax", "so_far", "withdrawals"),
        )


def _check_destinations(plan: PlanInputs) -> None:
    if (index := plan.portfolio.surplus_to) is not None and plan.accounts[index].kind != "taxable":
        raise PlanError(
            "must be a taxable account, since spare cash cannot be paid into a retirement account or an HSA: "
            "choose a brokerage or bank account, or leave it empty",
            ("portfolio", "surplus_to"),
        )
    for index, event in enumerate(plan.events):
        if event.amount > 0 and event.account is not None and plan.accounts[event.account].inherited:
            raise PlanError(
                "is an inherited account, which nothing may be paid into: choose another",
                ("events", index, "account"),
            )


def _check_properties(plan: PlanInputs) -> None:
    for index, held in enumerate(plan.properties):
        if (held.rented_since or 0) > plan.start_year:
            raise PlanError(
                f"must be {plan.start_year} or earlier: for a later purchase, give the age of buying",
                ("properties", index, "rented_since"),
            )


def _check_checkins(plan: PlanInputs) -> None:
    for index, checkin in enumerate(plan.checkins):
        if absolute_month(checkin.month) > plan.start_month:
            raise PlanError(
                f"is after the plan starts, in {plan.start}: correct it, or remove it",
                ("checkins", index, "month"),
            )


def _check_glide_path(plan: PlanInputs) -> None:
    stated = [
        (i, point.age) for i, point in enumerate(plan.portfolio.glide_path) if isinstance(point.age, float)
    ]
    for (_, earlier), (index, later) in pairwise(stated):
        if later <= earlier:
            raise PlanError(
                f"must be above the age before it, {earlier:g}", ("portfolio", "glide_path", index, "age")
            )


def _check_market(plan: PlanInputs) -> None:
    market = plan.market
    if plan.simulation.antithetic:
        if not market.has_antithetic_pairs:
            raise PlanError(
                f"the {market.model} model has no mirror image of a future, since its returns are not "
                "symmetric: turn mirrored (antithetic) pairs off",
                ("simulation", "antithetic"),
            )
        if plan.simulation.paths % 2:
            raise PlanError(
                "must be even when futures come in mirrored (antithetic) pairs", ("simulation", "paths")
            )
    if not isinstance(market, PastMarket):
        return
    series = list(market.history.returns)
    for asset in plan.held_assets:
        if asset.name not in series:
            raise PlanError(
                f'"{shorten(asset.name)}" is held, but this data has only {_listed(series)}: '
                "take it out of the mix, rename it, or choose other data",
                ("market", "assets", market.assets.index(asset), "name"),
            )
    available = len(market.rows) * market.history.months_a_row
    if isinstance(market, HistoryMarket) and available < plan.months:
        raise PlanError(
            f"the chosen history has {available / 12:.4g} years, but the plan can run for {plan.months / 12:.4g}: "
            "choose more years, shorten the plan, or use the bootstrap model",
            ("market", "first_year"),
        )


def _check_conversions(plan: PlanInputs) -> None:
    if not isinstance(plan.conversions, BracketConversions):
        return
    if not (rates := plan.bracket_rates):
        raise PlanError(
            "filling a bracket needs the us or custom tax model: change the model or the rule",
            ("conversions", "rule"),
        )
    if not any(abs(rate - plan.conversions.rate) < 1e-9 for rate in rates):
        raise PlanError(
            f"must be the rate of a bracket: {', '.join(f'{rate * 100:g}%' for rate in rates)}",
            ("conversions", "rate"),
        )


def _listed(names: list[str]) -> str:
    return ", ".join(f'"{shorten(name)}"' for name in names)


def _check_size(plan: PlanInputs) -> None:
    if isinstance(plan.market, HistoryMarket):  # it has no more futures than the history has rows
        return
    years, accounts, assets = math.ceil(plan.months / 12), max(len(plan.accounts), 1), len(plan.held_assets)
    most = limits.RUN_SIZE // (years * accounts * assets)
    why = f"{years} years × {accounts} accounts × {assets} assets"
    if plan.is_optimized and limits.OPTIMIZED_RUN_SIZE // years < most:
        most, why = limits.OPTIMIZED_RUN_SIZE // years, f"{years} years of optimized withdrawals"
    if plan.simulation.paths > most:
        raise PlanError(
            f"is too many futures for {why}: lower it to {most - most % 100:,} or fewer",
            ("simulation", "paths"),
        )
