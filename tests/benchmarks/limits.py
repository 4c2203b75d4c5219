"""Memory and time of runs at the plan's limits, each in a process of its own. It takes about ten minutes.

Name some of the cases to run only those.
"""

import resource
import subprocess
import sys
import time

from outlast import parse_plan, simulate
from outlast.plan import limits

YEARS = limits.OLDEST_AGE
KINDS = ("taxable", "traditional", "roth", "hsa")
CASES = {
    "most-futures": {"accounts": 3, "assets": limits.ASSETS},
    "most-accounts": {"accounts": limits.ACCOUNTS, "assets": limits.ASSETS},
    "most-options": {"accounts": limits.ACCOUNTS, "assets": limits.ASSETS, "every_option": True},
    "optimized": {"accounts": limits.ACCOUNTS, "assets": 2, "optimized": True},
}


def largest_plan(accounts, assets, every_option=False, optimized=False):
    """A couple with all the years and items allowed, and then all the futures."""
    names = [f"asset {index}" for index in range(assets)]

    def mix(account):
        weights = [1 + (asset + account) % 5 + account / 100 for asset in range(assets)]
        return {name: weight / sum(weights) for name, weight in zip(names, weights, strict=True)}

    paths = min(limits.PATHS, limits.RUN_SIZE // (YEARS * accounts * assets))
    streams = [{"amount": 100, "from_age": item % YEARS, "owner": item % 2} for item in range(limits.ITEMS)]
    stresses = ("crash", "high_inflation", "lost_decade", "long_term_care")
    return parse_plan(
        {
            "format": 1,
            "start": "2026-01",
            "people": [{"born": "2026-01-01", "retire_at": 60, "plan_to": YEARS}] * 2,
            "accounts": [
                {
                    "kind": KINDS[index % 4],
                    "owner": index // 4 % 2,
                    "balance": 5e5 / accounts,
                    "allocation": mix(index),
                    "collar": every_option,
                }
                for index in range(accounts)
            ],
            "incomes": streams,
            "expenses": streams,
            "events": [
                {"amount": 100 * (-1) ** item, "at_age": item % YEARS} for item in range(limits.ITEMS)
            ],
            "spending": {"amount": 120_000},
            "withdrawals": {"rule": "optimized" if optimized else "ordered"},
            "conversions": {"rule": "fill_bracket" if every_option else "none"},
            "portfolio": {
                "allocation": mix(0),
                "rebalancing": {"rule": "threshold" if every_option else "calendar"},
            },
            "market": {
                "model": "student_t",
                "assets": [{"name": name, "mean": 0.07, "volatility": 0.15, "yield": 0.02} for name in names],
                "stress": [
                    {"kind": stresses[index % 4], "from_age": 5 * index, "months": 6}
                    for index in range(limits.STRESSES)
                ],
            },
            "simulation": {
                "paths": min(paths, limits.OPTIMIZED_RUN_SIZE // YEARS) if optimized else paths,
                "lifespan": "random" if every_option else "fixed",
            },
        }
    )


def measure(case):
    result = simulate(largest_plan(**CASES[case]))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{case}: {result.paths:,} futures, {time.process_time():.0f} CPU s, {peak / 1e6:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        measure(sys.argv[1])
    else:
        for name in sys.argv[1:] or CASES:
            subprocess.run([sys.executable, "-m", "tests.benchmarks.limits", name], check=True)
