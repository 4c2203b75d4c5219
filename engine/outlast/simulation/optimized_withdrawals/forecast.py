"""What the optimizer expects of markets, and the schedule's flows as it adds them up."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from outlast.arrays import Amount, Count, Floats, above_zero
from outlast.markets.moments import real_growth
from outlast.markets.sample import sample_years
from outlast.plan.ownership import ownerships
from outlast.plan.schema.accounts import Collar
from outlast.plan.schema.portfolio import CalendarRebalancing
from outlast.plan.schema.strategy import OptimizedWithdrawals
from outlast.plan.schema.tax import CustomTax
from outlast.simulation.accounts.location import AssetLocation
from outlast.simulation.investing import yields_by_line
from outlast.simulation.lives import Lives
from outlast.simulation.schedule.flows import CashFlow
from outlast.simulation.schedule.schedule import Schedule
from outlast.simulation.tax.history import EarlierMonths
from outlast.simulation.tax.property import gain_on_sale
from outlast.simulation.tax.rules import FLAT_SHARE_OF_BENEFITS

# How far into a year its cash moves, on average.
_DELAYS = {"year_start": 0.0, "monthly": 13 / 24, "year_end": 1.0}
_WORST_GROWTH = 0.5


@dataclass(frozen=True)
class TaxedShares:
    """What a dollar in the taxable accounts puts on the return, by year."""

    yields: dict[str, Floats]  # by line of the return
    turnover: Floats  # the share sold to rebalance

    def of(self, *lines: str) -> Floats:
        return sum((self.yields[line] for line in lines if line in self.yields), np.zeros(len(self.turnover)))


class Forecast:
    """The returns and cash flows that the optimizer plans on. It never looks at a path's own draws."""

    def __init__(self, schedule: Schedule, earlier: EarlierMonths) -> None:
        self.schedule, self.plan, self.earlier = schedule, schedule.plan, earlier
        assert isinstance(self.plan.withdrawals, OptimizedWithdrawals)
        self.rule = self.plan.withdrawals
        self.under_us = self.plan.uses_us_law
        self.inflation = float(sample_years(self.plan.market).inflation.mean())
        self.delay = _DELAYS[self.rule.timing]
        # Prices when cash moves, over January's, by which brackets and benefits are set.
        self.drift: float = (1 + self.inflation) ** self.delay
        self._allocations = schedule.weights[[year.span.start for year in schedule.years]]
        # Pooled accounts are weighted by what is in them and goes into them. A dollar keeps empty ones in.
        self.sizes = np.array([a.balance + 5 * a.contribution + 1 for a in schedule.account_index.accounts])

        self.share_of_benefits = 1.0 if isinstance(self.plan.tax, CustomTax) else FLAT_SHARE_OF_BENEFITS
        saving, kinds = schedule.saving, schedule.account_index.kinds
        events = schedule.account_events
        rolled_in = {account: into for account, (into, _) in events.items() if kinds[account] != "taxable"}
        self.rolled_out = {
            account: self._net((1, out_of))
            for account, (_, out_of) in events.items()
            if kinds[account] == "traditional" and out_of.tables
        }
        self.cash_in = self._net(
            (1, schedule.income), (1, schedule.social_security), (1, schedule.receipts),
            (-1, schedule.expenses), (-1, schedule.outlays), *((-1, flow) for flow in saving.transfers),
            *((1, into) for account, (into, _) in events.items() if account not in rolled_in),
            *((-1, out_of) for _, out_of in events.values()),
        )  # fmt: skip
        lines, outside = schedule.recurring.lines, schedule.outside.lines
        pay = ("wages", "first_profit", "second_profit")
        self.benefits = self._net((1, lines["social_security"]))
        recurring = (*pay, "other", "first_retirement", "second_retirement")
        self.recurring_income = self._net(
            *((1, lines[line]) for line in recurring), (-1, lines["self_employed_retirement"])
        )
        self.recurring_income += self._rent()
        if not self.under_us:
            self.recurring_income += self.share_of_benefits * self.benefits
        deducted = ((-1, flow) for flow in saving.deductible_transfers)
        self.ordinary_receipts = self._net((1, schedule.one_off.lines["other"]), *deducted)
        self.gains = self._net((1, schedule.one_off.lines["gains"]), (1, self._property_gains()))
        self.outside_wages = self._net(*((1, outside[line]) for line in pay))
        self.earned = self._net(*((1, lines[line]) for line in pay)) - self.outside_wages
        self.medical = self._net((1, schedule.medical))
        self.gifts = [self._net((1, flow)) if flow.tables else None for flow in schedule.gifts_from_ira]
        paid_in = zip(saving.contributions, saving.transfers, strict=True)
        self.contributions = [self._net((1, new), (1, moved)) for new, moved in paid_in]
        self.rolled_in = {account: self._net((1, into)) for account, into in rolled_in.items()}
        self._add_ladders()

    def _add_ladders(self) -> None:
        """Tabulate, by account and month, what ladders are worth and pay, and the interest that is taxed."""
        plan, months = self.plan, np.arange(self.plan.months)
        self.ladder_values, payments = np.zeros((2, len(self.sizes), plan.months))
        interest = np.zeros(plan.months)
        for ladder, share in zip(plan.ladders, plan.ladders_afforded, strict=True):
            paying = plan.months_of_ladder(ladder)
            values = share * np.array([ladder.value(paying, month) for month in range(plan.months)])
            self.ladder_values[ladder.account] += values
            payments[ladder.account] += share * ladder.amount / 12 * np.isin(months, paying)
            if plan.accounts[ladder.account].kind == "taxable":
                interest += values * (ladder.monthly_growth * (1 + self.inflation) ** (1 / 12) - 1)
        states = self.schedule.survivor_states.shape[1]
        self.ladder_payments = np.broadcast_to(payments[..., None], (*payments.shape, states))
        self.ladder_interest = np.broadcast_to(interest[:, None], (plan.months, states))

    @cached_property
    def growth(self) -> Floats:
        """One plus the real return, after fees: (accounts, years)."""
        after_fees = (1 - self.plan.portfolio.fee / 12) ** 12

        @cache
        def of_allocation(allocation: tuple[float, ...], collar: Collar | None) -> float:
            return (
                1 + real_growth(self.plan, np.array(allocation), self.rule.growth_percentile, collar)
            ) * after_fees

        rows = []
        for index, account in enumerate(self.schedule.account_index.accounts):
            given = getattr(self.rule.growth, "traditional" if account.kind == "hsa" else account.kind)
            allocations = self._allocations[:, index].tolist()
            rows.append(
                [
                    of_allocation(tuple(allocation), account.collar) if given is None else 1 + given
                    for allocation in allocations
                ]
            )
        return np.maximum(rows, _WORST_GROWTH)

    @cached_property
    def taxed_shares(self) -> TaxedShares:
        taxable, assets = list(self.schedule.account_index.taxable), self.plan.held_assets
        by_account = self._allocations.copy()
        # Growth is not located too: a conversion leaves the household's mix, and so its growth, as it was.
        if location := AssetLocation.of(self.plan, self.schedule.account_index):
            for weights in by_account:
                for account, target in location.targets(self.sizes[:, None], weights[..., None]).items():
                    weights[account] = target[:, 0] / self.sizes[account]
        allocations = np.average(by_account[:, taxable], axis=1, weights=self.sizes[taxable])
        turnover = np.zeros(len(allocations))
        if self.under_us:
            rebalancing = self.plan.portfolio.rebalancing
            # Drift grows with the root of time, so rebalancing more often sells more in a year.
            often = (
                len(set(rebalancing.months)) ** 0.5 if isinstance(rebalancing, CalendarRebalancing) else 0.7
            )
            grown = 1 + sample_years(self.plan.market).of(assets)[:, :2000]
            turnover += [
                often * (allocation @ np.abs(grown / (allocation @ grown) - 1)).mean() / 2
                for allocation in allocations
            ]
        return TaxedShares(
            {line: allocations @ rates for line, rates in yields_by_line(assets).items()}, turnover
        )

    def _price_at(self, month: Count) -> Amount:
        price: Amount = (1 + self.inflation) ** (month / 12)
        return price

    def _rent(self) -> Floats:
        """Taxable rent, without the months that are expected to show a loss."""
        net = self._net((1, self.schedule.recurring.lines["rental"]))
        prices = self._price_at(np.arange(self.plan.months)[:, None])
        rent: Floats = net * (net[0] + net[1] / prices > 0)
        return rent

    def _property_gains(self) -> CashFlow:
        """The taxable gains on sales, at the prices expected."""
        states, gains = self.schedule.survivor_states, CashFlow(0)
        lives, months = Lives(states.shape[1], [*states], []), np.arange(self.plan.months)[:, None]
        for ownership in ownerships(self.plan):
            if max(ownership.bought + 1, 0) <= ownership.sold < self.plan.months:
                gain = gain_on_sale(self.plan, ownership, lives, self._price_at).gains
                gains.add(
                    above_zero(gain)
                    / self._price_at(ownership.sold)
                    * (months == ownership.sold)
                    * np.ones(lives.paths)
                )
        return gains

    def _net(self, *flows: tuple[int, CashFlow]) -> Floats:
        """The signed sum of flows, (2, months, survivor states): the indexed part, then the fixed part."""
        net = np.zeros((2, self.plan.months, self.schedule.survivor_states.shape[1]))
        january = np.full((self.plan.months, 1), 1 / self.drift)
        january[self.schedule.years[0].span.stop :] *= (1 + self.inflation) ** (self.plan.months_gone / 12)
        for sign, flow in flows:
            for indexing, table in flow.tables.items():
                if isinstance(indexing, range):
                    net[0] += sign * table.values / self._price_at(len(indexing))
                elif isinstance(indexing, int):
                    net[1] += sign * table.values * self._price_at(indexing)
                else:
                    net[int(indexing == "fixed")] += (
                        sign * table.values * (january if indexing == "january" else 1.0)
                    )
        return net
