"""What the report says. `gather` may run on any thread; `report_bytes` draws, and needs the window's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby

from PySide6.QtCore import QBuffer, QIODevice

from outlast import wording
from outlast.advice.advised import GRADE_NAMES
from outlast.advice.risks import risks_note, shown_risks
from outlast.plan import Plan
from outlast.plan.walk import ref_at
from outlast.progress import Progress, no_progress, substep
from outlast.questions.answers import Answers, find_answers
from outlast.questions.improve import Improvement, describe_worth, improve
from outlast.questions.roth import RothVerdict, find_conversions
from outlast.questions.this_year import ThisYear, this_year
from outlast.reporting import sentences
from outlast.reporting.assumptions import built_in_assumptions, by_section
from outlast.reporting.inputs import Assumption, describe_inputs
from outlast.reporting.milestones import milestones_table
from outlast.reporting.summary import outcomes_table, with_failure_dated, worst_starts_table
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.warnings import plan_warnings
from outlast.simulation import Result
from outlast_desktop.report.pages import Pages
from outlast_desktop.theme import LIGHT
from outlast_desktop.views import result_charts
from outlast_desktop.views.key_figures import key_figures, needs_life_tables
from outlast_desktop.views.ledger_charts import ledger_charts

_INKS = {"on_track": LIGHT.good, "nearly": LIGHT.warning}


@dataclass(frozen=True)
class Contents:
    answers: Answers
    improvement: Improvement
    conversions: RothVerdict
    this_year: ThisYear
    warnings: list[str]
    on_life_tables: float | None

    @property
    def result(self) -> Result:
        return self.answers.result

    @property
    def checklist(self) -> Checklist:
        return self.this_year.checklist


def gather(so_far: Answers, progress: Progress = no_progress) -> Contents:
    result = so_far.result
    warnings = [warning.message for warning in plan_warnings(result.plan, runs=True)]
    on_life_tables = (
        result.success_on_life_tables(substep(progress, 0, 20)) if needs_life_tables(result.plan) else None
    )
    answers, plan, last = (
        find_answers(so_far, lambda done: progress(0.8 * done)),
        result.plan,
        substep(progress, 4, 5),
    )
    return Contents(
        answers,
        improve(plan, so_far.target, None, last),
        find_conversions(plan, last),
        this_year(plan, False, last),
        warnings,
        on_life_tables,
    )


def report_bytes(contents: Contents) -> bytes:
    result, today = contents.result, date.today()
    title = result.plan.name or "Retirement plan"
    footer = (
        f"Outlast {result.version}  ·  {today:%B} {today.day}, {today.year}  ·  plan {result.plan_hash[:12]}"
    )
    output = QBuffer()
    output.open(QIODevice.OpenModeFlag.WriteOnly)
    pages = Pages(output, title, footer)
    try:
        _answers(pages, contents.answers, title)
        _advice(pages, contents.improvement, contents.conversions)
        _this_year(pages, contents)
        _risk(pages, contents)
        _inputs(pages, result.plan)
        _years(pages, contents)
    finally:
        pages.finish()
    return bytes(output.data().data())


def _answers(pages: Pages, answers: Answers, title: str) -> None:
    plan, result, verdict = answers.plan, answers.result, answers.verdict
    pages.paragraph(title, 24, bold=True)
    people = wording.listed(f"{plan.name_of(each)} ({int(plan.age_in(0, each))})" for each in plan.everyone)
    pages.paragraph(
        f"{people}, from {wording.month_name(plan.start_month)}. Amounts are in today's dollars.",
        11,
        LIGHT.muted,
    )
    pages.paragraph("", 4)
    pages.paragraph(answers.headline, 17, _INKS.get(verdict.key, LIGHT.error), bold=True)
    pages.paragraph(answers.notes[-1], bold=True)
    for part, paragraphs in groupby(answers.letter, key=lambda paragraph: paragraph.part):
        pages.heading(part, 13, 3)
        pages.pairs([(paragraph.title, paragraph.text or "") for paragraph in paragraphs], 11)
    pages.paragraph(wording.NOT_ADVICE, 10, LIGHT.muted)
    pages.charts([result_charts.wealth_chart(result, real=True), result_charts.ruin_chart(result)], 215)
    pages.charts([result_charts.spending_chart(result, real=True)], 190, across=1)


def _advice(pages: Pages, improvement: Improvement, conversions: RothVerdict) -> None:
    steps = improvement.advised.steps
    pages.heading("The advised steps", rows_kept=2 * len(steps) + 2)
    pages.paragraph(" ".join([improvement.headline, *improvement.notes]), 11)
    pages.pairs(
        [
            (GRADE_NAMES[step.grade], f"{step.change}. {describe_worth(*worth)}")
            for step, worth in zip(steps, improvement.worth, strict=True)
        ],
        11,
    )
    if improvement.pension_options:
        options = improvement.tables()[2]
        pages.heading(options.title, 13, len(options.rows) + 1)
        pages.table(options)
    if conversions.convert and conversions.years and (amounts := conversions.years.conversions):
        table = conversions.years.table
        pages.heading(table.title, 13, len(amounts) + 2)
        pages.paragraph("With the advised steps, in today's dollars.", 11, LIGHT.muted)
        pages.table(replace(table, rows=[row for row in table.rows if row[0] in amounts]))


def _this_year(pages: Pages, contents: Contents) -> None:
    checklist = contents.checklist
    notes = checklist.notes()
    for name, table in checklist.tables().items():
        if table.rows:
            pages.heading(table.title, 17 if name == "checklist" else 13, len(table.rows) + 2)
            pages.paragraph(notes[name], 11, LIGHT.muted)
            pages.table(table)
    if (changes := contents.this_year.changes) and changes.rows:
        pages.heading(changes.title, 13, len(changes.rows) + 1)
        pages.table(changes)
    if (timeline := milestones_table(contents.result.plan)).rows:
        pages.heading(timeline.title, rows_kept=len(timeline.rows) + 1)
        pages.pairs([(f"{year}, at {ages}", str(events)) for year, ages, events in timeline.rows], 11)
    if contents.warnings:
        pages.heading("Worth a second look")
        for warning in contents.warnings:
            pages.paragraph(f"• {warning}", 11)


def _inputs(pages: Pages, plan: Plan) -> None:
    pages.heading("The plan", rows_kept=6)
    for section, lines in by_section(
        line for line in describe_inputs(plan) if not _is_trivia(plan, line)
    ).items():
        rows = list(_a_row_an_item(lines))
        pages.heading(section, 12, min(len(rows) + 1, 12))
        pages.pairs(rows)
    pages.heading("Assumptions built into Outlast")
    pages.pairs(
        [
            *((line.name, line.explained) for line in built_in_assumptions(plan)),
            ("The plan's SHA-256 hash", plan.sha256),
        ]
    )


def _is_trivia(plan: Plan, line: Assumption) -> bool:
    """Whether an input is left to an estimate, or is for experts and left alone. The window has those."""
    ref = ref_at(plan, line.path)
    if ref is not None and "so_far" in line.path:
        return ref.value is None
    if ref is None or not ref.spec.expert or ref.spec.key == "seed":
        return False
    return bool(ref.value == ref.spec.default or line.path[0] == "simulation")


def _a_row_an_item(lines: list[Assumption]) -> Iterator[tuple[str, str]]:
    for subject, group in groupby(lines, key=lambda line: line.subject):
        if subject:
            yield subject, ";  ".join(_unbroken(f"{line.label}: {line.explained}") for line in group)
        else:
            yield from ((line.label, line.explained) for line in group)


def _unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}") if len(text) < 60 else text


def _risk(pages: Pages, contents: Contents) -> None:
    result = contents.result
    pages.heading("Risk", rows_kept=5)
    pages.figures(key_figures(result, True, contents.on_life_tables))
    assert contents.answers.details is not None
    risks = shown_risks(contents.answers.details.risks)
    pages.heading(risks.title, 13, len(risks.rows) + 2)
    pages.paragraph(risks_note(result.success_probability), 11, LIGHT.muted)
    pages.table(risks)
    pages.charts(result_charts.risk_charts(result, real=True)[:4], 215)
    starts = [with_failure_dated(worst_starts_table(result), result.plan)] if result.path_labels else []
    for table in (outcomes_table(result).rounded(), *starts):
        pages.heading(table.title, 13, len(table.rows) + 1)
        pages.table(table)


def _years(pages: Pages, contents: Contents) -> None:
    pages.new_page(landscape=True)
    pages.heading("The steady future")
    pages.paragraph(
        "Every year has the median return and inflation. Real years will swing: this is not a forecast.",
        11,
        LIGHT.muted,
    )
    pages.charts(ledger_charts(contents.result.plan, contents.checklist.years), 300)
    pages.new_page(landscape=True)
    pages.heading("The steady future, year by year")
    note = "In today's dollars. Tax includes penalties."
    plan = contents.result.plan
    pages.paragraph(f"{note} {sentences.part_year(plan)} {sentences.working_years(plan)}", 11, LIGHT.muted)
    pages.table(contents.checklist.years.main_lines())
