"""What a working household lives on, as its pay implies."""

from typing import Any

import numpy as np

from outlast import wording
from outlast.arrays import highest
from outlast.edits.spending import spending_level
from outlast.law.federal.payroll import payroll_tax
from outlast.plan import FieldPath, Plan, edited
from outlast.simulation.lives import Lives, fixed_deaths
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.history import TaxHistory

_ROUNDED_TO = 100


def working_spending(plan: Plan) -> float:
    """Return a cautious yearly sum for `while_working`: all that pay leaves, and no less than retirement spending."""
    no_benefits: dict[FieldPath, Any] = {
        ("people", person, "social_security"): {} for person in plan.everyone
    }
    from_pay = _take_home(edited(plan, {("incomes",): []} | no_benefits))
    return max(from_pay // _ROUNDED_TO * _ROUNDED_TO, spending_level(plan))


def describe_saving(plan: Plan) -> str:
    """Return what spending while working leaves of today's income, or takes from savings."""
    spent = plan.spending.while_working or 0.0
    left, lead = round(_take_home(plan) - spent, -2), f"Spending {wording.dollars(spent)} while you work"
    if left < 0:
        return f"{lead} takes about {wording.dollars(-left)} a year from savings."
    beside = ", beside your 401(k)" if any(account.contribution for account in plan.accounts) else ""
    return f"{lead} leaves about {wording.dollars(left)} a year to save{beside}."


def _take_home(plan: Plan) -> float:
    """Return today's income for a year, less tax, contributions and listed costs."""
    plan = edited(plan, {("spending", "while_working"): 0.0})
    schedule, lives = Schedule(plan), Lives(1, [*fixed_deaths(plan)], [])
    month = Period(range(1), 0, np.ones(1), np.ones(1))
    rules = TaxHistory(plan, lives).rules(schedule, schedule.years[0], month, np.ones((1, 1)))
    year = schedule.recurring.income(month) * 12
    tax = rules.income_tax(year).total
    if plan.uses_us_law:
        salaries = [12 * month.value(flow) for flow in schedule.payroll_wages]
        profits = [year.personal(person, "profit") for person in plan.everyone]
        tax = tax + payroll_tax(plan.start_year, salaries, plan.is_couple, profits=profits)
    left = 12 * (month.value(schedule.income) - month.value(schedule.expenses)) - tax
    return round(highest(left), 2)
