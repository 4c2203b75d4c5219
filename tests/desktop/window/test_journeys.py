"""Three households enter everything by clicks and keys, and read their answers."""

import re
from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog, QLineEdit

from outlast import load_plan
from tests.desktop.driving import activate, answering, born, fill, named, press, type_in

THIS_YEAR = date.today().year


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.inputs = qtbot, window, window.inputs
        self.card = window.results.tabs.view("Answers").card

    @property
    def plan(self):
        assert self.window.document.problem is None
        return self.window.document.plan

    def start(self, *pages):
        def answer(dialog):
            activate(dialog)
            for page in pages:
                fill(dialog, page, "Next")
            press(named(dialog, "Show my answers"))

        with answering(answer):
            self.click("Start my own plan…", self.window)
        activate(self.window)

    def click(self, name, within=None):
        QApplication.processEvents()
        control = named(within or self.inputs, name)
        along = 8 if isinstance(control, QCheckBox) else control.width() // 2
        self.qtbot.mouseClick(control, Qt.MouseButton.LeftButton, pos=QPoint(along, control.height() // 2))
        QApplication.processEvents()

    def add(self, noun, kind=None, answers=None):
        self.click(f"Add {noun}")
        if kind:
            menu = QApplication.activePopupWidget()
            menu.setActiveAction(next(action for action in menu.actions() if action.text() == kind))
            self.qtbot.keyClick(menu, Qt.Key.Key_Return)
            activate(self.window)
        self.type(answers or {})

    def type(self, answers):
        for name, text in answers.items():
            QApplication.processEvents()
            fill(self.inputs, {name: text})
            self.window.document.finish_typing()

    def answers(self):
        self.click("Markets")
        self.type({"Futures": "200"})
        self.click("Markets")
        self.qtbot.waitUntil(lambda: self.card.finished is not None, timeout=120_000)
        return {line.title.text(): line.text.text() for line in self.card.lines if line.title.isVisible()}

    def evidence(self, topic):
        tabs = self.window.results.tabs
        tabs.open("Answers")
        self.click(f"See why: {topic}", self.card)
        self.qtbot.waitUntil(lambda: tabs.current.is_answered, timeout=120_000)
        page = tabs.current
        self.click("← Back to your answers", tabs)
        return page

    def year(self, year):
        """A year of the steady future, from its tab."""
        view = self.window.results.tabs.open("Year by year")
        self.qtbot.waitUntil(lambda: view.ledger is not None and not view.worker.is_busy, timeout=60_000)
        self.window.results.tabs.open("Answers")
        return next(row for row in view.ledger.table().records() if row["year"] == year)

    def by_dialog(self, noun, kind, answers):
        with answering(lambda dialog: fill(dialog, answers, "Add")):
            self.click(f"Add {noun}")
            menu = QApplication.activePopupWidget()
            menu.setActiveAction(next(action for action in menu.actions() if action.text() == kind))
            self.qtbot.keyClick(menu, Qt.Key.Key_Return)
        activate(self.window)


@pytest.fixture
def user(qtbot, monkeypatch, open_window, simple_plan, tmp_path):
    monkeypatch.setattr("outlast_desktop.views.answers_card.PAUSE_MS", 400)
    window = open_window(simple_plan)
    window.resize(1366, 768)
    yield User(qtbot, window)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "mine.outlast"), ""))
    assert window.files.save() and load_plan(tmp_path / "mine.outlast") == window.document.plan


def dollars(text):
    return [float(each.replace(",", "")) for each in re.findall(r"\$([\d,]*\d)", text)]


def test_a_federal_employee_and_a_nurse_in_virginia(user):
    user.start(
        {
            "State": "Virginia",
            "Your date of birth": born(57),
            "Your sex, for life tables": "Male",
            "You retire at age": "57",
            "Your spouse's date of birth": born(55),
            "Your spouse's sex, for life tables": "Female",
            "Your spouse retires at age": "62",
        },
        {"Your last day of work": "Is still to come"},
        {
            "Your pay, before tax": "150k",
            "Your spouse's pay, before tax": "90k",
            "Bank accounts and CDs": "60k",
        },
        {
            "Spending in retirement": "95k",
            "Your Social Security": "3300",
            "Your spouse's Social Security": "2400",
            "What your home is worth": "650k",
        },
        {"Owed on the home": "200k", "Interest rate": "3%", "Years left to pay": "12"},
        {},
    )
    user.click("Accounts")
    user.add("account", "Thrift Savings Plan (TSP)", {"Balance": "700k"})
    user.click("It is at my last job: use the rule of 55")
    user.add("account", "Roth TSP", {"Balance": "90k"})
    user.add("account", "403(b)", {"Balance": "250k", "Owner": "Spouse"})
    user.click("Income")
    fers = {"Pension": "48k", "If you retire at age": "57", "Years of service by then": "32"}
    user.by_dialog("income", "A federal pension (FERS)…", fers)
    half_time = {"Whose": "Spouse", "From age": "58", "Part-time pay": "45k"}
    user.by_dialog("income", "Going part-time before retiring…", half_time)
    user.click("Spending")
    college = {"What you pay": "30k", "From September of": str(THIS_YEAR), "For how many years": "2"}
    user.by_dialog("expense", "College, with or without a 529…", college)
    user.click("Health")
    user.type({f"Cover before 65 ({who})": "Other cover" for who in ("You", "Spouse")})
    user.add("medical cost", "A former employer's plan", {"Amount": "8400"})

    answers = user.answers()
    assert user.plan.savings == 1_100_000 and "Health insurance" not in answers
    assert answers["When to retire"].startswith("You can retire now")
    # A month more of service; 10% is given up, and the survivor gets half of the whole.
    whole = 48_000 * (32 + 1 / 12) / 32
    assert "as “Survivor gets 50%”" in answers["Which pension option?"]
    assert dollars(answers["Which pension option?"]) == pytest.approx([0.9 * whole, whole / 2], abs=2)
    assert user.year(THIS_YEAR + 2)["penalty"] == 0
    risks = {risk.event: risk.success_probability for risk in user.card.finished.details.risks}
    options = user.evidence("Which pension option?").pensions.view.table
    taken, *_, none = options.rows
    assert taken[-2] == risks["you die at 70"] > none[-2]


def test_a_divorced_teacher_in_illinois(user):
    user.start(
        {
            "The plan is for": "Just me",
            "State": "Illinois",
            "Your date of birth": born(60),
            "Your sex, for life tables": "Female",
            "You retire at age": "62",
        },
        {"Your pay, before tax": "72k", "Bank accounts and CDs": "12k"},
        {"Spending in retirement": "48k", "Your Social Security": "450", "A pension": "43,200 a year"},
        {"The pension starts at age": "62", "The pension rises": "By a fixed rate", "Its yearly raise": "3%"},
        {},
    )
    user.click("Accounts")
    user.add("account", "457(b)", {"Balance": "150k"})
    user.click("Homes and loans")
    user.add("loan", None, {"Name": "Cards", "Owed": "14k", "Interest rate": "22%", "Years left": "3"})
    user.click("Income")
    user.click("Pension")
    user.add("option", "A lump sum")
    type_in(named(user.inputs, "Lump sum", QLineEdit), "780k")
    user.click("You")
    user.click("I am divorced or widowed")
    user.type({"Their benefit at full retirement age": "3900"})

    answers = user.answers()
    assert answers["Which pension option?"] == "Take Pension, not “Lump sum”: $43,200 a year from 62."
    # A divorced spouse's benefit stops growing at full retirement age, where it is half of his.
    assert answers["When to claim"] == "Claim at 67, as you plan."
    assert user.year(THIS_YEAR + 9)["social_security"] == pytest.approx(12 * 3900 / 2, rel=0.02)
    assert dollars(answers["What you can spend"])[0] == user.evidence("What you can spend").answer.amount


def test_a_couple_in_ohio(user):
    user.start(
        {
            "State": "Ohio",
            "Your date of birth": born(66),
            "Your sex, for life tables": "Male",
            "You retire at age": "64",
            "Your spouse's date of birth": born(63),
            "Your spouse's sex, for life tables": "Female",
            "Your spouse retires at age": "65",
        },
        {"Your spouse's pay, before tax": "38k", "Pre-tax savings": "140k", "Bank accounts and CDs": "15k"},
        {
            "Spending in retirement": "58k",
            "Your Social Security": "2100",
            "Your Social Security began at age": "64",
            "Your spouse's Social Security": "1400",
            "What your home is worth": "260k",
        },
        {},
        {},
    )
    answers, verdict = user.answers(), user.window.results.answer.verdict
    assert (user.plan.spending.while_working, verdict.text()) == (58_000, "Not on track")
    assert "$260,000 of equity" in answers["The outlook"]
    (plain, cut), (with_home, _) = (dollars(answers[way])[:2] for way in ("Spend less", "Use your home"))
    assert plain + cut == 58_000 and plain < with_home
    user.click("Try it: Use your home", user.card)
    user.qtbot.waitUntil(lambda: verdict.text() == "On track", timeout=60_000)
    assert user.plan.spending.amount == with_home and user.plan.properties[0].reverse_mortgage
