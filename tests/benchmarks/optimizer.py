"""The optimized rule against building and solving each year's problem with CVXPY and Clarabel, and beside monteplan.

python -m tests.benchmarks.optimizer
"""

import math
import time

import numpy as np

from outlast import parse_plan, simulate
from outlast.law.accounts.distributions import rmd_fraction
from outlast.markets import clear_cache
from outlast.markets.lifespans import life_expectancy
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.process_pool import use_all_cores
from outlast.simulation import clear_checkpoint
from tests.benchmarks.reference import monteplan_inputs, seconds
from tests.optimizer.reference import solve_with_cvxpy
from tests.plans import cases, couple_plan

SAMPLE = 6  # lifetimes


def sampled_problems(plan):
    """Every year's problem in a few of the plan's lifetimes."""
    first = cases("funding_problems.json")[0]["inputs"]
    result, retiree = simulate(edited(plan, {("simulation", "paths"): SAMPLE})), plan.people[0]
    for path in range(SAMPLE):
        ledger = result.ledger(path)
        opening = [first["balances"], *(ledger.balances / ledger.price_index[:, None])[:-1]]
        for year, balances in zip(ledger.year.tolist(), opening, strict=True):
            age = year - retiree.born.year
            ages = np.arange(age, age + math.ceil(1.5 * life_expectancy(retiree, age)))
            yield first | {
                "balances": balances,
                "earned_income": 0 * ages,
                "liabilities": 0 * ages,
                "other_income": plan.incomes[0].amount * (ages >= 70),
                "rmd_fraction": [rmd_fraction(retiree.born.year, year + ahead) for ahead in range(len(ages))],
            }


def baseline_seconds(problems):
    start = time.perf_counter()
    for problem in problems:
        solve_with_cvxpy(**problem)
    return (time.perf_counter() - start) / len(problems)


def whole_run(plan):
    """The seconds that a simulation takes, its draws included, and the number of plans that it makes."""
    clear_cache()
    clear_checkpoint()
    start = time.perf_counter()
    result = simulate(plan)
    elapsed = time.perf_counter() - start
    first = max(min(plan.month_of("retirement", person) for person in range(len(plan.people))), 0)
    years = np.ceil(np.maximum(result.outcomes.end_month - first, 0) / 12)
    return elapsed, int(years.sum()), result.fallbacks


def beside_monteplan(rounds=5):
    """The two take turns, so that a change in the machine's speed falls on both."""
    import monteplan

    couple = edited(
        load_example("couple"), {("withdrawals", "rule"): "optimized", ("simulation", "paths"): 1_000}
    )
    whole_run(couple)  # starts the other processes
    # Under a new name, no process has the plan's tax curves from the round before.
    times = [
        (
            seconds(lambda: monteplan.simulate(*monteplan_inputs()), 1),
            whole_run(edited(couple, {("name",): f"{n}"}))[0],
        )
        for n in range(rounds)
    ]
    theirs, ours = np.median(times, axis=0)
    print(
        f"The example couple, optimized on 1,000 futures: {ours:.2f} s, "
        f"{ours / theirs:.2f} of monteplan's {theirs:.2f} s\n"
    )


def main():
    use_all_cores()
    beside_monteplan()
    retiree = parse_plan(cases("optimizer.json")[0]["plan"][1])
    problems = list(sampled_problems(retiree))
    solve_with_cvxpy(**problems[0])  # loads the solver
    baseline = baseline_seconds(problems)
    print(f"CVXPY and Clarabel: {1000 * baseline:.1f} ms a plan, over {len(problems)} plans\n")
    couple = couple_plan(withdrawals={"rule": "optimized"})
    runs = [
        ("The paper's retiree", retiree, 1_000),
        ("The paper's retiree", retiree, 10_000),
        ("A couple, US law", couple, 1_000),
        ("The same, random lifespans", edited(couple, {("simulation", "lifespan"): "random"}), 1_000),
    ]
    print("| Plan | Lifetimes | Plans | Seconds | µs a plan | Times faster | Fallbacks |")
    print("|---|---|---|---|---|---|---|")
    for name, plan, paths in runs:
        elapsed, plans, fallbacks = whole_run(edited(plan, {("simulation", "paths"): paths}))
        print(
            f"| {name} | {paths:,} | {plans:,} | {elapsed:.1f} | {1e6 * elapsed / plans:.0f} "
            f"| {baseline * plans / elapsed:,.0f} | {fallbacks} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
