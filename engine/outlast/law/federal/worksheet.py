"""One path's return, line by line, to hold beside a real Form 1040."""

from typing import NamedTuple

import numpy as np

from outlast.arrays import Amount
from outlast.law.federal.deductions import senior_deduction, standard_deduction
from outlast.law.federal.form_1040 import finish_return
from outlast.law.federal.gross_income import gross_income
from outlast.law.federal.schedule_a import non_itemizer_gifts, schedule_a
from outlast.law.federal.tax_return import DeductibleExpenses, FederalTax, Filer, ReturnIncome

_Line = tuple[str, str, Amount]


class WorksheetLine(NamedTuple):
    form_line: str  # as numbered on the 2025 forms
    label: str
    amount: float


def worksheet(
    filer: Filer, income: ReturnIncome, expenses: DeductibleExpenses | None = None
) -> list[WorksheetLine]:
    """The lines of a return whose amounts are plain numbers, or arrays of one path."""
    gross = gross_income(filer, income)
    tax = finish_return(filer, gross, expenses)
    dividends: list[_Line] = [
        ("1040, lines 3a and 3b", "Dividends, all qualified", income.qualified_dividends)
    ]
    if income.ordinary_dividends:
        dividends = [
            ("1040, line 3a", "Qualified dividends", income.qualified_dividends),
            ("1040, line 3b", "All dividends", income.qualified_dividends + income.ordinary_dividends),
        ]
    lines: list[_Line] = [
        ("1040, line 1z", "Wages", income.wages),
        *_if_used(("1040, line 2a", "Tax-exempt interest", income.tax_exempt_interest)),
        ("1040, line 2b", "Taxable interest", income.interest),
        *dividends,
        ("1040, lines 4b and 5b", "Taxable withdrawals, conversions and pensions", income.retirement_income),
        ("1040, line 6a", "Social Security benefits", income.social_security),
        ("1040, line 6b", "Taxable part of those benefits", tax.taxable_social_security),
        *_if_used(
            ("Schedule D, line 7", "Short-term gain or loss", income.short_term_gains),
            ("Schedule D, line 19", "Unrecaptured section 1250 gain", gross.unrecaptured_gain),
        ),
        ("1040, line 7a", "Capital gain or loss", gross.counted_gains),
        ("1040, line 8", "Other income", income.other_income),
        *_if_used(
            (
                "Schedule 1, line 3",
                "Business profit",
                sum((person.profit for person in income.self_employed), 0.0),
            ),
            ("Schedule 1, line 5", "Rental income", income.rental_income),
            ("Schedule 1, line 15", "Deduction for half of self-employment tax", tax.self_employment_tax / 2),
            ("Schedule 1, line 16", "Deduction for a self-employed plan", income.self_employed_retirement),
            (
                "Schedule 1, line 17",
                "Deduction for self-employed health insurance",
                income.self_employed_health,
            ),
        ),
        ("1040, line 11a", "Adjusted gross income", tax.agi),
        *_deduction_lines(filer, tax, expenses or DeductibleExpenses()),
        *_if_used(("1040, line 13a", "Qualified business income deduction", tax.qbi_deduction)),
        ("1040, line 13b", "Deduction for seniors", senior_deduction(filer, tax.agi)),
        ("1040, line 15", "Taxable income", tax.taxable_income),
        (
            "Gains worksheet, line 4",
            "Dividends and gains in it",
            tax.taxable_income - tax.ordinary_taxable_income,
        ),
        ("Gains worksheet, line 5", "Ordinary income in it", tax.ordinary_taxable_income),
        ("1040, line 16", "Tax", tax.income_tax),
        ("Schedule 2, line 2", "Alternative minimum tax", tax.amt),
        *_if_used(("1040, lines 19 and 28", "Credits for children and other dependents", tax.child_credit)),
        ("Schedule 2, line 12", "Net investment income tax", tax.niit),
        ("1040, line 24", "Federal tax, before penalties and payroll tax", tax.total),
        ("Schedule D worksheet", "Capital loss carried to next year", tax.loss_carried),
    ]
    return [WorksheetLine(line, label, float(np.asarray(amount).item())) for line, label, amount in lines]


def _deduction_lines(filer: Filer, tax: FederalTax, expenses: DeductibleExpenses) -> list[_Line]:
    if not tax.itemized_deductions:
        return [
            ("1040, line 12e", "Standard deduction", standard_deduction(filer)),
            *_if_used(("", "Gifts deducted without itemizing", non_itemizer_gifts(filer, expenses.charity))),
        ]
    allowed = schedule_a(filer.year, tax.agi, expenses)
    parts = _if_used(
        ("Schedule A, line 4", "Medical costs above the floor", allowed.medical),
        ("Schedule A, line 7", "State and local taxes, up to the cap", allowed.taxes),
        ("Schedule A, line 10", "Mortgage interest", allowed.interest),
        ("Schedule A, line 14", "Gifts", allowed.gifts),
        ("", "Less the limitation in the top bracket", tax.itemized_deductions - sum(allowed, 0.0)),
    )
    return [*parts, ("1040, line 12e", "Itemized deductions", tax.itemized_deductions)]


def _if_used(*lines: _Line) -> list[_Line]:
    return [line for line in lines if np.abs(line[2]) >= 0.005]
