"""Which way of drawing on savings does best? Each is tried on the same draws."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from outlast import wording
from outlast.advice.advised import AdvisedPlan, advise
from outlast.advice.choice import with_settings
from outlast.advice.score import Gain, gains_over
from outlast.plan import Plan
from outlast.progress import Progress, no_progress, non_decreasing, substep
from outlast.questions.core.proposals import Proposal, propose_advised
from outlast.questions.core.question import Answer, Publish, Question, unpublished
from outlast.questions.strategies.choices import STRATEGY_CHOICES, Strategy, strategies_for, with_the_advised
from outlast.questions.strategies.comparison import RULE, StrategyComparison
from outlast.questions.strategies.run import StrategyRun, run_strategy
from outlast.questions.strategies.tables import comparison_data, comparison_table, strategy_tables
from outlast.reporting.sentences import fell_back
from outlast.reporting.table import Cell, Table
from outlast.simulation.runner import Failure, Runner, unless_failed

FIGURES_NOTE = (
    "Full spending is the chance that you never have to cut back. Months gone without adds up all cuts and "
    "shortfalls, on average. Amounts are in today's dollars."
)
_PLAINER: dict[Cell, Cell] = {"Misses more": "Falls short more"}  # than the files' verdict
_NOTABLE_CHANCE, _NOTABLE_MONTHS = 0.005, 0.1  # of spending. Smaller differences go unsaid
_RUNNER = Runner(lambda plans, progress: [run_strategy(plans[0], progress)], remembered=24)


@dataclass(frozen=True, eq=False)
class BestStrategy(Answer):
    comparison: StrategyComparison
    advised: AdvisedPlan
    not_run: tuple[str, ...] = ()

    @property
    def headline(self) -> str:
        winner = self.comparison.winner
        if winner is None:
            return ""
        lead = "Your strategy is already the best:" if winner.is_current else "The best strategy is"
        return f"{lead} “{winner.name}”."

    @property
    def notes(self) -> list[str]:
        comparison = self.comparison
        if (winner := comparison.winner) is None:
            return [f"{len(comparison.runs)} of {len(comparison.strategies)} strategies run."]
        if winner.is_current:
            return [winner.description, "No other does clearly better."]
        return [winner.description, *_reasons(comparison, winner, comparison.current)]

    @property
    def caveats(self) -> list[str]:
        if not self.not_run and all(strategy.is_simple for strategy in self.comparison.strategies):
            return [
                "The optimizer is left out, since it cannot run this many futures: use fewer to include it."
            ]
        uncut = ["Your optimizer may cut spending. Here it does not, so that every strategy spends the same."]
        fallbacks = [fell_back(run.fallbacks) for run in self.comparison.runs.values() if run.fallbacks]
        mixes = [
            "Your accounts hold different investments. The figures allow for that, and the verdicts do not."
        ]
        return uncut * self.plan.optimizer_may_cut + mixes * self.plan.has_own_mixes + fallbacks

    @property
    def failures(self) -> list[str]:
        return list(self.not_run)

    def files(self) -> dict[str, Table]:
        return strategy_tables(self.comparison)

    def tables(self) -> list[Table]:
        table = comparison_table(self.comparison)
        # With level spending, every cut is a failure, and these columns would say it twice.
        twice = (
            ()
            if self.plan.has_flexible_spending
            else ("full_spending_probability", "cut_probability", "cut_depth")
        )
        table = replace(table, rows=[[_PLAINER.get(cell, cell) for cell in row] for row in table.rows])
        return [table.select(column.key for column in table.columns if column.key not in twice)]

    def data(self) -> dict[str, Any]:
        return comparison_data(self.comparison)

    def propose(self, strategy: Strategy) -> Proposal:
        label = f"Use “{strategy.name}”"
        if strategy is not self.comparison.winner:
            return Proposal(label, strategy.plan)
        return replace(propose_advised(self.advised, STRATEGY_CHOICES, label), plan=strategy.plan)


def compare_strategies(
    plan: Plan, progress: Progress = no_progress, publish: Publish = unpublished
) -> BestStrategy:
    """Run each strategy, the plan's own first and the optimizer last, and then weigh them."""
    progress = non_decreasing(progress)
    advised = advise(plan, None, substep(progress, 0, 4))
    strategies = with_the_advised(strategies_for(plan), advised)
    order = sorted(strategies, key=lambda strategy: (not strategy.is_simple, not strategy.is_current))
    runs: dict[str, StrategyRun] = {}
    not_run: list[str] = []
    for ended in _RUNNER.run([strategy.plan for strategy in order], substep(progress, 0.5, 2)):
        for strategy, result in ((order[index], result) for index, result in ended.items()):
            if isinstance(result, Failure) and not (strategy.is_current or strategy.is_advised):
                strategies.remove(strategy)
                not_run.append(f"Could not run {strategy.name} ({result.reason}).")
            else:
                runs[strategy.key] = unless_failed(result)
        answer = BestStrategy(
            plan, StrategyComparison(tuple(strategies), dict(runs)), advised, tuple(not_run)
        )
        publish(answer)
    gains = _gains(strategies, advised, substep(progress, 3, 4))
    answer = replace(answer, comparison=replace(answer.comparison, gains=gains))
    winner = answer.comparison.winner
    return replace(answer, proposal=answer.propose(winner) if winner else None)


def _gains(strategies: list[Strategy], advised: AdvisedPlan, progress: Progress) -> dict[str, Gain]:
    """Return each strategy's gain over the advised one, all of them taking the other advised steps."""
    others = {key: setting for key, setting in advised.settings.items() if key not in STRATEGY_CHOICES}
    plans = {each.key: with_settings(each.plan, advised.choices, others) for each in strategies}
    return dict(zip(plans, gains_over(advised.plan, list(plans.values()), progress), strict=True))


def _reasons(comparison: StrategyComparison, winner: Strategy, current: Strategy) -> Iterator[str]:
    new, old = comparison.runs[winner.key], comparison.runs[current.key]
    bequest = comparison.bequest(winner.key, current.key)
    if abs(new.in_full - old.in_full) > _NOTABLE_CHANCE:
        sentence = f"It pays your full spending in {_against(new.in_full, old.in_full)}"
        if new.in_full < old.in_full and new.cuts.depth < old.cuts.depth:
            depths = [wording.chance(run.cuts.depth) for run in (new, old)]
            sentence += f", but its cuts are milder: typically {depths[0]} at worst, not {depths[1]}"
        yield f"{sentence}."
    elif new.success - old.success > _NOTABLE_CHANCE:
        yield f"It covers your essentials in {_against(new.success, old.success)}."
    if (
        extra := new.mean_spending - old.mean_spending
    ) > _NOTABLE_MONTHS * current.plan.spending.amount / 12 + 1:
        yield f"You get to spend {wording.about_dollars(extra)} more over your life, on average."
    if abs(gain := new.median_bequest - old.median_bequest) >= 1:
        yield (
            f"It typically leaves heirs {wording.about_dollars(abs(gain))} {'more' if gain > 0 else 'less'} than "
            "yours, in today's dollars, and it leaves more in "
            f"{wording.in_hundred(bequest.share_larger)} of 100 futures."
        )


def _against(new: float, old: float) -> str:
    return f"{wording.in_hundred(new, 1)} of 100 futures, against {wording.in_hundred(old, 1)} now"


STRATEGIES = Question(
    "strategies",
    "Compare strategies",
    "Compare withdrawal strategies, and name the best.",
    "Comparing strategies…",
    compare_strategies,
    footnotes=(FIGURES_NOTE, RULE),
)
