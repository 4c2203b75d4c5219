"""Figures and dates, as people and spreadsheets spell them."""

import calendar
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, timedelta

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_FIGURE = re.compile(r"[+-]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:e[+-]?[0-9]{1,2})?")
_TIME = re.compile(r"[t ,]+[0-9]{1,2}:[0-9]{2}.*$")
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-"))  # noqa: RUF001
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_YEARS = range(1600, 2300)


def tidy(cell: str) -> str:
    """A cell without padding, invisible letters, or the wrappers that spreadsheets add."""
    if not (cell.isascii() and cell.isprintable()):
        cell = "".join(c for c in unicodedata.normalize("NFKC", cell) if c.isprintable() or c.isspace())
    cell = " ".join(cell.split()).removeprefix("'")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


@dataclass(frozen=True)
class ParsedNumber:
    """A number whose decimal mark is not yet known: 1,234 may be either."""

    digits: str
    percent: bool

    def value(self, decimal_mark: str) -> float | None:
        whole, mark, fraction = self.digits.partition(decimal_mark)
        other = "," if decimal_mark == "." else "."
        if other in whole and not re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}(\{other}[0-9]{{3}})+", whole):
            return None
        try:
            return float(whole.replace(other, "") + ("." if mark else "") + fraction)
        except ValueError:
            return None


def read_figure(cell: str) -> ParsedNumber | None:
    text = re.sub(r"[ $€£]", "", cell.translate(_DASHES).lower())
    percent = "%" in text
    text = text.replace("%", "", 1)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return ParsedNumber(text, percent) if len(text) < 40 and _FIGURE.fullmatch(text) else None


@dataclass(frozen=True)
class ParsedDate:
    """A year, a month or a day, as read from a cell."""

    year: int
    month: int | None = None
    century_guessed: bool = False
    day: int | None = field(default=None, compare=False)

    @property
    def as_date(self) -> date:
        """A day to order it by. A year alone stands for its December, and a month for its first."""
        return date(self.year, self.month or 12, 1) + timedelta((self.day or 1) - 1)


def read_month(text: str) -> int | None:
    """The month, from 1 to 12, that a name or a number stands for."""
    text = text.lower().rstrip(".")
    if re.fullmatch(r"[0-9]{1,2}", text):
        return int(text) if 1 <= int(text) <= 12 else None
    return next((n for n, name in enumerate(_MONTHS, 1) if len(text) > 2 and name.startswith(text)), None)


def read_date(cell: str, day_first: bool = False) -> ParsedDate | None:
    """The year and month in a cell, if it holds a date. `day_first` settles 01/02/2024."""
    if len(cell) > 80:
        return None
    text = _TIME.sub("", cell.translate(_DASHES).lower())
    if len(text) > 40 or "%" in text or text.startswith("-"):
        return None
    if whole := re.fullmatch(r"(?:fy ?)?([0-9]),?([0-9]{3})(?:[.,]0+)?\*?", text):
        return _dated(whole[1] + whole[2], None)
    if re.fullmatch(r"[0-9]{4}[.,]1", text):  # Shiller's 1871.10, less the zero that a spreadsheet drops
        return _dated(text[:4], "10")
    if re.fullmatch(r"[0-9]{5}", text):
        day = _SPREADSHEET_EPOCH + timedelta(int(text))
        return ParsedDate(day.year, day.month, day=day.day)
    if packed := re.fullmatch(r"([0-9]{4})m?([0-9]{2})([0-9]{2})?", text):
        return _dated(*packed.groups())
    parts = re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b|^[a-z]+day,?", "", text))
    if len(parts) == 2:
        year_first = len(parts[0]) == 4 or parts[1].isalpha()
        year, month = parts if year_first and parts[0].isdigit() else parts[::-1]
        # 12.28 is a figure, not a month of 1928.
        return _dated(year, month) if len(year) == 4 or month.isalpha() else None
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        return _dated(*parts)
    if parts[1].isalpha() or (day_first and parts[0].isdigit()):
        return _dated(parts[2], parts[1], parts[0])
    return _dated(parts[2], parts[0], parts[1])


def _dated(year: str, month: str | None, day: str | None = None) -> ParsedDate | None:
    if not re.fullmatch(r"[0-9]{2}|[0-9]{4}", year):
        return None
    this_year = date.today().year
    full = int(year) if len(year) == 4 else this_year - (this_year - int(year)) % 100
    number = None if month is None else read_month(month)
    if full not in _YEARS or (month is not None and number is None):
        return None
    if day is not None and not (
        day.isdecimal() and 1 <= int(day) <= calendar.monthrange(2000, number or 1)[1]
    ):
        return None
    return ParsedDate(full, number, len(year) == 2, int(day) if day else None)
