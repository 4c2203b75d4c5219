"""Warnings about work and saving: what the plan counts on, but the law or a pay stub would not allow."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from outlast.law.accounts import contributions
from outlast.law.accounts.distributions import PENALTY_AGE
from outlast.law.federal.payroll import self_employment_tax
from outlast.law.years import YearlyFigures, law_for
from outlast.plan import FieldPath, Plan
from outlast.plan.schema.accounts import Account
from outlast.plan.schema.types import switched_on
from outlast.reporting.take_home import working_spending
from outlast.reporting.warnings.benefits import months_of
from outlast.wording import dollars

# Room for a rise in a limit whose new figure is not in the data yet.
_UNPUBLISHED_RISE = 1.05
# Below this, an unstated basis changes little.
_LARGE_BALANCE = 50_000


class _Limit(NamedTuple):
    covers: Callable[[Account], bool]
    with_match: bool
    figure: Callable[[int, int], float]  # of the year, and the age reached in it
    name: str
    advice: str


def work_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    earners = [person for person in plan.everyone if plan.is_working(person) and plan.people[person].salary]
    if len(earners) == 2 and not plan.budgets_working_years:
        yield (
            ("spending", "while_working"),
            "The plan takes both salaries to be all spent until the first of you retires, so retiring earlier can "
            f"look safer than it is. Enter your spending while working: your figures suggest "
            f"{dollars(working_spending(plan))} a year.",
        )
    for index, person in enumerate(plan.people):
        works = plan.is_working(index)
        saved = sum(account.contribution for _, account in _saving(plan, index))
        field = ("people", index, "salary")
        if works and not person.salary:
            yield (
                field,
                "No salary is stated for the years until retirement, so tax in those years is too low, and "
                "no pay helps with spending. Enter the salary, or a retirement age that is past.",
            )
        elif person.salary and not (plan.has_worked_this_year(index) or plan.budgets_working_years):
            yield (
                field,
                "This salary is not used, since the retirement age is past. "
                "Raise the retirement age, or add the pay as an income of the kind Work.",
            )
        elif works and saved > person.salary:
            yield (
                field,
                f"Contributions of {dollars(saved)} a year are more than this salary. "
                "Check that both are yearly amounts.",
            )


def account_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    for index, account in enumerate(plan.accounts):
        pays_in, end = account.contribution + account.employer_match > 0, _saves_until(plan, account)
        if pays_in and end <= -plan.months_gone:
            yield (
                ("accounts", index, "contribution"),
                "This contribution is not used, since saving stops before the plan starts. "
                "Remove it, or check the retirement age.",
            )
        elif pays_in and account.kind != "hsa" and end > _last_earnings(plan):
            yield (
                ("accounts", index, "contribute_until"),
                "Contributions go on after all pay has stopped, so they only move your own savings. The law allows "
                "none into a retirement account without earnings. Stop them at retirement.",
            )
        unstated = account.basis is None and account.balance >= _LARGE_BALANCE
        is_cash = account.allocation and not any(
            account.allocation.get(asset.name) for asset in plan.market.assets if asset.kind != "cash"
        )
        if unstated and account.kind == "taxable" and plan.is_taxed and not is_cash:
            yield (
                ("accounts", index, "basis"),
                "With no basis, today's gains in this account are never taxed. "
                "Enter the cost basis from your statement, or the balance if it is all cash.",
            )
        early = max(plan.month_of("retirement", account.owner), 0) < plan.month_of(PENALTY_AGE, account.owner)
        if unstated and account.kind == "roth" and not account.inherited and early and plan.uses_us_law:
            yield (
                ("accounts", index, "basis"),
                "With no basis, this Roth counts as earnings, which bear tax and a penalty before 59½. "
                "Enter the total of your past contributions: they come out free.",
            )


def limit_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    for person in plan.everyone:
        accounts = _saving(plan, person)
        for limit in _limits(plan, person):
            yield from _first_excess(plan, [pair for pair in accounts if limit.covers(pair[1])], limit)
        for index, account in accounts:
            if account.kind == "hsa" and _saves_until(plan, account) > plan.medicare_month(person):
                yield (
                    ("accounts", index, "contribute_until"),
                    "Nobody on Medicare may pay into an HSA. Unless Medicare is put off, stop at 65.",
                )
            if _is_ira(account) and account.contribution:
                yield from _income_limit(plan, index)


def _is_ira(account: Account) -> bool:
    return account.kind in ("traditional", "roth") and not account.workplace


def _limits(plan: Plan, person: int) -> list[_Limit]:
    family, profit = plan.is_couple or bool(plan.children), plan.people[person].salary

    def is_plan(*types: str) -> Callable[[Account], bool]:
        return lambda account: account.workplace and account.plan_type in types

    def solo_limit(year: int, age: int) -> float:
        return float(contributions.solo_401k_limit(year, age, profit - self_employment_tax(year, profit) / 2))

    move = "Move the excess to a taxable account."
    return [
        _Limit(
            _is_ira,
            True,
            contributions.ira_limit,
            "IRAs",
            f"If this is a 401(k), mark it as a workplace plan. {move}",
        ),
        # What a Roth takes beyond this limit is after-tax money that is converted (the mega backdoor).
        _Limit(
            lambda account: is_plan("401k", "403b")(account) and account.kind == "traditional",
            False,
            contributions.workplace_limit,
            "workplace plans, before tax,",
            "If your plan takes after-tax contributions, enter the excess under a Roth 401(k).",
        ),
        _Limit(is_plan("457b"), True, contributions.governmental_457_limit, "457(b) plans", move),
        _Limit(is_plan("solo_401k"), True, solo_limit, "a solo 401(k), at this profit,", move),
        _Limit(
            is_plan("401k", "403b"),
            True,
            contributions.workplace_limit_with_employer,
            "workplace plans, with the match and after-tax money,",
            "Check the amounts.",
        ),
        _Limit(
            lambda account: account.kind == "hsa",
            True,
            lambda year, age: contributions.hsa_limit(year, age, family),
            "HSAs" if family else "HSAs, with coverage for one,",
            move,
        ),
    ]


def _last_earnings(plan: Plan) -> int:
    """The first month in which nobody is paid for work."""
    jobs = (months_of(plan, income).stop for income in switched_on(plan.incomes) if income.is_earned)
    return max(0, *jobs, *(plan.month_of("retirement", person) for person in plan.everyone))


def _saves_until(plan: Plan, account: Account) -> int:
    return plan.month_of(account.saves_until, account.owner)


def _saving(plan: Plan, person: int) -> list[tuple[int, Account]]:
    return [
        (index, account)
        for index, account in enumerate(plan.accounts)
        if account.owner == person
        and account.contribution + account.employer_match > 0
        and _saves_until(plan, account) > 0
    ]


def _first_excess(
    plan: Plan, accounts: list[tuple[int, Account]], limit: _Limit
) -> Iterator[tuple[FieldPath, str]]:
    """Warn of the first year over a limit. Limits follow prices, so only age and growth matter."""
    if not accounts:
        return
    first_year, months_gone = divmod(plan.start_month, 12)
    born = plan.people[accounts[0][1].owner].born.year
    ends = [_saves_until(plan, account) for _, account in accounts]
    for passed in range((max(ends) + months_gone + 11) // 12):
        year = first_year + passed
        paid = {
            index: (account.contribution + limit.with_match * account.employer_match)
            * (1 + account.contribution_growth) ** passed
            * min(max(end + months_gone - 12 * passed, 0) / 12, 1)
            for (index, account), end in zip(accounts, ends, strict=True)
        }
        law = law_for(year)
        section: YearlyFigures = law.hsa_limits if accounts[0][1].kind == "hsa" else law.retirement_limits
        allowed, total = limit.figure(year, year - born), sum(paid.values())
        if total > allowed * (_UNPUBLISHED_RISE if section.carried_from else 1) + 0.5:
            yield (
                ("accounts", max(paid, key=paid.__getitem__), "contribution"),
                f"In {year}, one person's payments into {limit.name} come to {dollars(total)}, above the "
                f"legal limit of {dollars(allowed)} ({section.carried_from or law.year} figures). {limit.advice}",
            )
            return


def _income_limit(plan: Plan, index: int) -> Iterator[tuple[FieldPath, str]]:
    account, year, joint = plan.accounts[index], plan.start_year, plan.is_couple
    workers = [person for person in plan.everyone if plan.is_working(person)]
    at_work = [other for person in workers for _, other in _saving(plan, person) if other.workplace]
    deferred = sum(other.contribution for other in at_work if other.kind == "traditional")
    income = sum(plan.people[person].salary for person in workers) - deferred
    field = ("accounts", index, "contribution")
    if account.kind == "roth":
        start, end = contributions.roth_ira_phase_out(year, joint)
        if income > start:
            yield (
                field,
                f"The right to pay into a Roth IRA fades out between {dollars(start)} and {dollars(end)} of "
                "income. Unless you pay in by way of a conversion (the back door), use another account.",
            )
    elif at_work:
        own_plan = any(other.owner == account.owner for other in at_work)
        start, end = contributions.ira_deduction_phase_out(year, joint, own_plan)
        if income > start:
            yield (
                field,
                f"With a workplace plan, the IRA deduction fades out between {dollars(start)} and "
                f"{dollars(end)} of income, but Outlast deducts it all. Pay into a Roth or a taxable account.",
            )


def ladder_warnings(plan: Plan) -> Iterator[tuple[FieldPath, str]]:
    for index, (ladder, share) in enumerate(zip(plan.ladders, plan.ladders_afforded, strict=True)):
        if not plan.months_of_ladder(ladder):
            yield (
                ("ladders", index, "until_age"),
                "No month of the plan falls between these ages, so this is left out. Change the ages, or remove it.",
            )
        elif share < 0.9995:
            yield (
                ("ladders", index, "amount"),
                f"It costs {dollars(plan.cost_of_ladder(ladder))}, which is more than its account has. The plan buys "
                f"what it can: {dollars(share * ladder.amount)} a year. Lower the amount, or choose another account.",
            )
