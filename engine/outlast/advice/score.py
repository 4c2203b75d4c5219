"""The one rule for "better": expected utility of spending and of the bequest, in dollars a year.

Relative risk aversion is 3, with a safety net at a quarter of spending. docs/reference/advice.md gives the formula.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from outlast.arrays import Floats, safe_ratio, select_paths
from outlast.markets import sobol
from outlast.plan import FieldPath, Plan, edited
from outlast.plan.surrogates import with_holdout_paths, with_level_spending, with_one_mix
from outlast.plan.walk import run_key
from outlast.progress import Progress
from outlast.simulation import Outcomes, simulate_batched
from outlast.simulation.runner import Failure, Runner, unless_failed

FUTURES = 1_000
# Shares of spending: the least gain that is a step, which is also the width of a tie, and one that is worth doing.
LEAST_GAIN, WORTH_DOING = 0.001, 0.0025
_STANDARD_ERRORS = 2.0
_HARDLY_ANY = 0.05
_DISCOUNT = 1.02
_SAFETY_NET = 0.25
_BEQUEST_YEARS = 20  # of spending: a bequest much larger than this adds little
_BEQUEST_WEIGHTS = {"little": 0.1, "some": 0.3, "much": 0.6}
_Rival = TypeVar("_Rival")


def surrogate(plan: Plan) -> Plan:
    """Return the plan as choices are judged on it: the adviser's futures, long lives, level spending and one mix."""
    changes: dict[FieldPath, object] = {
        ("people", index, "life_table"): "annuitant"
        for index, person in enumerate(plan.people)
        if person.life_table != "poor_health"
    }
    changes |= {("simulation", "lifespan"): "random"}
    return with_one_mix(with_level_spending(edited(with_holdout_paths(plan, FUTURES), changes)))


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """What the score needs of each future, in today's dollars."""

    hardship: Floats
    years: Floats  # discounted, in which anyone is alive
    last_discount: Floats  # at the last death
    bequest: Floats
    untaxed: Floats  # the part of the estate on which heirs pay income tax
    converted: Floats
    bills: Floats  # all spending and expenses, paid or not
    years_with_bills: Floats
    safe_until: int = 0  # the month before which hardly any future runs short, and so the steady one does not

    @classmethod
    def of(cls, plan: Plan, outcomes: Outcomes) -> "Lifetimes":
        paid, unpaid = np.nan_to_num(outcomes.nominal_spending / outcomes.prices), outcomes.shortfall
        januaries = np.arange(len(paid) + 1)[:, None] - plan.months_gone / 12
        starts, end = np.maximum(januaries[:-1], 0.0), outcomes.end_month / 12
        alive = np.clip(np.minimum(januaries[1:], end) - starts, 0.0, 1.0)
        weights, bills = alive * _DISCOUNT**-starts, paid + unpaid
        met = np.maximum(1 - unpaid / np.maximum(bills, 1.0), _SAFETY_NET)
        return cls(
            (weights * (met**-2 - 1) / 2).sum(axis=0),
            weights.sum(axis=0),
            _DISCOUNT**-end,
            outcomes.bequest,
            outcomes.untaxed,
            outcomes.lifetime_conversions,
            bills.sum(axis=0),
            (alive * (bills > 0)).sum(axis=0),
            int(np.quantile(outcomes.failure_month, _HARDLY_ANY, method="lower")),
        )

    def first(self, futures: int) -> "Lifetimes":
        return self if futures == len(self.years) else select_paths(self, np.arange(futures))


@dataclass(frozen=True)
class Gain:
    """A gain in the score, as a share of spending."""

    mean: float
    error: float  # its standard error
    from_safety: float  # the part that comes from fewer or milder shortfalls

    def is_clear(self, least: float = LEAST_GAIN) -> bool:
        return self.mean >= max(least, _STANDARD_ERRORS * self.error)


@dataclass(frozen=True)
class Score:
    """The hardship of going short, set against the utility of the bequest, on one scale."""

    spending: float  # the mean, a year, of the plan as it stands
    bequest_weight: float

    @classmethod
    def of(cls, plan: Plan, own: Lifetimes) -> "Score":
        spending = float(safe_ratio(own.bills.sum(), own.years_with_bills.sum()))
        return cls(spending, _BEQUEST_WEIGHTS[plan.advice.heirs])

    def gain(self, tried: Lifetimes, base: Lifetimes, higher_heir_rate: float = 0.0) -> Gain:
        """Return the mean of the paired differences, on the futures that both were run on."""
        futures = min(len(tried.years), len(base.years))
        tried, base = tried.first(futures), base.first(futures)
        safety, years = base.hardship - tried.hardship, float(base.years.mean())
        gains = (safety + self._left(tried, higher_heir_rate) - self._left(base, higher_heir_rate)) / years
        return Gain(float(gains.mean()), sobol.standard_error(gains), float(safety.mean()) / years)

    def _left(self, lives: Lifetimes, higher_heir_rate: float) -> Floats:
        bequest = np.maximum(lives.bequest - higher_heir_rate * lives.untaxed, 0.0)
        utility: Floats = _BEQUEST_YEARS * np.log1p(bequest / (_BEQUEST_YEARS * max(self.spending, 1.0)))
        return lives.last_discount * self.bequest_weight * utility


def lifetimes_of(surrogates: Sequence[Plan], progress: Progress) -> list[Lifetimes]:
    found: dict[int, Lifetimes | Failure] = {}
    for runner in (_QUICK, _SLOW):
        places = [place for place, plan in enumerate(surrogates) if plan.is_optimized == (runner is _SLOW)]
        for ended in runner.run([surrogates[place] for place in places], progress) if places else ():
            found |= {places[index]: lives for index, lives in ended.items()}
    return [unless_failed(found[place]) for place in range(len(surrogates))]


def gains_over(plan: Plan, rivals: Sequence[Plan], progress: Progress) -> list[Gain]:
    """Return each rival's gain over a plan."""
    own, *others = lifetimes_of([surrogate(each) for each in (plan, *rivals)], progress)
    return [Score.of(plan, own).gain(other, own) for other in others]


def clear_winner(gains: Mapping[_Rival, Gain], least: float) -> _Rival | None:
    """Return the rival that gains most, of those that clearly gain the `least` that is asked."""
    clear = (rival for rival, gain in gains.items() if gain.is_clear(least))
    return max(clear, key=lambda rival: gains[rival].mean, default=None)


def _evaluate(plans: list[Plan], progress: Progress) -> list[Lifetimes]:
    ended = dict(simulate_batched(plans, progress))
    return [Lifetimes.of(plan, ended[index]) for index, plan in enumerate(plans)]


_QUICK = Runner(_evaluate, remembered=400, is_quick=True, key=run_key)
_SLOW = Runner(_evaluate, remembered=20, key=run_key)
