"""Fixes the first year of a plan by the real US law, which the program sees only as a convex envelope.

It candidates the incomes at which the law changes, with each way of raising the cash. A try is scored by its exact
tax, by the program's prices for what it leaves to later years, and by how far it strays from the plan.
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from outlast.arrays import Amount, Bools, Floats, add, any_path, larger, safe_ratio
from outlast.law.federal.room import room_for_free_gains
from outlast.policies.conversions import IncomeLimit
from outlast.progress import Progress
from outlast.simulation.accounts.funds import Funds
from outlast.simulation.optimized_withdrawals.actions import Actions
from outlast.simulation.optimized_withdrawals.income_cost import IncomeCost
from outlast.simulation.tax.income import Assessment, TaxableIncome
from outlast.simulation.tax.state import FlatState

# The program's prices hold only near its plan: each dollar strayed, in today's money, worsens them by this.
_CURVATURE = 2e-7
_UNSTEADY = 0.0075  # what a dollar of change from last year's conversion must gain
_UNPAID_COST = 1.5  # a dollar that only a penalized withdrawal could raise
_PLAIN_INCOMES = 3  # the tries that are at no edge
_PASSES = 3  # of working out the tax, and the sale that pays it


@dataclass
class SaleTerms:
    """The part of a taxable sale that is gain: in the new lot, which goes first, and in the rest."""

    new_lot: Floats
    new_gain_share: Floats
    old_gain_share: Floats

    def gain_on(self, sold: Floats) -> Floats:
        from_new = np.minimum(sold, self.new_lot)
        return from_new * self.new_gain_share + (sold - from_new) * self.old_gain_share


@dataclass
class YearState:
    """The rest of the year, in nominal dollars, before any withdrawal or conversion."""

    cost: IncomeCost
    income: TaxableIncome  # on the whole year's return
    paid_elsewhere: Amount  # of its tax
    need: Floats  # cash, before tax
    sale: SaleTerms
    income_uncertainty: Floats  # how far the year's income may turn out from the forecast
    converts_last: bool  # so that the conversion can be fitted to the year's real income
    last_conversion: Floats  # last year's, at this year's prices. NaN in the first year that is planned
    unrealized: Floats  # the gain in the taxable accounts
    funds: Funds
    available: Floats  # (accounts, paths)
    limit: IncomeLimit | None
    price: Floats


@dataclass
class Candidates:
    """The candidates being scored. Arrays are (incomes, ways of raising cash, paths)."""

    withdrawn: Floats  # from traditional accounts
    converted: Floats
    sold: Floats
    from_roth: Floats
    spare: Floats  # negative if the bills are not met


def search(task: tuple[YearState, Actions], progress: Progress) -> tuple[Floats, Floats, Floats]:
    progress(0.0)
    return Search(*task).best()


class Search:
    """Refines the program's first year against the exact tax law."""

    def __init__(self, year_state: YearState, actions: Actions) -> None:
        self._year_state, self._actions, account_index = year_state, actions, year_state.funds.account_index
        self._taxable, self._traditional, self._roth = (
            np.array([own == kind for own in account_index.kinds])[:, None]
            for kind in ("taxable", "traditional", "roth")
        )
        funds, planned = year_state.funds, actions.withdrawals
        self._convertible = np.isin(np.arange(len(planned)), funds.convertible)[:, None]
        self._free = year_state.available.copy()
        for account, free in funds.penalty_free.items():
            self._free[account] = np.where(free < funds.balances[account], free, self._free[account])
        self._free[list(account_index.hsa)] = 0.0
        self._required = np.zeros_like(planned)
        for group, due in funds.distributions.left.items():
            accounts = list(group)
            held = year_state.available[accounts]
            self._required[accounts] = np.minimum(
                due * safe_ratio(held, held.sum(axis=0)), self._free[accounts]
            )
        # Penalized withdrawals, and those from an HSA, stay as the program planned them.
        restricted = (self._free < year_state.available) & ~self._taxable
        self._kept = np.maximum(planned - self._free, 0.0) * restricted
        self._planned = planned - self._kept
        # So does what an inherited Roth must pay, which is no income.
        from_roths, self._required = self._required * self._roth, self._required * self._traditional
        self._kept, self._free = self._kept + from_roths, self._free - from_roths
        self._planned = np.maximum(self._planned - from_roths, 0.0)
        parts = {index: planned[index] * (self._kept[index] > 0) for index in range(len(planned))}
        self._kept_income = funds.income_from({index: part for index, part in parts.items() if part.any()})

    def best(self) -> tuple[Floats, Floats, Floats]:
        """Withdrawals and conversions by account, and the limits that they come to."""
        planned = self._planned
        sale, withdrawn = _total(planned, self._taxable), _total(planned, self._traditional)
        converted = self._actions.conversions.sum(axis=0)
        income = withdrawn + converted
        sales = np.array([[sale, 0 * sale, sale + np.inf]])
        candidates = Candidates(withdrawn, converted, sale, 0 * sale, 0 * sale)
        due = self._due(self._assess(candidates))
        for _ in range(_PASSES):
            assumed = due
            sold = self._sale(sales, candidates.withdrawn + candidates.converted, assumed)
            candidates = self._fund(self._incomes(income, candidates.withdrawn, sold), sold, assumed)
            assessment = self._assess(candidates)
            due = self._due(assessment)

        cost = self._year_state.cost
        later = cost.rules.health.later_surcharge(assessment.magi + 0.9 * cost.margin)
        score = self._worth(candidates) - (due - assumed) - later - self._cliff_risk(candidates, assessment)
        strayed = (candidates.withdrawn + candidates.converted - income) ** 2 + (candidates.sold - sale) ** 2
        score -= _CURVATURE / 2 * strayed / self._year_state.price
        score -= _UNSTEADY * np.nan_to_num(np.abs(candidates.converted - self._year_state.last_conversion))
        score += self._harvest_worth(candidates, assessment)
        chosen = score.reshape(-1, len(sale)).round(2).argmax(axis=0), np.arange(len(sale))
        best = Candidates(*(values.reshape(-1, len(sale))[chosen] for values in vars(candidates).values()))
        withdrawals, conversions = self._by_account(
            best, np.asarray(due - assumed).reshape(-1, len(sale))[chosen]
        )
        whole_return = self._return(best.withdrawn, best.converted, best.sold)
        edge = chosen[0] // sales.shape[1] - _PLAIN_INCOMES
        return (
            withdrawals,
            conversions,
            np.array([*cost.limits_at(whole_return, edge), cost.floor_at(whole_return)]),
        )

    def _sale(self, wanted: Floats, income: Floats, due: Amount) -> Floats:
        """The taxable sale nearest to `wanted` that pays the bills, and no more than they need."""
        gap = self._year_state.need + due - self._kept.sum(axis=0)
        least = (
            gap - np.minimum(income, _total(self._free, self._traditional)) - _total(self._free, self._roth)
        )
        sold = np.minimum(np.maximum(wanted, least), gap - self._required.sum(axis=0))
        return np.asarray(np.clip(sold, 0.0, _total(self._free, self._taxable)))

    def _incomes(self, planned: Floats, withdrawn: Floats, sold: Floats) -> Floats:
        """What to take from traditional accounts in all: as planned, the least, the most, and up to each edge."""
        plain = [planned, 0 * planned, planned + np.inf]
        if len(sold) > 1:  # each edge has by now a sale of its own
            withdrawn, sold = withdrawn[_PLAIN_INCOMES:], sold[_PLAIN_INCOMES:]
        else:
            withdrawn = withdrawn + 0 * sold
        income = self._return(0 * withdrawn, 0.0, sold)
        edges = self._year_state.cost.edges(income) / self._taxed_share
        return np.concatenate([np.array(plain)[:, None] + 0 * edges[:1], edges])

    def _fund(self, income: Floats, sold: Floats, due: Amount) -> Candidates:
        """Pay the bills: traditional money covers what the sale does not, and the rest is converted.

        A Roth fills any gap.
        """
        year_state, required = self._year_state, self._required.sum(axis=0)
        free, in_roth = _total(self._free, self._traditional), _total(self._free, self._roth)
        sold = sold + np.zeros_like(income)
        gap = year_state.need + due - self._kept.sum(axis=0) - sold
        income = np.minimum(income, _total(year_state.available - self._kept, self._traditional))
        income = np.maximum(income, np.clip(gap - in_roth, required, free))
        withdrawn = np.clip(gap, required, np.minimum(income, free))
        convertible = _total(year_state.available - self._kept - self._required, self._convertible)
        converted = np.clip(income - withdrawn, 0.0, np.maximum(convertible, 0.0))
        if not np.array_equal(self._convertible, self._traditional):
            # What cannot be converted can still be withdrawn, and invested.
            withdrawn = np.maximum(withdrawn, np.minimum(income - converted, free))
        if year_state.limit is not None:
            room = year_state.cost.rules.room_under(self._return(withdrawn, 0.0, sold), year_state.limit)
            converted = np.minimum(converted, room / self._taxed_share)
        from_roth = np.clip(gap - withdrawn, 0.0, in_roth)
        return Candidates(withdrawn, converted, sold, from_roth, withdrawn + from_roth - gap)

    def _return(self, withdrawn: Floats, converted: Amount, sold: Floats) -> TaxableIncome:
        """The year's whole return."""
        income = self._year_state.income + self._kept_income + self._retirement_income(withdrawn, converted)
        return income + TaxableIncome(gains=self._year_state.sale.gain_on(sold))

    def _retirement_income(self, withdrawn: Amount, converted: Amount) -> TaxableIncome:
        funds, state = self._year_state.funds, self._year_state.cost.rules.state
        if (
            state and (not isinstance(state, FlatState) or state.law.retirement_exclusion)
        ) or funds.free_share:
            from_each, converted_from = (
                {account: amount * share for account, share in shares.items()}
                for amount, shares in zip((withdrawn, converted), self._shares, strict=True)
            )
            return funds.income_without_penalty({**from_each}) + funds.income_from_converting(
                {**converted_from}
            )
        return TaxableIncome(first_retirement=withdrawn + converted)  # whose it is does not matter

    @cached_property
    def _shares(self) -> list[dict[int, Floats]]:
        """Each account's share of what is withdrawn, and of what is converted: as planned, or else by its balance."""
        shares = []
        for planned, accounts in (
            (self._planned, self._traditional),
            (self._actions.conversions, self._convertible),
        ):
            weights = (planned + 1e-3 * self._year_state.available + 1e-6) * accounts
            shares.append({int(i): weights[i] / weights.sum(axis=0) for i in np.flatnonzero(accounts)})
        return shares

    @cached_property
    def _taxed_share(self) -> Amount:
        """Roughly, the part of a traditional dollar that is income."""
        funds = self._year_state.funds
        shares = self._shares[1] or self._shares[0]
        return (
            larger(add(*(funds.taxed_part(i, share) for i, share in shares.items())), 0.05)
            if funds.free_share
            else 1.0
        )

    def _assess(self, candidates: Candidates) -> Assessment:
        return self._year_state.cost.rules.assess(
            self._return(candidates.withdrawn, candidates.converted, candidates.sold)
        )

    def _due(self, assessment: Assessment) -> Amount:
        """What the savings pay this year."""
        return assessment.charges.total - self._year_state.paid_elsewhere

    def _cliff_risk(self, candidates: Candidates, assessment: Assessment) -> Amount:
        """The expected cost of a surprise that December cannot undo: over the ACA's cliff, or under its floor."""
        rules, doubt = self._year_state.cost.rules, self._year_state.income_uncertainty
        if not any_path(rules.health.insured):
            return 0.0
        surprises = [np.maximum(candidates.converted, doubt)]
        if not self._year_state.converts_last:
            surprises = [candidates.converted + doubt, candidates.converted - self._year_state.cost.margin]
        incomes = (self._return(candidates.withdrawn, converted, candidates.sold) for converted in surprises)
        worst = reduce(larger, (rules.health.premium(rules.gross(income))[0] for income in incomes))
        return np.asarray(np.maximum(worst - assessment.charges.aca_premium, 0.0) / 2)

    def _harvest_worth(self, candidates: Candidates, assessment: Assessment) -> Amount:
        """What the gains that December could harvest free, after each try, would save later."""
        if not self._actions.harvest_worth.any():
            return 0.0
        rules, income = (
            self._year_state.cost.rules,
            self._return(candidates.withdrawn, candidates.converted, candidates.sold),
        )
        is_free = (
            rules.assess(income + TaxableIncome(gains=1.0)).charges.total < assessment.charges.total + 1e-3
        )
        room = room_for_free_gains(rules.filer, replace(rules.on_form_1040(income), self_employed=()))
        return np.asarray(
            self._actions.harvest_worth * np.minimum(room, self._year_state.unrealized) * is_free
        )

    def _worth(self, candidates: Candidates) -> Floats:
        actions, planned = self._actions, self._planned

        def mean(worth: Floats, flows: Floats, accounts: Bools) -> Floats:
            weights = (flows + 1e-3 * self._year_state.available + 1e-6) * accounts
            return safe_ratio((worth * weights).sum(axis=0), weights.sum(axis=0))

        saved, unpaid = np.maximum(candidates.spare, 0.0), np.maximum(-candidates.spare, 0.0)
        worth: Floats = (
            (candidates.sold - saved) * mean(actions.withdrawal_worth, planned, self._taxable)
            + candidates.withdrawn * mean(actions.withdrawal_worth, planned, self._traditional)
            + candidates.from_roth * mean(actions.withdrawal_worth, planned, self._roth)
            + candidates.converted * mean(actions.conversion_worth, actions.conversions, self._traditional)
            - _UNPAID_COST * unpaid
        )
        return worth

    def _by_account(self, best: Candidates, unfunded: Floats) -> tuple[Floats, Floats]:
        year_state, planned, free, required = self._year_state, self._planned, self._free, self._required
        # The last source in use gets a reserve, so that a surprise is not met from an account meant to be kept.
        reserve = np.maximum(unfunded + 0.03 * np.abs(year_state.need), 0.0) * (best.spare < 1)
        unsold = _total(free, self._taxable) - best.sold
        # With no taxable money to keep, a surprise is best met from a conversion, which then shrinks.
        roth_last = (best.from_roth > 1) | np.where(
            unsold > 3 * reserve, best.sold < 1, best.converted < reserve
        )
        withdrawals = self._kept + required
        withdrawals += _spread(
            best.withdrawn - required.sum(axis=0), planned - required, (free - required) * self._traditional
        )
        withdrawals += _spread(best.sold + reserve * ~roth_last, planned, free * self._taxable)
        withdrawals += _spread(best.from_roth + reserve * roth_last, planned, free * self._roth)
        room = np.maximum(year_state.available - withdrawals, 0.0) * self._convertible
        return withdrawals, _spread(best.converted, self._actions.conversions, room)


def _total(table: Floats, accounts: Bools) -> Floats:
    total: Floats = (table * accounts).sum(axis=0)
    return total


def _spread(amount: Floats, planned: Floats, room: Floats) -> Floats:
    """Split an amount over the accounts as planned, and any more in proportion to the room left."""
    parts = np.zeros_like(room)
    for limit in (np.clip(planned, 0.0, room), room):
        left = limit - parts
        parts += left * safe_ratio(
            np.clip(amount - parts.sum(axis=0), 0.0, left.sum(axis=0)), left.sum(axis=0)
        )
    return parts
