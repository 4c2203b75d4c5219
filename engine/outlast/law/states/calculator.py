"""A state's income tax as a library call, with its input checked."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from outlast.arrays import Amount, Floats, pick
from outlast.law.arguments import same_shape
from outlast.law.federal.calculator import federal_tax
from outlast.law.federal.deductions import senior_deduction
from outlast.law.federal.form_1040 import SENIOR_AGE
from outlast.law.federal.tax_return import Filer
from outlast.law.states.catalog import state_names, unknown_state
from outlast.law.states.form import state_return
from outlast.law.states.lines import FIRST_AGE_NOT_EARLY
from outlast.law.states.tax_return import FederalLines, PersonalIncome, StateFiler, StateIncome
from outlast.law.statutory import statutory

# Wages that phase out the whole senior deduction, and so leave the standard one alone.
HIGH_WAGES = 1e7


def state_tax(
    *,
    state: str,
    year: int,
    filing_status: str,
    age: ArrayLike,
    spouse_age: ArrayLike | None = None,
    wages: ArrayLike = 0.0,
    spouse_wages: ArrayLike | None = None,
    pension: ArrayLike = 0.0,
    spouse_pension: ArrayLike | None = None,
    retirement_income: ArrayLike = 0.0,
    spouse_retirement_income: ArrayLike | None = None,
    social_security: ArrayLike = 0.0,
    spouse_social_security: ArrayLike | None = None,
    interest: ArrayLike = 0.0,
    treasury_interest: ArrayLike = 0.0,
    qualified_dividends: ArrayLike = 0.0,
    long_term_gains: ArrayLike = 0.0,
    military_pension: ArrayLike = 0.0,
    federal_pension: ArrayLike = 0.0,
    state_pension: ArrayLike = 0.0,
    medical_expenses: ArrayLike = 0.0,
    property_tax: ArrayLike = 0.0,
    mortgage_interest: ArrayLike = 0.0,
    charity: ArrayLike = 0.0,
) -> Amount:
    """A state's income tax for one year, itemizing where the state allows it, and before refundable credits.

    `state` is a postal code, and `filing_status` is "single" or "married_jointly". Ages are those at the end of the
    year. `retirement_income` is from IRAs, and early under 60. `interest` is without `treasury_interest`. Amounts
    are dollars a year and may be arrays, which broadcast; only `long_term_gains` may be negative. A later year has
    the changes enacted by then, but no figure is raised for inflation. The three public pensions are the filer's, on
    top of `pension`. The federal return that a state reads deducts `property_tax`, and no income tax.
    Raises ValueError, naming the argument, on bad input.
    """
    if not isinstance(state, str) or state not in state_names():
        raise ValueError(unknown_state(state))
    # This checks the year, the status and the ages.
    standard = federal_tax(
        year=year, filing_status=filing_status, age=age, spouse_age=spouse_age, wages=HIGH_WAGES
    ).deduction
    joint = spouse_age is not None
    spouses = {
        "spouse_age": spouse_age,
        "spouse_wages": spouse_wages,
        "spouse_pension": spouse_pension,
        "spouse_retirement_income": spouse_retirement_income,
        "spouse_social_security": spouse_social_security,
    }
    given = same_shape(
        age=age,
        wages=wages,
        pension=pension,
        retirement_income=retirement_income,
        social_security=social_security,
        interest=interest,
        treasury_interest=treasury_interest,
        qualified_dividends=qualified_dividends,
        long_term_gains=long_term_gains,
        military_pension=military_pension,
        federal_pension=federal_pension,
        state_pension=state_pension,
        medical_expenses=medical_expenses,
        property_tax=property_tax,
        mortgage_interest=mortgage_interest,
        charity=charity,
        **{name: 0.0 if value is None else value for name, value in spouses.items()},
    )
    for name in spouses:
        if not joint and given[name].any():
            raise ValueError(f"{name} must be 0 or None when filing_status is 'single'.")

    def both(name: str) -> Floats:
        return given[name] + given[f"spouse_{name}"]

    public = {name: given[name] for name in ("military_pension", "federal_pension", "state_pension")}
    given["pension"] = given["pension"] + sum(public.values())
    costs = {name: given[name] for name in ("medical_expenses", "mortgage_interest", "charity")}
    federal = federal_tax(
        year=year,
        filing_status=filing_status,
        age=age,
        spouse_age=spouse_age,
        wages=both("wages"),
        interest=given["interest"] + given["treasury_interest"],
        qualified_dividends=given["qualified_dividends"],
        long_term_gains=given["long_term_gains"],
        retirement_income=both("pension") + both("retirement_income"),
        social_security=both("social_security"),
        state_and_local_taxes=given["property_tax"],
        **costs,
    )
    ages = given["age"].astype(np.int64), given["spouse_age"].astype(np.int64)
    seniors = sum((each >= SENIOR_AGE) * 1 for each in ages)
    itemizes = federal.itemized_deductions > 0
    lines = FederalLines(
        agi=federal.agi,
        taxable_social_security=federal.taxable_social_security,
        standard_deduction=standard,
        senior_deduction=senior_deduction(Filer(int(year), joint, seniors), federal.agi),
        deduction_taken=pick(itemizes, federal.itemized_deductions, standard),
        federal_taxable_income=federal.taxable_income,
        federal_tax=federal.income_tax + federal.amt,
        niit=federal.niit,
        federal_itemizes=1.0 * itemizes,
        property_tax=given["property_tax"],
        **costs,
    )
    income = StateIncome(
        replace(_personal_income(given, ""), **public),
        _personal_income(given, "spouse_"),
        interest=given["interest"],
        treasury_interest=given["treasury_interest"],
        dividends=given["qualified_dividends"],
        gains=np.maximum(given["long_term_gains"], -statutory().capital_loss.limit),
        gains_of_the_year=given["long_term_gains"],
    )
    filer = StateFiler(int(year), joint, *ages)
    tax = np.broadcast_to(state_return(state, filer, income, lines).tax, given["age"].shape)
    return tax.astype(np.float64) if tax.ndim else float(tax)


def _personal_income(given: dict[str, Floats], whose: str) -> PersonalIncome:
    withdrawn = given[f"{whose}retirement_income"]
    return PersonalIncome(
        wages=given[f"{whose}wages"],
        gross_pensions=given[f"{whose}pension"],
        ira_distributions=withdrawn,
        early_distributions=withdrawn * (given[f"{whose}age"] < FIRST_AGE_NOT_EARLY),
        social_security=given[f"{whose}social_security"],
    )
