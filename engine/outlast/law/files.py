"""The parts that every file of law shares, and how such a file is read."""

from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Self, TypeVar

from pydantic import BaseModel, ConfigDict, model_validator

from outlast.arrays import Amount, Flag, by_flag, pick


class LawData(BaseModel):
    """A part of a file of law, which refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Cited(LawData):
    """Figures of law, with their source."""

    source: str
    unit: str


class Extracted(Cited):
    """Figures that were taken from a published package, with its name and their date."""

    as_of: str
    carrier: str


class ByStatus(LawData):
    """Whole dollars that differ by filing status. A head of household with no figure has a single filer's."""

    single: int
    joint: int
    head_of_household: int | None = None

    def of(self, joint: Flag, head: Flag = False) -> Amount:
        amount = by_flag(joint, float(self.single), float(self.joint))
        if head is not False and self.head_of_household is not None:
            amount = pick(head, float(self.head_of_household), amount)
        return amount


class Thresholds(LawData):
    """Rising thresholds, in whole dollars, for each filing status."""

    single: tuple[int, ...]
    joint: tuple[int, ...]
    head_of_household: tuple[int, ...] = ()

    @model_validator(mode="after")
    def _rise(self) -> Self:
        if any(list(thresholds) != sorted(set(thresholds)) for _, thresholds in self):
            raise ValueError("thresholds must rise")
        return self

    def of(self, joint: Flag, head: Flag = False) -> Iterator[Amount]:
        """Yield the thresholds for a status, one at a time, so that one which no path reaches is free."""
        for single, married, heads in zip(
            self.single, self.joint, self.head_of_household or self.single, strict=True
        ):
            yield pick(head, float(heads), by_flag(joint, float(single), float(married)))

    def last(self, joint: Flag, head: Flag = False) -> Amount:
        heads = self.head_of_household or self.single
        threshold: Amount = pick(
            head, float(heads[-1]), by_flag(joint, float(self.single[-1]), float(self.joint[-1]))
        )
        return threshold


class RateSchedule(LawData):
    """Marginal rates, and the income at which each starts."""

    rates: tuple[float, ...]
    starts: Thresholds

    @model_validator(mode="after")
    def _rise(self) -> Self:
        if list(self.rates) != sorted(self.rates):
            raise ValueError("rates must rise")
        return self

    def of(self, joint: Flag, head: Flag = False) -> Iterator[tuple[Amount, float]]:
        """The (from, rate) of each bracket."""
        return zip(self.starts.of(joint, head), self.rates, strict=True)

    def brackets(self, joint: bool, head: bool = False) -> list[tuple[float, float]]:
        return [(float(start), rate) for start, rate in self.of(joint, head)]


File = TypeVar("File", bound=LawData)


def folder() -> Traversable:
    return files("outlast_resources") / "law"


def read(name: str, model: type[File]) -> File:
    return model.model_validate_json((folder() / f"{name}.json").read_bytes())
