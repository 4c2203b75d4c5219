"""What earlier months and returns leave to later ones, and each year's rules."""

from dataclasses import dataclass, field

import numpy as np

from outlast.arrays import Amount, Flag, Floats, any_path, is_zero, tally, times
from outlast.law.health.medicare import IRMAA_LAG, irmaa_per_month
from outlast.law.states.catalog import state_law
from outlast.plan import Plan
from outlast.plan.schema.tax import CustomTax, FlatTax, UsTax
from outlast.plan.schema.types import switched_on
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.clock import PlanYear
from outlast.simulation.schedule.flows import Period
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.income import Assessment, Charges, TaxableIncome
from outlast.simulation.tax.property import with_property
from outlast.simulation.tax.rules import FLAT_SHARE_OF_BENEFITS, BracketTaxYear, TaxYear
from outlast.simulation.tax.state import TaxedContributions
from outlast.simulation.tax.us_year import files_jointly, us_tax_year


@dataclass
class FiledReturn:
    agi: Amount
    joint: Flag


@dataclass
class EarlierMonths:
    """What the first year is taken to have held before the plan starts."""

    income: TaxableIncome = field(default_factory=TaxableIncome)
    outside: TaxableIncome = field(default_factory=TaxableIncome)  # the part of it that pays its own tax
    tax_paid: Charges = field(default_factory=Charges)  # beyond that
    premium_paid: Amount = 0.0  # on the marketplace, after the credit
    on_medicaid: Flag = False
    withdrawals: ByAccount = field(default_factory=dict)  # beyond those that the plan states
    surplus: Amount = 0.0  # the income that they did not spend
    usual_magi: Amount = 0.0  # of the whole year, without conversions or events
    estimates: dict[str, Amount] = field(default_factory=dict)  # of the lines of the year so far


class TaxHistory:
    """What earlier returns hand on: carried losses, and the income behind Medicare's surcharge."""

    def __init__(self, plan: Plan, lives: Lives) -> None:
        self._plan, self._lives = plan, lives
        self.earlier = EarlierMonths()  # empty after the first year
        self.loss_carried: Amount = plan.tax.loss_carried
        self.rental_loss_carried: Amount = plan.tax.rental_loss_carried
        self.contributions = TaxedContributions()
        self.owed = Charges()  # for last year, when its tax was settled in January
        self.filed_returns: dict[int, FiledReturn] = {}
        self.begin(self.earlier)

    def begin(self, earlier: EarlierMonths) -> None:
        """Take in the months before the plan. Its usual income stands in for two earlier returns, if not given."""
        self.earlier, tax = earlier, self._plan.tax
        if isinstance(tax, UsTax):
            joint = self._plan.is_couple if tax.prior_joint is None else tax.prior_joint
            incomes = tax.prior_magi or (earlier.usual_magi,) * IRMAA_LAG
            for year, agi in enumerate(incomes, self._plan.start_year - IRMAA_LAG):
                self.filed_returns[year] = FiledReturn(agi, joint)

    def file(self, year: PlanYear, income: TaxableIncome, assessment: Assessment) -> None:
        self.rental_loss_carried = assessment.rental_loss_carried
        if (code := self._plan.state_in(year.number)) and state_law(code, year.number).recovers_contributions:
            self.contributions = self.contributions.after(state_law(code, year.number), income)
        self.earlier, self.loss_carried = EarlierMonths(), assessment.loss_carried
        if self._plan.is_couple and any_path(self.loss_carried):
            for death, share in zip(self._lives.deaths, _shares_of_losses(self._plan), strict=True):
                dies = (death > year.span.start) & (death <= year.span.stop)
                self.loss_carried = times(self.loss_carried, 1 - share * tally(dies))
        self.filed_returns[year.number] = FiledReturn(assessment.magi, files_jointly(self._lives, year))
        self.filed_returns.pop(year.number - IRMAA_LAG, None)

    def rules(self, schedule: Schedule, year: PlanYear, period: Period, prices: Floats) -> TaxYear:
        tax = self._plan.tax
        if isinstance(tax, UsTax):
            rules = us_tax_year(schedule, self._lives, year, period, prices, self.contributions)
            health = rules.health
            health.earlier_premium, health.was_on_medicaid = (
                self.earlier.premium_paid,
                self.earlier.on_medicaid,
            )
            filed = self.filed_returns.get(year.number - IRMAA_LAG)
            if filed is not None and not is_zero(health.medicare_months):
                health.irmaa_a_month = irmaa_per_month(year.number, filed.agi, filed.joint, rules.filer.index)
            return rules
        if isinstance(tax, CustomTax):
            return BracketTaxYear(tax.brackets, tax.gains_brackets, period.january_price, 1.0)
        flat = ((0.0, tax.rate if isinstance(tax, FlatTax) else 0.0),)
        return BracketTaxYear(flat, flat, 1.0, FLAT_SHARE_OF_BENEFITS)

    def scheduled_income(self, schedule: Schedule, period: Period) -> TaxableIncome:
        """All that is on the year's return and does not come from the accounts in the plan's own months."""
        own = schedule.recurring.income(period) + schedule.one_off.income(period)
        income = (
            own
            + self.earlier.income
            + TaxableIncome(gains=-self.loss_carried, loss_carried_in=self.loss_carried)
        )
        if switched_on(self._plan.properties):
            return with_property(income, self._plan, self._lives, period, self.rental_loss_carried)
        return income

    def paid_elsewhere(self, schedule: Schedule, period: Period, rules: TaxYear) -> Charges:
        """The tax on the year's return that is paid by salary outside the ledger, or before the plan starts."""
        outside = schedule.outside.income(period) + self.earlier.outside
        if is_zero(outside.wages) and is_zero(outside.profit):
            return self.earlier.tax_paid
        return rules.income_tax(outside) + self.earlier.tax_paid


def _shares_of_losses(plan: Plan) -> list[float]:
    """Return each spouse's share of a carried loss, which dies with them (Rev. Rul. 74-175).

    It goes by the taxable accounts' losses when the plan starts or, with none, by their balances.
    """
    accounts = [account for account in plan.accounts if account.kind == "taxable"]
    losses = [max((own.basis or 0.0) - own.balance, 0.0) for own in accounts]
    weights = losses if any(losses) else [own.balance for own in accounts]
    if not any(weights):
        return [0.5, 0.5]
    first = float(np.average([0.5 if own.joint else own.owner == 0 for own in accounts], weights=weights))
    return [first, 1 - first]
