"""Solves one program for many paths, reusing each optimal basis.

Costs are the same on every path, so a basis that is optimal for one path is optimal for any other on which
it is feasible. Its variables are linear in the parameters, and one matrix product finds those paths.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from outlast.arrays import Bools, Floats, Ints
from outlast.optimizer.linear import Program

# The limit counts steps, not seconds, so that a busy machine gets the same answers.
STEPS_PER_ROW = 30
_TOLERANCE = 1e-9
_NEIGHBORS = 256  # how many waiting paths each basis is tried on
_OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,  # this simplex uses no more, and idle ones can hang Windows at exit
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which needs no set-up on a warm start
    "dual_simplex_cost_perturbation_multiplier": 0.0,  # the program breaks its own ties
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
}


@dataclass(frozen=True)
class Solutions:
    """The solver's answers for many paths."""

    solved: Bools
    values: Floats  # (readings, paths); zero where a path is not solved
    basis: Ints  # each path's row of `duals`
    duals: Floats  # (bases, rows): what one more unit on each right-hand side costs. Row 0 is for failures


class Solver:
    """One HiGHS instance. Each program starts afresh, and each of its later solves from the last basis."""

    def __init__(self) -> None:
        import highspy

        # Its type stubs leave out the methods that work on a basis.
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._optimal = highspy.HighsModelStatus.kOptimal
        self._refused = highspy.HighsStatus.kError
        self.solves = 0
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)

    def solve(
        self, program: Program, parameters: Floats, reader: Floats, on_step: Callable[[], None] = lambda: None
    ) -> Solutions:
        """Solve for each column of `parameters`, which has like paths side by side.

        `on_step` is called at each solve.
        """
        paths = parameters.shape[1]
        variables = len(program.cost)
        values = np.zeros((len(reader), paths))
        basis = np.zeros(paths, np.int64)
        duals = [np.zeros(len(program.given))]
        # A basic slack has a negative index: clipped to -1, it reads these zeros.
        readings = np.vstack([reader[:, :variables].T, np.zeros(len(reader))])
        cost = np.append(program.cost, 0.0)
        varying = np.ptp(parameters, axis=1) > 0
        directions = [program.given[:, ~varying] @ parameters[~varying, 0], *program.given.T[varying]]
        sides = np.array(directions)
        points = np.vstack([np.ones(paths), parameters[varying]]).T.copy()

        waiting = np.arange(paths if self._load(program) else 0)
        while len(waiting):
            on_step()
            if not self._run(points[waiting[0]] @ sides):
                waiting = waiting[1:]
                continue
            basic = np.maximum(self._highs.getBasicVariables()[1], -1)
            slopes = np.array([self._highs.getBasisSolve(side)[1] for side in sides])
            near = waiting[:_NEIGHBORS]
            levels = points[near] @ slopes
            if basic.min() < 0:
                levels[:, basic < 0] = -np.abs(levels[:, basic < 0])  # an equation has no room for slack
            fits = levels.min(axis=1) >= -_TOLERANCE
            fits[0] = True
            served = near[fits]
            values[:, served] = (levels[fits] @ readings[basic]).T
            basis[served] = len(duals)
            duals.append(self._highs.getBasisTransposeSolve(cost[basic])[1])
            waiting = np.concatenate([near[~fits], waiting[_NEIGHBORS:]])

        solved = basis > 0
        values += reader[:, variables:] @ parameters[::-1] * solved
        return Solutions(solved, values, basis, np.array(duals))

    def _load(self, program: Program) -> bool:
        rows, variables = len(program.given), len(program.cost)
        self._highs.clearSolver()
        self._rows = np.arange(rows, dtype=np.int32)
        self._highs.setOptionValue("simplex_iteration_limit", STEPS_PER_ROW * rows)
        by_column, minimize = 1, 1
        status = self._highs.passModel(
            *(variables, rows, len(program.values), by_column, minimize, 0.0),
            *(program.cost, np.zeros(variables), np.full(variables, np.inf), np.zeros(rows), np.zeros(rows)),
            program.starts.astype(np.int32),
            program.rows.astype(np.int32),
            program.values,
            np.zeros(variables, np.int32),
        )
        return bool(status != self._refused)

    def _run(self, right_side: Floats) -> bool:
        self.solves += 1
        if self._highs.changeRowsBounds(len(self._rows), self._rows, right_side, right_side) == self._refused:
            return False
        # A second try starts afresh, so that a path never fails for the basis that a neighbor left.
        for _ in range(2):
            self._highs.run()
            if self._highs.getModelStatus() == self._optimal:
                return True
            self._highs.clearSolver()
            # HiGHS refuses to run if other code on this thread has started it with more threads.
            self._highs.resetGlobalScheduler(True)
        return False
