"""Dates as people in the US type them. They are shown with the month's name, so that a slip is seen."""

import re
from datetime import date

from outlast.dates import absolute_month
from outlast.plan import limits
from outlast_desktop.widgets.number_text import Unreadable, parse_number, tidied

MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_YEAR, _DAY = r"(?P<year>[12][0-9]{3})", r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH, _NAME = r"(?P<month>[0-9]{1,2})", r"(?P<month>[a-z]{3,9})\.?"
_DATES = (
    f"{_YEAR}[-/]{_MONTH}[-/]{_DAY}",
    f"{_MONTH}[-/]{_DAY}[-/]{_YEAR}",
    f"{_NAME} {_DAY},? {_YEAR}",
    f"{_DAY} {_NAME},? {_YEAR}",
)
_MONTHS = (f"{_YEAR}[-/]{_MONTH}", f"{_MONTH}[-/]{_YEAR}", f"{_NAME},? {_YEAR}")


def parse_date(text: str) -> str:
    """A typed date as "1968-03-14". Raises Unreadable."""
    return _read(text, _DATES, "Type the month, day and full year, such as 3/14/1968.").isoformat()


def parse_month(text: str) -> str:
    """A typed month as "2027-01". Raises Unreadable."""
    return _read(text, _MONTHS, "Type a month and year, such as Jan 2027.").isoformat()[:7]


def parse_age(text: str, born: int | None) -> float:
    """Return a typed age, or that of someone `born` in an absolute month in a typed month or a year's January."""
    if born is None or not re.search(f"(?<![0-9.]){_YEAR}(?![0-9])", text):
        return parse_number(text, "age")
    month = parse_month(f"Jan {text}" if text.strip().isdigit() else text)
    if not 0 <= (age := (absolute_month(month) - born) / 12) <= limits.OLDEST_AGE:
        raise Unreadable(f"That makes an age of {age:.0f}. Check the year.")
    return age


def format_date(iso: str) -> str:
    """A date, or a year and month."""
    year, month, *day = map(int, iso.split("-"))
    return f"{MONTH_NAMES[month - 1][:3]} {f'{day[0]}, ' if day else ''}{year}"


def _read(text: str, patterns: tuple[str, ...], advice: str) -> date:
    found = next(filter(None, (re.fullmatch(pattern, tidied(text)) for pattern in patterns)), None)
    if not found:
        raise Unreadable(advice)
    month = found["month"]
    named = (number for number, name in enumerate(MONTH_NAMES, 1) if name.lower().startswith(month))
    try:
        number = int(month) if month.isdigit() else next(named, 0)
        return date(int(found["year"]), number, int(found.groupdict().get("day", 1)))
    except ValueError:
        raise Unreadable(f"There is no such date. {advice}") from None
