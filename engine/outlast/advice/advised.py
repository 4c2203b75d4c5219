"""The advised plan. Every page, command and report that says what to do is a view of it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from outlast.advice.briefs import advice_key
from outlast.advice.choice import PlanChoice, with_settings
from outlast.advice.choices import open_choices
from outlast.advice.score import WORTH_DOING
from outlast.advice.search import ChoiceSearch, Findings
from outlast.advice.trade_offs import all_choices
from outlast.plan import Plan
from outlast.plan.schema.simulation import Simulation
from outlast.progress import Progress, no_progress, non_decreasing
from outlast.simulation.runner import Memo

# By choice: the setting to keep whatever it gains, or None to leave that choice as the plan has it.
Decided: TypeAlias = Mapping[str, str | None]
Grade: TypeAlias = Literal["worth_doing", "small", "locked"]
GRADE_NAMES: dict[Grade, str] = {
    "worth_doing": "Worth doing",
    "small": "A small gain",
    "locked": "Your choice",
}
NO_SPENDING = "Enter what you plan to spend: without it, no step can be weighed."

_FINDINGS: Memo[Findings] = Memo(20)


@dataclass(frozen=True)
class AdvisedStep:
    """One change that is advised, with how much it is worth."""

    key: str
    setting: str
    change: str
    grade: Grade


@dataclass(frozen=True, eq=False)
class AdvisedPlan:
    """A plan's advice: each open choice's setting, and the plan that they make."""

    own: Plan  # as it stands
    choices: Mapping[str, PlanChoice]
    locked: Mapping[str, str]
    findings: Findings

    @cached_property
    def settings(self) -> dict[str, str]:
        """The setting of each choice that is open or locked, changed or not."""
        return {**self.findings.settings, **self.locked}

    @cached_property
    def plan(self) -> Plan:
        return self.with_only(self.settings)

    @cached_property
    def steps(self) -> list[AdvisedStep]:
        """The changes: first those that are locked or cannot wait, and then the most valuable."""
        gains, forced = self.findings.gains, self.findings.forced
        grades: dict[str, Grade] = {
            key: "locked" for key, setting in self.locked.items() if setting != self.choices[key].own
        }
        for key in sorted(gains, key=lambda key: (key not in forced, -gains[key].mean)):
            grades[key] = "worth_doing" if key in forced or gains[key].mean >= WORTH_DOING else "small"
        return [
            AdvisedStep(
                key, self.settings[key], self.choices[key].words(self.plan, self.settings[key]), grade
            )
            for key, grade in grades.items()
        ]

    def with_only(self, keys: Collection[str]) -> Plan:
        """Return the plan as it stands, with the advised settings of these choices alone."""
        return with_settings(
            self.own, self.choices, {key: each for key, each in self.settings.items() if key in keys}
        )

    def range_words(self, keys: Collection[str]) -> list[str]:
        """Return what can be said of the settings that are about as good as these choices' advised ones."""
        ties = self.findings.ties
        sentences = (
            self.choices[key].range_words(self.settings[key], ties[key]) for key in keys if key in ties
        )
        return [sentence for sentence in sentences if sentence]

    def assumed_beside(self, keys: Collection[str]) -> str:
        """Return a sentence that names the steps other than these choices', if there are any."""
        others = [step.change[0].lower() + step.change[1:] for step in self.steps if step.key not in keys]
        return f"This advice assumes your other steps: {'; '.join(others)}." if others else ""

    def reason_despite_chance(self, keys: Collection[str]) -> str:
        """Return why these choices' steps are advised although the chance of lasting falls. None are if locked."""
        gains = [gain for key, gain in self.findings.gains.items() if key in keys]
        if not gains:
            return ""
        if self.findings.forced & set(keys):
            return "It is still advised, since waiting would leave you with no savings before the benefit starts."
        if sum(gain.from_safety for gain in gains) > 0:
            return (
                "It is still advised: the chance counts every shortfall alike, but over all the years that you may "
                "live, you go without less."
            )
        return (
            "It is still advised: your heirs gain more than that added risk costs you. If they matter less to you, "
            "say so under Taxes and strategy."
        )


def advise(plan: Plan, decided: Decided | None = None, progress: Progress = no_progress) -> AdvisedPlan:
    """Return the advised plan. What is `decided` about a choice that the plan lacks is ignored."""
    choices = all_choices(plan)
    held = {
        key: setting or choices[key].own
        for key, setting in (decided or {}).items()
        if key in choices and (setting is None or choices[key].accepts(setting))
    }
    # The user's own trade-offs are made first. The optimizer then leaves no order or conversions to choose.
    trade_offs = {key: held[key] for key in held.keys() - open_choices(plan).keys()}
    start = with_settings(plan, choices, trade_offs)
    searched = {key: choices[key] for key in open_choices(start) if key in choices}
    locked = {key: held[key] for key in searched if key in held}

    def find() -> Findings:
        return ChoiceSearch(start, searched, locked, non_decreasing(progress)).run()

    unseeded = start.model_copy(update={"simulation": Simulation(lifespan=plan.simulation.lifespan)})
    key = (advice_key(unseeded), plan.advice.heirs, tuple(searched), tuple(locked.items()))
    return AdvisedPlan(plan, choices, trade_offs | locked, _FINDINGS.get(key, find))
