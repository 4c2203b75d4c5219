"""What is paid into the accounts, and whether it comes from pay or from the household's other money."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from outlast.arrays import Bools, Floats, add, is_zero, safe_ratio, smaller
from outlast.plan.schema.accounts import Account
from outlast.plan.schema.types import switched_on
from outlast.policies.withdrawals import ByAccount
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.schedule.flows import CashFlow, Period, Tables
from outlast.simulation.schedule.timeline import Timeline
from outlast.simulation.tax.income import TaxableIncome


@dataclass
class Saving(Tables):
    """Flows by account."""

    contributions: list[CashFlow]  # new money, from pay or an employer
    transfers: list[CashFlow]  # from cash and taxable savings, if they can pay
    deductible_transfers: list[CashFlow]

    @classmethod
    def none(cls, time: Timeline, accounts: int) -> "Saving":
        return cls(*([time.flow() for _ in range(accounts)] for _ in range(3)))

    def add_person(
        self, time: Timeline, account_index: AccountIndex, person: int, salary: Floats
    ) -> tuple[Floats, dict[str, Floats]]:
        """Add a person's saving. Returns what comes out of pay, and its untaxed parts by their lines on a return."""
        accounts = {index: own for index, own in enumerate(account_index.accounts) if own.owner == person}
        wanted = {index: _monthly(time, own, own.contribution) for index, own in accounts.items()}
        total = sum(wanted.values(), np.zeros_like(salary))
        is_capped = time.salary_in_ledger & (salary > 0) & (total > salary)
        from_pay = np.where(is_capped, safe_ratio(salary, total), time.working[person])
        paid_in, is_own_employer = total * from_pay, time.plan.people[person].self_employed
        untaxed: dict[str, Floats] = defaultdict(lambda: np.zeros_like(salary))
        for index, account in accounts.items():
            paid = wanted[index] * from_pay
            self.contributions[index].add(paid)
            if account.contribution and account.kind in ("traditional", "hsa"):
                untaxed[_untaxed_line(account, is_own_employer)] += paid
            if account.employer_match:
                match = _monthly(time, account, account.employer_match) * _has_job(time, person)
                self.contributions[account_index.match_account(index)].add(match)
                if is_own_employer:
                    paid_in = paid_in + match * time.working[person]
                    untaxed["self_employed_retirement"] += match * time.working[person]
            if account.contribution and account.kind != "taxable":
                self._add_transfer(time, index, account, wanted[index] - paid)
        return paid_in, untaxed

    def transfers_in(self, period: Period) -> ByAccount:
        wanted = {index: period.value(flow) for index, flow in enumerate(self.transfers) if flow.tables}
        return {index: amount for index, amount in wanted.items() if not is_zero(amount)}

    def deduction(
        self, account_index: AccountIndex, period: Period, paid: ByAccount, income: TaxableIncome
    ) -> TaxableIncome:
        """Return what these transfers do to an `income`: traditional ones count only up to its earnings."""
        deductible = {
            index: amount
            * safe_ratio(period.value(self.deductible_transfers[index]), period.value(self.transfers[index]))
            for index, amount in paid.items()
        }
        solo_plans = [
            index for index in account_index.traditional if account_index.accounts[index].is_solo_401k
        ]
        traditional, hsa, solo = (
            add(*(deductible.get(index, 0.0) for index in kind))
            for kind in (account_index.traditional, account_index.hsa, solo_plans)
        )
        solo = smaller(solo, income.profit)  # it lowers qualified business income too
        iras = smaller(traditional, income.wages + income.profit) - solo
        return TaxableIncome(
            self_employed_retirement=solo, other=-(iras + hsa), ira_contributions=iras, hsa_income=hsa
        )

    def _add_transfer(self, time: Timeline, index: int, account: Account, dollars: Floats) -> None:
        self.transfers[index].add(dollars)
        if account.kind == "traditional":
            self.deductible_transfers[index].add(dollars)
        elif account.kind == "hsa":
            self.deductible_transfers[index].add(dollars * ~time.is_old_enough_for_medicare(account.owner))


def _untaxed_line(account: Account, is_own_employer: bool) -> str:
    if account.kind == "hsa":
        return "hsa_income"
    if not account.workplace:
        return "ira_contributions"
    if is_own_employer:
        return "self_employed_retirement"
    return "other_deferrals" if account.plan_type in ("403b", "457b") else "deferrals"


def _monthly(time: Timeline, account: Account, yearly: float) -> Floats:
    running = time.alive[account.owner] & time.between(None, account.saves_until, account.owner)
    dollars: Floats = time.grown(yearly, account.contribution_growth) * running
    return dollars


def _has_job(time: Timeline, person: int) -> Bools:
    has_job: Bools = time.working[person]
    for income in switched_on(time.plan.incomes):
        if income.is_earned and income.owner == person:
            has_job = has_job | time.between(income.from_age, income.until_age, person)
    return has_job
