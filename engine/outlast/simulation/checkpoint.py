"""Saves the years before spending starts, which a change to spending cannot alter, from being run again.

It fails closed. A checkpoint serves only a plan that differs in fields declared `retirement_only`, and it holds all
of a household's state, whatever that is: nothing has to be listed here in order to be kept.
"""

import io
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from outlast.arrays import Floats, Ints
from outlast.plan import Plan
from outlast.plan.walk import values_of
from outlast.simulation.household import Household
from outlast.simulation.results.outcomes import OutcomeRecorder

# With fewer, an array's last axis might be as long as the paths by chance, and there is little time to save.
_FEWEST_PATHS_TO_PICK_FROM = 150


class Snapshot:
    """A deep copy of a value, from which any number of others can be made. It leaves the `shared` objects out."""

    def __init__(self, value: object, shared: Mapping[str, object]) -> None:
        self._arrays: list[Floats] = []
        names: dict[int, str | int] = {id(each): name for name, each in shared.items() if each is not None}

        class Saver(pickle.Pickler):
            def persistent_id(_, each: Any) -> str | int | None:
                if isinstance(each, np.ndarray) and id(each) not in names:
                    names[id(each)] = len(self._arrays)
                    self._arrays.append(each.copy())
                return names.get(id(each))

        Saver(stream := io.BytesIO()).dump(value)
        self._pickled = stream.getvalue()

    def matches(self, other: "Snapshot") -> bool:
        return self._pickled == other._pickled and all(map(np.array_equal, self._arrays, other._arrays))

    def restore(self, shared: Mapping[str, object], copy: Callable[[Floats], Floats]) -> Any:
        """A new value, with these `shared` objects, and each array passed through `copy`."""
        arrays = [copy(array) for array in self._arrays]

        class Loader(pickle.Unpickler):
            def persistent_load(_, name: str | int) -> object:
                return shared[name] if isinstance(name, str) else arrays[name]

        return Loader(io.BytesIO(self._pickled)).load()


@dataclass(frozen=True)
class _Saved:
    key: list[object]
    paths: int
    with_risk: bool
    state: Snapshot


# One is enough for an edit or a search. It is replaced whole and never changed, so threads may share it.
_saved: list[_Saved] = []


def clear_checkpoint() -> None:
    _saved.clear()


class Checkpoint:
    """Resumes and saves a run of the plan's first batch of paths, or of some `columns` of it."""

    def __init__(self, plan: Plan, columns: Ints | None = None) -> None:
        self._key: list[object] = [
            (ref.path, ref.value) for ref in values_of(plan) if not ref.meets(ref.spec.retirement_only)
        ]
        self._columns = columns
        self._years = 0  # the whole years that pass before anyone spends
        self._unused_spending: Snapshot | None = None

    def resume(
        self, household: Household, recorder: OutcomeRecorder
    ) -> tuple[Household, OutcomeRecorder, int]:
        """The household and recorder to go on with, in place of these new ones, and the years that they have run."""
        schedule = household.schedule
        first = int(schedule.spending_time.values.any(axis=1).argmax())
        self._years = sum(year.span.stop <= first for year in schedule.years)
        for saved in list(_saved):
            can_pick = self._columns is None or saved.paths >= _FEWEST_PATHS_TO_PICK_FROM
            if can_pick and saved.with_risk >= recorder.risk and saved.key == self._key:
                household, resumed = saved.state.restore(_shared(household), partial(self._copy, saved.paths))
                resumed.risk = recorder.risk
                return household, resumed, self._years
        self._unused_spending = _spending_state(household)
        return household, recorder, 0

    def after_year(self, household: Household, recorder: OutcomeRecorder) -> None:
        if self._columns is not None or household.year.index + 1 != self._years or not self._unused_spending:
            return
        # Each run brings its own spending state, so whatever these years had added to it would be lost.
        if _spending_state(household).matches(self._unused_spending):
            state = Snapshot((household, recorder), _shared(household))
            _saved[:] = [_Saved(self._key, household.lives.paths, recorder.risk, state)]

    def _copy(self, paths: int, array: Floats) -> Floats:
        if self._columns is None or array.shape[-1:] != (paths,):
            return array.copy()
        return array.take(self._columns, axis=-1)


def _shared(household: Household) -> dict[str, object]:
    """What each run makes for itself, from its own plan and paths."""
    names = ("plan", "schedule", "draws", "lives", "spending", "planner")
    return {name: getattr(household, name) for name in names} | {"accounts": household.schedule.account_index}


def _spending_state(household: Household) -> Snapshot:
    return Snapshot(
        vars(household.spending), _shared(household) | {"table": household.spending.risk_based_levels}
    )
