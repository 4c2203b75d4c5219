"""The names, signatures, commands and flags that people's scripts rely on. Add to them; never change one."""

import dataclasses
import inspect

import click
import pytest

import outlast
from outlast.cli import main
from outlast_desktop import app

SIGNATURES = {
    "load_plan": "path",
    "parse_plan": "data",
    "save_plan": "plan, path",
    "simulate": "plan, *, keep_paths=False, progress=...",
    "federal_tax": "*, year, filing_status, age, spouse_age=None, wages=0.0, interest=0.0, "
    "qualified_dividends=0.0, long_term_gains=0.0, retirement_income=0.0, social_security=0.0",
    "solve_funding": "*, balances, growth, target, brackets, earned_income=0.0, other_income=0.0, "
    "liabilities=0.0, rmd_fraction=0.0, basis_ratio=1.0, gains_rate=0.0, deposit_limit=0.0, shortfall_weight=500.0",
}
ATTRIBUTES = {
    "Cancelled": "",
    "FundingPlan": "consumption bequest balances withdrawals deposits conversions taxes",
    "Plan": "to_data sha256",
    "PlanError": "reason path file",
    "Result": "plan plan_hash version paths seed path_labels years ages success_probability standard_error "
    "wealth spending terminal_wealth bequest ruin cuts max_drawdown spending_volatility full_paths path_at ledger",
}
RUNS = "--json --paths --seed --csv"
COMMANDS = {
    "example": "FILE --name",
    "run": f"PLAN {RUNS}",
    "ledger": "PLAN --percentile --typical --worksheets --paths --seed",
    "compare": f"A B {RUNS}",
    "safe-spending": f"PLAN --target {RUNS}",
    "retire": f"PLAN --target --wealth-at --percentile {RUNS}",
    "four-futures": f"PLAN {RUNS}",
    "sensitivity": f"PLAN {RUNS}",
    "heatmap": f"PLAN --vary --steps --wealth-at --percentile {RUNS}",
    "claim": f"PLAN {RUNS}",
    "scenarios": f"PLAN {RUNS}",
    "strategies": f"PLAN {RUNS}",
    "optimize": f"PLAN {RUNS}",
    "import-history": "CSV --into --model --use --unit --basis --name --inflation --json",
}


def test_the_public_names():
    assert set(outlast.__all__) == {*SIGNATURES, *ATTRIBUTES, "__version__"}


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    plain = [
        parameter.replace(
            annotation=parameter.empty,
            default=... if inspect.isfunction(parameter.default) else parameter.default,
        )
        for parameter in inspect.signature(getattr(outlast, name)).parameters.values()
    ]
    assert str(inspect.Signature(plain)).replace("Ellipsis", "...") == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    kind = getattr(outlast, name)
    present = set(dir(kind("") if issubclass(kind, Exception) else kind))
    present |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    assert set(ATTRIBUTES[name].split()) <= present


def test_commands_and_flags():
    context = click.Context(main)
    found = {
        name: {
            word
            for parameter in main.get_command(context, name).params
            for word in (
                parameter.opts if isinstance(parameter, click.Option) else [parameter.human_readable_name]
            )
        }
        for name in main.list_commands(context)
    }
    assert found == {name: set(words.split()) for name, words in COMMANDS.items()}


def test_the_windows_flags(capsys):
    with pytest.raises(SystemExit):
        app.main(["--help"])
    assert "outlast [-h] [--version] [--self-test FOLDER] [PLAN]" in capsys.readouterr().out
