"""Who is alive, working and spending in each month."""

import numpy as np

from outlast.arrays import Bools, Floats, Ints
from outlast.dates import NEVER
from outlast.plan import Plan
from outlast.plan.schema.types import Age
from outlast.simulation.lives import survivor_states
from outlast.simulation.schedule.flows import CashFlow, MonthlyTable


class Timeline:
    """Masks with a row a month, from the January of the first year, and a column a survivor state."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.states = plan, survivor_states(plan)
        self.month = np.arange(-plan.months_gone, plan.months)[:, None]
        self.year = (plan.start_month + self.month) // 12
        self.alive = [self.month < death for death in self.states]
        self.anyone = self.alive[0] | self.alive[-1]
        self.working = [alive & self.between(None, "retirement", who) for who, alive in enumerate(self.alive)]
        self.spending_starts = self._spending_starts()  # negative if that is past
        self.spending = self.anyone & (self.month >= self.spending_starts)
        self.salary_in_ledger = self.anyone if plan.budgets_working_years else self.spending
        # Of the whole household's living costs.
        self.share = np.where(self.alive[0] & self.alive[-1], 1.0, plan.spending.survivor_share)

    def between(self, first: Age | None, stop: Age | None, person: int) -> Bools:
        start = -NEVER if first is None else self.plan.month_of(first, person)
        end = NEVER if stop is None else self.plan.month_of(stop, person)
        return (self.month >= start) & (self.month < end)

    def grown(self, yearly: float, growth: float, first_month: int = 0) -> Floats:
        """A month's part of a yearly amount that grows each January after its first month."""
        januaries = self.year - (self.plan.start_month + max(first_month, 0)) // 12
        grown: Floats = yearly / 12 * (1 + growth) ** np.maximum(januaries, 0)
        return grown

    def is_old_enough_for_medicare(self, person: int) -> Bools:
        return self.month >= self.plan.medicare_month(person)

    def zeros(self) -> Floats:
        return np.zeros(self.anyone.shape)

    def flow(self) -> CashFlow:
        return CashFlow(self.plan.months_gone)

    def table(self, rows: Floats | Bools) -> MonthlyTable:
        return MonthlyTable(rows * 1.0, self.plan.months_gone)

    def fixed(self, value: float) -> MonthlyTable:
        """A table of one row, for a figure that holds for the whole plan."""
        return MonthlyTable(np.full((1, self.states.shape[1]), value))

    def _spending_starts(self) -> Ints:
        plan = self.plan
        if plan.spending.from_age is not None:
            return np.full(self.states.shape[1], plan.month_of(plan.spending.from_age))
        earners = [plan.higher_earner] if plan.budgets_working_years else list(plan.everyone)
        retirement = min(plan.month_of("retirement", person) for person in earners)
        starts: Ints = np.minimum(self.states[earners].min(axis=0), retirement)
        return starts
