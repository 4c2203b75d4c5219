"""What the funding program is given. Money is in real dollars, and flows are yearly rates within a period."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from outlast.arrays import Amount, Bools, Floats
from outlast.optimizer.tax_curve import TaxCurve
from outlast.plan.schema.accounts import AccountKind


@dataclass(frozen=True)
class PeriodFlow:
    """A flow in each period. The `fixed` part is in nominal dollars, so each path deflates it by its own prices."""

    indexed: Amount = 0.0
    fixed: Amount = 0.0


@dataclass(frozen=True)
class AccountGroup:
    """Accounts that the law treats alike. An array has an entry for each period."""

    kind: AccountKind
    growth: Floats  # 1 + the real yearly return
    heirs_keep: Amount = 1.0
    inflow: Amount = 0.0  # contributions that are already decided
    maturing: Amount = 0.0  # from a ladder, which is not in the balance
    penalty: Amount = 0.0  # on withdrawals that the law restricts
    owner: int = 0  # whose deposit limit applies
    may_deposit: Amount = 0.0  # the most, given the limits on income
    # Taxable, as shares of a sale and of the balance:
    gain_share: Amount = 0.0
    interest_yield: Amount = 0.0
    gains_yield: Amount = 0.0
    rmd: Amount = 0.0  # of a traditional account, or an inherited Roth
    ladder_rmd: Amount = 0.0  # in dollars
    # Traditional:
    taxed_share: Amount = 1.0
    may_give: Amount = 0.0  # to charity, free of tax
    rolls_out: Amount = 0.0  # the costs that it may pay untaxed, such as an annuity's price
    converts_to: int | None = None
    # Roth: the periods in which only contributions and seasoned conversions come out free.
    locked: Bools | None = None


@dataclass(frozen=True)
class Problem:
    """What is the same on a group of paths."""

    years: Floats  # how many like years each period stands for. The first stands for one
    groups: Sequence[AccountGroup]
    curves: Sequence[TaxCurve]  # one for each period
    shortfall_weight: float
    cash_in: PeriodFlow  # income less liabilities
    ordinary_income: PeriodFlow
    gains: PeriodFlow = PeriodFlow()
    medical: PeriodFlow = PeriodFlow()  # what an HSA may pay free of tax
    gifts: Amount = 0.0  # what IRAs may give together
    spending_share: Amount = 1.0  # the part of the whole household's consumption that is due
    deposit_limits: Sequence[Floats] = ()  # for each owner
    earned_income: Amount = 0.0  # which limits all deposits together
    income_limit: Floats | None = None  # on ordinary income and gains together
    may_cut: bool = True  # otherwise the first period's consumption is the last to give way
    bequest_weights: Floats | None = None  # on each period's closing balances. None: all on the last
    may_harvest: Floats | None = (
        None  # the share of the taxable balance that is gain, in periods when that is free
    )
    share_sold: Amount = (
        0.0  # of the taxable balance in a year, and so of what harvesting has added to its basis
    )
    carries_losses: bool = False
    delay: float = 0.0  # how far into a year its cash moves, from 0 to 1
    inflation: float = 0.0  # which wears away a Roth's basis
    # These make the optimum and its prices unique, and so the same from whichever basis the solver starts.
    converts_early: bool = False  # where it costs no more
    tie_break: float = 1e-6  # the cost of moving a dollar
    crumb: float = 0.0  # dollars a year paid into every group, since an empty one has no single price


@dataclass(frozen=True)
class Starts:
    """What differs from path to path."""

    balances: Floats  # (account groups, paths)
    target: Amount
    essential: Amount = 0.0
    deflator: Amount = 1.0  # 1 / the price index
    owed: Amount = 0.0  # a further liability in the first period
    loss_carried: Amount = 0.0
    # For each locked Roth group, (years from now, paths): past contributions and conversions that come free.
    unlocking: dict[int, Floats] = field(default_factory=dict)
