"""Random valid plans that between them use every part of the simulation."""

import random

import numpy as np

from outlast.law.states.catalog import state_names
from outlast.plan import parse_plan
from outlast.plan.fields import fields_of
from outlast.plan.schema.market import US_ASSETS
from outlast.plan.schema.so_far import YearSoFar


def random_plan(seed, **parts):
    dice = random.Random(seed)
    either = dice.choice

    def dollars(most):
        return either([0, dice.uniform(0, most), dice.uniform(0, most)])

    def someone():
        age = dice.randrange(45, 85)
        return {
            "born": f"{2026 - age}-{dice.randint(1, 12):02}-{dice.randint(1, 28):02}",
            "retire_at": age + dice.uniform(-2, 6),
            "plan_to": age + dice.uniform(7, 14),
            "salary": dollars(150_000),
            "social_security": {"pia": dollars(3_000), "claim_at": dice.uniform(62, 70)},
        }

    people = [someone() for _ in range(dice.randint(1, 2))]
    age = 2026 - int(people[0]["born"][:4])

    def account():
        kind = either(["taxable", "traditional", "roth", "hsa"])
        return {
            "kind": kind,
            "owner": dice.randrange(len(people)),
            "balance": dollars(700_000),
            "basis": dollars(300_000) if kind in ("taxable", "roth") else None,
            "workplace": kind == "traditional" and either([True, False]),
            "december_balance": either([None, dollars(700_000)]) if kind == "traditional" else None,
            "rmd_taken": dollars(9_000) * (kind == "traditional"),
            "contribute_until": either([None, None, age + 4]),
            "contribution": dollars(15_000),
            "employer_match": dollars(4_000),
            "allocation": either([None, None, {"stocks": 0.3, "cash": 0.7}]),
            "collar": either([None] * 7 + [{}]),
        }

    tax = either(
        [
            {"model": "none"},
            {"model": "flat"},
            {
                "model": "custom",
                "brackets": [[0, 0.1], [4e4, 0.22], [1e5, 0.4]],
                "gains_brackets": [[0, 0.15]],
            },
            {"model": "us"},
            {
                "model": "us",
                "aca_benchmark": 11_000,
                "state": {"rate": 0.05},
                "income_so_far": either([None, dollars(90_000)]),
                "prior_joint": either([None, True, False]),
                "irmaa_appeal": either([True, False]),
            },
        ]
    )
    conversions = [{"rule": "none"}, {"rule": "fixed", "amount": 40_000, "from_age": "retirement"}]
    if tax["model"] in ("us", "custom"):
        named = ["aca", "irmaa"] if parts.get("tax", tax)["model"] == "us" else []
        conversions.append({"rule": "fill_bracket", "magi_limit": either([None, 90_000, *named])})
    plan = {
        "format": 3,
        "start": either(["2026-01", "2026-05", "2026-12"]),
        "people": people,
        "accounts": [account() for _ in range(dice.randrange(6))],
        "incomes": [
            {
                "kind": either(["pension", "annuity", "work", "social_security", "other"]),
                "amount": dollars(40_000),
                "from_age": either([None, "retirement", age + 3.5]),
                "indexed": either([True, False]),
                "survivor_share": 0.5,
            }
            for _ in range(dice.randrange(3))
        ],
        "expenses": [{"amount": dollars(20_000), "until_age": age + 5, "medical": either([True, False])}],
        "events": [
            {"amount": dollars(200_000), "at_age": age + 2, "taxed_as": either(["none", "ordinary", "gain"])},
            {"amount": -dollars(200_000), "at_age": age + dice.uniform(1, 8)},
        ],
        "spending": {
            "rule": either(["constant", "constant", "percent", "floor_ceiling", "vpw", "guardrails"]),
            "amount": dice.uniform(0, 150_000),
            "while_working": either([None, dollars(120_000)]),
        },
        "withdrawals": {
            "rule": either(["ordered", "proportional"]),
            "order": dice.sample(["taxable", "traditional", "roth", "hsa"], 4),
            "timing": either(["monthly", "year_start", "year_end"]),
        },
        "conversions": either(conversions),
        "portfolio": {
            "rebalancing": {"rule": either(["calendar", "threshold"])},
            "expense_ratio": either([0, 0.01]),
            "glide_path": either([[], [], [{"age": "retirement", "allocation": {"stocks": 1}}]]),
        },
        "market": {
            "model": either(["normal", "student_t", "bootstrap", "mixture"]),
            "stress": either([[], [], [{"kind": "crash"}], [{"kind": "long_term_care"}]]),
        },
        "tax": tax,
        "simulation": {"paths": 16, "seed": seed, "lifespan": either(["fixed"] * 4 + ["random"])},
    }
    _add_finer_law(plan, random.Random(-seed))
    _add_property(plan, random.Random(f"property {seed}"))
    _add_strategies(plan, random.Random(f"strategies {seed}"), parts)
    _add_advice(plan, random.Random(f"advice {seed}"))
    _add_places_for_money(plan, random.Random(f"places {seed}"), parts)
    _add_real_life(plan, random.Random(f"real life {seed}"), parts)
    _switch_some_off(plan, random.Random(f"off {seed}"))
    plan["simulation"]["sampling"] = ("random", "sobol")[seed % 2]
    return parse_plan(plan | parts)


def switchable_lists(data):
    own = [data.get(key, []) for key in ("incomes", "expenses", "events", "properties", "loans", "ladders")]
    return [*own, data["market"].get("stress", []), data["tax"].get("state", {}).get("moves", [])]


def _switch_some_off(plan, dice):
    for items in switchable_lists(plan):
        items[:] = [item | {"off": dice.random() < 0.15} for item in items]


def _add_places_for_money(plan, dice, parts):
    either, accounts = dice.choice, parts.get("accounts", plan["accounts"])
    taxable = [index for index, own in enumerate(accounts) if own.get("kind", "taxable") == "taxable"]
    plan["portfolio"] |= {
        "location": either(["even", "even", "bonds_pretax"]),
        "surplus_to": either([None, *taxable]),
    }
    for event in plan["events"]:
        event["account"] = either(
            [None, None, *(i for i, own in enumerate(accounts) if not own.get("inherited"))]
        )
    for account in plan["accounts"]:
        account["plan_type"] = either(["401k", "457b", "solo_401k", "403b"])
    for income in plan["incomes"]:
        income["from_age"] = either(
            [income["from_age"], income["from_age"], "retirement+1.5", "retirement-2"]
        )
    plan["tax"] |= {"loss_carried": either([0, 0, 40_000]), "rental_loss_carried": either([0, 9_000])}
    if plan["tax"]["model"] == "us" and plan["tax"].get("income_so_far") is None and either([True, False]):
        so_far = {line: either([None, dice.uniform(0, 30_000)]) for line in fields_of(YearSoFar)}
        if so_far["withdrawals"] is not None:
            so_far["withdrawals"] += (so_far["gifts_from_ira"] or 0) + sum(
                own.get("rmd_taken", 0) for own in accounts
            )
        plan["tax"]["so_far"] = so_far


def _add_real_life(plan, dice, parts):
    either, is_single = dice.choice, len(parts.get("people", plan["people"])) == 1
    for who in plan["people"]:
        who["health_cover"] = either(["marketplace", "marketplace", "other"])
        late = {"status": "died", "pia": 2_400, "benefit": either([None, 1_700, 2_900])}
        if is_single:
            who["social_security"]["former_spouse"] = either(
                [None, {"status": "divorced", "pia": 3_000}, late]
            )
    for child in plan.get("children", ()):
        child["dependent_until"] = either([19, 24])
    for income in [each for each in plan["incomes"] if each.get("kind") in ("pension", "annuity")]:
        income |= {
            "by_age": either([None, {"57": 20_000, "65.5": 31_000}]),
            "raises_from_age": either([None, 62, "retirement+3"]),
            "lump_sum": either([0, 120_000]),
            "employer": either(["private", "federal", "state", "military"]),
            "offers": either([[], [{"name": "At once", "amount": 0, "lump_sum": 250_000}]]),
        }
    for held in plan.get("properties", ()):
        held["state"] = either([None, None, either(list(state_names()))])
        if held.get("kind", "home") == "home":
            held["reverse_mortgage"] = either([None, {}, {"share": 0.5, "real_rate": 0.02, "cost": 0.02}])


def _add_advice(plan, dice):
    plan["advice"] = {"heirs": dice.choice(["little", "some", "much"]), "target": dice.choice([None, 0.8])}
    for who in plan["people"]:
        who["life_table"] = dice.choice(["ssa", "ssa", "annuitant", "poor_health"])


def _add_strategies(plan, dice, parts):
    either, age = dice.choice, 2026 - int(plan["people"][0]["born"][:4])
    plan["withdrawals"] |= {key: either([False, False, True]) for key in ("harvest_gains", "harvest_losses")}
    accounts = len(parts.get("accounts", plan["accounts"]))
    plan["ladders"] = [
        {
            "account": dice.randrange(accounts),
            "amount": dice.uniform(0, 40_000),
            "from_age": either([None, "retirement", age + 2]),
            "until_age": either([None, age + 6]),
            "real_yield": either([0, 0.02]),
            "owned": either([True, False]),
        }
        for _ in range(either([0, 0, 0, 1, 2]) if accounts else 0)
    ]
    if plan["spending"]["rule"] == "guardrails" and either([True, False, False]):
        plan["spending"]["rule"] = "risk_guardrails"


def _add_property(plan, dice):
    either, age = dice.choice, 2026 - int(plan["people"][0]["born"][:4])

    def loan():
        return {"balance": dice.uniform(0, 200_000), "rate": either([0, 0.06]), "years": either([0.5, 4, 30])}

    def held(**keys):
        costs = {"upkeep": 3000, "property_tax": either([0, 9000]), "growth": either([0, 0.02])}
        dates = {"buy_at": either([None, None, age + 2]), "sell_at": either([None, age + 3, age + 9])}
        return {"value": 300_000, "basis": 120_000, "loan": either([None, loan()])} | costs | dates | keys

    rental = held(
        kind="rental", rent=either([0, 30_000]), building=100_000, rented_since=either([None, 2005])
    )
    plan["properties"] = either([[], [], [held()], [rental], [held(), rental]])
    plan["loans"] = either([[], [], [], [loan()]])
    for event in plan["events"]:
        event["every"] = either([None, None, 3])


def _add_finer_law(plan, dice):
    either, age = dice.choice, 2026 - int(plan["people"][0]["born"][:4])
    plan["children"] = either([[], [], [{"born": "2012-06-01"}, {"born": "2020-01-01"}]])
    plan["expenses"].append({"amount": either([0, 9_000]), "charity": True})
    for who in plan["people"]:
        who["self_employed"] = either([False, False, True])
        if either([False, False, True]):
            record = {str(year): dice.uniform(0, 90_000) for year in range(2001, 2026)}
            who["social_security"] |= {"pia": None, "earnings": record}
    for income in plan["incomes"]:
        income["kind"] = either([income["kind"]] * 4 + ["self_employment"])
    for account in plan["accounts"]:
        extra = either(["inherited", "after_tax", "sepp", None, None, None])
        if extra == "inherited" and account["kind"] in ("traditional", "roth"):
            facts = {"died": either([2015, 2021, 2026]), "had_started_rmds": either([True, False])}
            account |= {
                "inherited": facts | {"pace": either(["even", "minimum"])},
                "contribution": 0,
                "employer_match": 0,
            }
        elif extra in ("after_tax", "sepp") and account["kind"] == "traditional":
            account[extra] = {
                "after_tax": dice.uniform(0, 90_000),
                "sepp": {"from_age": age + either([-1, 2])},
            }[extra]
    for stress in plan["market"]["stress"]:
        stress |= {"replaces": either([0, 0.6])} if stress["kind"] == "long_term_care" else {}
    if plan["market"]["model"] in ("normal", "student_t"):
        stocks, *others = (asset.model_dump() for asset in US_ASSETS)
        kinds = ["taxable", "treasury", "exempt"]
        plan["market"]["assets"] = [stocks, *(asset | {"interest": either(kinds)} for asset in others)]
    if plan["tax"]["model"] == "us" and either([True, True, False]):
        code, later = dice.sample(sorted(state_names()), 2)
        moves = either([[], [{"at_age": age + 3, "code": later}]])
        plan["tax"]["state"] = {"code": code, "local_rate": either([0, 0.03]), "moves": moves}
        plan["tax"]["aca_estimate"] = either([True, False])


def assert_same(got, expected, leave_out=()):
    for name, values in vars(expected).items():
        if name not in leave_out:
            years = min(len(values), len(getattr(got, name)))
            np.testing.assert_allclose(getattr(got, name)[:years], values[:years], 1e-9, 0.05, err_msg=name)
