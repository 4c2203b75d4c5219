"""Changes one choice at a time, on futures that are not the plan's own, while any change gains more than the noise.

Every try runs once, at the spending that lasts so far. Its margin there tells how much more it could spend.
"""

import math
from collections import Counter, deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Floats
from outlast.plan import Plan
from outlast.plan.stand_ins import for_search, on_other_futures, with_level_spending, with_one_mix
from outlast.progress import Progress, interruptible
from outlast.questions.core.margins import (
    find_zero,
    first_guess,
    margin_at,
    margins,
    margins_of,
    near_the_target,
)
from outlast.questions.core.spending_limits import HIGHEST
from outlast.questions.improve.choices import Optimizer, PlanChoice, RothConversions, with_settings
from outlast.simulation import simulate_batched
from outlast.simulation.runner import Failure, Runner, unless_failed

_FEWEST_PATHS, _MOST_PATHS = 2_000, 5_000
_GROUPS = 10  # of futures, whose spread gives the noise
_ERRORS = 1.5  # standard errors that a gain must pass
LEAST_GAIN = 0.001  # as a share of spending
_MOST_ROUNDS = 3
_LEVEL_TOLERANCE = 0.01
# Like the optimizer, these must not be picked for moving money between accounts that hold different mixes.
_FOR_TAX_ALONE = (RothConversions.key,)


@dataclass(frozen=True)
class Gain:
    dollars: float  # a year
    error: float  # its standard error

    def is_clear(self, level: float) -> bool:
        return self.dollars > max(_ERRORS * self.error, LEAST_GAIN * level)


class StepSearch:
    def __init__(
        self, plan: Plan, choices: Mapping[str, PlanChoice], target: float, progress: Progress
    ) -> None:
        paths = min(max(plan.simulation.paths, _FEWEST_PATHS), _MOST_PATHS) // _GROUPS * _GROUPS
        self._plan = on_other_futures(with_level_spending(for_search(plan)), paths)
        self._choices, self._target, self._progress = choices, target, progress
        self.settings: dict[str, str] = {}
        self.gains: dict[str, Gain] = {}
        self.level, self._slope = first_guess(plan), 0.0
        self.runs = 0
        self._visited: list[dict[str, str]] = []

    def steps(self, locked: Mapping[str, str], open_choices: list[str]) -> Iterator[None]:
        """Search, and yield after each change. Nothing is found if no spending lasts, or any does."""
        self.settings = {key: setting for key, setting in locked.items() if key != Optimizer.key}
        if not self._find_level():
            return
        searched = [key for key in open_choices if key != Optimizer.key]
        # A choice is left alone until another has changed.
        waiting, turns = deque(searched), Counter[str]()
        while waiting:
            key = waiting.popleft()
            choice, has_changed = self._choices[key], False
            if not turns[key] and (has_changed := self._try(key, choice.first_tries())):
                yield
            while self._try(key, choice.next_tries(self.settings.get(key))):
                has_changed = True
                yield
            turns[key] += 1
            if has_changed:
                waiting += [
                    each for each in searched if each not in (key, *waiting) and turns[each] < _MOST_ROUNDS
                ]
        for key in [key for key in searched if key in self.settings]:
            if self._drop_if_idle(key):
                yield
        if Optimizer.key in open_choices and self._try_optimizer():
            yield

    def _find_level(self) -> bool:
        def margin(level: float) -> float:
            self.level = float(round(min(level, HIGHEST), -1))
            return margin_at(self._margins([self.settings])[0], self._target)

        found = find_zero(margin, self.level, rising=False, tolerance=_LEVEL_TOLERANCE)
        if found:
            self._slope = -found[1]
        return found is not None

    def _try(self, key: str, settings: list[str]) -> bool:
        """Take the best of these settings of one choice, if it is clearly better."""
        # Gains are estimates, so two settings may each seem better than the other. None is gone back to.
        self._visited.append(dict(self.settings))
        if not (settings := [each for each in settings if self.settings | {key: each} not in self._visited]):
            return False
        own, *tried = self._margins(
            [self.settings, *(self.settings | {key: setting} for setting in settings)], key in _FOR_TAX_ALONE
        )
        gains = {setting: self._gain(each, own) for setting, each in zip(settings, tried, strict=True)}
        clear = [setting for setting, gain in gains.items() if gain.is_clear(self.level)]
        if not clear:
            return False
        best = max(clear, key=lambda setting: gains[setting].dollars)
        self.settings[key], so_far = best, self.gains.get(key, Gain(0.0, 0.0))
        self.gains[key] = Gain(
            so_far.dollars + gains[best].dollars, math.hypot(so_far.error, gains[best].error)
        )
        more = margin_at(tried[settings.index(best)], self._target) / self._slope
        if abs(more) > _LEVEL_TOLERANCE * self.level:
            self.level = float(
                round(np.clip(self.level + more, self.level / 2, min(2 * self.level, HIGHEST)), -1)
            )
            if (
                abs(margin_at(self._margins([self.settings])[0], self._target))
                > _LEVEL_TOLERANCE * self.level * self._slope
            ):
                self._find_level()
        return True

    def _drop_if_idle(self, key: str) -> bool:
        """Drop a step that the later ones have left with no clear gain."""
        others = {each: setting for each, setting in self.settings.items() if each != key}
        if self._gain(*self._margins([self.settings, others])).is_clear(self.level):
            return False
        self.settings = others
        del self.gains[key]
        return True

    def _try_optimizer(self) -> bool:
        """The optimizer is slow, so it runs only on the futures that decide the answer, each against itself."""
        [own] = self._margins([self.settings], one_mix=True)
        near, _ = near_the_target(own, self._target)
        optimized = margins_of(
            self._with(self.settings | {Optimizer.key: "on"}, one_mix=True), self._progress, near
        )
        gains = (optimized - own[near]) / self._slope
        gain = Gain(float(np.median(gains)), float(gains.std() / math.sqrt(len(near))))
        if gain.is_clear(self.level):
            self.settings[Optimizer.key], self.gains[Optimizer.key] = "on", gain
        return gain.is_clear(self.level)

    def _gain(self, tried: Floats, own: Floats) -> Gain:
        def more(futures: slice) -> float:
            return (
                margin_at(tried[futures], self._target) - margin_at(own[futures], self._target)
            ) / self._slope

        by_group = [more(slice(group, None, _GROUPS)) for group in range(_GROUPS)]
        return Gain(more(slice(None)), float(np.std(by_group, ddof=1)) / math.sqrt(_GROUPS))

    def _with(self, settings: Mapping[str, str], one_mix: bool) -> Plan:
        plan = with_settings(with_level_spending(self._plan, self.level), self._choices, settings)
        return with_one_mix(plan) if one_mix else plan

    def _margins(self, tries: list[dict[str, str]], one_mix: bool = False) -> list[Floats]:
        found: dict[int, Margins | Failure] = {}
        for ended in _RUNNER.run(
            [self._with(each, one_mix) for each in interruptible(tries, self._progress)], self._progress
        ):
            found |= ended
        self.runs += len(tries) - 1
        return [unless_failed(found[index]).by_path for index in range(len(tries))]


@dataclass(frozen=True, eq=False)
class Margins:
    by_path: Floats


def _margins(plans: list[Plan], progress: Progress) -> list[Margins]:
    ended = dict(simulate_batched(plans, progress))
    return [Margins(margins(ended[index], plan.spending.amount)) for index, plan in enumerate(plans)]


_RUNNER = Runner(_margins, remembered=200, is_quick=True)
