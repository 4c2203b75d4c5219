"""Improve my plan: the advised plan's steps with what each is worth, and the ways to close any gap that is left."""

from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from typing import Any

from outlast import wording
from outlast.advice.advised import GRADE_NAMES, NO_SPENDING, AdvisedPlan, Decided, advise
from outlast.advice.briefs import check_target
from outlast.advice.choices import RothConversions
from outlast.advice.doubts import break_even_heir_rate, describe_break_even, if_in_poor_health
from outlast.advice.pensions import pension_options, shown_options
from outlast.advice.standing import Standing, standing_of
from outlast.advice.ways import Way, ways_to_close
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.questions.core.proposals import Proposal, propose_advised
from outlast.questions.core.question import TARGET, Answer, Option, Publish, Question, unpublished
from outlast.reporting.table import Column, Table

DECIDED = Option("decided", "choices", "Your say")
_LOWEST_LIKELY_RATE = 0.10  # of heirs


@dataclass(frozen=True, eq=False)
class Improvement(Answer):
    """The advised steps, what each is worth, and the ways to close any gap."""

    target: float
    advised: AdvisedPlan
    standings: tuple[Standing, ...] = ()  # of the plan as it stands, and then after each step in turn
    ways: tuple[Way, ...] = ()
    doubts: tuple[str, ...] = ()
    pension_options: Table | None = None

    @property
    def headline(self) -> str:
        return steps_headline(self.advised)

    @property
    def notes(self) -> list[str]:
        notes = [*self.advised.range_words(self.advised.settings), *self.doubts]
        if self.plan.is_optimized:
            notes.append("Your optimizer goes on choosing withdrawals and conversions.")
        if self.ways:
            lead = "Even then" if self.advised.steps else "As it is"
            chances = map(wording.chance, (self.standings[-1].success_probability, self.target))
            notes.append("{}, the chance of lasting is {}, and you want {}.".format(lead, *chances))
        return notes

    @property
    def worth(self) -> list[tuple[float | None, float | None]]:
        """What each step adds to safe spending and to the typical bequest, on top of those before it."""
        known = [
            (
                None
                if None in (a.safe_spending, b.safe_spending)
                else (b.safe_spending or 0) - (a.safe_spending or 0),
                b.median_bequest - a.median_bequest,
            )
            for a, b in pairwise(self.standings)
        ]
        return [*known, *[(None, None)] * (len(self.advised.steps) - len(known))]

    def files(self) -> dict[str, Table]:
        columns = (
            Column("change", "Step"),
            Column("gain", "Adds to safe spending", "dollars"),
            Column("choice", "Choice"),
            Column("setting", "Setting"),
            Column("grade", "Grade"),
            Column("bequest_gain", "Adds for heirs", "dollars"),
        )
        rows = [
            (step.change, gain, step.key, step.setting, step.grade, bequest)
            for step, (gain, bequest) in zip(self.advised.steps, self.worth, strict=True)
        ]
        return {
            "improvements": Table("The steps, the most valuable first", columns, rows),
            "ways": ways_table(self.ways),
        } | ({"pension_options": self.pension_options} if self.pension_options else {})

    def tables(self) -> list[Table]:
        steps, ways, *options = self.files().values()
        graded = [
            (*row[:4], GRADE_NAMES[step.grade], row[5])
            for step, row in zip(self.advised.steps, steps.rows, strict=True)
        ]
        shown = ("grade", "change", "gain", "bequest_gain", "choice", "setting")
        return [
            replace(steps, rows=graded).select(shown),
            ways.select(("change", "success_probability", "median_bequest")).rounded(),
            *(shown_options(self.plan, each) for each in options),
        ]

    def data(self) -> dict[str, Any]:
        return {
            "target": self.target,
            "settings": settings_data(self.advised),
            "before": asdict(self.standings[0]),
            "after": asdict(self.standings[-1]),
            "steps": self.files()["improvements"].records(),
            "ways": self.files()["ways"].records(),
        }


def propose_steps(advised: AdvisedPlan) -> Proposal | None:
    keys = [step.key for step in advised.steps]
    label = "Take this step" if len(keys) == 1 else f"Take these {len(keys)} steps"
    return propose_advised(advised, keys, label) if keys else None


def propose_way(advised: AdvisedPlan, way: Way) -> Proposal:
    return Proposal(f"Take the steps, and then: {way.change}" if advised.steps else way.change, way.plan)


def improve(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    decided: Decided | None = None,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Improvement:
    check_target(target)
    progress = non_decreasing(progress)
    advised = advise(plan, decided, substep(progress, 0, 2))
    keys = [step.key for step in advised.steps]
    answer = Improvement(plan, target, advised, proposal=propose_steps(advised))
    for taken in range(len(keys) + 1):
        publish(answer)
        step = substep(substep(progress, 2, 4), taken, len(keys) + 1)
        answer = replace(
            answer, standings=(*answer.standings, standing_of(advised.with_only(keys[:taken]), target, step))
        )
    publish(answer)
    if (options := pension_options(plan, substep(progress, 6, 8))).rows:
        answer = replace(answer, pension_options=options)
    answer = replace(answer, ways=tuple(ways_to_close(advised.plan, target, substep(progress, 6, 8))))
    publish(answer)
    doubts = if_in_poor_health(advised, substep(progress, 7, 8))
    if RothConversions.key in advised.findings.gains and advised.plan.converts_by_rule:
        rate = break_even_heir_rate(advised.plan, substep(progress, 7, 8))
        if rate is not None and rate >= _LOWEST_LIKELY_RATE:
            doubts.append(describe_break_even(plan, rate))
    return replace(answer, doubts=tuple(doubts))


def steps_headline(advised: AdvisedPlan) -> str:
    if not advised.findings.has_spending:
        return NO_SPENDING
    grades = [step.grade for step in advised.steps]
    phrases = {"worth_doing": "worth doing", "small": "with a small gain", "locked": "that you chose"}
    kinds = [
        f"{wording.counted(grades.count(grade), 'step')} {phrase}"
        for grade, phrase in phrases.items()
        if grade in grades
    ]
    verb = "is" if kinds and kinds[0].startswith("1 ") else "are"
    return f"There {verb} {wording.listed(kinds)}." if kinds else "No step clearly helps."


def describe_worth(spending: float | None, bequest: float | None) -> str:
    """Return what a step adds, on top of those before it. It is empty until that is known."""
    if bequest is None:
        return ""

    def moved(amount: float, words: str) -> str:
        return f"{'rises' if amount > 0 else 'falls'} by {words}" if round(amount) else "stays the same"

    heirs = f"What heirs typically get {moved(bequest, wording.about_dollars(abs(bequest)))}."
    if spending is None:
        return heirs
    return f"Safe spending {moved(spending, f'{wording.dollars(abs(spending))} a year')}. {heirs}"


def settings_data(advised: AdvisedPlan) -> dict[str, str | float]:
    return {key: advised.choices[key].value(setting) for key, setting in sorted(advised.settings.items())}


def ways_table(ways: tuple[Way, ...]) -> Table:
    columns = (
        Column("kind", "Kind"),
        Column("change", "Way"),
        Column("success_probability", "Chance of lasting", "percent"),
        Column("median_bequest", "Typically left to heirs", "dollars"),
    )
    rows = [[getattr(way, column.key) for column in columns] for way in ways]
    return Table("Ways to close the gap, each on its own", columns, rows)


IMPROVE = Question(
    "improve",
    "Improve my plan",
    "Find the steps worth taking, and the ways to close any gap.",
    "Weighing your choices…",
    improve,
    (TARGET, DECIDED),
    tab="Answers",
    footnotes=(
        "The steps change neither how you live nor what you hold. They are weighed over every length of life, by "
        "how seldom and how far you fall short, and by what heirs get.",
    ),
    details="It weighs pensions, claims, conversions, the order of withdrawals, harvesting and inherited accounts.",
    saves=True,
)
