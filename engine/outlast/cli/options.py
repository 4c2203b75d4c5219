"""The arguments and options that commands share."""

from collections.abc import Callable
from pathlib import Path

import click

from outlast.cli.group import OPEN_FILE, BadInput
from outlast.cli.output import warn
from outlast.plan import FieldPath, Plan, PlanError, edited, limits, load_plan
from outlast.process_pool import use_all_cores

# Whether a file can be read is left to its reader, whose message says more.
FILE = click.Path(path_type=Path, readable=False)

plan_argument = click.argument("plan_file", metavar="PLAN", type=FILE)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
csv_option = click.option(
    "--csv",
    "csv_folder",
    metavar="DIR",
    type=click.Path(path_type=Path, file_okay=False, writable=True),
    help="Also write CSV files into this folder.",
)
paths_option = click.option(
    "--paths",
    metavar="N",
    type=click.IntRange(1, limits.PATHS),
    help="Run this many futures, not the plan's number.",
)
seed_option = click.option(
    "--seed",
    metavar="N",
    type=click.IntRange(0, 2**63 - 1),
    help="Draw the futures from this seed, not the plan's.",
)


def run_options(command: Callable[..., None]) -> Callable[..., None]:
    """--json, --paths, --seed and --csv."""
    return json_option(paths_option(seed_option(csv_option(command))))


def open_plan(file: Path, paths: int | None = None, seed: int | None = None) -> Plan:
    """The plan in a file, with --paths and --seed in place of its own."""
    use_all_cores()
    plan = load_plan(file)
    click.get_current_context().meta[OPEN_FILE] = str(file)
    given = {"paths": paths, "seed": seed}
    changes: dict[FieldPath, int] = {
        ("simulation", key): value for key, value in given.items() if value is not None
    }
    if not changes:
        return plan
    if paths is not None and plan.replays_history:
        warn("--paths is not used: the history model runs one path from each start date.")
    try:
        return edited(plan, changes)
    except PlanError as error:
        raise BadInput(f"{file}: --{error.path[-1]} {error.reason}") from None
