"""What a plan's strategy says to do in each year."""

from typing import Any

from outlast.analysis.this_year import next_steps, typical_path
from outlast.exchange.ledger import PathLedger
from outlast.progress import Progress, unwatched
from outlast.simulation import Result


class Advice:
    """Read off a typical future, which is run again: make it off the window's thread."""

    def __init__(self, result: Result, progress: Progress = unwatched) -> None:
        self.result = result
        self.typical = PathLedger(result, typical_path(result), real=True, progress=progress)
        self.steps = next_steps(result, self.typical.path, self.typical.ledger)

    def this_year(self) -> dict[str, Any]:
        """As JSON data, in the year's own dollars."""
        steps = self.steps[0]
        figures = (
            "year",
            "withdrawals",
            "rmd",
            "conversion",
            "deposits",
            "saved",
            "spending",
            "tax",
            "marginal_rate",
        )
        return {name: getattr(steps, name) for name in figures}
