"""What the optimized rule is worth: the tables of docs/reference/optimizer.md.

python -m tests.benchmarks.households
"""

import numpy as np

from outlast import parse_plan, simulate
from outlast.plan import edited
from outlast.process_pool import use_all_cores
from outlast.questions.strategies.choices import strategies_for
from outlast.simulation import simulate_outcomes
from tests.plans import cases


def against_simple_rules(simulation, numbers=range(1, 11)):
    print("| Household | Best simple rule | Its median bequest | Optimized | Gain | In the mean | Spending |")
    print("|---|---|---|---|---|---|---|")
    gains = []
    for number in numbers:
        plan = parse_plan(cases("households.json")[number - 1])
        strategies = strategies_for(
            edited(plan, {("simulation", key): value for key, value in simulation.items()})
        )
        simple = {
            strategy.name: simulate_outcomes(strategy.plan) for strategy in strategies if strategy.is_simple
        }
        optimized = next(
            simulate_outcomes(strategy.plan) for strategy in strategies if not strategy.is_simple
        )
        name = max(simple, key=lambda name: np.median(simple[name].bequest))
        theirs, ours = np.median(simple[name].bequest), np.median(optimized.bequest)
        best_mean = max(run.bequest.mean() for run in simple.values())
        gains.append([ours / theirs - 1, optimized.bequest.mean() / best_mean - 1])
        spending = np.median(optimized.lifetime_spending) / np.median(simple[name].lifetime_spending)
        print(
            f"| {number} | {name} | ${round(theirs, -3):,.0f} | ${round(ours, -3):,.0f} "
            f"| {gains[-1][0]:+.2%} | {gains[-1][1]:+.2%} | {spending:.1%} |",
            flush=True,
        )
    print("| Average | | | | {:+.2%} | {:+.2%} | |".format(*np.mean(gains, axis=0)))


def with_and_without_collars():
    print("| Retiree | Collars | 1st percentile | 5th | Median | 95th | 99th | Chance of a cut |")
    print("|---|---|---|---|---|---|---|---|")
    for name, case in zip(("Upper middle class", "Lower middle class"), cases("optimizer.json"), strict=True):
        plain = parse_plan(case["plan"][1])
        collared = edited(plain, {("accounts", index, "collar"): {} for index in range(len(plain.accounts))})
        for label, plan in (("no", plain), ("yes", collared)):
            result = simulate(plan)
            levels = np.percentile(result.outcomes.bequest, [1, 5, 50, 95, 99]).round(-3)
            bequests = " | ".join(f"${level:,.0f}" for level in levels)
            print(f"| {name} | {label} | {bequests} | {result.cuts.probability:.1%} |", flush=True)


def against_proportional():
    for name, case in zip(("Upper middle class", "Lower middle class"), cases("optimizer.json"), strict=True):
        proportional, optimized = (simulate_outcomes(parse_plan(plan)).bequest for plan in case["plan"])
        left = proportional > 0
        gain = np.median(optimized[left] / proportional[left]) - 1
        print(f"{name}: the median lifetime leaves {gain:.1%} more than by proportional withdrawals")


if __name__ == "__main__":
    use_all_cores()
    for lifespan in ("fixed", "random"):
        against_simple_rules({"lifespan": lifespan})
        print()
    print("The closest household, on enough futures to tell:")
    against_simple_rules({"lifespan": "random", "paths": 10_000, "sampling": "sobol"}, [3])
    with_and_without_collars()
    against_proportional()
