"""The command that reads a history of returns."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import click

from outlast import wording
from outlast.cli.group import BadInput
from outlast.cli.options import FILE, json_option
from outlast.cli.output import note, print_json, print_table, say, warn, writing
from outlast.edits.market import MarketRevision
from outlast.edits.scenarios import with_scenarios_carried
from outlast.importers.bounds import TableError
from outlast.importers.return_history.columns import UNITS, Choice
from outlast.importers.return_history.dated_table import read_table
from outlast.importers.return_history.headers import Role
from outlast.importers.return_history.reading import HistoryImport, read_history
from outlast.importers.table_reader import read_file
from outlast.plan import Plan, PlanError, load_plan, parse_plan, save_plan
from outlast.wording import shorten

_ALLOWED: dict[str, Collection[str]] = {"unit": UNITS, "use": get_args(Role), "basis": ("real", "nominal")}


def _by_column(flag: str, value: str, help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    choices = f" One of: {', '.join(_ALLOWED[flag])}." if flag in _ALLOWED else ""
    return click.option(f"--{flag}", multiple=True, metavar=f"COLUMN={value}", help=help + choices)


@click.command("import-history")
@click.argument("file", metavar="CSV", type=FILE)
@click.option("--into", metavar="PLAN", type=FILE, help="Store the history in this plan, and use it.")
@click.option(
    "--model",
    type=click.Choice(["bootstrap", "history"]),
    help="With --into, how to use it. By default the plan's own, if it is one of these, or else bootstrap.",
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
@_by_column("use", "KIND", "What a column holds.")
@_by_column("unit", "UNIT", "How a column is written.")
@_by_column("basis", "BASIS", "Whether a column's returns are after inflation.")
@_by_column("name", "ASSET", "The asset that a column stands for.")
@click.option(
    "--inflation",
    metavar="RATE",
    type=click.FloatRange(-0.5, 0.5),
    help="For a file with no inflation: a steady yearly rate, such as 0.03, in place of the US record.",
)
@json_option
def import_history(
    file: Path,
    into: Path | None,
    model: str | None,
    sheet: str | None,
    inflation: float | None,
    as_json: bool,
    **by_column: tuple[str, ...],
) -> None:
    """Read your own history of returns from a CSV or .xlsx file.

    It needs a header, a column of years or months, and a column for each asset. Without --into, this only
    shows how the file is read.
    """
    plan = load_plan(into) if into else None
    try:
        table = read_table(read_file(file), sheet)
    except TableError as error:
        raise BadInput(f"{file}: {error}") from None
    assets: dict[str, Role] = {asset.name: asset.kind for asset in plan.market.assets} if plan else {}
    reading = read_history(
        table, file.stem, _choices(list(table.headers.values()), by_column), assets, inflation
    )
    if not as_json:
        say(reading.summary)
        print_table(reading.preview())
    for remark in reading.notes:
        note(remark)
    for guess in reading.guesses if into else table.guesses:
        warn(f"This is a guess: {guess}")
    if reading.history is None:
        raise BadInput(f"{file}: {reading.problem}. See `outlast-cli import-history --help`.")
    if plan and into:
        _store(reading, plan, into, model)
    else:
        note("Nothing was stored. If this is right, run it again with --into PLAN.")
    if as_json:
        columns, history = reading.preview().records(), reading.history.model_dump()
        print_json({"columns": columns, "history": history, "guesses": reading.guesses})


def _choices(headers: list[str], by_column: dict[str, tuple[str, ...]]) -> dict[str, Choice]:
    choices: dict[str, Choice] = {}
    for flag, settings in by_column.items():
        for setting in settings:
            column, _, value = setting.rpartition("=")
            matching = [header for header in headers if header.casefold() == column.strip().casefold()]
            if not matching:
                known = wording.listed((f'"{shorten(header)}"' for header in headers), "or")
                raise BadInput(f'--{flag} "{shorten(setting)}": write COLUMN=VALUE, where COLUMN is {known}')
            if value not in _ALLOWED.get(flag, (value,)):
                raise BadInput(f'--{flag} "{shorten(setting)}": use {wording.listed(_ALLOWED[flag], "or")}')
            header = column if column in matching else matching[0]
            change: Any = (
                {"real": value == "real"} if flag == "basis" else {"role" if flag == "use" else flag: value}
            )
            choices[header] = replace(choices.get(header, Choice()), **change)
    return choices


def _store(reading: HistoryImport, plan: Plan, target: Path, model: str | None) -> None:
    revision = MarketRevision(plan.to_data())
    reading.store(revision, model)
    try:
        revised = with_scenarios_carried(parse_plan(revision.data), plan)
        with writing(target):
            save_plan(revised, target)
    except PlanError as error:
        raise BadInput(f"{target} was left as it was: {error}") from None
    for remark in revision.notes:
        note(remark)
    note(f"Stored in {target}, which now uses it with the {revised.market.model} model.")
