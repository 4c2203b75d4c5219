"""Keeps the results in step with the plan as it is edited."""

import math
import time
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from outlast.plan import Plan
from outlast.plan.walk import run_key
from outlast.progress import Progress
from outlast.simulation import Result, simulate
from outlast.simulation.results.interpolation import STOPS, Interpolation, can_interpolate
from outlast.simulation.results.result import as_result_of
from outlast_desktop.document.drag import Drag
from outlast_desktop.document.plan_document import PlanDocument
from outlast_desktop.tasks.worker import Job, Worker

_PREVIEW_PATHS = 500
_OPTIMIZED_PREVIEW_PATHS = 100
_QUICK_SECONDS = 0.6
_SLOW_SECONDS = 2.0  # a preview delays the full result, so it is only for runs that take longer
_BURST_SECONDS = 0.35  # edits closer than this are a slider being dragged
_LONGEST_WAIT_MS = 2000  # for a run whose plan has since been edited


@dataclass(frozen=True)
class LiveResult:
    result: Result
    plan: Plan  # as edited; a preview's result is of this plan on fewer futures
    seconds: float  # 0 if nothing was run

    @property
    def is_preview(self) -> bool:
        return self.result.plan is not self.plan


class LiveRunner(QObject):
    """Runs the plan after each edit.

    An edit stops the run before it, unless that run is about to give its first result: if it did not wait for
    that, the charts would stand still for as long as a key was held down.
    """

    arrived = Signal(object)  # an Outcome
    state_changed = Signal()

    def __init__(self, document: PlanDocument, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.outcome: LiveResult | None = None
        self.failure: Exception | None = None
        self._last_edit = 0.0
        self._full_seconds = math.inf  # the first run must also draw its futures
        self._in_burst = self._is_stopped = False
        self._first_result_is_near = False
        self._drag: Drag | None = None
        self._stops: Interpolation | None = None
        self._stops_worker = Worker(self)
        self._stops_worker.finished.connect(self._take_stops)
        self._stops_worker.failed.connect(self.end_drag)
        self._queued = QTimer(self, singleShot=True)
        self._queued.timeout.connect(self.run)
        self.worker = Worker(self)
        self.worker.partial.connect(self._take)
        self.worker.finished.connect(self._take)
        self.worker.failed.connect(self._fail)
        self.worker.canceled.connect(self._halt)
        document.plan_changed.connect(self._follow_edit)
        document.problem_changed.connect(self.state_changed)
        document.replaced.connect(self.worker.cancel)

    @property
    def is_running(self) -> bool:
        return self.worker.is_busy or self._queued.isActive() or self._drag is not None

    @property
    def is_current(self) -> bool:
        """Whether the outcome is the full answer for what the forms show."""
        outcome, document = self.outcome, self._document
        return bool(
            outcome and not outcome.is_preview and outcome.plan == document.plan and not document.problem
        )

    def run(self) -> None:
        self._queued.stop()
        plan = self._document.plan
        smaller = _preview_of(plan, is_first=self.outcome is None)
        preview = smaller if self._in_burst or self._is_slow(plan) else None
        self.failure = None
        self._first_result_is_near = bool(preview) if smaller else self._full_seconds < _QUICK_SECONDS
        known = self.outcome.result if self.outcome and not self.outcome.is_preview else None
        self.worker.submit(partial(_simulate, plan, preview, known))
        self.state_changed.emit()

    def start_drag(self, drag: Drag) -> None:
        """Until `end_drag`, follow edits with previews from a few stops along the slider, which are run now."""
        if self.outcome and self.is_current and can_interpolate(self.outcome.plan):
            self._drag, self._stops = drag, None
            self._stops_worker.submit(partial(_run_stops, self.outcome.result, drag))

    def end_drag(self) -> None:
        if self._drag is not None:
            self._drag = self._stops = None
            self._stops_worker.cancel()
            if not self.is_current and not self._is_stopped:
                self._in_burst = False
                self.run()
            self.state_changed.emit()

    def _take_stops(self, stops: Interpolation | None) -> None:
        self._stops = stops
        if stops is None:
            self.end_drag()
        elif not self.is_current:
            self._show_between_stops()

    def _show_between_stops(self) -> None:
        if self._drag and self._stops:
            plan = self._document.plan
            result = self._stops.at(self._drag.position(), plan)
            self._take(LiveResult(result, plan, 0.0))
        else:
            self.state_changed.emit()

    def stop(self) -> None:
        """Stop for good, so that a field which loses the focus as the window closes starts no other run."""
        self._is_stopped = True
        self._queued.stop()
        self._stops_worker.stop()
        self.worker.stop()

    def _is_slow(self, plan: Plan) -> bool:
        many = plan.simulation.paths > 10_000
        return many or plan.is_optimized or self._full_seconds > _SLOW_SECONDS

    def _follow_edit(self) -> None:
        if self._drag is not None:
            self._show_between_stops()
            return
        now = time.monotonic()
        self._in_burst = self.worker.is_busy or now - self._last_edit < _BURST_SECONDS
        self._last_edit = now
        if not self._queued.isActive() and not self._is_stopped:
            self._queued.start(_LONGEST_WAIT_MS if self.worker.is_busy and self._first_result_is_near else 0)

    def _take(self, outcome: LiveResult) -> None:
        self.outcome = outcome
        self._first_result_is_near = False
        if not outcome.is_preview and outcome.seconds:
            self._full_seconds = outcome.seconds
        if self._queued.isActive():
            self.run()
        self.arrived.emit(outcome)
        self.state_changed.emit()

    def _fail(self, error: Exception) -> None:
        self.failure = error
        if self._queued.isActive():
            self.run()
        self.state_changed.emit()

    def _halt(self) -> None:
        self._queued.stop()
        self.state_changed.emit()


def _preview_of(plan: Plan, is_first: bool) -> Plan | None:
    """The plan on its first few futures, if that is much less work."""
    paths = _OPTIMIZED_PREVIEW_PATHS if plan.is_optimized else _PREVIEW_PATHS
    if plan.replays_history or plan.simulation.paths < 2 * paths:
        return None
    # The first chart does not wait for the library that makes Sobol points.
    changes = {"paths": paths, "sampling": "random" if is_first else plan.simulation.sampling}
    return plan.model_copy(update={"simulation": plan.simulation.model_copy(update=changes)})


def _run_stops(known: Result, drag: Drag, job: Job) -> Interpolation | None:
    plans = drag.plans(STOPS)
    return Interpolation(known, plans, job.progress) if len(plans) > 1 else None


def _simulate(plan: Plan, preview: Plan | None, known: Result | None, job: Job) -> LiveResult:
    if known and known.plan != plan and run_key(known.plan) == run_key(plan):
        return LiveResult(_summarized(as_result_of(known, plan)), plan, 0.0)
    if preview is not None:
        job.publish(_outcome(plan, preview, lambda _: job.progress(0.0)))
    return _outcome(plan, plan, job.progress)


def _outcome(plan: Plan, to_run: Plan, progress: Progress) -> LiveResult:
    started = time.thread_time()  # a moment's load on the computer says nothing of the next run
    result = simulate(to_run, progress=progress)
    seconds = time.thread_time() - started
    return LiveResult(_summarized(result), plan, seconds)


def _summarized(result: Result) -> Result:
    """Fill the result's caches for the first page, which would otherwise be work for the window's thread."""
    _ = result.wealth, result.spending, result.cuts
    return result
