"""The search for steps: its time in cold runs, and its answer against a grid of every combination.

python -m tests.benchmarks.improve
"""

import time
from itertools import product

import numpy as np
from outlast.questions.core.margins import lasting_level, margin_at, margins_of
from outlast.questions.improve.choices import choices_in, with_settings

from outlast import parse_plan, simulate
from outlast.advice.conversions import first_fills
from outlast.markets import clear_cache
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.plan.stand_ins import with_level_spending
from outlast.process_pool import use_all_cores
from outlast.progress import no_progress
from outlast.questions.improve import improve
from outlast.simulation import clear_checkpoint
from outlast.simulation.runner import clear_results
from tests.plans import cases

TARGET = 0.95


def cold_run(plan):
    clear_cache()
    clear_checkpoint()
    start = time.perf_counter()
    simulate(plan)
    return time.perf_counter() - start


def on_the_example_couple():
    plan, moments = load_example("couple"), []
    runs = [cold_run(plan) for _ in range(4)][1:]
    clear_results()
    start = time.perf_counter()
    answer = improve(plan, TARGET, publish=lambda _: moments.append(time.perf_counter() - start))
    elapsed = time.perf_counter() - start
    cold = np.median([*runs, *(cold_run(plan) for _ in range(3))])
    print(
        f"The example couple: {elapsed / cold:.0f} cold runs, and its first step after {moments[0] / cold:.0f}"
    )
    fresh = [
        [
            lasting_level(edited(each, {("simulation", "seed"): seed}), TARGET, no_progress)
            for seed in (1, 2, 3)
        ]
        for each in (plan, answer.proposal.plan)
    ]
    print(
        f"Its gain is {answer.after - answer.before:,.0f}; on three fresh seeds, {np.diff(fresh, axis=0)[0]}\n"
    )


def against_a_grid():
    """The grid is judged on the very futures that it is chosen on, which flatters it."""
    print("| Household | Combinations | As it stands | The search | The grid's best | Behind by |")
    print("|---|---|---|---|---|---|")
    for number in (1, 5):
        data = cases("households.json")[number - 1]
        plan = parse_plan(data | {"simulation": {"paths": 2_000, "sampling": "sobol"}})
        choices = choices_in(plan)
        axes = {key: choices[key].settings[::2] for key in choices if key.startswith("claim")}
        axes |= {
            "stocks": ["20", "30", "40", "50", "60", "80"],
            "conversions": ["none", *(fill.key for fill in first_fills(plan) if fill.rate < 0.24)],
            "order": ["taxable", "proportional"],
        }
        answer = improve(plan, TARGET, dict.fromkeys(choices.keys() - axes.keys()))
        grid = [
            with_settings(plan, choices, dict(zip(axes, each, strict=True)))
            for each in product(*axes.values())
        ]
        margins = [
            margin_at(
                margins_of(with_level_spending(each, answer.after), no_progress), TARGET, smoothed=False
            )
            for each in grid
        ]
        best = max(lasting_level(grid[index], TARGET, no_progress) for index in np.argsort(margins)[-3:])
        print(
            f"| {number} | {len(grid)} | ${answer.before:,.0f} | ${answer.after:,.0f} | ${best:,.0f} "
            f"| {1 - answer.after / best:.2%} |",
            flush=True,
        )


if __name__ == "__main__":
    use_all_cores()
    on_the_example_couple()
    against_a_grid()
