"""Each market model and rule against the plain plan, per simulated month, cold and after an edit."""

import itertools

from outlast import parse_plan, simulate
from outlast.edits.market import MarketRevision
from outlast.plan import edited
from tests.benchmarks.engine import forget_everything
from tests.benchmarks.reference import outlast_plan, seconds

STRESSES = ("crash", "lost_decade", "bad_first_years", "high_inflation", "long_term_care")


def with_model(plan, model):
    revision = MarketRevision(plan.to_data())
    revision.switch_model(model)
    return parse_plan(revision.data)


def variants(plain):
    for model in ("student_t", "regimes", "bootstrap", "mixture"):
        yield model, with_model(plain, model)
    yield "history, monthly", edited(with_model(plain, "history"), {("market", "data"): "monthly"})
    bonds = {plain.market.assets[3].name: 1.0}
    glide = [{"age": 40, "allocation": plain.portfolio.allocation}, {"age": 90, "allocation": bonds}]
    changes = {
        **{
            rule: {("spending",): {"rule": rule, "amount": 60_000}}
            for rule in ("percent", "floor_ceiling", "vpw")
        },
        "guardrails": {("spending",): {"rule": "guardrails", "amount": 60_000}},
        "vpw, monthly": {("spending",): {"rule": "vpw", "amount": 60_000, "review": "monthly"}},
        "proportional": {("withdrawals", "rule"): "proportional"},
        "threshold": {("portfolio", "rebalancing"): {"rule": "threshold"}},
        "glide path": {("portfolio", "glide_path"): glide},
        "five stresses": {("market", "stress"): [{"kind": kind} for kind in STRESSES]},
        "collars": {("accounts", account, "collar"): {} for account in range(3)},
        "random lifespans": {("simulation", "lifespan"): "random"},
        "mirrored pairs": {("simulation", "antithetic"): True},
        "fill a bracket": {
            ("conversions",): {"rule": "fill_bracket", "from_age": "retirement", "until_age": 75}
        },
    }
    deductible = [{"amount": 30_000, "charity": True}, {"amount": 15_000, "medical": True}]
    for code in ("CA", "NY", "WI"):
        changes[f"itemizing in {code}"] = {("tax", "state"): {"code": code}, ("expenses",): deductible}
    for name, change in changes.items():
        yield name, edited(plain, change)


def seconds_a_month(plan):
    """Cold, and after an edit that makes every year run again."""
    balances = itertools.count(50_001)
    months = simulate(plan).outcomes.end_month.max()
    cold = seconds(lambda: simulate(plan), repeats=3, before=forget_everything)
    warm = seconds(lambda: simulate(edited(plan, {("accounts", 0, "balance"): next(balances)})), repeats=3)
    return cold / months, warm / months


if __name__ == "__main__":
    plain = outlast_plan()
    base = seconds_a_month(plain)
    print(f"{'times the plain plan':30}{'cold':>6}{'edit':>6}")
    for name, plan in variants(plain):
        cold, warm = seconds_a_month(plan)
        print(f"{name:30}{cold / base[0]:6.2f}{warm / base[1]:6.2f}")
