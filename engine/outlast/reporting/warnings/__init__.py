"""What deserves a second look in a plan, though it does not stop the plan from running."""

from typing import NamedTuple

from outlast.plan import FieldPath, Plan
from outlast.plan.walk import ref_at
from outlast.progress import Progress, no_progress
from outlast.reporting.take_home import working_spending
from outlast.reporting.warnings.benefits import benefit_warnings, health_warnings
from outlast.reporting.warnings.omitted import omitted_rule_warnings
from outlast.reporting.warnings.property import property_warnings
from outlast.reporting.warnings.results import result_warnings
from outlast.reporting.warnings.saving import account_warnings, ladder_warnings, limit_warnings, work_warnings
from outlast.reporting.warnings.setup import (
    conversion_warnings,
    date_warnings,
    market_warnings,
    spending_warnings,
)
from outlast.wording import shorten

# Those that can change the answer most come first.
_CHECKS = (
    spending_warnings,
    market_warnings,
    date_warnings,
    property_warnings,
    ladder_warnings,
    work_warnings,
    benefit_warnings,
    health_warnings,
    conversion_warnings,
    limit_warnings,
    account_warnings,
    omitted_rule_warnings,
)


class PlanWarning(NamedTuple):
    """Something that deserves a second look, with the field to look at."""

    path: FieldPath  # to the field to look at
    message: str  # it may hold the user's own names, so show it as plain text
    offer: float | None = None  # dollars that could be put in that field


def plan_warnings(plan: Plan, *, runs: bool = False, progress: Progress = no_progress) -> list[PlanWarning]:
    """Return a plan's warnings. If it `runs`, they include those that its steady future shows."""
    found = [warning for check in _CHECKS for warning in check(plan)]
    if runs:
        found += result_warnings(plan, progress)
    return [
        PlanWarning(path, _subject(plan, path) + message, _offer(plan, path))
        for path, message in found
        if not _is_off(plan, path)
    ]


def _is_off(plan: Plan, path: FieldPath) -> bool:
    refs = (ref_at(plan, path[:length]) for length in range(len(path), 1, -1))
    return any(ref and getattr(ref.part, "off", False) for ref in refs)


def _offer(plan: Plan, path: FieldPath) -> float | None:
    return working_spending(plan) if path == ("spending", "while_working") else None


def _subject(plan: Plan, path: FieldPath) -> str:
    """The name of the person or item that a path leads into, since a message is read away from its field."""
    ref = ref_at(plan, path)
    if ref is None or not ref.subject or (path[0] == "people" and not plan.is_couple):
        return ""
    return f"{shorten(ref.subject)}: "
