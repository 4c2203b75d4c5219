"""One advised plan: the same in every view, on every seed, and when asked again."""

import pytest

from outlast.advice.advised import advise
from outlast.advice.score import WORTH_DOING, gains_over
from outlast.plan import edited
from outlast.progress import no_progress
from outlast.questions.answers import answers
from outlast.questions.claiming import when_to_claim
from outlast.questions.improve import improve
from outlast.questions.roth import should_we_convert
from outlast.questions.this_year import this_year
from outlast.simulation.runner import clear_results
from outlast.wording import about_dollars
from tests.advice.households import HOUSEHOLDS, couple


def households(*places):
    """A search takes seconds, so the households are shared out among the tests."""
    names = [list(HOUSEHOLDS)[place] for place in places]
    return pytest.mark.parametrize("plan", [HOUSEHOLDS[name] for name in names], ids=names)


@households(0, 3)
def test_every_view_names_the_same_settings(plan):
    found = answers(plan)
    settings = found.data()["settings"]
    assert found.data()["steps"]
    assert improve(plan).data()["settings"] == settings and improve(plan).applied == found.applied
    roth = should_we_convert(plan).data()
    assert (roth["setting"], roth["convert"]) == (settings["conversions"], settings["conversions"] != "none")
    assert list(when_to_claim(plan, 2).data()["advised"].values()) == [
        settings[f"claim_{person}"] for person in plan.everyone
    ]
    conversion = this_year(plan, advised=True).data()["conversion"]
    assert (f"{about_dollars(conversion)} in 2026" in found.found["roth"]) == ("2026" in roth["conversions"])


@households(1, 2)
def test_neither_the_seed_nor_the_number_of_futures_changes_the_advice_or_its_sums(plan):
    def advice(simulation):
        clear_results()
        changed = edited(plan, {("simulation",): simulation})
        return advise(changed).settings, this_year(changed).data(), this_year(changed).changes

    assert advice({"paths": 10, "seed": 1}) == advice({"paths": 300, "seed": 2, "sampling": "sobol"})


@households(2, 3)
def test_asked_again_the_advised_plan_has_no_step_worth_doing(plan, all_futures):
    advised = advise(plan)
    assert gains_over(plan, [advised.plan], no_progress)[0].is_clear()
    assert "worth_doing" not in [step.grade for step in advise(advised.plan).steps]


@pytest.mark.slow
def test_which_spouse_is_listed_first_hardly_matters(all_futures):
    plan, swapped = couple(), advise(couple(swapped=True))
    settings = swapped.settings | {
        "claim_0": swapped.settings["claim_1"],
        "claim_1": swapped.settings["claim_0"],
    }
    rule = swapped.plan.conversions
    if getattr(rule, "until_age", None):  # it is the first person's
        age = rule.until_age + swapped.plan.people[0].born.year - plan.people[0].born.year
        settings["conversions"] = settings["conversions"].replace(f":{rule.until_age:g}", f":{age:g}")
    [gain] = gains_over(advise(plan).plan, [advise(plan, settings).plan], no_progress)
    assert abs(gain.mean) < WORTH_DOING
