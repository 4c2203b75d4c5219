"""Plans of a few years, so that a question's many runs are quick."""

from dataclasses import dataclass

from outlast import wording
from outlast.plan import parse_plan
from outlast.questions.core.question import Answer, Option, Question
from outlast.questions.safe_spending import propose_spending
from outlast.reporting.table import Column, Table
from tests.plans import person

FLEXIBLE_RULES = [
    {"rule": "percent", "amount": 60_000, "rate": 0.08},
    {"rule": "floor_ceiling", "amount": 30_000, "floor": 20_000, "ceiling": 35_000},
    {"rule": "vpw", "amount": 60_000},
    {"rule": "guardrails", "amount": 60_000},
]


def short_plan(**parts):
    """One person of 60 who plans to 72, with random markets and a flat tax."""
    plan = {
        "format": 1,
        "start": "2026-01",
        "people": [person(60, retire_at=63, plan_to=72, salary=80_000)],
        "accounts": [
            {"kind": "taxable", "balance": 200_000},
            {"kind": "traditional", "balance": 300_000, "contribution": 10_000},
        ],
        "spending": {"amount": 60_000},
        "withdrawals": {"timing": "year_end"},
        "tax": {"model": "flat", "rate": 0.15},
        "simulation": {"paths": 60},
    }
    return parse_plan(plan | parts)


def short_couple(**parts):
    people = [
        person(61, name="Ann", retire_at=63, plan_to=72, salary=50_000, social_security={"pia": 1500}),
        person(63, name="Bo", retire_at=64, plan_to=71, salary=30_000, social_security={"pia": 900}),
    ]
    return short_plan(**{"people": people, "spending": {"amount": 90_000}, **parts})


@dataclass(frozen=True, eq=False)
class Cost(Answer):
    """The answer to a question that Outlast does not have, and so has no code of its own for."""

    years: int

    @property
    def headline(self):
        return f"{self.years} years cost {wording.dollars(self.data()['cost'])}."

    def files(self):
        return {"cost": Table("Cost", (Column("cost", "Cost", "dollars"),), [(self.data()["cost"],)])}

    def data(self):
        return {"cost": self.years * self.plan.spending.amount}


def cost_of(plan, share, progress, publish=None):
    return Cost(plan, round(10 * share), proposal=propose_spending(plan, 1))


YEARS_OF_SPENDING = Question(
    "cost",
    "Cost",
    "Add up spending.",
    "Adding…",
    cost_of,
    (Option("share", "chance", "Share of ten years", "", 0.2),),
)
