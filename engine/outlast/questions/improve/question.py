"""The steps that raise safe spending, each measured on the plan's own futures."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from outlast import wording
from outlast.advice.briefs import check_target
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.plan.stand_ins import for_search, with_level_spending
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.questions.core.margins import level_with_optimizer
from outlast.questions.core.proposals import Proposal, level_spending_note, search_notes
from outlast.questions.core.question import (
    TARGET,
    Answer,
    Option,
    Publish,
    Question,
    unpublished,
)
from outlast.questions.core.spending_limits import HIGHEST, exact_level
from outlast.questions.improve.choices import (
    Optimizer,
    PlanChoice,
    RothConversions,
    WithdrawalOrder,
    choices_in,
    with_settings,
)
from outlast.questions.improve.search import LEAST_GAIN, Gain, StepSearch
from outlast.reporting.sentences import odds
from outlast.reporting.table import Column, Table
from outlast.wording import dollars

# By choice: the setting to keep whatever it gains, or None to leave that choice as the plan has it.
Decided: TypeAlias = Mapping[str, str | None]
DECIDED = Option("decided", "choices", "Your say")
_USUAL_TRIES = 70
_SEARCHING = 0.6  # of the progress bar


@dataclass(frozen=True)
class Step:
    key: str
    setting: str
    change: str
    gain: float  # in yearly spending, on top of the steps that were measured before it
    is_locked: bool = False


@dataclass(frozen=True, eq=False)
class Improvement(Answer):
    target: float
    decided: Decided = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    # The spending that lasts. None until it is measured, or if there is no such level.
    before: float | None = None
    after: float | None = None
    is_finished: bool = False

    @property
    def headline(self) -> str:
        lasts = odds(self.plan, self.target)
        if not self.is_finished:
            return f"So far, {wording.counted(len(self.steps), 'step')} would help." if self.steps else ""
        if self.after is None or self.before is None:
            return f"There is no limit to raise: either no spending lasts {lasts}, or any does."
        if not self.steps:
            return f"No change clearly helps: your plan supports {dollars(self.before)} a year {lasts}."
        gain = f"{dollars(abs(self.after - self.before))} {'more' if self.after >= self.before else 'less'}"
        return f"With {wording.counted(len(self.steps), 'step')}, you can spend {gain} a year."

    @property
    def notes(self) -> list[str]:
        if not self.is_finished:
            return ["These are first estimates. Each will be measured again on your own futures."] * bool(
                self.steps
            )
        if self.after is None or self.before is None:
            return []
        plan, notes = self.plan, []
        if self.steps:
            notes.append(
                f"The spending that lasts {odds(plan, self.target)} goes from {dollars(self.before)} to "
                f"{dollars(self.after)}. Each step was checked in a second simulation."
            )
        if not plan.has_random_lifespans and any(step.key.startswith("claim") for step in self.steps):
            notes.append("Claiming ages are judged on living to the ages that you plan to.")
        return [*notes, *level_spending_note(plan), *search_notes(plan)]

    def files(self) -> dict[str, Table]:
        columns = (
            Column("change", "Step"),
            Column("gain", "Worth a year", "dollars"),
            Column("choice", "Choice"),
            Column("setting", "Setting"),
        )
        rows = [(step.change, step.gain, step.key, step.setting) for step in self.steps]
        return {"improvements": Table("The steps, largest first", columns, rows)}

    def data(self) -> dict[str, Any]:
        return {
            "target": self.target,
            "before": {"safe_spending": self.before},
            "after": {"safe_spending": self.after},
            "steps": self.files()["improvements"].records(),
        }


def improve(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    decided: Decided | None = None,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Improvement:
    """Raise the spending that lasts at `target`. What is `decided` about a choice that the plan lacks is ignored."""
    check_target(target)
    choices = choices_in(plan)
    decided = {
        key: setting
        for key, setting in (decided or {}).items()
        if key in choices and setting in (None, *choices[key].settings)
    }
    locked = {key: setting for key, setting in decided.items() if setting is not None}
    answer = Improvement(plan, target, decided)

    def step(key: str, settings: Mapping[str, str], gain: float) -> Step:
        simple = {each: setting for each, setting in settings.items() if each != Optimizer.key}
        words = choices[key].words(with_settings(plan, choices, simple), settings[key])
        return Step(key, settings[key], words, gain, key in locked)

    search: StepSearch = StepSearch(
        plan, choices, target, lambda _: progress(_SEARCHING * min(search.runs / _USUAL_TRIES, 1))
    )
    # The optimizer would overrule a say on the order or the conversions.
    overruled = {Optimizer.key} if decided.keys() & {WithdrawalOrder.key, RothConversions.key} else set()
    for _ in search.steps(locked, [key for key in choices if key not in decided.keys() | overruled]):
        found = (step(key, search.settings, round(gain.dollars, -1)) for key, gain in search.gains.items())
        publish(replace(answer, steps=_largest_first(found)))

    measuring = non_decreasing(lambda done: progress(_SEARCHING + (1 - _SEARCHING) * done))
    before, gains = _measure(plan, choices, search, locked, target, measuring)
    if before is None:
        return replace(answer, is_finished=True)
    settings = {key: (search.settings | locked)[key] for key in gains}
    if Optimizer.key in settings:
        gains, settings = _with_optimizer_alone(gains, settings)
    steps = _largest_first(step(key, settings, gain) for key, gain in gains.items())
    answer = replace(answer, steps=steps, before=before, after=before + sum(gains.values()), is_finished=True)
    return replace(
        answer, proposal=_proposal(plan, with_settings(plan, choices, settings), len(steps), measuring)
    )


def _measure(
    plan: Plan,
    choices: Mapping[str, PlanChoice],
    search: StepSearch,
    locked: Mapping[str, str],
    target: float,
    progress: Progress,
) -> tuple[float | None, dict[str, float]]:
    """The plan's own safe spending, and what each step adds in turn. One that adds no more than noise is dropped."""
    settings, unknown = {**search.settings, **locked}, Gain(0.0, 0.0)
    keys = sorted(
        settings,
        key=lambda key: (key == Optimizer.key, key not in locked, -search.gains.get(key, unknown).dollars),
    )
    base, simple_gains = (
        with_level_spending(for_search(plan)),
        [key for key in search.gains if key != Optimizer.key],
    )
    guess = search.level - sum(search.gains[key].dollars for key in simple_gains)
    before = exact_level(base, target, guess, substep(progress, 0, 2 * len(keys) + 2))
    if before is None or before >= HIGHEST:
        return None, {}
    gains: dict[str, float] = {}
    for index, key in enumerate(keys, start=1):
        so_far, expected = before + sum(gains.values()), search.gains.get(key, unknown)
        tried = with_settings(base, choices, {each: settings[each] for each in (*gains, key)})
        level = (
            exact_level(
                for_search(tried),
                target,
                so_far + expected.dollars,
                substep(progress, index, 2 * len(keys) + 2),
            )
            or 0
        )
        if tried.is_optimized:
            level, _ = level_with_optimizer(tried, target, level, substep(progress, 1, 2))
        if key in locked or level - so_far > max(expected.error, LEAST_GAIN * so_far):
            gains[key] = float(level - so_far)
    return float(before), gains


def _with_optimizer_alone(
    gains: dict[str, float], settings: dict[str, str]
) -> tuple[dict[str, float], dict[str, str]]:
    """The optimizer does the work of the order and the conversions, and so is given their worth."""
    kept = [key for key in gains if key not in (WithdrawalOrder.key, RothConversions.key)]
    taken_over = sum(gain for key, gain in gains.items() if key not in kept)
    worth = {key: gains[key] + taken_over * (key == Optimizer.key) for key in kept}
    return worth, {key: settings[key] for key in kept}


def _largest_first(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple(sorted(steps, key=lambda step: -step.gain))


def _proposal(plan: Plan, improved: Plan, steps: int, progress: Progress) -> Proposal | None:
    if not steps:
        return None
    kept = f"Your spending stays at {dollars(plan.spending.amount)} a year."
    proposal = Proposal(
        "Take this step" if steps == 1 else f"Take these {steps} steps", improved, caveat=kept
    )
    return replace(proposal, verdict=kept) if improved.is_optimized else proposal.checked(progress)


IMPROVE = Question(
    "improve",
    "Improve my plan",
    "Find the steps that let you spend the most.",
    "Searching for steps…",
    improve,
    (TARGET, DECIDED),
    tab="Strategy",
    footnotes=(
        "This page looks for the most that you can spend. Other pages, which look at heirs, may advise otherwise.",
    ),
    details="It searches claiming ages, stocks, conversions, withdrawals, harvesting and a ladder, then the optimizer.",
    saves=True,
)
