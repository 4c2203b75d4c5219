"""The form of a state's file: its rate schedules, and the allowances that lead to them and follow them."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, Literal, TypeAlias, TypeVar, cast

from pydantic import Field, model_validator

from outlast.law.files import LawData

Status: TypeAlias = Literal["single", "joint", "head", "separate"]
# Lines of the return to add up. One written "-name" is subtracted.
Names: TypeAlias = tuple[str, ...]
Value = TypeVar("Value")


class StateFigure(LawData, Generic[Value]):
    """A number or a row of them. A status that has none takes the single filer's."""

    all: Value | None = None
    single: Value | None = None
    joint: Value | None = None
    head: Value | None = None
    separate: Value | None = None
    indexed: int | None = None  # the year after which it follows prices; None if it never does

    @model_validator(mode="before")
    @classmethod
    def _plain(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"all": given}

    def of(self, status: Status) -> Value:
        for value in (getattr(self, status), self.single, self.all):
            if value is not None:
                return cast(Value, value)
        raise ValueError("A figure needs a value for all filers, or for single ones.")


Number = StateFigure[float]
Row = StateFigure[tuple[float, ...]]


class Cliff(LawData):
    """Keeps an allowance only where the test holds."""

    on: Names
    test: Literal["<", "<=", ">", ">="]
    limit: Number
    own: bool = False  # it is on the person's own lines, not the whole return's


class StepTable(LawData):
    """Multiplies an allowance by the first value, or by the one after the last start that income has passed."""

    on: Names
    starts: Row
    values: Row
    inclusive: bool = False  # income equal to a start has passed it
    multiples_of: Names = ()  # the starts are multiples of these lines, not dollars


class Taper(LawData):
    """Takes `cut` dollars, or a `share` of an allowance, for `each` so many dollars of income above `start`."""

    on: Names
    start: Number
    each: Number | None = None  # or for each dollar
    cut: Number | None = None
    share: Number = Number(all=1.0)  # used if there is no cut
    rounding: Literal["up", "down", "nearest"] | None = None  # of the count of steps
    phases_in: bool = False  # the allowance is what would be taken, not what is left


class Allowance(LawData):
    """An addition, subtraction, deduction, surtax or credit, which later ones can read by its name.

    It is the least of three: `rate` times the lines it is `of`, as far as they are `above` a threshold; an `amount`,
    `reduced_by` other lines; and the lines it goes `up_to`. Its `limits` then apply in turn.
    """

    label: str = ""  # without one it is a working line, and counts only through those that read it
    per: Literal["return", "person", "lesser_spouse", "dependent", "exemption"] = "return"
    # Each person's own age and birth year are tested, or the older spouse's if it is figured per return.
    from_age: int | None = None
    under_age: int | None = None
    born_before: int | None = None
    of: Names = ()
    best_of: Names = ()  # in place of `of`, the largest of these lines
    above: Number | None = None
    rate: Number | None = None
    amount: Number | None = None
    reduced_by: Names = ()
    up_to: Names = ()
    limits: tuple[Cliff | StepTable | Taper, ...] = ()

    def reads(self) -> Iterator[str]:
        tested = (name for limit in self.limits for name in limit.on)
        for name in (*self.of, *self.best_of, *self.reduced_by, *self.up_to, *tested):
            yield name.removeprefix("-")


class Itemizing(LawData):
    """Who may itemize, and what that comes to: the `total` of some of the return's lines and of its own `lines`."""

    open_to: Literal["anyone", "federal_itemizers", "as_federal"]  # the last leaves no choice
    replaces: Names  # of the deductions
    forfeits: Names = ()  # of the credits
    lines: dict[str, Allowance] = Field(default_factory=dict)
    total: Names


class StateSchedule(LawData):
    starts: Row
    rates: Row
    gains_rates: Row | None = None  # for long-term gains, which sit on top of other income


class SpouseSplit(LawData):
    """How taxable income is split to figure the line `split_saving`: the joint tax less two single ones."""

    # The lesser spouse has their whole `income`, that much up to half, or its share of the state's AGI.
    method: Literal["own", "even", "prorated"]
    income: Names


class StateSource(LawData):
    title: str
    url: str = ""


class StateLaw(LawData):
    """One state's law in one year. The sections are in the order of the return."""

    name: str
    as_of: str
    sources: tuple[StateSource, ...]
    carrier: str = ""
    community_property: bool = False
    estimates: tuple[str, ...] = ()
    indexing_cap: float | None = None  # the most that indexed figures rise in a year
    # For warnings only.
    estate_tax_from: float | None = None
    inheritance_tax_on_children: float = 0.0  # its rate
    usual_local_rate: float = 0.0
    local_tax_is_on_pay: bool = False
    exempts_older_federal_service: bool = False
    additions: dict[str, Allowance] = Field(default_factory=dict)
    # These add up to the line `exempt_pensions`, which is then no part of `pensions`.
    exempt_pensions: dict[str, Allowance] = Field(default_factory=dict)
    subtractions: dict[str, Allowance] = Field(default_factory=dict)
    deductions: dict[str, Allowance] = Field(default_factory=dict)
    itemizing: Itemizing | None = None
    schedules: dict[str, StateSchedule] = Field(default_factory=dict)  # their taxes add up
    surtaxes: dict[str, Allowance] = Field(default_factory=dict)
    split: SpouseSplit | None = None
    credits: dict[str, Allowance] = Field(default_factory=dict)  # none is refundable
    # Spouses may each figure their own tax, if that is cheaper. One's unused credits may go to the other.
    separate_returns: Literal["own_credits", "shared_credits"] | None = None
    forfeits_credits: str = ""  # a subtraction that the filer may take only in place of all the credits
    # How the addition `contributions` comes back untaxed from later withdrawals.
    recovers_contributions: Literal["first", "pro_rata"] | None = None

    @property
    def sections(self) -> tuple[dict[str, Allowance], ...]:
        before = self.additions, self.exempt_pensions, self.subtractions, self.deductions
        return *before, self.itemizing.lines if self.itemizing else {}, self.surtaxes, self.credits

    @property
    def taxes_income(self) -> bool:
        return bool(self.schedules)

    @cached_property
    def reads(self) -> frozenset[str]:
        """The names of all the lines that its tax depends on."""
        names = {name for section in self.sections for rule in section.values() for name in rule.reads()}
        if self.itemizing:
            names |= {
                *self.itemizing.total,
                *([] if self.itemizing.open_to == "anyone" else ["federal_itemizes"]),
            }
        return frozenset(names)
