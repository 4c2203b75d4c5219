"""Sharing work with other processes. Threads would not help: a small run is mostly Python."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from typing import TypeVar

from outlast.progress import Progress, no_progress

Task = TypeVar("Task")
Done = TypeVar("Done")

# Each process holds its own copy of the program and of the draws.
_MOST_PROCESSES = 5
_SECONDS_WORTH_STARTING = 1.5
_SECONDS_BETWEEN_LOOKS = 0.02
_MOST_RESTARTS = 3  # processes that keep dying only cost time
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000
_NICENESS = 10  # with every core busy, the window must not have to queue for one


class _ProcessPool:
    """Started by the first job that is long enough, and kept for the next."""

    def __init__(self) -> None:
        self.size = 0
        self.tasks_done = self._restarts = 0
        self._executor: ProcessPoolExecutor | None = None
        self._greetings: list[Future[None]] = []
        self._lock = threading.Lock()

    @property
    def ready(self) -> int:
        return sum(greeting.done() for greeting in self._greetings)

    def start(self) -> None:
        with self._lock:
            if self._executor is not None or not self.size:
                return
            try:
                context = multiprocessing.get_context("spawn")  # forking a process that has threads can hang
                self._executor = ProcessPoolExecutor(self.size, context, _prepare_process)
                self._greetings = [self._executor.submit(no_progress, 0.0) for _ in range(self.size)]
            except (OSError, NotImplementedError, RuntimeError):
                self.size = 0

    def submit(self, work: Callable[[Task, Progress], Done], task: Task) -> Future[Done] | None:
        with self._lock:
            try:
                return self._executor.submit(work, task, no_progress) if self._executor else None
            except BrokenExecutor:  # a process died: the next long job starts new ones
                self._stop()
                self._restarts += 1
                self.size = self.size if self._restarts <= _MOST_RESTARTS else 0
                return None
            except (RuntimeError, OSError):
                return None

    def resize(self, size: int) -> None:
        with self._lock:
            if size != self.size:
                self._stop()
            self.size, self._restarts = size, 0

    def _stop(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(cancel_futures=True)
        self._executor, self._greetings = None, []


_POOL = _ProcessPool()


def use_all_cores(wanted: bool = True) -> None:
    """Let questions and the optimizer start processes. Only a program may: they import its main script."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    _POOL.resize(min(cores - 1, _MOST_PROCESSES) if wanted else 0)


def expect_long_job() -> None:
    """Start the processes for a job whose tasks come a few at a time, each too short to start them."""
    _POOL.start()


def tasks_done_elsewhere() -> int:
    """How many tasks the other processes have finished so far."""
    return _POOL.tasks_done


def map_unordered(
    work: Callable[[Task, Progress], Done], tasks: Sequence[Task], progress: Progress
) -> Iterator[tuple[int, Done]]:
    """Yield each task's index and outcome as it ends.

    This thread works too, and takes over from a process that dies.
    """
    waiting, began, finished = deque(range(len(tasks))), time.monotonic(), 0
    away: dict[Future[Done], int] = {}

    def look(fraction: float) -> None:
        """Report progress, and hand out tasks. This thread's own runs call it, so that no process is kept waiting."""
        progress((finished + fraction) / len(tasks))
        if (time.monotonic() - began) * len(waiting) > _SECONDS_WORTH_STARTING * (finished + 1):
            _POOL.start()
        busy = sum(not future.done() for future in away)
        # One task in hand for each process, and one more queued until the end is near.
        while waiting and busy < _POOL.ready * (1 + (len(waiting) > 2 * _POOL.ready)):
            if (future := _POOL.submit(work, tasks[waiting[0]])) is None:
                break
            away[future], busy = waiting.popleft(), busy + 1

    try:
        while waiting or away:
            if waiting:
                index = waiting.popleft()
                yield index, work(tasks[index], look)
                finished += 1
            else:
                wait(away, _SECONDS_BETWEEN_LOOKS)
            for future in [future for future in away if future.done()]:
                index = away.pop(future)
                if future.cancelled() or isinstance(future.exception(), BrokenExecutor):
                    waiting.append(index)
                else:
                    _POOL.tasks_done += 1
                    yield index, future.result()
                    finished += 1
            progress(finished / len(tasks))
    finally:
        for future in away:
            future.cancel()


def _prepare_process() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    if sys.platform == "win32":
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
