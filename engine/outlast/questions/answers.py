"""The main answers together: is the plan on track, and what should be done? Each has a question as its evidence."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from outlast import wording
from outlast.advice.briefs import check_target, remember
from outlast.edits.spending import spending_level
from outlast.plan import Plan, edited
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.plan.schema.stress import USUALLY_REPLACED, LongTermCare
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import switched_on
from outlast.plan.stand_ins import for_search
from outlast.progress import Progress, no_progress, substep
from outlast.questions.claiming import CLAIMING, ages_open, confirm_safest, when_to_claim
from outlast.questions.core.conversion_choices import has_money_to_convert
from outlast.questions.core.question import TARGET, Answer, Publish, Question, unpublished
from outlast.questions.core.trials import SUCCESS
from outlast.questions.retirement import RETIREMENT, find_retirement
from outlast.questions.roth.question import ROTH, should_we_convert
from outlast.questions.safe_spending import SAFE_SPENDING, find_safe_spending
from outlast.questions.this_year import THIS_YEAR
from outlast.reporting import sentences
from outlast.reporting.sentences import odds
from outlast.reporting.table import Column, Table
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.this_year.steps import DUST
from outlast.reporting.verdict import Verdict, verdict_on
from outlast.simulation.result import Result, simulate
from outlast.simulation.run import simulate_outcomes
from outlast.simulation.steady import steady_future
from outlast.simulation.tax.us_rules import UsTaxYear


@dataclass(frozen=True)
class Topic:
    key: str
    title: str
    is_asked: Callable[[Plan], object]
    find: Callable[[Result, float, Progress], str]  # given the target
    weight: int  # roughly, its time in plain runs
    evidence: Literal["question", "years", "plan"] = (
        "question"  # that of this name, the typical years, or its inputs
    )


@dataclass(frozen=True, eq=False)
class Answers(Answer):
    result: Result
    target: float
    found: Mapping[str, str] = field(default_factory=dict)  # by topic

    @cached_property
    def topics(self) -> list[Topic]:
        """Those that this plan has a use for."""
        return [topic for topic in TOPICS if topic.is_asked(self.plan)]

    @property
    def verdict(self) -> Verdict:
        return verdict_on(self.result.success_probability, self.target)

    @property
    def headline(self) -> str:
        return f"{self.verdict.title}. {sentences.headline(self.result)}."

    @property
    def notes(self) -> list[str]:
        wanted = f"You want a {wording.percent(self.target)} chance. {self.verdict.next_step}"
        return [*filter(None, [sentences.cuts(self.result)]), wanted]

    def files(self) -> dict[str, Table]:
        columns = (Column("topic", "Topic"), Column("question", "Question"), Column("answer", "Answer"))
        rows = [
            (topic.key, topic.title, self.found[topic.key]) for topic in TOPICS if topic.key in self.found
        ]
        return {"answers": Table("Your answers", columns, rows)}

    def tables(self) -> list[Table]:
        return [self.files()["answers"].select(("question", "answer"))]

    def data(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.key,
            "target": self.target,
            "success_probability": self.result.success_probability,
            "full_spending_probability": self.result.full_spending_probability,
            "answers": self.files()["answers"].records(),
        }


def find_answers(
    so_far: Answers, progress: Progress = no_progress, publish: Publish = unpublished
) -> Answers:
    """Find the answers that are still missing, the quickest first."""
    remember(so_far.result)
    missing = [topic for topic in so_far.topics if topic.key not in so_far.found]
    done, total = 0, sum(topic.weight for topic in missing)
    for topic in sorted(missing, key=lambda topic: topic.weight):
        step = substep(progress, done / topic.weight, total / topic.weight)
        so_far = replace(
            so_far, found={**so_far.found, topic.key: topic.find(so_far.result, so_far.target, step)}
        )
        done += topic.weight
        publish(so_far)
    return so_far


def answers(
    plan: Plan,
    target: float = DEFAULT_TARGET,
    progress: Progress = no_progress,
    publish: Publish = unpublished,
) -> Answers:
    check_target(target)
    result = simulate(plan, progress=lambda _: progress(0.0))
    return find_answers(Answers(plan, result, target), progress, publish)


def _when_to_retire(result: Result, target: float, progress: Progress) -> str:
    answer, plan = find_retirement(result.plan, target, progress), result.plan
    if not answer.is_reached:
        return answer.headline
    if all(age == plan.people[person].retire_at for person, age in answer.ages.items()):
        return f"{answer.headline} That is what you plan."
    planned = wording.listed(wording.age(plan.people[person].retire_at) for person in answer.ages)
    return f"{answer.headline} Your plan now says {planned}."


def _what_to_spend(result: Result, target: float, progress: Progress) -> str:
    plan, answer = result.plan, find_safe_spending(result.plan, target, progress)
    if answer.amount is None:
        return answer.headline
    change = round(answer.amount - spending_level(plan))
    gap = f"{wording.dollars(abs(change))} {'more' if change > 0 else 'less'} than" if change else "just what"
    amount = f"{wording.dollars(answer.amount)} a year{' for essentials' * plan.has_flexible_spending}"
    when = " once you retire" * _works(plan)
    others = ", plus your other listed costs" * bool(switched_on(plan.expenses) or plan.has_property_or_debt)
    return f"{amount}{when}{others}. That is {gap} you plan."


def _when_to_claim(result: Result, target: float, progress: Progress) -> str:
    quick = when_to_claim(result.plan, progress=substep(progress, 0, 1.5))
    answer = confirm_safest(quick, substep(progress, 2, 3))
    if answer.grid is None or answer.safest is None or not answer.grid.value(answer.safest, SUCCESS):
        return quick.headline
    if answer.safest == answer.grid.current:
        return f"Social Security at {answer.ages_at(answer.safest)}, as you plan."
    planned = wording.listed(wording.age(axis.parameter.value) for axis in answer.grid.axes)
    return f"Social Security at {answer.ages_at(answer.safest)}. Your plan now says {planned}."


def _whether_to_convert(result: Result, target: float, progress: Progress) -> str:
    answer = should_we_convert(result.plan, progress)
    if not answer.convert or answer.best is None:
        return answer.headline
    if answer.best.is_safer:
        return f"{answer.headline} Your money is likelier to last."
    return f"{answer.headline} Heirs keep {wording.about_dollars(answer.best.gain)} more."


def _this_year(result: Result, target: float, progress: Progress) -> str:
    advice = Checklist(result.plan, progress)
    tax = advice.tax_to_set_aside
    return " ".join(
        [
            *advice.steps[0].moves,
            *[f"Set aside {wording.about_dollars(tax)} for tax, minus anything withheld."] * (tax >= DUST),
        ]
    )


def _health_insurance(result: Result, target: float, progress: Progress) -> str:
    """The marketplace's premiums in the steady future, and the years in which income loses the credit."""
    ledger, premiums, over = steady_future(result.plan, progress).ledger(), [], 0
    for row, filed in enumerate(ledger.returns):
        if isinstance(rules := filed.rules, UsTaxYear) and rules.health.marketplace:
            premiums.append(ledger.aca_premium[row] / ledger.price_index[row])
            over += bool(rules.gross(filed.income).aca_magi > rules.health.aca_cliff + 1)
    if not premiums:
        return "Before 65 you are covered at work, in the steady future."
    cost, years = wording.about_dollars(float(np.mean(premiums))), wording.counted(len(premiums), "year")
    credit = (
        f"Your income is too high for an ACA subsidy in {over} of them."
        if over
        else "That is after any ACA subsidy."
    )
    return f"About {cost} a year, in the {years} before Medicare. {credit}"


def _is_on_the_marketplace(plan: Plan) -> bool:
    all_retired = max(0, *(plan.month_of("retirement", person) for person in plan.everyone))
    is_early = max(map(plan.medicare_month, plan.everyone)) > all_retired
    return is_early and isinstance(plan.tax, UsTax) and plan.tax.has_marketplace


def _if_care_is_needed(result: Result, target: float, progress: Progress) -> str:
    """The plan with its likeliest spell of care made certain, or with a usual one if it has none."""
    plan = for_search(result.plan)
    care = (
        max(plan.care, key=lambda care: care.probability)
        if plan.care
        else LongTermCare(replaces=USUALLY_REPLACED)
    )
    others = [stress.model_dump(mode="json") for stress in plan.market.stress if stress is not care]
    certain = care.model_dump(mode="json") | {"probability": 1.0}
    success = simulate_outcomes(
        edited(plan, {("market", "stress"): [*others, certain]}), progress=progress
    ).success_probability
    name = plan.name_of(care.owner)
    whose = f" for {'you' if name == 'You' else name}" * plan.is_couple
    spell = (
        f"{wording.counted(care.months / 12, 'year')} of care{whose} at {wording.dollars(care.cost)} a year"
    )
    counted = (
        f"allows for a {wording.percent(care.probability)} chance of that"
        if plan.care
        else "has no care in it yet"
    )
    return f"If you do need {spell}, the money lasts {odds(plan, success, 0)}. Your plan {counted}."


def _works(plan: Plan) -> bool:
    return any(map(plan.is_working, plan.everyone))


TOPICS = (
    Topic(RETIREMENT.name, "When to retire", _works, _when_to_retire, 7),
    Topic(SAFE_SPENDING.name, "What you can spend", lambda plan: True, _what_to_spend, 6),
    Topic(
        CLAIMING.name,
        "When to claim",
        lambda plan: any(ages_open(plan, person) for person in plan.everyone),
        _when_to_claim,
        30,
    ),
    Topic(
        ROTH.name,
        "Convert to a Roth?",
        lambda plan: plan.is_taxed and has_money_to_convert(plan),
        _whether_to_convert,
        12,
    ),
    Topic("health", "Health insurance", _is_on_the_marketplace, _health_insurance, 1, evidence="years"),
    Topic(THIS_YEAR.name, "What to do this year", lambda plan: True, _this_year, 1),
    Topic(
        "care",
        "In a nursing home",
        lambda plan: plan.care or not _works(plan),
        _if_care_is_needed,
        2,
        evidence="plan",
    ),
)
ANSWERS = Question(
    "answers",
    "Answers",
    "Say whether the plan is on track, and what to do.",
    "Working out your answers…",
    answers,
    (TARGET,),
    tab=None,  # the window's first page starts from the result that it already has
    details="It gives a line each on retiring, spending, claiming, converting and this year.",
)
