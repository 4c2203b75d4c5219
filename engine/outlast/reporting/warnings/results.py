"""Warnings that only a run can show. They are read from the ledger of the steady future."""

from collections.abc import Iterator

import numpy as np

from outlast.plan import FieldPath, Plan
from outlast.plan.schema.tax import UsTax
from outlast.progress import Progress
from outlast.reporting.warnings.omitted import omitted_tax_warnings
from outlast.simulation.accounts.state import penalties_end
from outlast.simulation.results.ledger import Ledger
from outlast.simulation.results.steady import steady_future
from outlast.simulation.tax.us_rules import UsTaxYear
from outlast.wording import about_dollars

# Today's dollars. A smaller loss is not worth a warning.
_NEGLIGIBLE = 100.0


def result_warnings(plan: Plan, progress: Progress) -> Iterator[tuple[FieldPath, str]]:
    if not isinstance(plan.tax, UsTax):
        return
    sheltered = [account for account in plan.accounts if account.kind != "taxable"]
    # The ledger costs a run, so ask for it only if it could show something.
    if (
        plan.tax.has_marketplace
        or plan.state_codes
        or any(max(penalties_end(plan, account)) > 0 for account in sheltered)
    ):
        ledger = steady_future(plan, progress).ledger()
        yield from _penalties(ledger)
        yield from _lost_credit(plan, ledger)
        yield from _medicaid(plan, ledger)
        yield from omitted_tax_warnings(plan, ledger)


def _penalties(ledger: Ledger) -> Iterator[tuple[FieldPath, str]]:
    total = float(np.sum(ledger.penalty / ledger.price_index))
    if total > _NEGLIGIBLE:
        yield (
            ("accounts",),
            f"From {ledger.year[ledger.penalty > 0][0]}, the only money left bears an early-withdrawal penalty: "
            f"{about_dollars(total)} in all, in the steady future. Save more in a taxable account, convert to "
            "a Roth five years ahead, or, if the rule of 55 applies, set the account's penalty-free age.",
        )


def _lost_credit(plan: Plan, ledger: Ledger) -> Iterator[tuple[FieldPath, str]]:
    over, under = [], []
    for row, filed in enumerate(ledger.returns):
        rules = filed.rules
        if (
            not isinstance(rules, UsTaxYear)
            or ledger.aca_premium[row] / ledger.price_index[row] < _NEGLIGIBLE
        ):
            continue
        magi, cliff, line = (
            rules.gross(filed.income).aca_magi,
            rules.health.aca_cliff,
            rules.health.poverty_line,
        )
        if magi > cliff + 1:
            over.append((row, float(cliff / rules.january_price)))
        elif magi < line - 1:
            under.append((row, float(line / rules.january_price)))
    if over:
        field: FieldPath = _premium_field(plan)
        advice = "Paying more of those years' costs from cash or a Roth would keep income under it."
        if any(ledger.conversion[row] > 0 for row, _ in over):
            field = ("withdrawals" if plan.is_optimized else "conversions", "magi_limit")
            advice = "Try the ACA cliff as the income limit on conversions."
        yield (
            field,
            f"Income is above the ACA cliff, about {about_dollars(over[0][1])}, {_when(ledger, over)}, "
            f"so the whole premium credit is lost. {advice}",
        )
    if under:
        yield (
            _premium_field(plan),
            f"Income is below the poverty line, about {about_dollars(under[0][1])}, {_when(ledger, under)}, "
            "so the plan pays the full health premium. A small Roth conversion would lift income enough to earn the "
            f"credit.{'' if plan.state_codes else ' Choose your state, since its Medicaid may cover you instead.'}",
        )


def _premium_field(plan: Plan) -> FieldPath:
    return (
        "tax",
        "aca_estimate" if isinstance(plan.tax, UsTax) and plan.tax.aca_estimate else "aca_benchmark",
    )


def _medicaid(plan: Plan, ledger: Ledger) -> Iterator[tuple[FieldPath, str]]:
    years = [
        (row, 0.0)
        for row, filed in enumerate(ledger.returns)
        if isinstance(rules := filed.rules, UsTaxYear)
        and rules.health.marketplace
        and rules.health.is_on_medicaid(rules.gross(filed.income).aca_magi)
    ]
    if years:
        yield (
            _premium_field(plan),
            f"Income is low enough for Medicaid {_when(ledger, years)}, so the plan pays no premium. From 2027 most "
            "adults must work, study or volunteer to keep it. A Roth conversion would lift you onto the marketplace.",
        )


def _when(ledger: Ledger, years: list[tuple[int, float]]) -> str:
    first = ledger.year[years[0][0]]
    when = f"in {first}" if len(years) == 1 else f"in {len(years)} different years, starting in {first},"
    return f"{when} in the steady future"
