"""The pages that improve a plan, set guardrails and show trade-offs."""

import pytest

from outlast import simulate
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.views.strategy.view import StrategyView
from tests.desktop.driving import pick, press
from tests.plans import person, still_plan
from tests.questions.plans import short_plan


@pytest.fixture
def opened(qtbot):
    def opened(title, plan):
        document = PlanDocument(plan)
        view = StrategyView(document)
        document.setParent(view)
        qtbot.addWidget(view)
        document.plan_changed.connect(lambda changed: view.present(simulate(changed)))
        page = view.switch.open(title)
        view.resize(900, 600)
        view.show()
        view.present(simulate(plan))
        return answered(qtbot, page)

    return opened


def answered(qtbot, page):
    qtbot.waitUntil(lambda: page.is_answered and not page.worker.is_busy, timeout=120_000)
    return page


def test_a_step_can_be_left_out_or_locked_and_the_rest_applied(qtbot, opened):
    claims_early = person(62, retire_at=60, plan_to=90, social_security={"pia": 2500, "claim_at": 62})
    plan = still_plan(
        people=[claims_early], accounts=[{"kind": "roth", "balance": 6e5}], spending={"amount": 30_000}
    )
    page = opened("Improve my plan", plan)
    assert page.rows[0].change.text() == "Claim Social Security at 70, not 62"
    pick(page.rows[0].say, "leave")
    assert "claim_0" not in answered(qtbot, page).tables()["improvements"].values("choice")
    pick(next(row for row in page.rows if row.gain.text() == "Left out").say, "search")
    pick(answered(qtbot, page).rows[0].say, "lock")
    assert answered(qtbot, page).answer.steps[0].is_locked
    press(page.offer.button)
    assert page.document.plan.people[0].social_security.claim_at == 70


def test_guardrails_are_applied_as_the_spending_rule(opened):
    page = opened("Guardrails", short_plan())
    spend = page.answer.spend
    assert page.headline.text().startswith(f"Spend ${spend:,.0f} a year. If savings fall to")
    press(page.offer.button)
    assert (page.document.plan.spending.rule, page.document.plan.spending.amount) == (
        "risk_guardrails",
        spend,
    )


def test_a_point_of_the_trade_offs_can_be_taken(opened):
    page = opened("Trade-offs", short_plan())
    point = page.answer.points[0]
    page.card.picked.emit(point.bequest, point.success_probability)
    press(page.offer.button)
    assert page.document.plan == point.plan and point.spending < 60_000
