"""Every assumption behind a plan's results: its own inputs, and those that are built in."""

import json
from collections.abc import Iterable, Iterator
from importlib.resources import files

from outlast import wording
from outlast.law.accounts.distributions import EARLY_PENALTY, PENALTY_AGE, rmd_start_age
from outlast.law.health.marketplace import last_benchmark_year
from outlast.law.states.catalog import BASE_YEAR, state_law
from outlast.law.years import FIRST_YEAR, last_published_year, law_for
from outlast.markets.lifespans import POOR_HEALTH_YEARS
from outlast.plan import Plan
from outlast.plan.schema.market import MixtureMarket, PastMarket
from outlast.plan.schema.tax import UsTax
from outlast.reporting.inputs import Assumption, describe_inputs
from outlast.reporting.table import Column, Table

BUILT_IN = "Built in"


def assumptions(plan: Plan) -> tuple[Assumption, ...]:
    return describe_inputs(plan) + built_in_assumptions(plan)


def built_in_assumptions(plan: Plan) -> tuple[Assumption, ...]:
    """What the plan's models take for granted, which no field changes."""
    facts = (*_about_money(plan), *_about_law(plan), *_about_data(plan))
    return tuple(Assumption(BUILT_IN, "", label, value) for label, value in facts)


def by_section(lines: Iterable[Assumption]) -> dict[str, list[Assumption]]:
    sections: dict[str, list[Assumption]] = {}
    for line in lines:
        sections.setdefault(line.section, []).append(line)
    return sections


def _about_money(plan: Plan) -> Iterator[tuple[str, str]]:
    yield (
        "Today's dollars",
        f"Prices of {wording.month_name(plan.start_month)}. Amounts rise with each future's own inflation, "
        "unless marked otherwise.",
    )
    may_cut = plan.may_cut_spending
    yield (
        "The money lasts",
        f"It lasts in a future if {'essential ' if may_cut else ''}spending, expenses, events and tax are paid in "
        "full for life."
        + (" Cuts above the essential level are reported, but are no failure." if may_cut else ""),
    )
    if any(plan.is_working(person) for person in plan.everyone):
        yield (
            "Working years",
            "Salary pays its tax, your contributions and your spending while working. The rest is saved."
            if plan.budgets_working_years
            else "Until retirement spending starts, salary pays your living costs, its own tax and your contributions.",
        )
    if plan.months_gone:
        yield (
            "Earlier this year",
            "The months before the start count on this year's return, as you typed them or else as your plan "
            "describes them. Unless you say what was paid, their share of the tax is taken to be.",
        )
    yield (
        "Spare income",
        "Required distributions are spent first. What is not spent goes to a taxable account.",
    )
    yield (
        "Left to heirs",
        f"Savings and property at the last death, less debts, the heirs' income tax"
        f"{' and estate tax' if plan.uses_us_law else ''}. It is always in today's dollars.",
    )
    yield "Typical", "The median: half of the futures do better, and half worse."


def _about_law(plan: Plan) -> Iterator[tuple[str, str]]:
    couple = plan.is_couple
    if plan.uses_us_law:
        last = last_published_year()
        yield (
            "Federal law",
            f"The published figures for {FIRST_YEAR} to {last}, itemizing when that costs less.",
        )
        carried = [
            name.replace("_", " ") for name, part in law_for(last) if getattr(part, "carried_from", None)
        ]
        if carried:
            yield (
                "Not yet published",
                f"For {last}, an earlier year's figures stand in for: {wording.listed(carried)}.",
            )
        yield (
            "Rises in tax limits",
            f"After {last}, brackets and deductions rise with prices. The thresholds for tax on Social Security "
            "and on net investment income, the loss limit and the senior deduction do not.",
        )
        yield (
            "Filing status",
            ("Married, filing jointly; single from the year after a death." if couple else "Single.")
            + (" A parent alone is a surviving spouse or a head of household." if plan.children else ""),
        )
        yield from _about_states(plan)
        yield "Medicare", "Income surcharges (IRMAA) are added. Base premiums are part of your own spending."
        yield (
            "Early withdrawals",
            (
                f"Before {wording.age(PENALTY_AGE)}, traditional money and Roth earnings bear a "
                f"{wording.percent(EARLY_PENALTY)} penalty."
            ),
        )
    if any(account.kind == "traditional" for account in plan.accounts):
        ages = (
            f"{wording.age(rmd_start_age(person.born.year))} ({plan.name_of(index)})"
            for index, person in enumerate(plan.people)
        )
        yield "Required distributions", f"From age {wording.listed(ages)}, by the Treasury's tables."
    if plan.has_social_security:
        yield (
            "Social Security",
            "Benefits rise with prices each January. Before full retirement age, pay reduces them."
            + (" Spousal and survivor benefits are included." if couple else ""),
        )
    if couple:
        yield (
            "At the first death",
            "The survivor takes over the accounts. Gains in the late spouse's taxable accounts escape tax, "
            "and their retirement accounts bear no penalty.",
        )


def _about_states(plan: Plan) -> Iterator[tuple[str, str]]:
    for law in map(state_law, plan.state_codes):
        rules = (
            f"Its law of {BASE_YEAR}, with the changes enacted for later years."
            if law.taxes_income
            else "No income tax."
        )
        yield law.name, rules + (f" Estimated: {'; '.join(law.estimates)}." if law.estimates else "")
    if isinstance(plan.tax, UsTax) and plan.tax.aca_estimate:
        yield (
            "Health premiums",
            f"An estimate: the benchmark in the state's median rating area, by age. After {last_benchmark_year()}, "
            "it follows prices.",
        )


def _about_data(plan: Plan) -> Iterator[tuple[str, str]]:
    market = plan.market
    if isinstance(market, PastMarket):
        history, rows = market.history, market.rows
        source = (
            (history.name or "Your own table") if market.data == "own" else _source("history", market.data)
        )
        first, last = (history.row_start(row) // 12 for row in (rows[0], rows[-1]))
        yield (
            "Market history",
            f"{source}. {history.frequency.capitalize()} returns and inflation, {first} to {last}.",
        )
    elif isinstance(market, MixtureMarket):
        yield (
            "Returns",
            "Drawn once a year, before inflation and fees. Bonds and cash earn the Treasury rate.",
        )
    else:
        yield (
            "Returns",
            "Drawn each month. Averages are before fees, and before inflation unless marked otherwise.",
        )
    if plan.has_random_lifespans:
        for table in dict.fromkeys(person.life_table for person in plan.people):
            yield "Life table", f"{_life_table(table)}. Death rates do not improve over time."


def _life_table(name: str) -> str:
    if name == "poor_health":
        return f"{_source('mortality', 'ssa')}, read {POOR_HEALTH_YEARS} years older"
    return _source("mortality", name)


def _source(folder: str, name: str) -> str:
    file = files("outlast_resources") / folder / f"{name}.json"
    return str(json.loads(file.read_text(encoding="utf-8"))["source"])


def assumptions_table(lines: Iterable[Assumption], title: str = "Assumptions") -> Table:
    columns = (Column("section", "Section"), Column("assumption", "Assumption"), Column("value", "Value"))
    return Table(title, columns, [(line.section, line.name, line.explained) for line in lines])
