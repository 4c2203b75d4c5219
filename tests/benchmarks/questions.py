"""Safe spending and the tornado beside monteplan 0.6.0, and a heatmap beside one run. Both may use every core."""

import time

from outlast import simulate
from outlast.markets import clear_cache
from outlast.plan.io.examples import load_example
from outlast.process_pool import use_all_cores
from outlast.questions.core.grid import GridAxis
from outlast.questions.core.plan_parameters import parameters_of
from outlast.questions.heatmap import heatmap
from outlast.questions.safe_spending import how_much_to_spend
from outlast.questions.sensitivity import TORNADO_PATHS, what_matters
from outlast.simulation import clear_checkpoint
from outlast.simulation.runner import clear_results
from tests.benchmarks.reference import monteplan_inputs, outlast_plan, seconds


def forget_answers():
    clear_checkpoint()
    clear_results()


def forget_everything():
    """The other processes too, so that starting them is on the clock."""
    forget_answers()
    clear_cache()
    use_all_cores(False)
    use_all_cores()


def once(run):
    start = time.perf_counter()
    return run(), time.perf_counter() - start


def safe_spending_ratio(tax):
    from monteplan.analytics.swr import find_safe_withdrawal_rate

    _, theirs = once(lambda: find_safe_withdrawal_rate(*monteplan_inputs(tax=tax)))
    ours = seconds(lambda: how_much_to_spend(outlast_plan(tax=tax)), repeats=3, before=forget_everything)
    print(
        f"Safe spending, {tax} tax, cold: {ours:.2f} s; monteplan {theirs:.1f} s; {theirs / ours:.1f} times"
    )


def tornado_ratio(tax):
    from monteplan.analytics.sensitivity import run_sensitivity

    report, theirs = once(lambda: run_sensitivity(*monteplan_inputs(TORNADO_PATHS, tax)))
    their_runs = 2 * len(report.results) + 1
    plan = outlast_plan(TORNADO_PATHS, tax)
    print(f"Tornado, {tax} tax: monteplan {theirs:.1f} s for {their_runs} simulations")
    for label, before in (("cold", forget_everything), ("asked again", forget_answers)):
        answers = []
        ours = seconds(lambda into=answers: into.append(what_matters(plan)), repeats=3, before=before)
        assert not answers[0].failures
        runs = len(answers[0].runs)
        print(f"  {label}: {ours:.2f} s for {runs}; {theirs / their_runs / (ours / runs):.1f} times each")


def heatmap_ratio(label, plan, keys):
    parameters = {parameter.key: parameter for parameter in parameters_of(plan)}
    axes = [GridAxis.around(parameters[key], 10) for key in keys]
    assert [len(axis.values) for axis in axes] == [10, 10]
    simulate(plan)
    rerun = seconds(lambda: simulate(plan), before=clear_checkpoint)
    grid = seconds(lambda: heatmap(plan, axes), repeats=3, before=forget_answers)
    print(f"10 by 10, {label}: {grid:.2f} s; one re-run {rerun:.3f} s; {grid / rerun:.1f} re-runs")


if __name__ == "__main__":
    for model in ("flat", "us"):
        safe_spending_ratio(model)
        tornado_ratio(model)
    heatmap_ratio("age and spending", outlast_plan(), ("people[0].retire_at", "spending.amount"))
    heatmap_ratio("a couple's ages", load_example("couple"), ("people[0].retire_at", "people[1].retire_at"))
