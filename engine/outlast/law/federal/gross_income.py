"""A return as far as adjusted gross income, which state tax and the deductions start from."""

from dataclasses import dataclass

from outlast.arrays import Amount, Flag, excess, is_zero, larger, lowest, smaller
from outlast.law.federal.payroll import self_employment_tax
from outlast.law.federal.tax_return import Filer, ReturnIncome
from outlast.law.health.aca import household_income
from outlast.law.statutory import statutory


@dataclass(slots=True)
class GrossIncome:
    """AGI, and the subtotals that later steps need."""

    income: ReturnIncome
    agi: Amount
    taxable_social_security: Amount
    investment_income: Amount
    net_gains: Amount  # short and long term, before the limit on a loss
    counted_gains: Amount  # after it
    net_gain: Amount  # the long-term gain that is left after losses
    preferential: Amount  # that and qualified dividends
    unrecaptured_gain: Amount  # the part of that which is taxed at up to 25%
    self_employment_tax: Amount
    business_earnings: Amount  # profit less half that tax

    @property
    def irmaa_magi(self) -> Amount:
        return self.agi + self.income.tax_exempt_interest

    @property
    def aca_magi(self) -> Amount:
        return household_income(self.irmaa_magi, self.income.social_security, self.taxable_social_security)


def gross_income(filer: Filer, income: ReturnIncome) -> GrossIncome:
    """Form 1040 down to line 11, with Schedules 1, D and SE."""
    net_gains, counted_gains, net_gain, unrecaptured = _schedule_d(income)
    investment_income = income.interest + income.qualified_dividends + counted_gains
    if not (is_zero(income.ordinary_dividends) and is_zero(income.rental_income)):
        investment_income = investment_income + income.ordinary_dividends + income.rental_income
    before_benefits = income.retirement_income
    if not (is_zero(income.wages) and is_zero(income.other_income)):
        before_benefits = income.wages + before_benefits + income.other_income
    before_benefits = before_benefits + investment_income
    business_tax: Amount = 0.0
    business_earnings: Amount = 0.0
    if income.self_employed:
        for person in income.self_employed:
            tax = self_employment_tax(filer.year, person.profit, person.wages, filer.index)
            business_tax, business_earnings = business_tax + tax, business_earnings + person.profit - tax / 2
        before_benefits = (
            before_benefits
            + business_earnings
            - income.self_employed_retirement
            - income.self_employed_health
        )
    exempt = income.tax_exempt_interest
    counted = before_benefits if is_zero(exempt) else before_benefits + exempt
    taxable_benefits = taxable_social_security(filer.joint, income.social_security, counted)
    return GrossIncome(
        income,
        before_benefits + taxable_benefits,
        taxable_benefits,
        investment_income,
        net_gains,
        counted_gains,
        net_gain,
        income.qualified_dividends + net_gain,
        unrecaptured,
        business_tax,
        business_earnings,
    )


def _schedule_d(income: ReturnIncome) -> tuple[Amount, Amount, Amount, Amount]:
    """The net gain or loss, the part counted as income, the part at lower rates, and its unrecaptured part."""
    net_gains, short_term, unrecaptured = (
        income.long_term_gains,
        income.short_term_gains,
        income.unrecaptured_gain,
    )
    if is_zero(short_term):
        counted, net_gain = split_gains(net_gains)
    else:
        net_gains = net_gains + short_term
        counted, net_gain = split_gains(net_gains)
        net_gain = smaller(net_gain, larger(income.long_term_gains, 0.0))
    if not is_zero(unrecaptured):
        # A short-term loss comes off the most highly taxed gain first.
        unrecaptured = smaller(excess(unrecaptured, larger(-short_term, 0.0)), net_gain)
    return net_gains, counted, net_gain, unrecaptured


def split_gains(net_gains: Amount) -> tuple[Amount, Amount]:
    """The gain or limited loss that counts as income, and the gain taxed at the lower rates (Schedule D)."""
    if lowest(net_gains) >= 0:
        return net_gains, net_gains
    return larger(net_gains, -statutory().capital_loss.limit), larger(net_gains, 0.0)


def taxable_social_security(joint: Flag, benefits: Amount, other_income: Amount) -> Amount:
    """The taxable part of benefits (Social Security Benefits Worksheet)."""
    if is_zero(benefits):
        return 0.0
    law = statutory().taxable_benefits
    base, adjusted_base = law.base.of(joint), law.adjusted_base.of(joint)
    provisional = other_income + law.lower_share * benefits
    lower_tier = law.lower_share * smaller(excess(smaller(provisional, adjusted_base), base), benefits)
    upper_tier = law.upper_share * excess(provisional, adjusted_base)
    return smaller(lower_tier + upper_tier, law.upper_share * benefits)
