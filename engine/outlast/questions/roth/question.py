"""The verdict on Roth conversions, with the years, the tax and the ladder behind it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from outlast import wording
from outlast.arrays import Floats
from outlast.law.accounts.distributions import ROTH_YEARS
from outlast.plan import Plan, edited
from outlast.plan.stand_ins import for_search, with_one_mix, with_simple_rule
from outlast.progress import Progress, no_progress, substep
from outlast.questions.core.conversion_choices import (
    describe_conversions,
    has_money_to_convert,
    without_conversions,
)
from outlast.questions.core.proposals import Proposal
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.questions.roth.search import SAME_CHANCE, Estate, Trial, best_of, estates, try_conversions
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Column, Table
from outlast.reporting.this_year.steps import DUST
from outlast.reporting.typical import typical_path
from outlast.simulation import Result, simulate
from outlast.simulation.accounts.state import penalties_end
from outlast.wording import about_dollars

_SEARCH_PATHS = 2_000


@dataclass(frozen=True, eq=False)
class TypicalYears:
    """The typical future, with the conversions and without, in today's dollars."""

    converted: PathLedger
    unconverted: PathLedger

    @cached_property
    def table(self) -> Table:
        moves, others = self.converted.moves(), self.unconverted.moves()
        tax, other_tax = (np.array(each.values("total_tax")) for each in (moves, others))
        columns = {
            Column("year", "Year", "integer"): moves.values("year"),
            Column("age", "Age", "integer"): moves.values("age"),
            Column("conversion", "Convert", "dollars"): moves.values("conversion"),
            Column("tax_with", "Tax if you do", "dollars"): tax,
            Column("tax_without", "Tax if you do not", "dollars"): other_tax,
            Column("extra_tax", "Difference", "dollars"): tax - other_tax,
        }
        return Table.of_columns("Conversions and tax, in the typical future", columns.items())

    @property
    def conversions(self) -> dict[int, float]:
        years = zip(self.converted.ledger.year.tolist(), self._column("conversion").tolist(), strict=True)
        return {year: round(amount, 2) for year, amount in years if amount >= DUST}

    @property
    def tax_paid_and_saved(self) -> tuple[float, float]:
        """The extra tax of the years that pay more, and the saving of those that pay less."""
        extra = self._column("extra_tax")
        return float(extra[extra > 0].sum()), float(-extra[extra < 0].sum())

    def ladder(self, plan: Plan) -> Table:
        """What can be reached without penalty, in each year of retirement in which some money still bears one."""
        ledger, whole = self.converted.ledger, self.converted.table()
        opening = np.append(1.0, ledger.price_index[:-1])
        seasoned = np.append(np.zeros(ROTH_YEARS), ledger.conversion)[: len(opening)] / opening
        columns = {
            Column("year", "Year", "integer"): whole.values("year"),
            Column("age", "Age", "integer"): whole.values("age"),
            Column("conversion", "Convert", "dollars"): whole.values("conversion"),
            Column("seasoned", "Conversions now free of penalty", "dollars"): seasoned,
            Column("penalty_free", "Free of penalty in January", "dollars"): whole.values("penalty_free"),
            Column("withdrawn", "Needed from savings", "dollars"): ledger.withdrawals.sum(axis=1) / opening,
            Column("penalty", "Penalty", "dollars"): whole.values("penalty"),
        }
        table = Table.of_columns("Your Roth ladder", columns.items())
        retires = (plan.start_month + max(plan.month_of("retirement"), 0)) // 12
        last = max(
            (penalties_end(plan, own)[0] for own in plan.accounts if own.kind == "traditional"), default=0
        )
        is_early = plan.uses_us_law and last > max(
            min(plan.month_of("retirement", who) for who in plan.everyone), 0
        )
        years = range(retires, (plan.start_month + last - 1) // 12 + 1) if is_early else ()
        # One year is no ladder.
        return replace(table, rows=[row for row in table.rows if row[0] in years and len(years) > 1])

    def _column(self, key: str) -> Floats:
        return np.array(self.table.values(key), np.float64)


@dataclass(frozen=True, eq=False)
class RothVerdict(Answer):
    best: Trial | None = None  # None if there is nothing to convert
    years: TypicalYears | None = None  # of the plan that is advised
    break_even: float | None = None

    @property
    def convert(self) -> bool:
        return bool(self.best and self.best.pays and self.years and self.years.conversions)

    @property
    def headline(self) -> str:
        if self.best is None or self.years is None:
            return "No: you have no traditional money that can be converted."
        if not self.convert:
            return "No: converting to a Roth does not pay in this plan."
        amounts = self.years.conversions
        first, last, total = min(amounts), max(amounts), about_dollars(sum(amounts.values()))
        if first == last:
            return f"Yes: convert about {total} to a Roth in {first}."
        return f"Yes: convert about {about_dollars(amounts[first])} in {first}, and {total} in all by {last}."

    @property
    def notes(self) -> list[str]:
        if self.best is None or self.years is None:
            return []
        notes = self._why(self.best, self.years) if self.convert else self._why_not(self.best)
        rate = wording.percent(self.plan.tax.heir_tax_rate, 0)
        if self.break_even is None:
            notes.append("It would leave no more whatever rate of tax your heirs pay.")
        elif self.break_even < 0.005:
            notes.append("It leaves more even if your heirs pay no tax at all.")
        else:
            even = wording.percent(self.break_even, 0)
            notes.append(
                f"Converting pays if your heirs' income tax rate is above {even}. Your plan says {rate}."
            )
        if self.plan.has_own_mixes:
            notes.append("This assumes that all your accounts hold the same investments.")
        if (
            self.convert
            and self.plan.converts_by_rule
            and self.best.plan.conversions != self.plan.conversions
        ):
            notes.append("This would replace the conversions that your plan has now.")
        if penalties := self.years.ladder(self.plan).values("penalty"):
            paid = float(np.sum(np.array(penalties, np.float64)))
            outcome = (
                f"you pay {about_dollars(paid)} in penalties"
                if paid >= DUST
                else "you need no money that bears a penalty"
            )
            notes.append(f"Before 59½, {outcome}: see the ladder below.")
        return notes

    def files(self) -> dict[str, Table]:
        if self.years is None:
            return {}
        ladder = self.years.ladder(self.plan)
        return ({"roth_ladder": ladder} if ladder.rows else {}) | {"roth_years": self.years.table}

    def data(self) -> dict[str, Any]:
        best, years = self.best, self.years if self.convert else None
        paid, saved = years.tax_paid_and_saved if years else (0.0, 0.0)
        return {
            "convert": self.convert,
            "conversions": {str(year): amount for year, amount in years.conversions.items()} if years else {},
            "gain": best.gain if best and years else 0.0,
            "break_even_heir_rate": self.break_even,
            "tax_paid": paid,
            "tax_saved": saved,
            "success_with": best and best.converted.success,
            "success_without": best and best.unconverted.success,
            "ladder": self.years.ladder(self.plan).records() if self.years else [],
        }

    def _why(self, best: Trial, years: TypicalYears) -> list[str]:
        how = f"{describe_conversions(best.plan)}."
        if best.plan.is_optimized:
            how = "The optimizer picks each year's amount. Its gain includes that of its withdrawals."
        paid, saved = map(about_dollars, years.tax_paid_and_saved)
        gain = f"{about_dollars(abs(best.gain))} {'more' if best.gain >= 0 else 'less'}"
        notes = [
            how,
            f"In the typical future, that adds {paid} in all to tax and premiums, and saves {saved} in other years. "
            f"Your heirs typically keep {gain} after tax. All are in today's dollars.",
        ]
        if best.added_chance > SAME_CHANCE:
            points = wording.counted(round(100 * best.added_chance, 1), "point")
            notes.append(f"The chance that the money lasts goes up by {points}.")
        return notes

    def _why_not(self, best: Trial) -> list[str]:
        if best.added_chance < -SAME_CHANCE:
            return ["Every way that was tried makes the money less likely to last."]
        if best.gain >= 1:
            return [f"The best way that was tried leaves your heirs only {about_dollars(best.gain)} more."]
        return ["No way that was tried typically leaves your heirs more, after tax."]


def should_we_convert(
    plan: Plan, progress: Progress = no_progress, publish: Publish = unpublished
) -> RothVerdict:
    """Search on the plan's first futures, and judge the best way on all. An optimized plan is judged as it stands."""
    if not has_money_to_convert(plan):
        return RothVerdict(plan)
    trials = (
        []
        if plan.is_optimized
        else try_conversions(with_one_mix(for_search(plan, _SEARCH_PATHS)), substep(progress, 0, 1.5))
    )
    converting = (
        edited(plan, {("conversions",): best_of(trials).plan.to_data()["conversions"]}) if trials else plan
    )
    unconverted = without_conversions(with_simple_rule(plan))
    results = [
        simulate(each, progress=substep(progress, 4 + index, 6))
        for index, each in enumerate((converting, unconverted))
    ]
    judged = [Estate(run.success_probability, run.outcomes.bequest, run.outcomes.untaxed) for run in results]
    if plan.has_own_mixes:
        # Paying the tax from cash would leave more in stocks, and that would pass for a gain from converting.
        judged = estates([with_one_mix(each) for each in (converting, unconverted)], lambda _: progress(1.0))
    best = Trial(converting, *judged)

    def years(advised: Result) -> TypicalYears:
        path = typical_path(advised)
        return TypicalYears(*(PathLedger(result, path, real=True) for result in (advised, results[1])))

    answer = RothVerdict(plan, best, years(results[0]), best.break_even)
    if answer.convert:
        proposal = Proposal(describe_conversions(converting), converting).judged_by(results[0])
        return replace(answer, proposal=None if plan.is_optimized else proposal)
    # The mildest way to convert is the first to pay as the heirs' rate rises.
    rates = [each.break_even for each in trials or [best] if each.added_chance >= -SAME_CHANCE]
    even = min((rate for rate in rates if rate is not None), default=None)
    stop = Proposal(describe_conversions(unconverted), unconverted).judged_by(results[1])
    return RothVerdict(plan, best, years(results[1]), even, proposal=stop if plan.converts_by_rule else None)


ROTH = Question(
    "roth",
    "Should we convert?",
    "Say whether Roth conversions pay, and how much.",
    "Trying Roth conversions…",
    should_we_convert,
    tab="Strategy",
    details="Ways of converting are compared with making none, by what heirs keep after tax.",
    footnotes=(
        "This page looks for the most left to heirs, without making your money less likely to last. A conversion "
        "cannot be undone.",
        "Tax includes penalties, Medicare's surcharges and marketplace premiums. It can differ in a year with no "
        "conversion too, since earlier ones change which accounts pay.",
    ),
    saves=True,
)
