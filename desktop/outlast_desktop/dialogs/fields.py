"""The fields that several dialogs ask for."""

import math
from collections.abc import Callable
from datetime import date
from functools import partial

from outlast import wording
from outlast.dates import absolute_month, format_month, whole_months
from outlast.plan import Plan, limits
from outlast_desktop.dialogs.dialog import DialogForm
from outlast_desktop.widgets.date_text import format_date, parse_age, parse_date
from outlast_desktop.widgets.fields import ParsedField
from outlast_desktop.widgets.number_text import Unreadable, format_number, parse_number, split_period

RAISES = (("never", "Never"), ("fixed", "By a fixed rate"), ("prices", "With prices"))
_YOUNGEST, _LATEST_RETIREMENT = 16, 90


def ask_birth_date(dialog_form: DialogForm, title: str, start: int) -> ParsedField:
    """Add a field for a date of birth, in a plan that starts in the absolute month `start`."""

    def age(born: str) -> int:
        return (start - absolute_month(born)) // 12

    def parse(text: str) -> str:
        born = parse_date(text)
        if not _YOUNGEST <= age(born) < limits.OLDEST_AGE:
            raise Unreadable(f"That makes an age of {age(born)}. Check the year.")
        return born

    field = ParsedField(parse, format_date)
    field.setPlaceholderText("month/day/year")
    field.committed.connect(lambda born: field.set_hint(f"age {age(born)}"))
    return dialog_form.ask(title, field, required=True)


def age_field(
    born: Callable[[], date | str | None], within: tuple[int, int] = (0, limits.OLDEST_AGE)
) -> ParsedField:
    """Return a field for the age of someone `born` on a date, which also takes a year or a month."""

    def parse(text: str) -> float | None:
        if not text.strip():
            return None
        age = parse_age(text, absolute_month(day) if (day := born()) else None)
        if not within[0] <= age <= within[1]:
            raise Unreadable(f"Must be from {within[0]} to {within[1]}.")
        return age

    return ParsedField(parse, partial(format_number, kind="age"))


def ask_retirement_age(dialog_form: DialogForm, title: str, born: ParsedField) -> ParsedField:
    field = age_field(born.value, (_YOUNGEST, _LATEST_RETIREMENT))

    def show_month() -> None:
        known = born.value() and field.value()
        field.set_hint(
            format_date(format_month(absolute_month(born.value()) + whole_months(field.value())))
            if known
            else ""
        )

    field.committed.connect(show_month)
    born.committed.connect(show_month)
    return dialog_form.ask(title, field, "If already retired, the age at which work stopped.", required=True)


# Far enough under the limit for a plan that a month's amount may be made a year's.
_MOST_DOLLARS = limits.DOLLARS / 1000


def dollar_field(value: float | None = None, unit: str = "") -> ParsedField:
    """A field for dollars. With a `unit` of "a month" or "a year", text in the other is converted."""
    months = {"a month": 1, "a year": 12}.get(unit)

    def parse(text: str) -> float | None:
        if not text.strip():
            return None
        text, stated = split_period(text) if months else (text, None)
        amount = parse_number(text, "dollars")
        if not 0 <= amount <= _MOST_DOLLARS:
            raise Unreadable(f"Must be from $0 to {format_number(_MOST_DOLLARS, 'dollars')}.")
        return round(amount * months / stated, 2) if months and stated else amount

    field = ParsedField(parse, partial(format_number, kind="dollars"))
    field.set_value(value)
    field.unit = unit
    return field


def ask_age(dialog_form: DialogForm, title: str, born: Callable[[], date]) -> ParsedField:
    return dialog_form.ask(title, age_field(born), required=True)


def is_to_come(dialog_form: DialogForm, age: ParsedField, plan: Plan, person: int) -> bool:
    to_come = plan.month_of(age.value(), person) >= 0
    if not to_come:
        now = plan.age_in(0, person)
        dialog_form.refuse(
            age, f"That is past. Type {math.ceil(now)} or more, or {wording.age(now)} for this month."
        )
    return to_come
