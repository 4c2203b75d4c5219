"""The main questions that the answers take up, and the sentences that answer each."""

from collections.abc import Callable
from dataclasses import dataclass

from outlast import wording
from outlast.advice.advised import NO_SPENDING, advise
from outlast.advice.briefs import brief_of, meets
from outlast.advice.choices import RothConversions, open_choices
from outlast.advice.conversions import has_money_to_convert
from outlast.advice.pensions import PensionOption
from outlast.advice.risks import risks_to
from outlast.advice.ways import ways_to_close
from outlast.edits.spending import spending_level
from outlast.plan import Plan
from outlast.plan.schema.tax import UsTax
from outlast.plan.schema.types import switched_on
from outlast.progress import Progress, substep
from outlast.questions.claiming import (
    CLAIMING,
    advised_ages,
    claim_keys,
    open_claims,
)
from outlast.questions.improve import (
    IMPROVE,
    propose_steps,
    steps_headline,
)
from outlast.questions.retirement import RETIREMENT, find_retirement
from outlast.questions.roth import ROTH, find_conversions
from outlast.questions.safe_spending import SAFE_SPENDING, find_safe_spending
from outlast.questions.this_year import THIS_YEAR
from outlast.reporting import sentences
from outlast.reporting.sentences import odds
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.this_year.steps import DUST, months_left, rounded_up
from outlast.simulation.results.result import Result
from outlast.simulation.results.steady import steady_future
from outlast.simulation.tax.us_rules import UsTaxYear

_HOPELESS = 0.05
STAND, STEPS, WAYS, RISKS = (
    "Where you stand",
    "Steps worth taking",
    "Ways to close the gap",
    "What could go wrong",
)


@dataclass(frozen=True)
class Topic:
    """One of the main questions, with the function that answers it in words."""

    part: str
    key: str
    title: str
    is_asked: Callable[[Plan], object]
    find: Callable[[Result, float, Progress], str]  # given the target
    weight: int  # roughly, its time in plain runs
    evidence: str = ""  # the question that shows why, if not that of its key; or a page, or "plan"


def _outlook(result: Result, target: float, progress: Progress) -> str:
    return " ".join(sentences.details(result))


def _when_to_retire(result: Result, target: float, progress: Progress) -> str:
    answer, plan = find_retirement(result.plan, target, progress), result.plan
    if not answer.is_reached:
        return answer.headline
    if all(age == plan.people[person].retire_at for person, age in answer.ages.items()):
        return f"{answer.headline} That is what you plan."
    planned = wording.listed(
        wording.age(plan.people[person].retire_at)
        + (f" ({plan.name_of(person)})" if len(answer.ages) > 1 else "")
        for person in answer.ages
    )
    return f"{answer.headline} Your plan now says {planned}."


def _what_to_spend(result: Result, target: float, progress: Progress) -> str:
    plan, answer = result.plan, find_safe_spending(result.plan, target, progress)
    if answer.amount is None:
        return answer.headline
    change = round(answer.amount - spending_level(plan))
    gap = f"{wording.dollars(abs(change))} {'more' if change > 0 else 'less'} than" if change else "just what"
    amount = (
        f"{wording.dollars(answer.amount)} a year{' for essentials' if plan.has_flexible_spending else ''}"
    )
    when = " once you retire" if _works(plan) else ""
    others = (
        ", plus your other listed costs" if switched_on(plan.expenses) or plan.has_property_or_debt else ""
    )
    return f"{amount}{when}{others}. That is {gap} you plan."


def _steps(result: Result, target: float, progress: Progress) -> str:
    advised = advise(result.plan, None, lambda done: progress(0.8 * done))
    if not (proposal := propose_steps(advised)):
        return steps_headline(advised)
    effect = proposal.effect(result.plan, target, substep(progress, 4, 5))
    told = (
        *claim_keys(advised),
        RothConversions.key,
        *(each.key for each in PensionOption.in_plan(result.plan)),
    )
    others = [step.change for step in advised.steps if step.key not in told]
    return " ".join([steps_headline(advised), *(f"{change}." for change in others), effect])


def _when_to_claim(result: Result, target: float, progress: Progress) -> str:
    return advised_ages(advise(result.plan, None, progress))


def _which_pension_option(result: Result, target: float, progress: Progress) -> str:
    advised, sentences = advise(result.plan, None, progress), []
    for choice in PensionOption.in_plan(result.plan):
        sentences += [
            f"{choice.words(advised.plan, advised.settings[choice.key])}.",
            choice.for_survivor(advised.plan),
        ]
    return " ".join(filter(None, sentences)) if advised.findings.has_spending else NO_SPENDING


def _whether_to_convert(result: Result, target: float, progress: Progress) -> str:
    answer = find_conversions(result.plan, progress)
    return " ".join(filter(None, [answer.headline, answer.grade, answer.before_59]))


def _closing_the_gap(result: Result, target: float, progress: Progress) -> str:
    advised = advise(result.plan, None, lambda _: progress(0.0))
    if meets(success := brief_of(advised.plan, lambda _: progress(0.0)).success, target):
        return "The steps close it."
    lead = "Even with the steps" if advised.steps else "As it is"
    lead += f", the chance of lasting is {wording.chance(success)}."
    if not (ways := ways_to_close(advised.plan, target, progress)):
        return f"{lead} No one change closes the gap. Look at your listed expenses, or at a lower target."
    which = "This way" if len(ways) == 1 else "Each of these ways"
    return f"{lead} {which} raises it{', on top of the steps' if advised.steps else ''}."


def _worst_risk(result: Result, target: float, progress: Progress) -> str:
    worst = min(risks_to(result.plan, progress), key=lambda risk: risk.success_probability)
    if result.success_probability < _HOPELESS:
        return "The money runs short even with no misfortune. Close the gap first."
    if wording.chance(worst.success_probability) == wording.chance(result.success_probability):
        return "None of the usual misfortunes changes your chance of lasting."
    return f"If {worst.event}, the money lasts {odds(result.plan, worst.success_probability, 0)}."


def _this_year(result: Result, target: float, progress: Progress) -> str:
    checklist = Checklist(result.plan, progress)
    said = " ".join(checklist.steps[0].moves)
    if result.plan.months_gone:
        said = f"In {months_left(result.plan)}: {said[0].lower()}{said[1:]}"
    if (tax := checklist.tax_to_set_aside) >= DUST:
        said += f" Set aside {wording.dollars(rounded_up(tax))} for tax."
    return said


def _health_insurance(result: Result, target: float, progress: Progress) -> str:
    """The marketplace's premiums in the steady future, and the years in which income loses the credit."""
    ledger, premiums, over = steady_future(result.plan, progress).ledger(), {}, 0
    for row, filed in enumerate(ledger.returns):
        if isinstance(rules := filed.rules, UsTaxYear) and rules.health.marketplace:
            premiums[int(ledger.year[row])] = float(ledger.aca_premium[row] / ledger.price_index[row])
            over += bool(rules.gross(filed.income).aca_magi > rules.health.aca_cliff + 1)
    if not premiums:
        return "Before 65 you are covered at work, in the steady future."
    # The first and the last year are often part years, so an average would be too low.
    cost, first, last = wording.about_dollars(max(premiums.values())), min(premiums), max(premiums)
    years = f"from {first} to {last}" if last > first else f"in {first}"
    credit = (
        f"Your income is too high for an ACA subsidy in {wording.counted(over, 'year')}."
        if over
        else "That is after any ACA subsidy."
    )
    return f"Up to about {cost} a year before Medicare, {years}. {credit}"


def _is_on_the_marketplace(plan: Plan) -> bool:
    return (
        bool(plan.months_without_employer_cover) and isinstance(plan.tax, UsTax) and plan.tax.has_marketplace
    )


def _if_care_is_needed(result: Result, target: float, progress: Progress) -> str:
    plan = result.plan
    risk = next(risk for risk in risks_to(plan, progress) if risk.kind == "care")
    counted = "has no care in it yet"
    if plan.care:
        counted = (
            f"allows for a {wording.percent(max(care.probability for care in plan.care))} chance of that"
        )
    return f"If {risk.event}, the money lasts {odds(plan, risk.success_probability, 0)}. Your plan {counted}."


def _works(plan: Plan) -> bool:
    return any(map(plan.is_working, plan.everyone))


def _always(plan: Plan) -> bool:
    return True


def _has_pension_options(plan: Plan) -> bool:
    return any(PensionOption.in_plan(plan))


def _may_convert(plan: Plan) -> bool:
    return plan.is_taxed and has_money_to_convert(plan)


def _may_need_care(plan: Plan) -> bool:
    return bool(plan.care) or not _works(plan)


TOPICS = (
    Topic(STAND, "outlook", "The outlook", _always, _outlook, 1, "risk"),
    Topic(STAND, SAFE_SPENDING.name, "What you can spend", _always, _what_to_spend, 3),
    Topic(STAND, RETIREMENT.name, "When to retire", _works, _when_to_retire, 5),
    Topic(STAND, "health", "Health insurance", _is_on_the_marketplace, _health_insurance, 1, "years"),
    Topic(STAND, THIS_YEAR.name, "What to do this year", _always, _this_year, 1),
    Topic(
        STEPS,
        "pension",
        "Which pension option?",
        _has_pension_options,
        _which_pension_option,
        1,
        IMPROVE.name,
    ),
    Topic(STEPS, CLAIMING.name, "When to claim", open_claims, _when_to_claim, 1),
    Topic(STEPS, ROTH.name, "Convert to a Roth?", _may_convert, _whether_to_convert, 2),
    Topic(STEPS, IMPROVE.name, "All the steps", open_choices, _steps, 30),
    Topic(WAYS, "ways", "The gap", _always, _closing_the_gap, 15, IMPROVE.name),
    Topic(RISKS, "risks", "The worst misfortune", _always, _worst_risk, 5, "risk"),
    Topic(RISKS, "care", "In a nursing home", _may_need_care, _if_care_is_needed, 1, "plan"),
)
# In which they are found: where you stand, and then the advice, which takes longest.
ORDER_OF_FINDING = (
    "outlook",
    "safe-spending",
    "retire",
    "this-year",
    "health",
    "improve",
    "pension",
    "claim",
    "roth",
    "risks",
    "care",
    "ways",
)
