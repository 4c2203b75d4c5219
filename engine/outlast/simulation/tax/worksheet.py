"""One year's tax on one path, line by line."""

from collections.abc import Mapping

from outlast.law.federal.worksheet import WorksheetLine, worksheet
from outlast.simulation.cash import TaxReturn
from outlast.simulation.tax.us_rules import UsTaxYear


def tax_worksheet(filed: TaxReturn, paid: float, labels: Mapping[str, str]) -> list[WorksheetLine]:
    """A return, then each other charge under its label, and what the plan `paid` of them."""
    income, charges = filed.income, filed.assessment.charges
    if isinstance(filed.rules, UsTaxYear):
        rules, returns = filed.rules, filed.rules.returns(income)
        lines = worksheet(rules.filer, returns.gross.income, returns.expenses)
        if rules.state is not None and returns.read_by_state:
            lines += rules.state.worksheet(rules.with_rental_allowance(income), returns.read_by_state)
    else:
        own = {
            "Wages": income.wages,
            "Interest": income.interest + income.treasury_interest,
            "Pensions, traditional withdrawals and conversions": income.retirement,
            "Other income": income.other + income.rental + income.profit - income.self_employed_retirement,
            "Social Security benefits": income.social_security,
            "Dividends": income.dividends,
            "Gains, less losses carried forward": income.gains,
            "Taxable income": filed.assessment.agi,
            "Income tax": charges.federal_tax,
        }
        lines = [WorksheetLine("", label, float(amount)) for label, amount in own.items()]
    beyond = {
        **{label: getattr(charges, key) for key, label in labels.items() if key != "federal_tax"},
        "Less tax paid out of salary, or before the plan starts": -filed.elsewhere.total,
        "Owed from last year, less what is not paid this year": paid - charges.total + filed.elsewhere.total,
    }
    lines += [
        WorksheetLine("", label, float(amount))
        for label, amount in beyond.items()
        if abs(float(amount)) >= 0.005
    ]
    return [*lines, WorksheetLine("", "Paid by the plan this year", paid)]
