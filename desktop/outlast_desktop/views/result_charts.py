"""The charts of a whole run, for the window and the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.dates import absolute_month
from outlast.reporting.deflators import path_wealth
from outlast.reporting.table import Column, Table
from outlast.simulation import Result
from outlast.simulation.schedule.property import opening_equity
from outlast_desktop.charts.marks import Axis, Band, Bars, Chart, Line, Mark, Points, Rule
from outlast_desktop.charts.shapes import bundle, fan, histogram
from outlast_desktop.views.ages import age_axis, charted_years, closing_ages, dollar_axis, retirements

_SAMPLES = 30
_SHARE = Axis("Share of futures", "percent", low=0)


def wealth_chart(result: Result, real: bool, over: Sequence[Mark] = ()) -> Chart:
    ages, levels = _wealth_fan(result, real)
    marks = [
        *fan(ages, levels),
        *_net_worth(result, real),
        *_checkins(result),
        *over,
        *retirements(result.plan),
    ]
    return Chart("Savings", age_axis(result.plan), dollar_axis(real), marks)


def _net_worth(result: Result, real: bool) -> list[Mark]:
    if not result.plan.has_property_or_debt:
        return []
    median = (result.net_worth.real if real else result.net_worth.nominal)[50][charted_years(result)]
    opening = result.opening_wealth + opening_equity(result.plan)
    return [Line("Net worth", _from_start(result), np.append(opening, median), 1, dashed=True)]


def _checkins(result: Result) -> list[Mark]:
    """Savings at each earlier check-in, in the dollars of the time, leading to today's."""
    plan = result.plan
    past = sorted((absolute_month(each.month) - plan.start_month, each.wealth) for each in plan.checkins)
    if not past:
        return []
    ages, savings = [plan.age_in(month) for month, _ in past], [wealth for _, wealth in past]
    return [
        Line("", [*ages, plan.age_in(0)], [*savings, result.opening_wealth], "text"),
        Points("Check-ins", ages, savings, "text"),
    ]


def spending_chart(result: Result, real: bool) -> Chart:
    years, levels = charted_years(result), result.spending.real if real else result.spending.nominal
    # Before spending starts, salary pays the bills: a line at zero would be misread.
    begun = np.logical_or.accumulate(levels[95] > 0)
    first = int(begun.argmax())
    if 0 < first < len(begun) - 2 and levels[95][first] < 0.95 * levels[95][first + 1]:
        begun[first] = False  # and so would the part of a year in which it starts
    shown = {level: np.where(begun | ~begun.any(), values, np.nan)[years] for level, values in levels.items()}
    marks = [*fan(closing_ages(result)[years], shown, color=2), *retirements(result.plan)]
    return Chart("Total yearly spending", age_axis(result.plan), dollar_axis(real), marks)


def ruin_chart(result: Result) -> Chart:
    years = charted_years(result)
    ages, ruin = closing_ages(result)[years], result.ruin[years]
    marks: list[Mark] = [
        Band("", ages, np.zeros_like(ruin), ruin, 3, 0.12),
        Line("If you live this long", ages, ruin, 3),
        Line("Short and still alive", ages, result.alive_and_short[years], "text", dashed=True),
    ]
    return Chart("Chance of running short", age_axis(result.plan), _chance_axis(ruin), marks)


def risk_charts(result: Result, real: bool) -> list[Chart]:
    return [
        _final_wealth(result, real),
        _sample_paths(result, real),
        _cuts(result),
        _drawdown(result),
        _volatility(result),
    ]


def _final_wealth(result: Result, real: bool) -> Chart:
    outcomes = result.outcomes
    values = outcomes.final_wealth if real else outcomes.nominal_final_wealth
    levels = result.terminal_wealth.real if real else result.terminal_wealth.nominal
    top = max(levels[95], 1000.0)
    short = histogram("Ran short", values[outcomes.failed], 0, top, color=3, out_of=result.paths)
    lasted = histogram("Lasted", values[~outcomes.failed], 0, top, out_of=result.paths)
    marks: list[Mark] = [
        short,
        replace(lasted, base=short.size),
        Rule(levels[50], f"Typically {wording.short_dollars(levels[50])}"),
    ]
    note = "The last bar includes all higher amounts."
    return Chart("What is left at the end", dollar_axis(real), _SHARE, marks, note)


def _sample_paths(result: Result, real: bool) -> Chart:
    ages, levels = _wealth_fan(result, real)
    count = min(_SAMPLES, result.paths)
    paths = [result.path_at(100 * (rank + 0.5) / count) for rank in range(count)]
    savings = np.array([_with_opening(result, path_wealth(result, path, real=real)) for path in paths])
    failed = result.outcomes.failed[paths]
    marks = [
        *bundle("Lasts", ages, savings[~failed], 0),
        *bundle("Runs short", ages, savings[failed], 3),
        Line("Typical", ages, levels[50], "text"),
    ]
    up = replace(dollar_axis(real), low=0, high=float(np.nanmax(levels[90])) or None)
    columns = [Column(f"path_{path}", f"Future {path}", "dollars") for path in paths]
    table = Table.of_columns(
        "Sample futures",
        [(Column("age", "Age", "integer"), ages.astype(int)), *zip(columns, savings, strict=True)],
    )
    note = f"Savings in {wording.counted(count, 'future')}, evenly spaced from worst to best."
    return Chart("Sample futures", age_axis(result.plan), up, marks, note, table)


def path_line(result: Result, path: int, real: bool, name: str) -> Line:
    """One path's savings, to draw over the fan."""
    return Line(name, _from_start(result), _with_opening(result, path_wealth(result, path, real=real)), 3)


def _drawdown(result: Result) -> Chart:
    median = result.max_drawdown[50]
    bars = histogram("Futures", result.outcomes.max_drawdown, 0, 1, bins=20)
    note = "From a peak to the low after it, spending included."
    marks: list[Mark] = [bars, Rule(median, f"Typically {wording.percent(median, 0)}")]
    return Chart("Largest drop in savings", Axis("Fall, in future dollars", "percent"), _SHARE, marks, note)


def _volatility(result: Result) -> Chart:
    levels = result.spending_volatility
    bars = histogram(
        "Futures", result.outcomes.spending_volatility, 0, max(levels[95] * 1.25, 0.05), 20, color=2
    )
    note = "From one year to the next. Zero is steady."
    marks: list[Mark] = [bars, Rule(levels[50], f"Typically {wording.percent(levels[50], 1)}")]
    return Chart("How much spending moves", Axis("Typical yearly change", "percent"), _SHARE, marks, note)


def _cuts(result: Result) -> Chart:
    years = charted_years(result)
    shares = result.cuts.by_year[years]
    note = f"The chance of spending under {wording.dollars(result.plan.spending.amount)} a year."
    bars = Bars("Spending is cut", np.floor(closing_ages(result))[years], shares, 1)
    return Chart("Spending cuts", age_axis(result.plan), _chance_axis(shares), [bars], note)


def _chance_axis(chances: Floats) -> Axis:
    # A small risk must look small.
    return Axis("Chance", "percent", 0, min(max(1.1 * float(chances.max()), 0.1), 1.0))


def _wealth_fan(result: Result, real: bool) -> tuple[Floats, Mapping[int, Floats]]:
    levels = result.wealth.real if real else result.wealth.nominal
    return _from_start(result), {level: _with_opening(result, values) for level, values in levels.items()}


def _from_start(result: Result) -> Floats:
    return np.append(result.plan.age_in(0), closing_ages(result)[charted_years(result)])


def _with_opening(result: Result, yearly: Floats) -> Floats:
    return np.append(result.opening_wealth, yearly[charted_years(result)])
