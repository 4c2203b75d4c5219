"""The commands that write a plan, or run it once."""

import math
from pathlib import Path

import click

from outlast.cli.group import BadInput
from outlast.cli.options import FILE, open_plan, paths_option, plan_argument, run_options, seed_option
from outlast.cli.output import (
    note,
    print_csv,
    print_json,
    print_table,
    run_plan,
    save_tables,
    say,
    say_footer,
    warn_about,
    writing,
)
from outlast.edits.withdrawal_rule import with_rule
from outlast.plan import save_plan
from outlast.plan.io.examples import DEFAULT_EXAMPLE, example_titles, load_example
from outlast.reporting import sentences
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.summary import outcomes_table, result_tables, summary, worst_starts_table
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.typical import typical_path
from outlast.simulation.results.steady import steady_future


@click.command("run")
@plan_argument
@run_options
def run(plan_file: Path, as_json: bool, paths: int | None, seed: int | None, csv_folder: Path | None) -> None:
    """Say how likely the money is to last, and what is left."""
    result = run_plan(open_plan(plan_file, paths, seed))
    if csv_folder:
        save_tables(result_tables(result), csv_folder)
    if as_json:
        print_json(summary(result))
        return
    if result.plan.name:
        say(result.plan.name)
    say(f"{sentences.headline(result)}.", bold=True)
    say(*sentences.details(result))
    print_table(outcomes_table(result))
    if result.path_labels:
        print_table(worst_starts_table(result))
    say_footer(result.plan)


@click.command("example")
@click.argument("file", type=FILE)
@click.option(
    "--name",
    type=click.Choice(list(example_titles())),
    default=DEFAULT_EXAMPLE,
    show_default=True,
    help="Which example.",
)
def example(file: Path, name: str) -> None:
    """Write an example plan to FILE, to edit or run."""
    with writing(file):
        if file.exists():
            raise BadInput(f"{file}: already exists: choose another name, or remove it first")
        save_plan(load_example(name), file)
    note(f'Wrote "{example_titles()[name]}" to {file}')


@click.command("ledger")
@plan_argument
@click.option(
    "--percentile",
    metavar="P",
    type=click.FloatRange(0, 100),
    help="Which future, from 0, the worst, to 100, the best. The median if left out.",
)
@click.option("--typical", is_flag=True, help="The future that keeps closest to the median all along.")
@click.option(
    "--steady", is_flag=True, help="The future at steady returns, from which amounts to act on are read."
)
@click.option(
    "--worksheets", is_flag=True, help="Print each year's tax, line by line, in place of the ledger."
)
@paths_option
@seed_option
def ledger(
    plan_file: Path,
    percentile: float | None,
    typical: bool,
    steady: bool,
    worksheets: bool,
    paths: int | None,
    seed: int | None,
) -> None:
    """Print one future as CSV, a row a year, in nominal dollars."""
    if (percentile is not None) + typical + steady > 1:
        raise click.UsageError("Give only one of --percentile, --typical and --steady.")
    if percentile is not None and math.isnan(percentile):
        raise click.BadParameter("give a number from 0 to 100.", param_hint="'--percentile'")
    plan = open_plan(plan_file, paths, seed)
    result = steady_future(plan) if steady else run_plan(plan)
    if steady:
        warn_about(plan, runs=True)
    path = typical_path(result) if typical else result.path_at(50 if percentile is None else percentile)
    ledger = PathLedger(result, path)
    if result.path_labels:
        note(f"This is history from {result.path_labels[ledger.path]}.")
    print_csv(ledger.worksheets() if worksheets else ledger.table())


@click.command("optimize")
@plan_argument
@run_options
def optimize(
    plan_file: Path, as_json: bool, paths: int | None, seed: int | None, csv_folder: Path | None
) -> None:
    """Say what the optimizer would do each year.

    A simple rule may do as well or better: `strategies` tells.
    """
    result = run_plan(with_rule(open_plan(plan_file, paths, seed), "optimized"))
    checklist = Checklist(result.plan)
    moves = checklist.years.moves()
    if csv_folder:
        save_tables({"yearly_plan": moves, **checklist.tables(), **result_tables(result)}, csv_folder)
    if as_json:
        print_json(summary(result) | {"this_year": checklist.this_year(), "yearly_plan": moves.records()})
        return
    say(f"{sentences.headline(result)}.", bold=True)
    say(*sentences.details(result))
    for steps in checklist.steps:
        say("", steps.heading + (", in today's dollars" if steps.real else ""), bold=True)
        say(*steps.sentences)
    for table in (*checklist.tables().values(), moves):
        if table.rows:
            print_table(table)
    say("The plan for every year is in today's dollars, in the steady future.")
    say_footer(result.plan)
