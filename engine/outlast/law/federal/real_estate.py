"""The sale of a home, a rental's depreciation and its recapture, and the step-up at a spouse's death."""

from outlast.arrays import Amount, Count, Flag, excess, larger, smaller
from outlast.dates import NEVER
from outlast.law.statutory import statutory

USE_TEST_MONTHS = 60  # before a sale, in which a home must have been lived in


def home_sale_exclusion(joint: Flag, months_widowed: Count = NEVER, months_lived_in: Count = NEVER) -> Amount:
    """The most gain that is left out of income when a main home is sold. It is not indexed.

    `months_widowed` counts from the first month without the spouse, which is 0. `months_lived_in` are those
    of the last five years.
    """
    law = statutory().real_estate
    recently_widowed = (months_widowed >= 0) & (months_widowed < law.survivor_months)
    return law.home_sale_exclusion.of(joint | recently_widowed) * (months_lived_in >= law.months_of_use)


def taxable_home_gain(proceeds: Amount, basis: Amount, exclusion: Amount, unqualified: float = 0.0) -> Amount:
    """Return the taxed gain on a home that was never rented. A loss on it is not deductible.

    The `unqualified` share of the time, before it became the main home, gets no exclusion (section 121(b)(5)).
    """
    gain = excess(proceeds, basis)
    return gain - smaller(gain * (1 - unqualified), exclusion)


def rental_allowance(magi: Amount) -> Amount:
    """Return the most rental loss that may be deducted (section 469(i)), given AGI before it and Social Security."""
    law = statutory().real_estate
    return excess(law.rental_allowance, law.rental_phase_out_rate * excess(magi, law.rental_phase_out_start))


def room_beside_allowance(room: Amount, magi: Amount, taken: Amount) -> Amount:
    """Return the extra income that raises AGI by `room`, when it also phases out the allowance that is `taken`."""
    law = statutory().real_estate
    rate = law.rental_phase_out_rate
    until_it_shrinks = excess(law.rental_phase_out_start + (law.rental_allowance - taken) / rate, magi)
    return room - smaller(excess(room, until_it_shrinks) * rate / (1 + rate), taken)


def accumulated_depreciation(
    building: Amount, first_month: Count, month: Count, sold: Flag = False
) -> Amount:
    """A rental's depreciation through the end of `month`, or to its sale in that month.

    The month in which it is first rented and the month of a sale each count half.
    """
    recovery = statutory().real_estate.recovery_months
    months: Amount = month - first_month + 0.5 - 0.5 * sold
    return building * smaller(larger(months, 0.0), recovery) / recovery


def rental_gain(proceeds: Amount, basis: Amount, depreciation: Amount) -> tuple[Amount, Amount]:
    """The gain or loss on a rental whose `basis` is before depreciation, and the unrecaptured part of it."""
    gain = proceeds - (basis - depreciation)
    return gain, smaller(larger(gain, 0.0), depreciation)


def joint_step_up_share(state: str | None) -> float:
    """The share of what a couple owns together whose basis the first death resets (26 U.S.C. 1014(b)(6))."""
    return 1.0 if state in statutory().real_estate.community_property_states else 0.5
