"""What commands print. Results go to standard output; progress, warnings and notes to standard error."""

import json
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from outlast import wording
from outlast.cli.group import BadInput
from outlast.files import cure_for
from outlast.markets import path_count
from outlast.plan import Plan
from outlast.progress import Progress, no_progress
from outlast.reporting.csv_files import csv_text, write_tables
from outlast.reporting.table import Table, shown
from outlast.reporting.warnings import plan_warnings
from outlast.simulation import Result, simulate
from outlast.version import __version__

# rich is imported where it is used, so that --json and CSV output do not wait for it.
if TYPE_CHECKING:
    from rich.console import RenderableType

_UNLIMITED_WIDTH = 10_000


def say(*paragraphs: str, bold: bool = False) -> None:
    """Print plain text, wrapped to the terminal. An empty paragraph is a blank line."""
    from rich.text import Text

    for paragraph in paragraphs:
        _print(Text(_printable(paragraph), style="bold" if bold else ""))


def warn(message: str) -> None:
    note(f"Warning: {message}")


def note(message: str) -> None:
    click.echo(_printable(message), err=True)


def print_table(table: Table) -> None:
    from rich import box
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells = [
        [_printable(shown(cell, column.kind)) for cell, column in zip(row, table.columns, strict=True)]
        for row in table.rows
    ]
    for index, column in enumerate(table.columns):
        title = _printable(column.title)
        if column.kind == "text":
            grid.add_column(Text(title), overflow="fold")
        else:
            # Titles wrap, but a figure is never cut short.
            width = max(map(len, [*title.split(), *(row[index] for row in cells)]), default=0)
            grid.add_column(Text(title), justify="right", min_width=width, overflow="fold")
    for row in cells:
        grid.add_row(*map(Text, row))
    say("")
    say(table.title, bold=True)
    _print(grid)


def print_json(data: Any) -> None:
    """Print strict JSON, in ASCII. A figure that is not finite is null."""
    click.echo(json.dumps(_plain(data), indent=2, allow_nan=False))


def print_csv(table: Table) -> None:
    """Print a table as CSV in UTF-8, whatever the console's encoding."""
    click.echo(csv_text(table).encode(errors="replace"), nl=False)


def save_tables(tables: Mapping[str, Table], folder: Path) -> None:
    with writing(folder):
        paths = write_tables(tables, folder)
    note(f"Wrote {', '.join(path.name for path in paths)} in {folder}")


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Reports a failure to write `target` as bad input."""
    try:
        yield
    except OSError as error:
        raise BadInput(
            f"{error.filename or target}: cannot be written ({error.strerror}): {cure_for(error)}"
        ) from None


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A progress callback, which draws a bar if standard error is a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield no_progress
        return
    from rich.console import Console
    from rich.progress import Progress as Bars

    with Bars(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        task = bars.add_task(label, total=1)
        yield lambda fraction: bars.update(task, completed=fraction)


def _print(content: "RenderableType") -> None:
    from rich.console import Console

    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _UNLIMITED_WIDTH  # a sentence or a row stays on one line, for grep
    with console.capture() as captured:
        console.print(content, crop=False)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def _printable(text: str) -> str:
    """The text without control characters, so that a name in a plan cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _plain(data: Any) -> Any:
    if isinstance(data, np.ndarray | np.generic):
        data = data.tolist()
    if isinstance(data, Mapping):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def run_plan(plan: Plan) -> Result:
    with progress_bar("Simulating") as progress:
        result = simulate(plan, progress=progress)
    warn_about(plan, runs=True)
    return result


def warn_about(plan: Plan, *, runs: bool = False) -> None:
    for warning in plan_warnings(plan, runs=runs):
        warn(warning.message)


def say_footer(plan: Plan) -> None:
    """Print what it takes to repeat a run. On another processor, the last digits may differ."""
    futures = wording.counted(path_count(plan), "future")
    say("", f"{futures}, seed {plan.simulation.seed}, plan {plan.sha256[:12]}, Outlast {__version__}.")
    say(wording.NOT_ADVICE)
