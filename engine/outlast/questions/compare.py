"""Two plans, path by path, on the same futures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.markets import path_labels
from outlast.plan import Plan, PlanError, edited
from outlast.progress import Progress, no_progress
from outlast.questions.core.question import Answer, Option, Publish, Question, unpublished
from outlast.reporting import sentences
from outlast.reporting.summary import by_level, summary
from outlast.reporting.table import Column, Table
from outlast.simulation import Result, simulate
from outlast.simulation.runner import Runner, unless_failed

_LEVELS = (1, 5, 50, 95, 99)
# Dollars. Less than this is nothing, and a smaller difference is rounding.
_NEGLIGIBLE = 1.0


@dataclass(frozen=True, eq=False)
class PathRatios:
    """One amount over another, on each path. Nothing over nothing is 1; something over nothing is infinite."""

    amounts: Floats
    base: Floats

    @cached_property
    def ratios(self) -> Floats:
        ratios = np.full(len(self.base), np.inf)
        np.divide(self.amounts, self.base, out=ratios, where=self.base >= _NEGLIGIBLE)
        ratios[np.abs(self.amounts - self.base) < _NEGLIGIBLE] = 1.0
        return ratios

    def quantiles(self, shares: Floats) -> Floats:
        """Quantiles of the ratios. Each is a real path's, since none can be interpolated toward infinity."""
        found: Floats = np.quantile(self.ratios, shares, method="inverted_cdf")
        return found

    @property
    def percentiles(self) -> dict[int, float]:
        return dict(zip(_LEVELS, self.quantiles(np.array(_LEVELS) / 100).tolist(), strict=True))

    @property
    def share_larger(self) -> float:
        return float(np.mean(self.ratios > 1))

    @property
    def share_smaller(self) -> float:
        return float(np.mean(self.ratios < 1))

    @property
    def median_difference(self) -> float:
        return float(np.median(self.amounts - self.base))


@dataclass(frozen=True, eq=False)
class Comparison(Answer):
    """Two plans on the same futures."""

    a: Result
    b: Result

    @cached_property
    def bequest(self) -> PathRatios:
        """B's over A's, after the heirs' tax and in today's dollars."""
        return PathRatios(self.b.outcomes.bequest, self.a.outcomes.bequest)

    @cached_property
    def spending(self) -> PathRatios:
        """B's lifetime spending over A's."""
        return PathRatios(self.b.outcomes.lifetime_spending, self.a.outcomes.lifetime_spending)

    @property
    def headline(self) -> str:
        bequest = self.bequest
        if not bequest.share_larger + bequest.share_smaller:
            return "After tax, B leaves the same as A in every future."
        return (
            f"After tax, B leaves more than A in {wording.in_hundred(bequest.share_larger)} of 100 futures, and less "
            f"in {wording.in_hundred(bequest.share_smaller)}. The typical difference is "
            f"{wording.about_dollars(bequest.median_difference, signed=True)}."
        )

    @property
    def notes(self) -> list[str]:
        return [
            " ".join([f"{letter}: {sentences.headline(result)}.", *sentences.details(result)])
            for letter, result in (("A", self.a), ("B", self.b))
        ]

    @property
    def caveats(self) -> list[str]:
        a, b, caveats = self.a, self.b, []
        if _world(a.plan) != _world(b.plan):
            caveats.append(
                "The plans differ in their markets or lifespans, so they share a seed but not their futures."
            )
        if a.plan.may_cut_spending != b.plan.may_cut_spending:
            chances = (wording.in_hundred(each.full_spending_probability) for each in (a, b))
            caveats.append(
                "Only one plan may cut spending, so their chances of lasting are not alike. "
                "Full spending is paid in {} of 100 futures under A, and in {} under B.".format(*chances)
            )
        return caveats

    def files(self) -> dict[str, Table]:
        return {"ratios": _ratios_table(self), "paired_paths": _paired_paths_table(self)}

    def tables(self) -> list[Table]:
        return [_ratios_table(self)]

    def data(self) -> dict[str, Any]:
        return {
            "bequest_ratio": by_level(self.bequest.percentiles),
            "share_larger": self.bequest.share_larger,
            "share_smaller": self.bequest.share_smaller,
            "median_bequest_difference": self.bequest.median_difference,
            "spending_ratio": by_level(self.spending.percentiles),
            "full_spending_probability": {
                "a": self.a.full_spending_probability,
                "b": self.b.full_spending_probability,
            },
            "a": summary(self.a),
            "b": summary(self.b),
        }


def compare(
    plan: Plan, other: Plan, progress: Progress = no_progress, publish: Publish = unpublished
) -> Comparison:
    """Run both plans on the first one's draws."""
    results: dict[int, Result] = {}
    for ended in _RUNNER.run([plan, on_same_draws(plan, other)], progress):
        results |= {index: unless_failed(result) for index, result in ended.items()}
    return Comparison(plan, results[0], results[1])


def on_same_draws(a: Plan, b: Plan) -> Plan:
    """Plan B with A's seed and paths. Raises a PlanError about B if their paths cannot be paired."""
    b = edited(
        b,
        {
            ("simulation", key): getattr(a.simulation, key)
            for key in ("paths", "seed", "sampling", "antithetic")
        },
    )
    starts_a, starts_b = path_labels(a), path_labels(b)
    if (starts_a is None) != (starts_b is None):
        raise PlanError(
            "only one of the two plans runs through history, so their futures cannot be paired: "
            "give both the same market model",
            ("market", "model"),
        )
    if starts_a != starts_b:
        raise PlanError(
            "the two plans run through history from different start dates, so their futures cannot be paired: "
            "give both the same data, years and length",
            ("market",),
        )
    return b


def _world(plan: Plan) -> object:
    lives = [(person.born, person.sex, person.life_table) for person in plan.people]
    return plan.market, plan.has_random_lifespans and (plan.start, lives)


def _ratios_table(comparison: Comparison) -> Table:
    bequests = [
        ratio if np.isfinite(ratio) else "A leaves nothing"
        for ratio in comparison.bequest.percentiles.values()
    ]
    return Table.of_columns(
        "B over A, future by future",
        [
            (Column("percentile", "Percentile", "integer"), _LEVELS),
            (Column("bequest_ratio", "Left to heirs", "decimal"), bequests),
            (
                Column("spending_ratio", "Lifetime spending", "decimal"),
                comparison.spending.percentiles.values(),
            ),
        ],
    )


def _paired_paths_table(comparison: Comparison) -> Table:
    columns: list[tuple[Column, Any]] = [(Column("path", "Future", "integer"), range(comparison.a.paths))]
    for letter, result in (("a", comparison.a), ("b", comparison.b)):
        outcomes, name = result.outcomes, letter.upper()
        columns += [
            (Column(f"success_{letter}", f"{name} lasts", "integer"), 1 - outcomes.failed),
            (Column(f"bequest_{letter}", f"{name}'s bequest", "dollars"), outcomes.bequest),
            (
                Column(f"lifetime_spending_{letter}", f"{name}'s spending", "dollars"),
                outcomes.lifetime_spending,
            ),
            (Column(f"lifetime_tax_{letter}", f"{name}'s tax", "dollars"), outcomes.lifetime_tax),
        ]
    return Table.of_columns("Both plans on every future", columns)


_RUNNER = Runner(lambda plans, progress: [simulate(plans[0], progress=progress)])
COMPARE = Question(
    "compare",
    "Compare two plans",
    "Compare plan B with plan A, on the same futures.",
    "Simulating both plans…",
    compare,
    (Option("other", "plan", "B"),),
    tab=None,
    details="Both run with A's seed and number of paths.",
)
