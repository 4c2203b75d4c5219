"""A simulation's results as tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from outlast.arrays import Floats, Ints
from outlast.plan import Plan
from outlast.reporting.assumptions import assumptions, assumptions_table
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Cell, Column, Table
from outlast.simulation import Result

_DOLLARS = {"real": "today's dollars", "nominal": "future dollars"}


def result_tables(result: Result) -> dict[str, Table]:
    """Everything that is exported of a run, by file name. The ledger is the typical future's."""
    ledger = PathLedger(result)
    tables = {
        "summary": summary_table(result),
        "percentiles": percentiles_table(result),
        "ruin": ruin_table(result),
        "ledger": ledger.table(),
        "tax_worksheets": ledger.worksheets(),
        "paths": paths_table(result),
        "assumptions": assumptions_table(assumptions(result.plan)),
    }
    if result.path_labels:
        tables["worst_starts"] = worst_starts_table(result)
    return tables


def summary(result: Result) -> dict[str, Any]:
    """The headline figures, as JSON data."""
    cuts, wealth = result.cuts, result.terminal_wealth
    data = {
        "name": result.plan.name,
        "success_probability": result.success_probability,
        "full_spending_probability": result.full_spending_probability,
        "standard_error": result.standard_error,
        "paths": result.paths,
        "seed": result.seed,
        "plan_hash": result.plan_hash,
        "version": result.version,
        "terminal_wealth": {"real": by_level(wealth.real), "nominal": by_level(wealth.nominal)},
        "bequest": by_level(result.bequest),
        "equity_when_short": result.equity_when_short,
        "reverse_mortgage_probability": result.reverse_mortgage_probability,
        "reverse_mortgage_age": result.reverse_mortgage_age,
        "spending_cuts": {
            "probability": cuts.probability,
            "depth": cuts.depth,
            "years": cuts.years,
            "first_age": cuts.first_age,
        },
        "max_drawdown": by_level(result.max_drawdown),
        "spending_volatility": by_level(result.spending_volatility),
        "mortality_weighted_success": result.mortality_weighted_success,
        "fallbacks": result.fallbacks,
    }
    if labels := result.path_labels:
        data["failing_starts"] = [labels[path] for path in np.flatnonzero(result.outcomes.failed)]
    return data


def by_level(percentiles: Mapping[int, float]) -> dict[str, float]:
    return {f"p{level}": value for level, value in percentiles.items()}


def summary_table(result: Result) -> Table:
    """The figures of `summary`, one to a row."""
    data = summary(result) | {"seed": str(result.seed)}  # a spreadsheet would round a long one
    data.pop("failing_starts", None)
    columns = (Column("measure", "Measure"), Column("value", "Value", "number"))
    return Table("Summary", columns, list(_flattened(data)))


def _flattened(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    for key, value in data.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            in_dollars = prefix.startswith(("terminal_wealth", "bequest"))
            yield prefix + key, round(value, 2) if in_dollars else value


def outcomes_table(result: Result) -> Table:
    """The spread of what is left at the end, for people to read."""
    wealth = result.terminal_wealth
    return Table.of_columns(
        "What is left at the end",
        [
            (Column("percentile", "Futures in 100 that end lower", "integer"), list(wealth.real)),
            (Column("real", "Savings, in today's dollars", "dollars"), wealth.real.values()),
            (
                Column(
                    "bequest",
                    "Left to heirs",
                    "dollars",
                ),
                result.bequest.values(),
            ),
            (Column("nominal", "Savings, in future dollars", "dollars"), wealth.nominal.values()),
        ],
    )


def percentiles_table(result: Result) -> Table:
    fans_of = {"wealth": result.wealth, "spending": result.spending}
    if result.plan.has_property_or_debt:
        fans_of["net_worth"] = result.net_worth
    series = [
        (
            Column(
                f"{name}_{kind}_p{level}",
                f"{name.replace('_', ' ').capitalize()}, {words}, percentile {level}",
                "dollars",
            ),
            values,
        )
        for name, fans in fans_of.items()
        for kind, words in _DOLLARS.items()
        for level, values in getattr(fans, kind).items()
    ]
    return Table.of_columns("Yearly percentiles", [*year_columns(result), *series])


def ruin_table(result: Result) -> Table:
    return Table.of_columns(
        "Chance of having run short",
        [
            *year_columns(result),
            (Column("ruin_probability", "Has run short", "percent"), result.ruin),
            (Column("alive", "Someone is alive", "percent"), result.alive),
            (Column("alive_and_short", "Short in your lifetime", "percent"), result.alive_and_short),
            (Column("spending_cut", "Spending is cut", "percent"), result.cuts.by_year),
        ],
    )


def year_columns(result: Result) -> list[tuple[Column, Any]]:
    """The calendar years, and the first person's age in each one's last month."""
    return [
        (Column("year", "Year", "integer"), result.years),
        (Column("age", "Age", "integer"), whole_ages(result.ages)),
    ]


def whole_ages(ages: Floats) -> Ints:
    """The whole age in each year's last month, from the ages at the years' ends."""
    return ((ages * 12).round().astype(np.int64) - 1) // 12


def paths_table(result: Result) -> Table:
    """A row for each path. Dollars are today's, unless they are called nominal."""
    return _paths(result, np.arange(result.paths), "Every future")


def worst_starts_table(result: Result, count: int = 10) -> Table:
    """The start dates of a run through history that end worst, the worst first."""
    table = _paths(result, result.ranking[:count], "The worst start dates")
    return table.select(
        ("start", "failure_age", "years_short", "final_wealth", "deepest_cut", "max_drawdown")
    )


def with_failure_dated(table: Table, plan: Plan) -> Table:
    """Return a table for a couple to read: the first person may not be alive at the age of running short."""
    dated = []
    for column in table.columns:
        values, title = table.values(column.key), column.title
        if plan.is_couple and column.key == "failure_age":
            title, born = "Runs short in about", plan.people[0].born.year
            values = [born + age if isinstance(age, int | float) else age for age in values]
        dated.append((replace(column, title=title), values))
    return Table.of_columns(table.title, dated)


def _paths(result: Result, paths: Ints, title: str) -> Table:
    outcomes, start_age, labels = result.outcomes, result.plan.age_in(0), result.path_labels
    failure: Floats = np.where(outcomes.failed, outcomes.failure_month, np.nan)
    series = {
        Column("success", "Lasts", "integer"): 1 - outcomes.failed,
        Column("failure_age", "Runs short at age", "integer"): np.floor(start_age + failure / 12 + 1e-9),
        Column("years_short", "Years short", "decimal"): ((outcomes.end_month - failure) / 12).round(2),
        Column("end_age", "Age at the end", "number"): (start_age + outcomes.end_month / 12).round(2),
        Column("final_wealth", "Final wealth", "dollars"): outcomes.final_wealth,
        Column(
            "nominal_final_wealth", "Final wealth, future dollars", "dollars"
        ): outcomes.nominal_final_wealth,
        Column("bequest", "Left to heirs", "dollars"): outcomes.bequest,
        Column("lifetime_spending", "Lifetime spending", "dollars"): outcomes.lifetime_spending,
        Column("lifetime_tax", "Lifetime tax and premiums", "dollars"): outcomes.lifetime_tax,
        Column("deepest_cut", "Deepest cut", "percent"): np.fmax.reduce(outcomes.cut, axis=0, initial=0),
        Column("max_drawdown", "Largest fall", "percent"): outcomes.max_drawdown,
        Column("spending_volatility", "Spending volatility", "percent"): outcomes.spending_volatility,
    }
    starts = [(Column("start", "Start date"), [labels[path] for path in paths])] if labels else []
    return Table.of_columns(
        title,
        [
            (Column("path", "Future", "integer"), paths),
            *starts,
            *((column, values[paths]) for column, values in series.items()),
        ],
    )
