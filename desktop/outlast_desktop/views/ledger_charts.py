"""The charts of one path's ledger, for the window and the report."""

from dataclasses import replace

import numpy as np

from outlast.plan import Plan
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Table
from outlast_desktop.charts.marks import Bars, Chart, Color
from outlast_desktop.charts.shapes import stacked
from outlast_desktop.views.ages import age_axis, dollar_axis

# By column key, so that a kind of account has one color in every chart.
LEDGER_COLORS: dict[str, Color] = {
    "taxable": 0,
    "traditional": 1,
    "roth": 2,
    "hsa": 4,
    "shortfall": 3,
    "social_security": 5,
    "income": 7,
    "events": 6,
    "spending": 2,
    "tax": 1,
    "health": 4,
    "housing": 5,
    "other_expenses": 7,
    "saved": 0,
}


def ledger_charts(plan: Plan, ledger: PathLedger) -> list[Chart]:
    tables = (ledger.sources(), ledger.uses(), ledger.balances(), ledger.taxes())
    return [_layers(plan, ledger, table) for table in tables]


def _layers(plan: Plan, ledger: PathLedger, table: Table) -> Chart:
    columns = {column.title: column.key for column in table.columns if column.kind == "dollars"}
    layers = {title: np.array(table.values(key), dtype=float) for title, key in columns.items()}
    ages = ledger.ledger.year - plan.people[0].born.year  # one apart, though the last year is short
    bars = [
        replace(mark, color=LEDGER_COLORS.get(columns[mark.name], mark.color))
        for mark in stacked(ages, layers)
        if isinstance(mark, Bars)
    ]
    note = "" if bars else "There is nothing to show in this future."
    return Chart(table.title, age_axis(plan), dollar_axis(ledger.real), bars, note, table)
