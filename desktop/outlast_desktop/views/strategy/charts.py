"""The charts that compare two strategies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.questions.compare import PathRatios
from outlast.questions.strategies.comparison import StrategyComparison
from outlast.questions.strategies.run import Fan, Yearly
from outlast.reporting.ledger_tables import PathLedger
from outlast.simulation import Result
from outlast_desktop.charts.marks import Axis, Chart, Line, Mark, Rule
from outlast_desktop.charts.shapes import slim_fan, stacked
from outlast_desktop.views.ages import age_axis, charted_years, closing_ages, dollar_axis

_SURPLUS_NOTE = "Required distributions and income that you do not spend are reinvested in a taxable account."
_SHARES = np.arange(1, 100) / 100
# The ratio's axis stops here: over a bequest near nothing it has no bound.
_LARGEST_RATIO = 3.0
_ROOM_FOR_A_LABEL = 1.15


def moves_chart(result: Result, typical: PathLedger) -> Chart:
    ages = closing_ages(result)[0] + np.arange(
        len(typical.ledger.year)
    )  # evenly, though the last year is short
    sources, moves = typical.sources(), typical.moves()
    layers = {
        f"From {wording.kind_in_prose(kind)}": np.array(sources.values(kind)) for kind in wording.KIND_NAMES
    }
    marks = stacked(ages, layers | {"Converted to Roth": np.array(moves.values("conversion"))})
    marks.append(Line("Tax and premiums", ages, np.array(moves.values("total_tax")), "text"))
    reinvested = np.array(moves.values("reinvested"))
    if has_surplus := reinvested.max() >= 1:
        marks.append(Line("Reinvested", ages, reinvested, "muted", dashed=True))
    return Chart(
        "Withdrawals, conversions and tax in the steady future",
        age_axis(result.plan),
        dollar_axis(typical.real),
        marks,
        _SURPLUS_NOTE if has_surplus else "",
    )


@dataclass(frozen=True)
class Pair:
    """One strategy, by its key, against another."""

    result: Result  # of the plan compared
    comparison: StrategyComparison
    key: str
    rival: str
    real: bool

    @property
    def accounts(self) -> list[str]:
        return list(dict.fromkeys(name for _, yearly in self._sides for name in yearly.balances))

    @property
    def largest_account(self) -> str:
        balances = self._sides[0][1].balances
        return max(balances, key=lambda name: balances[name].real[50][0])

    def bequest(self) -> Chart:
        return self._relative(
            "Left to heirs, future by future", "Leaves", self.comparison.bequest(self.key, self.rival)
        )

    def spending(self) -> Chart:
        return self._relative(
            "Lifetime spending, future by future", "Spends", self.comparison.spending(self.key, self.rival)
        )

    def tax(self) -> Chart:
        marks: list[Mark] = []
        for color, (name, yearly) in enumerate(self._sides):
            tax = yearly.mean_tax.real if self.real else yearly.mean_tax.nominal
            marks.append(Line(name, self._ages, tax[: len(self._ages)], color, dashed=color > 0))
        return self._by_age("Tax and premiums by age", marks, "On average")

    def conversions(self) -> Chart:
        return self._fans("Roth conversions", lambda yearly: yearly.conversions)

    def withdrawals(self, account: str) -> Chart:
        return self._fans(f"Withdrawals: {account}", lambda yearly: yearly.withdrawals.get(account))

    def balances(self, account: str) -> Chart:
        return self._fans(f"Balance: {account}", lambda yearly: yearly.balances.get(account))

    @cached_property
    def _ages(self) -> Floats:
        return closing_ages(self.result)[charted_years(self.result)]

    @property
    def _sides(self) -> list[tuple[str, Yearly]]:
        return [
            (self.comparison[key].name, self.comparison.runs[key].yearly) for key in (self.key, self.rival)
        ]

    def _relative(self, title: str, verb: str, relative: PathRatios) -> Chart:
        ratios = relative.quantiles(_SHARES)
        drawn = ratios <= _LARGEST_RATIO
        low, high = ratios[drawn].min(initial=0.99), ratios[drawn].max(initial=1.01)
        note = (
            f"{verb} more in {wording.in_hundred(relative.share_larger)} of 100 futures, "
            f"and less in {wording.in_hundred(relative.share_smaller)}"
            if relative.share_larger + relative.share_smaller
            else f"{verb} the same in every future"
        )
        return Chart(
            title,
            Axis(f"As a share of {self.comparison[self.rival].name}’s", "percent", float(low), float(high)),
            Axis("Futures at or below", "percent", 0, _ROOM_FOR_A_LABEL),
            [Line(self.comparison[self.key].name, ratios[drawn], _SHARES[drawn]), Rule(1.0, "The same")],
            note,
        )

    def _fans(self, title: str, fan_of: Callable[[Yearly], Fan | None]) -> Chart:
        marks: list[Mark] = []
        for color, (name, yearly) in enumerate(self._sides):
            if (fan := fan_of(yearly)) is not None:  # only one of the two may open a Roth
                ages, levels = self._ages, fan.real if self.real else fan.nominal
                marks += slim_fan(
                    name, ages, {level: series[: len(ages)] for level, series in levels.items()}, color
                )
        return self._by_age(title, marks, "Typical, and 80% of futures")

    def _by_age(self, title: str, marks: list[Mark], note: str) -> Chart:
        return Chart(title, age_axis(self.comparison.current.plan), dollar_axis(self.real), marks, note)
