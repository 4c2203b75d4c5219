"""Warnings about inputs that are valid, but are ignored or are unlikely to be meant."""

from collections.abc import Iterator

from outlast.law.years import last_published_year
from outlast.plan import FieldPath, Plan
from outlast.plan.limits import current_month
from outlast.plan.schema.cash_flows import Expense, Income
from outlast.plan.schema.market import BootstrapMarket
from outlast.plan.schema.strategy import ScheduledConversions
from outlast.plan.schema.types import switched_on
from outlast.reporting.warnings.benefits import months_of
from outlast.wording import dollars, month_name, percent

# Yearly spending below this was probably typed as a monthly amount.
_LEAST_LIKELY_SPENDING = 12_000
# Above what US stocks averaged from 1928 to 2025, which is about 12%.
_HIGHEST_LIKELY_RETURN = 0.13


def date_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    if plan.uses_us_law and max(plan.start_year, current_month() // 12) > last_published_year():
        yield (
            ("start",),
            f"This version of Outlast knows the law up to {last_published_year()}, and uses that year's "
            "figures for every later one. Install a newer version for newer ones.",
        )
    if getattr(plan.tax, "income_so_far", None) is not None and plan.months_gone and _has_mixed_income(plan):
        yield (
            ("tax", "income_so_far"),
            "One sum takes Social Security off this year's return, and taxes dividends and gains as ordinary income. "
            "Empty it, and enter the year so far line by line under This year.",
        )
    for index, person in enumerate(plan.people):
        if not plan.has_random_lifespans and person.retire_at >= person.plan_to:
            yield (
                ("people", index, "retire_at"),
                "This person works until the end of their life in this plan. "
                "Unless that is the case to test, lower the retirement age or plan for longer.",
            )
    for index, event in enumerate(plan.events):
        month = 0 if event.at_age is None else plan.month_of(event.at_age, event.owner)
        first = 0 if event.taxed_as == "none" else -plan.months_gone
        if not any(first <= due < plan.months for due in plan.months_of_event(event)):
            when = "before the plan starts" if month < 0 else "after the plan ends"
            when = "after its repeats stop" if 0 <= month < plan.months else when
            yield (
                ("events", index, "at_age"),
                f"This event falls in {month_name(plan.start_month + month)}, {when}, so it is left out. "
                "Change the age, or remove it.",
            )
    lists: dict[str, tuple[Income | Expense, ...]] = {"incomes": plan.incomes, "expenses": plan.expenses}
    for name, streams in lists.items():
        for index, stream in enumerate(streams):
            if not months_of(plan, stream):
                yield (
                    (name, index, "from_age" if stream.until_age is None else "until_age"),
                    "No month of the plan falls between these ages, so this is left out. "
                    "Change the ages, or remove it.",
                )


def _has_mixed_income(plan: Plan) -> bool:
    """Return whether the year so far may hold benefits, dividends or gains."""
    has_claimed = plan.has_social_security and any(
        plan.month_of(claim.claim_at, person) < 0 or claim.in_payment
        for person, claim in enumerate(map(plan.claimant, plan.everyone))
    )
    has_typed_benefit = any(income.kind == "social_security" for income in switched_on(plan.incomes))
    return (
        has_claimed
        or has_typed_benefit
        or any(own.kind == "taxable" and own.balance for own in plan.accounts)
    )


def spending_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    spending = plan.spending
    yearly = spending.amount + sum(expense.amount for expense in switched_on(plan.expenses))
    if yearly < _LEAST_LIKELY_SPENDING:
        yield (
            ("spending", "amount"),
            f"The plan spends only {dollars(yearly)} a year, so its chance of lasting says little. "
            "Enter what you spend in a whole year, not in a month.",
        )
    may_be_cut = plan.may_cut_spending
    if may_be_cut and (spending.essential or 0) > spending.amount:
        yield (
            ("spending", "essential"),
            "Essential spending is above your spending, so the plan never spends less than it. "
            "Lower it, or raise your spending.",
        )


def conversion_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    rule, field = plan.conversions, ("conversions", "rule")
    if rule.rule == "none":
        return
    first = 0 if rule.from_age is None else max(plan.month_of(rule.from_age), 0)
    end = plan.months if rule.until_age is None else min(plan.month_of(rule.until_age), plan.months)
    sources = [
        account for account in plan.accounts if account.kind == "traditional" and not account.inherited
    ]
    if plan.is_optimized:
        yield (
            field,
            "Optimized withdrawals choose their own conversions, so this rule is not used. "
            "Set it to none, or choose another withdrawal rule.",
        )
    elif not any(account.balance or account.contribution or account.employer_match for account in sources):
        yield field, "There is no traditional money to convert. Add that account, or set this rule to none."
    elif end <= first:
        yield (
            ("conversions", "until_age"),
            "No month of the plan falls between these ages, so nothing is converted. Change the ages.",
        )
    elif isinstance(rule, ScheduledConversions):
        years = range(plan.start_year, (plan.start_month + plan.months + 11) // 12)
        for index, step in enumerate(rule.schedule):
            year = (plan.start_month + plan.month_of(step.age)) // 12
            if year not in years:
                yield (
                    ("conversions", "schedule", index, "age"),
                    f"This conversion falls in {year}, outside the plan, so it is left out. Change the age.",
                )


def market_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    market = plan.market
    if isinstance(market, BootstrapMarket) and market.data == "monthly" and (market.block or 12) < 12:
        yield (
            ("market", "block"),
            "The monthly prices are averages over each month, so short blocks understate risk. "
            "Use blocks of 12 months or more.",
        )
    if not market.states_returns:
        return
    for asset in plan.held_assets:
        field = ("market", "assets", market.assets.index(asset), "mean")
        if asset.mean == 0 and not asset.real:
            yield (
                field,
                "This asset is held but has no return, so inflation wears it away. "
                "Unless it is cash that pays nothing, enter its average return.",
            )
        elif asset.mean > _HIGHEST_LIKELY_RETURN:
            yield (
                field,
                f"An average return of {percent(asset.mean)} is more than US stocks have earned over the "
                "past century. Try the plan with a lower one.",
            )
