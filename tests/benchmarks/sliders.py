"""A slider's stops: how long they take, and how far a preview between them is from the run."""

from functools import partial

import numpy as np

from outlast import simulate
from outlast.edits.allocation import with_stock_share
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.progress import no_progress
from outlast.simulation import clear_checkpoint
from outlast.simulation.results.interpolation import STOPS, Interpolation
from tests.benchmarks.reference import seconds


def sliders(plan):
    amount, age = round(plan.spending.amount / 1_000), int(plan.age_in(0)) + 1
    yield (
        "spending",
        (0.4 * amount, 1.6 * amount),
        lambda at: edited(plan, {("spending", "amount"): 1_000 * at}),
    )
    yield "retirement", (age, 75), lambda at: edited(plan, {("people", 0, "retire_at"): at})
    yield "stocks", (0, 100), lambda at: with_stock_share(plan, at / 100)


def measure(known, ends, plan_at):
    stops = np.unique(np.linspace(*ends, STOPS).round().astype(int)).tolist()

    def run_stops():
        return Interpolation(known, {stop: plan_at(stop) for stop in stops}, no_progress)

    runs = seconds(run_stops, 3) / seconds(partial(simulate, known.plan), 3, clear_checkpoint)
    previews, between = run_stops(), np.convolve(stops, [0.5, 0.5], "valid").astype(int).tolist()
    misses = [
        previews.at(at, plan_at(at)).success_probability - simulate(plan_at(at)).success_probability
        for at in between
    ]
    return f"ready in {runs:.1f} runs, and at most {100 * np.abs(misses).max():.1f} points out"


if __name__ == "__main__":
    for example in ("couple", "california_couple"):
        result = simulate(load_example(example))
        for name, ends, plan_at in sliders(result.plan):
            print(f"{example}, {name}: {measure(result, ends, plan_at)}", flush=True)
