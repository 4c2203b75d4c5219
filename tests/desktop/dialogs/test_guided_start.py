"""The guided start, from its first page to the checklist."""

import pytest
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QLineEdit

from outlast.reporting.take_home import working_spending
from outlast.reporting.warnings import plan_warnings
from outlast_desktop.dialogs.guided_start import GuidedStart
from tests.desktop.driving import activate, answering, born, fill, named, press, type_in, words
from tests.plans import DATA

COUPLE = {
    "State": "Ohio",
    "Your date of birth": born(63),
    "Your sex, for life tables": "Male",
    "You retire at age": "66",
    "Your spouse's date of birth": born(55),
    "Your spouse's sex, for life tables": "Female",
    "Your spouse retires at age": "62",
}


@pytest.fixture
def dialog(qtbot):
    dialog = GuidedStart(None)
    qtbot.addWidget(dialog, before_close_func=lambda each: each.done(0))
    dialog.show()
    activate(dialog)
    return dialog


def alone(age, retire_at):
    own = {
        "Your date of birth": born(age),
        "Your sex, for life tables": "Female",
        "You retire at age": retire_at,
    }
    return {"The plan is for": "Just me", "State": "Texas"} | own


def test_a_working_couple_answers_twenty_fields_before_the_optional_ones(dialog):
    pages = (
        COUPLE,
        {
            "Your pay, before tax": "120k",
            "Your spouse's pay, before tax": "$85,000",
            "Pre-tax savings": "1.2m",
            "Brokerage accounts": "150k",
            "Bank accounts and CDs": "40k",
            "What you pay into a 401(k)": "46k",
        },
        {
            "Spending in retirement": "7k a month",
            "Your Social Security": "2,900",
            "Your spouse's Social Security": "2100",
            "A pension": "1000",
            "What your home is worth": "500k",
        },
    )
    counted = []
    for page in pages:
        counted += [
            each
            for kind in (QLineEdit, QComboBox, QCheckBox)
            for each in dialog.findChildren(kind)
            if each.isVisible()
        ]
        fill(dialog, page, "Next")
    assert len(counted) <= 20 and "optional" in words(dialog)
    loan = {"Owed on the home": "100k", "Interest rate": "3%", "Years left to pay": "10"}
    fill(dialog, {"The pension is": "Your spouse's", "The pension starts at age": "65"} | loan, "Next")
    fill(dialog, {"What employers add to a 401(k)": "20k"}, "Next")
    assert "Each of you owns half" in words(dialog) and "no city or county" in words(dialog)
    press(named(dialog, "Change: The money must last to age 95."))

    plan = dialog.plan
    assert dialog.to_change == ("people", 0, "plan_to")
    assert [(who.sex, who.salary, who.social_security.pia) for who in plan.people] == [
        ("male", 120_000, 2900),
        ("female", 85_000, 2100),
    ]
    assert (plan.savings, plan.spending.amount, plan.state_codes, plan.tax.aca_estimate) == (
        1_390_000,
        84_000,
        ["OH"],
        True,
    )
    assert [(own.contribution, own.employer_match) for own in plan.accounts[:2]] == [(23_000, 10_000)] * 2
    assert plan.accounts[-1].allocation == {"cash": 1}
    assert (plan.incomes[0].owner, plan.incomes[0].amount, plan.incomes[0].from_age) == (1, 12_000, 65)
    assert (plan.properties[0].value, plan.properties[0].loan.balance) == (500_000, 100_000)
    assert plan.spending.while_working == pytest.approx(working_spending(plan), rel=0.01)
    assert not [warning for warning in plan_warnings(plan) if "limit" in warning.message]


def test_what_is_missing_is_marked_and_nothing_is_guessed(dialog):
    fill(dialog, {"Your date of birth": "3/14/68"}, "Next")
    assert "full year" in words(dialog)
    assert (
        named(dialog, "State").property("role")
        == named(dialog, "Your sex, for life tables").property("role")
        == "invalid"
    )


def test_a_retiree_is_asked_less_and_may_have_claimed_already(dialog):
    fill(dialog, alone(66, "60"), "Next")
    assert "pay" not in words(dialog)
    press(named(dialog, "Next"))
    fill(
        dialog,
        {
            "Spending in retirement": "40k",
            "Your Social Security": "2000",
            "Your Social Security began at age": "68",
        },
        "Next",
    )
    assert "still to come" in words(dialog)
    fill(dialog, {"Your Social Security began at age": "63"}, "Next")
    press(named(dialog, "Show my answers"))
    claim = dialog.plan.people[0].social_security
    assert (claim.benefit, claim.claim_at, claim.pia) == (2000, 63, None)


def test_enter_moves_through_a_page_before_it_turns_it(dialog):
    fill(dialog, alone(50, "55"))
    type_in(named(dialog, "You retire at age"), "60")
    for text in ("90k", "400k"):
        type_in(dialog.focusWidget(), text)
    assert "Step 2" in words(dialog) and dialog.focusWidget() is named(dialog, "Roth savings")


def test_it_takes_a_broker_s_download_and_an_earnings_record(dialog, monkeypatch):
    fill(dialog, alone(55, "65"), "Next")
    monkeypatch.setattr(
        QFileDialog, "getOpenFileName", lambda *_: (str(DATA / "holdings" / "etrade_portfolio.csv"), "")
    )
    with answering("Import"):
        press(named(dialog, "Import a broker’s download…"))
    assert "in 1 account" in words(dialog)
    fill(dialog, {"Roth savings": "10k"}, "Next")

    def import_record(earnings):
        earnings.open_file(DATA / "imports" / "earnings_one_line.txt")
        earnings.accept()

    with answering(import_record):
        press(named(dialog, "Import an earnings record…"))
    assert "1 earnings record" in words(dialog) and "Your Social Security" not in words(dialog)
    fill(dialog, {"Spending in retirement": "40k"}, "Next")
    press(named(dialog, "Next"))
    press(named(dialog, "Show my answers"))
    assert len(dialog.plan.accounts) == 2 and dialog.plan.people[0].social_security.earnings
