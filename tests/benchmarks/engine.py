"""The engine beside monteplan 0.6.0, cold and after an edit, and how it scales."""

import resource
import subprocess
import sys

import numpy as np

from outlast import simulate
from outlast.markets import clear_cache
from outlast.simulation import clear_checkpoint
from tests.benchmarks.reference import monteplan_inputs, outlast_plan, seconds


def forget_everything():
    clear_cache()
    clear_checkpoint()


def beside_monteplan(tax, yields=False, rounds=5):
    """The two take turns, so that a change in the machine's speed falls on both."""
    import monteplan

    def run(amount):
        return lambda: simulate(outlast_plan(tax=tax, yields=yields, spending={"amount": amount}))

    times = np.array(
        [
            (
                seconds(lambda: monteplan.simulate(*monteplan_inputs(tax=tax)), 1),
                seconds(run(60_000), 1, before=forget_everything),
                seconds(run(61_000), 1),
                seconds(run(60_000), 1, before=clear_checkpoint),
            )
            for _ in range(rounds)
        ]
    )
    theirs, *ours = np.median(times, axis=0)
    print(f"{tax} tax{', with yields' * yields}: monteplan {theirs:.2f} s")
    for label, time in zip(("cold", "new spending", "any other edit"), ours, strict=True):
        print(f"  {label}: {time:.3f} s, {theirs / time:.1f} times faster")


def scaling():
    """In a process of its own, so that the peak memory is Outlast's alone."""
    small = seconds(lambda: simulate(outlast_plan(5_000)), before=forget_everything)
    large = seconds(lambda: simulate(outlast_plan(50_000)), repeats=3, before=forget_everything)
    peak = (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )
    print(f"50,000 paths, cold: {large:.2f} s, {large / small:.1f} times 5,000; {peak:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1:] == ["scaling"]:
        scaling()
    else:
        subprocess.run([sys.executable, "-m", "tests.benchmarks.engine", "scaling"], check=True)
        beside_monteplan("flat")
        beside_monteplan("us")
        beside_monteplan("us", yields=True)
