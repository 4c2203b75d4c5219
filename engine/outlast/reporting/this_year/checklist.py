"""The first year as a checklist that can be handed to a broker."""

import calendar
from collections.abc import Iterator
from datetime import date
from typing import Any

from outlast import wording
from outlast.arrays import safe_ratio
from outlast.law.accounts.ira import qcd_month
from outlast.plan import Plan
from outlast.plan.schema.types import switched_on
from outlast.plan.walk import account_names
from outlast.progress import Progress, no_progress
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Cell, Column, Table
from outlast.reporting.this_year.rmds import first_rmds
from outlast.reporting.this_year.room import rooms
from outlast.reporting.this_year.steps import (
    DUST,
    months_left,
    next_dollar_sentence,
    next_steps,
    rounded_down,
    rounded_up,
)
from outlast.simulation.accounts.index import AccountIndex
from outlast.simulation.results.steady import steady_future
from outlast.simulation.tax.us_rules import UsTaxYear

_CHECKLIST = (
    Column("step", "Step"),
    Column("account", "Account"),
    Column("amount", "Amount", "dollars"),
    Column("by", "By"),
    Column("note", "Note"),
)
_RMDS = (
    Column("account", "Account"),
    Column("december_balance", "Balance last December 31", "dollars"),
    Column("required", "RMD", "dollars"),
    Column("taken", "Taken so far", "dollars"),
    Column("left", "Still to take", "dollars"),
    Column("deadline", "Deadline"),
)
_ROOM = (Column("limit", "Limit"), Column("room", "Room", "dollars"), Column("beyond", "Beyond it"))
_NEAR = 1_000  # dollars from a cliff
_ROOM_KEYS = ("bracket", "zero_rate_gains", "aca_cliff", "medicare_tier", "appealed_medicare_tier")


class Checklist:
    """The steps in the steady future. That takes a run, so make this off the window's thread."""

    def __init__(self, plan: Plan, progress: Progress = no_progress) -> None:
        self.plan, self.rmds = plan, first_rmds(plan)
        assumes_some = plan.months_gone and (
            self.rmds or any(own.inherited or own.sepp for own in plan.accounts)
        )
        # A run takes some RMD to have come out before the start. Someone who acts on that is penalized.
        self.result = steady_future(plan, progress, assumes_rmds=not assumes_some)
        self.years = PathLedger(self.result, real=True)
        self.steps = next_steps(self.result, self.years.ledger)
        self._filed = self.years.ledger.returns[0]
        self.rooms = rooms(plan, self._filed)

    @property
    def credit_to_repay(self) -> float:
        """The ACA credit of the months before the start that the year's income turns out not to allow."""
        rules = self._filed.rules
        if not isinstance(rules, UsTaxYear):
            return 0.0
        return float(rules.health.credit_to_repay(rules.gross(self._filed.income).aca_magi))

    @property
    def tax_to_set_aside(self) -> float:
        """What the year's returns will ask for, beyond what has been paid and what pay will still withhold."""
        owed = self._year_s_tax + float(self._filed.assessment.charges.penalty) + self.credit_to_repay
        return max(owed - self._paid_so_far - self._still_withheld, 0.0)

    @property
    def estimates(self) -> dict[str, float]:
        """What is taken for each line of the year so far, until it is typed."""
        return {line: float(amount) for line, amount in self._filed.earlier.estimates.items()}

    @property
    def _year_s_tax(self) -> float:
        rules, charges = self._filed.rules, self._filed.assessment.charges
        on_profit = rules.self_employment_tax(self._filed.income) if isinstance(rules, UsTaxYear) else 0.0
        return float(charges.federal_tax + charges.state_tax + on_profit)

    @property
    def _paid_so_far(self) -> float:
        typed = self.plan.so_far.tax_paid
        return self.estimates.get("tax_paid", 0.0) if typed is None else typed

    @property
    def _still_withheld(self) -> float:
        """The share of the tax on an employee's pay alone that falls in the plan's own months."""
        income = self._filed.income
        share = 1 - safe_ratio(self._filed.earlier.income.wages, income.wages)
        return float(self._filed.rules.income_tax(income.pay()).total * share)

    def table(self) -> Table:
        steps, gifts = self.steps[0], self._gifts()
        by, april = _day(date(steps.year, 12, 31)), _day(date(steps.year + 1, 4, 15))
        withdrawals = {name: amount - gifts.get(name, 0.0) for name, amount in steps.withdrawals.items()}
        to_charity = "Have it sent straight to the charity (a QCD). It counts toward any RMD."
        rows: list[tuple[Cell, ...]] = [
            *(("Give to charity", name, rounded_up(amount), by, to_charity) for name, amount in _used(gifts)),
            *(
                ("Withdraw", name, rounded_up(amount), by, self._rmd_note(name, gifts))
                for name, amount in _used(withdrawals)
            ),
            *(
                ("Convert to a Roth", name, rounded_down(amount), by, " ".join(self._on_converting()))
                for name, amount in _used(steps.conversions)
            ),
            *(("Pay in", name, rounded_down(amount), by, "") for name, amount in _used(steps.deposits)),
            *self._rollovers(),
            *self._ladders(),
            *self._harvests(by),
        ]
        if steps.saved:
            account_index = AccountIndex(self.plan)
            step, note = (
                ("Keep", "It is left over, for next year's bills.")
                if steps.is_part_year
                else ("Invest", "It is left over.")
            )
            rows.append((step, account_index.names[account_index.savings], round(steps.saved), by, note))
        if self.tax_to_set_aside >= 1:
            note = "Federal and state together. Paying it each quarter avoids interest."
            rows.append(("Set aside for tax", "", rounded_up(self.tax_to_set_aside), april, note))
        when = months_left(self.plan) if steps.is_part_year else steps.year
        return Table(f"Checklist for {when}", _CHECKLIST, rows)

    def rmd_table(self) -> Table:
        rows = [
            (
                rmd.account,
                rmd.december_balance,
                rounded_up(rmd.required),
                rmd.taken,
                rounded_up(rmd.left),
                _day(rmd.deadline),
            )
            for rmd in self.rmds
        ]
        return Table("Required distributions (RMDs)", _RMDS, rows)

    def room_table(self) -> Table:
        rows = [(room.title, rounded_down(room.dollars), room.beyond) for room in self.rooms]
        return Table("Room for more income, after these steps", _ROOM, rows)

    def tables(self) -> dict[str, Table]:
        """The checklist's tables, by file name."""
        return {"checklist": self.table(), "rmds": self.rmd_table(), "room": self.room_table()}

    def notes(self) -> dict[str, str]:
        """What each of those tables takes for granted."""
        next_dollar = next_dollar_sentence(self.steps[0].true_marginal_rate)
        counted = " That counts tax and health premiums." if self.plan.uses_us_law else ""
        room = f"{next_dollar}{counted}" if next_dollar else "One more dollar of income would cost nothing."
        return {"checklist": " ".join(self._on_tax()), "rmds": " ".join(self._on_rmds()), "room": room}

    def this_year(self) -> dict[str, Any]:
        """The first year's steps as JSON data, in that year's dollars."""
        steps, left = self.steps[0], {room.key: room.dollars for room in self.rooms}
        figures = (
            "year",
            "withdrawals",
            "rmd",
            "conversion",
            "conversions",
            "deposits",
            "saved",
            "spending",
            "tax",
        )
        rmds = [{column.key: getattr(rmd, column.key) for column in _RMDS} for rmd in self.rmds]
        return {name: getattr(steps, name) for name in (*figures, "marginal_rate", "true_marginal_rate")} | {
            "agi": float(self._filed.assessment.agi),
            "qcd": float(self.years.ledger.qcd[0]),
            "harvested_gains": float(self.years.ledger.harvested_gains[0]),
            "harvested_losses": float(self.years.ledger.harvested_losses[0]),
            "tax_to_set_aside": self.tax_to_set_aside,
            "rmds": [rmd | {"deadline": rmd["deadline"].isoformat()} for rmd in rmds],
            "room": {key: left.get(key) for key in _ROOM_KEYS},
        }

    def _gifts(self) -> dict[str, float]:
        """Return the part of each IRA's withdrawals that goes straight to charity."""
        left, gifts = float(self.years.ledger.qcd[0]), {}
        for account, (name, amount) in zip(
            self.plan.accounts, self.steps[0].withdrawals.items(), strict=False
        ):
            if (
                account.may_give
                and qcd_month(self.plan.people[account.owner].born) // 12 <= self.plan.start_year
            ):
                gifts[name] = min(left, amount)
                left -= gifts[name]
        return gifts

    def _rollovers(self) -> list[tuple[Cell, ...]]:
        plan = self.plan
        return [
            (
                "Roll over into" if event.amount > 0 else "Pay straight from",
                account_names(plan)[event.account],
                round(abs(event.amount)),
                wording.month_name(plan.start_month + month),
                f"{event.name or 'A one-time amount'}. Have it sent directly, or it is taxed.",
            )
            for event in switched_on(plan.events)
            if event.account is not None and plan.is_rollover(event)
            for month in plan.months_of_event(event)
            if 0 <= month < 12 - plan.months_gone
        ]

    def _ladders(self) -> list[tuple[Cell, ...]]:
        plan = self.plan
        return [
            (
                "Buy a TIPS ladder",
                account_names(plan)[ladder.account],
                round(cost),
                "Now",
                "Get a quote first.",
            )
            for ladder, share in zip(plan.ladders, plan.ladders_afforded, strict=True)
            if not ladder.owned and (cost := share * plan.cost_of_ladder(ladder)) >= DUST
        ]

    def _harvests(self, by: str) -> list[tuple[Cell, ...]]:
        ledger = self.years.ledger
        steps = (
            (
                "Harvest losses",
                ledger.harvested_losses[0],
                "Buy a similar fund, not the same one, for 31 days.",
            ),
            (
                "Harvest gains",
                ledger.harvested_gains[0],
                "This much gain is free of tax. Buy the same fund back.",
            ),
        )
        return [
            (step, "A taxable account", rounded_down(size), by, note)
            for step, size, note in steps
            if size >= DUST
        ]

    def _rmd_note(self, name: str, gifts: dict[str, float]) -> str:
        for rmd in self.rmds:
            group = [other for other in self.rmds if other.sources == rmd.sources]
            if rmd.account == name and (left := sum(other.left for other in group)):
                amount = wording.dollars(rounded_up(left))
                if group[1:]:
                    return f"Counts toward the {amount} due from these IRAs."
                if gifts.get(name):
                    return f"With the gift, this meets the RMD of {amount}."
                inherited = self.plan.accounts[rmd.index].inherited
                is_spread = (
                    inherited and inherited.pace == "even" and self.steps[0].withdrawals[name] > left + DUST
                )
                return f"Includes the RMD of {amount}." + (
                    " Taking more spreads its tax over the years allowed." if is_spread else ""
                )
        return ""

    def _on_converting(self) -> Iterator[str]:
        if self.steps[0].rmd:
            yield "Take the RMD first."
        if any(
            room.key not in ("bracket", "zero_rate_gains") and 0 <= room.dollars < _NEAR
            for room in self.rooms
        ):
            yield "This stops at a cliff: wait until the year's income is known, and leave a margin."
        yield "Withhold no tax from it."

    def _on_tax(self) -> Iterator[str]:
        plan, about = self.plan, wording.about_dollars
        if not plan.is_taxed:
            return
        agi = float(self._filed.assessment.agi)
        yield f"The year's adjusted gross income is {about(agi)}, and its tax {about(self._year_s_tax)}."
        if plan.so_far.tax_paid is None and self._paid_so_far >= 1:
            yield f"Outlast assumes that you have paid {about(self._paid_so_far)} of that."
        if self._still_withheld >= 1:
            yield f"It assumes that {about(self._still_withheld)} will still be withheld from pay."
        if self.credit_to_repay >= 1:
            yield f"You would also repay {about(self.credit_to_repay)} of this year's ACA credit."
        is_estimated = any(
            amount and getattr(plan.so_far, line) is None for line, amount in self.estimates.items()
        )
        if plan.uses_us_law and is_estimated:
            yield "Some of the year so far is estimated from your plan: enter the real figures before you act."

    def _on_rmds(self) -> Iterator[str]:
        if any(rmd.is_estimate for rmd in self.rmds):
            yield "This uses today's balance. Enter last December 31's for the exact figure."
        if self.plan.months_gone and any(rmd.left for rmd in self.rmds):
            yield "Every figure here counts only what you say has been taken."
        if any(rmd.sources[1:] for rmd in self.rmds):
            yield "One person's IRAs may pay each other's RMDs, but a workplace plan must pay its own."
        if any(rmd.deadline.year > self.steps[0].year for rmd in self.rmds):
            yield "A first RMD may wait until April 1, but next year then has two. The plan takes it by December 31."


def _used(amounts: dict[str, float]) -> list[tuple[str, float]]:
    return [(name, amount) for name, amount in amounts.items() if amount >= 0.005]


def _day(day: date) -> str:
    return f"{calendar.month_abbr[day.month]} {day.day}, {day.year}"
