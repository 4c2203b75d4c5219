"""States, itemizing, children, special accounts and benefits inside a plan. Figures are from the 2026 law."""

import numpy as np
import pytest

from outlast import simulate, state_tax
from outlast.edits.account_types import account_types
from outlast.law.states.catalog import state_names
from outlast.plan import PlanError, edited
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.warnings import plan_warnings
from tests.plans import imbalance, person, still_market, still_plan

BANK = {"name": "Bank", "balance": 400_000}


def ledger_of(*people, tax=None, **parts):
    tax = {"model": "us", "prior_magi": [0, 0]} | (tax or {})
    return simulate(still_plan(people=list(people), tax=tax, **parts)).ledger()


def pension(amount, **fields):
    return {"kind": "pension", "amount": amount, **fields}


def ira(balance=500_000, **fields):
    return {"name": "IRA", "kind": "traditional", "balance": balance, **fields}


@pytest.mark.parametrize("code", state_names())
def test_a_plan_pays_each_state_what_the_library_call_gives(code):
    ledger = ledger_of(
        person(67, plan_to=68, social_security={"benefit": 2_500}),
        person(63, retire_at=64, plan_to=64, salary=30_000),
        accounts=[BANK, ira(owner=1)],
        incomes=[pension(24_000)],
        withdrawals={"order": ["traditional"]},
        spending={"amount": 120_000},
        tax={"state": {"code": code}},
    )
    expected = state_tax(
        state=code,
        year=2026,
        filing_status="married_jointly",
        age=67,
        spouse_age=63,
        pension=24_000,
        social_security=30_000,
        spouse_wages=30_000,
        spouse_retirement_income=ledger.withdrawals[0, 1],
    )
    assert ledger.state_tax[0] == pytest.approx(expected, abs=0.01)
    assert imbalance(ledger).max() < 0.51


def test_a_survivor_files_by_her_own_age_and_has_all_the_income():
    ledger = ledger_of(
        person(55, plan_to=56),
        person(70, plan_to=73),
        incomes=[pension(50_000, survivor_share=1)],
        tax={"state": {"code": "NY", "local_rate": 0.03}},
    )
    alone = state_tax(state="NY", year=2027, filing_status="single", age=71, pension=50_000)
    assert ledger.state_tax[1] == pytest.approx(alone + 0.03 * (50_000 - 20_000 - 8_000))
    lines = {line.label: line.amount for line in ledger.worksheet(1) if line.form_line == "New York"}
    assert (lines["State taxable income"], lines["Local tax"]) == pytest.approx((22_000, 660))


@pytest.mark.parametrize(("code", "basis"), [("TX", 500_000), ("FL", 300_000)])
def test_community_property_is_all_stepped_up(code, basis):
    ledger = ledger_of(
        person(60, plan_to=61),
        person(60, plan_to=63),
        accounts=[{"balance": 500_000, "basis": 100_000, "joint": True}],
        events=[{"amount": -10_000, "at_age": 62}],
        tax={"state": {"code": code}},
    )
    assert ledger.agi[2] == pytest.approx(10_000 * (1 - basis / 500_000), abs=0.01)


@pytest.mark.parametrize("state", [{"code": "PA"}, {"rate": 0.0307}])
def test_no_state_taxes_treasury_interest(state):
    def taxes(interest):
        market = still_market(0.04, kind="bonds", interest=interest, **{"yield": 0.04})
        ledger = ledger_of(
            person(60, plan_to=61), accounts=[{"balance": 2e6}], market=market, tax={"state": state}
        )
        return ledger.agi[0], ledger.state_tax[0]

    agi, state_tax_paid = taxes("taxable")
    assert state_tax_paid == pytest.approx(0.0307 * agi, abs=1)
    assert taxes("treasury") == pytest.approx((agi, 0), rel=1e-3, abs=5)  # paying tax realizes a little gain


@pytest.mark.parametrize("start", ["2026-01", "2026-10"])
def test_a_bracket_is_filled_exactly_by_someone_who_itemizes(start):
    ledger = ledger_of(
        person(60, plan_to=62),
        start=start,
        accounts=[BANK, ira(after_tax=100_000)],
        expenses=[{"amount": 40_000, "medical": True}, {"amount": 8_000, "charity": True}],
        conversions={"rule": "fill_bracket", "rate": 0.22},
        tax={"state": {"code": "CA"}},
    )
    lines = {line.label: line.amount for line in ledger.worksheet(0)}
    assert lines["Ordinary income in it"] == pytest.approx(105_700, abs=0.01)
    agi, taxes = ledger.agi[0], lines["State tax"]
    assert lines["Itemized deductions"] == pytest.approx(40_000 + 8_000 - 0.08 * agi + taxes, abs=0.01)
    assert ledger.conversion[0] == pytest.approx(agi / 0.8, abs=0.01)


def test_what_an_hsa_pays_is_not_deducted_too():
    accounts = [BANK, {"kind": "hsa", "balance": 30_000}]
    ledger = ledger_of(
        person(60, plan_to=61),
        accounts=accounts,
        incomes=[pension(80_000)],
        expenses=[{"amount": 60_000, "medical": True}],
    )
    assert ledger.federal_tax[0] == pytest.approx(5_800 + 0.22 * (80_000 - 24_000 - 50_400))


def test_care_is_deducted_and_replaces_half_as_much_for_one_of_two():
    care = {"kind": "long_term_care", "probability": 1, "months": 12, "cost": 100_000, "replaces": 0.6}
    ledger = ledger_of(
        person(60, plan_to=61),
        person(60, plan_to=63),
        accounts=[BANK],
        incomes=[pension(100_000, owner=1)],
        spending={"amount": 50_000, "survivor_share": 1},
        market=still_market() | {"stress": [care, care | {"owner": 1}]},
    )
    assert ledger.spending == pytest.approx([135_000, 50_000, 120_000])
    assert ledger.federal_tax[0] == pytest.approx(0.1 * 0.075 * 100_000)
    assert not ledger.shortfall.any()


def test_a_widowed_parent_is_a_surviving_spouse_and_then_a_head_of_household():
    ledger = ledger_of(
        person(50, plan_to=50.5),
        person(50, plan_to=58),
        children=[{"born": "2013-05-01"}],
        incomes=[pension(90_000, owner=1)],
    )
    filers = [filed.rules.filer for filed in ledger.returns]
    assert [(bool(each.joint), each.surviving_spouse, each.head_of_household) for each in filers[:4]] == [
        (True, False, False),
        (False, True, False),
        (False, True, False),
        (False, False, True),
    ]
    assert [(each.children, each.other_dependents) for each in filers[3:7]] == [
        (1, 0),
        (0, 1),
        (0, 1),
        (0, 0),
    ]
    assert ledger.federal_tax[0] == pytest.approx(2_480 + 0.12 * (90_000 - 32_200 - 24_800) - 2_200)


def test_a_child_raises_the_aca_cliff():
    parts = {"incomes": [pension(70_000)], "tax": {"aca_benchmark": 12_000}}
    assert ledger_of(person(55, plan_to=56), **parts).aca_premium[0] == pytest.approx(12_000)
    with_child = ledger_of(person(55, plan_to=56), children=[{"born": "2015-01-01"}], **parts)
    assert with_child.aca_premium[0] == pytest.approx(0.0996 * 70_000)


@pytest.mark.parametrize(("code", "rise"), [("TX", 2.714 / 2.230), ("NY", 1)])
def test_an_estimated_premium_follows_age(code, rise):
    tax = {"state": {"code": code}, "aca_estimate": True}
    premiums = ledger_of(person(54, plan_to=62), incomes=[pension(200_000)], tax=tax).aca_premium
    assert premiums[6] / premiums[1] == pytest.approx(rise, rel=1e-3)
    assert 6_000 < premiums[1] < 25_000


def test_a_state_without_the_expansion_charges_the_poor_in_full():
    tax = {"state": {"code": "TX"}, "aca_benchmark": 12_000}
    assert ledger_of(person(60, plan_to=61), accounts=[BANK], tax=tax).aca_premium[0] == pytest.approx(12_000)


def test_a_solo_401k_comes_off_agi_and_business_income():
    ledger = ledger_of(
        person(44, retire_at=45, plan_to=46, salary=120_000, self_employed=True),
        accounts=[ira(0, workplace=True, plan_type="solo_401k", contribution=20_000, employer_match=10_000)],
        spending={"while_working": 0},
    )
    agi = 120_000 - 16_955.46 / 2 - 30_000
    assert (ledger.agi[0], ledger.income[0]) == pytest.approx((agi, 90_000), abs=0.01)
    assert ledger.federal_tax[0] == pytest.approx(5_800 + 0.22 * (0.8 * (agi - 16_100) - 50_400), abs=0.01)


def test_an_inherited_ira_at_the_least_pace():
    inherited = {"died": 2025, "had_started_rmds": True, "pace": "minimum"}
    ledger = ledger_of(
        person(55, plan_to=67),
        accounts=[ira(300_000, inherited=inherited)],
        market=still_market(0.05),
        conversions={"rule": "fixed", "amount": 50_000},
    )
    assert ledger.withdrawals[0, 0] == ledger.rmd[0] == pytest.approx(300_000 / 31.6)
    assert ledger.balances[8, 0] > 300_000 and ledger.balances[9, 0] == 0
    assert not (ledger.conversion.any() or ledger.penalty.any())


def test_an_inherited_roth_is_emptied_free_of_tax():
    roth = {
        "kind": "roth",
        "balance": 80_000,
        "inherited": {"died": 2023},
        "december_balance": 88_000,
        "rmd_taken": 1_000,
    }
    ledger = ledger_of(person(50, plan_to=60), start="2026-10", accounts=[roth])
    assert ledger.withdrawals[0, 0] == pytest.approx(10_000)
    assert (ledger.balances[7, 0], ledger.agi.sum(), ledger.penalty.sum()) == (0, 0, 0)


def test_after_tax_money_is_shared_by_a_persons_iras_and_goes_by_decembers_value():
    accounts = [ira(100_000), ira(100_000, after_tax=20_000), ira(workplace=True)]
    ledger = ledger_of(
        person(62, plan_to=63), accounts=accounts, spending={"amount": 12_000}, market=still_market(0.2)
    )
    assert ledger.agi[0] == pytest.approx(12_000 * (1 - 20_000 / (ledger.balances[0, :2].sum() + 12_000)))


def test_heirs_owe_nothing_on_after_tax_money():
    plan = still_plan(people=[person(62, plan_to=63)], accounts=[ira(100_000, after_tax=20_000)])
    assert simulate(plan).bequest[50] == pytest.approx(100_000 - 0.24 * 80_000)


@pytest.mark.parametrize("rule", ["ordered", "proportional", "optimized"])
def test_a_72t_account_pays_only_its_sum_while_other_money_remains(rule):
    accounts = [ira(400_000, sepp={"from_age": 50, "rate": 0.04}), ira(900_000)]
    ledger = ledger_of(
        person(50, plan_to=64), accounts=accounts, spending={"amount": 40_000}, withdrawals={"rule": rule}
    )
    assert ledger.withdrawals[:9, 0] == pytest.approx(np.full(9, 21_102), abs=1)
    assert not (ledger.conversions[:9, 0].any() or ledger.shortfall.any())
    if rule != "optimized":
        assert ledger.penalty[0] == pytest.approx(0.1 * ledger.withdrawals[0, 1])


@pytest.mark.parametrize(
    ("age", "account", "given"),
    [(70, ira(), 6_000), (71, ira(), 12_000), (69, ira(), 0), (71, ira(workplace=True), 0)],
)
def test_only_an_ira_gives_and_only_from_70_and_a_half(age, account, given):
    ledger = ledger_of(
        person(age, plan_to=72), accounts=[BANK, account], expenses=[{"amount": 12_000, "charity": True}]
    )
    assert (ledger.qcd[0], ledger.withdrawals[0, 1], ledger.agi[0]) == pytest.approx((given, given, 0))


def test_gifts_earlier_in_the_year_count_toward_the_rmd_but_not_in_advice():
    plan = still_plan(
        start="2026-10",
        people=[person(75, plan_to=77)],
        accounts=[ira(246_000)],
        incomes=[pension(50_000)],
        expenses=[{"amount": 4_000, "charity": True}],
        tax={"model": "us"},
    )
    result = simulate(plan)
    assert (result.ledger().withdrawals[0, 0], result.ledger().agi[0]) == pytest.approx((7_000, 56_000))
    said = Checklist(result.plan).this_year()
    assert (said["withdrawals"]["IRA"], said["qcd"]) == pytest.approx((10_000, 1_000))


def test_the_optimizer_keeps_an_ira_to_give_from():
    ledger = ledger_of(
        person(71, plan_to=81),
        accounts=[BANK, ira(150_000)],
        incomes=[pension(40_000)],
        expenses=[{"amount": 10_000, "charity": True}],
        withdrawals={"rule": "optimized"},
    )
    assert ledger.qcd == pytest.approx(np.full(10, 10_000), abs=300)


def test_the_optimizer_waits_to_convert_until_it_has_left_a_taxing_state():
    def converted(moves):
        state = {"code": "OR", "moves": moves}
        return ledger_of(
            person(56, plan_to=62),
            accounts=[BANK, ira(600_000)],
            incomes=[pension(30_000)],
            withdrawals={"rule": "optimized"},
            tax={"state": state, "heir_tax_rate": 0.4},
        ).conversion

    assert converted([])[:2].min() > 90_000
    assert (
        converted([{"at_age": 58, "code": "NV"}])[:2].max() < 40_000
    )  # only the 12% bracket is still worth filling


def test_the_optimizer_spreads_an_inherited_ira_out_and_never_converts_it():
    plan = still_plan(
        people=[person(55, plan_to=70)],
        accounts=[BANK, ira(600_000, inherited={"died": 2025, "pace": "minimum"})],
        withdrawals={"rule": "optimized"},
        tax={"model": "us"},
    )
    result = simulate(plan)
    ledger = result.ledger()
    assert ledger.marginal_rate[:10].max() < 0.23 and ledger.agi[:10].max() < 72_000
    assert (ledger.balances[9, 1], ledger.conversion.sum(), result.fallbacks) == (0, 0, 0)


def test_retiring_earlier_lowers_a_benefit_that_comes_from_a_record():
    record = {str(year): 60_000 for year in range(2006, 2026)}
    pias = [
        still_plan(people=[person(50, retire_at=age, salary=90_000, social_security={"earnings": record})])
        .claimant(0)
        .pia
        for age in (50, 55)
    ]
    # Five more years of 90,000 among the 35, in the formula's 32% band.
    assert pias[1] - pias[0] == pytest.approx(0.32 * 5 * 90_000 / 420, abs=0.5)


def test_a_couple_has_two_estate_exclusions_and_heirs_pay_on_what_is_left():
    plan = still_plan(people=[person(60, plan_to=61)] * 2, accounts=[ira(40e6)], tax={"model": "us"})
    assert simulate(plan).bequest[50] == pytest.approx((40e6 - 0.4 * 10e6) * 0.76)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (
            {"tax": {"state": {"code": "Penn"}}},
            r'tax.state.code: must be a two-letter postal code .* not "Penn"',
        ),
        ({"tax": {"state": {"code": "ca"}}}, 'Did you mean "CA"'),
        ({"tax": {"state": {"code": "CA", "rate": 0.05}}}, "tax.state.rate: cannot stand beside a state"),
        ({"tax": {"state": {"local_rate": 0.03}}}, "tax.state.local_rate: needs a state"),
        ({"tax": {"aca_estimate": True}}, "tax.aca_estimate: needs a state"),
        ({"accounts": [ira(inherited={"died": 2027})]}, "inherited.died: must be 2026 or earlier"),
        (
            {"accounts": [ira(inherited={"died": 2020}, contribution=5)]},
            "contribution: is not allowed in an inherited",
        ),
        (
            {"people": [person(social_security={"earnings": {"1950": 5}})]},
            "earnings: has earnings in 1950, which is before the birth",
        ),
        (
            {"people": [person(social_security={"earnings": {"2000": 5}, "pia": 1})]},
            "either an earnings record or a benefit",
        ),
    ],
)
def test_a_slip_gets_a_clear_message(parts, message):
    with pytest.raises(PlanError, match=message):
        still_plan(**parts)


@pytest.mark.parametrize(
    ("name", "paid_in", "words"),
    [
        ("401(k)", 40_000, "$32,500"),
        ("457(b)", 40_000, "457(b)"),
        ("Solo 401(k)", 60_000, "solo 401(k)"),
        ("IRA", 9_000, "$8,600"),
    ],
)
def test_each_type_of_account_has_its_own_limit(name, paid_in, words):
    plan = still_plan(people=[person(55, retire_at=56, salary=100_000, self_employed=True)])
    types = account_types(plan)

    def warnings(*accounts):
        found = plan_warnings(edited(plan, {("accounts",): list(accounts)}))
        return [warning.message for warning in found if "legal limit" in warning.message]

    (message,) = warnings(types[name] | {"contribution": paid_in})
    assert words in message
    assert not warnings(*(types[each] | {"contribution": 30_000} for each in ("401(k)", "457(b)")))
    assert len(edited(plan, {("accounts",): list(types.values())}).accounts) == len(types)
