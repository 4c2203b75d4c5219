"""Puts the typed lines of the year so far in the place of their estimates."""

from dataclasses import replace

from outlast.arrays import Amount, add, pick, safe_ratio, times
from outlast.plan import Plan
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.tax.income import TaxableIncome

# The lines that come in steadily: what each adds up on a return, and the parts of that which states tell apart.
_STEADY_LINES = {
    "wages": (("wages",), ("second_wages",)),
    "pensions": (("first_pensions", "second_pensions"), ("first_retirement", "second_retirement")),
    "social_security": (("social_security",), ("second_benefits",)),
    "interest": (("interest", "treasury_interest"), ()),
    "dividends": (("dividends",), ()),
}


def steady_lines(income: TaxableIncome) -> dict[str, Amount]:
    return {
        line: add(*(getattr(income, name) for name in names)) for line, (names, _) in _STEADY_LINES.items()
    }


def with_steady_lines(plan: Plan, estimate: TaxableIncome) -> TaxableIncome:
    """Return an estimate that holds no withdrawals, with each typed line shared out as its estimate was."""
    income = replace(estimate)
    for line, estimated in steady_lines(estimate).items():
        if (typed := getattr(plan.so_far, line)) is None:
            continue
        for names in _STEADY_LINES[line]:
            for name in names:
                setattr(income, name, times(getattr(estimate, name), safe_ratio(typed, estimated)))
            # With no estimate to go by, it is the first person's.
            if names and not names[0].startswith("second"):
                setattr(income, names[0], add(getattr(income, names[0]), pick(estimated > 0, 0.0, typed)))
    return income


def income_from_withdrawing(funds: Funds, amount: Amount, like: ByAccount) -> TaxableIncome:
    """Return what so much from traditional accounts puts on a return, if they paid in the proportions of `like`."""
    if not (accounts := funds.account_index.traditional):
        return TaxableIncome(first_retirement=amount)
    weights = {index: like.get(index, 0.0) + 1e-9 * (funds.balances[index] + 1) for index in accounts}
    total = add(*weights.values())
    return funds.income_from({index: amount * weight / total for index, weight in weights.items()})


def income_from_conversions(plan: Plan, funds: Funds) -> TaxableIncome:
    """Return what the conversions so far put on the return. A Roth that lists one says whose it was."""
    by_owner, index = [0.0, 0.0], funds.account_index
    for account in plan.accounts:
        by_owner[account.owner] += account.past_conversions.get(plan.start_year, 0.0)
    sources = {index.owners[account]: account for account in reversed(index.convertible)}
    by_owner[index.owners[index.convertible[0]] if sources else 0] += plan.converted_so_far - sum(by_owner)
    income = TaxableIncome()
    for owner, amount in enumerate(by_owner):
        taxed = funds.taxed_part(sources[owner], amount) if owner in sources else amount
        income.add_personal(owner, "retirement", taxed)
        income.add_personal(owner, "conversions", taxed if index.tells_states else 0.0)
    return income
