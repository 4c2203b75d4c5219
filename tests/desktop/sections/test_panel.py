from itertools import pairwise

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QWidget

from outlast.plan import edited
from outlast.plan.io.examples import example_titles, load_example
from outlast.simulation import simulate
from outlast_desktop.sections.investments import GlideChart
from outlast_desktop.widgets.collapsible_header import CollapsibleHeader
from outlast_desktop.widgets.fields import ChoiceBox
from tests.desktop.driving import answering, fill, named, open_panel, pick, press, type_in, words
from tests.plans import couple_plan, person, still_plan

SPENDING = ("spending", "amount")


@pytest.fixture
def couple(qtbot):
    return open_panel(qtbot, couple_plan())


def add(panel, path, entry):
    section = panel.reveal(path).parent()
    if entry.startswith("Medicare"):
        section = panel.sections["Health"]
        section.header.setChecked(True)
    actions = (action for menu in section.findChildren(QMenu) for action in menu.actions())
    next(action for action in actions if action.text() == entry).trigger()


def test_refused_text_is_marked_in_place_and_leaves_the_plan_alone(couple):
    document, panel = couple
    field = panel.reveal(("accounts", 0, "balance"))
    type_in(field, "1,5")
    assert (field.text(), field.property("role")) == ("1,5", "invalid")
    assert "“1,5” is unclear" in words(panel)
    assert panel.sections["Accounts"].header.problem.startswith("Brokerage, Balance: “1,5” is unclear")
    assert document.plan == couple_plan() and document.is_modified

    document.set_value(SPENDING, 1.0)
    assert field.text() == "1,5"
    QTest.keyClick(field, Qt.Key.Key_Escape)
    assert (field.text(), field.property("role"), document.problem) == ("$300,000", "", None)
    assert panel.sections["Accounts"].header.problem is None


def test_an_invalid_value_is_explained_without_the_files_keys_until_it_is_undone(couple):
    document, panel = couple
    type_in(panel.reveal(("tax", "state", "rate")), "40%")
    assert "Must be at most 30%, not 40%." in words(panel)
    assert document.plan == couple_plan()
    document.undo_stack.undo()
    assert "Must be" not in words(panel) and not document.is_modified


def test_a_second_invalid_field_is_marked_too(couple):
    document, panel = couple
    type_in(panel.reveal(("accounts", 0, "balance")), "-5")
    type_in(panel.reveal(("tax", "state", "rate")), "40%")
    assert "Must be at most 30%" in words(panel)
    assert [problem.path[0] for problem in document.problems] == ["accounts", "tax"]


def test_a_field_that_does_not_apply_is_still_reached_while_it_is_at_fault(qtbot):
    document, panel = open_panel(qtbot, couple_plan(conversions={"rule": "fixed", "from_age": 70}))
    type_in(panel.reveal(("conversions", "until_age")), "65")
    pick(panel.reveal(("conversions", "rule")), "none")
    type_in(panel.reveal(document.problem.path), "")
    assert document.problem is None


def test_refused_text_goes_with_its_item(couple):
    document, panel = couple
    type_in(panel.reveal(("accounts", 1, "balance")), "lots")
    press(named(panel, "Remove this account"))
    assert [account.name for account in document.plan.accounts] == ["Brokerage", "Roth IRA"]
    assert document.problem is None
    assert panel.reveal(("accounts", 1, "balance")).text() == "$90,000"


def test_duplicate_takes_in_what_is_being_typed(couple):
    document, panel = couple
    type_in(panel.reveal(("accounts", 0, "balance")), "1.2m", key=None)
    press(named(panel, "Duplicate this account"))
    assert [(account.name, account.balance) for account in document.plan.accounts[:2]] == [
        ("Brokerage", 1.2e6),
        ("Brokerage (copy)", 1.2e6),
    ]


def test_what_is_revealed_or_unfolded_comes_into_view(couple, qtbot):
    _, panel = couple
    field = panel.reveal(("accounts", 2, "past_conversions", "2022"))
    qtbot.waitUntil(lambda: field.visibleRegion().boundingRect() == field.rect())
    panel.reveal(("tax", "model"))
    header = panel.sections["Household"].header
    header.setChecked(True)
    qtbot.waitUntil(lambda: header.visibleRegion().boundingRect() == header.rect())


def test_an_edit_rebuilds_nothing_and_keeps_the_focus(couple):
    document, panel = couple
    assert len(panel.findChildren(QWidget)) < 80
    field = panel.reveal(SPENDING)
    before = panel.findChildren(QWidget)
    type_in(field, "85k")
    document.undo_stack.undo()
    assert panel.findChildren(QWidget) == before
    assert field.hasFocus() and field.text() == "$90,000"


def test_undo_in_a_field_takes_back_the_typing_and_then_the_last_edit(couple):
    document, panel = couple
    undo = QAction(panel, shortcut=QKeySequence.StandardKey.Undo, triggered=document.undo_stack.undo)
    panel.addAction(undo)
    field = panel.reveal(SPENDING)
    type_in(field, "85k")
    type_in(field, "7", key=None)
    for text in ("$85,000", "$90,000"):
        QTest.keySequence(field, QKeySequence.StandardKey.Undo)
        assert field.text() == text


def test_amounts_go_by_month_or_year_and_looking_changes_nothing(qtbot):
    document, panel = open_panel(qtbot, couple_plan(spending={"amount": 100_000}))
    field = panel.reveal(SPENDING)
    pick(field.parent().period, 1)
    document.finish_typing()
    assert (field.text(), document.is_modified) == ("$8,333.33", False)
    type_in(field, "5k")
    assert document.plan.spending.amount == 60_000
    type_in(field, "70k a year")
    assert (document.plan.spending.amount, field.text()) == (70_000, "$70,000")


def test_ages_show_their_date_and_dates_their_age(couple):
    document, panel = couple
    assert panel.reveal(("people", 0, "born")).hint == "age 58"
    pension = panel.reveal(("incomes", 0, "from_age"))
    assert pension.hint == "Sep 2029"
    type_in(pension, "ret")
    assert (document.plan.incomes[0].from_age, pension.hint) == ("retirement", "Sep 2026")


def test_a_cost_is_typed_without_its_sign(couple):
    document, panel = couple
    field = panel.reveal(("events", 0, "amount"))
    type_in(field, "40k")
    assert document.plan.events[0].amount == -40_000
    pick(field.parent().direction, 1)
    assert document.plan.events[0].amount == 40_000


def test_a_passing_wheel_changes_nothing(couple):
    document, panel = couple
    panel.reveal(SPENDING)
    for control in (*panel.findChildren(ChoiceBox), panel.sliders.spending.slider):
        still = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(control, QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, -120), *still))
    assert not document.is_modified


def test_looking_at_another_rule_or_kind_loses_nothing(couple):
    document, panel = couple
    for model in ("flat", "us"):
        pick(panel.reveal(("tax", "model")), model)
    assert document.plan == couple_plan()
    pick(panel.reveal(("accounts", 0, "kind")), "traditional")
    assert (document.problem, document.plan.accounts[0].basis) == (None, None)
    assert "Cost basis" not in words(panel)


def test_a_mix_that_does_not_add_up_is_mended_in_one_click(couple):
    document, panel = couple
    type_in(panel.reveal(("portfolio", "allocation", "stocks")), "70")
    assert "add up to 110%" in words(panel)
    press(named(panel, "Adjust the others to make 100%"))
    assert document.plan.portfolio.allocation == {"stocks": 0.7, "bonds": 0.3}


def test_an_emptied_own_mix_stays_in_view(qtbot):
    document, panel = open_panel(qtbot, couple_plan(accounts=[{"balance": 1, "allocation": {"stocks": 1}}]))
    field = panel.reveal(("accounts", 0, "allocation", "stocks"))
    type_in(field, "0")
    assert field.isVisible() and document.value(("accounts", 0, "allocation")) == {"stocks": 0}


def test_the_glide_chart_shows_the_mix_by_age(qtbot):
    _, panel = open_panel(qtbot, couple_plan(people=[person(60)], incomes=[], accounts=[], start="2026-01"))
    press(panel.reveal(("portfolio", "glide_path")))
    stocks = panel.findChild(GlideChart).card.chart.marks[0]
    shares = dict(zip(stocks.at, stocks.size, strict=True))
    assert [shares[age] for age in (60, 63, 75, 94)] == pytest.approx([0.6, 0.56, 0.4, 0.4])


def test_guardrails_show_the_first_cut_and_raise_in_dollars(qtbot):
    plan = still_plan(accounts=[{"balance": 1e6}], spending={"rule": "guardrails", "amount": 48_000})
    document, panel = open_panel(qtbot, plan)
    panel.reveal(SPENDING)
    panel.show_result(simulate(plan))
    assert "below $833,000" in words(panel) and "above $1.25 million" in words(panel)  # 1M / 1.2 and / 0.8
    document.set_value(SPENDING, 50_000.0)
    assert "$833,000" not in words(panel)


def test_a_preset_sets_the_futures_and_pairs_them_only_where_it_can(qtbot):
    for model, paired in (("normal", True), ("mixture", False)):
        document, panel = open_panel(qtbot, couple_plan(market={"model": model}))
        pick(panel.reveal(("simulation", "preset")), "deep")
        assert (document.plan.simulation.paths, document.plan.simulation.antithetic) == (20_000, paired)


@pytest.mark.parametrize("line", ["spending", "retirement", "stocks"])
def test_a_drag_moves_the_plan_all_the_way_and_is_one_step_of_undo(qtbot, couple, line):
    document, panel = couple
    slider = (panel.sliders.retirement[0] if line == "retirement" else getattr(panel.sliders, line)).slider
    plans = []
    document.plan_changed.connect(plans.append)
    slider.setSliderDown(True)
    for _ in range(3):
        with qtbot.waitSignal(document.plan_changed):
            slider.setSliderPosition(slider.sliderPosition() + 1)
    slider.setSliderDown(False)
    slider.setSliderDown(True)  # a flick: only where it ends counts
    for _ in range(3):
        slider.setSliderPosition(slider.sliderPosition() + 1)
    slider.setSliderDown(False)
    moved = {
        "spending": {SPENDING: 96_000},
        "retirement": {("people", 0, "retire_at"): 69},
        "stocks": {("portfolio", "allocation"): {"stocks": 0.66, "bonds": 0.34}},
    }
    assert (len(plans), document.undo_stack.count()) == (4, 2)
    assert document.plan == edited(couple_plan(), moved[line])


def test_the_arrow_keys_move_a_slider_at_once(couple):
    document, panel = couple
    for _ in range(2):
        QTest.keyClick(panel.sliders.spending.slider, Qt.Key.Key_Right)
    assert document.plan.spending.amount == 92_000


def test_a_slider_goes_to_a_click_beside_its_groove(couple):
    document, panel = couple
    slider = panel.sliders.stocks.slider
    QTest.mouseClick(slider, Qt.MouseButton.LeftButton, pos=QPoint(slider.width() - 2, 1))
    assert (document.plan.portfolio.allocation, document.undo_stack.count()) == ({"stocks": 1}, 1)


@pytest.mark.parametrize(("button", "accounts"), [("Keep these", 3), ("Remove these too", 2), ("Cancel", 3)])
def test_removing_a_spouse_asks_about_what_is_theirs(couple, button, accounts):
    document, panel = couple
    panel.reveal(("people", 1, "name"))
    with answering(button) as seen:
        press(named(panel, "Remove from the plan…"))
    assert "Roth IRA and Pension" in seen[0]
    assert (len(document.plan.people), len(document.plan.accounts)) == (1 + (button == "Cancel"), accounts)
    document.undo_stack.undo()
    assert document.plan == couple_plan()


@pytest.mark.parametrize(
    ("path", "entry", "answers", "amounts"),
    [
        ("expenses", "Medicare premiums…", {}, [4800, 4800]),
        (
            "incomes",
            "Buying an annuity…",
            {"Price": "100k", "Pays": "7200 a year", "Bought at age": "70"},
            [7200, 7200],
        ),
        (
            "expenses",
            "College, with or without a 529…",
            {"What you pay": "30k", "From September of": "2028"},
            [30_000],
        ),
        ("incomes", "Going part-time before retiring…", {"From age": "61", "Part-time pay": "50k"}, [70_000]),
    ],
)
def test_a_ready_made_item_is_added_in_one_step(couple, path, entry, answers, amounts):
    document, panel = couple
    with answering(lambda dialog: fill(dialog, answers, "Add")):
        add(panel, (path,), entry)
    assert [item.amount for item in getattr(document.plan, path)[1:]] == amounts
    assert (document.problem, document.undo_stack.count()) == (None, 1)


def unfold(section):
    """Open each fold of a section in turn, however deep."""
    section.header.setChecked(True)
    opened = {section.header}
    yield
    while closed := [
        head for head in section.findChildren(CollapsibleHeader) if head not in opened and head.isVisible()
    ]:
        opened.add(closed[-1])
        closed[-1].setChecked(True)
        yield


def test_every_control_fits_has_a_name_and_is_reached_by_tab_in_reading_order(qtbot, needs_font):
    long_name = "<b>" + "W" * 190
    plan = edited(
        load_example("couple"), {("people", 0, "name"): long_name, ("accounts", 0, "name"): long_name}
    )
    _, panel = open_panel(qtbot, plan)
    for section in panel.sections.values():
        for _ in unfold(section):
            for _ in range(3):
                QApplication.processEvents()
            assert panel.page.width() <= panel.area.viewport().width() and panel.width() == 430
            controls = {
                widget
                for widget in section.findChildren(QWidget)
                if not widget.focusProxy()
                and widget.isVisible()
                and widget.isEnabled()
                and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            }
            assert not [
                each for each in controls if not (each.accessibleName() or getattr(each, "text", str)())
            ]
        section.header.setFocus()
        tops = []
        while section.isAncestorOf(control := QApplication.focusWidget()) and len(tops) <= len(controls):
            tops.append(control.mapTo(section, control.rect().center()).y())
            QTest.keyClick(control, Qt.Key.Key_Tab)
        assert len(tops) == len(controls)
        assert all(later > earlier - 5 for earlier, later in pairwise(tops))
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in panel.findChildren(QLabel))


def test_open_sections_follow_any_plan_that_takes_its_place(couple):
    document, panel = couple
    for title, section in panel.sections.items():
        document.load(couple_plan())
        for _ in unfold(section):
            pass
        for key in example_titles():
            document.load(load_example(key))
        assert not document.is_modified, title
    assert panel.reveal(SPENDING).text() == f"${document.plan.spending.amount:,.0f}"
