"""A return's rates of tax, and what more income would cost."""

import numpy as np

from outlast.arrays import Amount, less, safe_ratio, tally
from outlast.simulation.cash import TaxReturn
from outlast.simulation.tax.income import TaxableIncome
from outlast.simulation.tax.us_rules import UsTaxYear

_MARGIN = 100.0  # dollars of extra income over which the marginal rate is measured
_WIDE_MARGIN = 1_000.0  # wide enough to show a cliff that is near


def all_in_cost(filed: TaxReturn, extra: float) -> Amount:
    """The year's tax and premiums, and the Medicare surcharges that it brings, with `extra` from an IRA."""
    assessment = filed.rules.assess(filed.income + TaxableIncome(first_retirement=extra))
    later = filed.rules.health.later_surcharge(assessment.magi) if isinstance(filed.rules, UsTaxYear) else 0.0
    return assessment.charges.total + later


def rates_of(filed: TaxReturn) -> dict[str, Amount]:
    """Return the effective and marginal rates, keyed by ledger line."""
    charges, agi = filed.assessment.charges, filed.assessment.agi
    tax = charges.federal_tax + charges.state_tax
    with_more = filed.rules.income_tax(filed.income + TaxableIncome(other=_MARGIN)).total
    return {
        "agi": agi,
        "marginal_rate": less(with_more, tax) / _MARGIN,
        "all_in_rate": less(all_in_cost(filed, _WIDE_MARGIN), all_in_cost(filed, 0.0)) / _WIDE_MARGIN,
        "effective_rate": safe_ratio(tax * tally(agi > 0), np.abs(agi)),
    }
