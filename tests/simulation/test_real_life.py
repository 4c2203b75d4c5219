"""Pensions, former spouses, health cover, homes and states, beyond the worked cases."""

import pytest

from outlast import PlanError, simulate
from outlast.dates import absolute_month
from outlast.edits.roll_forward import roll_forward
from outlast.plan import edited
from outlast.reporting import sentences
from outlast.simulation.tax.income import TaxableIncome
from tests.plans import person, still_market, still_plan

BANK = {"name": "Bank", "balance": 300_000}
HOME = {"value": 450_000, "reverse_mortgage": {"real_rate": 0, "cost": 0}}
DIVORCED = {"status": "divorced", "pia": 3_000}


def ledger_of(**parts):
    return simulate(still_plan(**parts)).ledger()


def pension(amount, **fields):
    return {"kind": "pension", "amount": amount, **fields}


def living_in(code, **state):
    return {"state": {"code": code, **state}}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (
            {"people": [person(social_security={"former_spouse": DIVORCED}), person()]},
            "former_spouse: is only for someone who is single",
        ),
        ({"people": [person(social_security={"former_spouse": {"status": "divorced"}})]}, "pia: is needed"),
        ({"incomes": [pension(0, by_age={})]}, "by_age: is empty"),
        ({"incomes": [pension(0, by_age={"soon": 1})]}, "by_age"),
        (
            {"incomes": [pension(1, offers=[{"name": "Joint"}, {"name": "joint "}])]},
            r"offers\[1\].name: is the name of another",
        ),
        ({"incomes": [pension(1, offers=[{"amount": 2}])]}, "name: needs a name"),
        ({"properties": [HOME | {"kind": "rental"}]}, "reverse_mortgage: applies only to home"),
    ],
)
def test_what_cannot_be_is_refused(parts, words):
    with pytest.raises(PlanError, match=words):
        still_plan(**parts)


def test_a_pension_follows_prices_until_it_starts_and_again_once_its_raises_begin():
    income = pension(10_000, from_age=57, raises_from_age=60)
    ledger = ledger_of(
        people=[person(55)],
        incomes=[income],
        market=still_market(inflation=0.1),
        withdrawals={"timing": "year_start"},
    )
    assert ledger.income[1:7] == pytest.approx([0, 12_100, 12_100, 12_100, 12_100, 13_310])


def test_a_fixed_raise_can_wait_too_and_never_follows_prices():
    income = pension(10_000, indexed=False, growth=0.03, raises_from_age=67)
    ledger = ledger_of(incomes=[income], market=still_market(inflation=0.1))
    assert ledger.income[:4] == pytest.approx([10_000, 10_000, 10_000, 10_300])


def test_a_pension_that_has_begun_keeps_its_amount_when_the_plan_is_rolled():
    income = pension(0, by_age={"60": 10_000, "70": 20_000}, lump_sum=5_000, offers=[{"name": "Other"}])
    plan = still_plan(people=[person(62)], incomes=[income])
    later = roll_forward(plan, absolute_month("2029-01"), [])
    assert simulate(later).ledger().income[0] == pytest.approx(12_000)
    assert (later.incomes[0].lump_sum, later.incomes[0].offers) == (0, ())


@pytest.mark.parametrize(
    ("late", "claim_at", "monthly"),
    [
        ({"pia": 2_000, "benefit": 1_400}, 67, 1_650),  # the 82.5% rule
        ({"pia": 2_000, "benefit": 1_800}, 67, 1_800),
        ({"pia": 2_000, "benefit": 1_400}, 60, 1_430),
        ({"pia": 2_000, "benefit": 2_480}, 67, 2_480),  # with the credits for waiting
        ({"benefit": 2_480}, 60, 0.715 * 2_480),
        ({"pia": 2_000}, None, 2_000 * (1 - 0.285 * 4 / 7)),  # at once, which is at 63
    ],
)
def test_a_late_spouse_s_benefit(late, claim_at, monthly):
    claim = {"survivor_claim_at": claim_at, "former_spouse": {"status": "died", **late}}
    assert ledger_of(people=[person(63, social_security=claim)]).social_security[8] == pytest.approx(
        12 * monthly
    )


def test_waiting_adds_nothing_to_a_divorced_spouse_s_half():
    claim = {"pia": 450, "claim_at": 70, "former_spouse": DIVORCED}
    benefits = ledger_of(people=[person(66, social_security=claim)]).social_security
    assert benefits[3:5] == pytest.approx([0, 18_000])


def test_just_over_the_cliff_the_self_employed_deduct_enough_to_keep_a_credit():
    work, tax = {"kind": "self_employment", "amount": 76_000}, {"aca_benchmark": 13_000}
    ledger = ledger_of(people=[person(60)], incomes=[work], tax=tax, accounts=[BANK])
    earnings = 76_000 * (1 - 0.9235 * 0.0765)
    assert (ledger.agi[0], ledger.aca_premium[0]) == pytest.approx((62_600, earnings - 62_600))


def test_under_the_cliff_they_deduct_what_they_pay_after_the_credit():
    work, tax = {"kind": "self_employment", "amount": 60_000}, {"aca_benchmark": 13_000}
    ledger = ledger_of(people=[person(60)], incomes=[work], tax=tax, accounts=[BANK])
    agi = 60_000 * (1 - 0.9235 * 0.0765) / 1.0996
    assert (ledger.agi[0], ledger.aca_premium[0]) == pytest.approx((agi, 0.0996 * agi), abs=0.01)


@pytest.mark.parametrize("timing", ["monthly", "year_start", "year_end"])
@pytest.mark.parametrize("rule", ["ordered", "optimized"])
def test_a_reverse_mortgage_pays_the_tax_too_from_october_and_for_a_survivor(timing, rule):
    result = simulate(
        still_plan(
            start="2026-10",
            people=[person(70, plan_to=72), person(70, plan_to=75)],
            incomes=[pension(30_000, survivor_share=1)],
            spending={"amount": 40_000, "survivor_share": 1},
            tax={"model": "flat", "rate": 0.1},
            withdrawals={"timing": timing, "rule": rule}
            | ({"may_cut": False} if rule == "optimized" else {}),
            properties=[HOME],
        )
    )
    assert result.ledger().borrowed == pytest.approx([3_250, *[13_000] * 4])
    assert (result.success_probability, result.bequest[50]) == (1, pytest.approx(450_000 - 55_250))
    assert sentences.reverse_mortgage(result).startswith(
        "The reverse mortgage is used in 100 of 100 futures, typically from 2026, at 70"
    )


def test_the_line_is_on_no_more_than_the_federal_limit():
    ledger = ledger_of(properties=[HOME | {"value": 3e6}], events=[{"amount": -1e6}])
    assert ledger.borrowed[0] == pytest.approx(0.4 * 1_249_125)


def test_nothing_is_borrowed_on_a_second_home_or_for_spending_that_may_be_cut():
    assert not ledger_of(properties=[{"value": 1}, HOME], spending={"amount": 9_000}).borrowed.any()
    flexible = {"rule": "guardrails", "amount": 40_000, "essential": 10_000}
    assert ledger_of(properties=[HOME], spending=flexible).borrowed[0] == pytest.approx(10_000)


def test_a_conversion_stops_at_its_limit_though_it_shrinks_the_rental_allowance():
    rental = {"kind": "rental", "value": 400_000, "upkeep": 20_000}
    ledger = ledger_of(
        incomes=[pension(90_000)],
        properties=[rental],
        accounts=[BANK, {"kind": "traditional", "balance": 500_000}],
        conversions={"rule": "fixed", "amount": 100_000, "magi_limit": 120_000},
        tax={},
    )
    # At 130,000 the allowance is down to 10,000.
    assert (ledger.agi[0], ledger.conversion[0]) == pytest.approx((120_000, 40_000), abs=0.1)
    assert ledger.returns[0].assessment.rental_loss_carried == pytest.approx(10_000, abs=0.1)


def test_the_part_of_a_rental_that_is_stepped_up_stops_its_old_depreciation():
    rental = {
        "kind": "rental",
        "value": 550_000,
        "basis": 275_000,
        "building": 275_000,
        "rent": 50_000,
        "sell_at": 75,
        "selling_cost": 0,
    }
    ledger = ledger_of(
        people=[person(70, plan_to=72), person(70)], properties=[rental], tax={}, accounts=[BANK]
    )
    assert ledger.agi[3] == pytest.approx(50_000 - 10_000 / 2 - 275_000 / 27.5)
    # Half of five years at 10,000, and three years at 10,000 on the new half.
    sale = ledger.returns[5].income
    assert (sale.gains, sale.unrecaptured_gain) == pytest.approx((137_500 + 55_000, 55_000))


def test_a_move_in_november_of_a_plan_that_starts_in_october():
    tax = living_in("NC", moves=[{"at_age": 65 + 10 / 12, "code": "FL"}])
    filed = ledger_of(start="2026-10", incomes=[pension(60_000)], tax=tax).returns[0]
    assert filed.assessment.charges.state_tax == pytest.approx(10 / 12 * 0.0399 * (60_000 - 12_750))


def test_a_worksheet_shows_each_state_s_share():
    ledger = ledger_of(
        incomes=[{"amount": 60_000}], tax=living_in("NC", moves=[{"at_age": 65.5, "code": "PA"}])
    )
    shares = [line.amount for line in ledger.worksheet(0) if line.label.startswith("Its share")]
    assert shares == pytest.approx([0.0399 * 47_250 / 2, 0.0307 * 30_000])


@pytest.mark.parametrize(("code", "recovered"), [("MA", 7_000), ("NJ", 7_000 * 20_000 / 107_000)])
def test_a_contribution_that_a_state_has_taxed_comes_back_untaxed(code, recovered):
    ira = {"kind": "traditional", "balance": 100_000, "contribution": 7_000}
    plan = still_plan(
        people=[person(60, retire_at=61, salary=50_000)], accounts=[ira, BANK], tax=living_in(code)
    )
    plan = edited(plan, {("conversions",): {"rule": "fixed", "amount": 20_000, "from_age": 61}})
    lines = [{line.label: line.amount for line in simulate(plan).ledger().worksheet(row)} for row in (0, 1)]
    assert lines[0]["Contributions that the state taxes"] == pytest.approx(7_000)
    assert lines[1]["Contributions already taxed"] == pytest.approx(-recovered)


@pytest.mark.parametrize(("plan_type", "added"), [("401k", 0), ("403b", 20_000)])
def test_new_jersey_taxes_all_deferrals_but_a_401k_s(plan_type, added):
    account = {"kind": "traditional", "workplace": True, "plan_type": plan_type, "contribution": 20_000}
    ledger = ledger_of(
        people=[person(55, retire_at=60, salary=100_000)], accounts=[account], tax=living_in("NJ")
    )
    assert {line.label: line.amount for line in ledger.worksheet(0)}[
        "State adjusted gross income"
    ] == pytest.approx(80_000 + added)


def test_california_taxes_what_an_hsa_earns():
    market = still_market(**{"yield": 0.02})
    ledger = ledger_of(accounts=[{"kind": "hsa", "balance": 100_000}], market=market, tax=living_in("CA"))
    assert {line.label: line.amount for line in ledger.worksheet(0)}[
        "HSA contributions and earnings"
    ] == pytest.approx(2_000)


def test_alabama_allows_a_whole_loss_in_its_year_and_none_later():
    rules = ledger_of(tax=living_in("AL")).returns[0].rules

    def state_agi(**lines):
        income = TaxableIncome(other=50_000.0, **lines)
        return rules.state.agi(income, rules.returns(income).read_by_state)

    assert (state_agi(gains=-20_000.0), state_agi(gains=-17_000.0, loss_carried_in=17_000.0)) == (
        30_000,
        50_000,
    )


def test_virginia_follows_a_federal_return_that_its_own_tax_tips_into_itemizing():
    home = {"value": 500_000, "property_tax": 14_000}
    ledger = ledger_of(
        people=[person(60)], incomes=[pension(120_000)], properties=[home], tax=living_in("VA")
    )
    assert ledger.state_tax[0] == pytest.approx(720 + 0.0575 * (120_000 - 14_000 - 930 - 17_000))


def test_what_a_reverse_mortgage_owes_stops_at_the_home_s_value_in_that_year_s_dollars():
    home = {"value": 100_000, "reverse_mortgage": {"share": 0.9, "real_rate": 0.2, "cost": 0}}
    plan = still_plan(properties=[home], spending={"amount": 90_000}, market=still_market(0, 0.05))
    assert simulate(plan).ledger().debt[9] == pytest.approx(100_000 * 1.05**10)


@pytest.mark.parametrize(("kind", "taxed"), [("traditional", 0), ("taxable", 50_000)])
def test_only_a_sum_that_goes_into_a_pre_tax_account_escapes_its_tax(kind, taxed):
    event = {"amount": 50_000, "at_age": 65, "account": 0, "taxed_as": "ordinary"}
    plan = still_plan(accounts=[{"kind": kind, "balance": 1}], events=[event], tax={"model": "us"})
    assert simulate(plan).ledger().agi[0] == pytest.approx(taxed)
