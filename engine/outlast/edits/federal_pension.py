"""A pension of the Federal Employees Retirement System (FERS), from one estimate of it (5 U.S.C. 8412 to 8462)."""

import math
from dataclasses import dataclass

from outlast.edits.templates import Additions
from outlast.law.social_security.benefits import own_factor
from outlast.plan import Plan
from outlast.plan.data import blank
from outlast.plan.schema.cash_flows import Income, Offer

EARLIEST_AGE, _FULL_AGE, _LAST_AGE = 57, 62, 70  # the first is the minimum for anyone born since 1970
_RAISE_BELOW_PRICES = -0.003  # raises are capped once inflation is over 2%
# Each election's name, the survivor's share of the full pension, and the part of it that is given up.
_ELECTIONS = (
    ("Survivor gets 50%", 0.5, 0.1),
    ("Survivor gets 25%", 0.25, 0.05),
    ("No survivor's pension", 0.0, 0.0),
)


@dataclass(frozen=True)
class FersEstimate:
    """One official estimate of a FERS pension, from which other ages are worked out."""

    amount: float  # a year, before any survivor's option
    age: float
    service: float  # years, at that age

    def service_at(self, age: float) -> float:
        return max(self.service + age - self.age, 0.0)

    def is_unreduced_at(self, age: float) -> bool:
        return age >= _FULL_AGE or self.service_at(age) >= (20 if age >= 60 else 30)

    def amount_at(self, age: float) -> float:
        """Return the pension at another age, with pay that only keeps up with prices."""
        return self.amount * self._share_of_pay(age) / self._share_of_pay(self.age)

    def _share_of_pay(self, age: float) -> float:
        service = self.service_at(age)
        reduction = 0.0 if self.is_unreduced_at(age) else 0.05 * (_FULL_AGE - age)
        return (0.011 if age >= _FULL_AGE and service >= 20 else 0.01) * service * (1 - reduction)


def fers_pension(plan: Plan, owner: int, estimate: FersEstimate) -> Additions:
    """Return the pension by age, its survivor's options, and the supplement that is paid until 62."""
    first = math.floor(min(max(plan.age_in(0, owner), EARLIEST_AGE), estimate.age))
    # Each rate begins on a birthday, so the month before is listed too.
    ages = sorted(
        {
            *range(first, max(_LAST_AGE, first) + 1),
            *([round(_FULL_AGE - 1 / 12, 4)] if first < _FULL_AGE else []),
        }
    )

    def election(name: str, share: float, cost: float) -> dict[str, object]:
        by_age = {f"{age:g}": round(estimate.amount_at(age) * (1 - cost)) for age in ages}
        return {"name": name, "by_age": by_age, "survivor_share": round(share / (1 - cost), 6)}

    taken, *others = (election(*each) for each in (_ELECTIONS if plan.is_couple else _ELECTIONS[-1:]))
    shared = blank(
        Income,
        kind="pension",
        owner=owner,
        employer="federal",
        from_age="retirement",
        raises_from_age=float(_FULL_AGE),
    )
    pension = shared | taken | {"name": "FERS pension", "growth": _RAISE_BELOW_PRICES}
    if others:
        pension |= {"option": taken["name"], "offers": [blank(Offer, **each) for each in others]}
    claim = plan.claimant(owner)
    at_62 = 12 * claim.pia * own_factor(claim.born, _FULL_AGE)
    supplement = {
        f"{age:g}": round(at_62 * min(round(estimate.service_at(age)) / 40, 1))
        if estimate.is_unreduced_at(age)
        else 0
        for age in range(first, _FULL_AGE)
    }
    bridge = shared | {"name": "FERS supplement", "by_age": supplement, "until_age": float(_FULL_AGE)}
    return {"incomes": [pension, bridge] if any(supplement.values()) else [pension]}
