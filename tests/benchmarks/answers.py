"""The processor time of `answers` against an earlier release, and what filling a bracket adds to a run.

python -m tests.benchmarks.answers CHECKOUT, where CHECKOUT is a folder with the earlier release's source
"""

import os
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from outlast import simulate
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.progress import Cancelled
from outlast.questions.answers import answers
from outlast.simulation.checkpoint import clear_checkpoint
from tests.benchmarks.engine import forget_everything
from tests.benchmarks.reference import seconds

EXAMPLES = ("couple", "california_couple")
# In one process, so that all of the time is counted.
ANSWERS = """
import sys, time
from outlast.plan.io.examples import load_example
from outlast.questions.answers import answers
answers(load_example(sys.argv[1]))
print(time.process_time())
"""


def answers_seconds(checkout, example):
    source = os.pathsep.join(str(Path(checkout).resolve() / part) for part in ("engine", "resources"))
    command = [sys.executable, "-c", ANSWERS, example]
    return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": source}))


def cost_of_filling(plan):
    rules = ({"rule": "none"}, {"rule": "fill_bracket", "rate": 0.22})
    runs = [partial(simulate, edited(plan, {("conversions",): rule})) for rule in rules]
    plain, filling = np.transpose([[seconds(run, 1, clear_checkpoint) for run in runs] for _ in range(5)])
    return np.median(filling / plain)


def first_answers(plan):
    """The time from an edit to what can be spent, when to retire and this year's steps, in cold runs."""

    def stop_at_three(so_far):
        if {"safe-spending", "retire", "this-year"} <= so_far.found.keys():
            raise Cancelled

    def edit():
        plans.append(edited(plan, {("accounts", 0, "balance"): plan.accounts[0].balance + len(plans)}))
        with suppress(Cancelled):
            answers(plans[-1], publish=stop_at_three)

    plans = []
    cold = partial(seconds, partial(simulate, plan), 1, forget_everything)
    runs, edits = np.transpose([(cold(), seconds(edit, 1)) for _ in range(3)])
    return np.median(edits / runs)


def main(earlier):
    for example in EXAMPLES:
        print(f"{example}: the first answers take {first_answers(load_example(example)):.1f} cold runs")
        print(
            f"{example}: filling the 22% bracket takes {cost_of_filling(load_example(example)):.2f} plain runs"
        )
        before, now = (answers_seconds(each, example) for each in (earlier, Path(__file__).parents[2]))
        print(f"{example}: answers take {now:.1f} s, {now / before:.2f} of {before:.1f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
