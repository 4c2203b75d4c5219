"""The processor time of `answers` against an earlier release, and what filling a bracket adds to a run.

python -m tests.benchmarks.answers CHECKOUT, where CHECKOUT is a folder with the earlier release's source
"""

import os
import subprocess
import sys
import time
from pathlib import Path

from outlast import simulate
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.simulation.checkpoint import clear_checkpoint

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


def run_seconds(plan):
    times = []
    for _ in range(3):
        clear_checkpoint()
        started = time.process_time()
        simulate(plan)
        times.append(time.process_time() - started)
    return min(times)


def main(earlier):
    for example in EXAMPLES:
        rules = ({"rule": "none"}, {"rule": "fill_bracket", "rate": 0.22})
        plain, filling = (
            run_seconds(edited(load_example(example), {("conversions",): rule})) for rule in rules
        )
        print(f"{example}: filling the 22% bracket takes {filling / plain:.1f} times a run of {plain:.2f} s")
        before, now = (answers_seconds(each, example) for each in (earlier, Path(__file__).parents[2]))
        print(f"{example}: answers take {now:.1f} s, {now / before:.2f} of {before:.1f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
