"""The pages that improve a plan, set guardrails and show trade-offs."""

from tests.desktop.driving import answering, fill, pick, press
from tests.plans import person, retiree, still_plan
from tests.questions.plans import short_plan


def test_a_step_can_be_left_out_or_locked_and_the_rest_applied(opened, settle):
    claims_early = person(62, retire_at=60, plan_to=90, social_security={"pia": 2500, "claim_at": 62})
    plan = still_plan(
        people=[claims_early], accounts=[{"kind": "roth", "balance": 6e5}], spending={"amount": 30_000}
    )
    page = opened("Improve my plan", plan)
    assert page.rows[0].change.text() == "Claim Social Security at 70, not 62"
    pick(page.rows[0].say, "leave")
    assert "claim_0" not in settle(page).tables()["improvements"].values("choice")
    pick(next(row for row in page.rows if row.grade.text() == "Left out").say, "search")
    pick(settle(page).rows[0].say, "lock")
    assert settle(page).answer.advised.steps[0].grade == "locked"
    press(page.offer.button)
    assert page.document.plan.people[0].social_security.claim_at == 70


def test_a_way_to_close_the_gap_is_applied_with_the_steps(opened, settle):
    claims_early = person(62, retire_at=60, plan_to=90, social_security={"pia": 2500, "claim_at": 62})
    plan = still_plan(
        people=[claims_early], accounts=[{"kind": "roth", "balance": 6e5}], spending={"amount": 52_000}
    )
    page = opened("Improve my plan", plan)
    page.ways.view.selectRow(0)
    assert "Chance of lasting: from 0% to 100%." in settle(page).offer.verdict.text()
    press(page.steps_alone)
    assert page.offer.label.text() == "Take this step"
    page.ways.view.selectRow(0)
    press(settle(page).offer.button)
    applied = page.document.plan
    assert applied.people[0].social_security.claim_at > 62 and applied.spending.amount < 52_000


def test_guardrails_ask_for_their_floor_before_they_are_applied(opened, settle):
    page = opened("Guardrails", short_plan())
    spend = page.answer.spend
    assert page.headline.text().startswith(f"Spend ${spend:,.0f} a year. If savings fall to")
    with answering(lambda dialog: fill(dialog, {"Essential spending": "41k"}, "Use this floor")):
        press(page.offer.button)
    assert page.document.plan == short_plan()
    assert "may be cut to $41,000 a year" in settle(page).offer.verdict.text()
    press(page.offer.button)
    rule = page.document.plan.spending
    assert (rule.rule, rule.amount, rule.essential) == ("risk_guardrails", spend, 41_000)


def test_the_optimizer_is_tried_only_when_asked_for(opened, settle):
    page = opened("Should we convert?", retiree())
    assert "optimizer" not in page.notes.text()
    press(page.options["optimizer"].box)
    assert "The optimizer, which plans anew each January" in settle(page).notes.text()


def test_a_point_of_the_trade_offs_can_be_taken(opened, settle):
    page = opened("Trade-offs", short_plan())
    point = page.answer.points[0]
    page.card.picked.emit(point.bequest, point.success_probability)
    assert not page.offer.button.isEnabled()  # until it is shown what the change costs
    press(settle(page).offer.button)

    assert page.document.plan == point.plan and point.spending < 60_000
