"""The command that reads a broker's download of positions."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import click

from outlast import wording
from outlast.cli.group import BadInput
from outlast.cli.options import FILE, json_option
from outlast.cli.output import note, print_json, print_table, warn, writing
from outlast.edits.holdings import AccountUpdate, Mixes, far_from_plan
from outlast.edits.roll_forward import dropped_by_roll_forward, roll_forward, with_download
from outlast.edits.scenarios import with_scenarios_carried
from outlast.importers.bounds import TableError
from outlast.importers.holdings import preview
from outlast.importers.holdings.answers import SKIP, ImportAnswers, read_mix
from outlast.importers.holdings.reading import read_holdings
from outlast.importers.holdings.statement import BrokerAccount, Statement
from outlast.importers.table_reader import read_file
from outlast.plan import Plan, PlanError, load_plan, parse_plan, save_plan
from outlast.plan.limits import current_month
from outlast.simulation.results.result import simulate
from outlast.wording import shorten

_MOST_NAMED = 5
_Chosen: TypeAlias = list[tuple[BrokerAccount, AccountUpdate | None]]


@click.command("import-holdings")
@click.argument("file", metavar="FILE", type=FILE)
@click.option("--into", metavar="PLAN", type=FILE, help="Update this plan's accounts.")
@click.option(
    "--kind",
    "kinds",
    multiple=True,
    metavar="ACCOUNT=KIND",
    help="What kind an account is: taxable, traditional, roth or hsa.",
)
@click.option(
    "--holding",
    "holdings",
    multiple=True,
    metavar="HOLDING=CLASS",
    help="What a ticker or name holds: stocks, bonds, cash, or their percentages, such as 60/35/5.",
)
@click.option(
    "--account",
    "targets",
    multiple=True,
    metavar="ACCOUNT=TARGET",
    help="With --into, the name or number of the plan's account that it updates, or new, or skip.",
)
@click.option(
    "--owner",
    "owners",
    multiple=True,
    metavar="ACCOUNT=PERSON",
    help="With --into, whose a couple's new account is: a name, 1 or 2.",
)
@click.option(
    "--row",
    "rows",
    multiple=True,
    metavar="ROW=count|skip",
    help="Whether to count the money in a row of the file.",
)
@click.option(
    "--household-mix", is_flag=True, help="With --into, set the household's mix, and not each account's own."
)
@click.option("--keep-mix", is_flag=True, help="With --into, leave each account's mix as it is.")
@click.option("--ignore-totals", is_flag=True, help="With --into, go on even if the file does not add up.")
@click.option(
    "--move-start", is_flag=True, help="With --into, start the plan this month, and record a check-in."
)
@json_option
def import_holdings(
    file: Path,
    into: Path | None,
    kinds: tuple[str, ...],
    holdings: tuple[str, ...],
    targets: tuple[str, ...],
    owners: tuple[str, ...],
    rows: tuple[str, ...],
    household_mix: bool,
    keep_mix: bool,
    ignore_totals: bool,
    move_start: bool,
    as_json: bool,
) -> None:
    """Read a broker's download of positions.

    FILE is CSV, .xlsx, OFX or QFX. Without --into, this only shows how the file is read.
    ACCOUNT is an account's number in that list, its last four digits or its name.
    """
    if household_mix and keep_mix:
        raise BadInput("--household-mix and --keep-mix ask for different things: give one of them")
    plan = load_plan(into) if into else None
    try:
        read = read_holdings(read_file(file))
    except TableError as error:
        raise BadInput(f"{file}: {error}") from None
    answers = _answers(read, plan, holdings, rows)
    statement = _with_kinds(answers.applied(read), kinds)
    if not as_json:
        print_table(preview.accounts_table(statement))
        print_table(preview.rows_table(read, answers.lines(read)))
    if doubts := statement.in_doubt:
        row = doubts[0]
        raise BadInput(
            f'{file}: row {row.row}: {wording.dollars(row.value)} for "{shorten(row.label)}" may be a sum of other '
            f"rows, or repeat one: add --row {row.row}=count or --row {row.row}=skip"
            + (
                f", and likewise for {wording.counted(len(doubts) - 1, 'more row')}"
                if len(doubts) > 1
                else ""
            )
        )
    for remark in statement.notes + preview.guesses(statement.accounts):
        note(remark)
    for doubt in statement.discrepancies():
        warn(doubt)
    if plan and into:
        chosen, questions = _updates(statement.accounts, plan, answers, targets, owners, keep_mix)
        if statement.discrepancies() and not ignore_totals:
            questions.append("The file does not add up: download it again, or add --ignore-totals.")
        if questions:
            raise BadInput(f"{into} was left as it was. {' '.join(questions)}")
        mixes: Mixes = "keep" if keep_mix else "household" if household_mix else "own"
        _store(plan, chosen, answers, mixes, into, move_start)
    else:
        note("Nothing was stored. If this is right, run it again with --into PLAN.")
    if as_json:
        print_json(preview.as_json(statement))


def _find(text: str, names: Sequence[Sequence[str | None]]) -> int | None:
    """The index of the one item with that name, or else that number in the list."""
    text = text.strip().casefold()
    found = [index for index, own in enumerate(names) if text in (name.casefold() for name in own if name)]
    found = found or [index for index in range(len(names)) if text == str(index + 1)]
    return found[0] if len(found) == 1 else None


def _by_account(flag: str, settings: Sequence[str], accounts: Sequence[BrokerAccount]) -> dict[int, str]:
    answers = {}
    for setting in settings:
        which, _, value = setting.partition("=")
        index = _find(which, [(each.last_four, each.name, each.label) for each in accounts])
        if index is None or not value.strip():
            raise BadInput(
                f'--{flag} "{shorten(setting)}": write ACCOUNT=VALUE, where ACCOUNT is a number from 1 to '
                f"{len(accounts)}, or one account's last four digits or name"
            )
        answers[index] = value.strip()
    return answers


def _with_kinds(statement: Statement, kinds: Sequence[str]) -> Statement:
    accounts = statement.accounts
    chosen: dict[int, Any] = {
        id(accounts[n]): kind.lower() for n, kind in _by_account("kind", kinds, accounts).items()
    }
    for kind in chosen.values():
        if kind not in wording.KIND_NAMES:
            raise BadInput(f'--kind "{shorten(kind)}": use {wording.listed(wording.KIND_NAMES, "or")}')
    return replace(statement, listed=[each.of_kind(chosen.get(id(each))) for each in statement.listed])


def _answers(
    statement: Statement, plan: Plan | None, holdings: Sequence[str], rows: Sequence[str]
) -> ImportAnswers:
    answers = ImportAnswers(plan.import_answers if plan else {})
    lines = answers.lines(statement)
    for setting in holdings:
        which, _, value = setting.rpartition("=")
        which = which.strip().upper()
        keys = {p.key for p in (line.position for line in lines) if which in (p.key, p.name.upper())}
        if not which or not keys:
            raise BadInput(
                f'--holding "{shorten(setting)}": write HOLDING=CLASS, with a ticker or name in the file'
            )
        if (mix := read_mix(value := value.strip().lower())) is None:
            raise BadInput(
                f'--holding "{shorten(value)}": use stocks, bonds, cash, or percentages that add up to 100, '
                "such as 60/35/5"
            )
        for key in sorted(keys):
            answers.set_mix(key, mix)
    for setting in rows:
        number, _, value = setting.lower().replace(" ", "").partition("=")
        found = [line for line in lines if line.position.row and str(line.position.row) == number]
        if not found or found[0].account is None or value not in ("count", SKIP):
            raise BadInput(
                f'--row "{shorten(setting)}": write ROW=count or ROW=skip, with the number of an account\'s row'
            )
        answers.set_counted(found[0], value == "count")
    return answers


def _updates(
    accounts: Sequence[BrokerAccount],
    plan: Plan,
    answers: ImportAnswers,
    targets: Sequence[str],
    owners: Sequence[str],
    keep_mix: bool,
) -> tuple[_Chosen, list[str]]:
    """The updates, and whatever must be answered before they can be made."""
    own = plan.to_data()["accounts"]
    wanted, whose = _by_account("account", targets, accounts), _by_account("owner", owners, accounts)
    # Each of a couple may have a "Roth IRA".
    places = preview.matches(accounts, own, answers, by_name=not plan.is_couple)
    for index, target in wanted.items():
        is_word = target.lower() in ("new", "skip")
        places[index] = (
            None if is_word else _find(target, [(each["name"], each["last_four"]) for each in own])
        )
        if places[index] is None and not is_word:
            raise BadInput(f'--account "{shorten(target)}": use {_targets(plan)}')
    chosen: _Chosen = []
    questions = []
    for index, (account, place) in enumerate(zip(accounts, places, strict=True)):
        if wanted.get(index, answers.target(account)).lower() == SKIP:
            chosen.append((account, None))
            continue
        number, owner = index + 1, _find(whose.get(index, ""), [(person.name,) for person in plan.people])
        owner = preview.owner_named(account, [each.name for each in plan.people]) if owner is None else owner
        if place is None and index not in wanted and preview.may_be_in_plan(account, own, places):
            questions.append(
                f"Which account is {account.label}? Add --account {number}= and {_targets(plan)}."
            )
        elif place is None:
            if account.kind is None:
                kinds = wording.listed(wording.KIND_NAMES, "or")
                questions.append(
                    f"What kind of account is {account.label}? Add --kind {number}= and {kinds}."
                )
            if owner is None and plan.is_couple and not account.joint:
                questions.append(f"Whose is {account.label}? Add --owner {number}=1 or --owner {number}=2.")
        chosen.append((account, preview.as_update(account, place, owner or 0)))
    unknown = preview.to_classify([account for account, update in chosen if update])
    if not keep_mix and (unknown := [each for each in unknown if not answers.is_not_sure(each.key)]):
        names = [f'"{shorten(each.key)}"' for each in unknown[:_MOST_NAMED]]
        names += [f"{len(unknown) - _MOST_NAMED} more"] if len(unknown) > _MOST_NAMED else []
        questions.append(
            f"What is in {wording.listed(names)}? Add --holding HOLDING=CLASS for each, or --keep-mix."
        )
    return chosen, questions


def _targets(plan: Plan) -> str:
    own = [f'{number} (for "{shorten(each.name)}")' for number, each in enumerate(plan.accounts, 1)]
    return wording.listed([*own, "new", "skip"], "or")


def _store(
    plan: Plan, chosen: _Chosen, answers: ImportAnswers, mixes: Mixes, target: Path, move_start: bool
) -> None:
    month, updates = current_month(), [update for _, update in chosen if update]
    try:
        data, notes = preview.imported(plan.to_data(), chosen, answers, mixes)
        revised = with_scenarios_carried(parse_plan(data), plan)
        if plan.start_month < month and move_start:
            balances = [account.balance for account in revised.accounts[: len(plan.accounts)]]
            rolled = roll_forward(plan, month, balances, simulate(plan).success_probability)
            revised = with_download(rolled, data)
            if dropped := dropped_by_roll_forward(plan, month):
                notes.append(f"These are now past, and are taken out: {wording.listed(dropped)}.")
        elif plan.start_month < month:
            notes.append(
                f"The plan still starts in {wording.month_name(plan.start_month)}: see --move-start."
            )
        with writing(target):
            save_plan(revised, target)
    except PlanError as error:
        raise BadInput(f"{target} was left as it was: {error}") from None
    for doubt in far_from_plan(plan.to_data(), updates):
        warn(doubt)
    for remark in notes:
        note(remark)
    updated = {update.target for update in updates} - {None}
    added = len(revised.accounts) - len(plan.accounts)
    note(f"Updated {wording.counted(len(updated), 'account')} in {target}, and added {added}.")
