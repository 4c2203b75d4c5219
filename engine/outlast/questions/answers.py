"""The main answers together: is the plan on track, and what should be done? Each has a question as its evidence."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from outlast import wording
from outlast.advice.advised import AdvisedPlan, advise
from outlast.advice.briefs import check_target, meets, remember
from outlast.advice.pensions import pension_options, shown_options
from outlast.advice.risks import Risk, risks_table, risks_to
from outlast.advice.standing import Standing, standing_of
from outlast.advice.ways import Way, ways_to_close
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.proposals import Proposal
from outlast.questions.core.question import TARGET, Answer, Publish, Question, unpublished
from outlast.questions.improve import (
    IMPROVE,
    propose_steps,
    propose_way,
    settings_data,
    ways_table,
)
from outlast.questions.topics import ORDER_OF_FINDING, TOPICS, WAYS, Topic
from outlast.reporting import sentences
from outlast.reporting.table import Column, Table
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.verdict import Verdict, verdict_on
from outlast.simulation.results.result import Result, simulate

_WAY_TITLES = {
    "spend_less": "Spend less",
    "work_longer": "Work longer",
    "both": "Some of each",
    "mix": "Change your mix",
    "home": "Use your home",
}


class Paragraph(NamedTuple):
    """One answer of the letter. Its text is None until it is found."""

    part: str
    key: str
    title: str
    text: str | None
    evidence: str
    proposal: Proposal | None = None


@dataclass(frozen=True)
class Details:
    """What stands behind the lines."""

    advised: AdvisedPlan
    before: Standing
    after: Standing
    ways: tuple[Way, ...]
    risks: list[Risk]
    checklist: Checklist
    pension_options: Table


@dataclass(frozen=True, eq=False)
class Answers(Answer):
    """The answers to the main questions, all of them or those so far."""

    result: Result
    target: float
    found: Mapping[str, str] = field(default_factory=dict)  # by topic
    steps: Proposal | None = None  # once they are weighed, if there are any
    details: Details | None = None  # once every line is in

    @cached_property
    def topics(self) -> list[Topic]:
        """Those that this plan has a use for."""
        is_short = not meets(self.result.success_probability, self.target)
        return [topic for topic in TOPICS if topic.is_asked(self.plan) and (is_short or topic.key != "ways")]

    @property
    def verdict(self) -> Verdict:
        return verdict_on(self.result.success_probability, self.target)

    @property
    def headline(self) -> str:
        return f"{self.verdict.title}. {sentences.headline(self.result)}."

    @property
    def notes(self) -> list[str]:
        return [f"You want a {wording.percent(self.target)} chance. {self.verdict.next_step}"]

    @property
    def letter(self) -> list[Paragraph]:
        """The answers as the window and the report give them. One with nothing to say is left out."""
        letter = []
        for topic in self.topics:
            text, steps = self.found.get(topic.key), self.steps if topic.key == IMPROVE.name else None
            letter.append(
                Paragraph(topic.part, topic.key, topic.title, text, topic.evidence or topic.key, steps)
            )
            if topic.part == WAYS and self.details:
                letter += [_way_paragraph(self.details.advised, way) for way in self.details.ways]
        return [paragraph for paragraph in letter if paragraph.text != ""]

    def files(self) -> dict[str, Table]:
        columns = (Column("topic", "Topic"), Column("question", "Question"), Column("answer", "Answer"))
        rows = [
            (topic.key, topic.title, self.found[topic.key]) for topic in TOPICS if self.found.get(topic.key)
        ]
        files = {"answers": Table("Your answers", columns, rows)}
        if self.details:
            files |= {"ways": ways_table(self.details.ways), "risks": risks_table(self.details.risks)}
            files |= {"pension_options": options} if (options := self.details.pension_options).rows else {}
        return files

    def tables(self) -> list[Table]:
        return [
            shown_options(self.plan, table)
            if name == "pension_options"
            else table.select(column.key for column in table.columns[1:]).rounded()
            for name, table in self.files().items()
        ]

    @property
    def applied(self) -> Plan:
        return self.details.advised.plan if self.details else self.plan

    def data(self) -> dict[str, Any]:
        assert self.details is not None
        advised, files = self.details.advised, self.files()
        settings = settings_data(advised)
        return {
            "verdict": self.verdict.key,
            "target": self.target,
            "success_probability": self.result.success_probability,
            "full_spending_probability": self.result.full_spending_probability,
            "answers": files["answers"].records(),
            "settings": settings,
            "steps": [
                {
                    "choice": step.key,
                    "setting": settings[step.key],
                    "change": step.change,
                    "grade": step.grade,
                }
                for step in advised.steps
            ],
            "before": asdict(self.details.before),
            "after": asdict(self.details.after),
            "ways": files["ways"].records(),
            "risks": files["risks"].records(),
            "pension_options": self.details.pension_options.records(),
            "this_year": self.details.checklist.this_year(),
        }


def find_answers(
    so_far: Answers, progress: Progress = no_progress, publish: Publish = unpublished
) -> Answers:
    """Find the answers that are still missing, and then the details, whose runs the lines have already made."""
    remember(so_far.result)
    missing = [topic for topic in so_far.topics if topic.key not in so_far.found]
    done, total = 0, sum(topic.weight for topic in missing)
    for topic in sorted(missing, key=lambda topic: ORDER_OF_FINDING.index(topic.key)):
        step = substep(progress, done / topic.weight, total / topic.weight)
        so_far = replace(
            so_far, found={**so_far.found, topic.key: topic.find(so_far.result, so_far.target, step)}
        )
        done += topic.weight
        if topic.key == IMPROVE.name:
            so_far = replace(so_far, steps=propose_steps(advise(so_far.plan)))
        publish(so_far)
    plan, target, waiting = so_far.plan, so_far.target, lambda _: progress(1.0)
    advised = advise(plan, None, waiting)
    before, after = (standing_of(each, target, waiting) for each in (plan, advised.plan))
    ways, risks = tuple(ways_to_close(advised.plan, target, waiting)), risks_to(plan, waiting)
    checklist, options = Checklist(plan, waiting), pension_options(plan, waiting)
    details = Details(advised, before, after, ways, risks, checklist, options)
    return replace(so_far, details=details, steps=propose_steps(advised))


def answers(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Answers:
    check_target(target)
    result = simulate(plan, progress=lambda _: progress(0.0))
    return find_answers(Answers(plan, result, target), progress, publish)


def _way_paragraph(advised: AdvisedPlan, way: Way) -> Paragraph:
    chance, left = wording.chance(way.success_probability), wording.left_over(way.median_bequest)
    text = f"{way.change}. That gives a chance of {chance}, and typically leaves heirs {left}."
    return Paragraph(WAYS, way.kind, _WAY_TITLES[way.kind], text, "", propose_way(advised, way))


ANSWERS = Question(
    "answers",
    "Answers",
    "Say whether the plan is on track, and what to do.",
    "Working out your answers…",
    answers,
    (TARGET,),
    tab=None,  # the window's first page starts from the result that it already has
    details="It gives where you stand, the advised steps, the ways to close any gap and what could go wrong.",
    saves=True,
)
