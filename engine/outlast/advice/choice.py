"""How a choice is declared. The search, the steps, the commands' flags and the pages follow from this."""

from collections.abc import Iterator, Mapping
from typing import Self, TypeAlias

from outlast.advice.score import Lifetimes
from outlast.plan import Plan
from outlast.progress import Progress
from outlast.reporting.table import Cell
from outlast.simulation.results.steady import runs_short_in

OWN = "current"  # the name of a plan's own setting, where no other fits
Settings: TypeAlias = Mapping[str, str]  # by the key of each choice


class PlanChoice:
    """One thing that a plan could do otherwise. Its settings have the names that the command line takes."""

    key: str
    title: str

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    @classmethod
    def in_plan(cls, plan: Plan) -> Iterator[Self]:
        yield cls(plan)

    @property
    def own(self) -> str:
        return OWN

    @property
    def settings(self) -> list[str]:
        """Those that are worth trying. With none, the plan has no such choice."""
        raise NotImplementedError

    def accepts(self, setting: str) -> bool:
        """Return whether the choice can be locked at a setting."""
        return setting in (self.own, *self.settings)

    @property
    def first_tries(self) -> list[str]:
        return self.settings

    def neighbors(self, setting: str) -> list[str]:
        """Return the settings that must be tried before this one is called the best."""
        return []

    @property
    def leaps(self) -> list[Settings]:
        """Settings of this choice and of others to try together, since no one change alone leads there."""
        return []

    def distance(self, setting: str, lives: Lifetimes) -> float:
        """Return how far a setting is from the plan as it stands. Of those that tie, the nearest is advised."""
        return 0.0

    def applied(self, plan: Plan, setting: str) -> Plan:
        raise NotImplementedError

    def words(self, plan: Plan, setting: str) -> str:
        """Return the step as something to do, with no full stop, given the `plan` that has taken it."""
        raise NotImplementedError

    def value(self, setting: str) -> str | float:
        """Return a setting as JSON gives it."""
        return setting

    def range_words(self, setting: str, ties: list[str]) -> str:
        """Return a sentence on how wide the range of settings that are about as good is, if that can be said."""
        return ""

    def due_this_year(self, plan: Plan) -> list[tuple[Cell, ...]]:
        """Return what `plan` does this year that no checklist shows: the step, whose, both sums and the date."""
        return []

    def wait(self, plan: Plan) -> range:
        """Return the months for which `plan` puts off an income that it could have had."""
        return range(0)


def with_settings(plan: Plan, choices: Mapping[str, PlanChoice], settings: Settings) -> Plan:
    for key, choice in choices.items():
        if settings.get(key, choice.own) != choice.own:
            plan = choice.applied(plan, settings[key])
    return plan


def starved_choices(
    plan: Plan, choices: Mapping[str, PlanChoice], progress: Progress, safe_until: int = 0
) -> frozenset[str]:
    """Return the choices during whose wait the steady future runs short. The score makes such years look cheap."""
    waits = {
        key: wait for key, choice in choices.items() if (wait := choice.wait(plan)) and wait.stop > safe_until
    }
    short = runs_short_in(plan, waits.values(), progress)
    return frozenset(key for key, is_short in zip(waits, short, strict=True) if is_short)
