"""A state's return, from federal AGI to the tax. Nothing is rounded."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Amount, any_path, excess, is_zero, pick, safe_ratio, smaller
from outlast.law.states.allowances import enter_allowance
from outlast.law.states.catalog import state_law
from outlast.law.states.figures import FilerFigures
from outlast.law.states.lines import PERSONAL, SHARED, ReturnLines
from outlast.law.states.rules import Allowance, SpouseSplit, StateLaw, Status
from outlast.law.states.tax_return import (
    FederalLines,
    PersonalIncome,
    StateFiler,
    StateIncome,
    StateLine,
    StateReturn,
)


@dataclass(frozen=True, slots=True)
class _FilledForm:
    taxable_income: Amount
    tax: Amount
    shown: list[StateLine]


def state_return(code: str, filer: StateFiler, income: StateIncome, federal: FederalLines) -> StateReturn:
    """A state's taxable income and tax, figured the cheapest way that the state allows."""
    law = state_law(code, filer.year)
    if not law.taxes_income:
        return StateReturn(0.0, 0.0)
    first, *others = _ways_to_file(law, filer, income, federal)
    taxable, tax = first.taxable_income, first.tax
    for other in others:
        taxable, tax = pick(other.tax < tax, other.taxable_income, taxable), smaller(other.tax, tax)
    return StateReturn(taxable, tax)


def state_worksheet(
    code: str, filer: StateFiler, income: StateIncome, federal: FederalLines
) -> list[StateLine]:
    """The lines of a return whose amounts are plain numbers, or arrays of one path. They come out as floats.

    What is taken off is negative, and an allowance of 0 is left out.
    """
    law = state_law(code, filer.year)
    if not law.taxes_income:
        return []
    cheapest = min(_ways_to_file(law, filer, income, federal), key=lambda form: np.asarray(form.tax).item())
    return [StateLine(label, float(np.asarray(amount).item())) for label, amount in cheapest.shown]


def _ways_to_file(
    law: StateLaw, filer: StateFiler, income: StateIncome, federal: FederalLines
) -> Iterator[_FilledForm]:
    figures = FilerFigures(law, filer)
    lines = ReturnLines(figures, filer, income, federal)
    credit, subtraction = law.either or ("", "")
    yield _fill_in(law, lines, forgone=credit)
    if credit and any_path(enter_allowance(lines, credit, law.credits[credit])):
        yield _fill_in(law, ReturnLines(figures, filer, income, federal), forgone=subtraction)
    if law.separate_returns and any_path(figures.joint):
        shared = law.separate_returns == "shared_credits"
        first, second = (_fill_in(law, _own_return(law, lines, one), spare_credits=shared) for one in (0, 1))
        tax = pick(figures.joint, excess(first.tax + second.tax, 0.0), np.inf)
        shown = [
            StateLine(f"{whose}: {label}", amount)
            for whose, form in (("First spouse", first), ("Second spouse", second))
            for label, amount in form.shown
        ]
        yield _FilledForm(
            first.taxable_income + second.taxable_income, tax, [*shown, StateLine("State tax", tax)]
        )


def _own_return(law: StateLaw, couple: ReturnLines, person: int) -> ReturnLines:
    """One spouse's column of a return on which each figures their own tax. The first has the dependents."""
    both = couple.filer
    dependents = 0 if person else both.dependents
    filer = StateFiler(both.year, False, couple.ages[person], dependents=dependents, index=both.index)
    income = StateIncome(
        PersonalIncome(*(couple.line(name, person) for name in PERSONAL)),
        PersonalIncome(),
        *(couple.line(name, person) for name in SHARED),
    )
    federal = FederalLines(couple.line("agi", person), couple.line("taxable_social_security", person))
    lines = ReturnLines(FilerFigures(law, filer, "separate"), filer, income, federal)
    for name in ("household_agi", "poverty_line"):
        lines.enter(name, couple.line(name))
    return lines


def _fill_in(
    law: StateLaw, lines: ReturnLines, forgone: str = "", spare_credits: bool = False
) -> _FilledForm:
    """Figure each line in turn. With `spare_credits`, credits may take the tax below zero."""
    shown: list[StateLine] = []

    def show(label: str, name: str, amount: Amount) -> Amount:
        lines.enter(name, amount)
        shown.append(StateLine(label, amount))
        return amount

    def apply(section: dict[str, Allowance], total: str, sign: str) -> Amount:
        """Add each allowance to a running total, or subtract it."""
        for name, rule in section.items():
            if name == forgone:
                lines.enter(name, 0.0)
                continue
            amount = enter_allowance(lines, name, rule)
            if not rule.label or is_zero(amount):
                continue
            if section is law.credits and not spare_credits:
                amount = smaller(amount, lines.line("tax"))
            if total == "state_agi":
                lines.state_agi_parts.append(sign + name)
            if any_path(amount):
                shown.append(StateLine(rule.label, -amount if sign else amount))
            lines.enter(name, amount)
            lines.enter(total, lines.total((total, sign + name)))
        return lines.line(total)

    show("Federal adjusted gross income", "agi", lines.line("agi"))
    apply(law.additions, "state_agi", "")
    state_agi = show("State adjusted gross income", "state_agi", apply(law.subtractions, "state_agi", "-"))
    lines.enter("taxable_income", state_agi)
    after_deductions = apply(law.deductions, "taxable_income", "-")
    taxable = show("State taxable income", "taxable_income", excess(after_deductions, 0.0))
    by_rates = show(
        "Tax by the rates" if law.surtaxes else "Tax before credits",
        "tax",
        _tax_by_rates(law, lines, taxable),
    )
    if law.split:
        lines.enter("split_saving", _split_saving(law, law.split, lines, by_rates))
    if law.surtaxes:
        show("Tax before credits", "tax", apply(law.surtaxes, "tax", ""))
    tax = show("State tax", "tax", apply(law.credits, "tax", "-"))
    return _FilledForm(taxable, tax, shown)


def _tax_by_rates(law: StateLaw, lines: ReturnLines, taxable: Amount, status: Status | None = None) -> Amount:
    schedule_tax = lines.figures.schedule_tax
    tax: Amount = 0.0
    for schedule in law.schedules.values():
        ordinary = taxable
        if schedule.gains_rates and not is_zero(gains := lines.line("gains")):
            ordinary = excess(taxable, excess(gains, 0.0))
            on_all = schedule_tax(schedule.starts, schedule.gains_rates, taxable, status)
            tax = tax + (on_all - schedule_tax(schedule.starts, schedule.gains_rates, ordinary, status))
        tax = tax + schedule_tax(schedule.starts, schedule.rates, ordinary, status)
    return tax


def _split_saving(law: StateLaw, split: SpouseSplit, lines: ReturnLines, joint_tax: Amount) -> Amount:
    """What a couple saves if each spouse climbs the single filer's brackets."""
    lesser, taxable = lines.total(split.income), lines.line("taxable_income")
    if is_zero(lesser):
        return 0.0
    if split.method == "even":
        lesser = smaller(lesser, taxable / 2)
    elif split.method == "prorated":
        lesser = taxable * safe_ratio(lesser, np.maximum(lines.line("state_agi"), lesser))
    apart = _tax_by_rates(law, lines, lesser, "single") + _tax_by_rates(
        law, lines, excess(taxable, lesser), "single"
    )
    saving: Amount = pick(lesser > 0, excess(joint_tax, apart), 0.0)
    return saving
