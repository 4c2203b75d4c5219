"""Whether a plan is on track, by the chance that the user wants."""

from typing import Literal, NamedTuple

_NEARLY = 0.10  # under the target
_EVEN = 0.5
_CHANGE = "Your plan needs a change. Retiring later and spending less are alternatives."


class Verdict(NamedTuple):
    key: Literal["on_track", "nearly", "at_risk", "not_on_track"]
    title: str
    next_step: str


def verdict_on(success: float, target: float) -> Verdict:
    """Return the verdict on a chance as it is shown, so that 95 of 100 never misses 95%."""
    shown = max(success, min(round(100 * success), 99) / 100) + 1e-9
    if shown >= target:
        return Verdict(
            "on_track", "On track", "Follow this year's steps, and update your balances each January."
        )
    if shown >= max(target - _NEARLY, min(_EVEN, target)):
        return Verdict(
            "nearly",
            "Nearly on track",
            "One small change would close the gap.",
        )
    if shown >= _EVEN:
        return Verdict("at_risk", "At risk", _CHANGE)
    return Verdict("not_on_track", "Not on track", _CHANGE)
