"""How a question is declared. Its command, its page and its exports all follow from this."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from outlast.advice.briefs import brief_of
from outlast.plan import Plan
from outlast.plan.schema.advice import DEFAULT_TARGET
from outlast.questions.core.proposals import Proposal
from outlast.reporting.table import Table

OptionKind: TypeAlias = Literal["chance", "paths", "wealth", "axes", "plan", "choices", "switch"]
Publish: TypeAlias = Callable[[Any], object]  # is given each answer so far


def unpublished(so_far: object) -> None:
    """The `Publish` of a question whose answer is wanted only when it is whole."""


@dataclass(frozen=True, eq=False)
class Answer:
    """An answer, whole or so far. A subclass gives at least its headline, files and data."""

    plan: Plan
    proposal: Proposal | None = field(default=None, kw_only=True)  # a change that can be applied

    @property
    def headline(self) -> str:
        """The answer in a sentence. It is empty while there is nothing to say yet."""
        raise NotImplementedError

    @property
    def notes(self) -> list[str]:
        return []

    @property
    def caveats(self) -> list[str]:
        """Reasons to trust the answer less."""
        return []

    @property
    def failures(self) -> list[str]:
        """The runs that could not be made."""
        return []

    def files(self) -> dict[str, Table]:
        """The tables to export, by file name, the main one first."""
        raise NotImplementedError

    def tables(self) -> list[Table]:
        """The tables for people to read."""
        return list(self.files().values())

    def data(self) -> dict[str, Any]:
        """The JSON keys that are this question's own."""
        raise NotImplementedError

    @property
    def applied(self) -> Plan:
        """The plan with the answer applied."""
        return self.proposal.plan if self.proposal else self.plan

    def to_json(self) -> dict[str, Any]:
        proposal = self.proposal
        return self.data() | {
            "applied": proposal
            and {"change": proposal.label, "success_probability": brief_of(proposal.plan).success},
            "summary": [self.headline, *self.notes],
            "failures": self.failures,
            "seed": self.plan.simulation.seed,
            "plan_hash": self.plan.sha256,
        }


@dataclass(frozen=True)
class Option:
    """Something that a question takes beside the plan. Its kind decides its flag and its control."""

    name: str  # the keyword that `run` takes it by
    kind: OptionKind
    title: str
    help: str = ""
    default: Any = None


@dataclass(frozen=True)
class Question:
    """A question's declaration."""

    name: str  # its command
    title: str  # its page
    help: str
    working: str  # what is shown while it runs
    run: Callable[..., Answer]  # of the plan, each option by keyword, `progress` and `publish`
    options: tuple[Option, ...] = ()
    tab: Literal["Answers", "Scenarios", "Explore"] | None = "Explore"  # None: it has no page
    details: str = ""  # for the command's help
    saves: bool = False  # its command can write the plan with the answer applied
    footnotes: tuple[str, ...] = ()  # on how to read its tables


TARGET = Option(
    "target",
    "chance",
    "Target chance",
    "The share of futures in which the money must last. It overrides the plan's own.",
    DEFAULT_TARGET,
)


def max_paths_option(quick: int) -> Option:
    """The option to run only a plan's first paths, by default `quick` of them."""
    return Option("max_paths", "paths", "Futures", default=quick)
