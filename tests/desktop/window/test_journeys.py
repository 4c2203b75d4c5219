"""Three households enter everything by clicks and keys, and read their answers."""

import re
from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QFileDialog

from outlast import load_plan, wording
from tests.desktop.driving import activate, answering, born, fill, named, press, words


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
        page = tabs.view(tabs.titles[tabs.currentIndex()]).switch.currentWidget()
        self.qtbot.waitUntil(
            lambda: getattr(page, "is_answered", None) or bool(getattr(page, "checklist", None)),
            timeout=120_000,
        )
        return page


@pytest.fixture
def user(qtbot, monkeypatch, open_window, simple_plan, tmp_path):
    monkeypatch.setattr("outlast_desktop.views.answers_card.PAUSE_MS", 400)
    window = open_window(simple_plan)
    window.resize(1366, 768)
    yield User(qtbot, window)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "mine.outlast"), ""))
    assert window.files.save() and load_plan(tmp_path / "mine.outlast") == window.document.plan


def test_a_couple_in_california(user):
    user.start(
        {
            "State": "California",
            "Your date of birth": born(61),
            "Your sex, for life tables": "Male",
            "You retire at age": "62",
            "Your spouse's date of birth": born(58),
            "Your spouse's sex, for life tables": "Female",
            "Your spouse retires at age": "59",
        },
        {
            "Your pay, before tax": "165k",
            "Your spouse's pay, before tax": "95k",
            "Pre-tax savings": "1.2m",
            "Brokerage accounts": "450k",
            "What you pay into a 401(k)": "39k",
        },
        {
            "Spending in retirement": "78k",
            "Your Social Security": "3300",
            "Your spouse's Social Security": "2200",
            "What your home is worth": "900k",
        },
        {"Owed on the home": "210k", "Interest rate": "3.1%", "Years left to pay": "14"},
        {"What employers add to a 401(k)": "10k"},
    )
    user.click("Accounts")
    user.add("account", "IRA", {"Name": "Rollover IRA", "Balance": "310k"})
    user.click("More options")
    user.type({"After-tax money in it": "40k"})
    user.add("account", "HSA", {"Balance": "55k"})
    user.add("account", "Inherited IRA", {"Balance": "150k", "Year of the death": str(date.today().year - 3)})
    user.click("They had begun RMDs")
    user.click("Homes and loans")
    user.click("Home")
    user.type({"What you paid": "380k"})
    with answering(
        lambda dialog: fill(
            dialog, {"Move at age (You)": "70", "Price": "520k", "State": "Arizona"}, "Add the move"
        )
    ):
        user.click("Downsize or move…")
    activate(user.window)
    user.click("Spending")
    user.add("expense", "Gifts to charity", {"Amount": "8000"})
    user.click("Gifts to charity")
    user.add("one-time amount", "A cost that repeats, such as a car", {"Amount": "35k", "At age": "64"})

    plan = user.plan
    assert (plan.savings, plan.state_codes) == (2_165_000, ["CA", "AZ"])
    assert (plan.accounts[-3].after_tax, plan.accounts[-1].inherited.had_started_rmds) == (40_000, True)
    assert [(own.value, own.sell_at, own.buy_at) for own in plan.properties] == [
        (900_000, 70, None),
        (520_000, None, 70),
    ]
    assert (plan.expenses[-1].charity, plan.events[0].amount, plan.events[0].every) == (True, -35_000, 8)
    answers = user.answers()
    assert re.match("You can (both )?retire", answers["When to retire"])
    assert re.match(r"Claim at \d\d \(You\) and \d\d \(Spouse\)", answers["When to claim"])
    assert answers["Convert to a Roth?"].startswith(user.evidence("Convert to a Roth?").headline.text())
    assert "from Inherited IRA" in answers["What to do this year"]
    assert user.evidence("When to claim").answer.grid.axes[1].parameter.name == "Spouse claims at"
    timeline = user.window.results.tabs.view("Answers").timeline
    assert any({"Home sold", "Move to Arizona"} <= set(each.events) for each in timeline.milestones)


def test_someone_self_employed_in_new_york_city(user):
    user.start(
        {
            "The plan is for": "Just me",
            "State": "New York",
            "Your date of birth": born(44),
            "Your sex, for life tables": "Female",
            "You retire at age": "50",
        },
        {
            "Your pay, before tax": "190k",
            "Pre-tax savings": "620k",
            "Brokerage accounts": "340k",
            "What you pay into a 401(k)": "24k",
        },
        {"Spending in retirement": "60k", "Your Social Security": "2500"},
        {
            "Your pay is from": "Self-employment",
            "What employers add to a 401(k)": "25k",
            "Spending while you work": "72k",
        },
    )
    user.click("Homes and loans")
    rental = {
        "Value": "480k",
        "What you paid": "330k",
        "Rent received": "2750 a month",
        "Cost of the building": "250k",
    }
    user.add("property", "A rental", rental)
    user.click("Mortgage")
    user.type({"Owed": "215k", "Interest rate": "4.2%", "Years left": "21"})
    user.click("Taxes and strategy")
    user.type({"Local tax rate": "3.7%"})

    plan = user.plan
    assert (plan.people[0].self_employed, plan.accounts[0].plan_type, plan.tax.aca_estimate) == (
        True,
        "solo_401k",
        True,
    )
    assert (plan.properties[0].rent, plan.properties[0].loan.balance, plan.tax.state.local_rate) == (
        33_000,
        215_000,
        0.037,
    )
    assert re.match(
        r"You can retire at \d\d½? .*(now says 50|what you plan)", user.answers()["When to retire"]
    )
    assert re.match(
        r"About \$[\d,]+ a year, in the 2[12] years before Medicare", user.card.finished.found["health"]
    )
    page = user.evidence("Convert to a Roth?")
    assert "59½" in page.notes.text()
    # Whether converting pays is too close to call on the few futures of a test.
    assert user.card.finished.found["roth"].startswith(page.headline.text())
    assert page.tables()["roth_ladder"].values("age")[0] == 50


def test_a_widow_in_pennsylvania(user):
    user.start(
        {
            "The plan is for": "Just me",
            "State": "Pennsylvania",
            "Your date of birth": born(74),
            "Your sex, for life tables": "Female",
            "You retire at age": "64",
        },
        {"Pre-tax savings": "310k", "Bank accounts and CDs": "140k"},
        {"Spending in retirement": "4000 a month", "Your Social Security": "2300", "A pension": "1400"},
        {},
    )
    answers = user.answers()
    assert list(answers) == [
        "What you can spend",
        "Convert to a Roth?",
        "All the steps",
        "What could go wrong",
        "What to do this year",
        "In a nursing home",
    ]
    assert answers["What you can spend"].startswith(
        wording.dollars(user.evidence("What you can spend").answer.amount)
    )
    # The Uniform Lifetime Table gives 25.5 years at 74.
    assert (
        f"take ${310_000 / 25.5:,.0f} from Your IRA. That is your required" in answers["What to do this year"]
    )
    assert "no care in it yet" in answers["In a nursing home"]

    user.window.results.tabs.open("Answers")
    user.click("Add it: In a nursing home", user.card)
    user.type({"Cost": "130k"})
    assert "3 years of care at $130,000 a year" in user.answers()["In a nursing home"]
    user.click("Accounts")
    user.click("Your IRA")
    user.click("More options")
    assert "Contribut" not in words(user.inputs)
    user.click("Taxes and strategy")
    assert "before 65" not in words(user.inputs)
