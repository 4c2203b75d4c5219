"""The advised plan on futures that it was not chosen on: against the plan's own, a 2% nudge, and a grid.

python -m tests.benchmarks.advice
"""

from datetime import date
from itertools import product

from outlast import parse_plan
from outlast.advice.advised import advise
from outlast.advice.choice import with_settings
from outlast.advice.score import Score, lifetimes_of, surrogate
from outlast.plan import edited
from outlast.plan.io.examples import example_titles, load_example
from outlast.process_pool import use_all_cores
from outlast.progress import no_progress
from tests.plans import cases

HOUSEHOLDS = {f"Household {n}": parse_plan(data) for n, data in enumerate(cases("households.json"), 1)}
ON_A_GRID = ("Household 2", "Household 5", "Household 7")
FINALISTS = 8


def fresh_gains(plan, rivals, paths=2_000):
    fresh = {("simulation", "seed"): 777, ("simulation", "paths"): paths}
    own, *others = lifetimes_of([edited(surrogate(each), fresh) for each in (plan, *rivals)], no_progress)
    return [Score.of(plan, own).gain(other, own).mean for other in others]


def nudged(plan):
    largest = max(range(len(plan.accounts)), key=lambda index: plan.accounts[index].balance)
    return edited(plan, {("accounts", largest, "balance"): 1.02 * plan.accounts[largest].balance})


def against_its_own():
    print("| Plan | Steps | Gain | After a nudge | Which changes the gain by |\n|---|---|---|---|---|")
    for name, plan in (
        HOUSEHOLDS | {name: load_example(name, date(2026, 12, 1)) for name in example_titles()}
    ).items():
        advised, after = advise(plan), advise(nudged(plan)).settings
        moved = {key: setting for key, setting in after.items() if setting != advised.settings[key]}
        gain, other = fresh_gains(plan, [advised.plan, with_settings(plan, advised.choices, after)])
        steps = {step.key: step.setting for step in advised.steps}
        print(f"| {name} | {steps} | {gain:.2%} | {moved} | {other - gain:.2%} |", flush=True)


def against_a_grid():
    """Every combination is run on 250 fresh futures, and the best of them on all. That flatters the grid."""
    print("| Plan | Combinations | The advised plan gains | The grid's best |\n|---|---|---|---|")
    for name in ON_A_GRID:
        advised = advise(plan := HOUSEHOLDS[name])
        axes = {key: advised.choices[key].settings for key in advised.settings if key != "harvest"}
        axes["order"] = ["taxable", "proportional"]
        grid = [
            with_settings(plan, advised.choices, dict(zip(axes, each, strict=True)))
            for each in product(*axes.values())
        ]
        ranked = sorted(zip(fresh_gains(plan, grid, 250), range(len(grid)), strict=True))
        gain, *others = fresh_gains(plan, [advised.plan, *(grid[index] for _, index in ranked[-FINALISTS:])])
        print(f"| {name} | {len(grid)} | {gain:.2%} | {max(others):.2%} |", flush=True)


if __name__ == "__main__":
    use_all_cores()
    against_its_own()
    against_a_grid()
