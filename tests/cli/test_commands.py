import csv
import io
from pathlib import Path

import pytest

import outlast
from outlast.plan import edited
from tests.plans import couple_plan, person, still_market, still_plan

TEN_YEARS = [person(plan_to=75)]


def saver(balance=100_000, spending=6_000, **parts):
    accounts = [{"name": "=1+1", "balance": balance}]
    return still_plan(**{"people": TEN_YEARS, "accounts": accounts, "spending": {"amount": spending}} | parts)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_run_gives_the_library_s_figures_with_the_paths_and_seed_asked_for(cli):
    got = cli("run", couple_plan(), "--json", "--paths", 50, "--seed", 7)
    result = outlast.simulate(couple_plan(simulation={"paths": 50, "seed": 7}))
    assert (got["paths"], got["seed"], got["plan_hash"]) == (50, 7, result.plan_hash)
    assert got["success_probability"] == result.success_probability
    for kind in ("real", "nominal"):
        assert list(got["terminal_wealth"][kind]) == ["p1", "p5", "p10", "p25", "p50", "p75", "p90", "p95"]


def test_results_go_to_standard_output_and_warnings_to_standard_error(cli):
    done = cli("run", saver(name="[bold]Mine\x1b[2J"))
    assert done.stdout.startswith("[bold]Mine [2J\nYour money lasts in all 2 futures tested.")
    assert "$40,000" in done.stdout
    assert "Warning" in done.stderr  # $6,000 looks like a monthly amount
    assert "Warning" not in done.stdout


def test_run_writes_csv_files(cli):
    cli("run", saver(name="=1+1"), "--csv", "out")
    read = {file.stem: rows(file.read_text(encoding="utf-8-sig")) for file in Path("out").iterdir()}
    assert read["summary"][0] == {"measure": "name", "value": "'=1+1"}
    assert read["percentiles"][-1]["wealth_real_p50"] == read["paths"][0]["final_wealth"] == "40000.00"
    assert (
        [row["age"] for row in read["ruin"]]
        == [row["age"] for row in read["ledger"]]
        == list(map(str, range(65, 75)))
    )


def test_the_ledger_is_csv_with_a_row_a_year(cli):
    ledger = rows(cli("ledger", saver()).stdout)
    assert [float(row["end_balance"]) for row in ledger] == list(range(94_000, 39_999, -6_000))
    assert {row["withdrawal: =1+1"] for row in ledger} == {"6000.00"}


def test_the_ledger_of_a_higher_percentile_ends_richer(cli):
    plan = saver(market=still_market(0.05, volatility=0.1), simulation={"paths": 21})
    ends = [
        float(rows(cli("ledger", plan, "--percentile", level).stdout)[-1]["end_balance"])
        for level in (0, 50, 100)
    ]
    assert ends[0] < ends[1] < ends[2]
    assert ends[1] == pytest.approx(cli("run", plan, "--json")["terminal_wealth"]["nominal"]["p50"], abs=0.01)


def test_the_typical_ledger_keeps_closer_to_the_median_than_the_one_that_ends_on_it(cli):
    plan = saver(market=still_market(0.05, volatility=0.1), simulation={"paths": 2001})
    medians = outlast.simulate(plan).wealth.nominal[50]

    def straying(*flags):
        ends = [float(row["end_balance"]) for row in rows(cli("ledger", plan, *flags).stdout)]
        return abs(ends / medians - 1).mean()

    assert straying("--typical") < straying()
    assert "only one of" in cli("ledger", plan, "--typical", "--percentile", 50, status=2).stderr


def test_worksheets_end_each_year_on_the_ledger_s_tax(cli):
    plan = saver(incomes=[{"amount": 10_000}], tax={"model": "flat", "rate": 0.2})
    lines = rows(cli("ledger", plan, "--worksheets").stdout)
    assert [line["amount"] for line in lines if line["item"].startswith("Paid")] == ["2000.00"] * 10


def test_history_names_the_start_dates_that_fail(cli):
    plan = still_plan(
        accounts=[{"balance": 1e6}],
        spending={"amount": 45_000},
        market={"model": "history"},
        portfolio={},
    )
    assert "1966" in cli("run", plan, "--json")["failing_starts"]
    done = cli("run", plan, "--paths", 10)
    assert "of 69 start dates in history" in done.stdout
    assert "The worst is 1966." in done.stdout
    assert "--paths is not used" in done.stderr


@pytest.mark.parametrize(
    ("a", "b", "ratio", "larger"),
    [(100_000, 120_000, 1.5, 1), (100_000, 0, 0, 0), (0, 0, 1, 0), (0, 100_000, None, 1)],
)
def test_compare_gives_b_over_a_even_when_nothing_is_left(cli, a, b, ratio, larger):
    got = cli("compare", saver(a), saver(b), "--json")
    assert got["bequest_ratio"] == dict.fromkeys(("p1", "p5", "p50", "p95", "p99"), pytest.approx(ratio))
    assert got["share_larger"] == larger


def test_compare_runs_both_plans_on_the_first_one_s_draws(cli):
    a = saver(market=still_market(0.05, volatility=0.1), simulation={"paths": 20, "antithetic": True})
    b = edited(a, {("simulation",): {"paths": 7, "seed": 1}})
    assert "B leaves the same as A in every future" in cli("compare", a, b).stdout
    assert "share a seed but not their futures" in cli("compare", a, saver()).stderr


def test_compare_refuses_futures_that_cannot_be_paired(cli):
    history = saver(market={"model": "history"}, portfolio={})
    longer = edited(history, {("people", 0, "plan_to"): 80})
    for b in (saver(), longer):
        assert "plan2.outlast: market" in cli("compare", history, b, status=2).stderr


def test_optimize_says_what_to_take_this_year(cli):
    got = cli("optimize", saver(), "--json")
    assert got["this_year"]["withdrawals"] == {"=1+1": pytest.approx(6_000)}
    assert [year["year"] for year in got["yearly_plan"]] == list(range(2026, 2036))
    assert "Take $6,000 from =1+1." in cli("optimize", saver()).stdout


def test_strategies_names_the_winner(cli):
    assert cli("strategies", saver(), "--json")["winner"] == "ordered"
    assert cli("strategies", saver()).stdout.startswith(
        "Your strategy is already the best: “One account after another”."
    )


def test_an_example_can_be_run_and_is_never_written_over_a_file(cli):
    cli("example", "mine.outlast", "--name", "fire")
    before = Path("mine.outlast").read_bytes()
    assert cli("run", "mine.outlast", "--paths", 2, "--json")["paths"] == 2
    assert "already exists" in cli("example", "mine.outlast", status=2).stderr
    assert Path("mine.outlast").read_bytes() == before
