"""The choice among a pension's options, and what each means if either spouse dies first."""

from collections.abc import Iterator
from functools import cached_property
from typing import Self

from outlast import wording
from outlast.advice.briefs import brief_of
from outlast.advice.choice import OWN, PlanChoice
from outlast.advice.risks import early_deaths
from outlast.edits.pension import FIRST_OPTION, with_offer
from outlast.plan import Plan
from outlast.progress import Progress, substep
from outlast.reporting.table import Cell, Column, Table


class PensionOption(PlanChoice):
    """The choice among the ways in which a pension can be taken."""

    def __init__(self, plan: Plan, index: int) -> None:
        super().__init__(plan)
        self.index, self._income = index, plan.incomes[index]
        self.name = self._income.name or "the pension"
        self.key, self.title = f"pension_{index}", f"How to take {self.name}"

    @classmethod
    def in_plan(cls, plan: Plan) -> Iterator[Self]:
        for index, income in enumerate(plan.incomes):
            if income.offers and not income.off and plan.first_month_of(income, income.owner) >= 0:
                yield cls(plan, index)

    @cached_property
    def settings(self) -> list[str]:
        plans = {offer.name: with_offer(self.plan, self.index, offer.name) for offer in self._income.offers}
        return [OWN, *(name for name, plan in plans.items() if self._first_month(plan) >= 0)]

    def applied(self, plan: Plan, setting: str) -> Plan:
        return plan if setting == OWN else with_offer(plan, self.index, setting)

    def words(self, plan: Plan, setting: str) -> str:
        income = plan.incomes[self.index]
        others = wording.listed((f"“{offer.name}”" for offer in income.offers), "or")
        how = f" as “{income.option}”" if income.option else f", not {others}"
        amount, lump_sum, _ = self.terms(plan)
        age = wording.age(plan.age_in(self._first_month(plan), self._income.owner))
        paid = [f"{wording.dollars(lump_sum)} into an IRA"] if lump_sum else []
        paid += [f"{wording.dollars(amount)} a year"] if amount or not lump_sum else []
        return f"Take {self.name}{how}: {wording.listed(paid)} {'from' if amount else 'at'} {age}"

    def wait(self, plan: Plan) -> range:
        return range(self._soonest, self._first_month(plan))

    def terms(self, plan: Plan) -> tuple[float, float, float]:
        """Return the yearly amount, the lump sum, and the yearly amount that a survivor keeps."""
        income = plan.incomes[self.index]
        amount = income.amount_at(plan.age_in(self._first_month(plan), income.owner))
        return amount, income.lump_sum, amount * income.survivor_share

    def for_survivor(self, plan: Plan) -> str:
        """Return a sentence on what a couple's pension pays after each death."""
        amount, _, kept = self.terms(plan)
        if not plan.is_couple or not amount:
            return ""
        owner, other = (plan.name_of(who) for who in (self._income.owner, 1 - self._income.owner))
        left = f"{wording.dollars(kept)} a year goes on" if kept else "it stops"
        first, second = ("you die" if name == "You" else f"{name} dies" for name in (owner, other))
        return f"If {first} first, {left}. If {second} first, it stays the same."

    def _first_month(self, plan: Plan) -> int:
        return plan.first_month_of(plan.incomes[self.index], self._income.owner)

    @cached_property
    def _soonest(self) -> int:
        return min(self._first_month(self.applied(self.plan, setting)) for setting in self.settings)


def pension_options(plan: Plan, progress: Progress) -> Table:
    """Return each option of each pension, with the chances of the plan as it stands but for that option."""
    tries = [(choice, setting) for choice in PensionOption.in_plan(plan) for setting in choice.settings]
    rows: list[list[Cell]] = []
    for place, (choice, setting) in enumerate(tries):
        tried, step = choice.applied(plan, setting), substep(progress, place, len(tries))
        chances = {risk.kind: risk.success_probability for risk in early_deaths(tried, step)}
        name = tried.incomes[choice.index].option or FIRST_OPTION
        success = brief_of(tried, step).success
        rows.append(
            [choice.name, name, *choice.terms(tried), success, *map(chances.get, ("death_0", "death_1"))]
        )
    names = [plan.name_of(who % len(plan.people)) for who in (0, 1)]
    columns = (
        Column("pension", "Pension"),
        Column("option", "Option"),
        Column("amount", "A year", "dollars"),
        Column("lump_sum", "Lump sum", "dollars"),
        Column("survivor_amount", "A survivor keeps", "dollars"),
        Column("success_probability", "Chance of lasting", "percent"),
        *(
            Column(f"death_{who}", f"If {'you die' if name == 'You' else f'{name} dies'} early", "percent")
            for who, name in enumerate(names)
        ),
    )
    return Table("Your pension's options, with nothing else changed", columns, rows)


def shown_options(plan: Plan, options: Table) -> Table:
    """Return the table without the columns that say nothing about this plan."""
    idle = {column.key for column in options.columns if not any(options.values(column.key))} - {
        "success_probability"
    }
    if plan.is_couple:
        idle -= {"survivor_amount", "death_0", "death_1"}
    if len(set(options.values("pension"))) == 1:
        idle.add("pension")
    return options.select(column.key for column in options.columns if column.key not in idle)
