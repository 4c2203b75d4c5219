import pytest

from outlast.simulation.runner import clear_results


@pytest.fixture(autouse=True, scope="session")
def one_process():
    """Commands start no second process: it would take longer than these runs do, and outlive its test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("outlast.cli.options.use_all_cores", lambda: None)
        yield


@pytest.fixture(autouse=True)
def fresh_runs():
    clear_results()
