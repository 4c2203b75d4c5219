"""What a plan itself puts on its returns, month by month."""

from dataclasses import dataclass, fields

from outlast.arrays import Floats
from outlast.simulation.schedule.flows import CashFlow, Indexing, Period, Tables
from outlast.simulation.schedule.timeline import Timeline
from outlast.simulation.tax.income import TaxableIncome


@dataclass
class ReturnFlows(Tables):
    """A flow for each line of `TaxableIncome`."""

    lines: dict[str, CashFlow]

    @classmethod
    def none(cls, time: Timeline) -> "ReturnFlows":
        return cls({line.name: time.flow() for line in fields(TaxableIncome)})

    def add(self, line: str, dollars: Floats, indexing: Indexing = "monthly") -> None:
        self.lines[line].add(dollars, indexing)

    def income(self, period: Period) -> TaxableIncome:
        return TaxableIncome(**{line: period.value(flow) for line, flow in self.lines.items() if flow.tables})
