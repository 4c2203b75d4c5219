"""Strategies run on the same draws, and the rule that picks the winner."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from outlast.questions.compare import PathRatios
from outlast.questions.strategies.choices import Strategy
from outlast.questions.strategies.run import StrategyRun

# Differences smaller than these decide nothing.
SAME_CHANCE = 0.01
_SAME_AMOUNT = 0.005
_SAME_SHARE_MISSED, SAME_MONTHS_MISSED = 0.05, 0.1

RULE = (
    "The best strategy is the one that leaves your heirs the most, among those that pay for your spending just as "
    "well. If it is a near tie, yours wins, or else the simpler one."
)


@dataclass(frozen=True, eq=False)
class StrategyComparison:
    """The strategies, and the runs finished so far."""

    strategies: tuple[Strategy, ...]
    runs: Mapping[str, StrategyRun]

    def __getitem__(self, key: str) -> Strategy:
        return {strategy.key: strategy for strategy in self.strategies}[key]

    @property
    def current(self) -> Strategy:
        return next(strategy for strategy in self.strategies if strategy.is_current)

    @property
    def is_complete(self) -> bool:
        return len(self.runs) == len(self.strategies)

    def bequest(self, key: str, against: str) -> PathRatios:
        return PathRatios(self.runs[key].bequest, self.runs[against].bequest)

    def spending(self, key: str, against: str) -> PathRatios:
        return PathRatios(self.runs[key].spending, self.runs[against].spending)

    @cached_property
    def verdicts(self) -> dict[str, str]:
        """Why each strategy wins or loses, by RULE. There are none until every run is in."""
        if not self.is_complete:
            return {}
        order = sorted(self.strategies, key=lambda strategy: not strategy.is_current)
        left = {strategy.key: self.runs[strategy.key] for strategy in order}
        verdicts: dict[str, str] = {}

        def drop(reason: str, measure: Callable[[StrategyRun], float], least: float) -> None:
            for key in [key for key, run in left.items() if measure(run) < least - 1e-9]:
                verdicts[key] = reason
                del left[key]

        fewest = min(run.months_missed for run in left.values())
        allowed = fewest + max(fewest * _SAME_SHARE_MISSED, SAME_MONTHS_MISSED)
        drop("Misses more", lambda run: -run.months_missed, -allowed)
        most = max(run.mean_spending for run in left.values())
        drop("Spends less", lambda run: run.mean_spending, most * (1 - _SAME_AMOUNT))
        safest = max((run.success for key, run in left.items() if self[key].is_simple), default=0)
        drop("Fails more", lambda run: run.success, safest - SAME_CHANCE)
        largest = max(run.median_bequest for run in left.values())
        drop("Leaves less", lambda run: run.median_bequest, largest * (1 - _SAME_AMOUNT) - 1)
        return verdicts | dict.fromkeys(left, "As good") | {next(iter(left)): "Best"}

    @property
    def winner(self) -> Strategy | None:
        return next((self[key] for key, verdict in self.verdicts.items() if verdict == "Best"), None)
