"""The guided start, from its first page to the checklist."""

import pytest
from PySide6.QtWidgets import QCheckBox, QComboBox, QFileDialog, QLineEdit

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


def test_a_working_couple_answers_twenty_fields_before_the_details(dialog):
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
    assert len(counted) <= 20 and "Step 4 of 6" in words(dialog)
    loan = {"Owed on the home": "100k", "Interest rate": "3%", "Years left to pay": "10"}
    fill(dialog, {"The pension is": "Your spouse's", "The pension starts at age": "65"} | loan, "Next")
    fill(dialog, {"What employers add to a 401(k)": "20k"}, "Next")
    assert "Each of you owns half" in words(dialog) and "no city or county" in words(dialog)
    for assumed in (
        "doubled since you bought it",
        "gets none of the pension",
        "funds cost 0.4%",
        "never cut",
    ):
        assert assumed in words(dialog)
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
    assert (plan.spending.while_working, plan.accounts[2].basis) == (84_000, 75_000)
    assert not [warning for warning in plan_warnings(plan) if "limit" in warning.message]


def test_spending_at_work_starts_from_their_own_figure_and_says_what_it_leaves(dialog):
    fill(dialog, alone(50, "65"), "Next")
    fill(dialog, {"Your pay, before tax": "16,000"}, "Next")
    fill(dialog, {"Spending in retirement": "20k"}, "Next")
    # The standard deduction leaves no income tax, and payroll tax is 7.65%: $14,776 is taken home.
    assert named(dialog, "Spending while you work").value() == 20_000
    assert "takes about $5,200 a year from savings" in words(dialog) and "Step 4 of 5" in words(dialog)
    fill(dialog, {"Spending while you work": "12k"}, "Next")
    assert "Spending $12,000 while you work leaves about $2,800 a year to save." in words(dialog)


@pytest.mark.parametrize(("answer", "works"), [("Is still to come", True), ("Is past", False)])
def test_retiring_at_today_s_age_is_asked_about(dialog, answer, works):
    fill(dialog, alone(57, "57"), "Next")
    assert "Step 1" in words(dialog) and named(dialog, "Your last day of work").property("role") == "invalid"
    fill(dialog, {"Your last day of work": answer}, "Next")
    assert ("Your pay" in words(dialog)) == works


@pytest.mark.parametrize(
    ("answers", "indexed", "growth"),
    [
        ({}, False, 0),
        ({"The pension rises": "With prices"}, True, 0),
        ({"The pension rises": "By a fixed rate", "Its yearly raise": "3%"}, False, 0.03),
    ],
)
def test_a_pension_rises_as_it_is_said_to(dialog, answers, indexed, growth):
    fill(dialog, alone(70, "60"), "Next")
    press(named(dialog, "Next"))
    fill(dialog, {"Spending in retirement": "40k", "A pension": "2000"}, "Next")
    fill(dialog, answers, "Next")
    press(named(dialog, "Show my answers"))
    assert (dialog.plan.incomes[0].indexed, dialog.plan.incomes[0].growth) == (indexed, growth)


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
