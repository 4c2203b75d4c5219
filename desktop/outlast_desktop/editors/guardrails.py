"""Where the guardrails stand, in dollars."""

from typing import TYPE_CHECKING

from outlast.plan import Plan
from outlast.wording import about_dollars

if TYPE_CHECKING:
    from outlast.simulation.result import Result


def guardrail_words(plan: Plan, result: "Result | None") -> str:
    from outlast.simulation.guardrails import guardrail_thresholds

    if result is None or result.plan != plan:
        return "Working out the savings at which the first cut and the first raise come…"
    rails = guardrail_thresholds(plan, result)
    if rails is None:
        return "Spending never starts in this plan, so it is never cut or raised."
    cut, rise = rails.cut_below, rails.raise_above
    income = f"{about_dollars(rails.income)} a year of income"
    if cut is None and rise is None and rails.income:
        return f"No cut or raise can come at first, with {income}. A cut may come if that income falls."
    return "\n".join(
        (
            "No cut can come at first." if cut is None else f"First cut: below {about_dollars(cut)}",
            "No raise can come at first." if rise is None else f"First raise: above {about_dollars(rise)}",
            f"These are savings in today's dollars. Spending starts with about {about_dollars(rails.starting_wealth)}"
            f" saved and {income}. Both figures rise when income falls, as"
            " when a spouse stops work, and fall when it rises.",
        )
    )
