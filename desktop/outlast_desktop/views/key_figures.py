"""The few figures that stand above the charts of risk, in the window and the report."""

from typing import NamedTuple

from outlast import wording
from outlast.plan import Plan
from outlast.simulation.results.result import Result


class KeyFigure(NamedTuple):
    title: str
    value: str
    meaning: str


def key_figures(result: Result, real: bool, on_life_tables: float | None) -> list[KeyFigure]:
    """`on_life_tables` is the chance of lasting with random lifespans, or None while that is being run."""
    left = result.terminal_wealth.real if real else result.terminal_wealth.nominal
    dollars = "today's dollars" if real else "future dollars"
    if not needs_life_tables(result.plan):
        chance = KeyFigure(
            "Full spending always paid",
            wording.chance(result.full_spending_probability),
            "The chance that you never have to cut back.",
        )
    else:
        chance = KeyFigure(
            "With real lifespans",
            "…" if on_life_tables is None else wording.chance(on_life_tables),
            "The chance of lasting, if lives end as life tables say.",
        )
    return [
        KeyFigure(
            "Typical savings at the end",
            wording.short_dollars(left[50]),
            f"Half of the futures end with more, in {dollars}.",
        ),
        KeyFigure(
            "In a poor future",
            wording.short_dollars(left[10]),
            f"One future in ten ends with this or less, in {dollars}.",
        ),
        KeyFigure(
            "Typically left to heirs",
            wording.short_dollars(result.bequest[50]),
            "After their tax, with any property, in today's dollars.",
        ),
        chance,
    ]


def needs_life_tables(plan: Plan) -> bool:
    return not (plan.may_cut_spending or plan.has_random_lifespans)
