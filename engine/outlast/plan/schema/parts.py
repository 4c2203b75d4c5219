"""The parts of a plan, as its file has them."""

from functools import partial
from typing import Literal

from outlast.plan import limits
from outlast.plan.fields import PlanModel, Section, plan_field
from outlast.plan.schema.accounts import Account
from outlast.plan.schema.advice import AdvicePreferences
from outlast.plan.schema.cash_flows import Event, Expense, Income
from outlast.plan.schema.checkins import Checkin
from outlast.plan.schema.ladders import Ladder
from outlast.plan.schema.market import Market, NormalMarket
from outlast.plan.schema.people import Child, People
from outlast.plan.schema.portfolio import Portfolio
from outlast.plan.schema.property import Loan, Property
from outlast.plan.schema.simulation import Simulation
from outlast.plan.schema.spending import ConstantSpending, Spending
from outlast.plan.schema.strategy import (
    Conversions,
    NoConversions,
    OrderedWithdrawals,
    Withdrawals,
)
from outlast.plan.schema.tax import Tax, UsTax
from outlast.plan.schema.types import (
    Month,
    Name,
    name_field,
    under_us_law,
)

_items = partial(plan_field, default=(), max_length=limits.ITEMS)


class PlanParts(PlanModel):
    """The parts of a plan, each valid in itself. A `Plan` has also checked them against each other."""

    format: Literal[3] = plan_field(
        "Format", "The version of the file's format.", section=Section.HOUSEHOLD, applies=False
    )
    name: Name = name_field("Plan name", "For the window's title and the report.", section=Section.HOUSEHOLD)
    start: Month = plan_field(
        "Plan starts",
        "Balances and today's dollars are as of this month.",
        unit="month",
        section=Section.HOUSEHOLD,
    )
    people: People = plan_field(
        "People", "One person, or a married couple who file jointly.", section=Section.HOUSEHOLD
    )
    children: tuple[Child, ...] = plan_field(
        "Children",
        "Those who are still dependents.",
        (),
        section=Section.HOUSEHOLD,
        noun="child",
        affects_result=under_us_law,
        max_length=20,
    )
    accounts: tuple[Account, ...] = plan_field(
        "Accounts", "Your savings.", (), section=Section.ACCOUNTS, noun="account", max_length=limits.ACCOUNTS
    )
    properties: tuple[Property, ...] = _items(
        "Homes and rentals", "They are never sold to pay bills.", section=Section.PROPERTY, noun="property"
    )
    loans: tuple[Loan, ...] = _items(
        "Other loans", "A car or student loan.", section=Section.PROPERTY, noun="loan"
    )
    incomes: tuple[Income, ...] = _items(
        "Other income",
        "Pensions, annuities, work in retirement.",
        section=Section.INCOME,
        noun="income",
    )
    spending: Spending = plan_field(
        "Spending", "Your living costs in retirement.", ConstantSpending(), section=Section.SPENDING
    )
    expenses: tuple[Expense, ...] = _items(
        "Expenses",
        "Costs with their own dates, on top of spending.",
        section=Section.SPENDING,
        noun="expense",
    )
    events: tuple[Event, ...] = _items(
        "One-time amounts",
        "Money in or out, once or every few years.",
        section=Section.SPENDING,
        noun="one-time amount",
    )
    portfolio: Portfolio = plan_field(
        "Investments", "What the accounts hold.", Portfolio(), section=Section.INVESTMENTS
    )
    ladders: tuple[Ladder, ...] = plan_field(
        "TIPS ladders",
        "Treasury bonds that pay a set sum each month, and keep up with prices.",
        (),
        section=Section.INVESTMENTS,
        noun="ladder",
        max_length=limits.ACCOUNTS,
    )
    market: Market = plan_field(
        "Markets", "What investments earn, and how prices rise.", NormalMarket(), section=Section.MARKETS
    )
    tax: Tax = plan_field("Tax", "How income is taxed.", UsTax(), section=Section.STRATEGY)
    withdrawals: Withdrawals = plan_field(
        "Withdrawals", "Which accounts pay.", OrderedWithdrawals(), section=Section.STRATEGY
    )
    conversions: Conversions = plan_field(
        "Roth conversions",
        "What moves to a Roth.",
        NoConversions(),
        section=Section.STRATEGY,
        affects_result=lambda at: not at.plan.is_optimized,
    )
    advice: AdvicePreferences = plan_field(
        "Advice", "What the advice aims for.", AdvicePreferences(), section=Section.STRATEGY
    )
    simulation: Simulation = plan_field(
        "Simulation", "How the futures are drawn.", Simulation(), section=Section.MARKETS
    )
    checkins: tuple[Checkin, ...] = plan_field(
        "Check-ins",
        "One is added each time that the plan is brought up to date.",
        (),
        section=Section.HOUSEHOLD,
        noun="check-in",
        expert=True,
        affects_result=False,
        max_length=limits.CHECKINS,
    )
