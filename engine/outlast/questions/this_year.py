"""What should we do this year?"""

from dataclasses import dataclass, replace
from typing import Any

from outlast.advice.advised import advise
from outlast.plan import Plan
from outlast.progress import Progress, no_progress
from outlast.questions.core.question import Answer, Option, Publish, Question, unpublished
from outlast.reporting.table import Cell, Column, Table, shown
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.this_year.steps import DUST

ADVISED = Option(
    "advised", "switch", "Advised", "Give the checklist of the advised plan, not of the plan as it stands."
)
_COLUMNS = (
    Column("step", "Step"),
    Column("account", "Account"),
    Column("amount", "Advised", "dollars"),
    Column("planned", "As you plan", "dollars"),
    Column("by", "By"),
)


@dataclass(frozen=True, eq=False)
class ThisYear(Answer):
    checklist: Checklist
    changes: Table | None = None  # that the advised steps would make to it

    @property
    def headline(self) -> str:
        return self.checklist.steps[0].heading

    @property
    def notes(self) -> list[str]:
        notes, tables = self.checklist.notes(), self.checklist.tables()
        said = [notes[name] for name in ("checklist", "rmds") if notes[name] and tables[name].rows]
        return [
            *self.checklist.steps[0].sentences,
            *said,
            *(describe_changes(self.changes) if self.changes else []),
        ]

    def files(self) -> dict[str, Table]:
        changes = {"advised_this_year": self.changes} if self.changes else {}
        return self.checklist.tables() | {"yearly_plan": self.checklist.years.moves()} | changes

    def tables(self) -> list[Table]:
        return list(self.checklist.tables().values())

    def data(self) -> dict[str, Any]:
        return self.checklist.this_year()


def this_year(
    plan: Plan, advised: bool = False, progress: Progress = no_progress, publish: Publish = unpublished
) -> ThisYear:
    if advised:
        return ThisYear(plan, Checklist(advise(plan, None, progress).plan, lambda _: progress(1.0)))
    answer = ThisYear(plan, Checklist(plan, lambda _: progress(0.0)))
    publish(answer)
    return replace(answer, changes=advised_changes(answer.checklist, progress))


def advised_changes(own: Checklist, progress: Progress) -> Table:
    """Return what the advised steps change in the first year: each sum that differs, with its deadline."""
    advised = advise(own.plan, None, progress)
    rows: list[tuple[Cell, ...]] = [
        row for step in advised.steps for row in advised.choices[step.key].due_this_year(advised.plan)
    ]
    if advised.steps:
        now, then = (
            {(step, account): (amount, by) for step, account, amount, by, _ in checklist.table().rows}
            for checklist in (own, Checklist(advised.plan, lambda _: progress(1.0)))
        )
        for key, (_, by) in (then | now).items():
            amount, planned = (float(sums.get(key, (0.0,))[0] or 0.0) for sums in (then, now))
            if abs(amount - planned) >= DUST:
                rows.append((*key, amount, planned, by))
    return Table("This year, if you take the advised steps", _COLUMNS, rows)


def describe_changes(changes: Table) -> list[str]:
    lines = [
        f"{step}{f' ({account})' if account else ''}: "
        f"{shown(amount, 'dollars')}, not {shown(planned, 'dollars')}, by {by}."
        for step, account, amount, planned, by in changes.rows
    ]
    return [f"{changes.title}:", *lines] if lines else []


THIS_YEAR = Question(
    "this-year",
    "This year",
    "List what to withdraw, convert and set aside this year.",
    "Working out the steps…",
    this_year,
    (ADVISED,),
    tab=None,  # it has one of its own
    details="It follows the plan's own rules in the steady future, and says where the advice differs.",
)
