import csv
import json
from dataclasses import replace
from typing import get_args

import pytest
from click.testing import CliRunner

from outlast import save_plan, simulate
from outlast.cli.questions import command_for
from outlast.edits.scenarios import with_scenario_saved
from outlast.plan import edited, parse_plan
from outlast.questions.core.question import Option, OptionKind
from tests.plans import cases, person, still_plan
from tests.questions.plans import YEARS_OF_SPENDING, short_plan

VARY = ["--vary", "spending.amount=50000:70000", "--vary", "tax.rate"]


def rows(file):
    return list(csv.DictReader(file.read_text(encoding="utf-8-sig").splitlines()))


def test_safe_spending(cli, tmp_path):
    case = cases("decisions.json")[1]
    expected, tolerance = case["expect"]["amount"]
    answer = cli(case["command"], parse_plan(case["plan"]), "--json", "--csv", tmp_path)
    assert answer["amount"] == pytest.approx(expected, abs=tolerance)
    assert {"spending": f"{answer['amount']:.2f}", "success": "1"} in rows(tmp_path / "safe_spending.csv")


def test_an_answer_that_does_not_exist_is_null(cli):
    plan = still_plan(people=[person(plan_to=67)], expenses=[{"amount": 1_000}])
    assert cli("safe-spending", plan, "--json")["amount"] is None
    assert cli("retire", plan, "--json")["retire_at"] is None
    assert cli("claim", plan, "--json")["safest"] is None
    assert "retired already" in cli("retire", plan).stdout
    assert "no scenarios" in cli("scenarios", plan).stdout
    assert "no difference" in cli("four-futures", plan).stdout


def test_retire(cli, tmp_path):
    plan = short_plan()
    answer = cli(
        "retire", plan, "--json", "--target", 0.9, "--wealth-at", 70, "--percentile", 10, "--csv", tmp_path
    )
    result = simulate(edited(plan, {("people", 0, "retire_at"): answer["retire_at"][0]}))
    assert (
        answer["success_probability"]
        == answer["applied"]["success_probability"]
        == result.success_probability
    )
    (cell,) = (
        row
        for row in rows(tmp_path / "retirement_ages.csv")
        if (float(row["people[0].retire_at"]), float(row["spending.amount"]))
        == (answer["retire_at"][0], 60_000)
    )
    assert float(cell["wealth_p10_at_70"]) == pytest.approx(result.wealth.real[10][10], abs=1)


def test_heatmap(cli):
    plan = short_plan()
    assert "tax.rate" in cli("heatmap", plan).stdout
    cells = cli("heatmap", plan, *VARY, "--steps", 3, "--json")["cells"]
    assert [(cell["spending.amount"], cell["tax.rate"]) for cell in cells][::4] == [
        (50_000, 0.13),
        (60_000, 0.15),
        (70_000, 0.17),
    ]
    assert cells[4]["success"] == simulate(plan).success_probability


def test_sensitivity_four_futures_and_claim_for_people(cli):
    plan = short_plan(
        people=[person(69, plan_to=76, social_security={"pia": 2_000})], spending={"amount": 100_000}
    )
    assert "matters most" in cli("sensitivity", plan).stdout.splitlines()[0]
    assert "Pessimistic" in cli("four-futures", plan).stdout
    assert "Average left to heirs" in cli("claim", plan).stdout


def test_a_scenario_s_name_stays_text(cli, tmp_path):
    plan = edited(with_scenario_saved(short_plan(), "=1+1 [red]"), {("spending", "amount"): 70_000})
    assert "=1+1 [red]" in cli("scenarios", plan, "--csv", tmp_path).stdout
    assert [row["scenario"] for row in rows(tmp_path / "scenarios.csv")] == ["Current plan", "'=1+1 [red]"]
    assert rows(tmp_path / "scenario_differences.csv")[0]["'=1+1 [red]"] == "$60,000 a year"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["safe-spending", "--target", "95"], "write 95% as 0.95"),
        (["retire", "--target", "nan"], "--target"),
        (["retire", "--wealth-at", "99"], "from 60 to 72"),
        (["heatmap", "--vary", "tax.rate"], "twice"),
        (["heatmap", "--vary", "tax.rate", "--vary", "tax.rate"], "two different"),
        (["heatmap", "--vary", "tax.state.rate", "--vary", "tax.rate"], "no input of this plan"),
        (["heatmap", "--vary", "tax.rate=10:20", "--vary", "spending.amount"], "from 0 to 0.9"),
        (["heatmap", "--vary", "tax.rate=nan", "--vary", "spending.amount"], "such as tax.rate=0.09:0.21"),
        (["heatmap", *VARY, "--steps", "13"], "--steps"),
    ],
)
def test_bad_input(cli, words, said):
    assert said in cli(words[0], short_plan(), *words[1:], status=2).stderr


def test_a_declared_question_is_a_command_with_its_flags_json_and_files(tmp_path):
    save_plan(short_plan(), tmp_path / "plan")
    command, words = (
        command_for(YEARS_OF_SPENDING),
        [str(tmp_path / "plan"), "--json", "--csv", str(tmp_path)],
    )
    printed = json.loads(CliRunner().invoke(command, [*words, "--share", "0.3"]).stdout)
    assert (printed["cost"], printed["applied"]["change"]) == (180_000, "Spend $1 a year")
    assert (tmp_path / "cost.csv").read_text(encoding="utf-8-sig").split() == ["cost", "180000.00"]
    assert CliRunner().invoke(command, [*words, "--share", "10"]).exit_code == 2


@pytest.mark.parametrize("kind", get_args(OptionKind))
def test_every_kind_of_option_has_a_flag(kind):
    plain = command_for(replace(YEARS_OF_SPENDING, options=()))
    command = command_for(replace(YEARS_OF_SPENDING, options=(Option("own", kind, "Own"),)))
    assert len(command.params) > len(plain.params) or kind == "paths"


def test_the_flag_overrides_the_plan_s_target_which_overrides_the_usual_one(cli):
    plan = short_plan(advice={"target": 0.7})
    runs = ([short_plan()], [plan], [plan, "--target", "0.95"])
    assert [cli("safe-spending", *words, "--json")["target"] for words in runs] == [0.95, 0.7, 0.95]
