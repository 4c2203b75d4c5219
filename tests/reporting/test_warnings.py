import pytest

from outlast.law.years import last_published_year
from outlast.plan import edited
from outlast.plan.data import value_at
from outlast.reporting.warnings import plan_warnings
from tests.plans import person, still_market, still_plan

CLAIM = ("people", 0, "social_security")
SAVED = ("accounts", 0, "contribution")
SOUND = still_plan(
    people=[person(55, retire_at=65, salary=90_000, social_security={"pia": 2_500})],
    accounts=[
        {
            "name": "At work",
            "kind": "traditional",
            "workplace": True,
            "balance": 600_000,
            "contribution": 32_500,
        },
        {"kind": "taxable", "balance": 100_000, "basis": 100_000},
    ],
    expenses=[{"name": "Medicare", "amount": 5_000, "from_age": 65}],
    spending={"amount": 45_000},
    market=still_market(mean=0.04),
    tax={"model": "us"},
)


def only_account(kind, **fields):
    return {("accounts",): [{"kind": kind, **fields}]}


def retiring_at(age):
    return {("people", 0, "retire_at"): age}


def test_a_sound_plan_has_no_warnings():
    assert plan_warnings(SOUND, runs=True) == []


TRAPS = [
    (
        {SAVED: 32_600},
        SAVED,
        "At work: In 2026, one person's payments into workplace plans, before tax, come to $32,600",
    ),
    ({SAVED: 30_000, ("accounts", 0, "contribution_growth"): 0.05}, SAVED, "In 2029"),
    ({("accounts", 0, "employer_match"): 48_000}, SAVED, "$80,000"),
    ({("accounts", 0, "workplace"): False}, SAVED, "legal limit of $8,600"),
    (only_account("hsa", contribution=4_000, employer_match=1_500), SAVED, "legal limit of $5,400"),
    (
        only_account("hsa", contribution=900) | retiring_at(67),
        ("accounts", 0, "contribute_until"),
        "Medicare",
    ),
    (only_account("roth", contribution=7_000) | {("people", 0, "salary"): 160_000}, SAVED, "$153,000"),
    (
        {("accounts", 1): {"kind": "traditional", "contribution": 7_000}, ("people", 0, "salary"): 120_000},
        ("accounts", 1, "contribution"),
        "Account 2: With a workplace plan",
    ),
    ({("accounts", 0, "contribute_until"): 50}, SAVED, "not used"),
    (
        only_account("taxable", contribution=900, contribute_until=70),
        ("accounts", 0, "contribute_until"),
        "only move your own savings",
    ),
    ({("accounts", 1, "basis"): None}, ("accounts", 1, "basis"), "never taxed"),
    ({("people", 0, "salary"): 0}, ("people", 0, "salary"), "No salary"),
    ({("people", 0, "salary"): 7_500}, ("people", 0, "salary"), "more than this salary"),
    ({(*CLAIM, "pia"): None}, (*CLAIM, "pia"), "no Social Security"),
    ({(*CLAIM, "pia"): 30_000}, (*CLAIM, "pia"), "more than Social Security pays"),
    ({(*CLAIM, "claim_at"): 63}, (*CLAIM, "claim_at"), "January 2034"),
    (
        {(*CLAIM, "claim_at"): 65, ("incomes",): [{"kind": "work", "amount": 30_000, "from_age": 66}]},
        (*CLAIM, "claim_at"),
        "January 2037",
    ),
    (retiring_at(60) | {("tax", "aca_benchmark"): 9_000}, (*CLAIM, "pia"), "keep earning"),
    (retiring_at(63), ("tax", "aca_benchmark"), "From January 2034"),
    ({("expenses", 0, "name"): "Travel"}, ("expenses",), "$2,435"),
    (
        {("events",): [{"name": "Roof", "amount": -9_000, "at_age": 50}]},
        ("events", 0, "at_age"),
        "Roof: This",
    ),
    ({("events",): [{"amount": 9_000, "at_age": 95}]}, ("events", 0, "at_age"), "after the plan ends"),
    ({("incomes",): [{"amount": 9_000, "until_age": 55}]}, ("incomes", 0, "until_age"), "left out"),
    ({("spending", "amount"): 4_000}, ("spending", "amount"), "not in a month"),
    (
        {("spending",): {"rule": "percent", "amount": 4e4, "essential": 5e4}},
        ("spending", "essential"),
        "above",
    ),
    (
        {("conversions",): {"rule": "fixed"}, ("withdrawals",): {"rule": "optimized"}},
        ("conversions", "rule"),
        "not used",
    ),
    (only_account("roth") | {("conversions",): {"rule": "fixed"}}, ("conversions", "rule"), "no traditional"),
    ({("conversions",): {"rule": "fixed", "until_age": 54}}, ("conversions", "until_age"), "nothing is"),
    (
        {("conversions",): {"rule": "schedule", "schedule": [{"age": 55}, {"age": 54}]}},
        ("conversions", "schedule", 1, "age"),
        "2025",
    ),
    ({("market",): still_market()}, ("market", "assets", 0, "mean"), "fund: This asset"),
    ({("market",): still_market(mean=0.2)}, ("market", "assets", 0, "mean"), "20%"),
    (
        {("market",): {"model": "bootstrap", "data": "monthly", "block": 6}, ("portfolio",): {}},
        ("market", "block"),
        "understate risk",
    ),
    ({("start",): "2060-01", ("people", 0, "born"): "2005-01-02"}, ("start",), "knows the law up to"),
]


@pytest.mark.parametrize(("change", "path", "words"), TRAPS)
def test_each_trap_raises_its_own_warning_and_no_other(change, path, words):
    plan = edited(SOUND, change)
    (warning,) = plan_warnings(plan)
    assert warning.path == path
    assert words in warning.message
    value_at(plan.to_data(), path)  # raises unless the path leads to a field


@pytest.mark.parametrize(
    ("fields", "key", "words"),
    [
        ({"salary": 50_000}, "salary", "not used"),
        ({"retire_at": 90, "plan_to": 80, "salary": 50_000}, "retire_at", "works until"),
        ({"social_security": {"pia": 2_000, "claim_at": 66}}, "claim_at", "is past"),
        ({"social_security": {"benefit": 24_000}}, "benefit", "$24,000 a month"),
    ],
)
def test_a_couples_warning_names_the_person(fields, key, words):
    plan = edited(SOUND, {("people",): [SOUND.to_data()["people"][0], person(68, name="Partner", **fields)]})
    (warning,) = (warning for warning in plan_warnings(plan) if warning.offer is None)
    assert (warning.path[:2], warning.path[-1]) == (("people", 1), key)
    assert warning.message.startswith("Partner: ")
    assert words in warning.message


def test_an_early_retirees_roth_needs_a_basis():
    plan = edited(SOUND, retiring_at(56) | only_account("roth", balance=80_000))
    assert ("accounts", 0, "basis") in [warning.path for warning in plan_warnings(plan)]


def after_a_run(age, accounts, spend, **parts):
    plan = still_plan(people=[person(age)], accounts=accounts, spending={"amount": spend}, **parts)
    return plan_warnings(plan, runs=True)[len(plan_warnings(plan)) :]


IRA, CASH = {"kind": "traditional", "balance": 2e6}, {"kind": "taxable", "balance": 2e6}
INSURED = {"model": "us", "aca_benchmark": 12_000}


def test_penalties_are_dated_and_added_up():
    (warning,) = after_a_run(57, [IRA, CASH | {"balance": 9_000}], 9_000, tax={"model": "us"})
    assert "From 2027" in warning.message
    assert "$1,450 in all" in warning.message  # 1,000 in 2027, and a tenth of six months' spending in 2028


def test_the_cliff_points_at_the_conversions_that_cross_it():
    (warning,) = after_a_run(63, [IRA, CASH], 30_000, tax=INSURED, conversions={"rule": "fill_bracket"})
    assert warning.path == ("conversions", "magi_limit")
    assert "$62,600, in 2 different years, starting in 2026" in warning.message
    limited = {"rule": "fill_bracket", "magi_limit": 62_600}
    assert after_a_run(63, [IRA, CASH], 30_000, tax=INSURED, conversions=limited) == []


def test_medicaid_may_apply_below_the_poverty_line():
    (warning,) = after_a_run(64, [CASH], 30_000, tax=INSURED)
    assert "Medicaid" in warning.message
    assert "in 2026" in warning.message


@pytest.mark.parametrize("years_after", [0, 1])
def test_the_law_runs_out_by_today_s_date_too(monkeypatch, years_after):
    today = 12 * (last_published_year() + years_after)
    monkeypatch.setattr("outlast.reporting.warnings.setup.current_month", lambda: today)
    said = [warning for warning in plan_warnings(still_plan(tax={})) if "knows the law" in warning.message]
    assert len(said) == years_after
