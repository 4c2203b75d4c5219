"""Guardrails in dollars: what to spend, and the savings at which to change it, from the chance of lasting."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from outlast import wording
from outlast.advice.briefs import brief_of, margin_at
from outlast.advice.spending_limits import safe_spending
from outlast.plan import Plan, edited, limits
from outlast.plan.schema.spending import RiskGuardrailsSpending
from outlast.plan.schema.types import switched_on
from outlast.plan.surrogates import for_search, with_level_spending
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.proposals import Proposal, search_notes
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.reporting.sentences import odds
from outlast.reporting.table import Column, Table
from outlast.wording import dollars

_STEPS = 3


@dataclass(frozen=True)
class Rail:
    """The savings at which spending changes, and the new spending."""

    wealth: float  # the savings at which spending changes
    spend: float  # a year, from then on


@dataclass(frozen=True, eq=False)
class DollarGuardrails(Answer):
    """Today's risk-based guardrails, in dollars."""

    rule: RiskGuardrailsSpending
    spend: float | None = None  # None if no level has the rule's chance
    chance: float | None = None  # of that spending, today
    lower: Rail | None = None
    upper: Rail | None = None
    is_finished: bool = False

    @property
    def headline(self) -> str:
        if self.spend is None:
            return (
                f"No level of spending lasts {odds(self.plan, self.rule.target)}." if self.is_finished else ""
            )
        clauses = []
        if self.lower:
            clauses.append(
                f"If savings fall to {dollars(self.lower.wealth)}, cut to {dollars(self.lower.spend)}"
            )
        if self.upper:
            lead = "if they" if self.lower else "If savings"
            clauses.append(f"{lead} reach {dollars(self.upper.wealth)}, raise to {dollars(self.upper.spend)}")
        return f"Spend {dollars(self.spend)} a year." + (f" {'; '.join(clauses)}." if clauses else "")

    @property
    def notes(self) -> list[str]:
        plan, rule = self.plan, self.rule
        if self.spend is None or self.chance is None or not self.is_finished:
            return []
        cut_at, target, raise_at = map(wording.chance, rule.chances)
        notes = [
            "This is for someone who is ready to cut back after bad years.",
            f"Held level, that spending lasts {odds(plan, self.chance)}. It is cut when its chance falls to {cut_at}, "
            f"and raised when that reaches {raise_at}; either way, to the level whose chance is {target}.",
            f"You have {dollars(plan.savings)} now. Amounts are after tax and in today's dollars"
            f"{', with your listed expenses on top' if switched_on(plan.expenses) else ''}. They hold for today, "
            "so ask again each January.",
        ]
        if self.lower is None:
            notes.append("No fall in today's savings would call for a cut, since income pays for so much.")
        elif self.lower.spend <= rule.essential_level:
            notes.append("That cut stops at your essential spending, so its chance is lower.")
        return [*notes, *search_notes(plan)]

    def files(self) -> dict[str, Table]:
        columns = (
            Column("rail", "When"),
            Column("wealth", "Savings", "dollars"),
            Column("chance", "Chance at today's spending", "percent"),
            Column("spend", "Spend a year", "dollars"),
        )
        rails = (
            ("Cut", self.lower, self.rule.cut_at),
            ("Today", self.spend is not None and Rail(self.plan.savings, self.spend), self.chance),
            ("Raise", self.upper, self.rule.raise_at),
        )
        rows = [(name, rail.wealth, chance, rail.spend) for name, rail, chance in rails if rail]
        return {"guardrails": Table("Your guardrails", columns, rows)}

    def data(self) -> dict[str, Any]:
        rails = {name: rail and asdict(rail) for name, rail in (("lower", self.lower), ("upper", self.upper))}
        chances = dict(zip(("cut_at", "target", "raise_at"), self.rule.chances, strict=True))
        return (
            {"spend": self.spend, "wealth": self.plan.savings, "success_probability": self.chance}
            | rails
            | chances
        )


def guardrails(
    plan: Plan, progress: Progress = no_progress, publish: Publish = unpublished
) -> DollarGuardrails:
    """Find the rails by plain runs at other balances. A plan that follows the rule keeps its spending between them."""
    own = plan.spending if isinstance(plan.spending, RiskGuardrailsSpending) else None
    rule = own or RiskGuardrailsSpending(amount=0.0)
    searched, steps = (
        with_level_spending(for_search(plan)),
        [substep(progress, n, _STEPS) for n in range(_STEPS)],
    )

    def chance_of(level: float) -> float:
        return brief_of(with_level_spending(searched, level), steps[0]).success

    def reset_level(balances: Plan, step: Progress) -> float | None:
        level = safe_spending(balances, rule.target, step)
        return None if level is None else max(level, rule.essential_level)

    keeps = own and rule.cut_at < chance_of(rule.amount) < rule.raise_at
    spend = rule.amount if keeps else reset_level(searched, steps[0])
    if spend is None:
        return DollarGuardrails(plan, rule, is_finished=True)
    rule = RiskGuardrailsSpending.model_validate(_following(plan, rule, spend))
    answer, searched = (
        DollarGuardrails(plan, rule, spend, chance_of(spend)),
        with_level_spending(searched, spend),
    )
    publish(answer)

    def rail(chance: float, step: Progress) -> Rail | None:
        wealth = _savings_for(searched, chance, step)
        level = None if wealth is None else reset_level(with_savings(searched, wealth), step)
        return None if wealth is None or level is None else Rail(wealth, level)

    answer = replace(answer, lower=rail(rule.cut_at, steps[1]))
    publish(answer)
    answer = replace(answer, upper=rail(rule.raise_at, steps[2]), is_finished=True)
    proposal = Proposal(
        f"Follow these guardrails, from {dollars(spend)} a year",
        edited(plan, {("spending",): rule.model_dump(mode="json")}),
    )
    return replace(answer, proposal=proposal)


def with_savings(plan: Plan, savings: float) -> Plan:
    """The plan with every balance moved alike, as markets would move them."""
    balances = (min(account.balance * savings / plan.savings, limits.DOLLARS) for account in plan.accounts)
    return edited(plan, {("accounts", index, "balance"): balance for index, balance in enumerate(balances)})


def _savings_for(plan: Plan, chance: float, progress: Progress) -> float | None:
    """The savings at which the plan's spending has this chance, or None if it has more even with none."""

    from scipy.optimize import brentq  # it is slow to import

    def margin(savings: float) -> float:
        return margin_at(brief_of(with_savings(plan, savings), progress).margins, max(chance, 1e-9))

    if not plan.savings or margin(0.0) >= 0:
        return None
    low, high = 0.0, plan.savings
    while margin(high) < 0:
        if high >= limits.DOLLARS:
            return None
        low, high = high, 2 * high
    return float(math.ceil(brentq(margin, low, high, xtol=50, rtol=0.002) / 100) * 100)


def _following(plan: Plan, rule: RiskGuardrailsSpending, spend: float) -> dict[str, Any]:
    """The plan's spending under the rule, from this level."""
    essential = plan.spending.essential and min(plan.spending.essential, spend)
    level = with_level_spending(plan, spend).spending.model_dump(mode="json")
    return rule.model_dump(mode="json") | level | {"rule": rule.rule, "essential": essential}


GUARDRAILS = Question(
    "guardrails",
    "Guardrails",
    "Find the savings at which to cut or raise spending.",
    "Finding your guardrails…",
    guardrails,
    details="It uses the chances of the plan's risk_guardrails rule, or else that rule's defaults.",
    saves=True,
)
