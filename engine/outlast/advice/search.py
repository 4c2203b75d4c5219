"""The one search: coordinate ascent on the score, and then back toward the plan as far as ties allow."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from outlast.advice import score
from outlast.advice.choice import PlanChoice, Settings, starved_choices, with_settings
from outlast.advice.score import LEAST_GAIN, Gain, Lifetimes, Score, clear_winner, lifetimes_of, surrogate
from outlast.plan import Plan, edited
from outlast.plan.surrogates import for_search, with_level_spending
from outlast.progress import Progress, interruptible

_Key: TypeAlias = tuple[str, ...]  # each choice's setting
_FINALISTS = 4  # of a choice's settings, beside the plan's own
_LEADERS = 2  # whose neighbors are tried on the first futures
_CONTENDING = 0.004  # of spending: a setting that is further behind is not tried again
_REFINEMENT = 0.0002  # of spending: the least gain for which a step that is already taken is changed
_USUAL_FUTURES = 70  # that a search runs, as a multiple of the score's own


@dataclass(frozen=True)
class Findings:
    """What the search chose, what each step gains, and which settings are tied."""

    settings: Settings  # of every choice
    gains: Mapping[str, Gain]  # of each that was changed, given all the others
    ties: Mapping[str, list[str]]  # by choice: the settings that are about as good as the best
    forced: frozenset[str]  # the choices whose own setting waits longer than savings last
    has_spending: bool = True


class ChoiceSearch:
    """A coordinate search over the open choices, for the best score."""

    def __init__(
        self, plan: Plan, choices: Mapping[str, PlanChoice], locked: Settings, progress: Progress
    ) -> None:
        """Set up a search of the `choices` that are not `locked`. An optimizer is stood in for by a simple rule."""
        self._plan = with_level_spending(for_search(plan))
        self._choices, self._progress = choices, progress
        self._free = {key: choice for key, choice in choices.items() if key not in locked}
        whole = surrogate(self._plan)
        self._surrogates = {False: whole, True: edited(whole, {("simulation", "paths"): score.FUTURES // 4})}
        self._lives: dict[_Key, Lifetimes] = {}
        self._starved: dict[_Key, frozenset[str]] = {}
        self._contenders: dict[str, list[str]] = {}
        self._futures_run = 0
        self._now = {key: choice.own for key, choice in choices.items()}
        self._score = Score.of(plan, self._run([self._now])[0])
        self._now |= locked

    def run(self) -> Findings:
        if not self._score.spending:
            return Findings(self._now, {}, {}, frozenset(), has_spending=False)
        self._leap()
        self._climb()
        best = self._run([self._now])[0]
        ties = {key: self._ties(key, self._contenders[key], best) for key in self._free}
        self._drop_idle_steps()
        # A conversion cannot be undone, so it has the first claim on what ties may give up.
        for key in sorted(self._steps, key=lambda key: key != "conversions"):
            self._move_toward_own(key, ties[key], best)
        self._drop_idle_steps()
        forced = frozenset(key for key in self._steps if not self._is_allowed(key, self._free[key].own))
        return Findings(self._now, {key: self._step_gain(key) for key in self._steps}, ties, forced)

    @property
    def _steps(self) -> list[str]:
        return [key for key, choice in self._free.items() if self._now[key] != choice.own]

    def _leap(self) -> None:
        """Start from the best of the settings that must be changed together, if it clearly gains."""
        leaps = (
            leap
            for choice in self._free.values()
            for leap in choice.leaps
            if leap.keys() <= self._free.keys()
        )
        tries = [tried for leap in leaps if not self._starved_by(tried := self._now | {**leap})]
        base, *runs = self._run([self._now, *tries])
        gains = {place: self._score.gain(lives, base) for place, lives in enumerate(runs)}
        if (best := clear_winner(gains, LEAST_GAIN)) is not None:
            self._now = tries[best]

    def _climb(self) -> None:
        """Go round the choices until none moves."""
        waiting, visited = deque(self._free), [self._now]
        while waiting:
            key = waiting.popleft()
            moved = self._with(key, self._choose(key))
            if moved not in visited:  # moves that savings force may undo one another
                visited.append(moved)
                self._now = moved
                waiting += [other for other in self._free if other not in (key, *waiting)]

    def _choose(self, key: str) -> str:
        """Return the setting of one choice to go on with, the others being as they are."""
        choice, now = self._free[key], self._now[key]
        tried = [now, choice.own, *(self._contenders.get(key) or self._screen(key))]
        while True:
            gains = self._gains(key, tried)
            best = self._best(key, gains)
            untried = (
                [each for each in choice.neighbors(best) if each not in tried] if best else choice.settings
            )
            if set(untried) <= set(tried):
                break
            tried += untried
        best = best or now
        self._contenders[key] = [each for each in gains if gains[each].mean > gains[best].mean - _CONTENDING]
        if not self._is_allowed(key, now):
            return best
        is_better = gains[best].is_clear() if now == choice.own else gains[best].mean > _REFINEMENT
        return best if is_better else now

    def _screen(self, key: str) -> list[str]:
        """Return the settings to run on all the futures. Many are first thinned out on a quarter of them."""
        choice = self._free[key]
        if len(choice.settings) <= 2 * _FINALISTS + 1:
            return choice.settings
        gains = self._gains(key, choice.first_tries, is_quick=True)
        leaders = [each for each in _ranked(gains) if choice.neighbors(each)][:_LEADERS]
        gains |= self._gains(
            key, [each for leader in leaders for each in choice.neighbors(leader)], is_quick=True
        )
        ranked = _ranked(gains)
        # The mildest of those that may tie goes on too, since it would be the one advised.
        near = [each for each in ranked if gains[each].mean > gains[ranked[0]].mean - LEAST_GAIN]
        return [*ranked[:_FINALISTS], *self._nearest_first(key, near)[:_LEADERS]]

    def _best(self, key: str, gains: Mapping[str, Gain]) -> str | None:
        return next((each for each in _ranked(gains) if self._is_allowed(key, each)), None)

    def _ties(self, key: str, settings: list[str], best: Lifetimes) -> list[str]:
        runs = self._run([self._with(key, each) for each in settings])
        return [
            each
            for each, lives in zip(settings, runs, strict=True)
            if self._score.gain(lives, best).mean >= -LEAST_GAIN and self._is_allowed(key, each)
        ]

    def _move_toward_own(self, key: str, ties: list[str], best: Lifetimes) -> None:
        """Take the nearest setting that is still a step, and that leaves the whole plan tied with the best."""
        own = self._free[key].own
        ties = self._ties(key, list(dict.fromkeys([self._now[key], *ties])), best)
        gains, must_move = self._gains(key, ties, over=own), not self._is_allowed(key, own)
        steps = [each for each in ties if each != own and (must_move or gains[each].is_clear())]
        if steps:
            self._now = self._with(key, self._nearest_first(key, steps)[0])

    def _nearest_first(self, key: str, settings: list[str]) -> list[str]:
        return sorted(
            settings,
            key=lambda each: self._free[key].distance(each, self._lives[_key(self._with(key, each))]),
        )

    def _drop_idle_steps(self) -> None:
        while idle := [
            key
            for key in self._steps
            if not self._step_gain(key).is_clear() and self._is_allowed(key, self._free[key].own)
        ]:
            key = min(idle, key=lambda key: self._step_gain(key).mean)
            self._now = self._with(key, self._free[key].own)

    def _step_gain(self, key: str) -> Gain:
        return self._gains(key, [self._now[key]], over=self._free[key].own)[self._now[key]]

    def _gains(
        self, key: str, settings: Iterable[str], *, over: str | None = None, is_quick: bool = False
    ) -> dict[str, Gain]:
        """Return the gain of each setting of one choice over another, by default its present one."""
        settings = list(dict.fromkeys(settings))
        base, *runs = self._run(
            [self._with(key, each) for each in (over or self._now[key], *settings)], is_quick
        )
        futures = self._surrogates[is_quick].simulation.paths
        return {
            each: self._score.gain(lives.first(futures), base)
            for each, lives in zip(settings, runs, strict=True)
        }

    def _run(self, tries: list[dict[str, str]], is_quick: bool = False) -> list[Lifetimes]:
        base = self._surrogates[is_quick]
        futures, known = base.simulation.paths, self._lives
        new = {
            _key(each): each
            for each in tries
            if _key(each) not in known or len(known[_key(each)].years) < futures
        }
        before, self._futures_run = self._futures_run, self._futures_run + len(new) * futures

        def report(done: float) -> None:
            self._progress(
                float(np.tanh((before + done * len(new) * futures) / score.FUTURES / _USUAL_FUTURES))
            )

        plans = [with_settings(base, self._choices, each) for each in interruptible(new.values(), report)]
        known.update(zip(new, lifetimes_of(plans, report), strict=True))
        return [known[_key(each)] for each in tries]

    def _is_allowed(self, key: str, setting: str) -> bool:
        """Return whether a setting leaves no income put off past the end of savings, that was not already."""
        starved = self._starved_by(self._with(key, setting))
        return not starved or starved <= self._starved_by(self._now) - {key}

    def _starved_by(self, settings: dict[str, str]) -> frozenset[str]:
        if _key(settings) not in self._starved:
            plan = with_settings(self._plan, self._choices, settings)
            safe_until = lives.safe_until if (lives := self._lives.get(_key(settings))) else 0
            self._starved[_key(settings)] = starved_choices(
                plan, self._free, lambda _: self._progress(0.0), safe_until
            )
        return self._starved[_key(settings)]

    def _with(self, key: str, setting: str) -> dict[str, str]:
        return self._now | {key: setting}


def _key(settings: Settings) -> _Key:
    return tuple(settings.values())


def _ranked(gains: Mapping[str, Gain]) -> list[str]:
    return sorted(gains, key=lambda setting: -round(gains[setting].mean, 9))
