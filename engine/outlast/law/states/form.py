"""A state's return, from federal AGI to the tax. Nothing is rounded."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from outlast.arrays import Amount, any_path, excess, is_zero, pick, safe_ratio, smaller
from outlast.law.states.allowances import enter_allowance
from outlast.law.states.catalog import state_law
from outlast.law.states.figures import FilerFigures
from outlast.law.states.itemizing import gain_by_itemizing, itemized_deductions, may_itemize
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


def state_agi(code: str, filer: StateFiler, income: StateIncome, federal: FederalLines) -> Amount:
    """Return the income that a state would tax, before its deductions."""
    law = state_law(code, filer.year)
    return _Form(law, ReturnLines(FilerFigures(law, filer), filer, income, federal)).state_agi()


def _ways_to_file(
    law: StateLaw, filer: StateFiler, income: StateIncome, federal: FederalLines
) -> Iterator[_FilledForm]:
    blank = partial(ReturnLines, FilerFigures(law, filer), filer, income, federal)
    lines = blank()
    yield _Form(law, lines, forgone=law.credits if law.forfeits_credits else ()).fill_in()
    if law.forfeits_credits and any(
        any_path(enter_allowance(lines, *credit)) for credit in law.credits.items()
    ):
        yield _Form(law, blank(), forgone=(law.forfeits_credits,)).fill_in()
    if not law.separate_returns:
        return
    # Here the larger deduction need not be the cheaper way, so each way is figured whole.
    ways: list[Amount | None] = [None]
    if law.itemizing and may_itemize(law, lines):
        ways.append(itemized_deductions(law.itemizing, lines))
        yield _Form(law, blank(), itemized=ways[-1]).fill_in()
    if any_path(lines.joint):
        yield from (_taxed_apart(law, lines, itemized) for itemized in ways)


def _taxed_apart(law: StateLaw, couple: ReturnLines, itemized: Amount | None) -> _FilledForm:
    """Return the form on which each spouse figures their own tax. They share what is `itemized` by their incomes."""
    shares: list[Amount | None] = [None, None]
    if itemized is not None:
        own, other = (excess(couple.line("state_agi", person), 0.0) for person in (0, 1))
        shares = [itemized * safe_ratio(each, own + other) for each in (own, other)]
    shared = law.separate_returns == "shared_credits"
    first, second = (
        _Form(law, _own_return(law, couple, person), spare_credits=shared, itemized=shares[person]).fill_in()
        for person in (0, 1)
    )
    tax = pick(couple.joint, excess(first.tax + second.tax, 0.0), np.inf)
    shown = [
        StateLine(f"{whose}: {label}", amount)
        for whose, form in (("First spouse", first), ("Second spouse", second))
        for label, amount in form.shown
    ]
    return _FilledForm(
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
    federal = FederalLines(
        **{
            name: couple.line(name, person)
            for name in ("agi", "taxable_social_security", "self_employment_tax")
        }
    )
    lines = ReturnLines(FilerFigures(law, filer, "separate"), filer, income, federal)
    for name in ("household_agi", "poverty_line"):
        lines.enter(name, couple.line(name))
    return lines


@dataclass(slots=True)
class _Form:
    """One way of filing, figured line by line."""

    law: StateLaw
    lines: ReturnLines
    forgone: Container[str] = ()
    spare_credits: bool = False  # credits may take the tax below zero
    itemized: Amount | None = None  # taken whatever the standard deduction is
    shown: list[StateLine] = field(default_factory=list)

    def state_agi(self) -> Amount:
        law, lines = self.law, self.lines
        self._show("Federal adjusted gross income", "agi", lines.line("agi"))
        self._apply(law.additions, "state_agi", "")
        if law.exempt_pensions and not is_zero(lines.line("public_pensions")):
            self._apply(law.exempt_pensions, "state_agi", "-")
            exempt = [name for name, rule in law.exempt_pensions.items() if rule.label]
            for person in (None, 0, 1):
                lines.enter("exempt_pensions", lines.total(exempt, person), person)
        return self._show(
            "State adjusted gross income", "state_agi", self._apply(law.subtractions, "state_agi", "-")
        )

    def fill_in(self) -> _FilledForm:
        law, lines = self.law, self.lines
        lines.enter("taxable_income", self.state_agi())
        after_deductions = self._apply(law.deductions, "taxable_income", "-")
        taxable = self._show(
            "State taxable income", "taxable_income", excess(after_deductions, self._itemize())
        )
        label = "Tax by the rates" if law.surtaxes else "Tax before credits"
        by_rates = self._show(label, "tax", _tax_by_rates(law, lines, taxable))
        if law.split:
            lines.enter("split_saving", _split_saving(law, law.split, lines, by_rates))
        if law.surtaxes:
            self._show("Tax before credits", "tax", self._apply(law.surtaxes, "tax", ""))
        return _FilledForm(
            taxable, self._show("State tax", "tax", self._apply(law.credits, "tax", "-")), self.shown
        )

    def _itemize(self) -> Amount:
        """Return what itemizing adds to the deductions."""
        law, rule = self.law, self.law.itemizing
        gain: Amount = 0.0
        if rule and self.itemized is not None:
            gain, self.forgone = self.itemized - self.lines.total(rule.replaces), rule.forfeits
        elif rule and not law.separate_returns and may_itemize(law, self.lines):
            gain = gain_by_itemizing(rule, self.lines)
        if any_path(gain != 0):
            self.shown.append(StateLine("Itemized deductions, less the standard one", -gain))
        return gain

    def _show(self, label: str, name: str, amount: Amount) -> Amount:
        self.lines.enter(name, amount)
        self.shown.append(StateLine(label, amount))
        return amount

    def _apply(self, section: dict[str, Allowance], total: str, sign: str) -> Amount:
        """Add each allowance to a running total, or subtract it."""
        lines = self.lines
        for name, rule in section.items():
            if name in self.forgone:
                lines.enter(name, 0.0)
                continue
            amount = enter_allowance(lines, name, rule)
            if not rule.label or is_zero(amount):
                continue
            if section is self.law.credits and not self.spare_credits:
                amount = smaller(amount, lines.line("tax"))
            if total == "state_agi":
                lines.state_agi_parts.append(sign + name)
            if any_path(amount):
                self.shown.append(StateLine(rule.label, -amount if sign else amount))
            lines.enter(name, amount)
            lines.enter(total, lines.total((total, sign + name)))
        return lines.line(total)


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
