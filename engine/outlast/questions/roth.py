"""Should we convert? The advised plan's conversions, with the years, the tax and the ladder behind them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from outlast.advice.advised import NO_SPENDING, AdvisedPlan, advise
from outlast.advice.briefs import Brief, brief_of
from outlast.advice.choices import RothConversions
from outlast.advice.conversions import describe_conversions, has_money_to_convert, without_conversions
from outlast.advice.doubts import break_even_heir_rate, describe_break_even, mildest_conversions
from outlast.advice.score import WORTH_DOING, gains_over
from outlast.advice.trade_offs import Optimizer
from outlast.plan import Plan
from outlast.plan.surrogates import with_one_mix, with_simple_rule
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.questions.core.proposals import Proposal, propose_advised
from outlast.questions.core.question import Answer, Option, Publish, Question, unpublished
from outlast.reporting.conversion_years import ConversionYears
from outlast.reporting.ledger_tables import PathLedger
from outlast.reporting.table import Table
from outlast.reporting.this_year.checklist import Checklist
from outlast.reporting.this_year.steps import DUST
from outlast.wording import about_dollars

OPTIMIZER = Option(
    "optimizer", "switch", "Try the optimizer too", "Also try the optimizer, which takes longer."
)
_KEYS = (RothConversions.key,)


@dataclass(frozen=True, eq=False)
class RothVerdict(Answer):
    """Whether to convert, how much in each year, and what it gains."""

    advised: AdvisedPlan
    years: ConversionYears | None = None  # of the advised plan. None if there is nothing to convert
    # Runs with the advised conversions, or else the mildest that there are, and with none. All accounts hold one mix.
    briefs: tuple[Brief, Brief] | None = None
    break_even: float | None = None
    optimizer_is_better: bool | None = None  # None unless it was tried

    @property
    def convert(self) -> bool:
        if self.years is None:
            return False
        return bool(self.years.conversions) if self.plan.is_optimized else self.advised.plan.converts_by_rule

    @property
    def headline(self) -> str:
        if self.years is None:
            return "No: you have no traditional money that can be converted."
        if not self.advised.findings.has_spending:
            return NO_SPENDING
        if not self.convert:
            return "No: converting to a Roth does not clearly pay in this plan."
        if not (amounts := self.years.conversions):
            return "Yes, but only in years when your income is lower than expected."
        first, last, total = min(amounts), max(amounts), about_dollars(sum(amounts.values()))
        is_due = first == self.plan.start_year  # then it is the checklist's sum, in this December's dollars
        amount = about_dollars(self.years.converted.ledger.conversion[0] if is_due else amounts[first])
        if first == last:
            return f"Yes: convert about {amount} to a Roth in {first}."
        return f"Yes: convert about {amount} in {first}, and {total} in all by {last}."

    @property
    def grade(self) -> str:
        """A few words on the step, or on why there is none."""
        step = next((step for step in self.advised.steps if step.key in _KEYS), None)
        if step is None:
            return "That is what you plan." if self.convert else ""
        return "The gain is small." if step.grade == "small" else "That is worth doing."

    @property
    def before_59(self) -> str:
        """Whether an early retiree's money without a penalty reaches 59½, in the steady future."""
        if self.years is None or not (penalties := self.years.ladder(self.plan).values("penalty")):
            return ""
        if (paid := float(np.sum(np.array(penalties, np.float64)))) < DUST:
            return "Money that bears no penalty carries you to 59½."
        return f"Money that bears no penalty runs out before 59½: you pay {about_dollars(paid)} in penalties."

    @property
    def gain(self) -> float:
        return (
            self.briefs[0].median_bequest - self.briefs[1].median_bequest
            if self.briefs and self.convert
            else 0.0
        )

    @property
    def notes(self) -> list[str]:
        if self.years is None:
            return []
        notes = self._why(self.years) if self.convert else []
        if self.briefs and not self.plan.is_optimized:
            notes.append(describe_break_even(self.plan, self.break_even))
            if (
                not self.convert
                and self.break_even is not None
                and self.break_even < self.plan.tax.heir_tax_rate
            ):
                notes.append("But the gain is too small, or too unsure, to advise.")
        if self.optimizer_is_better is not None:
            verdict = "does better still" if self.optimizer_is_better else "is not clearly better"
            notes.append(f"The optimizer, which plans anew each January, {verdict}.")
        if self.plan.has_own_mixes:
            notes.append("This is judged as if all your accounts held the same investments.")
        notes += filter(None, [self.before_59])
        if self.proposal is None and (others := self.advised.assumed_beside(_KEYS)):
            notes.append(others)
        return notes

    def files(self) -> dict[str, Table]:
        if self.years is None:
            return {}
        ladder = self.years.ladder(self.plan)
        return ({"roth_ladder": ladder} if ladder.rows else {}) | {"roth_years": self.years.table}

    def tables(self) -> list[Table]:
        return [table for name, table in self.files().items() if self.convert or name != "roth_years"]

    def data(self) -> dict[str, Any]:
        years = self.years if self.convert else None
        paid, saved = years.tax_paid_and_saved if years else (0.0, 0.0)
        return {
            "convert": self.convert,
            "setting": self.advised.settings.get(RothConversions.key),
            "conversions": {str(year): amount for year, amount in years.conversions.items()} if years else {},
            "gain": self.gain,
            "break_even_heir_rate": self.break_even,
            "tax_paid": paid,
            "tax_saved": saved,
            "success_with": self.briefs and self.briefs[0].success,
            "success_without": self.briefs and self.briefs[1].success,
            "optimizer_is_better": self.optimizer_is_better,
            "ladder": self.years.ladder(self.plan).records() if self.years else [],
        }

    def _why(self, years: ConversionYears) -> list[str]:
        how = f"{describe_conversions(self.advised.plan)}. {self.grade}"
        if self.plan.is_optimized:
            how = "The optimizer picks each year's amount. Its figures include what its withdrawals do."
        paid, saved = map(about_dollars, years.tax_paid_and_saved)
        notes = [
            how,
            *self.advised.range_words(_KEYS),
            f"In the steady future, that adds {paid} in all to tax and premiums, and saves {saved} in other years.",
        ]
        if self.briefs:
            gain = f"{about_dollars(abs(self.gain))} {'more' if self.gain >= 0 else 'less'}"
            notes.append(f"Heirs typically keep {gain} after tax than if you convert nothing.")
        return notes


def find_conversions(plan: Plan, progress: Progress = no_progress) -> RothVerdict:
    """Return the verdict and its years, without the figures that take more runs."""
    advised = advise(plan, None, lambda done: progress(0.9 * done))
    if not has_money_to_convert(plan):
        return RothVerdict(plan, advised)
    plans = (advised.plan, without_conversions(with_simple_rule(advised.plan)))
    ledgers: list[PathLedger] = [Checklist(each, lambda _: progress(0.9)).years for each in plans]
    answer = RothVerdict(plan, advised, ConversionYears(*ledgers))
    if RothConversions.key not in advised.settings or not (answer.convert or plan.converts_by_rule):
        return answer
    label = advised.choices[RothConversions.key].words(advised.plan, advised.settings[RothConversions.key])
    return replace(answer, proposal=propose_advised(advised, _KEYS, label))


def should_we_convert(
    plan: Plan, optimizer: bool = False, progress: Progress = no_progress, publish: Publish = unpublished
) -> RothVerdict:
    progress = non_decreasing(progress)
    answer = find_conversions(plan, substep(progress, 0, 1.5))
    if answer.years is None or not plan.is_taxed:
        return answer
    publish(answer)
    advised, step = answer.advised.plan, substep(progress, 4, 6)
    converting = advised if answer.convert or plan.is_optimized else mildest_conversions(advised, step)
    if converting is not None:
        # Paying the tax from cash would leave more in stocks, and that would pass for a gain from converting.
        plans = (converting, without_conversions(with_simple_rule(advised)))
        with_them, without = (brief_of(with_one_mix(each), step) for each in plans)
        answer = replace(
            answer, briefs=(with_them, without), break_even=break_even_heir_rate(converting, step)
        )
    if not optimizer or not (choice := Optimizer(advised)).settings:
        return answer
    publish(answer)
    optimized = choice.applied(advised, "on")
    if not gains_over(advised, [optimized], substep(progress, 5, 6))[0].is_clear(WORTH_DOING):
        return replace(answer, optimizer_is_better=False)
    others = answer.advised.assumed_beside((*_KEYS, "order"))
    proposal = Proposal(choice.words(optimized, "on"), choice.applied(plan, "on"), caveat=others)
    return replace(answer, optimizer_is_better=True, proposal=proposal)


ROTH = Question(
    "roth",
    "Should we convert?",
    "Say whether Roth conversions pay, and how much.",
    "Weighing your choices…",
    should_we_convert,
    (OPTIMIZER,),
    tab="Answers",
    details="The conversions are those of the advised plan, in the steady future.",
    footnotes=(
        "A conversion cannot be undone. This year's sum, at the top, is what to convert in December. Other amounts "
        "are in today's dollars.",
        "Tax includes penalties, Medicare's surcharges and marketplace premiums. It can differ in a year with no "
        "conversion too, since earlier ones change which accounts pay.",
    ),
    saves=True,
)
