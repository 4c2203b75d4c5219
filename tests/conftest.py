import pytest

from outlast.advice import score
from outlast.simulation.runner import clear_results


@pytest.fixture(autouse=True, scope="session")
def one_process():
    """Commands start no second process: it would take longer than these runs do, and outlive its test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("outlast.cli.options.use_all_cores", lambda: None)
        yield


@pytest.fixture(autouse=True, scope="session")
def few_futures_for_advice():
    """Few tests are of the advice itself. Those ask for `all_futures`."""
    usual = score.FUTURES
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(score, "FUTURES", 32)
        yield usual


@pytest.fixture
def all_futures(few_futures_for_advice, monkeypatch):
    monkeypatch.setattr(score, "FUTURES", few_futures_for_advice)


@pytest.fixture(autouse=True)
def fresh_runs():
    clear_results()
