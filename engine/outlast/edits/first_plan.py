"""A whole plan from the few answers of the guided start, and what it had to assume."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from outlast import wording
from outlast.dates import absolute_month, format_month, whole_months
from outlast.edits.templates import MEDICARE_A_MONTH, medicare_premiums
from outlast.law.health.medicare import MEDICARE_AGE
from outlast.law.social_security.benefits import LATEST_CLAIM_AGE
from outlast.law.states.catalog import state_law
from outlast.plan import FieldPath, Plan, edited, parse_plan
from outlast.plan.migrations import FORMAT
from outlast.plan.schema.advice import NEW_PLANS_TARGET
from outlast.plan.schema.tax import UsTax
from outlast.plan.walk import account_names

# A round figure for a benchmark silver plan at about 60, before any credit.
HEALTH_PREMIUM_A_MONTH = 1_000.0
FUND_EXPENSES = 0.004  # about what the average dollar in a US fund pays
_COST_SHARE = 0.5  # of a brokerage account whose cost is not given


@dataclass(frozen=True)
class PersonAnswers:
    born: str
    retire_at: float
    sex: str
    salary: float = 0.0
    self_employed: bool = False
    monthly_benefit: float = 0.0
    claimed_at: float | None = None
    earnings: Mapping[str, float] | None = None  # in place of the benefit

    def works_in(self, month: int) -> bool:
        return month < absolute_month(self.born) + whole_months(self.retire_at)


@dataclass(frozen=True)
class MoneyAnswers:
    spending: float = 0.0
    traditional: float = 0.0
    roth: float = 0.0
    taxable: float = 0.0
    cash: float = 0.0
    saved_a_year: float = 0.0
    matched_a_year: float = 0.0
    monthly_health_premium: float = 0.0  # without a state to estimate it from
    state: str | None = None
    imported: Sequence[Mapping[str, Any]] = ()  # accounts, on top of those sums
    taxable_cost: float | None = None


@dataclass(frozen=True)
class PensionAnswers:
    monthly: float
    owner: int = 0
    from_age: float | None = None  # None: from retirement, or now
    indexed: bool = False
    growth: float = 0.0
    survivor_share: float = 0.0


@dataclass(frozen=True)
class HomeAnswers:
    value: float
    owed: float = 0.0
    rate: float = 0.0
    years: float = 0.0


def first_plan(
    start: int,
    people: Sequence[PersonAnswers],
    money: MoneyAnswers,
    pension: PensionAnswers | None = None,
    home: HomeAnswers | None = None,
) -> Plan:
    """A plan that starts in the absolute month `start`. Raises PlanError."""
    names = ("You", "Spouse")[: len(people)]
    is_insured = any(_age(person, start) < MEDICARE_AGE for person in people)
    health = (
        {"aca_estimate": is_insured} if money.state else {"aca_benchmark": 12 * money.monthly_health_premium}
    )
    plan = parse_plan(
        {
            "format": FORMAT,
            "name": "Our plan" if len(people) > 1 else "My plan",
            "start": format_month(start),
            "advice": {"target": NEW_PLANS_TARGET},
            "simulation": {"sampling": "sobol"},
            "people": [_person(name, person, start) for name, person in zip(names, people, strict=True)],
            "accounts": [*money.imported, *_accounts(start, people, money)],
            "incomes": [_pension(pension, people, start)] if pension else [],
            "properties": [_home(home)] if home else [],
            "spending": {"amount": money.spending},
            "portfolio": {"expense_ratio": FUND_EXPENSES},
            "tax": {"state": {"code": money.state}, **health},
        }
    )
    return edited(plan, {("expenses",): medicare_premiums(plan)["expenses"]})


def assumed_in(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    """What a first plan takes for granted, each with the field that changes it."""
    ages = wording.listed(dict.fromkeys(wording.age(person.plan_to) for person in plan.people))
    yield ("people", 0, "plan_to"), f"The money must last to age {ages}."
    for person in plan.everyone:
        if plan.month_of("retirement", person) == 1:
            who, month = ("You stop", "Your spouse stops")[person], wording.month_name(plan.start_month + 1)
            yield ("people", person, "retire_at"), f"{who} working in {month}."
    yield from _assumed_of_savings(plan)
    for person in plan.everyone:
        if plan.has_social_security and not plan.claimant(person).in_payment:
            who, age = (
                ("You claim", "Your spouse claims")[person],
                wording.age(plan.claimant(person).claim_at),
            )
            yield ("people", person, "social_security", "claim_at"), f"{who} Social Security at {age}."
    if plan.has_social_security:
        yield ("tax", "social_security_cut"), "Social Security is never cut."
    if plan.incomes and plan.is_couple and not plan.incomes[0].survivor_share:
        yield ("incomes", 0, "survivor_share"), "A survivor gets none of the pension."
    if plan.is_couple:
        share = wording.percent(plan.spending.survivor_share)
        yield ("spending", "survivor_share"), f"A survivor spends {share} of what you both do."
    if plan.properties:
        yield ("properties", 0, "sell_at"), "You keep the home. Its tax and upkeep are in your spending."
    if isinstance(tax := plan.tax, UsTax):
        if tax.state.code is None:
            yield ("tax", "state", "code"), "You pay no state income tax."
        elif state_law(tax.state.code).taxes_income:
            yield ("tax", "state", "local_rate"), "You pay no city or county income tax."
        if tax.aca_estimate:
            yield ("tax", "aca_estimate"), "Until 65, retirees buy a typical marketplace health plan."
    yield (
        ("expenses", 0, "amount"),
        f"From 65, Medicare costs {wording.dollars(MEDICARE_A_MONTH)} a month a person.",
    )
    yield ("expenses",), "There is no nursing home, car, other debt or large cost yet."


def _assumed_of_savings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    invested = {index: own for index, own in enumerate(plan.accounts) if own.allocation is None}
    if invested:
        mix = wording.listed(
            f"{wording.percent(share)} {name}" for name, share in plan.portfolio.allocation.items()
        )
        yield ("portfolio", "allocation"), f"Your investments are {mix}."
        fees = wording.percent(plan.portfolio.expense_ratio)
        yield ("portfolio", "expense_ratio"), f"Your funds cost {fees} a year, and you pay no adviser."
    inflation = wording.percent(plan.market.inflation.mean)
    returns = (f"{own.name} {wording.percent(own.mean)}" for own in plan.held_assets if own.mean is not None)
    yield ("market",), f"Average yearly returns: {wording.listed(returns)}, with {inflation} inflation."
    if plan.is_couple and (
        shared := [index for index, own in invested.items() if own.kind != "taxable" and own.balance]
    ):
        yield ("accounts", shared[0], "balance"), "Each of you owns half of the retirement savings."
    for index, own in invested.items():
        if own.kind == "taxable" and own.basis in (None, _COST_SHARE * own.balance):
            gains = "no gains to be taxed yet" if own.basis is None else "doubled since you bought it"
            yield ("accounts", index, "basis"), f"{account_names(plan)[index]} has {gains}."


def _age(person: PersonAnswers, start: int) -> int:
    return (start - absolute_month(person.born)) // 12


def _person(name: str, person: PersonAnswers, start: int) -> dict[str, Any]:
    is_paid = person.claimed_at is not None or _age(person, start) >= LATEST_CLAIM_AGE
    benefit = {"benefit" if is_paid else "pia": person.monthly_benefit or None, "claim_at": person.claimed_at}
    return {
        "name": name,
        "born": person.born,
        "sex": person.sex,
        "retire_at": person.retire_at,
        "plan_to": min(max(95, _age(person, start) + 5), 120),
        "salary": person.salary,
        "self_employed": person.self_employed,
        "social_security": {"earnings": person.earnings} if person.earnings else benefit,
    }


def _accounts(start: int, people: Sequence[PersonAnswers], money: MoneyAnswers) -> list[dict[str, Any]]:
    """A couple's retirement savings are split evenly, as is what those who work pay in."""
    workers = [person.works_in(start) for person in people]
    accounts: list[dict[str, Any]] = []
    for owner, person in enumerate(people):
        whose, share = ("Your", "Spouse's")[owner], workers[owner] / max(sum(workers), 1)
        pre_tax = {
            "name": f"{whose} {'401(k) and IRA' if share else 'IRA'}",
            "kind": "traditional",
            "balance": money.traditional / len(people),
            "workplace": bool(share),
            "plan_type": "solo_401k" if person.self_employed else "401k",
            "contribution": round(money.saved_a_year * share, 2),
            "employer_match": round(money.matched_a_year * share, 2),
        }
        roth = {"name": f"{whose} Roth", "kind": "roth", "balance": money.roth / len(people)}
        accounts += [pre_tax | {"owner": owner}, roth | {"owner": owner}]
    joint = len(people) > 1
    basis = _COST_SHARE * money.taxable if money.taxable_cost is None else money.taxable_cost
    accounts.append({"name": "Brokerage", "balance": money.taxable, "basis": basis, "joint": joint})
    accounts.append(
        {"name": "Bank accounts and CDs", "balance": money.cash, "joint": joint, "allocation": {"cash": 1.0}}
    )
    return [
        own for own in accounts if any(own.get(key) for key in ("balance", "contribution", "employer_match"))
    ]


def _pension(pension: PensionAnswers, people: Sequence[PersonAnswers], start: int) -> dict[str, Any]:
    usual = "retirement" if people[pension.owner].works_in(start) else None
    return {
        "name": "Pension",
        "kind": "pension",
        "amount": 12 * pension.monthly,
        "owner": pension.owner,
        "from_age": usual if pension.from_age is None else pension.from_age,
        "indexed": pension.indexed,
        "growth": pension.growth,
        "survivor_share": pension.survivor_share,
    }


def _home(home: HomeAnswers) -> dict[str, Any]:
    loan = {"balance": home.owed, "rate": home.rate, "years": home.years} if home.owed else None
    return {"name": "Home", "value": home.value, "loan": loan}
