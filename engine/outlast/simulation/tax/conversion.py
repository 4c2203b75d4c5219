"""Sizes a year's Roth conversion, which shares its room and its money with the withdrawal that pays the tax."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from outlast.arrays import Amount, Flag, Floats, add, any_path, excess, is_zero, pick, smaller
from outlast.policies.conversions import ConversionGoal, IncomeLimit
from outlast.policies.withdrawals import ByAccount, Proportional, WithdrawalPolicy
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.tax.income import CLOSE_ENOUGH, Deduction, TaxableIncome
from outlast.simulation.tax.rules import TaxYear

_MOST_PASSES = 8


class Moves(NamedTuple):
    """The withdrawals and the conversion of one trial, with the income that they make."""

    parts: ByAccount  # of the withdrawal
    conversion: ByAccount
    income: TaxableIncome


@dataclass
class ConversionSearch:
    """Each trial is sized on what the one before it showed, so the search for the tax needs no inner one."""

    goal: ConversionGoal
    rules: TaxYear
    income: TaxableIncome  # before the conversion and the withdrawal
    funds: Funds
    policy: WithdrawalPolicy
    deduction: Deduction | None = None
    assumed: Amount = 0.0  # the last trial's sum, where converting changes which accounts pay the tax
    may_empty: Flag = True
    is_exact: Flag = True  # whether the last trial's return had the deduction that it was sized on

    def trial(self, withdrawal: Floats | None) -> Moves:
        for _ in range(_MOST_PASSES):
            moves, is_sound = self._size(withdrawal)
            if is_sound:
                break
        return moves._replace(income=moves.income + self.funds.income_from_converting(moves.conversion))

    def take_in(self, found: Deduction | None) -> None:
        """Note the deduction on the last trial's return."""
        if found is not None and self.goal.bracket is not None:
            is_idle = smaller(self.funds.traditional(), self.goal.amount) == 0
            self.is_exact = is_idle | (self.deduction is not None and self.deduction.meets(found))
            self.deduction = found.through(self.deduction)

    def _size(self, withdrawal: Floats | None) -> tuple[Moves, bool]:
        """Return a conversion, and whether the withdrawal still comes from the accounts that it was sized for."""
        goal, balance = self.goal, self.funds.traditional()
        # Up to this, a conversion leaves all the traditional money that the withdrawal can ask for.
        spare = balance
        if withdrawal is not None and not isinstance(self.policy, Proportional):
            spare = excess(balance, withdrawal)
        before = self._beside(withdrawal, 0.0 if is_zero(self.assumed) else smaller(self.assumed, spare))
        room = self._room(before.income)
        # With room for all the traditional money, all of it is converted, and other money pays the tax.
        withdrawn = self.funds.traditional(before.parts)
        empties = np.asarray(self.may_empty & (room > 0) & (room < balance) & (room + withdrawn >= balance))
        amount = smaller(pick(empties, balance, room), goal.amount)
        converted = amount if is_zero(goal.floor) else np.maximum(amount, self._least(before.income))
        moves = self._beside(withdrawal, converted)

        expected, taxed = (add(each.income.ordinary, each.income.gains) for each in (before, moves))
        is_off = (np.abs(taxed - expected) > CLOSE_ENOUGH) & (converted < spare)
        if any_path(is_off):
            self.assumed = pick(is_off, converted, self.assumed)
        if any_path(empties & (taxed > 0)):  # that other money may take up the room
            overfills = empties & (self._room(moves.income) < amount - CLOSE_ENOUGH)
            is_off, self.may_empty = is_off | overfills, self.may_empty & ~overfills
        return moves, not any_path(is_off)

    def _beside(self, withdrawal: Floats | None, converted: Amount) -> Moves:
        conversion = {} if is_zero(converted) else self.funds.conversion_parts(converted, self.goal.first)
        if withdrawal is None:
            return Moves({}, conversion, TaxableIncome())
        left = self.funds.after_converting(conversion) if conversion else self.funds
        parts = self.policy.allocate(withdrawal, left).parts
        return Moves(parts, conversion, left.income_from(parts))

    def _room(self, drawn: TaxableIncome) -> Amount:
        """Return the conversion that reaches the goal's bracket or its lowest limit."""
        goal, rules, income = self.goal, self.rules, self.income + drawn
        limits = [goal.limit] if goal.limit else []
        if goal.planned_limits is not None:
            magi, ordinary = goal.planned_limits
            limits.append(
                IncomeLimit(np.minimum(magi, ordinary + income.dividends + np.maximum(income.gains, 0.0)))
            )
        if goal.bracket is None and not limits:
            return np.inf
        room = np.inf if goal.bracket is None else rules.room_in_bracket(income, goal.bracket, self.deduction)
        for limit in limits:
            # A hair under, since a limit is often a cliff's edge.
            room = np.minimum(room, rules.room_under(income, replace(limit, amount=limit.amount - 0.01)))
        return self.funds.converted_for(room, goal.first)

    def _least(self, drawn: TaxableIncome) -> Amount:
        goal = self.goal
        floor = IncomeLimit(goal.floor if goal.limit is None else np.minimum(goal.floor, goal.limit.amount))
        return self.funds.converted_for(self.rules.room_under(self.income + drawn, floor), goal.first)
