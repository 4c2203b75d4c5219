"""The commands that answer questions, made from the questions' declarations."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import click

from outlast import wording
from outlast.advice.trade_offs import all_choices
from outlast.cli.group import BadInput
from outlast.cli.options import FILE, open_plan, run_options
from outlast.cli.output import (
    note,
    print_json,
    print_table,
    progress_bar,
    save_tables,
    say,
    say_footer,
    warn,
    warn_about,
    writing,
)
from outlast.edits.scenarios import with_scenarios_carried
from outlast.plan import Plan, PlanError, limits, save_plan
from outlast.plan.io.file import load_plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.questions.compare import on_same_draws
from outlast.questions.core.grid import MOST_STEPS, USUAL_STEPS, GridAxis
from outlast.questions.core.parameter import Parameter
from outlast.questions.core.plan_parameters import parameters_of
from outlast.questions.core.question import TARGET, Answer, Option, OptionKind, Question, unpublished
from outlast.questions.core.trials import CASES, Measure, wealth_ages
from outlast.wording import shorten


def command_for(question: Question) -> click.Command:
    def ask(plan_file: Path, as_json: bool, seed: int | None, csv_folder: Path | None, **given: Any) -> None:
        plan = open_plan(plan_file, given["paths"], seed)
        options = {each.name: _KINDS[each.kind].read(each, plan, given) for each in question.options}
        with progress_bar(question.working) as progress:
            answer = question.run(plan, progress=progress, publish=unpublished, **options)
        if file := given.get("save"):
            with writing(file):
                save_plan(with_scenarios_carried(answer.applied, plan), file)
            note(f"Wrote {file}")
        _report(
            question,
            answer,
            options.get(TARGET.name) or plan.advice.target or DEFAULT_TARGET,
            as_json,
            csv_folder,
        )

    takes_two = any(option.kind == "plan" for option in question.options)
    own = [parameter for option in question.options for parameter in _KINDS[option.kind].parameters(option)]
    if question.saves:
        own.append(
            _flag("save", "Write the plan, with the answer applied, to this file.", metavar="FILE", type=FILE)
        )
    first = click.Argument(["plan_file"], metavar="A" if takes_two else "PLAN", type=FILE)
    return click.command(question.name, help=f"{question.help}\n\n{question.details}", params=[first, *own])(
        run_options(ask)
    )


def _report(
    question: Question, answer: Answer, target: float, as_json: bool, csv_folder: Path | None
) -> None:
    warn_about(answer.plan)
    for remark in (*answer.caveats, *answer.failures):
        warn(remark)
    if csv_folder and (files := answer.files()):
        save_tables(files, csv_folder)
    if as_json:
        print_json(answer.to_json())
        return
    say(answer.headline, bold=True)
    say(*answer.notes)
    if answer.proposal:
        with progress_bar("Checking the change…") as progress:
            effect = answer.proposal.effect(answer.plan, target, progress)
        say("", f"Applied to the plan ({answer.proposal.label}):", effect)
    for table in answer.tables():
        if table.rows:
            print_table(table)
    if question.footnotes:
        say("", *question.footnotes)
    say_footer(answer.plan)


class _OptionKind(NamedTuple):
    parameters: Callable[[Option], list[click.Parameter]]
    # The option's value, from the plan and from what was given for those parameters.
    read: Callable[[Option, Plan, Mapping[str, Any]], Any] = lambda option, _, given: given[option.name]


def _flag(name: str, help: str, default: Any = None, **more: Any) -> click.Option:
    return click.Option(
        [f"--{name.replace('_', '-')}"], help=help, default=default, show_default=True, **more
    )


def _chance_flag(option: Option) -> list[click.Parameter]:
    def check(ctx: click.Context, parameter: click.Parameter, value: float) -> float:
        if not 0 < value <= 1:
            raise click.BadParameter("must be above 0 and at most 1: write 95% as 0.95.")
        return value

    return [_flag(option.name, option.help, option.default, type=float, metavar="SHARE", callback=check)]


def _read_chance(option: Option, plan: Plan, given: Mapping[str, Any]) -> Any:
    source = click.get_current_context().get_parameter_source(option.name)
    is_left_out = option is TARGET and source is click.core.ParameterSource.DEFAULT
    return (is_left_out and plan.advice.target) or given[option.name]


def _wealth_flags(option: Option) -> list[click.Parameter]:
    help, ages = (
        "Show wealth at this age of the first person, in place of success.",
        click.IntRange(0, limits.OLDEST_AGE),
    )
    return [
        _flag("wealth_at", help, metavar="AGE", type=ages),
        _flag("percentile", "The percentile of that wealth.", 50, type=click.Choice(list(CASES))),
    ]


def _read_wealth(option: Option, plan: Plan, given: Mapping[str, Any]) -> Measure | None:
    age, ages = given["wealth_at"], wealth_ages(plan)
    if age is not None and age not in ages:
        raise BadInput(f"--wealth-at must be from {ages[0]} to {ages[-1]}, the ages that this plan covers")
    return None if age is None else Measure("wealth", given["percentile"], age)


def _axes_flags(option: Option) -> list[click.Parameter]:
    return [
        _flag("vary", option.help, (), metavar="KEY[=FROM:TO]", multiple=True),
        _flag(
            "steps", "How many values of each input to try.", USUAL_STEPS, type=click.IntRange(2, MOST_STEPS)
        ),
    ]


def _read_axes(option: Option, plan: Plan, given: Mapping[str, Any]) -> list[GridAxis]:
    parameters = parameters_of(plan)
    axes = [_axis(text, parameters, given["steps"]) for text in given["vary"]]
    if axes and (len(axes) != 2 or axes[0].parameter is axes[1].parameter):
        raise BadInput("give --vary twice, for two different inputs")
    return axes


def _axis(text: str, parameters: list[Parameter], steps: int) -> GridAxis:
    key, has_range, span = text.partition("=")
    parameter = next((parameter for parameter in parameters if parameter.key == key), None)
    if parameter is None:
        raise BadInput(f'--vary: "{shorten(key)}" is no input of this plan: leave --vary out to list them')
    if not has_range:
        return GridAxis.around(parameter, steps)
    try:
        first, last = map(float, span.split(":"))
    except ValueError:
        first = last = math.nan
    if not (parameter.can_be(first) and parameter.can_be(last)):
        usual = GridAxis.around(parameter, steps).values
        raise BadInput(
            f"--vary {key}: write two numbers from {parameter.low:g} to {parameter.high:g}, "
            f"such as {key}={usual[0]:.10g}:{usual[-1]:.10g}"
        )
    return GridAxis.between(parameter, first, last, steps)


def _choices_flags(option: Option) -> list[click.Parameter]:
    return [
        _flag(
            "lock",
            "Keep this setting of a choice, whatever it gains.",
            (),
            metavar="CHOICE=SETTING",
            multiple=True,
        ),
        _flag("leave_out", "Leave this choice as the plan has it.", (), metavar="CHOICE", multiple=True),
    ]


def _read_choices(option: Option, plan: Plan, given: Mapping[str, Any]) -> dict[str, str | None]:
    choices, decided = all_choices(plan), dict[str, str | None]()
    for flag in ("lock", "leave-out"):
        for text in given[flag.replace("-", "_")]:
            key, _, setting = text.partition("=") if flag == "lock" else (text, "", None)
            if key not in choices:
                advice = f"use {wording.listed(choices, 'or')}" if choices else "it has none"
                raise BadInput(f'--{flag}: "{shorten(key)}" is no choice of this plan: {advice}')
            if key in decided:
                raise BadInput(f"--{flag}: {key} is given twice: lock it or leave it out, once")
            if setting is not None and not choices[key].accepts(setting):
                raise BadInput(f"--lock {key}: after =, write {wording.listed(choices[key].settings, 'or')}")
            decided[key] = setting
    return decided


def _read_other_plan(option: Option, plan: Plan, given: Mapping[str, Any]) -> Plan:
    first, file = click.get_current_context().params["plan_file"], given[option.name]
    other = load_plan(file)
    try:
        return on_same_draws(plan, other)
    except PlanError as error:
        raise PlanError(
            f"cannot run on the futures of {first}: {error.reason}", error.path, str(file)
        ) from None


_KINDS: dict[OptionKind, _OptionKind] = {
    "chance": _OptionKind(_chance_flag, _read_chance),
    "paths": _OptionKind(lambda _: [], lambda option, _, given: given["paths"] or option.default),
    "wealth": _OptionKind(_wealth_flags, _read_wealth),
    "axes": _OptionKind(_axes_flags, _read_axes),
    "choices": _OptionKind(_choices_flags, _read_choices),
    "switch": _OptionKind(lambda option: [_flag(option.name, option.help, False, is_flag=True)]),
    "plan": _OptionKind(
        lambda option: [click.Argument([option.name], metavar=option.title, type=FILE)], _read_other_plan
    ),
}
