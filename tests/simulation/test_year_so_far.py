"""The lines of the year so far, beyond the worked cases. Figures are from the 2026 law."""

import pytest

from outlast import PlanError, simulate
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.warnings import plan_warnings
from tests.plans import person, still_plan

BANK = {"name": "Bank", "balance": 300_000}
PENSION = {"kind": "pension", "amount": 60_000}


def ira(name="IRA", **fields):
    return {"name": name, "kind": "traditional", "balance": 246_000, "december_balance": 246_000, **fields}


def late_in_the_year(so_far, *people, start="2026-12", **parts):
    people = list(people) or [person(75, plan_to=78)]
    return still_plan(start=start, people=people, tax={"so_far": so_far, "prior_magi": [0, 0]}, **parts)


def test_each_line_shows_its_estimate_whether_or_not_it_is_typed():
    plan = late_in_the_year(
        {"pensions": 1}, person(62, retire_at=62.5, salary=60_000), incomes=[PENSION], start="2026-10"
    )
    estimates = Checklist(plan).estimates
    assert (estimates["wages"], estimates["pensions"], estimates["gains"]) == pytest.approx(
        (30_000, 45_000, 0)
    )
    assert estimates.keys() == dict(plan.so_far).keys()


@pytest.mark.parametrize(
    ("accounts", "rmd"), [([ira()], 4_000), ([ira(), ira("401(k)", workplace=True)], 20_000)]
)
def test_withdrawals_count_toward_an_rmd_only_if_it_is_plain_whose(accounts, rmd):
    said = Checklist(late_in_the_year({"withdrawals": 6_000}, accounts=[BANK, *accounts])).this_year()
    assert (said["rmd"], said["agi"]) == pytest.approx((rmd, rmd + 6_000))


def test_gifts_made_ahead_of_the_plan_are_not_made_again():
    plan = late_in_the_year(
        {"gifts_from_ira": 11_400},
        accounts=[BANK, ira(balance=492_000, december_balance=492_000)],
        expenses=[{"amount": 12_000, "charity": True}],
    )
    checklist = Checklist(plan)
    assert [row[:3] for row in checklist.table().rows[:2]] == [
        ("Give to charity", "IRA", 600),
        ("Withdraw", "IRA", 8_000),
    ]
    assert checklist.this_year()["agi"] == pytest.approx(8_000)


def test_gifts_so_far_use_up_the_year_s_limit():
    plan = late_in_the_year(
        {"gifts_from_ira": 110_000}, accounts=[BANK, ira()], expenses=[{"amount": 120_000, "charity": True}]
    )
    assert simulate(plan).ledger().qcd[0] == pytest.approx(1_000)  # of $111,000


def test_a_fixed_conversion_is_less_what_has_been_converted():
    plan = late_in_the_year(
        {"conversions": 20_000},
        person(62),
        accounts=[BANK, ira()],
        conversions={"rule": "fixed", "amount": 30_000},
    )
    assert simulate(plan).ledger().conversion[:2] == pytest.approx([10_000, 30_000])


def test_the_tax_on_a_conversion_so_far_is_still_to_pay():
    plan = late_in_the_year({"conversions": 28_500}, person(62), accounts=[BANK, ira()])
    assert Checklist(plan).tax_to_set_aside == pytest.approx(1_240) == simulate(plan).ledger().federal_tax[0]


def test_with_tax_paid_the_whole_year_s_self_employment_tax_is_owed():
    work = {"kind": "self_employment", "amount": 60_000}
    plan = late_in_the_year({"tax_paid": 4_000}, person(66), accounts=[BANK], incomes=[work])
    owed = 2_786.67 + 0.153 * 0.9235 * 60_000 - 4_000
    assert (Checklist(plan).tax_to_set_aside, simulate(plan).ledger().total_tax[0]) == pytest.approx(
        (owed, owed), abs=0.01
    )


@pytest.mark.parametrize("while_working", [None, 0])
def test_pay_still_to_come_withholds_its_share(while_working):
    who, spending = person(55, retire_at=60, salary=60_000), {"while_working": while_working}
    plan = late_in_the_year({"tax_paid": 3_000}, who, start="2026-10", accounts=[BANK], spending=spending)
    assert Checklist(plan).tax_to_set_aside == pytest.approx(0.75 * 5_020 - 3_000)
    assert simulate(plan).ledger().federal_tax[0] == pytest.approx(
        5_020 * (0.75 if while_working is None else 1) - 3_000
    )


def test_a_large_withdrawal_so_far_says_nothing_of_the_two_years_before():
    plan = still_plan(
        start="2026-12", people=[person(75, plan_to=79)], accounts=[BANK, ira(rmd_taken=200_000)], tax={}
    )
    assert list(simulate(plan).ledger().irmaa[:3] > 0) == [False, False, True]


def test_the_optimizer_plans_around_the_year_so_far():
    def converted(so_far):
        plan = late_in_the_year(
            so_far, person(62, plan_to=75), accounts=[BANK, ira()], withdrawals={"rule": "optimized"}
        )
        return Checklist(plan).this_year()["conversion"]

    assert converted({"wages": 150_000}) == 0 < converted({})


def test_a_survivor_s_last_joint_return_takes_the_typed_lines():
    people = person(70, plan_to=70.9), person(70, plan_to=74)
    plan = late_in_the_year({"pensions": 50_000}, *people, start="2026-10", incomes=[PENSION | {"owner": 1}])
    filed = simulate(plan).ledger().returns[0]
    assert (filed.income.second_pensions, filed.rules.filer.joint) == (pytest.approx(65_000), True)


@pytest.mark.parametrize(
    ("tax", "accounts", "words"),
    [
        (
            {"so_far": {"wages": 1}, "income_so_far": 1},
            [],
            r"tax\.income_so_far: cannot stand beside .* remove it",
        ),
        ({"so_far": {"withdrawals": 5}}, [ira(rmd_taken=9)], r"withdrawals: is less than the \$9 taken"),
        ({"so_far": {"withdrawals": 5, "gifts_from_ira": 9}}, [], "withdrawals: is less than the gifts"),
    ],
)
def test_lines_that_disagree_are_refused(tax, accounts, words):
    with pytest.raises(PlanError, match=words):
        still_plan(tax=tax, accounts=accounts)


@pytest.mark.parametrize(("accounts", "warns"), [([BANK], True), ([ira()], False)])
def test_one_sum_draws_a_warning_where_it_would_mislead(accounts, warns):
    plan = still_plan(start="2026-10", tax={"income_so_far": 9}, accounts=accounts)
    assert any(warning.path == ("tax", "income_so_far") for warning in plan_warnings(plan)) == warns


def test_an_rmd_taken_in_december_is_kept_for_next_year_and_not_called_spare():
    checklist = Checklist(late_in_the_year({}, accounts=[BANK, ira()], spending={"amount": 12_000}))
    assert "Keep the $9,000 that is left over for next year's bills." in checklist.steps[0].sentences
    assert checklist.table().title == "Checklist for December 2026"


def test_nobody_is_told_to_sell_from_an_account_that_they_pay_into():
    who, receipt = person(55, retire_at=60, salary=60_000), {"amount": -500}
    plan = still_plan(people=[who], accounts=[BANK | {"contribution": 6_000}], events=[receipt])
    assert Checklist(plan).steps[0].withdrawn == 0 < simulate(plan).ledger().withdrawals[0, 0]
