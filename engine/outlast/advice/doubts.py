"""What would change the advice: poor health, or heirs in a lower bracket."""

from outlast import wording
from outlast.advice.advised import AdvisedPlan, advise
from outlast.advice.choices import RothConversions
from outlast.advice.claims import ClaimingAge
from outlast.advice.conversions import without_conversions
from outlast.advice.score import Score, lifetimes_of, surrogate
from outlast.plan import Plan, edited
from outlast.plan.surrogates import with_simple_rule
from outlast.progress import Progress, substep

_LEAST_CONVERTED = 100.0  # dollars in a lifetime, on average


def if_in_poor_health(advised: AdvisedPlan, progress: Progress) -> list[str]:
    """Return a sentence for each person whom poor health would have claim sooner than is advised."""
    plan, sentences = advised.plan, []
    claims = [
        each
        for key, each in advised.choices.items()
        if type(each) is ClaimingAge and key not in advised.locked
    ]
    for index, claim in enumerate(claims):
        age = float(advised.settings[claim.key])
        if plan.people[claim.person].life_table == "poor_health" or age <= float(claim.settings[0]):
            continue
        ill = edited(plan, {("people", claim.person, "life_table"): "poor_health"})
        others = dict.fromkeys(advised.choices.keys() - {claim.key})
        sooner = float(advise(ill, others, substep(progress, index, len(claims))).settings[claim.key])
        if sooner < age:
            name = plan.name_of(claim.person)
            who = "you are" if name == "You" or not plan.is_couple else f"{name} is"
            sentences.append(
                f"If {who} in poor health, {wording.age(sooner)} is better than {wording.age(age)}: "
                "choose that life table under Household."
            )
    return sentences


def break_even_heir_rate(converting: Plan, progress: Progress) -> float | None:
    """Return the heirs' tax rate above which a plan's conversions gain: 0 if they do at any, and None if at none."""
    from scipy.optimize import brentq  # it is slow to import

    plans = (converting, without_conversions(with_simple_rule(converting)))
    converted, unconverted = lifetimes_of([surrogate(plan) for plan in plans], progress)
    score = Score.of(converting, unconverted)

    def gain(rate: float) -> float:
        return score.gain(converted, unconverted, rate - converting.tax.heir_tax_rate).mean

    if gain(1.0) <= 1e-9:
        return None
    return 0.0 if gain(0.0) >= 0 else round(float(brentq(gain, 0.0, 1.0, xtol=1e-5)), 4)


def mildest_conversions(plan: Plan, progress: Progress) -> Plan | None:
    """Return the plan with the first rule that converts anything. It is the first to pay as the heirs' rate rises."""
    choice = RothConversions(plan)
    for setting in [each for each in choice.first_tries[1:] if each.count(":") == 1]:
        converting = choice.applied(plan, setting)
        if lifetimes_of([surrogate(converting)], progress)[0].converted.mean() >= _LEAST_CONVERTED:
            return converting
    return None


def describe_break_even(plan: Plan, rate: float | None) -> str:
    if rate is None:
        return "Converting would gain nothing, whatever rate of tax your heirs pay."
    if rate < 0.005:
        return "Converting gains even if your heirs pay no tax at all."
    own = wording.percent(plan.tax.heir_tax_rate, 0)
    return f"Converting gains only if your heirs' tax rate is above {wording.percent(rate, 0)}. Your plan says {own}."
