"""Previews between a slider's stops, and the edits that need no run."""

from datetime import date

import pytest

from outlast import simulate
from outlast.plan import edited
from outlast.plan.io.examples import load_example
from outlast.plan.walk import run_key
from outlast.progress import no_progress
from outlast.simulation.results.interpolation import Interpolation, can_interpolate
from tests.plans import couple_plan


def test_a_preview_between_stops_is_within_two_points_of_the_run():
    plan = edited(load_example("widow", date(2026, 10, 1)), {("simulation", "paths"): 1_500})

    def at(percent):
        return edited(plan, {("spending", "amount"): plan.spending.amount * percent / 100})

    stops = Interpolation(simulate(plan), {each: at(each) for each in (110, 120, 130)}, no_progress)
    preview, run = stops.at(124, at(124)), simulate(at(124))
    assert 0.1 < run.success_probability < 0.9
    assert preview.success_probability == pytest.approx(run.success_probability, abs=0.02)
    assert preview.spending.real[50][0] == pytest.approx(run.spending.real[50][0], rel=0.01)
    assert preview.wealth.real[50][5] == pytest.approx(run.wealth.real[50][5], rel=0.05)
    assert can_interpolate(plan)
    assert not can_interpolate(edited(plan, {("withdrawals",): {"rule": "optimized"}}))


def test_labels_are_no_part_of_a_runs_key():
    plan = couple_plan()
    labels = {("name",): "Ours", ("accounts", 0, "name"): "Mine", ("advice", "target"): 0.7}
    assert run_key(edited(plan, labels | {("people", 1, "name"): "Kim"})) == run_key(plan)
    assert run_key(edited(plan, {("accounts", 0, "balance"): 1.0})) != run_key(plan)
