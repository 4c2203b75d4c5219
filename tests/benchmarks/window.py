"""The window, on the example couple: edit to redrawn charts, pauses of the event loop, and launch to first chart.

It uses the display if there is one, and draws offscreen otherwise. Name `edit`, `pauses` or `launch` to run one part.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import count, pairwise

if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from outlast import simulate
from outlast.plan.io.parsing import edited
from outlast.process_pool import use_all_cores
from outlast_desktop.app import application
from outlast_desktop.charts.plot import Plot
from outlast_desktop.tasks.worker import any_job_runs
from outlast_desktop.views import answers_card
from outlast_desktop.window.main import MainWindow
from outlast_desktop.window.tabs import page_titles

SPENDING, PATHS = ("spending", "amount"), ("simulation", "paths")
# Each prints its processor time and ends, as soon as a chart with data in it has been painted.
BARE = """
import os, time
from PySide6.QtWidgets import QApplication
import pyqtgraph as pg
class Chart(pg.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        print(time.process_time(), flush=True)
        os._exit(0)
app = QApplication([])
chart = Chart()
chart.plot([1, 3, 2])
chart.resize(1366, 768)
chart.show()
app.exec()
"""
OUTLAST = """
import os, time
from outlast_desktop.app import QApplication, main
from outlast_desktop.window.tabs import ResultTabs
show_outcome = ResultTabs.show_outcome
def and_paint(tabs, outcome, real):
    show_outcome(tabs, outcome, real)
    if ANY_CHART or not outcome.is_preview:
        while not tabs.window().windowHandle().isExposed():
            QApplication.processEvents()
        tabs.view("Answers").wealth.plot.place(0, 0)  # drawn now, not in its turn
        tabs.repaint()
        print(time.process_time(), flush=True)
        os._exit(0)
ResultTabs.show_outcome = and_paint
main([])
"""


def run_until(is_done):
    """Runs the event loop. Returns its longest pause, by the clock and in this thread's processor time."""
    loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    beats = [(time.perf_counter(), time.thread_time())]

    def beat():
        beats.append((time.perf_counter(), time.thread_time()))
        if is_done():
            loop.quit()

    timer.timeout.connect(beat)
    timer.start()
    loop.exec()
    timer.stop()
    return [max(later - earlier for earlier, later in pairwise(clock)) for clock in zip(*beats, strict=True)]


def run_until_idle(window):
    """Until nothing has been at work for half a second, so that what follows a run counts too."""
    last_busy = time.perf_counter()

    def is_idle():
        nonlocal last_busy
        if window.runner.is_running or any_job_runs():
            last_busy = time.perf_counter()
        return time.perf_counter() - last_busy > 0.5

    return run_until(is_idle)


class PaintWatch(QObject):
    """Its loop ends once every chart has been painted with the newest plan's results. Polling would slow the run."""

    def __init__(self, window):
        super().__init__(window)
        self.runner, self.painted, self.loop = window.runner, set(), QEventLoop()
        self.charts = {plot.viewport() for plot in window.results.tabs.open("Answers").findChildren(Plot)}
        for chart in self.charts:
            chart.installEventFilter(self)

    def eventFilter(self, watched, event):
        plot = watched.parent()
        if event.type() == QEvent.Type.Paint and self.runner.is_current and plot._drawn is plot.chart:
            self.painted.add(watched)
            if self.painted == self.charts:
                self.loop.quit()
        return False


def clocks():
    return np.array([time.perf_counter(), time.process_time()])


def edit_to_charts(window):
    watch, engine, whole = PaintWatch(window), [], []
    for amount in range(80_000, 89_000, 1_000):
        plan, started = edited(window.document.plan, {SPENDING: amount + 500}), clocks()
        simulate(plan)
        engine.append(clocks() - started)
        watch.painted.clear()
        started = clocks()
        window.document.set_value(SPENDING, amount)
        watch.loop.exec()
        whole.append(clocks() - started)
        run_until_idle(window)
    for chart in watch.charts:
        chart.removeEventFilter(watch)
    total, extra = 1000 * np.median(whole, axis=0), 1000 * np.median(np.subtract(whole, engine), axis=0)
    print(f"edit to redrawn charts: {total[0]:.0f} ms, {extra[0]:.0f} ms more than the engine")
    print(f"  in processor time: {total[1]:.0f} ms, {extra[1]:.0f} ms more")


def drag(window):
    slider, redraws = window.inputs.sliders.spending.slider, []
    sweep = list(range(slider.minimum() + 1, slider.maximum()))
    window.runner.arrived.connect(redraws.append)
    timer = QTimer(interval=33)
    timer.timeout.connect(lambda: sweep and slider.setSliderPosition(sweep.pop()))
    slider.setSliderDown(True)
    timer.start()
    started = time.perf_counter()
    pauses = run_until(lambda: not sweep)
    timer.stop()
    slider.setSliderDown(False)
    print(f"  (the charts moved {len(redraws) / (time.perf_counter() - started):.1f} times a second)")
    return pauses


def pauses(window):
    """On the example in full. A page is built at its first click, which is timed apart from the runs."""
    document, tabs, plan = window.document, window.results.tabs, window.document.plan
    sections, amounts = window.inputs.sections, count(90_000)

    def report(label, longest):
        print(f"  {label}: {longest[0] * 1000:.0f} ms ({longest[1] * 1000:.0f} ms of its own work)")

    def during(label, action, *arguments):
        run_until_idle(window)
        QTimer.singleShot(10, partial(action, *arguments))
        report(label, run_until_idle(window))

    def edit():
        document.set_value(SPENDING, next(amounts))

    def open_each_page():
        for title in page_titles()[1:]:
            during(title, tabs.open, title)
        tabs.open("Answers")

    print("longest pause as something is first opened:")
    document.set_value(PATHS, 100)  # the runs are timed below
    for title, section in sections.items():
        during(title, section.header.setChecked, True)
    open_each_page()

    print("longest pause in a run or search:")
    during("all the example's futures", document.apply, plan, "")
    for title, section in sections.items():
        section.header.setChecked(True)
        during(f"an edit, beside {title}", edit)
    sections["Markets"].header.setChecked(True)
    during("a new mean return", document.set_value, ("market", "assets", 0, "mean"), 0.06)
    for title in ("Risk", "Year by year", "This year", "Answers"):
        tabs.open(title)
        during(f"an edit, under {title}", edit)
    card = tabs.view("Answers").card
    during("the answers", card.resume.click)
    during("an edit, with the answers in", edit)
    card.resume.click()
    QTimer.singleShot(5_000, edit)
    report("an edit, while they are being worked out", run_until_idle(window))
    report("a slider dragged", drag(window))
    during("50,000 futures", document.set_value, PATHS, 50_000)
    during("the optimizer", document.apply, edited(plan, {("withdrawals",): {"rule": "optimized"}}), "")
    during("back to the example", document.apply, plan, "")
    open_each_page()


def launch():
    def seconds(program):
        started = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-c", program], stdout=subprocess.PIPE, env=environment
        ) as process:
            processor = float(process.stdout.readline())
            return time.perf_counter() - started, processor

    # As in an installed app, the code is compiled once: by the first round of launches, which is not counted.
    environment = os.environ | {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": os.environ["OUTLAST_HOME"],
    }
    programs = (BARE, f"ANY_CHART = True{OUTLAST}", f"ANY_CHART = False{OUTLAST}")
    rounds = [[seconds(program) for program in programs] for _ in range(6)][1:]
    bare, first, full = np.median(rounds, axis=0)
    print(f"launch of a bare window: {bare[0]:.2f} s ({bare[1]:.2f} s of processor time)")
    for label, ours in (("first chart, a preview", first), ("full result", full)):
        times = ours / bare
        print(
            f"  to the {label}: {ours[0]:.2f} s, {times[0]:.1f} times that ({times[1]:.1f} in processor time)"
        )


def main(parts):
    if "launch" in parts:
        launch()
    answers_card.PAUSE_MS = 3_600_000  # the answers are timed by themselves
    app = application()
    use_all_cores()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    run_until_idle(window)
    if "edit" in parts:
        edit_to_charts(window)
    if "pauses" in parts:
        pauses(window)
    window.document.undo_stack.setClean()
    window.close()
    app.processEvents()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["OUTLAST_HOME"] = home
        main(sys.argv[1:] or ["edit", "pauses", "launch"])
