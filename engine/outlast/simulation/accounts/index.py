"""The accounts that a simulation keeps: the plan's own, and those that it has to open."""

from collections.abc import Sequence

from outlast import wording
from outlast.plan import Plan
from outlast.plan.schema.accounts import Account, AccountKind
from outlast.plan.schema.strategy import NoConversions
from outlast.plan.schema.types import switched_on
from outlast.wording import shorten


class AccountIndex:
    """The plan's accounts and those that a run adds, by kind and owner."""

    def __init__(self, plan: Plan) -> None:
        accounts = list(plan.accounts)
        # Where spare cash goes.
        self.savings = _savings_account(plan)
        if self.savings == len(accounts):
            accounts.append(Account(name="New taxable account", kind="taxable", joint=plan.is_couple))
        for roth in [account for account in accounts if account.kind == "roth" and account.employer_match]:
            if _workplace_plan(accounts, roth.owner) is None:
                name = f"Employer match ({shorten(plan.name_of(roth.owner))})"
                mix = {"allocation": roth.allocation, "collar": roth.collar}
                plain = Account(name=name, kind="traditional", owner=roth.owner, workplace=True)
                accounts.append(plain.model_copy(update=mix))
        # Where each owner's lump sums go.
        self.rollover_ira: dict[int, int] = {}
        for owner in sorted({income.owner for income in switched_on(plan.incomes) if income.lump_sum}):
            iras = (i for i, own in enumerate(accounts) if own.owner == owner and own.takes_rollovers)
            self.rollover_ira[owner] = next(iras, len(accounts))
            if self.rollover_ira[owner] == len(accounts):
                accounts.append(
                    Account(name=f"New IRA ({shorten(plan.name_of(owner))})", kind="traditional", owner=owner)
                )
        if plan.is_optimized or not isinstance(plan.conversions, NoConversions):
            owners = {
                kind: {a.owner for a in accounts if a.kind == kind and not a.inherited}
                for kind in ("traditional", "roth")
            }
            for owner in sorted(owners["traditional"] - owners["roth"]):
                accounts.append(
                    Account(name=f"New Roth ({shorten(plan.name_of(owner))})", kind="roth", owner=owner)
                )
        self.accounts = tuple(accounts)
        self.kinds = tuple(account.kind for account in accounts)
        self.owners = tuple(account.owner for account in accounts)
        self.names = tuple(
            account.name or f"{wording.KIND_NAMES[account.kind]} {index + 1}"
            for index, account in enumerate(accounts)
        )
        self.taxable, self.traditional = self.of_kind("taxable"), self.of_kind("traditional")
        self.roth, self.hsa = self.of_kind("roth"), self.of_kind("hsa")
        self.order = tuple(index for kind in plan.withdrawals.order for index in self.of_kind(kind))
        # Where each owner's conversions go.
        self.roth_of = {
            self.owners[index]: index for index in reversed(self.roth) if not accounts[index].inherited
        }
        self.convertible = tuple(index for index in self.traditional if not accounts[index].inherited)
        self.tells_states = bool(plan.state_codes)  # which ask what kind of money a distribution is

    def of_kind(self, kind: AccountKind) -> tuple[int, ...]:
        return tuple(index for index, own in enumerate(self.kinds) if own == kind)

    def match_account(self, index: int) -> int:
        """Where an account's employer match goes. That of a Roth is pre-tax money."""
        beside = _workplace_plan(self.accounts, self.owners[index]) if self.kinds[index] == "roth" else None
        return index if beside is None else beside


def _savings_account(plan: Plan) -> int:
    """Return the chosen account, or the first that invests spare cash. One past the last has to be opened."""
    if plan.portfolio.surplus_to is not None:
        return plan.portfolio.surplus_to
    stocks = [asset.name for asset in plan.market.assets if asset.kind == "stocks"]
    mixes = {index: own.allocation for index, own in enumerate(plan.accounts) if own.kind == "taxable"}
    plain = [index for index, mix in mixes.items() if not mix]
    with_stocks = [index for index, mix in mixes.items() if mix and any(map(mix.get, stocks))]
    return [*plain, *with_stocks, len(plan.accounts)][0]


def _workplace_plan(accounts: Sequence[Account], owner: int) -> int | None:
    plans = (
        i
        for i, own in enumerate(accounts)
        if (own.kind, own.owner, own.workplace, own.inherited) == ("traditional", owner, True, None)
    )
    return next(plans, None)
