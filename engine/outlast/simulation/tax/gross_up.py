"""The smallest withdrawal that pays the year's tax, the tax on itself included, and the conversion beside it."""

from dataclasses import dataclass

import numpy as np

from outlast.arrays import TINY, Amount, Bools, Flag, Floats, add, highest, less, select_paths, with_paths
from outlast.policies.withdrawals import ByAccount, WithdrawalPolicy
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.tax.conversion import ConversionSearch
from outlast.simulation.tax.income import CLOSE_ENOUGH, Assessment, TaxableIncome
from outlast.simulation.tax.rules import TaxYear

_CLIFF_WIDTH = 0.5  # dollars
_SECANT_TRIALS, _BRACKETED_TRIALS = 10, 80
_CONVERSION_TRIALS = 8
_FEWEST_TO_DROP = 1_500  # settled futures. Fewer cost less than setting them aside


@dataclass
class Attempt:
    """What would follow from one withdrawal."""

    assessment: Assessment
    gap: Amount  # what is still to pay after it
    parts: ByAccount
    conversion: ByAccount


@dataclass
class TaxProblem:
    """Finds the withdrawals that pay a bill and their own tax: the gross-up."""

    rules: TaxYear
    income: TaxableIncome  # before the conversion, and the withdrawal that pays the tax
    funds: Funds
    policy: WithdrawalPolicy
    covered: Amount  # by cash in hand, or by salary outside the plan
    converting: ConversionSearch | None = None

    @property
    def is_exact(self) -> Flag:
        """Whether the last attempt's conversion was the one that its withdrawal calls for."""
        return self.converting is None or self.converting.is_exact

    def attempt(self, withdrawal: Floats | None) -> Attempt:
        if self.converting:
            parts, conversion, drawn = self.converting.trial(withdrawal)
        else:
            parts = {} if withdrawal is None else self.policy.allocate(withdrawal, self.funds).parts
            conversion, drawn = {}, self.funds.income_from(parts)
        assessment = self.rules.assess(self.income + drawn)
        if self.converting:
            self.converting.take_in(assessment.deduction)
        paid = self.covered if withdrawal is None else add(self.covered, withdrawal)
        return Attempt(assessment, less(assessment.charges.total, paid), parts, conversion)

    def exact_attempt(self, withdrawal: Floats | None) -> Attempt:
        for _ in range(_CONVERSION_TRIALS):
            attempt = self.attempt(withdrawal)
            if np.all(self.is_exact):
                break
        return attempt


def smallest_withdrawal(problem: TaxProblem) -> Attempt:
    """Return the least withdrawal that pays the tax. On a path that cannot pay, it is all that there is."""
    first = problem.attempt(None)
    if highest(first.gap) <= CLOSE_ENOUGH and np.all(problem.is_exact):
        return first
    most = np.asarray(add(*problem.funds.balances, *problem.funds.in_ladders.values()))
    found = _run(problem, _Secant.after(first, most))
    if not len(hard := np.flatnonzero(found.is_hard)):
        return found.attempt
    problem = select_paths(problem, hard)
    careful = _run(problem, _Bracket.after(problem.exact_attempt(None), most[hard]))
    return with_paths(found.attempt, hard, careful.attempt, len(most))


@dataclass
class _Round:
    attempt: Attempt
    is_open: Bools
    is_hard: Flag = False  # left to the bracketed search


@dataclass
class _Secant:
    """Tax is piecewise linear, so the secant method lands on the answer wherever no charge jumps with income."""

    most: Floats
    tier: Amount
    last: Amount
    last_gap: Amount
    trial: Floats
    is_hard: Flag = False
    number: int = 0

    @classmethod
    def after(cls, first: Attempt, most: Floats) -> "_Secant":
        return cls(most, first.assessment.tier, 0.0, first.gap, np.minimum(np.maximum(first.gap, 0.0), most))

    def advance(self, problem: TaxProblem) -> _Round:
        trial, self.number = self.trial, self.number + 1
        attempt = problem.attempt(trial)
        step = np.minimum(np.maximum(_secant(self.last, self.last_gap, trial, attempt.gap), 0.0), self.most)
        moves = np.abs(step - trial) > CLOSE_ENOUGH
        is_open = moves | np.logical_not(problem.is_exact)
        self.is_hard = self.is_hard | np.not_equal(attempt.assessment.tier, self.tier)
        if self.number == _SECANT_TRIALS:
            self.is_hard = self.is_hard | is_open
        self.last, self.last_gap, self.trial = trial, attempt.gap, trial + (step - trial) * moves
        return _Round(attempt, is_open & ~self.is_hard, self.is_hard & np.ones_like(is_open))


@dataclass
class _Bracket:
    """The secant method, kept between a sum that falls short and one that is enough."""

    most: Floats
    low: Floats
    low_gap: Floats
    low_tier: Amount
    high: Floats
    last: Floats
    last_gap: Amount
    trial: Floats
    number: int = 0

    @classmethod
    def after(cls, first: Attempt, most: Floats) -> "_Bracket":
        none, most = np.zeros_like(most), most * (first.gap > CLOSE_ENOUGH)
        gap = np.maximum(first.gap, none)
        return cls(
            most, none, gap, first.assessment.tier, none + np.inf, none, first.gap, np.minimum(gap, most)
        )

    def advance(self, problem: TaxProblem) -> _Round:
        trial, self.number = self.trial, self.number + 1
        attempt = problem.exact_attempt(trial)
        gap, tier = attempt.gap, attempt.assessment.tier
        # A leap over a cliff may have passed a smaller answer: go back, and take the plain step.
        crossed, plain_step = np.not_equal(tier, self.low_tier), self.low + self.low_gap
        leapt = crossed & (trial > plain_step + CLOSE_ENOUGH)
        short = (gap > 0) & ~leapt
        low, high = np.where(short, trial, self.low), np.where(gap < 0, trial, self.high)
        self.low_gap, self.low_tier = np.where(short, gap, self.low_gap), np.where(short, tier, self.low_tier)
        # Where a charge drops with income, no sum is exact: the first that is enough will do.
        narrow = high - low < _CLIFF_WIDTH
        # A state's steps have no tier, and show only by too steep a gap, or by keeping the search from settling.
        is_step = crossed | (gap < -4 * _CLIFF_WIDTH) | (self.number > 3 * _SECANT_TRIALS)
        exact = np.abs(gap) <= CLOSE_ENOUGH + 1e-13 * trial
        is_found = exact | (short & (trial >= self.most)) | (narrow & is_step & (gap < 0))
        is_open = (self.most > 0) & (leapt | ~is_found) & (self.number < _BRACKETED_TRIALS)

        step = np.where(crossed, trial + gap, _secant(self.last, self.last_gap, trial, gap))
        inside = (step > low) & (step < high) & (self.number <= 2 * _SECANT_TRIALS)
        step = np.where(leapt, plain_step, np.where(inside, step, np.where(narrow, high, (low + high) / 2)))
        self.low, self.high, self.last, self.last_gap = low, high, trial, gap
        self.trial = np.where(is_open, np.minimum(step, self.most), trial)
        return _Round(attempt, is_open)


def _run(problem: TaxProblem, search: _Secant | _Bracket) -> _Round:
    """Advance a search until it ends on every path, setting aside those on which it has."""
    while count := int(np.count_nonzero((last := search.advance(problem)).is_open)):
        if len(last.is_open) - count >= max(count, _FEWEST_TO_DROP):
            rest = np.flatnonzero(last.is_open)
            return with_paths(last, rest, _run(*select_paths((problem, search), rest)), len(last.is_open))
    return last


def _secant(last: Amount, last_gap: Amount, trial: Floats, gap: Amount) -> Floats:
    kept = (last_gap - gap + TINY) / (trial - last + TINY)  # of each further dollar, after its tax
    step: Floats = trial + gap / np.maximum(np.minimum(kept, 2.0), 0.05)
    return step
