"""What the launch left out is loaded once the first answer shows, so that no later click waits for it."""

from importlib import import_module

from outlast_desktop.worker import Job

# None of these uses Qt, so they may load on any thread.
_MODULES = (
    "outlast.exchange.results",
    "outlast.exchange.assumptions",
    "outlast.exchange.advice",
    "outlast.exchange.questions",
    "outlast.exchange.strategies",
    "outlast.exchange.history.table",
    "outlast.exchange.history.columns",
    "outlast.markets.moments",
    "highspy",
)


def preload(job: Job) -> None:
    for name in _MODULES:
        job.progress(0.0)
        import_module(name)
