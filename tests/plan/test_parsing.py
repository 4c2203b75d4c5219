"""What a plan means when keys are left out, and what is said when one is wrong."""

import math

import pytest

from outlast.plan import limits, migrations, parse_plan
from outlast.plan.data import value_at
from tests.plan.samples import SMALLEST, refusal


def born(**fields):
    return {"people": [{"born": "1968-03-14", **fields}]}


def correlated(matrix):
    return {"market": {"correlation": matrix}}


BAD = [
    ({"format": 4}, "format: this plan has format 4, from a newer Outlast"),
    ({"format": 4, "new_key": 1}, "format: this plan has format 4, from a newer Outlast"),
    ({"format": "1"}, "format: is missing or wrong"),
    ({"format": True}, "format: is missing or wrong"),
    ({"start": "January 2027"}, 'start: must be a year and month, such as "2027-01"'),
    ({"start": "1927-01"}, "start: must be in a year from 2024 to 2100"),
    ({"Acounts": []}, 'Acounts: is not a known key: did you mean "accounts"?'),
    ({"people": [{"borne": "1968-03-14"}]}, 'people[0].borne: is not a known key: did you mean "born"?'),
    (
        {"simulation": {"color": 1}},
        "simulation.color: is not a known key: remove it, or use one of paths, ",
    ),
    ({"spending": {"rate": 0.04}}, 'spending.rate: applies only when "rule" is "percent" or "floor_ceiling"'),
    ({"spending": {"rule": "pct"}}, "spending.rule: must be one of: constant, percent, "),
    ({"spending": {"rule": "percent"}}, "spending.amount: is missing: a flexible rule needs"),
    ({"spending": 80_000}, "spending: must be an object in { }, not 80000"),
    ({"spending": {"amount": math.nan}}, "spending.amount: must be a finite number, not NaN"),
    ({"spending": {"amount": math.inf}}, "spending.amount: must be a finite number, not Infinity"),
    ({"spending": {"amount": 10**400}}, "spending.amount: is too large a number"),
    ({"spending": {"amount": "80,000"}}, 'spending.amount: must be a number, not "80,000"'),
    ({"spending": {"amount": True}}, "spending.amount: must be a number, not true"),
    ({"spending": {"amount": -1}}, "spending.amount: must be at least 0, not -1"),
    ({"name": "\ud800"}, "name: holds half of a \\u character code"),
    ({"people": []}, "people: must not be empty"),
    ({"people": [{}]}, "people[0].born: is missing"),
    (born(born="03/14/1968"), "people[0].born: must be a real date"),
    (born(born="1968-02-30"), "people[0].born: must be a real date"),
    (born(born="2068-03-14"), "people[0].born: must be before the plan starts"),
    (born(plan_to=50), "people[0].plan_to: must be above this person's age"),
    (born(plan_to=121), "people[0].plan_to: must be at most 120"),
    (born(retire_at=96), "people[0].retire_at: is after the age planned to"),
    (born(social_security={"claim_at": 61}), "people[0].social_security.claim_at: must be at least 62"),
    (
        {"incomes": [{"from_age": 70, "until_age": 65}]},
        "incomes[0].until_age: must be above the age it runs from",
    ),
    ({"events": [{"at_age": 2035}]}, 'events[0].at_age: must be an age from 0 to 120, "retirement", or'),
    ({"accounts": [{"owner": 1}]}, "accounts[0].owner: is a second person, but the plan has only one"),
    ({"accounts": [{"owner": 2}]}, "accounts[0].owner: must be 0, the first person, or 1, the second"),
    ({"accounts": [{"kind": "401k"}]}, 'accounts[0].kind: must be "taxable", "traditional", "roth" or "hsa"'),
    ({"accounts": [{"kind": "roth", "opened": 24}]}, "accounts[0].opened: must be a year of four digits"),
    (
        {"accounts": [{"kind": "roth", "past_conversions": {"0024": 1}}]},
        "accounts[0].past_conversions.0024: this key must be a year",
    ),
    (
        {"portfolio": {"allocation": {"stocks": 0.6, "bonds": 0.3}}},
        "portfolio.allocation: the weights add up to 90%",
    ),
    (
        {"portfolio": {"allocation": {"stocks": 60, "bonds": 40}}},
        "portfolio.allocation.stocks: must be at most 100%, not 6000% (in a file, 100% is 1)",
    ),
    ({"portfolio": {"allocation": {"gold": 1}}}, 'portfolio.allocation: holds "gold", which is not among'),
    (
        correlated([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]),
        "market.correlation: these correlations cannot",
    ),
    (correlated([[1, 0.1, 0], [0.2, 1, 0], [0, 0, 1]]), "market.correlation: must be symmetric"),
    (correlated([[1, 0], [0, 1]]), "market.correlation: must have 3 rows of 3 numbers"),
    (correlated([[1, 0], [0]]), "market.correlation: must have 2 rows of 2 numbers"),
    ({"market": {"stress": [{"kind": "crash", "loss": 1}]}}, "market.stress[0].loss: must be at most 99%"),
    ({"tax": {"state": {"rate": 0.5}}}, "tax.state.rate: must be at most 30%"),
    ({"simulation": {"paths": 200_001}}, "simulation.paths: must be at most 200,000, not 200,001"),
    ({"simulation": {"paths": 2.5}}, "simulation.paths: must be a whole number, not 2.5"),
    ({"scenarios": [{"name": "A", "plan": SMALLEST | {"name": 1}}]}, "scenarios[0].plan.name: must be text"),
    ({"name": "x" * 201}, "name: is too long: shorten it to 200 characters"),
    ({"people": SMALLEST["people"] * 3}, "people: is too long: shorten it to 2 entries"),
    ({"accounts": [{}] * 41}, "accounts: is too long: shorten it to 40 entries"),
    ({"events": [{}] * 201}, "events: is too long: shorten it to 200 entries"),
    (
        {"market": {"assets": [{"name": str(n)} for n in range(13)]}},
        "market.assets: is too long: shorten it to 12",
    ),
]


@pytest.mark.parametrize(("parts", "message"), BAD, ids=[message[:50] for _, message in BAD])
def test_a_wrong_value_is_named_with_its_fix(parts, message):
    assert refusal(parts).startswith(message)


@pytest.mark.parametrize(
    ("parts", "most"),
    [
        ({"accounts": [{}] * 40}, 104_100),  # 1e9 / (120 years × 40 accounts × 2 assets)
        ({"withdrawals": {"rule": "optimized"}}, 16_600),  # 2e6 / 120 years
    ],
)
def test_a_run_too_large_as_a_whole_is_told_how_many_futures_fit(parts, most):
    parts = parts | born(born="2027-01-01", plan_to=120)
    message = refusal(parts | {"simulation": {"paths": most + 100}})
    assert message.startswith("simulation.paths: is too many futures for 120 years")
    assert message.endswith(f"lower it to {most:,} or fewer")
    assert parse_plan(SMALLEST | parts | {"simulation": {"paths": most}}).simulation.paths == most


def test_a_message_is_one_short_line_whatever_the_file_holds():
    message = refusal({"\x1b[31m\n" + "x" * 100_000: 1})
    assert message.isprintable()
    assert len(message) < 320


DEFAULTS = {
    ("accounts", 0, "owner"): 0,
    ("accounts", 0, "balance"): 0,
    ("accounts", 0, "basis"): None,
    ("accounts", 0, "allocation"): None,
    ("incomes", 0, "indexed"): True,
    ("incomes", 0, "taxable_share"): 1,
    ("incomes", 0, "from_age"): None,
    ("incomes", 0, "until_age"): None,
    ("expenses", 0, "owner"): None,
    ("events", 0, "taxed_as"): "none",
    ("spending", "rule"): "constant",
    ("spending", "amount"): 0,
    ("spending", "survivor_share"): 0.75,
    ("withdrawals",): {
        "rule": "ordered",
        "order": ["taxable", "traditional", "hsa", "roth"],
        "timing": "monthly",
        "harvest_gains": False,
        "harvest_losses": False,
    },
    ("conversions", "rule"): "none",
    ("portfolio", "rebalancing"): {"rule": "calendar", "months": [1, 7]},
    ("portfolio", "expense_ratio"): 0,
    ("portfolio", "aum_fee"): 0,
    ("portfolio", "advisory_fee"): 0,
    ("market", "model"): "normal",
    ("market", "inflation"): {"mean": 0.03, "volatility": 0.01, "reversion": 0.5},
    ("market", "correlation"): [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    ("tax", "model"): "us",
    ("tax", "state", "rate"): 0,
    ("tax", "heir_tax_rate"): 0.24,
    ("simulation",): {
        "paths": 5000,
        "seed": 42,
        "sampling": "random",
        "antithetic": False,
        "lifespan": "fixed",
    },
}


@pytest.mark.parametrize(
    "empty", [(), ("spending", "withdrawals", "conversions", "market", "tax", "simulation")]
)
def test_defaults(empty):
    items = {name: [{}] for name in ("accounts", "incomes", "expenses", "events")}
    data = parse_plan(SMALLEST | items | {part: {} for part in empty}).to_data()
    assert {path: value_at(data, path) for path in DEFAULTS} == DEFAULTS
    assert [asset["name"] for asset in data["market"]["assets"]] == ["stocks", "bonds", "cash"]


def test_defaults_apply_key_by_key():
    market = {"assets": [{"name": "stocks"}, {"name": "bonds"}], "inflation": {"mean": 0.02}}
    data = parse_plan(SMALLEST | {"market": market}).to_data()["market"]
    assert data["inflation"] == {"mean": 0.02, "volatility": 0.01, "reversion": 0.5}
    assert data["correlation"] == [[1, 0], [0, 1]]
    assert data["assets"][0]["yield"] == 0


def test_a_claim_after_the_end_is_valid():
    plan = parse_plan(SMALLEST | born(retire_at=60, plan_to=65, social_security={"pia": 1, "claim_at": 70}))
    assert plan.people[0].social_security.claim_at == 70


def test_whole_numbers_may_be_written_with_a_point():
    plan = parse_plan(SMALLEST | {"format": 1.0, "simulation": {"paths": 2e5}})
    assert plan.sha256 == parse_plan(SMALLEST | {"simulation": {"paths": limits.PATHS}}).sha256


def test_migrations_run_in_order_from_the_files_format(monkeypatch):
    monkeypatch.setattr(migrations, "FORMAT", 4)
    for old in (1, 2, 3):
        monkeypatch.setitem(
            migrations.MIGRATIONS, old, lambda data, old=old: data | {"name": f"{data['name']}{old}"}
        )
    assert migrations.migrated({"format": 2, "name": "through "}) == {"format": 4, "name": "through 23"}


def test_a_scenario_has_a_format_of_its_own():
    plan = parse_plan(SMALLEST | {"format": 2, "scenarios": [{"name": "Old", "plan": SMALLEST}]})
    assert plan.scenarios[0].plan.format == 3
    newer = {"scenarios": [{"name": "New", "plan": SMALLEST | {"format": 4}}]}
    assert refusal(newer).startswith("scenarios[0].plan.format: this plan has format 4, from a newer Outlast")
