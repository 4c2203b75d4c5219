"""Strategies run on the same draws, and what the score says of each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from outlast.advice.score import LEAST_GAIN, WORTH_DOING, Gain, clear_winner
from outlast.questions.compare import PathRatios
from outlast.questions.strategies.choices import Strategy
from outlast.questions.strategies.run import StrategyRun

RULE = (
    "Each is weighed as the advised steps are, and together with your other steps. The advised strategy is the "
    "best, unless another gains enough to be worth doing."
)


@dataclass(frozen=True, eq=False)
class StrategyComparison:
    """The strategies, and the runs finished so far."""

    strategies: tuple[Strategy, ...]
    runs: Mapping[str, StrategyRun]
    gains: Mapping[str, Gain] = field(default_factory=dict)  # over the advised one, once all are weighed

    def __getitem__(self, key: str) -> Strategy:
        return {strategy.key: strategy for strategy in self.strategies}[key]

    @property
    def current(self) -> Strategy:
        return next(strategy for strategy in self.strategies if strategy.is_current)

    @property
    def is_complete(self) -> bool:
        return bool(self.gains)

    def bequest(self, key: str, against: str) -> PathRatios:
        return PathRatios(self.runs[key].bequest, self.runs[against].bequest)

    def spending(self, key: str, against: str) -> PathRatios:
        return PathRatios(self.runs[key].spending, self.runs[against].spending)

    @cached_property
    def winner(self) -> Strategy | None:
        if not self.is_complete:
            return None
        rival = clear_winner(self.gains, WORTH_DOING)
        return self[rival] if rival else next(each for each in self.strategies if each.is_advised)

    @cached_property
    def verdicts(self) -> dict[str, str]:
        """Why each strategy wins or loses. There are none until all are weighed."""
        if self.winner is None:
            return {}
        best = self.gains[self.winner.key]

        def verdict(gain: Gain) -> str:
            if (loss := best.mean - gain.mean) <= LEAST_GAIN:
                return "As good"
            return "Misses more" if best.from_safety - gain.from_safety > loss / 2 else "Leaves less"

        return {key: verdict(gain) for key, gain in self.gains.items()} | {self.winner.key: "Best"}
