"""The clock, the accounts, the monthly step and the result."""

from outlast.simulation.batching import simulate_batched
from outlast.simulation.checkpoint import clear_checkpoint
from outlast.simulation.results.ledger import Ledger
from outlast.simulation.results.outcomes import Outcomes
from outlast.simulation.results.result import Result, simulate
from outlast.simulation.run import simulate_outcomes

__all__ = [
    "Ledger",
    "Outcomes",
    "Result",
    "clear_checkpoint",
    "simulate",
    "simulate_batched",
    "simulate_outcomes",
]
