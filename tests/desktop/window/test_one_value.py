"""No figure with one name has two values, on any page or in the report."""

import re
import shutil
import subprocess
from collections import defaultdict

import pytest

from outlast.reporting.table import shown
from outlast_desktop.charts.marks import Cells
from outlast_desktop.tasks.worker import Worker
from outlast_desktop.widgets.table import TableView
from outlast_desktop.window.tabs import page_titles
from tests.desktop.driving import words
from tests.plans import person, retiree

NUMBER = r"\$?(\d[\d,]*\.?\d*)(k|M| million)?"
# How each figure of the plan as it stands is put, in sentences and in tables.
SAYINGS = {
    "chance": [
        "Your money lasts in #",
        "Chance of lasting: (?:from )?#",
        "As the plan stands, the chance is #",
    ],
    "safe spending": ["What you can spend #", "Safe spending: (?:from )?#", "You can spend (?:up to )?#"],
    "heirs": ["Typically left to heirs:? (?:from )?#"],
    "at the end": ["You typically end with #", "Typical savings at the end #"],
    "in a poor future": ["with under # in one future", "[Ii]n a poor future:? #"],
    "real lifespans": ["With real lifespans #"],
    "conversion": ["convert about #"],
    "care": ["of care at .100,000 a year,? (?:the money lasts in )?#"],
}
UNITS = {"": 1, "k": 1e3, "M": 1e6, " million": 1e6}
AS_IT_STANDS = ("Current plan", "You need")


def bounds(digits, unit):
    """What a figure may have been before it was rounded. Trailing zeros of dollars may be rounding too."""
    whole, _, decimals = digits.replace(",", "").partition(".")
    zeros = len(whole) - len(whole.rstrip("0")) if "," in digits else 0
    value, step = float(f"{whole}.{decimals}0"), 10.0 ** (zeros - len(decimals))
    return UNITS[unit] * (value - step / 2), UNITS[unit] * (value + step / 2)


def figures_in(text):
    text = " ".join(text.split())
    for name, sayings in SAYINGS.items():
        for saying in sayings:
            for digits, unit in re.findall(saying.replace("#", NUMBER), text):
                yield name, digits.rstrip(".,"), unit


def text_of(page):
    said = [words(page).replace("See why", "")]
    for view in page.findChildren(TableView):
        for row in view.table.rows if view.table and view.isVisible() else ():
            cells = [shown(cell, column.kind) for column, cell in zip(view.table.columns, row, strict=True)]
            if cells[0] == AS_IT_STANDS[0]:
                said += [
                    f"{column.title}: {cell}" for column, cell in zip(view.table.columns, cells, strict=True)
                ]
            elif cells[0].startswith(AS_IT_STANDS[1]):
                said.append(" ".join(cells))
    chart = getattr(getattr(page, "card", None), "chart", None)
    if chart and chart.title.startswith("Chance") and isinstance(cells := chart.marks[0], Cells):
        x, y = (*page.answer.grid.current, 0)[:2]
        said.append(
            ("With real lifespans " if "lifespans" in chart.title else "Chance of lasting: ")
            + cells.texts[y][x]
        )
    return " ".join(said)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_no_figure_has_two_values(qtbot, monkeypatch, open_window, needs_font, tmp_path):
    monkeypatch.setattr("outlast_desktop.views.answers_card.PAUSE_MS", 0)
    plan = retiree(
        people=[person(67, plan_to=85, social_security={"pia": 2000, "claim_at": 68})],
        accounts=[{"kind": "traditional", "balance": 900_000}, {"balance": 200_000}],
        spending={"amount": 62_000},
        tax={},
        market={},
        portfolio={},
        simulation={"paths": 200},
        advice={"target": 0.9},
    )
    window, texts = open_window(plan), {}
    for title in page_titles():
        if title not in ("Compare strategies", "Trade-offs", "Guardrails"):  # of other plans than this
            page = window.results.tabs.open(title)
            qtbot.waitUntil(lambda: window.results.tabs.answers is not None, timeout=120_000)
            qtbot.waitUntil(
                lambda: not any(each.is_busy for each in window.findChildren(Worker)), timeout=120_000
            )
            texts[title] = text_of(page)
    texts["verdict"] = words(window.results.answer)
    window.exports.write_report(tmp_path / "report.pdf")
    qtbot.waitUntil((tmp_path / "report.pdf").exists, timeout=120_000)
    texts["report"] = subprocess.check_output(
        ["pdftotext", "-raw", tmp_path / "report.pdf", "-"], encoding="utf-8"
    )

    found = defaultdict(list)
    for place, text in texts.items():
        for name, digits, unit in figures_in(text):
            found[name].append((place, digits, *bounds(digits, unit)))
    for name in SAYINGS:
        assert found[name], name
        places, _, lows, highs = zip(*found[name], strict=True)
        assert len(set(places)) >= 3 and "report" in places, (name, found[name])
        assert max(lows) <= min(highs), (name, found[name])
