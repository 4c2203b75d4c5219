"""What should we do this year?"""

from dataclasses import dataclass
from typing import Any

from outlast.plan import Plan
from outlast.progress import Progress, no_progress
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.reporting.table import Table
from outlast.reporting.this_year.checklist import Checklist


@dataclass(frozen=True, eq=False)
class ThisYear(Answer):
    checklist: Checklist

    @property
    def headline(self) -> str:
        return self.checklist.steps[0].heading

    @property
    def notes(self) -> list[str]:
        notes, tables = self.checklist.notes(), self.checklist.tables()
        said = [notes[name] for name in ("checklist", "rmds") if notes[name] and tables[name].rows]
        return [*self.checklist.steps[0].sentences, *said]

    def files(self) -> dict[str, Table]:
        return self.checklist.tables() | {"yearly_plan": self.checklist.years.moves()}

    def tables(self) -> list[Table]:
        return list(self.checklist.tables().values())

    def data(self) -> dict[str, Any]:
        return self.checklist.this_year()


def this_year(plan: Plan, progress: Progress = no_progress, publish: Publish = unpublished) -> ThisYear:
    return ThisYear(plan, Checklist(plan, progress))


THIS_YEAR = Question(
    "this-year",
    "This year",
    "List what to withdraw, convert and set aside this year.",
    "Working out the steps…",
    this_year,
    tab="Strategy",
    details="It follows the plan's own rules. `optimize` gives the optimizer's.",
)
