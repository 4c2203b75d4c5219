import ctypes
import multiprocessing
import os
import sys
import time

import numpy as np
import pytest

from outlast import process_pool
from outlast.progress import no_progress
from outlast.questions.core.trials import MEDIAN_BEQUEST
from outlast.questions.sensitivity import what_matters
from outlast.simulation.results.result import simulate
from outlast.simulation.runner import clear_results
from tests.plans import couple_plan, person
from tests.questions.plans import short_plan


@pytest.fixture
def second_process():
    process_pool.use_all_cores(False)
    process_pool._POOL.resize(1)
    process_pool._POOL.start()
    deadline = time.monotonic() + 120
    while not process_pool._POOL.ready and time.monotonic() < deadline:
        time.sleep(0.02)
    yield
    process_pool.use_all_cores(False)


def figures():
    clear_results()
    answer = what_matters(short_plan())
    return [answer.results(swing, MEDIAN_BEQUEST) for swing in answer.swings]


def where_it_ran(task, progress):
    progress(0.5)
    return os.getpid()


def test_another_process_changes_no_figure_and_its_death_loses_none(second_process, monkeypatch):
    sent, submit = [], process_pool._POOL.submit
    monkeypatch.setattr(
        process_pool._POOL, "submit", lambda work, task: sent.append(submit(work, task)) or sent[-1]
    )
    shared = figures()
    assert sent and all(future.result() for future in sent)

    (child,) = multiprocessing.active_children()
    monkeypatch.setattr(
        process_pool._POOL, "submit", lambda work, task: (submit(work, task), child.kill())[0]
    )
    assert figures() == shared

    process_pool.use_all_cores(False)
    assert figures() == shared


@pytest.mark.parametrize("lifespan", ["fixed", "random"])
def test_the_optimizer_decides_the_same_on_any_number_of_cores(lifespan, second_process, monkeypatch):
    rule = {"rule": "optimized", "weigh_lifespans": True}
    people = [person(80, plan_to=88), person(78, plan_to=88)]
    plan = couple_plan(people=people, withdrawals=rule, simulation={"paths": 520, "lifespan": lifespan})
    sent, submit = [], process_pool._POOL.submit
    monkeypatch.setattr(
        process_pool._POOL, "submit", lambda work, task: sent.append(work) or submit(work, task)
    )
    shared = simulate(plan, keep_paths=True).full_paths
    assert {work.__name__ for work in sent} == {"solve", "search"}
    process_pool.use_all_cores(False)
    alone = simulate(plan, keep_paths=True).full_paths
    for name in ("withdrawals", "conversions", "balances"):
        assert np.array_equal(getattr(shared, name), getattr(alone, name)), name


def priority(task, progress):
    if sys.platform == "win32":
        return ctypes.windll.kernel32.GetPriorityClass(ctypes.c_void_p(-1)) == 0x4000
    return os.nice(0) >= 10


def test_a_process_that_dies_is_replaced_by_another_of_low_priority(second_process):
    pool = process_pool._POOL
    (child,) = multiprocessing.active_children()
    child.kill()
    deadline = time.monotonic() + 120
    while pool.submit(priority, 0) is not None and time.monotonic() < deadline:
        time.sleep(0.02)
    process_pool.expect_long_job()
    assert pool.submit(where_it_ran, 0).result(120) not in (child.pid, os.getpid())
    assert pool.submit(priority, 0).result(120)


def test_no_process_starts_unless_a_program_allows_it(monkeypatch):
    process_pool.use_all_cores(False)
    monkeypatch.setattr(process_pool, "_SECONDS_WORTH_STARTING", 0)
    assert dict(process_pool.map_unordered(where_it_ran, range(5), no_progress)) == dict.fromkeys(
        range(5), os.getpid()
    )
    assert not multiprocessing.active_children()
