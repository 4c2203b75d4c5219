"""Warnings about homes, rentals and loans."""

from collections.abc import Iterator

import numpy as np

from outlast.plan import FieldPath, Plan
from outlast.plan.ownership import is_main_home, ownership_of
from outlast.plan.schema.types import switched_on
from outlast.wording import month_name


def property_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    for index, held in enumerate(plan.properties):
        ownership, at = ownership_of(plan, held), ("properties", index)
        if ownership.sold <= ownership.bought:
            yield (
                (*at, "sell_at"),
                "It is sold before it is bought, so it is left out. Change one of the ages.",
            )
        elif ownership.sold < 0:
            yield (
                (*at, "sell_at"),
                f"It was sold in {month_name(plan.start_month + ownership.sold)}, so the money should be in your "
                "accounts. Keep it until that year is over, for the tax, and then remove it.",
            )
        elif (
            ownership.sold < plan.months
            and held.basis is None
            and not ownership.is_purchase
            and plan.is_taxed
        ):
            yield (*at, "basis"), "Its sale is taxed as if it had not gained yet. Enter what you paid for it."
        if held.reverse_mortgage and not is_main_home(plan, ownership, np.arange(plan.months)).any():
            yield (
                (*at, "reverse_mortgage"),
                "Only a main home can have one, and that is the first in the list. It is left out.",
            )
        if held.kind == "rental" and not held.building and plan.is_taxed:
            yield (
                (*at, "building"),
                "It has no depreciation, so its rent is taxed too much. Enter the building's cost.",
            )
        if ownership.is_purchase and held.loan and held.loan.balance > held.value:
            yield (
                (*at, "loan", "balance"),
                "The loan is more than the price, and the plan saves the difference.",
            )
    if any(held.loan for held in switched_on(plan.properties)):
        for index, expense in enumerate(plan.expenses):
            if "mortgage" in expense.name.lower():
                yield (
                    ("expenses", index, "amount"),
                    "A mortgage is also entered with a property. If it is the same one, remove this expense.",
                )
