"""The comparison of strategies, as tables and JSON data."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from outlast.questions.compare import PathRatios
from outlast.questions.strategies.choices import Strategy
from outlast.questions.strategies.comparison import RULE, StrategyComparison
from outlast.questions.strategies.run import Fan, StrategyRun
from outlast.reporting.summary import by_level, whole_ages
from outlast.reporting.table import Cell, Column, Table
from outlast.simulation.results.outcomes import LEVELS

_FIGURES = (
    Column("full_spending_probability", "Full spending", "percent"),
    Column("success_probability", "Chance of lasting", "percent"),
    Column("cut_probability", "Chance of a cut", "percent"),
    Column("cut_depth", "Depth of the cut", "percent"),
    Column("months_missed", "Months gone without", "decimal"),
    Column("mean_lifetime_spending", "Average total spending", "dollars"),
    Column("median_lifetime_tax", "Lifetime tax and premiums", "dollars"),
    Column("median_bequest", "Typically left to heirs", "dollars"),
)
_STRATEGY = Column("strategy", "Strategy")
_YEAR = (Column("year", "Year", "integer"), Column("age", "Age", "integer"))
_SHARES = np.arange(1, 100) / 100


def strategy_tables(comparison: StrategyComparison) -> dict[str, Table]:
    """The tables of a complete comparison, by file name."""
    return {
        "strategies": comparison_table(comparison),
        "strategy_ratios": _ratios_table(comparison),
        "strategy_years": _years_table(comparison),
        "strategy_tax": _tax_table(comparison),
    }


def comparison_table(comparison: StrategyComparison) -> Table:
    """A row a strategy, empty until it has run."""
    rows = [
        (
            _label(strategy),
            comparison.verdicts.get(strategy.key),
            *_figures(comparison.runs.get(strategy.key)),
        )
        for strategy in comparison.strategies
    ]
    return Table("Strategies on the same futures", (_STRATEGY, Column("verdict", "Verdict"), *_FIGURES), rows)


def comparison_data(comparison: StrategyComparison) -> dict[str, Any]:
    """A complete comparison as JSON data. Ratios are over the plan's own strategy."""
    own, winner = comparison.current, comparison.winner
    return {
        "winner": winner and winner.key,
        "current": own.key,
        "advised": next(each.key for each in comparison.strategies if each.is_advised),
        "rule": RULE,
        "paths": len(comparison.runs[own.key].bequest),
        "strategies": [_summary(comparison, strategy) for strategy in comparison.strategies],
    }


def _summary(comparison: StrategyComparison, strategy: Strategy) -> dict[str, Any]:
    run, own, data = comparison.runs[strategy.key], comparison.current.key, strategy.plan.to_data()
    bequest = comparison.bequest(strategy.key, own)
    return {
        "key": strategy.key,
        "name": strategy.name,
        "verdict": comparison.verdicts[strategy.key],
        **{column.key: figure for column, figure in zip(_FIGURES, _figures(run), strict=True)},
        "bequest_ratio": by_level(bequest.percentiles),
        "share_larger": bequest.share_larger,
        "spending_ratio": by_level(comparison.spending(strategy.key, own).percentiles),
        "fallbacks": run.fallbacks,
        "withdrawals": data["withdrawals"],
        "conversions": data["conversions"],
    }


def _label(strategy: Strategy) -> str:
    return f"{strategy.name} (yours)" if strategy.is_current else strategy.name


def _figures(run: StrategyRun | None) -> tuple[Cell, ...]:
    if run is None:
        return (None,) * len(_FIGURES)
    depth = run.cuts.depth if run.cuts.probability else None
    return (
        run.in_full,
        run.success,
        run.cuts.probability,
        depth,
        run.months_missed,
        run.mean_spending,
        run.median_tax,
        run.median_bequest,
    )


def _ratios_table(comparison: StrategyComparison) -> Table:
    def rows(strategy: Strategy, *relatives: PathRatios) -> Iterator[tuple[Cell, ...]]:
        ratios = (relative.quantiles(_SHARES).tolist() for relative in relatives)
        return (
            (strategy.name, level, *pair) for level, pair in enumerate(zip(*ratios, strict=True), start=1)
        )

    own = comparison.current.key
    columns = (
        _STRATEGY,
        Column("percentile", "Percentile", "integer"),
        Column("bequest_ratio", "Bequest over yours", "number"),
        Column("spending_ratio", "Spending over yours", "number"),
    )
    return Table(
        "Each strategy over yours",
        columns,
        [
            row
            for each in comparison.strategies
            for row in rows(each, comparison.bequest(each.key, own), comparison.spending(each.key, own))
        ],
    )


def _years_table(comparison: StrategyComparison) -> Table:
    columns = (
        _STRATEGY,
        Column("measure", "Measure"),
        Column("account", "Account"),
        *_YEAR,
        *(Column(f"p{level}", f"Percentile {level}", "dollars") for level in LEVELS),
    )
    rows: list[tuple[Cell, ...]] = []
    for strategy in comparison.strategies:
        run = comparison.runs[strategy.key]
        for measure, account, fan in _fans(run):
            series = (*_years(run), *(fan.real[level].tolist() for level in LEVELS))
            rows += [(strategy.name, measure, account, *row) for row in zip(*series, strict=True)]
    return Table("Withdrawals, conversions and balances", columns, rows)


def _fans(run: StrategyRun) -> Iterator[tuple[str, str | None, Fan]]:
    yield "conversion", None, run.yearly.conversions
    for measure, fans in (("withdrawal", run.yearly.withdrawals), ("balance", run.yearly.balances)):
        yield from ((measure, account, fan) for account, fan in fans.items())


def _tax_table(comparison: StrategyComparison) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for strategy in comparison.strategies:
        run = comparison.runs[strategy.key]
        rows += [
            (strategy.name, *row) for row in zip(*_years(run), run.yearly.mean_tax.real.tolist(), strict=True)
        ]
    return Table("Mean tax by age", (_STRATEGY, *_YEAR, Column("mean_tax", "Mean tax", "dollars")), rows)


def _years(run: StrategyRun) -> tuple[list[int], list[int]]:
    return run.yearly.years.tolist(), whole_ages(run.yearly.ages).tolist()
