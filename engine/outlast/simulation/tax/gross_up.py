"""The smallest withdrawal that pays the year's tax, the tax on itself included, and the conversion beside it."""

from dataclasses import dataclass, field, replace

import numpy as np

from outlast.arrays import TINY, Amount, Floats, add, any_path, highest, is_zero, less, select_paths
from outlast.policies.conversions import ConversionGoal, IncomeLimit
from outlast.policies.withdrawals import ByAccount, WithdrawalPolicy
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.tax.income import Assessment, TaxableIncome
from outlast.simulation.tax.rules import RoomSearch, TaxYear

# Dollars. Tax is piecewise linear, so the secant method lands on the answer rather than creeping up to it.
CLOSE_ENOUGH = 1e-4
CLIFF_WIDTH = 0.5
QUICK_TRIALS = 8
CAREFUL_TRIALS = 80
CONVERSION_PASSES = 5
_FEWEST_TO_DROP = 100  # settled futures. Fewer cost less than setting them aside


@dataclass
class Attempt:
    """What would follow from one withdrawal."""

    assessment: Assessment
    gap: Amount  # what is still to pay after it
    parts: ByAccount
    conversion: ByAccount


@dataclass
class TaxProblem:
    rules: TaxYear
    income: TaxableIncome  # before the conversion, and the withdrawal that pays the tax
    funds: Funds
    policy: WithdrawalPolicy
    covered: Amount  # by cash in hand, or by salary outside the plan
    goal: ConversionGoal | None = None
    last_room: RoomSearch = field(default_factory=RoomSearch)

    def attempt(self, withdrawal: Floats | None) -> Attempt:
        parts = {} if withdrawal is None else self.policy.allocate(withdrawal, self.funds).parts
        drawn, conversion = self.funds.income_from(parts), {}
        if self.goal is not None:
            # The conversion and the withdrawal share the room in the bracket, and the traditional money.
            for _ in range(CONVERSION_PASSES):
                conversion = self.funds.conversion_parts(
                    self._conversion(self.goal, drawn, parts), self.goal.first
                )
                if withdrawal is None:
                    break
                left, before = self.funds.after_converting(conversion), add(drawn.ordinary, drawn.gains)
                parts = self.policy.allocate(withdrawal, left).parts
                drawn = left.income_from(parts)
                if highest(np.abs(add(drawn.ordinary, drawn.gains) - before)) < CLOSE_ENOUGH:
                    break
            drawn += self.funds.income_from_converting(conversion)
        assessment = self.rules.assess(self.income + drawn)
        paid = self.covered if withdrawal is None else add(self.covered, withdrawal)
        return Attempt(assessment, less(assessment.charges.total, paid), parts, conversion)

    def _conversion(self, goal: ConversionGoal, drawn: TaxableIncome, parts: ByAccount) -> Amount:
        if goal.bracket is None and goal.limit is None and goal.planned_limits is None:
            return goal.amount
        income, balance = self.income + drawn, self.funds.traditional()
        room: Amount = np.inf
        limits = [goal.limit] if goal.limit else []
        if goal.planned_limits is not None:
            magi, ordinary = goal.planned_limits
            limits.append(
                IncomeLimit(np.minimum(magi, ordinary + income.dividends + np.maximum(income.gains, 0.0)))
            )
        for limit in limits:
            # A hair under, since a limit is often a cliff's edge.
            room = np.minimum(room, self.rules.room_under(income, replace(limit, amount=limit.amount - 0.01)))
        if goal.bracket is not None:
            self.last_room.enough = np.minimum(room, np.minimum(balance, goal.amount))
            room = np.minimum(room, self.rules.room_in_bracket(income, goal.bracket, self.last_room))
        room = self.funds.converted_for(room, goal.first)
        # With room for all the traditional money, all of it is converted, and other money pays the tax.
        fits = (room > 0) & (room + self.funds.traditional(parts) >= balance)
        amount = np.minimum(np.where(fits, balance, room), goal.amount)
        if is_zero(goal.floor):
            return amount
        floor = IncomeLimit(goal.floor if goal.limit is None else np.minimum(goal.floor, goal.limit.amount))
        return np.maximum(amount, self.funds.converted_for(self.rules.room_under(income, floor), goal.first))


def smallest_withdrawal(problem: TaxProblem) -> Attempt:
    """The least withdrawal that pays the tax. On a path that cannot pay, it is all that there is."""
    first = problem.attempt(None)
    if highest(first.gap) <= CLOSE_ENOUGH:
        return first
    most = add(*problem.funds.balances, *problem.funds.in_ladders.values()) * (first.gap > CLOSE_ENOUGH)
    if is_zero(first.assessment.tier) and (found := _quick_search(problem, first, np.asarray(most))):
        return found
    return _careful_search(problem, first, np.asarray(most))


def _quick_search(problem: TaxProblem, first: Attempt, most: Floats) -> Attempt | None:
    """Search by the secant method, which nearly always settles when no charge jumps with income."""
    last, last_gap = np.zeros_like(most), first.gap
    trial = np.minimum(np.maximum(last_gap, last), most)
    for _ in range(QUICK_TRIALS):
        attempt = problem.attempt(trial)
        step = np.minimum(np.maximum(_secant(last, last_gap, trial, attempt.gap), 0.0), most)
        moves = np.abs(step - trial) > CLOSE_ENOUGH
        if not any_path(moves):
            return attempt
        last, last_gap, trial = trial, attempt.gap, trial + (step - trial) * moves
    return None


def _careful_search(problem: TaxProblem, first: Attempt, most: Floats) -> Attempt:
    """Search by the secant method, kept between a sum that falls short and one that is enough."""
    low, high = np.zeros_like(most), np.full_like(most, np.inf)
    low_gap, low_tier = np.maximum(first.gap, low), first.assessment.tier
    last, last_gap, trial = low, first.gap, np.minimum(low_gap, most)
    whole, found, paths = problem, trial.copy(), np.arange(len(most))
    for number in range(CAREFUL_TRIALS):
        attempt, found[paths] = problem.attempt(trial), trial
        gap, tier = attempt.gap, attempt.assessment.tier
        # A leap over a cliff may have passed a smaller answer: go back, and take the plain step.
        crossed, plain_step = np.not_equal(tier, low_tier), low + low_gap
        leapt = crossed & (trial > plain_step + CLOSE_ENOUGH)
        short = (gap > 0) & ~leapt
        low, low_gap, low_tier = (
            np.where(short, trial, low),
            np.where(short, gap, low_gap),
            np.where(short, tier, low_tier),
        )
        high = np.where(gap < 0, trial, high)
        # Where a charge drops with income, no sum is exact: the first that is enough will do.
        narrow = high - low < CLIFF_WIDTH
        # A state's steps have no tier, and show only by too steep a gap, or by keeping the search from settling.
        is_step = crossed | (gap < -4 * CLIFF_WIDTH) | (number >= QUICK_TRIALS + 20)
        exact = np.abs(gap) <= CLOSE_ENOUGH + 1e-13 * trial
        settled = (most == 0) | (
            ~leapt & (exact | (short & (trial >= most)) | (narrow & is_step & (gap < 0)))
        )
        if settled.all():
            break
        step = np.where(crossed, trial + gap, _secant(last, last_gap, trial, gap))
        inside = (step > low) & (step < high) & (number < QUICK_TRIALS + 10)
        step = np.where(leapt, plain_step, np.where(inside, step, np.where(narrow, high, (low + high) / 2)))
        last, last_gap, trial = trial, gap, np.where(settled, trial, np.minimum(step, most))
        # Most futures settle in two or three trials, and a few take thirty.
        if _FEWEST_TO_DROP <= settled.sum() >= len(paths) / 2:
            state = problem, paths, most, low, high, low_gap, low_tier, last, last_gap, trial
            problem, paths, most, low, high, low_gap, low_tier, last, last_gap, trial = select_paths(
                state, np.flatnonzero(~settled)
            )
    return attempt if problem is whole else whole.attempt(found)


def _secant(last: Floats, last_gap: Amount, trial: Floats, gap: Amount) -> Floats:
    kept = (last_gap - gap) / (trial - last + TINY)  # of each further dollar, after its tax
    step: Floats = trial + gap / np.maximum(np.minimum(kept, 2.0), 0.05)
    return step
