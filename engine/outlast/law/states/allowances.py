"""The one rule that most of state law is made of: an allowance, its age test and its limits."""

import operator
from bisect import bisect_left, bisect_right

import numpy as np

from outlast.arrays import (
    Amount,
    Count,
    Flag,
    any_path,
    collapse_flag,
    excess,
    highest,
    is_zero,
    larger,
    lowest,
    pick,
    smaller,
)
from outlast.law.states.lines import ReturnLines
from outlast.law.states.rules import Allowance, Cliff, Status, StepTable, Taper

TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ROUNDINGS = {"up": np.ceil, "down": np.floor, "nearest": np.rint}


def enter_allowance(lines: ReturnLines, name: str, rule: Allowance) -> Amount:
    """Figure an allowance, enter it under its name, and return it."""
    joint, (age, spouse_age) = lines.joint, lines.ages
    amount: Amount
    if rule.per in ("person", "lesser_spouse"):
        first = _where(lines, rule, _of_age(lines, rule, age), 0)
        second = _where(lines, rule, joint & _of_age(lines, rule, spouse_age), 1)
        if rule.per == "person":
            lines.enter(name, first, 0)
            lines.enter(name, second, 1)
            amount = first + second
        else:
            amount = 0.0 if is_zero(first) or is_zero(second) else smaller(first, second)
    elif rule.per == "return":
        tests_age = rule.from_age or rule.under_age or rule.born_before
        older = pick(joint & (spouse_age > age), spouse_age, age) if tests_age else age
        amount = _where(lines, rule, _of_age(lines, rule, older), None)
    else:
        count = lines.filer.dependents + (1 + joint if rule.per == "exemption" else 0)
        amount = 0.0 if is_zero(count) else count * _amount(lines, rule, None)
    lines.enter(name, amount)
    return amount


def _of_age(lines: ReturnLines, rule: Allowance, age: Count) -> Flag:
    passes: Flag = True
    if rule.from_age:
        passes = passes & (age >= rule.from_age)
    if rule.under_age:
        passes = passes & (age < rule.under_age)
    if rule.born_before:
        passes = passes & (lines.filer.year - age < rule.born_before)
    return passes


def _where(lines: ReturnLines, rule: Allowance, qualifies: Flag, person: int | None) -> Amount:
    if not any_path(qualifies):
        return 0.0
    amount: Amount = pick(collapse_flag(qualifies), _amount(lines, rule, person), 0.0)
    return amount


def _amount(lines: ReturnLines, rule: Allowance, person: int | None) -> Amount:
    """The allowance of one person, or of the return. Its limits read the whole return's lines, unless they say not."""
    number = lines.figures.number
    bounds: list[Amount] = []
    if rule.of or rule.best_of:
        income = lines.total(rule.of, person)
        for name in rule.best_of:
            income = larger(income, lines.line(name, person))
        if is_zero(income):
            return 0.0
        income = excess(income, number(rule.above) if rule.above else 0.0)
        bounds.append(income * number(rule.rate) if rule.rate else income)
    if rule.amount:
        most = number(rule.amount)
        bounds.append(excess(most, lines.total(rule.reduced_by, person)) if rule.reduced_by else most)
    if rule.up_to:
        bounds.append(excess(lines.total(rule.up_to, person), 0.0))
    amount = bounds.pop() if bounds else 1.0  # with no base, a table gives the dollars
    for bound in bounds:
        amount = smaller(amount, bound)
    for limit in rule.limits:
        if is_zero(amount):
            return 0.0
        income = lines.total(limit.on, person if isinstance(limit, Cliff) and limit.own else None)
        if isinstance(limit, Cliff):
            amount = pick(collapse_flag(TESTS[limit.test](income, number(limit.limit))), amount, 0.0)
        elif isinstance(limit, StepTable):
            found = _look_up(lines, limit, income)
            amount = 0.0 if is_zero(found) else amount * found
        else:
            amount = _tapered(lines, limit, income, amount)
    return amount


def _look_up(lines: ReturnLines, table: StepTable, income: Amount) -> Amount:
    figures = lines.figures
    if table.multiples_of:
        income = income / lines.total(table.multiples_of)
    elif table.starts.indexed:
        income = income / figures.index(table.starts.indexed)
    passed, count_passed = (operator.ge, bisect_right) if table.inclusive else (operator.gt, bisect_left)
    least, most = lowest(income), highest(income)

    def value(status: Status) -> Amount:
        starts, values = table.starts.of(status), table.values.of(status)
        # Only the starts between the least and the most income tell paths apart.
        first, last = (count_passed(starts, end) for end in (least, most))
        if first >= last:
            return values[first]
        row = np.zeros(np.shape(income), np.uint8)
        for start in starts[first:last]:
            row += passed(income, start).view(np.uint8)
        return np.array(values[first:]).take(row)

    found = figures.by_status(value)
    return found * figures.index(table.values.indexed) if table.values.indexed else found


def _tapered(lines: ReturnLines, taper: Taper, income: Amount, amount: Amount) -> Amount:
    number = lines.figures.number
    above = excess(income, number(taper.start))
    if not any_path(above):
        return 0.0 if taper.phases_in else amount
    steps = above / number(taper.each) if taper.each else above
    if taper.rounding:
        steps = ROUNDINGS[taper.rounding](steps)
    taken = steps * (number(taper.cut) if taper.cut else amount * number(taper.share))
    return smaller(taken, amount) if taper.phases_in else excess(amount, taken)
