"""The command that reads a Social Security earnings record."""

from dataclasses import asdict
from pathlib import Path

import click

from outlast import wording
from outlast.cli.group import BadInput
from outlast.cli.options import FILE, json_option
from outlast.cli.output import note, print_json, print_table, say, warn, writing
from outlast.edits.earnings_record import cautions, owner_of_record, with_earnings_record
from outlast.edits.scenarios import with_scenarios_carried
from outlast.importers.bounds import TableError
from outlast.importers.earnings.comparison import BenefitComparison, compare, compare_in_plan
from outlast.importers.earnings.reading import read_earnings
from outlast.importers.earnings.record import EarningsRecord
from outlast.importers.table_reader import read_file
from outlast.plan import Plan, PlanError, load_plan, save_plan
from outlast.plan.limits import current_month
from outlast.wording import shorten


@click.command("import-earnings")
@click.argument("file", type=FILE)
@click.option(
    "--into", metavar="PLAN", type=FILE, help="Store the record in this plan, in place of a benefit."
)
@click.option(
    "--person",
    metavar="WHO",
    help="With --into, whose record it is: a name, or 1 or 2. By default, the one with its date of birth.",
)
@json_option
def import_earnings(file: Path, into: Path | None, person: str | None, as_json: bool) -> None:
    """Read a Social Security earnings record.

    FILE is the statement's XML file, or the table of earnings copied from ssa.gov or its PDF. Without --into,
    this only shows how the file is read.
    """
    if person is not None and not into:
        raise BadInput("--person chooses someone in a plan: add --into PLAN")
    try:
        record = read_earnings(read_file(file))
        if into:
            benefit: BenefitComparison | None = _store(record, into, person)
        else:
            benefit = compare(record, record.born, current_month() // 12) if record.born else None
    except TableError as error:
        raise BadInput(f"{file}: {error}") from None
    if as_json:
        print_json(
            {
                "earnings": record.earnings,
                "born": record.born and record.born.isoformat(),
                "pia": record.estimate,
                "benefit": benefit and asdict(benefit),
            }
        )
    else:
        say(record.summary)
        print_table(record.table())
        if benefit:
            print_table(benefit.table())
            say("", *benefit.reasons)
    for remark in record.notes:
        note(remark)
    if not into:
        note("Nothing was stored. If this is right, run it again with --into PLAN.")


def _store(record: EarningsRecord, target: Path, named: str | None) -> BenefitComparison:
    plan = load_plan(target)
    person = _person(plan, record, named)
    try:
        revised = with_earnings_record(plan, person, record.earnings)
        benefit = compare_in_plan(record, revised, person)
        with writing(target):
            save_plan(with_scenarios_carried(revised, plan), target)
    except PlanError as error:
        raise BadInput(f"{target} was left as it was: {error}") from None
    for caution in cautions(plan, person, record.born):
        warn(caution)
    note(f'Stored in {target}, for "{shorten(plan.name_of(person))}".')
    return benefit


def _person(plan: Plan, record: EarningsRecord, named: str | None) -> int:
    if named is None:
        if (owner := owner_of_record(plan, record.born)) is not None:
            return owner
        cause = (
            f"The statement's date of birth, {record.born}, is not that of one person in the plan"
            if record.born
            else "The table does not say whose it is"
        )
    else:
        numbered = [each for each in plan.everyone if named == str(each + 1)]
        called = [each for each in plan.everyone if named.casefold() == plan.name_of(each).casefold()]
        if len(numbered or called) == 1:
            return (numbered or called)[0]
        cause = f'"{shorten(named)}" is not the name of one person in the plan'
    options = (f'--person {each + 1} for "{shorten(plan.name_of(each))}"' for each in plan.everyone)
    raise BadInput(f"{cause}: give {wording.listed(options, 'or')}")
