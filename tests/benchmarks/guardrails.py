"""Guardrails by chance: how true the rule's table is, and its cuts beside Guyton and Klinger's on history.

python -m tests.benchmarks.guardrails
"""

import numpy as np

from outlast import parse_plan, simulate
from outlast.edits.roll_forward import roll_forward
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.plan.surrogates import with_level_spending
from outlast.simulation.household import Household
from outlast.simulation.required_wealth import required_wealth
from outlast.simulation.run import draw
from outlast.simulation.schedule.schedule import Schedule
from tests.plans import cases, person


def state_as_plan(plan, path, years):
    """One future after some years under the rule: as a plan in that day's dollars, and the table's three levels."""
    schedule, table = Schedule(plan), required_wealth(plan, plan.spending.chances)
    household = Household(schedule, *draw(plan, range(path, path + 1)), risk_based_levels=table.spending_at)
    for year in schedule.years[:years]:
        household.open_year(year)
        for month in year.months:
            household.step(month)
        household.close_year()
    month, accounts = schedule.years[years].span.start, household.cash.accounts
    price = household.draws.prices[month, 0]
    levels = table.spending_at(
        schedule.years[years], accounts.wealth / price, accounts.untaxed / price, household.lives
    )[:, 0]

    opened = [account.model_dump(mode="json") for account in schedule.account_index.accounts]
    balances = (accounts.balances[:, 0] / price).tolist()
    data = roll_forward(edited(plan, {("accounts",): opened}), plan.start_month + month, balances).to_data()
    for index, lots in accounts.lots.items():
        data["accounts"][index]["basis"] = max(float(lots.basis[0] / price), 0.0)
    for key in ("incomes", "expenses"):
        for stream, item in zip(getattr(plan, key), data[key], strict=True):
            begun = max(plan.month_of(stream.from_age, stream.owner or 0), 0) if stream.from_age else 0
            grown = max(years - (begun + plan.months_gone) // 12, 0)
            item["amount"] *= (1 + stream.growth) ** grown / (1 if stream.indexed else price)
    return parse_plan(data), levels


def errors(plan, years, paths):
    """By how many points plain runs at the table's levels miss its three chances."""
    for path in range(paths):
        state, levels = state_as_plan(plan, path, years)
        if state.savings > 1_000:
            runs = [
                simulate(with_level_spending(state, round(level))).success_probability for level in levels
            ]
            yield 100 * (np.array(runs) - plan.spending.chances)


def table_against_plain_runs():
    print(
        "| Plan | Years on | Mean miss at 50%, 80%, 99% | Largest miss | Within 5 points |\n|---|---|---|---|---|"
    )
    untaxed = {"people": [person()], "accounts": [{"balance": 1e6}], "spending": {"amount": 45_000}}
    plans = {
        "One account, no tax": parse_plan(
            untaxed | {"format": 2, "start": "2026-01", "tax": {"model": "none"}}
        ),
        "The example couple": load_example("couple"),
        "Household 4": edited(parse_plan(cases("households.json")[3]), {("simulation", "lifespan"): "fixed"}),
    }
    for name, plan in plans.items():
        plan = edited(plan, {("spending", "rule"): "risk_guardrails", ("simulation", "paths"): 5_000})
        for years in (5, 12, 22):
            missed = np.array(list(errors(plan, years, 5)))
            means = ", ".join(f"{each:+.1f}" for each in missed.mean(axis=0))
            within = f"{np.sum(np.abs(missed) <= 5)} of {missed.size}"
            print(f"| {name} | {years} | {means} | {np.abs(missed).max():.1f} | {within} |", flush=True)


def beside_guyton_klinger():
    print(
        "| Rule | Starts with a cut | Typical deepest cut | Worst cut | Typical spending | Typically left |"
    )
    print("|---|---|---|---|---|---|")
    retiree = {
        "format": 2,
        "start": "2026-01",
        "people": [person()],
        "accounts": [{"kind": "roth", "balance": 1e6}],
        "market": {"model": "history"},
        "tax": {"model": "none"},
    }
    for name, rule in (("Guyton-Klinger", "guardrails"), ("By chance", "risk_guardrails")):
        spending = {"rule": rule, "amount": 45_000, "essential": 0}
        result = simulate(parse_plan(retiree | {"spending": spending}))
        outcomes = result.outcomes
        cuts = outcomes.cut[:-1].max(axis=0)
        print(
            f"| {name} | {np.sum(cuts > 0)} of {result.paths} | {np.median(cuts[cuts > 0]):.0%} | {cuts.max():.0%} "
            f"| ${round(np.median(outcomes.lifetime_spending) / 30, -2):,.0f} a year "
            f"| ${round(np.median(outcomes.final_wealth), -3):,.0f} |"
        )


if __name__ == "__main__":
    table_against_plain_runs()
    print()
    beside_guyton_klinger()
