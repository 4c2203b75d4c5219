"""What should we do this year?"""

from dataclasses import dataclass
from typing import Any

from outlast.plan import Plan
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.reporting.table import Table
from outlast.reporting.this_year.advice import Advice
from outlast.simulation.result import simulate


@dataclass(frozen=True, eq=False)
class ThisYear(Answer):
    advice: Advice

    @property
    def headline(self) -> str:
        return self.advice.steps[0].heading

    @property
    def notes(self) -> list[str]:
        notes, tables = self.advice.notes(), self.advice.tables()
        said = [notes[name] for name in ("checklist", "rmds") if notes[name] and tables[name].rows]
        return [*self.advice.steps[0].sentences, *said]

    def files(self) -> dict[str, Table]:
        return self.advice.tables() | {"yearly_plan": self.advice.typical.moves()}

    def tables(self) -> list[Table]:
        return list(self.advice.tables().values())

    def data(self) -> dict[str, Any]:
        return self.advice.this_year()


def this_year(plan: Plan, progress: Progress = no_progress, publish: Publish = unpublished) -> ThisYear:
    result = simulate(plan, progress=substep(progress, 0, 2))
    return ThisYear(plan, Advice(result, substep(progress, 1, 2)))


THIS_YEAR = Question(
    "this-year",
    "This year",
    "List what to withdraw, convert and set aside this year.",
    "Working out the steps…",
    this_year,
    tab="Strategy",
    details="It follows the plan's own rules. `optimize` gives the optimizer's.",
)
