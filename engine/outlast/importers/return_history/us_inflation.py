"""US inflation, for a history that has none of its own."""

import json
from functools import cache
from importlib.resources import files

import numpy as np

from outlast.arrays import Floats
from outlast.dates import absolute_month
from outlast.importers.return_history.dated_table import Frequency
from outlast.plan.schema.history import bundled_history

_YEARS_AVERAGED = 10


@cache
def us_inflation(frequency: Frequency) -> tuple[int, Floats]:
    """The month in which the record starts, and the rate over each row."""
    record = bundled_history(frequency)
    if frequency == "yearly":
        return record.row_start(0), np.array(record.inflation)
    prices = json.loads((files("outlast_resources") / "history" / "prices.json").read_text(encoding="utf-8"))
    levels = np.log(np.array(prices["index"], dtype=float))
    # No index was published for October 2025.
    known = np.flatnonzero(~np.isnan(levels))
    recent = np.expm1(np.diff(np.interp(np.arange(len(levels)), known, levels[known])))
    earlier = record.inflation[: absolute_month(prices["first"]) - record.row_start(0)]
    return record.row_start(0), np.concatenate([earlier, recent.round(6)])


def recent_average(rates: Floats, months_a_row: int) -> float:
    """The rate a row that stands in for rows past the record's end."""
    return float(np.expm1(np.log1p(rates[-_YEARS_AVERAGED * 12 // months_a_row :]).mean()))
