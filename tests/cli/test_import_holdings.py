import json
import shlex
from datetime import date
from pathlib import Path

import pytest
from click.testing import CliRunner

from outlast.cli.import_holdings import import_holdings
from outlast.plan import load_plan, save_plan
from outlast.plan.io.examples import load_example
from outlast.plan.limits import current_month
from tests.plans import couple_plan

SAMPLES = Path(__file__).parents[1] / "data" / "holdings"
FOUR, OPTION = "fidelity_four_accounts.csv", "schwab_all_accounts_option.csv"


@pytest.fixture
def plan_file(tmp_path):
    save_plan(couple_plan(), tmp_path / "mine.outlast")
    return tmp_path / "mine.outlast"


def run(name, options="", into=None, status=0):
    words = [str(SAMPLES / name), *shlex.split(options), *(["--into", str(into)] if into else [])]
    done = CliRunner().invoke(import_holdings, words, catch_exceptions=False)
    assert done.exit_code == status, done.stderr
    return done


def test_the_preview_shows_the_check_and_what_is_not_classified():
    shown = run(OPTION).stdout
    assert all(words in shown for words in ("$104,205", "Matches the file's total", "SPDR GOLD SHARES (GLD)"))


def test_answers_show_in_the_json():
    done = run("vanguard_brokerage.csv", "--json --kind 0703=roth --holding vthrx=60/35/5")
    account = json.loads(done.stdout)["accounts"][2]
    assert (account["kind"], account["unclassified"]) == ("roth", [])
    assert account["mix"] == {"stocks": 0.6, "bonds": 0.35, "cash": 0.05}


def test_accounts_are_matched_the_next_time(plan_file):
    answers = "--account 1=Brokerage --account 2=3 --account 0103=new --owner 3=Partner --owner 4=1"
    run(FOUR, answers, plan_file)
    first = load_plan(plan_file)
    assert [(each.last_four, each.balance, each.owner) for each in first.accounts] == [
        ("0101", 250240.63, 0),
        (None, 750_000, 0),
        ("0102", 106207.8, 1),
        ("0103", 408845.43, 1),
        ("0104", 29915.17, 0),
    ]
    assert "200000103" not in plan_file.read_text()
    assert "Updated 4 accounts" in run(FOUR, into=plan_file).stderr
    assert load_plan(plan_file) == first


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (FOUR, "", "Which account is Individual - TOD ...0101?"),
        (OPTION, "--account 1=skip --account 2=new --owner 2=1", "What kind of account is Rainy Day"),
        (OPTION, "--account 1=skip --account 2=new --kind 2=roth", "Whose is Rainy Day"),
        (OPTION, "--account 1=1 --account 2=skip", 'What is in "GLD"'),
        (OPTION, "--account 1=3 --account 2=skip --keep-mix", "is taxable, but Roth IRA in the plan is Roth"),
        (OPTION, "--account 9=1", "a number from 1 to 2"),
        (OPTION, "--account 1=Nowhere", "new or skip"),
        (OPTION, "--kind 2=pension", "taxable, traditional, roth or hsa"),
        (OPTION, "--holding GLD=60/60", "add up to 100"),
        (OPTION, "--holding NONE=cash", "a ticker or name in the file"),
        ("fidelity_history.csv", "", "only transactions"),
        ("absent.csv", "", "cannot be read"),
    ],
)
def test_a_refusal_leaves_the_plan_as_it_was(plan_file, name, options, message):
    before = plan_file.read_bytes()
    assert message in run(name, options, plan_file, status=2).stderr
    assert plan_file.read_bytes() == before


def test_a_file_that_does_not_add_up_needs_consent(plan_file, tmp_path):
    file = tmp_path / "short.csv"
    file.write_text("Account: Roth IRA\nSymbol,Value\nVTI,500\nTotal,900\n")
    assert "--ignore-totals" in run(file, "--account 1=3", plan_file, status=2).stderr
    run(file, "--account 1=3 --ignore-totals", plan_file)
    assert load_plan(plan_file).accounts[2].balance == 500


def test_an_old_plan_can_be_moved_to_this_month_with_a_checkin(tmp_path):
    old, file = load_example("couple", date(2024, 3, 1)), tmp_path / "old.outlast"
    save_plan(old, file)
    assert "--move-start" in run("etrade_portfolio.csv", "--account 1=1", file).stderr
    save_plan(old, file)
    run("etrade_portfolio.csv", "--account 1=1 --move-start", file)
    plan = load_plan(file)
    assert (plan.start_month, plan.accounts[0].balance, plan.accounts[0].basis) == (
        current_month(),
        182949.96,
        158583.79,
    )
    assert [(each.month, each.wealth) for each in plan.checkins] == [("2024-03", old.savings)]


def test_a_row_in_doubt_is_asked_and_the_household_mix_takes_in_earlier_imports(tmp_path):
    file, plan = tmp_path / "ours.csv", tmp_path / "plan.outlast"
    save_plan(couple_plan(), plan)

    def run(*options):
        return CliRunner().invoke(
            import_holdings, [str(file), "--into", str(plan), "--household-mix", *options]
        )

    file.write_text("Account,Description,Value\nJoint,VTI,10000\nJoint,VOO,20000\nJoint,Harbor,30000\n")
    assert "--row 4=count or --row 4=skip" in run("--account", "1=1").output
    assert run("--account", "1=1", "--row", "4=skip").exit_code == 0
    assert run().exit_code == 0  # both answers were kept
    file.write_text("Account,Description,Value\nMy IRA,BND,90000\nHSA,Cash,2000\n")
    assert run("--account", "1=2", "--account", "2=new", "--owner", "2=1").exit_code == 0
    revised = load_plan(plan)
    assert revised.portfolio.allocation == {"stocks": 0.25, "bonds": 0.75}
    assert [each.allocation for each in revised.accounts] == [None, None, None, {"cash": 1.0}]
    assert "give one of them" in run("--keep-mix").output
